//! The chunks that one view draws, grouped into pages that are large enough for the view's pages to fit the cache.

use std::f64::consts::SQRT_2;

use crate::world::heights::ground::Ground;
use crate::world::lod::lod_view::{LodView, PageSize};
use crate::world::lod::ranges::{LEAST_REACH, LodRanges};
use crate::world::lod::select::Selection;

/// Where a view needs too many pages, the tile that one page may cover grows by this factor at a time.
const PAGE_GROWTH: f64 = 1.1;
/// The most steps of `PAGE_GROWTH` that are taken.
const MOST_GROWTH_STEPS: i32 = 40;
/// The most that `ViewLod::coarseness` may be, in half octaves.
const MOST_COARSENESS: f64 = 24.0;

#[derive(Default)]
pub(super) struct ViewLod {
    pub selection: Selection,
    pub ranges: LodRanges,
    /// The view that `selection` was made for. `None` until the first choice.
    pub view: Option<LodView>,
    /// The half octaves by which the view's meshes are coarser than usual.
    pub coarseness: u8,
    /// By how many steps of `PAGE_GROWTH` the pages' tiles are larger than the view asks for.
    growth_steps: i32,
}

impl ViewLod {
    /// Picks the chunks and the pages, with at most `most_pages` pages if that can be done. With `afresh`, the result
    /// does not depend on earlier frames.
    pub fn choose(&mut self, ground: &Ground, mut view: LodView, most_pages: usize, afresh: bool) {
        // A small picture could do with chunks so large for their distance that they would have no room to morph. It
        // gets more and smaller chunks instead, with coarser meshes.
        let missing_half_octaves = (LEAST_REACH / view.ranges.reach).log(SQRT_2).ceil();
        self.coarseness = missing_half_octaves.clamp(0.0, MOST_COARSENESS) as u8;
        view.ranges.reach = (view.ranges.reach * SQRT_2.powi(self.coarseness.into())).max(LEAST_REACH);
        self.ranges = view.ranges;

        if afresh {
            self.growth_steps = 0;
        }
        loop {
            let growth = PAGE_GROWTH.powi(self.growth_steps);
            let asked = view.pages;
            let pages = PageSize { angle: asked.angle * growth, smallest: asked.smallest * growth, ..asked };
            let grown_view = self.view.insert(LodView { pages, ..view });
            self.selection.update(ground, grown_view);
            if self.selection.pages.len() <= most_pages || self.growth_steps >= MOST_GROWTH_STEPS {
                break;
            }
            self.growth_steps += 1;
        }
        // The next frame tries smaller tiles only with a third of the room to spare, so that sizes do not flicker.
        let has_room_to_spare = self.selection.pages.len() < most_pages / 3 * 2;
        if self.growth_steps > 0 && has_room_to_spare {
            self.growth_steps -= 1;
        }
    }
}
