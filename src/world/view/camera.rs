//! The camera: where the viewer stands, which way it faces, and its lens.
//!
//! The eye is kept apart from the rotation, and in `f64`, so that the renderer can draw relative to the eye and keep
//! its precision far from the origin. A host's view matrix is taken apart into the same form.

use std::ops::RangeInclusive;

use nalgebra::{Matrix3, Matrix4, Point3, Vector3};

use super::lens::{HostLens, Lens};
use crate::Error;

/// How far the axes of a view matrix may be from unit length and right angles: room for `f32`'s rounding.
const RIGIDITY: f64 = 1e-5;
/// The vertical field of view of a new camera, in degrees. This is Horde3D's default.
const USUAL_FOV: f64 = 45.0;
/// The vertical fields of view for which a projection stays finite, in degrees.
const FOV_RANGE: RangeInclusive<f64> = 0.1..=179.0;

/// A camera in a right-handed world where Y is up.
///
/// ```
/// use corrie::{Camera, nalgebra::Point3};
///
/// let camera = Camera::look_at(Point3::new(0.0, 50.0, 0.0), Point3::new(0.0, 50.0, -10.0)).with_fov(60.0);
/// assert_eq!(camera.forward().z, -1.0);
/// ```
#[derive(Debug, Clone, Copy, PartialEq)]
pub struct Camera {
    eye: Point3<f64>,
    /// A unit vector in world space.
    forward: Vector3<f64>,
    /// A unit vector in world space, at right angles to `forward`, that points to the top of the picture.
    up: Vector3<f64>,
    /// Whether left and right are swapped, as in a mirror.
    is_mirrored: bool,
    pub(crate) lens: Lens,
}

impl Camera {
    /// An upright camera at `eye` with a 45 degree field of view. Looking straight down, -Z is up in
    /// the picture; where the two points coincide, it looks along -Z.
    pub fn look_at(eye: Point3<f64>, target: Point3<f64>) -> Self {
        let forward = (target - eye).try_normalize(0.0).unwrap_or(-Vector3::z());
        let lens = Lens::Perspective { fov: USUAL_FOV };
        let camera = Self { eye, forward, up: Vector3::y(), is_mirrored: false, lens };
        camera.with_up(Vector3::y())
    }

    /// A host's own camera. The landscape is drawn through exactly these matrices, depth included.
    ///
    /// `view` goes from the world to view space. It may move, turn and mirror, but not scale. `projection` has the
    /// form of `glFrustum` or `glOrtho`, with any depth row in which further is greater: off-centre, flipped,
    /// left-handed, and with an oblique near plane or an endless far one.
    ///
    /// ```
    /// use corrie::Camera;
    /// use corrie::nalgebra::{Matrix4, Point3, Vector3};
    ///
    /// let view = Matrix4::look_at_rh(&Point3::new(0.0, 500.0, 0.0), &Point3::origin(), &-Vector3::z());
    /// let map = Camera::from_matrices(&view, &Matrix4::new_orthographic(0.0, 200.0, -200.0, 0.0, 0.0, 900.0))?;
    /// let (origin, direction) = map.ray([50.0, 25.0], [100, 100])?;
    /// assert!((origin - Point3::new(100.0, 500.0, 50.0)).norm() < 1e-9 && direction == -Vector3::y());
    /// # Ok::<(), corrie::Error>(())
    /// ```
    pub fn from_matrices(view: &Matrix4<f64>, projection: &Matrix4<f64>) -> Result<Self, Error> {
        let HostLens { lens, depth_sign } =
            Lens::from_matrix(projection).map_err(|cause| Error::Argument(cause.into()))?;
        let mut axes = view.fixed_view::<3, 3>(0, 0).into_owned();
        let is_rigid = (axes * axes.transpose() - Matrix3::identity()).amax() < RIGIDITY
            && view.row(3) == Matrix4::identity().row(3)
            && view.iter().all(|value| value.is_finite());
        let to_world = if is_rigid { view.try_inverse() } else { None };
        let Some(to_world) = to_world else {
            return Err(Error::Argument(
                "the view matrix must be finite, and only move, turn or mirror".into(),
            ));
        };
        // The lens has been turned to look along -Z, so the view's z axis must turn with it.
        axes.row_mut(2).scale_mut(depth_sign);
        let up = axes.row(1).transpose().normalize();
        let back = axes.row(2).transpose().normalize();
        let eye = to_world.transform_point(&Point3::origin());
        Ok(Self { eye, forward: -back, up, is_mirrored: axes.determinant() < 0.0, lens }.with_up(up))
    }

