//! The pictures of the dead tree and the log.

use glam::{Vec2, Vec3, Vec4};

use crate::colour::srgb;
use crate::grid::Grid;
use crate::noise::{Noise, mix, smoothstep};
use crate::plants::bark::Bark;
use crate::plants::pine::plates;
use crate::plants::sprite::{Region, Sprite, pack};

pub const ATLAS_SIZE: [usize; 2] = [512, 512];
pub const BARE_WOOD: Bark = Bark {
    region: Region { corner: [384, 0], size: [128, 512] },
    atlas_size: ATLAS_SIZE,
    repeated: 0.0..0.75,
};
/// The whole way around a log, with its back in the middle.
pub const MOSSY_BARK: Bark =
    Bark { region: Region { corner: [0, 0], size: [288, 512] }, atlas_size: ATLAS_SIZE, repeated: 0.0..1.0 };
pub const END_GRAIN: Region = Region { corner: [288, 0], size: [96, 96] };
/// No mesh uses this. It leaves the atlas without a clear texel, so that no mipmap can cut holes into wood.
const FILLER: Region = Region { corner: [288, 96], size: [96, 416] };

pub fn atlas() -> Grid<Vec4> {
    let pictures = [
        BARE_WOOD.paint(bare_wood),
        MOSSY_BARK.paint(mossy_bark),
        Sprite::opaque(END_GRAIN, end_grain),
        Sprite::opaque(FILLER, |_| srgb(0x585048)),
    ];
    pack(ATLAS_SIZE[0], ATLAS_SIZE[1], pictures)
}

/// Bleached wood with long cracks, and what is left of the bark, mostly at the foot.
fn bare_wood(point: Vec2) -> Vec3 {
    let warped = point + Vec2::X * Noise::tiling(630, 2, 6).fractal(point, 2, 0.4) * 0.05;
    let grain = Noise::tiling(631, 26, 7).fractal(warped, 3, 0.7);
    let stains = smoothstep(-0.4, 0.7, Noise::tiling(632, 4, 4).fractal(warped, 3, 0.6));
    let cracks = smoothstep(0.07, 0.015, Noise::tiling(633, 5, 2).at(warped).abs() + stains * 0.03);
    let wood = srgb(0x888684).lerp(srgb(0x585450), stains) * (1.0 + grain * 0.3) * mix(1.0, 0.2, cracks);
    let left = Noise::tiling(634, 3, 6).fractal(point, 4, 0.55) + smoothstep(0.55, 1.0, point.y) * 1.1;
    if left > 0.5 { plates(point, 7, 14) * 0.7 } else { wood * mix(1.0, 0.4, smoothstep(0.38, 0.5, left)) }
}

/// The moss must cover less than half, or the renderer would take the log for foliage.
fn mossy_bark(point: Vec2) -> Vec3 {
    let on_back = 1.0 - (point.x - 0.5).abs() * 2.0;
    let growth = on_back + Noise::tiling(640, 6, 7).fractal(point, 5, 0.62) * 0.4;
    let bare = Noise::tiling(641, 5, 3).fractal(point, 4, 0.55);
    let rotten = srgb(0x6c5c48) * (1.0 + Noise::tiling(642, 70, 7).fractal(point, 2, 0.7) * 0.45);
    let wood = if bare > 0.4 {
        rotten * mix(0.4, 1.0, smoothstep(0.4, 0.52, bare))
    } else {
        plates(point, 20, 12) * 0.65
    };
    let cushions = Noise::tiling(643, 48, 64).fractal(point, 3, 0.85);
    let moss = srgb(0x2c381a).lerp(srgb(0x586630), smoothstep(-1.3, 1.3, cushions + (growth - 0.9) * 1.5));
    wood.lerp(moss, smoothstep(0.66, 0.76, growth + cushions * 0.05))
}

/// Growth rings around a rotten heart, split by cracks.
fn end_grain(point: Vec2) -> Vec3 {
    let from_middle = (point - 0.5) / 0.45;
    let radius = from_middle.length() + Noise::endless(645, 0.3).fractal(point, 2, 0.5) * 0.05;
    let rings = 1.0 + (radius * 60.0).sin() * 0.16;
    let rays = Noise::endless(646, 0.2).fractal(from_middle.normalize_or_zero() + from_middle * 0.12, 3, 0.7);
    let wood = srgb(0x3c2c20).lerp(srgb(0x76664e), smoothstep(0.1, 0.6, radius + rays * 0.2));
    let cracked = wood * rings * (1.0 + rays * 0.3) * mix(1.0, 0.3, smoothstep(0.5, 0.7, rays));
    cracked.lerp(srgb(0x3a2e26), smoothstep(0.88, 0.94, radius))
}
