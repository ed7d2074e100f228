//! Which forests make the canopy and which grow under it, and what to say where there is no canopy or no water.

use super::{ForestNode, SceneDescription, unused};
use crate::assets::material::{LAYER_CANOPY, LAYER_SHORE, Material};
use crate::files::report::Report;
use crate::world::affinity::Affinity;

/// A mesh that reaches further from its axis than this many times its height lies on the ground, as a log does.
const WIDEST_CROWN: f32 = 1.5;

impl SceneDescription {
    /// Whether a forest minds the canopy: by its own material, or by growing on a layer that lies under the canopy.
    pub fn is_understorey(&self, forest: &ForestNode) -> bool {
        let lies_under_canopy = |layer: &String| {
            self.terrains.iter().any(|terrain| terrain.material.layer_affinity(layer).canopy > 0.0)
        };
        forest.material.plant_affinity().canopy != 0.0 || forest.layer.as_ref().is_some_and(lies_under_canopy)
    }

    /// Whether the crowns of a forest count towards the canopy.
    pub fn makes_canopy(&self, forest: &ForestNode) -> bool {
        !forest.is_of_rocks() && forest.crown_radius <= WIDEST_CROWN && !self.is_understorey(forest)
    }

    /// The materials of all forests and ground covers.
    pub fn plant_materials(&self) -> impl Iterator<Item = &Material> {
        let of_covers = self.ground_covers.iter().map(|cover| &cover.material);
        self.forests.iter().map(|forest| &forest.material).chain(of_covers)
    }
}

/// Notes each layer, wet shore and plant that minds a canopy or a water which the scene lacks.
pub(super) fn check_scene(scene: &SceneDescription, report: &mut Report) {
    let has_canopy = scene.forests.iter().any(|forest| scene.makes_canopy(forest));
    let mut check = |material: &Material, affinity: Affinity, canopy_uniform: &str, shore_uniform: &str| {
        if let Some(origin) = material.own_origin(canopy_uniform).filter(|_| !has_canopy) {
            let reason = "no `<Forest>` of this scene makes a canopy";
            if affinity.canopy > 0.0 {
                report.note(origin, format!("`{canopy_uniform}` finds only open ground: {reason}"));
            } else if affinity.canopy < 0.0 {
                report.note(origin, unused::no_effect(canopy_uniform, reason));
            }
        }
        if let Some(origin) = material.own_origin(shore_uniform)
            && let Some([lowest, highest]) = affinity.shore
        {
            if scene.waters.is_empty() {
                report.note(origin, format!("`{shore_uniform}` finds no shore: the scene has no `<Water>`"));
            } else if lowest == highest {
                report
                    .warning(origin, format!("`{shore_uniform}` finds no shore: its two heights are equal"));
            }
        }
    };
    for material in scene.terrains.iter().map(|terrain| &terrain.material) {
        for layer in material.layers() {
            let affinity = material.layer_affinity(layer);
            check(material, affinity, &format!("{layer}{LAYER_CANOPY}"), &format!("{layer}{LAYER_SHORE}"));
        }
    }
    for material in scene.plant_materials() {
        check(material, material.plant_affinity(), "canopy", "shore");
    }
    for material in scene.terrains.iter().map(|terrain| &terrain.material) {
        let lacks_water =
            scene.waters.is_empty() && material.shader().is_none() && material.number("wetShore") > 0.0;
        if let Some(origin) = material.own_origin("wetShore").filter(|_| lacks_water) {
            report.note(origin, "`wetShore` finds no shore: the scene has no `<Water>`");
        }
    }
}
