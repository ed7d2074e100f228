//! A terrain's light: the sun and sky, and the shade that hills and trees give.

use std::rc::Rc;

use nalgebra::{Matrix4, Point3, Vector3};

use super::light_map::{GpuLightMap, NearTrees, shade_strengths};
use crate::Scene;
use crate::gl::Program;
use crate::world::heights::ground::Ground;
use crate::world::light::lighting::Lighting;
use crate::world::math::mix;
use crate::world::shader_constants::shader_constant;

/// The factor on the colour of a tree or a stone that no light of the sky reaches.
const SKYLESS_BRIGHTNESS: f32 = 0.5;
/// The share of the sky's light that a closed canopy keeps from the ground.
const CANOPY_OCCLUSION: f32 = shader_constant!("material.glsl", SKY_UNDER_TREES: f32);

/// How much light reaches a place. Both shares go from 0 to 1.
#[derive(Clone, Copy)]
pub(super) struct Exposure {
    /// The share of the sun's light.
    pub sunlight: f32,
    /// The share of the sky's light.
    pub sky: f32,
}

impl Exposure {
    /// The factor on the colour of a tree or a stone for the sky that it misses.
    pub fn sky_factor(self) -> f32 {
        SKYLESS_BRIGHTNESS + (1.0 - SKYLESS_BRIGHTNESS) * self.sky
    }
}

#[derive(Clone)]
pub(super) struct Light {
    pub lighting: Lighting,
    /// How dark shadows are, and then how dark occlusion is, each from 0 to 1.
    pub strengths: [f32; 2],
    /// `None` for a landscape with neither shadows nor occlusion.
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

    /// Whether `exposure` gives the same results for both lights.
    pub fn shades_like(&self, other: &Self) -> bool {
        let map_address = |light: &Self| light.light_map.as_ref().map(Rc::as_ptr);
        self.strengths == other.strengths && map_address(self) == map_address(other)
    }

    /// Present where near trees cast shadows of their own shape.
    pub fn near_trees(&self) -> Option<&NearTrees> {
        self.light_map.as_ref()?.near_trees.as_ref()
    }

    /// The light at a point of the unit square. `depth` is how far a thing there is overshadowed by trees, from 0 for
    /// the top of a crown to 1 for the ground.
    pub fn exposure(&self, at: [f64; 2], depth: f32) -> Exposure {
        self.exposure_past(at, depth, None)
    }

    /// Like `exposure`. `past_trees` is the share of the sun that passes the trees, if the caller knows that better
    /// than the light map does.
    pub fn exposure_past(&self, at: [f64; 2], depth: f32, past_trees: Option<f32>) -> Exposure {
        let Some(light_map) = &self.light_map else { return Exposure { sunlight: 1.0, sky: 1.0 } };
        let [past_hills, open_sky, mapped_past_trees, tree_cover] = light_map.texels.borrow().sample(at);
        let sunlight = past_hills * mix(1.0, past_trees.unwrap_or(mapped_past_trees), depth);
        let sky = open_sky * (1.0 - CANOPY_OCCLUSION * tree_cover * depth);
        let [shadow_strength, occlusion_strength] = self.strengths;
        Exposure { sunlight: mix(1.0, sunlight, shadow_strength), sky: mix(1.0, sky, occlusion_strength) }
    }

    /// Sets the uniforms of `object_light.glsl`, for positions relative to `eye`. `ground` is the landscape that this
    /// light was made for. Objects have no shadows until `GpuLightMap::upload_shadow_tops` has done its work.
    pub fn set_for_objects(&self, program: &Program, ground: &Ground, eye: &Point3<f64>) {
        self.set(program, self.lighting.to_sun.cast());
        program.set("uSkyGradient", self.lighting.sky_gradient().cast::<f32>()).set("uShadows", [0.0]);
        let Some(tops) = self.light_map.as_ref().and_then(|light_map| light_map.shadow_tops.get()) else {
            return;
        };
        let [shadow_strength, _] = self.strengths;
        let side = f64::from(tops.spec.size[0]);
        // The three rows take a position to a place among the texels in x and z, and to a local height in y.
        let eye_to_local = ground.to_local * Matrix4::new_translation(&eye.coords);
        let scales = [side / ground.size.x, 1.0, side / ground.size.z];
        let rows = [0, 1, 2].map(|row| (eye_to_local.row(row).transpose() * scales[row]).cast().into());
        program
            .texture("uShadowTops", tops)
            .set("uShadows", [shadow_strength, side as f32])
            .set_array("uShadowRows", &rows);
    }

    /// Sets the uniforms of `light.glsl`. `to_sun` is a unit vector in the space of the shader's normals.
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
