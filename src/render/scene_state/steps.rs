//! The steps that bring each part of a scene state up to date, in the order in which the parts need each other.
//!
//! A step does nothing unless the changes affect its part. It adds to them what follows for later steps and for views.

use std::rc::Rc;

use super::SceneState;
use crate::render::crown_cover::SpareForest;
use crate::render::images;
use crate::render::light::Light;
use crate::render::light_map::LightMapRecipe;
use crate::render::passes::{PASSES, PassInputs};
use crate::render::planted_forest::{ForestRecipe, PlantedForest};
use crate::render::plants::{Cover, ImpostorRecipe, Trees};
use crate::render::post_process::PostProcess;
use crate::render::resources::{Resources, Uploader};
use crate::render::scheduler::Progress;
use crate::render::terrain::{MaterialsBuilder, PackingRecipe, Terrain, TerrainInputs};
use crate::render::water::Water;
use crate::scene::Part;
use crate::scene::changes::{Affected, Changes, Place};
use crate::{Error, Scene};

#[derive(Clone, Copy)]
pub(super) enum Step {
    /// What concerns the whole scene: the quality, the size of textures and the haze.
    Scene,
    PassingShade,
    /// This and the other `Order` steps say what is wanted of other threads.
    OrderCanopy,
    Canopy,
    OrderForests,
    Forest(usize),
    OrderLightMaps,
    OrderPackedLayers,
    Terrain(usize),
    OrderImpostors,
    Cover(usize),
    Trees(usize),
    /// One of `PASSES`.
    Pass(usize),
    Water,
    PostProcess,
}

impl Step {
    pub fn all(scene: &Scene) -> Vec<Self> {
        let forests = 0..scene.description.forests.len();
        let mut steps =
            vec![Self::Scene, Self::PassingShade, Self::OrderCanopy, Self::Canopy, Self::OrderForests];
        steps.extend(forests.clone().map(Self::Forest));
        steps.extend([Self::OrderLightMaps, Self::OrderPackedLayers]);
        steps.extend((0..scene.grounds.len()).map(Self::Terrain));
        steps.push(Self::OrderImpostors);
        steps.extend((0..scene.description.ground_covers.len()).map(Self::Cover));
        steps.extend(forests.map(Self::Trees));
        steps.extend((0..PASSES.len()).map(Self::Pass));
        steps.extend([Self::Water, Self::PostProcess]);
        steps
    }

    /// Roughly how long it takes for a new scene, with the wait for what it needs. Only progress bars depend on this.
    pub fn weight(self) -> f32 {
        match self {
            Self::Scene
            | Self::PassingShade
            | Self::OrderCanopy
            | Self::OrderForests
            | Self::OrderLightMaps
            | Self::OrderImpostors => 0.1,
            Self::Cover(_) | Self::Pass(_) | Self::Water | Self::PostProcess => 1.0,
            Self::Canopy | Self::Forest(_) | Self::Trees(_) => 3.0,
            Self::OrderPackedLayers | Self::Terrain(_) => 8.0,
        }
    }
}

/// A clone of a scene state, while the steps work on it.
pub(super) struct Draft {
    pub state: SceneState,
    pub changes: Changes,
    /// The materials of the landscape in hand, while they are being made.
    materials: Option<MaterialsBuilder>,
}

fn is_forest(part: Part) -> bool {
    matches!(part, Part::Forest(_))
}

fn is_water(part: Part) -> bool {
    matches!(part, Part::Water | Part::ExtraWater(_))
}

/// Replaces an item of a list, or adds the next one.
fn put<T>(list: &mut Vec<T>, at: usize, item: T) {
    match list.get_mut(at) {
        Some(old) => *old = item,
        None => list.push(item),
    }
}

impl Draft {
    pub fn new(state: SceneState, changes: Changes) -> Self {
        Self { state, changes, materials: None }
    }

