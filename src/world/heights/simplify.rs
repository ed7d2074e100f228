//! One mesh for a part of the ground, within an error or a number of triangles.
//!
//! Greedy insertion into a Delaunay triangulation, after Garland and Heckbert, "Fast Polygonal Approximation of
//! Terrains and Height Fields" (1995). The error is measured wherever it can peak: at the samples, and where an
//! edge crosses an edge of the full mesh.
//!
//! The triangulation's x and y are the map's x and z, counted in cells. Where a point has a z, that is its
//! unit-cube height.

use std::collections::BinaryHeap;
use std::ops::Range;

use foldhash::HashSet;
use nalgebra::{Vector2, Vector3};
use spade::handles::{FixedFaceHandle, FixedVertexHandle, InnerTag};
use spade::{DelaunayTriangulation, Point2, Triangulation};

use super::ground::Ground;
use super::heightfield::has_main_diagonal;
use crate::world::geometry::rect::Window;
use crate::world::grids::sparse_grid::SparseGrid;

/// The most triangles that a caller may ask for.
pub(crate) const MOST_TRIANGLES: usize = 4_000_000;
/// Below this share of the greatest height, an error is only rounding.
const ROUNDING: f64 = 4.0 * f32::EPSILON as f64;

#[derive(Default)]
pub(crate) struct Simplified {
    /// The vertices, in the unit square.
    pub places: Vec<[f64; 2]>,
    /// Indices into `places`, counter-clockwise as seen from above in the world.
    pub triangles: Vec<[u32; 3]>,
    /// How far this mesh strays from the full mesh at most, in local units.
    pub error: f64,
    /// Whether the triangles ran out before the error was met.
    pub is_cut_short: bool,
}

/// Where a vertex can be. It is counted in half cells, since following a cell's diagonal can need the cell's centre.
type Place = [u32; 2];

type Face = FixedFaceHandle<InnerTag>;

/// A triangle that strays too far, with the vertex that would mend it most. Candidates sort by their errors.
#[derive(PartialEq, Eq, PartialOrd, Ord)]
struct Candidate {
    /// The bits of the triangle's error. The bits of positive floats sort as the floats do.
    error_bits: u64,
    place: Place,
    face: Face,
    /// The face's corners when it was judged. If they have changed since, the candidate is out of date.
    corners: [FixedVertexHandle; 3],
}

/// The greatest error that a search has found so far, and the column and row of its sample or cell.
#[derive(Default)]
struct Worst {
    error: f64,
    at: [usize; 2],
}

impl Worst {
    fn consider(&mut self, error: f64, at: [usize; 2]) {
        if error > self.error {
            *self = Self { error, at };
        }
    }
}

struct Refinement<'a> {
    ground: &'a Ground,
    /// The cells that keep the full mesh's own two triangles.
    exact: &'a SparseGrid<bool>,
    /// The triangles of the exact cells. They stand in for the triangulation's, whose diagonals may be the others.
    exact_triangles: Vec<[FixedVertexHandle; 3]>,
    mesh: DelaunayTriangulation<Point2<f64>>,
    /// The places that have a vertex, or must not get one.
    used: HashSet<Place>,
    candidates: BinaryHeap<Candidate>,
    /// The error that is allowed, in the unit cube.
    tolerance: f64,
}

/// A mesh over `cells` that strays by at most `error` local units, unless that takes more than `most_triangles`.
/// The outlines of holes, and the triangles of the `exact` cells, are kept even past `most_triangles`.
pub(crate) fn simplify(
    ground: &Ground,
    cells: Window,
    exact: &SparseGrid<bool>,
    error: f64,
    most_triangles: usize,
) -> Simplified {
    if cells.is_empty() {
        return Simplified::default();
    }
    let [lowest, highest] = ground.lattice.height_range;
    let greatest_height = lowest.abs().max(highest.abs());
    let mut refinement = Refinement {
        ground,
        exact,
        exact_triangles: Vec::new(),
        mesh: DelaunayTriangulation::default(),
        used: HashSet::default(),
        candidates: BinaryHeap::new(),
        tolerance: (error / ground.size.y).max(f64::from(greatest_height) * ROUNDING),
    };
    refinement.insert_corners(cells);
    for hole in ground.holes.marked(cells).map(Window::at) {
        let is_on_outline = ground.holes.is_mixed(hole.grown(1, ground.field.cells()));
        if is_on_outline {
            refinement.insert_corners(hole);
        }
    }
    for cell in exact.marked(cells).filter(|&cell| !ground.holes.get(cell)) {
        refinement.insert_exact_cell(cell);
    }
    for face in refinement.mesh.fixed_inner_faces() {
        refinement.judge(face);
    }
    let error_left = refinement.refine(most_triangles);
    refinement.finish(error_left)
}

fn place_of_sample(sample: [usize; 2]) -> Place {
    sample.map(|at| at as u32 * 2)
}

