//! Parameters of the distance blur.

use super::Affected::Look;
use super::{Declaration, FADE, number, numbers};

pub(crate) static DISTANCE_BLUR: Declaration = Declaration {
    name: "DistanceBlur",
    uniforms: &[
        numbers(
            "blurRange",
            [300.0, 1200.0],
            FADE,
            "Where the blur starts, and how much further on it is full.",
        )
        .affects(&[Look]),
        number!("blurStrength", 0.8, "share", 0.0..=1.0, "The share of the blurred picture at full blur.")
            .affects(&[Look]),
        number!("blurPasses", 1.0, "passes", 1.0..=6.0, "Each further pass widens the blur.")
            .affects(&[Look]),
    ],
    samplers: &[],
    flags: &[],
};
