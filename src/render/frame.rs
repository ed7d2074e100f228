//! What one frame shows, and where it goes.

use std::ops::RangeInclusive;
use std::time::Duration;

use crate::gl::Surface;
use crate::{Camera, Error};

/// How far from the origin a camera may be along any axis, in world units.
const FURTHEST_EYE: f64 = 1e12;
/// The ranges that the host's shadows can have, in world units.
const SHADOW_RANGES: RangeInclusive<f64> = 1e-3..=1e9;

/// A camera, a size in pixels, a time and a target.
#[derive(Debug, Clone, Copy, PartialEq)]
pub struct Frame {
    pub(super) camera: Camera,
    pub(super) size: [u32; 2],
    pub(super) time: f64,
    pub(super) target: Option<glow::Framebuffer>,
    /// The distances of the near and the far plane, if the host has fixed them.
    pub(super) planes: Option<[f64; 2]>,
    pub(super) corner: Option<[u32; 2]>,
    pub(super) keeps_depth: bool,
    pub(super) has_transparent_pass: bool,
    /// See [`Frame::shadow_pass`].
    pub(super) shadow_range: f64,
    pub(super) times: Option<FrameTimes>,
    /// See [`Frame::get_ready_for`].
    pub(super) next_camera: Option<Camera>,
    pub(super) view: Option<u32>,
}

/// See [`Frame::frame_times`].
#[derive(Debug, Clone, Copy, PartialEq)]
pub(super) struct FrameTimes {
    /// How long a frame should take.
    aim: Duration,
    /// How long the last frame took.
    last: Duration,
}

impl FrameTimes {
    /// How many times as long the last frame could have taken.
    pub fn room(self) -> f32 {
        self.aim.as_secs_f32() / self.last.as_secs_f32().max(f32::MIN_POSITIVE)
    }
}

impl Frame {
    /// A frame of this width and height at time 0, drawn to the window.
    pub fn new(camera: Camera, size: [u32; 2]) -> Self {
        Self {
            camera,
            size,
            time: 0.0,
            target: None,
            planes: None,
            corner: None,
            keeps_depth: true,
            has_transparent_pass: false,
            shadow_range: 0.0,
            times: None,
            next_camera: None,
            view: None,
        }
    }

    /// Says which camera this frame belongs to, where several take turns on one renderer. Any number will do as a name.
    ///
    /// Each view has its own caches, from its first frame on. View 0 gets the quality's whole cache of pages, and any
    /// other view gets as much of that size as its picture needs. Eight views keep their caches at a time; a ninth
    /// takes the place of the view that has been idle the longest. A frame with no name never goes to a named view,
    /// unless it is captured.
    #[must_use]
    pub fn view(self, name: u32) -> Self {
        Self { view: Some(name), ..self }
    }

    /// Sets the time in seconds, which moves ripples, clouds and grass.
    #[must_use]
    pub fn time(self, seconds: f64) -> Self {
        Self { time: seconds, ..self }
    }

    /// Draws to a framebuffer, or with `None` to the window. The target needs a depth buffer in both cases.
    #[must_use]
    pub fn target(self, framebuffer: Option<glow::Framebuffer>) -> Self {
        Self { target: framebuffer, ..self }
    }

    /// Fixes the distances of the near and far plane. Otherwise they are fitted to the landscape in
    /// each frame, which may cut off a host's own objects. A camera from matrices has its own planes.
    #[must_use]
    pub fn planes(self, near: f64, far: f64) -> Self {
        Self { planes: Some([near, far]), ..self }
    }

    /// Draws into a part of the target, and leaves the rest as it was: for a split screen or a minimap. `x` and `y`
    /// give the part's bottom left pixel. This costs one copy of the picture.
    #[must_use]
    pub fn corner(self, [x, y]: [u32; 2]) -> Self {
        Self { corner: Some([x, y]), ..self }
    }

