//! What the driver is, and what it allows.

use std::fmt;

use glow::HasContext;

use crate::Error;
use crate::shader::Dialect;

impl Dialect {
    /// The `wanted` dialect, or else the best that a context of this `version` has. Fails if the context is too old
    /// or of the wrong family.
    pub(super) fn choose(version: &glow::Version, wanted: Option<Self>) -> Result<Self, Error> {
        for dialect in [Self::Glsl330, Self::Glsl140, Self::Es300] {
            if dialect.runs_on(version) && wanted.is_none_or(|wanted| wanted == dialect) {
                return Ok(dialect);
            }
        }
        let api = if version.is_embedded { "OpenGL ES" } else { "OpenGL" };
        let needed = match wanted {
            None => "OpenGL 3.1 or later, or OpenGL ES 3.0 or later",
            Some(Self::Glsl330) => "OpenGL 3.3 or later",
            Some(Self::Glsl140) => "OpenGL 3.1 or later",
            Some(Self::Es300) => "OpenGL ES 3.0 or later",
        };
        let glow::Version { major, minor, .. } = version;
        Err(Error::Gl(format!("the context is {api} {major}.{minor}, but {needed} is needed")))
    }

    fn runs_on(self, version: &glow::Version) -> bool {
        match self {
            Self::Glsl330 => is_desktop_at_least(version, 3, 3),
            Self::Glsl140 => is_desktop_at_least(version, 3, 1),
            Self::Es300 => version.is_embedded && version.major >= 3,
        }
    }

    /// Whether shaders can write `gl_ClipDistance`. OpenGL ES has clip distances only as an extension.
    pub(crate) fn has_clip_distances(self) -> bool {
        self != Self::Es300
    }
}

/// Whether `version` is desktop OpenGL `major.minor` or later.
pub(super) fn is_desktop_at_least(version: &glow::Version, major: u32, minor: u32) -> bool {
    !version.is_embedded && (version.major, version.minor) >= (major, minor)
}

/// The driver's limits that matter to the renderer.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub(crate) struct Limits {
    /// The longest side of a texture, in texels.
    pub texture_size: u32,
    /// The most layers in an array texture.
    pub array_layers: u32,
    /// The most textures that a fragment shader can read.
    pub texture_units: u32,
    /// The most samples in a pixel.
    pub samples: u32,
    /// The longest side of a picture that can be drawn offscreen, in pixels.
    pub picture_size: u32,
}

impl Limits {
    /// The least that OpenGL 3.3 promises. `picture_size` has no limit here, since OpenGL also promises to draw a
    /// picture as large as the display.
    pub(super) const GUARANTEED: Self =
        Self { texture_size: 1024, array_layers: 256, texture_units: 16, samples: 4, picture_size: u32::MAX };

    pub(super) fn query(gl: &glow::Context) -> Self {
        let get = |name| unsafe { gl.get_parameter_i32(name) }.max(0) as u32;
        Self {
            texture_size: get(glow::MAX_TEXTURE_SIZE),
            array_layers: get(glow::MAX_ARRAY_TEXTURE_LAYERS),
            texture_units: get(glow::MAX_TEXTURE_IMAGE_UNITS),
            samples: get(glow::MAX_SAMPLES),
            picture_size: get(glow::MAX_RENDERBUFFER_SIZE),
        }
    }

    /// Each limit, lowered to `other`'s where `other` allows less.
    pub(super) fn within(&self, other: &Self) -> Self {
        Self {
            texture_size: self.texture_size.min(other.texture_size),
            array_layers: self.array_layers.min(other.array_layers),
            texture_units: self.texture_units.min(other.texture_units),
            samples: self.samples.min(other.samples),
            picture_size: self.picture_size.min(other.picture_size),
        }
    }
}

/// What a bug report needs to say about the OpenGL driver. `Display` prints all of it.
#[derive(Debug, Clone)]
#[non_exhaustive]
pub struct DriverInfo {
    /// `GL_VENDOR`.
    pub vendor: String,
    /// `GL_RENDERER`.
    pub renderer: String,
    /// `GL_VERSION`.
    pub version: String,
    /// `GL_SHADING_LANGUAGE_VERSION`.
    pub glsl_version: String,
    /// The limits that matter to the renderer, by name.
    pub limits: Vec<(&'static str, u32)>,
}

impl DriverInfo {
    /// Asks the driver. `gl` must be current on this thread.
    pub fn query(gl: &glow::Context) -> Self {
        let text = |name| unsafe { gl.get_parameter_string(name) };
        let limits = Limits::query(gl);
        Self {
            vendor: text(glow::VENDOR),
            renderer: text(glow::RENDERER),
            version: text(glow::VERSION),
            glsl_version: text(glow::SHADING_LANGUAGE_VERSION),
            limits: vec![
                ("max_texture_size", limits.texture_size),
                ("max_array_texture_layers", limits.array_layers),
                ("max_texture_image_units", limits.texture_units),
                ("max_samples", limits.samples),
                ("max_renderbuffer_size", limits.picture_size),
            ],
        }
    }
}

impl fmt::Display for DriverInfo {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let Self { vendor, renderer, version, glsl_version, limits } = self;
        write!(
            f,
            "vendor: {vendor}\nrenderer: {renderer}\nversion: {version}\nglsl_version: {glsl_version}"
        )?;
        for (name, value) in limits {
            write!(f, "\n{name}: {value}")?;
        }
        Ok(())
    }
}
