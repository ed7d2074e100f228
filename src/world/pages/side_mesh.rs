//! Arranges the triangles that bake a side page, so that the bake needs no depth buffer.
//!
//! From the side, parts of a tile can hide others. The triangles of a heightfield's grid are easy to order, though:
//! running through its rows and columns from the far end draws them from far to near. Triangles that face away from
//! the page are dropped.
//!
//! An edge that belongs to just one of the remaining triangles is part of an *outline*. The texture filter and the
//! drawn mesh both stray a little past outlines, so each such edge gets a *fringe*: a strip that repeats the edge's
//! colour up or down the page. Fringes are drawn first, under everything. The upper outline of a hill, its *crest*,
//! gets a second fringe among the ground's triangles. That fringe covers what lies far behind the crest, which the eye
//! cannot see.

use nalgebra::{Point3, Vector2, Vector4};

use super::projection::{Projection, SIDE_BORDER};
use crate::world::pages::patch::PatchVertex;

/// From a vertex, edges run to at most this many later vertices. See `edge_steps`.
const EDGES_A_VERTEX: usize = 4;
/// How far the ground falls behind a crest is judged by this many samples.
const SAMPLES_BEHIND: usize = 4;
/// A crest's fringe covers this share of the fall behind the crest.
const CREST_SHARE: f32 = 0.6;
/// A crest's fringe of this many texels or fewer is not worth drawing.
const LEAST_CREST: f32 = 1.5;

/// The fringe over one edge of a crest. The fields are in the order by which fringes are sorted.
#[derive(PartialEq, Eq, PartialOrd, Ord)]
struct CrestFringe {
    /// The index into `SideMesh::facing` of the crest's own triangle, just before which the fringe is drawn.
    before_triangle: u16,
    /// The fringe's two triangles.
    indices: [u16; 6],
}

/// Working memory, which is reused from page to page.
///
/// An edge's number is `EDGES_A_VERTEX` times its earlier vertex, plus the index of its step in `edge_steps`.
pub(crate) struct SideMesh {
    /// Where each vertex of the grid lies on the page, in texels.
    places: Vec<Vector2<f32>>,
    /// For each edge: the facing triangles that run along it to its later vertex, less those that run the other way.
    /// Two neighbours cancel out, so only outlines are left with 1 or -1.
    windings: Vec<i8>,
    /// For each edge, the index into `facing` of the last triangle that has the edge.
    owners: Vec<u16>,
    /// The triangles that face the page, from far to near.
    facing: Vec<[u16; 3]>,
    /// This never grows past its first capacity, so that no frame allocates.
    crests: Vec<CrestFringe>,
}

impl SideMesh {
    /// Working memory with room for grids of this many samples a side.
    pub fn new(samples: usize) -> Self {
        Self {
            places: Vec::with_capacity(samples * samples),
            windings: Vec::with_capacity(samples * samples * EDGES_A_VERTEX),
            owners: vec![0; samples * samples * EDGES_A_VERTEX],
            crests: Vec::with_capacity(samples * samples),
            facing: Vec::with_capacity(samples * samples * 2),
        }
    }

    /// Rewrites a patch's grid for a side page: adds the fringes' vertices, and puts all triangles in drawing order.
    ///
    /// `vertices` and `indices` are as `Span::positions` and `Span::triangles` gave them. The grid is `columns`
    /// vertices wide, and its positions are relative to the local point `origin`.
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
        let away = Vector2::new(to_y.x, to_y.z);
        self.keep_facing(indices.as_chunks().0, columns, away);

