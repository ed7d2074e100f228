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
    width.parse().and_then(|width| Ok([width, height.parse()?])).map_err(|_| "expected whole numbers")
}

fn screenshot(size: [u32; 2], file: &Path) -> Result<()> {
    let (context, mut world) = (Headless::new(Api::Gl33)?, World::new(Scene::demo()?));
    // How far to turn left, how high to aim, and for how many sixtieths of a second to watch.
    for (turn, pitch, steps) in [(-0.75, 0.7, 420), (0.85, 0.02, 180), (0.3, 0.1, 62), (-0.3, 0.12, 16)] {
        (world.heading, world.pitch) = (world.heading + turn, pitch);
        world.throw();
        (0..steps).try_for_each(|_| world.advance(1.0 / 60.0))?;
    }
    world.pitch = -0.12;
    for ball in &world.balls {
        println!("ball at {:.2} {:.2} {:.2}", ball.centre.x, ball.centre.y, ball.centre.z);
    }
    let (mut screen, target) = (Screen::new(context.gl())?, Offscreen::new(context.gl(), size)?);
    // The renderer sharpens the ground over a few frames.
    for _ in 0..100 {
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
    outcome.inspect_err(|error| eprintln!("error: {error}")).map_or(ExitCode::FAILURE, |()| ExitCode::SUCCESS)
}
