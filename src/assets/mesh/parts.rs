//! Lays a mesh's triangles out in parts, one for each surface.

use super::surface::Surface;
use super::{Mesh, MeshPart, pieces};

/// Three indices into a list of vertices.
pub(super) type Triangle = [u32; 3];

/// The triangles that one part of a mesh will have.
pub(super) struct Group {
    pub surface: Surface,
    pub triangles: Vec<Triangle>,
}

/// Gives a `mesh` that has only vertices the triangles of `groups`. Without `has_parts`, it is left with neither colours
/// nor textures of its own.
pub(super) fn assembled(mut mesh: Mesh, groups: Vec<Group>, has_parts: bool) -> Mesh {
    let blended_parts = groups.iter().filter(|group| group.surface.is_blended()).count();
    if groups.iter().all(|group| group.surface.emission_map().is_none()) {
        mesh.emission_uvs = Vec::new();
    }
    for Group { surface, triangles } in groups {
        let start = mesh.indices.len();
        let mut pieces = Vec::new();
        if surface.is_blended() {
            pieces = pieces::append(&mut mesh, &triangles, blended_parts);
        } else {
            mesh.indices.extend(triangles.as_flattened());
        }
        mesh.parts.push(MeshPart { indices: start..mesh.indices.len(), surface, pieces });
    }
    if blended_parts == 0 {
        mesh.opacities = Vec::new();
    }
    if !has_parts {
        mesh.parts = Vec::new();
        mesh.colours = Vec::new();
    }
    mesh
}
