//! The images of models and trees. Each is stored once, at its file's full size, though a scene may keep it smaller.

use std::sync::Arc;

use foldhash::HashMap;
use nalgebra::Matrix3;

use super::glb::Glb;
use super::materials::{self, AddedImage};
use crate::Error;
use crate::assets::Image;
use crate::assets::finer::{self, Answer, Wish};

/// Red, green, blue and alpha.
const ALL_CHANNELS: usize = 4;
/// So many pictures are read again together. More take more memory, and fewer decode a model's file more often.
const READ_TOGETHER: usize = 4;

/// An image whose colours are multiplied by the matrix `gain`.
pub(super) struct RecolouredImage<'a> {
    pub image: &'a Arc<Image>,
    pub gain: Matrix3<f32>,
}

#[derive(PartialEq, Eq, Hash)]
struct Key {
    image: *const Image,
    gain_bits: [[u32; 3]; 3],
}

impl<'a> RecolouredImage<'a> {
    pub fn unchanged(image: &'a Arc<Image>) -> Self {
        Self { image, gain: Matrix3::identity() }
    }

    fn key(&self) -> Key {
        Key { image: Arc::as_ptr(self.image), gain_bits: self.gain.map(f32::to_bits).into() }
    }
}

/// The images that the file has so far.
#[derive(Default)]
pub(super) struct Images {
    added: HashMap<Key, AddedImage>,
    /// About pictures that could not be read again, each ready to print.
    pub warnings: Vec<String>,
}

impl Images {
    /// Adds those of the `wanted` images that the file lacks.
    pub fn add(&mut self, glb: &mut Glb, name: &str, wanted: Vec<RecolouredImage>) -> Result<(), Error> {
        let mut missing: Vec<RecolouredImage> = Vec::new();
        for image in wanted {
            let key = image.key();
            if !self.added.contains_key(&key) && missing.iter().all(|known| known.key() != key) {
                missing.push(image);
            }
        }
        for batch in missing.chunks(READ_TOGETHER) {
            let wishes = batch
                .iter()
                .filter_map(|wanted| Wish::new(wanted.image, wanted.image.full_size(), ALL_CHANNELS));
            let answers = finer::read(wishes.collect(), || true);
            for wanted in batch {
                let full = self.full_image(&answers, wanted.image);
                let image: &Image = full.as_ref().unwrap_or(wanted.image.as_ref());
                let added = materials::add_image(glb, name, image, &wanted.gain)?;
                self.added.insert(wanted.key(), added);
            }
        }
        Ok(())
    }

    /// An image that has been passed to `add`.
    pub fn get(&self, image: &RecolouredImage) -> AddedImage {
        self.added[&image.key()]
    }

    /// What the `answers` have in place of the image that the scene keeps. `None` if that image has to do.
    fn full_image(&mut self, answers: &[Answer], kept: &Arc<Image>) -> Option<Image> {
        let answer = answers.iter().find(|answer| Arc::ptr_eq(&answer.wish.image, kept))?;
        match &answer.finer {
            Ok(finer) => Some(finer.to_image()),
            Err(warning) => {
                self.warnings.push(warning.to_string());
                None
            }
        }
    }
}
