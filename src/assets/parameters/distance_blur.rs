//! Parameters of the distance blur.

use super::Declaration;

pub(crate) static DISTANCE_BLUR: Declaration =
    Declaration { name: "DistanceBlur", uniforms: &[], samplers: &[], flags: &[] };
