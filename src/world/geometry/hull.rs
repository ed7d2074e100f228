//! A convex polygon with few corners around a picture's opaque texels. A card that is cut to it shades fewer clear
//! pixels than its rectangle does.
//!
//! After Persson, "Graphics Gems for Games: Findings from Avalanche Studios" (2012), where it trims particles. The
//! hull is Andrew's monotone chain (1979).

use nalgebra::Vector2;

type Point = Vector2<f32>;

/// Corners may lie this far outside the unit square, for the sake of rounding.
const ROUNDING: f32 = 1e-4;

/// A convex polygon whose corners turn from +x towards +y. It has no corners if it is empty.
#[derive(Debug, Clone, PartialEq, Default)]
pub(crate) struct Hull {
    pub corners: Vec<Point>,
}

/// Twice a triangle's area, which is negative if its corners turn from +y towards +x.
fn doubled_area(a: Point, b: Point, c: Point) -> f32 {
    (b - a).perp(&(c - a))
}

impl Hull {
    /// The least convex polygon that holds all `points`.
    pub fn around(mut points: Vec<Point>) -> Self {
        points.sort_unstable_by(|a, b| a.x.total_cmp(&b.x).then(a.y.total_cmp(&b.y)));
        let mut corners = chain(points.iter().copied());
        corners.extend(chain(points.iter().rev().copied()));
        if corners.len() < 3 {
            corners.clear();
        }
        Self { corners }
    }

    /// The hull of those texels of a picture for whose column and row `is_opaque` holds, each grown by `margin` texels.
    /// The picture spans the unit square, and the hull stays within that.
    pub fn of_texels(size: [usize; 2], margin: f32, is_opaque: impl Fn(usize, usize) -> bool) -> Self {
        let [width, height] = size;
        let mut points = Vec::new();
        for row in 0..height {
            let Some(first) = (0..width).find(|&column| is_opaque(column, row)) else { continue };
            let last = (first..width).rfind(|&column| is_opaque(column, row)).unwrap_or(first);
            for x in [first as f32 - margin, (last + 1) as f32 + margin] {
                for y in [row as f32 - margin, (row + 1) as f32 + margin] {
                    points.push(Point::new(x / width as f32, y / height as f32).map(|at| at.clamp(0.0, 1.0)));
                }
            }
        }
        Self::around(points)
    }

    pub fn area(&self) -> f32 {
        let fan = self.corners.windows(2).map(|pair| doubled_area(self.corners[0], pair[0], pair[1]));
        fan.sum::<f32>() / 2.0
    }

    /// A polygon within the unit square that holds this hull and has at most `most` corners, or 4 if `most` is less.
    pub fn with_corners(mut self, most: usize) -> Self {
        let rectangle = self.rectangle();
        while self.corners.len() > most.max(4) {
            let removals = (0..self.corners.len()).filter_map(|edge| self.removal_of(edge));
            let Some(cheapest) = removals.min_by(|a, b| a.added_area.total_cmp(&b.added_area)) else {
                return rectangle;
            };
            let next = (cheapest.edge + 1) % self.corners.len();
            self.corners[cheapest.edge] = cheapest.corner;
            self.corners.remove(next);
        }
        if self.area() < rectangle.area() { self } else { rectangle }
    }

    /// The upright rectangle around the hull.
    fn rectangle(&self) -> Self {
        let Some(&first) = self.corners.first() else { return Self::default() };
        let min = self.corners.iter().fold(first, |min, corner| min.inf(corner));
        let max = self.corners.iter().fold(first, |max, corner| max.sup(corner));
        Self { corners: vec![min, Point::new(max.x, min.y), max, Point::new(min.x, max.y)] }
    }

    /// Extends the two neighbours of the edge that starts at corner number `edge`. `None` unless they meet within the
    /// unit square.
    fn removal_of(&self, edge: usize) -> Option<EdgeRemoval> {
        let count = self.corners.len();
        let [before, start, end, after] =
            [count - 1, 0, 1, 2].map(|step| self.corners[(edge + step) % count]);
        let incoming = start - before;
        let outgoing = after - end;
        let turn = incoming.perp(&outgoing);
        if turn <= 0.0 {
            return None;
        }
        let corner = start + incoming * ((end - start).perp(&outgoing) / turn);
        let is_inside = corner.iter().all(|at| (-ROUNDING..=1.0 + ROUNDING).contains(at));
        is_inside.then(|| EdgeRemoval { edge, corner, added_area: doubled_area(start, corner, end) / 2.0 })
    }
}

/// One corner in place of both ends of an edge.
struct EdgeRemoval {
    edge: usize,
    corner: Point,
    added_area: f32,
}

/// One half of the hull of sorted points, without its last corner.
fn chain(points: impl Iterator<Item = Point>) -> Vec<Point> {
    let mut corners: Vec<Point> = Vec::new();
    for point in points {
        while let [.., before, last] = corners[..]
            && doubled_area(before, last, point) <= 0.0
        {
            corners.pop();
        }
        corners.push(point);
    }
    corners.pop();
    corners
}

#[cfg(test)]
mod tests {
    use std::f32::consts::PI;

    use super::*;
    use crate::world::math::Random;

    #[test]
    fn a_disc_gets_about_the_regular_polygon_around_it() {
        let is_in_disc = |x: usize, y: usize| (x as f32 - 199.5).hypot(y as f32 - 199.5) < 120.0;
        let disc = Hull::of_texels([400, 400], 0.0, is_in_disc);
        assert!((disc.area() / (PI * 0.09) - 1.0).abs() < 0.03);
        for corners in [4, 6, 8] {
            let regular = corners as f32 * 0.09 * (PI / corners as f32).tan();
            let polygon = disc.clone().with_corners(corners);
            assert!(polygon.corners.len() <= corners);
            assert!((1.0..1.08).contains(&(polygon.area() / regular)), "{corners}: {}", polygon.area());
        }
    }

    #[test]
    fn fewer_corners_still_hold_every_point_and_stay_in_the_square() {
        let mut random = Random::new(&[1]);
        for case in 0..200 {
            let points: Vec<_> = (0..3 + case).map(|_| Point::new(random.unit(), random.unit())).collect();
            let corners = Hull::around(points.clone()).with_corners(4 + case % 4).corners;
            assert!(corners.len() <= 4 + case % 4);
            assert!(corners.iter().flatten().all(|at| (-0.001..1.001).contains(at)));
            for (&from, &to) in corners.iter().zip(corners.iter().cycle().skip(1)) {
                assert!(points.iter().all(|&point| doubled_area(from, to, point) > -1e-4));
            }
        }
    }

    #[test]
    fn a_clear_picture_has_no_corners() {
        assert_eq!(Hull::of_texels([8, 8], 1.0, |_, _| false).with_corners(6).corners.len(), 0);
    }
}
