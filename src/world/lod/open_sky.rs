//! Finds the parts of a picture in which sky may show, so that the sky is not drawn behind the land.
//!
//! The picture is cut into upright *strips*. Each strip is trimmed from below and from above for as long as the land
//! is sure to cover what is cut off. Trimming both ends serves a camera that is rolled or mirrored too.

use arrayvec::ArrayVec;

use crate::world::geometry::screen::Window;

/// The number of strips. More strips follow the skyline more closely, at one draw call each.
const STRIPS: usize = 10;
/// The first cut from a strip's end is this high, where the picture is 2 high.
const FIRST_CUT: f64 = 0.5;
/// A cut that fails is halved, down to this height.
const LEAST_CUT: f64 = 1.0 / 32.0;

/// Windows that together hold all sky of a picture.
pub(crate) type OpenSky = ArrayVec<Window, STRIPS>;

/// `is_covered` may only be true of a window in which no sky shows.
pub(crate) fn open_sky(is_covered: impl Fn(Window) -> bool) -> OpenSky {
    let mut windows = OpenSky::new();
    for strip in 0..STRIPS {
        let [left, right] = [strip, strip + 1].map(|edge| edge as f64 / STRIPS as f64 * 2.0 - 1.0);
        let is_covered_between = |a: f64, b: f64| is_covered([left, a.min(b), right, a.max(b)]);
        let bottom = trimmed(-1.0, 1.0, is_covered_between);
        let top = trimmed(1.0, bottom, is_covered_between);
        if bottom == top {
            continue;
        }
        match windows.last_mut() {
            Some(last) if last[1..] == [bottom, left, top] => last[2] = right,
            _ => windows.push([left, bottom, right, top]),
        }
    }
    windows
}

/// Moves one end of a strip from `start` towards `limit` over all that is covered, and returns where the end stops.
fn trimmed(start: f64, limit: f64, is_covered_between: impl Fn(f64, f64) -> bool) -> f64 {
    let mut end = start;
    let mut cut = FIRST_CUT;
    while cut >= LEAST_CUT && end != limit {
        let next = end + (limit - end).clamp(-cut, cut);
        if is_covered_between(end, next) {
            end = next;
        } else {
            cut /= 2.0;
        }
    }
    end
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn all_or_nothing_takes_one_window_or_none() {
        assert_eq!(open_sky(|_| false).as_slice(), [[-1.0, -1.0, 1.0, 1.0]]);
        assert!(open_sky(|_| true).is_empty());
    }

    #[test]
    fn strips_follow_a_slanted_skyline_from_either_side() {
        // The land lies below the line y = x / 2, or above it.
        let upright = open_sky(|[left, _, _, top]| top <= left / 2.0);
        let upside_down = open_sky(|[_, bottom, right, _]| bottom >= right / 2.0);
        assert_eq!([upright.len(), upside_down.len()], [STRIPS; 2]);
        for [left, bottom, _, top] in upright {
            assert!(top == 1.0 && (0.0..=LEAST_CUT).contains(&(left / 2.0 - bottom)));
        }
        for [_, bottom, right, top] in upside_down {
            assert!(bottom == -1.0 && (0.0..=LEAST_CUT).contains(&(top - right / 2.0)));
        }
    }
}
