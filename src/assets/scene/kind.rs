//! What a kind of node declares about itself. Loading, the panel and the reference page all work from this.
//!
//! A kind starts from [`NodeKind::BASE`], and sets the fields in which it differs.

use super::attribute::{self, AttributeDeclaration};
use super::builder::{LoadedNode, PlacedNode, SceneBuilder};
use super::node::{Node, NodeList};
use super::request::MainFile;
use super::{Part, SceneDescription};
use crate::assets::loader::Loader;
use crate::assets::material::{Draft, Material};
use crate::assets::parameters::Declaration;
use crate::files::report::Report;
use crate::files::text::Origin;
use crate::files::xml::Element;

/// One kind of element in a scene file.
pub(crate) struct NodeKind {
    /// The element's name.
    pub name: &'static str,
    #[cfg_attr(not(test), expect(dead_code, reason = "only the reference page shows it"))]
    pub meaning: &'static str,
    pub(super) role: Role,
    pub(super) stage: Stage,
    /// The attributes beside `material` and those that every node has.
    pub(super) own_attributes: &'static [AttributeDeclaration],
    /// More attributes, each a name and a meaning, from a table that another module keeps.
    pub(super) borrowed_attributes: &'static [(&'static str, &'static str)],
    /// The kinds of [`Role::Child`] that belong inside this kind.
    pub(super) children: &'static [ChildRule],
    pub(super) uniqueness: Uniqueness,
    /// Without a limit of its own, each drawn node counts towards the limit that all drawn nodes share.
    pub(super) own_limit: Option<CountLimit>,
    /// Why moving, turning and scaling the node have no effect, if they have none.
    pub(super) why_transform_is_ignored: Option<&'static str>,
    /// Tells why an element of this name is skipped, if it is. The nodes inside it are still read.
    pub(super) why_skipped: fn(&Element) -> Option<SkipReason>,
    /// Warns of an element's attributes, before any file is read.
    pub(super) check_element: fn(&Element, &mut Report),
    /// Compares the kind's nodes with each other, once they have all been added.
    pub(super) check_nodes: fn(&SceneDescription, &mut Report),
    /// Compares the kind's nodes with the rest of the scene. This runs only if the scene has no errors, since an
    /// error may have left a node out.
    pub(super) check_scene: fn(&SceneDescription, &mut Report),
}

