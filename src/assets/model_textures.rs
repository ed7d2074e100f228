//! Shrinks each of a model's textures as soon as it is decoded, so that they are never in memory whole together.

use std::cell::{Cell, RefCell};

use super::image::{Averaging, Goal, Image, Shrinking, Source, WHITE, anchored};
use crate::files::file::File;

/// The number of a model's textures is not known in advance. So each may take one in this many of the bytes that the
/// earlier ones have left.
const PARTS_OF_THE_REST: usize = 4;
/// Models' textures are drawn as cut-outs.
const AVERAGING: Averaging = Averaging::ByAlpha;

/// What becomes of a model's textures.
pub(super) enum ModelTextures {
    /// They are built in, and stay as they are.
    Whole,
    /// A scene keeps them, within this many more bytes.
    Within(Cell<usize>),
    /// Some are wanted again, more finely. The model itself is going to be dropped.
    Sought(RefCell<Vec<SoughtTexture>>),
}

pub(super) struct SoughtTexture {
    fingerprint: u64,
    shrinking: Shrinking,
    found: Option<Image>,
}

impl ModelTextures {
    /// Looks for the textures with these fingerprints, and shrinks each in its own way.
    pub fn seeking(textures: Vec<(u64, Shrinking)>) -> Self {
        let sought = |(fingerprint, shrinking)| SoughtTexture { fingerprint, shrinking, found: None };
        Self::Sought(RefCell::new(textures.into_iter().map(sought).collect()))
    }

    /// Takes a finished texture of the `model`, and gives the image that the mesh is to hold.
    pub fn keep(&self, texture: Image, model: &File) -> Result<Image, String> {
        match self {
            Self::Whole => Ok(texture),
            Self::Within(bytes_left) => {
                let goal = Goal::Bytes(bytes_left.get() / PARTS_OF_THE_REST);
                let shrunk = Shrinking { goal, averaging: AVERAGING }.apply(texture)?;
                bytes_left.set(bytes_left.get().saturating_sub(shrunk.image.rgba.len()));
                Ok(shrunk.kept(AVERAGING, Source::Model(anchored(model))))
            }
            Self::Sought(sought) => {
                let fingerprint = texture.fingerprint();
                let is_this = |it: &&mut SoughtTexture| it.fingerprint == fingerprint && it.found.is_none();
                let mut sought = sought.borrow_mut();
                // A model may draw one picture in several ways, and it is then sought once for each.
                let matches: Vec<_> = sought.iter_mut().filter(is_this).collect();
                let copies = std::iter::repeat_n(texture, matches.len());
                for (sought, copy) in matches.into_iter().zip(copies) {
                    sought.found = Some(sought.shrinking.apply(copy)?.image);
                }
                Ok(Image::clone(&WHITE))
            }
        }
    }

    /// Whether more is wanted of the model than its textures.
    pub fn is_model_kept(&self) -> bool {
        !matches!(self, Self::Sought(_))
    }

    /// One entry for each texture of [`Self::seeking`], in that order.
    pub fn into_found(self) -> Vec<Option<Image>> {
        match self {
            Self::Sought(sought) => sought.into_inner().into_iter().map(|texture| texture.found).collect(),
            Self::Whole | Self::Within(_) => Vec::new(),
        }
    }
}
