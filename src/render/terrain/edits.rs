//! Which pages the edits to a ground have made wrong.

use crate::scene::changes::{Affected, Changes};
use crate::world::geometry::rect::Rect;
use crate::world::heights::ground::Ground;
use crate::world::heights::quadtree::tile::Tile;

/// A page is baked from the ground within this many widths of its tile.
const PAGE_REACH: f64 = 0.3;

/// What is wrong with a page, the more urgent first.
#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
pub(super) enum Invalidation {
    Ground,
    Shade,
}

/// Rectangles of a landscape's unit square.
#[derive(Default)]
pub(super) struct Edits {
    ground: Vec<Rect>,
    shade: Vec<Rect>,
}

impl Edits {
    pub fn add(&mut self, changes: &Changes, landscape: usize) {
        self.ground.extend(changes.edited(landscape));
        self.shade.extend(changes.rects(&[Affected::Shade], landscape));
    }

    pub fn is_empty(&self) -> bool {
        self.ground.is_empty() && self.shade.is_empty()
    }

    /// `None` for a tile whose pages they leave right.
    pub fn invalidation(&self, ground: &Ground, tile: Tile) -> Option<Invalidation> {
        let rect = tile.rect(ground, PAGE_REACH);
        if rect.overlaps_any(&self.ground) {
            Some(Invalidation::Ground)
        } else {
            rect.overlaps_any(&self.shade).then_some(Invalidation::Shade)
        }
    }
}
