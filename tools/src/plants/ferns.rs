//! The atlas of a forest's floor: two ferns above, and below them a bilberry and a patch of wood anemones.
//!
//! Each plant is laid out in space, and painted from the back to the front as someone who stands near it sees it.

use std::f32::consts::TAU;

use glam::{Vec2, Vec3, Vec4, vec2, vec3};

use super::cover::{corolla, heading};
use super::sprite::{Region, Sprite, pack};
use crate::colour::srgb;
use crate::grid::Grid;
use crate::noise::mix;
use crate::random::Random;
use crate::stroke::{Curve, leaf};

/// The side of one plant's picture, in texels.
const CELL: usize = 256;
const SPAN: f32 = CELL as f32;
/// Where a fern's middle lies in its picture. Its front fronds hang below that.
const CROWN: Vec2 = vec2(SPAN * 0.5, SPAN * 0.94);
/// How far up the picture a step away from the viewer leads. It is the sine of the angle that the viewer looks down at.
const DEPTH_RISE: f32 = 0.42;
/// How much narrower a picture is than its card, which is wider than it is high.
const NARROWING: f32 = 0.72;
/// The share of a frond that is bare stalk.
const BARE_STALK: f32 = 0.09;

/// A kind of fern.
struct Fern {
    fronds: usize,
    /// The pairs of leaflets on a frond.
    leaflets: usize,
    /// The length of the longest leaflets, in texels.
    leaflet_length: f32,
    /// How far up a frond its longest leaflets are, from 0 to 1.
    widest_at: f32,
    colour: u32,
}

const FERNS: [Fern; 2] = [
    Fern { fronds: 19, leaflets: 19, leaflet_length: 31.0, widest_at: 0.35, colour: 0x587c34 },
    Fern { fronds: 14, leaflets: 15, leaflet_length: 42.0, widest_at: 0.12, colour: 0x64823a },
];

pub fn atlas() -> Grid<Vec4> {
    let cells = (0..4).map(|index| {
        let mut random = Random::new(260 + index as u64);
        let mut sprite =
            Sprite::new(Region { corner: [index % 2 * CELL, index / 2 * CELL], size: [CELL; 2] });
        match index {
            0 | 1 => fern(&mut sprite, &mut random, &FERNS[index]),
            2 => bilberry(&mut sprite, &mut random),
            _ => anemones(&mut sprite, &mut random),
        }
        sprite
    });
    pack(2 * CELL, 2 * CELL, cells)
}

/// A step in the picture, for a step to the right, up and away from the viewer.
fn projected(step: Vec3) -> Vec2 {
    vec2(step.x * NARROWING, -step.y - step.z * DEPTH_RISE)
}

fn fern(sprite: &mut Sprite, random: &mut Random, kind: &Fern) {
    let mut bearings: Vec<_> = (0..kind.fronds)
        .map(|number| Vec2::from_angle((number as f32 + random.spread(0.3)) / kind.fronds as f32 * TAU))
        .collect();
    bearings.sort_by(|a, b| b.y.total_cmp(&a.y));
    for (number, bearing) in bearings.into_iter().enumerate() {
        // Young fronds stand upright in the middle, and old ones arch out around them.
        let age = (number * 2 % 3) as f32 * 0.36 + random.range(0.05, 0.28);
        frond(sprite, random, kind, vec3(bearing.x, 0.0, bearing.y), age);
    }
}

/// `outwards` is a level unit vector.
fn frond(sprite: &mut Sprite, random: &mut Random, kind: &Fern, outwards: Vec3, age: f32) {
    let sideways = outwards.cross(Vec3::Y);
    let knee = outwards * mix(26.0, 84.0, age) + Vec3::Y * mix(180.0, 112.0, age);
    let tip =
        outwards * mix(80.0, 166.0, age) + Vec3::Y * mix(190.0, 66.0, age) + sideways * random.spread(16.0);
    let stalk = Curve(CROWN, CROWN + projected(knee), CROWN + projected(tip));
    // Fronds at the back show their shaded insides.
    let colour = srgb(kind.colour) * (0.92 - 0.28 * outwards.z) * random.range(0.8, 1.2);

    for number in 0..kind.leaflets {
        let share = number as f32 / kind.leaflets as f32;
        // Leaflets crowd towards the tip, where they are small.
        let along = mix(BARE_STALK, 1.0, share.powf(0.9));
        let swell = mix(0.55, 1.0, (share / kind.widest_at).min(1.0));
        let taper = ((1.0 - share) / (1.0 - kind.widest_at)).min(1.0).powf(0.8);
        let length = kind.leaflet_length * swell * taper;
        let forwards = knee.lerp(tip - knee, along).normalize();
        for side in [-1.0, 1.0] {
            let reach = (sideways * side + forwards * 0.3 - Vec3::Y * 0.22) * length * random.range(0.9, 1.1);
            let shade = mix(0.55, 1.3, along) * (1.0 + 0.14 * side * sideways.x) * random.range(0.88, 1.12);
            leaflet(sprite, stalk.at(along), projected(reach), length, colour * shade);
        }
    }
    sprite.stroke(stalk, |along| mix(1.3, 0.4, along), srgb(0x40381f), colour * 1.5);
}

