//! Decodes a PNG a row at a time.

use png::{BitDepth, Decoder, DecodingError, Limits, Transformations};

use super::in_flight::DECODERS;
use super::input::Input;
use super::samples::{Depth, Samples};
use super::shrink::Shrinker;
use super::{MAX_BYTES, Shrinking, Shrunk, TextureUsage, check_size};

/// Gives `None` for an interlaced file, whose rows are not complete until its end.
pub(super) fn decode(input: &mut Input, shrinking: Shrinking) -> Result<Option<Shrunk>, String> {
    let mut decoder = Decoder::new_with_limits(input.rewound()?, Limits { bytes: MAX_BYTES as usize });
    decoder.set_transformations(Transformations::EXPAND);
    let header = decoder.read_header_info().map_err(refusal)?;
    let size = [header.width, header.height];
    check_size(header.width, header.height)?;
    if header.interlaced {
        return Ok(None);
    }
    let _claim = DECODERS.claim(shrinking.bytes_left_of(size))?;
    let mut reader = decoder.read_info().map_err(refusal)?;
    let (colour, bits) = reader.output_color_type();
    let depth = if bits == BitDepth::Sixteen { Depth::BigEndianWord } else { Depth::Byte };
    let samples = Samples { channels: colour.samples(), depth };
    let mut shrinker = Shrinker::new(size, shrinking)?;
    let mut row = vec![[0; 4]; size[0] as usize];
    while let Some(stored) = reader.next_row().map_err(refusal)? {
        samples.convert(stored.data(), TextureUsage::Data, &mut row);
        shrinker.push(&row);
    }
    shrinker.finish().map(Some)
}

fn refusal(cause: DecodingError) -> String {
    format!("the PNG data is damaged or cut short: {cause}")
}
