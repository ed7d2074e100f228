//! OpenGL contexts, with a window or without, for programs that have none of their own.
//!
//! Needs the `platform` feature. On X11 and Windows, setting `CORRIE_PREFER_EGL=1` tries EGL before
//! GLX or WGL. Where `log` is set to show debug messages, the driver's own messages are logged too.

#![allow(unsafe_code)]

#[cfg(feature = "cli")]
pub(crate) mod allocator;
mod canvas;
mod context;
mod current;
#[cfg(all(unix, not(target_vendor = "apple")))]
mod egl_device;
mod headless;
#[cfg_attr(windows, path = "hidden_win32.rs")]
mod hidden;
#[cfg(all(test, target_os = "linux"))]
mod translation_tests;
mod video_memory;
mod window;

pub use context::Api;
pub use headless::Headless;
pub use window::Window;
pub use winit;
