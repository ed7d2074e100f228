//! Parameters of water.

use super::Affected::Look;
use super::{DRIFT, Declaration, colour, number, numbers, sampler};

pub(crate) static WATER: Declaration = Declaration {
    name: "Water",
    uniforms: &[
        colour("shallowColor", [0.62, 0.86, 0.8], "Multiplies the bed seen through the water.")
            .affects(&[Look]),
        colour("deepColor", [0.04, 0.16, 0.2], "Water too deep to show its bed.").affects(&[Look]),
        number!("clearDepth", 4.0, "units", 0.01..=1e4, "The depth at which the bed is two thirds lost.")
            .affects(&[Look]),
        number!("shoreDepth", 0.25, "units", 0.001..=1e3, "The depth over which the surface fades in.")
            .affects(&[Look]),
        number!("reflectivity", 0.12, "share", 0.0..=1.0, "The share mirrored when looking straight down.")
            .affects(&[Look]),
        number!(
            "waveHeight",
            0.3,
            "strength",
            0.0..=2.0,
            "How much ripples tilt the surface and shift its pictures."
        )
        .affects(&[Look]),
        number!("waveLength", 14.0, "units", 0.01..=1e5, "The width of one repeat of `rippleMap`.")
            .affects(&[Look]),
        numbers("wind", [0.3, 0.15], DRIFT, "The ripples' drift, in units a second.").affects(&[Look]),
        number!("glint", 1.0, "strength", 0.0..=8.0, "The brightness of the sun's glints.").affects(&[Look]),
    ],
    samplers: &[sampler("rippleMap", Some("textures/ripples.png"), "A tiling normal map.")],
    flags: &[],
};
