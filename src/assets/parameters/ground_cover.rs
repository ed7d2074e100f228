//! Parameters of ground cover.

use super::Declaration;

pub(crate) static GROUND_COVER: Declaration =
    Declaration { name: "GroundCover", uniforms: &[], samplers: &[], flags: &[] };
