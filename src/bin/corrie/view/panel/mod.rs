//! Everything drawn over the landscape: the side panel, notices and questions.

mod chart;
mod controls;
mod layers;
mod loading_bar;
mod notices;
mod pages;
mod questions;
mod rendering;
mod state;
mod theme;

use std::sync::{Arc, Mutex};
use std::time::Duration;

use corrie::Error;
use corrie::platform::Window;
use corrie::platform::winit::event::WindowEvent;
use corrie::platform::winit::event_loop::ActiveEventLoop;
use corrie::platform::winit::keyboard::NamedKey;
use egui::epaint::{ImageDelta, TextureAtlas};
use egui::{Pos2, Rect, TextureId};
use egui_glow::{EguiGlow, Painter};

use notices::Notices;
use pages::{Pages, Tab};
pub use questions::Question;
pub use state::{Action, PanelState};

/// The side panel's width, in egui's points.
const WIDTH: f32 = 340.0;

pub struct Panel {
    /// Whether the side panel shows. Notices and questions show either way.
    pub open: bool,
    pub notices: Notices,
    pub question: Option<Question>,
    egui: EguiGlow,
    pages: Pages,
    /// The shortest delay after which a widget has asked for another frame. egui sets it through a callback.
    repaint_delay: Arc<Mutex<Duration>>,
    /// Where the pointer is, in egui's points.
    pointer: Option<Pos2>,
    /// The part of the window that the side panel leaves free, in egui's points.
    landscape: Rect,
}

impl Panel {
    pub fn new(event_loop: &ActiveEventLoop, window: &Window, open: bool) -> Self {
        let egui =
            EguiGlow::new(event_loop, window.gl(), None, Some(window.window().scale_factor() as f32), false);
        theme::apply(&egui.egui_ctx);
        let repaint_delay = Arc::new(Mutex::new(Duration::MAX));
        let soonest = repaint_delay.clone();
        egui.egui_ctx.set_request_repaint_callback(move |request| {
            if let Ok(mut soonest) = soonest.lock() {
                *soonest = request.delay.min(*soonest);
            }
        });
        let mut notices = Notices::default();
        notices.tell("Tab opens the panel. F1 lists the keys.");
        let pages = Pages::new();
        Self {
            open,
            notices,
            question: None,
            egui,
            pages,
            repaint_delay,
            pointer: None,
            landscape: Rect::EVERYTHING,
        }
    }

    /// Passes an event to the widgets. Returns whether the event was meant only for them, and not for the viewer.
    pub fn take_event(&mut self, window: &Window, event: &WindowEvent) -> bool {
        let context = &self.egui.egui_ctx;
        let has_keyboard =
            self.question.is_some() || context.egui_wants_keyboard_input() || context.any_popup_open();
        match event {
            // Tab shows and hides the panel. If egui saw the key, it would give some widget the keyboard.
            WindowEvent::KeyboardInput { event, .. }
                if !has_keyboard && event.logical_key == NamedKey::Tab =>
            {
                false
            }
            WindowEvent::KeyboardInput { .. } => {
                self.egui.on_window_event(window.window(), event).consumed || has_keyboard
            }
            // egui knows only where the pointer was in the last frame, which may be long ago. So the panel's own
            // record of the pointer decides who gets a click.
            WindowEvent::MouseInput { .. } | WindowEvent::MouseWheel { .. } => {
                let _ = self.egui.on_window_event(window.window(), event);
                self.question.is_some() || self.egui.egui_ctx.any_popup_open() || self.is_under_pointer()
            }
            WindowEvent::CursorMoved { position, .. } => {
                let point = position.to_logical::<f32>(context.pixels_per_point().into());
                self.pointer = Some(egui::pos2(point.x, point.y));
                self.egui.on_window_event(window.window(), event).consumed
            }
            _ => self.egui.on_window_event(window.window(), event).consumed,
        }
    }

    fn is_under_pointer(&self) -> bool {
        self.pointer.is_some_and(|pointer| !self.landscape.contains(pointer))
    }

    /// Whether moving the pointer can change what is drawn.
    pub fn is_interactive(&self) -> bool {
        self.open || self.question.is_some()
    }

    /// Whether the panel is showing the readout of the ground under the pointer.
    pub fn wants_readout(&self) -> bool {
        self.open && self.question.is_none() && !self.is_under_pointer()
    }

    /// Opens the page that lists the keys, or closes the panel if that page is showing.
    pub fn toggle_keys(&mut self) {
        let is_showing_keys = self.open && self.pages.tab == Tab::Keys;
        self.open = !is_showing_keys;
        self.pages.tab = Tab::Keys;
    }

    /// Lays everything out and applies the user's edits to `state`.
    pub fn run(&mut self, window: &Window, state: &mut PanelState) -> Option<Action> {
        let mut action = None;
        self.egui.run(window.window(), |ui| {
            if self.open {
                let panel = egui::Panel::right("panel")
                    .resizable(false)
                    .exact_size(WIDTH)
                    .frame(theme::panel_frame());
                action = action.or(panel.show(ui, |ui| self.pages.show(ui, state)).inner);
            }
            self.landscape = ui.available_rect_before_wrap();
            self.notices.show(ui.ctx(), self.landscape);
            action = action.or(questions::ask(ui.ctx(), &mut self.question, state.document));
        });
        action
    }

    pub fn paint(&mut self, window: &Window) {
        window.bind();
        self.egui.paint(window.window());
    }

    /// Frees the panel's GL objects. The panel must not be painted again before `restore_graphics`.
    pub fn release_graphics(&mut self) {
        self.egui.destroy();
    }

    /// Moves to the window's new context. The widgets keep their state, even a number that is half typed.
    pub fn restore_graphics(&mut self, window: &Window) -> Result<(), Error> {
        let painter = Painter::new(window.gl(), "", None, false);
        self.egui.painter = painter.map_err(|error| Error::Gl(format!("cannot draw the panel: {error}")))?;
        // egui sends only the changes to a texture, so the new painter has to be given the whole font atlas.
        let glyphs = ImageDelta::full(
            self.egui.egui_ctx.fonts(|fonts| fonts.image()),
            TextureAtlas::texture_options(),
        );
        self.egui.painter.set_texture(TextureId::default(), &glyphs);
        self.pages.layers.forget_chart();
        Ok(())
    }

    /// How soon the widgets need another frame, or `Duration::MAX` if they need none. Forgets their requests.
    pub fn take_repaint_delay(&self) -> Duration {
        match self.repaint_delay.lock() {
            Ok(mut delay) => std::mem::replace(&mut delay, Duration::MAX),
            Err(_) => Duration::ZERO,
        }
    }
}

impl Drop for Panel {
    fn drop(&mut self) {
        self.egui.destroy();
    }
}
