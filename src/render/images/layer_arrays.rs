//! The two array textures that hold the maps of a terrain's layers.

use std::sync::Arc;

use super::mipmaps::fitted;
use crate::assets::{Image, Material};

/// What follows a layer's name in the name of its roughness map.
const ROUGHNESS_MAP: &str = "RoughnessMap";

pub(super) struct LayerArray {
    kinds: &'static [MapKind],
    /// The bytes of a texel of one layer, on the GPU.
    pub texel_bytes: usize,
    /// Whether the array holds the layers' colours, which are the last textures to be scaled down.
    pub holds_colours: bool,
}

struct MapKind {
    /// What follows a layer's name in the name of the sampler.
    suffix: &'static str,
    /// How many of the map's channels are read, counting from red.
    channels: usize,
}

pub(super) const LAYER_ARRAYS: [LayerArray; 2] = [
    // Height and occlusion are packed into the colour.
    LayerArray {
        kinds: &[
            MapKind { suffix: "Map", channels: 3 },
            MapKind { suffix: "HeightMap", channels: 1 },
            MapKind { suffix: "AOMap", channels: 1 },
        ],
        texel_bytes: 4,
        holds_colours: true,
    },
    // Each roughness map is one more layer of this array.
    LayerArray {
        kinds: &[
            MapKind { suffix: "NormalMap", channels: 2 },
            MapKind { suffix: ROUGHNESS_MAP, channels: 1 },
        ],
        texel_bytes: 2,
        holds_colours: false,
    },
];

/// One sampler that can go into an array.
pub(super) struct LayerMap<'a> {
    pub sampler: String,
    /// `None` if the material leaves the sampler out.
    pub image: Option<&'a Arc<Image>>,
    /// See [`MapKind::channels`].
    pub channels: usize,
}

impl LayerArray {
    /// How many layers the array has for a material.
    pub fn layer_count(&self, material: &Material) -> usize {
        let is_roughness = |map: &&LayerMap| map.image.is_some() && map.sampler.ends_with(ROUGHNESS_MAP);
        material.layers().len() + self.maps(material).iter().filter(is_roughness).count()
    }

    /// Each kind of map of each of a material's layers.
    pub fn maps<'a>(&self, material: &'a Material) -> Vec<LayerMap<'a>> {
        let mut maps = Vec::new();
        for layer in material.layers() {
            for kind in self.kinds {
                let sampler = format!("{layer}{}", kind.suffix);
                let image = material.texture(&sampler).map(|texture| &texture.image);
                maps.push(LayerMap { sampler, image, channels: kind.channels });
            }
        }
        maps
    }
}

/// The size to which pictures are stretched to share a texture: the greatest width and the greatest height among their
/// `sizes`, halved until neither exceeds `longest_side`.
pub(in crate::render) fn array_size(sizes: impl Iterator<Item = [u32; 2]>, longest_side: u32) -> [u32; 2] {
    let greatest =
        sizes.fold([1, 1], |[widest, highest], [width, height]| [width.max(widest), height.max(highest)]);
    fitted(greatest, longest_side)
}
