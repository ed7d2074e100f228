//! The ground cover's atlas: a row of grass clumps above a row of flowering ones.
//!
//! A clump is a few tufts that stand at different depths, as seen from a little above. Their blades fan out from
//! pointed roots, so that no side of a clump is straight, even in a small mipmap. They keep within a
//! trapezoid and fill it well, since a card pays for every pixel of the polygon around its picture.

use std::f32::consts::{PI, TAU};

use glam::{Vec2, Vec3, Vec4, vec2};

use super::sprite::{Region, Sprite, pack};
use crate::colour::srgb;
use crate::grid::Grid;
use crate::ground::GRASS_MEAN;
use crate::noise::mix;
use crate::random::Random;
use crate::stroke::{Curve, leaf};

/// The side of one clump's picture, in texels.
const CELL: usize = 256;
const SPAN: f32 = CELL as f32;
/// The row of texels at which the ground meets a card.
const GROUND: f32 = SPAN * 0.94;
/// How far from the middle of its picture a blade may reach at the top, in texels.
const TOP_ROOM: f32 = SPAN * 0.49;
/// How far from the middle of its picture a blade may reach at the ground, in texels.
const FOOT_ROOM: f32 = SPAN * 0.36;
/// The row of texels that the tallest blades reach.
const TOP: f32 = SPAN * 0.05;
/// The colours of living blades.
const GREENS: [u32; 5] = [0x5f7a36, 0x6c823c, 0x567438, 0x778640, 0x648238];
/// The colour of a dead blade.
const STRAW: u32 = 0x9c9660;
/// The share of the blades that are dead.
const STRAW_SHARE: f32 = 0.05;

/// Paints a flower's head at the top of its stalk.
type Head = fn(&mut Sprite, &mut Random, Vec2);

/// Blades that grow from one spot.
struct Tuft {
    /// From the middle of the picture, in texels.
    aside: f32,
    /// How far up the picture the roots lie, in texels. A tuft that stands further back has more.
    setback: f32,
    /// The length of the longest blades, as a share of the clump's.
    length: f32,
    /// The tuft's share of the clump's blades.
    share: f32,
}

/// From the back to the front.
const TUFTS: [Tuft; 6] = [
    Tuft { aside: -46.0, setback: 30.0, length: 0.82, share: 0.19 },
    Tuft { aside: 48.0, setback: 22.0, length: 0.76, share: 0.19 },
    Tuft { aside: 2.0, setback: 14.0, length: 1.0, share: 0.26 },
    Tuft { aside: -40.0, setback: 6.0, length: 0.6, share: 0.13 },
    Tuft { aside: 38.0, setback: 2.0, length: 0.54, share: 0.13 },
    Tuft { aside: -3.0, setback: 0.0, length: 0.44, share: 0.1 },
];

/// A kind of grass.
struct Grass {
    blades: usize,
    /// Half the width of a blade, in texels.
    half_width: f32,
    /// The length of the longest blades, in texels.
    length: f32,
    /// How far the blades bend over, in radians at their tips.
    droop: f32,
    seed_heads: usize,
}

const GRASSES: [Grass; 4] = [
    Grass { blades: 220, half_width: 2.7, length: 250.0, droop: 0.7, seed_heads: 0 },
    Grass { blades: 290, half_width: 2.1, length: 240.0, droop: 0.5, seed_heads: 5 },
    Grass { blades: 180, half_width: 3.3, length: 250.0, droop: 1.1, seed_heads: 0 },
    Grass { blades: 260, half_width: 2.3, length: 240.0, droop: 0.8, seed_heads: 3 },
];
/// The length of the grass among flowers, as a share of that of grass alone.
const AMONG_FLOWERS: f32 = 0.78;
/// The flowers in one clump.
const FLOWERS: usize = 10;

