//! A place in the frame for the host program's own objects.

use std::fmt;
use std::sync::LazyLock;

use nalgebra::{Matrix4, Point3, Vector4};

use super::haze::Haze;
use super::light::Light;
use super::shaders;
use super::view::View;
use crate::Error;
use crate::gl::{Depth, Gpu, Program, State};

/// Goes before the private names in `HostShader::glsl`, and so keeps them apart from the host's names.
const PREFIX: &str = "corrie_";
/// The names in `HostShader::glsl` that start like this are for the host to call, and get no `PREFIX`.
const PUBLIC_PREFIX: &str = "corrie";

/// What a host needs to draw its objects into one pass; see [`Renderer::draw_with`](crate::Renderer::draw_with).
///
/// The framebuffer and viewport are set, depth is tested and written, and `glFrontFace` makes
/// counter-clockwise triangles face the viewer, also in the mirror. Culling and blending are off.
/// The [transparent](Self::is_transparent) and the [shadow](Self::is_shadow) pass differ.
pub struct HostPass<'a> {
    pub(super) view: &'a View,
    pub(super) haze: &'a Haze,
    pub(super) light: &'a Light,
    pub(super) kind: HostPassKind,
}

#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub(super) enum HostPassKind {
    Shadow,
    Opaque,
    Transparent,
}

impl HostPass<'_> {
    /// From world space to clip space, with the planes that the landscape was drawn with. In a large
    /// world, multiply by your model matrix before converting to `f32`.
    pub fn view_projection(&self) -> Matrix4<f64> {
        // `View::with_distant_eye` has scaled an orthographic projection. The host gets it with a w of 1.
        let scale = if self.view.is_orthographic() { self.view.projection.m44 } else { 1.0 };
        self.view.view_projection / scale * Matrix4::new_translation(&-self.view.eye.coords)
    }

    /// The viewer, or in the reflection its mirror image. For an orthographic camera, a point far back on
    /// the line of sight.
    pub fn eye(&self) -> Point3<f64> {
        self.view.eye
    }

    /// In the water's passes, the plane on whose positive side things belong, in world space.
    ///
    /// `GL_CLIP_DISTANCE0` is off: enable it if your shader writes `gl_ClipDistance[0]`. On OpenGL ES
    /// the near plane of [`view_projection`](Self::view_projection) does the clipping already.
    pub fn clip_plane(&self) -> Option<Vector4<f64>> {
        let plane_from_eye = self.view.clip?;
        let eye_offset = plane_from_eye.xyz().dot(&self.view.eye.coords);
        // The land's margin is taken out. With it, a floating object would show its wet part mirrored above the water.
        Some(plane_from_eye - Vector4::w() * (eye_offset + self.view.clip_margin))
    }

    /// Whether this is the call after water and sky, which [`Frame::transparent_pass`](crate::Frame::transparent_pass)
    /// asks for. Then blending by source alpha is on, and depth is tested but not written.
    pub fn is_transparent(&self) -> bool {
        self.kind == HostPassKind::Transparent
    }

    /// Whether this is the call that [`Frame::shadow_pass`](crate::Frame::shadow_pass) asks for. Then the camera is the
    /// sun, and is orthographic. Draw all that casts a shadow, even if the picture does not show it, with any shader:
    /// only depth is kept.
    pub fn is_shadow(&self) -> bool {
        self.kind == HostPassKind::Shadow
    }

    /// Makes a host's program the current one, and gives it this pass's light, shadows and haze. This uses
    /// texture unit 15, and leaves unit 0 active.
    pub fn use_shader(&self, shader: &HostShader) {
        shader.program.bind_for_host(|program| {
            self.haze.set(program, self.view);
            self.light.set_for_host(program, self.view);
        });
    }
}

impl HostPass<'_> {
    /// Sets the GL state that the host is promised, calls the host, and undoes what it may have set.
    pub(super) fn run(&self, gpu: &Gpu, objects: &mut dyn FnMut(&HostPass)) {
        let depth = if self.is_transparent() { Depth::Test } else { Depth::Write };
        gpu.release();
        gpu.apply(State { depth, blend: self.is_transparent(), ..State::FLAT });
        gpu.wind(self.view.mirrored);
        objects(self);
        gpu.reset();
    }
}

impl fmt::Debug for HostPass<'_> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.debug_struct("HostPass")
            .field("eye", &self.eye())
            .field("is_transparent", &self.is_transparent())
            .field("is_shadow", &self.is_shadow())
            .finish_non_exhaustive()
    }
}

/// A program of the host's that contains [`HostShader::glsl`], and so can light its objects as the landscape is lit.
///
/// [`Renderer::host_shader`](crate::Renderer::host_shader) makes one. The program stays the host's to delete, and
/// needs a new `HostShader` if it is linked again.
pub struct HostShader {
    program: Program,
}

impl HostShader {
    /// Text to put in one shader of the program, after `#version` and any default precision. It suits GLSL 1.40 and
    /// later, and ES 3.00. Positions are in world space, less [`HostPass::eye`]. It defines:
    ///
    /// ```glsl
    /// float corrieSunlight(vec3 position);                       // the share of the sun that reaches it
    /// vec3 corrieLight(vec3 color, vec3 position, vec3 normal);  // a matt surface under the sun and the sky
    /// vec3 corrieHaze(vec3 color, vec3 position);                // a lit colour as the eye sees it
    /// ```
    ///
    /// The other names in the text start with `corrie_`, and may change between releases.
    pub fn glsl() -> &'static str {
        static TEXT: LazyLock<String> =
            LazyLock::new(|| shaders::prefixed("host.glsl", PREFIX, PUBLIC_PREFIX));
        &TEXT
    }

    pub(super) fn new(gpu: &Gpu, program: glow::Program) -> Result<Self, Error> {
        let program = Program::of_host(gpu, program, PREFIX);
        gpu.release();
        let program = program.ok_or_else(|| Error::Argument("the host's program is not linked".into()))?;
        Ok(Self { program })
    }
}

impl fmt::Debug for HostShader {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.debug_struct("HostShader").finish_non_exhaustive()
    }
}
