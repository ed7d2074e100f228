//! The camera of one pass. Positions are relative to its eye, so that `f32` is enough in any world.
//!
//! The oblique near plane is after Lengyel, "Oblique View Frustum Depth Projection and Clipping" (2005).

use nalgebra::{Matrix4, Point3, Vector3, Vector4};

use super::passing_shade::PassingShade;
use crate::gl::{Cull, Depth, Program, State};
use crate::world::geometry::frustum::{Frustum, KEEP_ALL};
use crate::world::geometry::screen::Window;
use crate::world::heights::ground::Ground;
use crate::world::heights::ray;
use crate::{Camera, Dialect};

/// The `View::window` that takes in all of the picture.
pub(super) const WHOLE_WINDOW: [f64; 4] = [-1.0, -1.0, 1.0, 1.0];

/// The eye of an orthographic view stands this many half diagonals of its picture in front of the land. Further
/// off, cards and side pages would face the view more truly, and materials would fade as if from further away.
const EYE_DISTANCE: f64 = 5.0;
/// The land's depth in an orthographic view is judged by tiles, whose width is this share of a half diagonal.
const DEPTH_TILES: f64 = 0.25;
/// A mirror image lies further off than the land itself, by no more than this factor.
const MIRROR_REACH: f64 = 3.0;

/// Which pass a view is for.
#[derive(Debug, Clone, Copy, PartialEq, Eq, Hash)]
pub(super) enum Role {
    /// The picture itself.
    Main,
    /// What the water mirrors.
    Reflection,
    /// What shows through the water.
    Refraction,
}

#[derive(Clone)]
pub(super) struct View {
    pub role: Role,
    /// In world space. In a mirror, this is the mirror image of the main view's eye.
    pub eye: Point3<f64>,
    /// The main view's `eye.y`, also in a mirror.
    pub viewer_height: f64,
    /// From positions relative to the eye to view space.
    pub rotation: Matrix4<f64>,
    /// From view space to clip space.
    pub projection: Matrix4<f64>,
    /// From positions relative to the eye to clip space.
    pub view_projection: Matrix4<f64>,
    /// The target's width and height, in pixels.
    pub size: [u32; 2],
    /// The focal length in pixels: a thing of size 1 at a distance of 1 is this many pixels across.
    pub focal: f64,
    /// The part of the picture that matters: left, bottom, right and top, from -1 to 1.
    pub window: [f64; 4],
    /// A plane, relative to the eye. Only what lies on its positive side is drawn.
    pub clip: Option<Vector4<f64>>,
    /// How far the `clip` plane lies short of the water's surface.
    pub clip_margin: f64,
    /// Whether triangles wind the other way round.
    pub mirrored: bool,
    /// Whether all rays start at the eye, and no plane cuts away the ground near the eye. Only then can things be
    /// culled for lying behind the ground as seen from the eye.
    pub sees_from_its_eye: bool,
    /// No point in view is further from the eye than this times its clip-space w.
    diagonal: f64,
    /// The frame's time, in seconds.
    pub time: f64,
    /// Asks every pass to draw something, so that the driver finishes compiling now and not in flight.
    pub warm_up: bool,
    /// The shadows of clouds and of the host's objects at the frame's time.
    pub passing_shade: PassingShade,
}

impl View {
    /// The view of the picture itself. `size` is that of the target, and `aspect` that of the frame. The two can differ
    /// slightly in shape where the picture is scaled.
    pub fn main(camera: &Camera, size: [u32; 2], aspect: f64, projection: Matrix4<f64>, time: f64) -> Self {
        let rotation = camera.rotation().to_homogeneous();
        let [width, height] = size.map(f64::from);
        let upright_focal = projection.m22.abs() * height / 2.0;
        let level_focal = projection.m11.abs() * (height * aspect).min(width) / 2.0;
        let has_oblique_near_plane = projection.m31 != 0.0 || projection.m32 != 0.0;
        Self {
            role: Role::Main,
            eye: camera.eye(),
            viewer_height: camera.eye().y,
            rotation,
            projection,
            view_projection: projection * rotation,
            size,
            focal: upright_focal.max(level_focal),
            window: WHOLE_WINDOW,
            clip: None,
            clip_margin: 0.0,
            mirrored: camera.rotation().determinant() * projection.m11 * projection.m22 < 0.0,
            sees_from_its_eye: !camera.lens.is_orthographic() && !has_oblique_near_plane,
            diagonal: camera.lens.diagonal(aspect),
            time,
            warm_up: false,
            passing_shade: PassingShade::default(),
        }
    }

