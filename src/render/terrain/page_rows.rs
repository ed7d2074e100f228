//! Tells `terrain.vert` where in the cache each chunk's page lies, so that chunks with different pages can share a
//! draw call.

use std::ops::Range;

use nalgebra::{Point3, Vector4};

use super::chunks::{BoundChunks, Part};
use super::page_programs::Extras;
use super::pages::{Key, Page};
use crate::gl::Program;
use crate::world::lod::batch_mesh::SLOTS;
use crate::world::pages::LAYER_SIDE;
use crate::world::pages::atlas::Resident;

/// The room for chunks that the list starts with, for each slot of the page cache.
const CHUNKS_A_PAGE: usize = 4;

/// The two rows of a matrix that take a local position relative to the eye to the u and v of a page in the cache.
pub(super) type Rows = [[f32; 4]; 2];

/// The rows of a page, for a local `eye`.
pub(super) fn cache_rows(resident: &Resident<Key, Page>, eye: &Point3<f64>) -> Rows {
    let corner = resident.place.corner();
    let [across, up] = resident.page.projection.rows_from(eye);
    let in_layer = |row: Vector4<f64>, first_texel: u32| {
        ((row + Vector4::w() * f64::from(first_texel)) / f64::from(LAYER_SIDE)).cast::<f32>()
    };
    let mut u = in_layer(across, corner.x);
    let v = in_layer(up, corner.y);
    // A page's u never depends on height, so that component is free to carry the array layer.
    u.y = corner.layer as f32;
    [u.into(), v.into()]
}

/// How a chunk is drawn.
#[derive(Clone, Copy)]
struct ChunkPage {
    /// An index into `ChunkRows::pages`.
    page: u32,
    extras: Extras,
}

/// The pages of those chunks of a view that are to be drawn together.
pub(super) struct ChunkRows {
    pages: Vec<Rows>,
    /// One for each of `Selection::chunks`. A chunk with `None` is not drawn.
    chunks: Vec<Option<ChunkPage>>,
}

impl ChunkRows {
    /// `page_slots` is the capacity of the camera's page cache.
    pub fn new(page_slots: usize) -> Self {
        Self { pages: Vec::with_capacity(page_slots), chunks: Vec::with_capacity(page_slots * CHUNKS_A_PAGE) }
    }

    /// Starts afresh, for a view with this many chunks.
    pub fn clear(&mut self, chunk_count: usize) {
        self.pages.clear();
        self.chunks.clear();
        self.chunks.resize(chunk_count, None);
    }

    /// Gives a page to a range of `Selection::chunks`. `extras_of` takes an index in that range.
    pub fn add_page(&mut self, rows: Rows, chunks: Range<usize>, mut extras_of: impl FnMut(usize) -> Extras) {
        let page = self.pages.len() as u32;
        for chunk in chunks {
            self.chunks[chunk] = Some(ChunkPage { page, extras: extras_of(chunk) });
        }
        self.pages.push(rows);
    }

    /// Draws the ground of each chunk that has a page and these `extras`. `chunks` must have been bound to `program`.
    pub fn draw(&self, program: &Program, chunks: &BoundChunks, extras: Extras) {
        let mut rows_of_slots = [Rows::default(); SLOTS];
        chunks.draw_batches(Part::Ground, |members| {
            let mut slots = 0;
            let mut slots_in_use = 0;
            for member in members {
                let Some(chunk) = self.chunks[member.chunk].filter(|chunk| chunk.extras == extras) else {
                    continue;
                };
                rows_of_slots[member.slot] = self.pages[chunk.page as usize];
                slots |= 1 << member.slot;
                slots_in_use = slots_in_use.max(member.slot + 1);
            }
            program.set_array("uPageRows", rows_of_slots[..slots_in_use].as_flattened());
            slots
        });
    }
}
