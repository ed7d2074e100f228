//! A heightfield placed in the world.
//!
//! Three spaces meet here. In the *unit cube* the heightfield spans 0 to 1. *Local* space is that cube
//! scaled to its real size. *World* space adds the terrain's rotation and position.

use std::sync::Arc;

use nalgebra::{Matrix4, Point3, Vector3};

use super::edit_log::EditLog;
use super::heightfield::{Heightfield, split_coordinate};
use super::mosaic::Mosaic;
use super::quadtree::lattice::Lattice;
use super::quadtree::tile::CELL;
use super::surround::{SURROUND, in_unit_square, mirror, mirror_index, surround_relief};
use crate::world::geometry::frustum::Aabb;
use crate::world::geometry::rect::{Rect, Window};
use crate::world::geometry::transform::split_transform;
use crate::world::grids::sparse_grid::SparseGrid;
use crate::world::layers::Paint;
use crate::world::math::to_byte;

/// The cut sides reach this share of the land's width below its lowest point.
const BASE_THICKNESS: f64 = 0.012;

/// How the land ends.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub(crate) enum Edge {
    Open,
    /// It goes on, mirrored.
    Surrounded,
    /// In upright sides, as a block cut out of the earth does.
    Cut,
}

/// The land's shape: what is drawn, walked on and planted.
#[derive(Debug, Clone)]
pub(crate) struct Ground {
    pub field: Arc<Heightfield>,
    pub lattice: Arc<Lattice>,
    /// The size of the unit cube in local space.
    pub size: Vector3<f64>,
    pub to_world: Matrix4<f64>,
    pub to_local: Matrix4<f64>,
    /// Whether the land goes on past its edges: mirrored, and sinking to the lowest height of its rim.
    pub surrounded: bool,
    /// Where it has cut sides: the holes that it was loaded with, which have them too.
    pub cut_outline: Option<Arc<SparseGrid<bool>>>,
    /// The terrains that it is made of.
    pub mosaic: Arc<Mosaic>,
    /// By sample.
    pub paint: Arc<SparseGrid<Paint>>,
    /// By cell. The surround has none.
    pub holes: Arc<SparseGrid<bool>>,
    pub edits: EditLog,
    /// The heights as they were loaded.
    pub(super) unedited: Arc<Heightfield>,
}

