//! Which pages the edits to a ground have made wrong.

use crate::scene::changes::{Affected, Changes};
use crate::world::geometry::rect::Rect;
use crate::world::heights::ground::Ground;
use crate::world::heights::quadtree::tile::Tile;

/// A page is baked from the ground within this many widths of its tile.
pub(super) const PAGE_REACH: f64 = 0.3;

/// What edits have made wrong in a page. The more urgent kind comes first.
#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
pub(super) enum Invalidation {
    /// The ground's shape or its paint.
    Ground,
    /// Only the light map over the ground.
    Shade,
}

/// Where a landscape has been edited, as rectangles of its unit square.
#[derive(Default)]
pub(super) struct Edits {
    /// Where the ground's shape or paint has changed.
    ground: Vec<Rect>,
    /// Where the light map has changed.
    shade: Vec<Rect>,
}

impl Edits {
    /// Adds those of `changes` that lie in parts of one landscape.
    pub fn add(&mut self, changes: &Changes, landscape: usize) {
        self.ground.extend(changes.edited(landscape));
        self.shade.extend(changes.rects(&[Affected::Shade], landscape));
    }

    pub fn is_empty(&self) -> bool {
        self.ground.is_empty() && self.shade.is_empty()
    }

    /// What the edits have made wrong in a tile's pages. `None` if those pages are still right.
    pub fn invalidation(&self, ground: &Ground, tile: Tile) -> Option<Invalidation> {
        let rect = tile.rect(ground, PAGE_REACH);
        if rect.overlaps_any(&self.ground) {
            Some(Invalidation::Ground)
        } else if rect.overlaps_any(&self.shade) {
            Some(Invalidation::Shade)
        } else {
            None
        }
    }
}
