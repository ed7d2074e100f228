//! A bed for a sea that is stored flat, or as voids.
//!
//! Against a flat sea the water line runs through the last wet samples, in steps, and jumps whenever a mesh
//! drops one. So the land's own slope is carried on under the water: the line then lies between samples, along
//! the contour of the blurred outline of the land, and a coarser mesh crosses the level in about the same place.

use rayon::prelude::*;

use super::fill::fill;
use super::mask::Mask;
use crate::world::heights::heightfield::has_main_diagonal;

/// The bed reaches its full depth this many cells out.
const SHELF_CELLS: usize = 6;
const BLUR: [f32; 5] = [1.0 / 16.0, 4.0 / 16.0, 6.0 / 16.0, 4.0 / 16.0, 1.0 / 16.0];
/// What the blurred share of land changes by in one cell, across a straight coast.
const BLUR_SLOPE: f32 = 0.375;
/// No sample is nearer to the water line than this many cells, so islets stay dry and channels open.
const LEAST_DISTANCE: f32 = 0.12;
/// A breached dam lies this many times as far under the water as its other end stands above it.
const BREACH_DEPTH: f32 = 1.5;
/// The least depth of open sea, as a share of the unit cube.
const LEAST_DEPTH: f32 = 0.02;
/// Open sea is at least this share of the full depth. Less lets a coarse mesh lift its bed out of the water.
const SHALLOWEST_SHARE: f32 = 0.25;

/// Lowers the samples of `flat` below `level`. There are no voids, and dry land stays as it is. What is `hidden`
/// has no coast.
pub(super) fn shelve(heights: &mut [f32], width: usize, level: f32, mut flat: Mask, hidden: Option<&Mask>) {
    let rows = heights.len() / width;
    flat.paint(heights, level);
    let breaches = open_channels(heights, width, level, &mut flat);
    let dry = Mask::of(heights, width, |height| height > level);
    let land = hidden.into_iter().fold(dry, |dry, hidden| dry.merged(hidden, |dry, hidden| dry & !hidden));
    let coast = Coastline { heights, land: &land, size: [width, rows], level };
    let mut near = land.grown();
    let first_row = near.clone().merged(&flat, |near, flat| near & flat);
    let depths: Vec<Vec<_>> = (0..rows)
        .into_par_iter()
        .map(|y| first_row.columns(y).map(|x| coast.depth([x, y])).collect())
        .collect();
    let (count, sum) = depths
        .iter()
        .flatten()
        .fold((0.0, 0.0), |(count, sum), depth| (count + 1.0, sum + f64::from(*depth)));
    // Half a cell out on average, and the shelf flattens as it goes.
    let deep = ((sum / f64::max(count, 1.0)) as f32 * SHELF_CELLS as f32).max(LEAST_DEPTH);

    (1..SHELF_CELLS).for_each(|_| near = near.grown());
    flat.paint(heights, level - deep);
    near.merged(&flat, |near, flat| near & flat).paint(heights, f32::NAN);
    heights.par_chunks_mut(width).zip(depths).enumerate().for_each(|(y, (row, depths))| {
        first_row.columns(y).zip(depths).for_each(|(x, depth)| row[x] = level - depth);
    });
    fill(heights, width);
    // The membrane's first guess comes from a coarser grid, in which land and sea mix.
    let shallowest = level - deep * SHALLOWEST_SHARE;
    let open = flat.merged(&first_row, |flat, first| flat & !first);
    heights.par_chunks_mut(width).enumerate().for_each(|(y, row)| {
        open.columns(y).for_each(|x| row[x] = row[x].min(shallowest));
    });
    for ([x, y], depth) in breaches {
        heights[y * width + x] = heights[y * width + x].min(level - depth);
    }
}

/// Where two wet samples meet only at a corner, a cell's diagonal may dam them. Its lower end is flooded.
/// Returns each such end, with the depth that puts the middle of the cell under water.
fn open_channels(heights: &mut [f32], width: usize, level: f32, flat: &mut Mask) -> Vec<([usize; 2], f32)> {
    let mut dams = Vec::new();
    for y in 0..heights.len() / width - 1 {
        let is_main = has_main_diagonal(y as i64);
        for x in flat.columns(y) {
            // The other wet corner lies across the diagonal.
            let other = if is_main { x.wrapping_sub(1) } else { x + 1 };
            if other < width && flat.get([other, y + 1]) {
                let ends = [[other, y], [x, y + 1]].map(|[x, y]| (heights[y * width + x], [x, y]));
                let (lower, place) = if ends[0].0 < ends[1].0 { ends[0] } else { ends[1] };
                let rise = ends[0].0.max(ends[1].0) - level;
                dams.extend((lower > level).then_some((place, rise * BREACH_DEPTH)));
            }
        }
    }
    for &([x, y], _) in &dams {
        heights[y * width + x] = level;
        flat.set([x, y], true);
    }
    dams
}

struct Coastline<'a> {
    heights: &'a [f32],
    land: &'a Mask,
    size: [usize; 2],
    level: f32,
}

impl Coastline<'_> {
    fn beside(&self, place: [usize; 2], offset: [isize; 2]) -> [usize; 2] {
        [0, 1].map(|axis| place[axis].saturating_add_signed(offset[axis]).min(self.size[axis] - 1))
    }

    /// In cells from the smooth water line, on the sample's own side of it.
    fn distance(&self, place: [usize; 2]) -> f32 {
        let (is_land, mut alike) = (self.land.get(place), 0.0);
        for (down, row_weight) in (-2..).zip(BLUR) {
            for (across, weight) in (-2..).zip(BLUR) {
                if self.land.get(self.beside(place, [across, down])) == is_land {
                    alike += row_weight * weight;
                }
            }
        }
        ((alike - 0.5) / BLUR_SLOPE).max(LEAST_DISTANCE)
    }

    /// Of a wet sample next to land: its distance times the gradient with which that land meets the water.
    fn depth(&self, place: [usize; 2]) -> f32 {
        let (mut rise, mut run) = (0.0, 0.0);
        for offset in (-1..=1).flat_map(|down| (-1..=1).map(move |across| [across, down])) {
            let [x, y] = self.beside(place, offset);
            if self.land.get([x, y]) {
                let weight = if offset.contains(&0) { 1.0 } else { 0.5 };
                rise += (self.heights[y * self.size[0] + x] - self.level) * weight;
                run += self.distance([x, y]) * weight;
            }
        }
        rise / run * self.distance(place)
    }
}
