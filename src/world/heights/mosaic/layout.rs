//! Finds the terrains that adjoin, and lays out one grid that holds them all.
//!
//! An `axis` here is an axis of the map: 0 for x and 1 for z.

use std::ops::Range;

use nalgebra::{Matrix3, Matrix4, Point3, Vector3};

use super::MosaicTile;
use crate::world::geometry::rect::{Rect, Window};
use crate::world::geometry::transform::split_transform;

/// The most samples along a side of the joined grid. The largest heightmap has as many.
pub(crate) const MOST_SAMPLES: usize = 16385;
/// Edges that meet may miss by this many cells. People often move a tile by its number of samples, and scale it by
/// its number of cells.
const SLACK_IN_CELLS: f64 = 1.01;
/// However large the cells are, edges that meet may miss by no more than this share of a terrain's side.
const SLACK_IN_SIDES: f64 = 0.01;
/// Two directions that differ by less than this many radians count as parallel.
const SKEW: f64 = 1e-6;

/// Where a terrain lies, and how fine it is.
#[derive(Debug, Clone, Copy)]
pub(crate) struct Placement {
    /// The terrain's number in the scene.
    pub terrain: usize,
    /// From the terrain's unit cube to the world.
    pub transform: Matrix4<f64>,
    /// The terrain's columns and rows.
    pub samples: [usize; 2],
}

/// The way in which a side of a terrain runs over the map.
#[derive(Clone, Copy)]
struct Heading {
    axis: usize,
    is_backwards: bool,
}

impl Heading {
    /// `None` unless `side` is parallel to x or z.
    fn of(side: Vector3<f64>) -> Option<Self> {
        match parallel_axis(side)? {
            0 => Some(Self { axis: 0, is_backwards: side.x < 0.0 }),
            2 => Some(Self { axis: 1, is_backwards: side.z < 0.0 }),
            _ => None,
        }
    }
}

/// The index of the axis of space that `vector` is parallel to, if any: 0 for x, 1 for y and 2 for z.
fn parallel_axis(vector: Vector3<f64>) -> Option<usize> {
    (vector.abs().sum() < vector.amax() * (1.0 + SKEW)).then(|| vector.iamax())
}

/// The box that a terrain takes up in the local space of its neighbourhood's first terrain.
#[derive(Clone, Copy)]
struct Footprint {
    placement: Placement,
    rect: Rect,
    /// The height of the floor of the terrain's unit cube.
    floor: f64,
    /// The height of the top of the terrain's unit cube.
    top: f64,
    /// The headings of the terrain's own x and z.
    headings: [Heading; 2],
    /// The size of the terrain's cells along each axis.
    cell: [f64; 2],
}

impl Footprint {
    /// The footprint of a neighbourhood's first terrain, whose unit cube has `size`.
    fn first(placement: Placement, size: Vector3<f64>) -> Self {
        let rect = Rect { min: [0.0; 2], max: [size.x, size.z] };
        Self {
            placement,
            rect,
            floor: 0.0,
            top: size.y,
            headings: [0, 1].map(|axis| Heading { axis, is_backwards: false }),
            cell: [0, 1].map(|axis| rect.max[axis] / (placement.samples[axis] - 1) as f64),
        }
    }

    /// `None` unless the terrain stands the same way up as the first terrain, with its sides along the axes.
    fn new(placement: Placement, to_local: &Matrix4<f64>) -> Option<Self> {
        let cube = to_local * placement.transform;
        let side = |column: usize| cube.fixed_view::<3, 1>(0, column).into_owned();
        let own_x = Heading::of(side(0))?;
        let own_z = Heading::of(side(2))?;
        let up = side(1);
        if parallel_axis(up) != Some(1) || up.y < 0.0 || own_x.axis == own_z.axis {
            return None;
        }
        let first_corner = cube.transform_point(&Point3::origin());
        let last_corner = cube.transform_point(&Point3::new(1.0, 1.0, 1.0));
        let min = first_corner.inf(&last_corner);
        let max = first_corner.sup(&last_corner);
        let rect = Rect { min: [min.x, min.z], max: [max.x, max.z] };
        let [columns, rows] = placement.samples;
        let samples = if own_x.axis == 0 { [columns, rows] } else { [rows, columns] };
        let cell = [0, 1].map(|axis| rect.size()[axis] / (samples[axis] - 1) as f64);
        Some(Self { placement, rect, floor: min.y, top: max.y, headings: [own_x, own_z], cell })
    }

