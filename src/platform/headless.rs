//! A context for drawing into framebuffers only.

use std::fmt;
use std::sync::Arc;

use super::context::{Api, Search};
use super::hidden::Hidden;
use crate::Error;

/// An OpenGL context with no visible window, current on the thread that made it.
///
/// On Linux the context is on an EGL device, which needs no display server. On Linux and Windows, any number of
/// threads may each have a context. On macOS, and on Linux where EGL fails, the context belongs to a hidden window.
/// That window takes the process's one winit event loop, which macOS allows on the main thread only.
///
/// ```
/// use corrie::platform::{Api, Headless};
///
/// let context = Headless::new(Api::Auto)?;
/// let gl = context.gl();
/// # Ok::<(), corrie::Error>(())
/// ```
pub struct Headless(Backend);

enum Backend {
    #[cfg(all(unix, not(target_vendor = "apple")))]
    Device(Box<super::current::Current>),
    Window(Box<Hidden>),
}

impl Headless {
    /// Creates a context and makes it current. The error says what was found and what is needed.
    pub fn new(api: Api) -> Result<Self, Error> {
        let mut search = Search::new(api);
        #[cfg(all(unix, not(target_vendor = "apple")))]
        if let Some(current) = super::egl_device::open(&mut search) {
            return Ok(Self(Backend::Device(Box::new(current))));
        }
        match Hidden::open(&mut search) {
            Some(hidden) => Ok(Self(Backend::Window(Box::new(hidden)))),
            None => Err(search.failure()),
        }
    }

    /// The context's functions.
    pub fn gl(&self) -> Arc<glow::Context> {
        match &self.0 {
            #[cfg(all(unix, not(target_vendor = "apple")))]
            Backend::Device(current) => current.gl.clone(),
            Backend::Window(hidden) => hidden.canvas().gl(),
        }
    }

    /// Makes this context current again, after another context was used on the same thread.
    pub fn make_current(&self) -> Result<(), Error> {
        let result = match &self.0 {
            #[cfg(all(unix, not(target_vendor = "apple")))]
            Backend::Device(current) => super::egl_device::make_current(current),
            Backend::Window(hidden) => hidden.canvas().make_current(),
        };
        result.map_err(|error| Error::Gl(format!("cannot make the context current: {error}")))
    }
}

impl fmt::Debug for Headless {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.debug_struct("Headless").finish_non_exhaustive()
    }
}

#[cfg(test)]
mod tests {
    use glow::HasContext;

    use super::*;

    /// Sets the red of the context's clear colour if `set` has a value, and reads the red back.
    fn clear_red(context: &Headless, set: Option<f32>) -> f32 {
        let gl = context.gl();
        let mut colour = [0.0; 4];
        // SAFETY: the tests call this with the context current.
        unsafe {
            if let Some(red) = set {
                gl.clear_color(red, 0.0, 0.0, 1.0);
            }
            gl.get_parameter_f32_slice(glow::COLOR_CLEAR_VALUE, &mut colour);
        }
        colour[0]
    }

    #[test]
    fn threads_have_separate_contexts_that_outlive_each_other() {
        std::thread::scope(|scope| {
            for thread in 1..=6 {
                scope.spawn(move || {
                    for _ in 0..thread {
                        let context = Headless::new(Api::Auto).unwrap();
                        let red = thread as f32 / 8.0;
                        assert_eq!(clear_red(&context, None), 0.0);
                        assert_eq!(clear_red(&context, Some(red)), red);
                    }
                });
            }
        });
    }

    #[test]
    fn dropping_one_context_leaves_another_current() {
        let first = Headless::new(Api::Auto).unwrap();
        clear_red(&first, Some(0.25));
        let second = Headless::new(Api::Auto).unwrap();
        clear_red(&second, Some(0.5));
        first.make_current().unwrap();
        drop(second);
        assert_eq!(clear_red(&first, None), 0.25);
    }

    #[test]
    #[cfg(target_os = "linux")]
    fn a_forced_api_gives_that_family() {
        for (api, embedded) in [(Api::Gl33, false), (Api::Gl31, false), (Api::Es30, true)] {
            assert_eq!(Headless::new(api).unwrap().gl().version().is_embedded, embedded, "{api:?}");
        }
    }
}
