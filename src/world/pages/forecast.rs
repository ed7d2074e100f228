//! What a view will see in the coming frames, if its camera keeps moving as it does.

use nalgebra::{Matrix4, Vector3, Vector4};

use crate::world::geometry::frustum::{Aabb, Frustum, KEEP_ALL};
use crate::world::view::motion::{CameraMotion, Step};

/// The frames ahead at which the view is looked at, each with how many frames it counts for. Those add up to less
/// than the time that they span, since a player seldom holds a course, and a page goes stale as the eye travels.
const MOMENTS: [Moment; 6] = [
    Moment { ahead: 0, frames: 1.0 },
    Moment { ahead: 1, frames: 1.1 },
    Moment { ahead: 3, frames: 1.1 },
    Moment { ahead: 6, frames: 1.7 },
    Moment { ahead: 11, frames: 3.0 },
    Moment { ahead: 22, frames: 6.0 },
];
/// Ground that sweeps through the view by this many radians a frame is *fast*: the eye cannot follow a change of
/// its detail.
const FAST_SWEEP: f64 = 0.03;
/// The share of its opacity that a new page gains in a frame, where the ground stands still in the view.
const SLOWEST_FADE: f32 = 0.2;

struct Moment {
    ahead: u32,
    frames: f32,
}

/// One of the coming views. Positions are along the terrain's axes, from the present eye.
#[derive(Clone, Copy)]
pub(super) struct ComingView {
    /// How many frames it counts for.
    pub frames: f32,
    pub eye: Vector3<f32>,
    /// Points with a positive dot product are inside all four.
    pub sides: [Vector4<f32>; 4],
}

/// A view's matrices.
pub(crate) struct Optics {
    pub projection: Matrix4<f64>,
    /// From world space, with the eye at the origin, to view space.
    pub rotation: Matrix4<f64>,
    /// From a terrain's local space to world space.
    pub to_world: Matrix4<f64>,
    /// Pixels per unit of view-space slope.
    pub focal: f64,
}

pub(crate) struct Forecast {
    /// The first is the present one.
    pub(super) views: [ComingView; MOMENTS.len()],
    pub(super) focal: f32,
    motion: CameraMotion,
    expected: Step,
    /// The last frame's, for positions from the present eye. `None` in the first frame.
    last_frustum: Option<Frustum>,
}

impl Forecast {
    pub fn new(optics: &Optics, motion: &CameraMotion) -> Self {
        let to_world = optics.to_world.fixed_view::<3, 3>(0, 0).into_owned();
        let frustum = |turn: Matrix4<f64>, travel: Vector3<f64>| {
            let to_clip = optics.projection * turn * optics.rotation;
            let to_eye = Matrix4::new_translation(&-travel) * to_world.to_homogeneous();
            Frustum::new(&to_clip, [-1.0, -1.0, 1.0, 1.0], KEEP_ALL).seen_from(&to_eye)
        };
        let expected = motion.expected();
        let coming_view = |moment: Moment| {
            let travel = expected.travel * f64::from(moment.ahead);
            ComingView {
                frames: moment.frames,
                eye: to_world.tr_mul(&travel).cast(),
                sides: frustum(expected.turn.pow(moment.ahead).to_homogeneous(), travel).sides(),
            }
        };
        Self {
            views: MOMENTS.map(coming_view),
            focal: optics.focal as f32,
            motion: *motion,
            expected,
            last_frustum: motion
                .last
                .map(|step| frustum(step.turn.transpose().to_homogeneous(), -step.travel)),
        }
    }

    /// Whether ground at this distance moves too fast for the eye to follow.
    pub fn is_fast(&self, distance: f64) -> bool {
        self.expected.sweep(distance) >= FAST_SWEEP
    }

    /// The share of its opacity that a new page should gain in each frame. `bounds` are from the present eye. It
    /// is 1 where nobody has seen what the page replaces: ground that was out of view, or that moves fast.
    pub fn fade_rate(&self, bounds: &Aabb) -> f32 {
        if !self.last_frustum.is_some_and(|frustum| frustum.touches(bounds)) {
            return 1.0;
        }
        let distance = bounds.centre().coords.norm();
        let sweep =
            self.motion.last.unwrap_or_default().sweep(distance).max(self.motion.before_last.sweep(distance));
        ((sweep / FAST_SWEEP) as f32).clamp(SLOWEST_FADE, 1.0)
    }
}
