//! What the shadows of one `<GroundCover>` of boulders are cast from.

use std::sync::Arc;

use super::cover::{BOULDERS, Sampling, rules_of};
use super::stone_dressing::laying;
use super::stones::BOULDER;
use crate::Scene;
use crate::render::settings::QualityPreset;
use crate::world::light::occluders::{BoulderOccluders, Shape};
use crate::world::plants::cover::CoverRules;
use crate::world::plants::stone_pose::StoneLaying;
use crate::world::plants::tree_model::{TreeModel, TreePart};

#[derive(PartialEq)]
pub(in crate::render) struct BoulderRecipe {
    rules: CoverRules,
    sampling: Sampling,
    laying: StoneLaying,
}

impl BoulderRecipe {
    /// One for each of the scene's ground covers that has boulders.
    pub fn all(scene: &Scene, preset: &QualityPreset) -> Vec<Self> {
        let nodes = scene.description.ground_covers.iter().filter(|node| node.material.flag(BOULDERS));
        let recipes = nodes.map(|node| {
            let rules = rules_of(scene, node, None);
            let sampling = Sampling::new(&node.material, preset, &rules);
            Self { rules, sampling, laying: laying(&node.material, &BOULDER) }
        });
        recipes.filter(|recipe| recipe.rules.stones > 0.0).collect()
    }

    /// The slow part, for any thread.
    pub fn draw(&self) -> BoulderOccluders {
        let part = TreePart::opaque(BOULDER.triangles_of(0));
        BoulderOccluders {
            rules: self.rules.clone(),
            samples: self.sampling.inner_samples().into(),
            laying: self.laying,
            planted: Arc::default(),
            shape: Arc::new(Shape::of_solid(&TreeModel { parts: vec![part] }, self.laying.depth)),
        }
    }
}
