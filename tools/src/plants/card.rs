//! The polygons that foliage is mapped on. Points are in a picture's unit square, with y pointing down.

use glam::{Vec2, vec2};

use super::mesh::{Mesh, Vertex};

pub struct Card {
    /// The corners of the outline, counter-clockwise as the picture is seen, and then any points inside it.
    pub points: &'static [Vec2],
    /// How many of the points are corners of the outline.
    pub corners: usize,
    pub triangles: &'static [[usize; 3]],
}

/// How far down a kite is widest.
pub const SHOULDER: f32 = 0.62;

const KITE_POINTS: [Vec2; 5] =
    [vec2(0.5, 0.0), vec2(0.0, SHOULDER), vec2(0.5, 1.0), vec2(1.0, SHOULDER), vec2(0.5, SHOULDER)];

/// A kite that can fold along its spine.
pub const FOLDED_KITE: Card =
    Card { points: KITE_POINTS.split_at(4).0, corners: 4, triangles: &[[0, 1, 2], [0, 2, 3]] };
/// A kite whose spine can bend as well.
pub const BENT_KITE: Card =
    Card { points: &KITE_POINTS, corners: 4, triangles: &[[0, 1, 4], [1, 2, 4], [2, 3, 4], [3, 0, 4]] };
/// A triangle with a flap on each side.
pub const HEXAGON: Card = Card {
    points: &[
        vec2(0.5, 0.0),
        vec2(0.0, 0.25),
        vec2(0.0, 0.75),
        vec2(0.5, 1.0),
        vec2(1.0, 0.75),
        vec2(1.0, 0.25),
    ],
    corners: 6,
    triangles: &[[1, 3, 5], [5, 0, 1], [1, 2, 3], [3, 4, 5]],
};
/// The whole picture.
pub const SQUARE: Card = Card {
    points: &[vec2(0.0, 0.0), vec2(0.0, 1.0), vec2(1.0, 1.0), vec2(1.0, 0.0)],
    corners: 4,
    triangles: &[[0, 1, 2], [0, 2, 3]],
};

impl Card {
    /// How far inside the outline a point lies. It is negative outside.
    pub fn depth_of(&self, point: Vec2) -> f32 {
        let from_edge = |index: usize| {
            let start = self.points[index];
            let edge = self.points[(index + 1) % self.corners] - start;
            (point - start).perp_dot(edge.normalize())
        };
        (0..self.corners).map(from_edge).fold(f32::MAX, f32::min)
    }

    /// `vertex` is given the number of each point, and the point.
    pub fn add_to(&self, mesh: &mut Mesh, mut vertex: impl FnMut(usize, Vec2) -> Vertex) {
        mesh.add(self.points.iter().enumerate().map(|(index, &point)| vertex(index, point)), self.triangles);
    }
}
