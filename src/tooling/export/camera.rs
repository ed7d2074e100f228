//! The scene's views as glTF cameras.

use serde_json::json;

use super::glb::Glb;
use super::models::quaternion;
use crate::world::geometry::frustum::Aabb;
use crate::world::view::lens::Lens;
use crate::{Camera, Scene};

/// The far plane lies this many times as far off as the furthest land, which leaves room for what stands on the land.
const FAR_MARGIN: f64 = 1.5;
/// The near plane's distance, as a share of the far plane's. A smaller share would let far surfaces flicker.
const NEAR_SHARE: f64 = 2e-5;
/// An orthographic camera must state its width, and gets this many times its height.
const ASPECT: f64 = 16.0 / 9.0;

/// Adds the camera with which the scene opens, and then those of its flight. Returns how many there are.
pub(super) fn write(glb: &mut Glb, scene: &Scene) -> usize {
    let [min, max] = scene.bounds();
    let name = scene.description.camera.as_ref().and_then(|node| node.name.as_deref());
    let land = Aabb { min, max };
    add(glb, name.unwrap_or("Camera"), &scene.camera(), &land);
    let waypoints = &scene.description.waypoints;
    for node in waypoints.iter() {
        add(glb, node.name.as_deref().unwrap_or("Camera"), &node.camera(), &land);
    }
    1 + waypoints.len()
}

fn add(glb: &mut Glb, name: &str, camera: &Camera, land: &Aabb) {
    let mut eye = camera.eye();
    if let Lens::Orthographic { .. } = camera.lens {
        // corrie's orthographic view shows the land behind the eye too. Moving back changes nothing else in it.
        let behind = land.corners().map(|corner| (eye - corner).dot(&camera.forward()));
        eye -= camera.forward() * behind.into_iter().fold(0.0, f64::max) * FAR_MARGIN;
    }
    let far = land.reach(&eye) * FAR_MARGIN;
    let near = far * NEAR_SHARE;
    let mut lens = match camera.lens {
        Lens::Orthographic { height } => json!({
            "type": "orthographic",
            "orthographic": { "xmag": height / 2.0 * ASPECT, "ymag": height / 2.0, "znear": near, "zfar": far },
        }),
        _ => json!({
            "type": "perspective",
            "perspective": { "yfov": camera.fov().to_radians(), "znear": near, "zfar": far },
        }),
    };
    lens["name"] = name.into();
    let node = json!({
        "camera": glb.add("cameras", lens),
        "translation": eye.coords.as_slice(),
        "rotation": quaternion(camera.rotation().transpose()),
    });
    glb.add_root(name, node);
}
