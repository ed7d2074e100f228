//! Remembers something of the tiles that were lately asked about. A view asks about nearly the same in every frame.

use std::hash::BuildHasher;

use foldhash::fast::FixedState;

use super::quadtree::tile::Tile;

/// The number of entries in a cache. This is several times the tiles of a view, so that few tiles share an entry.
const ENTRIES: usize = 4096;

#[derive(Clone, Default)]
struct Entry<T> {
    /// The tile that `value` belongs to, if any.
    tile: Option<Tile>,
    value: T,
}

/// Each tile can be in only one entry, which its hash picks.
pub(crate) struct TileCache<T> {
    entries: Vec<Entry<T>>,
}

impl<T: Clone + Default> Default for TileCache<T> {
    fn default() -> Self {
        Self { entries: vec![Entry::default(); ENTRIES] }
    }
}

impl<T> TileCache<T> {
    /// Forgets each tile for which `is_edited` is true.
    pub fn forget(&mut self, is_edited: impl Fn(Tile) -> bool) {
        for entry in &mut self.entries {
            if entry.tile.is_some_and(&is_edited) {
                entry.tile = None;
            }
        }
    }

    /// The value that is remembered for `tile`, or else the one that `measure` gives.
    #[inline]
    pub fn get_or(&mut self, tile: Tile, measure: impl FnOnce() -> T) -> &T {
        let entry = &mut self.entries[FixedState::default().hash_one(tile) as usize % ENTRIES];
        if entry.tile != Some(tile) {
            entry.tile = Some(tile);
            entry.value = measure();
        }
        &entry.value
    }
}
