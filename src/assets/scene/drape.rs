//! Tells of a `colorMap` that may not lie where its author expects.

use super::TerrainNode;
use crate::assets::material::{COLOUR_MAP, PLACE_COLOUR_MAP};
use crate::assets::terrain_map::KeptMap;
use crate::elevation::{Doubt, Location};
use crate::files::report::Report;
use crate::files::text::Origin;

/// The full name of the flag [`PLACE_COLOUR_MAP`].
const FLAG: &str = "_F05_PlaceColorMap";

/// A terrain that has a `colorMap`.
struct Draped<'a> {
    terrain: &'a TerrainNode,
    map: &'a KeptMap,
    /// The `<Sampler>` that names the photo.
    origin: &'a Origin,
}

pub(super) fn check(terrains: &[TerrainNode], report: &mut Report) {
    let all: Vec<_> = terrains.iter().filter_map(Draped::of).collect();
    for one in &all {
        let land = one.terrain.heightmap.location.as_ref();
        match land {
            Some(land) if one.map.is_placed => {
                // A photo that adjacent terrains share need not reach them all.
                if !all.iter().any(|other| other.map.photo.file == one.map.photo.file && other.map.shows) {
                    one.warn_of_no_overlap(land, report);
                }
                one.report_doubt(report);
            }
            _ if one.terrain.material.flag(PLACE_COLOUR_MAP) => one.warn_of_idle_flag(report),
            Some(land) => one.warn_of_misfit(land, report),
            None => {}
        }
    }
}

impl<'a> Draped<'a> {
    fn of(terrain: &'a TerrainNode) -> Option<Self> {
        let material = &terrain.material;
        Some(Self { terrain, map: material.colour_map()?, origin: material.origin(COLOUR_MAP)? })
    }

    fn warn_of_idle_flag(&self, report: &mut Report) {
        let lacking = if self.map.photo.is_located { "the heightmap" } else { "`colorMap`" };
        let message =
            format!("`{FLAG}` has no effect, since {lacking} has no coordinates; the picture is stretched");
        let origin = self.terrain.material.origin(FLAG).unwrap_or(self.origin);
        report.warning_with_help(
            origin,
            message,
            "a world file, such as a .tfw or a .jgw, gives coordinates",
        );
    }

    fn warn_of_misfit(&self, land: &Location, report: &mut Report) {
        let [columns, rows] = self.terrain.heightmap.field.cells();
        let [width, height] = self.map.image.full_size();
        // The extents agree if they are within a cell of the heights and a pixel of the photo.
        let tolerance = (columns.min(rows) as f64).recip() + f64::from(width.min(height)).recip();
        if self.map.misfit(land).is_some_and(|misfit| misfit > tolerance || misfit.is_nan()) {
            let message =
                "`colorMap` has another extent than the heightmap, but is stretched over the terrain";
            let help = format!(r#"to lay it on its own place, add <ShaderFlag name="{FLAG}" />"#);
            report.warning_with_help(self.origin, message, help);
        }
    }

    fn warn_of_no_overlap(&self, land: &Location, report: &mut Report) {
        let middle = |location: &Location| {
            let [x, y] = location.placement.point([0.5; 2]);
            format!("{}, {}", x as f32, y as f32)
        };
        let photo = &self.map.photo;
        let help = format!(
            "its middle is at {}, and the heightmap's at {}",
            middle(&photo.location()),
            middle(land)
        );
        report.add(
            photo
                .warning("it covers no part of the terrain with data, so only the layers show")
                .with_help(help),
        );
    }

    fn report_doubt(&self, report: &mut Report) {
        const ADD_PRJ: &str = "a .prj file beside it names one";
        const WARP: &str = "give the picture the heightmap's system with gdalwarp -t_srs";
        let photo = &self.map.photo;
        let finding = match self.map.doubt {
            None => return,
            Some(Doubt::UnnamedTarget) => {
                photo.note("it names no coordinate system, so it is taken to have the heightmap's").with_help(ADD_PRJ)
            }
            Some(Doubt::UnnamedSource) => {
                photo.note("the heightmap names no coordinate system, so it is taken to have this picture's").with_help(ADD_PRJ)
            }
            Some(Doubt::UnknownSystem) => photo
                .warning("its coordinate system cannot be converted to the heightmap's, so the two are taken to be the same")
                .with_help(WARP),
            Some(Doubt::UnknownDatum) => photo
                .warning("the shift from its datum to the heightmap's is not known, so it may lie some hundred metres off")
                .with_help(WARP),
        };
        report.add(finding);
    }
}
