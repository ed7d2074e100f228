//! The meshes of ground cover's stones. Each is one unit across, and reaches below the ground.

use std::f32::consts::TAU;
use std::ops::Range;
use std::sync::{Arc, LazyLock};

use nalgebra::Vector3;

use super::boulder::boulder;
use crate::assets::Mesh;
use crate::render::tree_shape::tree_vertices;
use crate::world::math::Random;
use crate::world::plants::pieces::{PieceMesh, TexturedTriangles};
use crate::world::plants::tree_model::MipmapLevel;

/// A level ring of a pebble's vertices.
struct Ring {
    radius: f32,
    height: f32,
}

/// A pebble's rings, from below the ground upwards. The last ring is a single vertex.
const PEBBLE_RINGS: [Ring; 4] = [
    Ring { radius: 0.45, height: -0.25 },
    Ring { radius: 0.52, height: 0.15 },
    Ring { radius: 0.33, height: 0.5 },
    Ring { radius: 0.0, height: 0.6 },
];
/// The vertices in each full ring of a pebble.
const PEBBLE_SIDES: u32 = 7;
/// A pebble's depth, as a share of its width.
const PEBBLE_DEPTH: f32 = 0.8;
/// The random factor on each vertex's position, which makes a pebble lumpy.
const PEBBLE_LUMPS: Range<f32> = 0.75..1.2;
/// The seed of a pebble's lumps.
const PEBBLE_SEED: i64 = 7;
/// The share of its texture that lies between two rings of a pebble.
const RING_TEXTURE_SHARE: f32 = 0.05;

/// About how far a stone's mesh reaches from its axis.
pub(super) const RADIUS: f32 = 0.55;

pub(super) static PEBBLE: LazyLock<Arc<PieceMesh>> = LazyLock::new(|| solid(&pebble()));
pub(super) static BOULDER: LazyLock<Arc<PieceMesh>> = LazyLock::new(|| solid(&boulder()));

fn solid(mesh: &Mesh) -> Arc<PieceMesh> {
    let opaque = MipmapLevel { size: [1, 1], texels: vec![[255; 4]] };
    let part = TexturedTriangles { triangles: mesh.indices.as_chunks().0, map: &opaque };
    Arc::new(PieceMesh::new(&tree_vertices(mesh, 1.0, false), &[part]))
}

/// A lumpy dome.
fn pebble() -> Mesh {
    let top_ring = PEBBLE_RINGS.len() - 1;
    let mut random = Random::new(&[PEBBLE_SEED]);
    let mut mesh = Mesh::default();
    for (ring, Ring { radius, height }) in PEBBLE_RINGS.into_iter().enumerate() {
        let vertices = if radius > 0.0 { PEBBLE_SIDES } else { 1 };
        for side in 0..vertices {
            // Each ring is turned by half a side from the ring below.
            let (sin, cos) = ((side as f32 + ring as f32 * 0.5) / PEBBLE_SIDES as f32 * TAU).sin_cos();
            let lump = random.between(PEBBLE_LUMPS.start, PEBBLE_LUMPS.end);
            let position = Vector3::new(cos * radius, height, sin * radius * PEBBLE_DEPTH) * lump;
            mesh.positions.push(position.into());
            mesh.normals.push(position.normalize().into());
            mesh.uvs
                .push([cos, sin].map(|outwards| outwards * (top_ring - ring) as f32 * RING_TEXTURE_SHARE));
        }
    }
    let top_vertex = top_ring as u32 * PEBBLE_SIDES;
    for here in 0..top_vertex {
        let ring_start = here - here % PEBBLE_SIDES;
        let next = ring_start + (here + 1) % PEBBLE_SIDES;
        let above = (here + PEBBLE_SIDES).min(top_vertex);
        let next_above = (next + PEBBLE_SIDES).min(top_vertex);
        mesh.indices.extend([here, above, next]);
        if above != next_above {
            mesh.indices.extend([next, above, next_above]);
        }
    }
    mesh
}