/// Edits leave a ground equal to what it was. What was made for it is kept, and catches up by `edits`.
impl PartialEq for Ground {
    fn eq(&self, other: &Self) -> bool {
        Arc::ptr_eq(&self.unedited, &other.unedited)
            && (self.size, self.to_world, self.surrounded) == (other.size, other.to_world, other.surrounded)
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
        let ((size, to_world), field) = (split_transform(transform), lattice.field.clone());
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

    /// The longer horizontal side.
    pub fn width(&self) -> f64 {
        self.size.x.max(self.size.z)
    }

    /// The size of one cell along x and z.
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

    /// The cells that reach into a rectangle.
    pub fn cells_in(&self, rect: &Rect) -> Window {
        let [min, max] = [rect.min, rect.max].map(|corner| self.to_cells(corner));
        let window = Window { start: min.map(|at| at as usize), end: max.map(|at| at.ceil() as usize) };
        window.within(Window::whole(self.field.cells()))
    }

    fn cell_at(&self, u: f64, v: f64) -> [usize; 2] {
        let [x, z] = self.to_cells([u, v]);
        [split_coordinate(x, self.field.columns).0, split_coordinate(z, self.field.rows).0]
    }

    pub fn has_hole_at(&self, u: f64, v: f64) -> bool {
        !self.holes.is_empty() && in_unit_square(u, v) && self.holes.get(self.cell_at(u, v))
    }

    /// Whether the land has been cut away at `u`, `v`.
    pub fn is_cut_away(&self, u: f64, v: f64) -> bool {
        self.cut_outline.as_ref().is_some_and(|holes| !in_unit_square(u, v) || holes.get(self.cell_at(u, v)))
    }

    /// Whether cut sides may stand in a rectangle or on its edges.
    pub fn has_cut_sides_in(&self, rect: &Rect) -> bool {
        self.cut_outline.as_ref().is_some_and(|holes| {
            let rect = rect.grown(self.to_cells([1.0; 2]).map(|cells| 0.5 / cells));
            !(Rect::UNIT.contains(rect.min) && Rect::UNIT.contains(rect.max))
                || holes.parts_in_use(self.cells_in(&rect)).next().is_some()
        })
    }

    /// The local height at which cut sides end.
    pub fn base(&self) -> f64 {
        f64::from(self.lattice.height_range[0]) * self.size.y - self.width() * BASE_THICKNESS
    }

    pub fn has_holes_in(&self, rect: &Rect) -> bool {
        !self.holes.is_empty() && self.holes.marked(self.cells_in(rect)).next().is_some()
    }

    /// What a local box covers on the map.
    pub fn rect_of(&self, bounds: &Aabb) -> Rect {
        let [min, max] =
            [bounds.min, bounds.max].map(|corner| [corner.x / self.size.x, corner.z / self.size.z]);
        Rect { min, max }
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

    /// The unit-cube height at `u`, `v` of the unit square, or beyond it.
    pub fn unit_height(&self, u: f64, v: f64) -> f32 {
        let [columns, rows] = self.field.cells().map(|cells| cells as f64);
        if !self.surrounded || in_unit_square(u, v) {
            return self.field.interpolate(u * columns, v * rows);
        }
        self.sunk(self.field.interpolate(mirror(u) * columns, mirror(v) * rows), u, v)
    }

    /// Rows of heights from corner to corner of a local box, above its floor.
    pub fn heights_over<const SIDE: usize>(&self, bounds: &Aabb) -> [[f32; SIDE]; SIDE] {
        let [us, vs] = [0, 2].map(|axis| {
            let first = bounds.min[axis] / self.size[axis];
            let step = (bounds.max[axis] / self.size[axis] - first) / (SIDE - 1) as f64;
            std::array::from_fn::<_, SIDE, _>(|at| first + step * at as f64)
        });
        let mut rows = [[0.0; SIDE]; SIDE];
        for (row, v) in rows.iter_mut().zip(vs) {
            for (height, u) in row.iter_mut().zip(us) {
                *height = (f64::from(self.unit_height(u, v)) * self.size.y - bounds.min.y) as f32;
            }
        }
        rows
    }

    /// The unit-cube height at a point of the lattice, or beyond it.
    #[inline]
    pub fn lattice_height(&self, x: i32, z: i32) -> f32 {
        if (x | z) & (CELL - 1) == 0 && self.lattice.cells == self.field.cells() && self.lattice.holds(x, z) {
            return self.field.sample((x / CELL) as usize, (z / CELL) as usize);
        }
        let [u, v] = self.lattice.to_unit(x, z);
        self.unit_height(u, v)
    }

    /// What becomes of `height` at `u`, `v` as the surround sinks.
    pub fn sunk(&self, height: f32, u: f64, v: f64) -> f32 {
        let floor = self.lattice.rim_floor;
        floor + (height - floor) * surround_relief(u, v)
    }

    /// The unit-cube height of a sample, which may lie beyond the grid.
    pub fn sample(&self, column: i64, row: i64) -> f32 {
        let [columns, rows] = self.field.cells();
        if column as usize <= columns && row as usize <= rows {
            return self.field.sample(column as usize, row as usize);
        }
        self.unit_height(column as f64 / columns as f64, row as f64 / rows as f64)
    }

    /// The local normal at a sample, from the samples `reach` away on each side.
    pub fn sample_normal(&self, column: i64, row: i64, reach: i64) -> Vector3<f32> {
        let [columns, rows] = self.field.cells().map(|cells| cells as i64);
        let keep = |index: i64, last: i64| if self.surrounded { index } else { index.clamp(0, last) };
        let (column, row) = (keep(column, columns), keep(row, rows));
        let (west, east) = (keep(column - reach, columns), keep(column + reach, columns));
        let (north, south) = (keep(row - reach, rows), keep(row + reach, rows));
        let size = self.size.cast::<f32>();
        let x = (self.sample(west, row) - self.sample(east, row)) * columns as f32
            / ((east - west) as f32 * size.x);
        let z = (self.sample(column, north) - self.sample(column, south)) * rows as f32
            / ((south - north) as f32 * size.z);
        Vector3::new(x * size.y, 1.0, z * size.y).normalize()
    }

    /// The x and z of the normal that shades a sample, as bytes: the file's own where it has them.
    pub fn packed_normal(&self, column: i64, row: i64, reach: i64) -> [u8; 2] {
        let [columns, rows] = self.field.cells().map(|cells| cells as i64);
        let Some(normals) = &self.field.normals else {
            let normal = self.sample_normal(column, row, reach);
            return [normal.x, normal.z].map(|part| to_byte(part * 0.5 + 0.5));
        };
        let stored = |column: i64, row: i64| {
            normals.row(row.clamp(0, rows) as usize)[column.clamp(0, columns) as usize]
        };
        if !self.surrounded {
            return stored(column, row);
        }
        let fold = |index: i64, last: i64| (mirror_index(index, last) as i64, (0..=last).contains(&index));
        let ((i, forward_x), (j, forward_z)) = (fold(column, columns), fold(row, rows));
        let relief = surround_relief(column as f64 / columns as f64, row as f64 / rows as f64);
        let turn = |byte: u8, forward: bool| {
            to_byte(0.5 + (f32::from(byte) / 255.0 - 0.5) * if forward { relief } else { -relief })
        };
        let [x, z] = stored(i, j);
        [turn(x, forward_x), turn(z, forward_z)]
    }

    /// How far, in cells, each shading normal lies past its sample.
    pub fn normal_shift(&self) -> f64 {
        if self.field.padded && self.field.has_world_normals() { 0.5 } else { 0.0 }
    }

    /// A world direction in the space of the shading normals. Horde3D takes a file's normals as they are.
    pub fn to_shading_space(&self, direction: &Vector3<f64>) -> Vector3<f32> {
        let turned = if self.field.has_world_normals() {
            *direction
        } else {
            self.to_local.transform_vector(direction)
        };
        turned.try_normalize(0.0).unwrap_or(Vector3::y()).cast()
    }

    /// The normal with which the shader lights `u`, `v`, before normal maps.
    pub fn shading_normal(&self, u: f64, v: f64) -> Vector3<f32> {
        let (mut x, mut z) = (-1.0, -1.0);
        for ([column, row], weight) in self.normals_around(u, v) {
            let packed = self.packed_normal(column, row, 1);
            x += f32::from(packed[0]) * weight / 127.5;
            z += f32::from(packed[1]) * weight / 127.5;
        }
        Vector3::new(x, (1.0 - x * x - z * z).max(0.0).sqrt(), z)
    }

    /// The four samples whose normals are blended at `u`, `v`, with their weights.
    fn normals_around(&self, u: f64, v: f64) -> [([i64; 2], f32); 4] {
        let [columns, rows] = self.field.cells();
        let (column, s) = split_coordinate(u * columns as f64 - self.normal_shift(), columns + 1);
        let (row, t) = split_coordinate(v * rows as f64 - self.normal_shift(), rows + 1);
        [(0, 0, (1.0 - s) * (1.0 - t)), (1, 0, s * (1.0 - t)), (0, 1, (1.0 - s) * t), (1, 1, s * t)]
            .map(|(i, j, weight)| ([column as i64 + i, row as i64 + j], weight))
    }

    /// The world normal of the smoothed surface at `u`, `v`, as the light and the layers see it.
    pub fn world_normal(&self, u: f64, v: f64) -> Vector3<f64> {
        let normal = self.shading_normal(u, v);
        if self.field.has_world_normals() { normal.cast().normalize() } else { self.normal_to_world(normal) }
    }

    /// The same without any steepening.
    pub fn true_normal(&self, u: f64, v: f64) -> Vector3<f64> {
        if self.field.steepening.is_none() {
            return self.world_normal(u, v);
        }
        let parts = self.normals_around(u, v).map(|([x, z], weight)| self.sample_normal(x, z, 1) * weight);
        self.normal_to_world(parts.into_iter().sum())
    }

    pub(super) fn normal_to_world(&self, local: Vector3<f32>) -> Vector3<f64> {
        self.to_local.fixed_view::<3, 3>(0, 0).tr_mul(&local.cast()).normalize()
    }

    /// 0 on level ground and 1 on a wall, as the layers measure it.
    pub fn slope(&self, u: f64, v: f64) -> f32 {
        1.0 - self.world_normal(u, v).y as f32
    }

    /// The world position of the surface at `u`, `v`.
    pub fn point(&self, u: f64, v: f64) -> Point3<f64> {
        let unit = Vector3::new(u, self.unit_height(u, v).into(), v);
        self.to_world.transform_point(&unit.component_mul(&self.size).into())
    }

    /// The world position of a sample.
    pub fn sample_point(&self, [column, row]: [usize; 2]) -> Point3<f64> {
        let ([width, depth], height) = (self.cell(), f64::from(self.field.sample(column, row)) * self.size.y);
        self.to_world.transform_point(&Point3::new(column as f64 * width, height, row as f64 * depth))
    }

    /// The unit-square coordinates of a world point.
    pub fn unit_coordinates(&self, point: &Point3<f64>) -> [f64; 2] {
        let local = self.to_local.transform_point(point);
        [local.x / self.size.x, local.z / self.size.z]
    }

    /// Whether the terrain's own up is the world's.
    pub fn is_upright(&self) -> bool {
        self.to_world.m22 > 1.0 - 1e-12 && self.to_world.m21.abs() + self.to_world.m23.abs() < 1e-9
    }

    /// Whether the transform turns the land inside out.
    pub fn is_mirrored(&self) -> bool {
        self.to_world.fixed_view::<3, 3>(0, 0).determinant() < 0.0
    }
}
