//! The land before erosion: where the ridges, the valley floor and the lake lie. All in metres.

use glam::{Vec2, Vec3, Vec3Swizzles};

use crate::noise::{Noise, smoothstep};

pub const WATER_LEVEL: f32 = 100.0;

/// Crest lines, as (x, z, height).
#[rustfmt::skip]
const RIDGES: &[&[[f32; 3]]] = &[
    // The horseshoe around the valley, from its left arm over the main horn to its right arm.
    &[[250., 2650., 300.], [560., 2080., 560.], [760., 1650., 520.], [1180., 1200., 850.], [1560., 980., 690.],
      [2050., 720., 1020.], [2330., 800., 850.], [2620., 790., 790.], [3060., 1020., 1230.], [3260., 1330., 900.],
      [3330., 1620., 730.], [3380., 1980., 930.], [3480., 2420., 560.], [3330., 2880., 590.], [3050., 3350., 330.]],
    // Spurs into the valley.
    &[[3060., 1020., 1230.], [2800., 1330., 830.], [2600., 1440., 600.]],
    &[[2050., 720., 1020.], [2020., 1200., 650.], [1900., 1560., 470.]],
    &[[1180., 1200., 850.], [1330., 1650., 530.], [1270., 2020., 420.]],
    &[[3380., 1980., 930.], [2950., 2150., 580.], [2520., 2420., 400.]],
    // Spurs away from it.
    &[[3060., 1020., 1230.], [3400., 680., 850.], [3750., 520., 760.]],
    &[[2050., 720., 1020.], [1850., 250., 640.]],
    &[[1180., 1200., 850.], [760., 800., 600.], [420., 520., 690.]],
    &[[3380., 1980., 930.], [3850., 1850., 560.]],
    // Low hills on the sun's side.
    &[[1750., 3750., 200.], [2300., 3500., 270.], [2650., 3750., 240.]],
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
    basin(shore) + rolling * (13.0 * smoothstep(0.0, 220.0, shore) + 2.5 * smoothstep(0.0, 45.0, shore))
}

pub fn height(point: Vec2) -> f32 {
    let shore = shore_distance(point);
    let floor = floor(point, shore);
    let bent = point + Noise::endless(23, 620.0).warp(point, 3) * 75.0;
    // Flanks are concave, steep at the crest and flat at the foot, as ice leaves them.
    let flanks = segments(RIDGES, bent).map(|(distance, crest)| {
        let rise = (crest - floor).max(0.0);
        rise * (1.0 - distance / (420.0 + 1.15 * rise)).max(0.0).powf(2.1)
    });
    let mountain = flanks.fold(0.0, f32::max) * smoothstep(0.0, 260.0, shore);
    let spurs = Noise::endless(24, 520.0).octaves(3, 0.5, |octave| 0.3 - octave.at(bent).abs());
    floor + mountain + spurs * 75.0 * smoothstep(0.0, 420.0, mountain)
}
