//! Turns a scene's elements into its nodes. The order of the steps is here; what each kind does in them is in
//! that kind's file.

use std::collections::BTreeSet;
use std::sync::Arc;

use super::builder::{LoadedNode, PlacedNode, SceneBuilder};
use super::graph::{self, FoundNode};
use super::kind::{DrawnKind, Role, Stage, Uniqueness};
use super::kinds::terrain;
use super::request::{self, RequestedFiles};
use super::{KINDS, Landscape, MATERIALS, SceneDescription, mesh_material, tiles};
use crate::assets::loader::Loader;
use crate::assets::material::Declarations;
use crate::files::report::Report;
use crate::files::xml::Element;

/// A node that waits for its [`Stage`].
struct PendingNode {
    placed: PlacedNode,
    work: PendingWork,
}

enum PendingWork {
    WithoutMaterial(fn(PlacedNode, &mut SceneBuilder)),
    Drawn { kind: &'static DrawnKind, files: Box<RequestedFiles> },
}

/// Reads the scene under `root`. Nodes that have errors are left out, and the errors are in the loader's report.
pub(in crate::assets) fn read(loader: &mut Loader, root: &Arc<Element>) -> SceneDescription {
    let mut scene = SceneDescription::default();

    // Every file is requested before any is decoded, so that they are all decoded in parallel.
    let mut land = Vec::new();
    let mut on_land = Vec::new();
    let mut taken_kinds = BTreeSet::new();
    for found in graph::flatten(&mut loader.files, root) {
        if !admit(&found, &mut taken_kinds, &mut loader.files.report) {
            continue;
        }
        let stage = found.kind.stage;
        let Some(node) = PendingNode::request_files(found, loader) else { continue };
        match stage {
            Stage::Immediate => node.add_to(&mut scene, loader, None),
            Stage::Land => land.push(node),
            Stage::OnLand => on_land.push(node),
        }
    }
    terrain::check_count(land.len(), root, loader);
    loader.decode_requests();

    for node in land {
        node.add_to(&mut scene, loader, None);
    }
    scene.landscapes = tiles::landscapes(&scene.terrains, &mut loader.files.report).into();

    // Terrains that could not be read have no layers to compare a node's `layer` with.
    let layers = layers_of_first_landscape(&scene);
    let are_layers_known = !layers.is_empty() || !loader.files.report.has_errors();
    for node in on_land {
        node.add_to(&mut scene, loader, are_layers_known.then_some(&layers));
    }

    check(&scene, &mut loader.files.report);
    scene
}

/// Tells whether the scene uses a node, and warns if it does not. `taken_kinds` names the kinds whose one place in
/// the scene has been taken.
fn admit(node: &FoundNode, taken_kinds: &mut BTreeSet<&'static str>, report: &mut Report) -> bool {
    let name = node.kind.name;
    let origin = &node.placed.element.origin;
    match node.kind.uniqueness {
        Uniqueness::Many => true,
        Uniqueness::One => {
            let is_first = taken_kinds.insert(name);
            if !is_first {
                report.warning(origin, format!("a scene uses its first `<{name}>`; this one is ignored"));
            }
            is_first
        }
        Uniqueness::OneThatIs { adjective, applies, help } => {
            let is_used = !applies(&node.placed) || taken_kinds.insert(name);
            if !is_used {
                let message = format!("a scene uses its first {adjective} `<{name}>`; this one is ignored");
                report.warning_with_help(origin, message, help);
            }
            is_used
        }
    }
}

impl PendingNode {
    /// `None` for the roles that the walk of the graph has dealt with.
    fn request_files(found: FoundNode, loader: &mut Loader) -> Option<Self> {
        let mut placed = found.placed;
        let work = match found.kind.role {
            Role::Group | Role::Reference(_) | Role::Child => return None,
            Role::WithoutMaterial(add) => PendingWork::WithoutMaterial(add),
            Role::Drawn(kind) => {
                let declarations = Declarations { own: kind.material, all: &MATERIALS };
                let files = request::files(loader, &mut placed, declarations, &kind.main_file);
                PendingWork::Drawn { kind, files: Box::new(files) }
            }
        };
        Some(Self { placed, work })
    }

    /// `layers` are those of the first landscape, where they are known.
    fn add_to(self, scene: &mut SceneDescription, loader: &mut Loader, layers: Option<&[String]>) {
        match self.work {
            PendingWork::WithoutMaterial(add) => add(self.placed, &mut builder(scene, loader, layers)),
            PendingWork::Drawn { kind, files } => {
                let material = kind.finish_material(files.material, loader);
                let node = LoadedNode { placed: self.placed, material, main_file: files.main_file };
                (kind.add)(node, &mut builder(scene, loader, layers));
            }
        }
    }
}

fn builder<'a>(
    scene: &'a mut SceneDescription,
    loader: &'a mut Loader,
    layers: Option<&'a [String]>,
) -> SceneBuilder<'a> {
    SceneBuilder { scene, report: &mut loader.files.report, cache: loader.cache, layers }
}

/// The layers that plants can grow on, in alphabetical order.
fn layers_of_first_landscape(scene: &SceneDescription) -> Vec<String> {
    let terrains = scene.landscapes.first().map(Landscape::terrains).unwrap_or_default();
    let mut names = BTreeSet::new();
    for terrain in terrains {
        names.extend(scene.terrains[terrain].material.layers());
    }
    names.into_iter().cloned().collect()
}

/// Lets each kind warn of what shows only when all nodes are there.
fn check(scene: &SceneDescription, report: &mut Report) {
    mesh_material::report_findings(&Vec::from_iter(scene.meshes()), report);
    for kind in KINDS {
        (kind.check_nodes)(scene, report);
    }
    if !report.has_errors() {
        for kind in KINDS {
            (kind.check_scene)(scene, report);
        }
    }
}
