//! The triangles that bake a side page with no depth buffer: those that face it, from far to near.
//!
//! A fringe along each outline repeats the colour there, for the filter and for the drawn mesh to stray into.
//! Most of it lies under everything. That of a crest also covers what lies far behind it, which the eye cannot see.

use nalgebra::{Point3, Vector2, Vector4};

use super::projection::{Projection, SIDE_BORDER};
use crate::world::pages::patch::PatchVertex;

/// From a vertex, edges run to at most this many later ones.
const EDGES_A_VERTEX: usize = 4;
/// How far the ground falls behind an outline is judged by this many samples.
const SAMPLES_BEHIND: usize = 4;
/// A crest's fringe covers this share of that fall. One of fewer texels than the second is not worth drawing.
const CREST_SHARE: f32 = 0.6;
const LEAST_CREST: f32 = 1.5;

/// Reusable working memory.
pub(crate) struct SideMesh {
    /// Of each vertex on the page.
    places: Vec<Vector2<f32>>,
    /// For each edge, the facing triangles that run along it forwards less those that run backwards.
    windings: Vec<i8>,
    /// For each edge, the last of `facing` that has it.
    owners: Vec<u16>,
    facing: Vec<[u16; 3]>,
    /// The fringes of crests, each with the triangle that it is drawn before.
    crests: Vec<(u16, [u16; 6])>,
}

impl SideMesh {
    /// With room for grids of this many samples a side.
    pub fn new(samples: usize) -> Self {
        Self {
            places: Vec::with_capacity(samples * samples),
            windings: Vec::with_capacity(samples * samples * EDGES_A_VERTEX),
            owners: vec![0; samples * samples * EDGES_A_VERTEX],
            crests: Vec::with_capacity(samples * samples),
            facing: Vec::with_capacity(samples * samples * 2),
        }
    }

    /// Rewrites a grid of `Span`, which is `columns` wide and relative to `origin`.
    pub fn arrange(
        &mut self,
        projection: &Projection,
        origin: &Point3<f64>,
        columns: usize,
        vertices: &mut Vec<PatchVertex>,
        indices: &mut Vec<u16>,
    ) {
        let [to_x, to_y] = projection.rows_from(origin).map(Vector4::cast::<f32>);
        self.places.clear();
        self.places.extend(vertices.iter().map(|&[x, y, z, _]| {
            let position = Vector4::new(x, y, z, 1.0);
            Vector2::new(to_x.dot(&position), to_y.dot(&position))
        }));
        let away = [to_y.x, to_y.z];
        self.keep_facing(indices.as_chunks().0, columns, away);

        indices.clear();
        self.crests.clear();
        for (edge, &winding) in self.windings.iter().enumerate().filter(|(_, winding)| **winding != 0) {
            let first = edge / EDGES_A_VERTEX;
            let ends = [first, first + edge_steps(columns)[edge % EDGES_A_VERTEX]];
            // Triangles run counter-clockwise, so one lies above its edge that runs to the right.
            let rightwards = (self.places[ends[1]].x - self.places[ends[0]].x) * f32::from(winding);
            let mut fringe = |lift: f32| {
                let ([a, b], lifted) = (ends.map(|end| end as u16), vertices.len() as u16);
                let moved = ends.map(|end| [vertices[end][0], vertices[end][1], vertices[end][2], lift]);
                vertices.extend(moved);
                [a, b, lifted + 1, a, lifted + 1, lifted]
            };
            indices.extend(fringe(-rightwards.signum() * SIDE_BORDER as f32));
            let crest =
                if rightwards < 0.0 { self.fall_behind(first, columns, away) * CREST_SHARE } else { 0.0 };
            if crest > LEAST_CREST && self.crests.len() < self.crests.capacity() {
                self.crests.push((self.owners[edge], fringe(crest.min(SIDE_BORDER as f32))));
            }
        }
        self.crests.sort_unstable();
        let mut drawn = 0;
        for (owner, fringe) in &self.crests {
            let until = usize::from(*owner);
            indices
                .extend_from_slice(self.facing[std::mem::replace(&mut drawn, until)..until].as_flattened());
            indices.extend(fringe);
        }
        indices.extend_from_slice(self.facing[drawn..].as_flattened());
    }

    /// The texels by which the ground behind a vertex lies lower on the page.
    fn fall_behind(&self, vertex: usize, columns: usize, away: [f32; 2]) -> f32 {
        let (rows, longer) = (self.places.len() / columns, away[0].abs().max(away[1].abs()));
        let behind = (1..=SAMPLES_BEHIND).map(|steps| {
            let [x, z] = [(vertex % columns, away[0], columns), (vertex / columns, away[1], rows)].map(
                |(at, away, count)| {
                    ((at as f32 + away / longer * steps as f32 + 0.5) as usize).min(count - 1)
                },
            );
            self.places[vertex].y - self.places[z * columns + x].y
        });
        behind.fold(0.0, f32::max)
    }

    /// `away` is the direction in x and z that is further up the page.
    fn keep_facing(&mut self, triangles: &[[u16; 3]], columns: usize, away: [f32; 2]) {
        self.facing.clear();
        self.windings.clear();
        self.owners.resize(self.owners.len().max(self.places.len() * EDGES_A_VERTEX), 0);
        self.windings.resize(self.places.len() * EDGES_A_VERTEX, 0);
        let a_row = (columns - 1) * 2;
        let far_first = |at: usize, count: usize, away: f32| if away > 0.0 { count - 1 - at } else { at };
        let rows = triangles.len() / a_row;
        for row in (0..rows).map(|at| far_first(at, rows, away[1])) {
            for triangle in (0..a_row).map(|at| triangles[row * a_row + far_first(at, a_row, away[0])]) {
                let [a, b, c] = triangle.map(|corner| self.places[usize::from(corner)]);
                if (b - a).perp(&(c - a)) <= 0.0 {
                    continue;
                }
                self.facing.push(triangle);
                for (from, to) in [(0, 1), (1, 2), (2, 0)].map(|(from, to)| (triangle[from], triangle[to])) {
                    let step = usize::from(from.abs_diff(to));
                    let kind = edge_steps(columns).iter().position(|&known| known == step).unwrap_or(0);
                    let edge = usize::from(from.min(to)) * EDGES_A_VERTEX + kind;
                    self.windings[edge] += if from < to { 1 } else { -1 };
                    self.owners[edge] = self.facing.len() as u16 - 1;
                }
            }
        }
    }
}

/// How much later in the grid the other end of an edge can be.
fn edge_steps(columns: usize) -> [usize; EDGES_A_VERTEX] {
    [1, columns - 1, columns, columns + 1]
}
