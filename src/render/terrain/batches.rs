//! Sorts the chunks of one view into *batches*: sets of chunks that share a geometry, and so can share a draw call.
//!
//! A block with a large mesh is a batch by itself, and is drawn from the cache of meshes. The chunks of blocks with
//! small meshes are copied into *merged* batches, level by level; see `world/lod/batch_mesh.rs`. A merged batch is
//! uploaded again only when its chunks change.

use std::ops::Range;

use arrayvec::ArrayVec;

use super::block_cache::{BlockCache, LAYOUT, by_block};
use super::view_lod::ViewLod;
use crate::Error;
use crate::gl::{Geometry, Gpu};
use crate::world::heights::quadtree::tile::Tile;
use crate::world::lod::batch_mesh::{BatchMesh, SLOTS, SmallChunk, block_offset};
use crate::world::lod::block_mesh::{QUADRANT_ORDER, Vertex};
use crate::world::lod::chunk_part::ChunkPart;

/// The room for chunks that the lists start with, so that a usual flight never has to grow them.
const USUAL_CHUNKS: usize = 2048;
/// The room for merged batches that the list starts with.
const USUAL_MERGED_BATCHES: usize = 32;

/// One chunk of a batch.
#[derive(Clone, Copy)]
pub(super) struct Member {
    /// The chunk's index in `Selection::chunks`.
    pub chunk: usize,
    /// The number that the chunk's vertices carry, below `SLOTS`.
    pub slot: usize,
}

/// A set of a batch's slots, with one bit for each.
pub(super) type Slots = u64;
const _: () = assert!(SLOTS <= Slots::BITS as usize);

pub(super) struct Batch {
    /// The block from which the vertices count their places.
    pub block: Tile,
    /// The index in `Batches::merged`. `None` for a block that is drawn from the cache.
    merged: Option<usize>,
    /// A range of `Batches::members`, in the order of the geometry's indices.
    members: Range<usize>,
}

/// Where a chunk is drawn from.
#[derive(Clone, Copy)]
pub(super) struct Seat {
    /// The index in `Batches::list`.
    pub batch: usize,
    pub slot: usize,
}

/// A chunk of a small mesh that waits for its batch. Such chunks sort in the order in which they are merged.
#[derive(PartialEq, Eq, PartialOrd, Ord)]
struct Waiting {
    level: u8,
    /// Chunks that water hides come last, so that they leave no gaps in the ground's draw call.
    hidden_by_water: bool,
    /// The chunk's index in `Selection::chunks`.
    chunk: u32,
    /// See `CachedBlock::serial`.
    serial: u32,
}

/// Names one version of one chunk's mesh.
#[derive(Clone, Copy, PartialEq)]
struct Content {
    /// See `CachedBlock::serial`.
    serial: u32,
    quadrant: u8,
}

/// Names a merged batch from frame to frame.
#[derive(Clone, Copy, PartialEq)]
struct MergedKey {
    /// The level of the batch's blocks.
    level: u32,
    /// Counts the merged batches of that level.
    number: usize,
}

/// The geometry of a merged batch.
struct Merged {
    key: MergedKey,
    /// What each slot holds.
    contents: ArrayVec<Content, SLOTS>,
    /// Where each slot's chunk lies in `geometry`.
    parts: ArrayVec<ChunkPart, SLOTS>,
    geometry: Geometry<Vertex>,
}

/// The batches of one view.
pub(super) struct Batches {
    gpu: Gpu,
    /// Whether the view draws the water's surface.
    with_wet: bool,
    /// From the finest level to the coarsest, which is roughly from front to back.
    pub list: Vec<Batch>,
    /// One for each of `Selection::chunks`. `None` for a chunk with no mesh.
    pub seats: Vec<Option<Seat>>,
    members: Vec<Member>,
    merged: Vec<Merged>,
    /// Kept for its memory.
    waiting: Vec<Waiting>,
}

impl Batches {
    pub fn new(gpu: &Gpu, with_wet: bool) -> Self {
        Self {
            gpu: gpu.clone(),
            with_wet,
            list: Vec::with_capacity(USUAL_CHUNKS / 4),
            seats: Vec::with_capacity(USUAL_CHUNKS),
            members: Vec::with_capacity(USUAL_CHUNKS),
            merged: Vec::with_capacity(USUAL_MERGED_BATCHES),
            waiting: Vec::with_capacity(USUAL_CHUNKS),
        }
    }

