//! Horde3D's `.scene.xml`, with more kinds of node. Every transform here is in world space.

mod graph;
mod mesh_material;
pub(crate) mod nodes;
mod read;
mod tiles;
mod true_size;
mod unused;
mod water;

use std::collections::BTreeSet;
use std::sync::Arc;

use nalgebra::Matrix4;

use super::material::Material;
use super::mesh::Mesh;
use crate::elevation::Heightmap;
use crate::error::Diagnostic;
use crate::files::text::Origin;
pub(crate) use mesh_material::MeshMaterial;
pub(super) use read::read;
pub(crate) use tiles::Landscape;

/// Horde3D's default `meshQuality`.
pub(crate) const USUAL_MESH_QUALITY: f32 = 50.0;

/// Clones share each list, so changing one node copies only the list of its kind. A loaded one has at least one terrain. Each node's `origin` is its element.
#[derive(Debug, Clone, Default)]
pub(crate) struct SceneDescription {
    pub terrains: Arc<Vec<TerrainNode>>,
    /// Every terrain is part of one.
    pub landscapes: Arc<Vec<Landscape>>,
    pub sky: Option<EffectNode>,
    /// At most one of them is endless.
    pub waters: Arc<Vec<WaterNode>>,
    pub ground_covers: Arc<Vec<GroundCoverNode>>,
    pub forests: Arc<Vec<ForestNode>>,
    pub models: Arc<Vec<ModelNode>>,
    pub blur: Option<EffectNode>,
    pub camera: Option<CameraNode>,
    /// Warnings and notes.
    pub diagnostics: Arc<Vec<Diagnostic>>,
}

impl SceneDescription {
    /// Why the land cannot go on past its edges, if it cannot.
    pub fn why_no_surround(&self) -> Option<&'static str> {
        let reasons = [
            (self.sky.is_none(), "only the haze of a `<Sky>` can hide where a surround ends"),
            (self.landscapes.len() > 1, "a surround would cover the scene's other terrains"),
            (
                self.terrains.iter().any(|node| node.material.shader().is_some()),
                "a shader of your own sees the terrain alone",
            ),
        ];
        reasons.into_iter().find_map(|(holds, reason)| holds.then_some(reason))
    }

    /// The layers that plants can grow on: those of the first landscape.
    fn plant_layers(&self) -> Vec<String> {
        let terrains = self.landscapes.first().into_iter().flat_map(Landscape::terrains);
        let names: BTreeSet<_> =
            terrains.flat_map(|terrain| self.terrains[terrain].material.layers()).collect();
        names.into_iter().cloned().collect()
    }
}

#[derive(Debug, Clone)]
pub(crate) struct TerrainNode {
    pub origin: Origin,
    pub material: Material,
    /// From the unit cube.
    pub transform: Matrix4<f64>,
    pub heightmap: Arc<Heightmap>,
    pub mesh_quality: f32,
    pub allows_surround: bool,
}

/// A node that is nothing but its material: the sky, or the distance blur.
#[derive(Debug, Clone)]
pub(crate) struct EffectNode {
    pub origin: Origin,
    pub material: Material,
}

#[derive(Debug, Clone)]
pub(crate) struct WaterNode {
    pub origin: Origin,
    pub material: Material,
    /// The world height of the surface.
    pub level: f64,
    /// Each from the square of x and z in `0..=1`. With none, the water is endless.
    pub areas: Arc<[Matrix4<f64>]>,
}

#[derive(Debug, Clone)]
pub(crate) struct GroundCoverNode {
    pub origin: Origin,
    pub material: Material,
    /// One of the first landscape's layers.
    pub layer: Option<String>,
    /// Each from the square of x and z in `0..=1`.
    pub areas: Arc<[Matrix4<f64>]>,
}

#[derive(Debug, Clone)]
pub(crate) struct ForestNode {
    pub origin: Origin,
    pub material: Material,
    /// One of the first landscape's layers.
    pub layer: Option<String>,
    pub mesh: Arc<Mesh>,
    pub trees: Arc<[Matrix4<f64>]>,
}

impl ForestNode {
    /// A mesh of more triangles than this is drawn over a smaller area, unless the file says how far.
    const USUAL_TRIANGLES: f32 = 3000.0;
    const ROCKS_FLAG: u8 = 1;

    pub fn mesh_range(&self) -> f32 {
        let share = (Self::USUAL_TRIANGLES / (self.mesh.indices.len() / 3) as f32).sqrt().min(1.0);
        self.material.value("meshRange")[0]
            * if self.material.explicit("meshRange").is_some() { 1.0 } else { share }
    }

    pub fn mesh_material(&self) -> MeshMaterial<'_> {
        MeshMaterial { mesh: &self.mesh, material: &self.material, sampler: "treeMap" }
    }

    /// Whether it has more trees than its `<Tree>` nodes.
    pub fn scatters(&self) -> bool {
        self.trees.is_empty() || self.material.explicit("density").is_some()
    }

    pub fn is_of_rocks(&self) -> bool {
        self.material.flag(Self::ROCKS_FLAG)
    }
}

#[derive(Debug, Clone)]
pub(crate) struct ModelNode {
    pub origin: Origin,
    pub material: Material,
    pub mesh: Arc<Mesh>,
    pub transform: Matrix4<f64>,
}

impl ModelNode {
    pub fn mesh_material(&self) -> MeshMaterial<'_> {
        MeshMaterial { mesh: &self.mesh, material: &self.material, sampler: "modelMap" }
    }
}

#[derive(Debug, Clone, PartialEq)]
pub(crate) struct CameraNode {
    /// The camera looks along its negative z axis.
    pub transform: Matrix4<f64>,
    /// Vertical, in degrees.
    pub fov: f64,
    /// Of its picture, before the transform's scale, if it is orthographic.
    pub orthographic_height: Option<f64>,
}

/// Whether a scene file may start with this element.
pub(super) fn is_node(name: &str) -> bool {
    nodes::NodeDeclaration::named(name).is_some()
        || nodes::NOT_DRAWN.iter().any(|node| node.eq_ignore_ascii_case(name))
}
