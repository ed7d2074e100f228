//! A birch: a white trunk and limbs under a crown of leafy cards.

use glam::{Quat, Vec2, Vec3, Vec4, vec2, vec3};

use super::mesh::{Mesh, ROOT_DEPTH, Vertex, outward};
use super::sprite::{Region, Sprite, pack};
use crate::colour::srgb;
use crate::grid::Grid;
use crate::noise::{Noise, mix, smoothstep};
use crate::random::Random;
use crate::stroke::{Curve, blade, leaf};

const ATLAS: usize = 512;
const SPRAY_SIZE: [usize; 2] = [224, 256];
const BARK: Region = Region { corner: [448, 0], size: [64, 512] };
/// The light that reaches each of the four leaf sprays, from the crown's heart to its top.
const SPRAY_LIGHT: [f32; 4] = [0.42, 0.65, 0.88, 1.1];

fn spray_region(index: usize) -> Region {
    Region { corner: [index % 2 * SPRAY_SIZE[0], index / 2 * SPRAY_SIZE[1]], size: SPRAY_SIZE }
}

fn bark_uv(at: Vec2) -> Vec2 {
    BARK.uv(vec2(mix(0.15, 0.85, at.x), at.y), ATLAS)
}

pub fn mesh() -> Mesh {
    let (mut mesh, mut random) = (Mesh::default(), Random::new(400));
    let mut boughs = vec![vec3(0.0, 0.88, 0.0)];
    for index in 0..11 {
        let up = index as f32 / 10.0;
        let reach = mix(0.165, 0.075, up * up) * random.range(0.8, 1.15);
        boughs.push(outward(index as f32 * 2.4 + random.spread(0.3)) * reach + Vec3::Y * mix(0.35, 0.8, up));
    }
    for &centre in &boughs {
        let size = mix(0.115, 0.085, smoothstep(0.4, 0.9, centre.y));
        let turn = random.angle();
        for card in 0..6 {
            // Five cards lean on a dome around the bough's end and the sixth roofs it.
            let rise = if card == 5 { 2.5 } else { random.range(-0.1, 0.7) };
            let facing =
                (outward(turn + card as f32 * 1.257 + random.spread(0.3)) + Vec3::Y * rise).normalize();
            let place = centre + facing * size * random.range(0.3, 0.65) + Vec3::Y * random.spread(0.03);
            leaf_card(&mut mesh, &mut random, place, facing, size);
        }
    }
    let trunk = [
        (vec3(0.0, -ROOT_DEPTH, 0.0), 0.021),
        (vec3(0.004, 0.1, 0.002), 0.015),
        (vec3(-0.008, 0.3, 0.008), 0.013),
        (vec3(0.008, 0.55, -0.004), 0.009),
        (boughs[0], 0.0),
    ];
    mesh.tube(&trunk, 5, bark_uv);
    for &end in &boughs[1..5] {
        let start = vec3(-0.004, end.y - 0.19, 0.005);
        let limb = [(start, 0.007), (start.lerp(end, 0.55) - Vec3::Y * 0.015, 0.0045), (end, 0.0)];
        mesh.tube(&limb, 3, |at| bark_uv(at * vec2(1.0, 0.5)));
    }
    mesh.with_unit_height()
}

fn leaf_card(mesh: &mut Mesh, random: &mut Random, centre: Vec3, facing: Vec3, size: f32) {
    let from_heart = |point: Vec3| (point - vec3(0.0, 0.55, 0.0)) * vec3(1.0, 0.55, 1.0);
    let exposure = from_heart(centre).length() * 14.0 + (centre.y - 0.55) * 2.5 + random.spread(0.5);
    let region = spray_region((exposure as usize).min(3));
    let right = Quat::from_axis_angle(facing, random.spread(0.5)) * Vec3::Y.cross(facing).normalize();
    let down = right.cross(facing);
    mesh.fan([vec2(0.0, 0.0), vec2(0.0, 1.0), vec2(1.0, 1.0), vec2(1.0, 0.0)].map(|at| {
        let position = centre + (right * (at.x - 0.5) * 1.75 + down * (at.y - 0.5) * 2.0) * size;
        let normal = (from_heart(position).normalize() + facing * 0.3 + Vec3::Y * 0.55).normalize();
        Vertex { position, normal, uv: region.uv(at, ATLAS) }
    }));
}

pub fn atlas() -> Grid<Vec4> {
    let bark = Sprite::opaque(BARK, |p| {
        let foot = smoothstep(0.85, 1.0, p.y);
        let scars = smoothstep(0.45, 0.7, Noise::tiling(401, 4, 46).fractal(p, 4, 0.6) + foot * 0.8);
        let pores = smoothstep(0.3, 0.7, Noise::tiling(402, 7, 260).at(p));
        let colour = srgb(0xd2cec2).lerp(srgb(0x8c8478), pores * 0.6).lerp(srgb(0x3a342e), scars);
        colour * mix(0.4, 1.0, smoothstep(0.3, 0.8, p.y))
    });
    pack(ATLAS, ATLAS, (0..4).map(spray).chain([bark]))
}

/// Twigs that arch out from one point and hang, with leaves bunched along them.
fn spray(index: usize) -> Sprite {
    let (mut sprite, mut random) = (Sprite::new(spray_region(index)), Random::new(410 + index as u64));
    let (middle, count) = (vec2(112.0, 124.0), 50);
    for twig in 0..count {
        let front = twig as f32 / count as f32;
        let reach = Vec2::from_angle(twig as f32 * 2.4) * vec2(98.0, 112.0) * mix(1.0, 0.15, front.powi(3));
        let tip = middle + reach * random.range(0.72, 1.0);
        let root = middle.lerp(tip, 0.25) - Vec2::Y * 18.0;
        let curve = Curve(root, root.lerp(tip, 0.7) - Vec2::Y * 14.0, tip);
        sprite.stroke(curve, blade(0.7), srgb(0x3c3226), srgb(0x3c3226));
        let light = SPRAY_LIGHT[index] * mix(0.8, 1.1, front) * random.range(0.62, 1.3);
        for _ in 0..26 {
            let stalk = curve.at(random.unit().sqrt()) + random.direction() * random.range(0.0, 8.0);
            let hang = (random.direction() + Vec2::Y * 0.8).normalize_or(Vec2::Y) * random.range(7.0, 10.5);
            let colour =
                srgb(random.pick(&[0x5a7238, 0x657c3c, 0x506a36, 0x708442])) * light * random.range(0.8, 1.2);
            sprite.stroke(
                Curve::bent(stalk, hang, 0.0),
                leaf(random.range(2.0, 3.3)),
                colour * 0.9,
                colour * 1.1,
            );
        }
    }
    sprite
}
