//! Finds those points of the R2 sequence that lie in a rectangle, without trying them all.
//!
//! The steps between one visit of `n * a mod 1` to an interval and the next have three lengths at most. After
//! Slater, "Gaps and steps for the sequence nθ mod 1" (1967).

use crate::world::geometry::rect::Rect;
use crate::world::math::EVEN_STEPS;

/// Far more than the rounding of `even_point`.
const SLACK: f64 = 1e-6;

/// The indices below `count` whose `even_point` lies in `rect`, which wraps around the unit square; and perhaps
/// a few that lie a hair outside it.
pub(super) fn indices_within(rect: &Rect, count: usize) -> Vec<usize> {
    // In whole numbers, which wrap exactly. The cast stops at the whole way round.
    let fixed = |share: f64| (share * 2f64.powi(64)) as u64;
    let rect = rect.grown([SLACK; 2]);
    let (steps, starts, lengths) =
        (EVEN_STEPS.map(fixed), rect.min.map(|at| fixed(at.rem_euclid(1.0))), rect.size().map(fixed));
    let is_inside = |axis: usize, index: usize| {
        (index as u64).wrapping_mul(steps[axis]).wrapping_sub(starts[axis]) <= lengths[axis]
    };
    let first_gap =
        |step: u64| (1..count).find(|&gap| (gap as u64).wrapping_mul(step) <= lengths[0]).unwrap_or(count);
    let [up, down] = [steps[0], steps[0].wrapping_neg()].map(first_gap);
    let gaps = [up.min(down), up.max(down), up + down];
    let next = |&index: &usize| gaps.into_iter().map(|gap| index + gap).find(|&next| is_inside(0, next));
    let column = std::iter::successors((0..count).find(|&index| is_inside(0, index)), next);
    column.take_while(|&index| index < count).filter(|&index| is_inside(1, index)).collect()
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
