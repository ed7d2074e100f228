//! What a flight needs to know of cameras.

use nalgebra::Vector3;

use crate::world::view::lens::Lens;
use crate::{Camera, Scene};

/// [`Scene::camera`], and then the scene's other `<Camera>` nodes, in the file's order.
pub fn cameras(scene: &Scene) -> Vec<Camera> {
    let waypoints = scene.description.waypoints.iter().map(|node| node.camera());
    std::iter::once(scene.camera()).chain(waypoints).collect()
}

/// The unit vector that points to the top of the camera's picture.
pub fn camera_up(camera: &Camera) -> Vector3<f64> {
    camera.rotation().row(1).transpose()
}

/// The height that [`Camera::with_orthographic`] gave the camera, if it has such a lens.
pub fn orthographic_height(camera: &Camera) -> Option<f64> {
    match camera.lens {
        Lens::Orthographic { height } => Some(height),
        Lens::Perspective { .. } | Lens::Matrix(_) => None,
    }
}
