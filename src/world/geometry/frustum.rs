//! Boxes, and the planes that cull them.
//!
//! The planes are after Gribb and Hartmann, "Fast Extraction of Viewing Frustum Planes from the World-View-Projection
//! Matrix" (2001).

use nalgebra::{Matrix4, Point3, Vector3, Vector4};

/// An axis-aligned box.
#[derive(Debug, Clone, Copy, PartialEq)]
pub(crate) struct Aabb {
    pub min: Point3<f64>,
    pub max: Point3<f64>,
}

impl Aabb {
    pub const EMPTY: Self = Self {
        min: Point3::new(f64::MAX, f64::MAX, f64::MAX),
        max: Point3::new(f64::MIN, f64::MIN, f64::MIN),
    };

    pub fn around(points: impl IntoIterator<Item = Point3<f64>>) -> Self {
        points.into_iter().fold(Self::EMPTY, |all, point| all.union(&Self { min: point, max: point }))
    }

    pub fn union(&self, other: &Self) -> Self {
        Self { min: self.min.inf(&other.min), max: self.max.sup(&other.max) }
    }

    pub fn grown(&self, margin: f64) -> Self {
        Self { min: self.min - Vector3::repeat(margin), max: self.max + Vector3::repeat(margin) }
    }

    pub fn centre(&self) -> Point3<f64> {
        nalgebra::center(&self.min, &self.max)
    }

    /// The longer horizontal side.
    pub fn width(&self) -> f64 {
        (self.max.x - self.min.x).max(self.max.z - self.min.z)
    }

    pub fn corners(&self) -> [Point3<f64>; 8] {
        let pick = |corner: usize, axis: usize| [self.min, self.max][corner >> axis & 1][axis];
        std::array::from_fn(|corner| Point3::new(pick(corner, 0), pick(corner, 1), pick(corner, 2)))
    }

    pub fn transformed(&self, matrix: &Matrix4<f64>) -> Self {
        Self::around(self.corners().map(|corner| matrix.transform_point(&corner)))
    }

    /// Whether the two meet when seen from above.
    pub fn overlaps_on_map(&self, other: &Self) -> bool {
        [0, 2].into_iter().all(|axis| self.min[axis] <= other.max[axis] && other.min[axis] <= self.max[axis])
    }

    /// The distance from `point` to the nearest point of the box.
    pub fn distance(&self, point: &Point3<f64>) -> f64 {
        (point.sup(&self.min).inf(&self.max) - point).norm()
    }

    /// The distance from `point` to the furthest corner.
    pub fn reach(&self, point: &Point3<f64>) -> f64 {
        (self.min - point).abs().sup(&(self.max - point).abs()).norm()
    }
}

/// A plane that keeps everything.
pub(crate) const KEEP_ALL: Vector4<f64> = Vector4::new(0.0, 0.0, 0.0, 1.0);

/// The four sides of a view and one free plane. Points with a positive dot product are inside.
#[derive(Debug, Clone, Copy)]
pub(crate) struct Frustum([Vector4<f64>; 5]);

impl Frustum {
    /// The part of a view within `window`: left, bottom, right and top, from -1 to 1.
    pub fn new(view_projection: &Matrix4<f64>, window: [f64; 4], clip: Vector4<f64>) -> Self {
        let [x, y, w] = [0, 1, 3].map(|row| view_projection.row(row).transpose());
        let [left, bottom, right, top] = window;
        Self::from_planes([x - w * left, y - w * bottom, w * right - x, w * top - y, clip])
    }

    fn from_planes(planes: [Vector4<f64>; 5]) -> Self {
        Self(planes.map(|plane| plane / plane.xyz().norm().max(1e-30)))
    }

    /// The same volume in the space that `to_here` maps into this frustum's space.
    pub fn seen_from(&self, to_here: &Matrix4<f64>) -> Self {
        Self::from_planes(self.0.map(|plane| to_here.tr_mul(&plane)))
    }

    /// The planes of the left, bottom, right and top side, with normals of unit length.
    pub fn sides(&self) -> [Vector4<f32>; 4] {
        std::array::from_fn(|side| self.0[side].cast())
    }

    pub fn touches(&self, bounds: &Aabb) -> bool {
        let (centre, half) = (bounds.centre().coords, (bounds.max - bounds.min) / 2.0);
        self.0.iter().all(|plane| plane.xyz().dot(&centre) + plane.w + plane.xyz().abs().dot(&half) >= 0.0)
    }

    /// The lowest and highest y at which `bounds` may be in view. The first is not above the second.
    pub fn heights_within(&self, bounds: &Aabb) -> [f64; 2] {
        let (centre, half) = (bounds.centre().xz().coords, (bounds.max - bounds.min).xz() / 2.0);
        let [mut low, mut high] = [bounds.min.y, bounds.max.y];
        for plane in &self.0 {
            let crossing = -(plane.xz().dot(&centre) + plane.xz().abs().dot(&half) + plane.w) / plane.y;
            if plane.y > 0.0 {
                low = low.max(crossing.min(high));
            } else if plane.y < 0.0 {
                high = high.min(crossing.max(low));
            }
        }
        [low, high]
    }

    pub fn touches_sphere(&self, centre: &Point3<f64>, radius: f64) -> bool {
        self.0.iter().all(|plane| plane.xyz().dot(&centre.coords) + plane.w >= -radius)
    }
}
