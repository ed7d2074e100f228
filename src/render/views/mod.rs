//! Finds the view that a frame belongs to, so that each camera has caches of its own.

mod trail;

use super::Frame;
use super::scheduler::timing::FRAMES_TO_FORGET_A_VIEW;
use super::settings::USUAL_PIXELS;
use trail::{MOST_GUESSED_VIEWS, Pose, Trail};

/// The most views that keep their caches, of those that a host names.
const MOST_NAMED_VIEWS: usize = 8;
/// The most views that exist at a time. Captures may have one of their own.
pub(super) const MOST_VIEWS: usize = MOST_NAMED_VIEWS + MOST_GUESSED_VIEWS + 1;

/// Stays the same for as long as a view keeps its caches.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub(super) struct ViewId(pub u64);

/// One camera, and the `T` that the renderer keeps for it.
pub(super) struct KnownView<T> {
    pub id: ViewId,
    /// What `Frame::view` calls it. A view with no name is recognised by its trail.
    name: Option<u32>,
    trail: Trail,
    /// The number of the renderer's draw that last went to this view.
    last_draw: u64,
    /// The scheduler's frame in which it was last drawn.
    pub last_frame: Option<u64>,
    /// Its share of the quality's page cache: all for the main view, and for the others what their pictures need.
    pub page_share: f64,
    pub kept: T,
}

pub(super) struct Views<T> {
    /// The oldest first.
    pub all: Vec<KnownView<T>>,
    /// Counts the draws of all views.
    draws: u64,
}

/// The share of the quality's page cache that a picture needs.
fn page_share_for(pose: &Pose) -> f64 {
    (pose.pixels() / f64::from(USUAL_PIXELS)).sqrt().min(1.0)
}

impl<T: Default> Views<T> {
    pub fn new() -> Self {
        Self { all: Vec::new(), draws: 0 }
    }

    /// Drops the views that have long been idle at the scheduler's `frame`.
    pub fn forget_idle(&mut self, frame: u64) {
        self.all.retain(|view| view.last_frame.is_none_or(|last| last + FRAMES_TO_FORGET_A_VIEW > frame));
    }

    /// The place in `all` of the view for a frame that is drawn as part of a sequence.
    pub fn assign(&mut self, frame: &Frame) -> usize {
        self.draws += 1;
        let pose = Pose::of(frame);
        let at = match frame.view {
            Some(name) => self.named(name),
            None => self.guessed(&pose),
        };
        let is_main = match frame.view {
            Some(name) => name == 0,
            None => self.all[..at].iter().all(|view| view.name.is_some()),
        };
        let view = &mut self.all[at];
        view.trail.push(pose);
        view.last_draw = self.draws;
        view.page_share = if is_main { 1.0 } else { page_share_for(&pose) };
        at
    }

    /// The place in `all` of the view for a single picture. Unless the frame names one, it borrows the most alike
    /// of those whose page cache is large enough.
    pub fn assign_capture(&mut self, frame: &Frame) -> usize {
        if frame.view.is_some() {
            return self.assign(frame);
        }
        self.draws += 1;
        let pose = Pose::of(frame);
        self.most_alike(&pose, |view| view.page_share >= page_share_for(&pose))
            .unwrap_or_else(|| self.add(None))
    }

    fn named(&mut self, name: u32) -> usize {
        if let Some(at) = self.all.iter().position(|view| view.name == Some(name)) {
            return at;
        }
        let named = self.all.iter().enumerate().filter(|(_, view)| view.name.is_some());
        if named.clone().count() == MOST_NAMED_VIEWS
            && let Some((longest_idle, _)) = named.min_by_key(|(_, view)| view.last_draw)
        {
            self.all.remove(longest_idle);
        }
        self.add(Some(name))
    }

    fn guessed(&mut self, pose: &Pose) -> usize {
        let Some(at) = self.most_alike(pose, |view| view.name.is_none()) else { return self.add(None) };
        let has_room = self.all.iter().filter(|view| view.name.is_none()).count() < MOST_GUESSED_VIEWS;
        let trail = &mut self.all[at].trail;
        if trail.finds_another_camera(pose, self.draws) && has_room {
            trail.start_afresh();
            return self.add(None);
        }
        at
    }

