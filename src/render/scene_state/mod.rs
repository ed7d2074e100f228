//! All that a renderer keeps for a scene, whatever the camera: shaders, textures, light maps, forests and impostors.
//!
//! A state lives for as long as its land is shown. It takes up changes in a [`Preparation`], which works on a clone,
//! so a failure leaves the state as it was. Its parts are shared between clones, which makes a clone cheap.

mod preparation;
mod slow_work;
mod steps;

use std::rc::Rc;
use std::sync::Arc;

use super::crown_cover::{CrownCover, SpareForest};
use super::haze::Haze;
use super::images::{FinerImages, SizeLimit};
use super::light::Light;
use super::light_map::{GpuLightMap, LightMapRecipe};
use super::passes::{MadePass, Order, PASSES, Pass, PassDeclaration};
use super::passing_shade::PassingShadeMaps;
use super::planted_forest::{ForestRecipe, PlantedForest};
use super::plants::{ImpostorRecipe, Impostors, Plants};
use super::post_process::PostProcess;
use super::resources::Resources;
use super::scheduler::Stock;
use super::settings::{QualityPreset, Setup};
use super::terrain::{PackedLayers, Terrain};
use super::water::Water;
use crate::scene::changes::Changes;
use crate::world::plants::canopy::CanopyForests;
use crate::world::plants::forest::Forest;
use crate::{Diagnostic, Error, Scene};
pub(super) use preparation::Preparation;
pub(super) use slow_work::Product;

#[derive(Clone)]
pub(super) struct SceneState {
    pub scene: Scene,
    pub setup: Setup,
    pub preset: QualityPreset,
    /// The notes on textures, followed by those on forests.
    pub notes: Vec<Diagnostic>,
    /// How many of `notes` are on textures.
    texture_notes: usize,
    /// Larger textures are scaled down, to fit the quality's memory.
    size_limit: SizeLimit,
    pub haze: Haze,
    pub passing_shade: PassingShadeMaps,

    // What other threads make.
    finer_images: FinerImages,
    canopy_maps: Stock<CanopyForests, CrownCover>,
    /// Only from the arrival of a canopy until the forests are next ordered.
    spare_forests: Vec<SpareForest>,
    planted_trees: Stock<ForestRecipe, Arc<Forest>>,
    light_maps: Stock<LightMapRecipe, Rc<GpuLightMap>>,
    packed_layers: PackedLayers,
    impostors: Stock<ImpostorRecipe, Rc<Impostors>>,

    // What the passes draw with.
    /// Present where the scene has a canopy, and some layer or plant minds it.
    crown_cover: Option<CrownCover>,
    forests: Vec<PlantedForest>,
    /// One for each landscape.
    pub terrains: Vec<Rc<Terrain>>,
    pub plants: Plants,
    pub water: Option<Rc<Water>>,
    /// One for each of `PASSES`.
    passes: [MadePass; PASSES.len()],
    pub post_process: Rc<PostProcess>,
}

impl SceneState {
    /// A state with nothing in it. It cannot be drawn until a preparation has made everything.
    pub fn empty(resources: &mut Resources, scene: &Scene, setup: Setup) -> Result<Self, Error> {
        Ok(Self {
            scene: scene.clone(),
            setup,
            preset: setup.preset(),
            notes: Vec::new(),
            texture_notes: 0,
            size_limit: SizeLimit::default(),
            haze: Haze::default(),
            passing_shade: PassingShadeMaps::default(),
            finer_images: FinerImages::default(),
            canopy_maps: Stock::default(),
            spare_forests: Vec::new(),
            planted_trees: Stock::default(),
            light_maps: Stock::default(),
            packed_layers: Stock::default(),
            impostors: Stock::default(),
            crown_cover: None,
            forests: Vec::new(),
            terrains: Vec::new(),
            plants: Plants::default(),
            water: None,
            passes: [const { None }; PASSES.len()],
            post_process: Rc::new(PostProcess::new(resources, None, 0)?),
        })
    }

    /// A start for a second state beside this one. Edits change a light map and the canopy's texture in place, so the
    /// two cannot share those.
    pub fn fork(&self) -> Self {
        Self { canopy_maps: Stock::default(), light_maps: Stock::default(), ..self.clone() }
    }

    pub fn shows(&self, scene: &Scene, setup: Setup) -> bool {
        self.scene.is_same_version_as(scene) && self.setup == setup
    }

    /// Whether it could take up a scene and keep its views' caches.
    pub fn suits(&self, scene: &Scene, setup: Setup) -> bool {
        self.scene.has_land_of(scene) && self.setup == setup
    }

    /// Makes the changes that cannot be made on a clone. They cannot fail, and wait until a preparation has succeeded.
    pub fn change_in_place(&self, changes: &Changes) {
        for terrain in &self.terrains {
            terrain.change_in_place(changes);
        }
        if let Some(crown_cover) = &self.crown_cover {
            crown_cover.show_edits();
        }
    }

    /// The scene with the map of its canopy, as plants need it.
    fn scene_under_canopy(&self) -> Scene {
        self.scene.under(self.crown_cover.as_ref().map(|crown_cover| crown_cover.map.clone()))
    }

    /// The first landscape's light, which falls on everything else too.
    pub fn light(&self) -> &Light {
        &self.terrains[0].light
    }

    /// The passes that have something to draw.
    pub fn passes(&self) -> impl Iterator<Item = (&'static PassDeclaration, &dyn Pass)> {
        PASSES
            .iter()
            .zip(&self.passes)
            .filter_map(|(declaration, pass)| Some((*declaration, pass.as_deref()?)))
    }

    pub fn passes_in(&self, order: Order) -> impl Iterator<Item = (&'static PassDeclaration, &dyn Pass)> {
        self.passes().filter(move |(declaration, _)| declaration.order == order)
    }
}
