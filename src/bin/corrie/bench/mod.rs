//! `corrie bench`: how long whole frames take on a flight.

mod args;
mod contour;
mod detail;
mod flight;
mod report;
mod route;

use std::time::Instant;

use corrie::{DriverInfo, Frame, Offscreen, Renderer, Scene, tooling};

use crate::failure::Outcome;
use crate::flags::Drawing;
use crate::frame_cost::WorkClock;
use crate::{console, load};
pub use args::Args;
use detail::Fidelity;
use flight::Flight;
use report::{Report, TimedFrame};

/// The warm-up gives up if the caches are still filling after this many frames.
const MOST_WARM_UP_FRAMES: usize = 2000;

struct Bench<'a> {
    args: &'a Args,
    scene: &'a Scene,
    flight: Flight,
    renderer: Renderer,
    target: Offscreen,
}

impl Bench<'_> {
    /// Frame `number` of the flight. Number 0 is the start.
    fn frame(&self, number: u32) -> Frame {
        let shot = &self.args.drawing.shot;
        let seconds = f64::from(number) / self.args.frames_per_second();
        shot.frame(self.flight.camera(self.scene, number)).time(shot.time + seconds)
    }

    /// Draws a frame, and waits until the GPU has finished its last pixel.
    fn draw(&mut self, number: u32) -> Outcome<TimedFrame> {
        let frame = self.frame(number);
        let clock = WorkClock::start();
        let stats = self.renderer.draw(self.scene, &frame.target(Some(self.target.framebuffer())))?;
        let drawing = clock.elapsed();
        let working = clock.worked();
        self.target.finish();
        Ok(TimedFrame { stats, whole: clock.elapsed(), drawing, working })
    }

    /// Draws the start of the flight until the caches are full.
    fn warm_up(&mut self) -> Outcome {
        // A capture fills every cache at once, whereas ordinary frames spread the work out.
        self.renderer.capture(self.scene, &self.frame(0))?;
        for _ in 0..MOST_WARM_UP_FRAMES {
            if self.draw(0)?.stats.settled() {
                return Ok(());
            }
        }
        console::remark(format_args!(
            "warning: caches were still filling after {MOST_WARM_UP_FRAMES} frames"
        ));
        Ok(())
    }
}

/// `started` is when the process began, which the time to the first frame counts from.
pub fn run(args: &Args, started: Instant) -> Outcome {
    let Drawing { shot, graphics, .. } = &args.drawing;
    if let Some(output) = &args.output {
        tooling::check_picture_name(output)?;
    }
    let (scene, context) = load::scene_and_context(&args.drawing, args.output.as_deref())?;
    let mut bench = Bench {
        args,
        scene: &scene,
        flight: Flight::new(args, &scene)?,
        renderer: Renderer::new(context.gl(), graphics.settings())?,
        target: Offscreen::new(context.gl(), shot.size())?,
    };
    bench.draw(0)?;
    let mut report = Report::new(started.elapsed(), DriverInfo::query(&context.gl()).renderer, args);
    console::remarks(bench.renderer.notes());

    bench.warm_up()?;
    for number in 1..=args.frames {
        report.add_frame(&bench.draw(number)?);
    }
    if let Some(output) = &args.output {
        bench.target.read().save(output)?;
    }

    // Timing each pass stalls the GPU, so the passes are timed on a second flight. A new renderer makes that
    // flight start with the same caches as the first.
    drop(bench.renderer);
    bench.renderer = Renderer::new(context.gl(), graphics.settings().profile(true))?;
    bench.warm_up()?;
    let mut compared = Vec::new();
    for number in 1..=args.frames {
        report.add_profile(&bench.draw(number)?.stats);
        if detail::is_compared(number, args.frames) {
            compared.push((bench.frame(number), bench.target.read()));
        }
    }
    // A capture fills the caches, so the captures have to wait until the flight has ended.
    for (frame, moving) in compared {
        report.add_fidelity(Fidelity::of(&moving, &bench.renderer.capture(&scene, &frame)?));
    }
    let text = if args.json { format!("{:#}", report.json()) } else { report.text() };
    match &args.output {
        Some(output) => console::result_beside(output, text),
        None => console::result(text),
    }
}