    /// Whether the target must be left with the picture's depth, as it is by default. With `false`, the target's
    /// depth is left undefined, which is cheaper on a tiled GPU and for a frame that is scaled, antialiased or
    /// blurred.
    #[must_use]
    pub fn keep_depth(self, keeps_depth: bool) -> Self {
        Self { keeps_depth, ..self }
    }

    /// Has [`Renderer::draw_with`](crate::Renderer::draw_with) call the host a second time in each pass, after
    /// water and sky; see [`HostPass::is_transparent`](crate::HostPass::is_transparent).
    #[must_use]
    pub fn transparent_pass(self, has_transparent_pass: bool) -> Self {
        Self { has_transparent_pass, ..self }
    }

    /// Lets the host's objects cast shadows on the landscape within `range` of the camera, in world units. 0, the
    /// default, casts none. An orthographic camera counts the range from the ground in the middle of its picture.
    ///
    /// [`Renderer::draw_with`](crate::Renderer::draw_with) then first calls the host to draw its objects as the sun
    /// sees them; see [`HostPass::is_shadow`](crate::HostPass::is_shadow). The shadows are as dark as the terrain's
    /// `shadowStrength`, and without that there is no such call. They fade out over the last quarter of the range, and
    /// a shorter range makes them sharper. They do not fall on the host's own objects.
    ///
    /// The first frame that asks compiles shaders and starts its caches afresh, so ask from the start.
    #[must_use]
    pub fn shadow_pass(self, range: f64) -> Self {
        Self { shadow_range: range, ..self }
    }

    /// Gives the time that a frame should take, and the time that the last one took, without any wait for the
    /// display. While the camera moves, the renderer then spends up to four times its usual work on keeping the
    /// ground sharp if there is time to spare, and down to a quarter if there is not.
    ///
    /// The renderer reads no clock for this: the same calls always give the same pixels.
    #[must_use]
    pub fn frame_times(self, aim: Duration, last: Duration) -> Self {
        Self { times: Some(FrameTimes { aim, last }), ..self }
    }

    /// Also gets the ground ready for another camera, with the work and the room in the cache that this frame leaves
    /// over: for a teleport or a cut. Name that camera in every frame until the cut, or its pages may give way to
    /// others. [`Stats::ready`](crate::Stats::ready) tells when the work is done.
    #[must_use]
    pub fn get_ready_for(self, camera: Camera) -> Self {
        Self { next_camera: Some(camera), ..self }
    }

    pub(super) fn surface(&self) -> Surface {
        Surface::new(self.target, self.size)
    }

    /// Fails if the frame cannot be drawn. `longest_side` is the driver's limit, in pixels.
    pub(super) fn check(&self, longest_side: u32) -> Result<(), Error> {
        let refuse = |cause: &str| Err(Error::Argument(cause.to_owned()));
        let [width, height] = self.size;
        if width.min(height) == 0 || width.max(height) > longest_side {
            return refuse(&format!(
                "cannot draw {width}x{height}: sides must be 1 to {longest_side} on this driver"
            ));
        }
        if self.corner.is_some_and(|[x, y]| x.max(y) > longest_side) {
            return refuse(&format!("the corner must lie within {longest_side} pixels on this driver"));
        }
        let is_usable = |camera: &Camera| camera.is_usable() && camera.eye().coords.amax() <= FURTHEST_EYE;
        if !is_usable(&self.camera) || !self.next_camera.as_ref().is_none_or(is_usable) {
            return refuse(
                "the camera must be finite, within 1e12 of the origin, and have a picture of some height",
            );
        }
        if !self.time.is_finite() {
            return refuse("the time must be finite");
        }
        if self.shadow_range != 0.0 && !SHADOW_RANGES.contains(&self.shadow_range) {
            return refuse("the range of the shadow pass must be 0, or from 0.001 to 1e9");
        }
        if self.planes.is_some_and(|[near, far]| !(0.0 < near && near < far && far.is_finite())) {
            return refuse("the near plane must lie between 0 and the far plane");
        }
        Ok(())
    }
}
