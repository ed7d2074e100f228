//! The light that a surface gives off by itself, as a lamp or a lit window does.

use std::sync::Arc;

use crate::assets::image::{Image, to_srgb};
use crate::world::wrap::Wrap;

/// The most that a channel of an emission can be, in linear light. With more, the darkest texel would be white.
const BRIGHTEST: f32 = 1e4;

#[derive(Debug, Clone, PartialEq)]
pub(crate) struct Emission {
    /// In linear light, where 1 is white. It may be more, and is never black.
    pub factor: [f32; 3],
    /// Multiplies `factor`. It lies on the mesh by [`Mesh::emission_uvs`](super::Mesh::emission_uvs).
    pub map: Option<EmissionMap>,
}

#[derive(Debug, Clone)]
pub(crate) struct EmissionMap {
    /// It is opaque.
    pub image: Arc<Image>,
    /// Along u, and along v.
    pub wrap: [Wrap; 2],
    /// Whether texels show as sharp squares from close by.
    pub is_nearest: bool,
}

impl Emission {
    /// The emission of a `colour` in linear light, times a `strength`, with no map yet. `None` if that is black.
    pub(super) fn new(colour: [f32; 3], strength: f32) -> Option<Self> {
        let limited = |value: f32| value.clamp(0.0, BRIGHTEST);
        let factor = colour.map(|channel| limited(limited(channel) * limited(strength)));
        (factor != [0.0; 3]).then_some(Self { factor, map: None })
    }

    /// The factor for gamma-encoded texels.
    pub fn encoded_factor(&self) -> [f32; 3] {
        self.factor.map(to_srgb)
    }

    /// The greatest channel of `factor`.
    pub fn brightness(&self) -> f32 {
        self.factor.into_iter().fold(0.0, f32::max)
    }
}

impl PartialEq for EmissionMap {
    /// Images are told apart by their address, which is far quicker than by their texels.
    fn eq(&self, other: &Self) -> bool {
        Arc::ptr_eq(&self.image, &other.image)
            && self.wrap == other.wrap
            && self.is_nearest == other.is_nearest
    }
}
