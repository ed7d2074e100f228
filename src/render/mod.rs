//! Draws scenes. `stage` holds a frame's order of passes; each pass has a module of its own.

mod air;
mod finish;
mod frame;
mod host;
mod images;
mod light;
mod offscreen;
mod plants;
mod renderer;
mod settings;
mod shaders;
mod sky;
mod stage;
mod stats;
mod store;
mod terrain;
mod view;
mod water;

pub use frame::Frame;
pub use host::HostPass;
pub use offscreen::{Offscreen, Picture};
pub use renderer::Renderer;
pub use settings::{DebugView, Quality, Settings};
pub use stats::{PassStats, Stats};
