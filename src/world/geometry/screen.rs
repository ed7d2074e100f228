//! Measures how much of the picture a quadrilateral covers, and where, without drawing it.
//!
//! The corners are projected to clip space, and the polygon is cut by each side of the picture in turn, after
//! Sutherland and Hodgman, "Reentrant Polygon Clipping" (1974). Cutting before the division by w also removes what
//! lies behind the eye. The shoelace formula then gives the area.

use arrayvec::ArrayVec;
use nalgebra::{Matrix4, Point3, Vector2, Vector3};

/// The corners of a polygon. There is room for all that clipping can add to a twisted quadrilateral.
type Polygon<T> = ArrayVec<T, 24>;

/// A part of the picture: its left, bottom, right and top, from -1 to 1.
pub(crate) type Window = [f64; 4];

/// The area of the whole picture, which spans -1 to 1 along both axes.
const PICTURE_AREA: f64 = 4.0;

/// The part of a quadrilateral that lies within the picture, which spans -1 to 1.
pub(crate) struct Footprint(Polygon<Vector2<f64>>);

impl Footprint {
    /// `corners` go round the quadrilateral in order, and `to_clip` takes them to clip space.
    pub fn of(corners: [Point3<f64>; 4], to_clip: &Matrix4<f64>) -> Self {
        // Depth plays no part, so a point is clip space's x, y and w. The w is in the field `z`.
        let project = |corner: &Point3<f64>| (to_clip * corner.to_homogeneous()).remove_row(2);
        let mut polygon: Polygon<Vector3<f64>> = corners.iter().map(project).collect();
        for axis in [0, 1] {
            for sign in [1.0, -1.0] {
                clip_to_side(&mut polygon, axis, sign);
            }
        }
        Self(polygon.iter().map(|point| point.xy() / point.z.max(f64::MIN_POSITIVE)).collect())
    }

    /// The left, bottom, right and top of the footprint. `None` if the quadrilateral is out of sight.
    fn window(&self) -> Option<[f64; 4]> {
        self.0.iter().map(|point| [point.x, point.y, point.x, point.y]).reduce(window_around)
    }

    /// The share of the picture that the footprint covers, up to 1. Negative where the corners run clockwise.
    pub fn share(&self) -> f64 {
        let twice_the_area: f64 = edges(&self.0).map(|(from, to)| from.perp(to)).sum();
        twice_the_area / (2.0 * PICTURE_AREA)
    }

    pub fn coverage(&self) -> Coverage {
        Coverage { window: self.window(), share: self.share().abs() }
    }
}

/// Cuts off what lies beyond one side of the picture: the side at which coordinate `axis` is `sign`, 1 or -1.
fn clip_to_side(polygon: &mut Polygon<Vector3<f64>>, axis: usize, sign: f64) {
    let distance_inside = |point: &Vector3<f64>| point.z - point[axis] * sign;
    if polygon.iter().all(|point| distance_inside(point) >= 0.0) {
        return;
    }
    let whole = polygon.take();
    for (from, to) in edges(&whole) {
        let from_distance = distance_inside(from);
        let to_distance = distance_inside(to);
        if from_distance >= 0.0 {
            polygon.push(*from);
        }
        let crosses_the_side = (from_distance >= 0.0) != (to_distance >= 0.0);
        if crosses_the_side {
            polygon.push(from.lerp(to, from_distance / (from_distance - to_distance)));
        }
    }
}

/// Each corner of a polygon with the next corner, all the way round.
fn edges<T>(corners: &[T]) -> impl Iterator<Item = (&T, &T)> {
    corners.iter().zip(corners.iter().cycle().skip(1))
}

/// What any number of footprints cover together, if they do not overlap.
#[derive(Debug, Clone, Copy, Default)]
pub(crate) struct Coverage {
    /// The left, bottom, right and top of what is covered, from -1 to 1. `None` if nothing is.
    pub window: Option<[f64; 4]>,
    /// The share of the picture that is covered, from 0 to 1.
    pub share: f64,
}

impl std::iter::Sum for Coverage {
    fn sum<I: Iterator<Item = Self>>(parts: I) -> Self {
        parts.fold(Self::default(), |all, part| Self {
            window: all.window.into_iter().chain(part.window).reduce(window_around),
            share: all.share + part.share,
        })
    }
}

/// The smallest window that holds both windows. Each is a left, bottom, right and top.
fn window_around(a: [f64; 4], b: [f64; 4]) -> [f64; 4] {
    [a[0].min(b[0]), a[1].min(b[1]), a[2].max(b[2]), a[3].max(b[3])]
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_floor_that_passes_under_the_eye_covers_the_picture_up_to_its_far_edge() {
        let to_clip = Matrix4::new_perspective(1.0, std::f64::consts::FRAC_PI_2, 0.1, 100.0);
        let floor = |far: f64| {
            [[-99.0, 9.0], [99.0, 9.0], [99.0, far], [-99.0, far]].map(|[x, z]| Point3::new(x, -1.0, z))
        };
        // A point one unit below the eye and two units away is half way down from the horizon.
        let footprint = Footprint::of(floor(-2.0), &to_clip);
        assert!((footprint.share() - 0.25).abs() < 1e-9);
        let window = footprint.window().unwrap();
        assert!(window.iter().zip([-1.0, -1.0, 1.0, -0.5]).all(|(got, wanted)| (got - wanted).abs() < 1e-9));
        assert_eq!(Footprint::of(floor(1.0), &to_clip).window(), None);
    }
}
