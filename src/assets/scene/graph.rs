//! Walks the scene graph, through references, to a flat list of nodes in world space.

use std::collections::BTreeMap;
use std::sync::Arc;

use nalgebra::Matrix4;

use super::attribute::{AttributeDeclaration, COMMON_ATTRIBUTES, Purpose};
use super::builder::PlacedNode;
use super::kind::{NodeKind, Role};
use super::pose::Pose;
use super::{KINDS, NOT_DRAWN, kind_named, owners_of, unused};
use crate::files::file::File;
use crate::files::reader::FileReader;
use crate::files::report::Report;
use crate::files::xml::Element;

/// The longest chain of scene files that include one another.
const MAX_REFERENCE_DEPTH: usize = 16;
/// The most elements in a scene. A file's elements count each time that the file is included.
const MAX_NODES: usize = 100_000;
/// The most nodes with a material, apart from the kinds that have a limit of their own.
const MAX_DRAWN_NODES: usize = 64;
/// The deepest nesting of elements, through all included files.
const MAX_DEPTH: usize = 128;
/// Every entry of a world transform stays below this size.
const MAX_TRANSFORM_ENTRY: f64 = 1e12;

/// A node that the scene is to get: no group, reference or child.
pub(super) struct FoundNode {
    pub kind: &'static NodeKind,
    pub placed: PlacedNode,
}

/// What an element inherits from the elements around it.
#[derive(Clone, Copy)]
struct Ancestry {
    transform: Matrix4<f64>,
    has_negative_sy: bool,
    /// The nearest ancestor that is a node, as an index into [`Walk::found`].
    owner: Option<usize>,
    depth: usize,
    /// Whether a warning has said that an ancestor is not drawn.
    is_in_ignored: bool,
}

struct Walk<'a> {
    reader: &'a mut FileReader,
    found: Vec<FoundNode>,
    /// The files that are being included, outermost first.
    open_files: Vec<File>,
    counts: Counts,
    /// Whether a limit has been passed, which ends the walk.
    is_stopped: bool,
}

/// Lists the nodes under `root` in the file's order, and reports what is wrong with their elements.
pub(super) fn flatten(reader: &mut FileReader, root: &Arc<Element>) -> Vec<FoundNode> {
    let mut walk = Walk {
        reader,
        found: Vec::new(),
        open_files: vec![root.origin.text.file.clone()],
        counts: Counts::default(),
        is_stopped: false,
    };
    let world = Ancestry {
        transform: Matrix4::identity(),
        has_negative_sy: false,
        owner: None,
        depth: 0,
        is_in_ignored: false,
    };
    walk.visit(root, world, Pose::default());
    walk.found
}

