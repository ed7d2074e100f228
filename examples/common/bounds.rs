//! Boxes, and the test of whether a camera can see one.

use corrie::nalgebra::{Matrix4, Point3, Vector3, Vector4};

/// A box whose sides follow the world's axes.
#[derive(Clone, Copy)]
pub struct Bounds {
    pub low: Point3<f32>,
    pub high: Point3<f32>,
}

impl Bounds {
    /// A box that holds nothing until it is grown.
    pub const EMPTY: Self = Self {
        low: Point3::new(f32::MAX, f32::MAX, f32::MAX),
        high: Point3::new(f32::MIN, f32::MIN, f32::MIN),
    };

    /// Grows the box until it holds `point`.
    pub fn include(&mut self, point: Point3<f32>) {
        self.low = self.low.inf(&point);
        self.high = self.high.sup(&point);
    }

    /// The distance from `point` to the nearest point of the box: 0 from inside.
    pub fn nearest_distance(&self, point: Point3<f32>) -> f32 {
        let nearest = point.sup(&self.low).inf(&self.high);
        (nearest - point).norm()
    }

    /// The distance from `point` to the furthest corner of the box.
    pub fn furthest_distance(&self, point: Point3<f32>) -> f32 {
        let to_low = (self.low - point).abs();
        let to_high = (self.high - point).abs();
        to_low.sup(&to_high).norm()
    }
}

/// The six planes around what a camera sees, facing inward.
pub struct Frustum {
    planes: [Vector4<f32>; 6],
}

impl Frustum {
    /// A point is in view where `-w <= x, y, z <= w` in clip space. Each of the six inequalities is a plane.
    pub fn new(view_projection: &Matrix4<f32>) -> Self {
        let [x, y, z, w] = [0, 1, 2, 3].map(|row| view_projection.row(row).transpose());
        Self { planes: [w + x, w - x, w + y, w - y, w + z, w - z] }
    }

    /// False only if the box is wholly outside one plane.
    pub fn touches(&self, bounds: &Bounds) -> bool {
        self.planes.iter().all(|plane| {
            let innermost_corner =
                Vector3::from_fn(
                    |axis, _| if plane[axis] > 0.0 { bounds.high[axis] } else { bounds.low[axis] },
                );
            plane.dot(&innermost_corner.push(1.0)) >= 0.0
        })
    }
}
