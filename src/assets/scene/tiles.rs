//! Which `<Terrain>` nodes are tiles of one landscape, and which of their settings have no effect there.

use super::{TerrainNode, USUAL_MESH_QUALITY};
use crate::assets::parameters::TERRAIN;
use crate::files::report::Report;
use crate::world::heights::mosaic::layout::{Layout, MOST_SAMPLES, Neighbourhood, Placement};

/// The most landscapes in a scene. Each landscape has its own meshes, shadows and share of the pages.
const MOST_LANDSCAPES: usize = 64;

/// The terrains that are drawn as one ground.
#[derive(Debug, Clone)]
pub(crate) enum Landscape {
    /// A terrain, by its number.
    Single(usize),
    /// Terrains that adjoin one another.
    Tiled(Layout),
}

impl Landscape {
    /// The numbers of the landscape's terrains.
    pub fn terrains(&self) -> Vec<usize> {
        match self {
            Self::Single(terrain) => vec![*terrain],
            Self::Tiled(layout) => layout.tiles.iter().map(|tile| tile.terrain).collect(),
        }
    }

    /// The terrain that sets the light, the surround and the mesh quality of the whole landscape.
    pub fn first_terrain(&self) -> usize {
        match self {
            Self::Single(terrain) => *terrain,
            Self::Tiled(layout) => layout.tiles[0].terrain,
        }
    }
}

/// Joins adjacent terrains. The landscapes are in the order of their first terrains.
pub(super) fn landscapes(terrains: &[TerrainNode], report: &mut Report) -> Vec<Landscape> {
    let mut placements = Vec::new();
    for (terrain, node) in terrains.iter().enumerate() {
        let field = &node.heightmap.field;
        placements.push(Placement {
            terrain,
            transform: node.transform,
            samples: [field.columns, field.rows],
        });
    }
    let mut landscapes = Vec::new();
    for neighbourhood in Neighbourhood::all(&placements) {
        match join(&neighbourhood, terrains, report) {
            Some(layout) => landscapes.push(Landscape::Tiled(layout)),
            None => landscapes.extend(neighbourhood.terrains().map(Landscape::Single)),
        }
    }
    landscapes.sort_by_key(Landscape::first_terrain);
    if let Some(extra) = landscapes.get(MOST_LANDSCAPES) {
        let message =
            format!("the scene has too many terrains that are not joined; the limit is {MOST_LANDSCAPES}");
        report.error(&terrains[extra.first_terrain()].origin, message);
    }
    landscapes
}

/// Lays adjacent terrains out on one grid. Returns `None` for a lone terrain, and for terrains that cannot be joined,
/// which is reported.
fn join(neighbourhood: &Neighbourhood, terrains: &[TerrainNode], report: &mut Report) -> Option<Layout> {
    let nodes: Vec<_> = neighbourhood.terrains().map(|terrain| &terrains[terrain]).collect();
    let (first, others) = nodes.split_first()?;
    if others.is_empty() {
        return None;
    }
    let consequence = "shadows and plants stop at their edges";
    if let Some(node) = nodes.iter().find(|node| node.material.shader().is_some()) {
        let message = format!(
            "a shader of your own sees one terrain alone, so these tiles are not joined: {consequence}"
        );
        report.note_with_help(&node.origin, message, "put the heights into one file");
        return None;
    }
    let Some(layout) = neighbourhood.layout() else {
        let message = format!(
            "at the finest tile's spacing these tiles need over {MOST_SAMPLES} samples a side, \
             so they are not joined: {consequence}"
        );
        report.warning_with_help(&first.origin, message, "give the finest tiles fewer samples");
        return None;
    };
    for node in others {
        warn_of_differences(first, node, report);
    }
    Some(layout)
}

/// Warns of the settings of `node` that are ignored, because a landscape takes them from its `first` tile.
fn warn_of_differences(first: &TerrainNode, node: &TerrainNode, report: &mut Report) {
    let help = "adjacent terrains are one landscape; set it on the first of them";
    let ignored = |name: &str| format!("`{name}` differs from the first tile's, and is ignored");

    // A landscape has one light, so that no step shows at a join.
    for uniform in TERRAIN.uniforms.iter().filter(|uniform| uniform.is_of_the_light()) {
        let name = uniform.name;
        if node.material.value(name) != first.material.value(name)
            && let Some(origin) = node.material.origin(name)
        {
            report.warning_with_help(origin, ignored(name), help);
        }
    }
    if node.material.light_flags() & !first.material.light_flags() != 0 {
        let message = "the flags for light differ from the first tile's, and are ignored";
        report.warning_with_help(&node.origin, message, help);
    }

    // An attribute that has its default value was probably not written, and gets no warning.
    if node.mesh_quality != first.mesh_quality && node.mesh_quality != USUAL_MESH_QUALITY {
        report.warning_with_help(&node.origin, ignored("meshQuality"), help);
    }
    if first.allows_surround && !node.allows_surround {
        report.warning_with_help(&node.origin, ignored("surround"), help);
    }
    let shading = node.heightmap.settled.shading;
    if shading.is_some() && shading != first.heightmap.settled.shading {
        report.warning_with_help(&node.origin, ignored("shading"), help);
    }
}
