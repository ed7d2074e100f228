//! What GeoTIFF's tags and keys, and GDAL's metadata, say about a grid.

use super::tags::{GDAL_METADATA, Tag, Tags};
use crate::elevation::geo::{
    self, Definition, Ellipsoid, GeoKey, GeoValue, Parameter, Placement, Plane, Projection, Reference,
    System, WGS84, units,
};
use crate::elevation::input::Refusal;
use crate::elevation::linear::Linear;

/// No more keys than this are kept for an export. GeoTIFF defines fewer.
const MOST_KEYS: usize = 64;

// The numbers of GeoTIFF's keys.
const MODEL_TYPE: u64 = 1024;
const RASTER_TYPE: u64 = 1025;
const GEOGRAPHIC_SYSTEM: u64 = 2048;
const ANGULAR_UNIT: u64 = 2054;
const EQUATORIAL_RADIUS: u64 = 2057;
const POLAR_RADIUS: u64 = 2058;
const INVERSE_FLATTENING: u64 = 2059;
const PROJECTED_SYSTEM: u64 = 3072;
const METHOD: u64 = 3075;
const LINEAR_UNIT: u64 = 3076;
const LINEAR_UNIT_SIZE: u64 = 3077;
const VERTICAL_SYSTEM: u64 = 4096;
const VERTICAL_UNIT: u64 = 4099;

/// The value of [`MODEL_TYPE`] for a projected map.
const PROJECTED_MODEL: u64 = 1;
/// The value of [`MODEL_TYPE`] for longitudes and latitudes.
const GEOGRAPHIC_MODEL: u64 = 2;
/// The value of [`RASTER_TYPE`] for coordinates that give the middles of cells, not their corners.
const PIXEL_IS_POINT: u64 = 2;
/// Stands in for a system's code where other keys define the system.
const USER_DEFINED: u64 = 32767;

/// GeoTIFF's codes for the methods that can stretch the ground, with their names.
const METHODS: [(u64, &str); 19] = [
    (7, "Mercator"),
    (8, "Lambert conformal conic"),
    (9, "Lambert conformal conic"),
    (10, "Lambert azimuthal"),
    (11, "Albers"),
    (12, "Azimuthal equidistant"),
    (13, "Equidistant conic"),
    (14, "Stereographic"),
    (15, "Polar stereographic"),
    (17, "Equirectangular"),
    (19, "Gnomonic"),
    (20, "Miller"),
    (21, "Orthographic"),
    (22, "Polyconic"),
    (23, "Robinson"),
    (24, "Sinusoidal"),
    (25, "Van der Grinten"),
    (28, "Cylindrical equal area"),
    (1024, "Pseudo-Mercator"),
];

/// The keys that may hold each parameter. A method picks the key by the point that the parameter is given at.
const PARAMETERS: [(Parameter, &[u64]); 6] = [
    (Parameter::FalseEasting, &[3082, 3086, 3090]),
    (Parameter::FalseNorthing, &[3083, 3087, 3091]),
    (Parameter::OriginLatitude, &[3081, 3085, 3089]),
    (Parameter::FirstParallel, &[3078]),
    (Parameter::SecondParallel, &[3079]),
    (Parameter::ScaleFactor, &[3092, 3093]),
];

/// Reads where the current image lies, which has `samples` columns and rows, and what its values measure.
pub(super) fn reference(tags: &mut Tags, samples: [usize; 2]) -> Result<Reference, Refusal> {
    let keys = Keys {
        directory: tags.integers(Tag::GeoKeyDirectoryTag)?,
        reals: tags.reals(Tag::GeoDoubleParamsTag)?,
        citations: tags.text(Tag::GeoAsciiParamsTag)?.unwrap_or_default(),
    };
    let metadata = tags.text(Tag::from_u16_exhaustive(GDAL_METADATA))?.unwrap_or_default();
    let metadata = roxmltree::Document::parse(&metadata).ok();
    // An item of the first band is found by its role, or by its name where a conversion has kept another format's.
    let item = |attribute: &str, wanted: &str| {
        let is_wanted = |item: &roxmltree::Node| {
            item.attribute(attribute).is_some_and(|own| own.eq_ignore_ascii_case(wanted))
                && item.attribute("sample") == Some("0")
        };
        Some(metadata.as_ref()?.descendants().find(is_wanted)?.text()?.trim())
    };
    let number = |role| item("role", role)?.parse().ok();

    let scale = tags.reals(Tag::ModelPixelScaleTag)?;
    let tie = tags.reals(Tag::ModelTiepointTag)?;
    let calibration = match (number("scale"), number("offset"), &scale[..], &tie[..]) {
        // The third scale counts only with a vertical system, since writers otherwise put anything there.
        (None, None, &[_, _, factor], &[_, _, stored, _, _, height])
            if keys.code(VERTICAL_SYSTEM).is_some() =>
        {
            Linear { factor, offset: height - stored * factor }
        }
        (factor, offset, ..) => Linear::stated(factor, offset).unwrap_or(Linear::IDENTITY),
    };
    let mut system = keys.horizontal().or(keys.vertical());
    system.is_depth |= item("name", "positive").is_some_and(|way| way.eq_ignore_ascii_case("down"));
    if system.plane.is_some() || system.unknown_code.is_some() {
        system.definition = Some(Definition::Keys(keys.all()));
    }
    let placement = placement(&scale, &tie, &tags.reals(Tag::ModelTransformationTag)?, samples);
    let to_corner = if keys.code(RASTER_TYPE) == Some(PIXEL_IS_POINT) { -0.5 } else { 0.0 };
    Ok(Reference {
        placement: placement.map(|placement| placement.moved([to_corner; 2])),
        system,
        band_unit: item("role", "unittype").or_else(|| item("name", "units")).map(str::to_owned),
        calibration: Some(calibration).filter(|own| own.factor.is_normal() && *own != Linear::IDENTITY),
        void: None,
    })
}

