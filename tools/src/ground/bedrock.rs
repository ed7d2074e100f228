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
    let height = (cell.offset.dot(lean) + cell.random.spread(0.14)) * width;
    let open = smoothstep(0.0, 0.6, Noise::tiling(seed + 50, across, across).at(point));
    (height, cell.random.spread(1.0), open * smoothstep(3.5, 0.5, cell.border * width))
}

pub fn rock() -> Layer {
    let surface = Surface::new(|p| {
        let bent = p + Noise::tiling(91, 9, 9).warp(p, 5) * 0.005;
        let (mut height, mut tone, mut crack) = (0.0, 0.0, 0.0f32);
        for (seed, across, down, weight) in
            [(1, 7, 3, 0.8), (2, 6, 13, 0.7), (3, 24, 10, 0.6), (4, 26, 50, 0.4)]
        {
            // Each block shifts the finer joints, so that they end at its edges.
            let block = blocks(bent + tone * 0.37, 100 + seed, across, down);
            height += block.0 * weight;
            tone += block.1 * weight;
            crack = crack.max(block.2 * weight);
        }
        let chips = Noise::tiling(92, 22, 16).octaves(4, 0.48, |octave| octave.facets(bent));
        let bedding = Noise::tiling(93, 4, 46).fractal(bent + vec2(0.0, tone * 0.01), 3, 0.6);
        let streaks = Noise::tiling(94, 46, 4).fractal(bent, 3, 0.7);
        let mottle = Noise::tiling(95, 30, 30).fractal(p, 5, 0.8);
        let rust = smoothstep(0.1, 1.1, Noise::tiling(96, 9, 7).fractal(p, 5, 0.65) + tone * 0.3);
        let lichen = smoothstep(0.5, 0.9, Noise::tiling(97, 17, 17).fractal(p, 5, 0.8));
        let colour = srgb(0x858482).lerp(srgb(0x998a74), rust * 0.7).lerp(srgb(0x74785e), lichen * 0.5);
        let shade =
            (tone * 0.09 + mottle * 0.16 + bedding * 0.1 - streaks.max(0.0) * 0.3 - crack * 0.7).exp();
        (height + chips * 9.0 + bedding * 2.0 - crack * 5.0, colour * shade)
    });
    surface.bake(Finish { mean: srgb(0x7e7b76), cavity: 0.32, bump: 1.0 })
}

pub fn relief() -> Grid<Vec3> {
    let height = Grid::tile(SIZE, |p| {
        let bent = p + Noise::tiling(111, 8, 8).warp(p, 4) * 0.01;
        Noise::tiling(112, 7, 7).octaves(5, 0.5, |octave| octave.facets(bent)) * 30.0
    });
    normals(&height, 1.0)
}
