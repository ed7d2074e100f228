//! Made levels, against the geometry of the shapes that they are made from.

use std::f32::consts::{PI, TAU};

use nalgebra::{Rotation3, Vector3};

use super::make;
use crate::assets::mesh::parts::{Group, Triangle, assembled};
use crate::assets::mesh::{AlphaMode, Emission, Mesh, Surface};

type Vector = Vector3<f32>;

/// A number from 0 to 1 that looks random.
fn noise(seed: u32) -> f32 {
    let mixed = (0..3).fold(seed, |bits, _| (bits ^ bits >> 15).wrapping_mul(0x2c1b_3c6d).wrapping_add(1));
    (mixed >> 8) as f32 / (1 << 24) as f32
}

fn add_vertex(mesh: &mut Mesh, position: Vector, normal: Vector, uv: [f32; 2]) {
    mesh.indices.push(mesh.positions.len() as u32);
    mesh.positions.push(position.into());
    mesh.normals.push(normal.into());
    mesh.uvs.push(uv);
}

/// Adds a rectangle with these half sides.
fn add_card(mesh: &mut Mesh, centre: Vector, right: Vector, up: Vector) {
    for [x, y] in [[-1.0, -1.0], [1.0, -1.0], [1.0, 1.0], [-1.0, -1.0], [1.0, 1.0], [-1.0, 1.0]] {
        add_vertex(mesh, centre + right * x + up * y, right.cross(&up).normalize(), [x, y]);
    }
}

/// A ball of radius 1, whose triangles share no vertices. Its u goes once around it, and has a seam.
fn ball() -> Mesh {
    let mut mesh = Mesh::default();
    for (row, column) in (0..64).flat_map(|row| (0..128).map(move |column| (row, column))) {
        for [right, down] in [[0, 0], [1, 0], [1, 1], [0, 0], [1, 1], [0, 1]] {
            let uv = [(column + right) as f32 / 128.0, (row + down) as f32 / 64.0];
            let (sin, cos) = (uv[0].fract() * TAU).sin_cos();
            let radius = (uv[1] * PI).sin().max(0.0);
            let position = Vector::new(cos * radius, (uv[1] * PI).cos(), sin * radius);
            add_vertex(&mut mesh, position, position, uv);
        }
    }
    mesh
}

/// Cards with these half sides that point every way, in a cube from -1 to 1.
fn crown(count: u32, half_sides: [f32; 2]) -> Mesh {
    let mut mesh = Mesh::default();
    for card in 0..count {
        let [x, y, z, roll, pitch, yaw] = std::array::from_fn(|at| noise(card * 6 + at as u32) * 2.0 - 1.0);
        let turn = Rotation3::from_euler_angles(roll * PI, pitch * PI, yaw * PI);
        let [right, up] = [Vector::x() * half_sides[0], Vector::y() * half_sides[1]].map(|side| turn * side);
        add_card(&mut mesh, Vector::new(x, y, z), right, up);
    }
    mesh
}

fn triangles(mesh: &Mesh) -> impl Iterator<Item = [Vector; 3]> {
    mesh.indices.as_chunks().0.iter().map(|triangle| triangle.map(|at| mesh.positions[at as usize].into()))
}

fn centre([a, b, c]: [Vector; 3]) -> Vector {
    (a + b + c) / 3.0
}

fn area([a, b, c]: [Vector; 3]) -> f32 {
    (b - a).cross(&(c - a)).norm() / 2.0
}

#[test]
fn a_ball_stays_round_within_its_error_and_keeps_its_seam() {
    let ball = ball();
    let levels = make(&ball);
    assert!(levels.len() >= 3 && levels[1].triangle_count() < ball.triangle_count() / 4);
    for level in &levels {
        // A quadric's error is a mean over the faces that have gone, so the deepest point lies somewhat further in.
        let deepest = triangles(level).map(|corners| 1.0 - centre(corners).norm()).fold(0.0, f32::max);
        assert!(deepest < 2.0 * level.error, "{deepest} {}", level.error);
        for corners in level.indices.as_chunks::<3>().0 {
            let [a, b, c] = corners.map(|at| level.uvs[at as usize][0]);
            assert!(a.max(b).max(c) - a.min(b).min(c) <= 0.75, "a triangle crosses the seam");
        }
    }
    // The ball is 2 high, and its first level may stray by 2 pixels in 1400.
    assert!(levels[0].error <= 2.0 * 2.0 / 1400.0);
}

#[test]
fn a_small_lamp_stays_in_every_level() {
    let mut mesh = ball();
    let ball_triangles = mesh.triangle_count();
    add_card(&mut mesh, Vector::x() * 1.1, Vector::z() * 0.01, Vector::y() * 0.01);
    let all: Vec<Triangle> = std::mem::take(&mut mesh.indices).as_chunks().0.to_vec();
    let (ball, lamp) = all.split_at(ball_triangles);
    let lit = Surface { emission: Emission::new([1.0; 3], 1.0), ..Surface::default() };
    let groups = vec![
        Group { surface: Surface::default(), triangles: ball.to_vec() },
        Group { surface: lit.clone(), triangles: lamp.to_vec() },
    ];
    let levels = make(&assembled(mesh, groups, true));
    assert!(levels.len() >= 3);
    assert!(levels.iter().all(|level| level.parts.iter().any(|part| part.surface == lit)));
}