    /// Replaces the batches with those of a view whose meshes are in `blocks`. `scratch` is working memory.
    pub fn update(
        &mut self,
        lod: &ViewLod,
        blocks: &BlockCache,
        scratch: &mut BatchMesh,
    ) -> Result<(), Error> {
        self.list.clear();
        self.members.clear();
        self.waiting.clear();
        self.add_large_blocks(lod, blocks);
        self.waiting.sort_unstable();

        let mut merged_so_far = 0;
        let mut last_key: Option<MergedKey> = None;
        while let Some(first) = self.waiting.get(merged_so_far) {
            let block = lod.selection.chunks[first.chunk as usize].tile.parent();
            let number = last_key.filter(|last| last.level == block.level).map_or(0, |last| last.number + 1);
            let key = *last_key.insert(MergedKey { level: block.level, number });
            let merged = self.find_merged(key)?;
            let first_member = self.members.len();
            let contents = self.add_members(lod, block, merged_so_far);
            merged_so_far += contents.len();
            let batch = Batch { block, merged: Some(merged), members: first_member..self.members.len() };
            if self.merged[merged].contents != contents {
                self.build_merged(&batch, lod, blocks, scratch);
                let merged = &mut self.merged[merged];
                merged.geometry.replace(&scratch.vertices, &scratch.indices);
                merged.parts.clone_from(&scratch.parts);
                merged.contents = contents;
            }
            self.list.push(batch);
        }

        self.list.sort_unstable_by_key(|batch| (batch.block.level, batch.members.start));
        self.seats.clear();
        self.seats.resize(lod.selection.chunks.len(), None);
        for (at, batch) in self.list.iter().enumerate() {
            for member in &self.members[batch.members.clone()] {
                self.seats[member.chunk] = Some(Seat { batch: at, slot: member.slot });
            }
        }
        Ok(())
    }

    /// Makes a batch of each block with a large mesh, and lists the chunks of all other blocks in `waiting`.
    fn add_large_blocks(&mut self, lod: &ViewLod, blocks: &BlockCache) {
        let chunks = &lod.selection.chunks;
        for (block, siblings) in by_block(chunks) {
            let Some(entry) = blocks.get(block, lod) else { continue };
            if entry.details.small.is_some() {
                self.waiting.extend(siblings.map(|at| Waiting {
                    level: block.level as u8,
                    hidden_by_water: chunks[at].hidden_by_water,
                    chunk: at as u32,
                    serial: entry.details.serial,
                }));
                continue;
            }
            let first_member = self.members.len();
            for slot in QUADRANT_ORDER {
                let chunk = siblings.clone().find(|&at| chunks[at].tile.quadrant() == slot);
                self.members.extend(chunk.map(|chunk| Member { chunk, slot }));
            }
            self.list.push(Batch { block, merged: None, members: first_member..self.members.len() });
        }
    }

    /// The index in `merged` of the batch with this key, which is added if it is new.
    fn find_merged(&mut self, key: MergedKey) -> Result<usize, Error> {
        if let Some(at) = self.merged.iter().position(|merged| merged.key == key) {
            return Ok(at);
        }
        let geometry = Geometry::new(&self.gpu, LAYOUT)?;
        self.merged.push(Merged { key, contents: ArrayVec::new(), parts: ArrayVec::new(), geometry });
        Ok(self.merged.len() - 1)
    }

    /// Adds to `members` as many waiting chunks as can share a batch with `first_block`, from the index `from` on.
    fn add_members(&mut self, lod: &ViewLod, first_block: Tile, from: usize) -> ArrayVec<Content, SLOTS> {
        let mut contents = ArrayVec::new();
        for (slot, waiting) in self.waiting[from..].iter().take(SLOTS).enumerate() {
            let chunk = waiting.chunk as usize;
            let tile = lod.selection.chunks[chunk].tile;
            if block_offset(first_block, tile.parent()).is_none() {
                break;
            }
            self.members.push(Member { chunk, slot });
            contents.push(Content { serial: waiting.serial, quadrant: tile.quadrant() as u8 });
        }
        contents
    }

    /// Copies the members of a merged batch into `mesh`.
    fn build_merged(&self, batch: &Batch, lod: &ViewLod, blocks: &BlockCache, mesh: &mut BatchMesh) {
        let small_chunk = |member: &Member| {
            let tile = lod.selection.chunks[member.chunk].tile;
            let cached = &blocks.get(tile.parent(), lod)?.details;
            Some(SmallChunk {
                mesh: cached.small.as_ref()?,
                part: &cached.parts[tile.quadrant()],
                block_offset: block_offset(batch.block, tile.parent())?,
            })
        };
        let members = self.members(batch).iter();
        let chunks: ArrayVec<_, SLOTS> =
            members.map(|member| small_chunk(member).expect("only small chunks are merged")).collect();
        mesh.build(&chunks, self.with_wet);
    }

    /// The chunks of a batch, in the order of its indices.
    pub fn members(&self, batch: &Batch) -> &[Member] {
        &self.members[batch.members.clone()]
    }

    /// The geometry of a batch, and where the chunk of each slot lies in it.
    pub fn mesh<'a>(
        &'a self,
        batch: &Batch,
        lod: &ViewLod,
        blocks: &'a BlockCache,
    ) -> Option<(&'a Geometry<Vertex>, &'a [ChunkPart])> {
        match batch.merged {
            Some(at) => Some((&self.merged[at].geometry, &self.merged[at].parts)),
            None => blocks.get(batch.block, lod).map(|entry| (&entry.geometry, &entry.details.parts[..])),
        }
    }
}
