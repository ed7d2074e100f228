//! Where the land has been edited, so that each cache can redo only those places.

use std::sync::Arc;
use std::sync::atomic::{AtomicU64, Ordering};

use crate::world::geometry::rect::Rect;

/// A log keeps this many earlier edits, which bounds what an edit copies. A cache that has missed more edits
/// redoes everything.
const REMEMBERED: usize = 1024;

#[derive(Debug, Clone, Copy)]
struct Edit {
    /// Unique among the edits of all logs, and higher for later edits. Number 0 is the loading of the land.
    number: u64,
    rect: Rect,
}

/// The latest edits that led to one version of the land, oldest first.
#[derive(Debug, Clone)]
pub(crate) struct EditLog(Arc<[Edit]>);

impl Default for EditLog {
    fn default() -> Self {
        Self(Arc::new([Edit { number: 0, rect: Rect::EVERYWHERE }]))
    }
}

impl EditLog {
    /// This log, followed by an edit for each of `rects`.
    pub fn then(&self, rects: impl IntoIterator<Item = Rect>) -> Self {
        static NEXT_NUMBER: AtomicU64 = AtomicU64::new(1);
        let numbered = |rect| Edit { number: NEXT_NUMBER.fetch_add(1, Ordering::Relaxed), rect };
        // With the number of new edits known in advance, the kept edits are copied only once.
        let new: Vec<Edit> = rects.into_iter().map(numbered).collect();
        let kept = &self.0[self.0.len().saturating_sub(REMEMBERED)..];
        Self(kept.iter().copied().chain(new).collect())
    }

    /// Rectangles outside which the two versions of the land are the same. Either version may be the later one,
    /// or both may have branched from a third.
    pub fn differences(&self, other: &Self) -> Vec<Rect> {
        let Some(unshared) = self.edits_since_parting(other) else { return vec![Rect::EVERYWHERE] };
        let mut rects: Vec<Rect> = Vec::new();
        for edit in unshared {
            match rects.iter_mut().find(|known| known.overlaps(&edit.rect)) {
                Some(known) => *known = known.union(&edit.rect),
                None => rects.push(edit.rect),
            }
        }
        rects
    }

    /// The edits of both logs after the last edit that they share. `None` if they share no edit.
    fn edits_since_parting<'a>(&'a self, other: &'a Self) -> Option<impl Iterator<Item = &'a Edit>> {
        for (own_index, edit) in self.0.iter().enumerate().rev() {
            if let Ok(other_index) = other.0.binary_search_by_key(&edit.number, |edit| edit.number) {
                return Some(self.0[own_index + 1..].iter().chain(&other.0[other_index + 1..]));
            }
        }
        None
    }

    /// Whether both logs end in the same edit, and so have no differences.
    pub fn is_same_as(&self, other: &Self) -> bool {
        self.0.last().map(|edit| edit.number) == other.0.last().map(|edit| edit.number)
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    fn square(at: f64) -> Rect {
        Rect { min: [at; 2], max: [at + 0.5; 2] }
    }

    #[test]
    fn two_versions_differ_by_what_each_has_done_since_they_parted() {
        let common = EditLog::default().then([square(0.0)]);
        let left = common.then([square(1.0)]);
        let right = common.then([square(2.0), square(2.25)]);
        assert_eq!(left.differences(&left), []);
        assert_eq!(common.differences(&left), [square(1.0)]);
        assert_eq!(left.differences(&right), [square(1.0), Rect { min: [2.0; 2], max: [2.75; 2] }]);
        let much_later = (0..=REMEMBERED).fold(common.clone(), |log, _| log.then([square(0.0)]));
        assert_eq!(much_later.differences(&common), [Rect::EVERYWHERE]);
    }
}
