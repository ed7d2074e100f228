//! One mesh for a part of the ground, within an error or a number of triangles.
//!
//! Greedy insertion into a Delaunay triangulation, after Garland and Heckbert, "Fast Polygonal Approximation of
//! Terrains and Height Fields" (1995). The error is measured wherever it can peak: at the samples, and where an
//! edge crosses one of the full mesh's.

use std::collections::BinaryHeap;

use foldhash::HashSet;
use nalgebra::{Vector2, Vector3};
use spade::handles::{FixedFaceHandle, FixedVertexHandle, InnerTag};
use spade::{DelaunayTriangulation, Point2, Triangulation};

use super::ground::Ground;
use super::heightfield::has_main_diagonal;
use crate::world::geometry::rect::Window;

pub(crate) const MOST_TRIANGLES: usize = 4_000_000;
/// Below this share of the greatest height, an error is only rounding.
const ROUNDING: f64 = 4.0 * f32::EPSILON as f64;

#[derive(Default)]
pub(crate) struct Simplified {
    /// In the unit square.
    pub places: Vec<[f64; 2]>,
    /// Counter-clockwise from above, in the world.
    pub triangles: Vec<[u32; 3]>,
    /// The most that it strays, in local units.
    pub error: f64,
    /// Whether the triangles ran out before the error was met.
    pub is_cut_short: bool,
}

/// In half cells, since the centre of a cell can be needed to follow its diagonal.
type Place = [u32; 2];

/// The place that would mend a triangle most.
#[derive(PartialEq, Eq, PartialOrd, Ord)]
struct Candidate {
    /// The bits of the triangle's error, which sort as it does.
    error: u64,
    place: Place,
    face: FixedFaceHandle<InnerTag>,
    corners: [FixedVertexHandle; 3],
}

struct Refinement<'a> {
    ground: &'a Ground,
    /// In cells.
    mesh: DelaunayTriangulation<Point2<f64>>,
    used: HashSet<Place>,
    candidates: BinaryHeap<Candidate>,
    /// In the unit cube.
    tolerance: f64,
}

/// Covers some `cells`. The outlines of holes are kept, even past `most_triangles`.
pub(crate) fn simplify(ground: &Ground, cells: Window, error: f64, most_triangles: usize) -> Simplified {
    if cells.is_empty() {
        return Simplified::default();
    }
    let greatest =
        ground.lattice.height_range.into_iter().fold(0.0, |most: f32, height| most.max(height.abs()));
    let tolerance = (error / ground.size.y).max(f64::from(greatest) * ROUNDING);
    let (mesh, used, candidates) = Default::default();
    let mut refinement = Refinement { ground, mesh, used, candidates, tolerance };
    let rims = ground
        .holes
        .marked(cells)
        .map(Window::at)
        .filter(|hole| ground.holes.is_mixed(hole.grown(1, ground.field.cells())));
    for place in [cells].into_iter().chain(rims).flat_map(corners_of) {
        refinement.insert(place, None);
    }
    refinement.mesh.fixed_inner_faces().for_each(|face| refinement.judge(face));
    let worst_left = refinement.refine(most_triangles);
    refinement.finish(worst_left)
}

fn corners_of(Window { start, end }: Window) -> [Place; 4] {
    [start, [end[0], start[1]], [start[0], end[1]], end].map(|corner| corner.map(|at| at as u32 * 2))
}

