//! A layer's images. Occlusion and height are packed into its colour, so that they cost no fetch.

use std::rc::Rc;
use std::sync::{Arc, LazyLock};

use rayon::prelude::*;

use crate::Error;
use crate::assets::{Image, Material, Texture};
use crate::render::resource_cache::{ResourceCache, Same, Sendable, SlowKey};
use crate::world::layer_sampler::bilinear;
use crate::world::math::{mix, to_byte};

static GREY: LazyLock<Arc<Image>> =
    LazyLock::new(|| Arc::new(Image { width: 1, height: 1, rgba: vec![190, 190, 190, 255] }));

/// While an occlusion's strength keeps changing, its layer is packed anew this often, in frames.
const REPACKING_PERIOD: u32 = 60;

/// The colour, the height and the occlusion; and the strength of that.
#[derive(PartialEq)]
struct PackingKey([Option<Same<Image>>; 3], f32);

impl SlowKey for PackingKey {
    fn stands_in_for(&self, wanted: &Self) -> Option<u32> {
        (self.0 == wanted.0).then_some(REPACKING_PERIOD)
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
    pub fn packed(&self, resources: &mut ResourceCache) -> Result<Sendable<Image>, Error> {
        if self.height.is_none() && self.occlusion.is_none() {
            return Ok(Rc::new(self.colour.image.clone()));
        }
        let (occlusion, strength) = self.occlusion.clone().unzip();
        let images = [Some(self.colour.image.clone()), self.height.clone(), occlusion];
        let (key, maps) =
            (PackingKey(images.map(|image| image.map(Same)), strength.unwrap_or(0.0)), self.clone());
        resources.share_slowly(key, |_, _| Ok(move || Arc::new(maps.pack())), |_, image| Ok(image))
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
