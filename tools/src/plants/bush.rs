//! A hazel bush: stems that spread from one stool, under a dome of leafy clumps around a dark core.

use std::f32::consts::TAU;

use glam::{Affine2, Vec2, Vec3, Vec4, vec2, vec3};

use super::bark::Bark;
use super::canvas::Canvas;
use super::card::{HEXAGON, SQUARE};
use super::core::{Core, Section};
use super::crown::{Clump, Crown, Foliage, paint_clump, twig_places};
use super::mesh::{GOLDEN_ANGLE, Mesh, outward};
use super::obj::Model;
use super::sprite::{Region, Sprite, pack};
use super::wood::Branch;
use crate::colour::srgb;
use crate::grid::Grid;
use crate::noise::{Noise, mix};
use crate::random::Random;
use crate::stroke::Curve;

const ATLAS_SIZE: [usize; 2] = [512, 512];
const SPRAY: Region = Region { corner: [0, 0], size: [224, 224] };
const FOLIAGE: Foliage =
    Foliage { spray: SPRAY, low_spray: SPRAY, clump: Region { corner: [0, 224], size: [288, 288] } };
/// Leaves in the dark, with no gaps.
const DEPTHS: Region = Region { corner: [320, 320], size: [192, 192] };
const BARK: Bark =
    Bark { region: Region { corner: [448, 0], size: [64, 256] }, atlas_size: ATLAS_SIZE, repeated: 0.0..1.0 };

const CROWN: Crown =
    Crown { centre: vec3(0.0, 0.3, 0.0), radii: vec3(0.6, 0.6, 0.6), atlas_size: ATLAS_SIZE };
const CORE: [Section; 4] = [
    Section { height: 0.04, radius: 0.0 },
    Section { height: 0.2, radius: 0.28 },
    Section { height: 0.42, radius: 0.23 },
    Section { height: 0.58, radius: 0.0 },
];
const CLUMP_COUNT: usize = 15;
const LEAF_MEAN: u32 = 0x4c6432;
const DEPTHS_MEAN: u32 = 0x222e18;
const LEAF_COLOURS: [u32; 4] = [0x4e6a32, 0x587438, 0x486434, 0x647c3a];
/// The twigs of one spray.
const TWIG_COUNT: usize = 11;
/// The leaves behind the twigs of one spray.
const FILLING_LEAVES: usize = 160;
/// The length of a leaf, in texels of a spray. Each is 2.5 mm on a bush of 2 m.
const LEAF_LENGTH: f32 = 26.0;

pub fn model() -> Model {
    Model::new("bush", Some("bush"), |level| {
        let mut mesh = Mesh::default();
        let core = Core { sections: &CORE, sides: level.pick(8, 6, 6), roughness: 0.15 };
        core.add_to(&mut mesh, &mut Random::new(701), |point| DEPTHS.uv_in(point * 0.84 + 0.08, ATLAS_SIZE));
        for (index, clump) in clumps().iter().enumerate() {
            CROWN.add_clump(&mut mesh, clump, level);
            if index < level.pick(9, 4, 0) {
                let root = clump.centre.with_y(0.0) * 0.15 - Vec3::Y * 0.08;
                let control = root.lerp(clump.centre, 0.3).with_y(clump.centre.y * 0.6);
                let stem = Branch { root, control, tip: clump.centre, radius: 0.012, crookedness: 0.04 };
                BARK.add_branch(
                    &mut mesh,
                    stem.tube(level.pick(4, 3, 3), level.pick(3, 2, 1), 0.8),
                    1.0..0.0,
                );
            }
        }
        mesh
    })
}

/// From the bottom up.
fn clumps() -> Vec<Clump> {
    let mut random = Random::new(705);
    let clump = |index: usize| {
        let rise = mix(-0.15, 0.92, (index as f32 / (CLUMP_COUNT - 1) as f32).powf(0.85));
        let angle = index as f32 * GOLDEN_ANGLE + random.spread(0.2);
        let direction = outward(angle) * (1.0 - rise * rise).sqrt() * 1.15 + Vec3::Y * rise;
        // Cards that all faced outward would be seen edge-on all along the outline.
        let swing = random.range(0.3, 0.9) * if index.is_multiple_of(2) { 1.0 } else { -1.0 };
        Clump {
            seed: random.bits() >> 1,
            centre: CROWN.centre + direction * random.range(0.34, 0.46),
            facing: (outward(angle + swing) + Vec3::Y * random.range(0.2, 0.9)).normalize(),
            size: Vec2::splat(random.range(0.54, 0.66)),
            foliage: FOLIAGE,
        }
    };
    (0..CLUMP_COUNT).map(clump).collect()
}

