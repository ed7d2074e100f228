//! Forms laid on the land between rounds of erosion.

use glam::vec2;

use super::layout::WATER_LEVEL;
use super::{bareness, cell_size, reshape, rivers, steepness};
use crate::grid::{Edge, Grid};
use crate::noise::{Noise, mix, smoothstep};

/// Bends the straight runs that a coarser grid leaves in valleys and crests.
pub fn meander(land: &Grid, wavelength: f32, reach: f32) -> Grid {
    let cell = cell_size(land);
    reshape(land, |_, _, point, height| {
        let reach = reach
            * smoothstep(WATER_LEVEL, WATER_LEVEL + 50.0, height)
            * mix(1.0, 0.4, smoothstep(400.0, 800.0, height));
        land.sample((point + Noise::endless(37, wavelength).warp(point, 3) * reach) / cell)
    })
}

/// Breaks steep ground into buttresses and facets about `wavelength` metres across.
pub fn crags(land: &Grid, wavelength: f32, relief: f32) -> Grid {
    let steep = steepness(land, wavelength * 0.25);
    reshape(land, |x, y, point, height| {
        let noise = Noise::endless(wavelength as u64, wavelength);
        let rocky = smoothstep(0.55, 1.0, steep.at(x, y) - 0.15 * (1.0 - bareness(point, height)));
        let facets = if rocky > 0.0 { noise.octaves(2, 0.4, |octave| octave.facets(point)) } else { 0.0 };
        let hummocks = noise.fractal(point, 2, 0.3)
            * 0.05
            * smoothstep(-0.9, 0.7, Noise::endless(32, wavelength * 5.0).at(point));
        height + wavelength * mix(hummocks, facets * relief, rocky)
    })
}

/// Tilted hard beds about `spacing` metres apart stand out as cliffs, with ledges between them.
pub fn cliff_bands(land: &Grid, spacing: f32, relief: f32) -> Grid {
    let steep = steepness(land, 30.0);
    reshape(land, |x, y, point, height| {
        let bed =
            height + point.dot(vec2(0.16, 0.12)) + Noise::endless(33, 420.0).fractal(point, 3, 0.45) * 30.0;
        let phase = bed / spacing + Noise::endless(34, spacing * 2.0).at(vec2(bed, 0.0)) * 0.4;
        let t = phase.rem_euclid(1.0);
        let step = (smoothstep(0.3, 0.7, t) - t) * 3.0;
        let exposed = smoothstep(-0.4, 0.5, Noise::endless(35, spacing * 3.0).at(point));
        height + step * relief * exposed * smoothstep(0.5, 0.85, steep.at(x, y))
    })
}

/// Soil creep: smooths the droplets' tracks out of gentle ground and leaves rock as it is.
pub fn settle(land: &Grid) -> Grid {
    let (steep, soft) = (steepness(land, 12.0), land.blurred(1, Edge::Clamp));
    land.map(|x, y, height| mix(soft.at(x, y), height, smoothstep(0.25, 0.65, steep.at(x, y))))
}

/// Sinks a bed wherever much water gathers, which carries the valleys on across the lowland.
pub fn brooks(land: &Grid) -> Grid {
    let cell = cell_size(land);
    // Water finds its way over a rougher copy, or it would cross smooth slopes in straight lines.
    let mut rough =
        reshape(land, |_, _, point, height| height + Noise::endless(38, 130.0).fractal(point, 3, 0.55) * 5.0);
    rivers::fill_hollows(&mut rough, WATER_LEVEL, 0.002 * cell);
    let flow = rivers::drainage(&rough, cell, 39).map(|_, _, area| smoothstep(7.5, 12.5, area.ln()));
    let (bed, banks) = (flow.blurred(1, Edge::Clamp), flow.blurred(5, Edge::Clamp));
    land.map(|x, y, height| {
        let depth = bed.at(x, y) * 10.0 + banks.at(x, y) * 105.0;
        height - depth * smoothstep(WATER_LEVEL - 10.0, WATER_LEVEL + 70.0, height)
    })
}
