//! Flags that several commands share.

mod drape;
mod goal;
mod graphics;
mod heightmap;
pub mod parse;
mod shot;

use std::path::PathBuf;

pub use drape::DrapedHeightmap;
pub use goal::Goal;
pub use graphics::{ANTIALIASING, DEBUG_VIEWS, Driver, Graphics, QUALITIES};
pub use heightmap::Heightmap;
pub use shot::Shot;

/// What to draw, from where, and how well.
#[derive(clap::Args)]
pub struct Drawing {
    /// A scene, a material or a bare heightmap [default: the built-in demo]
    #[arg(value_parser = parse::input(), value_hint = clap::ValueHint::AnyPath)]
    pub input: Option<PathBuf>,
    #[command(flatten, next_help_heading = "Picture")]
    pub shot: Shot,
    #[command(flatten, next_help_heading = "Graphics")]
    pub graphics: Graphics,
    #[command(flatten, next_help_heading = "Heightmap")]
    pub heightmap: DrapedHeightmap,
}
