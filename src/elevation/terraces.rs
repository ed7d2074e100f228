//! Turns the steps of 8-bit heights back into slopes.
//!
//! Where two neighbours differ by one level, the ground crosses the height halfway between them. Those
//! contours are kept, the terraces between them are filled like voids, however wide they are, and a
//! light blur takes off the corners. No sample moves by more than half a level.

use std::ops::RangeInclusive;

use rayon::prelude::*;

use super::fill::fill;

/// How many passes of blur take off the corners.
const BLURS: usize = 3;
/// A thread blurs this many rows at a time.
const ROWS_PER_BAND: usize = 64;

/// Smooths values that lie in `range`, each a whole number of `step`s above its start, and 255 steps at most.
pub(super) fn smooth(values: &mut [f32], width: usize, range: RangeInclusive<f32>, step: f32) {
    let (lowest, highest) = range.into_inner();
    let level = |value: f32| ((value - lowest) / step + 0.5) as u8;
    let mut levels = vec![0; values.len()];
    levels.par_chunks_mut(width).zip(values.par_chunks(width)).for_each(|(levels, row)| {
        for (target, value) in levels.iter_mut().zip(row) {
            *target = level(*value);
        }
    });
    mark_contours(values, &levels, width, level(highest));
    fill(values, width);
    for _ in 0..BLURS {
        blur(values, &levels, width);
    }
    values.par_chunks_mut(width).for_each(|row| {
        for value in row {
            *value = lowest + *value * step;
        }
    });
}

/// Overwrites `values` with a height in levels beside each step, and with NaN within each terrace.
fn mark_contours(values: &mut [f32], levels: &[u8], width: usize, top: u8) {
    let last = values.len() / width - 1;
    values.par_chunks_mut(width).enumerate().for_each(|(y, row)| {
        let row_of_levels = |y: usize| &levels[y * width..][..width];
        let north = row_of_levels(y.saturating_sub(1));
        let middle = row_of_levels(y);
        let south = row_of_levels((y + 1).min(last));
        for (x, value) in row.iter_mut().enumerate() {
            let here = middle[x];
            let west = middle[x.saturating_sub(1)];
            let east = middle[(x + 1).min(width - 1)];
            let rise = here.max(west).max(east).max(north[x]).max(south[x]) - here;
            let fall = here - here.min(west).min(east).min(north[x]).min(south[x]);
            let shift = match (rise, fall) {
                // Seas and clipped summits are truly flat.
                _ if here == 0 || here == top => 0.0,
                (0, 0) => f32::NAN,
                (1, 0) => 0.5,
                (0, 1) => -0.5,
                _ => 0.0,
            };
            *value = f32::from(here) + shift;
        }
    });
}

/// Copies of the rows just outside a band, which other threads overwrite while the band is blurred.
struct BandBorders {
    north: Vec<f32>,
    south: Vec<f32>,
}

/// Applies one 3 x 3 binomial blur in place, but keeps each sample within half a level of its stored level.
fn blur(values: &mut [f32], levels: &[u8], width: usize) {
    let height = values.len() / width;
    let band = width * ROWS_PER_BAND;
    let row = |y: usize| values[y.min(height - 1) * width..][..width].to_vec();
    let borders: Vec<_> = (0..height)
        .step_by(ROWS_PER_BAND)
        .map(|y| BandBorders { north: row(y.saturating_sub(1)), south: row(y + ROWS_PER_BAND) })
        .collect();
    let bands = values.par_chunks_mut(band).zip(levels.par_chunks(band)).zip(borders);
    bands.for_each(|((values, levels), borders)| blur_band(values, levels, width, borders));
}

fn blur_band(values: &mut [f32], levels: &[u8], width: usize, borders: BandBorders) {
    // The row above the current one, as it was before the blur.
    let mut north = borders.north;
    // The weighted sum of each column of three, with the outermost sums repeated at both ends.
    let mut sums = vec![0.0; width + 2];
    let mut rest = values;
    for levels in levels.chunks_exact(width) {
        let (row, below) = rest.split_at_mut(width);
        rest = below;
        let south = rest.get(..width).unwrap_or(&borders.south);
        for (((sum, north), here), south) in sums[1..].iter_mut().zip(&north).zip(&*row).zip(south) {
            *sum = north + 2.0 * here + south;
        }
        sums[0] = sums[1];
        sums[width + 1] = sums[width];
        north.copy_from_slice(row);
        for ((value, sums), level) in row.iter_mut().zip(sums.windows(3)).zip(levels) {
            let mean = (sums[0] + 2.0 * sums[1] + sums[2]) / 16.0;
            let level = f32::from(*level);
            *value = level + (mean - level).clamp(-0.5, 0.5);
        }
    }
}
