//! Which water has the reflection and refraction passes. They fade out of one before they fade into the next.

/// The frames that each of the two fades takes.
const FADE_FRAMES: u8 = 12;

#[derive(Debug, Clone, Copy, Default, PartialEq)]
pub(super) struct Handover {
    pub owner: Option<usize>,
    /// How far the passes have faded from it, in frames.
    faded: u8,
    /// A bit for each water that the last frame showed.
    was_in_view: u64,
}

impl Handover {
    /// Moves on by a frame. `wanted` is one of the waters `in_view`, unless there is none.
    pub fn next(self, wanted: Option<usize>, in_view: u64) -> Self {
        let stays_in_view =
            |water: Option<usize>| water.is_some_and(|at| (in_view & self.was_in_view) >> at & 1 == 1);
        let (owner, faded) = if wanted == self.owner {
            (wanted, self.faded.saturating_sub(1))
        } else if stays_in_view(self.owner) && self.faded < FADE_FRAMES {
            (self.owner, self.faded + 1)
        } else {
            // What has only now come into view has no earlier look to fade from.
            (wanted, if stays_in_view(wanted) { FADE_FRAMES - 1 } else { 0 })
        };
        Self { owner, faded, was_in_view: in_view }
    }

    /// How much of its owner's surface shows the passes.
    pub fn share(&self) -> f32 {
        1.0 - f32::from(self.faded) / f32::from(FADE_FRAMES)
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::world::math::Random;

    #[test]
    fn no_water_that_stays_in_view_changes_by_more_than_a_step() {
        let (mut random, mut handover, mut waited) = (Random::new(&[1]), Handover::default(), 0);
        let (mut in_view, mut wanted) = (0, None);
        for _ in 0..5000 {
            if random.unit() < 0.05 {
                in_view = random.between(0.0, 8.0) as u64;
                let first = random.between(0.0, 3.0) as usize;
                (wanted, waited) = ((first..first + 3).map(|at| at % 3).find(|at| in_view >> at & 1 == 1), 0);
            }
            let next = handover.next(wanted, in_view);
            for water in (0..3).filter(|at| (in_view & handover.was_in_view) >> at & 1 == 1) {
                let share = |state: Handover| if state.owner == Some(water) { state.share() } else { 0.0 };
                assert!((share(next) - share(handover)).abs() < 1.01 / f32::from(FADE_FRAMES));
            }
            (handover, waited) = (next, waited + 1);
            assert!(
                waited < 2 * u32::from(FADE_FRAMES) || (handover.owner, handover.share()) == (wanted, 1.0)
            );
        }
    }
}
