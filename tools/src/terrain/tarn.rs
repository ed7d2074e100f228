//! The corrie: a basin scooped out under the cliffs, with a level lip that holds a tarn.

use glam::{Vec2, vec2};

use super::reshape;
use crate::grid::Grid;
use crate::noise::{Noise, mix, smoothstep};

/// In metres. The demo's scene has the same level, and an area around this ellipse.
const LEVEL: f32 = 412.0;
const CENTRE: Vec2 = vec2(1080.0, 1570.0);
const RADII: Vec2 = vec2(80.0, 48.0);
const DEPTH: f32 = 9.0;
/// The distances from the waterline between which the shore gives way to the mountainside.
const BLEND: [f32; 2] = [10.0, 170.0];

pub fn scoop(land: &Grid) -> Grid {
    reshape(land, |_, _, point, height| {
        let offset = point - CENTRE;
        let inland = offset.length() * (1.0 - (offset / RADII).length().max(1e-3).recip());
        if inland > BLEND[1] * 1.2 {
            return height;
        }
        let inland = inland + Noise::endless(51, 70.0).fractal(point, 3, 0.5) * 14.0;
        let hummocks = Noise::endless(52, 22.0).fractal(point, 3, 0.5) * 1.6 * smoothstep(0.0, 25.0, inland);
        let bed = DEPTH * ((inland.min(0.0) / 30.0).exp() - 1.0);
        let floor = LEVEL + bed + inland.max(0.0) * 0.2 + hummocks;
        mix(floor, height, smoothstep(BLEND[0], BLEND[1], inland))
    })
}
