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

/// A slow frame is cut into steps no longer than this, and counts for no more than a quarter second.
const LONGEST_STEP: f64 = 1.0 / 60.0;

struct App {
    size: [u32; 2],
    world: World,
    /// In this order, so that the renderer is dropped while its context lives.
    open: Option<(Screen, Window)>,
    is_loaded: bool,
    keys: HashSet<KeyCode>,
    last_frame: Instant,
    outcome: Result<()>,
}

impl App {
    fn open(&mut self, events: &ActiveEventLoop) -> Result<()> {
        let attributes = WindowAttributes::default().with_inner_size(PhysicalSize::<u32>::from(self.size));
        let window = Window::new(events, attributes.with_title("game"), Api::Gl33)?;
        self.open = Some((Screen::new(window.gl())?, window));
        Ok(())
    }

    fn play(&mut self) -> Result<()> {
        let seconds =
            std::mem::replace(&mut self.last_frame, Instant::now()).elapsed().as_secs_f64().min(0.25);
        let held = |key| f64::from(self.keys.contains(&key));
        let (world, steps) = (&mut self.world, (seconds / LONGEST_STEP).ceil());
        world.heading += (held(KeyCode::KeyA) - held(KeyCode::KeyD)) * 1.5 * seconds;
        world.pitch =
            (world.pitch + (held(KeyCode::ArrowUp) - held(KeyCode::ArrowDown)) * seconds).clamp(-1.4, 1.4);
        let speed = (held(KeyCode::KeyW) - held(KeyCode::KeyS)) * (4.0 + 20.0 * held(KeyCode::ShiftLeft));
        for _ in 0..steps as u32 {
            world.walk(speed * seconds / steps)?;
            world.advance(seconds / steps)?;
        }
        Ok(())
    }

    fn redraw(&mut self) -> Result<()> {
        self.play()?;
        let Some((screen, window)) = self.open.as_mut().filter(|(_, window)| !window.size().contains(&0))
        else {
            return Ok(());
        };
        if !self.is_loaded {
            let done = screen.load(&self.world)?;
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
            WindowEvent::Resized(_) => self.open.iter().for_each(|(_, window)| window.resize()),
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