/// What becomes of an element.
pub(super) enum Role {
    /// The element only passes its transform on to the elements inside it.
    Group,
    /// The element includes the scene file that this attribute names.
    Reference(AttributeDeclaration),
    /// The element becomes one of the [`PlacedNode::children`] of the node around it.
    Child,
    /// The element is a node without a material, which this function adds to the scene.
    WithoutMaterial(fn(PlacedNode, &mut SceneBuilder)),
    /// The element is a node with a material.
    Drawn(&'static DrawnKind),
}

/// When a node is added to the scene. Within one stage, nodes are added in the file's order.
#[derive(Clone, Copy, PartialEq, Eq)]
pub(super) enum Stage {
    /// At once, before any file is decoded. This suits only a node that names no files.
    Immediate,
    /// After all files have been decoded. These nodes are then joined into landscapes.
    Land,
    /// Last, when the landscapes and their layers are known.
    OnLand,
}

/// Lets one kind of child stand inside a node.
pub(super) struct ChildRule {
    pub kind: &'static NodeKind,
    /// Warns of the child's attributes that this owner has no use for.
    pub check: fn(&Element, &mut Report),
}

/// How many nodes of a kind a scene uses. Later ones are ignored with a warning.
pub(super) enum Uniqueness {
    Many,
    One,
    /// A scene uses one node for which `applies` holds, and any number of others.
    OneThatIs {
        adjective: &'static str,
        applies: fn(&PlacedNode) -> bool,
        help: &'static str,
    },
}

/// The limit of a kind whose nodes come by the hundred. Past the limit, loading stops with an error.
pub(super) struct CountLimit {
    pub most: usize,
    /// What the error calls the nodes.
    pub plural: &'static str,
    /// Whether these nodes together take one place among the drawn nodes. Otherwise they take none.
    pub counts_as_one_drawn: bool,
}

/// The warning for an element that is skipped.
pub(super) struct SkipReason {
    pub message: &'static str,
    pub help: &'static str,
}

/// What a kind of node that has a material declares beside its [`NodeKind`].
pub(crate) struct DrawnKind {
    /// What the material can set.
    pub material: &'static Declaration,
    /// Warns of settings that the material knows, but that will not do what their author expects.
    pub(super) check_material: fn(&Material, &mut Report),
    pub(super) main_file: MainFile,
    /// Makes the node and adds it to the scene, unless its files could not be read.
    pub(super) add: fn(LoadedNode, &mut SceneBuilder),
    /// The field of the scene that holds these nodes.
    pub(super) list: fn(&SceneDescription) -> &dyn NodeList,
    pub(super) list_mut: fn(&mut SceneDescription) -> &mut dyn NodeList,
    /// What programs call the node of a number. [`Part::address`] leads the other way.
    pub part: fn(usize) -> Part,
    pub form: FormStyle,
    pub bare_material: BareMaterial,
}

/// How the viewer's panel shows a kind's materials.
pub(crate) struct FormStyle {
    pub title: &'static str,
    /// Whether several nodes are told apart by the names of their material files. Otherwise they are numbered.
    pub is_titled_by_file: bool,
    /// Whether one form serves all nodes that name the same material file.
    pub serves_many: bool,
    /// Whether a node that names no material has a form.
    pub shows_defaults: bool,
}

impl FormStyle {
    /// One form for each node.
    pub(super) const fn titled(title: &'static str) -> Self {
        Self { title, is_titled_by_file: true, serves_many: false, shows_defaults: true }
    }
}

/// How a material is shown when it is opened without a scene.
pub(crate) enum BareMaterial {
    /// In a scene of one terrain.
    OnOwnTerrain,
    /// In the demo, on the first node of its kind.
    OnNodeOfDemo,
    /// In the demo, on a new node that this function adds.
    AddedToDemo(fn(&mut SceneDescription, Origin, Material)),
    /// Not at all. This is the error's message.
    Refused(&'static str),
}

impl NodeKind {
    /// The defaults of every field. A kind has to set at least `name`, `meaning` and `role`.
    pub(super) const BASE: Self = Self {
        name: "",
        meaning: "",
        role: Role::Group,
        stage: Stage::OnLand,
        own_attributes: &[],
        borrowed_attributes: &[],
        children: &[],
        uniqueness: Uniqueness::Many,
        own_limit: None,
        why_transform_is_ignored: None,
        why_skipped: |_| None,
        check_element: |_, _| {},
        check_nodes: |_, _| {},
        check_scene: |_, _| {},
    };

    /// `None` for a kind that has no material.
    pub fn drawn(&self) -> Option<&'static DrawnKind> {
        match self.role {
            Role::Drawn(drawn) => Some(drawn),
            _ => None,
        }
    }

    /// All attributes but those that every node has.
    pub fn attributes(&self) -> impl Iterator<Item = AttributeDeclaration> + Clone {
        let material = self.drawn().map(|_| attribute::MATERIAL);
        let borrowed = self.borrowed_attributes.iter();
        let borrowed = borrowed.map(|&(name, meaning)| attribute::attribute(name, "", meaning));
        material.into_iter().chain(self.own_attributes.iter().copied()).chain(borrowed)
    }

    /// `None` if `child` does not belong inside this kind.
    pub(super) fn rule_for_child(&self, child: &Self) -> Option<&'static ChildRule> {
        self.children.iter().find(|rule| rule.kind.name == child.name)
    }
}

impl DrawnKind {
    /// How many nodes of this kind a scene has.
    pub fn count_in(&self, scene: &SceneDescription) -> usize {
        (self.list)(scene).count()
    }

    pub(super) fn nodes_in<'a>(
        &'static self,
        scene: &'a SceneDescription,
    ) -> impl Iterator<Item = (Part, &'a dyn Node)> {
        let list = (self.list)(scene);
        (0..list.count()).filter_map(move |index| Some(((self.part)(index), list.node(index)?)))
    }

    /// Whether two scenes hold this kind's nodes in the very same memory.
    pub(super) fn is_list_shared(&self, scene: &SceneDescription, other: &SceneDescription) -> bool {
        (self.list)(scene).address() == (self.list)(other).address()
    }

    /// Gives a material its decoded images, and warns of what this kind finds in it.
    pub(in crate::assets) fn finish_material(&self, draft: Draft, loader: &mut Loader) -> Material {
        let material = draft.finish(loader);
        (self.check_material)(&material, &mut loader.files.report);
        material
    }
}
