//! What a quadrilateral covers of the picture.
//!
//! It is clipped after Sutherland and Hodgman, "Reentrant Polygon Clipping" (1974).

use arrayvec::ArrayVec;
use nalgebra::{Matrix4, Point3, Vector2, Vector3};

/// Four corners, and room for those that clipping adds to one that is twisted.
type Polygon<T> = ArrayVec<T, 24>;

/// A polygon within the picture, which spans -1 to 1.
pub(crate) struct Footprint(Polygon<Vector2<f64>>);

impl Footprint {
    pub fn of(corners: [Point3<f64>; 4], to_clip: &Matrix4<f64>) -> Self {
        let project = |corner: &Point3<f64>| (to_clip * corner.to_homogeneous()).remove_row(2);
        let mut polygon: Polygon<Vector3<f64>> = corners.iter().map(project).collect();
        for (axis, sign) in [(0, 1.0), (0, -1.0), (1, 1.0), (1, -1.0)] {
            let inside = |point: &Vector3<f64>| point.z - point[axis] * sign;
            if polygon.iter().all(|point| inside(point) >= 0.0) {
                continue;
            }
            let whole = polygon.take();
            for (from, to) in whole.iter().zip(whole.iter().cycle().skip(1)) {
                let (here, there) = (inside(from), inside(to));
                polygon.extend((here >= 0.0).then_some(*from));
                polygon
                    .extend(((here >= 0.0) != (there >= 0.0)).then(|| from.lerp(to, here / (here - there))));
            }
        }
        Self(polygon.iter().map(|point| point.xy() / point.z.max(f64::MIN_POSITIVE)).collect())
    }

    /// Left, bottom, right and top, unless it is out of sight.
    fn window(&self) -> Option<[f64; 4]> {
        self.0.iter().map(|point| [point.x, point.y, point.x, point.y]).reduce(window_around)
    }

    /// The share of the picture that it covers: negative where its corners run clockwise.
    pub fn share(&self) -> f64 {
        self.0.iter().zip(self.0.iter().cycle().skip(1)).map(|(from, to)| from.perp(to)).sum::<f64>() / 8.0
    }

    pub fn coverage(&self) -> Coverage {
        Coverage { window: self.window(), share: self.share().abs() }
    }
}

/// What any number of footprints cover together, if they do not overlap.
#[derive(Debug, Clone, Copy, Default)]
pub(crate) struct Coverage {
    pub window: Option<[f64; 4]>,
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
        // One below the eye and two away is half way down from the horizon.
        let footprint = Footprint::of(floor(-2.0), &to_clip);
        assert!((footprint.share() - 0.25).abs() < 1e-9);
        assert!(
            footprint
                .window()
                .unwrap()
                .iter()
                .zip([-1.0, -1.0, 1.0, -0.5])
                .all(|(a, b)| (a - b).abs() < 1e-9)
        );
        assert_eq!(Footprint::of(floor(1.0), &to_clip).window(), None);
    }
}
