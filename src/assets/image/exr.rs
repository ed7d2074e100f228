//! Decodes the first layer of an OpenEXR picture. A picture with no red, green and blue channels is read as grey.

use std::io::Cursor;

use exr::meta::MetaData;
use exr::prelude::{ReadChannels, ReadLayers, Vec2, read};

use super::{Image, TextureUsage, check_size};

/// The bytes that every EXR file starts with.
pub(super) const SIGNATURE: &[u8] = b"\x76\x2f\x31\x01";
/// The most channels in a layer. Every channel is decoded, so a render with many passes would fill the memory.
const MOST_CHANNELS: usize = 16;

pub(super) fn decode(bytes: &[u8], usage: TextureUsage) -> Result<Image, String> {
    check_limits(bytes)?;
    let reader = read().no_deep_data().largest_resolution_level().all_channels().first_valid_layer();
    let picture = reader.all_attributes().pedantic().from_buffered(Cursor::new(bytes)).map_err(refusal)?;
    let Vec2(width, height) = picture.layer_data.size;
    let channels = &picture.layer_data.channel_data.list;
    let named = |wanted: &str| {
        channels.iter().find(|channel| {
            // A channel's name may start with the name of a layer and a dot, which are ignored.
            let full_name = channel.name.to_string();
            full_name.rsplit('.').next().is_some_and(|name| name.eq_ignore_ascii_case(wanted))
        })
    };
    let grey = named("Y").or(named("R")).or(channels.last());
    let sources = [named("R").or(grey), named("G").or(grey), named("B").or(grey), named("A")];
    // Where the file has no alpha, the picture stays opaque.
    let mut floats = vec![1.0; width * height * 4];
    for (component, source) in sources.into_iter().enumerate() {
        let Some(channel) = source else { continue };
        let targets = floats.iter_mut().skip(component).step_by(4);
        for (target, value) in targets.zip(channel.sample_data.values_as_f32()) {
            *target = value;
        }
    }
    Ok(Image::from_floats([width as u32, height as u32], &floats, usage))
}

/// Reads only the headers, to refuse a picture that is too large before any memory is set aside for it.
fn check_limits(bytes: &[u8]) -> Result<(), String> {
    for header in MetaData::read_from_buffered(bytes, false).map_err(refusal)?.headers {
        let Vec2(width, height) = header.layer_size;
        let saturated = |side: usize| u32::try_from(side).unwrap_or(u32::MAX);
        check_size(saturated(width), saturated(height))?;
        let channel_count = header.channels.list.len();
        if channel_count > MOST_CHANNELS {
            return Err(format!("it has {channel_count} channels; the limit is {MOST_CHANNELS}"));
        }
    }
    Ok(())
}

fn refusal(cause: exr::error::Error) -> String {
    format!("the EXR file is not read: {cause}")
}
