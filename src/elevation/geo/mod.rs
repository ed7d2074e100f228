//! Where a grid lies and what its numbers measure, as files state it. Nothing here touches samples.

mod codes;
mod definition;
mod globe;
mod keywords;
mod placement;
mod projection;
mod system;
mod transform;
pub(super) mod units;
mod wkt;

use super::linear::Linear;
pub(super) use codes::system_of_code;
pub(super) use definition::Definition;
pub(crate) use definition::{GeoKey, GeoValue, Georeference};
pub(super) use globe::{Ellipsoid, WGS84};
pub(crate) use placement::Placement;
pub(super) use projection::{Parameter, Projection};
pub(super) use system::Plane;
pub(crate) use system::System;
pub(crate) use transform::{Doubt, Transform};

/// All that a file, and the files beside it, say about its samples.
#[derive(Debug, Clone, Default)]
pub(super) struct Reference {
    pub placement: Option<Placement>,
    pub system: System,
    /// The unit of heights, as the file spells it.
    pub band_unit: Option<String>,
    /// Turns a stored value into a height, in the unit of heights.
    pub calibration: Option<Linear>,
    /// The stored value that marks a void, if the reader has not already made voids of such samples.
    pub void: Option<f64>,
}

/// Where a grid or a picture lies, and in which coordinate system.
#[derive(Debug, Clone, PartialEq)]
pub(crate) struct Location {
    pub placement: Placement,
    pub system: System,
}

impl Location {
    /// For a file of `size` cells. `None` if nothing places the file.
    pub(super) fn of(reference: &Reference, size: [usize; 2]) -> Option<Self> {
        let placement = reference.placement?;
        let mut system = reference.system.clone();
        if system.plane.is_none() && placement.footprint(size).looks_like_degrees() {
            system.plane = Some(Plane::Geographic(1.0));
        }
        Some(Self { placement, system })
    }
}

/// Reads a coordinate system in any of the forms that a `.prj` file takes.
pub(super) fn parse_system(text: &str) -> Result<System, String> {
    let text = text.trim();
    let code = text
        .split_once(':')
        .filter(|(authority, _)| ["epsg", "esri"].iter().any(|known| authority.eq_ignore_ascii_case(known)));
    if let Some((_, codes)) = code {
        // A compound system, such as "EPSG:32632+5773", has a horizontal and a vertical code.
        let mut whole = System::default();
        for code in codes.split('+') {
            let code = code.trim().parse().map_err(|_| "its code is not a whole number")?;
            let part = system_of_code(code);
            let definition = part.plane.is_some().then_some(Definition::Code(code));
            whole = whole.or(System { definition, ..part });
        }
        Ok(whole)
    } else if text.contains("+proj=") && !text.contains('[') {
        Ok(System { definition: Some(Definition::Proj(text.to_owned())), ..keywords::parse_proj(text)? })
    } else if text.get(..10).is_some_and(|start| start.eq_ignore_ascii_case("projection")) {
        keywords::parse_arcinfo(text)
    } else {
        wkt::parse(text)
    }
}
