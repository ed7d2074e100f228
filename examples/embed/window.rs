//! The host's own window and context, made with winit and glutin. Nothing here knows of corrie.

use std::collections::HashSet;
use std::num::NonZeroU32;
use std::sync::Arc;
use std::time::Instant;

use glutin::config::ConfigTemplateBuilder;
use glutin::context::{ContextApi, ContextAttributesBuilder, PossiblyCurrentContext, Version};
use glutin::display::GetGlDisplay;
use glutin::prelude::*;
use glutin::surface::{Surface, SwapInterval, WindowSurface};
use glutin_winit::{DisplayBuilder, GlWindow};
use raw_window_handle::HasWindowHandle;
use winit::application::ApplicationHandler;
use winit::dpi::PhysicalSize;
use winit::event::{KeyEvent, WindowEvent};
use winit::event_loop::{ActiveEventLoop, EventLoop};
use winit::keyboard::{KeyCode, PhysicalKey};
use winit::window::{Window, WindowId};

use crate::game::Game;
use crate::{KEYS, Options, Result};

/// The walker's speed, in metres a second.
const WALKING_SPEED: f64 = 4.0;
/// The walker's speed with Shift held, in metres a second.
const RUNNING_SPEED: f64 = 34.0;
/// How fast the walker turns, in radians a second.
const TURNING_SPEED: f64 = 1.5;
/// A slow frame counts for no more than this many seconds.
const LONGEST_FRAME: f64 = 0.25;

/// Fields are dropped in this order. The game's renderer must go while the context is still current.
struct Running {
    game: Game,
    context: PossiblyCurrentContext,
    surface: Surface<WindowSurface>,
    window: Window,
    keys: HashSet<KeyCode>,
    last_frame: Instant,
}

impl Running {
    fn open(events: &ActiveEventLoop, options: &Options) -> Result<Self> {
        let size = PhysicalSize::<u32>::from(options.size);
        let attributes =
            Window::default_attributes().with_title(format!("embed | {KEYS}")).with_inner_size(size);
        // A framebuffer cannot be copied to a multisampled window.
        let (window, config) = DisplayBuilder::new().with_window_attributes(Some(attributes)).build(
            events,
            ConfigTemplateBuilder::new().with_alpha_size(0),
            |configs| configs.min_by_key(GlConfig::num_samples).expect("the driver offers no configuration"),
        )?;
        let window = window.ok_or("cannot open a window")?;
        let display = config.display();
        let attributes = ContextAttributesBuilder::new()
            .with_context_api(ContextApi::OpenGl(Some(Version::new(3, 3))))
            .build(Some(window.window_handle()?.as_raw()));
        let surface = window.build_surface_attributes(Default::default())?;
        let surface = unsafe { display.create_window_surface(&config, &surface)? };
        let context = unsafe { display.create_context(&config, &attributes)? }.make_current(&surface)?;
        // A driver may refuse vsync, which does no harm.
        let _ = surface.set_swap_interval(&context, SwapInterval::Wait(NonZeroU32::MIN));
        let gl = unsafe { glow::Context::from_loader_function_cstr(|name| display.get_proc_address(name)) };

        let game = Game::new(Arc::new(gl), options)?;
        Ok(Self { game, context, surface, window, keys: HashSet::new(), last_frame: Instant::now() })
    }

    fn handle(&mut self, events: &ActiveEventLoop, event: WindowEvent) -> Result<()> {
        match event {
            WindowEvent::CloseRequested => events.exit(),
            WindowEvent::Resized(_) => {
                self.window.resize_surface(&self.surface, &self.context);
                self.window.request_redraw();
            }
            WindowEvent::KeyboardInput {
                event: KeyEvent { physical_key: PhysicalKey::Code(key), state, repeat: false, .. },
                ..
            } => match key {
                _ if !state.is_pressed() => _ = self.keys.remove(&key),
                KeyCode::Escape => events.exit(),
                KeyCode::Space => self.game.change_season()?,
                KeyCode::KeyB => self.game.put_ball_ahead(),
                _ => _ = self.keys.insert(key),
            },
            WindowEvent::RedrawRequested => self.redraw()?,
            _ => {}
        }
        Ok(())
    }

    fn redraw(&mut self) -> Result<()> {
        let size: [u32; 2] = self.window.inner_size().into();
        if size.contains(&0) {
            return Ok(());
        }
        let seconds = self.last_frame.elapsed().as_secs_f64().min(LONGEST_FRAME);
        self.last_frame = Instant::now();
        let held = |key| f64::from(self.keys.contains(&key));
        let pace = if self.keys.contains(&KeyCode::ShiftLeft) { RUNNING_SPEED } else { WALKING_SPEED };
        let speed = (held(KeyCode::KeyW) - held(KeyCode::KeyS)) * pace;
        let turn = (held(KeyCode::KeyA) - held(KeyCode::KeyD)) * TURNING_SPEED;
        self.game.advance(seconds, speed, turn);
        self.game.draw(size)?;
        self.game.target.copy_to_window();
        self.window.pre_present_notify();
        self.surface.swap_buffers(&self.context)?;
        self.window.request_redraw();
        Ok(())
    }
}

struct App {
    options: Options,
    running: Option<Running>,
    outcome: Result<()>,
}

impl App {
    fn stop_on_error(&mut self, events: &ActiveEventLoop, outcome: Result<()>) {
        if outcome.is_err() {
            self.outcome = outcome;
            events.exit();
        }
    }
}

impl ApplicationHandler for App {
    fn resumed(&mut self, events: &ActiveEventLoop) {
        match Running::open(events, &self.options) {
            Ok(running) => self.running = Some(running),
            Err(error) => self.stop_on_error(events, Err(error)),
        }
    }

    fn window_event(&mut self, events: &ActiveEventLoop, _: WindowId, event: WindowEvent) {
        let Some(running) = &mut self.running else { return };
        let outcome = running.handle(events, event);
        self.stop_on_error(events, outcome);
    }

    /// The window must go before the connection to the display does.
    fn exiting(&mut self, _: &ActiveEventLoop) {
        self.running = None;
    }
}

pub fn run(options: Options) -> Result<()> {
    let events =
        EventLoop::new().map_err(|error| format!("{error}\nWith no display, try --screenshot FILE"))?;
    let mut app = App { options, running: None, outcome: Ok(()) };
    events.run_app(&mut app)?;
    app.outcome
}
