//! The geometry of the virtual texture: how a tile's ground is laid out on its page, and where pages lie.
//!
//! Most pages are maps, seen from above. On a map a cliff has almost no area, so a steep tile gets a *side
//! page*: an oblique parallel projection, which may fill several slots of the cache.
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

/// In texels. An array layer has the size that every driver allows.
pub(crate) const LAYER_SIDE: u32 = 1024;
pub(crate) const SLOT_SIDE: u32 = 128;
pub(crate) const SLOTS_A_ROW: u32 = LAYER_SIDE / SLOT_SIDE;
pub(crate) const MIPMAPS: u32 = 3;
/// Half a texel of the smallest mipmap: filtering never reaches the next page.
pub(crate) const BORDER: u32 = 1 << (MIPMAPS - 2);
/// The texels across a tile.
pub(crate) const PAGE_CONTENT: u32 = SLOT_SIDE - 2 * BORDER;
