//! The camera of one pass. Positions are relative to its eye, so that `f32` is enough in any world.
//!
//! The oblique near plane is after Lengyel, "Oblique View Frustum Depth Projection and Clipping" (2005).

use nalgebra::{Matrix4, Point3, Vector3, Vector4};

use crate::gl::{Cull, Depth, Program, State};
use crate::world::geometry::frustum::{Frustum, KEEP_ALL};
use crate::world::heights::ground::Ground;
use crate::world::heights::ray;
use crate::{Camera, Dialect};

pub(super) const WHOLE_WINDOW: [f64; 4] = [-1.0, -1.0, 1.0, 1.0];

/// The eye of an orthographic view stands this many half diagonals of its picture in front of the land. Further
/// off, cards and side pages would face the view more truly, and materials would fade as if from further away.
const EYE_DISTANCE: f64 = 5.0;
/// The land's depth in such a view is judged by tiles of this share of a half diagonal.
const DEPTH_TILES: f64 = 0.25;
/// A mirror image lies further off than the land itself, by no more than this factor.
const MIRROR_REACH: f64 = 3.0;

#[derive(Debug, Clone, Copy, PartialEq, Eq, Hash)]
pub(super) enum Role {
    Main,
    Reflection,
    Refraction,
}

#[derive(Debug, Clone)]
pub(super) struct View {
    pub role: Role,
    pub eye: Point3<f64>,
    /// The main view's `eye.y`, also in a mirror.
    pub viewer_height: f64,
    /// From the eye to view space.
    pub rotation: Matrix4<f64>,
    pub projection: Matrix4<f64>,
    pub view_projection: Matrix4<f64>,
    pub size: [u32; 2],
    /// Pixels per unit of view-space slope.
    pub focal: f64,
    /// The part of the picture that matters: left, bottom, right and top, from -1 to 1.
    pub window: [f64; 4],
    /// Relative to the eye.
    pub clip: Option<Vector4<f64>>,
    /// How far that lies short of the water's surface.
    pub clip_margin: f64,
    /// Whether triangles wind the other way round.
    pub mirrored: bool,
    /// Whether all rays start at the eye, and no plane takes the ground near it away. Only then does ground hide
    /// what lies behind it as seen from there.
    pub sees_from_its_eye: bool,
    /// No point in view is further from the eye than this times its clip-space w.
    diagonal: f64,
    pub time: f64,
    /// Asks every pass to draw something, so that the driver finishes compiling now and not in flight.
    pub warm_up: bool,
}

impl View {
    pub fn main(camera: &Camera, size: [u32; 2], aspect: f64, projection: Matrix4<f64>, time: f64) -> Self {
        let (rotation, [width, height]) = (camera.rotation().to_homogeneous(), size.map(f64::from));
        Self {
            role: Role::Main,
            eye: camera.eye(),
            viewer_height: camera.eye().y,
            rotation,
            projection,
            view_projection: projection * rotation,
            size,
            focal: (projection.m22.abs() * height).max(projection.m11.abs() * (height * aspect).min(width))
                / 2.0,
            window: WHOLE_WINDOW,
            clip: None,
            clip_margin: 0.0,
            mirrored: camera.rotation().determinant() * projection.m11 * projection.m22 < 0.0,
            sees_from_its_eye: !camera.lens.is_orthographic() && [projection.m31, projection.m32] == [0.0; 2],
            diagonal: camera.lens.diagonal(aspect),
            time,
            warm_up: false,
        }
    }

