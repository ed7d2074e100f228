//! Tileable ground materials, each modelled as a coloured height buffer.

mod bedrock;
mod drifts;
mod litter;
mod stones;
mod surface;
mod turf;

pub use bedrock::{relief, rock};
pub use drifts::{sand, snow};
pub use litter::litter;
pub use stones::scree;
pub use surface::Layer;
pub use turf::{GRASS_MEAN, dirt, grass};
