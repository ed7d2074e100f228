//! Finds the voids that a file does not declare.

use rayon::prelude::*;

use super::grid::{Grid, Scale};
use super::mask::Mask;
use crate::world::math::{greater, lesser};

/// Programs mark voids with the ends of the float range, or values near the ends. No height is this large.
const HUGE: f32 = 1e30;

/// Customary marks of a void, the highest first. Each can also be a true value: the ocean is 9999 m deep in places.
pub(super) const LOW_MARKS: [f32; 6] = [-9999.0, -32767.0, -32768.0, -99999.0, -999_999.0, i32::MIN as f32];
/// Customary marks of a void among elevations, the lowest first.
const HIGH_MARKS: [f32; 2] = [32767.0, 65535.0];

/// How far a mark must lie beyond all other values to count as a mark, in the file's units.
const GAP: f32 = 1000.0;

/// What a pass over some samples has found.
struct Scan {
    /// The lowest value that is no mark.
    low: f32,
    /// The highest value that is no mark.
    high: f32,
    has_marks: bool,
}

impl Scan {
    fn join(self, other: Self) -> Self {
        Self {
            low: self.low.min(other.low),
            high: self.high.max(other.high),
            has_marks: self.has_marks || other.has_marks,
        }
    }
}

/// Turns infinite and huge values into NaN. With `customary`, does the same to the customary marks that stand apart
/// from the data. A picture's levels are left alone.
pub(super) fn mark(grid: &mut Grid, customary: bool) {
    let high_marks = match (grid.scale, grid.to_metres) {
        (Scale::Levels { .. }, _) => return,
        (_, None) => &[][..],
        _ => &HIGH_MARKS,
    };
    let is_mark = |value: f32| {
        customary
            && ((value <= LOW_MARKS[0] && LOW_MARKS.contains(&value))
                || (value >= HIGH_MARKS[0] && high_marks.contains(&value)))
    };
    let scan_row = |row: &mut [f32]| {
        let mut scan = Scan { low: f32::INFINITY, high: f32::NEG_INFINITY, has_marks: false };
        for value in row {
            if value.abs() >= HUGE {
                *value = f32::NAN;
            } else if is_mark(*value) {
                scan.has_marks = true;
            } else {
                scan.low = lesser(scan.low, *value);
                scan.high = greater(scan.high, *value);
            }
        }
        scan
    };
    let rows = grid.values.par_chunks_mut(grid.width).map(scan_row);
    if let Some(Scan { low, high, has_marks: true }) = rows.reduce_with(Scan::join) {
        grid.values.par_chunks_mut(grid.width).for_each(|row| {
            for value in row {
                if *value < low - GAP || *value > high + GAP {
                    *value = f32::NAN;
                }
            }
        });
    }
}

/// A picture's alpha channel. Alpha marks voids only if it is a mask: games keep other things there, or zeros.
pub(super) struct Transparency {
    clear: Mask,
    /// The number of fully opaque pixels.
    opaque: usize,
    /// The number of partly transparent pixels.
    between: usize,
}

impl Transparency {
    /// A soft edge may take this share of a mask's pixels.
    const MOST_BETWEEN: f64 = 0.1;

    pub fn new(grid: &Grid) -> Self {
        Self { clear: Mask::new(grid.size()), opaque: 0, between: 0 }
    }

    #[inline]
    pub fn add(&mut self, place: [usize; 2], alpha: u8) {
        match alpha {
            0 => self.clear.set(place, true),
            255 => self.opaque += 1,
            _ => self.between += 1,
        }
    }

    /// Makes a void of each clear pixel, if the alpha channel is a mask.
    pub fn apply(self, grid: &mut Grid) {
        if self.opaque > 0 && (self.between as f64) < grid.values.len() as f64 * Self::MOST_BETWEEN {
            self.clear.paint(&mut grid.values, f32::NAN);
        }
    }
}