    /// The same frame, as an orthographic camera at `eye` draws it into a target of this `size`.
    pub fn parallel(
        &self,
        eye: Point3<f64>,
        rotation: Matrix4<f64>,
        projection: Matrix4<f64>,
        size: [u32; 2],
    ) -> Self {
        Self {
            eye,
            rotation,
            projection,
            view_projection: projection * rotation,
            size,
            mirrored: false,
            sees_from_its_eye: false,
            ..self.clone()
        }
    }

    /// Gives an orthographic view an eye from which the land looks about the same, since level of detail goes by
    /// distance. The picture does not change.
    pub fn with_distant_eye(self, grounds: &[Ground]) -> Self {
        let old_projection = self.projection;
        let half_diagonal = old_projection.m11.recip().hypot(old_projection.m22.recip());

        // Where the land in view starts and ends, along the line of sight from the old eye.
        let forward = -self.rotation.row(2).transpose();
        let tile_width = half_diagonal * DEPTH_TILES;
        let near_plane = (old_projection.m34 + 1.0) / old_projection.m33;
        let nearest = self.least_on_land(grounds, &forward, tile_width).max(near_plane);
        let furthest = -self.least_on_land(grounds, &-forward, tile_width);
        let land_depth = (furthest - nearest).max(0.0);

        // The new eye faces the middle of the picture, from `distance` in front of the nearest land.
        let distance = land_depth.max(half_diagonal * EYE_DISTANCE);
        let offset_in_view = Vector3::new(
            -old_projection.m14 / old_projection.m11,
            -old_projection.m24 / old_projection.m22,
            distance - nearest,
        );
        let eye = self.eye + self.rotation.transpose().transform_vector(&offset_in_view);
        // The projection is scaled, so that w is about a distance, as in perspective.
        let projection = old_projection * Matrix4::new_translation(&offset_in_view) * distance;

        let reach_of = |ground: &Ground| {
            ground.local_bounds(ground.margin()).reach(&ground.to_local.transform_point(&eye))
        };
        let reach = grounds.iter().map(reach_of).fold(distance, f64::max);
        Self {
            eye,
            viewer_height: eye.y,
            projection,
            view_projection: projection * self.rotation,
            // With this focal length, even the furthest land gets all the detail that the picture can show.
            focal: self.focal * (distance + land_depth),
            diagonal: reach * MIRROR_REACH / distance,
            ..self
        }
    }

    /// About the least value that a plane's equation has on any land in view, or 0 if no land is in view. The `plane`
    /// is relative to the eye. The land is judged by the boxes of tiles, down to `tile_width`.
    fn least_on_land(&self, grounds: &[Ground], plane: &Vector4<f64>, tile_width: f64) -> f64 {
        let least_on = |ground: &Ground| {
            let to_eye = self.local_to_eye(ground);
            let local_frustum = self.frustum().seen_from(&to_eye);
            let local_plane = to_eye.tr_mul(plane);
            ray::least_within(ground, &local_frustum, &local_plane, tile_width)
        };
        grounds.iter().filter_map(least_on).reduce(f64::min).unwrap_or(0.0)
    }

    pub fn is_orthographic(&self) -> bool {
        self.projection.m43 == 0.0
    }

    /// How far from the eye the near plane can cut anything away. 0 for a view that does not see from its eye.
    pub fn near_reach(&self) -> f64 {
        let near = self.projection.m34 / (self.projection.m33 + self.projection.m43);
        if self.sees_from_its_eye { near.max(0.0) * self.diagonal } else { 0.0 }
    }

