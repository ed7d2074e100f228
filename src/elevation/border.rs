//! Splits a region of voids that is sea on one side of a map and foreign land on another, as around a country
//! with a coast. Each void goes with whichever is nearer: the shore, or the inland border.

use super::coast::{self, Coast};
use super::grid::Grid;
use super::mask::Run;
use crate::world::heights::heightfield::Heightfield;

/// The outline is judged in square blocks. The map's longer side has this many blocks.
const BLOCKS: usize = 64;
/// The outline is a border where no shore lies within this many blocks. A lower value takes long cliffs for borders.
const LONGEST_CLIFFS: f32 = 10.0;

pub(super) struct Border {
    /// The side of a block, in samples.
    block_side: f64,
    /// How much nearer the border is than the shore, at the blocks' corners.
    nearness: Heightfield,
}

impl Border {
    /// Finds the border of a region of voids. Returns `None` if the region's rim is all coast or has no coast, or
    /// if the land is too low to tell a coast from a border.
    pub fn of(grid: &Grid, region: &[Run], coast: &Coast) -> Option<Self> {
        if coast.is_lowland {
            return None;
        }
        let block_side = grid.width.max(grid.height).div_ceil(BLOCKS);
        let [columns, rows] = grid.size().map(|side| side.div_ceil(block_side) + 1);
        // For each corner of a block: whether the rim nearby has any shore, or `None` if no rim is nearby.
        let mut has_shore = vec![None; columns * rows];
        for neighbour in coast::neighbours(grid, region) {
            let [x, y] = neighbour.place.map(|at| (at + block_side / 2) / block_side);
            *has_shore[y * columns + x].get_or_insert(false) |= coast.is_shore(neighbour.value);
        }
        let rim_corners =
            |is_shore| Vec::from_iter((0..columns * rows).filter(|&at| has_shore[at] == Some(is_shore)));
        let distance = |from: usize, others: &[usize]| distance_to_nearest(from, others, columns);
        let shore = rim_corners(true);
        let mut border = rim_corners(false);
        border.retain(|&at| distance(at, &shore) > LONGEST_CLIFFS);
        if shore.is_empty() || border.is_empty() {
            return None;
        }
        let nearness = (0..columns * rows).map(|at| distance(at, &shore) - distance(at, &border)).collect();
        Some(Self { block_side: block_side as f64, nearness: Heightfield::new(nearness, columns) })
    }

    /// Whether a void is foreign land rather than sea.
    pub fn is_beyond(&self, [x, y]: [usize; 2]) -> bool {
        self.nearness.interpolate(x as f64 / self.block_side, y as f64 / self.block_side) > 0.0
    }
}

/// The distance in blocks from one corner to the nearest of `others`. Corners are numbered in rows of `columns`.
fn distance_to_nearest(from: usize, others: &[usize], columns: usize) -> f32 {
    let mut least_squared = f32::MAX;
    for to in others {
        let across = (from % columns).abs_diff(to % columns);
        let down = (from / columns).abs_diff(to / columns);
        least_squared = least_squared.min((across * across + down * down) as f32);
    }
    least_squared.sqrt()
}
