//! A spruce: drooping boughs in a spiral, around upright fins that fill its core and form its spire.

use std::f32::consts::TAU;

use glam::{Vec2, Vec3, Vec4, vec2};

use super::mesh::{Mesh, ROOT_DEPTH, Vertex, outward};
use super::sprite::{Region, Sprite, pack};
use crate::colour::srgb;
use crate::grid::Grid;
use crate::noise::{Noise, mix, smoothstep};
use crate::random::Random;
use crate::stroke::{Curve, blade};

const ATLAS: usize = 512;
/// Boughs seen from above, rooted at the top edge.
const BOUGHS: [Region; 2] =
    [Region { corner: [0, 0], size: [256, 256] }, Region { corner: [0, 256], size: [256, 256] }];
/// The whole crown seen from the side.
const CORE: Region = Region { corner: [256, 0], size: [208, 512] };
const BARK: Region = Region { corner: [464, 0], size: [48, 512] };

/// How far along a bough it is widest.
const SHOULDER: f32 = 0.62;
const CORE_RADIUS: f32 = 0.17;
const CORE_BASE: f32 = 0.1;
const GOLDEN_ANGLE: f32 = 2.399_963;

fn foliage(position: Vec3, facing: Vec3, uv: Vec2) -> Vertex {
    let normal = (position.with_y(0.0).normalize_or_zero() * 0.6 + facing * 0.4 + Vec3::Y * 0.6).normalize();
    Vertex { position, normal, uv }
}

pub fn mesh() -> Mesh {
    let (mut mesh, mut random) = (Mesh::default(), Random::new(300));
    let count = 50;
    // From the top down, since upper boughs hide lower ones more often than the reverse.
    for index in 0..count {
        let down = ((index as f32 + 0.5) / count as f32).powf(0.95);
        let root = Vec3::Y * mix(0.94, 0.18, down);
        let length = mix(0.04, 0.225, down.powf(0.72)) * random.range(0.82, 1.15);
        let out = outward(index as f32 * GOLDEN_ANGLE + random.spread(0.25));
        let side = out.cross(Vec3::Y);
        let droop = mix(0.2, 0.62, down.sqrt()) + random.spread(0.12);
        let shoulder = root + (out - Vec3::Y * droop) * length * SHOULDER;
        let tip = root + (out - Vec3::Y * droop * 0.85) * length;
        let [left, right] = [-1.0, 1.0]
            .map(|sign| shoulder + (side * sign * 0.44 - Vec3::Y * random.range(0.25, 0.48)) * length);
        let region = BOUGHS[index % 2];
        let corners = [
            (shoulder, out, vec2(0.5, SHOULDER)),
            (root, out, vec2(0.5, 0.0)),
            (left, out - side, vec2(0.0, SHOULDER)),
            (tip, out, vec2(0.5, 1.0)),
            (right, out + side, vec2(1.0, SHOULDER)),
            (root, out, vec2(0.5, 0.0)),
        ];
        mesh.fan(corners.map(|(position, facing, at)| foliage(position, facing, region.uv(at, ATLAS))));
    }
    for fin in 0..5 {
        let (out, sign) = (outward(fin as f32 * TAU / 5.0), if fin % 2 == 0 { 0.5 } else { -0.5 });
        mesh.fan([vec2(0.0, 1.0), vec2(1.0, 1.0), vec2(0.12, 0.0), vec2(0.0, 0.0)].map(|at| {
            let position = out * at.x * CORE_RADIUS + Vec3::Y * mix(1.0, CORE_BASE, at.y);
            foliage(position, out, CORE.uv(vec2(0.5 + at.x * sign, at.y), ATLAS))
        }));
    }
    let trunk = [(Vec3::Y * -ROOT_DEPTH, 0.017), (Vec3::Y * 0.62, 0.0)];
    mesh.tube(&trunk, 6, |at| BARK.uv(vec2(mix(0.2, 0.8, at.x), at.y), ATLAS));
    mesh
}

pub fn atlas(snowy: bool) -> Grid<Vec4> {
    let bark = Sprite::opaque(BARK, |p| {
        let scales =
            Noise::tiling(301, 14, 150).cell(p).border.min(0.4) + Noise::tiling(302, 12, 30).at(p) * 0.15;
        srgb(0x645a50) * (0.55 + scales * 1.5) * mix(0.25, 1.0, smoothstep(0.7, 0.97, p.y))
    });
    pack(ATLAS, ATLAS, [bough(0, snowy), bough(1, snowy), core(snowy), bark])
}

/// A needled shoot, with fresher growth at its tip.
fn shoot(sprite: &mut Sprite, random: &mut Random, curve: Curve, needle: f32, light: f32) {
    let old = srgb(random.pick(&[0x384a2e, 0x3a502e, 0x364832])) * light;
    let fresh = srgb(random.pick(&[0x5a6e3c, 0x50663a])) * light;
    sprite.stroke(curve, blade(needle * 0.45), old * 0.7, old);
    let count = (curve.length() * 1.5) as usize;
    for index in 0..count {
        let along = index as f32 / count as f32;
        let reach = Vec2::from_angle(random.spread(1.1)).rotate(curve.heading(along)) * needle;
        let colour = old.lerp(fresh, along * along) * random.range(0.8, 1.25);
        sprite.stroke(Curve::bent(curve.at(along), reach, 0.0), blade(0.55), colour * 0.85, colour * 1.15);
    }
}

