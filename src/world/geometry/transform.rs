//! A terrain's transform, as a size and a placing.

use nalgebra::{Matrix4, Vector3};

/// From a transform of the unit cube: the cube's size in local space, and the way from there to the world.
pub(crate) fn split_transform(transform: &Matrix4<f64>) -> (Vector3<f64>, Matrix4<f64>) {
    let size = Vector3::from_fn(|axis, _| transform.fixed_view::<3, 1>(0, axis).norm());
    (size, transform * Matrix4::new_nonuniform_scaling(&size.map(f64::recip)))
}
