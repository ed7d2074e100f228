//! The cache's bookkeeping: which tile's page lies in which slot. A slot is one layer of the array texture.
//! When all slots are full, the page that was used longest ago gives way.

use std::collections::HashMap;

use crate::quadtree::Tile;

/// A page that has been baked.
#[derive(Clone, Copy)]
pub struct Page {
    /// The tile that the page was baked for.
    pub tile: Tile,
    pub slot: i32,
    /// The number of the last frame that used the page.
    last_used: u64,
}

pub struct Slots {
    slot_count: usize,
    pages: HashMap<Tile, Page>,
    /// The number of the frame that is being drawn.
    frame: u64,
}

impl Slots {
    pub fn new(slot_count: usize) -> Self {
        Self { slot_count, pages: HashMap::new(), frame: 0 }
    }

    pub fn is_empty(&self) -> bool {
        self.pages.is_empty()
    }

    /// Starts a frame. Any page may then be replaced, until it is used again.
    pub fn begin_frame(&mut self) {
        self.frame += 1;
    }

    /// The tile's own page, if the tile has one. The page is marked as used, which keeps it for this frame.
    pub fn use_own_page(&mut self, tile: Tile) -> Option<Page> {
        let page = self.pages.get_mut(&tile)?;
        page.last_used = self.frame;
        Some(*page)
    }

    /// The page to draw a tile with: its own, or else the page of its nearest ancestor that has one. An
    /// ancestor's page shows the same ground, half as sharply for each level up. The root must have a page.
    pub fn use_best_page(&mut self, tile: Tile) -> Page {
        let mut owner = tile;
        loop {
            if let Some(page) = self.use_own_page(owner) {
                return page;
            }
            owner = owner.parent();
        }
    }

    /// Gives `tile` a slot, which the caller must bake its page into. Returns `None` if this frame uses every slot.
    pub fn allocate(&mut self, tile: Tile) -> Option<Page> {
        let slot = if self.pages.len() < self.slot_count { self.pages.len() as i32 } else { self.evict()? };
        let page = Page { tile, slot, last_used: self.frame };
        self.pages.insert(tile, page);
        Some(page)
    }

    /// Forgets the page that was used longest ago, and returns its slot. This frame's pages are never evicted.
    fn evict(&mut self) -> Option<i32> {
        let oldest = *self.pages.values().min_by_key(|page| page.last_used)?;
        if oldest.last_used == self.frame {
            return None;
        }
        self.pages.remove(&oldest.tile);
        Some(oldest.slot)
    }
}
