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
        let (window, display) = (window.ok_or("cannot open a window")?, config.display());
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
        let seconds = std::mem::replace(&mut self.last_frame, Instant::now()).elapsed().as_secs_f64();
        let held = |key| f64::from(self.keys.contains(&key));
        let speed = (held(KeyCode::KeyW) - held(KeyCode::KeyS)) * (4.0 + 30.0 * held(KeyCode::ShiftLeft));
        self.game.advance(seconds.min(0.25), speed, (held(KeyCode::KeyA) - held(KeyCode::KeyD)) * 1.5);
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
        let outcome = Running::open(events, &self.options).map(|running| self.running = Some(running));
        self.stop_on_error(events, outcome);
    }

    fn window_event(&mut self, events: &ActiveEventLoop, _: WindowId, event: WindowEvent) {
        let outcome = self.running.as_mut().map_or(Ok(()), |running| running.handle(events, event));
        self.stop_on_error(events, outcome);
    }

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
