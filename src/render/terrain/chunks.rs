//! The chunks' meshes on the GPU, and the uniforms of `chunk.glsl` that place and morph them.

use std::ops::Range;

use super::view_lod::ViewLod;
use crate::Error;
use crate::gl::{Attribute, Geometry, Gpu, Primitive, Program};
use crate::render::geometry_cache::{CacheSize, Freshness, GeometryCache};
use crate::render::view::View;
use crate::world::geometry::rect::Rect;
use crate::world::heights::ground::Ground;
use crate::world::heights::quadtree::tile::{CELL, Tile};
use crate::world::lod::MeshDetail;
use crate::world::lod::block_mesh::{BLOCK_REACH, BlockMesh, ChunkPart, GRID, Memo, QUADRANT_ORDER, Vertex};
use crate::world::lod::select::Chunk;

pub(super) const LAYOUT: &[Attribute] = &[Attribute::Bytes, Attribute::Floats(3)];

/// The anchor is rounded to this many bits of the land's side, which keeps places from it exact in floats.
const ANCHOR_BITS: u32 = 21;

/// What is drawn of the chunks.
#[derive(Debug, Clone, Copy, PartialEq)]
pub(super) enum Part {
    Ground,
    /// The triangles that reach below the endless water.
    Wet,
    /// All triangles, whether water hides them or not.
    Whole,
    Edges,
    CutSides,
}

/// All that a landscape's meshes depend on, beside its ground.
#[derive(Clone, PartialEq)]
pub(super) struct MeshSettings {
    pub detail: MeshDetail,
    /// Whether `Part::Edges` is made too.
    pub with_edges: bool,
    pub cache: CacheSize,
}

pub(super) struct ChunkMeshes {
    ground: Ground,
    settings: MeshSettings,
    /// By block and `ViewLod::coarseness`.
    cache: GeometryCache<(Tile, u8), Vertex, [ChunkPart; 4]>,
    /// One triangle of no size.
    nothing: Geometry<Vertex>,
    mesh: BlockMesh,
    memo: Memo,
}

impl ChunkMeshes {
    pub fn new(gpu: &Gpu, ground: &Ground, settings: MeshSettings) -> Result<Self, Error> {
        Ok(Self {
            ground: ground.clone(),
            cache: GeometryCache::new(gpu, LAYOUT, settings.cache),
            settings,
            nothing: Geometry::degenerate(gpu, LAYOUT)?,
            mesh: BlockMesh::default(),
            memo: Memo::default(),
        })
    }

    /// Takes up a version of its ground that differs in some rectangles. The meshes over those are made again before
    /// they are drawn.
    pub fn follow_edits(&mut self, ground: &Ground, reshaped: &[Rect]) {
        self.ground = ground.clone();
        self.cache.outdate_where(|(block, _), _| block.rect(ground, BLOCK_REACH).overlaps_any(reshaped));
    }

    pub fn begin_frame(&mut self) {
        self.cache.begin_frame();
    }

    /// Makes those meshes of a view that the cache lacks.
    pub fn request(&mut self, lod: &ViewLod) -> Result<(), Error> {
        let detail = self.settings.detail.coarser(lod.coarseness);
        for siblings in by_block(&lod.selection.chunks) {
            let key = (siblings[0].tile.parent(), lod.coarseness);
            if self.cache.check(&key, true) == Freshness::Fresh {
                continue;
            }
            self.mesh.build(&self.ground, key.0, &detail, &mut self.memo);
            if self.settings.with_edges {
                self.mesh.append_edges();
            }
            self.cache.store(key, &self.mesh.vertices, &self.mesh.indices, self.mesh.parts)?;
        }
        Ok(())
    }

    /// The chunks of a view that have endless water on them, each with the unit square's corners around that.
    pub fn wet_squares<'a>(&'a self, lod: &'a ViewLod) -> impl Iterator<Item = [[f64; 2]; 2]> + 'a {
        by_block(&lod.selection.chunks).flat_map(move |siblings| {
            let block = siblings[0].tile.parent();
            let parts = self.cache.get(&(block, lod.coarseness)).map(|entry| &entry.details);
            let wet = siblings.iter().filter_map(move |chunk| {
                Some(parts?[chunk.tile.quadrant()]).filter(|part| !part.wet_indices().is_empty())
            });
            wet.map(move |part| {
                let [min, max] = block.unit_square(&self.ground);
                let along = |axis: usize, at: u8| {
                    min[axis] + (max[axis] - min[axis]) * f64::from(at) / f64::from(GRID)
                };
                part.wet_places.map(|[x, z]| [along(0, x), along(1, z)])
            })
        })
    }