    /// Of two views that are equally alike, this gives the one whose turn it is.
    fn most_alike(&self, pose: &Pose, is_candidate: impl Fn(&KnownView<T>) -> bool) -> Option<usize> {
        let candidates = self.all.iter().enumerate().filter(|(_, view)| is_candidate(view));
        // Distances are never negative, so their bits are in the same order.
        let best = candidates.min_by_key(|(_, view)| (view.trail.distance(pose).to_bits(), view.last_draw));
        best.map(|(at, _)| at)
    }

    fn add(&mut self, name: Option<u32>) -> usize {
        self.all.push(KnownView {
            id: ViewId(self.draws),
            name,
            trail: Trail::default(),
            last_draw: self.draws,
            last_frame: None,
            page_share: 1.0,
            kept: T::default(),
        });
        self.all.len() - 1
    }
}

#[cfg(test)]
mod tests {
    use nalgebra::Point3;

    use super::*;
    use crate::Camera;

    fn walker(x: f64, z: f64) -> Frame {
        Frame::new(Camera::look_at(Point3::new(x, 0.0, z), Point3::new(x, 0.0, z - 1.0)), [640, 360])
    }

    /// The place in `Views::all` of each of 400 frames.
    fn slots(frame: impl Fn(u32) -> Frame) -> Vec<usize> {
        let mut views = Views::<()>::new();
        (0..400).map(|number| views.assign(&frame(number))).collect()
    }

    #[test]
    fn named_views_are_apart_from_their_first_frame_however_alike_they_are() {
        let found = slots(|frame| walker(0.0, 0.0).view(frame % 8 * 1000));
        assert!((0..400).all(|frame| found[frame] == frame % 8), "{found:?}");
    }

    #[test]
    fn a_named_view_stays_one_however_it_jumps_and_is_never_guessed() {
        let jumper = |frame: u32| walker(f64::from(frame % 2) * 900.0, 0.0).view(5);
        assert_eq!(slots(jumper), [0; 400]);
        let found = slots(|frame| if frame % 2 == 0 { jumper(0) } else { walker(0.0, 0.0) });
        assert!((0..400).all(|frame| found[frame] == frame % 2), "{found:?}");
    }

    #[test]
    fn one_name_too_many_takes_the_place_of_the_longest_idle() {
        let mut views = Views::<()>::new();
        for name in (0..8).chain([0, 8]) {
            views.assign(&walker(0.0, 0.0).view(name));
        }
        let names: Vec<_> = views.all.iter().filter_map(|view| view.name).collect();
        assert_eq!(names, [0, 2, 3, 4, 5, 6, 7, 8]);
    }

    #[test]
    fn one_camera_stays_one_however_it_moves() {
        let paths: [fn(f64) -> Frame; 5] = [
            |_| walker(1.0, 2.0),
            |t| walker((t % 8.0 - 4.0).abs(), 0.0),
            |t| walker((t / 3.0).sin(), (t / 3.0).cos()),
            |t| walker((t / 20.0).floor() * 500.0, t),
            |t| Frame::new(walker(0.0, 0.0).camera, [300 + t as u32 * 3, 200]),
        ];
        for (number, path) in paths.into_iter().enumerate() {
            assert_eq!(slots(|frame| path(frame.into())), [0; 400], "{number}");
        }
    }

    #[test]
    fn cameras_that_take_turns_each_keep_a_view() {
        for (count, apart, speed) in
            [(2, 900.0, 0.0), (2, 0.06, 0.0), (2, 30.0, 1.0), (3, 50.0, 1.0), (4, 50.0, 0.0)]
        {
            let found =
                slots(|frame| walker(f64::from(frame % count) * apart, f64::from(frame / count) * speed));
            let settled = &found[40..];
            let count = count as usize;
            assert!(settled.iter().zip(&settled[count..]).all(|(a, b)| a == b), "{count} {apart}");
            assert!((0..count).all(|slot| settled.contains(&slot)), "{count} {apart}");
        }
    }

    #[test]
    fn a_minimap_that_is_seldom_drawn_gets_the_second_view() {
        let is_map = |frame: u32| frame.is_multiple_of(30);
        let found = slots(|frame| {
            let walker = walker(0.0, frame.into());
            if is_map(frame) { Frame::new(walker.camera, [128, 128]) } else { walker }
        });
        assert!((130..400).all(|frame| found[frame as usize] == usize::from(is_map(frame))), "{found:?}");
    }
}
