//! A `<Forest>` node with its trees planted: what both the light map and the tree pass start from.

use std::sync::Arc;

use nalgebra::Vector3;

use super::leaf_colours::LeafColours;
use super::scheduler::{Recipe, Task, Urgency};
use super::tree_shape::TreeShape;
use crate::assets::scene::ForestNode;
use crate::world::light::occluders::Stuff;
use crate::world::plants::forest::{Forest, MOST_PLACES, Planting};
use crate::{Diagnostic, Scene, Severity};

/// How far sunlight wraps around to the far side of a crown.
const TRANSLUCENCY: f32 = 0.45;
/// A mesh with a smaller share of leaves than this counts as bare.
const LEAST_FOLIAGE: f32 = 0.1;

/// What the trees of one `<Forest>` node are planted from.
#[derive(PartialEq)]
pub(super) struct ForestRecipe {
    /// The node's number.
    pub forest: usize,
    planting: Planting,
}

impl Recipe for ForestRecipe {
    const TASK: Task = Task::PlantForest;

    fn urgency_of(&self, wanted: &Self) -> Urgency {
        let is_on_same_land = self.planting.habitat.sampler.ground == wanted.planting.habitat.sampler.ground;
        if self.forest == wanted.forest && is_on_same_land { Urgency::Outdated } else { Urgency::Missing }
    }
}

impl ForestRecipe {
    /// One recipe for each of a scene's forests.
    pub fn all(scene: &Scene) -> Vec<Self> {
        scene
            .plantings()
            .into_iter()
            .enumerate()
            .map(|(forest, planting)| Self { forest, planting })
            .collect()
    }

    /// Says so if the forest cannot be as dense as its material asks.
    pub fn note(&self, scene: &Scene) -> Option<Diagnostic> {
        (self.planting.places() > MOST_PLACES).then(|| {
            let message = format!(
                "the forest is thinner than asked: on land this wide its density needs more than {MOST_PLACES} places"
            );
            scene.description.forests[self.forest].origin.diagnostic(Severity::Note, message)
        })
    }

    /// The slow part, for any thread.
    pub fn plant(&self) -> Forest {
        Forest::new(self.planting.clone())
    }
}

#[derive(Clone)]
pub(super) struct PlantedForest {
    pub forest: Arc<Forest>,
    pub node: ForestNode,
    pub shape: Arc<TreeShape>,
}

impl PlantedForest {
    /// The tree's shape is shared with any of `others` that has the same mesh and textures.
    pub fn new(node: &ForestNode, forest: Arc<Forest>, others: &[Self]) -> Self {
        let shape = match others.iter().find(|other| look_alike(&other.node, node)) {
            Some(alike) => alike.shape.clone(),
            None => Arc::new(TreeShape::new(node.mesh_material())),
        };
        Self { forest, node: node.clone(), shape }
    }

    /// The colour of the forest from far off.
    pub fn mean_colour(&self) -> Vector3<f32> {
        let material = &self.node.material;
        let colour = self.shape.mean_colour;
        let of_leaves = LeafColours::of(material).map_or(colour, |leaves| leaves.mean_of(colour));
        colour.lerp(&of_leaves, self.shape.leaf_share).component_mul(&material.vector("tint"))
    }

    /// Whether both have the same trees, but for edits.
    pub fn has_trees_of(&self, other: &Self) -> bool {
        self.forest.is_version_of(&other.forest) && Arc::ptr_eq(&self.node.mesh, &other.node.mesh)
    }

    /// The radius of a sphere around its root that holds all of a tree of this height and width.
    pub fn extent(&self, height: f32, width: f32) -> f64 {
        (height + self.shape.radius * width).into()
    }

    pub fn translucency(&self) -> f32 {
        if self.node.is_of_rocks() { 0.0 } else { TRANSLUCENCY }
    }

    /// How the forest's shadows are cast.
    pub fn stuff(&self) -> Stuff {
        let material = &self.node.material;
        let alignment = self.node.slope_alignment();
        let is_lying_wood = alignment > 0.0 && self.shape.leaf_share < LEAST_FOLIAGE;
        if self.node.is_of_rocks() || is_lying_wood {
            Stuff::Solids { alignment, view_range: material.number("viewRange") }
        } else {
            Stuff::Trees
        }
    }
}

fn look_alike(first: &ForestNode, second: &ForestNode) -> bool {
    let first = first.mesh_material();
    let second = second.mesh_material();
    first == second && first.is_own() == second.is_own()
}