    /// Whether the far plane of a perspective view lies beyond this distance from the eye.
    pub fn is_before_far_plane(&self, distance: f64) -> bool {
        self.projection.m34 - self.projection.m33 * distance <= distance
    }

    /// The directions in the world, of any length, in which a perspective view looks at the corners of a window.
    pub fn corner_rays(&self, [left, bottom, right, top]: Window) -> [Vector3<f64>; 4] {
        let projection = &self.projection;
        [[left, bottom], [right, bottom], [left, top], [right, top]].map(|[x, y]| {
            let across = (x + projection.m13) / projection.m11;
            let up = (y + projection.m23) / projection.m22;
            self.rotation.fixed_view::<3, 3>(0, 0).tr_mul(&Vector3::new(across, up, -1.0))
        })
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
        let rise_to_level = level - self.eye.y;
        let plane = Vector4::new(0.0, rise_to_level.signum(), 0.0, margin - rise_to_level.abs());
        // Without clip distances, the projection has to do the clipping. An orthographic view needs the new projection
        // in any case, since its own far plane would cut the mirror image off.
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

    /// The world height of the water at which one of the water's passes is clipped.
    pub fn water_height(&self) -> Option<f64> {
        self.clip.map(|plane| self.eye.y + (self.clip_margin - plane.w) * plane.y)
    }

    /// What the view shows within its `window` and its `clip` plane, relative to the eye.
    pub fn frustum(&self) -> Frustum {
        Frustum::new(&self.view_projection, self.window, self.clip.unwrap_or(KEEP_ALL))
    }

    /// From a terrain's local space to positions relative to the eye.
    pub fn local_to_eye(&self, ground: &Ground) -> Matrix4<f64> {
        Matrix4::new_translation(&-self.eye.coords) * ground.to_world
    }

    /// A window of the view in pixels: x, y, width and height.
    pub fn scissor(&self, window: Window) -> [i32; 4] {
        let [width, height] = self.size.map(f64::from);
        let [left, bottom, right, top] = window.map(|edge| (edge + 1.0) / 2.0);
        let start_x = (left * width).floor() as i32;
        let start_y = (bottom * height).floor() as i32;
        let end_x = (right * width).ceil() as i32;
        let end_y = (top * height).ceil() as i32;
        [start_x, start_y, end_x - start_x, end_y - start_y]
    }

    /// The scissor that all passes of the view are drawn with. The picture itself needs none.
    pub fn own_scissor(&self) -> Option<[i32; 4]> {
        (self.role != Role::Main).then(|| self.scissor(self.window))
    }

    /// A window grown to whole pixels, as its `scissor` is.
    pub fn whole_pixels(&self, window: Window) -> Window {
        let [x, y, width, height] = self.scissor(window);
        let edge = |pixels: i32, axis: usize| f64::from(pixels) / f64::from(self.size[axis]) * 2.0 - 1.0;
        [edge(x, 0), edge(y, 1), edge(x + width, 0), edge(y + height, 1)]
    }

    /// The GL state for solid things: depth is written, back faces are culled, and the `clip` plane cuts.
    pub fn opaque_state(&self) -> State {
        State { depth: Depth::Write, cull: self.back_faces(false), clip: self.clip.is_some(), ..State::FLAT }
    }

    /// Which faces are a thing's back faces in this view. `is_mirrored` says whether its own transform mirrors it.
    pub fn back_faces(&self, is_mirrored: bool) -> Cull {
        if self.mirrored == is_mirrored { Cull::Back } else { Cull::Front }
    }

    /// Sets the uniforms of `passing_shade.glsl`. `program` must be bound.
    pub fn set_passing_shade(&self, program: &Program) {
        self.passing_shade.set(program, &self.eye);
    }

    /// Binds `program`, and sets the uniforms of `clip.glsl`.
    pub fn bind<'a>(&self, program: &'a Program) -> &'a Program {
        let plane = self.clip.unwrap_or(KEEP_ALL).cast::<f32>();
        program.bind().set_matrix("uViewProjection", &self.view_projection).set("uClipPlane", plane)
    }
}
