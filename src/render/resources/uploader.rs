//! Uploads images with their mipmaps, once for all that use them in the same way.

use std::rc::Rc;
use std::sync::Arc;

use rayon::prelude::*;

use super::{Resources, Same, TextureKey};
use crate::Error;
use crate::assets;
use crate::gl::{Filter, Texture, TextureSpec, Wrap};
use crate::render::images::{
    Content, FinerImages, Mipmaps, SizeLimit, TexelSource, Texels, all_levels, array_size, fitted,
};

/// The layers of an array are made ready in parallel, as many at a time as fit in these bytes, and two at the least.
const STAGED_BYTES: usize = 16 << 20;

/// What it takes to turn a scene's images into textures.
pub(in crate::render) struct Uploader<'a> {
    pub resources: &'a mut Resources,
    /// A larger image is halved until it fits.
    pub size_limit: SizeLimit,
    pub finer: &'a FinerImages,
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
        let full_size = texture.image.full_size();
        let size = fitted(full_size, self.size_limit.side_for(full_size, false));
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
    pub fn array(&mut self, images: Vec<(Arc<dyn TexelSource>, Content)>) -> Result<Rc<Texture>, Error> {
        let (_, first_content) = images[0];
        let size = self.array_size(images.iter().map(|(image, _)| image.full_size()), first_content);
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

    fn array_size(&self, sizes: impl Iterator<Item = [u32; 2]> + Clone, content: Content) -> [u32; 2] {
        let full_size = array_size(sizes.clone(), u32::MAX);
        array_size(sizes, self.size_limit.side_for(full_size, content == Content::Albedo))
    }

    /// Returns the texture that is already on the GPU for the same images and `spec`, or else a new one.
    fn upload(
        &mut self,
        images: Vec<(Arc<dyn TexelSource>, Content)>,
        spec: TextureSpec,
    ) -> Result<Rc<Texture>, Error> {
        let layers = images.iter().map(|(image, content)| (Same(image.clone()), *content)).collect();
        let finer = self.finer;
        let make_mipmaps = |(image, content): &(Arc<dyn TexelSource>, Content)| {
            Mipmaps::single(Texels::of(&image.finest(finer)), *content, spec)
        };
        let resources = &mut *self.resources;
        resources.textures.share(TextureKey { layers, spec }, |_| {
            #[cfg(test)]
            resources.made.push("texture");
            let texture = Texture::new(&resources.gpu, spec)?;
            let at_a_time = (STAGED_BYTES / (spec.bytes() / images.len())).max(2);
            for (first, batch) in (0..).step_by(at_a_time).zip(images.chunks(at_a_time)) {
                let staged: Vec<_> = batch.par_iter().map(make_mipmaps).collect();
                for (layer, mipmaps) in (first..).zip(staged) {
                    mipmaps.fill(&texture, layer);
                }
            }
            Ok(texture)
        })
    }
}
