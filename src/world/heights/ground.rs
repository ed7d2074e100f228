//! A heightfield placed in the world.
//!
//! Three spaces meet here. In the *unit cube* the heightfield spans 0 to 1. *Local* space is that cube
//! scaled to its real size. *World* space adds the terrain's rotation and position.
//!
//! `u` and `v` are the unit cube's x and z. A ground's normals are in `shading_normals`, and its edits in `editing`.

use std::sync::Arc;

use nalgebra::{Matrix4, Point3, Vector3};

use super::edit_log::EditLog;
use super::heightfield::{Heightfield, split_coordinate};
use super::mosaic::Mosaic;
use super::quadtree::lattice::Lattice;
use super::quadtree::tile::CELL;
use super::surround::{SURROUND, in_unit_square, mirror, surround_relief};
use crate::world::geometry::frustum::Aabb;
use crate::world::geometry::rect::{Rect, Window};
use crate::world::geometry::transform::split_transform;
use crate::world::grids::sparse_grid::SparseGrid;
use crate::world::layers::Paint;

/// The cut sides reach this share of the land's width below its lowest point.
const BASE_THICKNESS: f64 = 0.012;

/// How the land ends.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub(crate) enum Edge {
    /// The land stops at its edges, with nothing below them.
    Open,
    /// The land goes on, mirrored.
    Surrounded,
    /// The land ends in upright sides, like a block that is cut out of the earth.
    Cut,
}

/// The land's shape: what is drawn, walked on and planted.
#[derive(Debug, Clone)]
pub(crate) struct Ground {
    pub field: Arc<Heightfield>,
    pub lattice: Arc<Lattice>,
    /// The size of the unit cube in local space.
    pub size: Vector3<f64>,
    /// From local space to the world.
    pub to_world: Matrix4<f64>,
    /// From the world to local space.
    pub to_local: Matrix4<f64>,
    /// Whether the land goes on past its edges: mirrored, and sinking to the lowest height of its rim.
    pub surrounded: bool,
    /// If the land has cut sides: the holes that it was loaded with. Those holes have cut sides too.
    pub cut_outline: Option<Arc<SparseGrid<bool>>>,
    /// The terrains that the ground is made of.
    pub mosaic: Arc<Mosaic>,
    /// What edits have painted on each sample.
    pub paint: Arc<SparseGrid<Paint>>,
    /// Whether each cell is a hole. The surround has no holes.
    pub holes: Arc<SparseGrid<bool>>,
    pub edits: EditLog,
    /// The heights as they were loaded.
    pub(super) unedited: Arc<Heightfield>,
}

/// An edited ground stays equal to the unedited ground. So caches that are keyed by a ground survive an edit, and
/// catch up through `edits`.
impl PartialEq for Ground {
    fn eq(&self, other: &Self) -> bool {
        Arc::ptr_eq(&self.unedited, &other.unedited)
            && self.size == other.size
            && self.to_world == other.to_world
            && self.surrounded == other.surrounded
            && self.cut_outline.is_some() == other.cut_outline.is_some()
            && (Arc::ptr_eq(&self.mosaic, &other.mosaic) || self.mosaic == other.mosaic)
    }
}

impl Ground {
    /// `transform` takes the unit cube to the world and must be invertible.
    pub fn new(
        lattice: Arc<Lattice>,
        transform: &Matrix4<f64>,
        edge: Edge,
        holes: Arc<SparseGrid<bool>>,
    ) -> Self {
        let (size, to_world) = split_transform(transform);
        let field = lattice.field.clone();
        Self {
            mosaic: Arc::new(Mosaic::single(0, size, [field.columns, field.rows])),
            unedited: field.clone(),
            field,
            lattice,
            size,
            to_world,
            to_local: to_world.try_inverse().unwrap_or_else(Matrix4::identity),
            surrounded: edge == Edge::Surrounded,
            cut_outline: (edge == Edge::Cut).then(|| holes.clone()),
            paint: Arc::default(),
            holes,
            edits: EditLog::default(),
        }
    }

