//! Parameters of each terrain layer. The layer's name goes in front, as in `grassTint`.

use super::Affected::{Borders, Colours, Pattern};
use super::{Declaration, SHORE_BAND, colour, number, numbers, range, sampler};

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
            "Where the layer lies: between two world heights and between two slopes. A slope of 0 is flat, 0.13 \
             is 30 degrees, 0.29 is 45 degrees, and 1 is a wall. The layer is strongest in the middle of each \
             range, so slopes from -0.3 to 0.3 favour flat ground. Without this, the layer lies everywhere.",
        )
        .affects(&[Colours, Borders]),
        number!(
            "Strength",
            1.0,
            "strength",
            0.0..=100.0,
            "How strongly the layer wins where its heights and slopes overlap another layer's. Set it to 0 for \
             a layer that shows only where it is painted, such as a path in `splatMap`."
        )
        .affects(&[Colours, Borders]),
        colour(
            "Tint",
            [1.0; 3],
            "Recolours the layer by multiplying its texture. White changes nothing, and values above 1 brighten.",
        )
        .affects(&[Colours]),
        number!(
            "Hue",
            0.0,
            "degrees",
            -360.0..=360.0,
            "Shifts the layer's colours round the colour wheel. Negative angles turn green towards yellow and \
             red, and positive ones towards blue. Greys stay grey."
        )
        .affects(&[Colours]),
        number!(
            "Saturation",
            1.0,
            "factor",
            0.0..=4.0,
            "How vivid the layer is. 0 is grey, and 1 leaves its colour as it is."
        )
        .affects(&[Colours]),
        number!(
            "Size",
            0.0,
            "units",
            0.0..=1e5,
            "How large the layer's texture is on the ground: the width of one repeat, in world units. The \
             picture keeps its proportions. At 0, the terrain's `texScale` sets the size."
        )
        .affects(&[Pattern]),
        number!(
            "Bump",
            1.0,
            "strength",
            0.0..=4.0,
            "How bumpy the layer looks from nearby: the strength of its `NormalMap`. 0 is smooth."
        )
        .affects(&[Pattern]),
        number!(
            "FlipGreen",
            0.0,
            "flip",
            0.0..=1.0,
            "Set this to 1 if the layer's bumps are lit from the wrong side. A `NormalMap` made for DirectX, \
             whose green points down, needs it."
        )
        .affects(&[Pattern]),
        number!(
            "AO",
            1.0,
            "strength",
            0.0..=1.0,
            "How dark the layer's cracks are: the strength of its `AOMap`. 0 is off."
        )
        .affects(&[Colours]),
        number!(
            "Gloss",
            0.0,
            "gloss",
            0.0..=1.0,
            "How the layer catches the sun, from 0, matt, to 1, wet. More gives a brighter and narrower highlight. \
             The quality `low` leaves it out."
        )
        .affects(&[Colours]),
        number!(
            "Detile",
            0.0,
            "detile",
            0.0..=1.0,
            "Set this to 1 to hide the grid of a repeating texture. The texture is then shifted differently in \
             winding bands, which doubles the texture reads when this layer's ground is prepared."
        )
        .affects(&[Pattern]),
        numbers(
            "Grain",
            [0.0, 16.0],
            &[range("strength", 0.0, 2.0), range("factor", 1.0, 256.0)],
            "Keeps a large texture crisp from close by. Within `detailRange`, the layer's maps are added once \
             more, `factor` times finer. A `strength` of 0 is off.",
        )
        .affects(&[Pattern]),
        number!(
            "Canopy",
            0.0,
            "affinity",
            -1.0..=1.0,
            "Keeps the layer under the crowns of forests, or out of them, by scaling its `Strength`. At 1 it lies \
             only under a closed canopy, as fallen needles do, and at -1 only in the open. 0 is off."
        )
        .affects(&[Colours, Borders]),
        numbers(
            "Shore",
            [0.0, 0.0],
            SHORE_BAND,
            "Keeps the layer at the water's edge: between two heights above the level of the water there, which \
             are negative under water. A lake counts only within its `Area`. 0, 0 is off.",
        )
        .affects(&[Colours, Borders]),
    ],
    samplers: &[
        sampler(
            "Map",
            None,
            "The layer's tiling colour texture. Without one the layer is white, and its `Tint` alone colours it.",
        )
        .holding_albedo(),
        sampler(
            "NormalMap",
            None,
            "Gives the layer bumps that catch the light, within `normalRange`: a tangent-space normal map whose \
             green points up, as OpenGL's do.",
        )
        .holding_data(),
        sampler(
            "HeightMap",
            None,
            "Makes the layer interlock with its neighbours, as stones stand out of sand. Red is the height of \
             the texture, and where layers meet, the higher one shows. It does not shape the ground.",
        )
        .holding_data(),
        sampler(
            "AOMap",
            None,
            "Darkens the layer's cracks: an ambient occlusion map, whose red multiplies the layer's colour.",
        )
        .holding_data(),
        sampler(
            "RoughnessMap",
            None,
            "Varies the layer's `Gloss`, and is not read without that. Where its red is black the layer has all its \
             gloss, and where it is white the layer is matt.",
        )
        .holding_data(),
    ],
    flags: &[],
};