    /// Gives an orthographic view an eye from which the land looks about the same, since level of detail goes by
    /// distance. The picture does not change.
    pub fn with_distant_eye(self, grounds: &[Ground]) -> Self {
        let (shape, forward) = (self.projection, -self.rotation.row(2).transpose());
        let half_diagonal = shape.m11.recip().hypot(shape.m22.recip());
        let least = |sign: f64| {
            let on_each = grounds.iter().filter_map(|ground| {
                let to_eye = self.local_to_eye(ground);
                let (frustum, plane) = (self.frustum().seen_from(&to_eye), to_eye.tr_mul(&(forward * sign)));
                ray::least_within(ground, &frustum, &plane, half_diagonal * DEPTH_TILES)
            });
            on_each.reduce(f64::min).unwrap_or(0.0)
        };
        let nearest = least(1.0).max((shape.m34 + 1.0) / shape.m33);
        let depth = (-least(-1.0) - nearest).max(0.0);
        let distance = depth.max(half_diagonal * EYE_DISTANCE);
        let offset = Vector3::new(-shape.m14 / shape.m11, -shape.m24 / shape.m22, distance - nearest);
        let eye = self.eye + self.rotation.transpose().transform_vector(&offset);
        // Scaled, so that w is about a distance, as in perspective.
        let projection = shape * Matrix4::new_translation(&offset) * distance;
        let reach = grounds
            .iter()
            .map(|ground| ground.local_bounds(ground.margin()).reach(&ground.to_local.transform_point(&eye)));
        Self {
            eye,
            viewer_height: eye.y,
            projection,
            view_projection: projection * self.rotation,
            focal: self.focal * (distance + depth),
            diagonal: reach.fold(distance, f64::max) * MIRROR_REACH / distance,
            ..self
        }
    }

    pub fn is_orthographic(&self) -> bool {
        self.projection.m43 == 0.0
    }

    /// The same view for a smaller target, of which only `window` is needed.
    pub fn reduced(&self, role: Role, size: [u32; 2], window: [f64; 4]) -> Self {
        Self {
            role,
            size,
            window,
            focal: self.focal * f64::from(size[1]) / f64::from(self.size[1]),
            ..self.clone()
        }
    }

    /// The world as a mirror at height `level` shows it, pixel for pixel.
    pub fn mirrored_in(mut self, level: f64) -> Self {
        self.eye.y = 2.0 * level - self.eye.y;
        self.rotation *= Matrix4::new_nonuniform_scaling(&Vector3::new(1.0, -1.0, 1.0));
        Self { view_projection: self.projection * self.rotation, mirrored: !self.mirrored, ..self }
    }

    /// Keeps only what lies beyond the height `level`, as seen from the eye, and a `margin` before it.
    pub fn beyond(mut self, level: f64, margin: f64, dialect: Dialect) -> Self {
        let plane =
            Vector4::new(0.0, (level - self.eye.y).signum(), 0.0, margin - (level - self.eye.y).abs());
        // An orthographic far plane would cut the mirror image off.
        if !dialect.has_clip_distances() || self.is_orthographic() {
            // The plane becomes the near plane. This scale leaves the far plane beyond everything in view.
            let row = (self.rotation * plane).transpose() * (2.0 / self.diagonal) - self.projection.row(3);
            self.projection.set_row(2, &row);
        }
        Self {
            view_projection: self.projection * self.rotation,
            clip: Some(plane),
            clip_margin: margin,
            sees_from_its_eye: false,
            ..self
        }
    }

    /// Relative to the eye.
    pub fn frustum(&self) -> Frustum {
        Frustum::new(&self.view_projection, self.window, self.clip.unwrap_or(KEEP_ALL))
    }

    /// From a terrain's local space to the eye.
    pub fn local_to_eye(&self, ground: &Ground) -> Matrix4<f64> {
        Matrix4::new_translation(&-self.eye.coords) * ground.to_world
    }

    /// The window in pixels: x, y, width and height.
    pub fn scissor(&self) -> [i32; 4] {
        let pixel = |edge: usize| (self.window[edge] + 1.0) / 2.0 * f64::from(self.size[edge % 2]);
        let [left, bottom, right, top] =
            [pixel(0).floor(), pixel(1).floor(), pixel(2).ceil(), pixel(3).ceil()].map(|at| at as i32);
        [left, bottom, right - left, top - bottom]
    }

    pub fn opaque_state(&self) -> State {
        State { depth: Depth::Write, cull: self.back_faces(false), clip: self.clip.is_some(), ..State::FLAT }
    }

    /// Which faces to cull of a thing whose own transform may mirror it.
    pub fn back_faces(&self, is_mirrored: bool) -> Cull {
        if self.mirrored == is_mirrored { Cull::Back } else { Cull::Front }
    }

    /// Binds `program`, and sets the uniforms of `clip.glsl`.
    pub fn bind<'a>(&self, program: &'a Program) -> &'a Program {
        let plane = self.clip.unwrap_or(KEEP_ALL).cast::<f32>();
        program.bind().set_matrix("uViewProjection", &self.view_projection).set("uClipPlane", plane)
    }
}
