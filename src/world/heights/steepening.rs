//! Normals that are steeper than the ground, so that gentle land shows its shape by light alone.
//!
//! This is the z-factor of a GIS's hill shading.

use rayon::prelude::*;

use super::heightfield::{Heightfield, Steepening};
use crate::world::grids::rows::Rows;
use crate::world::math::to_byte;

impl Steepening {
    /// `field` with such normals in place of any that it has.
    pub fn apply(self, field: Heightfield) -> Heightfield {
        let mut normals = vec![[0; 2]; field.columns * field.rows];
        normals.par_chunks_mut(field.columns).enumerate().for_each(|(row, normals)| {
            for (column, normal) in normals.iter_mut().enumerate() {
                *normal = self.normal(&field, [column, row]);
            }
        });
        Heightfield { normals: Some(Rows::new(normals, field.columns)), steepening: Some(self), ..field }
    }

    /// The local normal's x and z at a sample, as bytes.
    pub fn normal(self, field: &Heightfield, [column, row]: [usize; 2]) -> [u8; 2] {
        let (west, east) = (column.saturating_sub(1), (column + 1).min(field.columns - 1));
        let (north, south) = (row.saturating_sub(1), (row + 1).min(field.rows - 1));
        let x = (field.sample(west, row) - field.sample(east, row)) * self.0[0] / (east - west) as f32;
        let z =
            (field.sample(column, north) - field.sample(column, south)) * self.0[1] / (south - north) as f32;
        let length = (x * x + z * z + 1.0).sqrt();
        [x, z].map(|part| to_byte(part / length * 0.5 + 0.5))
    }
}
