//! Alpha-tested vegetation: the ground cover's cards, and trees with their atlases.

pub mod birch;
pub mod cactus;
pub mod cover;
pub mod mesh;
mod sprite;
pub mod spruce;
