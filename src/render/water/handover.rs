//! Which water has the reflection and refraction passes. They fade out of one water before they fade into the next.

/// The frames that the fade out takes, and the frames that the fade in takes.
const FADE_FRAMES: u8 = 12;

/// Waters are named by their index in `Water::surfaces`.
#[derive(Debug, Clone, Copy, Default, PartialEq)]
pub(super) struct Handover {
    /// The water that has the passes.
    pub owner: Option<usize>,
    /// How far the passes have faded out of the owner, from 0 to `FADE_FRAMES`.
    faded: u8,
    /// A bit for each water that the last frame showed.
    was_in_view: u64,
}

impl Handover {
    /// The state one frame later. `in_view` has a bit for each water that this frame shows. `wanted` is the one among
    /// those waters that should have the passes, or `None` if no water is in view.
    pub fn next(self, wanted: Option<usize>, in_view: u64) -> Self {
        let in_both_frames = in_view & self.was_in_view;
        let stays_in_view = |water: Option<usize>| water.is_some_and(|at| in_both_frames >> at & 1 == 1);
        let mut next = Self { was_in_view: in_view, ..self };
        if wanted == self.owner {
            next.faded = self.faded.saturating_sub(1);
        } else if stays_in_view(self.owner) && self.faded < FADE_FRAMES {
            next.faded = self.faded + 1;
        } else {
            next.owner = wanted;
            // A water that has only just come into view has no earlier look to fade from.
            next.faded = if stays_in_view(wanted) { FADE_FRAMES - 1 } else { 0 };
        }
        next
    }

    /// How much of the owner's look comes from the passes, from 0 to 1. The rest comes from the stand-in.
    pub fn share(&self) -> f32 {
        1.0 - f32::from(self.faded) / f32::from(FADE_FRAMES)
    }

    /// How much of any water's look comes from the passes, from 0 to 1.
    pub fn share_of(&self, water: usize) -> f32 {
        if self.owner == Some(water) { self.share() } else { 0.0 }
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::world::math::Random;

    #[test]
    fn no_water_that_stays_in_view_changes_by_more_than_a_step() {
        let mut random = Random::new(&[1]);
        let mut handover = Handover::default();
        let mut in_view = 0;
        let mut wanted = None;
        let mut frames_waited = 0;
        for _ in 0..5000 {
            if random.unit() < 0.05 {
                in_view = random.between(0.0, 8.0) as u64;
                let first = random.between(0.0, 3.0) as usize;
                wanted = (first..first + 3).map(|at| at % 3).find(|at| in_view >> at & 1 == 1);
                frames_waited = 0;
            }
            let next = handover.next(wanted, in_view);
            for water in (0..3).filter(|at| (in_view & handover.was_in_view) >> at & 1 == 1) {
                let step = (next.share_of(water) - handover.share_of(water)).abs();
                assert!(step < 1.01 / f32::from(FADE_FRAMES));
            }
            handover = next;
            frames_waited += 1;
            let is_handed_over = handover.owner == wanted && handover.share() == 1.0;
            assert!(frames_waited < 2 * u32::from(FADE_FRAMES) || is_handed_over);
        }
    }
}