/// A branch with shoots to either side that shorten towards its tip.
fn spray(sprite: &mut Sprite, random: &mut Random, curve: Curve, needle: f32, light: f32) {
    let count = (curve.length() / (needle * 0.95)) as usize;
    for index in 1..count {
        let along = index as f32 / count as f32;
        let turn = if index % 2 == 0 { 0.7 } else { -0.7 } + random.spread(0.2);
        let length = needle * mix(5.5, 2.0, along) * random.range(0.6, 1.1);
        let reach = Vec2::from_angle(turn).rotate(curve.heading(along)) * length.min(curve.length() * 0.45);
        shoot(sprite, random, Curve::bent(curve.at(along), reach, 0.0), needle, light * 0.9);
    }
    shoot(sprite, random, curve, needle, light);
}

/// Lumps of snow along a branch.
fn load_with_snow(sprite: &mut Sprite, random: &mut Random, curve: Curve, radius: f32) {
    for _ in 0..(curve.length() * 4.0 / radius) as usize {
        let along = random.range(0.0, 0.85);
        let centre = curve.at(along) + random.direction() * radius * random.range(0.0, 0.9);
        sprite.blob(centre, radius * random.range(0.4, 1.0) * (1.1 - along * 0.6), srgb(0xf0f4fa));
    }
}

fn bough(variant: usize, snowy: bool) -> Sprite {
    let (mut sprite, mut random) = (Sprite::new(BOUGHS[variant]), Random::new(310 + variant as u64));
    let spine = Curve::bent(vec2(128.0, 2.0), vec2(0.0, 244.0), 0.0);
    let mut branches = Vec::new();
    for index in 0..22 {
        // Each side branch ends just inside the kite that the mesh cuts from this picture.
        let along = mix(0.16, 0.9, index as f32 / 21.0);
        let room = (along / SHOULDER).min((1.0 - along) / (1.0 - SHOULDER));
        let reach = (128.0 * room - 9.0) * random.range(0.72, 1.0);
        let tip = vec2(128.0 + if index % 2 == 0 { reach } else { -reach }, along * 256.0);
        let root = vec2(128.0, tip.y - reach * 0.75 - 6.0);
        branches.push(Curve(root, root.midpoint(tip) - Vec2::Y * reach * 0.12, tip));
    }
    branches.push(spine);
    for &branch in branches.iter().rev() {
        let light = random.range(0.8, 1.25);
        spray(&mut sprite, &mut random, branch, 4.6, light);
    }
    for &branch in branches.iter().filter(|_| snowy) {
        load_with_snow(&mut sprite, &mut random, branch, 7.5);
    }
    let innermost = if snowy { 0.6 } else { 0.3 };
    sprite.recolour(|p, colour| {
        colour
            * mix(
                innermost,
                if snowy { 1.0 } else { 1.25 },
                smoothstep(0.15, 0.8, p.y + (p.x - 0.5).abs() * 0.3),
            )
    });
    sprite
}

fn core(snowy: bool) -> Sprite {
    let (mut sprite, mut random) = (Sprite::new(CORE), Random::new(320));
    let mut branches = Vec::new();
    sprite.stroke(
        Curve::bent(vec2(104.0, 460.0), vec2(0.0, -440.0), 0.0),
        |along| 9.0 - 8.0 * along,
        srgb(0x384a2e),
        srgb(0x384a2e),
    );
    for index in (0..120).rev() {
        let down = mix(0.035, 0.88, index as f32 / 119.0);
        let reach = (2.0 + 92.0 * down) * random.range(0.5, 1.0);
        let root = vec2(104.0, down * 512.0);
        let run = vec2(
            if index % 2 == 0 { reach } else { -reach },
            reach * (mix(-0.6, 0.55, smoothstep(0.0, 0.35, down)) + random.spread(0.15)),
        );
        let branch = Curve(root, root + run * 0.55 + Vec2::Y * reach * 0.15, root + run);
        let light = random.range(0.8, 1.25);
        spray(&mut sprite, &mut random, branch, mix(1.6, 4.0, down.sqrt()), light);
        branches.push(branch);
    }
    shoot(&mut sprite, &mut random, Curve::bent(vec2(104.0, 70.0), vec2(0.0, -68.0), 0.0), 3.0, 1.0);
    for &branch in branches.iter().step_by(3).filter(|_| snowy) {
        load_with_snow(&mut sprite, &mut random, branch, 2.0 + branch.length() * 0.03);
    }
    sprite.recolour(|p, colour| {
        let outer = (p.x - 0.5).abs() * 2.0 / (0.1 + 0.9 * p.y);
        colour * mix(0.3, 1.0, smoothstep(0.1, 1.0, outer).max(smoothstep(0.3, 0.05, p.y)))
    });
    sprite
}
