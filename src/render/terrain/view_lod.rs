//! The chunks that one pass draws, grouped so that their pages fit the cache.

use std::f64::consts::SQRT_2;

use crate::world::heights::ground::Ground;
use crate::world::lod::ranges::{LEAST_REACH, LodRanges};
use crate::world::lod::select::{LodView, PageSize, Selection};

/// Where a view needs too many pages, they grow by this factor at a time, and this often at most.
const PAGE_GROWTH: f64 = 1.1;
const MOST_GROWTH_STEPS: i32 = 40;
const MOST_COARSENESS: f64 = 24.0;

#[derive(Default)]
pub(super) struct ViewLod {
    pub selection: Selection,
    pub ranges: LodRanges,
    /// What `selection` was made for.
    pub view: Option<LodView>,
    /// The half octaves by which its meshes are coarser than usual.
    pub coarseness: u8,
    /// How many steps larger than asked the pages are.
    growth_steps: i32,
}

impl ViewLod {
    /// Picks the chunks. `afresh` forgets earlier frames.
    pub fn choose(&mut self, ground: &Ground, mut view: LodView, most_pages: usize, afresh: bool) {
        // A small picture could do with chunks too near to morph. It gets more of them, and coarser.
        self.coarseness =
            (LEAST_REACH / view.ranges.reach).log(SQRT_2).ceil().clamp(0.0, MOST_COARSENESS) as u8;
        view.ranges.reach = (view.ranges.reach * SQRT_2.powi(self.coarseness.into())).max(LEAST_REACH);
        self.ranges = view.ranges;
        if afresh {
            self.growth_steps = 0;
        }
        loop {
            let (growth, PageSize { angle, slant, smallest }) =
                (PAGE_GROWTH.powi(self.growth_steps), view.pages);
            let pages = PageSize { angle: angle * growth, slant, smallest: smallest * growth };
            self.selection.update(ground, self.view.insert(LodView { pages, ..view }));
            if self.selection.pages.len() <= most_pages || self.growth_steps >= MOST_GROWTH_STEPS {
                break;
            }
            self.growth_steps += 1;
        }
        if self.growth_steps > 0 && self.selection.pages.len() < most_pages / 3 * 2 {
            self.growth_steps -= 1;
        }
    }
}
