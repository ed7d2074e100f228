//! Notices that a context has lost its objects, or only what was drawn into them.

use std::time::{Duration, SystemTime};

use glow::HasContext;

use super::quirks::answers_queries;
use super::{Gpu, Multisampled, Surface};
use crate::Error;

/// The colour of the marked pixel, as RGBA. It is neither black nor white, since erased memory shows those colours.
const MARK: [u8; 4] = [51, 204, 102, 153];
/// The shortest pause between frames after which the mark is read. Reading waits for the GPU, so it is not done
/// every frame. A suspend or a change of screen mode takes longer than this.
const PAUSE: Duration = Duration::from_secs(2);

/// Watches for a loss by means of a render target that holds one marked pixel.
///
/// A lost context denies that the target exists. Unlike `glGetError`, that question leaves the host's errors in their
/// queue. NVIDIA's Linux driver may instead keep every object and erase the render targets, which only the pixel shows.
pub(crate) struct LossDetector {
    gpu: Gpu,
    /// The target is made at the first check, since making a target changes what is bound.
    target: Option<Multisampled>,
    /// When the last check was made. `None` where the mark cannot be watched: with no clock, or on a driver that never
    /// showed the mark.
    last_check: Option<SystemTime>,
    is_lost: bool,
}

impl LossDetector {
    pub fn new(gpu: &Gpu) -> Self {
        Self { gpu: gpu.clone(), target: None, last_check: None, is_lost: false }
    }

    /// Call before a frame's work. Once a check has found a loss, every later check fails too.
    pub fn check(&mut self) -> Result<(), Error> {
        self.check_at(wall_clock()).map_err(|error| self.explain(error))
    }

    /// Returns [`Error::ContextLost`] if the context is lost, since the loss will have caused `error`. Otherwise
    /// returns `error` itself.
    pub fn explain(&mut self, error: Error) -> Error {
        self.is_lost = self.is_lost || matches!(error, Error::ContextLost) || !self.has_objects();
        if self.is_lost { Error::ContextLost } else { error }
    }

    fn check_at(&mut self, now: Option<SystemTime>) -> Result<(), Error> {
        if self.is_lost || !self.has_objects() {
            return Err(Error::ContextLost);
        }
        let Some(target) = &self.target else {
            return self.start_watching(now);
        };
        let Some(last_check) = self.last_check else { return Ok(()) };
        let Some(now) = now else { return Ok(()) };
        self.last_check = Some(now);
        let has_paused = match now.duration_since(last_check) {
            Ok(pause) => pause >= PAUSE,
            // The clock has been set back, so the length of the pause is unknown.
            Err(_) => true,
        };
        if has_paused && self.repaint_and_read(target.surface(), None) != MARK {
            return Err(Error::ContextLost);
        }
        Ok(())
    }

    /// Makes the target and paints the mark.
    fn start_watching(&mut self, now: Option<SystemTime>) -> Result<(), Error> {
        let target = Multisampled::new(&self.gpu, [1, 1], 0)?;
        if now.is_some() && self.repaint_and_read(target.surface(), Some(MARK)) == MARK {
            self.last_check = now;
        }
        self.target = Some(target);
        Ok(())
    }

    /// Whether the context still knows the objects that were made in it.
    fn has_objects(&self) -> bool {
        match &self.target {
            Some(target) => unsafe { self.gpu.gl.is_framebuffer(target.framebuffer()) },
            None => answers_queries(&self.gpu.gl),
        }
    }

    /// Paints the one pixel of `surface` with `colour`, if a colour is given, and then reads the pixel.
    fn repaint_and_read(&self, surface: Surface, colour: Option<[u8; 4]>) -> [u8; 4] {
        let gpu = &self.gpu;
        gpu.reset();
        if let Some(colour) = colour {
            gpu.draw_to(surface);
            gpu.clear_colour(colour.map(|channel| f32::from(channel) / 255.0));
        }
        let mut pixel = [0; 4];
        gpu.read_into(surface, &mut pixel);
        gpu.release();
        pixel
    }
}

/// The time by a clock that, unlike `Instant`, goes on during a suspend. In a browser there is no such clock, and no
/// need for the mark: a browser reports erased memory as a lost context.
fn wall_clock() -> Option<SystemTime> {
    if cfg!(target_family = "wasm") { None } else { Some(SystemTime::now()) }
}

#[cfg(all(test, feature = "platform", target_os = "linux"))]
mod tests {
    use super::*;
    use crate::platform::{Api, Headless};

    #[test]
    fn erased_memory_is_noticed_after_a_pause() {
        let context = Headless::new(Api::Auto).unwrap();
        let mut detector = LossDetector::new(&Gpu::new(context.gl(), None, false).unwrap());
        let at = |seconds| Some(SystemTime::UNIX_EPOCH + Duration::from_secs(seconds));
        detector.check_at(at(0)).unwrap();
        detector.check_at(at(60)).unwrap();
        detector.repaint_and_read(detector.target.as_ref().unwrap().surface(), Some([0; 4]));
        detector.check_at(at(61)).expect("frames in a row must not wait for the GPU");
        assert!(matches!(detector.check_at(at(120)), Err(Error::ContextLost)));
    }
}
