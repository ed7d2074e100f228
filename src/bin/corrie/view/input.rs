//! What keys, the mouse and the window system do to the viewer.

use corrie::platform::winit::event::{KeyEvent, MouseButton, MouseScrollDelta, WindowEvent};
use corrie::platform::winit::keyboard::{Key, NamedKey, PhysicalKey};
use corrie::platform::winit::window::Fullscreen;

use super::panel::Action;
use super::viewer::Viewer;
use crate::console;
use crate::failure::Outcome;
use crate::sun_path::clock_time;

/// Scrolling by this many pixels, as on a touchpad, counts as one notch of a wheel.
const PIXELS_PER_NOTCH: f64 = 40.0;
/// The comma and the full stop move the time of day by five minutes.
const HOURS_PER_KEYSTROKE: f64 = 5.0 / 60.0;

impl Viewer {
    pub fn window_event(&mut self, event: &WindowEvent) -> Outcome {
        let taken_by_panel = self.panel.take_event(&self.window, event);
        match *event {
            WindowEvent::RedrawRequested => return self.draw(),
            WindowEvent::CloseRequested => self.act(Action::Close),
            WindowEvent::Destroyed => self.closed = true,
            WindowEvent::Resized(_) => self.window.resize(),
            WindowEvent::Occluded(occluded) => self.occluded = occluded,
            WindowEvent::Focused(false) => {
                self.fly_camera.release_keys();
                self.look_with(None);
            }
            WindowEvent::ModifiersChanged(modifiers) => {
                self.pointer.modifiers = modifiers.state();
                self.fly_camera.is_hurrying = modifiers.state().shift_key();
            }
            // Synthetic presses are keys that were down when the window got the focus, as in Alt+Tab.
            WindowEvent::KeyboardInput { ref event, is_synthetic, .. } => {
                self.key(event, taken_by_panel || is_synthetic)
            }
            WindowEvent::MouseInput { state, button, .. } => match self.pointer.look_button {
                None if state.is_pressed() && !taken_by_panel => self.look_with(Some(button)),
                Some(held) if held == button && !state.is_pressed() => self.look_with(None),
                _ => {}
            },
            WindowEvent::MouseWheel { delta, .. } if !taken_by_panel => self.turn_wheel(delta),
            WindowEvent::CursorMoved { position, .. } => self.pointer.position = Some(position.into()),
            WindowEvent::CursorLeft { .. } => self.pointer.position = None,
            _ => {}
        }
        let only_motion = matches!(
            event,
            WindowEvent::CursorMoved { .. } | WindowEvent::AxisMotion { .. } | WindowEvent::Moved(_)
        );
        if !only_motion || self.panel.is_interactive() {
            self.pacer.want_frame();
        }
        Ok(())
    }

    /// Takes the mouse's raw motion, in its own counts.
    pub fn mouse_moved(&mut self, right: f64, down: f64) {
        if self.pointer.look_button.is_some() {
            self.fly_camera.look(right, down);
            self.pacer.want_frame();
        }
    }

    /// Changes the flying speed, and shows the new speed.
    fn turn_wheel(&mut self, delta: MouseScrollDelta) {
        let notches = match delta {
            MouseScrollDelta::LineDelta(_, notches) => notches.into(),
            MouseScrollDelta::PixelDelta(pixels) => pixels.y / PIXELS_PER_NOTCH,
        };
        self.fly_camera.turn_wheel(notches);
        let speed = self.fly_camera.speed();
        // Enough decimals for two significant digits.
        let decimals = (1.0 - speed.log10()).ceil().clamp(0.0, 9.0) as usize;
        self.panel.notices.tell(format!("Speed {speed:.decimals$} a second"));
    }

    fn pass_time(&mut self, hours: f64) {
        let hour = self.document.hour() + hours;
        match self.document.set_hour(hour) {
            Ok(()) => self.panel.notices.tell(clock_time(hour)),
            Err(error) => self.panel.notices.warn(error.to_string()),
        }
    }

    /// Starts turning the camera with a drag of `button`, or with `None` stops.
    fn look_with(&mut self, button: Option<MouseButton>) {
        if self.pointer.look_button != button {
            self.pointer.look_button = button;
            self.window.grab_cursor(button.is_some());
        }
    }

    /// A key that `is_taken` was meant for something else. It can still end a flight, and Ctrl+S still saves.
    fn key(&mut self, event: &KeyEvent, is_taken: bool) {
        let modifiers = self.pointer.modifiers;
        let is_command = modifiers.control_key() || modifiers.super_key();
        let is_first_press = event.state.is_pressed() && !event.repeat;
        // A key is typed again and again while it is held, but has only one plain press.
        let is_typed = event.state.is_pressed() && !is_taken && !is_command && !modifiers.alt_key();
        let is_plain_press = is_typed && is_first_press;
        if !event.repeat
            && let PhysicalKey::Code(code) = event.physical_key
        {
            self.fly_camera.key(code, is_plain_press);
        }
        match event.logical_key.as_ref() {
            Key::Character("s" | "S") if is_first_press && is_command => {
                self.act(Action::Save { overwrite: false, then_close: false });
            }
            // On some layouts, one of the characters below is on a flying key. Such a key only flies.
            Key::Character(_) if self.fly_camera.holds(event.physical_key) => {}
            Key::Character(",") if is_typed => self.pass_time(-HOURS_PER_KEYSTROKE),
            Key::Character(".") if is_typed => self.pass_time(HOURS_PER_KEYSTROKE),
            _ if !is_plain_press => {}
            Key::Character("f" | "F") => self.display.toggle_wireframe(),
            Key::Character("v" | "V") => self.display.next_debug_view(),
            Key::Character("r" | "R") | Key::Named(NamedKey::Home) => self.fly_camera.place(self.home),
            Key::Character("c" | "C") => {
                let _ = console::result(self.fly_camera.flags());
                self.panel.notices.tell(self.fly_camera.flags());
            }
            Key::Character("p" | "P") | Key::Named(NamedKey::F12) => self.screenshot(),
            Key::Named(NamedKey::Space) => self.display.choices.paused = !self.display.choices.paused,
            Key::Named(NamedKey::Tab) => self.panel.open = !self.panel.open,
            Key::Named(NamedKey::F1) => self.panel.toggle_keys(),
            Key::Named(NamedKey::F11) => {
                let window = self.window.window();
                match window.fullscreen() {
                    Some(_) => window.set_fullscreen(None),
                    None => window.set_fullscreen(Some(Fullscreen::Borderless(None))),
                }
            }
            Key::Named(NamedKey::Escape) => self.act(Action::Close),
            _ => {}
        }
    }
}
