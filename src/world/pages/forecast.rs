//! Predicts what a view will see in the coming frames, if its camera keeps moving as it does.
//!
//! A page is worth baking only if its tile stays in view. So the camera's expected step is repeated to a few moments
//! ahead, and each moment gives a frustum against which `exposure.rs` tests a tile. The camera's speed also says
//! whether the eye could notice a new page, and so how fast that page may fade in. Time is counted in frames.

use nalgebra::{Matrix4, Vector3, Vector4};

use crate::world::geometry::frustum::{Aabb, Frustum, KEEP_ALL};
use crate::world::view::motion::{CameraMotion, Step};

/// The moments at which the view is predicted. Their weights add up to less than the time that they span, since a
/// player seldom holds a course, and a page goes stale as the eye travels.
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
    /// How many frames from now the moment is.
    ahead: u32,
    /// The moment's weight: how many frames it counts for.
    frames: f32,
}

/// One of the coming views. Positions are along the terrain's axes, from the present eye.
#[derive(Clone, Copy)]
pub(super) struct ComingView {
    /// How many frames the view counts for.
    pub frames: f32,
    /// Where the eye will be.
    pub eye: Vector3<f32>,
    /// The planes of the view's four sides. A plane's dot product with (x, y, z, 1) is the distance inside that plane.
    pub sides: [Vector4<f32>; 4],
}

/// A view's matrices.
pub(crate) struct Optics {
    /// From view space to clip space.
    pub projection: Matrix4<f64>,
    /// From world space, with the eye at the origin, to view space.
    pub rotation: Matrix4<f64>,
    /// From a terrain's local space to world space.
    pub to_world: Matrix4<f64>,
    /// The focal length, in pixels: the size in the picture of one unit that is one unit away.
    pub focal: f64,
}

/// The present view and the coming views of one camera.
pub(crate) struct Forecast {
    /// One for each of `MOMENTS`, with the present view first.
    pub(super) views: [ComingView; MOMENTS.len()],
    /// The focal length, in pixels.
    pub(super) focal: f32,
    motion: CameraMotion,
    /// The step that the camera is expected to make in each frame.
    expected: Step,
    /// The last frame's frustum, for positions from the present eye. `None` in the first frame.
    last_frustum: Option<Frustum>,
}

impl Forecast {
    pub fn new(optics: &Optics, motion: &CameraMotion) -> Self {
        let to_world = optics.to_world.fixed_view::<3, 3>(0, 0).into_owned();
        // The frustum after a turn in view space and a travel in world space.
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
        let frustum_before = |step: Step| frustum(step.turn.transpose().to_homogeneous(), -step.travel);
        Self {
            views: MOMENTS.map(coming_view),
            focal: optics.focal as f32,
            motion: *motion,
            expected,
            last_frustum: motion.last.map(frustum_before),
        }
    }

    /// Whether ground at this distance, in world units, moves too fast for the eye to follow.
    pub fn is_fast(&self, distance: f64) -> bool {
        self.expected.sweep(distance) >= FAST_SWEEP
    }

    /// The share of its opacity that a new page should gain in each frame, from `SLOWEST_FADE` to 1.
    ///
    /// `bounds` is the tile's box, from the present eye. The rate is 1 where nobody has seen what the page replaces:
    /// on ground that was out of view, or that moves fast.
    pub fn fade_rate(&self, bounds: &Aabb) -> f32 {
        if !self.last_frustum.is_some_and(|frustum| frustum.touches(bounds)) {
            return 1.0;
        }
        let distance = bounds.centre().coords.norm();
        let last_sweep = self.motion.last.unwrap_or_default().sweep(distance);
        let sweep = last_sweep.max(self.motion.before_last.sweep(distance));
        ((sweep / FAST_SWEEP) as f32).clamp(SLOWEST_FADE, 1.0)
    }
}
