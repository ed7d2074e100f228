//! Runs those decoders of the `image` crate that give a picture all at once, and not by rows.

use image::ImageDecoder;

use super::samples::{Depth, Samples};
use super::shrink::Shrinker;
use super::{Image, Shrinking, Shrunk, TextureUsage, check_size};
use crate::process::memory;

/// Whether a picture must be at hand as floats, all of it, to be exposed.
fn needs_exposure(decoder: &dyn ImageDecoder, usage: TextureUsage) -> bool {
    usage == TextureUsage::Panorama && Samples::of(decoder.color_type()).depth == Depth::Float
}

pub(super) fn decode(
    decoder: Box<dyn ImageDecoder + '_>,
    usage: TextureUsage,
    shrinking: Shrinking,
) -> Result<Shrunk, String> {
    let (width, height) = decoder.dimensions();
    check_size(width, height)?;
    let samples = Samples::of(decoder.color_type());
    let is_exposed = needs_exposure(&*decoder, usage);
    let byte_count = usize::try_from(decoder.total_bytes()).map_err(|_| "it is too large")?;
    // A buffer of floats is aligned for samples of any type.
    let mut buffer: Vec<f32> = memory::zeroed(byte_count.div_ceil(size_of::<f32>()))?;
    let stored = &mut bytemuck::cast_slice_mut(&mut buffer)[..byte_count];
    decoder.read_image_boxed(stored).map_err(|error| error.to_string())?;
    if is_exposed {
        return shrinking.apply(Image::panorama([width, height], &buffer, samples.channels)?);
    }
    let mut shrinker = Shrinker::new([width, height], shrinking)?;
    let mut row = vec![[0; 4]; width as usize];
    for stored_row in stored.chunks_exact(byte_count / height as usize) {
        samples.convert(stored_row, usage, &mut row);
        shrinker.push(&row);
    }
    shrinker.finish()
}
