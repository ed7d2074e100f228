//! What a mesh is drawn with: the materials in its own file, or one texture from its node's material.

use std::ops::Range;
use std::sync::Arc;

use crate::assets::image::{Image, WHITE};
use crate::assets::material::{Material, Texture};
use crate::assets::mesh::Mesh;
use crate::files::report::Report;
use crate::files::text::Origin;

/// A mesh with its textures. Two are equal if they have the same mesh and the same overriding texture.
#[derive(Clone, Copy)]
pub(crate) struct MeshMaterial<'a> {
    pub mesh: &'a Arc<Mesh>,
    pub(super) material: &'a Material,
    /// The material's sampler that overrides the mesh's own look.
    pub(super) sampler: &'static str,
}

impl MeshMaterial<'_> {
    /// Whether the node's material file names a texture for the whole mesh.
    pub fn is_overridden(&self) -> bool {
        self.material.origin(self.sampler).is_some()
    }

    /// Whether the mesh is drawn with the colours and textures of its own file.
    pub fn is_own(&self) -> bool {
        !self.mesh.parts.is_empty() && !self.is_overridden()
    }

    /// Each texture, after the range of the mesh's indices that it covers.
    pub fn surfaces(&self) -> Vec<(Range<usize>, Texture)> {
        if self.is_own() {
            let parts = self.mesh.parts.iter();
            return parts
                .map(|part| (part.indices.clone(), texture_or_white(part.surface.map.as_ref())))
                .collect();
        }
        let texture = self.material.texture(self.sampler).cloned().unwrap_or_else(|| texture_or_white(None));
        vec![(0..self.mesh.indices.len(), texture)]
    }

    /// Reports what was wrong with the mesh's own materials, unless they are overridden. `node` names the mesh.
    pub(super) fn report_warnings(&self, node: &Origin, report: &mut Report) {
        if !self.is_overridden() {
            for warning in &self.mesh.warnings {
                report.warning(node, warning);
            }
        }
    }
}

fn texture_or_white(image: Option<&Arc<Image>>) -> Texture {
    let image = Arc::clone(image.unwrap_or_else(|| &WHITE));
    Texture { image, mipmaps: true, bilinear: true, repeat: true }
}

impl PartialEq for MeshMaterial<'_> {
    fn eq(&self, other: &Self) -> bool {
        Arc::ptr_eq(self.mesh, other.mesh)
            && self.material.texture(self.sampler) == other.material.texture(other.sampler)
    }
}
