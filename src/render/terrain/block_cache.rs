//! One camera's cache of meshes for one landscape. Four sibling chunks make a *block*, and share one mesh.

use std::ops::Range;

use super::view_lod::ViewLod;
use crate::Error;
use crate::gl::{Attribute, Gpu};
use crate::render::geometry_cache::{CacheSize, Entry, Freshness, GeometryCache};
use crate::render::scheduler::Progress;
use crate::world::geometry::rect::Rect;
use crate::world::heights::ground::Ground;
use crate::world::heights::quadtree::tile::Tile;
use crate::world::lod::MeshDetail;
use crate::world::lod::batch_mesh::SmallMesh;
use crate::world::lod::block_mesh::{BLOCK_REACH, BlockMesh, Memo, Vertex};
use crate::world::lod::chunk_part::ChunkPart;
use crate::world::lod::select::Chunk;

/// The attributes of a `Vertex`.
pub(super) const LAYOUT: &[Attribute] = &[Attribute::Bytes, Attribute::Floats(3), Attribute::SignedBytes];

/// All that a landscape's meshes depend on, beside its ground.
#[derive(Clone, PartialEq)]
pub(super) struct MeshSettings {
    pub detail: MeshDetail,
    /// Whether the lines of a wireframe are made too.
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

/// What the cache holds of a block, beside its geometry.
pub(super) struct CachedBlock {
    /// The four chunks, by quadrant.
    pub parts: [ChunkPart; 4],
    /// Differs for each mesh that the cache has made.
    pub serial: u32,
    /// A small mesh is kept here, and its geometry on the GPU is empty.
    pub small: Option<SmallMesh>,
}

pub(super) struct BlockCache {
    pub ground: Ground,
    settings: MeshSettings,
    cache: GeometryCache<MeshKey, Vertex, CachedBlock>,
    /// The `CachedBlock::serial` of the last mesh that was made.
    last_serial: u32,
    /// The last mesh that was built. It is kept for its memory.
    mesh: BlockMesh,
    memo: Memo,
}

impl BlockCache {
    pub fn new(gpu: &Gpu, ground: &Ground, settings: MeshSettings) -> Self {
        Self {
            ground: ground.clone(),
            cache: GeometryCache::new(gpu, LAYOUT, settings.cache),
            settings,
            last_serial: 0,
            mesh: BlockMesh::default(),
            memo: Memo::default(),
        }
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
        for (block, _) in by_block(&lod.selection.chunks) {
            let key = MeshKey { block, coarseness: lod.coarseness };
            match self.cache.check(&key, at_once) {
                Freshness::Fresh => {}
                Freshness::Waiting => progress = Progress::Waiting,
                Freshness::Due => self.make(key, &detail)?,
            }
        }
        Ok(progress)
    }

    fn make(&mut self, key: MeshKey, detail: &MeshDetail) -> Result<(), Error> {
        let mesh = &mut self.mesh;
        mesh.build(&self.ground, key.block, detail, &mut self.memo);
        if self.settings.with_edges {
            mesh.append_edges();
        }
        self.last_serial = self.last_serial.wrapping_add(1);
        let block = CachedBlock { parts: mesh.parts, serial: self.last_serial, small: SmallMesh::of(mesh) };
        if block.small.is_some() {
            self.cache.store(key, &[], &[], block)
        } else {
            self.cache.store(key, &mesh.vertices, &mesh.indices, block)
        }
    }

    /// The mesh that a view has for a block, once it has been requested.
    pub fn get(&self, block: Tile, lod: &ViewLod) -> Option<&Entry<Vertex, CachedBlock>> {
        self.cache.get(&MeshKey { block, coarseness: lod.coarseness })
    }
}

/// The runs of chunks that have one parent: each parent, with the indices of its run.
pub(super) fn by_block(chunks: &[Chunk]) -> impl Iterator<Item = (Tile, Range<usize>)> {
    let mut end = 0;
    chunks.chunk_by(|a, b| a.tile.parent() == b.tile.parent()).map(move |siblings| {
        end += siblings.len();
        (siblings[0].tile.parent(), end - siblings.len()..end)
    })
}
