//! All that stands on the ground: trees, grass and stones.

mod cards;
mod cover;
mod impostors;
mod models;
mod trees;

use nalgebra::Point3;

use super::planted_forest::PlantedForest;

use super::haze::Haze;
use super::images::Uploader;
use super::light::Light;
use super::settings::QualityPreset;
use super::terrain::Terrain;
use super::view::{Role, View};
use crate::gl::{Cull, Gpu, State};
use crate::world::frustum::Aabb;
use crate::{Error, Scene};
use cover::Cover;
use trees::Trees;

/// What every batch of plants is drawn with.
struct PlantContext<'a> {
    view: &'a View,
    haze: &'a Haze,
    light: &'a Light,
}

#[derive(Default)]
pub(super) struct Plants {
    covers: Vec<Cover>,
    forests: Vec<Trees>,
    /// Absent where there are no plants.
    light: Option<Light>,
    multisampled: bool,
    headroom: f64,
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
            .map(|planted| f64::from(planted.forest.headroom * (planted.radius * 2.0).max(1.0)))
            .fold(0.0, f64::max);
        let loose = forests.iter().flat_map(|planted| {
            planted.forest.loose().iter().map(|tree| Aabb::around([tree.root]).grown(planted.extent(tree)))
        });
        Ok(Self {
            forests: forests
                .iter()
                .map(|planted| Trees::new(uploader, planted, light, preset))
                .collect::<Result<_, _>>()?,
            light: Some(light.clone()),
            multisampled: preset.samples > 0,
            headroom,
            tallest: covers.iter().map(Cover::tallest).fold(headroom, f64::max),
            loose: loose.reduce(|all, tree| all.union(&tree)),
            covers,
        })
    }

    /// How far what the quadtree's tiles carry reaches above them.
    pub fn headroom(&self) -> f64 {
        self.headroom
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

    pub fn draw(
        &mut self,
        gpu: &Gpu,
        view: &View,
        haze: &Haze,
        terrain: &Terrain,
        lap: &mut dyn FnMut(&'static str),
    ) {
        let Some(light) = self.light.as_ref().filter(|_| view.role != Role::Refraction) else { return };
        let context = PlantContext { view, haze, light };
        gpu.apply(State {
            cull: Cull::Nothing,
            alpha_to_coverage: self.multisampled && view.role == Role::Main,
            ..view.solid(false)
        });
        if view.role == Role::Main && !self.covers.is_empty() {
            self.covers.iter_mut().for_each(|cover| cover.draw(&context));
            lap("ground cover");
        }
        if !self.forests.is_empty() {
            self.forests.iter_mut().for_each(|trees| trees.draw(&context, terrain.visible(view.role)));
            lap("forest");
        }
    }
}
