//! Where a camera has lately been. That tells apart the cameras of a host that does not name its views.
//!
//! Each frame goes to the view whose last frame was most like it. When the frames of one view keep coming back to
//! where they have been, in the same order, they are two cameras that take turns.

use arrayvec::ArrayVec;
use nalgebra::{Point3, Vector3};

use crate::render::Frame;

/// The most cameras that are told apart by their motion.
pub(super) const MOST_GUESSED_VIEWS: usize = 4;
/// A camera is recognised if it is drawn at least once in this many frames.
const REMEMBERED_POSES: usize = 128;
/// A trail with this many returns is taken to be that of two cameras.
const RETURNS_TO_SPLIT: u32 = 3;
/// A frame counts as back at an earlier one within this share of its last step.
const NEARNESS: f64 = 0.25;
/// A step that is this many times as long as the one before is a jump.
const JUMP: f64 = 8.0;
/// Views whose directions have a smaller cosine than this have little in common.
const LEAST_ALIGNMENT: f64 = 0.86;
/// Views whose width, height or zoom differ by more than this factor have little in common.
const MOST_RESIZING: f64 = 1.25;
/// The distance that a turn counts as: more than any in the world.
const TURN_DISTANCE: f64 = 1e14;
/// The distance that a change of size or zoom counts as: more than a turn.
const RESIZE_DISTANCE: f64 = 1e16;

/// What a frame says of its camera.
#[derive(Clone, Copy)]
pub(super) struct Pose {
    eye: Point3<f64>,
    forward: Vector3<f64>,
    width: f64,
    height: f64,
    zoom: f64,
}

impl Pose {
    pub fn of(frame: &Frame) -> Self {
        let camera = &frame.camera;
        Self {
            eye: camera.eye(),
            forward: camera.forward(),
            width: frame.size[0].into(),
            height: frame.size[1].into(),
            zoom: camera.lens.shape(1.0).m22.abs(),
        }
    }

    pub fn pixels(&self) -> f64 {
        self.width * self.height
    }

    fn distance(&self, other: &Self) -> f64 {
        let differ = |own: f64, other: f64| own.max(other) > own.min(other) * MOST_RESIZING;
        let is_resized = differ(self.width, other.width)
            || differ(self.height, other.height)
            || differ(self.zoom, other.zoom);
        let is_turned = self.forward.dot(&other.forward) < LEAST_ALIGNMENT;
        (self.eye - other.eye).norm()
            + f64::from(is_turned) * TURN_DISTANCE
            + f64::from(is_resized) * RESIZE_DISTANCE
    }
}

#[derive(Default)]
pub(super) struct Trail {
    /// The newest first.
    poses: ArrayVec<Pose, REMEMBERED_POSES>,
    /// How many steps have lately repeated earlier ones.
    returns: u32,
    /// The number of the renderer's draw that made the last of those steps.
    last_return: u64,
}

impl Trail {
    /// How unlike the last frame a pose is. An empty trail suits any pose.
    pub fn distance(&self, pose: &Pose) -> f64 {
        self.poses.first().map_or(0.0, |last| last.distance(pose))
    }

    pub fn push(&mut self, pose: Pose) {
        self.poses.truncate(REMEMBERED_POSES - 1);
        self.poses.insert(0, pose);
    }

    /// Weighs up the step to `pose`, in the renderer's draw number `draw`. Returns whether the pose belongs to another
    /// camera, with a picture that is no larger. The larger picture keeps the trail, and with it the larger cache.
    pub fn finds_another_camera(&mut self, pose: &Pose, draw: u64) -> bool {
        if !self.is_return(pose) {
            return false;
        }
        let is_recent = self.last_return + REMEMBERED_POSES as u64 > draw;
        self.returns = if is_recent { self.returns + 1 } else { 1 };
        self.last_return = draw;
        self.returns >= RETURNS_TO_SPLIT && pose.pixels() <= self.poses[0].pixels()
    }

    /// Forgets the poses of two cameras that were mixed up in it.
    pub fn start_afresh(&mut self) {
        self.poses.truncate(1);
        self.returns = 0;
    }

    /// Whether the step to `pose` repeats an earlier one. Turning back along a path does not, and a smooth lap is
    /// too long to count.
    fn is_return(&self, pose: &Pose) -> bool {
        let [last, before, ..] = &self.poses[..] else { return false };
        let step = pose.distance(last);
        let is_jump = step > JUMP * last.distance(before);
        let longest_lap = if is_jump { REMEMBERED_POSES } else { MOST_GUESSED_VIEWS };
        let mut earlier_steps = self.poses[1..].windows(2).take(longest_lap - 1);
        earlier_steps.any(|ends| pose.distance(&ends[0]).max(last.distance(&ends[1])) < step * NEARNESS)
    }
}
