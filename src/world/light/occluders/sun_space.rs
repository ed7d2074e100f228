//! The axes in which the sun sees the land.

use nalgebra::{Matrix3, Vector2, Vector3};

/// A lower sun counts as this high, in radians. Its rays would never come down to the ground.
const LEAST_ELEVATION: f64 = 0.01;

/// In sun space, x is level and runs to the right as the sun sees it, y runs up its picture, and z points at the sun.
/// So a point's z is its *nearness*, and a point is shaded by what has the same x and y and a greater nearness.
#[derive(Debug, Clone, Copy, PartialEq)]
pub(crate) struct SunSpace {
    /// From the terrain's local axes to sun space.
    pub rotation: Matrix3<f64>,
    /// The local x and z of a level unit vector that points away from the sun.
    pub away: Vector2<f64>,
    /// In radians.
    pub elevation: f64,
}

impl SunSpace {
    /// `to_sun` is a local unit vector.
    pub fn new(to_sun: &Vector3<f64>) -> Self {
        let elevation = to_sun.y.clamp(-1.0, 1.0).asin().max(LEAST_ELEVATION);
        let bearing = to_sun.xz().try_normalize(1e-9).unwrap_or(Vector2::x());
        Self { rotation: looking_from(bearing, elevation), away: -bearing, elevation }
    }

    /// A local vector in sun space.
    pub fn of(&self, vector: &Vector3<f32>) -> Vector3<f32> {
        self.rotation.cast::<f32>() * vector
    }

    /// The local direction of sun space's x.
    pub fn right(&self) -> Vector3<f64> {
        self.rotation.row(0).transpose()
    }

    /// The local direction of sun space's z.
    pub fn towards_sun(&self) -> Vector3<f64> {
        self.rotation.row(2).transpose()
    }
}

/// The rotation into the space of a viewer who stands in the direction `bearing`, a unit vector of x and z, and
/// `elevation` radians up.
pub(super) fn looking_from(bearing: Vector2<f64>, elevation: f64) -> Matrix3<f64> {
    let (sin, cos) = elevation.sin_cos();
    let to_viewer = Vector3::new(bearing.x * cos, sin, bearing.y * cos);
    let right = Vector3::new(bearing.y, 0.0, -bearing.x);
    Matrix3::from_columns(&[right, to_viewer.cross(&right), to_viewer]).transpose()
}