    /// A step that is left `Waiting` has done a part of its work, and has to be taken again.
    pub fn take(&mut self, step: Step, resources: &mut Resources) -> Result<Progress, Error> {
        let preset = &self.state.preset;
        let filter = if matches!(step, Step::Terrain(_)) { preset.layer_filter } else { preset.filter };
        let finer = &self.state.finer_images.clone();
        resources.programs.has_mist = self.state.haze.mist.is_some();
        let uploader = &mut Uploader { resources, size_limit: self.state.size_limit, finer, filter };
        match step {
            Step::Scene => self.update_scene(uploader.resources),
            Step::PassingShade => self.update_passing_shade(uploader.resources)?,
            Step::OrderCanopy => self.order_canopy(),
            Step::Canopy => self.update_canopy(),
            Step::OrderForests => self.order_forests(),
            Step::Forest(forest) => self.update_forest(forest),
            Step::OrderLightMaps => self.order_light_maps(uploader.resources),
            Step::OrderPackedLayers => self.order_packed_layers(),
            Step::Terrain(landscape) => return self.update_terrain(landscape, uploader),
            Step::OrderImpostors => self.order_impostors(uploader.resources),
            Step::Cover(cover) => self.update_cover(cover, uploader)?,
            Step::Trees(forest) => self.update_trees(forest, uploader)?,
            Step::Pass(pass) => self.update_pass(pass, uploader)?,
            Step::Water => self.update_water(uploader)?,
            Step::PostProcess => self.update_post_process(uploader.resources)?,
        }
        Ok(Progress::Done)
    }

    fn is_edited(&self, landscape: usize) -> bool {
        !self.changes.edited(landscape).is_empty()
    }

    /// Whether `has_any` holds for any landscape.
    fn any_landscape_has(&self, affected: &[Affected]) -> bool {
        (0..self.state.scene.grounds.len()).any(|at| self.changes.has_any(affected, Place::Landscape(at)))
    }

    fn update_scene(&mut self, resources: &Resources) {
        let state = &mut self.state;
        let nodes = &state.scene.description;
        let is_bare = state.setup.shows_bare_ground();
        let had_mist = state.haze.mist.is_some();
        state.haze = if is_bare { state.scene.haze().cleared() } else { state.scene.haze() };
        if state.haze.mist.is_some() != had_mist {
            // Mist is compiled into every shader that draws through the air.
            self.changes.add(Affected::All, Place::Everywhere);
        }
        if !self.changes.has(Affected::Nodes, Place::Everywhere) {
            return;
        }
        state.preset = state.setup.preset();
        state.preset.samples = state.preset.samples.min(resources.gpu.limits.samples);
        let (size_limit, note) =
            images::size_limit(&state.scene, resources.gpu.limits.texture_size, state.preset.texture_bytes);
        state.finer_images.want(&state.scene, size_limit.longest_side);
        state.notes = Vec::from_iter(note);
        state.texture_notes = state.notes.len();
        if size_limit != state.size_limit {
            state.size_limit = size_limit;
            self.changes.add(Affected::All, Place::Everywhere);
        }
        state.terrains.truncate(state.scene.grounds.len());
        state.forests.truncate(nodes.forests.len());
        state.plants.covers.truncate(if is_bare { 0 } else { nodes.ground_covers.len() });
        state.plants.forests.truncate(if is_bare { 0 } else { nodes.forests.len() });
    }

    fn update_passing_shade(&mut self, resources: &Resources) -> Result<(), Error> {
        let is_affected = self.changes.touches(Place::Node(Part::Sky))
            || self.changes.has(Affected::Light, Place::FIRST_LANDSCAPE);
        if !is_affected {
            return Ok(());
        }
        let state = &mut self.state;
        let maps = state.passing_shade.updated(&resources.gpu, &state.scene, state.setup, &state.preset)?;
        // Nearly every shader has these options.
        if maps.options() != state.passing_shade.options() {
            self.changes.add(Affected::All, Place::Everywhere);
        }
        state.preset.passing_shade = maps.options();
        state.passing_shade = maps;
        Ok(())
    }

    fn order_canopy(&mut self) {
        let is_affected = self.changes.has_any(&[Affected::Borders, Affected::Nodes], Place::FIRST_LANDSCAPE)
            || self.changes.touches_nodes(|part| is_forest(part) || matches!(part, Part::GroundCover(_)));
        if is_affected {
            self.state.canopy_maps.want(self.state.scene.canopy_forests());
        }
    }

    fn update_canopy(&mut self) {
        let state = &mut self.state;
        let mut newest = state.canopy_maps.get_mut(|_| true);
        if let Some(crown_cover) = &mut newest {
            // Pages and plants are made again as they are for new shade.
            for rect in crown_cover.follow(&state.scene.grounds[0]) {
                self.changes.add_within(Affected::Shade, 0, rect);
            }
        }
        let newest = newest.cloned();
        if state.crown_cover != newest {
            self.changes.add(Affected::Borders, Place::FIRST_LANDSCAPE);
        }
        state.crown_cover = newest;
    }

