//! What a texture is made from: a scene's image, or several that are packed into one.

use std::borrow::Cow;

use super::finer::FinerImages;
use crate::assets::Image;

pub(in crate::render) trait TexelSource: Send + Sync {
    /// The size that the picture has in its files.
    fn full_size(&self) -> [u32; 2];
    /// The picture as the scene keeps it, which may be smaller.
    fn kept(&self) -> &Image;
    /// The picture at the greatest size that is at hand.
    fn finest(&self, finer: &FinerImages) -> Cow<'_, Image>;
}

impl TexelSource for Image {
    fn full_size(&self) -> [u32; 2] {
        self.full_size()
    }

    fn kept(&self) -> &Image {
        self
    }

    fn finest(&self, finer: &FinerImages) -> Cow<'_, Image> {
        finer.finest(self)
    }
}
