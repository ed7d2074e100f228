//! A small game on corrie's public API: walk, and throw balls that dig craters and sink in the lake.
//!
//! `world.rs` asks and edits the scene, `screen.rs` draws it with a minimap, and `spheres.rs` is the game's own OpenGL.

mod screen;
mod spheres;
mod window;
mod world;

use std::path::{Path, PathBuf};
use std::process::ExitCode;

use clap::Parser;
use corrie::platform::{Api, Headless};
use corrie::{Offscreen, Scene};
use screen::Screen;
use world::World;

type Result<T> = std::result::Result<T, Box<dyn std::error::Error>>;

/// The most frames that a screenshot waits for the renderer to sharpen the ground.
const MOST_FRAMES: usize = 100;
/// The keys, as the help and the title bar list them.
const KEYS: &str = "W S: walk, A D: turn, arrows: aim, Shift: run, Space: throw";

/// Throws balls in the demo valley.
#[derive(Parser)]
#[command(name = "game", after_help = KEYS)]
struct Options {
    /// Throw some balls, and draw the outcome into this file with no window
    #[arg(long, value_name = "FILE")]
    screenshot: Option<PathBuf>,
    /// The picture's size in pixels
    #[arg(long, value_name = "WxH", default_value = "1280x720", value_parser = size)]
    size: [u32; 2],
}

fn size(text: &str) -> std::result::Result<[u32; 2], &'static str> {
    let (width, height) = text.split_once('x').ok_or("expected WIDTHxHEIGHT")?;
    let side = |text: &str| text.parse().map_err(|_| "expected whole numbers");
    Ok([side(width)?, side(height)?])
}

/// One of the throws that a screenshot shows the outcome of.
struct Throw {
    /// How far to turn left before throwing, in radians.
    turn: f64,
    /// How high to aim, in radians.
    pitch: f64,
    /// For how many sixtieths of a second to watch the ball.
    steps: u32,
}

const THROWS: [Throw; 4] = [
    Throw { turn: -0.75, pitch: 0.7, steps: 420 },
    Throw { turn: 0.85, pitch: 0.02, steps: 180 },
    Throw { turn: 0.3, pitch: 0.1, steps: 62 },
    Throw { turn: -0.3, pitch: 0.12, steps: 16 },
];

fn screenshot(size: [u32; 2], file: &Path) -> Result<()> {
    let context = Headless::new(Api::Gl33)?;
    let mut world = World::new(Scene::demo()?);
    for throw in THROWS {
        world.heading += throw.turn;
        world.pitch = throw.pitch;
        world.throw();
        for _ in 0..throw.steps {
            world.advance(1.0 / 60.0)?;
        }
    }
    // The walker looks a little down, at the craters.
    world.pitch = -0.12;
    for ball in &world.balls {
        println!("ball at {:.2} {:.2} {:.2}", ball.centre.x, ball.centre.y, ball.centre.z);
    }
    let mut screen = Screen::new(context.gl())?;
    let target = Offscreen::new(context.gl(), size)?;
    // The renderer sharpens the ground over a few frames.
    for _ in 0..MOST_FRAMES {
        if screen.draw(&world, Some(target.framebuffer()), size)? {
            break;
        }
    }
    Ok(target.read().save(file)?)
}

fn main() -> ExitCode {
    let options = Options::parse();
    let outcome = match &options.screenshot {
        Some(file) => screenshot(options.size, file),
        None => window::run(options.size),
    };
    match outcome {
        Ok(()) => ExitCode::SUCCESS,
        Err(error) => {
            eprintln!("error: {error}");
            ExitCode::FAILURE
        }
    }
}
