//! The point that ground cover grows around, and how far away a clump counts as.
//!
//! In perspective that is the eye, and the distance to it. An orthographic view shows everything at one scale, from an
//! eye that is far away. Its cover grows around the ground in the middle of the picture, and no clump counts as nearer
//! than a perspective camera would have to be to show it at that scale.

use nalgebra::{Point3, Vector3};

use crate::gl::Program;
use crate::render::view::View;
use crate::world::heights::ground::Ground;
use crate::world::heights::ray;

/// Half the diagonal of the picture at a distance of 1, for the perspective camera that an orthographic one is likened
/// to. A larger value keeps the cover until the view is zoomed further out.
const HALF_DIAGONAL: f64 = 0.85;
/// The places in an orthographic picture, from -1 to 1, that are tried in turn until one shows ground.
const PROBES: [[f64; 2]; 7] =
    [[0.0, 0.0], [0.0, -0.5], [0.0, -1.0], [0.0, 0.7], [-0.8, -0.5], [0.8, -0.5], [0.0, 1.0]];

#[derive(Clone, Copy, Default)]
pub(super) struct Focus {
    /// In the world.
    pub point: Point3<f64>,
    /// No clump counts as nearer than this.
    least_range: f64,
    /// The range of the nearest ground, or less.
    pub clearance: f64,
    /// The range of the ground under the focus. Off the terrain, this is the `clearance`.
    pub height: f64,
}

/// The direction of one of the axes of view space, in the world.
fn axis(view: &View, index: usize) -> Vector3<f64> {
    view.rotation.row(index).transpose().xyz()
}

impl Focus {
    /// `least_reach` is that of the cover's shortest sample.
    pub fn new(view: &View, ground: &Ground, least_reach: f64) -> Self {
        if !view.is_orthographic() {
            return Self::at_eye(view.eye, ground, least_reach);
        }
        // `View::with_distant_eye` leaves the distance from the eye to the nearest land in w.
        let to_land = view.projection.m44;
        let half_width = to_land / view.projection.m11;
        let half_height = to_land / view.projection.m22;
        let least_range = half_width.hypot(half_height) / HALF_DIAGONAL;

        let forward = -axis(view, 2);
        let middle = view.eye + forward * to_land;
        let ground_at = |[x, y]: [f64; 2]| {
            let start = middle + axis(view, 0) * (x * half_width) + axis(view, 1) * (y * half_height);
            ray::cast(ground, &start, &forward).map(|depth| start + forward * depth)
        };
        // Level ground that is seen edge-on meets no ray.
        let point = PROBES.into_iter().find_map(ground_at).unwrap_or(middle);
        Self { point, least_range, clearance: least_range, height: least_range }
    }

    fn at_eye(eye: Point3<f64>, ground: &Ground, least_reach: f64) -> Self {
        let height = ground.locate(eye.x, eye.z).map(|[u, v]| (eye.y - ground.point(u, v).y).abs());
        // The search for the nearest ground is slow, and is of no use where all samples reach the ground below.
        let is_low = height.is_some_and(|height| height < least_reach);
        let clearance = if is_low { 0.0 } else { ray::clearance(ground, &eye) };
        Self { point: eye, least_range: 0.0, clearance, height: height.unwrap_or(clearance) }
    }

    /// How far away a clump counts as, if it is `distance` from the focus.
    pub fn range(&self, distance: f64) -> f64 {
        distance.max(self.least_range)
    }

    /// Sets the uniforms of `clump.vert` that place the focus and turn the cards.
    pub fn set(&self, program: &Program, view: &View) {
        let sight = if view.is_orthographic() {
            let forward = -axis(view, 2);
            // From straight above, the top of the picture is the way ahead.
            let ahead = (forward - axis(view, 1) * forward.y).xz().normalize();
            [ahead.x, ahead.y, -forward.y, 1.0]
        } else {
            [0.0; 4]
        };
        program
            .set("uFocus", (self.point - view.eye).push(self.least_range).cast::<f32>())
            .set("uParallelSight", sight.map(|value| value as f32));
    }
}
