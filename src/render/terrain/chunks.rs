//! The chunks' meshes on the GPU, and the uniforms of `chunk.glsl` that place and morph them.
//!
//! Four sibling chunks make a *block*, and share one mesh. Each chunk is a range of that mesh's indices.

use std::ops::Range;

use super::view_lod::ViewLod;
use crate::Error;
use crate::gl::{Attribute, Geometry, Gpu, Primitive, Program};
use crate::render::geometry_cache::{CacheSize, Freshness, GeometryCache};
use crate::render::scheduler::Progress;
use crate::render::view::View;
use crate::world::geometry::rect::Rect;
use crate::world::heights::ground::Ground;
use crate::world::heights::quadtree::tile::{CELL, Tile};
use crate::world::lod::MeshDetail;
use crate::world::lod::block_mesh::{BLOCK_REACH, BlockMesh, ChunkPart, GRID, Memo, QUADRANT_ORDER, Vertex};
use crate::world::lod::select::Chunk;

/// The attributes of a `Vertex`.
pub(super) const LAYOUT: &[Attribute] = &[Attribute::Bytes, Attribute::Floats(3)];

/// The shader counts places from an *anchor* near the eye. The anchor is rounded to this many bits of the land's side,
/// which keeps those places exact in floats.
const ANCHOR_BITS: u32 = 21;

/// What is drawn of the chunks.
#[derive(Debug, Clone, Copy, PartialEq)]
pub(super) enum Part {
    /// The triangles of the chunks that water does not hide.
    Ground,
    /// The triangles that reach below the endless water.
    Wet,
    /// All triangles, whether water hides them or not.
    Whole,
    /// The lines of a wireframe.
    Edges,
    /// The upright faces at the edge of a land with no surround.
    CutSides,
}

impl Part {
    /// Whether this part is drawn even of a chunk whose ground is hidden by water.
    fn ignores_water(self) -> bool {
        matches!(self, Self::Wet | Self::Whole | Self::CutSides)
    }

    /// Where this part of the chunk in `quadrant` lies among its block's indices.
    fn indices(self, chunks: &[ChunkPart; 4], quadrant: usize) -> Range<usize> {
        match self {
            Self::Ground | Self::Whole => chunks[quadrant].indices(),
            Self::Wet => chunks[quadrant].wet_indices(),
            Self::CutSides => chunks[quadrant].side_indices(),
            Self::Edges => ChunkPart::edge_indices(chunks, quadrant),
        }
    }
}

/// All that a landscape's meshes depend on, beside its ground.
#[derive(Clone, PartialEq)]
pub(super) struct MeshSettings {
    pub detail: MeshDetail,
    /// Whether `Part::Edges` is made too.
    pub with_edges: bool,
    pub cache: CacheSize,
}

/// Names one mesh in the cache.
#[derive(Clone, Copy, PartialEq, Eq, Hash)]
struct MeshKey {
    block: Tile,
    /// See `ViewLod::coarseness`.
    coarseness: u8,
}

/// One camera's cache of meshes for one landscape.
pub(super) struct ChunkMeshes {
    ground: Ground,
    settings: MeshSettings,
    cache: GeometryCache<MeshKey, Vertex, [ChunkPart; 4]>,
    /// One triangle of no size. Drawing it makes the driver finish compiling a program.
    empty_triangle: Geometry<Vertex>,
    /// The last mesh that was built. It is kept for its memory.
    mesh: BlockMesh,
    memo: Memo,
}

impl ChunkMeshes {
    pub fn new(gpu: &Gpu, ground: &Ground, settings: MeshSettings) -> Result<Self, Error> {
        Ok(Self {
            ground: ground.clone(),
            cache: GeometryCache::new(gpu, LAYOUT, settings.cache),
            settings,
            empty_triangle: Geometry::degenerate(gpu, LAYOUT)?,
            mesh: BlockMesh::default(),
            memo: Memo::default(),
        })
    }

    /// Takes up a version of the ground that differs in some rectangles of its unit square. The meshes over those
    /// rectangles are made again before they are drawn.
    pub fn follow_edits(&mut self, ground: &Ground, reshaped: &[Rect]) {
        self.ground = ground.clone();
        self.cache.outdate_where(|key, _| key.block.rect(ground, BLOCK_REACH).overlaps_any(reshaped));
    }

    pub fn begin_frame(&mut self) {
        self.cache.begin_frame();
    }

    /// Makes those meshes of a view that are missing or outdated. Unless it is `at_once`, outdated meshes take turns,
    /// and cracks may show beside them meanwhile.
    pub fn request(&mut self, lod: &ViewLod, at_once: bool) -> Result<Progress, Error> {
        let mut progress = Progress::Done;
        let detail = self.settings.detail.coarser(lod.coarseness);
        for siblings in by_block(&lod.selection.chunks) {
            let block = siblings[0].tile.parent();
            let key = MeshKey { block, coarseness: lod.coarseness };
            let freshness = self.cache.check(&key, at_once);
            if freshness == Freshness::Waiting {
                progress = Progress::Waiting;
            }
            if freshness != Freshness::Due {
                continue;
            }
            self.mesh.build(&self.ground, block, &detail, &mut self.memo);
            if self.settings.with_edges {
                self.mesh.append_edges();
            }
            self.cache.store(key, &self.mesh.vertices, &self.mesh.indices, self.mesh.parts)?;
        }
        Ok(progress)
    }

