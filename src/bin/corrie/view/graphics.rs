//! What the viewer keeps on the GPU. All of it is made again after a lost context or a lack of memory.
//!
//! The scene and its edits are kept elsewhere, so a loss does not touch them.

use std::time::Instant;

use corrie::platform::Window;
use corrie::tooling::GpuTimer;
use corrie::{Error, Renderer, Settings};

pub struct Graphics {
    pub renderer: Renderer,
    pub timer: GpuTimer,
}

impl Graphics {
    pub fn new(window: &Window, settings: Settings) -> Result<Self, Error> {
        Ok(Self { renderer: Renderer::new(window.gl(), settings)?, timer: GpuTimer::new(window.gl()) })
    }
}

/// What the viewer remembers about lost contexts.
#[derive(Default)]
pub struct Recovery {
    /// When the driver last reset the GPU.
    pub last_loss: Option<Instant>,
    /// Whether the last attempt to get a new context has failed.
    pub is_waiting: bool,
}
