//! Parameters of the terrain as a whole.

use super::Affected::{Borders, Colours, Light, Pattern};
use super::{Declaration, FADE, Flag, colour, direction, number, numbers, range, sampler};

pub(crate) static TERRAIN: Declaration = Declaration {
    name: "Terrain",
    uniforms: &[
        direction("sunDir", [1.0, -1.0, 0.0], "The direction in which sunlight travels.").affects(&[Light]),
        colour("sunColor", [1.0; 3], "Multiplies sunlight, on the ground and on all that stands on it.")
            .affects(&[Light]),
        colour("ambientColor", [1.0; 3], "Multiplies the light that reaches ground in shade.")
            .affects(&[Light]),
        number!(
            "ambient",
            0.4,
            "level",
            0.0..=2.0,
            "The light in shade, with flag 2 or 3. Without them it is 0.5."
        )
        .affects(&[Light]),
        number!(
            "skyDirection",
            0.0,
            "strength",
            0.0..=1.0,
            "How much the light in shade comes from above and from the sun's side, which shows relief there."
        )
        .affects(&[Light]),
        colour(
            "bounceColor",
            [0.0; 3],
            "The share of sunlight that the ground throws back onto steep faces.",
        )
        .affects(&[Light]),
        number!("shadowStrength", 0.0, "strength", 0.0..=1.0, "How much sunlight hills and trees hold back.")
            .affects(&[Light]),
        number!("shadowSoftness", 2.0, "degrees", 0.1..=20.0, "The angle over which a shadow's edge fades.")
            .affects(&[Light]),
        number!(
            "treeShadowRange",
            0.0,
            "units",
            0.0..=1e4,
            "Within this distance, trees cast shadows of their own shape. A longer one makes them coarser."
        )
        .affects(&[Light]),
        number!(
            "occlusionStrength",
            0.0,
            "strength",
            0.0..=1.0,
            "How much hollows and forest floors darken."
        )
        .affects(&[Light]),
        numbers(
            "texScale",
            [5.0],
            &[range("repeats", 0.01, 4096.0)],
            "How often textures repeat across the terrain.",
        )
        .affects(&[Pattern]),
        numbers(
            "mapStrength",
            [1.0; 4],
            &[
                range("grass", 0.0, 100.0),
                range("dirt", 0.0, 100.0),
                range("rock", 0.0, 100.0),
                range("snow", 0.0, 100.0),
            ],
            "Multiplies the weights of the four classic layers.",
        )
        .affects(&[Colours, Borders]),
        number!(
            "blendSharpness",
            1.0,
            "power",
            0.25..=8.0,
            "Weights are raised to this power: above 1, layers mix less."
        )
        .affects(&[Colours, Borders]),
        number!(
            "heightBlend",
            1.0,
            "strength",
            0.0..=2.0,
            "How much the layers' height maps decide which of them shows. 0 cross-fades."
        )
        .affects(&[Pattern]),
        numbers(
            "edgeNoise",
            [0.0, 0.0],
            &[range("height", 0.0, 1e4), range("slope", 0.0, 0.5)],
            "How far `variationMap` shifts the height and slope that layers see, which frays their borders.",
        )
        .affects(&[Colours, Borders]),
        number!(
            "detailScale",
            1.0,
            "factor",
            1.0..=16.0,
            "How many times finer textures repeat nearby. 1 is off; 3 is usual."
        )
        .affects(&[Pattern]),
        numbers("detailRange", [29.0, 28.0], FADE, "Where the near scale gives way to the normal one.")
            .affects(&[Pattern]),
        number!(
            "farScale",
            1.0,
            "factor",
            0.01..=1.0,
            "Multiplies the repeats far away, which hides tiling. 1 is off."
        )
        .affects(&[Pattern]),
        numbers("farRange", [200.0, 300.0], FADE, "Where the normal scale gives way to the far one.")
            .affects(&[Pattern]),
        numbers("normalRange", [80.0, 200.0], FADE, "Where the layers' normal maps give way to `reliefMap`.")
            .affects(&[Pattern]),
        number!("reliefStrength", 0.0, "strength", 0.0..=4.0, "The strength of `reliefMap`.")
            .affects(&[Pattern]),
        number!("reliefSize", 250.0, "units", 0.1..=1e5, "The width of one repeat of `reliefMap`.")
            .affects(&[Pattern]),
        number!(
            "variation",
            0.0,
            "strength",
            0.0..=2.0,
            "How much `variationMap` changes brightness and dryness."
        )
        .affects(&[Colours, Borders]),
        number!("variationSize", 600.0, "units", 0.1..=1e6, "The width of one repeat of `variationMap`.")
            .affects(&[Colours, Borders]),
        number!(
            "colorMapStrength",
            1.0,
            "share",
            0.0..=1.0,
            "How much `colorMap` replaces the layers' colour."
        )
        .affects(&[Colours]),
        number!(
            "sharpness",
            0.0,
            "mipmaps",
            0.0..=2.0,
            "Keeps slanted ground sharper, at some cost in speed and shimmer."
        )
        .affects(&[Colours]),
    ],
    samplers: &[
        sampler("reliefMap", Some("textures/relief-normal.jpg"), "One coarse normal map for distant ground."),
        sampler("variationMap", Some("textures/variation.png"), "Three channels of tiling noise."),
        sampler(
            "splatMap",
            None,
            "Red, green, blue and alpha paint layers 1 to 4. Height and slope share out the rest.",
        ),
        sampler("splatMap2", None, "The same for layers 5 to 8."),
        sampler("colorMap", None, "A picture draped once over the terrain, as far as its alpha says."),
    ],
    flags: &[
        Flag {
            number: 1,
            name: "_F01_TentWeights",
            meaning: "Weights fall in straight lines. A layer whose slopes are equal goes by height alone.",
        },
        Flag {
            number: 2,
            name: "_F02_AmbientLight",
            meaning: "Light is `min(sun + ambient, 1)`, not half of each.",
        },
        Flag {
            number: 3,
            name: "_F03_LinearLight",
            meaning: "Sun and `ambient` add as real light does, and highlights roll off.",
        },
        Flag {
            number: 4,
            name: "_F04_SplatAlphaPaints",
            meaning: "A splat map's alpha paints a layer, even where it looks like transparency.",
        },
    ],
};
