//! Copies chunks of many blocks into one mesh, so that one call can draw them all.
//!
//! Near the eye, and on level ground, a block has a few dozen triangles. A draw call costs the processor far more than
//! copying so few. So the mesh of such a block stays in main memory, and the chunks that a view needs of it are copied
//! into a *batch* with others of their level. Each copied vertex says how far its block lies from the batch's first
//! block, and which *slot* of the batch its chunk has.

use arrayvec::ArrayVec;

use super::block_mesh::{BlockMesh, Vertex};
use super::chunk_part::{ChunkPart, Span};
use crate::world::heights::quadtree::tile::Tile;
use crate::world::shader_constants::shader_constant;

/// The most chunks in one batch.
pub(crate) const SLOTS: usize = shader_constant!("terrain.vert", SLOTS: usize);
/// The most vertices of a small mesh. More saves further draw calls, and uploads more whenever the camera moves.
const MOST_VERTICES: usize = 128;
/// The room for a small mesh's indices. A vertex has fewer than two triangles, and each triangle may have a wet copy.
const MOST_INDICES: usize = MOST_VERTICES * 2 * 3 * 2;

/// The mesh of a block that is not worth a draw call of its own.
pub(crate) struct SmallMesh {
    vertices: ArrayVec<Vertex, MOST_VERTICES>,
    indices: ArrayVec<u8, MOST_INDICES>,
}

impl SmallMesh {
    /// A copy of `mesh`. `None` if the mesh is too large, or has cut sides or a wireframe.
    pub fn of(mesh: &BlockMesh) -> Option<Self> {
        if mesh.parts.iter().any(|part| !part.sides.is_empty() || !part.edges.is_empty()) {
            return None;
        }
        Some(Self {
            vertices: mesh.vertices.as_slice().try_into().ok()?,
            indices: mesh.indices.iter().map(|&index| index as u8).collect(),
        })
    }
}

/// A chunk that is to be copied into a batch.
#[derive(Clone, Copy)]
pub(crate) struct SmallChunk<'a> {
    pub mesh: &'a SmallMesh,
    /// Where the chunk lies in `mesh`.
    pub part: &'a ChunkPart,
    /// See `block_offset`.
    pub block_offset: [i8; 2],
}

/// How many widths `block` lies from the `first` block of a batch, along x and z. `None` where the two cannot share a
/// batch.
pub(crate) fn block_offset(first: Tile, block: Tile) -> Option<[i8; 2]> {
    if block.level != first.level {
        return None;
    }
    let widths = |from: i32, to: i32| i8::try_from((to >> block.level) - (from >> block.level)).ok();
    Some([widths(first.x, block.x)?, widths(first.z, block.z)?])
}

/// The batch that was built last. It is kept for its memory.
pub(crate) struct BatchMesh {
    pub vertices: Vec<Vertex>,
    /// The ground of all chunks, and then their wet triangles.
    pub indices: Vec<u16>,
    /// One for each slot.
    pub parts: ArrayVec<ChunkPart, SLOTS>,
}

impl Default for BatchMesh {
    /// With room for the largest batch, so that no frame allocates.
    fn default() -> Self {
        Self {
            vertices: Vec::with_capacity(SLOTS * MOST_VERTICES),
            indices: Vec::with_capacity(SLOTS * MOST_INDICES),
            parts: ArrayVec::new(),
        }
    }
}

impl BatchMesh {
    /// Replaces the mesh with one of up to `SLOTS` chunks. Their wet triangles are copied only `with_wet`.
    pub fn build(&mut self, chunks: &[SmallChunk], with_wet: bool) {
        self.vertices.clear();
        self.indices.clear();
        self.parts.clear();
        for (slot, chunk) in (0..).zip(chunks) {
            let first_vertex = self.vertices.len();
            let [x, z] = chunk.block_offset;
            let originals = &chunk.mesh.vertices[chunk.part.vertices.range()];
            self.vertices.extend(originals.iter().map(|vertex| Vertex { batch: [x, z, slot, 0], ..*vertex }));
            let vertices = Span::new(first_vertex..self.vertices.len());
            let ground = self.copy_indices(chunk, chunk.part.ground, first_vertex);
            self.parts.push(ChunkPart { vertices, ground, ..ChunkPart::default() });
        }
        if with_wet {
            for (slot, chunk) in chunks.iter().enumerate() {
                let first_vertex = self.parts[slot].vertices.range().start;
                self.parts[slot].wet = self.copy_indices(chunk, chunk.part.wet, first_vertex);
            }
        }
    }

    /// Appends a span of a chunk's indices, renumbered for the copies of its vertices that start at `first_vertex`.
    fn copy_indices(&mut self, chunk: &SmallChunk, span: Span, first_vertex: usize) -> Span {
        let start = self.indices.len();
        let shift = first_vertex.wrapping_sub(chunk.part.vertices.range().start) as u16;
        let originals = &chunk.mesh.indices[span.range()];
        self.indices.extend(originals.iter().map(|&index| u16::from(index).wrapping_add(shift)));
        Span::new(start..self.indices.len())
    }
}
