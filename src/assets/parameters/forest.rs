//! Parameters of trees.

use super::Declaration;

pub(crate) static FOREST: Declaration =
    Declaration { name: "Forest", uniforms: &[], samplers: &[], flags: &[] };
