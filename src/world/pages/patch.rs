//! A *patch*: a regular grid over part of the ground, on which the material is evaluated to bake a page.
//!
//! A page's tile may span a fraction of a cell or thousands of cells, yet a bake should cost about the same. So a patch
//! takes every sample of the heightfield, or every second, fourth and so on: the finest `Span` that keeps within a
//! limit. From a span come the patch's vertices, triangles and paint; `normals.rs` adds its normals.

use nalgebra::Point3;

use crate::world::geometry::rect::Window;
use crate::world::heights::ground::Ground;
use crate::world::heights::heightfield::has_main_diagonal;
use crate::world::heights::surround::mirror_index;

/// The most normals that a patch holds along each side.
pub(crate) const MOST_NORMALS: usize = 288;

/// A span has up to this many more samples than strides across what it covers: one to close the last stride, and one
/// at each end for rounding outwards.
const EXTRA_SAMPLES: usize = 3;
/// A cell is two triangles, with three indices each.
const INDICES_A_CELL: usize = 6;

/// How finely a patch is sampled.
#[derive(Debug, Clone, Copy, PartialEq)]
pub(crate) struct PatchDetail {
    /// The most vertices along each side. At least 4.
    pub heights: usize,
    /// The most normals along each side, from 4 to `MOST_NORMALS`.
    pub normals: usize,
}

/// A local x, y and z, and then the texels by which the vertex is moved up its page. Only the fringes of
/// `side_mesh.rs` are moved.
pub(crate) type PatchVertex = [f32; 4];

/// A rectangle of the heightfield's samples, which may reach beyond the heightfield.
#[derive(Debug, Clone, Copy)]
pub(crate) struct Span {
    /// The column and row of the first sample.
    pub first: [i64; 2],
    /// The column and row of the last sample, which belongs to the span.
    pub last: [i64; 2],
    /// The step from one sample that is taken to the next, along x and z. Each step is a power of two.
    pub stride: [i64; 2],
}

impl Span {
    /// The finest span that covers `min` to `max`, given in cells, with at most `most` samples a side. Strides are
    /// powers of two and samples are multiples of the stride, so that neighbouring spans agree.
    pub fn covering(min: [f64; 2], max: [f64; 2], most: usize) -> Self {
        let mut span = Self { first: [0; 2], last: [0; 2], stride: [1; 2] };
        for axis in 0..2 {
            let least_stride = (max[axis] - min[axis]) / (most - EXTRA_SAMPLES) as f64;
            let stride = (least_stride.ceil() as u64).next_power_of_two() as i64;
            let first = (min[axis] / stride as f64).floor() as i64 * stride;
            let last = (max[axis] / stride as f64).ceil() as i64 * stride;
            span.stride[axis] = stride;
            span.first[axis] = first;
            span.last[axis] = last.max(first + stride);
        }
        span
    }

    /// The span with one more sample along each axis that has an even number of samples.
    pub fn odd(mut self) -> Self {
        for (axis, count) in self.count().into_iter().enumerate() {
            if count % 2 == 0 {
                self.last[axis] += self.stride[axis];
            }
        }
        self
    }

    /// How many samples are taken along x and z.
    pub fn count(&self) -> [usize; 2] {
        [0, 1].map(|axis| ((self.last[axis] - self.first[axis]) / self.stride[axis]) as usize + 1)
    }

    /// The columns that are taken for axis 0, or the rows for axis 1.
    pub fn samples(&self, axis: usize) -> impl Iterator<Item = i64> {
        (self.first[axis]..=self.last[axis]).step_by(self.stride[axis] as usize)
    }

    /// Replaces `vertices` with the span's samples, as local positions relative to `origin`.
    pub fn positions(&self, ground: &Ground, origin: &Point3<f64>, vertices: &mut Vec<PatchVertex>) {
        let [width, depth] = ground.cell();
        vertices.clear();
        for row in self.samples(1) {
            vertices.extend(self.samples(0).map(|column| {
                let height = f64::from(ground.sample(column, row)) * ground.size.y;
                let position = Point3::new(column as f64 * width, height, row as f64 * depth) - origin;
                PatchVertex::from(position.push(0.0).cast())
            }));
        }
    }

    /// Removes the cells that are holes from the `indices` that `triangles` gave. The span must have a stride of 1.
    pub fn cut_holes(&self, ground: &Ground, indices: &mut Vec<u16>) {
        if ground.holes.is_empty() {
            return;
        }
        let cells_a_row = self.count()[0] - 1;
        let mut indices_seen = 0;
        indices.retain(|_| {
            let number = indices_seen / INDICES_A_CELL;
            let cell = [number % cells_a_row, number / cells_a_row];
            indices_seen += 1;
            !ground.holes.get([0, 1].map(|axis| (self.first[axis] + cell[axis] as i64) as usize))
        });
    }

    /// Adds the paint at the span's samples to `texels`, row by row. A texel holds four layers, from the layer
    /// `first` on.
    pub fn add_paint(&self, ground: &Ground, first: usize, texels: &mut Vec<[u8; 4]>) {
        let [columns, rows] = ground.field.cells().map(|cells| cells as i64);
        let onto_terrain = |index: i64, last: i64| {
            if ground.surrounded { mirror_index(index, last) } else { index.clamp(0, last) as usize }
        };
        for row in self.samples(1) {
            for column in self.samples(0) {
                let paint = ground.paint.get([onto_terrain(column, columns), onto_terrain(row, rows)]);
                texels.push(std::array::from_fn(|layer| paint[first + layer]));
            }
        }
    }

    /// Whether any of the span's samples may have paint.
    pub fn is_painted(&self, ground: &Ground) -> bool {
        let mut window = Window::default();
        for (axis, cells) in ground.field.cells().into_iter().enumerate() {
            let first = self.first[axis];
            let last = self.last[axis];
            // A sample in the surround has the paint of the sample that it mirrors, so the window takes those in too.
            let last_mirrored_at_far_edge = 2 * cells as i64 - last;
            let first_mirrored_at_near_edge = -first;
            window.start[axis] = first.min(last_mirrored_at_far_edge).max(0) as usize;
            window.end[axis] = last.max(first_mirrored_at_near_edge) as usize + 1;
        }
        ground.paint.parts_in_use(window).next().is_some()
    }

    /// Replaces `indices` with the triangles between the samples, which are numbered row by row.
    pub fn triangles(&self, indices: &mut Vec<u16>) {
        let [columns, rows] = self.count().map(|count| count as u16);
        indices.clear();
        for (row, row_in_heightfield) in (0..rows - 1).zip(self.samples(1)) {
            for column in 0..columns - 1 {
                let north_west = row * columns + column;
                let north_east = north_west + 1;
                let south_west = north_west + columns;
                let south_east = south_west + 1;
                indices.extend(if has_main_diagonal(row_in_heightfield) {
                    [north_west, south_east, north_east, north_west, south_west, south_east]
                } else {
                    [north_west, south_west, north_east, north_east, south_west, south_east]
                });
            }
        }
    }
}
