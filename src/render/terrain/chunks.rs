//! Draws the chunks of a view, batch by batch, and sets the uniforms of `chunk.glsl` that place and morph them.

use std::ops::Range;

use super::batches::{Batch, Batches, Member, Slots};
use super::block_cache::{BlockCache, LAYOUT, MeshSettings, by_block};
use super::view_lod::ViewLod;
use crate::Error;
use crate::gl::{Geometry, Gpu, Primitive, Program};
use crate::render::scheduler::Progress;
use crate::render::view::{Role, View};
use crate::world::geometry::rect::Rect;
use crate::world::heights::ground::Ground;
use crate::world::heights::quadtree::tile::{CELL, Tile};
use crate::world::lod::batch_mesh::BatchMesh;
use crate::world::lod::block_mesh::{GRID, Vertex};
use crate::world::lod::chunk_part::ChunkPart;
use crate::world::lod::select::Chunk;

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

    /// Where this part of a chunk lies among its batch's indices.
    fn indices(self, chunk: &ChunkPart) -> Range<usize> {
        match self {
            Self::Ground | Self::Whole => chunk.ground.range(),
            Self::Wet => chunk.wet.range(),
            Self::CutSides => chunk.sides.range(),
            Self::Edges => chunk.edges.range(),
        }
    }
}

/// All that one camera keeps of one landscape's meshes.
pub(super) struct ChunkMeshes {
    pub blocks: BlockCache,
    /// One for each `Role`.
    batches: [Batches; 3],
    /// Working memory for `batches`.
    batch_mesh: BatchMesh,
    /// One triangle of no size. Drawing it makes the driver finish compiling a program.
    empty_triangle: Geometry<Vertex>,
}

impl ChunkMeshes {
    pub fn new(gpu: &Gpu, ground: &Ground, settings: MeshSettings) -> Result<Self, Error> {
        Ok(Self {
            blocks: BlockCache::new(gpu, ground, settings),
            batches: std::array::from_fn(|role| Batches::new(gpu, role == Role::Main as usize)),
            batch_mesh: BatchMesh::default(),
            empty_triangle: Geometry::degenerate(gpu, LAYOUT)?,
        })
    }

    /// Gets the chunks of a view ready to be drawn. `at_once` is as for `BlockCache::request`.
    pub fn request(&mut self, role: Role, lod: &ViewLod, at_once: bool) -> Result<Progress, Error> {
        let progress = self.blocks.request(lod, at_once)?;
        self.batches[role as usize].update(lod, &self.blocks, &mut self.batch_mesh)?;
        Ok(progress)
    }

    /// For each chunk of a view that has endless water on it, the rectangle of the unit square around that water.
    pub fn wet_rects<'a>(&'a self, lod: &'a ViewLod) -> impl Iterator<Item = Rect> + 'a {
        by_block(&lod.selection.chunks).flat_map(move |(block, siblings)| {
            let entry = self.blocks.get(block, lod);
            lod.selection.chunks[siblings].iter().filter_map(move |chunk| {
                let part = &entry?.details.parts[chunk.tile.quadrant()];
                if part.wet.is_empty() {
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
        let [min, max] = block.unit_square(&self.blocks.ground);
        [0, 1].map(|axis| min[axis] + (max[axis] - min[axis]) * f64::from(place[axis]) / f64::from(GRID))
    }

    /// Sets the uniforms that all chunks of a view share. `program` must be bound.
    pub fn bind<'a>(&'a self, program: &'a Program, view: &View, lod: &'a ViewLod) -> BoundChunks<'a> {
        let ground = &self.blocks.ground;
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
            blocks: &self.blocks,
            batches: &self.batches[view.role as usize],
            lod,
            program,
            anchor: [anchor_x, anchor_z],
            step: step_x.max(step_z),
        }
    }

    /// The anchor for an eye at `eye` along one axis of the map. Both are in lattice steps.
    fn anchor_near(&self, axis: usize, eye: f64) -> f64 {
        let land_side = self.blocks.ground.lattice.cells[axis] as i32 * CELL;
        let spacing = f64::from(1 << land_side.ilog2().saturating_sub(ANCHOR_BITS));
        let near_the_land = eye.clamp(-f64::from(land_side), 2.0 * f64::from(land_side));
        (near_the_land / spacing).round() * spacing
    }
}

fn to_floats<const N: usize>(values: [f64; N]) -> [f32; N] {
    values.map(|value| value as f32)
}

/// A program that is ready to draw the chunks of one view.
pub(super) struct BoundChunks<'a> {
    blocks: &'a BlockCache,
    batches: &'a Batches,
    lod: &'a ViewLod,
    program: &'a Program,
    /// The x and z from which the shader counts places, in lattice steps.
    anchor: [f64; 2],
    /// The local width of a lattice step.
    step: f64,
}

impl BoundChunks<'_> {
    /// Draws one part of every chunk.
    pub fn draw_all(&self, part: Part) {
        self.draw_batches(part, |_| Slots::MAX);
    }

    /// Draws one part of each chunk that `is_wanted`.
    pub fn draw_where(&self, part: Part, is_wanted: impl Fn(&Chunk) -> bool) {
        self.draw_batches(part, |members| {
            let wanted = members.iter().filter(|member| is_wanted(&self.lod.selection.chunks[member.chunk]));
            wanted.map(|member| 1 << member.slot).sum()
        });
    }

    /// Draws one part of the chunks in a range of `Selection::chunks`.
    pub fn draw_range(&self, part: Part, chunks: Range<usize>) {
        let mut seats = self.batches.seats[chunks].iter().flatten().peekable();
        while let Some(first) = seats.next() {
            let mut slots = 1 << first.slot;
            while let Some(next) = seats.next_if(|next| next.batch == first.batch) {
                slots |= 1 << next.slot;
            }
            self.draw_slots(&self.batches.list[first.batch], slots, part);
        }
    }

    /// Draws one part of some chunks of each batch. `prepare` is called before a batch is drawn. It gets the batch's
    /// chunks, may set uniforms for them, and returns the slots to draw.
    pub fn draw_batches(&self, part: Part, mut prepare: impl FnMut(&[Member]) -> Slots) {
        for batch in &self.batches.list {
            let slots = prepare(self.batches.members(batch));
            if slots != 0 {
                self.draw_slots(batch, slots, part);
            }
        }
    }

    fn draw_slots(&self, batch: &Batch, slots: Slots, part: Part) {
        let Some((geometry, parts)) = self.batches.mesh(batch, self.lod, self.blocks) else { return };
        let primitive = if part == Part::Edges { Primitive::Lines } else { Primitive::Triangles };
        let chunks = &self.lod.selection.chunks;
        let members = self.batches.members(batch).iter();
        let mut ranges = members
            .filter(|member| slots >> member.slot & 1 == 1)
            .filter(|member| part.ignores_water() || !chunks[member.chunk].hidden_by_water)
            .map(|member| part.indices(&parts[member.slot]))
            .filter(|range| !range.is_empty())
            .peekable();
        if ranges.peek().is_some() {
            self.set_block(batch.block);
        }
        // Ranges that adjoin share one draw call.
        while let Some(mut joined) = ranges.next() {
            while let Some(next) = ranges.next_if(|next| next.start == joined.end) {
                joined.end = next.end;
            }
            geometry.draw_part(primitive, joined);
        }
    }

    /// Sets the uniform that places the first block of a batch.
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
