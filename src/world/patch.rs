//! A regular grid over part of the ground, with its normals: what the material is evaluated on.

use nalgebra::Point3;

use super::ground::Ground;
use super::heightfield::has_main_diagonal;

/// The most normals that a patch holds along each side.
pub(crate) const MOST_NORMALS: usize = 144;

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

    pub fn count(&self) -> [usize; 2] {
        [0, 1].map(|axis| ((self.last[axis] - self.first[axis]) / self.stride[axis]) as usize + 1)
    }

    fn samples(&self, axis: usize) -> impl Iterator<Item = i64> {
        (self.first[axis]..=self.last[axis]).step_by(self.stride[axis] as usize)
    }

    /// Appends the span's triangles, with local positions relative to `origin`.
    /// Returns the lowest and highest world Y.
    pub fn mesh(
        &self,
        ground: &Ground,
        origin: &Point3<f64>,
        vertices: &mut Vec<[f32; 3]>,
        indices: &mut Vec<u32>,
    ) -> [f32; 2] {
        let ([width, depth], [columns, rows]) = (ground.cell(), self.count().map(|count| count as u32));
        let (base, mut heights) = (vertices.len() as u32, [f32::MAX, f32::MIN]);
        for row in self.samples(1) {
            for column in self.samples(0) {
                let height = f64::from(ground.sample(column, row)) * ground.size.y;
                let point = Point3::new(column as f64 * width, height, row as f64 * depth);
                let world_y = ground.to_world.row(1).tr_dot(&point.to_homogeneous()) as f32;
                heights = [heights[0].min(world_y), heights[1].max(world_y)];
                vertices.push((point - origin).cast().into());
            }
        }
        for (j, row) in (0..rows - 1).zip(self.samples(1)) {
            for i in 0..columns - 1 {
                let [a, b, c, d] = [0, 1, columns, columns + 1].map(|step| base + j * columns + i + step);
                indices.extend(if has_main_diagonal(row) { [a, d, b, a, c, d] } else { [a, c, b, b, c, d] });
            }
        }
        heights
    }

    /// Replaces `normals` with the span's packed shading normals, row by row.
    pub fn normals(&self, ground: &Ground, normals: &mut Vec<[u8; 2]>) -> NormalRange {
        // A wider reach would flatten the slopes, and distant cliffs would turn to grass.
        let reach = (self.stride[0].min(self.stride[1]) / 4).max(1);
        normals.clear();
        for row in self.samples(1) {
            normals.extend(self.samples(0).map(|column| ground.packed_normal(column, row, reach)));
        }
        NormalRange::of(normals, self.count()[0])
    }
}

/// Bounds on the interpolated normals of a patch.
#[derive(Debug, Clone, Copy)]
pub(crate) struct NormalRange {
    /// The largest magnitude of x, y and z.
    pub largest: [f32; 3],
    /// The least and greatest `1 - y`.
    pub slopes: [f32; 2],
}

impl NormalRange {
    fn of(normals: &[[u8; 2]], columns: usize) -> Self {
        // In 255ths. The squared length of x and z together gives the slope.
        let (mut largest, mut shortest, mut longest) = ([0; 2], i32::MAX, 0);
        for at in (0..normals.len() - columns).filter(|at| at % columns != columns - 1) {
            let (mut least, mut most) = (0, 0);
            for axis in 0..2 {
                let parts =
                    [0, 1, columns, columns + 1].map(|step| i32::from(normals[at + step][axis]) * 2 - 255);
                let (low, high) =
                    parts.iter().fold((255, -255), |(low, high), &part| (part.min(low), part.max(high)));
                largest[axis] = high.max(-low).max(largest[axis]);
                least += low.max(-high).max(0).pow(2);
                most += high.max(-low).pow(2);
            }
            (shortest, longest) = (shortest.min(least), longest.max(most));
        }
        let upward = |squared: i32| (1.0 - squared as f32 / (255.0 * 255.0)).max(0.0).sqrt();
        Self {
            largest: [largest[0] as f32 / 255.0, upward(shortest), largest[1] as f32 / 255.0],
            slopes: [1.0 - upward(shortest), 1.0 - upward(longest)],
        }
    }
}
