//! A context that is current on this thread: its functions, its messages and whether it still works.

use std::sync::Arc;

use glow::HasContext;
use glutin::context::PossiblyCurrentContext;
use glutin::display::{Display, GetGlDisplay};
use glutin::prelude::*;

use crate::Error;

/// The type of `glGetGraphicsResetStatus`.
type ResetStatus = unsafe extern "system" fn() -> u32;

/// A context that has been made current, with its functions.
pub(super) struct Current {
    pub gl: Arc<glow::Context>,
    pub context: PossiblyCurrentContext,
    /// `glGetGraphicsResetStatus`, which glow lacks. `None` where the driver lacks it too.
    reset_status: Option<ResetStatus>,
}

impl Current {
    /// Loads the functions of `context`, which must just have been made current.
    pub fn load(context: PossiblyCurrentContext) -> Self {
        let display = context.display();
        // SAFETY: the context is current.
        let mut gl =
            unsafe { glow::Context::from_loader_function_cstr(|name| display.get_proc_address(name)) };
        if wants_driver_messages() && gl.supports_debug() {
            log_driver_messages(&mut gl);
        }
        let reset_status = load_reset_status(&gl, &display);
        Self { gl: Arc::new(gl), context, reset_status }
    }

    /// Fails if the driver has been reset or has run out of memory. Empties GL's error queue.
    pub fn check(&self) -> Result<(), Error> {
        // SAFETY: the call takes no argument.
        if self.reset_status.is_some_and(|status| unsafe { status() } != glow::NO_ERROR) {
            return Err(Error::ContextLost);
        }
        crate::gl::find_fault(&crate::gl::take_errors(&self.gl), "drawing")
    }
}

impl Drop for Current {
    fn drop(&mut self) {
        // A driver puts off destroying a context for as long as it is current.
        if self.context.is_current() {
            let _ = self.context.make_not_current_in_place();
        }
    }
}

/// Finds `glGetGraphicsResetStatus`, to which each robustness extension gives its own suffix.
fn load_reset_status(gl: &glow::Context, display: &Display) -> Option<ResetStatus> {
    let extensions = gl.supported_extensions();
    let name = if extensions.contains("GL_ARB_robustness") {
        c"glGetGraphicsResetStatusARB"
    } else if extensions.contains("GL_EXT_robustness") {
        c"glGetGraphicsResetStatusEXT"
    } else {
        return None;
    };
    let address = display.get_proc_address(name);
    // SAFETY: both extensions give the function this type, and a null address becomes `None`.
    unsafe { std::mem::transmute::<*const std::ffi::c_void, Option<ResetStatus>>(address) }
}

/// Whether to ask the driver for debug messages. The messages slow a driver down, so they are only asked for where
/// the log would show them.
pub(super) fn wants_driver_messages() -> bool {
    log::log_enabled!(log::Level::Debug)
}

/// Logs the driver's errors, stalls and compiler statistics, each in step with the call that causes it.
fn log_driver_messages(gl: &mut glow::Context) {
    // SAFETY: the driver has `KHR_debug`, and the context has no callback yet.
    unsafe {
        gl.enable(glow::DEBUG_OUTPUT);
        gl.enable(glow::DEBUG_OUTPUT_SYNCHRONOUS);
        gl.debug_message_callback(|_source, kind, _id, _severity, text| {
            let kind = match kind {
                glow::DEBUG_TYPE_ERROR | glow::DEBUG_TYPE_UNDEFINED_BEHAVIOR => "error",
                glow::DEBUG_TYPE_PERFORMANCE => "performance",
                _ => "remark",
            };
            log::debug!("driver {kind}: {}", text.trim_end());
        });
        gl.debug_message_control(glow::DONT_CARE, glow::DONT_CARE, glow::DONT_CARE, &[], true);
    }
}
