//! Axis-aligned boxes, and the planes of a view that cull them.
//!
//! Each side of a view is a sum of two rows of its view-projection matrix, after Gribb and Hartmann, "Fast Extraction
//! of Viewing Frustum Planes from the World-View-Projection Matrix" (2001). A box is out of view if even its
//! innermost corner lies outside one plane. The test never drops a box that shows, but may keep a box near an edge of
//! the frustum that does not.

use std::ops::Range;

use nalgebra::{Matrix4, Point3, Vector3, Vector4};

/// An axis-aligned box.
#[derive(Debug, Clone, Copy, PartialEq)]
pub(crate) struct Aabb {
    pub min: Point3<f64>,
    pub max: Point3<f64>,
}

impl Aabb {
    /// A box that holds nothing. Its union with any box is that box.
    pub const EMPTY: Self = Self {
        min: Point3::new(f64::MAX, f64::MAX, f64::MAX),
        max: Point3::new(f64::MIN, f64::MIN, f64::MIN),
    };

    /// The smallest box that holds all `points`.
    pub fn around(points: impl IntoIterator<Item = Point3<f64>>) -> Self {
        points.into_iter().fold(Self::EMPTY, |all, point| all.union(&Self { min: point, max: point }))
    }

    pub fn union(&self, other: &Self) -> Self {
        Self { min: self.min.inf(&other.min), max: self.max.sup(&other.max) }
    }

    /// The box with `margin` added on each of its six sides.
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

    /// Bits 0, 1 and 2 of an index say whether that corner has the greater x, y and z.
    pub fn corners(&self) -> [Point3<f64>; 8] {
        let pick = |corner: usize, axis: usize| [self.min, self.max][corner >> axis & 1][axis];
        std::array::from_fn(|corner| Point3::new(pick(corner, 0), pick(corner, 1), pick(corner, 2)))
    }

    /// The axis-aligned box around the transformed corners.
    pub fn transformed(&self, matrix: &Matrix4<f64>) -> Self {
        Self::around(self.corners().map(|corner| matrix.transform_point(&corner)))
    }

    /// Whether the two boxes overlap or touch when seen from above.
    pub fn overlaps_on_map(&self, other: &Self) -> bool {
        [0, 2].into_iter().all(|axis| self.min[axis] <= other.max[axis] && other.min[axis] <= self.max[axis])
    }

    /// The distance from `point` to the nearest point of the box.
    #[inline]
    pub fn distance(&self, point: &Point3<f64>) -> f64 {
        (point.sup(&self.min).inf(&self.max) - point).norm()
    }

    /// The distance from `point` to the furthest corner.
    #[inline]
    pub fn reach(&self, point: &Point3<f64>) -> f64 {
        (self.min - point).abs().sup(&(self.max - point).abs()).norm()
    }
}

/// A plane that has every point on its inner side, for a frustum that needs no clip plane.
pub(crate) const KEEP_ALL: Vector4<f64> = Vector4::new(0.0, 0.0, 0.0, 1.0);

/// The left, bottom, right and top side of a view, and one clip plane. There is no near or far plane.
///
/// Each plane has a normal of unit length, so its dot product with (x, y, z, 1) is a distance. Inside is positive.
#[derive(Debug, Clone, Copy)]
pub(crate) struct Frustum([Vector4<f64>; 5]);

impl Frustum {
    /// The frustum of a part of the picture, in the space that `view_projection` starts from.
    ///
    /// `window` is the part's left, bottom, right and top, where the whole picture spans -1 to 1. `clip` is a further
    /// plane to cull by, such as a water surface, or `KEEP_ALL`.
    pub fn new(view_projection: &Matrix4<f64>, window: [f64; 4], clip: Vector4<f64>) -> Self {
        let [x, y, w] = [0, 1, 3].map(|row| view_projection.row(row).transpose());
        let [left, bottom, right, top] = window;
        Self::from_planes([x - w * left, y - w * bottom, w * right - x, w * top - y, clip])
    }

    /// Normalises the planes. The tiny least length is for `KEEP_ALL`, which has no normal.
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

    /// Whether any of `bounds` may be in view.
    #[inline]
    pub fn touches(&self, bounds: &Aabb) -> bool {
        let centre = bounds.centre().coords;
        let half_size = (bounds.max - bounds.min) / 2.0;
        self.0.iter().all(|plane| {
            let centre_distance = plane.xyz().dot(&centre) + plane.w;
            let reach_inwards = plane.xyz().abs().dot(&half_size);
            centre_distance + reach_inwards >= 0.0
        })
    }

    /// Whether all of `bounds` is in view.
    pub fn holds(&self, bounds: &Aabb) -> bool {
        let centre = bounds.centre().coords;
        let half_size = (bounds.max - bounds.min) / 2.0;
        self.0.iter().all(|plane| plane.xyz().dot(&centre) + plane.w >= plane.xyz().abs().dot(&half_size))
    }

    /// The heights between which `bounds` may be in view. The range lies within the box, and is never reversed.
    pub fn heights_within(&self, bounds: &Aabb) -> Range<f64> {
        let centre = bounds.centre().xz().coords;
        let half_size = (bounds.max - bounds.min).xz() / 2.0;
        let mut low = bounds.min.y;
        let mut high = bounds.max.y;
        for plane in &self.0 {
            // The height at which the plane cuts the innermost of the box's four upright edges.
            let crossing = -(plane.xz().dot(&centre) + plane.xz().abs().dot(&half_size) + plane.w) / plane.y;
            if plane.y > 0.0 {
                low = low.max(crossing.min(high));
            } else if plane.y < 0.0 {
                high = high.min(crossing.max(low));
            }
        }
        low..high
    }

    /// Whether any of a sphere may be in view.
    pub fn touches_sphere(&self, centre: &Point3<f64>, radius: f64) -> bool {
        self.0.iter().all(|plane| plane.xyz().dot(&centre.coords) + plane.w >= -radius)
    }
}
