//! A texture's texels, made ready on any thread and uploaded on the drawing one.

use super::mipmaps::{Content, Texels};
use crate::Error;
use crate::gl::{Gpu, Texture, TextureSpec};

/// Every level of one layer of a texture. Any thread can make them.
pub(in crate::render) struct Mipmaps {
    spec: TextureSpec,
    /// The bytes of each level.
    levels: Vec<Vec<u8>>,
}

impl Mipmaps {
    /// Scales a picture of any size to the size in `spec`, and makes the levels that `spec` asks for.
    pub fn single(texels: Texels, content: Content, spec: TextureSpec) -> Self {
        Self { spec, levels: texels.mipmaps(&spec, content) }
    }

    /// Makes a texture that has only this layer.
    pub fn upload(&self, gpu: &Gpu) -> Result<Texture, Error> {
        let texture = Texture::new(gpu, self.spec)?;
        self.fill(&texture, 0);
        Ok(texture)
    }

    /// Fills one layer of a texture that has the same `spec`.
    pub fn fill(&self, texture: &Texture, layer: u32) {
        for (level, bytes) in (0..).zip(&self.levels) {
            texture.upload(level, layer, bytes);
        }
    }
}
