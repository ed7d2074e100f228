//! A terrain renderer for OpenGL 3.3, driven by Horde3D-style XML materials.

mod assets;
mod error;
#[cfg(feature = "platform")]
pub mod platform;
mod world;

pub use error::{Diagnostic, Error, Severity};
pub use {glow, nalgebra};
