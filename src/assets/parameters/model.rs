//! Parameters of a placed model.

use super::Affected::Look;
use super::{Declaration, colour, sampler};

pub(crate) static MODEL: Declaration = Declaration {
    name: "Model",
    uniforms: &[colour("tint", [1.0; 3], "Multiplies the model's colour.").affects(&[Look])],
    samplers: &[sampler(
        "modelMap",
        None,
        "One texture for the whole mesh, cut out by its alpha, in place of its own materials.",
    )],
    flags: &[],
};
