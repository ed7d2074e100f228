//! `corrie view`: a window to fly in. It reloads the scene's files when they change, and can edit their values.

mod args;
mod display;
mod document;
mod drawing;
mod file_watcher;
mod fly_camera;
mod fxaa_switch;
mod governor;
mod graphics;
mod input;
mod keys;
mod levels;
mod pacer;
mod panel;
mod pointer;
mod recovery;
mod reload;
mod screenshot;
mod viewer;

use std::time::SystemTime;

use corrie::Scene;
use corrie::platform::Headless;
use corrie::platform::winit::application::ApplicationHandler;
use corrie::platform::winit::event::{DeviceEvent, DeviceId, WindowEvent};
use corrie::platform::winit::event_loop::{ActiveEventLoop, EventLoop, EventLoopProxy};
use corrie::platform::winit::window::WindowId;

use crate::failure::{Failure, INTERRUPTED, Outcome};
use crate::flags::Drawing;
use crate::{console, load, render};
pub use args::Args;
use reload::{Draper, Loaded, Reload};
use viewer::Viewer;

pub fn run(args: &Args) -> Outcome {
    let flags = &args.drawing;
    let mut loader = flags.heightmap.loader(flags.input.as_deref())?;
    let load_began = SystemTime::now();
    let loaded = Loaded::new(load::scene(&mut loader, flags.input.as_deref())?);
    console::remarks(&loaded.findings);

    let event_loop = match EventLoop::with_user_event().build() {
        Ok(event_loop) => event_loop,
        Err(error) => {
            log::info!("no display: {error}");
            return draw_without_window(loaded.scene, flags);
        }
    };
    close_on_signal(event_loop.create_proxy());
    let draper = flags.input.clone().map(|input| {
        let proxy = event_loop.create_proxy();
        let drape = flags.heightmap.drape.clone();
        reload::watch(loader, input, drape, load_began, loaded.coverages.clone(), move |news| {
            proxy.send_event(WindowMessage::Files(news)).is_ok()
        })
    });
    let mut app =
        App { args, draper, first_load: Some(loaded), early_reload: None, viewer: None, outcome: Ok(()) };
    let ended = event_loop.run_app(&mut app);
    app.outcome?;
    ended.map_err(|error| Failure::Message(format!("the window system failed: {error}")))
}

/// Draws one picture to a numbered file, and prints its path.
fn draw_without_window(scene: Scene, flags: &Drawing) -> Outcome {
    let context = Headless::new(flags.graphics.driver.api)?;
    let scene = flags.shot.at_hour(scene)?;
    let path = screenshot::write(&render::picture(&scene, &context, flags)?)?;
    console::remark("note: there is no display to open a window on, so one picture was drawn to a file");
    console::result(path.display())
}

/// What other threads tell the window.
enum WindowMessage {
    Files(Reload),
    Interrupted,
}

/// Makes Ctrl+C and SIGTERM close the window, which prints unsaved edits. A second signal ends the program at once.
fn close_on_signal(proxy: EventLoopProxy<WindowMessage>) {
    let mut was_signalled = false;
    let handled = ctrlc::set_handler(move || {
        if was_signalled || proxy.send_event(WindowMessage::Interrupted).is_err() {
            std::process::exit(INTERRUPTED.into());
        }
        was_signalled = true;
    });
    if let Err(error) = handled {
        log::info!("signals will end the program at once: {error}");
    }
}

/// Hands winit's events to the viewer, which can be made only once the event loop runs.
struct App<'a> {
    args: &'a Args,
    /// `None` for the demo, which is never loaded again.
    draper: Option<Draper>,
    /// The scene to open, until the viewer takes it.
    first_load: Option<Loaded>,
    /// The latest news of a reload that came before the window was open.
    early_reload: Option<Reload>,
    viewer: Option<Viewer>,
    outcome: Outcome,
}

impl App<'_> {
    fn stop_on_failure(&mut self, event_loop: &ActiveEventLoop, outcome: Outcome) {
        if outcome.is_err() {
            self.outcome = outcome;
            event_loop.exit();
        }
    }
}

impl ApplicationHandler<WindowMessage> for App<'_> {
    fn resumed(&mut self, event_loop: &ActiveEventLoop) {
        let Some(loaded) = self.first_load.take() else { return };
        match Viewer::open(event_loop, self.args, loaded) {
            Ok(viewer) => self.viewer = Some(viewer),
            Err(failure) => self.stop_on_failure(event_loop, Err(failure)),
        }
        if let Some(news) = self.early_reload.take() {
            self.user_event(event_loop, WindowMessage::Files(news));
        }
    }

    fn user_event(&mut self, event_loop: &ActiveEventLoop, message: WindowMessage) {
        match (message, &mut self.viewer) {
            (WindowMessage::Interrupted, _) => event_loop.exit(),
            (WindowMessage::Files(news), Some(viewer)) => viewer.reload(news),
            (WindowMessage::Files(news), None) => self.early_reload = Some(news),
        }
    }

    fn window_event(&mut self, event_loop: &ActiveEventLoop, id: WindowId, event: WindowEvent) {
        // A window that failed to get a context, and was replaced, may still have events.
        if let Some(viewer) = &mut self.viewer
            && viewer.window.window().id() == id
        {
            if let WindowEvent::DroppedFile(picture) = &event {
                match &self.draper {
                    Some(draper) => draper.drape(picture.clone()),
                    None => {
                        viewer.panel.notices.warn("A picture is draped only over a bare heightmap".into())
                    }
                }
            }
            let outcome = viewer.window_event(&event);
            self.stop_on_failure(event_loop, outcome);
        }
    }

    fn device_event(&mut self, _: &ActiveEventLoop, _: DeviceId, event: DeviceEvent) {
        if let Some(viewer) = &mut self.viewer
            && let DeviceEvent::MouseMotion { delta: (right, down) } = event
        {
            viewer.mouse_moved(right, down);
        }
    }

    fn about_to_wait(&mut self, event_loop: &ActiveEventLoop) {
        match &mut self.viewer {
            Some(viewer) if viewer.closed => event_loop.exit(),
            Some(viewer) => event_loop.set_control_flow(viewer.schedule()),
            None => {}
        }
    }

    fn exiting(&mut self, _: &ActiveEventLoop) {
        // The context has to go while the connection to the display is still open.
        self.viewer = None;
    }
}
