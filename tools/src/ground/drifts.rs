//! Ground shaped by wind and water: snow and sand.

use glam::{Vec2, Vec3, vec3};

use super::stones::Stones;
use super::surface::{Finish, Layer, Surface};
use crate::colour::srgb;
use crate::noise::{Noise, smoothstep};
use crate::random::Random;

/// Rises gently from 0 to 1 and drops steeply, once for each whole `phase`.
fn dune(phase: f32, crest: f32) -> f32 {
    let t = phase.rem_euclid(1.0);
    smoothstep(0.0, crest, t) * smoothstep(1.0, crest, t)
}

fn grain(point: Vec2) -> f32 {
    Noise::tiling(70, 220, 220).fractal(point, 2, 0.9)
}

pub fn snow() -> Layer {
    let surface = Surface::new(|p| {
        let bent = p + Noise::tiling(71, 6, 6).warp(p, 3) * 0.016;
        let drifts = Noise::tiling(72, 4, 8).fractal(bent, 3, 0.42);
        // The wind strips the crust layer by layer, leaving low scarps.
        let crust = Noise::tiling(73, 6, 17).fractal(bent, 4, 0.45);
        let scoured = smoothstep(-0.5, 0.5, Noise::tiling(74, 7, 9).at(p));
        let ripples = Noise::tiling(75, 70, 34).at(bent) * (1.0 - scoured);
        let height =
            drifts * 12.0 + dune(crust * 1.7, 0.78) * 2.4 * scoured + ripples * 0.9 + grain(p) * 0.16;
        (height, Vec3::ONE.lerp(vec3(0.93, 0.95, 0.98), 0.5 + crust * 0.5) * (1.0 + grain(p) * 0.02))
    });
    surface.bake(Finish { mean: srgb(0xe9edf2), cavity: 0.14, bump: 1.0 })
}

pub fn sand() -> Layer {
    let mut surface = Surface::new(|p| {
        // Two trains of ripples take over from each other, and crests fork where they do.
        let sway = Noise::tiling(81, 6, 6).fractal(p, 3, 0.38) * 0.7;
        let trains = [p.y * 31.0 + p.x * 5.0, p.y * 35.0 + p.x * 4.0].map(|phase| dune(phase + sway, 0.64));
        let second = smoothstep(-0.25, 0.25, Noise::tiling(82, 7, 7).at(p));
        let ripple =
            (trains[0] + (trains[1] - trains[0]) * second) * (0.8 + 0.4 * Noise::tiling(83, 9, 9).at(p));
        let colour = srgb(0xb3a283).lerp(srgb(0xbcad8f), ripple) * (1.0 + grain(p) * 0.17);
        (ripple * 2.7 + grain(p) * 0.3, colour)
    });
    let mut random = Random::new(80);
    for (count, radii) in [(4200, (2.0, 5.0)), (260, (5.0, 12.0))] {
        Stones { count, radii, roundness: 0.8, tint: vec3(1.2, 1.1, 0.95) }
            .scatter(&mut surface, &mut random);
    }
    surface.bake(Finish { mean: srgb(0xafa289), cavity: 0.25, bump: 1.0 })
}
