//! The ground cover's atlas: a row of grass clumps above a row of flowering ones.

use std::f32::consts::TAU;

use glam::{Vec2, Vec3, Vec4, vec2};

use super::sprite::{Region, Sprite, pack};
use crate::colour::srgb;
use crate::grid::Grid;
use crate::ground::GRASS_MEAN;
use crate::random::Random;
use crate::stroke::{Curve, blade, leaf};

const CELL: usize = 128;
const SPAN: f32 = CELL as f32;

type Flower = fn(&mut Sprite, &mut Random, Vec2);

pub fn atlas() -> Grid<Vec4> {
    let flowers: [Flower; 4] = [daisy, buttercup, bellflower, clover];
    let cells = (0..8).map(|index| {
        let mut random = Random::new(200 + index as u64);
        let mut sprite =
            Sprite::new(Region { corner: [index % 4 * CELL, index / 4 * CELL], size: [CELL; 2] });
        let tallest = if index < 4 { 122.0 } else { 94.0 };
        clump(&mut sprite, &mut random, tallest, [1.3, 1.0, 1.5, 1.1][index % 4]);
        if index % 2 == 1 {
            stalks(&mut sprite, &mut random, 6, 96.0, seed_head);
        }
        let correction = srgb(GRASS_MEAN) / sprite.mean();
        sprite.recolour(|_, colour| colour * correction);
        if index >= 4 {
            stalks(&mut sprite, &mut random, 10, 66.0, flowers[index - 4]);
        }
        sprite
    });
    pack(4 * CELL, 2 * CELL, cells)
}

/// A stem from near the bottom edge that fans outward and stays `margin` inside the cell.
fn stem(random: &mut Random, place: f32, height: f32, margin: f32) -> Curve {
    // Roots at the sides stand further back, so that a tuft's foot is round and ragged, not a straight cut.
    let setback = (place * place * 16.0 + random.unit().powi(2) * 16.0).min(height * 0.4);
    let root = vec2(SPAN * (0.5 + 0.36 * place), SPAN + 1.0 - setback);
    let lean = (place * 0.14 + random.spread(0.42)) * (height * 0.5 + 50.0);
    let room = SPAN * 0.5 - margin;
    let tip = vec2(SPAN * 0.5 + room * ((root.x + lean - SPAN * 0.5) / room * 1.2).tanh(), SPAN - height);
    Curve(root, vec2(root.x + (tip.x - root.x) * 0.2, SPAN - height * random.range(0.6, 1.0)), tip)
}

fn clump(sprite: &mut Sprite, random: &mut Random, tallest: f32, half_width: f32) {
    let count = (175.0 / half_width) as usize;
    for index in 0..count {
        // Later blades stand in front, where they are shorter and catch more light.
        let front = index as f32 / count as f32;
        // Roots gather in three tufts, which keeps the card's foot from reading as a box.
        let tuft = random.pick(&[-0.62, 0.0, 0.0, 0.62]);
        let place = tuft + random.spread(0.22) + random.spread(0.22);
        let height = tallest
            * random.range(0.4, 1.0).sqrt()
            * (1.0 - 0.62 * front * front)
            * (1.0 - 0.15 * place * place);
        let hue = if random.unit() < 0.07 {
            0x9c9660
        } else {
            random.pick(&[0x5f7a36, 0x6c823c, 0x587438, 0x778640])
        };
        let colour = srgb(hue) * random.range(0.8, 1.2);
        let width = blade(half_width * random.range(0.7, 1.2));
        sprite.stroke(stem(random, place, height, 3.0), width, colour * (0.55 + 0.35 * front), colour * 1.4);
    }
}

fn stalks(sprite: &mut Sprite, random: &mut Random, count: usize, shortest: f32, head: Flower) {
    for index in 0..count {
        let height = random.range(shortest, 113.0);
        let curve = stem(random, (index as f32 + 0.5) / count as f32 * 2.0 - 1.0, height, 12.0);
        sprite.stroke(curve, |_| 0.65, srgb(0x4a5c2c), srgb(0x728540));
        head(sprite, random, curve.2);
    }
}

/// A ring of petals, seen at a slant.
fn corolla(sprite: &mut Sprite, random: &mut Random, centre: Vec2, petals: usize, radius: f32, colour: Vec3) {
    let (tilt, squash) = (Vec2::from_angle(random.spread(0.6)), vec2(1.0, random.range(0.55, 0.9)));
    for petal in 0..petals {
        let reach = tilt.rotate(Vec2::from_angle(petal as f32 / petals as f32 * TAU) * squash) * radius;
        let width = leaf(radius * 2.6 / petals as f32);
        sprite.stroke(Curve::bent(centre + reach, -reach, 0.0), width, colour * 0.9, colour * 0.7);
    }
}

fn seed_head(sprite: &mut Sprite, random: &mut Random, top: Vec2) {
    for step in 0..9 {
        let curve = Curve::bent(top + vec2(0.0, 4.0 - step as f32), vec2(random.spread(2.5), -5.0), 0.0);
        sprite.stroke(curve, leaf(0.9), srgb(0x8a8a50), srgb(0xa9a070));
    }
}

fn daisy(sprite: &mut Sprite, random: &mut Random, top: Vec2) {
    let radius = random.range(5.5, 8.0);
    corolla(sprite, random, top, 12, radius, srgb(0xf6f5ee));
    sprite.blob(top, radius * 0.28, srgb(0xe2b62c));
}

fn buttercup(sprite: &mut Sprite, random: &mut Random, top: Vec2) {
    let radius = random.range(4.5, 6.5);
    corolla(sprite, random, top, 5, radius, srgb(0xf2cf30));
    sprite.blob(top, 1.3, srgb(0xc29a20));
}

fn bellflower(sprite: &mut Sprite, random: &mut Random, top: Vec2) {
    for step in 0..4 {
        let side = if step % 2 == 0 { 1.0 } else { -1.0 };
        let bell = Curve::bent(
            top + vec2(0.0, step as f32 * 4.5 - 4.0),
            vec2(side * 5.5, random.range(0.0, 4.0)),
            0.0,
        );
        sprite.stroke(bell, |along| 0.8 + 1.9 * along.sqrt(), srgb(0x54439a), srgb(0x9480d2));
    }
}

fn clover(sprite: &mut Sprite, random: &mut Random, top: Vec2) {
    let radius = random.range(4.5, 6.2);
    sprite.blob(top, radius * 0.7, srgb(0x9c3a5c));
    for _ in 0..26 {
        let reach =
            Vec2::from_angle(random.spread(2.0)).rotate(Vec2::NEG_Y) * radius * random.range(0.6, 1.1);
        sprite.stroke(Curve::bent(top + reach * 0.2, reach, 0.0), leaf(1.0), srgb(0xac3c62), srgb(0xe289a6));
    }
}