    /// How far an edge may miss a neighbour's edge along an axis, in local units.
    fn slack(&self, axis: usize) -> f64 {
        (self.cell[axis] * SLACK_IN_CELLS).min(self.rect.size()[axis] * SLACK_IN_SIDES)
    }

    /// How far two footprints reach into each other along each axis, in multiples of the slack. A gap is negative.
    fn overlap(&self, other: &Self) -> [f64; 2] {
        [0, 1].map(|axis| {
            let shared =
                self.rect.max[axis].min(other.rect.max[axis]) - self.rect.min[axis].max(other.rect.min[axis]);
            shared / self.slack(axis).max(other.slack(axis))
        })
    }

    /// Whether two footprints just touch along one axis, and share a stretch along the other axis.
    fn adjoins(&self, other: &Self) -> bool {
        let [x, z] = self.overlap(other);
        x.min(z).abs() <= 1.0 && x.max(z) > 1.0
    }

    fn overlaps(&self, other: &Self) -> bool {
        self.overlap(other).iter().all(|&overlap| overlap > 1.0)
    }

    /// The terrain as a tile that covers `rect` of a joined ground. In local space, that ground's unit cube has
    /// `ground_size` and stands on `ground_floor`. `None` if `rect` has no area.
    fn tile(&self, rect: Rect, ground_floor: f64, ground_size: Vector3<f64>) -> Option<MosaicTile> {
        let [width, depth] = rect.size();
        (width > 0.0 && depth > 0.0).then(|| MosaicTile {
            terrain: self.placement.terrain,
            rect,
            to_own: self.ground_to_own(&rect),
            corner: Vector3::new(
                rect.min[0] * ground_size.x,
                self.floor - ground_floor,
                rect.min[1] * ground_size.z,
            ),
            size: Vector3::new(width * ground_size.x, self.top - self.floor, depth * ground_size.z),
            samples: self.placement.samples,
        })
    }

    /// The transform from a joined ground's unit square, of which the terrain covers `rect`, to the terrain's own.
    fn ground_to_own(&self, rect: &Rect) -> Matrix3<f64> {
        let mut matrix = Matrix3::from_diagonal(&Vector3::z());
        for (row, Heading { axis, is_backwards }) in self.headings.into_iter().enumerate() {
            let start = if is_backwards { rect.max[axis] } else { rect.min[axis] };
            let sign = if is_backwards { -1.0 } else { 1.0 };
            let scale = sign / rect.size()[axis];
            matrix[(row, axis)] = scale;
            matrix[(row, 2)] = -start * scale;
        }
        matrix
    }
}

/// Terrains that share edges, directly or through other terrains.
pub(crate) struct Neighbourhood {
    /// In the scene's order.
    footprints: Vec<Footprint>,
    /// From the first terrain's local space to the world.
    to_world: Matrix4<f64>,
}

impl Neighbourhood {
    /// All neighbourhoods, in the order of their first terrains. A terrain that adjoins no other terrain is a
    /// neighbourhood of its own.
    pub fn all(placements: &[Placement]) -> Vec<Self> {
        let mut remaining = placements.to_vec();
        let mut neighbourhoods = Vec::new();
        while !remaining.is_empty() {
            let first = remaining.remove(0);
            let found = Self::around(first, &remaining);
            remaining.retain(|placement| found.terrains().all(|terrain| terrain != placement.terrain));
            neighbourhoods.push(found);
        }
        neighbourhoods
    }

    /// Searches outwards from `first`, breadth first. A terrain that would overlap a member is left out.
    fn around(first: Placement, others: &[Placement]) -> Self {
        let (size, to_world) = split_transform(&first.transform);
        let to_local = to_world.try_inverse().unwrap_or_default();
        let mut footprints = vec![Footprint::first(first, size)];
        let mut candidates: Vec<_> =
            others.iter().filter_map(|other| Footprint::new(*other, &to_local)).collect();
        let mut searched = 0;
        while let Some(&member) = footprints.get(searched) {
            for candidate in candidates.extract_if(.., |candidate| candidate.adjoins(&member)) {
                if !footprints.iter().any(|footprint| footprint.overlaps(&candidate)) {
                    footprints.push(candidate);
                }
            }
            searched += 1;
        }
        footprints.sort_by_key(|footprint| footprint.placement.terrain);
        Self { footprints, to_world }
    }

    /// The members' numbers in the scene, in rising order.
    pub fn terrains(&self) -> impl ExactSizeIterator<Item = usize> {
        self.footprints.iter().map(|footprint| footprint.placement.terrain)
    }

