//! Grids whose copies share all that they have not changed, so that an edit copies only what it touches.

mod block_tree;
pub(crate) mod rows;
pub(crate) mod sparse_grid;