pub fn atlas() -> Grid<Vec4> {
    let heads: [Head; 4] = [daisy, buttercup, bellflower, clover];
    let cells = (0..8).map(|index| {
        let column = index % 4;
        let has_flowers = index >= 4;
        let grass = &GRASSES[column];
        let mut random = Random::new(200 + index as u64);
        let mut sprite = Sprite::new(Region { corner: [column * CELL, index / 4 * CELL], size: [CELL; 2] });
        let mut tops = Vec::new();
        let (stalk_count, lowest_top) = if has_flowers { (FLOWERS, 0.52) } else { (grass.seed_heads, 0.9) };
        for number in 0..stalk_count {
            let place = (number as f32 + random.unit()) / stalk_count as f32 * 2.0 - 1.0;
            tops.push(stalk(&mut sprite, &mut random, place, lowest_top));
        }
        for tuft in &TUFTS {
            paint_tuft(&mut sprite, &mut random, tuft, grass, if has_flowers { AMONG_FLOWERS } else { 1.0 });
        }
        sprite.set_mean(srgb(GRASS_MEAN));
        for top in tops {
            let head = if has_flowers { heads[column] } else { seed_head };
            head(&mut sprite, &mut random, top);
        }
        sprite
    });
    pack(4 * CELL, 2 * CELL, cells)
}

/// A step of `length` at `angle` from straight up, in a picture whose y points down.
pub(super) fn heading(angle: f32, length: f32) -> Vec2 {
    vec2(angle.sin(), -angle.cos()) * length
}

/// The width profile of a blade that is pointed at both ends, and widest a third of the way up.
pub(super) fn spindle(half_width: f32) -> impl Fn(f32) -> f32 {
    move |along| half_width * (along * 7.0 + 0.15).min(1.0) * (1.0 - along.powi(4))
}

/// How much of the step `reach` from `root` stays within the trapezoid that blades keep to, from 0 to 1.
fn share_within(root: Vec2, reach: Vec2) -> f32 {
    let flare = (TOP_ROOM - FOOT_ROOM) / (GROUND - TOP);
    let room = FOOT_ROOM + (GROUND - root.y) * flare - (root.x - SPAN * 0.5) * reach.x.signum();
    let to_side = room / (reach.x.abs() + reach.y * flare).max(1e-3);
    let to_top = (root.y - TOP) / (-reach.y).max(1e-3);
    to_side.min(to_top).min(1.0)
}

fn paint_tuft(sprite: &mut Sprite, random: &mut Random, tuft: &Tuft, grass: &Grass, scale: f32) {
    let count = (grass.blades as f32 * tuft.share) as usize;
    for index in 0..count {
        // Later blades stand in front, where they are shorter and catch more light.
        let front = index as f32 / count as f32;
        let fan = random.spread(0.6) + random.spread(0.5);
        let setback = tuft.setback + random.unit() * 16.0 * (1.0 - front) + fan * fan * 7.0;
        let root = vec2(SPAN * 0.5 + tuft.aside + fan * 15.0 + random.spread(6.0), GROUND - setback);
        let angle = fan * 0.42 + tuft.aside / SPAN * 0.6 + random.spread(0.12);
        let bend = (fan + random.spread(0.7)) * grass.droop * random.range(0.2, 1.0);
        let length =
            grass.length * scale * tuft.length * random.range(0.4, 1.0).sqrt() * (1.0 - 0.4 * front * front);
        let knee = heading(angle, length * 0.6);
        let reach = knee + heading(angle + bend, length * 0.4);
        // A blade that would leave the trapezoid is shortened by a random share, since cutting it would show.
        let shortening = share_within(root, reach) * random.range(0.84, 1.0);

        let hue = if random.unit() < STRAW_SHARE { STRAW } else { random.pick(&GREENS) };
        let colour = srgb(hue) * mix(0.55, 1.15, front) * random.range(0.62, 1.38);
        let width = spindle(grass.half_width * random.range(0.7, 1.2));
        // Roots have about the ground's colour, and so melt into it.
        let root_colour = colour.lerp(srgb(GRASS_MEAN) * 0.7, 0.6);
        sprite.stroke(
            Curve(root, root + knee * shortening, root + reach * shortening),
            width,
            root_colour,
            colour * 1.55,
        );
    }
}

