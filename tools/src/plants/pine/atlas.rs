//! The pictures of the pine, the dead tree and the log.

use glam::{Vec2, Vec3, Vec4, vec2};

use crate::colour::srgb;
use crate::grid::Grid;
use crate::noise::{Noise, mix, smoothstep};
use crate::plants::bark::Bark;
use crate::plants::canvas::{Canvas, Needles};
use crate::plants::card::HEXAGON;
use crate::plants::crown::{Foliage, paint_clump, twig_places};
use crate::plants::sprite::{Region, Sprite, pack};
use crate::stroke::Curve;

pub const ATLAS_SIZE: usize = 1024;
pub const FOLIAGE: Foliage = Foliage {
    spray: Region { corner: [0, 0], size: [416, 352] },
    clump: Region { corner: [0, 384], size: [384, 320] },
};
pub const BARK: Bark = Bark {
    region: Region { corner: [864, 0], size: [160, 1024] },
    atlas_size: ATLAS_SIZE,
    repeated: 0.0..0.24,
};
pub const DEAD_WOOD: Bark = Bark {
    region: Region { corner: [736, 0], size: [128, 512] },
    atlas_size: ATLAS_SIZE,
    repeated: 0.0..0.75,
};
/// The whole way around a log, with its back in the middle.
pub const MOSSY_BARK: Bark = Bark {
    region: Region { corner: [544, 512], size: [320, 512] },
    atlas_size: ATLAS_SIZE,
    repeated: 0.0..1.0,
};
pub const END_GRAIN: Region = Region { corner: [608, 384], size: [128, 128] };

const NEEDLE_MEAN: u32 = 0x5a7044;
const TWIG: u32 = 0x5c4230;
/// The tufts of one spray. Each is a few shoots that fan out from the end of a twig.
const TUFT_COUNT: usize = 90;

pub fn atlas() -> Grid<Vec4> {
    let mut spray = Canvas::new(FOLIAGE.spray, &HEXAGON, 610);
    paint_spray(&mut spray);
    spray.sprite.set_mean(srgb(NEEDLE_MEAN));
    let mut clump = Canvas::new(FOLIAGE.clump, &HEXAGON, 611);
    paint_clump(&mut clump, FOLIAGE.clump.extent(), FOLIAGE.spray.extent(), paint_spray);
    clump.sprite.set_mean(srgb(NEEDLE_MEAN));
    let pictures = [
        spray.sprite,
        clump.sprite,
        BARK.paint(bark),
        DEAD_WOOD.paint(dead_wood),
        MOSSY_BARK.paint(mossy_bark),
        Sprite::opaque(END_GRAIN, end_grain),
    ];
    pack(ATLAS_SIZE, ATLAS_SIZE, pictures)
}

/// Paints twigs that spread from the lower middle, and turn their tufts upward.
fn paint_spray(canvas: &mut Canvas) {
    let needles = Needles {
        length: 19.0,
        half_width: 0.7,
        spacing: 0.55,
        spread: 1.0,
        old: srgb(0x3c5438),
        fresh: srgb(0x5c7444),
    };
    let size = FOLIAGE.spray.extent();
    let fork = vec2(0.5, 0.7) * size;
    for place in twig_places(&mut canvas.random, TUFT_COUNT) {
        let end = ((place - 0.5) * 0.84 + vec2(0.5, 0.52)) * size;
        let root = end.lerp(fork, 0.5);
        canvas.twig(Curve(root, root.midpoint(end) + Vec2::Y * 10.0, end), 2.0, srgb(TWIG));
        let heading = ((end - fork) / size.x - Vec2::Y * 0.12).normalize();
        let light = mix(1.35, 0.6, place.y) * canvas.random.range(0.65, 1.35);
        for turn in [-0.85, 0.85, 0.0] {
            let run = Vec2::from_angle(turn + canvas.random.spread(0.3)).rotate(heading);
            let shoot = Curve::bent(end, run * canvas.random.range(16.0, 32.0), 0.0);
            canvas.shoot(shoot, &needles, light);
        }
    }
}

