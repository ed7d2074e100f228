//! The shadows that a host's objects cast in one frame: a shadow map that holds nothing else.
//!
//! After Williams, "Casting Curved Shadows on Curved Surfaces" (1978).

use std::rc::Rc;

use nalgebra::{Matrix4, Point3, Vector3};

use crate::gl::{Program, ShadowMap};
use crate::world::light::sun_camera::SunCamera;

#[derive(Clone)]
pub(in crate::render) struct HostShadows {
    pub map: Rc<ShadowMap>,
    /// The camera that the map was drawn with.
    pub camera: SunCamera,
    /// The middle of the ball that has shadows, in the world.
    pub middle: Point3<f64>,
    /// The radius of that ball.
    pub range: f64,
    /// From 0 to 1.
    pub strength: f32,
}

impl HostShadows {
    /// For a frame with no shadow pass, whose shaders still read the map.
    pub(super) fn none(map: Rc<ShadowMap>) -> Self {
        Self { map, camera: SunCamera::default(), middle: Point3::origin(), range: 1.0, strength: 0.0 }
    }

    pub(super) fn set(&self, program: &Program, eye: &Point3<f64>) {
        let camera = &self.camera;
        let clip_to_unit_cube = Matrix4::new_scaling(0.5).append_translation(&Vector3::repeat(0.5));
        let to_clip = camera.projection * camera.rotation * Matrix4::new_translation(&(eye - camera.eye));
        let [side, _] = self.map.depths.spec.size;
        program
            .texture("uHostDepths", &self.map.depths)
            .set_matrix("uToHostDepths", &(clip_to_unit_cube * to_clip))
            .set("uHostShadowRange", (self.middle - eye).push(self.range.recip()).cast::<f32>())
            .set("uHostShadow", [self.strength, 1.0 / side as f32]);
    }
}