    /// A grid as fine as the finest terrain, with every terrain's edges on lines of samples. `None` if the grid
    /// would have too many samples, or if a terrain would shrink to nothing on it.
    pub fn layout(&self) -> Option<Layout> {
        let along_x = self.lay_out_axis(0)?;
        let along_z = self.lay_out_axis(1)?;
        let floor = self.footprints.iter().map(|footprint| footprint.floor).fold(f64::MAX, f64::min);
        let top = self.footprints.iter().map(|footprint| footprint.top).fold(f64::MIN, f64::max);
        let corner = Vector3::new(along_x.start, floor, along_z.start);
        let size = Vector3::new(along_x.length, top - floor, along_z.length);

        let mut tiles = Vec::new();
        for (index, footprint) in self.footprints.iter().enumerate() {
            let x = &along_x.spans[index];
            let z = &along_z.spans[index];
            let rect = Rect { min: [x.start, z.start], max: [x.end, z.end] };
            tiles.push(footprint.tile(rect, floor, size)?);
        }
        let transform =
            self.to_world * Matrix4::new_translation(&corner) * Matrix4::new_nonuniform_scaling(&size);
        Some(Layout { tiles, transform, cells: [along_x.cells, along_z.cells] })
    }

    /// `None` if the axis would have too many samples.
    fn lay_out_axis(&self, axis: usize) -> Option<AxisLayout> {
        let edges = self.merged_edges(axis);
        let start = edges.iter().map(|span| span.start).fold(f64::MAX, f64::min);
        let length = edges.iter().map(|span| span.end).fold(f64::MIN, f64::max) - start;
        let finest_cell =
            self.footprints.iter().map(|footprint| footprint.cell[axis]).fold(f64::MAX, f64::min);
        let cells = (length / finest_cell).round() as usize;
        if cells >= MOST_SAMPLES {
            return None;
        }
        let snapped = |edge: f64| ((edge - start) / length * cells as f64).round() / cells as f64;
        let spans = edges.iter().map(|span| snapped(span.start)..snapped(span.end)).collect();
        Some(AxisLayout { start, length, cells, spans })
    }

    /// Each footprint's span along an axis, in local units. Edges that nearly meet are moved to their middle.
    fn merged_edges(&self, axis: usize) -> Vec<Range<f64>> {
        let mut spans: Vec<_> = self
            .footprints
            .iter()
            .map(|footprint| footprint.rect.min[axis]..footprint.rect.max[axis])
            .collect();
        let slack = self.footprints.iter().map(|footprint| footprint.slack(axis)).fold(0.0, f64::max);
        let mut edges: Vec<&mut f64> =
            spans.iter_mut().flat_map(|span| [&mut span.start, &mut span.end]).collect();
        edges.sort_by(|a, b| a.total_cmp(b));
        for meeting in edges.chunk_by_mut(|a, b| **b - **a <= slack) {
            let middle = (*meeting[0] + *meeting[meeting.len() - 1]) / 2.0;
            for edge in meeting {
                **edge = middle;
            }
        }
        spans
    }
}

/// The joined grid along one axis.
struct AxisLayout {
    /// Where the grid starts, in local units.
    start: f64,
    /// In local units.
    length: f64,
    cells: usize,
    /// The part of the grid that each footprint covers, from 0 to 1.
    spans: Vec<Range<f64>>,
}

/// Several terrains on one grid.
#[derive(Debug, Clone, PartialEq)]
pub(crate) struct Layout {
    pub tiles: Vec<MosaicTile>,
    /// From the grid's unit cube to the world.
    pub transform: Matrix4<f64>,
    /// The number of the grid's cells along x and z.
    pub cells: [usize; 2],
}

impl Layout {
    /// The cells of the grid that a tile covers.
    pub fn cells_of(&self, tile: &MosaicTile) -> Window {
        let in_cells =
            |corner: [f64; 2]| [0, 1].map(|axis| (corner[axis] * self.cells[axis] as f64).round() as usize);
        Window { start: in_cells(tile.rect.min), end: in_cells(tile.rect.max) }
    }

    /// Whether some cells of the grid belong to no tile.
    pub fn has_gaps(&self) -> bool {
        let area = |[columns, rows]: [usize; 2]| columns * rows;
        let covered: usize = self.tiles.iter().map(|tile| area(self.cells_of(tile).size())).sum();
        covered < area(self.cells)
    }
}
