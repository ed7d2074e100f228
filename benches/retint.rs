//! What a frame of the demo costs while one uniform changes in every frame, against a still one.
//!
//! `cargo bench --bench retint`, or with uniforms of your own choice: `cargo bench --bench retint -- rockSize`

use std::time::Instant;

use corrie::platform::{Api, Headless};
use corrie::{Error, Frame, Offscreen, Part, Renderer, Scene, Settings};

const SIZE: [u32; 2] = [480, 270];
const TERRAIN: Part = Part::Terrain(0);
const USUAL: [&str; 3] = ["sunDir", "grassTint", "grassData"];
/// Still and changing spells take turns, so that a drift in the machine's speed touches both.
const ROUNDS: u32 = 3;
const FRAMES: u32 = 120;

struct Bench {
    renderer: Renderer,
    target: Offscreen,
    scene: Scene,
}

impl Bench {
    /// Returns whether the frame has settled.
    fn draw(&mut self) -> Result<bool, Error> {
        let frame = Frame::new(self.scene.camera(), SIZE).target(Some(self.target.framebuffer()));
        let stats = self.renderer.draw(&self.scene, &frame)?;
        self.target.finish();
        Ok(stats.settled())
    }

    /// Returns how many frames that took.
    fn settle(&mut self) -> Result<u32, Error> {
        let mut frames = 1;
        while !self.draw()? {
            frames += 1;
        }
        Ok(frames)
    }

    /// The mean of a spell, in milliseconds. A uniform swings by a third of its value, as on a slider.
    fn spell(&mut self, uniform: Option<(&str, [f32; 4])>) -> Result<f64, Error> {
        let start = Instant::now();
        for frame in 1..=FRAMES {
            if let Some((name, value)) = uniform {
                let swing = (frame as f32 / FRAMES as f32 * std::f32::consts::TAU).sin() / 3.0;
                let factors = [1.0 + swing, 1.0 - swing, 1.0, 1.0];
                self.scene.set_uniform(TERRAIN, name, std::array::from_fn(|at| value[at] * factors[at]))?;
            }
            self.draw()?;
        }
        Ok(start.elapsed().as_secs_f64() * 1000.0 / f64::from(FRAMES))
    }
}

fn main() -> Result<(), Error> {
    let context = Headless::new(Api::Auto)?;
    let mut bench = Bench {
        renderer: Renderer::new(context.gl(), Settings::default())?,
        target: Offscreen::new(context.gl(), SIZE)?,
        scene: Scene::demo()?,
    };
    let asked: Vec<_> = std::env::args().skip(1).filter(|word| !word.starts_with('-')).collect();
    bench.settle()?;
    println!("| Uniform | Still | Changing | Ratio | Frames to complete |\n|---|---|---|---|---|");
    for name in if asked.is_empty() { USUAL.map(String::from).to_vec() } else { asked } {
        let value = bench.scene.uniform(TERRAIN, &name).unwrap_or_default();
        let (mut still, mut changing, mut frames) = (0.0, 0.0, 0);
        for _ in 0..ROUNDS {
            still += bench.spell(None)? / f64::from(ROUNDS);
            changing += bench.spell(Some((&name, value)))? / f64::from(ROUNDS);
            frames = frames.max(bench.settle()?);
        }
        println!("| `{name}` | {still:.1} ms | {changing:.1} ms | {:.2} | {frames} |", changing / still);
    }
    Ok(())
}
