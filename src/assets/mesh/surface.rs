//! How a model's triangles are covered: their texture, how it is sampled, what their alpha does, and their glow.

use std::sync::Arc;

use super::emission::{Emission, EmissionMap};
use crate::assets::image::Image;
pub(crate) use crate::world::wrap::Wrap;

/// What a surface's alpha does. That alpha is the product of the texture's alpha, and the opacities of the material
/// and the vertex.
#[derive(Debug, Clone, Copy, PartialEq)]
pub(crate) enum AlphaMode {
    /// Alpha is ignored.
    Opaque,
    /// The surface is cut away where its alpha is below `cutoff`, and is opaque elsewhere.
    Cutout { cutoff: f32 },
    /// What lies behind shows through, as far as the alpha is below 1.
    Blend,
}

impl Default for AlphaMode {
    fn default() -> Self {
        Self::Cutout { cutoff: 0.5 }
    }
}

/// The default has no texture, repeats, is filtered smoothly, does not glow, and is cut out at an alpha of one half.
#[derive(Debug, Clone, Default)]
pub(crate) struct Surface {
    /// Surfaces that use one image should share its `Arc`, so that they can be drawn together.
    pub map: Option<Arc<Image>>,
    /// Along u, and along v.
    pub wrap: [Wrap; 2],
    /// Whether texels show as sharp squares from close by.
    pub is_nearest: bool,
    pub alpha_mode: AlphaMode,
    /// Whether the file wants only the front of each face drawn. Only a closed body that is blended heeds this.
    pub is_one_sided: bool,
    pub emission: Option<Emission>,
}

impl Surface {
    pub fn is_blended(&self) -> bool {
        self.alpha_mode == AlphaMode::Blend
    }

    pub fn emission_map(&self) -> Option<&EmissionMap> {
        self.emission.as_ref()?.map.as_ref()
    }
}

impl PartialEq for Surface {
    /// Textures are told apart by their address, which is far quicker than by their texels.
    fn eq(&self, other: &Self) -> bool {
        self.map.as_ref().map(Arc::as_ptr) == other.map.as_ref().map(Arc::as_ptr)
            && self.wrap == other.wrap
            && self.is_nearest == other.is_nearest
            && self.alpha_mode == other.alpha_mode
            && self.is_one_sided == other.is_one_sided
            && self.emission == other.emission
    }
}
