//! Parameters of trees.

use super::Affected::{Look, Planting};
use super::{Declaration, Flag, HEIGHTS, SIZES, colour, number, numbers, range, sampler};

pub(crate) static FOREST: Declaration = Declaration {
    name: "Forest",
    uniforms: &[
        number!("seed", 0.0, "seed", 0.0..=1e6, "Another whole number gives another forest.").affects(&[Planting]),
        number!(
            "density",
            120.0,
            "trees",
            0.0..=1e4,
            "Trees per 100 x 100 units of the best ground. With `<Tree>` nodes, none are scattered unless this is set."
        ).affects(&[Planting]),
        numbers(
            "heightRange",
            [-1e5, 1e5],
            HEIGHTS,
            "The world heights at which trees grow. They thin out towards the top.",
        ).affects(&[Planting]),
        numbers(
            "slopeRange",
            [0.0, 0.25],
            &[range("min slope", 0.0, 1.0), range("max slope", 0.0, 1.0)],
            "The slopes on which trees grow.",
        ).affects(&[Planting]),
        number!("clearings", 0.4, "share", 0.0..=1.0, "The share of the ground left open.").affects(&[Planting]),
        number!("clearingSize", 220.0, "units", 1.0..=1e5, "The width of woods and clearings.").affects(&[Planting]),
        numbers(
            "treeSize",
            [11.0, 24.0],
            SIZES,
            "The height of a tree. A `<Tree>` is the mean of the two, times its scale.",
        ).affects(&[Planting]),
        colour("tint", [1.0; 3], "Multiplies the trees' colour.").affects(&[Look]),
        number!("tintVariation", 0.25, "strength", 0.0..=1.0, "How much trees differ in colour.").affects(&[Look]),
        number!(
            "canopyGrain",
            0.0,
            "strength",
            0.0..=1.0,
            "How much far woods show lit crowns and dark gaps where few trees are drawn. It needs the terrain's shadows."
        ).affects(&[Look]),
        number!(
            "meshRange",
            80.0,
            "units",
            0.0..=1e5,
            "Where meshes give way to impostors at `medium`. Unless it is set, a mesh of over 3,000 triangles does so sooner."
        ).affects(&[Look]),
        number!("viewRange", 6000.0, "units", 0.0..=1e6, "No tree is drawn beyond this.").affects(&[Look]),
    ],
    samplers: &[sampler(
        "treeMap",
        Some("textures/spruce.png"),
        "One texture for the whole mesh, cut out by its alpha. A mesh with materials needs none.",
    )],
    flags: &[Flag {
        number: 1,
        name: "_F01_Rocks",
        meaning: "The mesh is a rock: no light shines through it, it sits a little in the ground, and it does not colour far land.",
    }],
};
