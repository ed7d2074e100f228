//! Splits a terrain's transform into a size and a placement.
//!
//! A terrain is a unit cube that a matrix stretches and places. Distances and slopes mean little in that cube, so most
//! work is done in *local space*, which has the terrain's own axes and origin but the world's unit of length.

use nalgebra::{Matrix4, Vector3};

/// `transform` takes the unit cube to the world. Returns the cube's size in local space, and the matrix from local
/// space to the world.
pub(crate) fn split_transform(transform: &Matrix4<f64>) -> (Vector3<f64>, Matrix4<f64>) {
    let size = Vector3::from_fn(|axis, _| transform.fixed_view::<3, 1>(0, axis).norm());
    let to_world = transform * Matrix4::new_nonuniform_scaling(&size.map(f64::recip));
    (size, to_world)
}
