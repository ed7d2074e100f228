//! Horde3D's `.scene.xml`, with more kinds of node. Every transform here is in world space.
//!
//! Each kind of node has one file in `kinds/`, which holds all that is known about it. This file registers the
//! kinds. `graph.rs` and `read.rs` load a scene from what the kinds declare.

pub(crate) mod attribute;
mod builder;
mod canopy;
mod drape;
mod graph;
pub(crate) mod kind;
mod mesh_material;
mod node;
mod pose;
mod read;
mod request;
mod tiles;
mod unused;

mod kinds {
    //! One file for each kind of node.

    pub(super) mod area;
    pub(super) mod camera;
    pub(super) mod distance_blur;
    pub(super) mod forest;
    mod forest_material;
    pub(super) mod ground_cover;
    pub(super) mod group;
    pub(super) mod model;
    pub(super) mod reference;
    pub(super) mod sky;
    pub(super) mod terrain;
    pub(super) mod tree;
    pub(super) mod water;
}

use std::sync::{Arc, LazyLock};

use super::material::Material;
use super::parameters::Declaration;
use crate::error::Diagnostic;
use crate::files::text::Origin;
use kind::{DrawnKind, NodeKind};
pub(crate) use kinds::camera::CameraNode;
pub(crate) use kinds::forest::{ForestNode, LEVEL_RANGE_SHARE};
pub(crate) use kinds::ground_cover::GroundCoverNode;
pub(crate) use kinds::model::ModelNode;
pub(crate) use kinds::reference::referenced_files;
pub(crate) use kinds::terrain::{TerrainNode, USUAL_MESH_QUALITY};
pub(crate) use kinds::water::WaterNode;
pub(crate) use mesh_material::{DrawnEmission, DrawnPart, MeshMaterial};
pub(crate) use node::{EffectNode, Node};
pub(super) use read::read;
pub(crate) use tiles::Landscape;

/// Every kind of node, in the order of the reference page and of the panel.
pub(crate) static KINDS: &[&NodeKind] = &[
    &kinds::group::KIND,
    &kinds::reference::KIND,
    &kinds::terrain::KIND,
    &kinds::sky::KIND,
    &kinds::water::KIND,
    &kinds::ground_cover::KIND,
    &kinds::area::KIND,
    &kinds::forest::KIND,
    &kinds::tree::KIND,
    &kinds::model::KIND,
    &kinds::distance_blur::KIND,
    &kinds::camera::KIND,
];

/// Horde3D's nodes that are accepted in a file, but not drawn.
const NOT_DRAWN: [&str; 5] = ["Mesh", "Joint", "Light", "Emitter", "Compute"];

/// What the material of each kind of node can set, in the order of [`KINDS`].
pub(crate) static MATERIALS: LazyLock<Vec<&Declaration>> =
    LazyLock::new(|| drawn_kinds().map(|kind| kind.material).collect());

/// The nodes of a scene, by kind. A scene that has been loaded has at least one terrain.
///
/// Clones share each list, so changing one node copies only the list of its kind.
#[derive(Debug, Clone, Default)]
pub(crate) struct SceneDescription {
    pub terrains: Arc<Vec<TerrainNode>>,
    /// Every terrain is part of one landscape. Each load makes a new list, and nothing else does.
    pub landscapes: Arc<Vec<Landscape>>,
    pub sky: Option<EffectNode>,
    /// At most one water is endless.
    pub waters: Arc<Vec<WaterNode>>,
    pub ground_covers: Arc<Vec<GroundCoverNode>>,
    pub forests: Arc<Vec<ForestNode>>,
    pub models: Arc<Vec<ModelNode>>,
    pub blur: Option<EffectNode>,
    pub camera: Option<CameraNode>,
    /// The cameras after the first, through which a flight goes on.
    pub waypoints: Arc<Vec<CameraNode>>,
    /// The warnings and notes from loading.
    pub diagnostics: Arc<Vec<Diagnostic>>,
}

/// A node that has a material. Nodes of one kind are counted from 0, in the scene file's order.
#[derive(Debug, Clone, Copy, PartialEq, Eq, Hash)]
#[non_exhaustive]
pub enum Part {
    /// A `<Terrain>`. The first terrain's material also sets the light on the tiles that adjoin it, and on all that
    /// is no terrain.
    Terrain(usize),
    /// The `<Sky>`.
    Sky,
    /// The first `<Water>`.
    Water,
    /// A `<GroundCover>`.
    GroundCover(usize),
    /// A `<Forest>`.
    Forest(usize),
    /// The `<DistanceBlur>`.
    DistanceBlur,
    /// A `<Water>` after the first: 0 is the second.
    ExtraWater(usize),
    /// A `<Model>`.
    Model(usize),
}

