//! From view space, where a camera looks along -Z, to clip space.

use nalgebra::{Matrix4, Vector3};

/// An orthographic picture is at least this tall, and at most its inverse.
const LEAST_HEIGHT: f64 = 1e-9;

#[derive(Debug, Clone, Copy, PartialEq)]
pub(crate) enum Lens {
    /// Vertical, in degrees.
    Perspective {
        fov: f64,
    },
    Orthographic {
        height: f64,
    },
    /// A host's own, whose last row is (0, 0, -1, 0) or (0, 0, 0, 1).
    Matrix(Matrix4<f64>),
}

impl Lens {
    /// Also gives -1 where the matrix looks along +Z, and otherwise 1.
    pub fn from_matrix(given: &Matrix4<f64>) -> Result<(Self, f64), &'static str> {
        if !given.iter().all(|value| value.is_finite()) || given.try_inverse().is_none() {
            return Err("the projection matrix must be finite, and not singular");
        }
        let is_orthographic = given.m43 == 0.0;
        let mut matrix = given / if is_orthographic { given.m44 } else { given.m43.abs() };
        let depth_sign = if is_orthographic { -matrix.m33.signum() } else { -matrix.m43 };
        matrix.column_mut(2).scale_mut(depth_sign);
        let own_zeros = if is_orthographic {
            [matrix.m13, matrix.m23, 0.0]
        } else {
            [matrix.m14, matrix.m24, matrix.m44]
        };
        let lens = Self::Matrix(matrix);
        if own_zeros != [0.0; 3]
            || [matrix.m12, matrix.m21, matrix.m41, matrix.m42] != [0.0; 4]
            || !lens.is_usable()
        {
            Err("the projection matrix must have the form of glFrustum or glOrtho")
        } else if !is_orthographic && matrix.m34 > 0.0 {
            Err("the projection matrix must give what is further off a greater depth")
        } else {
            Ok((lens, depth_sign))
        }
    }

    pub fn is_usable(&self) -> bool {
        let (shape, scales) = (self.shape(1.0), LEAST_HEIGHT..LEAST_HEIGHT.recip());
        [shape.m11, shape.m22].iter().all(|scale| scales.contains(&scale.abs()))
            && !matches!(*self, Self::Orthographic { height } if height < 0.0)
    }

    pub fn is_orthographic(&self) -> bool {
        self.shape(1.0).m43 == 0.0
    }

    pub fn fov(&self) -> f64 {
        match *self {
            Self::Perspective { fov } => fov,
            _ if self.is_orthographic() => 0.0,
            _ => {
                let [top, bottom] = [1.0, -1.0].map(|y| self.ray([0.0, y], 1.0).1.y.atan());
                (top - bottom).abs().to_degrees()
            }
        }
    }

    /// The matrix for a picture `aspect` times as wide as it is tall. Only a host's has its row for depth.
    pub fn shape(&self, aspect: f64) -> Matrix4<f64> {
        let mut matrix = Matrix4::zeros();
        match *self {
            Self::Perspective { fov } => {
                (matrix.m22, matrix.m43) = ((fov.to_radians() / 2.0).tan().recip(), -1.0)
            }
            Self::Orthographic { height } => (matrix.m22, matrix.m44) = (2.0 / height, 1.0),
            Self::Matrix(own) => return own,
        }
        matrix.m11 = matrix.m22 / aspect;
        matrix
    }

    /// With a near and a far plane: the `given` ones, or else a host's own, or else the `fitted` ones.
    pub fn projection(&self, aspect: f64, given: Option<[f64; 2]>, fitted: [f64; 2]) -> Matrix4<f64> {
        let (mut matrix, [near, far]) = (self.shape(aspect), given.unwrap_or(fitted));
        if given.is_some() || !matches!(self, Self::Matrix(_)) {
            let [scale, offset] =
                if self.is_orthographic() { [2.0, near + far] } else { [near + far, 2.0 * near * far] };
            matrix.set_row(2, &[0.0, 0.0, scale / (near - far), offset / (near - far)].into());
        }
        matrix
    }

    /// The origin and the direction of the ray through a place in the picture, which spans -1 to 1. The
    /// direction's z is -1.
    pub fn ray(&self, [x, y]: [f64; 2], aspect: f64) -> (Vector3<f64>, Vector3<f64>) {
        let shape = self.shape(aspect);
        let across = Vector3::new(
            (x + shape.m13 - shape.m14) / shape.m11,
            (y + shape.m23 - shape.m24) / shape.m22,
            0.0,
        );
        if self.is_orthographic() {
            (across, -Vector3::z())
        } else {
            (Vector3::zeros(), across - Vector3::z())
        }
    }

    /// The distance to the furthest corner of a perspective picture, per unit of depth.
    pub fn diagonal(&self, aspect: f64) -> f64 {
        let corners = [[-1.0, -1.0], [-1.0, 1.0], [1.0, -1.0], [1.0, 1.0]];
        corners.into_iter().map(|corner| self.ray(corner, aspect).1.norm()).fold(1.0, f64::max)
    }
}