    /// For each chunk of a view that has endless water on it, the rectangle of the unit square around that water.
    pub fn wet_rects<'a>(&'a self, lod: &'a ViewLod) -> impl Iterator<Item = Rect> + 'a {
        by_block(&lod.selection.chunks).flat_map(move |siblings| {
            let block = siblings[0].tile.parent();
            let entry = self.cache.get(&MeshKey { block, coarseness: lod.coarseness });
            siblings.iter().filter_map(move |chunk| {
                let part = &entry?.details[chunk.tile.quadrant()];
                if part.wet_indices().is_empty() {
                    return None;
                }
                let min = self.in_unit_square(block, part.wet_places.min);
                let max = self.in_unit_square(block, part.wet_places.max);
                Some(Rect { min, max })
            })
        })
    }

    /// Where a place on a block's grid lies in the ground's unit square.
    fn in_unit_square(&self, block: Tile, place: [u8; 2]) -> [f64; 2] {
        let [min, max] = block.unit_square(&self.ground);
        [0, 1].map(|axis| min[axis] + (max[axis] - min[axis]) * f64::from(place[axis]) / f64::from(GRID))
    }

    /// Sets the uniforms that all chunks of a view share. `program` must be bound.
    pub fn bind<'a>(&'a self, program: &'a Program, view: &View, lod: &ViewLod) -> BoundChunks<'a> {
        let ground = &self.ground;
        let eye = lod.ranges.eye;
        let [step_x, step_z] = ground.lattice_step();
        let anchor_x = self.anchor_near(0, eye.x / step_x);
        let anchor_z = self.anchor_near(1, eye.z / step_z);
        let eye_from_anchor = [
            eye.x - anchor_x * step_x,
            eye.y / ground.size.y,
            eye.z - anchor_z * step_z,
            lod.ranges.altitude.powi(2),
        ];
        let morph = lod.ranges.morph();
        let morph_width = morph.end - morph.start;
        let [u_per_step, v_per_step] = ground.lattice.to_unit(1, 1);
        program
            .set("uChunkScale", to_floats([step_x, ground.size.y, step_z]))
            .set("uChunkEye", to_floats(eye_from_anchor))
            .set("uChunkMorph", to_floats([1.0 / morph_width, -morph.start / morph_width]))
            .set("uChunkUnit", to_floats([anchor_x, anchor_z, u_per_step, v_per_step]))
            .set_matrix("uChunkToWorld", &ground.to_world);
        if view.warm_up {
            self.empty_triangle.draw();
        }
        BoundChunks {
            meshes: self,
            program,
            anchor: [anchor_x, anchor_z],
            step: step_x.max(step_z),
            coarseness: lod.coarseness,
        }
    }

    /// The anchor for an eye at `eye` along one axis of the map. Both are in lattice steps.
    fn anchor_near(&self, axis: usize, eye: f64) -> f64 {
        let land_side = self.ground.lattice.cells[axis] as i32 * CELL;
        let spacing = f64::from(1 << land_side.ilog2().saturating_sub(ANCHOR_BITS));
        let near_the_land = eye.clamp(-f64::from(land_side), 2.0 * f64::from(land_side));
        (near_the_land / spacing).round() * spacing
    }
}

/// Runs of chunks that have one parent.
fn by_block(chunks: &[Chunk]) -> impl Iterator<Item = &[Chunk]> {
    chunks.chunk_by(|a, b| a.tile.parent() == b.tile.parent())
}

fn to_floats<const N: usize>(values: [f64; N]) -> [f32; N] {
    values.map(|value| value as f32)
}

/// A program that is ready to draw the chunks of one view.
pub(super) struct BoundChunks<'a> {
    meshes: &'a ChunkMeshes,
    program: &'a Program,
    /// The x and z from which the shader counts places, in lattice steps.
    anchor: [f64; 2],
    /// The local width of a lattice step.
    step: f64,
    /// See `ViewLod::coarseness`.
    coarseness: u8,
}

impl BoundChunks<'_> {
    /// Draws one part of each chunk. A chunk whose mesh has not been requested is left out.
    pub fn draw(&self, chunks: &[Chunk], part: Part) {
        let primitive = if part == Part::Edges { Primitive::Lines } else { Primitive::Triangles };
        for siblings in by_block(chunks) {
            let block = siblings[0].tile.parent();
            let key = MeshKey { block, coarseness: self.coarseness };
            let Some(entry) = self.meshes.cache.get(&key) else { continue };
            let mut is_shown = [false; 4];
            for chunk in siblings {
                is_shown[chunk.tile.quadrant()] = part.ignores_water() || !chunk.hidden_by_water;
            }
            let mut ranges = QUADRANT_ORDER
                .into_iter()
                .filter(|&quadrant| is_shown[quadrant])
                .map(|quadrant| part.indices(&entry.details, quadrant))
                .filter(|range| !range.is_empty())
                .peekable();
            if ranges.peek().is_some() {
                self.set_block(block);
            }
            // Ranges that adjoin share one draw call.
            while let Some(mut joined) = ranges.next() {
                while let Some(next) = ranges.next_if(|next| next.start == joined.end) {
                    joined.end = next.end;
                }
                entry.geometry.draw_part(primitive, joined);
            }
        }
    }

    /// Sets the uniform that places one block.
    fn set_block(&self, block: Tile) {
        let [anchor_x, anchor_z] = self.anchor;
        let corner_x = f64::from(block.x) - anchor_x;
        let corner_z = f64::from(block.z) - anchor_z;
        let side = f64::from(block.size());
        let grid_step = side / f64::from(GRID);
        let chunks_per_unit = 2.0 / (side * self.step);
        self.program.set("uChunkBlock", to_floats([corner_x, corner_z, grid_step, chunks_per_unit]));
    }
}
