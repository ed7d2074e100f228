//! Takes a scene away: as a level in binary glTF, or as a grid of heights.
//!
//! Start at [`ExportedLevel::new`] or [`ExportedHeights::new`].

mod camera;
mod glb;
mod ground;
mod heights;
mod images;
mod level;
mod materials;
mod models;
mod pieces;
mod selection;
mod shapes;
mod texture;
mod trees;
mod water;

pub use heights::{ExportedHeights, HeightsFormat};
pub use level::{ExportedLevel, Extra, LevelOptions, MOST_TRIANGLES};
pub use selection::Selection;
pub use trees::MOST_TREES;