    /// Gives the camera a perspective lens with this vertical field of view, in degrees, kept within 0.1 to 179.
    #[must_use]
    pub fn with_fov(self, degrees: f64) -> Self {
        let fov = degrees.clamp(*FOV_RANGE.start(), *FOV_RANGE.end());
        Self { lens: Lens::Perspective { fov }, ..self }
    }

    /// Gives the camera an orthographic lens, whose picture is `height` world units tall. Such a view has no haze,
    /// no sky and no distance blur, but it does show mist.
    #[must_use]
    pub fn with_orthographic(self, height: f64) -> Self {
        Self { lens: Lens::Orthographic { height }, ..self }
    }

    /// The same lens on an upright camera at another place; see [`look_at`](Self::look_at).
    #[must_use]
    pub fn moved(self, eye: Point3<f64>, target: Point3<f64>) -> Self {
        Self { lens: self.lens, ..Self::look_at(eye, target) }
    }

    /// Rolls the camera so that `up` points to the top of the picture.
    #[must_use]
    pub fn with_up(self, up: Vector3<f64>) -> Self {
        // An `up` along the line of sight gives no direction, so two others stand by.
        let right = [up, -Vector3::z(), Vector3::y()]
            .iter()
            .find_map(|up| self.forward.cross(up).try_normalize(1e-9))
            .unwrap_or(Vector3::x());
        Self { up: right.cross(&self.forward), ..self }
    }

    /// Where the camera is.
    pub fn eye(&self) -> Point3<f64> {
        self.eye
    }

    /// The unit vector along which the camera looks.
    pub fn forward(&self) -> Vector3<f64> {
        self.forward
    }

    /// The vertical field of view, in degrees; 0 for an orthographic lens.
    pub fn fov(&self) -> f64 {
        self.lens.fov()
    }

    /// The origin and the unit direction of the ray through a place in a picture of `size`, for
    /// [`Scene::cast_ray`](crate::Scene::cast_ray). `pixel` counts from the top left corner, so the first pixel's
    /// centre is at 0.5, 0.5.
    pub fn ray(&self, pixel: [f64; 2], size: [u32; 2]) -> Result<(Point3<f64>, Vector3<f64>), Error> {
        if size.contains(&0) || !self.is_usable() || !pixel.iter().all(|at| at.is_finite()) {
            return Err(Error::Argument("a ray needs a finite camera and pixel, and a size above 0".into()));
        }
        let [width, height] = size.map(f64::from);
        let in_picture = [pixel[0] / width * 2.0 - 1.0, 1.0 - pixel[1] / height * 2.0];
        let ray = self.lens.ray(in_picture, width / height);
        let origin = self.eye + self.rotation().tr_mul(&ray.origin);
        let direction = self.rotation().tr_mul(&ray.direction).normalize();
        Ok((origin, direction))
    }

    /// Whether the camera's numbers are finite, and its lens can make a picture.
    pub(crate) fn is_usable(&self) -> bool {
        self.eye.iter().chain(&self.forward).chain(&self.up).all(|v| v.is_finite()) && self.lens.is_usable()
    }

    /// Turns world directions into view space, where the camera looks along -Z.
    pub(crate) fn rotation(&self) -> Matrix3<f64> {
        let right = self.forward.cross(&self.up) * if self.is_mirrored { -1.0 } else { 1.0 };
        Matrix3::from_columns(&[right, self.up, -self.forward]).transpose()
    }
}
