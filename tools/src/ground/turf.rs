//! Living ground: the meadow and the forest floor.

use glam::{Vec2, Vec3, vec2, vec3};

use super::stones::Stones;
use super::surface::{Finish, Layer, SPAN, Surface};
use crate::colour::srgb;
use crate::noise::{Noise, smoothstep};
use crate::random::Random;
use crate::stroke::{Curve, blade, leaf};

/// The meadow's mean sRGB colour, which the ground cover shares.
pub const GRASS_MEAN: u32 = 0x61723a;

/// Lays a strand that climbs from the first of `heights` to the second.
fn strand(
    surface: &mut Surface,
    curve: Curve,
    width: impl Fn(f32) -> f32,
    heights: (f32, f32),
    colour: Vec3,
) {
    curve.stroke(width, |x, y, along, across| {
        let height = heights.0 + (heights.1 - heights.0) * along * (2.0 - along) - across * across * 0.6;
        surface.plot(x, y, height, colour * (0.8 + 0.35 * along));
    });
}

/// Blades that fan out from around one root and lean with the lie of the grass.
fn tuft(surface: &mut Surface, random: &mut Random, root: Vec2, length: f32, colour: Vec3) {
    let lie = Noise::tiling(52, 9, 9).warp(root / SPAN, 2) * 0.7;
    let ground = Noise::tiling(53, 20, 20).at(root / SPAN) * 2.0 + 3.0;
    for _ in 0..(length * 1.3) as usize {
        let outward = random.direction();
        let reach = (outward + lie) * length * random.range(0.4, 1.0);
        let curve = Curve::bent(root + outward * random.range(0.0, length * 0.3), reach, random.spread(0.4));
        let colour = if random.unit() < 0.07 { srgb(0xa59c66) } else { colour * random.range(0.75, 1.3) };
        strand(surface, curve, blade(0.75), (ground, ground + length * random.range(0.15, 0.45)), colour);
    }
}

pub fn grass() -> Layer {
    let mut random = Random::new(50);
    let mut surface = Surface::new(|_| (0.0, srgb(0x55602f)));
    let greens = [0x5b7434, 0x64793a, 0x546e35, 0x6d7d3c, 0x60753c];
    for (count, shortest, longest) in [(13000, 8.0, 16.0), (1100, 16.0, 30.0)] {
        for _ in 0..count {
            let root = random.point() * SPAN;
            let dry = smoothstep(0.0, 0.9, Noise::tiling(51, 12, 12).fractal(root / SPAN, 3, 0.7));
            let colour = srgb(random.pick(&greens)).lerp(srgb(0x898a4c), dry * 0.55);
            let length = random.range(shortest, longest);
            tuft(&mut surface, &mut random, root, length, colour);
        }
    }
    // Rosettes of broad-leaved herbs.
    for _ in 0..700 {
        let (root, size) = (random.point() * SPAN, random.range(5.0, 11.0));
        let (ground, colour) = (surface.height_at(root), srgb(0x5a743a) * random.range(0.8, 1.3));
        for _ in 0..6 {
            let curve = Curve::bent(root, random.direction() * size, random.spread(0.2));
            strand(&mut surface, curve, leaf(size * 0.25), (ground, ground + 2.5), colour);
        }
    }
    let mut layer = surface.bake(Finish { mean: srgb(GRASS_MEAN), cavity: 0.4, bump: 0.45 });
    // Tussocks are what is left to see where the mipmaps have blurred the blades away.
    layer.albedo = layer.albedo.map(|x, y, colour| {
        let tussock = Noise::tiling(54, 11, 11).fractal(vec2(x as f32, y as f32) * 2.0 / SPAN, 2, 0.8);
        colour * (Vec3::ONE + vec3(0.85, 0.7, 0.5) * tussock).max(Vec3::splat(0.3))
    });
    layer
}

pub fn dirt() -> Layer {
    let mut random = Random::new(60);
    let mut surface = Surface::new(|p| {
        let clods = Noise::tiling(61, 40, 40).octaves(3, 0.55, |octave| 0.5 - octave.cell(p).offset.length());
        let soil =
            srgb(0x5c4a38).lerp(srgb(0x76644c), 0.5 + 0.4 * Noise::tiling(62, 14, 14).fractal(p, 6, 0.8));
        let moss = smoothstep(0.25, 0.9, Noise::tiling(63, 13, 13).fractal(p, 6, 0.75));
        (
            clods * 3.5 + Noise::tiling(64, 10, 10).fractal(p, 2, 0.5) * 4.0 + moss * 2.0,
            soil.lerp(srgb(0x525c30), moss * 0.8),
        )
    });
    for (count, radii) in [(4200, (2.5, 7.0)), (420, (6.0, 19.0))] {
        Stones { count, radii, roundness: 0.45, tint: vec3(0.62, 0.57, 0.49) }
            .scatter(&mut surface, &mut random);
    }
    // Fallen needles in drifts, then twigs.
    for (count, length, width, colours) in [
        (30000, 11.0, 0.45, [0x866845, 0x70553a, 0x957d58]),
        (170, 55.0, 1.5, [0x4c3e30, 0x7d7060, 0x625140]),
    ] {
        for _ in 0..count {
            let root = random.point() * SPAN;
            if Noise::tiling(65, 11, 11).fractal(root / SPAN, 2, 0.6) > random.range(-0.9, 0.5) {
                let curve = Curve::bent(
                    root,
                    random.direction() * length * random.range(0.4, 1.2),
                    random.spread(0.3),
                );
                let [from, to] = [curve.0, curve.2].map(|end| surface.height_at(end).min(6.0) + width * 2.0);
                strand(&mut surface, curve, blade(width), (from, to), srgb(random.pick(&colours)));
            }
        }
    }
    for _ in 0..130 {
        let (root, length) = (random.point() * SPAN, random.range(7.0, 17.0));
        tuft(&mut surface, &mut random, root, length, srgb(0x5c6a36));
    }
    surface.bake(Finish { mean: srgb(0x645743), cavity: 0.55, bump: 0.9 })
}
