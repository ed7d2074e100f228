//! One frame of the viewer: when it is drawn, its steps, and what it cost.

use std::time::{Duration, Instant};

use corrie::platform::winit::event_loop::ControlFlow;
use corrie::{Diagnostic, Error, Frame, Quality, Renderer, Settings, Severity, Stats};

use super::graphics::Graphics;
use super::viewer::{PREPARING_TIME, Viewer};
use crate::console;
use crate::failure::Outcome;
use crate::frame_cost::{FrameCost, Limit, WorkClock};

/// How often a hidden window checks whether it can be seen again.
const HIDDEN_POLL_INTERVAL: Duration = Duration::from_millis(500);
/// The colour of a window that has no picture.
const BLACK: [f32; 3] = [0.0; 3];

impl Viewer {
    /// Asks for a frame if one is due, and says how long the event loop may sleep.
    pub fn schedule(&mut self) -> ControlFlow {
        let now = Instant::now();
        match self.pacer.due() {
            None => ControlFlow::Wait,
            Some(due) if due > now => ControlFlow::WaitUntil(due),
            Some(_) if self.is_hidden() => ControlFlow::WaitUntil(now + HIDDEN_POLL_INTERVAL),
            Some(_) => {
                self.window.window().request_redraw();
                ControlFlow::Wait
            }
        }
    }

    fn is_hidden(&self) -> bool {
        self.occluded || self.window.size().contains(&0) || self.window.window().is_minimized() == Some(true)
    }

    /// Draws a frame and shows it. Fails only on an error that a new context would not mend.
    pub fn draw(&mut self) -> Outcome {
        if self.window.size().contains(&0) {
            return Ok(());
        }
        let interval = self.pacer.begin_frame();
        let Some(mut graphics) = self.graphics.take().or_else(|| self.recover()) else { return Ok(()) };
        match self.draw_with(&mut graphics, interval) {
            Ok(()) => self.graphics = Some(graphics),
            Err(error) if self.can_recover_from(&error) => self.release_graphics(graphics, &error),
            Err(error) => return Err(error.into()),
        }
        self.update_title();
        Ok(())
    }

    /// `interval` is the seconds by which the camera and the clock move on.
    fn draw_with(&mut self, graphics: &mut Graphics, interval: f64) -> Result<(), Error> {
        let Graphics { renderer, timer } = graphics;
        // Some drivers wait for a free buffer at a frame's first call. Clearing before the clocks start keeps
        // that wait out of the processor's time.
        self.window.clear(BLACK);
        if self.is_opening() {
            self.prepare_first_scene(renderer)?;
        }
        if self.is_opening() {
            return self.show_loading_screen();
        }

        timer.begin();
        let clock = WorkClock::start();
        self.advance(interval);
        let is_changing_quality = self.apply_settings(renderer);
        let was_loading = self.incoming.is_some() || is_changing_quality;
        self.prepare_incoming(renderer)?;
        self.draw_landscape(renderer)?;
        self.panel.paint(&self.window);
        let worked = clock.worked();
        let elapsed = clock.elapsed();
        let cost = frame_cost(worked, elapsed, timer.end().unwrap_or_default());
        self.pacer.end_frame(cost);

        // A frame that also prepared new files says nothing about the cost of the picture.
        let has_new_settings = !was_loading && self.adjust_settings(cost, interval);
        if has_new_settings || was_loading || self.is_picture_changing() {
            self.pacer.want_frame();
        }
        self.pacer.want_frame_in(self.panel.take_repaint_delay());
        self.pacer.want_frame_in(self.display.time_to_sharpen(Instant::now()));
        self.window.swap()
    }

    /// Gives the renderer this frame's settings. Returns true if the old ones have to stay for now: a high quality may
    /// have large textures to read, and the window must go on answering.
    fn apply_settings(&self, renderer: &mut Renderer) -> bool {
        let old = renderer.settings().clone();
        renderer.set_settings(self.display.settings());
        let is_high = |settings: &Settings| matches!(settings.get_quality(), Quality::High | Quality::Exact);
        // The renderer prepares one scene at a time, and new files go first.
        if is_high(&old) || !is_high(renderer.settings()) || self.incoming.is_some() {
            return false;
        }
        let old_notes = renderer.notes().to_vec();
        // Drawing meets any error again, and deals with it.
        if renderer.prepare_for(&self.document.scene, PREPARING_TIME).is_ok_and(|share| share < 1.0) {
            renderer.set_settings(old);
            return true;
        }
        let is_new_warning =
            |note: &&Diagnostic| note.severity() > Severity::Note && !old_notes.contains(note);
        console::remarks(renderer.notes().iter().filter(is_new_warning));
        false
    }