/// A toothed leaflet. Its true `length` sets its width, however much `reach` is foreshortened.
fn leaflet(sprite: &mut Sprite, root: Vec2, reach: Vec2, length: f32, colour: Vec3) {
    let half_width = 1.1 + length * 0.075;
    let teeth = length / 5.0;
    let width = |along: f32| half_width * (1.0 - along * along) * mix(0.6, 1.1, (along * teeth).fract());
    sprite.stroke(Curve::bent(root, reach, 0.1 * reach.x.signum()), width, colour * 0.8, colour * 1.25);
}

/// Places for `count` shoots on an oval of ground, from the back to the front.
fn shoots(random: &mut Random, count: usize, half_width: f32) -> Vec<Vec2> {
    let mut place = || {
        let offset = random.direction() * random.unit().sqrt() * vec2(half_width, 18.0);
        vec2(SPAN * 0.5, SPAN * 0.89) + offset
    };
    let mut places: Vec<_> = (0..count).map(|_| place()).collect();
    places.sort_by(|a, b| a.y.total_cmp(&b.y));
    places
}

fn bilberry(sprite: &mut Sprite, random: &mut Random) {
    for root in shoots(random, 44, 62.0) {
        let aside = root.x / SPAN - 0.5;
        let reach =
            heading(aside * 2.0 + random.spread(0.35), random.range(45.0, 100.0) * (1.0 - aside.abs()));
        let twig = Curve::bent(root, reach, random.spread(0.15));
        sprite.stroke(twig, |_| 0.7, srgb(0x3c3822), srgb(0x55702f));
        for number in 0..12 {
            let along = mix(0.12, 1.0, number as f32 / 11.0);
            let side = if number % 2 == 0 { 1.0 } else { -1.0 };
            let reach = heading(side * random.range(0.7, 1.7), random.range(8.0, 12.0));
            let colour = srgb(random.pick(&[0x4c7030, 0x5a7c34, 0x668438])) * mix(0.45, 1.25, along);
            sprite.stroke(Curve::bent(twig.at(along), reach, 0.0), leaf(3.0), colour * 0.8, colour * 1.15);
        }
    }
}

fn anemones(sprite: &mut Sprite, random: &mut Random) {
    for (number, root) in shoots(random, 30, 80.0).into_iter().enumerate() {
        let whorl = root + heading((root.x / SPAN - 0.5) + random.spread(0.2), random.range(8.0, 36.0));
        sprite.stroke(Curve::bent(root, whorl - root, 0.0), |_| 0.7, srgb(0x3c4424), srgb(0x4c6630));
        let turn = random.angle();
        for finger in 0..9 {
            // Three leaves, of three fingers each.
            let angle = turn + (finger / 3) as f32 * TAU / 3.0 + (finger % 3) as f32 * 0.5;
            let reach = Vec2::from_angle(angle) * vec2(1.0, 0.6) * random.range(14.0, 20.0);
            let colour = srgb(0x4c7434) * random.range(0.6, 1.25);
            sprite.stroke(Curve::bent(whorl, reach, 0.0), leaf(2.8), colour * 0.7, colour * 1.2);
        }
        if number % 4 == 1 {
            let reach = heading(random.spread(0.3), random.range(16.0, 26.0));
            sprite.stroke(Curve::bent(whorl, reach, 0.0), |_| 0.6, srgb(0x4c6630), srgb(0x5c7438));
            corolla(sprite, random, whorl + reach, 6, 7.5, srgb(0xe6e4e4));
            sprite.blob(whorl + reach, 1.6, srgb(0xd8c04c));
        }
    }
}
