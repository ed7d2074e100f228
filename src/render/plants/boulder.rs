//! The mesh of a boulder: a convex block with a few broad faces, whose corners are chipped off.

use std::f32::consts::TAU;
use std::ops::Range;

use nalgebra::{Matrix3, Vector3};

use crate::assets::Mesh;
use crate::world::math::Random;

/// The number of broad faces.
const FRACTURES: usize = 11;
/// How far from the middle the broad faces lie, as a share of `RADII`.
const FRACTURE_DEPTHS: Range<f32> = 0.62..0.78;
/// How far a broad face is turned from an even spread, as a tangent. More gives a less regular block.
const FRACTURE_SCATTER: f32 = 0.22;
/// The number of small faces. A later chip may take off an earlier one whole.
const CHIPS: usize = 12;
/// How far from the middle the small faces lie, as a share of `RADII`.
const CHIP_DEPTHS: Range<f32> = 0.78..0.9;
/// A chip takes off at least this much.
const LEAST_CHIP: f32 = 0.04;
/// How far a chip is turned from its corner, as a tangent. More makes chips run along the edges.
const CHIP_SCATTER: f32 = 0.4;
/// The half axes of the ellipsoid that the boulder is broken from.
const RADII: Vector3<f32> = Vector3::new(0.7, 0.6, 0.55);
/// The height of the boulder's middle above the ground.
const LIFT: f32 = 0.15;
/// The repeats of the texture in one unit.
const TEXTURE_REPEATS: f32 = 0.5;
/// How far normals lean from their face's towards their corner's, from 0 to 1. This wears the edges.
const WEAR: f32 = 0.55;
/// Turning by this share of a circle again and again spreads the broad faces evenly.
const GOLDEN_TURN: f32 = 0.381_966;
/// A point counts as on a plane within this distance.
const ROUNDING: f32 = 1e-5;
/// The seed of the faces.
const SEED: i64 = 12;

struct Plane {
    normal: Vector3<f32>,
    /// The distance from the boulder's middle.
    depth: f32,
}

struct Corner {
    /// Relative to the boulder's middle.
    position: Vector3<f32>,
    /// The indices of the planes that meet here.
    planes: [usize; 3],
}

pub(super) fn boulder() -> Mesh {
    let mut random = Random::new(&[SEED]);
    let mut planes: Vec<_> = (0..FRACTURES).map(|number| fracture(number, &mut random)).collect();
    for _ in 0..CHIPS {
        planes.push(chip(&corners(&planes), &mut random));
    }
    let corners = corners(&planes);
    let mut mesh = Mesh::default();
    for (number, Plane { normal, .. }) in planes.iter().enumerate() {
        let across = Vector3::y().cross(normal).normalize();
        let up = normal.cross(&across);
        let mut outline: Vec<_> = corners.iter().filter(|corner| corner.planes.contains(&number)).collect();
        let middle =
            outline.iter().map(|corner| corner.position).sum::<Vector3<f32>>() / outline.len() as f32;
        let angle = |corner: &Corner| {
            up.dot(&(corner.position - middle)).atan2(across.dot(&(corner.position - middle)))
        };
        outline.sort_by(|a, b| angle(a).total_cmp(&angle(b)));

        let first = mesh.positions.len() as u32;
        // Each face shows another part of the texture, square on.
        let shift = random.unit();
        for corner in &outline {
            let outwards: Vector3<f32> = corner.planes.iter().map(|&plane| planes[plane].normal).sum();
            mesh.positions.push((corner.position + Vector3::y() * LIFT).into());
            mesh.normals.push(normal.lerp(&outwards.normalize(), WEAR).normalize().into());
            mesh.uvs.push([across, -up].map(|axis| axis.dot(&corner.position) * TEXTURE_REPEATS + shift));
        }
        for last in first + 2..first + outline.len() as u32 {
            mesh.indices.extend([first, last - 1, last]);
        }
    }
    mesh
}

/// A unit vector that is turned from the unit vector `direction` by a tangent of up to about `scatter`.
fn scattered(direction: Vector3<f32>, scatter: f32, random: &mut Random) -> Vector3<f32> {
    (direction + Vector3::from_fn(|_, _| random.between(-scatter, scatter))).normalize()
}

/// The broad face with this number. The faces spiral from the top to the bottom.
fn fracture(number: usize, random: &mut Random) -> Plane {
    let y = 1.0 - (2 * number + 1) as f32 / FRACTURES as f32;
    let radius = (1.0 - y * y).sqrt();
    let (sin, cos) = (number as f32 * GOLDEN_TURN * TAU).sin_cos();
    let normal = scattered(Vector3::new(cos * radius, y, sin * radius), FRACTURE_SCATTER, random);
    let depth =
        normal.component_mul(&RADII).norm() * random.between(FRACTURE_DEPTHS.start, FRACTURE_DEPTHS.end);
    Plane { normal, depth }
}

/// A small face in place of the corner that stands out furthest. Higher corners count for more, since they show.
fn chip(corners: &[Corner], random: &mut Random) -> Plane {
    let prominence = |position: &Vector3<f32>| position.component_div(&RADII).norm() + position.y / 2.0;
    let positions = || corners.iter().map(|corner| corner.position);
    let furthest = positions().max_by(|a, b| prominence(a).total_cmp(&prominence(b))).unwrap_or(Vector3::y());
    let normal = scattered(furthest.normalize(), CHIP_SCATTER, random);
    let reach = positions().map(|position| normal.dot(&position)).fold(0.0, f32::max);
    let depth = normal.component_mul(&RADII).norm() * random.between(CHIP_DEPTHS.start, CHIP_DEPTHS.end);
    Plane { normal, depth: depth.min(reach - LEAST_CHIP) }
}

/// The corners of the block that `planes` enclose: each point where three meet, unless another cuts it off.
fn corners(planes: &[Plane]) -> Vec<Corner> {
    let triples = (0..planes.len()).flat_map(|c| (0..c).flat_map(move |b| (0..b).map(move |a| [a, b, c])));
    let corner = |triple: [usize; 3]| {
        let normals = Matrix3::from_rows(&triple.map(|plane| planes[plane].normal.transpose()));
        let position = normals.try_inverse()? * Vector3::from(triple.map(|plane| planes[plane].depth));
        let is_kept = planes.iter().all(|plane| plane.normal.dot(&position) < plane.depth + ROUNDING);
        is_kept.then_some(Corner { position, planes: triple })
    };
    triples.filter_map(corner).collect()
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn the_boulder_is_closed_and_faces_outwards() {
        let mesh = boulder();
        let mut area_normals = Vector3::zeros();
        for triangle in mesh.indices.as_chunks::<3>().0 {
            let [a, b, c] =
                triangle.map(|at| Vector3::from(mesh.positions[at as usize]) - Vector3::y() * LIFT);
            let area_normal = (b - a).cross(&(c - a));
            assert!(area_normal.dot(&a) > 0.0 && a.norm() < 1.0 - LIFT);
            area_normals += area_normal;
        }
        // The faces of a closed body cancel out. By Euler's formula, n faces make at most 4 n - 12 triangles.
        assert!(area_normals.norm() < 1e-4);
        assert!(mesh.indices.len() / 3 <= 4 * (FRACTURES + CHIPS) - 12);
    }
}
