//! All that stands on the ground: trees, grass and stones.

mod context;
mod cover;
mod cover_cell;
mod impostors;
mod models;
mod programs;
mod stones;
mod tree_batch;
mod tree_look;
mod trees;

use nalgebra::Point3;

use super::haze::Haze;
use super::images::Uploader;
use super::light::Light;
use super::planted_forest::PlantedForest;
use super::settings::QualityPreset;
use super::view::{Role, View};
use crate::gl::{Cull, Gpu, State};
use crate::world::geometry::frustum::Aabb;
use crate::world::heights::edit_log::EditLog;
use crate::world::heights::ground::Ground;
use crate::world::lod::horizon::Horizon;
use crate::{Error, Scene};
use context::PlantContext;
use cover::Cover;
use trees::Trees;

#[derive(Default)]
pub(super) struct Plants {
    covers: Vec<Cover>,
    forests: Vec<Trees>,
    /// Absent where there are no plants.
    light: Option<Light>,
    /// The edits to the ground and to its shade that the caches know of.
    seen_edits: [EditLog; 2],
    multisampled: bool,
    tallest: f64,
    /// Around the trees that stand off the ground.
    loose: Option<Aabb>,
}

impl Plants {
    pub fn new(
        uploader: &mut Uploader,
        scene: &Scene,
        forests: &[PlantedForest],
        light: &Light,
        preset: &QualityPreset,
    ) -> Result<Self, Error> {
        let covers =
            scene.description.ground_covers.iter().map(|node| Cover::new(uploader, scene, node, preset));
        let covers: Vec<_> = covers.collect::<Result<_, _>>()?;
        let headroom = forests
            .iter()
            .map(|planted| f64::from(planted.forest.headroom() * (planted.radius * 2.0).max(1.0)))
            .fold(0.0, f64::max);
        let loose = forests.iter().filter_map(|planted| {
            planted.forest.loose.map(|(roots, largest)| roots.grown(planted.extent(largest)))
        });
        Ok(Self {
            forests: forests
                .iter()
                .map(|planted| Trees::new(uploader, planted, &scene.grounds[0], light, preset))
                .collect::<Result<_, _>>()?,
            light: Some(light.clone()),
            seen_edits: Default::default(),
            multisampled: preset.samples > 0,
            tallest: covers.iter().map(Cover::tallest).fold(headroom, f64::max),
            loose: loose.reduce(|all, tree| all.union(&tree)),
            covers,
        })
    }

    /// Takes over the caches of an earlier version on the same ground, at the same quality.
    pub fn inherit(&mut self, old: Self) {
        let is_shaded_alike =
            self.light.as_ref().zip(old.light.as_ref()).is_some_and(|(new, old)| new.shades_like(old));
        self.covers.iter_mut().zip(old.covers).for_each(|(cover, old)| cover.inherit(old, is_shaded_alike));
        self.forests.iter_mut().zip(old.forests).for_each(|(trees, old)| trees.inherit(old, is_shaded_alike));
        self.seen_edits = old.seen_edits;
    }

    /// How far anything reaches above the ground that it stands on.
    pub fn tallest(&self) -> f64 {
        self.tallest
    }

    /// How near and how far from `eye` the trees that stand off the ground can be.
    pub fn loose_range(&self, eye: &Point3<f64>) -> [f64; 2] {
        self.loose.map_or([f64::MAX, 0.0], |bounds| [bounds.distance(eye), bounds.reach(eye)])
    }

    pub fn is_animated(&self) -> bool {
        self.covers.iter().any(Cover::is_animated)
    }

    pub fn begin_frame(&mut self, ground: &Ground) {
        let mut edited = self.seen_edits[0].catch_up(&ground.edits);
        edited.extend(self.light.iter().flat_map(|light| light.changes_since(&mut self.seen_edits[1])));
        self.covers.iter_mut().for_each(|cover| cover.begin_frame(&edited));
        self.forests.iter_mut().for_each(|trees| trees.begin_frame(&edited));
    }

    /// Picks what a view sees past `horizon`, and makes what the caches lack of it. Returns whether the
    /// same view would look the same again.
    pub fn plan(&mut self, view: &View, horizon: &Horizon, complete: bool) -> Result<bool, Error> {
        let Some(light) = self.light.as_ref().filter(|_| view.role != Role::Refraction) else {
            return Ok(true);
        };
        let mut settled = true;
        for cover in self.covers.iter_mut().filter(|_| view.role == Role::Main) {
            settled &= cover.plan(view, light, complete)?;
        }
        for trees in &mut self.forests {
            settled &= trees.plan(view, horizon, light, complete)?;
        }
        Ok(settled)
    }

    pub fn draw(&mut self, gpu: &Gpu, view: &View, haze: &Haze, lap: &mut dyn FnMut(&'static str)) {
        let Some(light) = self.light.as_ref().filter(|_| view.role != Role::Refraction) else { return };
        let context = PlantContext { view, haze, light };
        gpu.apply(State {
            cull: Cull::Nothing,
            alpha_to_coverage: self.multisampled && view.role == Role::Main,
            ..view.opaque_state()
        });
        if !self.covers.is_empty() {
            self.covers.iter_mut().for_each(|cover| cover.draw(&context));
            lap("ground cover");
        }
        if !self.forests.is_empty() {
            self.forests.iter_mut().for_each(|trees| trees.draw(&context));
            lap("forest");
        }
    }
}
