//! Takes points from one coordinate system to another.

#[cfg(feature = "gis")]
mod proj_string;
#[cfg(feature = "gis")]
mod reprojection;

use super::definition::{
    Definition, GEOGRAPHIC_MODEL, GEOGRAPHIC_SYSTEM, GeoKey, GeoValue, MODEL_TYPE, PROJECTED_SYSTEM,
    USER_DEFINED,
};
use super::system::{Plane, System};

pub(crate) struct Transform {
    /// `None` leaves points as they are.
    #[cfg(feature = "gis")]
    reprojection: Option<reprojection::Reprojection>,
    /// A full turn in the target's unit, if its coordinates are longitudes and latitudes.
    turn: Option<f64>,
    /// Why the result may be wrong.
    pub doubt: Option<Doubt>,
}

#[derive(Debug, Clone, Copy, PartialEq)]
pub(crate) enum Doubt {
    /// The source names no system, so it is taken to be the target's.
    UnnamedSource,
    /// The target names no system, so it is taken to be the source's.
    UnnamedTarget,
    /// One of the systems cannot be worked with, so they are taken to be the same.
    UnknownSystem,
    /// The datums differ, and the shift between them is not known. It may be some hundred metres.
    #[cfg_attr(not(feature = "gis"), expect(dead_code, reason = "only a reprojection finds it"))]
    UnknownDatum,
}

impl Transform {
    pub fn between(source: &System, target: &System) -> Self {
        let is_named = |system: &System| system.plane.is_some() || system.definition.is_some();
        let same_code = code(source).is_some() && code(source) == code(target);
        let doubt = match (is_named(source), is_named(target)) {
            _ if same_code || (source.definition == target.definition && source.plane == target.plane) => {
                None
            }
            (false, _) => Some(Doubt::UnnamedSource),
            (_, false) => Some(Doubt::UnnamedTarget),
            _ => Some(Doubt::UnknownSystem),
        };
        let turn = match target.plane {
            Some(Plane::Geographic(degrees)) => Some(360.0 / degrees),
            _ => None,
        };
        #[cfg(feature = "gis")]
        if doubt == Some(Doubt::UnknownSystem)
            && let Some(reprojection) = reprojection::Reprojection::between(source, target)
        {
            let doubt = reprojection.lacks_shift.then_some(Doubt::UnknownDatum);
            return Self { reprojection: Some(reprojection), turn, doubt };
        }
        Self {
            #[cfg(feature = "gis")]
            reprojection: None,
            turn,
            doubt,
        }
    }

    /// A point in the target's system, or NaN where that has none. Of the longitudes that are whole turns apart, this
    /// gives the one that is nearest to `near`.
    pub fn apply(&self, point: [f64; 2], near: f64) -> [f64; 2] {
        #[cfg(feature = "gis")]
        let point = self.reprojection.as_ref().map_or(point, |own| own.apply(point).unwrap_or([f64::NAN; 2]));
        let [x, y] = point;
        [self.turn.map_or(x, |turn| x + turn * ((near - x) / turn).round()), y]
    }
}

/// The code of a system's horizontal part, if its file gives one.
fn code(system: &System) -> Option<u32> {
    match system.definition.as_ref()? {
        Definition::Code(code) => Some(*code),
        Definition::Keys(keys) => {
            let is_geographic = matches!(system.plane, Some(Plane::Geographic(_)))
                || key_code(keys, MODEL_TYPE) == Some(GEOGRAPHIC_MODEL);
            key_code(keys, if is_geographic { GEOGRAPHIC_SYSTEM } else { PROJECTED_SYSTEM }).map(u32::from)
        }
        Definition::Wkt(_) | Definition::Proj(_) => None,
    }
}

/// The code that a key holds, unless it leaves the matter to other keys.
fn key_code(keys: &[GeoKey], id: u16) -> Option<u16> {
    match keys.iter().find(|key| key.id == id)?.value {
        GeoValue::Code(code) if code != 0 && code != USER_DEFINED => Some(code),
        _ => None,
    }
}
