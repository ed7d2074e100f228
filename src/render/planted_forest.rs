//! A `<Forest>` node with its trees planted: what both the light map and the tree pass start from.

use std::cell::RefCell;
use std::rc::Rc;
use std::sync::Arc;

use nalgebra::Vector3;

use crate::assets::scene::ForestNode;
use crate::render::images::cutout_mipmaps;
use crate::render::resource_cache::{ResourceCache, Same, Sendable, SlowKey};
use crate::world::forest::{Forest, MOST_PLACES, Planting};
use crate::world::light_map::Caster;
use crate::world::tree_model::{TreeModel, TreeVertex};
use crate::{Diagnostic, Error, Scene};

/// While its rules keep changing, a forest is planted anew this often, in frames.
const REPLANTING_PERIOD: u32 = 45;
/// An impostor is far smaller than a texture of this side.
const MODEL_TEXELS: u32 = 1024;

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
                model: shared_model(resources, node, height)?,
                height,
                radius,
            })
        };
        (0..).zip(&scene.description.forests).map(planted).collect()
    }

    /// The radius of a sphere around its root that holds all of a tree of this height and width.
    pub fn extent(&self, [height, width]: [f32; 2]) -> f64 {
        (height + self.radius * width).into()
    }

    pub fn caster(&self) -> Caster {
        Caster { forest: self.forest.clone(), radius: self.radius }
    }
}

fn shared_model(
    resources: &mut ResourceCache,
    node: &ForestNode,
    height: f32,
) -> Result<Sendable<TreeModel>, Error> {
    let (mesh, map) = (&node.mesh, node.material.texture("treeMap").expect("the sampler has a default"));
    resources.share((Same(mesh.clone()), Same(map.image.clone()), map.repeat), |_, _| {
        let vertex = |at: u32| TreeVertex {
            position: Vector3::from(mesh.positions[at as usize]) / height,
            normal: mesh.normals[at as usize].into(),
            uv: mesh.uvs[at as usize].into(),
        };
        Ok(Arc::new(TreeModel {
            triangles: mesh.indices.as_chunks().0.iter().map(|corners| corners.map(vertex)).collect(),
            mipmaps: cutout_mipmaps(&map.image, MODEL_TEXELS),
            // Bark may repeat; a sheet of cut-outs must not.
            repeats: map.repeat && mesh.uvs.as_flattened().iter().any(|t| !(-0.001..=1.001).contains(t)),
        }))
    })
}
