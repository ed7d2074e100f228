//! The camera of one pass. Positions are relative to its eye, so that `f32` is enough in any world.

use nalgebra::{Matrix4, Point3, Vector3, Vector4};

use crate::gl::{Cull, Depth, Program, State};
use crate::world::frustum::{Frustum, KEEP_ALL};
use crate::world::ground::Ground;
use crate::{Camera, Dialect};

pub(super) const WHOLE_WINDOW: [f64; 4] = [-1.0, -1.0, 1.0, 1.0];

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
    pub mirrored: bool,
    pub time: f64,
    /// Asks every pass to draw something, so that the driver finishes compiling now and not in flight.
    pub warm_up: bool,
}

impl View {
    pub fn main(camera: &Camera, size: [u32; 2], aspect: f64, planes: [f64; 2], time: f64) -> Self {
        let (rotation, projection) = (camera.rotation().to_homogeneous(), camera.projection(aspect, planes));
        Self {
            role: Role::Main,
            eye: camera.eye(),
            viewer_height: camera.eye().y,
            rotation,
            projection,
            view_projection: projection * rotation,
            size,
            focal: camera.focal_length(size[1]),
            window: WHOLE_WINDOW,
            clip: None,
            mirrored: false,
            time,
            warm_up: false,
        }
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
        Self { view_projection: self.projection * self.rotation, mirrored: true, ..self }
    }

    /// Keeps only what lies beyond the height `level`, as seen from the eye.
    pub fn beyond(mut self, level: f64, dialect: Dialect) -> Self {
        let plane = Vector4::new(0.0, (level - self.eye.y).signum(), 0.0, -(level - self.eye.y).abs());
        if !dialect.has_clip_distances() {
            // The plane becomes the near plane, as in Lengyel, "Oblique View Frustum Depth Projection
            // and Clipping" (2005). This scale leaves the far plane beyond everything in view.
            let row = (self.rotation * plane).transpose() * (2.0 / self.diagonal()) - self.projection.row(3);
            self.projection.set_row(2, &row);
        }
        Self { view_projection: self.projection * self.rotation, clip: Some(plane), ..self }
    }

    /// The distance to a corner of the picture, per unit of depth.
    pub fn diagonal(&self) -> f64 {
        (1.0 + self.projection.m11.powi(-2) + self.projection.m22.powi(-2)).sqrt()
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

    /// The state for solid things. `inside_out` says that their own transform mirrors them.
    pub fn solid(&self, inside_out: bool) -> State {
        let cull = if self.mirrored == inside_out { Cull::Back } else { Cull::Front };
        State { depth: Depth::Write, cull, clip: self.clip.is_some(), ..State::FLAT }
    }

    /// Binds `program`, and sets the uniforms of `clip.glsl`.
    pub fn bind<'a>(&self, program: &'a Program) -> &'a Program {
        let plane = self.clip.unwrap_or(KEEP_ALL).cast::<f32>();
        program.bind().set_matrix("uViewProjection", &self.view_projection).set("uClipPlane", plane)
    }
}
