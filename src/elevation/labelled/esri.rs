//! Reads what a `.hdr` file says about ESRI's BIL, BIP, BSQ or GridFloat samples.

use super::label::{Description, Label};
use crate::elevation::binary::{Number, Sample};
use crate::elevation::geo::{Placement, Reference};
use crate::elevation::input::{Input, Refusal};
use crate::elevation::options::ByteOrder;

/// The first letters of `byteorder`: Intel, LSBFIRST, and Motorola or MSBFIRST.
const ORDERS: [(&str, ByteOrder); 3] =
    [("i", ByteOrder::Little), ("l", ByteOrder::Little), ("m", ByteOrder::Big)];
/// The first letters of `pixeltype`.
const NUMBERS: [(&str, Number); 3] = [("s", Number::Signed), ("u", Number::Unsigned), ("f", Number::Float)];

pub(super) fn describe(label: &Label, input: &Input) -> Result<Description, Refusal> {
    let width = label.required(&["ncols"])?;
    let height = label.required(&["nrows"])?;
    let bands = label.whole(&["nbands"])?.unwrap_or(1);
    let void = label.number(&["nodata", "nodata_value"])?;
    let is_gridfloat = input.extension() == "flt";
    let bytes_per_sample =
        input.length.checked_div((width * height).saturating_mul(bands)).unwrap_or(0).min(8);
    let bits = label.whole(&["nbits"])?.unwrap_or(if is_gridfloat { 32 } else { bytes_per_sample * 8 });
    // GTOPO30 and SRTM give no type, and have signed 16-bit samples. No unsigned height needs the sixteenth bit.
    let usual = match bits {
        32 | 64 if is_gridfloat || label.get(&["nbits"]).is_none() => Number::Float,
        16 | 32 if !input.is_named_raw() && void.is_none_or(|void| void < 32768.0) => Number::Signed,
        _ => Number::Unsigned,
    };
    let number = label.choice(&["pixeltype"], &NUMBERS)?.unwrap_or(usual);
    if !matches!((number, bits), (_, 16 | 32 | 64) | (Number::Signed | Number::Unsigned, 8)) {
        return Err(format!("samples of {} are not supported", number.describe(bits as usize)).into());
    }
    let order = label.choice(&["byteorder"], &ORDERS)?.unwrap_or(ByteOrder::Little);
    let sample = Sample { number, size: bits as usize / 8, order };
    let mut rows = label.rows("layout", sample, bands, width * bits / 8)?;
    if label.get(&["layout"]).is_none_or(|layout| !layout.eq_ignore_ascii_case("bsq")) {
        rows.row_bytes = label.whole(&["totalrowbytes"])?.unwrap_or(rows.row_bytes);
    }
    let reference = Reference { placement: placement(label, height as f64)?, void, ..Reference::default() };
    let dialect = if is_gridfloat { "ESRI GridFloat" } else { "ESRI .hdr raster" };
    Ok(Description { dialect, size: [width as usize, height as usize], bands, sample, rows, reference })
}

fn placement(label: &Label, rows: f64) -> Result<Option<Placement>, Refusal> {
    let Some(across) = label.number(&["xdim", "cellsize", "dx"])? else { return Ok(None) };
    let down = label.number(&["ydim", "cellsize", "dy"])?.unwrap_or(across);
    // Each entry is a name that may give the origin, and the distance from that origin to the north-west corner.
    let edge = |edges: &[(&str, f64)]| {
        let given = edges.iter().find_map(|(name, shift)| Some((label.get(&[name])?, shift)));
        given.map_or(Ok(0.0), |(value, shift)| label.parse_number(value).map(|at| at + shift))
    };
    let west = edge(&[("ulxmap", -across / 2.0), ("xllcenter", -across / 2.0), ("xllcorner", 0.0)])?;
    let north =
        edge(&[("ulymap", down / 2.0), ("yllcenter", (rows - 0.5) * down), ("yllcorner", rows * down)])?;
    Ok(Some(Placement::north_up([west, north], [across, down]).ok_or("the header's cells have no size")?))
}
