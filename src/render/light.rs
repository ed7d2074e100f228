//! A terrain's light: the sun and sky, and the shade that hills and trees give.

use std::rc::Rc;

use nalgebra::Vector3;

use super::images::{self, Content, Texels};
use super::planted_forest::PlantedForest;
use super::resource_cache::{Made, ResourceCache};
use crate::Error;
use crate::assets::Material;
use crate::gl::{Program, Texture, TextureSpec};
use crate::world::ground::Ground;
use crate::world::light_map::{LightMap, Survey};
use crate::world::lighting::Lighting;
use crate::world::math::mix;

pub(super) struct Shade {
    pub map: LightMap,
    /// One for each sheet of the map.
    pub textures: Vec<Texture>,
}

#[derive(Clone)]
pub(super) struct Light {
    pub lighting: Lighting,
    /// Of shadows, and of occlusion.
    pub strengths: [f32; 2],
    /// Made again only when the land, the trees or the sun's direction change.
    pub shade: Option<Rc<Shade>>,
}

impl PartialEq for Light {
    fn eq(&self, other: &Self) -> bool {
        let parts = |light: &Self| (light.lighting, light.strengths, light.shade.as_ref().map(Rc::as_ptr));
        parts(self) == parts(other)
    }
}

impl Light {
    pub fn new(
        resources: &mut ResourceCache,
        ground: &Ground,
        (material, lighting): (&Material, Lighting),
        forests: &[PlantedForest],
        most_texels: usize,
    ) -> Result<Self, Error> {
        let strengths =
            ["shadowStrength", "occlusionStrength"].map(|name| material.number(name).clamp(0.0, 1.0));
        let mut light = Self { lighting, strengths, shade: None };
        if strengths == [0.0; 2] {
            return Ok(light);
        }
        // Only trees have detail much finer than the cells.
        let wanted =
            if forests.is_empty() { ground.field.columns.max(ground.field.rows) * 2 } else { usize::MAX };
        let side = wanted.clamp(256, most_texels.min(resources.gpu.limits.texture_size as usize));
        let survey = resources.share((ground.clone(), side), |_, _| Ok(Survey::new(ground, side)))?;
        let (to_sun, softness) = (
            light.lighting.to_sun,
            f64::from(material.number("shadowSoftness")).clamp(0.01, 45.0).to_radians(),
        );
        let casters: Vec<_> =
            forests.iter().map(|planted| (Made(planted.forest.clone()), planted.radius)).collect();
        light.shade =
            Some(resources.share((Made(survey.clone()), to_sun, softness, casters), |resources, _| {
                let trees = forests.iter().flat_map(|planted| {
                    planted.forest.trees.iter().map(|tree| (tree, planted.radius * tree.height * tree.girth))
                });
                let map = LightMap::new(&survey, &to_sun, softness, trees);
                let textures = map.0.iter().map(|sheet| {
                    let size = [sheet.grid.side as u32; 2];
                    let spec = TextureSpec { levels: images::all_levels(size), ..TextureSpec::plain(size) };
                    images::upload(
                        &resources.gpu,
                        vec![(Texels { size, rgba: (&sheet.texels).into() }, Content::Colour)],
                        spec,
                    )
                });
                Ok(Shade { textures: textures.collect::<Result<_, _>>()?, map })
            })?);
        Ok(light)
    }

    /// How much of the sun and of the sky shows at a point of the unit square. `low` is how far
    /// something there is overshadowed by trees, from 0 for a crown to 1 for the ground.
    pub fn exposure(&self, at: [f64; 2], low: f32) -> [f32; 2] {
        let Some(shade) = &self.shade else { return [1.0; 2] };
        let [hills, open, trees, cover] = shade.map.sample(at);
        [
            mix(1.0, hills * mix(1.0, trees, low), self.strengths[0]),
            mix(1.0, open * (1.0 - 0.3 * cover * low), self.strengths[1]),
        ]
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
