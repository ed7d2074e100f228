//! Shows an example in a window, and flies the camera by keys and mouse.

use std::collections::HashSet;
use std::time::Instant;

use corrie::nalgebra::Vector3;
use corrie::platform::winit::application::ApplicationHandler;
use corrie::platform::winit::dpi::PhysicalSize;
use corrie::platform::winit::event::{DeviceEvent, DeviceId, KeyEvent, WindowEvent};
use corrie::platform::winit::event_loop::{ActiveEventLoop, EventLoop};
use corrie::platform::winit::keyboard::{KeyCode, PhysicalKey};
use corrie::platform::winit::window::{WindowAttributes, WindowId};
use corrie::platform::{Api, Window};

use super::options::{KEYS, NAME, Options};
use super::run::Running;
use super::{Example, Result};

/// The camera's speed on the ground, in metres a second. Each metre of height adds one metre a second, so
/// the camera is slow among the grass and fast among the peaks.
const GROUND_SPEED: f32 = 6.0;
/// The camera gains no more speed above this height over the ground, in metres.
const FULL_SPEED_HEIGHT: f32 = 500.0;
/// How many times faster the camera flies with Shift held.
const SHIFT_FACTOR: f32 = 8.0;
/// A slow frame moves the camera for no more than this many seconds.
const LONGEST_FRAME: f32 = 0.25;
/// How far the camera turns for each unit that the mouse is dragged, in radians.
const TURN_PER_DRAG: f32 = 0.003;

/// Runs the example until its window is closed.
pub fn show<E: Example>(options: Options) -> Result<()> {
    let events =
        EventLoop::new().map_err(|error| format!("{error}\nWith no display, try --screenshot FILE"))?;
    let mut app = App::<E> {
        options,
        open: None,
        keys: HashSet::new(),
        dragging: false,
        last_frame: Instant::now(),
        outcome: Ok(()),
    };
    events.run_app(&mut app)?;
    app.outcome
}

/// The example, and the window whose context it draws with.
struct Open<E> {
    running: Running<E>,
    window: Window,
}

struct App<E> {
    options: Options,
    /// A window can only be opened once the event loop runs.
    open: Option<Open<E>>,
    /// The keys that are held down.
    keys: HashSet<KeyCode>,
    dragging: bool,
    last_frame: Instant,
    outcome: Result<()>,
}

impl<E: Example> App<E> {
    fn open(&mut self, events: &ActiveEventLoop) -> Result<()> {
        let size = PhysicalSize::<u32>::from(self.options.size);
        let attributes = WindowAttributes::default().with_title(NAME).with_inner_size(size);
        let window = Window::new(events, attributes, Api::Gl33)?;
        let running = unsafe { Running::new(&window.gl(), &self.options)? };
        self.open = Some(Open { running, window });
        self.last_frame = Instant::now();
        Ok(())
    }

    fn redraw(&mut self) -> Result<()> {
        let Some(Open { running, window }) = &mut self.open else { return Ok(()) };
        let is_minimised = window.size().contains(&0);
        if is_minimised {
            return Ok(());
        }
        let seconds = self.last_frame.elapsed().as_secs_f32();
        self.last_frame = Instant::now();
        let held = |key| f32::from(self.keys.contains(&key));
        let step = Vector3::new(
            held(KeyCode::KeyD) - held(KeyCode::KeyA),
            held(KeyCode::KeyE) - held(KeyCode::KeyQ),
            held(KeyCode::KeyS) - held(KeyCode::KeyW),
        );
        let eye = running.camera.eye;
        let height = (eye.y - running.land.coarse.height_at(eye.x, eye.z)).abs();
        let speed = GROUND_SPEED + height.min(FULL_SPEED_HEIGHT);
        let boost = if self.keys.contains(&KeyCode::ShiftLeft) { SHIFT_FACTOR } else { 1.0 };
        running.camera.fly(step * speed * boost * seconds.min(LONGEST_FRAME));
        running.time += seconds;
        unsafe { running.draw(&window.gl(), None, window.size())? };
        window.swap()?;
        window.window().set_title(&format!("{} | {KEYS}", running.status()));
        window.window().request_redraw();
        Ok(())
    }

    fn stop_on_error(&mut self, events: &ActiveEventLoop, outcome: Result<()>) {
        if outcome.is_err() {
            self.outcome = outcome;
            events.exit();
        }
    }
}

impl<E: Example> ApplicationHandler for App<E> {
    fn resumed(&mut self, events: &ActiveEventLoop) {
        let outcome = self.open(events);
        self.stop_on_error(events, outcome);
    }

    fn window_event(&mut self, events: &ActiveEventLoop, _: WindowId, event: WindowEvent) {
        let Some(Open { running, window }) = &mut self.open else { return };
        match event {
            WindowEvent::CloseRequested => events.exit(),
            WindowEvent::Resized(_) => {
                window.resize();
                window.window().request_redraw();
            }
            WindowEvent::MouseInput { state, .. } => self.dragging = state.is_pressed(),
            WindowEvent::KeyboardInput {
                event: KeyEvent { physical_key: PhysicalKey::Code(key), state, repeat: false, .. },
                ..
            } => match key {
                _ if !state.is_pressed() => _ = self.keys.remove(&key),
                KeyCode::Escape => events.exit(),
                KeyCode::Space => running.on = !running.on,
                KeyCode::KeyI => running.inspect = !running.inspect,
                _ => _ = self.keys.insert(key),
            },
            WindowEvent::RedrawRequested => {
                let outcome = self.redraw();
                self.stop_on_error(events, outcome);
            }
            _ => {}
        }
    }

    fn device_event(&mut self, _: &ActiveEventLoop, _: DeviceId, event: DeviceEvent) {
        if let DeviceEvent::MouseMotion { delta: (x, y) } = event
            && let Some(open) = &mut self.open
            && self.dragging
        {
            open.running.camera.turn(x as f32 * -TURN_PER_DRAG, y as f32 * -TURN_PER_DRAG);
        }
    }

    /// The window must go before the connection to the display does.
    fn exiting(&mut self, _: &ActiveEventLoop) {
        self.open = None;
    }
}
