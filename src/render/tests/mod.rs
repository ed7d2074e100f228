//! Tests that look inside the renderer.

#[cfg(feature = "platform")]
mod changes;
mod uniforms;
