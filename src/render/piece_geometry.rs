//! A tree's or a stone's triangles on the GPU.

use bytemuck::{Pod, Zeroable};

use crate::Error;
use crate::gl::{Attribute, Geometry, Gpu};
use crate::world::math::to_byte;
use crate::world::plants::pieces::{PieceMesh, PieceVertex};

/// The fields of `Vertex`, as the GPU reads them.
const LAYOUT: &[Attribute] = &[
    Attribute::Floats(3),
    Attribute::Floats(4),
    Attribute::Floats(2),
    Attribute::Fractions,
    Attribute::Floats(4),
];

/// The inputs of `model.vert`.
#[repr(C)]
#[derive(Clone, Copy, Pod, Zeroable)]
pub(super) struct Vertex {
    position: [f32; 3],
    normal: [f32; 3],
    card_rank: f32,
    uv: [f32; 2],
    colour: [u8; 3],
    leaf: u8,
    card_centre: [f32; 3],
    card_radius: f32,
}

pub(super) type PieceGeometry = Geometry<Vertex, u32>;

pub(super) fn upload(gpu: &Gpu, mesh: &PieceMesh) -> Result<PieceGeometry, Error> {
    let packed = |PieceVertex { vertex, card }: &PieceVertex| Vertex {
        position: vertex.position.into(),
        normal: vertex.normal.into(),
        card_rank: card.rank,
        uv: vertex.uv.into(),
        colour: vertex.colour.map(to_byte).into(),
        leaf: to_byte(vertex.is_leaf.into()),
        card_centre: card.centre.into(),
        card_radius: card.radius,
    };
    Geometry::fixed(gpu, LAYOUT, &Vec::from_iter(mesh.vertices.iter().map(packed)), &mesh.indices)
}
