//! The passes that keep nothing for a view. A new one is a file here, and a line in [`PASSES`].
//!
//! The terrain, the plants and the water have caches for each view, and folders of their own.

mod blended_models;
mod dome;
mod model_level;
mod model_set;
mod pass;
mod placed_models;
mod sky;

pub(super) use pass::{MadePass, Order, Pass, PassContext, PassDeclaration, PassInputs};

/// Passes of the same `Order` are drawn as they are listed.
pub(super) const PASSES: &[&PassDeclaration] = &[&placed_models::PASS, &sky::PASS, &blended_models::PASS];
