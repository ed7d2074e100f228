//! The demo's valley: a drawn layout, eroded at ever finer scales.

mod layout;
mod rivers;
mod talus;

use glam::{Vec2, vec2};

use crate::grid::{Edge, Grid};
use crate::noise::{Noise, mix, smoothstep};
use layout::WATER_LEVEL;

pub const FULL_SIZE: usize = 2049;
/// The height in metres of the largest 16-bit sample.
pub const HEIGHT_RANGE: f32 = 1400.0;
const WORLD_SIZE: f32 = 4096.0;
const COARSEST_SIZE: usize = 257;

fn cell_size(land: &Grid) -> f32 {
    WORLD_SIZE / (land.width - 1) as f32
}

/// Maps each sample's position and height to a new value.
fn reshape(land: &Grid, value: impl Fn(i32, i32, Vec2, f32) -> f32 + Sync) -> Grid {
    let cell = cell_size(land);
    land.map(|x, y, height| value(x, y, vec2(x as f32, y as f32) * cell, height))
}

/// The gradient's length, once features smaller than about `scale` metres are smoothed away.
fn steepness(land: &Grid, scale: f32) -> Grid {
    let cell = cell_size(land);
    let smooth = land.blurred((scale / cell) as i32, Edge::Clamp);
    smooth.map(|x, y, _| smooth.gradient(x, y, Edge::Clamp).length() / cell)
}

/// Heights in metres. `size` is 257, 513, 1025 or 2049; the smaller ones stop early.
pub fn generate(size: usize) -> Grid {
    let mut land = reshape(&Grid::filled(COARSEST_SIZE, COARSEST_SIZE, 0.0), |_, _, p, _| layout::height(p));
    land = carve(&land, 80, 0.012, 7);
    if size > 257 {
        land = carve(&crags(&land.refined(), 150.0, 0.22), 30, 0.012, 7);
    }
    if size > 513 {
        land = cliff_bands(&crags(&land.refined(), 56.0, 0.24));
        land = carve(&land, 14, 0.012, 6);
    }
    let mut scree = scree(&land);
    if size > 1025 {
        land = carve(&crags(&land.refined(), 19.0, 0.24), 5, 0.012, 5);
        scree = scree.refined();
    }
    flood(&land.map(|x, y, rock| layout::smooth_max(rock, scree.at(x, y), 0.6)))
}

/// Cuts gullies, while uplift restores every form wider than about `keep` cells.
fn carve(start: &Grid, steps: u64, strength: f32, keep: i32) -> Grid {
    let cell = cell_size(start);
    let steep = steepness(start, 24.0);
    let strength = reshape(start, |x, y, point, _| {
        let hardness = Noise::endless(31, cell * 14.0).fractal(point, 2, 0.6);
        strength * mix(0.03, 1.0, smoothstep(0.25, 0.8, steep.at(x, y))) * (hardness * 0.7).exp()
    });
    let mut land = start.clone();
    for step in 1..=steps {
        rivers::incise(&mut land, cell, &strength, cell * cell * 1500.0, 0.08, step);
        if step % 5 == 0 || step == steps {
            let lost = start.map(|x, y, height| height - land.at(x, y)).blurred(keep, Edge::Clamp);
            let soft = land.blurred(1, Edge::Clamp);
            land = land.map(|x, y, height| {
                let creep = mix(0.6, 0.04, smoothstep(0.3, 0.8, steep.at(x, y)));
                mix(height, soft.at(x, y), creep) + lost.at(x, y) * 0.9
            });
        }
    }
    land
}

/// Breaks steep ground into buttresses and facets about `wavelength` metres across.
fn crags(land: &Grid, wavelength: f32, relief: f32) -> Grid {
    let steep = steepness(land, wavelength * 0.25);
    reshape(land, |x, y, point, height| {
        let rocky = smoothstep(0.45, 1.0, steep.at(x, y)).max(smoothstep(550.0, 800.0, height));
        let facets = if rocky > 0.0 {
            Noise::endless(wavelength as u64, wavelength).octaves(2, 0.4, |octave| octave.facets(point))
        } else {
            0.0
        };
        let hummocks = Noise::endless(32, wavelength).at(point) * 0.018;
        height + wavelength * mix(hummocks, facets * relief, rocky)
    })
}

/// Tilted hard beds stand out as cliffs, with ledges between them.
fn cliff_bands(land: &Grid) -> Grid {
    let steep = steepness(land, 30.0);
    reshape(land, |x, y, point, height| {
        let bed =
            height + point.dot(vec2(0.13, 0.09)) + Noise::endless(33, 420.0).fractal(point, 3, 0.45) * 30.0;
        let steps = Noise::endless(34, 95.0).fractal(vec2(bed, 0.0), 3, 0.42);
        let exposed = smoothstep(-0.5, 0.4, Noise::endless(35, 600.0).at(point));
        height + steps * 30.0 * mix(0.3, 1.0, exposed) * smoothstep(0.35, 0.75, steep.at(x, y))
    })
}

/// The surface of the debris that falls from the cliffs. It lies below the rock where there is none.
fn scree(land: &Grid) -> Grid {
    let cell = cell_size(land);
    let steep = steepness(land, 8.0);
    let fall = 4.0;
    let mut debris = steep.map(|_, _, slope| fall * smoothstep(0.7, 1.2, slope));
    talus::slide(land, &mut debris, 0.66 * cell, (1200.0 / cell) as usize);
    land.map(|x, y, rock| rock + debris.at(x, y) - 3.0 * smoothstep(0.6, 0.0, debris.at(x, y)))
}

/// Restores the lake's shore after erosion, and keeps all other ground above the water.
fn flood(land: &Grid) -> Grid {
    reshape(land, |_, _, point, height| {
        let shore = layout::shore_distance(point);
        if shore > 90.0 {
            return height.max(WATER_LEVEL + 1.0);
        }
        mix(layout::floor(point, shore), height.max(WATER_LEVEL + 1.0), smoothstep(5.0, 90.0, shore))
    })
}
