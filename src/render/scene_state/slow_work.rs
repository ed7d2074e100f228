//! What a scene state asks of other threads, and what it does with their results.

use std::rc::Rc;
use std::sync::Arc;

use super::SceneState;
use crate::Error;
use crate::assets::finer::Answer;
use crate::render::crown_cover::{CrownCover, MappedCanopy};
use crate::render::light_map::{CastLightMap, GpuLightMap, LightMapRecipe};
use crate::render::planted_forest::{ForestRecipe, PlantedForest};
use crate::render::plants::{DrawnImpostors, ImpostorRecipe};
use crate::render::resources::Resources;
use crate::render::scheduler::{Client, Job, Owed, Task, Urgency, Work};
use crate::render::terrain::{PackedLayer, PackingRecipe};
use crate::scene::Part;
use crate::scene::changes::{Affected, Changes, Place};
use crate::world::light::occluders::EditedLand;
use crate::world::plants::canopy::CanopyForests;
use crate::world::plants::forest::Forest;

/// The result of one `Task`, with the recipe that it was made from.
pub(in crate::render) enum Product {
    FinerImages(Vec<Answer>),
    Canopy(Arc<CanopyForests>, MappedCanopy),
    Forest(Arc<ForestRecipe>, Arc<Forest>),
    LightMap(Arc<LightMapRecipe>, Box<CastLightMap>),
    FollowedEdits { landscape: usize },
    PackedLayer(Arc<PackingRecipe>, Arc<PackedLayer>),
    Impostors(Arc<ImpostorRecipe>, Box<DrawnImpostors>),
}

impl Client for SceneState {
    type Product = Product;

    fn owed(&self) -> Vec<Owed> {
        let mut owed = Vec::new();
        if !self.finer_images.is_complete() {
            owed.push(Owed { work: Work { task: Task::ReadImages, number: 0 }, urgency: Urgency::Missing });
        }
        owed.extend(self.canopy_maps.owed());
        owed.extend(self.planted_trees.owed());
        owed.extend(self.light_maps.owed());
        for (landscape, ground) in self.scene.grounds.iter().enumerate() {
            if self.light_map(landscape).is_some_and(|light_map| light_map.is_behind(ground)) {
                let work = Work { task: Task::FollowEdits, number: landscape };
                owed.push(Owed { work, urgency: Urgency::Outdated });
            }
        }
        owed.extend(self.packed_layers.owed());
        owed.extend(self.impostors.owed());
        owed
    }

    fn job(&self, Work { task, number }: Work) -> Job<Product> {
        match task {
            Task::ReadImages => {
                let read = self.finer_images.reading();
                Box::new(move || Product::FinerImages(read()))
            }
            Task::MapCanopy => {
                let forests = self.canopy_maps.wanted(number);
                let scene = self.scene.clone();
                Box::new(move || Product::Canopy(forests.clone(), MappedCanopy::new(&forests, &scene)))
            }
            Task::PlantForest => {
                let recipe = self.planted_trees.wanted(number);
                Box::new(move || Product::Forest(recipe.clone(), Arc::new(recipe.plant())))
            }
            Task::CastShadows => {
                let recipe = self.light_maps.wanted(number);
                let visibility = self.light_map(recipe.landscape).map(|stand_in| stand_in.visibility.clone());
                Box::new(move || Product::LightMap(recipe.clone(), Box::new(recipe.cast(visibility))))
            }
            Task::FollowEdits => {
                let light_map = self.light_map(number).expect("only a light map owes this");
                let forests = self.forests_on(number).iter().map(|planted| planted.forest.clone()).collect();
                let follow = light_map.follow_edits(EditedLand {
                    ground: self.scene.grounds[number].clone(),
                    forests,
                    canopy: self.crown_cover.as_ref().map(|crown_cover| crown_cover.map.clone()),
                });
                Box::new(move || {
                    follow();
                    Product::FollowedEdits { landscape: number }
                })
            }
            Task::PackLayer => {
                let recipe = self.packed_layers.wanted(number);
                Box::new(move || Product::PackedLayer(recipe.clone(), Arc::new(recipe.pack())))
            }
            Task::DrawImpostors => {
                let recipe = self.impostors.wanted(number);
                Box::new(move || Product::Impostors(recipe.clone(), Box::new(recipe.draw())))
            }
        }
    }
}