/// Places the grid by a scale and a tie point, or else by a matrix, or else by a scale alone.
fn placement(scale: &[f64], tie: &[f64], matrix: &[f64], samples: [usize; 2]) -> Option<Placement> {
    match (scale, tie, matrix) {
        // As GDAL does, take a negative second scale for a writer's slip, not for a south-up grid.
        (&[dx, dy, ..], &[column, row, _, x, y, ..], _) => {
            Placement::north_up([x - column * dx, y + row * dy.abs()], [dx, dy.abs()])
        }
        (_, _, &[xx, xy, _, x, yx, yy, _, y, ..]) => Placement::new([x, y], [xx, yx], [xy, yy]),
        (&[dx, dy, ..], ..) => Placement::north_up([0.0, samples[1] as f64 * dy.abs()], [dx, dy.abs()]),
        _ => None,
    }
}

/// GeoTIFF's own directory: after a header, each key has a name, a home tag, a count and a value.
struct Keys {
    directory: Vec<u64>,
    reals: Vec<f64>,
    /// The names of the coordinate systems, which end in their unit where it is not the metre.
    citations: String,
}

impl Keys {
    /// The value of a key. `home` is the tag that the value is an index into, or 0 for a value that is held in place.
    fn entry(&self, key: u64, home: u16) -> Option<u64> {
        let mut entries = self.directory.chunks_exact(4).skip(1);
        entries.find(|entry| entry[..2] == [key, home.into()]).map(|entry| entry[3])
    }

    /// Every key that has a sound value.
    fn all(&self) -> Vec<GeoKey> {
        let key = |&[id, home, count, value]: &[u64; 4]| {
            let span = value as usize..value.checked_add(count)? as usize;
            let value = match Tag::from_u16_exhaustive(home.try_into().ok()?) {
                Tag::GeoDoubleParamsTag => GeoValue::Reals(self.reals.get(span)?.to_vec()),
                Tag::GeoAsciiParamsTag => GeoValue::Text(self.citations.get(span)?.to_owned()),
                _ if home == 0 => GeoValue::Code(value.try_into().ok()?),
                _ => return None,
            };
            Some(GeoKey { id: id.try_into().ok()?, value })
        };
        self.directory.as_chunks().0.iter().skip(1).take(MOST_KEYS).filter_map(key).collect()
    }

    fn code(&self, key: u64) -> Option<u64> {
        self.entry(key, 0)
    }

    fn real(&self, key: u64) -> Option<f64> {
        self.reals.get(self.entry(key, Tag::GeoDoubleParamsTag.to_u16())? as usize).copied()
    }

    fn length(&self, key: u64) -> Option<f64> {
        self.real(key).filter(|length| (1e-6..1e9).contains(length))
    }

    fn coded_system(&self, key: u64) -> System {
        let code = match self.code(key) {
            None | Some(0 | USER_DEFINED) => return System::default(),
            // A key has 16 bits, so some writers have cut Web Mercator's ESRI and Google codes short.
            Some(code) => {
                [102_100, 102_113, 900_913].into_iter().find(|long| long % (1 << 16) == code).unwrap_or(code)
            }
        };
        geo::system_of_code(code as u32)
    }

