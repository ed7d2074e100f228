//! Tileable data maps: large-scale variation, water ripples and cloud density.

use std::f32::consts::TAU;

use glam::{Vec2, Vec3};

use crate::grid::Grid;
use crate::noise::Noise;
use crate::random::Random;

/// Three independent fractals, each with mean 0.5 and deviation 0.16.
pub fn variation() -> Grid<Vec3> {
    let raw =
        Grid::tile(256, |p| Vec3::from([1, 2, 3].map(|seed| Noise::tiling(seed, 5, 5).fractal(p, 4, 0.55))));
    let mean = raw.mean();
    let deviation = raw.map(|_, _, value| (value - mean) * (value - mean)).mean().map(f32::sqrt);
    raw.map(|_, _, value| (value - mean) / deviation * 0.16 + 0.5)
}

/// Normals of a sea of random waves running mostly along x. Whole wave numbers make it tile.
pub fn ripples() -> Grid<Vec3> {
    let mut random = Random::new(7);
    let waves: Vec<(Vec2, f32)> = (0..420)
        .map(|_| {
            // Equal slope in each octave is the saturated range of a wind-wave spectrum.
            let number = 3.0 * 13f32.powf(random.unit() * random.range(0.6, 1.0));
            let heading = Vec2::from_angle(random.spread(0.8) + random.spread(0.8));
            ((heading * number).round(), random.angle())
        })
        .collect();
    let gain = 0.42 / (waves.len() as f32).sqrt();
    Grid::tile(256, |p| {
        let rise: Vec2 = waves.iter().map(|&(k, phase)| k.normalize() * (TAU * k.dot(p) + phase).cos()).sum();
        Vec3::new(-rise.x * gain, rise.y * gain, 1.0).normalize() * 0.5 + 0.5
    })
}

/// Cloud density with a flat histogram: a threshold of `t` leaves `1 - t` of the sky covered.
pub fn clouds() -> Grid {
    let mut density = Grid::tile(512, |p| {
        let p = p + Noise::tiling(11, 8, 8).warp(p, 4) * 0.011;
        let billows = Noise::tiling(12, 11, 11).octaves(5, 0.55, |octave| -octave.cell(p).offset.length());
        let wisps = Noise::tiling(14, 20, 32).fractal(p, 4, 0.6);
        Noise::tiling(13, 4, 4).fractal(p, 2, 0.8) * 0.8 + billows * 0.8 + wisps * 0.08
    });
    let count = density.cells.len() as f32;
    for (rank, index) in density.ascending().into_iter().enumerate() {
        density.cells[index] = rank as f32 / count;
    }
    density
}
