//! The meshes of ground cover's stones. Each is one unit across, and reaches below the ground.

use std::f32::consts::TAU;
use std::ops::Range;
use std::sync::{Arc, LazyLock};

use nalgebra::Vector3;

use crate::assets::Mesh;
use crate::render::tree_shape::tree_vertices;
use crate::world::math::Random;
use crate::world::plants::pieces::{PieceMesh, TexturedTriangles};
use crate::world::plants::tree_model::MipmapLevel;

/// A boulder is a ball with this many flat faces broken off.
const FRACTURES: usize = 14;
/// How far from the ball's middle the broken faces lie, in radii. Nearer faces make a boulder more angular.
const FRACTURE_DEPTHS: Range<f32> = 0.55..0.85;
/// The share of its texture that spans a boulder.
const TEXTURE_SHARE: f32 = 0.3;
/// How far a boulder's normals lean from each facet's normal towards a ball's, from 0 to 1. This wears the edges.
const WEAR: f32 = 0.35;
/// A boulder's radius along each axis.
const BOULDER_RADII: Vector3<f32> = Vector3::new(0.7, 0.6, 0.55);
/// The height of a boulder's middle above the ground.
const BOULDER_LIFT: f32 = 0.15;
/// The seed of a boulder's fractures.
const BOULDER_SEED: i64 = 12;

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

/// A plane along which a piece has broken off a ball of radius 1.
struct Fracture {
    normal: Vector3<f32>,
    /// The plane's distance from the ball's middle.
    depth: f32,
}

impl Fracture {
    fn random(random: &mut Random) -> Self {
        let normal = Vector3::from_fn(|_, _| random.between(-1.0, 1.0)).normalize();
        let depth = random.between(FRACTURE_DEPTHS.start, FRACTURE_DEPTHS.end);
        Self { normal, depth }
    }

    /// How far the broken ball reaches from its middle along a unit vector.
    fn reach(&self, direction: &Vector3<f32>) -> f32 {
        self.depth / self.normal.dot(direction).max(self.depth)
    }
}

/// A squashed ball with flat faces broken off.
fn boulder() -> Mesh {
    let mut random = Random::new(&[BOULDER_SEED]);
    let fractures: [Fracture; FRACTURES] = std::array::from_fn(|_| Fracture::random(&mut random));
    let on_surface = |direction: Vector3<f32>| {
        let reach = fractures.iter().map(|fracture| fracture.reach(&direction)).fold(1.0, f32::min);
        (direction * reach).component_mul(&BOULDER_RADII) + Vector3::y() * BOULDER_LIFT
    };
    let mut mesh = Mesh::default();
    for directions in geodesic_ball() {
        let corners = directions.map(on_surface);
        let facet_normal = (corners[1] - corners[0]).cross(&(corners[2] - corners[0])).normalize();
        // Each facet takes the texture from the nearest side of a box. These are the axes along that side.
        let texture_axes = match facet_normal.iamax() {
            0 => [2, 1],
            1 => [0, 2],
            _ => [0, 1],
        };
        for (corner, direction) in corners.into_iter().zip(directions) {
            mesh.indices.push(mesh.positions.len() as u32);
            mesh.positions.push(corner.into());
            mesh.normals.push(facet_normal.lerp(&direction, WEAR).normalize().into());
            mesh.uvs.push(texture_axes.map(|axis| corner[axis] * TEXTURE_SHARE));
        }
    }
    mesh
}

/// The triangles of an icosahedron with each face quartered. Corners are unit vectors, counter-clockwise from outside.
fn geodesic_ball() -> impl Iterator<Item = [Vector3<f32>; 3]> {
    icosahedron().flat_map(|[a, b, c]| {
        let ab = (a + b).normalize();
        let bc = (b + c).normalize();
        let ca = (c + a).normalize();
        [[a, ab, ca], [ab, b, bc], [ca, bc, c], [ab, bc, ca]]
    })
}

/// An icosahedron has two poles, and ten vertices that zigzag around its equator.
fn icosahedron() -> impl Iterator<Item = [Vector3<f32>; 3]> {
    const ZIGZAG_VERTICES: usize = 10;
    let zigzag = |step: usize| {
        let (sin, cos) = (step as f32 / ZIGZAG_VERTICES as f32 * TAU).sin_cos();
        let up = if step.is_multiple_of(2) { 0.5 } else { -0.5 };
        Vector3::new(cos, up, -sin).normalize()
    };
    // Each step makes one face of the belt, and one face of the upper or the lower cap.
    (0..ZIGZAG_VERTICES).flat_map(move |step| {
        let [a, b, c] = [step, step + 1, step + 2].map(zigzag);
        if step % 2 == 0 { [[a, b, c], [a, c, Vector3::y()]] } else { [[a, c, b], [c, a, -Vector3::y()]] }
    })
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn the_ball_is_closed_and_faces_outwards() {
        // A sphere holds 4.19, and this polyhedron inside it 3.66.
        let volume: f32 = geodesic_ball().map(|[a, b, c]| a.dot(&b.cross(&c)) / 6.0).sum();
        assert!((volume - 3.66).abs() < 0.01, "{volume}");
    }
}
