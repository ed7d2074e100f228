//! Which pages the edits to a ground have made wrong.

use super::shading::Shading;
use crate::world::geometry::rect::Rect;
use crate::world::heights::edit_log::EditLog;
use crate::world::heights::quadtree::tile::Tile;

/// A page is baked from the ground within this many widths of its tile.
const PAGE_REACH: f64 = 0.3;

/// What is wrong with a page, the more urgent first.
#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
pub(super) enum Invalidation {
    Ground,
    Shade,
}

/// The edits that the pages of one pattern have been checked against.
pub(super) struct SeenEdits {
    pub pattern: u64,
    ground: EditLog,
    shade: EditLog,
}

pub(super) struct NewEdits {
    ground: Vec<Rect>,
    shade: Vec<Rect>,
}

impl SeenEdits {
    pub fn new(shading: &Shading) -> Self {
        Self { pattern: *shading.pattern, ground: shading.ground.edits.clone(), shade: EditLog::default() }
    }

    /// `None` if there are none.
    pub fn catch_up(&mut self, shading: &Shading) -> Option<NewEdits> {
        let (ground, shade) =
            (self.ground.catch_up(&shading.ground.edits), shading.light.changes_since(&mut self.shade));
        (!ground.is_empty() || !shade.is_empty()).then_some(NewEdits { ground, shade })
    }
}

impl NewEdits {
    pub fn invalidation(&self, shading: &Shading, tile: Tile) -> Option<Invalidation> {
        let rect = tile.rect(&shading.ground, PAGE_REACH);
        let kinds = [(Invalidation::Ground, &self.ground), (Invalidation::Shade, &self.shade)];
        kinds.into_iter().find(|(_, rects)| rect.overlaps_any(rects)).map(|(invalidation, _)| invalidation)
    }
}
