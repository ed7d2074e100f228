//! Voids that are sea on one side of a map and foreign land on another, as round a country with a coast.

use super::coast::{self, Coast};
use super::grid::Grid;
use super::mask::Run;
use crate::world::heights::heightfield::Heightfield;

/// The outline is judged in blocks, of which the map's longer side has this many.
const BLOCKS: usize = 64;
/// It is a border where it has no shore within this many blocks. Fewer takes long cliffs for borders.
const LONGEST_CLIFFS: f32 = 10.0;

pub(super) struct Border {
    /// In samples.
    block: f64,
    /// How much nearer the border is than the shore, at the blocks' corners.
    nearness: Heightfield,
}

impl Border {
    /// `None` if the whole rim of a region of voids is coast, or none of it is, or the two cannot be told apart.
    pub fn of(grid: &Grid, region: &[Run], coast: &Coast) -> Option<Self> {
        if coast.is_lowland {
            return None;
        }
        let block = grid.width.max(grid.height).div_ceil(BLOCKS);
        let [columns, rows] = grid.size().map(|side| side.div_ceil(block) + 1);
        let mut has_shore = vec![None; columns * rows];
        for (place, value) in coast::around(grid, region) {
            let [x, y] = place.map(|at| (at + block / 2) / block);
            *has_shore[y * columns + x].get_or_insert(false) |= coast.is_shore(value);
        }
        let those = |wanted| Vec::from_iter((0..columns * rows).filter(|&at| has_shore[at] == Some(wanted)));
        let distance = |from: usize, others: &[usize]| {
            let apart = |to: &usize| {
                [(from % columns).abs_diff(to % columns), (from / columns).abs_diff(to / columns)]
            };
            others.iter().map(apart).map(|[x, y]| (x * x + y * y) as f32).fold(f32::MAX, f32::min).sqrt()
        };
        let (shore, mut border) = (those(true), those(false));
        border.retain(|&at| distance(at, &shore) > LONGEST_CLIFFS);
        if shore.is_empty() || border.is_empty() {
            return None;
        }
        let nearness = (0..columns * rows).map(|at| distance(at, &shore) - distance(at, &border)).collect();
        Some(Self { block: block as f64, nearness: Heightfield::new(nearness, columns) })
    }

    pub fn is_beyond(&self, [x, y]: [usize; 2]) -> bool {
        self.nearness.interpolate(x as f64 / self.block, y as f64 / self.block) > 0.0
    }
}
