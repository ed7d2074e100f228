//! The command line that every technique takes.

use std::path::PathBuf;

use clap::Parser;
use corrie::nalgebra::Point3;

/// The example's name.
pub const NAME: &str = env!("CARGO_CRATE_NAME");
/// The keys, as the help and the title bar list them.
pub const KEYS: &str = "Space: on or off, I: inspect, WASD QE Shift: fly, drag: look";

/// Shows one terrain technique.
#[derive(Parser)]
#[command(name = NAME, after_help = KEYS)]
pub struct Options {
    /// Draw one frame into this file, with no window
    #[arg(long, value_name = "FILE")]
    pub screenshot: Option<PathBuf>,
    /// Start with the technique switched off
    #[arg(long)]
    pub off: bool,
    /// Start with the view that shows how it works
    #[arg(long)]
    pub inspect: bool,
    /// The picture's size in pixels
    #[arg(long, value_name = "WxH", default_value = "1280x720", value_parser = size)]
    pub size: [u32; 2],
    /// The time at the start
    #[arg(long, value_name = "SECONDS", default_value = "0", value_parser = number)]
    pub time: f32,
    /// Where the camera is, in metres
    #[arg(long, value_name = "X,Y,Z", allow_hyphen_values = true, value_parser = point)]
    pub eye: Option<Point3<f32>>,
    /// What it looks at
    #[arg(long, value_name = "X,Y,Z", allow_hyphen_values = true, value_parser = point)]
    pub look_at: Option<Point3<f32>>,
    /// A grey image in place of the valley: 4096 m square, with white at 1400 m
    #[arg(long, value_name = "FILE")]
    pub heightmap: Option<PathBuf>,
}

fn number(text: &str) -> Result<f32, &'static str> {
    match text.trim().parse::<f32>() {
        Ok(number) if number.is_finite() => Ok(number),
        _ => Err("expected a finite number"),
    }
}

fn point(text: &str) -> Result<Point3<f32>, &'static str> {
    match text.split(',').collect::<Vec<_>>()[..] {
        [x, y, z] => Ok(Point3::new(number(x)?, number(y)?, number(z)?)),
        _ => Err("expected three numbers, such as 563,103.4,3260"),
    }
}

fn size(text: &str) -> Result<[u32; 2], &'static str> {
    const EXPECTED: &str = "expected two sides of 1 to 8192, such as 1280x720";
    let side = |text: &str| match text.parse() {
        Ok(side @ 1..=8192) => Ok(side),
        _ => Err(EXPECTED),
    };
    let (width, height) = text.split_once('x').ok_or(EXPECTED)?;
    Ok([side(width)?, side(height)?])
}