    /// The horizontal system. What a key states outranks what a system's code implies.
    fn horizontal(&self) -> System {
        let esri =
            self.citations.split_once("ESRI PE String = ").and_then(|(_, text)| text.split('|').next());
        if let Some(Ok(system)) = esri.map(geo::parse_system) {
            return system;
        }
        let model = self.code(MODEL_TYPE);
        let is_projected = model == Some(PROJECTED_MODEL)
            || (model != Some(GEOGRAPHIC_MODEL) && self.code(PROJECTED_SYSTEM).is_some());
        let is_geographic =
            model == Some(GEOGRAPHIC_MODEL) || (!is_projected && self.code(GEOGRAPHIC_SYSTEM).is_some());
        let mut coded = self.coded_system(if is_projected { PROJECTED_SYSTEM } else { GEOGRAPHIC_SYSTEM });
        let stated = self.code(LINEAR_UNIT).and_then(units::coded).or_else(|| self.length(LINEAR_UNIT_SIZE));
        let cited = self.citations.split(" + ").next().and_then(cited_unit);
        let plane = match coded.plane.take() {
            Some(Plane::Geographic(degrees)) => {
                Some(Plane::Geographic(self.angular_unit().unwrap_or(degrees)))
            }
            Some(Plane::Projected(unit, projection)) => {
                Some(Plane::Projected(stated.unwrap_or(unit), projection))
            }
            None if is_geographic => Some(Plane::Geographic(self.angular_unit().unwrap_or(1.0))),
            None if is_projected || stated.is_some() => {
                let unit = stated.or(cited).unwrap_or(1.0);
                Some(Plane::Projected(unit, self.projection(unit)))
            }
            None => None,
        };
        let is_explained = is_geographic || stated.or(cited).is_some();
        let unknown_code = coded.unknown_code.filter(|_| !is_explained);
        System { plane, ellipsoid: self.ellipsoid().or(coded.ellipsoid), unknown_code, ..coded }
    }

    /// The projection that the keys define, for a map whose unit is `linear_unit` metres.
    fn projection(&self, linear_unit: f64) -> Projection {
        let method = METHODS.iter().find(|(code, _)| self.code(METHOD) == Some(*code)).map(|(_, name)| *name);
        let is_web = ["Pseudo-Mercator", "Web_Mercator"].iter().any(|name| self.citations.contains(name));
        let mut projection = Projection::named(if is_web { "webmerc" } else { method.unwrap_or_default() });
        for (parameter, keys) in PARAMETERS {
            let is_length = matches!(parameter, Parameter::FalseEasting | Parameter::FalseNorthing);
            if let Some(value) = keys.iter().find_map(|key| self.real(*key)) {
                projection.set(parameter, if is_length { value * linear_unit } else { value });
            }
        }
        projection
    }

    /// The unit and the direction of heights.
    fn vertical(&self) -> System {
        let coded = self.coded_system(VERTICAL_SYSTEM);
        let name = self.citations.split('|').find_map(|name| Some(name.split_once(" + ")?.1));
        let by_name = || match self.code(VERTICAL_SYSTEM) {
            // Without the registry, NAVD88 is still known in each of its units.
            Some(5703) => Some(1.0),
            Some(6360) => Some(units::SURVEY_FOOT),
            Some(8228) => Some(units::FOOT),
            _ => Some(cited_unit(name?).unwrap_or(1.0)),
        };
        System {
            height_unit: self
                .code(VERTICAL_UNIT)
                .and_then(units::coded)
                .or(coded.height_unit)
                .or_else(by_name),
            is_depth: coded.is_depth || name.is_some_and(|name| name.contains(" depth")),
            ..System::default()
        }
    }

    fn ellipsoid(&self) -> Option<Ellipsoid> {
        let equatorial = self.length(EQUATORIAL_RADIUS)?;
        let sphere = Ellipsoid { equatorial, polar: equatorial };
        let usual_inverse_flattening =
            if sphere.is_earth() { WGS84.equatorial / (WGS84.equatorial - WGS84.polar) } else { 0.0 };
        let flattened = Ellipsoid::flattened(
            equatorial,
            self.real(INVERSE_FLATTENING).unwrap_or(usual_inverse_flattening),
        );
        Some(self.length(POLAR_RADIUS).map_or(flattened, |polar| Ellipsoid { equatorial, polar }))
    }

    /// The degrees in one unit of angle: a radian, a minute, a second, a grad or a degree.
    fn angular_unit(&self) -> Option<f64> {
        Some(match self.code(ANGULAR_UNIT)? {
            9101 => 1f64.to_degrees(),
            9103 => 1.0 / 60.0,
            9104 => 1.0 / 3600.0,
            9105 | 9106 => 0.9,
            _ => 1.0,
        })
    }
}

/// The metres in the unit that a system's name mentions, as in "NAD83 / Arizona East (ft)".
fn cited_unit(system: &str) -> Option<f64> {
    let marks = [("(ftUS)", units::SURVEY_FOOT), ("(ft)", units::FOOT)];
    marks.into_iter().find(|(mark, _)| system.contains(mark)).map(|(_, unit)| unit)
}
