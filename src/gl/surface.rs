//! Names a framebuffer to draw into, without owning the framebuffer.

/// A framebuffer, ours or the host's, and its size.
#[derive(Debug, Clone, Copy)]
pub(crate) struct Surface {
    /// `None` stands for the window's framebuffer.
    pub framebuffer: Option<glow::Framebuffer>,
    /// The width and height in pixels.
    pub size: [u32; 2],
    /// Whether the surface's depth is given up once [`super::Gpu::draw_to`] goes on to another surface. Giving the
    /// depth up spares a tiled GPU from storing it.
    pub has_transient_depth: bool,
}

impl Surface {
    pub fn new(framebuffer: Option<glow::Framebuffer>, size: [u32; 2]) -> Self {
        Self { framebuffer, size, has_transient_depth: false }
    }
}

/// The parts of a surface whose content is given up.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub(crate) enum Attachments {
    Depth,
    /// Colour and depth.
    Both,
}