impl SceneState {
    /// Takes a product to the GPU and into stock, and adds to `changes` what that makes out of date. A product that
    /// the scene has no more use for is dropped.
    pub(super) fn receive(
        &mut self,
        product: Product,
        resources: &mut Resources,
        changes: &mut Changes,
    ) -> Result<(), Error> {
        #[cfg(test)]
        resources.made.push(product.kind());
        match product {
            // The step that asked for these has said what is affected, and no texture has been made since.
            Product::FinerImages(answers) => {
                for warning in self.finer_images.receive(answers) {
                    self.notes.insert(self.texture_notes, warning);
                    self.texture_notes += 1;
                }
            }
            Product::Canopy(forests, MappedCanopy { map, spare_forests })
                if self.canopy_maps.has_use_for(&forests) =>
            {
                self.canopy_maps.deliver(&forests, &CrownCover::new(&resources.gpu, forests.clone(), map)?);
                self.spare_forests = spare_forests;
                changes.add(Affected::Borders, Place::FIRST_LANDSCAPE);
            }
            Product::Forest(recipe, forest) if self.planted_trees.has_use_for(&recipe) => {
                self.planted_trees.deliver(&recipe, &forest);
                changes.add(Affected::Trees, Place::Node(Part::Forest(recipe.forest)));
            }
            Product::LightMap(recipe, cast) if self.light_maps.has_use_for(&recipe) => {
                let light_map = Rc::new(GpuLightMap::new(resources, &recipe, *cast)?);
                // These cannot be uploaded later on while the new map follows edits.
                if self.light_map(recipe.landscape).is_some_and(|old| old.for_host.borrow().is_some()) {
                    light_map.prepare_for_host(&resources.gpu)?;
                }
                self.light_maps.deliver(&recipe, &light_map);
                changes.add(Affected::Shade, Place::Landscape(recipe.landscape));
            }
            Product::FollowedEdits { landscape } => {
                let rects = self.light_map(landscape).map(|light_map| light_map.show_edits());
                for rect in rects.unwrap_or_default() {
                    changes.add_within(Affected::Shade, landscape, rect);
                }
            }
            Product::PackedLayer(recipe, image) if self.packed_layers.has_use_for(&recipe) => {
                self.packed_layers.deliver(&recipe, &image);
                for landscape in 0..self.scene.grounds.len() {
                    changes.add(Affected::PackedLayers, Place::Landscape(landscape));
                }
            }
            Product::Impostors(recipe, drawn) if self.impostors.has_use_for(&recipe) => {
                self.impostors.deliver(&recipe, &Rc::new(drawn.upload(&resources.gpu)?));
                for forest in 0..self.scene.description.forests.len() {
                    changes.add(Affected::Impostors, Place::Node(Part::Forest(forest)));
                }
            }
            Product::Canopy(..)
            | Product::Forest(..)
            | Product::LightMap(..)
            | Product::PackedLayer(..)
            | Product::Impostors(..) => {}
        }
        Ok(())
    }

    /// `None` for a landscape with neither shadows nor occlusion.
    pub(super) fn light_map(&self, landscape: usize) -> Option<&Rc<GpuLightMap>> {
        self.light_maps.get(|recipe| recipe.landscape == landscape)
    }

    /// Forests stand on the first landscape.
    pub(super) fn forests_on(&self, landscape: usize) -> &[PlantedForest] {
        if landscape == 0 { &self.forests } else { &[] }
    }
}

#[cfg(test)]
impl Product {
    fn kind(&self) -> &'static str {
        match self {
            Self::FinerImages(_) => "finer images",
            Self::Canopy(..) => "canopy",
            Self::Forest(..) => "forest",
            Self::LightMap(..) => "light map",
            Self::FollowedEdits { .. } => "followed edits",
            Self::PackedLayer(..) => "packed layer",
            Self::Impostors(..) => "impostors",
        }
    }
}
