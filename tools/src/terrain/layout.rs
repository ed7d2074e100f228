//! The land before erosion: where the ridges, the valley floor and the lake lie. All in metres.

use glam::{Vec2, Vec3, Vec3Swizzles};

use crate::noise::{Noise, smoothstep};

pub const WATER_LEVEL: f32 = 100.0;

/// Crest lines, as (x, z, height).
#[rustfmt::skip]
const RIDGES: &[&[[f32; 3]]] = &[
    // The horseshoe around the valley, from its left arm over the main horn to its right arm.
    &[[250., 2650., 240.], [480., 2080., 430.], [700., 1600., 430.], [1180., 1150., 790.], [1560., 980., 690.],
      [2050., 720., 1020.], [2330., 800., 850.], [2620., 790., 790.], [3060., 1020., 1230.], [3260., 1330., 900.],
      [3330., 1620., 730.], [3380., 1980., 930.], [3480., 2420., 560.], [3380., 2880., 540.], [3150., 3350., 300.]],
    // Spurs into the valley.
    &[[3060., 1020., 1230.], [2800., 1330., 830.], [2600., 1440., 600.]],
    &[[2050., 720., 1020.], [2020., 1200., 650.], [1900., 1560., 470.]],
    &[[1180., 1150., 790.], [1330., 1600., 470.], [1270., 1980., 320.]],
    &[[3380., 1980., 930.], [2950., 2150., 540.], [2520., 2420., 320.]],
    // Spurs away from it.
    &[[3060., 1020., 1230.], [3400., 680., 850.], [3750., 520., 760.]],
    &[[2050., 720., 1020.], [1850., 250., 640.]],
    &[[1180., 1150., 790.], [760., 800., 600.], [420., 520., 690.]],
    &[[3380., 1980., 930.], [3850., 1850., 560.]],
    // Low hills on the sun's side.
    &[[1500., 3850., 190.], [2150., 3450., 290.], [2650., 3750., 260.]],
    &[[2150., 3450., 290.], [2050., 3080., 190.]],
    &[[3150., 3350., 300.], [3550., 3650., 330.], [3950., 3500., 260.]],
    // Hills behind the lake.
    &[[250., 2650., 240.], [90., 3150., 250.], [150., 3850., 230.]],
];

/// The lake's centre lines, as (x, z, half width).
#[rustfmt::skip]
const LAKE: &[&[[f32; 3]]] = &[
    &[[720., 3380., 140.], [930., 3170., 270.], [1230., 2930., 300.], [1450., 2660., 170.]],
    &[[1230., 2930., 200.], [1500., 3060., 110.]],
];

/// Land within the lake: a peninsula and an islet.
const HEADLANDS: &[&[[f32; 3]]] = &[
    &[[760., 2800., 90.], [930., 2930., 34.], [990., 2990., 42.]],
    &[[1270., 3060., 30.], [1300., 3035., 22.]],
];

/// For each segment: the distance to it, and the third coordinate at its nearest point.
fn segments(lines: &'static [&[[f32; 3]]], point: Vec2) -> impl Iterator<Item = (f32, f32)> {
    lines.iter().flat_map(|line| line.windows(2)).map(move |pair| {
        let (from, to) = (Vec3::from(pair[0]), Vec3::from(pair[1]));
        let run = (to - from).xy();
        let nearest = from.lerp(to, ((point - from.xy()).dot(run) / run.length_squared()).clamp(0.0, 1.0));
        (point.distance(nearest.xy()), nearest.z)
    })
}

pub fn smooth_max(a: f32, b: f32, blend: f32) -> f32 {
    a.max(b) + (blend - (a - b).abs()).max(0.0).powi(2) / (4.0 * blend)
}

/// Roughly the distance inland from the waterline; negative in the lake.
pub fn shore_distance(point: Vec2) -> f32 {
    let inside = |lines, point| segments(lines, point).map(|(d, width)| width - d).fold(f32::MIN, f32::max);
    let rough = -inside(LAKE, point);
    if rough > 400.0 {
        return rough;
    }
    let point = point + Noise::endless(21, 230.0).warp(point, 5) * 42.0 * smoothstep(400.0, 100.0, rough);
    smooth_max(-inside(LAKE, point), inside(HEADLANDS, point), 40.0)
}

/// The lake's bed and banks, which shelve gently through the waterline.
pub fn basin(shore: f32) -> f32 {
    if shore < 0.0 {
        WATER_LEVEL + 3.5 * (shore / 35.0).tanh() - 27.0 * smoothstep(0.0, -220.0, shore)
    } else {
        WATER_LEVEL + 1.3 * (shore / 9.0).tanh() + shore * 0.035
    }
}

/// The valley floor: rolling meadows that climb away from the lake.
pub fn floor(point: Vec2, shore: f32) -> f32 {
    let rolling = (Noise::endless(22, 330.0).fractal(point, 4, 0.42) + 1.0).max(0.0);
    let meadow = rolling * (13.0 * smoothstep(0.0, 220.0, shore) + 2.5 * smoothstep(0.0, 45.0, shore));
    basin(shore) + meadow + knolls(point) * smoothstep(0.0, 34.0, shore)
}

/// The headlands stand high enough to carry trees and to show against the far shore.
fn knolls(point: Vec2) -> f32 {
    let rise = segments(HEADLANDS, point).map(|(distance, width)| smoothstep(width + 60.0, 0.0, distance));
    rise.fold(0.0, f32::max) * (11.0 + 4.0 * Noise::endless(26, 45.0).fractal(point, 3, 0.45))
}

pub fn height(point: Vec2) -> f32 {
    let shore = shore_distance(point);
    let floor = floor(point, shore);
    let bent = point + Noise::endless(23, 620.0).warp(point, 3) * 75.0;
    // Flanks are concave, steep at the crest and flat at the foot, as ice leaves them.
    let flanks = segments(RIDGES, bent).map(|(distance, crest)| {
        let rise = (crest - floor).max(0.0);
        rise * (1.0 - distance / (380.0 + 1.15 * rise)).max(0.0).powf(1.9)
    });
    let mountain = flanks.fold(0.0, f32::max) * smoothstep(0.0, 260.0, shore);
    let spurs = Noise::endless(24, 520.0).octaves(3, 0.5, |octave| 0.3 - octave.at(bent).abs());
    let foothills =
        (Noise::endless(25, 700.0).fractal(point, 4, 0.5) + 0.8).max(0.0) * smoothstep(60.0, 900.0, shore);
    floor
        + mountain
        + spurs * 75.0 * smoothstep(0.0, 420.0, mountain)
        + foothills * 70.0 * smoothstep(500.0, 0.0, mountain)
}
