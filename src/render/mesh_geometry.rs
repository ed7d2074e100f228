//! A model file's triangles on the GPU.

use bytemuck::{Pod, Zeroable};

use crate::Error;
use crate::assets::Mesh;
use crate::gl::{Attribute, Geometry, Gpu};
use crate::world::math::to_byte;

/// The fields of `Vertex`, as the GPU reads them.
const LAYOUT: &[Attribute] = &[
    Attribute::Floats(3),
    Attribute::Floats(3),
    Attribute::Floats(2),
    Attribute::Fractions,
    Attribute::Floats(2),
];

/// The inputs of `placed_model.vert`.
#[repr(C)]
#[derive(Clone, Copy, Pod, Zeroable)]
pub(super) struct Vertex {
    position: [f32; 3],
    normal: [f32; 3],
    uv: [f32; 2],
    colour: [u8; 4],
    emission_uv: [f32; 2],
}

pub(super) type MeshGeometry = Geometry<Vertex, u32>;

/// Unless `is_coloured`, the vertices are made white.
pub(super) fn upload(gpu: &Gpu, mesh: &Mesh, is_coloured: bool) -> Result<MeshGeometry, Error> {
    let vertex = |at: usize| {
        let [red, green, blue] = if is_coloured { mesh.colours[at].map(to_byte) } else { [255; 3] };
        let opacity = mesh.opacities.get(at).map_or(255, |&opacity| to_byte(opacity));
        let position = mesh.positions[at];
        Vertex {
            position,
            normal: mesh.normals[at],
            uv: mesh.uvs[at],
            colour: [red, green, blue, opacity],
            emission_uv: mesh.emission_uvs.get(at).copied().unwrap_or_default(),
        }
    };
    let vertices: Vec<_> = (0..mesh.positions.len()).map(vertex).collect();
    Geometry::fixed(gpu, LAYOUT, &vertices, &mesh.indices)
}
