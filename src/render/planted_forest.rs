//! A `<Forest>` node with its trees planted: what both the light map and the tree pass start from.

use std::cell::RefCell;
use std::ops::{Range, RangeInclusive};
use std::rc::Rc;
use std::sync::Arc;

use nalgebra::Vector3;

use crate::assets::Texture;
use crate::assets::scene::ForestNode;
use crate::render::images::{cutout_mipmaps, mean_colour};
use crate::render::resource_cache::{ResourceCache, Same, Sendable, SlowKey};
use crate::world::light::light_map::Caster;
use crate::world::plants::forest::{Forest, MOST_PLACES, Planting};
use crate::world::plants::tree_model::{TreeModel, TreePart, TreeVertex};
use crate::{Diagnostic, Error, Scene};

/// While its rules keep changing, a forest is planted anew this often, in frames.
const REPLANTING_PERIOD: u32 = 45;
/// In radians: a far wood is mostly seen from this far above.
const CANOPY_ELEVATION: f32 = 0.6;
/// How far sunlight wraps around to the far side of a crown.
const TRANSLUCENCY: f32 = 0.45;
/// An impostor is far smaller than a texture of this side.
const MODEL_TEXELS: u32 = 1024;
/// Texture coordinates within this do not repeat, but for an exporter's rounding.
const ONE_REPEAT: RangeInclusive<f32> = -0.001..=1.001;

#[derive(Clone, PartialEq)]
struct ForestKey {
    index: usize,
    planting: Planting,
}

impl SlowKey for ForestKey {
    fn stands_in_for(&self, wanted: &Self) -> Option<u32> {
        let [own, other] = [self, wanted].map(|key| (key.index, &key.planting.habitat.sampler.ground));
        (own == other).then_some(REPLANTING_PERIOD)
    }
}

/// The cache's entry, which holds the latest version.
pub(super) type SharedForest = RefCell<Arc<Forest>>;

#[derive(Clone)]
pub(super) struct PlantedForest {
    pub shared: Rc<SharedForest>,
    pub forest: Arc<Forest>,
    pub node: ForestNode,
    pub model: Sendable<TreeModel>,
    /// The mesh's own height.
    pub height: f32,
    /// How far the mesh reaches from its axis, as a share of its height.
    pub radius: f32,
}

impl PlantedForest {
    pub fn all(
        resources: &mut ResourceCache,
        scene: &Scene,
        notes: &mut Vec<Diagnostic>,
    ) -> Result<Vec<Self>, Error> {
        let planted = |(index, node): (usize, &ForestNode)| {
            let planting = scene.planting(index);
            if planting.places() > MOST_PLACES {
                let message = format!(
                    "the forest is thinner than asked: on land this wide its density needs more than {MOST_PLACES} places"
                );
                notes.push(node.origin.diagnostic(crate::Severity::Note, message));
            }
            let [height, radius] = node.mesh.height_and_radius();
            let plant = |_: &mut _, key: &ForestKey| {
                let planting = key.planting.clone();
                Ok(move || Arc::new(Forest::new(planting)))
            };
            let shared = resources
                .share_slowly(ForestKey { index, planting }, plant, |_, forest| Ok(RefCell::new(forest)))?;
            let forest = shared.borrow().on(&scene.grounds[0]);
            shared.replace(forest.clone());
            Ok(Self {
                forest,
                shared,
                node: node.clone(),
                model: shared_model(resources, node, [height, radius])?,
                height,
                radius,
            })
        };
        (0..).zip(scene.description.forests.iter()).map(planted).collect()
    }

    /// The radius of a sphere around its root that holds all of a tree of this height and width.
    pub fn extent(&self, [height, width]: [f32; 2]) -> f64 {
        (height + self.radius * width).into()
    }

    pub fn translucency(&self) -> f32 {
        if self.node.is_of_rocks() { 0.0 } else { TRANSLUCENCY }
    }

    pub fn caster(&self) -> Caster {
        Caster { forest: self.forest.clone(), radius: self.radius }
    }
}

fn shared_model(
    resources: &mut ResourceCache,
    node: &ForestNode,
    [height, radius]: [f32; 2],
) -> Result<Sendable<TreeModel>, Error> {
    let (mesh, surfaces) = (&node.mesh, node.mesh_material().surfaces());
    let maps: Vec<_> = surfaces.iter().map(|(_, map)| (Same(map.image.clone()), map.repeat)).collect();
    resources.share((Same(mesh.clone()), maps), |_, _| {
        let vertex = |at: u32| TreeVertex {
            position: Vector3::from(mesh.positions[at as usize]) / height,
            normal: mesh.normals[at as usize].into(),
            uv: mesh.uvs[at as usize].into(),
            colour: if node.mesh_material().is_own() { mesh.colours[at as usize] } else { [1.0; 3] }.into(),
        };
        let part = |(indices, map): &(Range<usize>, Texture)| {
            let triangles: Vec<[TreeVertex; 3]> = mesh.indices[indices.clone()]
                .as_chunks()
                .0
                .iter()
                .map(|corners| corners.map(vertex))
                .collect();
            // Bark may repeat; a sheet of cut-outs must not.
            let repeats = map.repeat
                && triangles.as_flattened().iter().flat_map(|it| &it.uv).any(|t| !ONE_REPEAT.contains(t));
            TreePart { triangles, mipmaps: cutout_mipmaps(&map.image, MODEL_TEXELS), repeats }
        };
        let mut model = TreeModel {
            parts: surfaces.iter().map(part).collect(),
            mean_colour: mean_colour(&surfaces[0].1.image, true),
        };
        if node.mesh_material().is_own() {
            let seen = model.draw(CANOPY_ELEVATION, [radius, -radius, 1.0 + radius], [64; 2]);
            let colours = || seen.iter().flatten().map(|fragment| fragment.albedo);
            model.mean_colour = colours().sum::<Vector3<f32>>() / colours().count().max(1) as f32;
        }
        Ok(Arc::new(model))
    })
}
