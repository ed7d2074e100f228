//! The quadtree over a heightfield: its tiles, their ranges of height, and each vertex's error.

pub(crate) mod lattice;
mod nested_errors;
pub(crate) mod tile;
