//! All that stands on the ground: trees, grass and stones.
//!
//! [`Plants`] holds what all cameras share, and [`PlantsView`] the batches that are cached for one camera.
//!
//! | Files | What they do |
//! |---|---|
//! | `trees.rs`, `trees_view.rs` | Draw a `<Forest>`: meshes nearby, and flat cards further off |
//! | `near_trees.rs` | Culls the meshes, and gives each its level of detail |
//! | `impostor_recipe.rs`, `impostor_pictures.rs` | Make the pictures on those cards |
//! | `impostors.rs`, `tree_batch.rs` | Choose a picture and a card for each tree, and gather the cards into batches |
//! | `tree_look.rs` | Thins far trees out |
//! | `tree_dressing.rs`, `ground_colours.rs` | Give each tree its light, its tint and its lean |
//! | `cover.rs`, `cover_view.rs` | Draw a `<GroundCover>`: clumps of grass and flowers, and stones |
//! | `cover_focus.rs`, `cover_grid.rs` | Find the cells of clumps that a camera sees, and keep them |
//! | `cover_cell.rs`, `cover_shade.rs`, `cover_block.rs` | Plant and light a cell, and gather cells into draw calls |
//! | `cover_sheet.rs`, `cover_petals.rs`, `cover_colour.rs` | Cut the clumps' cards to their pictures, and colour them |
//! | `models.rs`, `stones.rs` | Draw copies of a mesh, and make the stones' meshes |
//! | `boulder.rs`, `stone_dressing.rs` | Make the boulder's mesh, and lay each stone in the ground |
//! | `tree_sunlight.rs`, `stone_shade.rs` | Give near trees and boulders the shadows of their neighbours |
//! | `boulder_recipe.rs` | Says what the boulders' own shadows are cast from |
//! | `wind.rs` | Moves all of them |

mod boulder;
mod boulder_recipe;
mod context;
mod cover;
mod cover_block;
mod cover_cell;
mod cover_colour;
mod cover_focus;
mod cover_grid;
mod cover_petals;
mod cover_shade;
mod cover_sheet;
mod cover_view;
mod ground_colours;
mod impostor_pictures;
mod impostor_recipe;
mod impostors;
mod models;
mod near_trees;
mod plants_view;
mod programs;
mod stone_dressing;
mod stone_shade;
mod stones;
mod tree_batch;
mod tree_dressing;
mod tree_look;
mod tree_sunlight;
mod trees;
mod trees_view;
mod wind;

pub(super) use boulder_recipe::BoulderRecipe;
pub(super) use cover::Cover;
pub(super) use impostor_recipe::ImpostorRecipe;
pub(super) use impostors::{DrawnImpostors, Impostors};
pub(super) use plants_view::{Plants, PlantsView};
pub(super) use trees::Trees;
