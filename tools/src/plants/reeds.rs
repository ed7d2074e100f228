//! The atlas of a shore: a stand of common reed beside a stand of bulrush. Each is twice as high as it is wide.

use glam::{Vec2, Vec4, vec2};

use super::cover::{heading, spindle};
use super::sprite::{Region, Sprite, pack};
use crate::colour::srgb;
use crate::grid::Grid;
use crate::noise::mix;
use crate::random::Random;
use crate::stroke::{Curve, leaf};

/// The width of one stand's picture, in texels.
const WIDTH: usize = 256;
/// The height of one stand's picture, in texels.
const HEIGHT: usize = 512;
/// The middle of the front of a stand's roots.
const FOOT: Vec2 = vec2(WIDTH as f32 * 0.5, HEIGHT as f32 * 0.95);
/// The colours of living leaves.
const GREENS: [u32; 4] = [0x66803c, 0x5a783c, 0x768a42, 0x6c8848];
/// The colour of last year's stems and leaves.
const STRAW: u32 = 0xa09264;

pub fn atlas() -> Grid<Vec4> {
    let painters: [fn(&mut Sprite, &mut Random); 2] = [reed, bulrush];
    let cells = painters.into_iter().enumerate().map(|(column, paint)| {
        let mut sprite = Sprite::new(Region { corner: [column * WIDTH, 0], size: [WIDTH, HEIGHT] });
        paint(&mut sprite, &mut Random::new(280 + column as u64));
        sprite
    });
    pack(2 * WIDTH, HEIGHT, cells)
}

/// A shoot of this `length`, which leans outwards by up to `fan` radians. `front` runs from 0 at the back to 1.
fn shoot(random: &mut Random, front: f32, length: f32, fan: f32) -> Curve {
    let place = random.spread(0.6) + random.spread(0.4);
    let root = FOOT + vec2(place * 56.0, -(1.0 - front) * 22.0 - place * place * 12.0);
    let angle = place * fan + random.spread(fan * 0.4);
    let knee = root + heading(angle * 0.6, length * 0.6);
    Curve(root, knee, knee + heading(angle * 1.6, length * 0.4))
}

/// Short leaves, which hide where the stems meet the ground or the water.
fn sedge(sprite: &mut Sprite, random: &mut Random) {
    for _ in 0..40 {
        let length = random.range(60.0, 150.0);
        let front = random.unit();
        let colour =
            srgb(if random.unit() < 0.2 { STRAW } else { random.pick(&GREENS) }) * random.range(0.6, 1.1);
        sprite.stroke(shoot(random, front, length, 0.4), spindle(2.0), colour * 0.6, colour * 1.2);
    }
}

fn reed(sprite: &mut Sprite, random: &mut Random) {
    const STEMS: usize = 22;
    const LEAVES: usize = 7;
    for number in 0..STEMS {
        let front = number as f32 / STEMS as f32;
        let length = mix(410.0, 290.0, front) * random.range(0.72, 1.0);
        let stem = shoot(random, front, length, 0.085);
        let light = mix(0.7, 1.1, front) * random.range(0.8, 1.2);
        sprite.stroke(stem, |along| mix(1.7, 0.9, along), srgb(STRAW) * light * 0.5, srgb(0x84904c) * light);
        for node in 0..LEAVES {
            let along = mix(0.3, 0.94, (node as f32 + random.unit()) / LEAVES as f32);
            let side = if (node + number) % 2 == 0 { 1.0 } else { -1.0 };
            let root = stem.at(along);
            let length = random.range(44.0, 68.0);
            let angle = side * random.range(0.3, 0.65);
            let knee = root + heading(angle, length * 0.6);
            let tip = knee + heading(angle * random.range(1.3, 3.0), length * 0.4);
            let colour = srgb(random.pick(&GREENS)) * light * mix(0.7, 1.2, along);
            sprite.stroke(Curve(root, knee, tip), spindle(2.7), colour * 0.8, colour * 1.25);
        }
        if length > 290.0 {
            plume(sprite, random, stem.2);
        }
    }
    sedge(sprite, random);
}

fn plume(sprite: &mut Sprite, random: &mut Random, root: Vec2) {
    let axis = Curve::bent(root, heading(0.1, 36.0), 0.25);
    for number in 0..26 {
        let along = number as f32 / 26.0;
        let reach = heading(random.range(-0.2, 0.9) + along * 0.4, mix(20.0, 10.0, along));
        let shade = random.range(0.8, 1.2);
        let strand = Curve::bent(axis.at(along), reach, 0.2);
        sprite.stroke(strand, leaf(1.3), srgb(0x6c5844) * shade, srgb(0xa08c70) * shade);
    }
}

fn bulrush(sprite: &mut Sprite, random: &mut Random) {
    const LEAVES: usize = 44;
    for number in 0..LEAVES {
        let front = number as f32 / LEAVES as f32;
        let length = mix(440.0, 250.0, front) * random.range(0.65, 1.0);
        let hue = if random.unit() < 0.1 { STRAW } else { random.pick(&GREENS) };
        let colour = srgb(hue) * mix(0.65, 1.1, front) * random.range(0.8, 1.2);
        sprite.stroke(shoot(random, front, length, 0.14), spindle(2.8), colour * 0.6, colour * 1.4);
        if number % 11 == 5 {
            let length = random.range(320.0, 400.0);
            let stem = shoot(random, front, length, 0.09);
            sprite.stroke(stem, |along| mix(1.7, 0.8, along), srgb(0x56682f), srgb(0x8c9050));
            let head = Curve(stem.at(0.8), stem.at(0.86), stem.at(0.92));
            let rounded = |along: f32| 3.8 * (1.0 - (along * 2.0 - 1.0).powi(8)).sqrt();
            sprite.stroke(head, rounded, srgb(0x44301e), srgb(0x5c4028));
        }
    }
    sedge(sprite, random);
}
