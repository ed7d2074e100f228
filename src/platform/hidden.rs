//! A window that is never shown, for systems that give no context without one.

use std::cell::OnceCell;

use glutin::config::Config;
use winit::error::EventLoopError;
use winit::event_loop::EventLoop;

use super::canvas::Canvas;
use super::context::Search;
use super::window::Window;

thread_local! {
    /// winit allows one event loop in a process's life, so the loop is kept for later contexts.
    static EVENT_LOOP: OnceCell<Result<EventLoop<()>, EventLoopError>> = const { OnceCell::new() };
}

pub(super) struct Hidden(Window);

impl Hidden {
    /// Opens a hidden window with a current context. On failure, `search` holds the reasons.
    pub fn open(search: &mut Search) -> Option<Self> {
        EVENT_LOOP.with(|cell| {
            let event_loop = cell.get_or_init(event_loop).as_ref();
            let event_loop = search.step("a hidden window", event_loop.map_err(|_| "no display"))?;
            let attributes = winit::window::Window::default_attributes().with_visible(false);
            let create = |config: Option<&Config>| match config {
                Some(config) => glutin_winit::finalize_window(event_loop, attributes.clone(), config),
                #[expect(deprecated, reason = "the loop never runs, so there is no active event loop")]
                None => event_loop.create_window(attributes.clone()),
            };
            Window::open(search, event_loop, create).map(Self)
        })
    }

    pub fn canvas(&self) -> &Canvas {
        &self.0.canvas
    }
}

fn event_loop() -> Result<EventLoop<()>, EventLoopError> {
    let builder = &mut EventLoop::builder();
    #[cfg(not(target_vendor = "apple"))]
    winit::platform::x11::EventLoopBuilderExtX11::with_any_thread(builder, true);
    builder.build()
}
