//! A terrain's light: the sun and sky, and the shade that hills and trees give.

use std::cell::Ref;
use std::rc::Rc;

use nalgebra::{Point3, Vector3};

use super::light_map::{GpuLightMap, NearTrees, shade_strengths};
use super::model_light::{DrawnModel, ModelLightAtlas};
use super::shadows_for_host::{CLOUDS_CORNER, cloud_map};
use super::view::View;
use crate::Scene;
use crate::gl::Program;
use crate::world::geometry::rect::Rect;
use crate::world::light::lighting::Lighting;
use crate::world::light::occluders::Occluders;
use crate::world::math::{mix, ramp};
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

    /// Present where any tree, rock or model casts a shadow.
    pub fn occluders(&self) -> Option<Ref<'_, Occluders>> {
        Some(self.light_map.as_ref()?.occluders.borrow()).filter(|occluders| !occluders.is_empty())
    }

    /// The world direction in which the sun's own picture of the land runs to the right. It is 0 with no occluders.
    pub fn right_of_sun(&self) -> Vector3<f32> {
        let in_world =
            |occluders: Ref<Occluders>| occluders.ground.to_world.transform_vector(&occluders.sun.right());
        self.occluders().map(in_world).unwrap_or_default().cast()
    }

    /// The share of the sun that is left of `sunlight`, a result of `exposure`, where only the share `passing` gets
    /// past something more.
    pub fn dimmed(&self, sunlight: f32, passing: f32) -> f32 {
        let [shadow_strength, _] = self.strengths;
        mix(1.0 - shadow_strength, sunlight, passing)
    }

    /// Whether a result of `exposure` has any of the sun that a shadow could take away.
    pub fn has_sun(&self, sunlight: f32) -> bool {
        sunlight > self.dimmed(sunlight, 0.0)
    }

    /// False if the hills keep the sun from all the ground in a rectangle of the unit square. Only a small one is tested.
    pub fn may_be_sunlit(&self, rect: &Rect) -> bool {
        let Some(light_map) = &self.light_map else { return true };
        light_map.texels.borrow().may_be_sunlit(rect)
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

    /// Present where the scene has models and shadows.
    pub fn model_light(&self) -> Option<&ModelLightAtlas> {
        self.light_map.as_ref()?.model_light.as_ref()
    }

    /// `uModelLight` of `placed_model.vert`, for positions relative to `eye`.
    pub fn on_model(&self, model: &DrawnModel, eye: &Point3<f64>) -> [[f32; 4]; 6] {
        let Some((atlas, occluders)) = self.model_light().zip(self.occluders()) else {
            return Default::default();
        };
        let mut rows = atlas.look_up(model, &occluders, eye).unwrap_or_default();
        let [shadow_strength, _] = self.strengths;
        rows.strength *= shadow_strength;
        // Under trees a model is as dark as the ground is, unless it reaches up among the crowns.
        let tallest_tree = occluders.tallest_tree();
        if tallest_tree > 0.0 {
            let middle = model.bounds.centre();
            let [u, v] = occluders.ground.unit_coordinates(&middle);
            let clearance = (middle.y - occluders.ground.point(u, v).y) as f32;
            let depth = 1.0 - ramp(clearance, 0.0, tallest_tree);
            let among_trees = self.exposure([u, v], depth);
            let in_the_open = self.exposure([u, v], 0.0);
            let share = |among_trees: f32, open: f32| if open > 0.0 { among_trees / open } else { 1.0 };
            let sunlit_ground = share(among_trees.sunlight, in_the_open.sunlight);
            rows.hidden_sky = 1.0 - share(among_trees.sky, in_the_open.sky);
            rows.hidden_bounce = 1.0 - self.lighting.encoded(sunlit_ground);
        }
        bytemuck::cast(rows)
    }

    /// Sets the uniforms of `object_light.glsl`.
    pub fn set_for_objects(&self, program: &Program) {
        self.set(program, self.lighting.to_sun.cast());
        program.set("uSkyGradient", self.lighting.sky_gradient().cast::<f32>());
    }

    /// Sets the uniforms of `host.glsl` for the light. There are no fixed shadows until
    /// `GpuLightMap::shade_host_around` has done its work.
    pub fn set_for_host(&self, program: &Program, view: &View) {
        self.set_for_objects(program);
        program.set("uShadows", [0.0]).set("uCloudShadow", [0.0]);
        let clouds = view.passing_shade.clouds.as_deref();
        if let Some(clouds) = clouds {
            clouds.set(program, &view.eye, view.time);
            // Where there are no fixed shadows, the clouds' own texture takes the host's one unit.
            program.texture("uShadowMaps", &clouds.density).set("uCloudMap", cloud_map(clouds, [0; 2]));
        }
        let [shadow_strength, _] = self.strengths;
        if let Some(light_map) = &self.light_map
            && let Some(shadows) = &*light_map.for_host.borrow()
        {
            shadows.set(program, &light_map.occluders.borrow(), &view.eye, shadow_strength);
            program.set("uCloudMap", clouds.map_or([0.0; 4], |clouds| cloud_map(clouds, CLOUDS_CORNER)));
        }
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
