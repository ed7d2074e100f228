//! All that stands on the ground: trees, grass and stones.

mod cards;
mod cover;
mod impostors;
mod models;
mod trees;
mod wood;

use nalgebra::Point3;

pub(super) use wood::Wood;

use super::air::Air;
use super::images::Uploader;
use super::light::Light;
use super::settings::Effort;
use super::terrain::Terrain;
use super::view::{Role, View};
use crate::gl::{Cull, Gpu, State};
use crate::world::frustum::Aabb;
use crate::{Error, Scene};
use cover::Cover;
use trees::Trees;

/// What every batch of plants is drawn with.
struct Brush<'a> {
    view: &'a View,
    air: &'a Air,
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
        woods: &[Wood],
        light: &Light,
        effort: &Effort,
    ) -> Result<Self, Error> {
        let covers =
            scene.description.ground_covers.iter().map(|node| Cover::new(uploader, scene, node, effort));
        let covers: Vec<_> = covers.collect::<Result<_, _>>()?;
        let headroom = woods
            .iter()
            .map(|wood| f64::from(wood.forest.headroom * (wood.radius * 2.0).max(1.0)))
            .fold(0.0, f64::max);
        let loose = woods.iter().flat_map(|wood| {
            wood.forest.loose().iter().map(|tree| Aabb::around([tree.root]).grown(wood.extent(tree)))
        });
        Ok(Self {
            forests: woods
                .iter()
                .map(|wood| Trees::new(uploader, wood, light, effort))
                .collect::<Result<_, _>>()?,
            light: Some(light.clone()),
            multisampled: effort.samples > 0,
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
        air: &Air,
        terrain: &Terrain,
        lap: &mut dyn FnMut(&'static str),
    ) {
        let Some(light) = self.light.as_ref().filter(|_| view.role != Role::Refraction) else { return };
        let brush = Brush { view, air, light };
        gpu.apply(State {
            cull: Cull::Nothing,
            alpha_to_coverage: self.multisampled && view.role == Role::Main,
            ..view.solid(false)
        });
        if view.role == Role::Main && !self.covers.is_empty() {
            self.covers.iter_mut().for_each(|cover| cover.draw(&brush));
            lap("ground cover");
        }
        if !self.forests.is_empty() {
            self.forests.iter_mut().for_each(|trees| trees.draw(&brush, terrain.visible(view.role)));
            lap("forest");
        }
    }
}
