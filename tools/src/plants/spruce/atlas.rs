//! The spruce's pictures. Users repaint this atlas, so its regions and their outlines must stay where they are.

use glam::{Affine2, Vec2, Vec3, Vec4, vec2};

use super::bough::{SPRAY_WIDTH, SPRAYS};
use super::snow::Snow;
use crate::colour::srgb;
use crate::grid::Grid;
use crate::noise::{Noise, mix, smoothstep};
use crate::plants::bark::Bark;
use crate::plants::canvas::{Canvas, Needles};
use crate::plants::card::{Card, FOLDED_KITE, SHOULDER};
use crate::plants::sprite::{Region, Sprite, pack};
use crate::stroke::Curve;

pub const ATLAS_SIZE: usize = 1024;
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

/// The side of a spray's square, in its own units. Each is about 3 mm on a low bough.
const SPRAY_SIDE: f32 = 512.0;
/// The side branches of a spray.
const SIDE_BRANCHES: usize = 15;
/// The distance between the shoots of a side branch.
const SHOOT_SPACING: f32 = 12.5;
/// The mean colour of the needles.
const NEEDLE_MEAN: u32 = 0x435732;
/// The mean colour of `CROWN`.
const CROWN_MEAN: u32 = 0x38492a;
const TWIG: u32 = 0x50422e;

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

/// How far the picture in `CROWN` may reach to each side of its middle, at a row. Both are shares of the region.
pub fn crown_half_width(row: f32) -> f32 {
    mix(0.045, 0.52, row)
}

pub fn atlas(season: Season) -> Grid<Vec4> {
    let foliage = [spray(), bough(), crown()].map(|(mut sprite, snow)| {
        if season == Season::Winter {
            snow.cover(&mut sprite);
        }
        sprite
    });
    pack(ATLAS_SIZE, ATLAS_SIZE, foliage.into_iter().chain([BARK.paint(bark)]))
}

fn needles() -> Needles {
    Needles {
        length: 9.0,
        half_width: 0.7,
        spacing: 0.6,
        spread: 1.2,
        old: srgb(0x3a4e30),
        fresh: srgb(0x587038),
    }
}

/// Paints a branch with shoots to either side, which shorten towards its tip.
fn paint_frond(canvas: &mut Canvas, axis: Curve, longest_shoot: f32, light: impl Fn(Vec2) -> f32) {
    let needles = needles();
    let count = (axis.length() / SHOOT_SPACING) as usize;
    for index in (1..count).rev() {
        let along = (index as f32 + canvas.random.spread(0.3)) / count as f32 * 0.92;
        let side = if index % 2 == 0 { 1.0 } else { -1.0 };
        let length = longest_shoot * mix(1.0, 0.42, along * along) * canvas.random.range(0.65, 1.15);
        let reach =
            Vec2::from_angle(side * canvas.random.range(0.5, 0.8)).rotate(axis.heading(along)) * length;
        let shoot = Curve::bent(axis.at(along), reach, -side * canvas.random.range(0.0, 0.2));
        let light = light(shoot.2) * canvas.random.range(0.8, 1.2) * mix(0.8, 1.15, along);
        canvas.shoot(shoot, &needles, light);
    }
    canvas.shoot(axis, &needles, light(axis.at(0.7)) * 1.1);
    canvas.twig(Curve(axis.0, axis.at(0.25), axis.at(0.5)), 1.0, srgb(TWIG) * light(axis.0));
}

/// Paints a spray in two layers: a dark one that fills its middle, and a lit one that reaches its outline.
fn paint_spray(canvas: &mut Canvas, snow: &mut Snow) {
    let middle = SPRAY_SIDE / 2.0;
    for (extent, light) in [(0.55, 0.3), (0.84, 0.45), (1.0, 1.0)] {
        let spine = Curve::bent(vec2(middle, 4.0), vec2(0.0, (SPRAY_SIDE - 22.0) * extent), 0.0);
        paint_frond(canvas, Curve(spine.at(0.6), spine.at(0.8), spine.2), 48.0, |point| {
            light * exposure(point)
        });
        for index in (0..SIDE_BRANCHES).rev() {
            let row = mix(0.2, 0.88, (index as f32 + canvas.random.spread(0.3)) / (SIDE_BRANCHES - 1) as f32);
            let room = (row / SHOULDER).min((1.0 - row) / (1.0 - SHOULDER));
            let reach = (middle * room - 20.0) * canvas.random.range(0.88, 1.02) * extent;
            let side = if (index % 2 == 0) == (extent == 0.84) { 1.0 } else { -1.0 };
            let tip = vec2(middle + side * reach, row * SPRAY_SIDE);
            let root = vec2(middle, (tip.y - reach * 0.85 - 22.0).max(6.0));
            let branch = Curve(root, root.midpoint(tip) + vec2(side, -1.0) * reach * 0.07, tip);
            let light = light * canvas.random.range(0.8, 1.2);
            paint_frond(canvas, branch, 50.0, |point| light * exposure(point));
            if extent == 1.0 {
                snow.heap_along(branch, 21.0, canvas.transform);
            }
        }
        canvas.shoot(Curve(spine.0, spine.at(0.35), spine.at(0.7)), &needles(), light * 0.45);
        canvas.twig(Curve(spine.0, spine.at(0.3), spine.at(0.6)), 1.8, srgb(TWIG) * light * 0.45);
        snow.heap_along(spine, 20.0, canvas.transform);
    }
}

/// The transform that lays a spray from `root` to `tip`, which are in texels.
fn laid(root: Vec2, tip: Vec2) -> Affine2 {
    let down = (tip - root) / SPRAY_SIDE;
    let right = -down.perp() * SPRAY_WIDTH;
    Affine2::from_cols(right, down, root - right * SPRAY_SIDE / 2.0)
}

