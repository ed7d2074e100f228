//! The geometry of the virtual texture: how a tile's ground is laid out on its page, and where pages lie.
//!
//! The terrain's material is dear to evaluate, so it is *baked* into a small picture for each tile in view, the tile's
//! *page*. Drawing the ground then takes one fetch. Pages are kept in a cache: an array texture that is cut into square
//! *slots*.
//!
//! Most pages are *maps*, seen from above. On a map a cliff has almost no area, so a steep tile gets a *side page*: an
//! oblique parallel projection, which may fill several slots.
//!
//! | File | Answers |
//! |---|---|
//! | `layout.rs`, `steepness.rs` | From which direction is a tile projected, and how finely? |
//! | `projection.rs` | Which texel of the page does a point of the ground get? |
//! | `forecast.rs`, `exposure.rs` | How much will a tile show, and how blurred is it without its page? |
//! | `choice.rs` | Which pages does this frame bake? |
//! | `atlas.rs` | Which slots does a page get? |
//! | `patch.rs`, `normals.rs`, `side_mesh.rs` | Which triangles and normals is a page baked from? |
//!
//! Like the procedural virtual texture in Chen, "Adaptive Virtual Texture Rendering in Far Cry 4" (2015), but with
//! side pages.

pub(crate) mod atlas;
pub(crate) mod choice;
pub(crate) mod exposure;
pub(crate) mod forecast;
pub(crate) mod layout;
pub(crate) mod normals;
pub(crate) mod patch;
pub(crate) mod projection;
pub(crate) mod side_mesh;
mod steepness;
#[cfg(test)]
mod tests;

/// The side of one layer of the cache's array texture, in texels. Every driver allows this size.
pub(crate) const LAYER_SIDE: u32 = 1024;
/// The side of a slot, in texels.
pub(crate) const SLOT_SIDE: u32 = 128;
/// The slots along each side of a layer.
pub(crate) const SLOTS_A_ROW: u32 = LAYER_SIDE / SLOT_SIDE;
/// The mipmaps of the cache, the finest included.
pub(crate) const MIPMAPS: u32 = 3;
/// The texels around a tile on its map. This is half a texel of the smallest mipmap, so filtering never reaches the
/// next page.
pub(crate) const BORDER: u32 = 1 << (MIPMAPS - 2);
/// The texels across a tile on its map, without the border.
pub(crate) const PAGE_CONTENT: u32 = SLOT_SIDE - 2 * BORDER;
