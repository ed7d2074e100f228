//! The shadows of the sky's clouds: a small map of the clouds' density, which is laid on the land along the sun's rays.

use std::rc::Rc;
use std::sync::Arc;

use nalgebra::Point3;

use crate::assets::Image;
use crate::gl::{Format, Gpu, Program, Texture, TextureSpec, Wrap};
use crate::render::images::fitted;
use crate::world::light::clouds::CloudLayer;
use crate::{Error, Scene};

/// The most texels along a side of the map. Fewer blur the shadows more, as the sun's own width does.
pub(in crate::render) const MOST_TEXELS: u32 = 256;
/// The channel of `cloudMap` that holds the density.
const RED: usize = 0;
/// The channel of `skyMap` that holds the opacity.
const ALPHA: usize = 3;

#[derive(Clone)]
pub(in crate::render) struct CloudShadows {
    pub layer: CloudLayer,
    /// Red holds the density of cloud. It repeats, and has no mipmaps.
    pub density: Rc<Texture>,
    /// The texels of `density`, row by row.
    pub texels: Rc<[u8]>,
    /// The picture that `density` was made from.
    image: Arc<Image>,
    /// The channel of `image` that was read.
    channel: usize,
}

impl CloudShadows {
    /// `None` for a scene whose clouds cast no shadows. The map of an `old` version is kept if it still holds.
    pub(super) fn new(gpu: &Gpu, scene: &Scene, old: Option<&Self>) -> Result<Option<Self>, Error> {
        let Some(sky) = &scene.description.sky else { return Ok(None) };
        let material = &sky.material;
        if material.number("cloudShadow") <= 0.0 || material.texture("panoramaMap").is_some() {
            return Ok(None);
        }
        let painting = material.texture("skyMap");
        let Some(map) = painting.or(material.texture("cloudMap")) else { return Ok(None) };
        let image = map.image.clone();
        let channel = if painting.is_some() { ALPHA } else { RED };
        let layer = scene.cloud_layer(material);
        if let Some(old) = old.filter(|old| Arc::ptr_eq(&old.image, &image) && old.channel == channel) {
            return Ok(Some(Self { layer, ..old.clone() }));
        }
        let size = fitted([image.width, image.height], MOST_TEXELS);
        let texels = shrunk_channel(&image, channel, size);
        let spec = TextureSpec { format: Format::R8, wrap: [Wrap::Repeat; 2], ..TextureSpec::plain(size) };
        let density = Texture::new(gpu, spec)?;
        density.upload(0, 0, &texels);
        Ok(Some(Self { layer, density: Rc::new(density), texels: texels.into(), image, channel }))
    }

    /// The width on the ground of a texel of the map, in world units.
    pub fn texel_width(&self) -> f64 {
        let [width, height] = self.density.spec.size;
        self.layer.width() / f64::from(width.max(height))
    }

    pub fn set(&self, program: &Program, eye: &Point3<f64>, time: f64) {
        let layer = &self.layer;
        let [to_u, to_v] = layer.shadow_rows(eye, time);
        program
            .texture("uCloudDensity", &self.density)
            .set("uCloudU", to_u.cast::<f32>())
            .set("uCloudV", to_v.cast::<f32>())
            .set("uCloudShadow", [layer.threshold, layer.sharpness, layer.shadow]);
    }
}

/// One channel of an image, at a smaller size. Each texel is the mean of the pixels that it covers.
fn shrunk_channel(image: &Image, channel: usize, [width, height]: [u32; 2]) -> Vec<u8> {
    let mut texels = Vec::with_capacity((width * height) as usize);
    for row in 0..height {
        let ys = row * image.height / height..(row + 1) * image.height / height;
        for column in 0..width {
            let xs = column * image.width / width..(column + 1) * image.width / width;
            let pixels = ys.clone().flat_map(|y| xs.clone().map(move |x| image.texel(x, y)));
            let sum: usize = pixels.map(|pixel| usize::from(pixel[channel])).sum();
            let count = xs.len() * ys.len();
            texels.push(((sum + count / 2) / count) as u8);
        }
    }
    texels
}
