//! The terrain pass: which chunks each view needs, and three ways of painting them.
//!
//! [`Terrain`] holds what all cameras share of one landscape, and [`TerrainView`] holds the caches of one camera.
//!
//! | Files | Job |
//! |---|---|
//! | `view_lod.rs`, `block_cache.rs` | Choose a view's chunks, and keep their meshes. |
//! | `batches.rs`, `chunks.rs` | Group the chunks into few draw calls, and make those calls. |
//! | `virtual_texture.rs`, `page_*.rs`, `pages/`, `baker.rs` | Paint the chunks from cached pages. This is the usual way. |
//! | `direct.rs`, `previews.rs` | Help out where pages would come too late: on fast ground, and after a change. |
//! | `reference.rs` | Paints every pixel of the full-resolution mesh with the material. |
//! | `user_shader.rs` | Paints the chunks with a user's own shader. |
//! | `shading.rs`, `material_shader.rs`, `tile_shader.rs` | Feed the built-in material, `material.glsl`. |
//! | `relight.rs`, `gloss.rs` | Feed passing shade and highlights, and tell which ground has gloss. |
//! | `overlay.rs`, `cut_sides.rs`, `wet.rs` | Use the chunks again: for haze or lines, the land's sides, and water. |
//! | `land_cover.rs` | Tells the sky where it need not be drawn. |

mod baker;
mod batches;
mod block_cache;
mod canopy;
mod chunks;
mod cut_sides;
mod direct;
mod edits;
mod fade;
mod gloss;
mod ground_pass;
mod inputs;
mod land_cover;
mod landscape;
mod layer;
mod layer_maps;
mod material_shader;
mod material_variants;
mod materials;
mod overlay;
mod packed_heightmap;
mod page_programs;
mod page_rows;
mod pages;
mod patch_shade;
mod patch_texture;
mod patches;
mod previews;
mod reference;
mod relight;
mod shading;
mod surroundings;
mod terrain_view;
mod texture_frame;
mod tile_shader;
mod user_shader;
mod view_lod;
mod virtual_texture;
mod wet;

pub(super) use inputs::TerrainInputs;
pub(super) use landscape::Terrain;
pub(super) use layer_maps::{PackedLayer, PackedLayers, PackingRecipe};
pub(super) use materials::MaterialsBuilder;
pub(super) use pages::{CacheLayout, Pages, Purpose};
pub(super) use terrain_view::{Planning, TerrainView, WaterCulling};
pub(super) use wet::WaterInView;
