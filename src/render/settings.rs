//! How hard the renderer works.

use crate::Dialect;

/// Detail against speed. Every level draws every node of a scene.
#[derive(Debug, Clone, Copy, PartialEq, Eq, Hash, Default)]
#[non_exhaustive]
pub enum Quality {
    /// For the weakest hardware; fits in 64 MB of GPU memory at 1280x720.
    Low,
    /// Fits in 160 MB.
    #[default]
    Medium,
    /// Finer in every way, and antialiased.
    High,
    /// The full-resolution mesh, with the material evaluated at every pixel and no cache.
    Exact,
}

/// Shows the renderer's workings in place of the picture.
#[derive(Debug, Clone, Copy, PartialEq, Eq, Hash, Default)]
#[non_exhaustive]
pub enum DebugView {
    /// The picture itself.
    #[default]
    Off,
    /// The edges of the adaptive mesh.
    Wireframe,
    /// One colour for each layer.
    Weights,
    /// The shading normal, with x, y and z as red, green and blue.
    Normals,
    /// One colour for each level of the quadtree.
    Lod,
    /// What the water mirrors.
    Reflection,
    /// What shows through the water.
    Refraction,
}

/// A renderer's options.
///
/// ```
/// let settings = corrie::Settings::default().quality(corrie::Quality::Low).render_scale(0.75);
/// ```
#[derive(Debug, Clone, PartialEq)]
pub struct Settings {
    pub(super) quality: Quality,
    pub(super) render_scale: f32,
    pub(super) debug_view: DebugView,
    pub(super) profile: bool,
    pub(super) dialect: Option<Dialect>,
    pub(super) minimum_limits: bool,
}

impl Default for Settings {
    fn default() -> Self {
        let (quality, debug_view) = Default::default();
        Self { quality, render_scale: 1.0, debug_view, profile: false, dialect: None, minimum_limits: false }
    }
}

impl Settings {
    /// The default is [`Quality::Medium`].
    #[must_use]
    pub fn quality(self, quality: Quality) -> Self {
        Self { quality, ..self }
    }

    /// Draws at this share of a frame's size, kept within 0.25 to 2, and stretches the result to fit.
    #[must_use]
    pub fn render_scale(self, scale: f32) -> Self {
        Self { render_scale: if scale.is_nan() { 1.0 } else { scale.clamp(0.25, 2.0) }, ..self }
    }

    /// The default is [`DebugView::Off`].
    #[must_use]
    pub fn debug_view(self, debug_view: DebugView) -> Self {
        Self { debug_view, ..self }
    }

    /// Times each pass for [`Stats::passes`](crate::Stats::passes). This stalls the GPU between passes.
    #[must_use]
    pub fn profile(self, profile: bool) -> Self {
        Self { profile, ..self }
    }

    /// Compiles shaders in this dialect, not in the best that the context has. Read only by
    /// [`Renderer::new`](crate::Renderer::new).
    #[must_use]
    pub fn dialect(self, dialect: Dialect) -> Self {
        Self { dialect: Some(dialect), ..self }
    }

    /// Keeps to the limits that every driver guarantees, such as 1024-pixel textures. Read only by
    /// [`Renderer::new`](crate::Renderer::new).
    #[must_use]
    pub fn minimum_limits(self, minimum_limits: bool) -> Self {
        Self { minimum_limits, ..self }
    }
}

/// What a quality means to each pass.
#[derive(Debug, Clone, Copy, PartialEq)]
pub(super) struct Effort {
    /// How far the mesh may stray, in pixels.
    pub mesh_error: f64,
    /// At 720 pixels high. Rougher land gets a larger error, not more triangles.
    pub triangles: usize,
    /// The most pixels that one texel of a page may cover.
    pub texel_size: f64,
    /// Array layers of the page cache, 64 pages each.
    pub page_layers: u32,
    /// The fewest and most pages that a frame fills while some are waiting.
    pub page_fills: [usize; 2],
    pub trilinear: bool,
    /// For all of a scene's own textures together.
    pub texture_bytes: usize,
    pub light_map_side: usize,
    /// The size of the reflection and the refraction pass, as shares of the picture's.
    pub water_scales: [f64; 2],
    /// Whether clouds are lit and ripples cross, at one more fetch each.
    pub second_fetch: bool,
    /// Multiplies the clumps of ground cover, and the range of tree meshes.
    pub plants: f32,
    /// Trees fewer pixels high than this are thinned out.
    pub smallest_tree: f32,
    pub samples: u32,
}

impl Quality {
    pub(super) fn effort(self) -> Effort {
        let medium = Effort {
            mesh_error: 1.0,
            triangles: 70_000,
            texel_size: 1.3,
            page_layers: 14,
            page_fills: [2, 8],
            trilinear: true,
            texture_bytes: 48 << 20,
            light_map_side: 1024,
            water_scales: [0.5, 0.25],
            second_fetch: true,
            plants: 1.0,
            smallest_tree: 8.0,
            samples: 0,
        };
        let high = Effort {
            mesh_error: 0.6,
            triangles: 300_000,
            texel_size: 0.9,
            page_layers: 40,
            page_fills: [6, 32],
            texture_bytes: 512 << 20,
            light_map_side: 2048,
            water_scales: [0.75, 0.5],
            plants: 2.0,
            smallest_tree: 3.0,
            samples: 4,
            ..medium
        };
        match self {
            Self::Low => Effort {
                mesh_error: 2.2,
                triangles: 18_000,
                texel_size: 2.2,
                page_layers: 5,
                page_fills: [1, 3],
                trilinear: false,
                texture_bytes: 18 << 20,
                water_scales: [0.33, 0.15],
                second_fetch: false,
                plants: 0.35,
                smallest_tree: 16.0,
                ..medium
            },
            Self::Medium => medium,
            Self::High => high,
            Self::Exact => Effort { mesh_error: 0.25, triangles: 1_000_000, samples: 0, ..high },
        }
    }
}
