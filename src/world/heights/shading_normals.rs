//! The normals with which a ground is lit, and by which its layers and plants judge slopes.
//!
//! Each sample has a normal, which is either stored with the heightfield or made from the neighbouring heights. Its
//! x and z are packed into bytes and blended between samples, exactly as the shaders do.

use nalgebra::Vector3;

use super::ground::Ground;
use super::heightfield::split_coordinate;
use super::surround::{mirror_index, surround_relief};
use crate::world::math::to_byte;

/// A sample whose normal is blended with others.
struct WeightedSample {
    column: i64,
    row: i64,
    weight: f32,
}

impl Ground {
    /// The local normal at a sample, from the heights that are `reach` samples away on each side.
    pub fn sample_normal(&self, column: i64, row: i64, reach: i64) -> Vector3<f32> {
        let [columns, rows] = self.field.cells().map(|cells| cells as i64);
        let on_land = |index: i64, last: i64| if self.surrounded { index } else { index.clamp(0, last) };
        let column = on_land(column, columns);
        let row = on_land(row, rows);
        let west = on_land(column - reach, columns);
        let east = on_land(column + reach, columns);
        let north = on_land(row - reach, rows);
        let south = on_land(row + reach, rows);
        let size = self.size.cast::<f32>();
        let fall_x = self.sample(west, row) - self.sample(east, row);
        let fall_z = self.sample(column, north) - self.sample(column, south);
        let x = fall_x * columns as f32 / ((east - west) as f32 * size.x);
        let z = fall_z * rows as f32 / ((south - north) as f32 * size.z);
        Vector3::new(x * size.y, 1.0, z * size.y).normalize()
    }

    /// The x and z of the normal that shades a sample, mapped from -1..1 to 0..255. This is the stored normal if
    /// the heightfield has normals, and otherwise `sample_normal`.
    pub fn packed_normal(&self, column: i64, row: i64, reach: i64) -> [u8; 2] {
        let [columns, rows] = self.field.cells().map(|cells| cells as i64);
        let Some(normals) = &self.field.normals else {
            let normal = self.sample_normal(column, row, reach);
            return [normal.x, normal.z].map(|part| to_byte(part * 0.5 + 0.5));
        };
        if !self.surrounded {
            return normals.get([column.clamp(0, columns) as usize, row.clamp(0, rows) as usize]);
        }
        // In the surround a normal flattens as the land sinks, and flips along each axis that is mirrored.
        let [x, z] = normals.get([mirror_index(column, columns), mirror_index(row, rows)]);
        let relief = surround_relief(column as f64 / columns as f64, row as f64 / rows as f64);
        let in_surround = |byte: u8, index: i64, last: i64| {
            let factor = if (0..=last).contains(&index) { relief } else { -relief };
            to_byte(0.5 + (f32::from(byte) / 255.0 - 0.5) * factor)
        };
        [in_surround(x, column, columns), in_surround(z, row, rows)]
    }

    /// How far, in cells, each shading normal lies past its sample.
    pub fn normal_shift(&self) -> f64 {
        if self.field.padded && self.field.has_world_normals() { 0.5 } else { 0.0 }
    }

    /// A world direction as a unit vector in the space of the shading normals. That space is local, except that a
    /// file's own normals count as world normals, as in Horde3D.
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
        // The weights add up to 1, so these sums unpack the bytes from 0..255 to -1..1.
        let mut x = -1.0;
        let mut z = -1.0;
        for sample in self.samples_blended_at(u, v) {
            let [packed_x, packed_z] = self.packed_normal(sample.column, sample.row, 1);
            x += f32::from(packed_x) * sample.weight / 127.5;
            z += f32::from(packed_z) * sample.weight / 127.5;
        }
        Vector3::new(x, (1.0 - x * x - z * z).max(0.0).sqrt(), z)
    }

    /// The four samples whose normals are blended at `u`, `v`.
    fn samples_blended_at(&self, u: f64, v: f64) -> [WeightedSample; 4] {
        let [columns, rows] = self.field.cells();
        let (column, s) = split_coordinate(u * columns as f64 - self.normal_shift(), columns + 1);
        let (row, t) = split_coordinate(v * rows as f64 - self.normal_shift(), rows + 1);
        let column = column as i64;
        let row = row as i64;
        [
            WeightedSample { column, row, weight: (1.0 - s) * (1.0 - t) },
            WeightedSample { column: column + 1, row, weight: s * (1.0 - t) },
            WeightedSample { column, row: row + 1, weight: (1.0 - s) * t },
            WeightedSample { column: column + 1, row: row + 1, weight: s * t },
        ]
    }

    /// The world normal of the smoothed surface at `u`, `v`, as the light and the layers see it.
    pub fn world_normal(&self, u: f64, v: f64) -> Vector3<f64> {
        let normal = self.shading_normal(u, v);
        if self.field.has_world_normals() { normal.cast().normalize() } else { self.normal_to_world(normal) }
    }

    /// Like `world_normal`, but without any steepening.
    pub fn true_normal(&self, u: f64, v: f64) -> Vector3<f64> {
        if self.field.steepening.is_none() {
            return self.world_normal(u, v);
        }
        let weighted_normals = self
            .samples_blended_at(u, v)
            .map(|sample| self.sample_normal(sample.column, sample.row, 1) * sample.weight);
        self.normal_to_world(weighted_normals.into_iter().sum())
    }

    /// Normals transform by the transpose of the inverse, and `to_local` is the inverse of `to_world`.
    pub(super) fn normal_to_world(&self, local: Vector3<f32>) -> Vector3<f64> {
        self.to_local.fixed_view::<3, 3>(0, 0).tr_mul(&local.cast()).normalize()
    }

    /// The slope at `u`, `v` as the layers measure it: 0 on level ground and 1 on a wall.
    pub fn slope(&self, u: f64, v: f64) -> f32 {
        1.0 - self.world_normal(u, v).y as f32
    }
}
