//! All shadows of one landscape that move only with the sun, and how they follow edits to the ground.

use std::sync::Arc;

use nalgebra::Point3;
use rayon::prelude::*;

use super::light_map::{Change, LightMap};
use super::occluders::{EditedLand, ModelOccluder, ModelOccluders, Occluders};
use super::receivers::model::ModelLight;
use crate::world::geometry::frustum::Aabb;
use crate::world::geometry::rect::Rect;
use crate::world::heights::ground::Ground;

pub(crate) struct FixedShadows {
    pub map: LightMap,
    pub occluders: Occluders,
    /// Whether models are lit by these shadows, and do not only cast them.
    pub lights_models: bool,
}

/// What some edits have changed.
pub(crate) struct Redone {
    pub texels: Vec<Change>,
    pub models: Vec<ModelLight>,
    /// Where the ground's shade may look different, in its unit square.
    pub rects: Vec<Rect>,
}

/// The local box of no height over a rectangle of the unit square.
fn flat_box(ground: &Ground, rect: &Rect) -> Aabb {
    let corner = |[u, v]: [f64; 2]| Point3::new(u * ground.size.x, 0.0, v * ground.size.z);
    Aabb { min: corner(rect.min), max: corner(rect.max) }
}

impl FixedShadows {
    /// The light on those models whose local box `is_wanted`, in the order of the scene.
    pub fn light_models(&self, is_wanted: impl Fn(&Aabb) -> bool + Sync) -> Vec<ModelLight> {
        let models = self.occluders.models.list.par_iter().map(|model| &model.pictures);
        let past_hills = |point: &Point3<f64>| self.map.sunlight_past_hills(point);
        models
            .filter(|pictures| self.lights_models && is_wanted(&pictures.bounds))
            .map(|pictures| ModelLight::new(pictures.clone(), &self.occluders, past_hills))
            .collect()
    }

    /// Takes up an edited version of the ground.
    pub fn follow(&mut self, land: &EditedLand) -> Redone {
        let EditedLand { ground, forests, .. } = land;
        let edited = ground.edits.differences(&self.occluders.ground.edits);
        let edited: Vec<_> = edited.iter().map(|rect| flat_box(ground, rect)).collect();
        let before = self.occluders.clone();
        self.occluders.move_onto(land);
        self.follow_with_models(&edited);
        let replanted: Vec<_> =
            self.occluders.forests.iter().map(|occluders| occluders.forest.clone()).collect();
        let texels = self.map.follow(ground, &[&replanted[..], forests].concat());

        // Trees and rocks that the edits have added, moved or taken away shade these.
        let shaded =
            edited.iter().map(|roots| before.shaded_from(roots).union(&self.occluders.shaded_from(roots)));
        let mut relit: Vec<_> = shaded.collect();
        let mut rects: Vec<_> = texels.iter().map(|change| change.rect).collect();
        if !self.occluders.is_empty() {
            rects.extend(relit.iter().map(|bounds| ground.rect_of(bounds)));
        }
        // The hills' shadows can change in the air, and stay as they are on the ground.
        let in_the_air = texels.iter().filter(|change| change.cascade == 0 && !change.shadow_tops.is_empty());
        relit.extend(
            in_the_air.map(|change| flat_box(ground, &self.map.cascades[0].grid.rect(change.shadow_tops))),
        );
        let models = self.light_models(|bounds| relit.iter().any(|changed| changed.overlaps_on_map(bounds)));
        Redone { texels, models, rects }
    }

    /// Finds anew where the shade of those models falls whose ground lies in the `edited` local boxes.
    fn follow_with_models(&mut self, edited: &[Aabb]) {
        let Occluders { ground, sun, models, .. } = &self.occluders;
        let is_touched =
            |model: &Arc<ModelOccluder>| edited.iter().any(|edit| edit.overlaps_on_map(&model.reach));
        if !models.list.iter().any(is_touched) {
            return;
        }
        let followed = models.list.par_iter().map(|model| match is_touched(model) {
            true => Arc::new(ModelOccluder::new(model.pictures.clone(), ground, sun)),
            false => model.clone(),
        });
        self.occluders.models = Arc::new(ModelOccluders::new(followed.collect()));
    }
}
