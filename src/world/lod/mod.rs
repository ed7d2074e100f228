//! Chunked level of detail: which chunks of the quadtree a view needs, and the meshes that cover them.
//!
//! A *tile* is a square of the quadtree. A *chunk* is a tile that is drawn whole. A *block* is a tile whose four
//! children are meshed together. The *next level* is the next coarser one, whose tiles are twice as wide.
//!
//! | File | Answers |
//! |---|---|
//! | `ranges.rs` | At which distance is each level drawn? |
//! | `lod_view.rs` | What has to be known of a view? |
//! | `select.rs` | Which chunks does a view need, and which of them share a page? |
//! | `horizon.rs` | Which tiles does nearer ground hide? |
//! | `crown_horizon.rs` | How much of a tree do nearer ground and nearer trees hide? |
//! | `chunk_relief.rs`, `chunk_occlusion.rs` | How closely can the horizon follow a slope? |
//! | `open_sky.rs` | In which parts of the picture may sky show? |
//! | `foreshortening.rs` | How much coarser may the page of a slanted tile be? |
//! | `vertex_levels.rs` | Which vertices does the mesh of each level have? |
//! | `block_mesh.rs` | Which triangles join those vertices, and how do they morph? |
//! | `block_outline.rs` | Where does the land end in upright sides? |
//! | `chunk_part.rs` | Where in a mesh does one chunk lie? |
//! | `batch_mesh.rs` | How do the chunks of many small meshes come to share a draw call? |
//!
//! After Ulrich, "Rendering Massive Terrains using Chunked Level of Detail Control" (2002), with the
//! ranges and geomorph of Strugar, "Continuous Distance-Dependent Level of Detail" (2010).

pub(crate) mod batch_mesh;
pub(crate) mod block_mesh;
mod block_outline;
mod chunk_occlusion;
pub(crate) mod chunk_part;
mod chunk_relief;
pub(crate) mod crown_horizon;
mod foreshortening;
pub(crate) mod horizon;
pub(crate) mod lod_view;
pub(crate) mod open_sky;
pub(crate) mod ranges;
pub(crate) mod select;
#[cfg(test)]
mod tests;
mod vertex_levels;

pub(crate) use vertex_levels::{ErrorWeights, MeshDetail};
