//! Keeps a file's coordinate system whole, as GeoTIFF's keys, so that exported heights lie where their source does.

use super::Reference;
use super::placement::Placement;
use super::system::{Plane, System};

// The numbers of GeoTIFF's keys.
pub(super) const MODEL_TYPE: u16 = 1024;
const RASTER_TYPE: u16 = 1025;
const CITATION: u16 = 1026;
pub(super) const GEOGRAPHIC_SYSTEM: u16 = 2048;
const EQUATORIAL_RADIUS: u16 = 2057;
const POLAR_RADIUS: u16 = 2058;
pub(super) const PROJECTED_SYSTEM: u16 = 3072;
const PROJECTED_CITATION: u16 = 3073;
const LINEAR_UNIT: u16 = 3076;
const LINEAR_UNIT_SIZE: u16 = 3077;
/// The keys from this one on describe the vertical system.
const FIRST_VERTICAL: u16 = 4096;

// The values of those keys.
const PROJECTED_MODEL: u16 = 1;
pub(super) const GEOGRAPHIC_MODEL: u16 = 2;
const PIXEL_IS_AREA: u16 = 1;
const WGS84_DEGREES: u16 = 4326;
const METRE: u16 = 9001;
pub(super) const USER_DEFINED: u16 = 32767;

/// A coordinate system in the form in which a file gives it.
#[derive(Debug, Clone, PartialEq)]
pub(crate) enum Definition {
    Keys(Vec<GeoKey>),
    /// A code of EPSG or ESRI.
    Code(u32),
    /// Well-known text, without any vertical system.
    Wkt(String),
    /// PROJ's words, such as `+proj=utm +zone=32`.
    Proj(String),
}

impl Definition {
    pub const WGS84: Self = Self::Code(WGS84_DEGREES as u32);
}

/// One entry of a GeoTIFF's own directory.
#[derive(Debug, Clone, PartialEq)]
pub(crate) struct GeoKey {
    pub id: u16,
    pub value: GeoValue,
}

#[derive(Debug, Clone, PartialEq)]
pub(crate) enum GeoValue {
    Code(u16),
    Reals(Vec<f64>),
    /// With the `|` that ends it.
    Text(String),
}

fn code(id: u16, code: u16) -> GeoKey {
    GeoKey { id, value: GeoValue::Code(code) }
}

fn real(id: u16, number: f64) -> GeoKey {
    GeoKey { id, value: GeoValue::Reals(vec![number]) }
}

/// Where a grid lies on a map, and which map that is.
#[derive(Debug, Clone, PartialEq)]
pub(crate) struct Georeference {
    pub placement: Placement,
    /// The coordinate system, in rising order. It suits heights in metres.
    pub keys: Vec<GeoKey>,
    /// Whether the file gives its system in a form that `keys` cannot hold, so that they give little but its unit.
    pub is_vague: bool,
}

impl Georeference {
    /// For a grid whose coordinates are metres on no map.
    pub fn local(placement: Placement) -> Self {
        let keys = vec![code(RASTER_TYPE, PIXEL_IS_AREA), code(LINEAR_UNIT, METRE)];
        Self { placement, keys, is_vague: false }
    }

    pub(in crate::elevation) fn of(reference: &Reference) -> Option<Self> {
        let mut placement = reference.placement?;
        let system = &reference.system;
        let defined = defined_keys(system);
        let is_vague = defined.is_none() && system.plane.is_some();
        if is_vague && let Some(Plane::Geographic(degrees)) = system.plane {
            placement = placement.scaled([degrees; 2]);
            placement.corner = placement.corner.map(|coordinate| coordinate * degrees);
        }
        let mut keys = defined.unwrap_or_else(|| vague_keys(system));
        // A `Placement` always gives the corners of cells.
        keys.retain(|key| key.id != RASTER_TYPE);
        keys.push(code(RASTER_TYPE, PIXEL_IS_AREA));
        keys.sort_by_key(|key| key.id);
        Some(Self { placement, keys, is_vague })
    }
}

/// The keys that define a system fully, if its definition can be put into keys.
fn defined_keys(system: &System) -> Option<Vec<GeoKey>> {
    Some(match system.definition.as_ref()? {
        Definition::Keys(keys) => {
            // A vertical system of feet or of depths, and the name that mentions it, no longer fit the heights.
            let fits_heights = !system.is_depth && system.height_unit.is_none_or(|metres| metres == 1.0);
            let is_kept = |key: &&GeoKey| fits_heights || (key.id < FIRST_VERTICAL && key.id != CITATION);
            keys.iter().filter(is_kept).cloned().collect()
        }
        &Definition::Code(number) => {
            let number = u16::try_from(number).ok().filter(|&number| number < USER_DEFINED)?;
            match system.plane.as_ref()? {
                Plane::Geographic(_) => {
                    vec![code(MODEL_TYPE, GEOGRAPHIC_MODEL), code(GEOGRAPHIC_SYSTEM, number)]
                }
                Plane::Projected(..) => {
                    vec![code(MODEL_TYPE, PROJECTED_MODEL), code(PROJECTED_SYSTEM, number)]
                }
            }
        }
        Definition::Wkt(text) => {
            // This is how ArcGIS stores a system that has no code. GDAL reads it too.
            let one_line = String::from_iter(text.lines().map(str::trim));
            let value = GeoValue::Text(format!("ESRI PE String = {}|", one_line.replace('|', " ")));
            vec![code(MODEL_TYPE, USER_DEFINED), GeoKey { id: PROJECTED_CITATION, value }]
        }
        Definition::Proj(_) => return None,
    })
}

/// Keys that give a system's unit and no projection. Degrees on Earth are taken to be those of WGS 84.
fn vague_keys(system: &System) -> Vec<GeoKey> {
    match (&system.plane, system.ellipsoid) {
        (None, _) => Vec::new(),
        (Some(Plane::Projected(1.0, _)), _) => vec![code(LINEAR_UNIT, METRE)],
        (Some(Plane::Projected(metres, _)), _) => {
            vec![code(LINEAR_UNIT, USER_DEFINED), real(LINEAR_UNIT_SIZE, *metres)]
        }
        (Some(Plane::Geographic(_)), Some(body)) if !body.is_earth() => vec![
            code(MODEL_TYPE, GEOGRAPHIC_MODEL),
            code(GEOGRAPHIC_SYSTEM, USER_DEFINED),
            real(EQUATORIAL_RADIUS, body.equatorial),
            real(POLAR_RADIUS, body.polar),
        ],
        (Some(Plane::Geographic(_)), _) => {
            vec![code(MODEL_TYPE, GEOGRAPHIC_MODEL), code(GEOGRAPHIC_SYSTEM, WGS84_DEGREES)]
        }
    }
}