/// Where a [`SceneDescription`] keeps a node.
#[derive(Clone, Copy)]
pub(crate) struct NodeAddress {
    pub kind: &'static DrawnKind,
    /// The node's number among the nodes of its kind.
    pub index: usize,
}

impl Part {
    /// Where a scene keeps this part, if it has it. [`DrawnKind::part`] leads the other way.
    pub(crate) fn address(self) -> NodeAddress {
        let at = |kind, index| NodeAddress { kind, index };
        match self {
            Self::Terrain(index) => at(&kinds::terrain::DRAWN, index),
            Self::Sky => at(&kinds::sky::DRAWN, 0),
            Self::Water => at(&kinds::water::DRAWN, 0),
            Self::ExtraWater(index) => at(&kinds::water::DRAWN, index.saturating_add(1)),
            Self::GroundCover(index) => at(&kinds::ground_cover::DRAWN, index),
            Self::Forest(index) => at(&kinds::forest::DRAWN, index),
            Self::Model(index) => at(&kinds::model::DRAWN, index),
            Self::DistanceBlur => at(&kinds::distance_blur::DRAWN, 0),
        }
    }
}

impl SceneDescription {
    pub fn node(&self, part: Part) -> Option<&dyn Node> {
        let NodeAddress { kind, index } = part.address();
        (kind.list)(self).node(index)
    }

    /// Copies the list of the part's kind first, if a clone shares that list.
    pub fn material_mut(&mut self, part: Part) -> Option<&mut Material> {
        let NodeAddress { kind, index } = part.address();
        Some((kind.list_mut)(self).node_mut(index)?.material_mut())
    }

    /// Every node that has a material, kind by kind.
    pub fn nodes(&self) -> impl Iterator<Item = (Part, &dyn Node)> {
        drawn_kinds().flat_map(|kind| kind.nodes_in(self))
    }

    /// The nodes that may differ from those of `other`. A list that both scenes share is skipped, and costs no time.
    pub fn nodes_not_shared_with(&self, other: &Self) -> impl Iterator<Item = (Part, &dyn Node)> {
        drawn_kinds().filter(|kind| !kind.is_list_shared(self, other)).flat_map(|kind| kind.nodes_in(self))
    }

    /// The mesh of every node that has one, with the node's place in its file.
    pub fn meshes(&self) -> impl Iterator<Item = (MeshMaterial<'_>, &Origin)> {
        self.nodes().filter_map(|(_, node)| Some((node.drawn_mesh()?, node.origin())))
    }
}

/// The kinds of node that have a material.
fn drawn_kinds() -> impl Iterator<Item = &'static DrawnKind> {
    KINDS.iter().filter_map(|kind| kind.drawn())
}

/// The kind of node that takes a material of this declaration.
pub(crate) fn kind_of_material(declaration: &Declaration) -> &'static DrawnKind {
    let kind = drawn_kinds().find(|kind| kind.material.name == declaration.name);
    kind.expect("every material is declared by a kind of node")
}

/// The kind of node that an element of this name is, in any letter case.
fn kind_named(name: &str) -> Option<&'static NodeKind> {
    KINDS.iter().copied().find(|kind| kind.name.eq_ignore_ascii_case(name))
}

/// The names of the kinds that may hold a `child`, in alphabetical order.
pub(crate) fn owners_of(child: &NodeKind) -> Vec<&'static str> {
    let owners = KINDS.iter().filter(|owner| owner.rule_for_child(child).is_some());
    let mut names: Vec<_> = owners.map(|owner| owner.name).collect();
    names.sort_unstable();
    names
}

/// Whether a scene file may start with an element of this name.
pub(super) fn is_node(name: &str) -> bool {
    kind_named(name).is_some() || NOT_DRAWN.iter().any(|node| node.eq_ignore_ascii_case(name))
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn the_part_of_each_kind_leads_back_to_that_kind() {
        for kind in KINDS {
            let Some(drawn) = kind.drawn() else { continue };
            assert_eq!(drawn.material.name, kind.name);
            let nodes = if matches!(kind.uniqueness, kind::Uniqueness::One) { 1 } else { 3 };
            for index in 0..nodes {
                let address = (drawn.part)(index).address();
                assert!(std::ptr::eq(address.kind, drawn), "{}", kind.name);
                assert_eq!(address.index, index, "{}", kind.name);
            }
        }
    }
}
