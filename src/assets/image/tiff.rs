//! Decodes a TIFF a strip, or a row of tiles, at a time. The `image` crate would hold the whole picture twice.

use tiff::TiffError;
use tiff::decoder::{Decoder, Limits};
use tiff::tags::{PlanarConfiguration, Tag};

use super::in_flight::DECODERS;
use super::input::Input;
use super::samples::Samples;
use super::shrink::Shrinker;
use super::{MAX_BYTES, Shrinking, Shrunk, TextureUsage};

/// Decodes a file whose pixels are stored as `colour` says. Gives `None` if its channels lie in separate planes.
pub(super) fn decode(
    input: &mut Input,
    colour: image::ColorType,
    usage: TextureUsage,
    shrinking: Shrinking,
) -> Result<Option<Shrunk>, String> {
    let mut limits = Limits::default();
    limits.decoding_buffer_size = MAX_BYTES as usize;
    limits.intermediate_buffer_size = MAX_BYTES as usize;
    let mut decoder = Decoder::new(input.rewound()?).map_err(refusal)?.with_limits(limits);
    let arrangement = decoder.find_tag_unsigned::<u16>(Tag::PlanarConfiguration).map_err(refusal)?;
    if arrangement == Some(PlanarConfiguration::Planar.to_u16()) {
        return Ok(None);
    }
    let (width, height) = decoder.dimensions().map_err(refusal)?;
    let (chunk_width, chunk_height) = decoder.chunk_dimensions();
    let chunk_width = chunk_width.clamp(1, width);
    let chunk_height = chunk_height.clamp(1, height);
    let chunks_across = width.div_ceil(chunk_width);
    let pixel_bytes = usize::from(colour.bytes_per_pixel());
    let band_bytes = u64::from(width) * u64::from(chunk_height) * pixel_bytes as u64;
    let _claim = DECODERS.claim(band_bytes + shrinking.bytes_left_of([width, height]))?;

    let mut shrinker = Shrinker::new([width, height], shrinking)?;
    let mut row = vec![[0; 4]; width as usize];
    for band in 0..height.div_ceil(chunk_height) {
        let chunks = (0..chunks_across).map(|across| decoder.read_chunk(band * chunks_across + across));
        let mut chunks = chunks.collect::<Result<Vec<_>, _>>().map_err(refusal)?;
        for y in 0..chunk_height.min(height - band * chunk_height) as usize {
            for (part, chunk) in row.chunks_mut(chunk_width as usize).zip(&mut chunks) {
                let chunk = chunk.as_buffer(0);
                let stored = chunk.as_bytes().chunks_exact(part.len() * pixel_bytes).nth(y);
                Samples::of(colour).convert(stored.ok_or("a strip or tile ends too soon")?, usage, part);
            }
            shrinker.push(&row);
        }
    }
    shrinker.finish().map(Some)
}

fn refusal(cause: TiffError) -> String {
    format!("the TIFF data is not read: {cause}")
}
