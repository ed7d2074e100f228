//! Where a grid lies and what its numbers measure, as files state it. Nothing here touches samples.

mod codes;
mod definition;
mod globe;
mod keywords;
mod placement;
mod projection;
mod system;
pub(super) mod units;
mod wkt;

use super::linear::Linear;
pub(super) use codes::system_of_code;
pub(super) use definition::Definition;
pub(crate) use definition::{GeoKey, GeoValue, Georeference};
pub(super) use globe::{Ellipsoid, WGS84};
pub(crate) use placement::Placement;
pub(super) use projection::{Parameter, Projection};
pub(super) use system::{Plane, System};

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
        keywords::parse_proj(text)
    } else if text.get(..10).is_some_and(|start| start.eq_ignore_ascii_case("projection")) {
        keywords::parse_arcinfo(text)
    } else {
        wkt::parse(text)
    }
}
