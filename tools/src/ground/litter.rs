//! The floor of a closed wood: fallen needles, cushions of moss, twigs and cones.
//!
//! From nearby the demo repeats it every 1.25 m, so a pixel of the surface is about 1.2 mm.

use glam::{Vec2, Vec3};

use super::surface::{Finish, Layer, SPAN, Surface};
use crate::colour::srgb;
use crate::noise::{Noise, smoothstep};
use crate::random::Random;
use crate::stroke::{Curve, blade, disc};

/// The litter's mean sRGB colour. It is lighter than the meadow, since it lies in shade.
const MEAN: u32 = 0x776c42;
const HUMUS: u32 = 0x33291e;
/// From long fallen to fresh.
const NEEDLES: [u32; 6] = [0x54402b, 0x665036, 0x755c3c, 0x846a45, 0x6b5c42, 0x9a8156];
const MOSSES: [u32; 4] = [0x4a5e28, 0x566c2c, 0x657a34, 0x425628];
const BARKS: [u32; 3] = [0x4a3e32, 0x847a69, 0x625545];
const CONE: u32 = 0x8a6540;

/// How high a cushion of moss stands, in pixels.
const CUSHION_HEIGHT: f32 = 7.0;
/// How deep the needles lie, in pixels.
const NEEDLE_DEPTH: f32 = 5.0;
/// The share of the needles that stay on top of the moss.
const NEEDLES_ON_MOSS: f32 = 0.1;
/// The rows of scales along a cone.
const SCALE_ROWS: f32 = 9.0;

/// From 0 on bare needles to 1 in a cushion of moss, at a point of the unit square.
fn moss_at(point: Vec2) -> f32 {
    smoothstep(0.0, 0.45, Noise::tiling(71, 6, 6).fractal(point, 5, 0.7))
}

/// The height of the ground under the needles, in pixels.
fn bed_at(point: Vec2) -> f32 {
    Noise::tiling(72, 12, 12).fractal(point, 3, 0.5) * 7.0 + moss_at(point) * CUSHION_HEIGHT
}

/// Lays a round stick that rests `lift` pixels above the bed.
fn stick(surface: &mut Surface, curve: Curve, radius: impl Fn(f32) -> f32, lift: f32, colour: Vec3) {
    let [first_end, last_end] = [curve.0, curve.2].map(|end| bed_at(end / SPAN) + lift);
    curve.stroke(&radius, |x, y, along, across| {
        let roundness = (1.0 - across * across).sqrt();
        let height = first_end + (last_end - first_end) * along + roundness * radius(along);
        surface.plot(x, y, height, colour * (0.7 + 0.4 * roundness));
    });
}

fn add_moss(surface: &mut Surface, random: &mut Random) {
    for _ in 0..60_000 {
        let point = random.point();
        if random.unit() < moss_at(point) {
            let top = bed_at(point) + random.range(2.0, 6.0);
            let colour = srgb(random.pick(&MOSSES)) * random.range(0.8, 1.25);
            disc(point * SPAN, random.range(2.0, 4.5), |x, y, offset| {
                let fall = offset.length_squared();
                surface.plot(x, y, top - fall * 2.5, colour * (1.15 - 0.4 * fall));
            });
        }
    }
}

fn add_needles(surface: &mut Surface, random: &mut Random) {
    for _ in 0..30_000 {
        let point = random.point();
        if random.unit() + NEEDLES_ON_MOSS < moss_at(point) {
            continue;
        }
        // The fresher a needle, the higher it lies. Fresh ones gather in drifts.
        let drift = Noise::tiling(73, 14, 14).fractal(point, 2, 0.6);
        let freshness = (random.unit() + drift * 0.35).clamp(0.0, 0.999);
        let colour = srgb(NEEDLES[(freshness * NEEDLES.len() as f32) as usize]);
        let curve =
            Curve::bent(point * SPAN, random.direction() * random.range(14.0, 28.0), random.spread(0.15));
        stick(surface, curve, blade(1.1), freshness * NEEDLE_DEPTH, colour);
    }
}

/// A tapering twig with side shoots.
fn twig(surface: &mut Surface, random: &mut Random) {
    let length = random.range(50.0, 190.0);
    let radius = 1.2 + length / 80.0;
    let colour = srgb(random.pick(&BARKS));
    let stem = Curve::bent(random.point() * SPAN, random.direction() * length, random.spread(0.25));
    stick(surface, stem, |along| radius * (1.0 - 0.5 * along), NEEDLE_DEPTH, colour);
    for _ in 0..(length / 35.0) as usize {
        let along = random.range(0.15, 0.9);
        let fork = Vec2::from_angle(random.range(0.5, 0.9) * random.pick(&[-1.0, 1.0]));
        let reach = fork.rotate(stem.heading(along)) * length * random.range(0.12, 0.35);
        let shoot = Curve::bent(stem.at(along), reach, random.spread(0.2));
        stick(surface, shoot, blade(radius * 0.55), NEEDLE_DEPTH, colour);
    }
}

/// A spindle whose scales lie in two crossing spirals.
fn cone(surface: &mut Surface, random: &mut Random) {
    let point = random.point();
    let length = random.range(38.0, 58.0);
    let radius = length * 0.19;
    let colour = srgb(CONE) * random.range(0.6, 1.1);
    let rest = bed_at(point) + NEEDLE_DEPTH * 0.6;
    let profile = |along: f32| radius * (4.0 * along * (1.0 - along)).sqrt() * (1.1 - 0.3 * along);
    let axis = Curve::bent(point * SPAN, random.direction() * length, random.spread(0.08));
    axis.stroke(profile, |x, y, along, across| {
        let [left, right] =
            [-1.0, 1.0].map(|hand| (along * SCALE_ROWS + hand * across * 1.2).rem_euclid(1.0));
        let towards_tip = (left + right) / 2.0;
        let height = rest + (1.0 - across * across).sqrt() * profile(along) + towards_tip * 2.0;
        surface.plot(x, y, height, colour * (0.35 + 1.1 * towards_tip));
    });
}

pub fn litter() -> Layer {
    let mut random = Random::new(70);
    let mut surface =
        Surface::new(|point| (bed_at(point), srgb(HUMUS).lerp(srgb(MOSSES[3]), moss_at(point))));
    add_moss(&mut surface, &mut random);
    add_needles(&mut surface, &mut random);
    for _ in 0..60 {
        twig(&mut surface, &mut random);
    }
    for _ in 0..12 {
        cone(&mut surface, &mut random);
    }
    let layer = surface.bake(Finish { mean: srgb(MEAN), cavity: 0.45, bump: 0.8 });
    // Needles are too fine to cast light and shade, and their normals would triple the size of the files.
    Layer { normals: layer.normals.shrunk(2), height: layer.height.shrunk(2), ..layer }
}
