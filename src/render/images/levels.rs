//! A texture's texels, made ready on any thread and uploaded on the drawing one.

use rayon::prelude::*;

use super::mipmaps::{Content, Texels};
use crate::Error;
use crate::gl::{Gpu, Texture, TextureSpec};

/// Every level of every layer of a texture. Any thread can make them.
pub(in crate::render) struct Mipmaps {
    spec: TextureSpec,
    layers: Vec<Vec<Vec<u8>>>,
}

impl Mipmaps {
    pub fn new(layers: Vec<(Texels, Content)>, spec: TextureSpec) -> Self {
        let layers = layers.into_par_iter().map(|(texels, content)| texels.mipmaps(&spec, content));
        Self { spec, layers: layers.collect() }
    }

    pub fn upload(&self, gpu: &Gpu) -> Result<Texture, Error> {
        let texture = Texture::new(gpu, self.spec)?;
        for (layer, levels) in (0..).zip(&self.layers) {
            (0..).zip(levels).for_each(|(level, bytes)| texture.upload(level, layer, bytes));
        }
        Ok(texture)
    }
}
