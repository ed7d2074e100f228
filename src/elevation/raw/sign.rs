//! Decides whether 16-bit samples are signed. Every sample is looked at, since a single negative sample would be a
//! spike if read as unsigned.

use rayon::prelude::*;

use crate::elevation::grid::{Grid, Scale};

/// No height or depth on Earth has this many metres.
const EARTHLY: u16 = 12_000;
/// A step this high is a wrap from one end of the range to the other.
const WRAP: u16 = 60_000;

/// Rereads unsigned values as signed if they run through zero, or look like metres with voids at -32768.
/// Returns whether the values were changed.
pub(super) fn restore(grid: &mut Grid) -> bool {
    let signed = |value: f32| value as u16 as i16;
    let rows = || grid.values.par_chunks(grid.width);
    // How many more wraps there are without a sign than with one.
    let wraps_saved = |pair: &[f32]| {
        let a = signed(pair[0]);
        let b = signed(pair[1]);
        i64::from((a as u16).abs_diff(b as u16) > WRAP) - i64::from(a.abs_diff(b) > WRAP)
    };
    let any = |test: fn(i16) -> bool| rows().any(|row| row.iter().any(|value| test(signed(*value))));
    let metres_with_voids = || {
        !any(|value| value != i16::MIN && value.unsigned_abs() > EARTHLY)
            && any(|value| value == i16::MIN)
            && any(|value| value != i16::MIN && value != 0)
    };
    let all_wraps_saved: i64 = rows().map(|row| row.windows(2).map(wraps_saved).sum::<i64>()).sum();
    let is_signed = all_wraps_saved > 0 || metres_with_voids();
    if is_signed {
        grid.scale = Scale::Free;
        grid.values.par_chunks_mut(grid.width).for_each(|row| {
            for value in row {
                *value = signed(*value).into();
            }
        });
    }
    is_signed
}
