//! A window and its context.

use std::fmt;
use std::sync::Arc;

use glow::HasContext;
use glutin::config::Config;
use glutin::error::ErrorKind;
use raw_window_handle::{HasDisplayHandle, HasWindowHandle, RawWindowHandle};
use winit::error::OsError;
use winit::event_loop::ActiveEventLoop;
use winit::window::{CursorGrabMode, WindowAttributes};

use super::canvas::{Backend, Canvas};
use super::context::{Api, Search};
use crate::Error;

/// A window with an OpenGL context, current on the thread that made it.
///
/// Its framebuffer has 8-bit colour and 24-bit depth (16 where the driver has no more), and no multisampling.
pub struct Window {
    // The canvas is declared first, so that it is dropped before the window that it draws to.
    pub(super) canvas: Canvas,
    window: winit::window::Window,
    api: Api,
}

/// A winit window that has no context yet.
struct BareWindow {
    window: winit::window::Window,
    handle: RawWindowHandle,
}

impl BareWindow {
    /// Takes the result of creating a window. On failure, `search` holds the reason.
    fn accept(search: &mut Search, created: Result<winit::window::Window, OsError>) -> Option<Self> {
        let window = search.step("opening a window", created)?;
        let handle = search.step("opening a window", window.window_handle())?.as_raw();
        Some(Self { window, handle })
    }
}

impl Window {
    /// Opens a window, with vsync on. The error says what was found and what is needed.
    pub fn new(event_loop: &ActiveEventLoop, attributes: WindowAttributes, api: Api) -> Result<Self, Error> {
        let mut search = Search::new(api);
        // The window is hidden at first, so that failed attempts do not flash by.
        let hidden = attributes.clone().with_visible(false);
        let create = |config: Option<&Config>| match config {
            Some(config) => glutin_winit::finalize_window(event_loop, hidden.clone(), config),
            None => event_loop.create_window(hidden.clone()),
        };
        let window = Self::open(&mut search, event_loop, create).ok_or_else(|| search.failure())?;
        window.set_vsync(true);
        window.window.set_visible(attributes.visible);
        Ok(window)
    }

    /// Tries each backend and configuration until one gives a context. On failure, `search` holds the reasons.
    ///
    /// `create` makes a window that suits the given configuration, or any window if it is given none.
    pub(super) fn open(
        search: &mut Search,
        display: &impl HasDisplayHandle,
        create: impl Fn(Option<&Config>) -> Result<winit::window::Window, OsError>,
    ) -> Option<Self> {
        let display = search.step("the display", display.display_handle())?.as_raw();
        for backend in Backend::in_order() {
            // WGL needs a window to list configurations, whereas X11 needs a configuration to make a window.
            let mut probe = None;
            if cfg!(windows) {
                probe = BareWindow::accept(search, create(None));
                if probe.is_none() {
                    continue;
                }
            }
            let configs = backend.configs(search, display, probe.as_ref().map(|probe| probe.handle));
            for config in &configs {
                if let Some(BareWindow { window, handle }) = BareWindow::accept(search, create(Some(config)))
                    && let Some(canvas) =
                        Canvas::open(search, backend, config, handle, window.inner_size().into())
                {
                    return Some(Self { canvas, window, api: search.api });
                }
            }
        }
        None
    }

    /// The context's functions.
    pub fn gl(&self) -> Arc<glow::Context> {
        self.canvas.gl()
    }

    /// Fails with [`Error::ContextLost`] after a driver reset, or if the GPU has run
    /// [out of memory](Error::is_out_of_memory). Call this once a frame. The call empties GL's error queue.
    pub fn check(&self) -> Result<(), Error> {
        self.canvas.current.check()
    }

    /// Replaces a lost context, with vsync on. First drop all that was made with the old [`gl`](Self::gl). While
    /// the driver is still restarting this fails, and may be tried again.
    pub fn renew_context(&mut self) -> Result<(), Error> {
        let mut search = Search::new(self.api);
        let handle = search.step("the window", self.window.window_handle());
        let renewed = handle.and_then(|handle| self.canvas.renew_context(&mut search, handle.as_raw()));
        renewed.ok_or_else(|| search.failure())?;
        self.resize();
        self.set_vsync(true);
        Ok(())
    }

    /// The GPU's memory in bytes, where the driver tells. AMD's Windows drivers tell only what is free.
    pub fn video_memory(&self) -> Option<u64> {
        self.canvas.video_memory()
    }

    /// The winit window.
    pub fn window(&self) -> &winit::window::Window {
        &self.window
    }

    /// Width and height in pixels; zero while minimised, on some systems.
    pub fn size(&self) -> [u32; 2] {
        self.window.inner_size().into()
    }

    /// Fits the framebuffer to the window. Call it on every `Resized` event.
    pub fn resize(&self) {
        self.canvas.resize(self.size());
    }

    /// Asks that [`swap`](Self::swap) wait for the monitor, or not. Drivers may refuse.
    pub fn set_vsync(&self, on: bool) {
        if let Err(error) = self.canvas.set_vsync(on) {
            log::info!("cannot set vsync: {error}");
        }
    }

    /// Hides the pointer and keeps it in the window, for mouse look, or lets it go.
    pub fn grab_cursor(&self, grab: bool) {
        let try_mode = |mode| self.window.set_cursor_grab(mode).is_ok();
        let succeeded = if grab {
            // macOS can only lock the pointer, and X11 can only confine it.
            try_mode(CursorGrabMode::Locked) || try_mode(CursorGrabMode::Confined)
        } else {
            try_mode(CursorGrabMode::None)
        };
        if !succeeded {
            log::info!("cannot grab the pointer");
        }
        self.window.set_cursor_visible(!grab);
    }

    /// Directs drawing to the window's framebuffer.
    pub fn bind(&self) {
        // SAFETY: the call takes no pointer and no object.
        unsafe { self.gl().bind_framebuffer(glow::FRAMEBUFFER, None) }
    }

    /// Binds the window's framebuffer and fills it with one colour.
    pub fn clear(&self, [red, green, blue]: [f32; 3]) {
        self.bind();
        let gl = self.gl();
        // SAFETY: these calls take no pointer and no object.
        unsafe {
            gl.disable(glow::SCISSOR_TEST);
            gl.clear_color(red, green, blue, 1.0);
            gl.clear(glow::COLOR_BUFFER_BIT | glow::DEPTH_BUFFER_BIT);
        }
    }

    /// Waits until everything asked of the GPU has been drawn, so that a frame can be timed.
    pub fn finish(&self) {
        // SAFETY: the call takes no argument.
        unsafe { self.gl().finish() }
    }

    /// Shows what has been drawn.
    pub fn swap(&self) -> Result<(), Error> {
        self.window.pre_present_notify();
        self.canvas.swap().map_err(|error| match error.error_kind() {
            ErrorKind::ContextLost => Error::ContextLost,
            ErrorKind::OutOfMemory => Error::out_of_memory("showing the frame"),
            // A reset or a lack of memory may lie behind any other error.
            _ => match self.check() {
                Err(cause) => cause,
                Ok(()) => Error::Gl(format!("cannot show the frame: {error}")),
            },
        })
    }
}

impl fmt::Debug for Window {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.debug_struct("Window").field("window", &self.window).finish_non_exhaustive()
    }
}
