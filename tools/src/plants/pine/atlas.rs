//! The pine's pictures.

use glam::{Vec2, Vec3, Vec4, vec2};

use crate::colour::srgb;
use crate::grid::Grid;
use crate::noise::{Noise, mix, smoothstep};
use crate::plants::bark::Bark;
use crate::plants::canvas::{Canvas, Needles};
use crate::plants::card::HEXAGON;
use crate::plants::crown::{Foliage, paint_clump, twig_places};
use crate::plants::sprite::{Region, pack};
use crate::stroke::Curve;

pub const ATLAS_SIZE: [usize; 2] = [512, 1024];
const SPRAY: Region = Region { corner: [0, 0], size: [352, 320] };
pub const FOLIAGE: Foliage =
    Foliage { spray: SPRAY, low_spray: SPRAY, clump: Region { corner: [0, 384], size: [352, 320] } };
pub const BARK: Bark = Bark {
    region: Region { corner: [352, 0], size: [160, 1024] },
    atlas_size: ATLAS_SIZE,
    repeated: 0.0..0.24,
};

const NEEDLE_MEAN: u32 = 0x566e46;
const TWIG: u32 = 0x5c4230;
/// The tufts of one spray. Each is a few shoots that fan out from the end of a twig.
const TUFT_COUNT: usize = 78;

pub fn atlas() -> Grid<Vec4> {
    let mut spray = Canvas::new(FOLIAGE.spray, &HEXAGON, 610);
    paint_spray(&mut spray);
    spray.sprite.set_mean(srgb(NEEDLE_MEAN));
    let mut clump = Canvas::new(FOLIAGE.clump, &HEXAGON, 611);
    paint_clump(&mut clump, FOLIAGE.clump.extent(), FOLIAGE.spray.extent(), paint_spray);
    clump.sprite.set_mean(srgb(NEEDLE_MEAN));
    pack(ATLAS_SIZE[0], ATLAS_SIZE[1], [spray.sprite, clump.sprite, BARK.paint(bark)])
}

/// Paints twigs that spread from the lower middle, and turn their tufts upward.
fn paint_spray(canvas: &mut Canvas) {
    let needles = Needles {
        length: 21.0,
        half_width: 0.8,
        spacing: 0.75,
        spread: 1.0,
        old: srgb(0x3c5438),
        fresh: srgb(0x5c7444),
    };
    let size = FOLIAGE.spray.extent();
    let fork = vec2(0.5, 0.7) * size;
    for place in twig_places(&mut canvas.random, TUFT_COUNT) {
        let end = ((place - 0.5) * 0.88 + vec2(0.5, 0.52)) * size;
        let root = end.lerp(fork, 0.5);
        canvas.twig(Curve(root, root.midpoint(end) + Vec2::Y * 10.0, end), 2.0, srgb(TWIG));
        let heading = ((end - fork) / size.x - Vec2::Y * 0.12).normalize();
        let light = mix(1.35, 0.6, place.y) * canvas.random.range(0.65, 1.35);
        for turn in [-0.85, 0.85, 0.0] {
            let run = Vec2::from_angle(turn + canvas.random.spread(0.3)).rotate(heading);
            let shoot = Curve::bent(end, run * canvas.random.range(14.0, 28.0), 0.0);
            canvas.shoot(shoot, &needles, light);
        }
    }
}

/// Flaky plates between deep furrows, at a point of a strip that is `across` plates wide and `down` plates tall.
pub fn plates(point: Vec2, across: u16, down: u16) -> Vec3 {
    let size = vec2(across.into(), down.into());
    let warped = point + Noise::tiling(620, across * 2, down * 5).warp(point, 2) * vec2(0.15, 0.1) / size;
    let pattern = Noise::tiling(621, across, down);
    let mut plate = pattern.cell(warped);
    let mut flake = Noise::tiling(622, across * 2, down * 5).cell(warped);
    let tone = srgb(plate.random.pick(&[0x74665c, 0x6c645e, 0x786658, 0x665e5a]));
    let flaked = tone
        * (flake.random.range(0.7, 1.25) + flake.offset.y * 0.35)
        * mix(0.5, 1.0, smoothstep(0.0, 0.12, flake.border));
    let raised = smoothstep(0.0, 0.2, plate.border + Noise::tiling(626, across, down).at(point) * 0.13);
    let wall = srgb(0x28201a).lerp(srgb(0x543c2e), smoothstep(0.0, 0.6, raised));
    wall.lerp(flaked, smoothstep(0.45, 0.8, raised)) * (1.0 - plate.offset.y * 0.45)
}

/// Grey plates at the foot give way to thin, orange flakes.
fn bark(point: Vec2) -> Vec3 {
    let patches = Noise::tiling(623, 5, 14).fractal(point, 3, 0.6);
    let mut flake = Noise::tiling(624, 10, 50)
        .cell(point + Noise::tiling(625, 12, 70).warp(point, 1) * vec2(0.03, 0.004));
    let thin = srgb(flake.random.pick(&[0x7e604a, 0x765642, 0x846a54, 0x685446]))
        * mix(0.65, 1.0, smoothstep(0.0, 0.1, flake.border))
        * (1.0 + patches * 0.35);
    thin.lerp(plates(point, 11, 25), smoothstep(0.14, 0.42, point.y + patches * 0.14))
}
