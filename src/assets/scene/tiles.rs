//! Which `<Terrain>` nodes are tiles of one landscape, and what of their files has no effect there.

use super::TerrainNode;
use crate::assets::parameters::TERRAIN;
use crate::files::report::Report;
use crate::world::heights::mosaic::layout::{Layout, MOST_SAMPLES, Neighbourhood, Placement};

/// Each has meshes, shadows and a share of the pages of its own.
const MOST_LANDSCAPES: usize = 64;

/// What is drawn as one ground.
#[derive(Debug, Clone)]
pub(crate) enum Landscape {
    /// A terrain, by its number.
    Single(usize),
    Tiled(Layout),
}

impl Landscape {
    pub fn terrains(&self) -> Vec<usize> {
        match self {
            Self::Single(terrain) => vec![*terrain],
            Self::Tiled(layout) => layout.tiles.iter().map(|tile| tile.terrain).collect(),
        }
    }

    /// Its light, its surround and the quality of its mesh are this terrain's.
    pub fn first_terrain(&self) -> usize {
        match self {
            Self::Single(terrain) => *terrain,
            Self::Tiled(layout) => layout.tiles[0].terrain,
        }
    }
}

/// In the order of their first terrains.
pub(super) fn landscapes(terrains: &[TerrainNode], report: &mut Report) -> Vec<Landscape> {
    let place = |(terrain, node): (usize, &TerrainNode)| Placement {
        terrain,
        transform: node.transform,
        samples: [node.heightmap.field.columns, node.heightmap.field.rows],
    };
    let mut landscapes = Vec::new();
    for neighbourhood in Neighbourhood::all(&Vec::from_iter(terrains.iter().enumerate().map(place))) {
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

fn join(neighbourhood: &Neighbourhood, terrains: &[TerrainNode], report: &mut Report) -> Option<Layout> {
    let nodes: Vec<_> = neighbourhood.terrains().map(|terrain| &terrains[terrain]).collect();
    let [first, others @ ..] = &nodes[..] else { return None };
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
    let layout = neighbourhood.layout();
    if layout.is_some() {
        others.iter().for_each(|node| warn_of_differences(first, node, report));
    } else {
        let message = format!(
            "at the finest tile's spacing these tiles need over {MOST_SAMPLES} samples a side, so they are not joined: {consequence}"
        );
        report.warning_with_help(&first.origin, message, "give the finest tiles fewer samples");
    }
    layout
}

fn warn_of_differences(first: &TerrainNode, node: &TerrainNode, report: &mut Report) {
    let help = "adjacent terrains are one landscape; set it on the first of them";
    let ignored = |name: &str| format!("`{name}` differs from the first tile's, and is ignored");
    // A landscape has one light, so that no step shows at a join.
    let light =
        TERRAIN.uniforms.iter().filter(|uniform| uniform.is_of_the_light()).map(|uniform| uniform.name);
    for name in light.filter(|name| node.material.value(name) != first.material.value(name)) {
        if let Some(origin) = node.material.origin(name) {
            report.warning_with_help(origin, ignored(name), help);
        }
    }
    if node.material.light_flags() & !first.material.light_flags() != 0 {
        report.warning_with_help(
            &node.origin,
            "the flags for light differ from the first tile's, and are ignored",
            help,
        );
    }
    let shading = |node: &TerrainNode| node.heightmap.settled.shading;
    let settings = [
        (
            "meshQuality",
            node.mesh_quality != first.mesh_quality && node.mesh_quality != super::USUAL_MESH_QUALITY,
        ),
        ("surround", node.allows_surround != first.allows_surround && !node.allows_surround),
        ("shading", shading(node).is_some() && shading(node) != shading(first)),
    ];
    for (name, _) in settings.into_iter().filter(|&(_, differs)| differs) {
        report.warning_with_help(&node.origin, ignored(name), help);
    }
}
