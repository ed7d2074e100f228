//! Decodes the first layer of an OpenEXR picture, a block at a time. A picture with no red, green and blue channels is
//! read as grey.

use exr::block::reader::{ChunksReader, Reader};
use exr::meta::attribute::SampleType;
use exr::meta::header::Header;
use exr::prelude::{Vec2, f16};

use super::exposure::encoded;
use super::in_flight::DECODERS;
use super::input::{Input, Stream};
use super::shrink::texel_bytes;
use super::{Image, Shrinking, Shrunk, TextureUsage, check_size};
use crate::process::memory;
use crate::world::math::to_byte;

/// The bytes that every EXR file starts with.
pub(super) const SIGNATURE: &[u8] = b"\x76\x2f\x31\x01";
/// The most channels in a layer. Every channel is unpacked, so a render with many passes would take long.
const MOST_CHANNELS: usize = 16;
/// The index of alpha among a texel's components.
const ALPHA: usize = 3;

pub(super) fn decode(input: &mut Input, usage: TextureUsage, shrinking: Shrinking) -> Result<Shrunk, String> {
    let reader = exr::block::read(input.rewound()?, true).map_err(refusal)?;
    reader.headers().iter().try_for_each(check_limits)?;
    let layer = reader.headers().iter().position(|header| !header.deep);
    let layer = layer.ok_or("the EXR file is not read: it holds only deep data")?;
    let Vec2(width, height) = reader.headers()[layer].layer_size;
    let size = [width as u32, height as u32];
    let is_exposed = usage == TextureUsage::Panorama;
    let float_bytes = if is_exposed { texel_bytes(size) * size_of::<f32>() as u64 } else { 0 };
    let _claim = DECODERS.claim(texel_bytes(size) + float_bytes)?;
    let image = if is_exposed {
        Image::panorama(size, &read_layer(reader, layer, |_, value| value)?, 4)?
    } else {
        let level =
            |component, value| if component == ALPHA { to_byte(value) } else { encoded(value, usage) };
        Image::new(size, read_layer(reader, layer, level)?)
    };
    shrinking.apply(image)
}

/// The red, green, blue and alpha of each texel. `convert` gets the index of a component, and the file's value.
fn read_layer<T: Copy>(
    reader: Reader<&mut dyn Stream>,
    layer: usize,
    convert: impl Fn(usize, f32) -> T,
) -> Result<Vec<T>, String> {
    let header = reader.headers()[layer].clone();
    let Vec2(width, height) = header.layer_size;
    let sources = source_channels(&header);
    let mut values = memory::with_capacity(width * height * 4)?;
    // Where the file has no alpha, the picture stays opaque.
    values.resize(width * height * 4, convert(ALPHA, 1.0));
    let blocks = reader.filter_chunks(true, |_, _, block| block.layer == layer && block.level == Vec2(0, 0));
    let mut floats = Vec::new();
    let stored = blocks.map_err(refusal)?.decompress_sequential(true, |_, block| {
        for line in block.lines(&header.channels) {
            let channel = line.location.channel;
            let Vec2(x, y) = line.location.position;
            read_floats(line.value, header.channels.list[channel].sample_type, &mut floats);
            for component in (0..4).filter(|&component| sources[component] == Some(channel)) {
                let (texels, _) = values[(y * width + x) * 4..].as_chunks_mut::<4>();
                for (texel, &value) in texels.iter_mut().zip(&floats) {
                    texel[component] = convert(component, value);
                }
            }
        }
        Ok(())
    });
    stored.map(|()| values).map_err(refusal)
}

/// For red, green, blue and alpha, the number of the file's channel that gives it.
fn source_channels(header: &Header) -> [Option<usize>; 4] {
    let channels = &header.channels.list;
    let named = |wanted: &str| {
        channels.iter().position(|channel| {
            // A channel's name may start with the name of a layer and a dot, which are ignored.
            let full_name = channel.name.to_string();
            full_name.rsplit('.').next().is_some_and(|name| name.eq_ignore_ascii_case(wanted))
        })
    };
    let grey = named("Y").or(named("R")).or(channels.len().checked_sub(1));
    [named("R").or(grey), named("G").or(grey), named("B").or(grey), named("A")]
}

/// Replaces `floats` by the samples of one line, which the decoder gives in the machine's own order.
fn read_floats(line: &[u8], sample: SampleType, floats: &mut Vec<f32>) {
    let halves = line.as_chunks::<2>().0.iter();
    let words = line.as_chunks::<4>().0.iter();
    floats.clear();
    match sample {
        SampleType::F16 => floats.extend(halves.map(|&bytes| f16::from_ne_bytes(bytes).to_f32())),
        SampleType::F32 => floats.extend(words.map(|&bytes| f32::from_ne_bytes(bytes))),
        SampleType::U32 => floats.extend(words.map(|&bytes| u32::from_ne_bytes(bytes) as f32)),
    }
}

/// Refuses a layer that is too large, before any memory is set aside for it.
fn check_limits(header: &Header) -> Result<(), String> {
    let Vec2(width, height) = header.layer_size;
    let saturated = |side: usize| u32::try_from(side).unwrap_or(u32::MAX);
    check_size(saturated(width), saturated(height))?;
    let channel_count = header.channels.list.len();
    if channel_count > MOST_CHANNELS {
        return Err(format!("it has {channel_count} channels; the limit is {MOST_CHANNELS}"));
    }
    Ok(())
}

fn refusal(cause: exr::error::Error) -> String {
    format!("the EXR file is not read: {cause}")
}
