//! The closed surface on which a field is 0, by marching tetrahedra.
//!
//! After Doi and Koide, "An Efficient Method of Triangulating Equi-Valued Surfaces by Using Tetrahedral Cells" (1991).

use std::collections::HashMap;

use glam::{Vec3, vec3};
use rayon::prelude::*;

/// A vertex keeps this share of an edge away from the samples, so that no two vertices coincide.
const MARGIN: f32 = 0.02;
/// Each order of the three axes is a path across a cube, whose four corners are one tetrahedron.
const AXIS_ORDERS: [[usize; 3]; 6] = [[0, 1, 2], [0, 2, 1], [1, 0, 2], [1, 2, 0], [2, 0, 1], [2, 1, 0]];

#[derive(Default)]
pub struct Surface {
    pub positions: Vec<Vec3>,
    /// Counter-clockwise, seen from outside.
    pub triangles: Vec<[usize; 3]>,
}

#[derive(Clone, Copy)]
struct Sample {
    number: usize,
    position: Vec3,
    value: f32,
}

#[derive(Default)]
struct Mesher {
    surface: Surface,
    /// The vertex on each edge, by the numbers of the edge's inner and outer sample.
    vertices: HashMap<[usize; 2], usize>,
}

impl Surface {
    /// `field` is negative inside the body, which lies within `reach` of the origin along each axis.
    pub fn new(field: impl Fn(Vec3) -> f32 + Sync, reach: Vec3, spacing: f32) -> Self {
        let counts = reach.to_array().map(|reach| (2.0 * reach / spacing) as usize + 2);
        let strides = [1, counts[0], counts[0] * counts[1]];
        let place = |number: usize| [0, 1, 2].map(|axis| number / strides[axis] % counts[axis]);
        let sample = |number: usize| {
            let [x, y, z] = place(number).map(|steps| steps as f32 * spacing);
            let position = vec3(x, y, z) - reach;
            Sample { number, position, value: field(position) }
        };
        let samples: Vec<_> = (0..counts.iter().product()).into_par_iter().map(sample).collect();
        let starts_cube = |&number: &usize| (0..3).all(|axis| place(number)[axis] + 1 < counts[axis]);
        let mut mesher = Mesher::default();
        for first in (0..samples.len()).filter(starts_cube) {
            for order in AXIS_ORDERS {
                let [a, b, c] = order.map(|axis| strides[axis]);
                mesher.cut([0, a, a + b, a + b + c].map(|step| samples[first + step]));
            }
        }
        mesher.surface
    }

    /// A triangle's normal, times twice its area.
    pub fn area_normal(&self, triangle: [usize; 3]) -> Vec3 {
        let [a, b, c] = triangle.map(|corner| self.positions[corner]);
        (b - a).cross(c - a)
    }
}

impl Mesher {
    /// Adds the part of the surface that lies in a tetrahedron.
    fn cut(&mut self, mut corners: [Sample; 4]) {
        corners.sort_by_key(|corner| corner.value >= 0.0);
        let [a, b, c, d] = corners;
        match corners.iter().filter(|corner| corner.value < 0.0).count() {
            1 => self.triangle([[a, b], [a, c], [a, d]]),
            2 => {
                self.triangle([[a, c], [a, d], [b, d]]);
                self.triangle([[a, c], [b, d], [b, c]]);
            }
            3 => self.triangle([[a, d], [b, d], [c, d]]),
            _ => {}
        }
    }

    /// Adds a triangle across three edges, each of which runs from inside to outside.
    fn triangle(&mut self, edges: [[Sample; 2]; 3]) {
        let mut corners = edges.map(|[inner, outer]| {
            *self.vertices.entry([inner.number, outer.number]).or_insert_with(|| {
                let share = (inner.value / (inner.value - outer.value)).clamp(MARGIN, 1.0 - MARGIN);
                self.surface.positions.push(inner.position.lerp(outer.position, share));
                self.surface.positions.len() - 1
            })
        });
        let [inner, outer] = edges[0];
        if self.surface.area_normal(corners).dot(outer.position - inner.position) < 0.0 {
            corners.reverse();
        }
        self.surface.triangles.push(corners);
    }
}
