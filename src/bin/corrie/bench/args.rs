//! The flags of `corrie bench`.

use std::path::PathBuf;

use super::route::{self, ROUTES, Route};
use crate::flags::{Drawing, Goal, parse};

/// How many frames of a flight make a second of the scene's clock. Routes have a rate of their own.
pub(super) const FRAMES_PER_SECOND: f64 = 60.0;

#[derive(clap::Args)]
pub struct Args {
    /// How many frames to time
    #[arg(long, value_name = "N", default_value_t = 120, value_parser = parse::frames())]
    pub frames: u32,
    /// Move as a player does, starting on the ground under the camera
    #[arg(long, value_name = "ROUTE", value_parser = parse::choice(ROUTES), conflicts_with_all = ["to_eye", "to_look_at"])]
    pub route: Option<Route>,
    #[command(flatten)]
    pub goal: Goal,
    /// Print JSON
    #[arg(long)]
    pub json: bool,
    /// Save the last timed frame
    #[arg(short, long, value_name = "FILE")]
    pub output: Option<PathBuf>,
    #[command(flatten)]
    pub drawing: Drawing,
}

impl Args {
    /// How many frames make a second of the scene's clock.
    pub(super) fn frames_per_second(&self) -> f64 {
        if self.route.is_some() { route::FRAMES_PER_SECOND } else { FRAMES_PER_SECOND }
    }
}
