//! A `<Forest>` node with its trees planted: what both the light map and the tree pass start from.

use std::ops::RangeInclusive;
use std::sync::Arc;

use nalgebra::Vector3;

use super::images::{cutout_mipmaps, mean_colour};
use super::scheduler::{Recipe, Task, Urgency};
use crate::assets::scene::{DrawnPart, ForestNode};
use crate::world::light::light_map::Caster;
use crate::world::plants::forest::{Forest, MOST_PLACES, Planting};
use crate::world::plants::tree_model::{Framing, TreeModel, TreePart, TreeVertex};
use crate::world::wrap::Wrap;
use crate::{Diagnostic, Scene, Severity};

/// The elevation from which a far wood is mostly seen, in radians.
const CANOPY_ELEVATION: f32 = 0.6;
/// The side of the picture that a crown's mean colour is taken from, in pixels.
const CANOPY_PIXELS: usize = 64;
/// How far sunlight wraps around to the far side of a crown.
const TRANSLUCENCY: f32 = 0.45;
/// The longest side of a texture that impostors and shadows are drawn from. They are far smaller than this.
const MODEL_TEXELS: u32 = 1024;
/// Texture coordinates within this range do not repeat, but for an exporter's rounding.
const ONE_REPEAT: RangeInclusive<f32> = -0.001..=1.001;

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
    pub fn new(scene: &Scene, forest: usize) -> Self {
        Self { forest, planting: scene.planting(forest) }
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
    pub model: Arc<TreeModel>,
    /// The mesh's own height.
    pub height: f32,
    /// How far the mesh reaches from its axis, as a share of its height.
    pub radius: f32,
}

impl PlantedForest {
    /// The tree's model is shared with any of `others` that has the same mesh and textures.
    pub fn new(node: &ForestNode, forest: Arc<Forest>, others: &[Self]) -> Self {
        if let Some(alike) = others.iter().find(|other| look_alike(&other.node, node)) {
            return Self { forest, node: node.clone(), ..alike.clone() };
        }
        let [height, radius] = node.mesh.height_and_radius();
        Self { forest, node: node.clone(), model: Arc::new(model(node, height, radius)), height, radius }
    }

    /// Whether both have the same trees, but for edits.
    pub fn has_trees_of(&self, other: &Self) -> bool {
        self.forest.is_version_of(&other.forest) && Arc::ptr_eq(&self.node.mesh, &other.node.mesh)
    }

    /// The radius of a sphere around its root that holds all of a tree of this height and width.
    pub fn extent(&self, height: f32, width: f32) -> f64 {
        (height + self.radius * width).into()
    }

    pub fn translucency(&self) -> f32 {
        if self.node.is_of_rocks() { 0.0 } else { TRANSLUCENCY }
    }

    pub fn caster(&self) -> Caster {
        Caster { forest: self.forest.clone(), radius: self.radius }
    }
}

fn look_alike(first: &ForestNode, second: &ForestNode) -> bool {
    let first = first.mesh_material();
    let second = second.mesh_material();
    first == second && first.is_own() == second.is_own()
}

/// The node's mesh as the processor draws it, scaled to a height of 1.
fn model(node: &ForestNode, height: f32, radius: f32) -> TreeModel {
    let mesh = &node.mesh;
    let drawn_parts = node.mesh_material().parts();
    let has_own_colours = node.mesh_material().is_own();
    let vertex = |at: u32| TreeVertex {
        position: Vector3::from(mesh.positions[at as usize]) / height,
        normal: mesh.normals[at as usize].into(),
        uv: mesh.uvs[at as usize].into(),
        colour: if has_own_colours { mesh.colours[at as usize] } else { [1.0; 3] }.into(),
    };
    let part = |DrawnPart { indices, texture, wrap, .. }: &DrawnPart| {
        let (corners, _) = mesh.indices[indices.clone()].as_chunks();
        let triangles: Vec<[TreeVertex; 3]> = corners.iter().map(|corners| corners.map(vertex)).collect();
        // Bark may repeat; a sheet of cut-outs must not.
        let mut coordinates = triangles.as_flattened().iter().flat_map(|vertex| &vertex.uv);
        let passes_the_edge = coordinates.any(|coordinate| !ONE_REPEAT.contains(coordinate));
        TreePart {
            triangles,
            mipmaps: cutout_mipmaps(&texture.image, MODEL_TEXELS),
            wrap: if passes_the_edge { *wrap } else { [Wrap::Clamp; 2] },
            is_nearest: !texture.bilinear,
        }
    };
    let mut model = TreeModel {
        parts: drawn_parts.iter().map(part).collect(),
        mean_colour: mean_colour(&drawn_parts[0].texture.image, true),
    };
    if has_own_colours {
        let framing = Framing { radius, bottom: -radius, top: 1.0 + radius };
        let seen = model.draw(CANOPY_ELEVATION, framing, [CANOPY_PIXELS; 2]);
        let colours = || seen.iter().flatten().map(|fragment| fragment.albedo);
        model.mean_colour = colours().sum::<Vector3<f32>>() / colours().count().max(1) as f32;
    }
    model
}
