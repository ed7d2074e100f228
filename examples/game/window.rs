//! The window, the keys and the loading screen.

use std::collections::HashSet;
use std::time::Instant;

use corrie::Scene;
use corrie::platform::winit::application::ApplicationHandler;
use corrie::platform::winit::dpi::PhysicalSize;
use corrie::platform::winit::event::{KeyEvent, WindowEvent};
use corrie::platform::winit::event_loop::{ActiveEventLoop, EventLoop};
use corrie::platform::winit::keyboard::{KeyCode, PhysicalKey};
use corrie::platform::winit::window::{WindowAttributes, WindowId};
use corrie::platform::{Api, Window};

use crate::screen::Screen;
use crate::world::World;
use crate::{KEYS, Result};

/// The walker's speed, in metres a second.
const WALKING_SPEED: f64 = 4.0;
/// The walker's speed with Shift held, in metres a second.
const RUNNING_SPEED: f64 = 24.0;
/// How fast the walker turns, in radians a second.
const TURNING_SPEED: f64 = 1.5;
/// A slow frame counts for no more than this many seconds.
const LONGEST_FRAME: f64 = 0.25;
/// How far the walker can aim up or down, in radians.
const STEEPEST_PITCH: f64 = 1.4;
/// A frame is cut into steps of no more than this many seconds.
const LONGEST_STEP: f64 = 1.0 / 60.0;

/// Fields are dropped in order, and the screen's renderer needs the window's context to free its textures.
struct Open {
    screen: Screen,
    window: Window,
}

struct App {
    size: [u32; 2],
    world: World,
    /// A window can only be opened once the event loop runs.
    open: Option<Open>,
    is_loaded: bool,
    keys: HashSet<KeyCode>,
    last_frame: Instant,
    outcome: Result<()>,
}

impl App {
    fn open(&mut self, events: &ActiveEventLoop) -> Result<()> {
        let attributes = WindowAttributes::default().with_inner_size(PhysicalSize::<u32>::from(self.size));
        let window = Window::new(events, attributes.with_title("game"), Api::Gl33)?;
        self.open = Some(Open { screen: Screen::new(window.gl())?, window });
        Ok(())
    }

    fn play(&mut self) -> Result<()> {
        let seconds = self.last_frame.elapsed().as_secs_f64().min(LONGEST_FRAME);
        self.last_frame = Instant::now();
        let held = |key| f64::from(self.keys.contains(&key));
        let pace = if self.keys.contains(&KeyCode::ShiftLeft) { RUNNING_SPEED } else { WALKING_SPEED };
        let speed = (held(KeyCode::KeyW) - held(KeyCode::KeyS)) * pace;
        let turn = (held(KeyCode::KeyA) - held(KeyCode::KeyD)) * TURNING_SPEED;
        let raise = held(KeyCode::ArrowUp) - held(KeyCode::ArrowDown);
        let world = &mut self.world;
        world.heading += turn * seconds;
        world.pitch = (world.pitch + raise * seconds).clamp(-STEEPEST_PITCH, STEEPEST_PITCH);
        let steps = (seconds / LONGEST_STEP).ceil();
        for _ in 0..steps as u32 {
            world.walk(speed * seconds / steps)?;
            world.advance(seconds / steps)?;
        }
        Ok(())
    }

    fn redraw(&mut self) -> Result<()> {
        self.play()?;
        let Some(Open { screen, window }) = &mut self.open else { return Ok(()) };
        let is_minimised = window.size().contains(&0);
        if is_minimised {
            return Ok(());
        }
        if !self.is_loaded {
            let done = screen.load(&self.world)?;
            // The loading screen brightens from black to a greyish blue.
            window.clear([0.3 * done, 0.4 * done, 0.5 * done]);
            self.is_loaded = done == 1.0;
        }
        if self.is_loaded {
            screen.draw(&self.world, None, window.size())?;
            window.window().set_title(&format!("game | on {} | {KEYS}", self.world.underfoot()));
        }
        window.window().request_redraw();
        Ok(window.swap()?)
    }
}

impl ApplicationHandler for App {
    fn resumed(&mut self, events: &ActiveEventLoop) {
        self.outcome = self.open(events);
    }

    fn window_event(&mut self, events: &ActiveEventLoop, _: WindowId, event: WindowEvent) {
        match event {
            WindowEvent::CloseRequested => events.exit(),
            WindowEvent::Resized(_) => {
                if let Some(open) = &self.open {
                    open.window.resize();
                }
            }
            WindowEvent::Focused(false) => self.keys.clear(),
            WindowEvent::KeyboardInput {
                event: KeyEvent { physical_key: PhysicalKey::Code(key), state, .. },
                ..
            } => match key {
                _ if !state.is_pressed() => _ = self.keys.remove(&key),
                KeyCode::Escape => events.exit(),
                KeyCode::Space => self.world.throw(),
                _ => _ = self.keys.insert(key),
            },
            WindowEvent::RedrawRequested if self.outcome.is_ok() => self.outcome = self.redraw(),
            _ => {}
        }
    }

    fn about_to_wait(&mut self, events: &ActiveEventLoop) {
        if self.outcome.is_err() {
            events.exit();
        }
    }

    /// The window must go before the connection to the display does.
    fn exiting(&mut self, _: &ActiveEventLoop) {
        self.open = None;
    }
}

pub fn run(size: [u32; 2]) -> Result<()> {
    let events =
        EventLoop::new().map_err(|error| format!("{error}\nWith no display, try --screenshot FILE"))?;
    let world = World::new(Scene::demo()?);
    let mut app = App {
        size,
        world,
        open: None,
        is_loaded: false,
        keys: HashSet::new(),
        last_frame: Instant::now(),
        outcome: Ok(()),
    };
    events.run_app(&mut app)?;
    app.outcome
}