/// The light at a point of a spray. Its root lies under other foliage.
fn exposure(point: Vec2) -> f32 {
    let point = point / SPRAY_SIDE;
    mix(0.25, 1.0, smoothstep(0.2, 1.0, point.y + (point.x - 0.5).abs() * 0.7))
}

fn spray() -> (Sprite, Snow) {
    let mut canvas = Canvas::new(SPRAY, &FOLDED_KITE, 310);
    let mut snow = Snow::new(SPRAY, 4, 1.0);
    paint_spray(&mut canvas, &mut snow);
    canvas.sprite.set_mean(srgb(NEEDLE_MEAN));
    (canvas.sprite, snow)
}

fn bough() -> (Sprite, Snow) {
    let mut canvas = Canvas::new(BOUGH, &FOLDED_KITE, 311);
    let mut snow = Snow::new(BOUGH, 6, 1.0);
    // A dark spray under the others fills the gaps between them.
    canvas.transform = laid(vec2(0.5, 0.0) * SPRAY_SIDE, vec2(0.5, 0.85) * SPRAY_SIDE);
    canvas.light = 0.4;
    paint_spray(&mut canvas, &mut Snow::new(BOUGH, 3, 1.0));
    for spray in SPRAYS {
        canvas.transform = laid(spray.root * SPRAY_SIDE, spray.tip * SPRAY_SIDE);
        canvas.light = canvas.random.range(0.9, 1.1) * mix(0.6, 1.0, spray.tip.y);
        paint_spray(&mut canvas, &mut snow);
    }
    canvas.sprite.set_mean(srgb(NEEDLE_MEAN));
    (canvas.sprite, snow)
}

fn crown() -> (Sprite, Snow) {
    let mut canvas = Canvas::new(CROWN, &CROWN_OUTLINE, 320);
    let mut snow = Snow::new(CROWN, 2, 0.6);
    let size = CROWN.extent();
    let on_axis = |row: f32| vec2(0.5, row) * size;
    let depths = srgb(0x161e12);
    canvas.stroke(
        Curve(on_axis(0.2), on_axis(0.5), on_axis(0.86)),
        |along| (165.0 * along).min(100.0),
        depths,
        depths,
    );

    let mut unused_snow = Snow::new(CROWN, 2, 0.6);
    // Sprays hang in front of the depths, the upper ones over the lower.
    for index in 0..32 {
        let row = mix(0.8, 0.2, index as f32 / 31.0);
        let across = (index as f32 * 0.618).fract() * 2.0 - 1.0;
        let root = on_axis(row) + Vec2::X * across * row * 112.0;
        let run = vec2(across * 0.55, 1.0).normalize() * mix(70.0, 210.0, row);
        canvas.transform = laid(root, root + run);
        canvas.light = canvas.random.range(0.5, 1.2);
        // Little snow falls through to the depths.
        paint_spray(&mut canvas, if index % 2 == 0 { &mut snow } else { &mut unused_snow });
    }

    // The spire's branches rise, and those below level out.
    let scale = 0.42;
    canvas.transform = Affine2::from_scale(Vec2::splat(scale));
    canvas.light = 0.7;
    for index in (0..48).rev() {
        let row = mix(0.045, SPIRE_ROWS - 0.01, index as f32 / 47.0);
        let side = if index % 2 == 0 { 1.0 } else { -1.0 };
        let reach = (crown_half_width(row) * size.x - 11.0) * canvas.random.range(0.55, 1.0);
        let run = vec2(side, mix(-0.75, -0.05, row / SPIRE_ROWS) + canvas.random.spread(0.15)) * reach;
        let branch = Curve::bent(on_axis(row) / scale, run / scale, -side * 0.1);
        paint_frond(&mut canvas, branch, 30.0, |_| 1.0);
        snow.heap_along(branch, 11.0, canvas.transform);
    }
    let leader = Curve(on_axis(0.12) / scale, on_axis(0.06) / scale, on_axis(0.004) / scale);
    canvas.shoot(leader, &Needles { length: 11.0, ..needles() }, 1.0);
    canvas.sprite.set_mean(srgb(CROWN_MEAN));
    (canvas.sprite, snow)
}

/// Thin, rounded scales that lift at their lower edges, with lichen on them and moss at the foot.
fn bark(point: Vec2) -> Vec3 {
    let warped = point + Noise::tiling(301, 9, 100).warp(point, 2) * vec2(0.03, 0.0028);
    let mut scale = Noise::tiling(302, 9, 72).cell(warped);
    let crack = smoothstep(0.0, 0.16, scale.border + Noise::tiling(306, 6, 50).at(point).max(0.0) * 0.25);
    let tone = srgb(scale.random.pick(&[0x6c5e52, 0x645a52, 0x70665c, 0x62544a, 0x6a645e]));
    let relief = 1.0 + scale.offset.y * 0.55 + Noise::tiling(307, 30, 260).at(point) * 0.22;
    let furrows = mix(0.6, 1.0, smoothstep(-0.6, 0.1, Noise::tiling(308, 5, 12).fractal(warped, 2, 0.5)));
    let lichen = smoothstep(0.45, 0.7, Noise::tiling(309, 3, 26).fractal(point, 4, 0.7));
    let moss = smoothstep(0.8, 0.93, point.y + Noise::tiling(312, 3, 30).fractal(point, 3, 0.7) * 0.09);
    let colour = tone.lerp(srgb(0x8a8c7a), lichen * 0.6).lerp(srgb(0x4c502c), moss * 0.65);
    // The crown shades the upper trunk.
    let light = mix(0.22, 0.8, smoothstep(0.15, 0.75, point.y));
    colour * relief * furrows * mix(0.3, 1.0, crack) * light
}
