//! What all cameras share of one `<Forest>` node: its trees, as meshes and as impostors.

use std::rc::Rc;

use nalgebra::Vector3;

use super::impostors::Impostors;
use super::models::{ModelSource, Models};
use super::programs::{CutoutPrograms, Effects};
use super::tree_dressing::Dressing;
use super::tree_look::TreeLook;
use crate::render::images::Content;
use crate::render::leaf_colours::LeafColours;
use crate::render::light::Light;
use crate::render::passing_shade::PassingShadeOptions;
use crate::render::planted_forest::PlantedForest;
use crate::render::resources::Uploader;
use crate::render::settings::QualityPreset;
use crate::render::shaders;
use crate::render::tree_shape::needed_wrap;
use crate::world::geometry::frustum::Aabb;
use crate::world::heights::ground::Ground;
use crate::world::plants::solid_core::SolidCore;
use crate::{Error, Scene};

/// Cards choose their pictures anew when the sun has turned by this many radians.
const BEARING_STEP: f32 = 0.05;
/// The ground's colour reaches this share of a rock's height above the ground.
const FOOT_HEIGHT: f32 = 0.3;

#[derive(Clone)]
pub(in crate::render) struct Trees {
    pub(super) planted: PlantedForest,
    pub(super) ground: Ground,
    pub(super) look: TreeLook,
    pub(super) dressing: Dressing,
    pub(super) tint: Vector3<f32>,
    /// How far the wind moves a top, as a share of its height.
    pub(super) sway: f32,
    /// For near trees: one for each level of detail, finest first.
    pub(super) levels: Vec<Models>,
    /// For far trees.
    pub(super) impostors: Rc<Impostors>,
    pub(super) impostor_programs: CutoutPrograms,
    /// The sun's angle from +z towards +x, in radians, rounded to `BEARING_STEP`.
    pub(super) sun_bearing: f32,
}

impl Trees {
    pub fn new(
        uploader: &mut Uploader,
        scene: &Scene,
        planted: &PlantedForest,
        impostors: Rc<Impostors>,
        light: &Light,
        preset: &QualityPreset,
    ) -> Result<Self, Error> {
        let node = &planted.node;
        let sway = node.material.number("sway").abs();
        let effects = Effects {
            sways: sway > 0.0,
            leaf_colours: LeafColours::of(&node.material),
            ..Effects::of(preset)
        };
        let mut levels = Vec::new();
        for (level, mesh) in node.mesh_material().levels().zip(&planted.shape.levels) {
            let mut textures = Vec::new();
            for (number, part) in level.parts().into_iter().enumerate() {
                textures.push(uploader.wrapped(
                    &part.texture,
                    needed_wrap(mesh, number, part.wrap),
                    Content::Cutout,
                )?);
            }
            let source = ModelSource {
                mesh,
                textures: &textures,
                radius: planted.shape.radius,
                translucency: planted.translucency(),
                foot_height: node.sinking() + FOOT_HEIGHT,
                has_ground_light: node.is_of_rocks() && node.material.number("groundMatch") > 0.0,
                effects,
            };
            levels.push(Models::new(uploader.resources, &source)?);
        }
        let impostor_effects = Effects {
            has_sides: impostors.has_sides(),
            // A host's shadows end before the cards start.
            passing_shade: PassingShadeOptions { host: false, ..preset.passing_shade },
            ..effects
        };
        let to_sun = light.lighting.to_sun;
        Ok(Self {
            planted: planted.clone(),
            ground: scene.grounds[0].clone(),
            look: TreeLook::new(node, preset),
            dressing: Dressing::new(scene, planted),
            tint: node.material.vector("tint"),
            sway,
            levels,
            impostors,
            impostor_programs: CutoutPrograms::new(uploader.resources, &shaders::IMPOSTOR, impostor_effects),
            sun_bearing: (to_sun.x.atan2(to_sun.z) as f32 / BEARING_STEP).round() * BEARING_STEP,
        })
    }

    /// Switches to the same forest on an edited version of its ground.
    pub fn move_onto(&mut self, planted: &PlantedForest, ground: &Ground) {
        self.planted.forest = planted.forest.clone();
        self.ground = ground.clone();
        self.dressing.move_onto(ground);
    }

    /// Whether both versions would give the same trees the same cards.
    pub fn has_cards_of(&self, other: &Self) -> bool {
        Rc::ptr_eq(&self.impostors, &other.impostors)
            && self.sun_bearing == other.sun_bearing
            && self.look.thins_like(&other.look)
            && self.ground == other.ground
            && self.dressing == other.dressing
            && self.sway == other.sway
    }

    /// Whether trees may stand other than upright. Such trees hide nothing.
    pub(super) fn leans(&self) -> bool {
        self.dressing.alignment > 0.0
    }

    /// `None` for trees that hide nothing.
    pub(super) fn solid_core(&self) -> Option<SolidCore> {
        self.planted.shape.solid_core.filter(|_| !self.leans())
    }

    /// How far a tree can reach above its root, in world units.
    pub(super) fn tallest(&self) -> f64 {
        // Seen from above, the card of a tree that is wider than high reaches as far as the tree is wide.
        let diameter = self.planted.shape.radius * 2.0;
        (self.planted.forest.headroom() * diameter.max(1.0)).into()
    }

    /// The world box around the trees that stand off the ground, if any do.
    pub(super) fn loose(&self) -> Option<Aabb> {
        let loose = self.planted.forest.loose?;
        Some(loose.roots.grown(self.planted.extent(loose.tallest, loose.widest)))
    }
}
