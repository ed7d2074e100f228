//! Times frames while something changes in each of them, against still ones.

use std::time::Instant;

use corrie::platform::Headless;
use corrie::{Error, Frame, Offscreen, Renderer, Scene, Settings};

const SIZE: [u32; 2] = [480, 270];
/// Still and changing spells take turns, so that a drift in the machine's speed touches both.
const ROUNDS: u32 = 3;
const FRAMES: u32 = 120;

pub struct Bench {
    renderer: Renderer,
    target: Offscreen,
    pub scene: Scene,
}

pub fn print_head(what: &str) {
    println!("| {what} | Still | Changing | Ratio | Frames to complete |\n|---|---|---|---|---|");
}

impl Bench {
    pub fn new(context: &Headless, scene: Scene) -> Result<Self, Error> {
        let (renderer, target) =
            (Renderer::new(context.gl(), Settings::default())?, Offscreen::new(context.gl(), SIZE)?);
        let mut bench = Self { renderer, target, scene };
        bench.settle().map(|_| bench)
    }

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

    /// The mean of a spell, in milliseconds.
    fn spell(&mut self, mut change: impl FnMut(&mut Scene, f32) -> Result<(), Error>) -> Result<f64, Error> {
        let start = Instant::now();
        for frame in 1..=FRAMES {
            change(&mut self.scene, frame as f32 / FRAMES as f32 * std::f32::consts::TAU)?;
            self.draw()?;
        }
        Ok(start.elapsed().as_secs_f64() * 1000.0 / f64::from(FRAMES))
    }

    /// `change` gets an angle that goes once round in a spell.
    pub fn print_row(
        &mut self,
        name: &str,
        mut change: impl FnMut(&mut Scene, f32) -> Result<(), Error>,
    ) -> Result<(), Error> {
        let (mut still, mut changing, mut frames) = (0.0, 0.0, 0);
        for _ in 0..ROUNDS {
            still += self.spell(|_, _| Ok(()))? / f64::from(ROUNDS);
            changing += self.spell(&mut change)? / f64::from(ROUNDS);
            frames = frames.max(self.settle()?);
        }
        println!("| {name} | {still:.1} ms | {changing:.1} ms | {:.2} | {frames} |", changing / still);
        Ok(())
    }
}
