//! Tests that look inside the renderer.

#[cfg(feature = "platform")]
mod changes;
#[cfg(feature = "platform")]
mod large_images;
#[cfg(feature = "platform")]
mod sharing;
mod uniforms;
