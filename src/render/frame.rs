//! What one frame shows, and where it goes.

use crate::{Camera, Error};

/// A camera, a size in pixels, a time and a target.
#[derive(Debug, Clone, Copy, PartialEq)]
pub struct Frame {
    pub(super) camera: Camera,
    pub(super) size: [u32; 2],
    pub(super) time: f64,
    pub(super) target: Option<glow::Framebuffer>,
    pub(super) planes: Option<[f64; 2]>,
}

impl Frame {
    /// A frame of this width and height at time 0, drawn to the window.
    pub fn new(camera: Camera, size: [u32; 2]) -> Self {
        Self { camera, size, time: 0.0, target: None, planes: None }
    }

    /// Sets the time in seconds, which moves ripples, clouds and grass.
    #[must_use]
    pub fn time(self, seconds: f64) -> Self {
        Self { time: seconds, ..self }
    }

    /// Draws to a framebuffer, or with `None` to the window. Either needs a depth buffer.
    #[must_use]
    pub fn target(self, framebuffer: Option<glow::Framebuffer>) -> Self {
        Self { target: framebuffer, ..self }
    }

    /// Fixes the distances of the near and far plane. Otherwise they are fitted to the landscape in
    /// each frame, which may cut off a host's own objects.
    #[must_use]
    pub fn planes(self, near: f64, far: f64) -> Self {
        Self { planes: Some([near, far]), ..self }
    }

    pub(super) fn check(&self, longest_side: u32) -> Result<(), Error> {
        let [width, height] = self.size;
        let cause = if width.min(height) == 0 || width.max(height) > longest_side {
            format!("cannot draw {width}x{height}: sides must be 1 to {longest_side} on this driver")
        } else if !self.camera.is_finite() || self.camera.eye().coords.amax() > 1e12 {
            "the camera must be finite, and within 1e12 of the origin".to_owned()
        } else if !self.time.is_finite() {
            "the time must be finite".to_owned()
        } else if self.planes.is_some_and(|[near, far]| !(0.0 < near && near < far && far.is_finite())) {
            "the near plane must lie between 0 and the far plane".to_owned()
        } else {
            return Ok(());
        };
        Err(Error::Argument(cause))
    }
}