    fn order_forests(&mut self) {
        let state = &mut self.state;
        let mut forests = 0..state.scene.description.forests.len();
        let is_affected = self.changes.has_any(&[Affected::Borders, Affected::Nodes], Place::FIRST_LANDSCAPE)
            || forests.any(|at| self.changes.has(Affected::Planting, Place::Node(Part::Forest(at))));
        if !is_affected {
            return;
        }
        let recipes = ForestRecipe::all(&state.scene_under_canopy());
        state.notes.truncate(state.texture_notes);
        state.notes.extend(recipes.iter().filter_map(|recipe| recipe.note(&state.scene)));
        state.planted_trees.want(recipes);
        // A forest that has a stand-in has a job of its own, which may be for a newer recipe.
        for SpareForest { recipe, forest } in std::mem::take(&mut state.spare_forests) {
            let has_stand_in = state.planted_trees.get(|wanted| wanted.forest == recipe.forest).is_some();
            if !has_stand_in && state.planted_trees.has_use_for(&recipe) {
                state.planted_trees.deliver(&recipe, &forest);
                self.changes.add(Affected::Trees, Place::Node(Part::Forest(recipe.forest)));
            }
        }
    }

    fn update_forest(&mut self, at: usize) {
        let place = Place::Node(Part::Forest(at));
        let state = &mut self.state;
        let trees =
            state.planted_trees.get_mut(|recipe| recipe.forest == at).expect("planted before this step");
        let canopy = state.crown_cover.as_ref().map(|crown_cover| &crown_cover.map);
        *trees = trees.under(&state.scene.grounds[0], canopy);
        if !self.changes.touches(place) {
            state.forests[at].forest = trees.clone();
            return;
        }
        let planted = PlantedForest::new(&state.scene.description.forests[at], trees.clone(), &state.forests);
        if state.forests.get(at).is_none_or(|old| !planted.has_trees_of(old)) {
            self.changes.add(Affected::Trees, place);
        }
        put(&mut state.forests, at, planted);
    }

    fn order_light_maps(&mut self, resources: &Resources) {
        let landscapes = 0..self.state.scene.grounds.len();
        // After an edit the recipes stay equal, but a job that has yet to start should get the newest ground.
        let is_affected = self.any_landscape_has(&[Affected::Light, Affected::Borders, Affected::Nodes])
            || self.changes.touches_nodes(|part| {
                matches!(part, Part::Forest(_) | Part::Model(_) | Part::GroundCover(_))
            })
            || landscapes.clone().any(|landscape| self.is_edited(landscape));
        if !is_affected {
            return;
        }
        let state = &self.state;
        let scene = &state.scene_under_canopy();
        let recipe = |landscape| {
            LightMapRecipe::new(scene, landscape, state.forests_on(landscape), &state.preset, &resources.gpu)
        };
        let recipes: Vec<_> = landscapes.filter_map(recipe).collect();
        self.state.light_maps.want(recipes);
    }

    fn order_packed_layers(&mut self) {
        if self.any_landscape_has(&[Affected::Colours, Affected::Pattern, Affected::Nodes]) {
            let recipes = PackingRecipe::all(&self.state.scene, self.state.setup);
            self.state.packed_layers.want(recipes);
        }
    }

    fn update_terrain(&mut self, landscape: usize, uploader: &mut Uploader) -> Result<Progress, Error> {
        // Forests colour far ground, and the water colours a cut side.
        let is_affected = self.changes.touches(Place::Landscape(landscape))
            || self.changes.touches_nodes(|part| is_forest(part) || is_water(part))
            || self.is_edited(landscape);
        if !is_affected {
            return Ok(Progress::Done);
        }
        let state = &self.state;
        let inputs = TerrainInputs {
            scene: &state.scene,
            landscape,
            light: &Light::new(&state.scene, landscape, state.light_map(landscape).cloned()),
            forests: state.forests_on(landscape),
            crown_cover: state.crown_cover.as_ref().filter(|_| landscape == 0),
            packed_layers: &state.packed_layers,
            setup: state.setup,
            preset: &state.preset,
        };
        let is_afresh = self.changes.has(Affected::All, Place::Landscape(landscape));
        let old = state.terrains.get(landscape).filter(|_| !is_afresh).map(|terrain| &**terrain);

        let old_materials = old.and_then(Terrain::materials);
        let mut builder = self
            .materials
            .take()
            .unwrap_or_else(|| MaterialsBuilder::new(&inputs, old_materials, &self.changes));
        if builder.make_next(uploader, &inputs)? {
            self.materials = Some(builder);
            return Ok(Progress::Waiting);
        }
        let terrain = Terrain::new(uploader, &inputs, builder.finish(&inputs), old, &mut self.changes)?;
        put(&mut self.state.terrains, landscape, Rc::new(terrain));
        Ok(Progress::Done)
    }