pub fn atlas() -> Grid<Vec4> {
    let mut spray = Canvas::new(FOLIAGE.spray, &HEXAGON, 710);
    paint_spray(&mut spray);
    spray.sprite.set_mean(srgb(LEAF_MEAN));
    let mut clump = Canvas::new(FOLIAGE.clump, &HEXAGON, 711);
    paint_clump(&mut clump, FOLIAGE.clump.extent(), FOLIAGE.spray.extent(), paint_spray);
    clump.sprite.set_mean(srgb(LEAF_MEAN));
    let bark =
        BARK.paint(|point| srgb(0x5c5040) * (1.0 + Noise::tiling(712, 6, 30).fractal(point, 2, 0.6) * 0.4));
    pack(ATLAS_SIZE[0], ATLAS_SIZE[1], [spray.sprite, clump.sprite, depths(), bark])
}

fn depths() -> Sprite {
    let mut canvas = Canvas::new(DEPTHS, &SQUARE, 713);
    canvas.sprite = Sprite::opaque(DEPTHS, |_| srgb(0x182010));
    canvas.transform = Affine2::from_scale(Vec2::splat(0.7));
    for _ in 0..260 {
        let stalk = canvas.random.point() * DEPTHS.extent() / 0.7;
        let heading = canvas.random.direction();
        let light = canvas.random.range(0.2, 1.0);
        paint_leaf(&mut canvas, stalk, heading, light);
    }
    canvas.sprite.set_mean(srgb(DEPTHS_MEAN));
    canvas.sprite
}

fn paint_leaf(canvas: &mut Canvas, stalk: Vec2, heading: Vec2, light: f32) {
    let length = LEAF_LENGTH * canvas.random.range(0.7, 1.1);
    let half_width = length * canvas.random.range(0.24, 0.38);
    let colour = srgb(canvas.random.pick(&LEAF_COLOURS)) * light * canvas.random.range(0.8, 1.25);
    canvas.leaf(stalk, heading * length, half_width, colour);
}

/// Paints a fan of long twigs with leaves to either side, over a dark bunch that fills the gaps between them.
fn paint_spray(canvas: &mut Canvas) {
    let size = FOLIAGE.spray.extent();
    for place in twig_places(&mut canvas.random, FILLING_LEAVES) {
        let heading = canvas.random.direction();
        let light = canvas.random.range(0.35, 0.9);
        paint_leaf(canvas, (place * 0.78 + vec2(0.11, 0.12)) * size, heading, light);
    }
    let fork = vec2(0.5, 0.68) * size;
    for index in 0..TWIG_COUNT {
        let angle = (index as f32 + canvas.random.spread(0.25)) / TWIG_COUNT as f32 * TAU;
        let tip = (Vec2::from_angle(angle) * canvas.random.range(0.37, 0.45) + 0.5) * size;
        let twig = Curve::bent(fork.lerp(tip, 0.2), (tip - fork) * 0.8, canvas.random.spread(0.1));
        canvas.twig(twig, 1.3, srgb(0x4a3c2a));
        let light = canvas.random.range(0.8, 1.25);
        let count = (twig.length() / (LEAF_LENGTH * 0.33)) as usize;
        for leaf in 1..=count {
            let along = leaf as f32 / count as f32;
            let side = if leaf % 2 == 0 { 1.0 } else { -1.0 };
            let turn = side * mix(1.2, 0.5, along * along) + canvas.random.spread(0.3);
            let heading = Vec2::from_angle(turn).rotate(twig.heading(along));
            paint_leaf(canvas, twig.at(along), heading, light * mix(0.75, 1.15, along));
        }
    }
}
