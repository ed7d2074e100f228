//! A texture's texels, made ready on any thread and uploaded on the drawing one.

use rayon::prelude::*;

use super::mipmaps::{Content, Texels};
use crate::Error;
use crate::gl::{Gpu, Texture, TextureSpec};

/// The picture for one layer of a texture. It may have any size.
pub(in crate::render) struct Layer<'a> {
    pub texels: Texels<'a>,
    pub content: Content,
}

/// Every level of every layer of a texture. Any thread can make them.
pub(in crate::render) struct Mipmaps {
    spec: TextureSpec,
    /// For each layer, the bytes of each level.
    layers: Vec<Vec<Vec<u8>>>,
}

impl Mipmaps {
    /// Scales each layer to the size in `spec`, and makes the levels that `spec` asks for.
    pub fn new(layers: Vec<Layer>, spec: TextureSpec) -> Self {
        let layers = layers.into_par_iter().map(|layer| layer.texels.mipmaps(&spec, layer.content));
        Self { spec, layers: layers.collect() }
    }

    /// Like `new`, for a texture with one layer.
    pub fn single(texels: Texels, content: Content, spec: TextureSpec) -> Self {
        Self::new(vec![Layer { texels, content }], spec)
    }

    pub fn upload(&self, gpu: &Gpu) -> Result<Texture, Error> {
        let texture = Texture::new(gpu, self.spec)?;
        for (layer, levels) in (0..).zip(&self.layers) {
            for (level, bytes) in (0..).zip(levels) {
                texture.upload(level, layer, bytes);
            }
        }
        Ok(texture)
    }
}