    /// Sets what all chunks of a view share in `program`, which must be bound.
    pub fn bind<'a>(&'a self, program: &'a Program, view: &View, lod: &ViewLod) -> BoundChunks<'a> {
        let (ground, ranges) = (&self.ground, &lod.ranges);
        let steps = ground.lattice_step();
        let anchor = [(0, ranges.eye.x), (1, ranges.eye.z)].map(|(axis, eye)| {
            let side = ground.lattice.cells[axis] as i32 * CELL;
            let grain = f64::from(1 << side.ilog2().saturating_sub(ANCHOR_BITS));
            ((eye / steps[axis]).clamp(-f64::from(side), 2.0 * f64::from(side)) / grain).round() * grain
        });
        let ([start, end], [per_u, per_v]) = (ranges.morph(), ground.lattice.to_unit(1, 1));
        let eye = [
            ranges.eye.x - anchor[0] * steps[0],
            ranges.eye.y / ground.size.y,
            ranges.eye.z - anchor[1] * steps[1],
            ranges.altitude.powi(2),
        ];
        program
            .set("uChunkScale", [steps[0], ground.size.y, steps[1]].map(|value| value as f32))
            .set("uChunkEye", eye.map(|value| value as f32))
            .set("uChunkMorph", [1.0, -start].map(|value| (value / (end - start)) as f32))
            .set("uChunkUnit", [anchor[0], anchor[1], per_u, per_v].map(|value| value as f32))
            .set_matrix("uChunkToWorld", &ground.to_world);
        if view.warm_up {
            self.nothing.draw();
        }
        BoundChunks {
            meshes: self,
            program,
            anchor,
            step: steps[0].max(steps[1]),
            coarseness: lod.coarseness,
        }
    }
}

/// Runs of chunks that have one parent.
fn by_block(chunks: &[Chunk]) -> impl Iterator<Item = &[Chunk]> {
    chunks.chunk_by(|a, b| a.tile.parent() == b.tile.parent())
}

/// A program that is ready to draw the chunks of one view.
pub(super) struct BoundChunks<'a> {
    meshes: &'a ChunkMeshes,
    program: &'a Program,
    /// In lattice steps.
    anchor: [f64; 2],
    /// The local width of a lattice step.
    step: f64,
    coarseness: u8,
}

impl BoundChunks<'_> {
    pub fn draw(&self, chunks: &[Chunk], part: Part) {
        let primitive = if part == Part::Edges { Primitive::Lines } else { Primitive::Triangles };
        for siblings in by_block(chunks) {
            let block = siblings[0].tile.parent();
            let Some(entry) = self.meshes.cache.get(&(block, self.coarseness)) else { continue };
            let mut shown = [false; 4];
            siblings.iter().for_each(|chunk| {
                shown[chunk.tile.quadrant()] =
                    matches!(part, Part::Wet | Part::Whole | Part::CutSides) || !chunk.hidden_by_water
            });
            let ranges =
                QUADRANT_ORDER.into_iter().filter(|&quadrant| shown[quadrant]).map(|quadrant| match part {
                    Part::Ground | Part::Whole => entry.details[quadrant].indices(),
                    Part::Wet => entry.details[quadrant].wet_indices(),
                    Part::CutSides => entry.details[quadrant].side_indices(),
                    Part::Edges => ChunkPart::edge_indices(&entry.details, quadrant),
                });
            let mut ranges = ranges.filter(|range| !range.is_empty()).peekable();
            if ranges.peek().is_some() {
                self.place(block);
            }
            while let Some(Range { start, mut end }) = ranges.next() {
                while let Some(next) = ranges.next_if(|next| next.start == end) {
                    end = next.end;
                }
                entry.geometry.draw_part(primitive, start..end);
            }
        }
    }

    fn place(&self, block: Tile) {
        let side = f64::from(block.size());
        let values = [
            f64::from(block.x) - self.anchor[0],
            f64::from(block.z) - self.anchor[1],
            side / f64::from(GRID),
            2.0 / (side * self.step),
        ];
        self.program.set("uChunkBlock", values.map(|value| value as f32));
    }
}
