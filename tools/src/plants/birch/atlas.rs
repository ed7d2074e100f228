//! The birch's pictures. Users repaint this atlas, so its regions and their outlines must stay where they are.

use glam::{Vec2, Vec3, Vec4, vec2};

use crate::colour::srgb;
use crate::grid::Grid;
use crate::noise::{Noise, mix, smoothstep};
use crate::plants::bark::Bark;
use crate::plants::canvas::Canvas;
use crate::plants::card::HEXAGON;
use crate::plants::crown::{Foliage, paint_clump, twig_places};
use crate::plants::sprite::{Region, Sprite, pack};
use crate::stroke::Curve;

pub const ATLAS_SIZE: [usize; 2] = [1024, 1024];
const PICTURE_SIZE: [usize; 2] = [448, 512];
const SHADED_SPRAY: Region = Region { corner: [0, 0], size: PICTURE_SIZE };
/// The leaves inside the crown and under it.
pub const SHADED: Foliage = Foliage {
    spray: SHADED_SPRAY,
    low_spray: SHADED_SPRAY,
    clump: Region { corner: [448, 0], size: PICTURE_SIZE },
};
/// The leaves on the outside of the crown.
pub const LIT: Foliage = Foliage {
    spray: Region { corner: [448, 512], size: PICTURE_SIZE },
    low_spray: SHADED_SPRAY,
    clump: Region { corner: [0, 512], size: PICTURE_SIZE },
};
pub const BARK: Bark = Bark {
    region: Region { corner: [896, 0], size: [128, 1024] },
    atlas_size: ATLAS_SIZE,
    repeated: 0.2..0.68,
};

const SHADED_MEAN: u32 = 0x4a5d2e;
const LIT_MEAN: u32 = 0x60763a;
/// Lighter than a lit clump, which has shaded sprays too.
const LIT_SPRAY_MEAN: u32 = 0x687e3e;
const LEAF_COLOURS: [u32; 5] = [0x5a7238, 0x657c3c, 0x506a36, 0x708442, 0x5c7a34];
const TWIG: u32 = 0x382a22;
/// The twigs of one spray.
const TWIG_COUNT: usize = 118;
/// The length of a leaf, in texels of a spray. Each is 2.5 mm on a tree of 13 m.
const LEAF_LENGTH: f32 = 24.0;

pub fn atlas() -> Grid<Vec4> {
    let pictures = [
        spray(SHADED.spray, 410, SHADED_MEAN),
        clump(SHADED.clump, 411, SHADED_MEAN),
        clump(LIT.clump, 412, LIT_MEAN),
        spray(LIT.spray, 413, LIT_SPRAY_MEAN),
        BARK.paint(bark),
    ];
    pack(ATLAS_SIZE[0], ATLAS_SIZE[1], pictures)
}

fn spray(region: Region, seed: u64, mean: u32) -> Sprite {
    let mut canvas = Canvas::new(region, &HEXAGON, seed);
    paint_spray(&mut canvas);
    canvas.sprite.set_mean(srgb(mean));
    canvas.sprite
}

fn clump(region: Region, seed: u64, mean: u32) -> Sprite {
    let mut canvas = Canvas::new(region, &HEXAGON, seed);
    paint_clump(&mut canvas, region.extent(), region.extent(), paint_spray);
    canvas.sprite.set_mean(srgb(mean));
    canvas.sprite
}

/// Paints twigs that arch out from the upper middle and hang, with leaves to either side.
fn paint_spray(canvas: &mut Canvas) {
    let size = LIT.spray.extent();
    let fork = vec2(0.5, 0.3) * size;
    for (index, place) in twig_places(&mut canvas.random, TWIG_COUNT).into_iter().enumerate() {
        let front = index as f32 / TWIG_COUNT as f32;
        let tip = place * size - Vec2::Y * LEAF_LENGTH * 0.4;
        let root = tip + (fork - tip).clamp_length_max(canvas.random.range(70.0, 120.0));
        let twig = Curve(root, vec2(mix(root.x, tip.x, 0.8), root.y.min(tip.y) - 12.0), tip);
        canvas.twig(twig, 1.3, srgb(TWIG));
        let light = mix(0.8, 1.1, front) * mix(1.25, 0.7, place.y) * canvas.random.range(0.6, 1.4);
        let count = (twig.length() / (LEAF_LENGTH * 0.36)) as usize + 3;
        for leaf in 0..count {
            let stalk = twig.at((leaf as f32 + 1.0) / count as f32);
            let side = if leaf % 2 == 0 { 1.0 } else { -1.0 };
            let hang = Vec2::from_angle(side * canvas.random.range(0.1, 1.6)).rotate(Vec2::Y);
            let length = LEAF_LENGTH * canvas.random.range(0.7, 1.1);
            let half_width = length * canvas.random.range(0.24, 0.42);
            let colour = srgb(canvas.random.pick(&LEAF_COLOURS)) * light * canvas.random.range(0.8, 1.25);
            canvas.leaf(stalk + hang * 3.0, hang * length, half_width, colour);
        }
    }
}

/// White bark with level pores and black scars. It is fissured at the foot, and brown at the top for the twigs.
fn bark(point: Vec2) -> Vec3 {
    let grain = Noise::tiling(401, 14, 330).fractal(point, 2, 0.6);
    let bands = Noise::tiling(402, 1, 50).fractal(point, 3, 0.7);
    let paper = srgb(0xd4d0c6).lerp(srgb(0xb4a894), smoothstep(0.0, 0.8, bands)) * (1.0 + grain * 0.1);
    let pores = smoothstep(0.42, 0.6, Noise::tiling(404, 6, 300).at(point));
    let scars = smoothstep(0.5, 0.58, Noise::tiling(405, 3, 36).fractal(point, 4, 0.55) + grain * 0.2);

    let warped = point + Noise::tiling(406, 8, 70).warp(point, 2) * vec2(0.035, 0.004);
    let fissure_width =
        smoothstep(0.58, 0.95, point.y + Noise::tiling(407, 3, 12).at(point) * 0.1) * 0.52 - 0.06;
    let fissures = smoothstep(0.05, -0.02, Noise::tiling(408, 7, 24).cell(warped).border - fissure_width);
    let cork = srgb(0x443c34) * (1.0 + Noise::tiling(409, 22, 90).fractal(point, 2, 0.6) * 0.75).max(0.25);

    let colour = paper.lerp(srgb(0x6c6054), pores * 0.8).lerp(cork, scars.max(fissures));
    let twig = smoothstep(0.2, 0.08, point.y + bands * 0.04);
    colour.lerp(srgb(0x40322a), twig) * mix(0.45, 0.82, smoothstep(0.1, 0.7, point.y))
}
