//! Parameters of the sky.

use super::Affected::{Light, Look};
use super::{DRIFT, Declaration, colour, number, numbers, sampler};

pub(crate) static SKY: Declaration = Declaration {
    name: "Sky",
    uniforms: &[
        number!(
            "dayCycle",
            0.0,
            "strength",
            0.0..=1.0,
            "How far all light and colours follow the sun's height, below 20 degrees. Under the horizon they always do."
        ).affects(&[Light]),
        colour("zenithColor", [0.2, 0.4, 0.74], "The sky straight up.").affects(&[Look]),
        colour("horizonColor", [0.74, 0.81, 0.88], "The sky at the horizon, and land lost in haze.").affects(&[Look]),
        colour("glowColor", [0.25, 0.16, 0.04], "What sky and haze gain towards the sun.").affects(&[Look]),
        number!(
            "sunSize",
            1.2,
            "degrees",
            0.0..=20.0,
            "The radius of the sun, which follows the terrain's `sunDir`."
        ).affects(&[Look]),
        number!(
            "haze",
            0.35,
            "depth",
            0.0..=20.0,
            "How much air a level ray meets across the terrain's width."
        ).affects(&[Look]),
        number!(
            "hazeHeight",
            0.8,
            "share",
            0.01..=100.0,
            "Haze thins by e over this share of the terrain's height."
        ).affects(&[Look]),
        colour("hazeColor", [0.5, 0.63, 0.84], "The colour of thin haze.").affects(&[Look]),
        number!("cloudCover", 0.4, "share", 0.0..=1.0, "How much of the sky is cloud.").affects(&[Look]),
        number!("cloudSize", 1.0, "factor", 0.05..=20.0, "Scales the clouds.").affects(&[Look]),
        numbers("cloudDrift", [1.0, 0.4], DRIFT, "The clouds' speed, in thousandths of their map a second.").affects(&[Look]),
        colour("cloudColor", [1.0, 0.97, 0.93], "Cloud in the sun.").affects(&[Look]),
        colour("cloudShade", [0.62, 0.66, 0.75], "Cloud in its own shade.").affects(&[Look]),
        number!(
            "panoramaTurn",
            0.0,
            "degrees",
            -360.0..=360.0,
            "Turns the panorama to the left. At 0, its middle lies to the north."
        ).affects(&[Look]),
    ],
    samplers: &[
        sampler("cloudMap", Some("textures/clouds.png"), "Tiling cloud density, in red."),
        sampler(
            "skyMap",
            None,
            "A tiling picture of clouds, laid over the sky by its alpha in place of `cloudMap`.",
        ),
        sampler(
            "panoramaMap",
            None,
            "A 2:1 equirectangular picture, in place of gradient, sun and clouds. The sky's colours default to its own.",
        ),
    ],
    flags: &[],
};
