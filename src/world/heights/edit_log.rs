//! Where the land has been edited, so that each cache can redo just that.

use std::sync::Arc;
use std::sync::atomic::{AtomicU64, Ordering};

use crate::world::geometry::rect::Rect;

/// A cache that has missed more edits than this redoes everything.
const REMEMBERED: usize = 1024;

/// The latest edits, oldest first, each with a number that no other has. Number 0 is the land as it was loaded.
#[derive(Debug, Clone)]
pub(crate) struct EditLog(Arc<[(u64, Rect)]>);

impl Default for EditLog {
    fn default() -> Self {
        Self(Arc::new([(0, Rect::EVERYWHERE)]))
    }
}

impl EditLog {
    pub fn then(&self, rects: impl IntoIterator<Item = Rect>) -> Self {
        static NEXT: AtomicU64 = AtomicU64::new(1);
        let kept = self.0[self.0.len().saturating_sub(REMEMBERED)..].iter().copied();
        Self(kept.chain(rects.into_iter().map(|rect| (NEXT.fetch_add(1, Ordering::Relaxed), rect))).collect())
    }

    /// Whether both have the same latest edit, and so no differences.
    pub fn is_same_as(&self, other: &Self) -> bool {
        self.0.last() == other.0.last()
    }

    /// Rectangles outside which the two versions are the same. Either may be the later, or neither.
    pub fn differences(&self, other: &Self) -> Vec<Rect> {
        let common = self.0.iter().enumerate().rev().find_map(|(own, (number, _))| {
            Some((own, other.0.binary_search_by_key(number, |(number, _)| *number).ok()?))
        });
        let Some((own, others)) = common else { return vec![Rect::EVERYWHERE] };
        let mut rects: Vec<Rect> = Vec::new();
        for (_, rect) in self.0[own + 1..].iter().chain(&other.0[others + 1..]) {
            match rects.iter_mut().find(|known| known.overlaps(rect)) {
                Some(known) => *known = known.union(rect),
                None => rects.push(*rect),
            }
        }
        rects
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
        let (left, right) = (common.then([square(1.0)]), common.then([square(2.0), square(2.25)]));
        assert_eq!(left.differences(&left), []);
        assert_eq!(common.differences(&left), [square(1.0)]);
        assert_eq!(left.differences(&right), [square(1.0), Rect { min: [2.0; 2], max: [2.75; 2] }]);
        let much_later = (0..=REMEMBERED).fold(common.clone(), |log, _| log.then([square(0.0)]));
        assert_eq!(much_later.differences(&common), [Rect::EVERYWHERE]);
    }
}