impl Refinement<'_> {
    fn insert(&mut self, place: Place, near: Option<FixedVertexHandle>) -> FixedVertexHandle {
        self.used.insert(place);
        let point = Point2::from(place.map(|at| f64::from(at) / 2.0));
        let inserted = match near {
            Some(near) => self.mesh.insert_with_hint(point, near),
            None => self.mesh.insert(point),
        };
        inserted.expect("places are small and finite")
    }

    fn corners(&self, face: FixedFaceHandle<InnerTag>) -> [FixedVertexHandle; 3] {
        self.mesh.face(face).vertices().map(|vertex| vertex.fix())
    }

    /// Returns the error that is left, if the triangles run out.
    fn refine(&mut self, most_triangles: usize) -> Option<f64> {
        let mut faces = Vec::new();
        while let Some(Candidate { error, place, face, corners }) = self.candidates.pop() {
            if self.corners(face) != corners {
                continue;
            }
            if self.mesh.num_inner_faces() + 2 > most_triangles {
                return Some(f64::from_bits(error));
            }
            let vertex = self.insert(place, Some(corners[0]));
            faces
                .extend(self.mesh.vertex(vertex).out_edges().filter_map(|edge| edge.face().fix().as_inner()));
            // The place may lie beside the triangle, and leave it as it was.
            faces.extend(Some(face).filter(|face| !faces.contains(face)));
            faces.drain(..).for_each(|face| self.judge(face));
        }
        None
    }

    fn is_hole(&self, face: FixedFaceHandle<InnerTag>) -> bool {
        let centre = self.mesh.face(face).center();
        self.ground.holes.get([centre.x as usize, centre.y as usize])
    }

    fn height(&self, at: Vector2<f64>) -> f64 {
        self.ground.field.interpolate(at.x, at.y).into()
    }

    /// Makes a candidate of a triangle that strays too far.
    fn judge(&mut self, face: FixedFaceHandle<InnerTag>) {
        if self.is_hole(face) {
            return;
        }
        let flat = self.mesh.face(face).positions().map(|at| Vector2::new(at.x, at.y));
        let [a, b, c] = flat.map(|at| at.push(self.height(at)));
        let (sample_error, sample) = self.worst_sample([a, b, c]);
        let crossings = [[a, b], [b, c], [c, a]].map(|edge| self.worst_crossing(edge));
        let (crossing_error, cell) =
            crossings.into_iter().max_by(|a, b| a.0.total_cmp(&b.0)).unwrap_or_default();
        let error = sample_error.max(crossing_error);
        if error <= self.tolerance {
            return;
        }
        let in_cell = corners_of(Window::at(cell)).into_iter().chain([cell.map(|at| at as u32 * 2 + 1)]);
        let mut places = (sample_error * 2.0 >= error).then_some(sample).into_iter().chain(in_cell);
        if let Some(place) = places.find(|place| !self.used.contains(place)) {
            self.candidates.push(Candidate {
                error: error.to_bits(),
                place,
                face,
                corners: self.corners(face),
            });
        }
    }

    /// Each corner has its height in z.
    fn worst_sample(&self, corners @ [a, b, c]: [Vector3<f64>; 3]) -> (f64, Place) {
        let (normal, mut worst) = ((b - a).cross(&(c - a)), (0.0, [0; 2]));
        let rise = -normal.xy() / normal.z;
        for row in a.y.min(b.y).min(c.y).ceil() as usize..=a.y.max(b.y).max(c.y) as usize {
            let y = row as f64;
            let edges = (0..3).map(|at| (corners[at], corners[(at + 1) % 3]));
            let crossed = edges.filter(|(from, to)| from.y != to.y && (from.y - y) * (to.y - y) <= 0.0);
            let xs = crossed.map(|(from, to)| from.x + (to.x - from.x) * (y - from.y) / (to.y - from.y));
            let (left, right) = xs.fold((f64::MAX, f64::MIN), |(left, right), x| (left.min(x), right.max(x)));
            let (first, at_zero) = (left.ceil() as usize, a.z + rise.y * (y - a.y) - rise.x * a.x);
            let heights = self.ground.field.heights.row(row);
            for column in first..(right as usize + 1).min(self.ground.field.columns) {
                let height = heights[column];
                let error = (f64::from(height) - at_zero - rise.x * column as f64).abs();
                if error > worst.0 {
                    worst = (error, [column as u32 * 2, row as u32 * 2]);
                }
            }
        }
        worst
    }

    /// Walks along an edge, cell by cell. Returns its worst error, and a cell in which that is.
    fn worst_crossing(&self, [from, to]: [Vector3<f64>; 2]) -> (f64, [usize; 2]) {
        let (way, mut worst) = (to - from, (0.0, [0; 2]));
        let line_after = |axis: usize, passed: f64| {
            let first = if way[axis] > 0.0 { from[axis].floor() + 1.0 } else { from[axis].ceil() - 1.0 };
            if way[axis] == 0.0 {
                f64::MAX
            } else {
                (first + passed * way[axis].signum() - from[axis]) / way[axis]
            }
        };
        let (mut start, mut passed) = (0.0, [0.0; 2]);
        while start < 1.0 {
            let lines = [0, 1].map(|axis| line_after(axis, passed[axis]));
            let end = lines[0].min(lines[1]).min(1.0);
            (0..2).filter(|&axis| lines[axis] == end).for_each(|axis| passed[axis] += 1.0);
            let [entry, exit] = [start, end].map(|share| from + way * share);
            let cell = [0, 1].map(|axis| {
                (((entry[axis] + exit[axis]) / 2.0) as usize).min(self.ground.field.cells()[axis] - 1)
            });
            let [before, after] = [entry, exit].map(|point| {
                let (s, t) = (point.x - cell[0] as f64, point.y - cell[1] as f64);
                if has_main_diagonal(cell[1] as i64) { s - t } else { s + t - 1.0 }
            });
            let on_diagonal = (before * after < 0.0).then(|| entry.lerp(&exit, before / (before - after)));
            for point in on_diagonal.into_iter().chain([exit]) {
                let error = (self.height(point.xy()) - point.z).abs();
                if error > worst.0 {
                    worst = (error, cell);
                }
            }
            start = end;
        }
        worst
    }

    fn finish(self, worst_left: Option<f64>) -> Simplified {
        let (cells, is_mirrored) = (self.ground.to_cells([1.0; 2]), self.ground.is_mirrored());
        // With x to the right, z points down the map, so the triangulation's own order is clockwise from above.
        let wound = |[a, b, c]: [u32; 3]| if is_mirrored { [a, b, c] } else { [a, c, b] };
        let faces = self.mesh.fixed_inner_faces().filter(|&face| !self.is_hole(face));
        Simplified {
            places: self
                .mesh
                .vertices()
                .map(|it| [it.position().x / cells[0], it.position().y / cells[1]])
                .collect(),
            triangles: faces
                .map(|face| wound(self.corners(face).map(|corner| corner.index() as u32)))
                .collect(),
            error: worst_left.unwrap_or(self.tolerance) * self.ground.size.y,
            is_cut_short: worst_left.is_some(),
        }
    }
}
