//! The orthographic camera from which a shadow map is drawn.
//!
//! The camera frames a ball, whose outline is the same however the viewer turns, and moves by whole texels. So a
//! shadow keeps its texels, and does not swim. After Valient, "Stable Rendering of Cascaded Shadow Maps" (2008).

use nalgebra::{Matrix4, Point3, Rotation3, Vector3};

/// Things cast shadows from this many radii of the ball towards the sun. More leaves depths less precise.
const REACH_TO_SUN: f64 = 64.0;
/// A sun whose direction has a greater y is too near the zenith for the world's up to be the picture's.
const STEEPEST_UPRIGHT_SUN: f64 = 0.99;

#[derive(Debug, Clone, Copy, Default)]
pub(crate) struct SunCamera {
    /// The middle of the near plane, in the world.
    pub eye: Point3<f64>,
    /// From positions relative to the eye to view space.
    pub rotation: Matrix4<f64>,
    /// From view space to clip space.
    pub projection: Matrix4<f64>,
}

impl SunCamera {
    /// The camera that sees a ball of this `radius` around `middle`, in a picture of `side` texels a side.
    pub fn around(middle: &Point3<f64>, radius: f64, to_sun: &Vector3<f64>, side: u32) -> Self {
        let up = if to_sun.y.abs() < STEEPEST_UPRIGHT_SUN { Vector3::y() } else { Vector3::z() };
        let rotation = Rotation3::look_at_rh(&-to_sun, &up);
        let texel = 2.0 * radius / f64::from(side);
        let on_a_texel = (rotation * middle).map(|along| (along / texel).round() * texel);
        let reach = radius * REACH_TO_SUN;
        Self {
            eye: rotation.inverse() * on_a_texel + to_sun * reach,
            rotation: rotation.to_homogeneous(),
            projection: Matrix4::new_orthographic(-radius, radius, -radius, radius, 0.0, reach + radius),
        }
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_point_keeps_its_place_within_a_texel_wherever_the_ball_goes() {
        let point = Point3::new(100_003.0, 7.0, -49_998.0);
        for to_sun in [Vector3::new(0.3, 0.4, -0.8).normalize(), Vector3::y()] {
            let in_texels = |offset: Vector3<f64>| {
                let camera = SunCamera::around(&(point + offset), 20.0, &to_sun, 512);
                let clip =
                    (camera.projection * camera.rotation).transform_point(&(point - camera.eye).into());
                assert!(clip.coords.amax() < 1.0, "{clip}");
                clip.coords.xy() * 256.0
            };
            let moved = in_texels(Vector3::new(3.21, -0.77, 9.13)) - in_texels(Vector3::zeros());
            assert!(moved.norm() > 10.0 && (moved - moved.map(f64::round)).norm() < 1e-6, "{moved}");
        }
    }
}
