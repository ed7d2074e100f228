//! A `<Forest>` node with its trees planted: what both the light map and the tree pass start from.

use std::rc::Rc;
use std::sync::Arc;

use nalgebra::{Matrix4, Vector3};

use crate::assets::scene::ForestNode;
use crate::render::images::cutout_mipmaps;
use crate::render::resource_cache::{ResourceCache, Same, SlowKey};
use crate::world::forest::{Forest, MOST_PLACES, Planting, Tree};
use crate::world::tree_model::{TreeModel, TreeVertex};
use crate::{Diagnostic, Error, Scene};

/// While its rules keep changing, a forest is planted anew this often, in frames.
const REPLANTING_PERIOD: u32 = 45;
/// An impostor is far smaller than a texture of this side.
const MODEL_TEXELS: u32 = 1024;

#[derive(Clone, PartialEq)]
struct ForestKey {
    index: i64,
    planting: Planting,
    placed: Arc<[Matrix4<f64>]>,
}

impl SlowKey for ForestKey {
    fn stands_in_for(&self, wanted: &Self) -> Option<u32> {
        let [own, other] = [self, wanted].map(|key| (key.index, &key.planting.habitat.sampler.ground));
        (own == other).then_some(REPLANTING_PERIOD)
    }
}

#[derive(Clone)]
pub(super) struct PlantedForest {
    /// Keeps `forest` in the cache.
    _shared: Rc<Arc<Forest>>,
    pub forest: Arc<Forest>,
    pub node: ForestNode,
    pub model: Rc<Arc<TreeModel>>,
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
        let planted = |(index, node): (i64, &ForestNode)| {
            let material = &node.material;
            let scatters = node.trees.is_empty() || material.explicit("density").is_some();
            let planting = Planting {
                habitat: scene.habitat(node.layer.as_deref()),
                // Two forests with one seed would put their trees in the same places.
                seed: material.number("seed") as i64 * 64 + index,
                density: if scatters { material.number("density").into() } else { 0.0 },
                heights: material.pair("heightRange"),
                slopes: material.pair("slopeRange"),
                clearings: material.number("clearings"),
                clearing_size: material.number("clearingSize").max(1e-3).into(),
                sizes: material.pair("treeSize").map(|size| size.max(0.0)),
            };
            if planting.places() > MOST_PLACES {
                let message = format!(
                    "the forest is thinner than asked: on land this wide its density needs more than {MOST_PLACES} places"
                );
                notes.push(node.origin.diagnostic(crate::Severity::Note, message));
            }
            let height = node.mesh.positions.iter().map(|position| position[1]).fold(1e-6, f32::max);
            let plant = |_: &mut _, key: &ForestKey| {
                let ForestKey { planting, placed, .. } = key.clone();
                Ok(move || Arc::new(Forest::new(&planting, &placed)))
            };
            let key = ForestKey { index, planting, placed: node.trees.clone() };
            let shared = resources.share_slowly(key, plant, |_, forest| Ok(forest))?;
            Ok(Self {
                forest: Arc::clone(&shared),
                _shared: shared,
                node: node.clone(),
                model: shared_model(resources, node, height)?,
                height,
                radius: node.mesh.positions.iter().map(|[x, _, z]| x.hypot(*z) / height).fold(1e-3, f32::max),
            })
        };
        (0..).zip(&scene.description.forests).map(planted).collect()
    }

    /// The radius of a sphere around a tree's root that holds all of it.
    pub fn extent(&self, tree: &Tree) -> f64 {
        (tree.height * (1.0 + self.radius * tree.girth)).into()
    }
}

fn shared_model(
    resources: &mut ResourceCache,
    node: &ForestNode,
    height: f32,
) -> Result<Rc<Arc<TreeModel>>, Error> {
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
