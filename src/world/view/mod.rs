//! The camera: where it stands, its lens, and how it moves.

pub(crate) mod camera;
pub(crate) mod lens;
pub(crate) mod motion;
