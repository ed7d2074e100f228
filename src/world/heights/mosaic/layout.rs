//! Which terrains adjoin, and the grid that holds them all.

use nalgebra::{Matrix3, Matrix4, Vector3};

use super::MosaicTile;
use crate::world::geometry::rect::{Rect, Window};
use crate::world::geometry::transform::split_transform;

/// The most samples along a side of the joined grid: that of the largest heightmap.
pub(crate) const MOST_SAMPLES: usize = 16385;
/// Edges meet if they miss by no more than this many cells, and no more than this share of a side. People
/// often move a tile by its number of samples, and scale it by its number of cells.
const SLACK_IN_CELLS: f64 = 1.01;
const SLACK_IN_SIDES: f64 = 0.01;
/// In radians: axes that differ by less are the same.
const SKEW: f64 = 1e-6;

/// What a terrain has to say of itself.
#[derive(Debug, Clone, Copy)]
pub(crate) struct Placement {
    /// Its number in the scene.
    pub terrain: usize,
    /// From its unit cube to the world.
    pub transform: Matrix4<f64>,
    pub samples: [usize; 2],
}

/// A terrain in the local space of another.
#[derive(Clone, Copy)]
struct Footprint {
    placement: Placement,
    rect: Rect,
    heights: [f64; 2],
    /// For its own x and z: the axis that it runs along, and whether backwards.
    axes: [(usize, bool); 2],
    cell: [f64; 2],
}

impl Footprint {
    /// `None` unless it stands the same way up, with its sides along the axes.
    fn new(placement: Placement, to_local: &Matrix4<f64>) -> Option<Self> {
        let cube = to_local * placement.transform;
        let side = |column: usize| {
            let side = cube.fixed_view::<3, 1>(0, column);
            let axis = side.iamax();
            (side.abs().sum() < side.amax() * (1.0 + SKEW)).then(|| (axis, side[axis] < 0.0))
        };
        let ([(x, x_back), (z, z_back)], up) = ([side(0)?, side(2)?], side(1)?);
        if up != (1, false) || x + z != 2 || x == z {
            return None;
        }
        let [near, far] = [0.0, 1.0].map(|at| cube.transform_point(&[at; 3].into()));
        let (min, max) = (near.inf(&far), near.sup(&far));
        let rect = Rect { min: [min.x, min.z], max: [max.x, max.z] };
        let cell = [0, 1].map(|axis| rect.size()[axis] / (placement.samples[axis ^ (x / 2)] - 1) as f64);
        Some(Self {
            placement,
            rect,
            heights: [min.y, max.y],
            axes: [(x / 2, x_back), (z / 2, z_back)],
            cell,
        })
    }

    fn slack(&self, axis: usize) -> f64 {
        (self.cell[axis] * SLACK_IN_CELLS).min(self.rect.size()[axis] * SLACK_IN_SIDES)
    }

    /// How far both reach into each other along each axis, in slacks. A gap is negative.
    fn overlap(&self, other: &Self) -> [f64; 2] {
        [0, 1].map(|axis| {
            let shared =
                self.rect.max[axis].min(other.rect.max[axis]) - self.rect.min[axis].max(other.rect.min[axis]);
            shared / self.slack(axis).max(other.slack(axis))
        })
    }

    fn adjoins(&self, other: &Self) -> bool {
        let [x, z] = self.overlap(other);
        x.min(z).abs() <= 1.0 && x.max(z) > 1.0
    }

    fn overlaps(&self, other: &Self) -> bool {
        self.overlap(other).iter().all(|&overlap| overlap > 1.0)
    }
}

/// Terrains that share edges, directly or through others.
pub(crate) struct Neighbourhood {
    /// In the scene's order.
    footprints: Vec<Footprint>,
    to_world: Matrix4<f64>,
}

impl Neighbourhood {
    /// In the order of their first terrains. One that adjoins no other is a neighbourhood of its own.
    pub fn all(placements: &[Placement]) -> Vec<Self> {
        let (mut left, mut all) = (placements.to_vec(), Vec::new());
        while !left.is_empty() {
            let found = Self::around(left.remove(0), &left);
            left.retain(|placement| found.terrains().all(|terrain| terrain != placement.terrain));
            all.push(found);
        }
        all
    }

    fn around(first: Placement, others: &[Placement]) -> Self {
        let (size, to_world) = split_transform(&first.transform);
        let to_local = to_world.try_inverse().unwrap_or_default();
        let rect = Rect { min: [0.0; 2], max: [size.x, size.z] };
        let cell = [0, 1].map(|axis| rect.max[axis] / (first.samples[axis] - 1) as f64);
        let axes = [(0, false), (1, false)];
        let mut footprints = vec![Footprint { placement: first, rect, heights: [0.0, size.y], axes, cell }];
        let mut candidates: Vec<_> =
            others.iter().filter_map(|other| Footprint::new(*other, &to_local)).collect();
        let mut searched = 0;
        while let Some(&member) = footprints.get(searched) {
            for candidate in candidates.extract_if(.., |candidate| candidate.adjoins(&member)) {
                if !footprints.iter().any(|member| member.overlaps(&candidate)) {
                    footprints.push(candidate);
                }
            }
            searched += 1;
        }
        footprints.sort_by_key(|footprint| footprint.placement.terrain);
        Self { footprints, to_world }
    }

