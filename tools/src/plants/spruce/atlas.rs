//! The spruce's pictures. Users repaint this atlas, so its regions and their outlines must stay where they are.

use glam::{Affine2, Vec2, Vec3, Vec4, vec2};

use super::bough::SPRAYS;
use super::snow::Snow;
use super::spray::{laid, needles, paint_frond, paint_spray};
use crate::colour::srgb;
use crate::grid::Grid;
use crate::noise::{Noise, mix, smoothstep};
use crate::plants::bark::Bark;
use crate::plants::canvas::Canvas;
use crate::plants::card::{Card, FOLDED_KITE};
use crate::plants::sprite::{Region, Sprite, pack};
use crate::stroke::Curve;

pub const ATLAS_SIZE: [usize; 2] = [1024, 1024];
/// One spray from above, rooted at the top edge.
pub const SPRAY: Region = Region { corner: [0, 0], size: [512, 512] };
/// A whole bough from above, rooted at the top edge.
pub const BOUGH: Region = Region { corner: [0, 512], size: [512, 512] };
/// The crown from the side. Its top is the spire, and its middle colours the core.
pub const CROWN: Region = Region { corner: [512, 0], size: [416, 1024] };
/// The part of `CROWN` that is wholly opaque.
pub const CORE_PATCH: Region = Region { corner: [634, 590], size: [172, 270] };
pub const BARK: Bark = Bark {
    region: Region { corner: [928, 0], size: [96, 1024] },
    atlas_size: ATLAS_SIZE,
    repeated: 0.0..0.3,
};
/// The share of `CROWN`'s rows that the spire shows.
pub const SPIRE_ROWS: f32 = 0.26;

/// The sprays that hang in `CROWN`.
const HANGING_SPRAYS: usize = 32;
const SPIRE_BRANCHES: usize = 48;
/// The texels of the spire for each of a spray's units.
const SPIRE_SCALE: f32 = 0.42;
/// The radius of the snow on a branch, in a spray's units.
const SNOW_RADIUS: f32 = 21.0;
/// The fractions of its multiples spread evenly from 0 to 1.
const GOLDEN_RATIO: f32 = 1.618;
/// The mean colour of the needles.
const NEEDLE_MEAN: u32 = 0x435732;
/// A factor on a spray's colour. Near sprays hide each other's dark roots, and would look lighter than a far bough.
const SPRAY_LIGHT: f32 = 0.88;
/// The mean colour of `CROWN`.
const CROWN_MEAN: u32 = 0x38492a;
/// What shows between the sprays of `CROWN`.
const DEPTHS: u32 = 0x161e12;

/// What may be painted of `CROWN`. The spire's cards are cut along it.
const CROWN_OUTLINE: Card = Card {
    points: &[vec2(0.465, -0.02), vec2(-0.02, 1.0), vec2(1.02, 1.0), vec2(0.535, -0.02)],
    corners: 4,
    triangles: &[],
};

#[derive(Clone, Copy, PartialEq)]
pub enum Season {
    Summer,
    Winter,
}

struct Picture {
    needles: Sprite,
    snow: Snow,
}

/// How far the picture in `CROWN` may reach to each side of its middle, at a row. Both are shares of the region.
pub fn crown_half_width(row: f32) -> f32 {
    mix(0.045, 0.52, row)
}

pub fn atlas(season: Season) -> Grid<Vec4> {
    let foliage = [spray(), bough(), crown()].map(|Picture { mut needles, snow }| {
        if season == Season::Winter {
            snow.cover(&mut needles);
        }
        needles
    });
    pack(ATLAS_SIZE[0], ATLAS_SIZE[1], foliage.into_iter().chain([BARK.paint(bark)]))
}

fn spray() -> Picture {
    let mut canvas = Canvas::new(SPRAY, &FOLDED_KITE, 310);
    let mut snow = Snow::new(SPRAY, 14, 1.0);
    snow.heap_along(&paint_spray(&mut canvas), SNOW_RADIUS, canvas.transform);
    canvas.sprite.set_mean(srgb(NEEDLE_MEAN) * SPRAY_LIGHT);
    Picture { needles: canvas.sprite, snow }
}

fn bough() -> Picture {
    let mut canvas = Canvas::new(BOUGH, &FOLDED_KITE, 311);
    let mut snow = Snow::new(BOUGH, 8, 1.0);
    let size = BOUGH.extent();
    // A dark spray under the others fills the gaps between them.
    canvas.transform = laid(vec2(0.5, 0.0) * size, vec2(0.5, 0.85) * size);
    canvas.light = 0.4;
    paint_spray(&mut canvas);
    for spray in SPRAYS {
        canvas.transform = laid(spray.root * size, spray.tip * size);
        canvas.light = canvas.random.range(0.9, 1.1) * mix(0.6, 1.0, spray.tip.y);
        snow.heap_along(&paint_spray(&mut canvas), SNOW_RADIUS, canvas.transform);
    }
    canvas.sprite.set_mean(srgb(NEEDLE_MEAN));
    Picture { needles: canvas.sprite, snow }
}