    fn order_impostors(&mut self, resources: &Resources) {
        if !self.changes.has(Affected::Light, Place::FIRST_LANDSCAPE)
            && !self.changes.touches_nodes(is_forest)
        {
            return;
        }
        let state = &self.state;
        let forests = if state.setup.shows_bare_ground() { &[] } else { &state.forests[..] };
        let recipe =
            |planted| ImpostorRecipe::new(planted, &state.light().lighting, &state.preset, &resources.gpu);
        let recipes: Vec<_> = forests.iter().map(recipe).collect();
        self.state.impostors.want(recipes);
    }

    fn update_cover(&mut self, at: usize, uploader: &mut Uploader) -> Result<(), Error> {
        if self.state.setup.shows_bare_ground() {
            return Ok(());
        }
        // Ground cover grows on a layer, and takes on its colour.
        let is_affected = self.changes.touches(Place::Node(Part::GroundCover(at)))
            || self.changes.has_any(&[Affected::Borders, Affected::Colours], Place::FIRST_LANDSCAPE);
        let is_edited = self.is_edited(0);
        let state = &mut self.state;
        if is_affected || (is_edited && state.crown_cover.is_some()) {
            let scene = &state.scene_under_canopy();
            let old = state.plants.covers.get(at).map(|cover| &**cover);
            let cover = Cover::new(uploader, scene, at, &state.preset, old, &mut self.changes)?;
            put(&mut state.plants.covers, at, Rc::new(cover));
        } else if is_edited {
            Rc::make_mut(&mut state.plants.covers[at]).move_onto(&state.scene.grounds[0]);
        }
        Ok(())
    }

    fn update_trees(&mut self, at: usize, uploader: &mut Uploader) -> Result<(), Error> {
        if self.state.setup.shows_bare_ground() {
            return Ok(());
        }
        let place = Place::Node(Part::Forest(at));
        let takes_ground_colour = self.state.forests[at].node.material.number("groundMatch") > 0.0;
        let is_affected = self.changes.touches(place)
            || self.changes.has(Affected::Light, Place::FIRST_LANDSCAPE)
            || takes_ground_colour
                && self.changes.has_any(&[Affected::Borders, Affected::Colours], Place::FIRST_LANDSCAPE);
        let is_edited = self.is_edited(0);
        let state = &mut self.state;
        let planted = &state.forests[at];
        let ground = &state.scene.grounds[0];
        if is_affected {
            let wanted =
                ImpostorRecipe::new(planted, &state.light().lighting, &state.preset, &uploader.resources.gpu);
            let impostors = state.impostors.get(|recipe| *recipe == wanted).expect("drawn before this step");
            let trees = Trees::new(
                uploader,
                &state.scene_under_canopy(),
                planted,
                impostors.clone(),
                state.light(),
                &state.preset,
            )?;
            if state.plants.forests.get(at).is_some_and(|old| !trees.has_cards_of(old)) {
                self.changes.add(Affected::Batches, place);
            }
            put(&mut state.plants.forests, at, Rc::new(trees));
        } else if is_edited {
            Rc::make_mut(&mut state.plants.forests[at]).move_onto(planted, ground);
        }
        Ok(())
    }

    fn update_pass(&mut self, at: usize, uploader: &mut Uploader) -> Result<(), Error> {
        let state = &mut self.state;
        if (PASSES[at].is_affected)(&self.changes) {
            let inputs = PassInputs {
                scene: &state.scene,
                preset: &state.preset,
                quality: state.setup.quality,
                shows_bare_ground: state.setup.shows_bare_ground(),
            };
            state.passes[at] = (PASSES[at].make)(uploader, &inputs)?;
        }
        Ok(())
    }

    fn update_water(&mut self, uploader: &mut Uploader) -> Result<(), Error> {
        // Water mirrors the sky's colours, and glints in the sun.
        let is_affected = self.changes.touches_nodes(|part| is_water(part) || part == Part::Sky)
            || self.changes.has(Affected::Light, Place::FIRST_LANDSCAPE);
        if is_affected {
            self.state.water = Water::new(uploader, &self.state.scene, &self.state.preset)?.map(Rc::new);
        }
        Ok(())
    }

    fn update_post_process(&mut self, resources: &mut Resources) -> Result<(), Error> {
        let state = &mut self.state;
        if self.changes.touches(Place::Node(Part::DistanceBlur)) {
            let blur = state.scene.description.blur.as_ref().map(|blur| &blur.material);
            state.post_process = Rc::new(PostProcess::new(resources, blur, state.preset.samples)?);
        }
        Ok(())
    }
}
