//! What a landscape's fixed shadows are cast from: its forests, its boulders and the scene's models.

use std::collections::HashMap;
use std::sync::Arc;

use rayon::prelude::*;

use super::model_casters::ModelCasters;
use super::planted_forest::PlantedForest;
use super::plants::BoulderRecipe;
use super::settings::QualityPreset;
use crate::Scene;
use crate::gl::Gpu;
use crate::world::heights::ground::Ground;
use crate::world::light::occluders::{ForestOccluders, Occluders, Shape, Stuff, SunSpace};
use crate::world::plants::forest::Forest;
use crate::world::plants::tree_model::TreeModel;

/// A forest, as far as its shadows depend on it.
pub(super) struct ShadingForest {
    pub forest: Arc<Forest>,
    model: Arc<TreeModel>,
    /// How far the mesh reaches from its axis, as a share of its height.
    pub radius: f32,
    /// The height in the mesh at which the ground meets it.
    depth: f32,
    pub stuff: Stuff,
}

/// Edits leave a forest equal to what it was, since its shadows follow those in place.
impl PartialEq for ShadingForest {
    fn eq(&self, other: &Self) -> bool {
        self.forest.is_version_of(&other.forest)
            && self.shape_key() == other.shape_key()
            && self.stuff == other.stuff
    }
}

/// Forests with equal keys share their pictures.
#[derive(PartialEq, Eq, Hash)]
struct ShapeKey {
    model_address: usize,
    depth_bits: u32,
    is_of_trees: bool,
}

impl ShadingForest {
    fn new(planted: &PlantedForest) -> Self {
        Self {
            forest: planted.forest.clone(),
            model: planted.shape.model.clone(),
            radius: planted.shape.radius,
            depth: if planted.node.scatters() { planted.node.sinking() } else { 0.0 },
            stuff: planted.stuff(),
        }
    }

    fn shape_key(&self) -> ShapeKey {
        ShapeKey {
            model_address: Arc::as_ptr(&self.model).addr(),
            depth_bits: self.depth.to_bits(),
            is_of_trees: self.stuff == Stuff::Trees,
        }
    }

    fn shape(&self, sun: &SunSpace) -> Shape {
        match self.stuff {
            Stuff::Trees => Shape::of_tree(&self.model, self.depth, sun),
            Stuff::Solids { .. } => Shape::of_solid(&self.model, self.depth),
        }
    }
}

#[derive(PartialEq)]
pub(super) struct OccluderRecipe {
    pub forests: Vec<ShadingForest>,
    boulders: Vec<BoulderRecipe>,
    pub models: ModelCasters,
}

impl OccluderRecipe {
    /// `forests` are those that stand on the landscape.
    pub fn new(
        scene: &Scene,
        landscape: usize,
        forests: &[PlantedForest],
        preset: &QualityPreset,
        gpu: &Gpu,
    ) -> Self {
        Self {
            forests: forests
                .iter()
                .filter(|planted| planted.node.casts_shade())
                .map(ShadingForest::new)
                .collect(),
            boulders: if landscape == 0 { BoulderRecipe::all(scene, preset) } else { Vec::new() },
            models: ModelCasters::new(scene, landscape, preset, gpu),
        }
    }

    /// The slow part, for any thread.
    pub fn draw(&self, ground: &Ground, sun: SunSpace) -> Occluders {
        let distinct: HashMap<_, _> =
            self.forests.iter().map(|forest| (forest.shape_key(), forest)).collect();
        let shapes: HashMap<_, _> =
            distinct.into_par_iter().map(|(key, forest)| (key, Arc::new(forest.shape(&sun)))).collect();
        let occluders_of = |shading: &ShadingForest| ForestOccluders {
            forest: shading.forest.clone(),
            shape: shapes[&shading.shape_key()].clone(),
            stuff: shading.stuff,
        };
        Occluders {
            ground: ground.clone(),
            sun,
            forests: self.forests.iter().map(occluders_of).collect(),
            boulders: self.boulders.par_iter().map(BoulderRecipe::draw).collect(),
            models: Arc::new(self.models.draw(ground, &sun)),
        }
    }
}
