//! The demo's valley: a drawn layout, eroded at ever finer scales.

mod deposits;
mod landforms;
mod layout;
mod rain;
mod rivers;
mod talus;
mod tarn;

use glam::{Vec2, vec2};

use crate::grid::{Edge, Grid};
use crate::noise::{Noise, mix, smoothstep};
use landforms::{brooks, cliff_bands, crags, meander, settle};
use layout::WATER_LEVEL;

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

/// 0 on the soil-covered lower slopes and 1 on the bare rock above them.
fn bareness(point: Vec2, height: f32) -> f32 {
    smoothstep(300.0, 560.0, height + Noise::endless(36, 520.0).fractal(point, 2, 0.5) * 130.0)
}

/// The mean rise per metre within about `scale` metres. Crests count as steep.
fn steepness(land: &Grid, scale: f32) -> Grid {
    let cell = cell_size(land);
    let slope = land.map(|x, y, _| land.gradient(x, y, Edge::Clamp).length() / cell);
    slope.blurred((scale / cell) as i32, Edge::Clamp)
}

/// Heights in metres, 2049 samples each way.
pub fn generate() -> Grid {
    let land = valleys(COARSEST_SIZE);

    let land = cliff_bands(&crags(&meander(&land.refined(), 340.0, 42.0), 170.0, 0.25), 190.0, 45.0);
    let mut land = carve(&land, Carving { steps: 30, strength: 0.016, keep: 9, sheerest: 1.8, seed: 1000 });
    rain::wash(&mut land, 120_000, 0.05, 1);
    let land = settle(&land);

    let land = cliff_bands(&crags(&meander(&land.refined(), 85.0, 9.0), 64.0, 0.28), 55.0, 8.0);
    let mut land = carve(&land, Carving { steps: 15, strength: 0.022, keep: 8, sheerest: 2.7, seed: 2000 });
    rain::wash(&mut land, 300_000, 0.05, 2);
    let land = brooks(&settle(&land));
    let cover = deposits::surface(&land).refined();

    let land = crags(&land.refined(), 21.0, 0.22);
    let land = carve(&land, Carving { steps: 3, strength: 0.012, keep: 6, sheerest: 3.6, seed: 3000 });
    let land = crags(&cliff_bands(&land, 27.0, 3.0), 10.0, 0.2);
    tarn::scoop(&flood(&land.map(|x, y, rock| layout::smooth_max(rock, cover.at(x, y), 0.6))))
}

/// The layout with its main valleys cut.
fn valleys(size: usize) -> Grid {
    let land = reshape(&Grid::filled(size, size, 0.0), |_, _, point, _| layout::height(point));
    carve(&land, Carving { steps: 150, strength: 0.012, keep: 11, sheerest: 1.1, seed: 0 })
}

struct Carving {
    steps: u64,
    /// How fast streams cut.
    strength: f32,
    /// Uplift restores every form wider than about this many cells.
    keep: i32,
    /// The rise per metre beyond which bare rock collapses.
    sheerest: f32,
    seed: u64,
}

/// Cuts valleys and gullies, whose sides collapse while uplift keeps the mountains standing.
fn carve(start: &Grid, Carving { steps, strength, keep, sheerest, seed }: Carving) -> Grid {
    let cell = cell_size(start);
    let steep = steepness(start, 24.0);
    let strength = reshape(start, |x, y, point, height| {
        let softness = Noise::endless(31, cell * 22.0).fractal(point, 2, 0.6);
        // Turf shields gentle and low ground from small streams, though not from large ones.
        let turf = (cell / 16.0).powf(1.3).min(1.0);
        let cliff = mix(turf, 1.0, bareness(point, height).max(smoothstep(0.8, 1.3, steep.at(x, y))));
        let exposure = mix(0.6 * turf, cliff, smoothstep(0.15, 0.7, steep.at(x, y)));
        strength * exposure * (softness * 0.9).exp() * smoothstep(WATER_LEVEL, WATER_LEVEL + 25.0, height)
    });
    // Soil-covered lower slopes stand far less steeply than the bare rock above them.
    let sheerest = reshape(start, |_, _, point, height| {
        cell * mix(0.47 * sheerest.sqrt(), sheerest, bareness(point, height))
    });
    let mut land = start.clone();
    for step in 1..=steps {
        rivers::incise(&mut land, cell, &strength, cell * cell * 2500.0, 0.02, seed + step);
        talus::collapse(&mut land, &sheerest);
        if step % 5 == 0 || step == steps {
            let lost = start.map(|x, y, height| height - land.at(x, y)).blurred(keep, Edge::Clamp);
            let soft = land.blurred(1, Edge::Clamp);
            land = land.map(|x, y, height| {
                let creep = mix(0.3, 0.0, smoothstep(0.25, 0.7, steep.at(x, y)));
                let inland = smoothstep(WATER_LEVEL, WATER_LEVEL + 40.0, height);
                mix(height, soft.at(x, y), creep) + lost.at(x, y) * 0.95 * inland
            });
            if cell > 6.0 {
                rivers::fill_hollows(&mut land, WATER_LEVEL, 0.006 * cell);
            }
        }
    }
    land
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

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn the_same_seeds_give_the_same_land_on_any_number_of_threads() {
        let [one, three] = [1, 3].map(|threads| {
            rayon::ThreadPoolBuilder::new().num_threads(threads).build().unwrap().install(|| {
                let mut land = crags(&valleys(33).refined(), 170.0, 0.25);
                rain::wash(&mut land, 500, 0.05, 1);
                flood(&deposits::surface(&brooks(&land)))
            })
        });
        assert!(one == three);
    }
}
