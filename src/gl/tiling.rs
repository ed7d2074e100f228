//! The calls that depend on whether the GPU is tiled.
//!
//! A tiled GPU draws a pass tile by tile, in memory of its own. It loads each target before a pass and stores the
//! target afterwards, unless told not to, and every flush ends a pass.

use glow::HasContext;

use super::quirks::Architecture;
use super::surface::Attachments;
use super::{Gpu, Surface};

impl Gpu {
    /// Lets the GPU start on what has been asked for while the CPU prepares more, unless it is tiled.
    pub fn flush_unless_tiled(&self) {
        if self.architecture == Architecture::ImmediateMode {
            unsafe { self.gl.flush() }
        }
    }

    /// Tells a tiled GPU that the content of `attachments` is not needed. Before a pass this spares a load, and after
    /// a pass it spares a store. The call may leave `surface` bound.
    pub fn invalidate(&self, surface: Surface, attachments: Attachments) {
        if self.architecture != (Architecture::Tiled { can_invalidate: true }) {
            return;
        }
        // GL has other names for the window's attachments than for a framebuffer object's.
        let is_window = surface.framebuffer.is_none();
        let colour = if is_window { glow::COLOR } else { glow::COLOR_ATTACHMENT0 };
        let depth = if is_window { glow::DEPTH } else { glow::DEPTH_ATTACHMENT };
        let names: &[u32] = match attachments {
            Attachments::Depth => &[depth],
            Attachments::Both => &[colour, depth],
        };
        unsafe {
            self.gl.bind_framebuffer(glow::FRAMEBUFFER, surface.framebuffer);
            self.gl.invalidate_framebuffer(glow::FRAMEBUFFER, names);
        }
    }
}
