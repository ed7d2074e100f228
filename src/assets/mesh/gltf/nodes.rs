//! Walks a file's nodes, to find which meshes are drawn and where.

use std::sync::LazyLock;

use nalgebra::{Matrix4, Quaternion, UnitQuaternion, Vector3};

use super::accessor::Accessor;
use super::buffers::Buffers;
use super::document::{Document, Instancing, Node, Whole, item};
use super::levels::{self, Versions};
use crate::assets::mesh::Neighbours;
use crate::assets::mesh::level_mark::{LevelMark, Object};

/// The most nodes in a scene. A node counts once for each place where it is used.
const MAX_NODES: usize = 100_000;
/// The most instances of one node.
const MAX_INSTANCES: usize = 1_000_000;
/// The quaternion of no rotation: x, y, z and w.
const UNTURNED: [f64; 4] = [0.0, 0.0, 0.0, 1.0];

/// Holds the meshes of a file that places none.
static PLAIN_NODE: LazyLock<Node> = LazyLock::new(Node::default);

/// One use of a mesh.
pub(super) struct PlacedMesh<'a> {
    pub mesh: Whole,
    pub node: &'a Node,
    pub instancing: Option<&'a Instancing>,
    pub level: Option<LevelMark>,
    /// From the node's space to the scene's.
    transform: Matrix4<f64>,
}

/// What a scene draws.
#[derive(Default)]
pub(super) struct Placement<'a> {
    pub meshes: Vec<PlacedMesh<'a>>,
    /// The versions that `MSFT_lod` names. One that has no meshes hides its object at that level.
    pub versions: Vec<LevelMark>,
}

impl PlacedMesh<'_> {
    /// The transform of each of the node's instances, or else the node's own.
    pub fn copies(&self, buffers: &Buffers) -> Result<Vec<Matrix4<f64>>, String> {
        let Some(instancing) = self.instancing else { return Ok(vec![self.transform]) };
        let copies = instances(instancing, &self.transform, buffers);
        copies.map_err(|cause| format!("the instances of `meshes[{}]`: {cause}", self.mesh))
    }
}

/// Reads `EXT_mesh_gpu_instancing`.
fn instances(
    instancing: &Instancing,
    node_transform: &Matrix4<f64>,
    buffers: &Buffers,
) -> Result<Vec<Matrix4<f64>>, String> {
    let open = |name: &str, shape: &str| {
        instancing.attributes.get(name).map(|&index| Accessor::open(buffers, index, &[shape])).transpose()
    };
    let translations = open("TRANSLATION", "VEC3")?;
    let rotations = open("ROTATION", "VEC4")?;
    let scales = open("SCALE", "VEC3")?;
    let counts = [&translations, &rotations, &scales].into_iter().flatten().map(|accessor| accessor.count);
    let count = counts.min().unwrap_or(1);
    if count > MAX_INSTANCES {
        return Err(format!("there are too many; the limit is {MAX_INSTANCES}"));
    }
    buffers.budget.spend_numbers(count * node_transform.len())?;
    let instance = |at: usize| {
        let translation = translations.as_ref().map(|accessor| accessor.row(at));
        let rotation = rotations.as_ref().map(|accessor| accessor.row(at));
        let scale = scales.as_ref().map(|accessor| accessor.row(at));
        node_transform * composed(translation, rotation, scale)
    };
    Ok((0..count).map(instance).collect())
}

/// The transform that scales, then turns, then moves.
fn composed(
    translation: Option<[f64; 3]>,
    rotation: Option<[f64; 4]>,
    scale: Option<[f64; 3]>,
) -> Matrix4<f64> {
    let quaternion = Quaternion::from(rotation.unwrap_or(UNTURNED));
    let rotation = UnitQuaternion::try_new(quaternion, 0.0).unwrap_or_default();
    Matrix4::new_translation(&Vector3::from(translation.unwrap_or_default()))
        * rotation.to_homogeneous()
        * Matrix4::new_nonuniform_scaling(&Vector3::from(scale.unwrap_or([1.0; 3])))
}

/// A node, as a walk has reached it.
struct Visit<'a> {
    index: Whole,
    node: &'a Node,
    /// From the node's space to the scene's.
    transform: Matrix4<f64>,
    /// False if the node, or one above it, is hidden by `KHR_node_visibility`.
    is_visible: bool,
    /// The level of detail of the node, or else of the nearest one above it that has any.
    level: Option<LevelMark>,
    /// Whether `MSFT_lod` has given this very node its level.
    is_version: bool,
}

/// A node that a walk has yet to visit.
struct Waiting {
    index: Whole,
    /// The parent's place among the visits.
    parent: Option<usize>,
    /// Is there if the node stands in for another, by `MSFT_lod`.
    version: Option<LevelMark>,
}