impl Walk<'_> {
    /// Visits an element and all inside it. `overrides` are the transform attributes of a `<Reference>`, which
    /// replace those of the root that it includes.
    fn visit(&mut self, element: &Arc<Element>, parent: Ancestry, overrides: Pose) {
        // An attachment holds another application's data.
        if self.is_stopped || element.is("Attachment") {
            return;
        }
        let report = &mut self.reader.report;
        let kind = kind_named(&element.name);
        let skip_reason = kind.and_then(|kind| (kind.why_skipped)(element));
        let counted_kind = if skip_reason.is_some() { None } else { kind };
        if let Err(message) = self.counts.add(counted_kind, parent.depth) {
            report.error(&element.origin, message);
            self.is_stopped = true;
            return;
        }

        let pose = overrides.or(Pose::read(element, report));
        let transform = parent.transform * pose.matrix();
        if !transform.iter().all(|entry| entry.abs() < MAX_TRANSFORM_ENTRY) {
            report.error(&element.origin, "this node is moved or scaled too far; the limit is 1e12");
            return;
        }

        let has_negative_sy = parent.has_negative_sy || pose.has_negative_sy();
        let mut for_children = Ancestry { transform, has_negative_sy, depth: parent.depth + 1, ..parent };
        if let Some(reason) = skip_reason {
            report.warning_with_help(&element.origin, reason.message, reason.help);
            for_children.is_in_ignored = true;
        } else if let Some(kind) = kind {
            check_attributes(kind, element, report);
            let placed = || PlacedNode {
                element: Arc::clone(element),
                transform,
                has_negative_sy,
                children: Vec::new(),
            };
            match &kind.role {
                Role::Group => {}
                Role::Reference(path) => {
                    for_children.transform = self.include(element, path, parent, pose).unwrap_or(transform);
                }
                Role::Child => self.give_to_owner(kind, placed(), parent.owner),
                Role::WithoutMaterial(_) | Role::Drawn(_) => {
                    for_children.owner = Some(self.found.len());
                    self.found.push(FoundNode { kind, placed: placed() });
                }
            }
        } else if parent.is_in_ignored && (element.is("Mesh") || element.is("Joint")) {
            // These are the pieces of a Horde3D model, and the warning about that model covers them.
        } else if NOT_DRAWN.iter().any(|name| element.is(name)) {
            let message = format!("`<{}>` nodes are not drawn; this one is ignored", element.name);
            report.warning(&element.origin, message);
            for_children.is_in_ignored = true;
        } else {
            element.warn_unknown(KINDS.iter().map(|kind| kind.name), report);
        }

        for child in &element.children {
            self.visit(child, for_children, Pose::default());
        }
    }

    /// Adds a child to the node around it, or warns that the child does not belong there.
    fn give_to_owner(&mut self, kind: &NodeKind, child: PlacedNode, owner: Option<usize>) {
        let report = &mut self.reader.report;
        if let Some(owner) = owner.map(|index| &mut self.found[index])
            && let Some(rule) = owner.kind.rule_for_child(kind)
        {
            (rule.check)(&child.element, report);
            owner.placed.children.push(child);
        } else {
            let owners = owners_of(kind).join(">` or `<");
            let name = &child.element.name;
            let message = format!("`<{name}>` belongs inside `<{owners}>`; here it is ignored");
            report.warning(&child.element.origin, message);
        }
    }

    /// Visits the file that a reference names, and returns the world transform of that file's root.
    fn include(
        &mut self,
        reference: &Element,
        path_attribute: &AttributeDeclaration,
        parent: Ancestry,
        overrides: Pose,
    ) -> Option<Matrix4<f64>> {
        let path = reference.required(path_attribute.name, &mut self.reader.report)?;
        let file = self.reader.find("scene", path)?;
        let root = self.reader.root(&file)?;
        let file = root.origin.text.file.clone();
        if self.open_files.contains(&file) {
            let cycle = self.open_files.iter().chain([&file]);
            let names: Vec<_> = cycle.map(|file| file.name().display().to_string()).collect();
            self.reader.report.error(&path.origin, format!("reference cycle: {}", names.join(" -> ")));
            return None;
        }
        if self.open_files.len() > MAX_REFERENCE_DEPTH {
            let message = format!("references nest too deeply; the limit is {MAX_REFERENCE_DEPTH}");
            self.reader.report.error(&path.origin, message);
            self.is_stopped = true;
        }
        self.open_files.push(file);
        self.visit(&root, Ancestry { depth: parent.depth + 1, ..parent }, overrides);
        self.open_files.pop();
        let root_pose = overrides.or(Pose::read(&root, &mut self.reader.report));
        Some(parent.transform * root_pose.matrix())
    }
}

/// Warns of the attributes of an element that are unknown or have no effect.
fn check_attributes(kind: &NodeKind, element: &Element, report: &mut Report) {
    let known = kind.attributes().chain(COMMON_ATTRIBUTES).map(|attribute| attribute.name);
    element.expect_only(known, report);
    for AttributeDeclaration { name, purpose, .. } in kind.attributes() {
        let Purpose::Unused { reason, is_visible_in_horde3d } = purpose else { continue };
        if is_visible_in_horde3d {
            unused::warn_of_attribute(element, name, reason, report);
        } else {
            unused::note_attribute(element, name, reason, report);
        }
    }
    if let Some(reason) = kind.why_transform_is_ignored {
        unused::warn_of_transform(element, &unused::WHOLE_TRANSFORM, reason, report);
    }
    (kind.check_element)(element, report);
}

/// How many elements the walk has met.
#[derive(Default)]
struct Counts {
    elements: usize,
    /// What counts towards [`MAX_DRAWN_NODES`].
    drawn: usize,
    /// The nodes of each kind that has a limit of its own, by the kind's name.
    by_kind: BTreeMap<&'static str, usize>,
}

impl Counts {
    /// Counts one more element. Returns the error's message if that passes a limit.
    fn add(&mut self, kind: Option<&NodeKind>, depth: usize) -> Result<(), String> {
        self.elements += 1;
        check_limit(self.elements, MAX_NODES, "nodes, with all that it includes")?;
        if let Some(kind) = kind {
            self.add_node(kind)?;
        }
        check_limit(depth, MAX_DEPTH, "levels of nesting")
    }

    fn add_node(&mut self, kind: &NodeKind) -> Result<(), String> {
        let mut counts_as_drawn = kind.drawn().is_some();
        if let Some(limit) = &kind.own_limit {
            let count = self.by_kind.entry(kind.name).or_default();
            *count += 1;
            check_limit(*count, limit.most, limit.plural)?;
            counts_as_drawn = limit.counts_as_one_drawn && *count == 1;
        }
        self.drawn += usize::from(counts_as_drawn);
        check_limit(self.drawn, MAX_DRAWN_NODES, "nodes that draw something")
    }
}

fn check_limit(count: usize, limit: usize, what: &str) -> Result<(), String> {
    if count > limit { Err(format!("the scene has too many {what}; the limit is {limit}")) } else { Ok(()) }
}
