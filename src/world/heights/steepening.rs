//! Normals that are steeper than the ground, so that gentle land shows its shape by light alone.
//!
//! This is the z-factor of a GIS's hill shading.

use rayon::prelude::*;

use super::heightfield::{Heightfield, Steepening};
use crate::world::grids::rows::Rows;
use crate::world::math::to_byte;

impl Steepening {
    /// `field` with steepened normals in place of any normals that it has.
    pub fn apply(self, field: Heightfield) -> Heightfield {
        let mut normals = vec![[0; 2]; field.columns * field.rows];
        normals.par_chunks_mut(field.columns).enumerate().for_each(|(row, row_normals)| {
            for (column, normal) in row_normals.iter_mut().enumerate() {
                *normal = self.normal(&field, [column, row]);
            }
        });
        Heightfield { normals: Some(Rows::new(normals, field.columns)), steepening: Some(self), ..field }
    }

    /// The x and z of a sample's steepened local normal, mapped from -1..1 to 0..255.
    pub fn normal(self, field: &Heightfield, [column, row]: [usize; 2]) -> [u8; 2] {
        let Self([gradient_x, gradient_z]) = self;
        let west = column.saturating_sub(1);
        let east = (column + 1).min(field.columns - 1);
        let north = row.saturating_sub(1);
        let south = (row + 1).min(field.rows - 1);
        let x = (field.sample(west, row) - field.sample(east, row)) * gradient_x / (east - west) as f32;
        let z =
            (field.sample(column, north) - field.sample(column, south)) * gradient_z / (south - north) as f32;
        let length = (x * x + z * z + 1.0).sqrt();
        [x, z].map(|part| to_byte(part / length * 0.5 + 0.5))
    }
}
