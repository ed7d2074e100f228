//! A window that is never shown, since WGL gives no context without one.
//!
//! It comes straight from Win32: winit's windows need the process's one event loop, and so one thread.

use std::io;
use std::num::NonZeroIsize;
use std::ptr::null;

use raw_window_handle::{RawDisplayHandle, RawWindowHandle, Win32WindowHandle, WindowsDisplayHandle};

use super::canvas::{Backend, Canvas};
use super::context::Search;

#[link(name = "user32")]
unsafe extern "system" {
    fn CreateWindowExA(
        extended_style: u32,
        class: *const u8,
        title: *const u8,
        style: u32,
        x: i32,
        y: i32,
        width: i32,
        height: i32,
        parent: isize,
        menu: isize,
        instance: isize,
        parameter: *const u8,
    ) -> isize;
    fn DestroyWindow(window: isize) -> i32;
}

struct Win32Window(NonZeroIsize);

impl Win32Window {
    fn new() -> io::Result<Self> {
        const WS_POPUP: u32 = 0x8000_0000;
        let class = c"STATIC".as_ptr().cast();
        // SAFETY: the class is one that every process has, and the other pointers may be null.
        let window = unsafe { CreateWindowExA(0, class, null(), WS_POPUP, 0, 0, 1, 1, 0, 0, 0, null()) };
        NonZeroIsize::new(window).map(Self).ok_or_else(io::Error::last_os_error)
    }
}

impl Drop for Win32Window {
    fn drop(&mut self) {
        // SAFETY: the window is ours, and its context, not being `Send`, has kept it on its thread.
        unsafe { DestroyWindow(self.0.get()) };
    }
}

pub(super) struct Hidden {
    canvas: Canvas,
    _window: Win32Window,
}

impl Hidden {
    pub fn open(search: &mut Search) -> Option<Self> {
        let display = RawDisplayHandle::Windows(WindowsDisplayHandle::new());
        Backend::in_order().find_map(|backend| {
            let window = search.step("a hidden window", Win32Window::new())?;
            let handle = RawWindowHandle::Win32(Win32WindowHandle::new(window.0));
            let config = backend.configs(search, display, Some(handle)).into_iter().next()?;
            Some(Self { canvas: Canvas::open(search, backend, &config, handle, [1, 1])?, _window: window })
        })
    }

    pub fn canvas(&self) -> &Canvas {
        &self.canvas
    }
}
