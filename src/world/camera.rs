//! The viewer's place and lens.

use nalgebra::{Matrix3, Matrix4, Point3, Vector3};

/// A perspective camera in a right-handed world where Y is up.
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
    forward: Vector3<f64>,
    up: Vector3<f64>,
    fov: f64,
}

impl Camera {
    /// An upright camera at `eye` with a 45 degree field of view. Looking straight down, -Z is up in
    /// the picture; where the two points coincide, it looks along -Z.
    pub fn look_at(eye: Point3<f64>, target: Point3<f64>) -> Self {
        let forward = (target - eye).try_normalize(0.0).unwrap_or(-Vector3::z());
        Self { eye, forward, up: Vector3::y(), fov: 45.0 }.with_up(Vector3::y())
    }

    /// Sets the vertical field of view, in degrees, kept within 0.1 to 179.
    #[must_use]
    pub fn with_fov(self, degrees: f64) -> Self {
        Self { fov: degrees.clamp(0.1, 179.0), ..self }
    }

    /// Rolls the camera so that `up` points to the top of the picture.
    #[must_use]
    pub fn with_up(self, up: Vector3<f64>) -> Self {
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

    /// The unit vector along which it looks.
    pub fn forward(&self) -> Vector3<f64> {
        self.forward
    }

    /// The vertical field of view, in degrees.
    pub fn fov(&self) -> f64 {
        self.fov
    }

    pub(crate) fn is_finite(&self) -> bool {
        self.eye.iter().chain(&self.forward).chain(&self.up).chain([&self.fov]).all(|v| v.is_finite())
    }

    /// Turns world directions into view space, where the camera looks along -Z.
    pub(crate) fn rotation(&self) -> Matrix3<f64> {
        Matrix3::from_columns(&[self.forward.cross(&self.up), self.up, -self.forward]).transpose()
    }

    /// Pixels per unit of view-space slope, in a picture `height` pixels tall.
    pub(crate) fn focal_length(&self, height: u32) -> f64 {
        f64::from(height) / 2.0 / (self.fov.to_radians() / 2.0).tan()
    }

    pub(crate) fn projection(&self, aspect: f64, [near, far]: [f64; 2]) -> Matrix4<f64> {
        let mut matrix = Matrix4::zeros();
        matrix.m22 = self.focal_length(2);
        matrix.m11 = matrix.m22 / aspect;
        matrix.m33 = (near + far) / (near - far);
        matrix.m34 = 2.0 * near * far / (near - far);
        matrix.m43 = -1.0;
        matrix
    }
}
