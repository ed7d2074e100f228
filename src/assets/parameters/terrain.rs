//! Parameters of the terrain as a whole. Those of its layers are in `layer.rs`.

use super::Affected::{Borders, Colours, Light, Pattern};
use super::{Declaration, FADE, Flag, colour, direction, number, numbers, range, sampler};

pub(crate) static TERRAIN: Declaration = Declaration {
    name: "Terrain",
    uniforms: &[
        direction(
            "sunDir",
            [1.0, -1.0, 0.0],
            "Places the sun, and so sets the time of day. It is the direction in which sunlight travels: 0, -1, \
             0 shines straight down, and 1, -0.2, 0 comes from low in the west. Its length does not matter.",
        )
        .affects(&[Light]),
        colour(
            "sunColor",
            [1.0; 3],
            "The colour and brightness of sunlight, on the ground and on all that stands on it.",
        )
        .affects(&[Light]),
        colour(
            "ambientColor",
            [1.0; 3],
            "The colour of the sky's light, which is all that ground in shade gets. Blue gives cool shadows.",
        )
        .affects(&[Light]),
        number!(
            "ambient",
            0.4,
            "level",
            0.0..=2.0,
            "How bright ground in shade is. It needs the flag `_F02_AmbientLight` or `_F03_LinearLight`; \
             without them, the level is always 0.5."
        )
        .affects(&[Light]),
        number!(
            "skyDirection",
            0.0,
            "strength",
            0.0..=1.0,
            "Keeps slopes in shade from looking flat. At 0 the sky's light comes evenly from all sides; at 1 \
             more of it comes from above and from the sun's side."
        )
        .affects(&[Light]),
        number!(
            "shadeRelief",
            0.0,
            "strength",
            0.0..=2.0,
            "Keeps bumps and crags readable in shade, by lighting them more from above and from the sun's side. \
             It needs a layer's `NormalMap`, or `reliefStrength`. 0 is off."
        )
        .affects(&[Colours]),
        colour(
            "bounceColor",
            [0.0; 3],
            "Lights cliffs with the sunlight that the ground throws back at them. Use a dim version of the \
             ground's colour; black is off.",
        )
        .affects(&[Light]),
        number!(
            "shadowStrength",
            0.0,
            "strength",
            0.0..=1.0,
            "How dark the shadows of hills, trees, rocks and models are. 0 draws none, and 1 holds back all \
             direct sunlight."
        )
        .affects(&[Light]),
        number!(
            "shadowSoftness",
            2.0,
            "degrees",
            0.1..=20.0,
            "How blurred the edges of the hills' shadows are: the angle over which the sun fades behind a ridge."
        )
        .affects(&[Light]),
        number!(
            "treeShadowRange",
            0.0,
            "units",
            0.0..=1e4,
            "How far from the camera trees cast shadows of their own shape. 0 is off, and a longer range makes \
             the shadows coarser. It needs `shadowStrength`."
        )
        .affects(&[Light]),
        number!(
            "occlusionStrength",
            0.0,
            "strength",
            0.0..=1.0,
            "Gives the land depth by darkening gullies, hollows and forest floors, which see less of the sky. 0 \
             is off."
        )
        .affects(&[Light]),
        number!(
            "texScale",
            5.0,
            "repeats",
            0.01..=4096.0,
            "How fine the layers' textures are: how many times they repeat across the terrain. A layer that has \
             its own `Size` ignores this."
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
            "How strongly the layers named grass, dirt, rock and snow win where they overlap others. Each value \
             multiplies that layer's own `Strength`.",
        )
        .affects(&[Colours, Borders]),
        number!(
            "blendSharpness",
            1.0,
            "power",
            0.25..=8.0,
            "How crisp the borders between layers are. Above 1 the layers mix less, and below 1 they mix more. \
             Their weights are raised to this power."
        )
        .affects(&[Colours, Borders]),
        number!(
            "heightBlend",
            1.0,
            "strength",
            0.0..=2.0,
            "How much layers interlock where they meet, as stones stand out of sand. It needs a layer's \
             `HeightMap`. At 0, layers simply fade into each other."
        )
        .affects(&[Pattern]),
        number!(
            "projectionSharpness",
            0.0,
            "sharpness",
            0.0..=1.0,
            "Keeps slopes crisp from close by. At 0, a slope shows the layers from above and from the side at \
             once, like a double exposure. Higher values leave it to the one that fits best; at 1, seams show."
        )
        .affects(&[Pattern]),
        numbers(
            "edgeNoise",
            [0.0, 0.0],
            &[range("height", 0.0, 1e4), range("slope", 0.0, 0.5)],
            "Frays the borders between layers, so that a snow line is no level ring. `variationMap` shifts the \
             borders by up to this much height, in world units, and this much slope.",
        )
        .affects(&[Colours, Borders]),
        number!(
            "detailScale",
            1.0,
            "factor",
            1.0..=16.0,
            "Keeps the ground sharp near the camera, where textures repeat this many times finer. 1 is off; 3 \
             is usual."
        )
        .affects(&[Pattern]),
        numbers(
            "detailRange",
            [29.0, 28.0],
            FADE,
            "How far `detailScale` and the layers' `Grain` reach. They begin to fade at the distance `start` \
             from the camera, and are gone `width` further on.",
        )
        .affects(&[Pattern]),
        number!(
            "farScale",
            1.0,
            "factor",
            0.01..=1.0,
            "Hides the tiling of distant ground by enlarging its textures: 0.25 makes them four times as large. \
             1 is off."
        )
        .affects(&[Pattern]),
        numbers(
            "farRange",
            [200.0, 300.0],
            FADE,
            "Where `farScale` takes over. It begins at the distance `start` from the camera, and is complete \
             `width` further on.",
        )
        .affects(&[Pattern]),
        numbers(
            "normalRange",
            [80.0, 200.0],
            FADE,
            "How far the layers' bumps show. Their normal maps begin to give way to `reliefMap` at the distance \
             `start` from the camera, and are gone `width` further on.",
        )
        .affects(&[Pattern]),
        number!(
            "reliefStrength",
            0.0,
            "strength",
            0.0..=4.0,
            "Makes distant slopes look craggier than the heightmap is, by lighting them with `reliefMap`. Steep \
             ground gets the most. 0 is off."
        )
        .affects(&[Pattern, Borders]),
        number!(
            "reliefSize",
            250.0,
            "units",
            0.1..=1e5,
            "How large the crags of `reliefStrength` are: the width of one repeat of `reliefMap`."
        )
        .affects(&[Pattern, Borders]),
        number!(
            "variation",
            0.0,
            "strength",
            0.0..=2.0,
            "Breaks up even ground with lighter, darker and drier patches, taken from `variationMap`. 0 is off."
        )
        .affects(&[Colours, Borders]),
        number!(
            "variationSize",
            600.0,
            "units",
            0.1..=1e6,
            "How large the patches of `variation` and `edgeNoise` are: the width of one repeat of `variationMap`."
        )
        .affects(&[Colours, Borders]),
        number!(
            "wetShore",
            0.0,
            "units",
            0.0..=1e4,
            "How high above the water the ground is wet: a dark, glossy band with a ragged top, whatever its \
             layer. A lake counts only within its `Area`. 0 is off."
        )
        .affects(&[Colours]),
        number!(
            "colorMapStrength",
            1.0,
            "share",
            0.0..=1.0,
            "How much `colorMap` shows. At 1 it replaces the layers' colour; lower values let their textures \
             show through."
        )
        .affects(&[Colours]),
        numbers(
            "colorMapBands",
            [0.0; 3],
            &[range("red", 0.0, 65535.0), range("green", 0.0, 65535.0), range("blue", 0.0, 65535.0)],
            "Chooses three of the bands of a TIFF in `colorMap`, counting from 1. With 0, 0, 0 the file decides. A \
             change shows once it is saved.",
        )
        .affects(&[Colours]),
        numbers(
            "colorMapRange",
            [0.0; 2],
            &[range("black", -1e9, 1e9), range("white", -1e9, 1e9)],
            "The values of a TIFF in `colorMap` that show as black and as white. With 0, 0 a photo of 16 bits or of \
             floats is stretched to its own range. A change shows once it is saved.",
        )
        .affects(&[Colours]),
        number!(
            "sharpness",
            0.0,
            "mipmaps",
            0.0..=2.0,
            "Makes ground that is seen at a low angle less blurred. Higher values cost some speed, and may \
             shimmer in motion."
        )
        .affects(&[Colours]),
    ],
    samplers: &[
        sampler(
            "reliefMap",
            Some("textures/relief-normal.jpg"),
            "The crags that `reliefStrength` adds to distant ground: one tiling normal map for all layers.",
        )
        .holding_data()
        .placing_layers(),
        sampler(
            "variationMap",
            Some("textures/variation.png"),
            "The pattern of `variation` and `edgeNoise`: tiling noise, different in red, green and blue. Its red \
             also frays the edge of the canopy, and of `wetShore`.",
        )
        .holding_data()
        .placing_layers(),
        sampler(
            "splatMap",
            None,
            "Paints layers by hand, with one picture over the whole terrain. Red paints the first layer, green \
             the second, blue the third and alpha the fourth. Layers are counted in this order: dirt, grass, \
             rock and snow, as far as the material has them, and then the others as the file lists them. Where \
             the picture is black, height and slope decide.",
        )
        .holding_data()
        .placing_layers(),
        sampler(
            "splatMap2",
            None,
            "Paints more layers by hand, as `splatMap` does: red, green, blue and alpha paint layers 5 to 8.",
        )
        .holding_data()
        .placing_layers(),
        sampler(
            "colorMap",
            None,
            "Drapes one picture, such as an aerial photograph, or a folder of its tiles over the whole terrain. \
             The layers show where the picture is transparent, or has no data.",
        ),
    ],
    flags: &[
        Flag {
            number: 1,
            name: "_F01_TentWeights",
            meaning: "Blends layers as Riemer's XNA tutorials do: a layer fades in a straight line from the \
                      middle of its ranges, and not in a curve. A layer whose two slopes are equal goes by \
                      height alone.",
        },
        Flag {
            number: 2,
            name: "_F02_AmbientLight",
            meaning: "Gives more contrast, and lets `ambient` set the brightness of shade. The light is \
                      `min(sun + ambient, 1)`; without this flag it is half sun and half ambient.",
        },
        Flag {
            number: 3,
            name: "_F03_LinearLight",
            meaning: "Gives the most natural light, and lets `ambient` set the brightness of shade. Sun and sky \
                      add up as real light does, and sunlit snow keeps its shape. This overrides \
                      `_F02_AmbientLight`.",
        },
        Flag {
            number: 4,
            name: "_F04_SplatAlphaPaints",
            meaning: "Set this if a splat map's fourth layer does not show. The map's alpha then always paints \
                      a layer; without this flag, alpha that looks like transparency paints none.",
        },
        Flag {
            number: 5,
            name: "_F05_PlaceColorMap",
            meaning: "Lays `colorMap` on its own place, where it and the heightmap both have coordinates. Without \
                      this flag, the picture is stretched over the terrain.",
        },
    ],
};
