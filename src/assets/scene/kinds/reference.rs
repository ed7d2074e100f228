//! `<Reference>`: includes another scene file. The walk in `graph.rs` follows references.

use crate::assets::scene::attribute::{AttributeDeclaration, attribute};
use crate::assets::scene::kind::{NodeKind, Role};

pub(crate) static KIND: NodeKind = NodeKind {
    name: "Reference",
    meaning: "Includes another scene file, so that a part of a scene can be kept apart or used many times. A \
              transform attribute written here replaces the same attribute of that file's root.",
    role: Role::Reference(SCENE_GRAPH),
    own_attributes: &[SCENE_GRAPH],
    ..NodeKind::BASE
};

const SCENE_GRAPH: AttributeDeclaration = attribute("sceneGraph", "", "The scene file to include.");
