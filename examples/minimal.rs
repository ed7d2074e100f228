//! The shortest program that shows a terrain: in a window, or with `--screenshot FILE` in a file.

use corrie::platform::winit::event_loop::{ActiveEventLoop, EventLoop};
use corrie::platform::winit::{application::ApplicationHandler, event::WindowEvent, window::WindowId};
use corrie::platform::{Api, Headless, Window};
use corrie::{Frame, Renderer, Scene, Settings};

struct App(Scene, Option<(Renderer, Window)>);

impl ApplicationHandler for App {
    fn resumed(&mut self, events: &ActiveEventLoop) {
        let window = Window::new(events, Default::default(), Api::Auto).expect("a window");
        self.1 = Some((Renderer::new(window.gl(), Settings::default()).expect("a renderer"), window));
    }

    fn window_event(&mut self, events: &ActiveEventLoop, _: WindowId, event: WindowEvent) {
        match (event, &mut self.1) {
            (WindowEvent::RedrawRequested, Some((renderer, window))) if !window.size().contains(&0) => {
                renderer.draw(&self.0, &Frame::new(self.0.camera(), window.size())).expect("a frame");
                window.swap().expect("a swap");
                window.window().request_redraw();
            }
            (WindowEvent::Resized(_), Some((_, window))) => window.resize(),
            (WindowEvent::CloseRequested, _) => (self.1, ()) = (None, events.exit()),
            _ => {}
        }
    }
}

fn main() -> Result<(), Box<dyn std::error::Error>> {
    let scene = Scene::demo()?;
    if let Some(file) = std::env::args_os().skip_while(|argument| argument != "--screenshot").nth(1) {
        let (context, frame) = (Headless::new(Api::Auto)?, Frame::new(scene.camera(), [640, 360]));
        return Ok(Renderer::new(context.gl(), Settings::default())?.capture(&scene, &frame)?.save(file)?);
    }
    Ok(EventLoop::new()?.run_app(&mut App(scene, None))?)
}