/// The `roots` and all nodes under them, in the file's order. Each node is followed by its coarser `versions`.
fn walk<'a>(document: &'a Document, roots: &[Whole], versions: &Versions) -> Result<Vec<Visit<'a>>, String> {
    let mut visits: Vec<Visit> = Vec::new();
    let wait_for = |waiting: &mut Vec<Waiting>, nodes: &[Whole], parent: Option<usize>| {
        // Some exporters also list a coarser version as an ordinary node.
        let ordinary = nodes.iter().rev().filter(|&&index| !versions.is_coarser(index));
        waiting.extend(ordinary.map(|&index| Waiting { index, parent, version: None }));
    };
    let mut waiting = Vec::new();
    wait_for(&mut waiting, roots, None);
    while let Some(Waiting { index, parent, mut version }) = waiting.pop() {
        if visits.len() + waiting.len() >= MAX_NODES {
            return Err(format!("it has too many nodes, or a node inside itself; the limit is {MAX_NODES}"));
        }
        let node = item(&document.nodes, "nodes", index)?;
        let own_transform = match &node.matrix {
            Some(columns) => Matrix4::from_column_slice(&columns[..]),
            None => composed(node.translation, node.rotation, node.scale),
        };
        let inherited_level = parent.and_then(|at| visits[at].level.clone());
        // Within one version of a node, neither names nor other versions count.
        let is_within_version =
            inherited_level.as_ref().is_some_and(|mark| matches!(mark.object, Object::Node(_)));
        if version.is_none() && !is_within_version {
            let mut own_versions = versions.of(index, node, Object::Node(visits.len()));
            version = own_versions.next().map(|(_, mark)| mark);
            waiting.extend(own_versions.rev().map(|(index, mark)| Waiting {
                index,
                parent,
                version: Some(mark),
            }));
        }
        let is_version = version.is_some();
        let named_level = levels::named(&node.name).filter(|_| !is_within_version);
        let level = version.or(named_level).or(inherited_level);
        let parent = parent.map(|at| &visits[at]);
        let transform = parent.map_or(own_transform, |parent| parent.transform * own_transform);
        let is_hidden = node.extensions.visibility.as_ref().is_some_and(|own| own.visible == Some(false));
        let is_visible = !is_hidden && parent.is_none_or(|parent| parent.is_visible);
        wait_for(&mut waiting, &node.children, Some(visits.len()));
        visits.push(Visit { index, node, transform, is_visible, level, is_version });
    }
    Ok(visits)
}

/// The nodes that are no other node's child.
fn parentless(document: &Document) -> Vec<Whole> {
    let mut has_parent = vec![false; document.nodes.len()];
    for child in document.nodes.iter().flat_map(|node| &node.children) {
        if let Some(flag) = has_parent.get_mut(child.0) {
            *flag = true;
        }
    }
    (0..has_parent.len()).filter(|&at| !has_parent[at]).map(Whole).collect()
}

/// For each node, the transform from its space to the scene's.
pub(super) fn world_transforms(document: &Document) -> Result<Vec<Matrix4<f64>>, String> {
    let mut transforms = vec![Matrix4::identity(); document.nodes.len()];
    for visit in walk(document, &parentless(document), &Versions::default())? {
        transforms[visit.index.0] = visit.transform;
    }
    Ok(transforms)
}

/// The meshes of the file's default scene. If that has none, they are those of the first scene that is not empty, or
/// else those of all nodes. A file that is a mere library of meshes has them all at its origin.
pub(super) fn placed_meshes<'a>(
    document: &'a Document,
    versions: &Versions,
    neighbours: &Neighbours,
) -> Result<Placement<'a>, String> {
    let default_scene = document.scene.map(|index| item(&document.scenes, "scenes", index)).transpose()?;
    let filled_scenes = || document.scenes.iter().filter(|scene| !scene.nodes.is_empty());
    let all_roots = parentless(document);
    let level_of_mesh = |mesh: Whole| levels::named(&document.meshes.get(mesh.0)?.name);
    let scene_roots = default_scene.into_iter().chain(filled_scenes().next()).map(|scene| &scene.nodes);
    for roots in scene_roots.chain([&all_roots]) {
        let visits = walk(document, roots, versions)?;
        if visits.iter().all(|visit| visit.node.mesh.is_none()) {
            continue;
        }
        if *roots != all_roots && filled_scenes().any(|scene| scene.nodes != *roots) {
            neighbours.leave_out("other scenes");
        }
        let mut placement = Placement::default();
        for Visit { node, transform, is_visible, level, is_version, .. } in visits {
            if is_version {
                placement.versions.extend(level.clone());
            }
            if let Some(mesh) = node.mesh.filter(|_| is_visible) {
                let instancing = node.extensions.instancing.as_ref();
                let level = level.or_else(|| level_of_mesh(mesh));
                placement.meshes.push(PlacedMesh { mesh, node, instancing, level, transform });
            }
        }
        return Ok(placement);
    }
    let unplaced = |mesh| PlacedMesh {
        mesh: Whole(mesh),
        node: &PLAIN_NODE,
        instancing: None,
        level: level_of_mesh(Whole(mesh)),
        transform: Matrix4::identity(),
    };
    Ok(Placement { meshes: (0..document.meshes.len()).map(unplaced).collect(), versions: Vec::new() })
}
