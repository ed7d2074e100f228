//! Makes the ground of each landscape, and finds a terrain's place on them.

use std::sync::Arc;

use crate::Diagnostic;
use crate::assets::SceneDescription;
use crate::assets::scene::{Landscape, TerrainNode};
use crate::world::heights::ground::{Edge, Ground};
use crate::world::heights::mosaic::layout::Layout;
use crate::world::heights::mosaic::stitch::{Source, Step, Stitcher};
use crate::world::heights::mosaic::{Mosaic, MosaicTile};
use crate::world::heights::quadtree::lattice::Lattice;

/// Tiles cut with no common row differ by one cell's rise. A step of more cells than this is a mistake.
const STEEPEST_STEP: f64 = 3.0;

/// What earlier loads have measured and stitched. With the same again, a renderer keeps its caches too.
#[derive(Default)]
pub(crate) struct GroundCache {
    lattices: Vec<Arc<Lattice>>,
    mosaics: Vec<Stitched>,
}

#[derive(Clone)]
struct Stitched {
    /// What it was made from.
    inputs: (Layout, Edge, Vec<Source>),
    ground: Ground,
    step: Step,
}

pub(super) fn all(description: &mut SceneDescription, cache: &mut GroundCache) -> Arc<[Ground]> {
    let terrains = &description.terrains;
    cache
        .lattices
        .retain(|lattice| terrains.iter().any(|node| Arc::ptr_eq(&node.heightmap.field, &lattice.field)));
    let (earlier, mut warnings) = (std::mem::take(&mut cache.mosaics), Vec::new());
    let ground = |landscape: &Landscape| {
        let edge = edge(description, &terrains[landscape.first_terrain()]);
        match landscape {
            Landscape::Single(terrain) => single(*terrain, &terrains[*terrain], edge, &mut cache.lattices),
            Landscape::Tiled(layout) => {
                let stitched = tiled(layout, terrains, edge, &earlier);
                warnings.extend(step_warning(&stitched.ground, stitched.step, terrains));
                cache.mosaics.push(stitched.clone());
                stitched.ground
            }
        }
    };
    let grounds = description.landscapes.iter().map(ground).collect();
    Arc::make_mut(&mut description.diagnostics).extend(warnings);
    grounds
}

fn edge(description: &SceneDescription, first: &TerrainNode) -> Edge {
    match description.why_no_surround().is_none() {
        _ if !first.allows_surround => Edge::Cut,
        true => Edge::Surrounded,
        false => Edge::Open,
    }
}

fn single(terrain: usize, node: &TerrainNode, edge: Edge, lattices: &mut Vec<Arc<Lattice>>) -> Ground {
    let field = &node.heightmap.field;
    let at = lattices.iter().position(|lattice| Arc::ptr_eq(&lattice.field, field)).unwrap_or_else(|| {
        lattices.push(Arc::new(Lattice::new(field.clone())));
        lattices.len() - 1
    });
    let mut ground = Ground::new(lattices[at].clone(), &node.transform, edge, node.heightmap.holes.clone());
    ground.mosaic = Arc::new(Mosaic::single(terrain, ground.size, [field.columns, field.rows]));
    ground
}

fn tiled(layout: &Layout, terrains: &[TerrainNode], edge: Edge, earlier: &[Stitched]) -> Stitched {
    let source = |tile: &MosaicTile| {
        let heightmap = &terrains[tile.terrain].heightmap;
        Source { field: heightmap.field.clone(), holes: heightmap.holes.clone() }
    };
    let inputs = (layout.clone(), edge, Vec::from_iter(layout.tiles.iter().map(source)));
    if let Some(same) = earlier.iter().find(|stitched| stitched.inputs == inputs) {
        return same.clone();
    }
    let stitcher = Stitcher::new(layout, &inputs.2);
    let ((field, step), holes) = (stitcher.heights(), stitcher.holes(edge != Edge::Surrounded));
    let mut ground =
        Ground::new(Arc::new(Lattice::new(Arc::new(field))), &layout.transform, edge, holes.into());
    ground.mosaic = Arc::new(Mosaic::new(layout.tiles.clone()));
    Stitched { inputs, ground, step }
}

fn step_warning(ground: &Ground, step: Step, terrains: &[TerrainNode]) -> Option<Diagnostic> {
    let tile = &ground.mosaic.tiles[step.tile];
    let cell = tile.size.x.max(tile.size.z) / (tile.samples[0].max(tile.samples[1]) - 1) as f64;
    (f64::from(step.height) > cell * STEEPEST_STEP).then(|| {
        let message = format!(
            "this tile's edge is up to {:.1} off its neighbour's, so a steep bank joins them",
            step.height
        );
        let help = "check the order of the tiles, their `ty` and `sy`, and `flipRows`";
        terrains[tile.terrain].origin.warning(message).with_help(help)
    })
}
