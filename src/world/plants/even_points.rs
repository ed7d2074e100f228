//! Finds those points of the R2 sequence that lie in a rectangle, without trying them all.
//!
//! Point `n` of the sequence has the coordinate `n * a mod 1` along x. Between one index whose coordinate lies in an
//! interval and the next such index, only three different gaps occur. So the search can hop along the strip of the
//! unit square that holds the rectangle. After Slater, "Gaps and steps for the sequence nθ mod 1" (1967).

use crate::world::geometry::rect::Rect;
use crate::world::math::EVEN_STEPS;

/// The rectangle is grown by this share of the unit square, which is far more than the rounding of `even_point`.
const SLACK: f64 = 1e-6;

/// The indices below `count` whose `even_point` lies in `rect`, in rising order. `rect` wraps around the unit
/// square. A few points that lie just outside `rect` may be included.
pub(super) fn indices_within(rect: &Rect, count: usize) -> Vec<usize> {
    let rect = rect.grown([SLACK; 2]);
    let steps = EVEN_STEPS.map(to_fixed_point);
    let starts = rect.min.map(|at| to_fixed_point(at.rem_euclid(1.0)));
    let lengths = rect.size().map(to_fixed_point);
    let is_inside = |axis: usize, index: usize| {
        (index as u64).wrapping_mul(steps[axis]).wrapping_sub(starts[axis]) <= lengths[axis]
    };

    // Slater's gaps are the least that moves a point forwards by no more than the strip's width, the least that
    // moves it backwards by no more than that width, and the sum of both.
    let least_gap =
        |step: u64| (1..count).find(|&gap| (gap as u64).wrapping_mul(step) <= lengths[0]).unwrap_or(count);
    let forwards = least_gap(steps[0]);
    let backwards = least_gap(steps[0].wrapping_neg());
    let gaps = [forwards.min(backwards), forwards.max(backwards), forwards + backwards];

    let mut indices = Vec::new();
    let mut next_in_strip = (0..count).find(|&index| is_inside(0, index));
    while let Some(index) = next_in_strip
        && index < count
    {
        if is_inside(1, index) {
            indices.push(index);
        }
        next_in_strip = gaps.into_iter().map(|gap| index + gap).find(|&next| is_inside(0, next));
    }
    indices
}

/// Maps 0..1 to the whole range of `u64`, in which sums wrap exactly. A share of 1 or more becomes `u64::MAX`.
fn to_fixed_point(share: f64) -> u64 {
    (share * 2f64.powi(64)) as u64
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::world::math::{Random, even_point};

    #[test]
    fn it_finds_what_trying_every_point_finds() {
        let mut random = Random::new(&[3]);
        for _ in 0..300 {
            let count = 10f32.powf(random.between(0.0, 4.5)) as usize;
            let min = [(); 2].map(|()| f64::from(random.between(-0.5, 1.0)));
            let rect = Rect { min, max: min.map(|at| at + f64::from(10f32.powf(random.between(-3.0, 0.3)))) };
            let holds = |index: &usize| {
                (0..2).all(|axis| {
                    (even_point(*index)[axis] - min[axis] + SLACK).rem_euclid(1.0)
                        <= rect.size()[axis] + 2.0 * SLACK
                })
            };
            assert_eq!(indices_within(&rect, count), Vec::from_iter((0..count).filter(holds)), "{rect:?}");
        }
    }
}
