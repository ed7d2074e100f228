//! Finds the files that a node names, and asks the loader to decode them.

use super::attribute::{AttributeDeclaration, MATERIAL};
use super::builder::PlacedNode;
use crate::assets::cache::{Key, Reading};
use crate::assets::loader::Loader;
use crate::assets::material::{self, Declarations, Draft};
use crate::files::file::File;
use crate::files::xml::Element;

/// The file that a kind of node needs beside its material.
pub(super) enum MainFile {
    None,
    /// A mesh, named by this attribute or by the attribute's default.
    Mesh(AttributeDeclaration),
    /// A file that this function requests. The function reads the material too, since each may depend on the other.
    Custom(fn(&mut Loader, &mut PlacedNode, MaterialSource) -> RequestedFiles),
}

/// A node's material, which has been looked for but not read.
pub(super) struct MaterialSource {
    /// Without a file, the material has the defaults.
    file: Option<File>,
    declarations: Declarations,
}

impl MaterialSource {
    /// Reads the material, and requests its images. `heightmap` is the file that a terrain's node names.
    pub fn read(self, loader: &mut Loader, heightmap: Option<&File>) -> Draft {
        material::read(loader, self.file.as_ref(), self.declarations, heightmap)
    }
}

/// A node's files, which are in the cache once the loader has decoded its requests.
pub(super) struct RequestedFiles {
    pub material: Draft,
    /// `None` if the node has no main file, or if the file was not found.
    pub main_file: Option<Key>,
}

pub(super) fn files(
    loader: &mut Loader,
    node: &mut PlacedNode,
    declarations: Declarations,
    main_file: &MainFile,
) -> RequestedFiles {
    let file = node.element.filled(MATERIAL.name).and_then(|path| loader.files.find("material", path));
    let source = MaterialSource { file, declarations };
    match main_file {
        MainFile::None => RequestedFiles { material: source.read(loader, None), main_file: None },
        MainFile::Mesh(attribute) => {
            let material = source.read(loader, None);
            RequestedFiles { material, main_file: mesh(loader, &node.element, attribute) }
        }
        MainFile::Custom(request) => request(loader, node, source),
    }
}

fn mesh(loader: &mut Loader, element: &Element, attribute: &AttributeDeclaration) -> Option<Key> {
    let file = match element.filled(attribute.name) {
        Some(path) => loader.files.find("mesh", path)?,
        None => loader.files.find_path("mesh", attribute.default, &element.origin)?,
    };
    Some(loader.request(file, Reading::Mesh))
}
