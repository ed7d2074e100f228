//! What a kind of node is given when it adds one of its nodes to a scene.

use std::sync::Arc;

use nalgebra::Matrix4;

use super::SceneDescription;
use super::attribute::{AttributeDeclaration, PLANT_LAYER};
use crate::assets::cache::{Cache, Key};
use crate::assets::material::Material;
use crate::assets::mesh::Mesh;
use crate::elevation::Heightmap;
use crate::files::report::Report;
use crate::files::suggest::hint;
use crate::files::text::Origin;
use crate::files::xml::Element;

/// An element that has found its place in the world. None of its files has been read yet.
pub(super) struct PlacedNode {
    pub element: Arc<Element>,
    pub transform: Matrix4<f64>,
    /// Whether the element, or one around it, has a negative `sy`. The transform alone cannot tell that from a turn.
    pub has_negative_sy: bool,
    /// The nodes that belong to this one, such as its `<Area>` or `<Tree>` nodes, in the file's order.
    pub children: Vec<PlacedNode>,
}

impl PlacedNode {
    pub fn origin(&self) -> Origin {
        self.element.origin.clone()
    }

    /// The node's attribute `name`, if it is written.
    pub fn name(&self) -> Option<String> {
        self.element.filled("name").map(|name| name.trimmed().to_owned())
    }

    /// The node's `name`, or else that of its `mesh` file, without folder and extension.
    pub fn name_or_mesh(&self, mesh: &AttributeDeclaration) -> String {
        self.name().unwrap_or_else(|| {
            let path = self.element.filled(mesh.name).map_or(mesh.default, |path| path.trimmed());
            let file = path.rsplit(['/', '\\']).next().unwrap_or(path);
            file.rsplit_once('.').map_or(file, |(stem, _)| stem).to_owned()
        })
    }

    /// The world transform of each child.
    pub fn child_transforms(&self) -> Arc<[Matrix4<f64>]> {
        self.children.iter().map(|child| child.transform).collect()
    }
}

/// A node whose files have been decoded.
pub(super) struct LoadedNode {
    pub placed: PlacedNode,
    pub material: Material,
    /// The node's mesh or heightmap in the cache, if the file was found.
    pub main_file: Option<Key>,
}

/// The scene so far, and all else that adding a node needs.
pub(super) struct SceneBuilder<'a> {
    pub scene: &'a mut SceneDescription,
    pub report: &'a mut Report,
    pub cache: &'a Cache,
    /// The layers of the first landscape. `None` until the terrains are added, and if they could not be read.
    pub layers: Option<&'a [String]>,
}

impl SceneBuilder<'_> {
    /// The node's decoded mesh. If there is none, the report has an error.
    pub fn mesh(&mut self, node: &LoadedNode) -> Option<Arc<Mesh>> {
        let mesh = node.main_file.as_ref().and_then(|key| self.cache.mesh(key));
        if mesh.is_none() {
            self.ensure_error("mesh", node);
        }
        mesh
    }

    /// The node's decoded heightmap. If there is none, the report has an error.
    pub fn heightmap(&mut self, node: &LoadedNode) -> Option<Arc<Heightmap>> {
        let heightmap = node.main_file.as_ref().and_then(|key| self.cache.heightmap(key));
        if heightmap.is_none() {
            self.ensure_error("heightmap", node);
        }
        heightmap
    }

    /// Makes sure that no node is left out in silence. A file that could not be read has its own error already.
    fn ensure_error(&mut self, what: &str, node: &LoadedNode) {
        if !self.report.has_errors() {
            let message = format!("the {what} was lost while the scene was read; load it again");
            self.report.error(&node.placed.element.origin, message);
        }
    }

    /// The element's `layer`, if it names one. It is an error if the first landscape has no such layer.
    pub fn layer(&mut self, element: &Element) -> Option<String> {
        let attribute = element.filled(PLANT_LAYER.name)?;
        let name = attribute.trimmed();
        if let Some(layers) = self.layers
            && !layers.iter().any(|layer| layer == name)
        {
            let message = format!("the terrain has no layer `{name}`");
            let help = hint(name, layers.iter().map(String::as_str));
            self.report.error_with_help(&attribute.origin, message, help);
        }
        Some(name.to_owned())
    }
}
