//! Reads what a `.hdr` file in ENVI's dialect says about the samples beside it.

use super::label::{Description, Label};
use crate::elevation::binary::{Number, Sample};
use crate::elevation::geo::{self, Parameter, Placement, Plane, Projection, Reference, System, units};
use crate::elevation::input::Refusal;
use crate::elevation::linear::Linear;
use crate::elevation::options::ByteOrder;

pub(super) fn describe(label: &Label) -> Result<Description, Refusal> {
    let width = label.required(&["samples"])?;
    let height = label.required(&["lines"])?;
    let (number, size) = match label.required(&["data type"])? {
        1 => (Number::Unsigned, 1),
        2 => (Number::Signed, 2),
        3 => (Number::Signed, 4),
        4 => (Number::Float, 4),
        5 => (Number::Float, 8),
        12 => (Number::Unsigned, 2),
        13 => (Number::Unsigned, 4),
        14 => (Number::Signed, 8),
        15 => (Number::Unsigned, 8),
        code => return Err(format!("samples of data type {code} are not supported").into()),
    };
    let order = label.choice(&["byte order"], &[("0", ByteOrder::Little), ("1", ByteOrder::Big)])?;
    let sample = Sample { number, size, order: order.unwrap_or(ByteOrder::Little) };
    let bands = label.whole(&["bands"])?.unwrap_or(1);
    let rows = label.rows("interleave", sample, bands, width * size as u64)?;

    let of_first_band = |name| {
        let first = label.get(&[name]).and_then(|list| list.split(',').next());
        first.map(|value| label.parse_number(value)).transpose()
    };
    let factor = of_first_band("data gain values")?;
    let offset = of_first_band("data offset values")?;
    let mut reference = Reference {
        void: label.number(&["data ignore value"])?,
        calibration: Linear::stated(factor, offset),
        band_unit: label.get(&["data units"]).map(str::to_owned),
        ..Reference::default()
    };
    if let Some(info) = label.get(&["map info"]) {
        read_map_info(label, info, &mut reference)?;
    }
    if let Some(text) = label.get(&["coordinate system string"]) {
        reference.system = geo::parse_system(text).map_err(|cause| {
            label.fault(&text[..text.floor_char_boundary(20)], &format!("cannot be read: {cause}"))
        })?;
    }
    Ok(Description {
        dialect: "ENVI",
        size: [width as usize, height as usize],
        bands,
        sample,
        rows,
        reference,
    })
}

/// Sets the placement and the system from `map info`. Its fields are the projection's name; a column and a row,
/// counted from 1; the coordinates of that point; the cell's size; and then options.
fn read_map_info(label: &Label, info: &str, reference: &mut Reference) -> Result<(), Refusal> {
    let fields: Vec<_> = info.split(',').map(str::trim).collect();
    let numbers = fields.iter().skip(1).take(6).map(|field| label.parse_number(field));
    let [column, row, x, y, across, down] = numbers.collect::<Result<Vec<_>, _>>()?[..] else {
        return Err(label.fault(info, "needs a name and six numbers"));
    };
    let option = |name: &str| {
        let mut pairs = fields.iter().filter_map(|field| field.split_once('='));
        pairs.find(|(own, _)| own.trim().eq_ignore_ascii_case(name)).map(|(_, value)| value.trim())
    };
    let (sin, cos) =
        option("rotation").map_or(Ok(0.0), |angle| label.parse_number(angle))?.to_radians().sin_cos();
    let placement = Placement::new([x, y], [across * cos, across * sin], [down * sin, -down * cos]);
    let placement = placement.ok_or_else(|| label.fault(info, "gives cells of no size"))?;
    reference.system = match (&fields[0].to_lowercase()[..], option("units")) {
        ("geographic lat/lon", Some(unit)) if unit.eq_ignore_ascii_case("seconds") => {
            System::of(Plane::Geographic(1.0 / 3600.0))
        }
        ("geographic lat/lon", _) => System::of(Plane::Geographic(1.0)),
        ("arbitrary", None) => System::default(),
        (name, unit) => {
            System::of(Plane::Projected(unit.and_then(units::named).unwrap_or(1.0), projection(label, name)))
        }
    };
    reference.placement = Some(placement.moved([1.0 - column, 1.0 - row]));
    Ok(())
}

/// Reads `projection info`, whose fields are the method's number, two radii, and the method's parameters.
fn projection(label: &Label, name: &str) -> Projection {
    /// ENVI's number for each method that is understood, with the name that [`Projection::named`] takes.
    const METHODS: [(&str, &str); 6] =
        [("4", "lcc"), ("9", "aea"), ("10", "poly"), ("11", "laea"), ("12", "aeqd"), ("31", "polar")];
    /// The field that holds each parameter, for all of `METHODS`.
    const PARAMETERS: [(usize, Parameter); 5] = [
        (3, Parameter::OriginLatitude),
        (5, Parameter::FalseEasting),
        (6, Parameter::FalseNorthing),
        (7, Parameter::FirstParallel),
        (8, Parameter::SecondParallel),
    ];
    let fields: Vec<_> =
        label.get(&["projection info"]).unwrap_or_default().split(',').map(str::trim).collect();
    let Some((_, method)) = METHODS.iter().find(|(number, _)| *number == fields[0]) else {
        return Projection::of_grid(name);
    };
    let mut projection = Projection::named(method);
    for (index, parameter) in PARAMETERS {
        if let Some(value) = fields.get(index).and_then(|field| field.parse().ok()) {
            projection.set(parameter, value);
        }
    }
    projection
}
