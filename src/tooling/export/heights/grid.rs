//! Which places of the ground a heightmap's columns and rows stand for.

use nalgebra::{Matrix2, Point3, Vector2};

use crate::tooling::export::selection::Plot;
use crate::world::geometry::rect::Window;
use crate::world::heights::ground::Ground;

/// A sample this close to a cell, in widths of a cell, lies on the cell's edge.
const ON_EDGE: f64 = 1e-6;

/// Samples that span a plot from corner to corner.
pub(super) struct SampleGrid<'a> {
    pub ground: &'a Ground,
    /// The columns and the rows.
    pub size: [usize; 2],
    /// Where the first sample lies, counted in the ground's cells.
    start: Vector2<f64>,
    /// The steps to the next column and to the next row, in the ground's cells.
    steps: Matrix2<f64>,
}

impl<'a> SampleGrid<'a> {
    /// The grid runs along the ground's own axes. Of the eight ways to do so, it takes the one whose rows run most
    /// nearly east, and follow each other southwards. The columns of `compass` say how far east and south the
    /// ground's own x and z lead.
    pub fn new(plot: &Plot<'a>, compass: &Matrix2<f64>, resolution: Option<[usize; 2]>) -> Self {
        let eastness = |axis: usize| compass.column(axis).normalize().x.abs();
        let ground_axes = if eastness(0) >= eastness(1) { [0, 1] } else { [1, 0] };
        let size = resolution.unwrap_or(ground_axes.map(|axis| plot.cells.size()[axis] + 1));
        let mut start = Vector2::zeros();
        let mut steps = Matrix2::zeros();
        for (grid_axis, axis) in ground_axes.into_iter().enumerate() {
            let mut first = plot.cells.start[axis] as f64;
            let mut last = plot.cells.end[axis] as f64;
            if compass[(grid_axis, axis)] < 0.0 {
                std::mem::swap(&mut first, &mut last);
            }
            start[axis] = first;
            steps[(axis, grid_axis)] = (last - first) / (size[grid_axis] - 1) as f64;
        }
        Self { ground: plot.ground, size, start, steps }
    }

    /// Every sample, row by row.
    pub fn samples(&self) -> impl Iterator<Item = [usize; 2]> {
        Window::whole(self.size).places()
    }

    fn in_cells(&self, sample: [usize; 2]) -> Vector2<f64> {
        self.start + self.steps * Vector2::from(sample.map(|at| at as f64))
    }

    /// A sample's place in the ground's unit square.
    pub fn place(&self, sample: [usize; 2]) -> [f64; 2] {
        let cells = Vector2::from(self.ground.to_cells([1.0; 2]));
        self.in_cells(sample).component_div(&cells).into()
    }

    /// A sample's world position.
    pub fn point(&self, sample: [usize; 2]) -> Point3<f64> {
        let [u, v] = self.place(sample);
        self.ground.point(u, v)
    }

    /// A sample's world height, on a ground that is not tilted.
    pub fn height(&self, sample: [usize; 2]) -> f64 {
        let Ground { field, size, to_world, .. } = self.ground;
        let at = self.in_cells(sample);
        f64::from(field.interpolate(at.x, at.y)) * size.y * to_world.m22 + to_world.m24
    }

    /// Whether no cell that touches a sample has ground.
    pub fn is_void(&self, sample: [usize; 2]) -> bool {
        let ground = self.ground;
        if ground.holes.is_empty() && ground.mosaic.tiles.len() == 1 {
            return false;
        }
        let at: [f64; 2] = self.in_cells(sample).into();
        let start = at.map(|at| (at - ON_EDGE) as usize);
        let end = at.map(|at| (at + ON_EDGE) as usize + 1);
        let touched = Window { start, end }.within(Window::whole(ground.field.cells()));
        touched.places().all(|cell| is_missing(ground, cell))
    }
}

/// Whether a cell is a hole, or lies in a gap between tiles.
pub(super) fn is_missing(ground: &Ground, cell: [usize; 2]) -> bool {
    let cells = ground.to_cells([1.0; 2]);
    let centre = [0, 1].map(|axis| (cell[axis] as f64 + 0.5) / cells[axis]);
    ground.holes.get(cell) || !ground.mosaic.tiles[ground.mosaic.owner(centre)].rect.contains(centre)
}
