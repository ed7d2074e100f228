//! All that stands on the ground: trees, grass and stones.
//!
//! [`Plants`] holds what all cameras share, and [`PlantsView`] the batches that are cached for one camera.

mod context;
mod cover;
mod cover_cell;
mod cover_view;
mod impostors;
mod models;
mod plants_view;
mod programs;
mod stones;
mod tree_batch;
mod tree_look;
mod trees;
mod trees_view;

pub(super) use cover::Cover;
pub(super) use impostors::{DrawnImpostors, ImpostorRecipe, Impostors};
pub(super) use plants_view::{Plants, PlantsView};
pub(super) use trees::Trees;
