//! A layer's images. Occlusion and height are packed into the layer's colour map, so that they cost no fetch.

use std::borrow::Cow;
use std::convert::Infallible;
use std::sync::{Arc, LazyLock};

use rayon::prelude::*;

use crate::Scene;
use crate::assets::{Image, Material, Texture};
use crate::render::images::{FinerImages, TexelSource, array_size};
use crate::render::scheduler::{Recipe, Stock, Task, Urgency};
use crate::render::settings::Setup;
use crate::world::heights::mosaic::MosaicTile;
use crate::world::layer_sampler::bilinear;
use crate::world::math::{mix, to_byte};

/// The colour map of a layer that has none.
static GREY: LazyLock<Arc<Image>> = LazyLock::new(|| Arc::new(Image::new([1, 1], vec![190, 190, 190, 255])));

/// The packed colour maps of those layers of a scene that have a height map or an occlusion map.
pub(in crate::render) type PackedLayers = Stock<PackingRecipe, Arc<PackedLayer>>;

/// A layer's colour map with its occlusion and height packed in.
pub(in crate::render) struct PackedLayer {
    maps: LayerMaps,
    /// Packed from the images that the scene keeps.
    kept: Image,
}

impl TexelSource for PackedLayer {
    fn full_size(&self) -> [u32; 2] {
        array_size(self.maps.sources().into_iter().flatten().map(|image| image.full_size()), u32::MAX)
    }

    fn kept(&self) -> &Image {
        &self.kept
    }

    /// Finer images are packed anew for each upload. Holding the results would take as much memory as the texture does.
    fn finest(&self, finer: &FinerImages) -> Cow<'_, Image> {
        if self.maps.sources().into_iter().flatten().any(|image| finer.has_finer(image)) {
            Cow::Owned(self.maps.pack(finer))
        } else {
            Cow::Borrowed(&self.kept)
        }
    }
}

/// What one layer's packed colour map is made from.
pub(in crate::render) struct PackingRecipe {
    maps: LayerMaps,
}

impl PartialEq for PackingRecipe {
    fn eq(&self, other: &Self) -> bool {
        self.maps.packs_like(&other.maps)
    }
}

impl Recipe for PackingRecipe {
    const TASK: Task = Task::PackLayer;

    /// A packed map can stand in for another that differs only in the strength of its occlusion.
    fn urgency_of(&self, wanted: &Self) -> Urgency {
        if self.maps.packs_images_of(&wanted.maps) { Urgency::Outdated } else { Urgency::Missing }
    }
}

impl PackingRecipe {
    /// One recipe for each layer of a scene that needs packing.
    pub fn all(scene: &Scene, setup: Setup) -> Vec<Self> {
        let mut recipes = Vec::new();
        for (landscape, ground) in scene.grounds.iter().enumerate() {
            if !setup.uses_built_in_material(scene, landscape) {
                continue;
            }
            let Ok(_) = scene.for_each_material(ground, |tile: &MosaicTile| {
                let material = &scene.description.terrains[tile.terrain].material;
                for name in material.layers() {
                    let maps = LayerMaps::of(material, Some(name));
                    if maps.needs_packing() {
                        recipes.push(Self { maps });
                    }
                }
                Ok::<_, Infallible>(())
            });
        }
        recipes
    }

    /// Makes the packed map. This is slow, and may run on any thread.
    pub fn pack(&self) -> PackedLayer {
        PackedLayer { maps: self.maps.clone(), kept: self.maps.pack(&FinerImages::default()) }
    }
}

#[derive(Clone)]
struct Occlusion {
    image: Arc<Image>,
    /// How much of the image's darkening is applied, from 0 to 1.
    strength: f32,
}

/// The images that a material names for one layer.
#[derive(Clone)]
pub(super) struct LayerMaps {
    pub colour: Texture,
    pub normals: Option<Arc<Image>>,
    pub height: Option<Arc<Image>>,
    pub roughness: Option<Arc<Image>>,
    occlusion: Option<Occlusion>,
}

impl LayerMaps {
    /// The maps of the layer with this name. With no name, there is only a grey colour map.
    pub fn of(material: &Material, layer: Option<&str>) -> Self {
        let grey = || Texture { image: GREY.clone(), mipmaps: true, bilinear: true, repeat: true };
        let Some(layer) = layer else {
            return Self { colour: grey(), normals: None, height: None, roughness: None, occlusion: None };
        };
        let image = |kind: &str| {
            let name = format!("{layer}{kind}");
            // `rockHeightMap` may be the colour map of a layer `rockHeight`.
            if material.layers().contains(&name) {
                return None;
            }
            Some(material.texture(&format!("{name}Map"))?.image.clone())
        };
        let strength = material.number(&format!("{layer}AO")).clamp(0.0, 1.0);
        Self {
            colour: material.texture(&format!("{layer}Map")).cloned().unwrap_or_else(grey),
            normals: image("Normal"),
            height: image("Height"),
            roughness: image("Roughness"),
            occlusion: image("AO").map(|image| Occlusion { image, strength }),
        }
    }