/// Flaky plates between deep furrows, at a point of a strip that is `across` plates wide and `down` plates tall.
fn plates(point: Vec2, across: u16, down: u16) -> Vec3 {
    let size = vec2(across.into(), down.into());
    let warped = point + Noise::tiling(620, across * 2, down * 5).warp(point, 2) * vec2(0.13, 0.06) / size;
    let pattern = Noise::tiling(621, across, down);
    let mut plate = pattern.cell(warped);
    let mut flake = Noise::tiling(622, across * 3, down * 6).cell(warped);
    let tone = srgb(plate.random.pick(&[0x7c6858, 0x74645a, 0x846a56, 0x6e6058]));
    let flaked = tone * flake.random.range(0.75, 1.25) * mix(0.7, 1.0, smoothstep(0.0, 0.12, flake.border));
    let raised = smoothstep(0.0, 0.22, plate.border);
    let wall = srgb(0x30241c).lerp(srgb(0x644230), smoothstep(0.0, 0.6, raised));
    wall.lerp(flaked, smoothstep(0.45, 0.8, raised)) * (1.0 - plate.offset.y * 0.25)
}

/// Grey plates at the foot give way to thin, orange flakes.
fn bark(point: Vec2) -> Vec3 {
    let patches = Noise::tiling(623, 5, 14).fractal(point, 3, 0.6);
    let mut flake = Noise::tiling(624, 10, 50)
        .cell(point + Noise::tiling(625, 12, 70).warp(point, 1) * vec2(0.03, 0.004));
    let thin = srgb(flake.random.pick(&[0x946848, 0x8a5e42, 0x9a7454, 0x7e5c46]))
        * mix(0.65, 1.0, smoothstep(0.0, 0.1, flake.border))
        * (1.0 + patches * 0.35);
    thin.lerp(plates(point, 9, 17), smoothstep(0.14, 0.42, point.y + patches * 0.14))
}

/// Bleached wood with long cracks, and what is left of the bark, mostly at the foot.
fn dead_wood(point: Vec2) -> Vec3 {
    let warped = point + Vec2::X * Noise::tiling(630, 2, 6).fractal(point, 2, 0.4) * 0.05;
    let grain = Noise::tiling(631, 26, 7).fractal(warped, 3, 0.7);
    let stains = smoothstep(-0.4, 0.7, Noise::tiling(632, 4, 4).fractal(warped, 3, 0.6));
    let cracks = smoothstep(0.07, 0.015, Noise::tiling(633, 5, 2).at(warped).abs() + stains * 0.03);
    let wood = srgb(0x8c8882).lerp(srgb(0x665c52), stains) * (1.0 + grain * 0.3) * mix(1.0, 0.2, cracks);
    let left = Noise::tiling(634, 3, 6).fractal(point, 4, 0.55) + smoothstep(0.55, 1.0, point.y) * 1.1;
    if left > 0.5 { plates(point, 6, 9) * 0.7 } else { wood * mix(1.0, 0.4, smoothstep(0.38, 0.5, left)) }
}

/// The moss must cover less than half, or the renderer would take the log for foliage.
fn mossy_bark(point: Vec2) -> Vec3 {
    let on_back = 1.0 - (point.x - 0.5).abs() * 2.0;
    let growth = on_back + Noise::tiling(640, 6, 7).fractal(point, 5, 0.62) * 0.3;
    let bare = Noise::tiling(641, 5, 3).fractal(point, 4, 0.55);
    let rotten = srgb(0x7c6448) * (1.0 + Noise::tiling(642, 70, 7).fractal(point, 2, 0.7) * 0.45);
    let wood = if bare > 0.4 {
        rotten * mix(0.4, 1.0, smoothstep(0.4, 0.52, bare))
    } else {
        plates(point, 19, 10) * 0.6
    };
    let cushions = Noise::tiling(643, 22, 30).fractal(point, 3, 0.85);
    let moss = srgb(0x3a4620).lerp(srgb(0x5e6a30), smoothstep(-0.8, 0.9, cushions));
    wood.lerp(moss, smoothstep(0.66, 0.72, growth + cushions * 0.05))
}

/// Growth rings around a rotten heart, split by cracks.
fn end_grain(point: Vec2) -> Vec3 {
    let from_middle = (point - 0.5) / 0.45;
    let radius = from_middle.length() + Noise::endless(645, 0.3).fractal(point, 2, 0.5) * 0.05;
    let rings = 1.0 + (radius * 60.0).sin() * 0.16;
    let rays = Noise::endless(646, 0.2).fractal(from_middle.normalize_or_zero() + from_middle * 0.12, 3, 0.7);
    let wood = srgb(0x3c2c20).lerp(srgb(0x8c7252), smoothstep(0.1, 0.6, radius + rays * 0.2));
    let cracked = wood * rings * (1.0 + rays * 0.3) * mix(1.0, 0.3, smoothstep(0.5, 0.7, rays));
    cracked.lerp(srgb(0x3a2e26), smoothstep(0.88, 0.94, radius))
}
