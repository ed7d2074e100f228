//! A fallen trunk that lies along x, with moss on its back and both ends broken. Its thickness is the unit of length.

use std::f32::consts::TAU;

use glam::{Vec2, Vec3, vec2, vec3};

use super::atlas::{ATLAS_SIZE, BARE_WOOD, END_GRAIN, MOSSY_BARK};
use crate::noise::{Noise, mix, smoothstep};
use crate::plants::mesh::{Level, Mesh, Vertex};
use crate::plants::obj::Model;
use crate::plants::tube::{Ring, Tube};
use crate::plants::wood::Branch;
use crate::random::Random;

const LENGTH: f32 = 8.5;
const BUTT_RADIUS: f32 = 0.6;
const TIP_RADIUS: f32 = 0.42;
/// The axis lies this share of the radius above the ground, so the log has sunk in a little.
const AXIS_HEIGHT: f32 = 0.64;
/// How far the splinters of a break stand out along the log.
const SPLINTERS: f32 = 0.2;
const STUB_COUNT: usize = 5;

pub fn model() -> Model {
    Model::new("log", Some("dead-wood"), |level| {
        let mut mesh = Mesh::default();
        add_trunk(&mut mesh, level);
        let mut random = Random::new(681);
        for index in 0..level.pick(STUB_COUNT, STUB_COUNT, 0) {
            let root = ring((index as f32 + random.range(0.7, 1.3)) / (STUB_COUNT + 1) as f32).centre;
            let side = if index % 2 == 0 { 1.0 } else { -1.0 };
            let run = vec3(0.45, random.range(0.05, 0.38), side) * random.range(0.9, 1.6);
            let stub =
                Branch { root, control: root + run * 0.6, tip: root + run, radius: 0.14, crookedness: 0.06 };
            BARE_WOOD.add_branch(
                &mut mesh,
                stub.tube(level.pick(6, 3, 3), level.pick(4, 2, 1), 0.6),
                0.95..0.6,
            );
        }
        mesh
    })
}

/// The ring at a share of the way from the butt to the tip.
fn ring(along: f32) -> Ring {
    let radius = mix(BUTT_RADIUS, TIP_RADIUS, along.sqrt());
    let bend = (along * 4.5).sin() * 0.16;
    let centre = vec3((along - 0.5) * LENGTH, radius * AXIS_HEIGHT, bend);
    Ring { centre, radius, ridges: 0.0, row: 0.0, light: 1.0 }
}

fn add_trunk(mesh: &mut Mesh, level: Level) {
    let segments = level.pick(10, 4, 2);
    let rings = (0..=segments).map(|index| {
        let along = index as f32 / segments as f32;
        // The bark runs up the strip to the log's middle, and back.
        Ring { row: (along * 2.0 - 1.0).abs(), ..ring(along) }
    });
    let tube = Tube { rings: rings.collect(), sides: level.pick(16, 8, 6), repeats: 1 };
    let mut corners = tube.corners();
    let mut random = Random::new(680);
    for (index, (corners, ring)) in corners.iter_mut().zip(&tube.rings).enumerate() {
        for corner in corners {
            let lumps = Noise::endless(682, 0.8).at(vec2(corner.x, corner.y + corner.z * 2.0));
            *corner += (*corner - ring.centre) * lumps * 0.07;
            if index == 0 || index == segments {
                corner.x += random.spread(SPLINTERS);
            }
        }
    }
    // The tube's seam starts on its underside, so the middle of the strip lies on top.
    tube.add_with_corners(mesh, &corners, |point| MOSSY_BARK.uv(point, Level::Near));
    for vertex in &mut mesh.vertices {
        vertex.light = mix(0.45, 1.0, smoothstep(-0.1, 0.6, vertex.position.y));
    }
    let butt: Vec<Vec3> = corners[0].iter().rev().copied().collect();
    add_end(mesh, &butt, tube.rings[0].centre, Vec3::NEG_X);
    add_end(mesh, &corners[segments], tube.rings[segments].centre, Vec3::X);
}

/// Closes an end, whose `rim` runs counter-clockwise as it is seen from outside.
fn add_end(mesh: &mut Mesh, rim: &[Vec3], centre: Vec3, facing: Vec3) {
    let vertex = |position: Vec3, from_middle: Vec2| Vertex {
        position,
        normal: (facing + (position - centre).with_x(0.0) * (centre - position).dot(facing) * 6.0)
            .normalize(),
        uv: END_GRAIN.uv_in(from_middle * 0.45 + 0.5, ATLAS_SIZE),
        light: mix(0.6, 1.0, smoothstep(-0.1, 0.6, position.y)),
    };
    let count = rim.len();
    let on_rim = |index: usize| vertex(rim[index], Vec2::from_angle(index as f32 / count as f32 * TAU));
    let triangles: Vec<_> = (0..count).map(|index| [index, (index + 1) % count, count]).collect();
    mesh.add((0..count).map(on_rim).chain([vertex(centre, Vec2::ZERO)]), &triangles);
}
