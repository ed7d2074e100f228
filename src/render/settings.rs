//! How hard the renderer works.

use super::geometry_cache::CacheSize;
use super::passing_shade::PassingShadeOptions;
use crate::gl::Filter;
use crate::world::lod::ErrorWeights;
use crate::world::pages::choice::Allowance;
use crate::world::pages::patch::{MOST_NORMALS, PatchDetail};
use crate::{Dialect, Scene};

/// The smallest `Settings::render_scale`.
const LEAST_RENDER_SCALE: f32 = 0.25;
/// The greatest `Settings::render_scale`.
const MOST_RENDER_SCALE: f32 = 2.0;
/// The samples of each pixel with `Antialias::Msaa`. Every driver must offer this many.
const MSAA_SAMPLES: u32 = 4;

/// Detail against speed. Every level draws every node of a scene.
#[derive(Debug, Clone, Copy, PartialEq, Eq, Hash, Default)]
#[non_exhaustive]
pub enum Quality {
    /// For the weakest hardware; fits in 64 MB of GPU memory at 1280x720.
    Low,
    /// Fits in 160 MB of GPU memory.
    #[default]
    Medium,
    /// Finer in every way, and multisampled unless [`Settings::antialias`] says otherwise.
    High,
    /// The full-resolution mesh, with the material evaluated at every pixel and no cache.
    Exact,
}

/// How the stair steps along outlines are smoothed.
#[derive(Debug, Clone, Copy, PartialEq, Eq, Hash, Default)]
#[non_exhaustive]
pub enum Antialias {
    /// [`Msaa`](Self::Msaa) at [`Quality::High`], and [`Off`](Self::Off) at every other quality.
    #[default]
    Auto,
    /// Each pixel shows what lies at its centre.
    Off,
    /// A filter on the finished picture that blurs hard edges along their length. It is cheap, and can be switched
    /// on and off between any two frames.
    Fxaa,
    /// Four samples in each pixel, which also steadies things thinner than a pixel. It takes far more time and
    /// memory. Switching it on or off prepares the scene again, as a change of quality does.
    Msaa,
}

impl Antialias {
    /// The kind that is drawn at `quality`. This is never [`Auto`](Self::Auto).
    #[must_use]
    pub fn at(self, quality: Quality) -> Self {
        match (self, quality) {
            (Self::Auto, Quality::High) => Self::Msaa,
            (Self::Auto, _) => Self::Off,
            (chosen, _) => chosen,
        }
    }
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
    /// The ground's gloss, from black for matt to white for wet.
    Gloss,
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
    pub(super) antialias: Antialias,
    pub(super) debug_view: DebugView,
    pub(super) profile: bool,
    pub(super) dialect: Option<Dialect>,
    pub(super) minimum_limits: bool,
}

impl Default for Settings {
    fn default() -> Self {
        Self {
            quality: Quality::default(),
            render_scale: 1.0,
            antialias: Antialias::default(),
            debug_view: DebugView::default(),
            profile: false,
            dialect: None,
            minimum_limits: false,
        }
    }
}

impl Settings {
    /// Chooses between detail and speed. The default is [`Quality::Medium`].
    #[must_use]
    pub fn quality(self, quality: Quality) -> Self {
        Self { quality, ..self }
    }

    /// Draws at this share of a frame's size, kept within 0.25 to 2, and stretches the result to fit.
    #[must_use]
    pub fn render_scale(self, scale: f32) -> Self {
        let render_scale =
            if scale.is_nan() { 1.0 } else { scale.clamp(LEAST_RENDER_SCALE, MOST_RENDER_SCALE) };
        Self { render_scale, ..self }
    }

    /// Chooses how outlines are smoothed. The default, [`Antialias::Auto`], follows the quality.
    #[must_use]
    pub fn antialias(self, antialias: Antialias) -> Self {
        Self { antialias, ..self }
    }

    /// Shows some of the renderer's workings in place of the picture. The default is [`DebugView::Off`].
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

    /// What [`quality`](Self::quality) has set.
    pub fn get_quality(&self) -> Quality {
        self.quality
    }

    /// What [`render_scale`](Self::render_scale) has set.
    pub fn get_render_scale(&self) -> f32 {
        self.render_scale
    }

    /// What [`antialias`](Self::antialias) has set.
    pub fn get_antialias(&self) -> Antialias {
        self.antialias
    }

    /// What [`debug_view`](Self::debug_view) has set.
    pub fn get_debug_view(&self) -> DebugView {
        self.debug_view
    }

    /// What [`profile`](Self::profile) has set.
    pub fn get_profile(&self) -> bool {
        self.profile
    }

    /// What [`dialect`](Self::dialect) has set.
    pub fn get_dialect(&self) -> Option<Dialect> {
        self.dialect
    }

