//! What the material of a `<Forest>` can set.

use crate::assets::parameters::Affected::{Look, Planting};
use crate::assets::parameters::{
    Declaration, Flag, HEIGHTS, PLANT_CANOPY, PLANT_SHORE, SIZES, colour, number, numbers, range, sampler,
};

pub(super) static MATERIAL: Declaration = Declaration {
    name: "Forest",
    uniforms: &[
        number!("seed", 0.0, "seed", 0.0..=1e6, "Rearranges the trees. Each whole number gives another forest.")
            .affects(&[Planting]),
        number!(
            "density",
            120.0,
            "trees",
            0.0..=1e4,
            "How thick the woods are: the trees in 100 x 100 units of ground that suits them fully. A forest \
             with `<Tree>` nodes scatters no others unless this is set."
        )
        .affects(&[Planting]),
        numbers(
            "heightRange",
            [-1e5, 1e5],
            HEIGHTS,
            "The world heights between which trees grow. The upper one is the tree line, towards which they \
             thin out.",
        )
        .affects(&[Planting]),
        numbers(
            "slopeRange",
            [0.0, 0.25],
            &[range("min slope", 0.0, 1.0), range("max slope", 0.0, 1.0)],
            "How steep the ground under trees may be. 0 is flat, 0.13 is 30 degrees, 0.29 is 45 degrees, and 1 \
             is a wall.",
        )
        .affects(&[Planting]),
        PLANT_CANOPY,
        PLANT_SHORE,
        number!(
            "clearings",
            0.4,
            "share",
            0.0..=1.0,
            "How much of the ground is left open between the woods. 0 gives unbroken forest."
        )
        .affects(&[Planting]),
        number!(
            "clearingSize",
            220.0,
            "units",
            1.0..=1e5,
            "About how wide each wood and each clearing is. Lower values give scattered groves."
        )
        .affects(&[Planting]),
        numbers(
            "treeSize",
            [11.0, 24.0],
            SIZES,
            "How tall the trees are: their least and greatest height, in world units. A `<Tree>` has the mean \
             of the two, times its scale.",
        )
        .affects(&[Planting]),
        number!(
            "slopeAlignment",
            0.0,
            "share",
            0.0..=1.0,
            "How far the trees lean with the ground. 0 stands them upright, and 1 lays rocks and logs along the slope."
        )
        .affects(&[Look, Planting]),
        number!(
            "sinking",
            0.0,
            "share",
            0.0..=1.0,
            "How deep scattered trees sit in the ground, as a share of their height. Unless this is set, \
             `_F01_Rocks` sinks them by 0.2."
        )
        .affects(&[Planting]),
        number!(
            "sway",
            0.0,
            "share",
            0.0..=0.2,
            "How far a gust of wind moves a tree's top, as a share of its height. 0.02 is a breeze."
        )
        .affects(&[Look]),
        colour("tint", [1.0; 3], "Recolours the trees by multiplying their colour, trunks included.")
            .affects(&[Look]),
        colour(
            "leafTint",
            [1.0; 3],
            "Recolours the leaves alone, by multiplying their colour. Leaves are the parts of the mesh that are cut \
             out or green.",
        )
        .affects(&[Look]),
        number!(
            "leafHue",
            0.0,
            "degrees",
            -360.0..=360.0,
            "Shifts the leaves' colours round the colour wheel, before they are tinted. Negative angles turn green \
             towards yellow and red."
        )
        .affects(&[Look]),
        number!(
            "leafSaturation",
            1.0,
            "factor",
            0.0..=4.0,
            "How vivid the leaves are. 0 is grey, and 1 leaves their colour as it is."
        )
        .affects(&[Look]),
        colour(
            "secondLeafTint",
            [1.0; 3],
            "If this is set, some trees take it in place of `leafTint`, and some take a mix of the two.",
        )
        .affects(&[Look]),
        number!("secondLeafShare", 0.5, "share", 0.0..=1.0, "How many of the trees take `secondLeafTint`, as a share.")
            .affects(&[Look]),
        number!(
            "groundMatch",
            0.0,
            "share",
            0.0..=1.0,
            "How far rocks take on the colour of the layers that they lie on. They do so most at their feet."
        )
        .affects(&[Look]),
        number!(
            "tintVariation",
            0.25,
            "strength",
            0.0..=1.0,
            "How much the trees differ from each other in colour. 0 makes them all alike."
        )
        .affects(&[Look]),
        number!(
            "canopyGrain",
            0.0,
            "strength",
            0.0..=1.0,
            "Gives distant woods, where few trees are drawn, a pattern of lit crowns and dark gaps. It needs \
             the terrain's `shadowStrength` or `occlusionStrength`."
        )
        .affects(&[Look]),
        number!(
            "meshRange",
            80.0,
            "units",
            0.0..=1e5,
            "How far trees are drawn as full models at `medium` quality. Beyond that they are flat pictures, \
             which are much faster. Unless this is set, a mesh of over 3,000 triangles gets a shorter range."
        )
        .affects(&[Look]),
        number!(
            "viewRange",
            6000.0,
            "units",
            0.0..=1e6,
            "How far from the camera trees are drawn at all. Shorten it for bushes and rocks, to save time."
        )
        .affects(&[Look]),
    ],
    samplers: &[sampler(
        "treeMap",
        Some("textures/spruce.png"),
        "One texture for the whole tree, in place of the mesh's own materials. Its transparent parts are cut \
         away. A mesh that has materials needs none.",
    )
    .holding_cutouts()],
    flags: &[Flag {
        number: ROCKS_FLAG,
        name: "_F01_Rocks",
        meaning: "For a mesh that is a rock: no light shines through it, it sits a little in the ground, and it \
                  does not colour distant land.",
    }, Flag {
        number: NO_SHADE_FLAG,
        name: "_F02_NoShade",
        meaning: "The forest casts no shadows, and does not darken the ground.",
    }],
};

/// The number of the flag `_F01_Rocks`.
pub(super) const ROCKS_FLAG: u8 = 1;
/// The number of the flag `_F02_NoShade`.
pub(super) const NO_SHADE_FLAG: u8 = 2;
