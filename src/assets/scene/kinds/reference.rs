//! `<Reference>`: includes another scene file. The walk in `graph.rs` follows references.

use crate::assets::scene::attribute::{AttributeDeclaration, attribute};
use crate::assets::scene::kind::{NodeKind, Role};
use crate::files::file::File;
use crate::files::reader::FileReader;
use crate::files::xml::Element;

pub(crate) static KIND: NodeKind = NodeKind {
    name: "Reference",
    meaning: "Includes another scene file, so that a part of a scene can be kept apart or used many times. A \
              transform attribute written here replaces the same attribute of that file's root.",
    role: Role::Reference(SCENE_GRAPH),
    own_attributes: &[SCENE_GRAPH],
    ..NodeKind::BASE
};

const SCENE_GRAPH: AttributeDeclaration = attribute("sceneGraph", "", "The scene file to include.");

/// The files that the references in `element` name, as far as they are found. The files are not read.
pub(crate) fn referenced_files(reader: &mut FileReader, element: &Element) -> Vec<File> {
    let mut files = Vec::new();
    if element.is(KIND.name)
        && let Some(path) = element.filled(SCENE_GRAPH.name)
    {
        files.extend(reader.search(path.trimmed(), &path.origin.text.file));
    }
    for child in element.children.iter().filter(|child| !child.is("Attachment")) {
        files.extend(referenced_files(reader, child));
    }
    files
}
