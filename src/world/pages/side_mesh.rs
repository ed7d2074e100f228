//! The triangles that bake a side page with no depth buffer: those that face it, from far to near.
//!
//! A fringe along each outline repeats the colour there, for the filter and for the drawn mesh to stray into.

use nalgebra::{Point3, Vector2, Vector4};

use super::SLOT_SIDE;
use super::projection::{Projection, SIDE_BORDER};
use crate::world::patch::PatchVertex;

/// From a vertex, edges run to at most this many later ones.
const EDGES_A_VERTEX: usize = 4;

/// Reusable working memory.
pub(crate) struct SideMesh {
    /// Of each vertex on the page.
    places: Vec<Vector2<f32>>,
    /// For each edge, the facing triangles that run along it forwards less those that run backwards.
    windings: Vec<i8>,
    facing: Vec<[u16; 3]>,
}

impl SideMesh {
    /// With room for grids of this many samples a side.
    pub fn new(samples: usize) -> Self {
        Self {
            places: Vec::with_capacity(samples * samples),
            windings: Vec::with_capacity(samples * samples * EDGES_A_VERTEX),
            facing: Vec::with_capacity(samples * samples * 2),
        }
    }

    /// Rewrites a grid of `Span`, which is `columns` wide and relative to `origin`. Returns about how many
    /// slots' worth of texels it covers.
    pub fn arrange(
        &mut self,
        projection: &Projection,
        origin: &Point3<f64>,
        columns: usize,
        vertices: &mut Vec<PatchVertex>,
        indices: &mut Vec<u16>,
    ) -> f32 {
        let [to_x, to_y] = projection.rows_from(origin).map(Vector4::cast::<f32>);
        self.places.clear();
        self.places.extend(vertices.iter().map(|&[x, y, z, _]| {
            let position = Vector4::new(x, y, z, 1.0);
            Vector2::new(to_x.dot(&position), to_y.dot(&position))
        }));
        let area = self.keep_facing(indices.as_chunks().0, columns, [to_y.x, to_y.z]);

        indices.clear();
        for (edge, &winding) in self.windings.iter().enumerate().filter(|(_, winding)| **winding != 0) {
            let first = edge / EDGES_A_VERTEX;
            let ends = [first, first + edge_steps(columns)[edge % EDGES_A_VERTEX]];
            // Triangles run counter-clockwise, so one lies above its edge that runs to the right.
            let rightwards = (self.places[ends[1]].x - self.places[ends[0]].x) * f32::from(winding);
            let (lift, lifted) = (-rightwards.signum() * SIDE_BORDER as f32, vertices.len() as u16);
            let moved = ends.map(|end| {
                let [x, y, z, _] = vertices[end];
                [x, y, z, lift]
            });
            vertices.extend(moved);
            let [a, b] = ends.map(|end| end as u16);
            indices.extend([a, b, lifted + 1, a, lifted + 1, lifted]);
        }
        indices.extend_from_slice(self.facing.as_flattened());
        (area / SLOT_SIDE.pow(2) as f32).min(projection.area())
    }

    /// `away` is the direction in x and z that is further up the page. Returns their area in texels.
    fn keep_facing(&mut self, triangles: &[[u16; 3]], columns: usize, away: [f32; 2]) -> f32 {
        self.facing.clear();
        self.windings.clear();
        self.windings.resize(self.places.len() * EDGES_A_VERTEX, 0);
        let (a_row, mut area) = ((columns - 1) * 2, 0.0);
        let far_first = |at: usize, count: usize, away: f32| if away > 0.0 { count - 1 - at } else { at };
        let rows = triangles.len() / a_row;
        for row in (0..rows).map(|at| far_first(at, rows, away[1])) {
            for triangle in (0..a_row).map(|at| triangles[row * a_row + far_first(at, a_row, away[0])]) {
                let [a, b, c] = triangle.map(|corner| self.places[usize::from(corner)]);
                let doubled = (b - a).perp(&(c - a));
                if doubled <= 0.0 {
                    continue;
                }
                area += doubled / 2.0;
                self.facing.push(triangle);
                for (from, to) in [(0, 1), (1, 2), (2, 0)].map(|(from, to)| (triangle[from], triangle[to])) {
                    let step = usize::from(from.abs_diff(to));
                    let kind = edge_steps(columns).iter().position(|&known| known == step).unwrap_or(0);
                    self.windings[usize::from(from.min(to)) * EDGES_A_VERTEX + kind] +=
                        if from < to { 1 } else { -1 };
                }
            }
        }
        area
    }
}

/// How much later in the grid the other end of an edge can be.
fn edge_steps(columns: usize) -> [usize; EDGES_A_VERTEX] {
    [1, columns - 1, columns, columns + 1]
}