    /// The length of the longer horizontal side, in local units.
    pub fn width(&self) -> f64 {
        self.size.x.max(self.size.z)
    }

    /// The local size of one cell, along x and z.
    pub fn cell(&self) -> [f64; 2] {
        let [columns, rows] = self.field.cells();
        [self.size.x / columns as f64, self.size.z / rows as f64]
    }

    /// The local size of one step of the lattice, along x and z.
    pub fn lattice_step(&self) -> [f64; 2] {
        let [u, v] = self.lattice.to_unit(1, 1);
        [u * self.size.x, v * self.size.z]
    }

    /// A point of the unit square, counted in cells.
    pub fn to_cells(&self, unit: [f64; 2]) -> [f64; 2] {
        [0, 1].map(|axis| unit[axis] * self.field.cells()[axis] as f64)
    }

    /// The cells that reach into a rectangle of the unit square.
    pub fn cells_in(&self, rect: &Rect) -> Window {
        let start = self.to_cells(rect.min).map(|at| at as usize);
        let end = self.to_cells(rect.max).map(|at| at.ceil() as usize);
        Window { start, end }.within(Window::whole(self.field.cells()))
    }

    /// The cell that holds `u`, `v`, or the nearest cell if that place is outside the unit square.
    fn cell_at(&self, u: f64, v: f64) -> [usize; 2] {
        let [x, z] = self.to_cells([u, v]);
        let (column, _) = split_coordinate(x, self.field.columns);
        let (row, _) = split_coordinate(z, self.field.rows);
        [column, row]
    }

    pub fn has_hole_at(&self, u: f64, v: f64) -> bool {
        !self.holes.is_empty() && in_unit_square(u, v) && self.holes.get(self.cell_at(u, v))
    }

    /// Whether `u`, `v` lies beyond a cut side.
    pub fn is_cut_away(&self, u: f64, v: f64) -> bool {
        let Some(cut_holes) = &self.cut_outline else { return false };
        !in_unit_square(u, v) || cut_holes.get(self.cell_at(u, v))
    }

    /// Whether cut sides may stand in a rectangle or on its edges.
    pub fn has_cut_sides_in(&self, rect: &Rect) -> bool {
        let Some(cut_holes) = &self.cut_outline else { return false };
        let half_cell = self.to_cells([1.0; 2]).map(|cells| 0.5 / cells);
        let rect = rect.grown(half_cell);
        let is_inland = Rect::UNIT.contains(rect.min) && Rect::UNIT.contains(rect.max);
        !is_inland || cut_holes.parts_in_use(self.cells_in(&rect)).next().is_some()
    }

    /// The local height at which cut sides end.
    pub fn base(&self) -> f64 {
        let [lowest, _] = self.lattice.height_range;
        f64::from(lowest) * self.size.y - self.width() * BASE_THICKNESS
    }

    pub fn has_holes_in(&self, rect: &Rect) -> bool {
        !self.holes.is_empty() && self.holes.marked(self.cells_in(rect)).next().is_some()
    }

    /// The rectangle that a local box covers, in the unit square.
    pub fn rect_of(&self, bounds: &Aabb) -> Rect {
        let to_unit = |corner: Point3<f64>| [corner.x / self.size.x, corner.z / self.size.z];
        Rect { min: to_unit(bounds.min), max: to_unit(bounds.max) }
    }

    /// How far the land reaches past the unit square.
    pub fn margin(&self) -> f64 {
        if self.surrounded { SURROUND } else { 0.0 }
    }

    /// The local box around the land out to `margin` past the unit square.
    pub fn local_bounds(&self, margin: f64) -> Aabb {
        let [low, high] = self.lattice.height_range.map(f64::from);
        let corner =
            |across: f64, height: f64| Vector3::new(across, height, across).component_mul(&self.size).into();
        Aabb { min: corner(-margin, low), max: corner(1.0 + margin, high) }
    }

    /// The world box around the terrain itself.
    pub fn bounds(&self) -> Aabb {
        self.local_bounds(0.0).transformed(&self.to_world)
    }

