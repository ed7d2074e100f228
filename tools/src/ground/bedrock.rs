//! Bare rock: a cliff face, and the coarse relief of distant slopes.

use glam::{Vec2, Vec3, vec2};

use super::surface::{Finish, Layer, SIZE, SPAN, Surface, normals};
use crate::colour::srgb;
use crate::grid::Grid;
use crate::noise::{Noise, smoothstep};

/// One scale of jointing: the height of blocks that each lean their own way, their tone, and the
/// openness of the crack between them.
fn blocks(point: Vec2, seed: u64, across: u16, down: u16) -> (f32, f32, f32) {
    let mut cell = Noise::tiling(seed, across, down).cell(point);
    let width = SPAN / f32::from(across.max(down));
    let lean = vec2(cell.random.spread(0.5), cell.random.spread(0.35) - 0.1);
    // Where the joint is tight its two sides meet in a crease rather than a step.
    let open = smoothstep(-0.2, 0.5, Noise::tiling(seed + 50, across + 3, across + 3).at(point));
    let bevel = (cell.border * 3.0 + open * 0.6).min(1.0);
    let height = (cell.offset.dot(lean) + cell.random.range(0.0, 0.3)) * width * bevel;

    (height, cell.random.spread(1.0), open * smoothstep(3.5, 0.5, cell.border * width))
}

pub fn rock() -> Layer {
    let surface = Surface::new(|p| {
        // Shifting each bed sideways breaks long joints into steps.
        let ragged = Noise::tiling(90, 40, 40).warp(p, 3) * 0.0028;
        let slip = Noise::tiling(98, 7, 34).cell(p + ragged).random.spread(0.006);
        let bent = p + Noise::tiling(91, 7, 7).warp(p, 2) * 0.012 + ragged + Vec2::X * slip;
        let (mut height, mut tone, mut crack) = (0.0, 0.0, 0.0f32);
        for (seed, across, down, weight) in
            [(1, 9, 4, 0.6), (2, 5, 15, 0.6), (3, 27, 9, 0.45), (4, 22, 56, 0.3)]
        {
            // Each block shifts the finer joints, so that they end at its edges.
            let block = blocks(bent + tone * 0.37, 100 + seed, across, down);
            height += block.0 * weight;
            tone += block.1 * weight;
            crack = crack.max(block.2 * weight);
        }
        let chips = Noise::tiling(92, 12, 9).octaves(5, 0.5, |octave| octave.facets(bent));
        let bedding = Noise::tiling(93, 4, 46).fractal(bent + vec2(0.0, tone * 0.01), 3, 0.6);
        let streaks = Noise::tiling(94, 46, 4).fractal(bent, 3, 0.7);
        let mottle = Noise::tiling(95, 30, 30).fractal(p, 5, 0.8);
        let rust = smoothstep(0.1, 1.1, Noise::tiling(96, 9, 7).fractal(p, 5, 0.65) + tone * 0.3);
        let lichen = smoothstep(0.5, 0.9, Noise::tiling(97, 17, 17).fractal(p, 5, 0.8));
        let colour = srgb(0x858482).lerp(srgb(0x998a74), rust * 0.5).lerp(srgb(0x74785e), lichen * 0.5);
        let shade = (tone * 0.09 + mottle * 0.2 + bedding * 0.1 - streaks.max(0.0) * 0.3 - crack * 0.7).exp();
        (height + chips * 21.0 + bedding * 1.6 - crack * 5.0, colour * shade)
    });
    surface.bake(Finish { mean: srgb(0x7e7b76), cavity: 0.42, bump: 1.0 })
}

pub fn relief() -> Grid<Vec3> {
    let height = Grid::tile(SIZE, |p| {
        let bent = p + Noise::tiling(111, 8, 8).warp(p, 4) * 0.01;
        Noise::tiling(112, 7, 7).octaves(5, 0.5, |octave| octave.facets(bent)) * 30.0
    });
    normals(&height, 1.0)
}