    /// The packed colour map from `stock`, or the colour map itself if there is nothing to pack into it.
    pub fn packed(&self, stock: &PackedLayers) -> Arc<dyn TexelSource> {
        if !self.needs_packing() {
            return self.colour.image.clone();
        }
        let packed = stock.get(|recipe| recipe.maps.packs_like(self));
        packed.expect("layers are packed before materials are made").clone()
    }

    fn needs_packing(&self) -> bool {
        self.height.is_some() || self.occlusion.is_some()
    }

    /// The images that are packed together: the colour, the height and the occlusion.
    fn sources(&self) -> [Option<&Arc<Image>>; 3] {
        let occlusion = self.occlusion.as_ref().map(|occlusion| &occlusion.image);
        [Some(&self.colour.image), self.height.as_ref(), occlusion]
    }

    /// Whether both pack the very same images. Only their addresses are compared.
    fn packs_images_of(&self, other: &Self) -> bool {
        let addresses = |maps: &Self| maps.sources().map(|image| image.map(Arc::as_ptr));
        addresses(self) == addresses(other)
    }

    /// Whether `pack` gives the same image for both.
    fn packs_like(&self, other: &Self) -> bool {
        let strength = |maps: &Self| maps.occlusion.as_ref().map(|occlusion| occlusion.strength);
        self.packs_images_of(other) && strength(self) == strength(other)
    }

    /// The colour, darkened by the occlusion. Alpha is the height, moved so that its mean is one half. The result is as
    /// wide and as high as the largest source.
    fn pack(&self, finer: &FinerImages) -> Image {
        let colour = finer.finest(&self.colour.image);
        let heights = self.height.as_ref().map(|image| finer.finest(image));
        let occlusion = self.occlusion.as_ref().map(|occlusion| finer.finest(&occlusion.image));
        let strength = self.occlusion.as_ref().map_or(0.0, |occlusion| occlusion.strength);
        let sources = [Some(&colour), heights.as_ref(), occlusion.as_ref()].into_iter().flatten();
        let [width, height] = array_size(sources.map(|image| [image.width, image.height]), u32::MAX);
        let mean_height = heights.as_deref().map_or(0.0, mean_red);
        let mut rgba = vec![0; width as usize * height as usize * 4];
        rgba.par_chunks_mut(width as usize * 4).enumerate().for_each(|(y, row)| {
            for (x, texel) in (0..).zip(row.as_chunks_mut::<4>().0) {
                let read =
                    |image: &Image| resampled(image, [width, height], [x, y as u32], self.colour.repeat);
                let openness = match &occlusion {
                    Some(occlusion) => mix(1.0, read(occlusion)[0], strength),
                    None => 1.0,
                };
                let alpha = match &heights {
                    Some(heights) => read(heights)[0] - mean_height + 0.5,
                    None => 0.5,
                };
                let [red, green, blue, _] = read(&colour);
                *texel = [red * openness, green * openness, blue * openness, alpha].map(to_byte);
            }
        });
        Image::new([width, height], rgba)
    }
}

/// The mean of an image's red channel, from 0 to 1.
fn mean_red(image: &Image) -> f32 {
    let sum: u64 = image.rgba.iter().step_by(4).map(|&red| u64::from(red)).sum();
    let texels = image.rgba.len() / 4;
    (sum as f64 / texels as f64 / 255.0) as f32
}

/// The texel at `x` and `y` of an image that is stretched to `width` and `height`, with channels from 0 to 1.
#[inline]
fn resampled(image: &Image, [width, height]: [u32; 2], [x, y]: [u32; 2], repeats: bool) -> [f32; 4] {
    let texels = image.rgba.as_chunks::<4>().0;
    if image.width == width && image.height == height {
        return texels[(y * width + x) as usize].map(|byte| f32::from(byte) / 255.0);
    }
    let u = (f64::from(x) + 0.5) / f64::from(width);
    let v = (f64::from(y) + 0.5) / f64::from(height);
    bilinear(texels, [image.width as usize, image.height as usize], [u, v], repeats)
}