    pub fn terrains(&self) -> impl ExactSizeIterator<Item = usize> {
        self.footprints.iter().map(|footprint| footprint.placement.terrain)
    }

    /// A grid as fine as the finest terrain, with every edge on a line of samples. `None` where that would have too
    /// many samples.
    pub fn layout(&self) -> Option<Layout> {
        let edges = [0, 1].map(|axis| self.merged_edges(axis));
        let (mut corner, mut size, mut cells) = (Vector3::zeros(), Vector3::zeros(), [0; 2]);
        for axis in 0..2 {
            let all = || edges[axis].iter().flatten().copied();
            corner[axis * 2] = all().fold(f64::MAX, f64::min);
            size[axis * 2] = all().fold(f64::MIN, f64::max) - corner[axis * 2];
            let finest =
                self.footprints.iter().map(|footprint| footprint.cell[axis]).fold(f64::MAX, f64::min);
            cells[axis] =
                Some((size[axis * 2] / finest).round() as usize).filter(|&cells| cells < MOST_SAMPLES)?;
        }
        corner.y = self.footprints.iter().map(|footprint| footprint.heights[0]).fold(f64::MAX, f64::min);
        size.y =
            self.footprints.iter().map(|footprint| footprint.heights[1]).fold(f64::MIN, f64::max) - corner.y;

        let tile = |(at, footprint): (usize, &Footprint)| {
            let [min, max] = [0, 1].map(|end| {
                [0, 1].map(|axis| {
                    let share = (edges[axis][at][end] - corner[axis * 2]) / size[axis * 2];
                    (share * cells[axis] as f64).round() / cells[axis] as f64
                })
            });
            let (rect, [floor, top]) = (Rect { min, max }, footprint.heights);
            (min[0] < max[0] && min[1] < max[1]).then(|| MosaicTile {
                terrain: footprint.placement.terrain,
                rect,
                to_own: to_own(&rect, footprint.axes),
                corner: Vector3::new(min[0] * size.x, floor - corner.y, min[1] * size.z),
                size: Vector3::new(rect.size()[0] * size.x, top - floor, rect.size()[1] * size.z),
                samples: footprint.placement.samples,
            })
        };
        Some(Layout {
            tiles: self.footprints.iter().enumerate().map(tile).collect::<Option<_>>()?,
            transform: self.to_world
                * Matrix4::new_translation(&corner)
                * Matrix4::new_nonuniform_scaling(&size),
            cells,
        })
    }

    /// Both ends of each footprint along an axis. Those that nearly meet become the same.
    fn merged_edges(&self, axis: usize) -> Vec<[f64; 2]> {
        let mut edges: Vec<_> =
            self.footprints.iter().map(|it| [it.rect.min[axis], it.rect.max[axis]]).collect();
        let slack = self.footprints.iter().map(|footprint| footprint.slack(axis)).fold(0.0, f64::max);
        let mut sorted: Vec<_> = edges.as_flattened_mut().iter_mut().collect();
        sorted.sort_by(|a, b| a.total_cmp(b));
        for meeting in sorted.chunk_by_mut(|a, b| **b - **a <= slack) {
            let middle = (*meeting[0] + *meeting[meeting.len() - 1]) / 2.0;
            meeting.iter_mut().for_each(|edge| **edge = middle);
        }
        edges
    }
}

fn to_own(rect: &Rect, axes: [(usize, bool); 2]) -> Matrix3<f64> {
    let mut matrix = Matrix3::from_diagonal(&Vector3::z());
    for (row, (axis, backwards)) in axes.into_iter().enumerate() {
        let (start, scale) = if backwards { (rect.max, -1.0) } else { (rect.min, 1.0) };
        matrix[(row, axis)] = scale / rect.size()[axis];
        matrix[(row, 2)] = -start[axis] * matrix[(row, axis)];
    }
    matrix
}

/// Several terrains on one grid.
#[derive(Debug, Clone, PartialEq)]
pub(crate) struct Layout {
    pub tiles: Vec<MosaicTile>,
    /// From the grid's unit cube to the world.
    pub transform: Matrix4<f64>,
    pub cells: [usize; 2],
}

impl Layout {
    /// The cells of the grid that a tile covers.
    pub fn cells_of(&self, tile: &MosaicTile) -> Window {
        let [start, end] = [tile.rect.min, tile.rect.max]
            .map(|corner| [0, 1].map(|axis| (corner[axis] * self.cells[axis] as f64).round() as usize));
        Window { start, end }
    }

    pub fn has_gaps(&self) -> bool {
        let area = |[columns, rows]: [usize; 2]| columns * rows;
        self.tiles.iter().map(|tile| area(self.cells_of(tile).size())).sum::<usize>() < area(self.cells)
    }
}
