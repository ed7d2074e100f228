//! Parameters of water.

use super::Declaration;

pub(crate) static WATER: Declaration =
    Declaration { name: "Water", uniforms: &[], samplers: &[], flags: &[] };