        indices.clear();
        self.add_fringes(columns, away, vertices, indices);
        self.append_ground_and_crests(indices);
    }

    /// Lists the triangles that face the page, from far to near, and counts the windings of their edges. `away` is
    /// the direction in x and z that leads up the page.
    fn keep_facing(&mut self, triangles: &[[u16; 3]], columns: usize, away: Vector2<f32>) {
        let edges = self.places.len() * EDGES_A_VERTEX;
        self.facing.clear();
        self.windings.clear();
        self.windings.resize(edges, 0);
        // Old owners need no clearing, since an edge's owner is read only after its winding has been set.
        self.owners.resize(self.owners.len().max(edges), 0);

        let triangles_a_row = (columns - 1) * 2;
        let rows = triangles.len() / triangles_a_row;
        let far_first = |at: usize, count: usize, away: f32| if away > 0.0 { count - 1 - at } else { at };
        for nth_row in 0..rows {
            let row = far_first(nth_row, rows, away.y);
            for nth in 0..triangles_a_row {
                let triangle = triangles[row * triangles_a_row + far_first(nth, triangles_a_row, away.x)];
                let [a, b, c] = triangle.map(|corner| self.places[usize::from(corner)]);
                let faces_away = (b - a).perp(&(c - a)) <= 0.0;
                if !faces_away {
                    self.add_facing(triangle, columns);
                }
            }
        }
    }

    #[inline]
    fn add_facing(&mut self, triangle: [u16; 3], columns: usize) {
        self.facing.push(triangle);
        let [a, b, c] = triangle;
        for [from, to] in [[a, b], [b, c], [c, a]] {
            let step = usize::from(from.abs_diff(to));
            let kind = edge_steps(columns).iter().position(|&known| known == step).unwrap_or(0);
            let edge = usize::from(from.min(to)) * EDGES_A_VERTEX + kind;
            self.windings[edge] += if from < to { 1 } else { -1 };
            self.owners[edge] = self.facing.len() as u16 - 1;
        }
    }

    /// Appends a fringe for each edge of an outline to `indices`, and lists the crests' second fringes in `crests`.
    fn add_fringes(
        &mut self,
        columns: usize,
        away: Vector2<f32>,
        vertices: &mut Vec<PatchVertex>,
        indices: &mut Vec<u16>,
    ) {
        self.crests.clear();
        for (edge, &winding) in self.windings.iter().enumerate() {
            if winding == 0 {
                continue;
            }
            let earlier = edge / EDGES_A_VERTEX;
            let later = earlier + edge_steps(columns)[edge % EDGES_A_VERTEX];
            // Triangles run counter-clockwise, so a triangle lies above an edge of its own that runs to the right.
            // The fringe goes to the other side of the edge.
            let rightwards = (self.places[later].x - self.places[earlier].x) * f32::from(winding);
            let lift = -rightwards.signum() * SIDE_BORDER as f32;
            indices.extend(fringe(vertices, [earlier, later], lift));

            let is_crest = rightwards < 0.0;
            if is_crest {
                let height = self.fall_behind(earlier, columns, away) * CREST_SHARE;
                if height > LEAST_CREST && self.crests.len() < self.crests.capacity() {
                    let indices = fringe(vertices, [earlier, later], height.min(SIDE_BORDER as f32));
                    self.crests.push(CrestFringe { before_triangle: self.owners[edge], indices });
                }
            }
        }
    }

    /// Appends the facing triangles to `indices`, with each crest's fringe just before that crest's own triangle.
    fn append_ground_and_crests(&mut self, indices: &mut Vec<u16>) {
        self.crests.sort_unstable();
        let mut appended = 0;
        for crest in &self.crests {
            let until = usize::from(crest.before_triangle);
            indices.extend_from_slice(self.facing[appended..until].as_flattened());
            indices.extend(&crest.indices);
            appended = until;
        }
        indices.extend_from_slice(self.facing[appended..].as_flattened());
    }

    /// The most texels by which the next few samples behind a vertex lie lower on the page. At least 0.
    fn fall_behind(&self, vertex: usize, columns: usize, away: Vector2<f32>) -> f32 {
        let rows = self.places.len() / columns;
        // A step along `away` that advances by one whole column or row.
        let step = away / away.x.abs().max(away.y.abs());
        let own_column = (vertex % columns) as f32;
        let own_row = (vertex / columns) as f32;
        let mut fall = 0.0_f32;
        for steps in 1..=SAMPLES_BEHIND {
            let column = ((own_column + step.x * steps as f32 + 0.5) as usize).min(columns - 1);
            let row = ((own_row + step.y * steps as f32 + 0.5) as usize).min(rows - 1);
            fall = fall.max(self.places[vertex].y - self.places[row * columns + column].y);
        }
        fall
    }
}

/// Adds copies of an edge's two `ends` that are moved `lift` texels up the page. Returns the two triangles between
/// the edge and its copy.
fn fringe(vertices: &mut Vec<PatchVertex>, ends: [usize; 2], lift: f32) -> [u16; 6] {
    let [from, to] = ends.map(|end| end as u16);
    let lifted_from = vertices.len() as u16;
    let lifted_to = lifted_from + 1;
    let lifted = ends.map(|end| {
        let [x, y, z, _] = vertices[end];
        [x, y, z, lift]
    });
    vertices.extend(lifted);
    [from, to, lifted_to, from, lifted_to, lifted_from]
}

/// How much later in the grid the other end of an edge can be: to the east, south-west, south or south-east.
fn edge_steps(columns: usize) -> [usize; EDGES_A_VERTEX] {
    [1, columns - 1, columns, columns + 1]
}
