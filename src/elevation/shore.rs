//! Makes a bed for a sea that is stored flat, or as voids.
//!
//! Against a flat sea, the water line runs in steps through the last wet samples, and jumps whenever a coarser mesh
//! drops a sample. So the land's own slope is continued under the water. The line then lies between samples, along
//! the contour of the land's blurred outline, and a coarser mesh crosses the level in about the same place.

use rayon::prelude::*;

use super::fill::fill;
use super::mask::Mask;
use crate::world::heights::heightfield::has_main_diagonal;

/// The bed reaches its full depth this many cells out.
const SHELF_CELLS: usize = 6;
/// The binomial weights that blur the land's outline along each axis.
const BLUR: [f32; 5] = [1.0 / 16.0, 4.0 / 16.0, 6.0 / 16.0, 4.0 / 16.0, 1.0 / 16.0];
/// What the blurred share of land changes by in one cell, across a straight coast.
const BLUR_SLOPE: f32 = 0.375;
/// No sample is nearer to the water line than this many cells, so islets stay dry and channels open.
const LEAST_DISTANCE: f32 = 0.12;
/// The flooded end of a dam lies this many times as far under the water as the other end stands above the water.
const BREACH_DEPTH: f32 = 1.5;
/// The least depth of open sea, as a share of the unit cube.
const LEAST_DEPTH: f32 = 0.02;
/// Open sea is at least this share of the full depth. Less lets a coarse mesh lift its bed out of the water.
const SHALLOWEST_SHARE: f32 = 0.25;

/// Lowers the samples of `flat` below `level`, into a bed that shelves away from the coast.
///
/// `heights` must have no voids. Dry land stays as it is, except where it dams a diagonal channel. The samples in
/// `hidden` are not drawn, so they get no coast.
pub(super) fn shelve(heights: &mut [f32], width: usize, level: f32, mut flat: Mask, hidden: Option<&Mask>) {
    let rows = heights.len() / width;
    flat.paint(heights, level);
    let breaches = open_channels(heights, width, level, &mut flat);
    let mut land = Mask::of(heights, width, |height| height > level);
    if let Some(hidden) = hidden {
        land = land.merged(hidden, |dry, hidden| dry & !hidden);
    }

    // The wet samples that touch land continue the land's slope.
    let coast = Coastline { heights, land: &land, size: [width, rows], level };
    let mut near = land.grown();
    let inshore = near.clone().merged(&flat, |near, flat| near & flat);
    let depths: Vec<Vec<_>> = (0..rows)
        .into_par_iter()
        .map(|y| inshore.columns(y).map(|x| coast.depth([x, y])).collect())
        .collect();
    let full_depth = full_depth(&depths);

    // The shelf is a membrane between the samples that touch land and the open sea.
    for _ in 1..SHELF_CELLS {
        near = near.grown();
    }
    flat.paint(heights, level - full_depth);
    near.merged(&flat, |near, flat| near & flat).paint(heights, f32::NAN);
    heights.par_chunks_mut(width).zip(depths).enumerate().for_each(|(y, (row, depths))| {
        for (x, depth) in inshore.columns(y).zip(depths) {
            row[x] = level - depth;
        }
    });
    fill(heights, width);

    // The membrane's first guess comes from a coarser grid, in which land and sea mix, so the shelf may be too high.
    let shallowest = level - full_depth * SHALLOWEST_SHARE;
    let open = flat.merged(&inshore, |flat, inshore| flat & !inshore);
    heights.par_chunks_mut(width).enumerate().for_each(|(y, row)| {
        for x in open.columns(y) {
            row[x] = row[x].min(shallowest);
        }
    });
    for Breach { place: [x, y], depth } in breaches {
        heights[y * width + x] = heights[y * width + x].min(level - depth);
    }
}

/// The depth of the open sea, from the depths of the wet samples that touch land, row by row.
fn full_depth(inshore_depths: &[Vec<f32>]) -> f32 {
    let mut count = 0.0;
    let mut sum = 0.0;
    for depth in inshore_depths.iter().flatten() {
        count += 1.0;
        sum += f64::from(*depth);
    }
    let mean = (sum / f64::max(count, 1.0)) as f32;
    // Inshore samples lie half a cell out on average, but the shelf flattens as it goes, which halves its fall.
    (mean * SHELF_CELLS as f32).max(LEAST_DEPTH)
}

/// A dry sample that is flooded to open a channel.
struct Breach {
    place: [usize; 2],
    /// The depth that puts the middle of the dammed cell under water.
    depth: f32,
}

/// Floods the lower end of each dam, and adds the flooded sample to `flat`.
///
/// A dam is a cell's diagonal that separates two wet samples, which meet only at a corner.
fn open_channels(heights: &mut [f32], width: usize, level: f32, flat: &mut Mask) -> Vec<Breach> {
    let mut breaches = Vec::new();
    for y in 0..heights.len() / width - 1 {
        let is_main = has_main_diagonal(y as i64);
        for x in flat.columns(y) {
            // The other wet corner lies across the diagonal.
            let other = if is_main { x.wrapping_sub(1) } else { x + 1 };
            if other < width && flat.get([other, y + 1]) {
                let north_end = heights[y * width + other];
                let south_end = heights[(y + 1) * width + x];
                let is_north_lower = north_end < south_end;
                let lower_end = if is_north_lower { north_end } else { south_end };
                if lower_end > level {
                    let place = if is_north_lower { [other, y] } else { [x, y + 1] };
                    let rise = north_end.max(south_end) - level;
                    breaches.push(Breach { place, depth: rise * BREACH_DEPTH });
                }
            }
        }
    }
    for &Breach { place: [x, y], .. } in &breaches {
        heights[y * width + x] = level;
        flat.set([x, y], true);
    }
    breaches
}

/// Measures distances and slopes at the water line.
struct Coastline<'a> {
    heights: &'a [f32],
    land: &'a Mask,
    size: [usize; 2],
    level: f32,
}

impl Coastline<'_> {
    /// The place at `offset` from `place`, kept within the grid.
    fn beside(&self, place: [usize; 2], offset: [isize; 2]) -> [usize; 2] {
        [0, 1].map(|axis| place[axis].saturating_add_signed(offset[axis]).min(self.size[axis] - 1))
    }

    /// A sample's distance from the smooth water line, in cells, on the sample's own side of the line.
    fn distance(&self, place: [usize; 2]) -> f32 {
        let is_land = self.land.get(place);
        let mut same_side_share = 0.0;
        for (down, row_weight) in (-2..).zip(BLUR) {
            for (across, weight) in (-2..).zip(BLUR) {
                if self.land.get(self.beside(place, [across, down])) == is_land {
                    same_side_share += row_weight * weight;
                }
            }
        }
        ((same_side_share - 0.5) / BLUR_SLOPE).max(LEAST_DISTANCE)
    }

    /// The depth for a wet sample next to land: its distance from the water line, times the gradient with which
    /// the neighbouring land meets the water.
    fn depth(&self, place: [usize; 2]) -> f32 {
        let mut rise = 0.0;
        let mut run = 0.0;
        for offset in (-1..=1).flat_map(|down| (-1..=1).map(move |across| [across, down])) {
            let [x, y] = self.beside(place, offset);
            if self.land.get([x, y]) {
                // Diagonal neighbours count half.
                let weight = if offset.contains(&0) { 1.0 } else { 0.5 };
                rise += (self.heights[y * self.size[0] + x] - self.level) * weight;
                run += self.distance([x, y]) * weight;
            }
        }
        rise / run * self.distance(place)
    }
}
