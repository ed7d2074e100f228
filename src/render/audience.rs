//! Notices when views that share a scene state want different versions of its scene, and so should not share it.

use arrayvec::ArrayVec;

use super::scheduler::timing::FRAMES_TO_IDLE;
use super::views::{MOST_VIEWS, ViewId};

/// Views that keep taking a state from each other's version of a scene get a second state after this many disputes.
const DISPUTES_TO_FORK: u32 = 3;

/// Which views draw the versions of one state. A version that none of the last version's views draws is a *dispute*.
#[derive(Default)]
pub(super) struct Audience {
    of_this_version: ArrayVec<ViewId, MOST_VIEWS>,
    of_the_last_version: ArrayVec<ViewId, MOST_VIEWS>,
    /// How many disputes there have lately been.
    disputes: u32,
    /// The frame of the latest dispute.
    disputed_in: u64,
}

impl Audience {
    pub fn add(&mut self, view: ViewId) {
        if !self.of_this_version.contains(&view) {
            // There is room for all views that exist at one time. Any beyond those make no difference.
            let _ = self.of_this_version.try_push(view);
        }
    }

    /// Closes the present version's list in this frame.
    pub fn begin_version(&mut self, frame: u64) {
        if self.of_this_version.is_empty() {
            return;
        }
        let is_shared = self.of_this_version.iter().any(|view| self.of_the_last_version.contains(view));
        if frame > self.disputed_in + FRAMES_TO_IDLE {
            self.disputes = 0;
        }
        if !is_shared && !self.of_the_last_version.is_empty() {
            self.disputes += 1;
            self.disputed_in = frame;
        }
        self.of_the_last_version = std::mem::take(&mut self.of_this_version);
    }

    /// Whether a view, or else an unknown one, should leave the state to those that draw the present version.
    pub fn refuses(&self, asker: Option<ViewId>) -> bool {
        self.disputes >= DISPUTES_TO_FORK && asker.is_none_or(|asker| !self.of_this_version.contains(&asker))
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    /// Whether any view is refused, where each list names the views that draw one version.
    fn is_refused(versions: impl Iterator<Item = &'static [u64]>) -> bool {
        let mut audience = Audience::default();
        for (frame, views) in (0..).zip(versions) {
            if audience.refuses(Some(ViewId(views[0]))) {
                return true;
            }
            audience.begin_version(frame);
            views.iter().for_each(|&view| audience.add(ViewId(view)));
        }
        false
    }

    #[test]
    fn only_views_that_keep_drawing_different_versions_are_parted() {
        let in_turns = |period: u64, seldom: &'static [u64], usual: &'static [u64]| {
            is_refused(
                (0..1000u64).map(|version| if version.is_multiple_of(period) { seldom } else { usual }),
            )
        };
        assert!(in_turns(2, &[0], &[1]));
        assert!(in_turns(2, &[0, 1], &[2, 3]));
        // A minimap with a look of its own, and one that shows the same as the main view.
        assert!(in_turns(30, &[1], &[0]));
        assert!(!in_turns(30, &[1, 0], &[0]));
        // A player who changes cameras every few seconds, under a moving sun.
        assert!(!is_refused((0..2000).map(|frame| if frame / 200 % 2 == 0 { &[0][..] } else { &[1] })));
    }
}
