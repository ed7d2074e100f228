//! A saguaro: a ribbed column with three upturned arms.

use std::f32::consts::PI;

use glam::{Vec2, Vec3, Vec4};

use super::mesh::{Mesh, ROOT_DEPTH, outward};
use super::obj::Model;
use super::sprite::{Region, Sprite, pack};
use super::tube::{Ring, Tube};
use crate::colour::srgb;
use crate::grid::Grid;
use crate::noise::{Noise, mix, smoothstep};

const ATLAS: usize = 256;
const SKIN: Region = Region { corner: [0, 0], size: [ATLAS; 2] };

/// A tube through pairs of a centre and a radius, with the skin running once from its foot to its tip.
fn limb(outline: &[(Vec3, f32)], sides: usize) -> Tube {
    let length_to =
        |end: usize| -> f32 { outline[..=end].windows(2).map(|pair| pair[0].0.distance(pair[1].0)).sum() };
    let ring = |(index, &(centre, radius))| {
        let row = 1.0 - length_to(index) / length_to(outline.len() - 1);
        Ring { centre, radius, ridges: 0.0, row, light: 1.0 }
    };
    Tube { rings: outline.iter().enumerate().map(ring).collect(), sides, repeats: 1 }
}

pub fn model() -> Model {
    let mut mesh = Mesh::default();
    let column = [(-ROOT_DEPTH, 0.038), (0.42, 0.051), (0.945, 0.041), (0.985, 0.028), (1.0, 0.0)];
    limb(&column.map(|(height, radius)| (Vec3::Y * height, radius)), 7)
        .add_to(&mut mesh, |at| SKIN.uv(at, ATLAS));
    for (angle, joint, reach, top) in
        [(0.2, 0.36, 0.17, 0.76), (2.7, 0.46, 0.15, 0.84), (4.5, 0.42, 0.135, 0.63)]
    {
        let arm = [
            (0.15, joint, 0.022),
            (0.7, joint + 0.012, 0.031),
            (0.98, joint + 0.08, 0.035),
            (1.03, top - 0.045, 0.032),
            (1.03, top - 0.012, 0.022),
            (1.03, top, 0.0),
        ];
        let rings =
            arm.map(|(out, height, radius)| (outward(angle) * out * reach + Vec3::Y * height, radius));
        limb(&rings, 6).add_to(&mut mesh, |at| SKIN.uv(at * Vec2::new(0.75, 0.55), ATLAS));
    }
    Model { name: "cactus", levels: vec![mesh], texture: None }
}

pub fn atlas() -> Grid<Vec4> {
    let skin = Sprite::opaque(SKIN, |p| {
        let rib = (p.x * 16.0 * PI).sin().abs();
        let mottle = Noise::tiling(501, 8, 14).fractal(p, 4, 0.6);
        let flesh = srgb(0x3a4a30).lerp(srgb(0x707f56), rib) * (1.0 + mottle * 0.16);
        let spines = smoothstep(0.93, 1.0, rib) * (p.y * 85.0 * PI).sin().powi(2);
        let cork = smoothstep(0.84, 1.0, p.y + mottle * 0.07);
        let woolly = smoothstep(0.03, 0.0, p.y);
        flesh
            .lerp(srgb(0xb8b090), (spines * 0.6).max(woolly * 0.4))
            .lerp(srgb(0x75644c) * mix(0.5, 1.0, rib), cork)
    });
    pack(ATLAS, ATLAS, [skin])
}
