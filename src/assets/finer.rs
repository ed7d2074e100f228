//! Reads pictures again, for a quality that draws them more finely than the scene keeps them.

use std::sync::Arc;

use rayon::prelude::*;

use super::cache::decode_mesh;
use super::image::{CHANGED, Goal, Image, Original, Shrinking, Source};
use super::mesh::Neighbours;
use super::model_textures::ModelTextures;
use crate::error::{Diagnostic, Severity};
use crate::files::file::File;
use crate::process::memory;
use crate::process::reading::FileInHand;

/// Asks for a finer version of an image.
#[derive(Clone)]
pub(crate) struct Wish {
    pub image: Arc<Image>,
    /// How often the full picture is halved.
    halvings: u32,
    /// How many channels are read, counting from red.
    channels: usize,
}

impl Wish {
    /// The wish for an image that is to be scaled to `size`. `None` if the image has enough texels, or all of them.
    pub fn new(image: &Arc<Image>, [width, height]: [u32; 2], channels: usize) -> Option<Self> {
        let original = image.original.as_ref()?;
        let [full_width, full_height] = original.size;
        let is_enough = |count: &u32| full_width >> count >= width && full_height >> count >= height;
        let halvings = (1..=original.halvings).take_while(is_enough).last().unwrap_or(0);
        (halvings < original.halvings).then(|| Self { image: image.clone(), halvings, channels })
    }

    /// Whether what fulfils this wish also fulfils another for the same image.
    pub fn covers(&self, other: &Self) -> bool {
        self.halvings <= other.halvings && self.channels >= other.channels
    }

    /// Makes this wish cover another for the same image.
    pub fn extend(&mut self, other: &Self) {
        self.halvings = self.halvings.min(other.halvings);
        self.channels = self.channels.max(other.channels);
    }

    fn original(&self) -> &Original {
        self.image.original.as_ref().expect("there is no wish for an image that is whole")
    }

    fn shrinking(&self) -> Shrinking {
        Shrinking { goal: Goal::Halvings(self.halvings), averaging: self.original().averaging }
    }
}

/// A picture with only the channels that were asked for. A grey map takes a quarter of an image's memory so.
pub(crate) struct FinerImage {
    size: [u32; 2],
    channels: usize,
    bytes: Vec<u8>,
}

impl FinerImage {
    fn of(mut image: Image, wish: &Wish) -> Result<Self, String> {
        wish.original().repeat_changes(&mut image);
        let channels = wish.channels;
        let size = [image.width, image.height];
        let bytes = match channels {
            1 => narrowed::<1>(&image)?,
            2 => narrowed::<2>(&image)?,
            3 => narrowed::<3>(&image)?,
            _ => image.rgba,
        };
        Ok(Self { size, channels, bytes })
    }

    /// The picture with four channels again. Those that were left out are 255.
    pub fn to_image(&self) -> Image {
        let rgba = match self.channels {
            1 => widened::<1>(&self.bytes),
            2 => widened::<2>(&self.bytes),
            3 => widened::<3>(&self.bytes),
            _ => self.bytes.clone(),
        };
        Image::new(self.size, rgba)
    }
}

fn narrowed<const CHANNELS: usize>(image: &Image) -> Result<Vec<u8>, String> {
    let (texels, _) = image.rgba.as_chunks::<4>();
    let mut bytes = memory::zeroed(texels.len() * CHANNELS)?;
    for (narrow, texel) in bytes.as_chunks_mut::<CHANNELS>().0.iter_mut().zip(texels) {
        narrow.copy_from_slice(&texel[..CHANNELS]);
    }
    Ok(bytes)
}

fn widened<const CHANNELS: usize>(bytes: &[u8]) -> Vec<u8> {
    let mut rgba = vec![255; bytes.len() / CHANNELS * 4];
    for (texel, narrow) in rgba.as_chunks_mut::<4>().0.iter_mut().zip(bytes.as_chunks::<CHANNELS>().0) {
        texel[..CHANNELS].copy_from_slice(narrow);
    }
    rgba
}

/// What has come of a wish.
pub(crate) struct Answer {
    pub wish: Wish,
    /// The picture, or a warning that says why the scene's own image has to do.
    pub finer: Result<FinerImage, Diagnostic>,
    /// Tells of the parts of the picture that could not be read.
    pub warnings: Vec<Diagnostic>,
}

/// Reads the wishes' files, in parallel. Once `is_still_wanted` says no, the remaining wishes get no answer.
pub(crate) fn read(mut wishes: Vec<Wish>, is_still_wanted: impl Fn() -> bool + Sync) -> Vec<Answer> {
    wishes.sort_by_cached_key(|wish| wish.original().source.file().name());
    let by_source: Vec<_> = wishes.chunk_by(|a, b| a.original().source == b.original().source).collect();
    // Files differ greatly in size, so each file is a job of its own.
    let jobs = by_source.into_par_iter().with_max_len(1);
    jobs.filter(|_| is_still_wanted()).flat_map_iter(answer).collect()
}

/// All `wishes` must have the same source.
fn answer(wishes: &[Wish]) -> Vec<Answer> {
    let source = &wishes[0].original().source;
    let file = source.file();
    let _in_hand = FileInHand::new(&file.name());
    let mut warnings = Vec::new();
    let results = match source {
        Source::Picture(_, usage) => {
            let read = |wish: &Wish| {
                let shrunk = Image::read(file, *usage, wish.shrinking());
                let shrunk = shrunk.map_err(|failure| failure.message().to_owned())?;
                if shrunk.fingerprint != wish.original().fingerprint {
                    return Err(CHANGED.to_owned());
                }
                FinerImage::of(shrunk.image, wish)
            };
            wishes.iter().map(read).collect()
        }
        Source::Model(_) => textures_of_model(file, wishes),
        Source::Map(map) => {
            let read = |wish: &Wish| {
                let finer = map.read(wish.halvings)?;
                warnings.extend(finer.warnings);
                FinerImage::of(finer.image, wish)
            };
            wishes.iter().map(read).collect()
        }
    };
    if let File::Packed(packed) = file {
        packed.pack.forget();
    }
    let answer = |(wish, result): (Wish, Result<FinerImage, String>)| {
        let Image { width, height, .. } = *wish.image;
        let warn = |cause| {
            let message = format!(
                "a texture is drawn from only {width} x {height} texels, as it cannot be read again: {cause}"
            );
            Diagnostic::new(Severity::Warning, file.name(), message)
        };
        Answer { finer: result.map_err(warn), warnings: std::mem::take(&mut warnings), wish }
    };
    wishes.iter().cloned().zip(results).map(answer).collect()
}

/// Decodes the whole model again, since its reader alone knows what it does to a texture.
fn textures_of_model(file: &File, wishes: &[Wish]) -> Vec<Result<FinerImage, String>> {
    let sought = wishes.iter().map(|wish| (wish.original().fingerprint, wish.shrinking())).collect();
    let neighbours = Neighbours::of(file, ModelTextures::seeking(sought));
    let cause = match decode_mesh(&neighbours) {
        Ok(_) => CHANGED.to_owned(),
        Err(failure) => failure.message().to_owned(),
    };
    let found = neighbours.textures.into_found();
    let finer = |(wish, image): (&Wish, Option<Image>)| FinerImage::of(image.ok_or(&cause)?, wish);
    wishes.iter().zip(found).map(finer).collect()
}
