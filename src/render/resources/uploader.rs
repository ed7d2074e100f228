//! Uploads images with their mipmaps, once for all that use them in the same way.

use std::rc::Rc;
use std::sync::Arc;

use super::{Resources, Same, TextureKey};
use crate::Error;
use crate::assets::{self, Image};
use crate::gl::{Filter, Texture, TextureSpec, Wrap};
use crate::render::images::{Content, Mipmaps, Texels, all_levels, fitted};

/// What it takes to turn a scene's images into textures.
pub(in crate::render) struct Uploader<'a> {
    pub resources: &'a mut Resources,
    pub longest_side: u32,
    /// The best filter that the quality pays for.
    pub filter: Filter,
}

impl Uploader<'_> {
    pub fn texture(&mut self, texture: &assets::Texture, content: Content) -> Result<Rc<Texture>, Error> {
        let size = fitted([texture.image.width, texture.image.height], self.longest_side);
        let spec = TextureSpec {
            levels: if texture.mipmaps { all_levels(size) } else { 1 },
            format: content.format(),
            filter: if texture.bilinear { self.filter } else { Filter::Nearest },
            wrap: if texture.repeat { Wrap::Repeat } else { Wrap::Clamp },
            ..TextureSpec::plain(size)
        };
        self.upload(vec![(texture.image.clone(), content)], spec)
    }

    /// The texture of a sampler that has a default. Cut-outs never repeat: a line of the opposite edge would show.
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

    /// For a texture that covers something once, whatever the material says of repeating.
    pub fn clamped(&mut self, texture: &assets::Texture, content: Content) -> Result<Rc<Texture>, Error> {
        self.texture(&assets::Texture { repeat: false, ..texture.clone() }, content)
    }

    /// Stretches all to the size of the largest.
    pub fn array(&mut self, images: Vec<(Arc<Image>, Content)>) -> Result<Rc<Texture>, Error> {
        let largest = images
            .iter()
            .fold([1; 2], |[width, height], (image, _)| [image.width.max(width), image.height.max(height)]);
        let size = fitted(largest, self.longest_side);
        let (layers, levels, format) = (Some(images.len() as u32), all_levels(size), images[0].1.format());
        self.upload(
            images,
            TextureSpec { size, layers, levels, format, filter: self.filter, wrap: Wrap::Repeat },
        )
    }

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
            let layers = images.iter().map(|(image, content)| (Texels::of(image), *content)).collect();
            Mipmaps::new(layers, spec).upload(&resources.gpu)
        })
    }
}
