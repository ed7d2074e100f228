//! Makes the ground of each landscape from the heightmaps of its terrains.

use std::collections::HashMap;
use std::sync::Arc;

use crate::Diagnostic;
use crate::assets::SceneDescription;
use crate::assets::scene::{Landscape, TerrainNode};
use crate::world::heights::ground::{Edge, Ground};
use crate::world::heights::heightfield::Heightfield;
use crate::world::heights::mosaic::Mosaic;
use crate::world::heights::mosaic::layout::Layout;
use crate::world::heights::mosaic::stitch::{Source, Step, Stitcher};
use crate::world::heights::quadtree::lattice::Lattice;

/// The greatest step between two tiles that passes without a warning, in widths of a cell. Tiles that were cut with
/// no common row differ by the rise of one cell, so a much greater step is a mistake.
const STEEPEST_STEP: f64 = 3.0;

/// What the last load measured and stitched. A reload that needs the same gets the very same objects, which lets a
/// renderer keep its caches too.
#[derive(Default)]
pub(crate) struct GroundCache {
    /// The lattice of each heightmap that a lone terrain has.
    lattices: Vec<Arc<Lattice>>,
    stitched: Vec<Stitched>,
    /// The fields of the inverted terrains, by the addresses of their originals.
    inversions: HashMap<usize, Inversion>,
}

struct Inversion {
    /// Keeps any other field from taking this address.
    _original: Arc<Heightfield>,
    inverted: Arc<Heightfield>,
}

impl GroundCache {
    /// The heights and holes of each terrain.
    fn sources(&mut self, terrains: &[TerrainNode]) -> Vec<Source> {
        let mut earlier = std::mem::take(&mut self.inversions);
        let mut sources = Vec::new();
        for node in terrains {
            let mut field = node.heightmap.field.clone();
            if node.is_inverted {
                let address = Arc::as_ptr(&field).addr();
                let invert = || Inversion { inverted: Arc::new(field.inverted()), _original: field.clone() };
                let inversion = self
                    .inversions
                    .entry(address)
                    .or_insert_with(|| earlier.remove(&address).unwrap_or_else(invert));
                field = inversion.inverted.clone();
            }
            sources.push(Source { field, holes: node.heightmap.holes.clone() });
        }
        sources
    }
}

/// The ground of several tiles.
#[derive(Clone)]
struct Stitched {
    inputs: StitchInputs,
    ground: Ground,
    /// The greatest step at any join between the tiles.
    step: Step,
}

/// All that a stitched ground depends on.
#[derive(Clone, PartialEq)]
struct StitchInputs {
    layout: Layout,
    edge: Edge,
    /// The heights and holes of each tile.
    sources: Vec<Source>,
}

/// The ground of each landscape. Warnings about the joins between tiles are added to the `description`.
pub(super) fn all(description: &mut SceneDescription, cache: &mut GroundCache) -> Arc<[Ground]> {
    let terrains = &description.terrains;
    let sources = cache.sources(terrains);
    let is_used =
        |lattice: &Arc<Lattice>| sources.iter().any(|source| Arc::ptr_eq(&source.field, &lattice.field));
    cache.lattices.retain(is_used);
    let stitched_before = std::mem::take(&mut cache.stitched);

    let mut grounds = Vec::new();
    let mut warnings = Vec::new();
    for landscape in description.landscapes.iter() {
        let edge = edge(description, &terrains[landscape.first_terrain()]);
        match landscape {
            Landscape::Single(terrain) => {
                grounds.push(single(
                    *terrain,
                    &terrains[*terrain],
                    &sources[*terrain],
                    edge,
                    &mut cache.lattices,
                ));
            }
            Landscape::Tiled(layout) => {
                let stitched = tiled(layout, &sources, edge, &stitched_before);
                warnings.extend(step_warning(&stitched, terrains));
                grounds.push(stitched.ground.clone());
                cache.stitched.push(stitched);
            }
        }
    }
    Arc::make_mut(&mut description.diagnostics).extend(warnings);
    grounds.into()
}

/// How a landscape ends, given its `first` terrain.
fn edge(description: &SceneDescription, first: &TerrainNode) -> Edge {
    if !first.allows_surround {
        Edge::Cut
    } else if description.why_no_surround().is_none() {
        Edge::Surrounded
    } else {
        Edge::Open
    }
}

/// The ground of a terrain that adjoins no other. Its lattice is taken from `lattices`, or else added to them.
fn single(
    terrain: usize,
    node: &TerrainNode,
    source: &Source,
    edge: Edge,
    lattices: &mut Vec<Arc<Lattice>>,
) -> Ground {
    let field = &source.field;
    let known = lattices.iter().find(|lattice| Arc::ptr_eq(&lattice.field, field)).cloned();
    let lattice = known.unwrap_or_else(|| {
        let lattice = Arc::new(Lattice::new(field.clone()));
        lattices.push(lattice.clone());
        lattice
    });
    let mut ground = Ground::new(lattice, &node.transform, edge, source.holes.clone());
    ground.mosaic = Arc::new(Mosaic::single(terrain, ground.size, [field.columns, field.rows]));
    ground
}

/// Stitches adjacent terrains into one ground, unless one of `stitched_before` was made from the same inputs.
/// `sources` are those of all the scene's terrains.
fn tiled(layout: &Layout, sources: &[Source], edge: Edge, stitched_before: &[Stitched]) -> Stitched {
    let sources = layout.tiles.iter().map(|tile| sources[tile.terrain].clone()).collect();
    let inputs = StitchInputs { layout: layout.clone(), edge, sources };
    if let Some(same) = stitched_before.iter().find(|stitched| stitched.inputs == inputs) {
        return same.clone();
    }
    let stitcher = Stitcher::new(layout, &inputs.sources);
    let (field, step) = stitcher.heights();
    let holes = stitcher.holes(edge != Edge::Surrounded);
    let lattice = Arc::new(Lattice::new(Arc::new(field)));
    let mut ground = Ground::new(lattice, &layout.transform, edge, holes.into());
    ground.mosaic = Arc::new(Mosaic::new(layout.tiles.clone()));
    Stitched { inputs, ground, step }
}

fn step_warning(stitched: &Stitched, terrains: &[TerrainNode]) -> Option<Diagnostic> {
    let step = stitched.step;
    let tile = &stitched.ground.mosaic.tiles[step.tile];
    let [columns, rows] = tile.samples;
    let cell_width = tile.size.x.max(tile.size.z) / (columns.max(rows) - 1) as f64;
    let is_too_steep = f64::from(step.height) > cell_width * STEEPEST_STEP;
    if !is_too_steep {
        return None;
    }
    let message = format!(
        "this tile's edge is up to {:.1} off its neighbour's, so a steep bank joins them",
        step.height
    );
    let help = "check the order of the tiles, their `ty` and `sy`, and `flipRows`";
    Some(terrains[tile.terrain].origin.warning(message).with_help(help))
}