    /// What [`minimum_limits`](Self::minimum_limits) has set.
    pub fn get_minimum_limits(&self) -> bool {
        self.minimum_limits
    }

    /// See `Setup::has_host_shadows`.
    pub(super) fn setup(&self, has_host_shadows: bool) -> Setup {
        let is_multisampled = self.antialias.at(self.quality) == Antialias::Msaa;
        Setup { quality: self.quality, is_multisampled, debug_view: self.debug_view, has_host_shadows }
    }
}

/// The settings that a scene is prepared for.
#[derive(Debug, Clone, Copy, PartialEq)]
pub(super) struct Setup {
    pub quality: Quality,
    /// Cut-outs have other shaders where the picture is multisampled. FXAA needs nothing of a scene.
    pub is_multisampled: bool,
    pub debug_view: DebugView,
    /// Whether any frame so far has asked for the host's shadows. Frames that do not ask keep the same shaders.
    pub has_host_shadows: bool,
}

impl Setup {
    pub fn preset(self) -> QualityPreset {
        let samples = if self.is_multisampled { MSAA_SAMPLES } else { 0 };
        QualityPreset { samples, ..self.quality.preset() }
    }

    /// Whether the debug view is about the ground, which plants, models and haze would hide.
    pub fn shows_bare_ground(self) -> bool {
        !matches!(self.debug_view, DebugView::Off | DebugView::Reflection | DebugView::Refraction)
    }

    /// Whether a landscape is drawn with the built-in material, and not with a shader of the user's.
    pub fn uses_built_in_material(self, scene: &Scene, landscape: usize) -> bool {
        // These views show what the built-in material makes of the ground.
        matches!(self.debug_view, DebugView::Weights | DebugView::Normals | DebugView::Lod | DebugView::Gloss)
            || scene.first_node(landscape).material.shader().is_none()
    }
}

/// The pixels of the picture for which a quality's figures are given.
pub(super) const USUAL_PIXELS: f32 = 1280.0 * 720.0;

/// How well relief of a pixel or two is kept. On rough land, the fine kind takes about twice the triangles.
#[derive(Debug, Clone, Copy, PartialEq)]
pub(super) struct ReliefDetail {
    /// How much each kind of error counts when a chunk is meshed.
    pub errors: ErrorWeights,
    /// The detail from which a side page is baked. A page from above has as many normals, and fewer heights.
    pub side_page: PatchDetail,
}

impl ReliefDetail {
    const COARSE: Self = Self {
        errors: ErrorWeights { full_step: 8.0, narrowing: 0.5, on_cliffs: 0.4 },
        side_page: PatchDetail { heights: 36, normals: 144 },
    };
    /// For wooded land. Its far peaks keep their outlines with little over half the triangles of `COARSE`.
    const WOODED: Self =
        Self { errors: ErrorWeights { full_step: 16.0, narrowing: 0.7, on_cliffs: 0.4 }, ..Self::COARSE };
    pub const FINE: Self = Self {
        errors: ErrorWeights { full_step: 1.0, narrowing: 0.5, on_cliffs: 0.7 },
        side_page: PatchDetail { heights: 68, normals: MOST_NORMALS },
    };
}

/// What a quality means to each pass.
#[derive(Debug, Clone, Copy, PartialEq)]
pub(super) struct QualityPreset {
    /// How far the mesh may stray from the ground, in pixels.
    pub mesh_error: f64,
    /// The relief of bare land, and then that of land where a forest takes its share of the frame.
    pub relief: [ReliefDetail; 2],
    /// The size of each terrain's cache of meshes.
    pub chunk_cache: CacheSize,
    /// The most pixels that one texel of a page may cover.
    pub texel_size: f64,
    /// The array layers of the page cache. Each holds 64 pages.
    pub page_layers: u32,
    /// The work that a frame of 1280x720 with no plants may spend on the terrain's material.
    pub allowance: Allowance,
    /// Plants with this many triangles in view leave the material only the least share of its allowance.
    pub crowded_plants: usize,
    /// The filter for the terrain's own textures.
    pub layer_filter: Filter,
    /// The filter for all other textures: pages, foliage, clouds and ripples.
    pub filter: Filter,
    /// From how many sides a tree's impostors show it.
    pub impostor_bearings: u32,
    /// The height of one impostor's picture, in texels.
    pub impostor_height: u32,
    /// The GPU memory for all of a scene's own textures together.
    pub texture_bytes: usize,
    /// The most texels along a side of a light map.
    pub light_map_side: usize,
    /// The texels along a side of the map of near trees' shadows.
    pub tree_shadow_side: u32,
    /// The texels along a side of the map of the host's shadows.
    pub host_shadow_side: u32,
    /// Whether clouds cast shadows, in a scene that asks for them.
    pub has_cloud_shadows: bool,
    /// The mipmap of the pages whose size their gloss pages have. `None` leaves gloss out.
    pub gloss_mipmap: Option<u32>,
    /// The kinds of passing shade that the scene and the host ask for, as far as the quality has them. A scene state
    /// fills this in.
    pub passing_shade: PassingShadeOptions,
    /// The most texels along a side of the picture that a model's shadows are cast from.
    pub model_shadow_side: usize,
    /// The width and height of the water's reflection, as a share of the picture's.
    pub reflection_scale: f64,
    /// The width and height of the water's refraction, as a share of the picture's.
    pub refraction_scale: f64,
    /// Whether clouds are lit and ripples cross, at one more fetch each.
    pub second_fetch: bool,
    /// The factor on the number of clumps of ground cover, and on the area in which trees are meshes.
    pub plants: f32,
    /// Trees fewer pixels high than this are thinned out.
    pub smallest_tree: f32,
    /// A far tree of which nearer crowns leave fewer pixels than this is left out.
    pub least_tree_glimpse: f32,
    /// The factor on the distances up to which trees get their finer levels of detail.
    pub tree_detail: f32,
    /// How many trees a view may sort and cull anew in a frame, beyond those that it must.
    pub tree_work: usize,
    /// The GPU memory for the cached cards of each forest.
    pub tree_cache_bytes: usize,
    /// The samples of each pixel, or 0 for no multisampling. This follows `Settings::antialias`.
    pub samples: u32,
}