#[test]
fn parts_keep_their_surfaces_their_colours_and_their_border() {
    let mut ball = ball();
    let all: Vec<Triangle> = std::mem::take(&mut ball.indices).as_chunks().0.to_vec();
    let (upper, lower) = all.split_at(all.len() / 2);
    let is_upper = |vertex: usize| vertex < upper.len() * 3;
    ball.colours = (0..ball.positions.len()).map(|at| [f32::from(is_upper(at)), 0.0, 0.0]).collect();
    ball.opacities = vec![0.5; ball.positions.len()];
    let glass = Surface { alpha_mode: AlphaMode::Blend, ..Surface::default() };
    let groups = [(glass, upper), (Surface::default(), lower)];
    let groups = groups.map(|(surface, triangles)| Group { surface, triangles: triangles.to_vec() });
    for level in make(&assembled(ball, groups.into(), true)) {
        let [glass, solid] = &level.parts[..] else { panic!("{:?}", level.parts) };
        assert!(!glass.pieces.is_empty() && solid.pieces.is_empty());
        for (part, side) in [(glass, 1.0), (solid, -1.0)] {
            for &at in &level.indices[part.indices.clone()] {
                assert!(level.positions[at as usize][1] * side > -1e-6);
                assert_eq!(level.colours[at as usize][0], side.max(0.0));
            }
        }
    }
}

#[test]
fn a_crown_keeps_its_area_in_every_octant() {
    for half_sides in [[0.006, 0.006], [0.0005, 0.02]] {
        let crown = crown(20_000, half_sides);
        let levels = make(&crown);
        assert!(levels[0].triangle_count() < crown.triangle_count() / 2);
        assert!(levels[1].triangle_count() < levels[0].triangle_count() / 2);
        let areas = |mesh: &Mesh| {
            let mut areas = [0.0; 8];
            for corners in triangles(mesh) {
                let octant = centre(corners).iter().fold(0, |bits, &at| bits * 2 + usize::from(at > 0.0));
                areas[octant] += area(corners);
            }
            areas
        };
        for level in &levels[..2] {
            for (found, wanted) in areas(level).into_iter().zip(areas(&crown)) {
                assert!((found / wanted - 1.0).abs() < 0.05, "{half_sides:?}: {found} is not {wanted}");
            }
        }
        assert!(levels == make(&crown), "the levels differ from run to run");
    }
}

#[test]
fn a_wall_of_loose_tiles_is_neither_thinned_nor_lost() {
    let mut wall = Mesh::default();
    for tile in 0..2500 {
        let centre = Vector::new((tile % 50) as f32, (tile / 50) as f32, 0.0);
        add_card(&mut wall, centre, Vector::x() * 0.49, Vector::y() * 0.49);
    }
    // A ball behind the wall is simplified all the same.
    let ball = ball();
    for at in ball.indices.iter().map(|&at| at as usize) {
        let normal = Vector::from(ball.normals[at]);
        add_vertex(&mut wall, normal * 5.0 + Vector::new(25.0, 25.0, -10.0), normal, ball.uvs[at]);
    }
    let levels = make(&wall);
    assert!(levels.last().unwrap().triangle_count() < 5000 + 1000);
    for level in levels {
        let tiles: Vec<_> = triangles(&level).filter(|corners| corners[0].z == 0.0).map(area).collect();
        assert!(tiles.iter().all(|&area| area < 0.5));
        let model_area = 2500.0 * 0.98 * 0.98 + 4.0 * PI * 25.0;
        assert!(tiles.iter().sum::<f32>() >= 2500.0 * 0.98 * 0.98 - 0.1 * model_area);
    }
}

#[test]
fn a_light_mesh_gets_no_levels() {
    assert!(make(&crown(999, [0.006; 2])).is_empty());
}

#[test]
fn degenerate_meshes_give_sound_levels_or_none() {
    /// Gives the vertex of this number a new position.
    type Change = fn(usize, [f32; 3]) -> [f32; 3];
    let changes: [Change; 8] = [
        |_, _| [1.0; 3],
        |_, [x, ..]| [x, 0.0, 0.0],
        |_, [x, _, z]| [x, 0.0, z],
        |_, position| position.map(|at| at * 1e38),
        |_, position| position.map(|at| at * 1e8),
        |_, position| position.map(|at| at * 1e-30),
        |vertex, position| if vertex == 0 { [0.0, 9e8, 0.0] } else { position.map(|at| at * 1e-7) },
        |vertex, position| if vertex % 3 == 0 { [0.0; 3] } else { position },
    ];
    for change in changes {
        let mut mesh = crown(1200, [0.01; 2]);
        mesh.positions = mesh.positions.iter().enumerate().map(|(vertex, &at)| change(vertex, at)).collect();
        for level in make(&mesh) {
            assert!(level.error.is_finite() && level.triangle_count() > 0);
            assert!(triangles(&level).flatten().all(|corner| corner.iter().all(|at| at.is_finite())));
        }
    }
}
