//! The flags of `corrie view`.

use crate::flags::{Drawing, parse};

/// The frame rate that the viewer holds unless `--target-fps` gives another.
pub const USUAL_TARGET_FPS: f64 = 30.0;

#[derive(clap::Args)]
pub struct Args {
    /// Frame rate to hold by changing quality and render scale; no rate is held with 0, --quality or --render-scale
    #[arg(long, value_name = "FPS", default_value_t = USUAL_TARGET_FPS, value_parser = parse::number(0.0..=500.0))]
    pub target_fps: f64,
    /// Start with the panel open
    #[arg(long)]
    pub panel: bool,
    #[command(flatten)]
    pub drawing: Drawing,
}