impl Quality {
    pub(super) fn preset(self) -> QualityPreset {
        let medium = QualityPreset {
            mesh_error: 1.0,
            relief: [ReliefDetail::FINE, ReliefDetail::WOODED],
            chunk_cache: CacheSize { entries: 2048, bytes: 12 << 20 },
            texel_size: 1.33,
            page_layers: 12,
            allowance: Allowance { least: 0.7, usual: 10.0, most: 26.0, tolerated_blur: 0.19 },
            crowded_plants: 70_000,
            layer_filter: Filter::Bilinear,
            filter: Filter::Bilinear,
            impostor_bearings: 12,
            impostor_height: 256,
            texture_bytes: 52 << 20,
            light_map_side: 1024,
            tree_shadow_side: 512,
            host_shadow_side: 1024,
            has_cloud_shadows: true,
            gloss_mipmap: Some(2),
            passing_shade: PassingShadeOptions::default(),
            model_shadow_side: 512,
            reflection_scale: 0.4,
            refraction_scale: 0.2,
            second_fetch: true,
            plants: 1.0,
            smallest_tree: 16.0,
            least_tree_glimpse: 6.0,
            tree_detail: 1.0,
            tree_work: 300,
            tree_cache_bytes: 4 << 20,
            samples: 0,
        };
        let high = QualityPreset {
            mesh_error: 0.6,
            relief: [ReliefDetail::FINE; 2],
            chunk_cache: CacheSize { entries: 4096, bytes: 32 << 20 },
            texel_size: 0.9,
            page_layers: 40,
            filter: Filter::Trilinear,
            allowance: Allowance { least: 4.0, usual: 32.0, most: 64.0, tolerated_blur: 0.1 },
            crowded_plants: 150_000,
            layer_filter: Filter::Trilinear,
            impostor_bearings: 16,
            texture_bytes: 512 << 20,
            light_map_side: 2048,
            tree_shadow_side: 1024,
            host_shadow_side: 2048,
            gloss_mipmap: Some(1),
            model_shadow_side: 1024,
            reflection_scale: 0.75,
            refraction_scale: 0.5,
            plants: 2.0,
            smallest_tree: 3.0,
            least_tree_glimpse: 0.5,
            tree_work: 2000,
            tree_cache_bytes: 24 << 20,
            ..medium
        };
        match self {
            Self::Low => QualityPreset {
                mesh_error: 2.0,
                relief: [ReliefDetail::COARSE, ReliefDetail::WOODED],
                chunk_cache: CacheSize { entries: 1024, bytes: 2 << 20 },
                texel_size: 2.4,
                page_layers: 4,
                allowance: Allowance { least: 0.35, usual: 4.0, most: 14.0, tolerated_blur: 0.24 },
                crowded_plants: 25_000,
                impostor_bearings: 6,
                impostor_height: 192,
                texture_bytes: 23 << 20,
                host_shadow_side: 512,
                has_cloud_shadows: false,
                gloss_mipmap: None,
                model_shadow_side: 256,
                reflection_scale: 0.3,
                refraction_scale: 0.15,
                second_fetch: false,
                plants: 0.3,
                smallest_tree: 23.0,
                least_tree_glimpse: 22.0,
                tree_detail: 0.7,
                tree_work: 150,
                tree_cache_bytes: 768 << 10,
                ..medium
            },
            Self::Medium => medium,
            Self::High => high,
            Self::Exact => QualityPreset { mesh_error: 0.25, ..high },
        }
    }
}
