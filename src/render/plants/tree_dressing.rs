//! What each tree is given by its place, whether it is drawn as a mesh or as a card: its light, its tint and its lean.

use nalgebra::Vector3;

use super::ground_colours::{GroundMatch, GroundTints};
use crate::Scene;
use crate::render::light::Light;
use crate::render::planted_forest::PlantedForest;
use crate::world::heights::ground::Ground;
use crate::world::plants::forest::Tree;

/// How far other trees keep the sky from a crown, from 0 to 1; see `Light::exposure`.
const CROWN_DEPTH: f32 = 0.25;
/// What `Tree::shade` does to each channel: a lighter tree is yellower too.
const SHADE_COLOUR: Vector3<f32> = Vector3::new(1.5, 1.0, 0.6);

/// How one tree looks in its place.
pub(super) struct Dressed {
    /// The tree's own factor on its forest's `tint`.
    pub tint: Vector3<f32>,
    /// A further factor where the tree meets the ground.
    pub foot_tint: Vector3<f32>,
    /// The share of the sun that passes the hills. `tree_sunlight.rs` has all other shadows.
    pub sunlight: f32,
    /// The unit vector along the trunk.
    pub up: Vector3<f32>,
}

#[derive(Clone, PartialEq)]
pub(super) struct Dressing {
    /// How far other trees keep the sky from these; see `Light::exposure`.
    depth: f32,
    /// How much trees differ in colour.
    variation: f32,
    /// How far trees lean from upright towards the ground's normal, from 0 to 1.
    pub alignment: f32,
    ground_match: Option<GroundMatch>,
}

impl Dressing {
    pub fn new(scene: &Scene, planted: &PlantedForest) -> Self {
        let material = &planted.node.material;
        Self {
            // What keeps under the canopy stands in its shade, as the ground does.
            depth: if material.number("canopy") > 0.0 { 1.0 } else { CROWN_DEPTH },
            variation: material.number("tintVariation"),
            alignment: planted.node.slope_alignment(),
            ground_match: GroundMatch::new(scene, planted.shape.mean_colour, material.number("groundMatch")),
        }
    }

    /// Switches to an edited version of the ground.
    pub fn move_onto(&mut self, ground: &Ground) {
        if let Some(ground_match) = &mut self.ground_match {
            ground_match.habitat.sampler.ground = ground.clone();
        }
    }

    pub fn dress(&self, tree: &Tree, ground: &Ground, light: &Light) -> Dressed {
        let at = tree.at.map(f64::from);
        let exposure = light.exposure_past(at, self.depth, Some(1.0));
        let ground_tints = self.ground_match.as_ref().map_or(GroundTints::NONE, |ground_match| {
            let slope = 1.0 - tree.ground_normal(ground).y;
            ground_match.tints(at, tree.root.y as f32, slope)
        });
        let shade = (SHADE_COLOUR * (tree.shade * self.variation)).add_scalar(1.0);
        Dressed {
            tint: shade.component_mul(&ground_tints.whole) * exposure.sky_factor(),
            foot_tint: ground_tints.foot,
            sunlight: exposure.sunlight,
            up: tree.up(ground, self.alignment),
        }
    }
}
