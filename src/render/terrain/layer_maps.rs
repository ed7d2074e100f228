//! A layer's images. Occlusion and height are packed into its colour, so that they cost no fetch.

use std::convert::Infallible;
use std::sync::{Arc, LazyLock};

use rayon::prelude::*;

use crate::Scene;
use crate::assets::{Image, Material, Texture};
use crate::render::scheduler::{Recipe, Stock, Task, Urgency};
use crate::render::settings::Setup;
use crate::world::heights::mosaic::MosaicTile;
use crate::world::layer_sampler::bilinear;
use crate::world::math::{mix, to_byte};

static GREY: LazyLock<Arc<Image>> =
    LazyLock::new(|| Arc::new(Image { width: 1, height: 1, rgba: vec![190, 190, 190, 255] }));

/// The colour maps of a scene's layers that have a height or an occlusion map, with those packed in.
pub(in crate::render) type PackedLayers = Stock<PackingRecipe, Arc<Image>>;

/// What one layer's packed colour map is made from.
pub(in crate::render) struct PackingRecipe(LayerMaps);

impl PartialEq for PackingRecipe {
    fn eq(&self, other: &Self) -> bool {
        self.0.packs_like(&other.0)
    }
}

impl Recipe for PackingRecipe {
    const TASK: Task = Task::PackLayer;

    fn urgency_of(&self, wanted: &Self) -> Urgency {
        if self.0.packed_images() == wanted.0.packed_images() { Urgency::Outdated } else { Urgency::Missing }
    }
}

impl PackingRecipe {
    /// One for each layer of a scene that needs packing.
    pub fn all(scene: &Scene, setup: Setup) -> Vec<Self> {
        let mut recipes = Vec::new();
        for (landscape, ground) in scene.grounds.iter().enumerate() {
            if !setup.uses_built_in_material(scene, landscape) {
                continue;
            }
            let Ok(_) = scene.for_each_material(ground, |tile: &MosaicTile| {
                let material = &scene.description.terrains[tile.terrain].material;
                let layers = material.layers().iter().map(|name| LayerMaps::of(material, Some(name)));
                recipes.extend(layers.filter(LayerMaps::needs_packing).map(Self));
                Ok::<_, Infallible>(())
            });
        }
        recipes
    }

    /// The slow part, for any thread.
    pub fn pack(&self) -> Image {
        self.0.pack()
    }
}

#[derive(Clone)]
pub(super) struct LayerMaps {
    pub colour: Texture,
    pub normals: Option<Arc<Image>>,
    pub height: Option<Arc<Image>>,
    /// With its strength.
    occlusion: Option<(Arc<Image>, f32)>,
}

impl LayerMaps {
    pub fn of(material: &Material, layer: Option<&str>) -> Self {
        let image = |kind: &str| {
            // `rockHeightMap` may be the colour of a layer `rockHeight`.
            let name = Some(format!("{}{kind}", layer?)).filter(|name| !material.layers().contains(name))?;
            Some(material.texture(&format!("{name}Map"))?.image.clone())
        };
        let colour = layer.and_then(|name| material.texture(&format!("{name}Map"))).cloned();
        let strength = layer.map_or(0.0, |name| material.number(&format!("{name}AO")).clamp(0.0, 1.0));
        Self {
            colour: colour.unwrap_or(Texture {
                image: GREY.clone(),
                mipmaps: true,
                bilinear: true,
                repeat: true,
            }),
            normals: image("Normal"),
            height: image("Height"),
            occlusion: image("AO").map(|image| (image, strength)),
        }
    }

    /// The colour, darkened by the occlusion. Alpha is the height, moved so that its mean is one half.
    pub fn packed(&self, stock: &PackedLayers) -> Arc<Image> {
        if !self.needs_packing() {
            return self.colour.image.clone();
        }
        stock
            .get(|recipe| recipe.0.packs_like(self))
            .expect("layers are packed before materials are made")
            .clone()
    }

    fn needs_packing(&self) -> bool {
        self.height.is_some() || self.occlusion.is_some()
    }

    /// The addresses of the colour, the height and the occlusion.
    fn packed_images(&self) -> [Option<*const Image>; 3] {
        let occlusion = self.occlusion.as_ref().map(|(image, _)| image);
        [Some(&self.colour.image), self.height.as_ref(), occlusion].map(|image| image.map(Arc::as_ptr))
    }

    fn packs_like(&self, other: &Self) -> bool {
        let strength = |maps: &Self| maps.occlusion.as_ref().map(|&(_, strength)| strength);
        self.packed_images() == other.packed_images() && strength(self) == strength(other)
    }

    fn pack(&self) -> Image {
        let occlusion = self.occlusion.as_ref().map(|(image, strength)| (&**image, *strength));
        let images = [Some(&*self.colour.image), self.height.as_deref(), occlusion.map(|(image, _)| image)];
        let [width, height] = images
            .into_iter()
            .flatten()
            .fold([1; 2], |[width, height], image| [width.max(image.width), height.max(image.height)]);
        let read = |image: &Image, x: u32, y: u32| {
            let texels = image.rgba.as_chunks::<4>().0;
            if [image.width, image.height] == [width, height] {
                return texels[(y * width + x) as usize].map(|byte| f32::from(byte) / 255.0);
            }
            let at = [(x, width), (y, height)].map(|(at, side)| (f64::from(at) + 0.5) / f64::from(side));
            bilinear(texels, [image.width as usize, image.height as usize], at, self.colour.repeat)
        };
        let heights = self.height.as_deref().map(|image| {
            let sum: u64 = image.rgba.iter().step_by(4).map(|&red| u64::from(red)).sum();
            (image, (sum as f64 / (image.rgba.len() / 4) as f64 / 255.0) as f32)
        });
        let mut rgba = vec![0; width as usize * height as usize * 4];
        rgba.par_chunks_mut(width as usize * 4).enumerate().for_each(|(y, row)| {
            for (x, texel) in (0..).zip(row.as_chunks_mut::<4>().0) {
                let read = |image: &Image| read(image, x, y as u32);
                let open = occlusion.map_or(1.0, |(image, strength)| mix(1.0, read(image)[0], strength));
                let level = heights.map_or(0.5, |(image, mean)| read(image)[0] - mean + 0.5);
                let [red, green, blue, _] = read(&self.colour.image);
                *texel = [red * open, green * open, blue * open, level].map(to_byte);
            }
        });
        Image { width, height, rgba }
    }
}
