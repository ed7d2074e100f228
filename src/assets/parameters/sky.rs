//! Parameters of the sky.

use super::Declaration;

pub(crate) static SKY: Declaration = Declaration { name: "Sky", uniforms: &[], samplers: &[], flags: &[] };
