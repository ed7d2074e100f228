//! The shape of the land: its heights, their quadtree, edits, and questions about them.

pub(crate) mod edit_log;
pub(crate) mod editing;
#[cfg(test)]
mod editing_tests;
pub(crate) mod facets;
pub(crate) mod ground;
pub(crate) mod heightfield;
pub(crate) mod mosaic;
pub(crate) mod quadtree;
pub(crate) mod ray;
mod rim;
mod shading_normals;
pub(crate) mod simplify;
mod steepening;
pub(crate) mod surround;
mod tile_bounds;
pub(crate) mod tile_cache;