    /// The unit-cube height at `u`, `v`. Outside the unit square this is the surround's height, or else the edge's.
    pub fn unit_height(&self, u: f64, v: f64) -> f32 {
        let [columns, rows] = self.field.cells().map(|cells| cells as f64);
        if !self.surrounded || in_unit_square(u, v) {
            return self.field.interpolate(u * columns, v * rows);
        }
        let mirrored_height = self.field.interpolate(mirror(u) * columns, mirror(v) * rows);
        self.sunk(mirrored_height, u, v)
    }

    /// The land's local heights above the floor of a local box, in rows that span the box from corner to corner.
    pub fn heights_over<const SIDE: usize>(&self, bounds: &Aabb) -> [[f32; SIDE]; SIDE] {
        let coordinates_along = |axis: usize| {
            let first = bounds.min[axis] / self.size[axis];
            let step = (bounds.max[axis] / self.size[axis] - first) / (SIDE - 1) as f64;
            std::array::from_fn::<_, SIDE, _>(|at| first + step * at as f64)
        };
        let us = coordinates_along(0);
        let vs = coordinates_along(2);
        let mut rows = [[0.0; SIDE]; SIDE];
        for (row, v) in rows.iter_mut().zip(vs) {
            for (height, u) in row.iter_mut().zip(us) {
                *height = (f64::from(self.unit_height(u, v)) * self.size.y - bounds.min.y) as f32;
            }
        }
        rows
    }

    /// The unit-cube height at a point that is given in steps of the lattice. The point may lie in the surround.
    #[inline]
    pub fn lattice_height(&self, x: i32, z: i32) -> f32 {
        let is_cell_corner = (x | z) & (CELL - 1) == 0;
        if is_cell_corner && self.lattice.cells == self.field.cells() && self.lattice.holds(x, z) {
            return self.field.sample((x / CELL) as usize, (z / CELL) as usize);
        }
        let [u, v] = self.lattice.to_unit(x, z);
        self.unit_height(u, v)
    }

    /// The unit-cube height to which the surround sinks a mirrored `height` at `u`, `v`.
    pub fn sunk(&self, height: f32, u: f64, v: f64) -> f32 {
        let floor = self.lattice.rim_floor;
        floor + (height - floor) * surround_relief(u, v)
    }

    /// The unit-cube height of a sample, which may lie beyond the grid.
    pub fn sample(&self, column: i64, row: i64) -> f32 {
        let [columns, rows] = self.field.cells();
        // The casts make negative indices too large.
        if column as usize <= columns && row as usize <= rows {
            return self.field.sample(column as usize, row as usize);
        }
        self.unit_height(column as f64 / columns as f64, row as f64 / rows as f64)
    }

    /// The world position of the surface at `u`, `v`.
    pub fn point(&self, u: f64, v: f64) -> Point3<f64> {
        let unit = Vector3::new(u, self.unit_height(u, v).into(), v);
        self.to_world.transform_point(&unit.component_mul(&self.size).into())
    }

    /// The world position of a sample.
    pub fn sample_point(&self, [column, row]: [usize; 2]) -> Point3<f64> {
        let [width, depth] = self.cell();
        let height = f64::from(self.field.sample(column, row)) * self.size.y;
        self.to_world.transform_point(&Point3::new(column as f64 * width, height, row as f64 * depth))
    }

    /// The unit-square coordinates of a world point.
    pub fn unit_coordinates(&self, point: &Point3<f64>) -> [f64; 2] {
        let local = self.to_local.transform_point(point);
        [local.x / self.size.x, local.z / self.size.z]
    }

    /// Whether the terrain's own up is the world's up, but for rounding.
    pub fn is_upright(&self) -> bool {
        self.to_world.m22 > 1.0 - 1e-12 && self.to_world.m21.abs() + self.to_world.m23.abs() < 1e-9
    }

    /// Whether the transform mirrors the land, which reverses the winding of its triangles.
    pub fn is_mirrored(&self) -> bool {
        self.to_world.fixed_view::<3, 3>(0, 0).determinant() < 0.0
    }
}
