//! What all nodes with a material have in common, so that code can work on them without knowing their kinds.

use std::sync::Arc;

use super::mesh_material::MeshMaterial;
use crate::assets::material::Material;
use crate::files::text::Origin;

/// A node that has a material.
pub(crate) trait Node {
    /// The node's element in its scene file.
    fn origin(&self) -> &Origin;

    fn material(&self) -> &Material;

    fn material_mut(&mut self) -> &mut Material;

    /// The mesh that the node draws, if it names one.
    fn drawn_mesh(&self) -> Option<MeshMaterial<'_>> {
        None
    }

    /// Whether the node scatters plants over the first landscape.
    fn scatters_plants(&self) -> bool {
        false
    }
}

/// A field of a scene that holds the nodes of one kind.
pub(super) trait NodeList {
    fn count(&self) -> usize;

    fn node(&self, index: usize) -> Option<&dyn Node>;

    fn node_mut(&mut self, index: usize) -> Option<&mut dyn Node>;

    /// Where the nodes lie in memory. Two lists at one address are equal.
    fn address(&self) -> *const ();
}

impl<N: Node + Clone> NodeList for Arc<Vec<N>> {
    fn count(&self) -> usize {
        self.len()
    }

    fn node(&self, index: usize) -> Option<&dyn Node> {
        Some(self.get(index)?)
    }

    fn node_mut(&mut self, index: usize) -> Option<&mut dyn Node> {
        Some(Arc::make_mut(self).get_mut(index)?)
    }

    fn address(&self) -> *const () {
        Arc::as_ptr(self).cast()
    }
}

impl<N: Node> NodeList for Option<N> {
    fn count(&self) -> usize {
        self.as_slice().len()
    }

    fn node(&self, index: usize) -> Option<&dyn Node> {
        Some(self.as_slice().get(index)?)
    }

    fn node_mut(&mut self, index: usize) -> Option<&mut dyn Node> {
        Some(self.as_mut_slice().get_mut(index)?)
    }

    fn address(&self) -> *const () {
        std::ptr::from_ref(self).cast()
    }
}

/// A node that is nothing but its material, such as the sky or the distance blur.
#[derive(Debug, Clone)]
pub(crate) struct EffectNode {
    pub origin: Origin,
    pub material: Material,
}

impl Node for EffectNode {
    fn origin(&self) -> &Origin {
        &self.origin
    }

    fn material(&self) -> &Material {
        &self.material
    }

    fn material_mut(&mut self) -> &mut Material {
        &mut self.material
    }
}
