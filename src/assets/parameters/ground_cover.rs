//! Parameters of ground cover.

use super::Affected::{Look, Planting};
use super::{Declaration, Flag, SIZES, colour, number, numbers, range, sampler};

pub(crate) static GROUND_COVER: Declaration = Declaration {
    name: "GroundCover",
    uniforms: &[
        number!("seed", 0.0, "seed", 0.0..=1e6, "Another whole number gives another sample.")
            .affects(&[Planting]),
        numbers(
            "ranges",
            [150.0, 30.0],
            &[range("far", 1.0, 2000.0), range("near", 1.0, 2000.0)],
            "The sides of the two squares around the camera that the sample is spread over.",
        )
        .affects(&[Planting]),
        number!("clumps", 7000.0, "count", 0.0..=1e5, "Clumps in the sample at `medium`.")
            .affects(&[Planting]),
        numbers(
            "coverGrid",
            [4.0, 2.0],
            &[range("columns", 1.0, 64.0), range("rows", 1.0, 64.0)],
            "How many cut-outs `coverMap` has, across and down.",
        )
        .affects(&[Planting]),
        numbers("clumpSize", [0.25, 0.55], SIZES, "The height of a clump.").affects(&[Planting]),
        colour("tint", [1.0; 3], "Multiplies the plants' colour. Their layer's tint applies too.")
            .affects(&[Look]),
        number!("flowers", 0.1, "share", 0.0..=1.0, "The share of clumps that flower.").affects(&[Planting]),
        number!(
            "sway",
            0.12,
            "share",
            0.0..=1.0,
            "How far tips move in the wind, as a share of their height."
        )
        .affects(&[Look]),
        number!("stones", 0.01, "share", 0.0..=1.0, "The share of clumps that are stones.")
            .affects(&[Planting]),
        numbers("stoneSize", [0.12, 0.7], SIZES, "The width of a stone.").affects(&[Planting]),
        colour("stoneTint", [1.0; 3], "Multiplies the stones' colour.").affects(&[Look]),
    ],
    samplers: &[
        sampler(
            "coverMap",
            Some("textures/cover.png"),
            "Cut-outs in a `coverGrid`. Of several rows, the last has the flowers.",
        ),
        sampler("stoneMap", Some("textures/rock.jpg"), "The stones' surface."),
    ],
    flags: &[Flag {
        number: 1,
        name: "_F01_Boulders",
        meaning: "Stones are angular blocks of 80 triangles, and show in the water's reflection.",
    }],
};
