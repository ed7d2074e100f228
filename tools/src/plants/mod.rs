//! Alpha-tested vegetation: the ground cover's cards, and trees with their atlases.

mod bark;
pub mod birch;
pub mod bush;
pub mod cactus;
mod canvas;
mod card;
mod core;
pub mod cover;
mod crown;
pub mod dead_wood;
pub mod ferns;
mod mesh;
pub mod obj;
pub mod pine;
pub mod reeds;
mod sprite;
pub mod spruce;
#[cfg(test)]
mod tests;
mod tube;
mod wood;
