//! Parameters of each terrain layer. The layer's name goes in front, as in `grassTint`.

use super::Affected::{Borders, Colours, Pattern};
use super::{Declaration, colour, number, numbers, range, sampler};

pub(crate) static LAYER: Declaration = Declaration {
    name: "Layer",
    uniforms: &[
        numbers(
            "Data",
            [-1e5, 1e5, -1.0, 2.0],
            &[
                range("min height", -1e6, 1e6),
                range("max height", -1e6, 1e6),
                range("min slope", -2.0, 2.0),
                range("max slope", -2.0, 2.0),
            ],
            "Where the layer lies: world heights, and slopes from 0 (flat) to 1 (vertical).",
        ).affects(&[Colours, Borders]),
        numbers("Strength", [1.0], &[range("strength", 0.0, 100.0)], "Multiplies the layer's weight.").affects(&[Colours, Borders]),
        colour("Tint", [1.0; 3], "Multiplies the layer's colour.").affects(&[Colours]),
        numbers("Hue", [0.0], &[range("degrees", -360.0, 360.0)], "Turns the layer's hue.").affects(&[Colours]),
        numbers(
            "Saturation",
            [1.0],
            &[range("factor", 0.0, 4.0)],
            "0 is grey; 1 leaves the colour as it is.",
        ).affects(&[Colours]),
        number!(
            "Size",
            0.0,
            "units",
            0.0..=1e5,
            "The width of one repeat in world units; its height keeps the map's proportions. 0 follows `texScale`."
        ).affects(&[Pattern]),
        number!("Bump", 1.0, "strength", 0.0..=4.0, "The strength of the layer's normal map.").affects(&[Pattern]),
        number!(
            "FlipGreen",
            0.0,
            "flip",
            0.0..=1.0,
            "1 for a normal map whose green points down, as Direct3D's do."
        ).affects(&[Pattern]),
        number!("AO", 1.0, "strength", 0.0..=1.0, "The strength of the layer's occlusion map.").affects(&[Colours]),
        number!(
            "Detile",
            0.0,
            "detile",
            0.0..=1.0,
            "1 hides the repeats by shifting them, band by band. Its pages take twice the fetches."
        ).affects(&[Pattern]),
        numbers(
            "Grain",
            [0.0, 16.0],
            &[range("strength", 0.0, 2.0), range("factor", 1.0, 256.0)],
            "Adds the layer's maps once more, this many times finer, within `detailRange`.",
        ).affects(&[Pattern]),
    ],
    samplers: &[
        sampler("Map", None, "The layer's colour."),
        sampler(
            "NormalMap",
            None,
            "The layer's tangent-space normal map, green up. It shows within `normalRange`.",
        ),
        sampler("HeightMap", None, "The layer's height in red. Where layers meet, what stands higher shows."),
        sampler("AOMap", None, "The layer's ambient occlusion in red, which multiplies its colour."),
    ],
    flags: &[],
};
