//! A dead tree and a fallen log, which share an atlas.

mod atlas;
pub mod dead_tree;
pub mod log;

pub use self::atlas::atlas;