fn centre_of(cell: [usize; 2]) -> Place {
    place_of_sample(cell).map(|at| at + 1)
}

/// The four corners of a window of cells.
fn corners_of(Window { start, end }: Window) -> [Place; 4] {
    [start, [end[0], start[1]], [start[0], end[1]], end].map(place_of_sample)
}

impl Refinement<'_> {
    /// Adds a vertex. A vertex `near` the new one speeds up the search for its triangle.
    fn insert(&mut self, place: Place, near: Option<FixedVertexHandle>) -> FixedVertexHandle {
        self.used.insert(place);
        let point = Point2::from(place.map(|at| f64::from(at) / 2.0));
        let inserted = match near {
            Some(near) => self.mesh.insert_with_hint(point, near),
            None => self.mesh.insert(point),
        };
        inserted.expect("places are small and finite")
    }

    fn insert_corners(&mut self, cells: Window) {
        for place in corners_of(cells) {
            self.insert(place, None);
        }
    }

    /// With a vertex at each corner and none in its centre, a cell's sides are edges of every Delaunay triangulation.
    /// So the cell's own triangles fit between its neighbours.
    fn insert_exact_cell(&mut self, cell: [usize; 2]) {
        let [north_west, north_east, south_west, south_east] =
            corners_of(Window::at(cell)).map(|place| self.insert(place, None));
        self.used.insert(centre_of(cell));
        self.exact_triangles.extend(if has_main_diagonal(cell[1] as i64) {
            [[north_west, north_east, south_east], [north_west, south_east, south_west]]
        } else {
            [[north_west, north_east, south_west], [north_east, south_east, south_west]]
        });
    }

    fn corners(&self, face: Face) -> [FixedVertexHandle; 3] {
        self.mesh.face(face).vertices().map(|vertex| vertex.fix())
    }

    /// Mends the worst triangle until all are within the tolerance. If the triangles run out first, returns the
    /// error that is left.
    fn refine(&mut self, most_triangles: usize) -> Option<f64> {
        let mut changed_faces = Vec::new();
        while let Some(candidate) = self.candidates.pop() {
            if self.corners(candidate.face) != candidate.corners {
                continue;
            }
            // A new vertex adds up to two triangles.
            if self.mesh.num_inner_faces() + 2 > most_triangles {
                return Some(f64::from_bits(candidate.error_bits));
            }
            let vertex = self.insert(candidate.place, Some(candidate.corners[0]));
            let edges = self.mesh.vertex(vertex).out_edges();
            changed_faces.extend(edges.filter_map(|edge| edge.face().fix().as_inner()));
            // The new vertex may lie beside the candidate's triangle, which then still needs mending.
            if !changed_faces.contains(&candidate.face) {
                changed_faces.push(candidate.face);
            }
            for face in changed_faces.drain(..) {
                self.judge(face);
            }
        }
        None
    }

    /// Whether a face lies in a hole or in an exact cell. Such a face is neither refined nor kept.
    fn is_left_out(&self, face: Face) -> bool {
        let centre = self.mesh.face(face).center();
        let cell = [centre.x as usize, centre.y as usize];
        self.ground.holes.get(cell) || self.exact.get(cell)
    }

    /// The unit-cube height of the full mesh.
    fn height(&self, at: Vector2<f64>) -> f64 {
        self.ground.field.interpolate(at.x, at.y).into()
    }

    /// Makes a candidate of a triangle, if the triangle strays too far.
    fn judge(&mut self, face: Face) {
        if self.is_left_out(face) {
            return;
        }
        let on_map = self.mesh.face(face).positions().map(|at| Vector2::new(at.x, at.y));
        let [a, b, c] = on_map.map(|at| at.push(self.height(at)));
        let sample = self.worst_sample([a, b, c]);
        let crossings = [self.worst_crossing(a, b), self.worst_crossing(b, c), self.worst_crossing(c, a)];
        let crossing = crossings.into_iter().max_by(|a, b| a.error.total_cmp(&b.error)).unwrap_or_default();
        let error = sample.error.max(crossing.error);
        if error <= self.tolerance {
            return;
        }
        // The worst sample is the first choice, if it has at least half of the error. Next come the corners of the
        // cell with the worst crossing, and last that cell's centre.
        let first_choice = (sample.error * 2.0 >= error).then_some(place_of_sample(sample.at));
        let cell_corners = corners_of(Window::at(crossing.at));
        let mut choices = first_choice.into_iter().chain(cell_corners).chain([centre_of(crossing.at)]);
        if let Some(place) = choices.find(|place| !self.used.contains(place)) {
            self.candidates.push(Candidate {
                error_bits: error.to_bits(),
                place,
                face,
                corners: self.corners(face),
            });
        }
    }

    /// The sample under a triangle that lies furthest from the triangle's plane.
    fn worst_sample(&self, corners: [Vector3<f64>; 3]) -> Worst {
        let [a, b, c] = corners;
        let normal = (b - a).cross(&(c - a));
        let gradient = -normal.xy() / normal.z;
        let field = &self.ground.field;
        let first_row = a.y.min(b.y).min(c.y).ceil() as usize;
        let last_row = a.y.max(b.y).max(c.y) as usize;
        let mut worst = Worst::default();
        for row in first_row..=last_row {
            let y = row as f64;
            let inside = span_inside(&corners, y);
            let end = (inside.end as usize + 1).min(field.columns);
            let start = (inside.start.ceil() as usize).min(end);
            let plane_at_column_0 = a.z + gradient.y * (y - a.y) - gradient.x * a.x;
            field.heights.row(row).for_each_run(start..end, |first_column, heights| {
                for (column, &height) in (first_column..).zip(heights) {
                    let error = (f64::from(height) - plane_at_column_0 - gradient.x * column as f64).abs();
                    worst.consider(error, [column, row]);
                }
            });
        }
        worst
    }

    /// Walks along an edge, cell by cell, to find the cell in which the edge strays furthest from the full mesh.
    fn worst_crossing(&self, from: Vector3<f64>, to: Vector3<f64>) -> Worst {
        let way = to - from;
        // The share of the way at which the edge meets its next grid line across an axis.
        let next_line = |axis: usize, lines_passed: f64| {
            if way[axis] == 0.0 {
                return f64::MAX;
            }
            let first = if way[axis] > 0.0 { from[axis].floor() + 1.0 } else { from[axis].ceil() - 1.0 };
            (first + lines_passed * way[axis].signum() - from[axis]) / way[axis]
        };
        let mut worst = Worst::default();
        let mut lines_passed = [0.0; 2];
        let mut entry_share = 0.0;
        while entry_share < 1.0 {
            let lines = [0, 1].map(|axis| next_line(axis, lines_passed[axis]));
            let exit_share = lines[0].min(lines[1]).min(1.0);
            for axis in 0..2 {
                if lines[axis] == exit_share {
                    lines_passed[axis] += 1.0;
                }
            }
            self.measure_in_cell(from + way * entry_share, from + way * exit_share, &mut worst);
            entry_share = exit_share;
        }
        worst
    }

    /// Measures the part of an edge that lies in one cell: where it crosses the cell's diagonal, and at its `exit`.
    fn measure_in_cell(&self, entry: Vector3<f64>, exit: Vector3<f64>, worst: &mut Worst) {
        let cells = self.ground.field.cells();
        let cell = [0, 1].map(|axis| (((entry[axis] + exit[axis]) / 2.0) as usize).min(cells[axis] - 1));
        let side_of_diagonal = |point: Vector3<f64>| {
            let s = point.x - cell[0] as f64;
            let t = point.y - cell[1] as f64;
            if has_main_diagonal(cell[1] as i64) { s - t } else { s + t - 1.0 }
        };
        let error_at = |point: Vector3<f64>| (self.height(point.xy()) - point.z).abs();
        let entry_side = side_of_diagonal(entry);
        let exit_side = side_of_diagonal(exit);
        if entry_side * exit_side < 0.0 {
            let on_diagonal = entry.lerp(&exit, entry_side / (entry_side - exit_side));
            worst.consider(error_at(on_diagonal), cell);
        }
        worst.consider(error_at(exit), cell);
    }

    /// `error_left` is the result of `refine`.
    fn finish(self, error_left: Option<f64>) -> Simplified {
        let [columns, rows] = self.ground.to_cells([1.0; 2]);
        let positions = self.mesh.vertices().map(|vertex| vertex.position());
        let is_mirrored = self.ground.is_mirrored();
        let triangle = |corners: [FixedVertexHandle; 3]| {
            let [a, b, c] = corners.map(|corner| corner.index() as u32);
            // With x to the right, z points down the map, so the triangulation's own order is clockwise from above.
            if is_mirrored { [a, b, c] } else { [a, c, b] }
        };
        let faces = self.mesh.fixed_inner_faces().filter(|&face| !self.is_left_out(face));
        let triangles = faces.map(|face| self.corners(face)).chain(self.exact_triangles.iter().copied());
        Simplified {
            places: positions.map(|position| [position.x / columns, position.y / rows]).collect(),
            triangles: triangles.map(triangle).collect(),
            error: error_left.unwrap_or(self.tolerance) * self.ground.size.y,
            is_cut_short: error_left.is_some(),
        }
    }
}

/// From the least to the greatest x at which the line at `y` meets a triangle.
fn span_inside(corners: &[Vector3<f64>; 3], y: f64) -> Range<f64> {
    let mut left = f64::MAX;
    let mut right = f64::MIN;
    for (index, from) in corners.iter().enumerate() {
        let to = corners[(index + 1) % 3];
        if from.y != to.y && (from.y - y) * (to.y - y) <= 0.0 {
            let x = from.x + (to.x - from.x) * (y - from.y) / (to.y - from.y);
            left = left.min(x);
            right = right.max(x);
        }
    }
    left..right
}
