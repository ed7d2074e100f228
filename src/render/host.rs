//! A place in the frame for the host program's own objects.

use nalgebra::{Matrix4, Point3, Vector4};

use super::view::View;

/// What a host needs to draw its objects into one pass; see [`Renderer::draw_with`](crate::Renderer::draw_with).
///
/// The framebuffer and viewport are set, depth is tested and written, and `glFrontFace` makes
/// counter-clockwise triangles face the viewer, also in the mirror. Culling and blending are off.
#[derive(Debug)]
pub struct HostPass<'a>(pub(super) &'a View);

impl HostPass<'_> {
    /// From world space to clip space, with the planes that the landscape was drawn with. In a large
    /// world, multiply by your model matrix before converting to `f32`.
    pub fn view_projection(&self) -> Matrix4<f64> {
        self.0.view_projection * Matrix4::new_translation(&-self.0.eye.coords)
    }

    /// The viewer, or in the reflection its mirror image.
    pub fn eye(&self) -> Point3<f64> {
        self.0.eye
    }

    /// In the water's passes, the plane on whose positive side things belong, in world space.
    ///
    /// `GL_CLIP_DISTANCE0` is off: enable it if your shader writes `gl_ClipDistance[0]`. On OpenGL ES
    /// the near plane of [`view_projection`](Self::view_projection) does the clipping already.
    pub fn clip_plane(&self) -> Option<Vector4<f64>> {
        self.0.clip.map(|plane| plane - Vector4::w() * plane.xyz().dot(&self.0.eye.coords))
    }
}