fn crown() -> Picture {
    let mut canvas = Canvas::new(CROWN, &CROWN_OUTLINE, 320);
    let mut snow = Snow::new(CROWN, 4, 0.8);
    paint_depths(&mut canvas, &mut snow);
    paint_spire(&mut canvas, &mut snow);
    canvas.sprite.set_mean(srgb(CROWN_MEAN));
    Picture { needles: canvas.sprite, snow }
}

/// The place on the middle line of `CROWN` at a share of its rows, in texels.
fn on_axis(row: f32) -> Vec2 {
    vec2(0.5, row) * CROWN.extent()
}

/// Paints sprays that hang in front of an opaque, dark ground, the upper ones over the lower.
fn paint_depths(canvas: &mut Canvas, snow: &mut Snow) {
    let ground = Curve(on_axis(0.2), on_axis(0.5), on_axis(0.86));
    canvas.stroke(ground, |along| (165.0 * along).min(100.0), srgb(DEPTHS), srgb(DEPTHS));
    for index in 0..HANGING_SPRAYS {
        let row = mix(0.8, 0.2, index as f32 / (HANGING_SPRAYS - 1) as f32);
        let across = (index as f32 * GOLDEN_RATIO).fract() * 2.0 - 1.0;
        let root = on_axis(row) + Vec2::X * across * row * 112.0;
        let run = vec2(across * 0.55, 1.0).normalize() * mix(70.0, 210.0, row);
        canvas.transform = laid(root, root + run);
        canvas.light = canvas.random.range(0.5, 1.2);
        let branches = paint_spray(canvas);
        // Little snow falls through to the depths.
        if index % 3 == 0 {
            snow.heap_along(&branches, SNOW_RADIUS, canvas.transform);
        }
    }
}

/// Paints the leading shoot, over branches that rise at the top and level out below.
fn paint_spire(canvas: &mut Canvas, snow: &mut Snow) {
    canvas.transform = Affine2::from_scale(Vec2::splat(SPIRE_SCALE));
    canvas.light = 0.7;
    for index in (0..SPIRE_BRANCHES).rev() {
        let row = mix(0.045, SPIRE_ROWS - 0.01, index as f32 / (SPIRE_BRANCHES - 1) as f32);
        let side = if index % 2 == 0 { 1.0 } else { -1.0 };
        let reach = (crown_half_width(row) * CROWN.extent().x - 11.0) * canvas.random.range(0.55, 1.0);
        let run = vec2(side, mix(-0.75, -0.05, row / SPIRE_ROWS) + canvas.random.spread(0.15)) * reach;
        let branch = Curve::bent(on_axis(row) / SPIRE_SCALE, run / SPIRE_SCALE, -side * 0.1);
        paint_frond(canvas, branch, 30.0, |_| 1.0);
        snow.heap_along(&[branch], SNOW_RADIUS / 2.0, canvas.transform);
    }
    let leader =
        Curve::bent(on_axis(0.12) / SPIRE_SCALE, (on_axis(0.004) - on_axis(0.12)) / SPIRE_SCALE, 0.0);
    canvas.shoot(leader, &needles(), 1.0);
}

/// Thin, rounded scales that lift at their lower edges, with lichen on them and moss at the foot.
fn bark(point: Vec2) -> Vec3 {
    let warped = point + Noise::tiling(301, 9, 100).warp(point, 2) * vec2(0.03, 0.0028);
    let mut scale = Noise::tiling(302, 10, 84).cell(warped);
    let crack = smoothstep(0.0, 0.16, scale.border + Noise::tiling(306, 6, 50).at(point).max(0.0) * 0.25);
    let tone = srgb(scale.random.pick(&[0x6c5e52, 0x645a52, 0x70665c, 0x62544a, 0x6a645e]));
    let relief = 1.0 + scale.offset.y * 0.55 + Noise::tiling(307, 30, 260).at(point) * 0.35;
    let furrows = mix(0.6, 1.0, smoothstep(-0.6, 0.1, Noise::tiling(308, 5, 12).fractal(warped, 2, 0.5)));
    let lichen = smoothstep(0.45, 0.7, Noise::tiling(309, 3, 26).fractal(point, 4, 0.7));
    let moss = smoothstep(0.8, 0.93, point.y + Noise::tiling(312, 3, 30).fractal(point, 3, 0.7) * 0.09);
    let colour = tone.lerp(srgb(0x8a8c7a), lichen * 0.6).lerp(srgb(0x4c502c), moss * 0.65);
    // The crown shades the upper trunk.
    let light = mix(0.13, 0.85, smoothstep(0.12, 0.75, point.y));
    colour * relief * furrows * mix(0.22, 1.0, crack) * light
}