/// Paints a stalk at `place`, from -1 on the left to 1 on the right, and returns its top. Its height is at least
/// `lowest_top` of the most that fits.
fn stalk(sprite: &mut Sprite, random: &mut Random, place: f32, lowest_top: f32) -> Vec2 {
    let root = vec2(SPAN * (0.5 + 0.18 * place), GROUND - 20.0);
    let length = SPAN * 0.78 * random.range(lowest_top, 1.0) * (1.0 - 0.1 * place * place);
    let top = root + heading(place * 0.28, length);
    let knee = root + heading(place * 0.16 + random.spread(0.1), length * 0.6);
    sprite.stroke(Curve(root, knee, top), |_| 1.1, srgb(0x4a5c2c), srgb(0x728540));
    top
}

/// A ring of petals, seen at a slant.
pub(super) fn corolla(
    sprite: &mut Sprite,
    random: &mut Random,
    centre: Vec2,
    petals: usize,
    radius: f32,
    colour: Vec3,
) {
    let tilt = Vec2::from_angle(random.spread(0.6));
    let squash = vec2(1.0, random.range(0.55, 0.9));
    for petal in 0..petals {
        let reach = tilt.rotate(Vec2::from_angle(petal as f32 / petals as f32 * TAU) * squash) * radius;
        let width = leaf(radius * 2.5 / petals as f32);
        let shade = random.range(0.8, 0.95);
        sprite.stroke(Curve::bent(centre + reach, -reach, 0.0), width, colour * shade, colour * shade * 0.7);
    }
}

fn seed_head(sprite: &mut Sprite, random: &mut Random, top: Vec2) {
    for step in 0..14 {
        let root = top + vec2(0.0, 14.0 - step as f32 * 1.6);
        let grain = Curve::bent(root, heading(random.spread(0.5), 9.0), 0.0);
        sprite.stroke(grain, leaf(1.2), srgb(0x7c8248), srgb(0x9c9862));
    }
}

fn daisy(sprite: &mut Sprite, random: &mut Random, top: Vec2) {
    let radius = random.range(10.0, 14.0);
    corolla(sprite, random, top, 14, radius, srgb(0xd8d9dc));
    sprite.blob(top, radius * 0.28, srgb(0xe2b62c));
}

fn buttercup(sprite: &mut Sprite, random: &mut Random, top: Vec2) {
    let radius = random.range(8.0, 11.5);
    corolla(sprite, random, top, 5, radius, srgb(0xe8c428));
    sprite.blob(top, 2.4, srgb(0xc29a20));
}

fn bellflower(sprite: &mut Sprite, random: &mut Random, top: Vec2) {
    for step in 0..4 {
        let side = if step % 2 == 0 { 1.0 } else { -1.0 };
        let root = top + vec2(0.0, step as f32 * 9.0 - 2.0);
        let reach = heading(side * random.range(0.5, 0.75) * PI, 11.0);
        let flare = |along: f32| 1.2 + 3.4 * along.sqrt();
        sprite.stroke(Curve::bent(root, reach, 0.0), flare, srgb(0x54439a), srgb(0x8c7ad2));
        for lobe in [-0.32, 0.0, 0.32] {
            let tip =
                Curve::bent(root + reach * 0.7 + reach.perp() * lobe, reach * 0.6 + reach.perp() * lobe, 0.0);
            sprite.stroke(tip, leaf(1.6), srgb(0x7c6ac4), srgb(0x9c8cdc));
        }
    }
}

fn clover(sprite: &mut Sprite, random: &mut Random, top: Vec2) {
    let radius = random.range(8.0, 11.0);
    sprite.blob(top, radius * 0.7, srgb(0x8c3454));
    for _ in 0..40 {
        let reach = heading(random.spread(2.0), radius * random.range(0.5, 1.0));
        sprite.stroke(Curve::bent(top + reach * 0.2, reach, 0.0), leaf(1.5), srgb(0x9c365a), srgb(0xd47c9e));
    }
}
