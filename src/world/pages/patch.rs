//! A regular grid over part of the ground: what the material is evaluated on.

use nalgebra::Point3;

use crate::world::geometry::rect::Window;
use crate::world::heights::ground::Ground;
use crate::world::heights::heightfield::has_main_diagonal;
use crate::world::heights::surround::mirror_index;

/// The most normals that a patch holds along each side.
pub(crate) const MOST_NORMALS: usize = 288;

/// How finely a patch is sampled: the most samples along a side of its grid, and of its normals.
#[derive(Debug, Clone, Copy, PartialEq)]
pub(crate) struct PatchDetail {
    pub heights: usize,
    pub normals: usize,
}

/// A position, and the texels by which it is moved up a page.
pub(crate) type PatchVertex = [f32; 4];

/// A rectangle of samples. Both ends are included, and may lie beyond the heightfield.
#[derive(Debug, Clone, Copy)]
pub(crate) struct Span {
    pub first: [i64; 2],
    pub last: [i64; 2],
    /// Every how many samples one is taken, along x and z.
    pub stride: [i64; 2],
}

impl Span {
    /// Covers `min` to `max`, given in cells, with at most `most` samples a side. Strides are powers of
    /// two and samples their multiples, so that neighbouring spans agree.
    pub fn covering(min: [f64; 2], max: [f64; 2], most: usize) -> Self {
        let mut span = Self { first: [0; 2], last: [0; 2], stride: [1; 2] };
        for axis in 0..2 {
            let stride =
                (((max[axis] - min[axis]) / (most - 3) as f64).ceil() as u64).next_power_of_two() as i64;
            span.stride[axis] = stride;
            span.first[axis] = (min[axis] / stride as f64).floor() as i64 * stride;
            span.last[axis] =
                ((max[axis] / stride as f64).ceil() as i64 * stride).max(span.first[axis] + stride);
        }
        span
    }

    /// With one more sample along each axis that has an even number.
    pub fn odd(mut self) -> Self {
        for (axis, count) in self.count().into_iter().enumerate() {
            self.last[axis] += if count % 2 == 0 { self.stride[axis] } else { 0 };
        }
        self
    }

    pub fn count(&self) -> [usize; 2] {
        [0, 1].map(|axis| ((self.last[axis] - self.first[axis]) / self.stride[axis]) as usize + 1)
    }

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

    /// Takes the holes out of what `triangles` gave. The span must have every sample.
    pub fn cut_holes(&self, ground: &Ground, indices: &mut Vec<u16>) {
        if ground.holes.is_empty() {
            return;
        }
        let (columns, mut at) = (self.count()[0] - 1, 0);
        indices.retain(|_| {
            let cell = [at / 6 % columns, at / 6 / columns];
            at += 1;
            !ground.holes.get([0, 1].map(|axis| (self.first[axis] + cell[axis] as i64) as usize))
        });
    }

    /// Replaces `texels` with the paint of four layers at the span's samples, from the `first` on.
    pub fn paint(&self, ground: &Ground, first: usize, texels: &mut Vec<[u8; 4]>) {
        let [columns, rows] = ground.field.cells().map(|cells| cells as i64);
        let fold = |index: i64, last: i64| match ground.surrounded {
            true => mirror_index(index, last),
            false => index.clamp(0, last) as usize,
        };
        texels.clear();
        for row in self.samples(1) {
            for column in self.samples(0) {
                let paint = ground.paint.get([fold(column, columns), fold(row, rows)]);
                texels.push(std::array::from_fn(|layer| paint[first + layer]));
            }
        }
    }

    /// Whether any of its samples may have paint.
    pub fn is_painted(&self, ground: &Ground) -> bool {
        let [x, z] = [0, 1].map(|axis| {
            let (first, last, cells) = (self.first[axis], self.last[axis], ground.field.cells()[axis] as i64);
            // With the samples that the surround mirrors.
            [first.min(2 * cells - last).max(0) as usize, last.max(-first) as usize + 1]
        });
        ground.paint.parts_in_use(Window { start: [x[0], z[0]], end: [x[1], z[1]] }).next().is_some()
    }

    /// Replaces `indices` with the triangles between the samples, which are numbered row by row.
    pub fn triangles(&self, indices: &mut Vec<u16>) {
        let [columns, rows] = self.count().map(|count| count as u16);
        indices.clear();
        for (j, row) in (0..rows - 1).zip(self.samples(1)) {
            for i in 0..columns - 1 {
                let [a, b, c, d] = [0, 1, columns, columns + 1].map(|step| j * columns + i + step);
                indices.extend(if has_main_diagonal(row) { [a, d, b, a, c, d] } else { [a, c, b, b, c, d] });
            }
        }
    }
}
