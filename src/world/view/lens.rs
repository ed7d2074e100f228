//! A camera's lens: the projection from view space, where the camera looks along -Z, to clip space.
//!
//! A lens is a field of view, an orthographic height, or a host's own matrix. All three give a matrix of one form,
//! the *shape*, so rays and angles are worked out once for all of them. The row for depth is added last, since the
//! near and far planes are fitted to the land in each frame. In nalgebra, `m34` is row 3 and column 4, counted from 1.

use nalgebra::{Matrix4, Vector3};

/// A usable lens scales x and y by at least this factor, and by less than its inverse.
const LEAST_SCALE: f64 = 1e-9;

#[derive(Debug, Clone, Copy, PartialEq)]
pub(crate) enum Lens {
    Perspective {
        /// The vertical field of view, in degrees.
        fov: f64,
    },
    Orthographic {
        /// The height of the picture, in world units.
        height: f64,
    },
    /// A host's own projection, scaled so that its last row is (0, 0, -1, 0) or (0, 0, 0, 1).
    Matrix(Matrix4<f64>),
}

/// A host's projection matrix, turned to look along -Z.
pub(crate) struct HostLens {
    pub lens: Lens,
    /// -1 if the host's matrix looks along +Z, and otherwise 1.
    pub depth_sign: f64,
}

/// A ray in view space.
pub(crate) struct ViewRay {
    pub origin: Vector3<f64>,
    /// Not of unit length: its z is -1.
    pub direction: Vector3<f64>,
}

impl Lens {
    /// Checks a host's projection matrix and brings it into the usual form. An error is a message for the host.
    pub fn from_matrix(given: &Matrix4<f64>) -> Result<HostLens, &'static str> {
        if !given.iter().all(|value| value.is_finite()) || given.try_inverse().is_none() {
            return Err("the projection matrix must be finite, and not singular");
        }
        let is_orthographic = given.m43 == 0.0;
        // Any multiple of a matrix projects alike. Take the multiple whose last row holds 1 or -1.
        let scale = if is_orthographic { given.m44 } else { given.m43.abs() };
        let mut matrix = given / scale;
        let depth_sign = if is_orthographic { -matrix.m33.signum() } else { -matrix.m43 };
        matrix.column_mut(2).scale_mut(depth_sign);

        let has_zeros_of_its_kind = if is_orthographic {
            [matrix.m13, matrix.m23] == [0.0; 2]
        } else {
            [matrix.m14, matrix.m24, matrix.m44] == [0.0; 3]
        };
        let has_zeros_of_both_kinds = [matrix.m12, matrix.m21, matrix.m41, matrix.m42] == [0.0; 4];
        let lens = Self::Matrix(matrix);
        if !has_zeros_of_its_kind || !has_zeros_of_both_kinds || !lens.is_usable() {
            return Err("the projection matrix must have the form of glFrustum or glOrtho");
        }
        if !is_orthographic && matrix.m34 > 0.0 {
            return Err("the projection matrix must give what is further off a greater depth");
        }
        Ok(HostLens { lens, depth_sign })
    }

    /// Whether the lens can make a picture: it neither shrinks the world to a point nor magnifies it without end.
    pub fn is_usable(&self) -> bool {
        let shape = self.shape(1.0);
        let usable_scales = LEAST_SCALE..LEAST_SCALE.recip();
        let has_negative_height = matches!(*self, Self::Orthographic { height } if height < 0.0);
        usable_scales.contains(&shape.m11.abs())
            && usable_scales.contains(&shape.m22.abs())
            && !has_negative_height
    }

    pub fn is_orthographic(&self) -> bool {
        self.shape(1.0).m43 == 0.0
    }

    /// The vertical field of view, in degrees; 0 for an orthographic lens.
    pub fn fov(&self) -> f64 {
        match *self {
            Self::Perspective { fov } => fov,
            _ if self.is_orthographic() => 0.0,
            _ => {
                let elevation = |y: f64| self.ray([0.0, y], 1.0).direction.y.atan();
                (elevation(1.0) - elevation(-1.0)).abs().to_degrees()
            }
        }
    }

    /// The projection for a picture `aspect` times as wide as it is tall, with zeros in its row for depth. A host's
    /// matrix is returned as it is, whatever the aspect.
    pub fn shape(&self, aspect: f64) -> Matrix4<f64> {
        let mut matrix = Matrix4::zeros();
        match *self {
            Self::Perspective { fov } => {
                matrix.m22 = (fov.to_radians() / 2.0).tan().recip();
                matrix.m43 = -1.0;
            }
            Self::Orthographic { height } => {
                matrix.m22 = 2.0 / height;
                matrix.m44 = 1.0;
            }
            Self::Matrix(own) => return own,
        }
        matrix.m11 = matrix.m22 / aspect;
        matrix
    }

    /// The whole projection matrix, depth included.
    ///
    /// `given` and `fitted` are the distances to a near and a far plane, in world units. The `given` planes come
    /// first. Without them a host's matrix keeps its own planes, and any other lens takes the `fitted` planes.
    pub fn projection(&self, aspect: f64, given: Option<[f64; 2]>, fitted: [f64; 2]) -> Matrix4<f64> {
        let mut matrix = self.shape(aspect);
        if given.is_none() && matches!(self, Self::Matrix(_)) {
            return matrix;
        }
        let [near, far] = given.unwrap_or(fitted);
        let depth_row = if self.is_orthographic() {
            [0.0, 0.0, 2.0 / (near - far), (near + far) / (near - far)]
        } else {
            [0.0, 0.0, (near + far) / (near - far), 2.0 * near * far / (near - far)]
        };
        matrix.set_row(2, &depth_row.into());
        matrix
    }

    /// The ray through a place in the picture, which spans -1 to 1 with y upwards.
    pub fn ray(&self, [x, y]: [f64; 2], aspect: f64) -> ViewRay {
        let shape = self.shape(aspect);
        // An off-centre lens is shifted by its third column if perspective, and by its fourth if orthographic.
        let across = Vector3::new(
            (x + shape.m13 - shape.m14) / shape.m11,
            (y + shape.m23 - shape.m24) / shape.m22,
            0.0,
        );
        if self.is_orthographic() {
            ViewRay { origin: across, direction: -Vector3::z() }
        } else {
            ViewRay { origin: Vector3::zeros(), direction: across - Vector3::z() }
        }
    }

    /// The distance to the furthest corner of a perspective picture, per unit of depth.
    pub fn diagonal(&self, aspect: f64) -> f64 {
        let corners = [[-1.0, -1.0], [-1.0, 1.0], [1.0, -1.0], [1.0, 1.0]];
        corners.into_iter().map(|corner| self.ray(corner, aspect).direction.norm()).fold(1.0, f64::max)
    }
}
