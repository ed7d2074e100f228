//! The flags of `corrie render`.

use std::path::PathBuf;

use crate::flags::{Drawing, Goal, parse};

const USUAL_FRAME_RATE: f64 = 30.0;

#[derive(clap::Args)]
pub struct Args {
    /// The picture to write, such as out.png; for a flight, numbered pictures or a film, such as f%03d.png or film.mp4
    #[arg(short, long, value_name = "FILE")]
    pub output: PathBuf,
    #[command(flatten)]
    pub drawing: Drawing,
    /// Draw a flight of this many frames: straight to --to-eye, or else through the scene's Camera nodes
    /// [default: four seconds from each camera to the next]
    #[arg(long, value_name = "N", value_parser = parse::frames(), help_heading = "Flight")]
    pub frames: Option<u32>,
    /// How many frames make a second, for the film and for waves, wind and clouds [default: 30]
    #[arg(long, value_name = "RATE", value_parser = parse::number(0.1..=240.0), help_heading = "Flight")]
    pub fps: Option<f64>,
    #[command(flatten, next_help_heading = "Flight")]
    pub goal: Goal,
}

impl Args {
    /// Whether any flag is given that only a flight has.
    pub(super) fn ask_for_flight(&self) -> bool {
        self.frames.is_some() || self.fps.is_some() || self.goal.is_given()
    }

    pub(super) fn frame_rate(&self) -> f64 {
        self.fps.unwrap_or(USUAL_FRAME_RATE)
    }
}
