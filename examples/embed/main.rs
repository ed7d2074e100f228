//! corrie inside a program that has its own window, context, framebuffer and objects.
//!
//! `game.rs` holds every call to corrie's renderer. `window.rs` is ordinary glutin, and `ball.rs` and
//! `target.rs` are ordinary OpenGL.

#![allow(unsafe_code, reason = "raw OpenGL, on a context that stays current for as long as the game lives")]

mod ball;
mod game;
mod target;
mod window;

use std::path::{Path, PathBuf};
use std::process::ExitCode;

use clap::Parser;
use corrie::platform::{Api, Headless};
use game::Game;

type Result<T> = std::result::Result<T, Box<dyn std::error::Error>>;

/// The most frames that a screenshot waits for the renderer to sharpen the ground.
const MOST_FRAMES: usize = 100;
/// The keys, as the help and the title bar list them.
const KEYS: &str = "WASD: walk and turn, Shift: run, B: put the ball ahead, Space: autumn";

/// Walks through the demo valley with a ball.
#[derive(Parser)]
#[command(name = "embed", after_help = KEYS, allow_negative_numbers = true)]
struct Options {
    /// Draw one frame into this file, with no window
    #[arg(long, value_name = "FILE")]
    screenshot: Option<PathBuf>,
    /// The picture's size in pixels
    #[arg(long, value_name = "WxH", default_value = "1280x720", value_parser = size)]
    size: [u32; 2],
    /// Where to stand, in metres
    #[arg(long, value_name = "X,Z", default_value = "563,3260", value_parser = numbers::<2>)]
    stand: [f64; 2],
    /// Where the ball's centre is; you start facing it
    #[arg(long, value_name = "X,Y,Z", default_value = "580,100.9,3248", value_parser = numbers::<3>)]
    ball: [f64; 3],
    /// Start with autumn's grass
    #[arg(long)]
    autumn: bool,
}

fn numbers<const N: usize>(text: &str) -> std::result::Result<[f64; N], String> {
    let numbers: Option<Vec<f64>> =
        text.split(',').map(|part| part.trim().parse().ok().filter(|x: &f64| x.is_finite())).collect();
    numbers.and_then(|numbers| numbers.try_into().ok()).ok_or(format!("expected {N} numbers with commas"))
}

fn size(text: &str) -> std::result::Result<[u32; 2], &'static str> {
    const EXPECTED: &str = "expected two sides of 1 to 8192, such as 1280x720";
    let side = |text: &str| match text.parse() {
        Ok(side @ 1..=8192) => Ok(side),
        _ => Err(EXPECTED),
    };
    let (width, height) = text.split_once('x').ok_or(EXPECTED)?;
    Ok([side(width)?, side(height)?])
}

fn screenshot(options: &Options, file: &Path) -> Result<()> {
    let context = Headless::new(Api::Gl33)?;
    let mut game = Game::new(context.gl(), options)?;
    // The renderer sharpens the ground over a few frames.
    for _ in 0..MOST_FRAMES {
        if game.draw(options.size)?.settled() {
            break;
        }
    }
    Ok(game.target.read().save(file).map_err(|error| format!("{}: {error}", file.display()))?)
}

fn main() -> ExitCode {
    let options = Options::parse();
    let outcome = match &options.screenshot {
        Some(file) => screenshot(&options, file),
        None => window::run(options),
    };
    match outcome {
        Ok(()) => ExitCode::SUCCESS,
        Err(error) => {
            eprintln!("error: {error}");
            ExitCode::FAILURE
        }
    }
}