    fn is_opening(&self) -> bool {
        self.panel.notices.loading_bar.is_opening()
    }

    /// Takes one short step towards the first picture.
    fn prepare_first_scene(&mut self, renderer: &mut Renderer) -> Result<(), Error> {
        renderer.set_settings(self.display.settings());
        let prepare = || renderer.prepare_for(&self.document.scene, PREPARING_TIME);
        self.panel.notices.loading_bar.advance_opening(prepare)?;
        if !self.is_opening() {
            console::remarks(renderer.notes());
        }
        Ok(())
    }

    /// Shows the panel and the progress bar with no landscape behind them.
    fn show_loading_screen(&mut self) -> Result<(), Error> {
        self.run_panel();
        self.panel.paint(&self.window);
        self.pacer.want_frame();
        self.window.swap()
    }

    /// Moves the camera and the clock on by `interval` seconds, and applies what the user has done in the panel.
    fn advance(&mut self, interval: f64) {
        self.fly_camera.advance(interval, |x, z| self.document.scene.height_at(x, z));
        if !self.display.choices.paused {
            self.time += interval;
        }
        // The panel runs before the landscape is drawn, so that this very frame shows what a slider has done.
        self.run_panel();
        let has_changed =
            self.fly_camera.camera != self.last_camera || self.document.revision != self.last_revision;
        self.last_camera = self.fly_camera.camera;
        self.last_revision = self.document.revision;
        self.display.begin_frame(self.window.size(), has_changed, Instant::now());
    }

    /// Fails only where the context has to be replaced. Any other error is shown in place of the landscape.
    fn draw_landscape(&mut self, renderer: &mut Renderer) -> Result<(), Error> {
        let drawn = renderer.draw(&self.document.scene, &self.frame());
        let drawn = match self.window.check().and(drawn) {
            Err(error) if self.can_recover_from(&error) => return Err(error),
            drawn => drawn,
        };
        if self.panel.notices.set_draw_error(drawn.as_ref().err()) {
            self.pacer.want_frame();
        }
        if drawn.is_err() {
            self.window.clear(BLACK);
        }
        self.stats = drawn.ok();
        Ok(())
    }

    /// Fits the quality and the render scale to the last frame's memory and cost. Returns whether they have changed.
    fn adjust_settings(&mut self, cost: FrameCost, interval: f64) -> bool {
        let gpu_bytes = self.stats.as_ref().map_or(0, Stats::gpu_bytes);
        self.display.check_memory(gpu_bytes) || self.display.govern(cost, interval)
    }

    /// Whether the next frame would differ from the last, even with no new input.
    fn is_picture_changing(&self) -> bool {
        let is_filling_caches = self.stats.as_ref().is_some_and(|stats| !stats.settled());
        let is_animated = self.stats.as_ref().is_some_and(Stats::animated) && !self.display.choices.paused;
        is_filling_caches || is_animated || self.fly_camera.is_flying()
    }

    /// What the renderer is asked to draw at this moment.
    pub fn frame(&self) -> Frame {
        let frame = Frame::new(self.fly_camera.camera, self.window.size()).time(self.time).keep_depth(false);
        match (self.display.time_to_aim_for(), self.pacer.history.back()) {
            (Some(aim), Some(last)) => frame.frame_times(aim, Duration::from_secs_f64(last.seconds())),
            _ => frame,
        }
    }
}

/// A frame's cost, from the thread's processor time, the wall-clock time, and the time on the GPU's timer.
fn frame_cost(worked: Duration, elapsed: Duration, gpu_timer: Duration) -> FrameCost {
    let cpu = worked.as_secs_f64();
    // If the driver held the frame up, the GPU took at least the wall-clock time, whatever its timer says.
    let was_held_up = FrameCost { cpu, gpu: elapsed.as_secs_f64() }.limit() == Limit::Gpu;
    let gpu = if was_held_up { gpu_timer.max(elapsed) } else { gpu_timer };
    FrameCost { cpu, gpu: gpu.as_secs_f64() }
}
