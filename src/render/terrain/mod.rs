//! The terrain pass: which chunks each view needs, and three ways of painting them.
//!
//! [`Terrain`] holds what all cameras share of one landscape, and [`TerrainView`] the caches of one camera.

mod baker;
mod canopy;
mod chunks;
mod cut_sides;
mod direct;
mod edits;
mod ground_pass;
mod inputs;
mod landscape;
mod layer;
mod layer_maps;
mod material_shader;
mod material_variants;
mod materials;
mod overlay;
mod packed_heightmap;
mod pages;
mod patches;
mod previews;
mod reference;
mod shading;
mod terrain_view;
mod tile_shader;
mod user_shader;
mod view_lod;
mod virtual_texture;
mod wet;

pub(super) use inputs::TerrainInputs;
pub(super) use landscape::Terrain;
pub(super) use layer_maps::{PackedLayers, PackingRecipe};
pub(super) use materials::MaterialsBuilder;
pub(super) use pages::{Pages, Purpose};
pub(super) use terrain_view::{Planning, TerrainView, WaterCulling};
