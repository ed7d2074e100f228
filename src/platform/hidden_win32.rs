//! A window that is never shown, since WGL gives no context without one.
//!
//! The window comes straight from Win32, so that any thread can have one. A winit window needs the process's one
//! event loop, which is tied to one thread.

use std::ffi::{c_char, c_void};
use std::io;
use std::num::NonZeroIsize;
use std::ptr::null;

use raw_window_handle::{RawDisplayHandle, RawWindowHandle, Win32WindowHandle, WindowsDisplayHandle};

use super::canvas::{Backend, Canvas};
use super::context::Search;

type WindowProcedure = unsafe extern "system" fn(isize, u32, usize, isize) -> isize;

/// Win32's `WNDCLASSA`.
#[repr(C)]
struct WindowClass {
    style: u32,
    procedure: WindowProcedure,
    class_extra_bytes: i32,
    window_extra_bytes: i32,
    instance: isize,
    icon: isize,
    cursor: isize,
    background: isize,
    menu_name: *const c_char,
    name: *const c_char,
}

#[link(name = "kernel32")]
unsafe extern "system" {
    fn GetModuleHandleA(name: *const c_char) -> isize;
}

#[link(name = "user32")]
unsafe extern "system" {
    fn DefWindowProcA(window: isize, message: u32, w_param: usize, l_param: isize) -> isize;
    fn RegisterClassA(class: *const WindowClass) -> u16;
    fn CreateWindowExA(
        extended_style: u32,
        class: *const c_char,
        title: *const c_char,
        style: u32,
        x: i32,
        y: i32,
        width: i32,
        height: i32,
        parent: isize,
        menu: isize,
        instance: isize,
        parameter: *const c_void,
    ) -> isize;
    fn DestroyWindow(window: isize) -> i32;
}

struct Win32Window(Win32WindowHandle);

impl Win32Window {
    fn new() -> io::Result<Self> {
        /// The class style that gives a window a device context of its own, as WGL wants.
        const CS_OWNDC: u32 = 0x20;
        /// The style of a window without a frame, whose device context clips to that window alone, as WGL wants.
        const WS_POPUP_CLIPSIBLINGS_CLIPCHILDREN: u32 = 0x8600_0000;
        let name = c"corrie hidden window".as_ptr();
        let style = WS_POPUP_CLIPSIBLINGS_CLIPCHILDREN;
        // SAFETY: a null name asks for the program's own module.
        let instance = unsafe { GetModuleHandleA(null()) };
        // SAFETY: the name lives for ever, and the other pointers may be null.
        let window = unsafe {
            // Registering the class fails, and does no harm, for every window after the first.
            RegisterClassA(&WindowClass {
                style: CS_OWNDC,
                procedure: DefWindowProcA,
                class_extra_bytes: 0,
                window_extra_bytes: 0,
                instance,
                icon: 0,
                cursor: 0,
                background: 0,
                menu_name: null(),
                name,
            });
            CreateWindowExA(0, name, null(), style, 0, 0, 1, 1, 0, 0, instance, null())
        };
        let mut handle =
            Win32WindowHandle::new(NonZeroIsize::new(window).ok_or_else(io::Error::last_os_error)?);
        // glutin needs the instance to look up the window's class.
        handle.hinstance = NonZeroIsize::new(instance);
        Ok(Self(handle))
    }
}

impl Drop for Win32Window {
    fn drop(&mut self) {
        // SAFETY: the window is ours. Its context is not `Send`, so this is the thread that made the window.
        unsafe { DestroyWindow(self.0.hwnd.get()) };
    }
}

pub(super) struct Hidden {
    // The canvas is declared first, so that it is dropped before the window that it draws to.
    canvas: Canvas,
    _window: Win32Window,
}

impl Hidden {
    /// Opens a hidden window with a current context. On failure, `search` holds the reasons.
    pub fn open(search: &mut Search) -> Option<Self> {
        let display = RawDisplayHandle::Windows(WindowsDisplayHandle::new());
        Backend::in_order().find_map(|backend| {
            let window = search.step("a hidden window", Win32Window::new())?;
            let handle = RawWindowHandle::Win32(window.0);
            let config = backend.configs(search, display, Some(handle)).into_iter().next()?;
            Some(Self { canvas: Canvas::open(search, backend, &config, handle, [1, 1])?, _window: window })
        })
    }

    pub fn canvas(&self) -> &Canvas {
        &self.canvas
    }
}
