//! Uploads images with their mipmaps, once for all that use them in the same way.

use std::rc::Rc;
use std::sync::Arc;

use super::{Resources, Same, TextureKey};
use crate::Error;
use crate::assets::{self, Image};
use crate::gl::{Filter, Texture, TextureSpec, Wrap};
use crate::render::images::{Content, Layer, Mipmaps, Texels, all_levels, fitted};

/// What it takes to turn a scene's images into textures.
pub(in crate::render) struct Uploader<'a> {
    pub resources: &'a mut Resources,
    /// An image with a longer side than this is halved until it fits.
    pub longest_side: u32,
    /// The best filter that the quality pays for.
    pub filter: Filter,
}

impl Uploader<'_> {
    /// Uploads a material's texture, with the mipmaps, the filter and the wrapping that the material asks for.
    pub fn texture(&mut self, texture: &assets::Texture, content: Content) -> Result<Rc<Texture>, Error> {
        self.wrapped(texture, [if texture.repeat { Wrap::Repeat } else { Wrap::Clamp }; 2], content)
    }

    /// Like [`Self::texture`], but with a `wrap` of its own along u and along v.
    pub fn wrapped(
        &mut self,
        texture: &assets::Texture,
        wrap: [Wrap; 2],
        content: Content,
    ) -> Result<Rc<Texture>, Error> {
        let size = fitted([texture.image.width, texture.image.height], self.longest_side);
        let spec = TextureSpec {
            levels: if texture.mipmaps { all_levels(size) } else { 1 },
            format: content.format(),
            filter: if texture.bilinear { self.filter } else { Filter::Nearest },
            wrap,
            ..TextureSpec::plain(size)
        };
        self.upload(vec![(texture.image.clone(), content)], spec)
    }

    /// Uploads the texture of a sampler that has a default, and so is never missing. A cut-out never repeats, since a
    /// line of its opposite edge would show.
    pub fn required(
        &mut self,
        material: &assets::Material,
        sampler: &str,
        content: Content,
    ) -> Result<Rc<Texture>, Error> {
        let texture = material.texture(sampler).expect("the sampler has a default");
        if content == Content::Cutout {
            self.clamped(texture, content)
        } else {
            self.texture(texture, content)
        }
    }

    /// Uploads a texture that covers something once, whatever the material says of repeating.
    pub fn clamped(&mut self, texture: &assets::Texture, content: Content) -> Result<Rc<Texture>, Error> {
        self.texture(&assets::Texture { repeat: false, ..texture.clone() }, content)
    }

    /// Uploads an array texture with one layer for each image. All images are stretched to the greatest width and the
    /// greatest height among them. There must be at least one, and all contents must have the same format.
    pub fn array(&mut self, images: Vec<(Arc<Image>, Content)>) -> Result<Rc<Texture>, Error> {
        let widest = images.iter().map(|(image, _)| image.width).fold(1, u32::max);
        let highest = images.iter().map(|(image, _)| image.height).fold(1, u32::max);
        let size = fitted([widest, highest], self.longest_side);
        let (_, first_content) = images[0];
        let spec = TextureSpec {
            size,
            layers: Some(images.len() as u32),
            levels: all_levels(size),
            format: first_content.format(),
            filter: self.filter,
            wrap: [Wrap::Repeat; 2],
        };
        self.upload(images, spec)
    }

    /// Returns the texture that is already on the GPU for the same images and `spec`, or else a new one.
    fn upload(
        &mut self,
        images: Vec<(Arc<Image>, Content)>,
        spec: TextureSpec,
    ) -> Result<Rc<Texture>, Error> {
        let layers = images.iter().map(|(image, content)| (Same(image.clone()), *content)).collect();
        let resources = &mut *self.resources;
        resources.textures.share(TextureKey { layers, spec }, |_| {
            #[cfg(test)]
            resources.made.push("texture");
            let layers =
                images.iter().map(|(image, content)| Layer { texels: Texels::of(image), content: *content });
            Mipmaps::new(layers.collect(), spec).upload(&resources.gpu)
        })
    }
}
