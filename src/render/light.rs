//! A terrain's light: the sun and sky, and the shade that hills and trees give.

use std::rc::Rc;

use nalgebra::{Matrix4, Point3, Vector3};

use super::light_map::{GpuLightMap, NearTrees, shade_strengths};
use crate::Scene;
use crate::gl::Program;
use crate::world::heights::ground::Ground;
use crate::world::light::lighting::Lighting;
use crate::world::math::mix;

/// The share of the sky's light that a closed canopy keeps from the ground, as in `material.glsl`.
const CANOPY_OCCLUSION: f32 = 0.3;

#[derive(Clone)]
pub(super) struct Light {
    pub lighting: Lighting,
    /// Of shadows, and of occlusion.
    pub strengths: [f32; 2],
    pub light_map: Option<Rc<GpuLightMap>>,
}

impl PartialEq for Light {
    fn eq(&self, other: &Self) -> bool {
        self.lighting == other.lighting && self.shades_like(other)
    }
}

impl Light {
    /// The light on one of a scene's landscapes.
    pub fn new(scene: &Scene, landscape: usize, light_map: Option<Rc<GpuLightMap>>) -> Self {
        let strengths = shade_strengths(&scene.first_node(landscape).material);
        Self { lighting: scene.daylight(landscape).lighting, strengths, light_map }
    }

    /// Whether `exposure` gives the same for both.
    pub fn shades_like(&self, other: &Self) -> bool {
        let parts = |light: &Self| (light.strengths, light.light_map.as_ref().map(Rc::as_ptr));
        parts(self) == parts(other)
    }

    /// How much of the sun and of the sky shows at a point of the unit square. `low` is how far
    /// something there is overshadowed by trees, from 0 for a crown to 1 for the ground.
    pub fn exposure(&self, at: [f64; 2], low: f32) -> [f32; 2] {
        self.exposure_past(at, low, None)
    }

    pub fn near_trees(&self) -> Option<&NearTrees> {
        self.light_map.as_ref()?.near_trees.as_ref()
    }

    /// The same, where the share of the sun that passes the trees may be known better than the light map has it.
    pub fn exposure_past(&self, at: [f64; 2], low: f32, past_trees: Option<f32>) -> [f32; 2] {
        let Some(light_map) = &self.light_map else { return [1.0; 2] };
        let [hills, open, trees, cover] = light_map.texels.borrow().sample(at);
        [
            mix(1.0, hills * mix(1.0, past_trees.unwrap_or(trees), low), self.strengths[0]),
            mix(1.0, open * (1.0 - CANOPY_OCCLUSION * cover * low), self.strengths[1]),
        ]
    }

    /// Sets the uniforms of `object_light.glsl`. `ground` is its own.
    pub fn set_for_objects(&self, program: &Program, ground: &Ground, eye: &Point3<f64>) {
        self.set(program, self.lighting.to_sun.cast());
        program.set("uSkyGradient", self.lighting.sky_gradient().cast::<f32>()).set("uShadows", [0.0]);
        let Some(tops) = self.light_map.as_ref().and_then(|light_map| light_map.shadow_tops.get()) else {
            return;
        };
        let side = f64::from(tops.spec.size[0]);
        let to_local = ground.to_local * Matrix4::new_translation(&eye.coords);
        let rows = [side / ground.size.x, 1.0, side / ground.size.z];
        program.texture("uShadowTops", tops).set("uShadows", [self.strengths[0], side as f32]).set_array(
            "uShadowRows",
            &[0, 1, 2].map(|row| (to_local.row(row).transpose() * rows[row]).cast().into()),
        );
    }

    /// Sets the uniforms of `light.glsl`, and the direction of the sun.
    pub fn set(&self, program: &Program, to_sun: Vector3<f32>) {
        let Lighting { sun, ambient, linear, brightest, .. } = self.lighting;
        program
            .set("uSunColor", sun)
            .set("uAmbientColor", ambient)
            .set("uLightModel", [linear.into(), brightest])
            .set("uBounce", self.lighting.bounced())
            .set("uSun", to_sun);
    }
}
