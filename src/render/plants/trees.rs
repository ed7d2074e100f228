//! What all cameras share of one `<Forest>` node: its trees, as meshes and as impostors.

use std::rc::Rc;

use super::impostors::Impostors;
use super::models::{ModelSource, Models};
use super::programs::CutoutPrograms;
use super::tree_look::TreeLook;
use crate::Error;
use crate::render::images::Content;
use crate::render::light::Light;
use crate::render::mesh_geometry::MeshPart;
use crate::render::planted_forest::PlantedForest;
use crate::render::resources::Uploader;
use crate::render::settings::QualityPreset;
use crate::render::shaders;
use crate::world::geometry::frustum::Aabb;
use crate::world::heights::ground::Ground;

/// Cards choose their pictures anew when the sun has turned by this many radians.
const BEARING_STEP: f32 = 0.05;

#[derive(Clone)]
pub(in crate::render) struct Trees {
    pub(super) planted: PlantedForest,
    pub(super) ground: Ground,
    pub(super) look: TreeLook,
    /// For near trees.
    pub(super) models: Models,
    /// For far trees.
    pub(super) impostors: Rc<Impostors>,
    pub(super) impostor_programs: CutoutPrograms,
    /// The sun's angle from +z towards +x, in radians, rounded to `BEARING_STEP`.
    pub(super) sun_bearing: f32,
}

impl Trees {
    pub fn new(
        uploader: &mut Uploader,
        planted: &PlantedForest,
        ground: &Ground,
        impostors: Rc<Impostors>,
        light: &Light,
        preset: &QualityPreset,
    ) -> Result<Self, Error> {
        let node = &planted.node;
        let mesh_material = node.mesh_material();
        let mut parts = Vec::new();
        for (part, model_part) in mesh_material.parts().into_iter().zip(&planted.model.parts) {
            let texture = uploader.wrapped(&part.texture, model_part.wrap, Content::Cutout)?;
            parts.push(MeshPart { indices: part.indices, texture });
        }
        let source = ModelSource {
            mesh: &node.mesh,
            height: planted.height,
            is_coloured: mesh_material.is_own(),
            parts,
            translucency: planted.translucency(),
        };
        let is_multisampled = preset.samples > 0;
        let resources = &mut *uploader.resources;
        let to_sun = light.lighting.to_sun;
        Ok(Self {
            planted: planted.clone(),
            ground: ground.clone(),
            look: TreeLook::new(node, preset),
            models: Models::new(resources, source, is_multisampled)?,
            impostors,
            impostor_programs: CutoutPrograms::new(resources, &shaders::IMPOSTOR, is_multisampled),
            sun_bearing: (to_sun.x.atan2(to_sun.z) as f32 / BEARING_STEP).round() * BEARING_STEP,
        })
    }

    /// Switches to the same forest on an edited version of its ground.
    pub fn move_onto(&mut self, planted: &PlantedForest, ground: &Ground) {
        self.planted.forest = planted.forest.clone();
        self.ground = ground.clone();
    }

    /// Whether both versions would give the same trees the same cards.
    pub fn has_cards_of(&self, other: &Self) -> bool {
        Rc::ptr_eq(&self.impostors, &other.impostors)
            && self.sun_bearing == other.sun_bearing
            && self.look.thins_like(&other.look)
    }

    /// How far a tree can reach above its root, in world units.
    pub(super) fn tallest(&self) -> f64 {
        // Seen from above, the card of a tree that is wider than high reaches as far as the tree is wide.
        let diameter = self.planted.radius * 2.0;
        (self.planted.forest.headroom() * diameter.max(1.0)).into()
    }

    /// The world box around the trees that stand off the ground, if any do.
    pub(super) fn loose(&self) -> Option<Aabb> {
        let loose = self.planted.forest.loose?;
        Some(loose.roots.grown(self.planted.extent(loose.tallest, loose.widest)))
    }
}
