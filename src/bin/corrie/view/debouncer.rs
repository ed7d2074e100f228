//! Keeps a slider smooth when its edit is slow to show, as one that replants a forest is.
//!
//! Once an edit in a drag has proved slow, later ones wait until the slider rests or is let go.

use std::time::{Duration, Instant};

const SLOW: Duration = Duration::from_millis(100);
const REST: Duration = Duration::from_millis(300);

#[derive(Default)]
pub struct EditDebouncer {
    /// The revision in the picture, and whether it was slow to prepare.
    shown: (u64, bool),
    /// The latest revision, and when it was first seen.
    latest: Option<(u64, Instant)>,
}

impl EditDebouncer {
    /// How much longer the document's `revision` should stay out of the picture, if at all.
    pub fn wait(&mut self, revision: u64, dragging: bool, now: Instant) -> Option<Duration> {
        self.latest.take_if(|(latest, _)| *latest != revision);
        let (_, since) = *self.latest.get_or_insert((revision, now));
        self.shown.1 &= dragging;
        REST.checked_sub(now - since).filter(|_| self.shown.1 && self.shown.0 != revision)
    }

    pub fn took(&mut self, revision: u64, time: Duration) {
        if revision != self.shown.0 {
            self.shown = (revision, time > SLOW);
        }
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn only_a_slow_drag_waits_and_only_until_it_rests_or_ends() {
        let (mut debouncer, start) = (EditDebouncer::default(), Instant::now());
        debouncer.took(1, SLOW / 2);
        assert_eq!(debouncer.wait(2, true, start), None);
        debouncer.took(2, SLOW * 2);
        // A frame with no edit says nothing about the cost of one.
        debouncer.took(2, Duration::ZERO);
        assert_eq!(debouncer.wait(3, true, start), Some(REST));
        assert_eq!(debouncer.wait(4, true, start + REST), Some(REST));
        assert_eq!(debouncer.wait(4, true, start + REST * 3), None);
        assert_eq!(debouncer.wait(5, false, start + REST * 3), None);
        assert_eq!(debouncer.wait(6, true, start + REST * 3), None, "a new drag starts afresh");
    }
}
