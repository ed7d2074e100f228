//! The largest level of a two-dimensional DirectDraw Surface.

use texpresso::Format;

use super::{Image, check_size};

pub(super) const SIGNATURE: &[u8] = b"DDS ";

// Byte offsets of header fields.
const HEIGHT: usize = 12;
const WIDTH: usize = 16;
const PIXEL_FLAGS: usize = 80;
const FOUR_CC: usize = 84;
const BITS_PER_PIXEL: usize = 88;
const MASKS: usize = 92;
const CAPS2: usize = 112;
const HEADER_END: usize = 128;
const DX10_HEADER_END: usize = 148;

const HAS_ALPHA: u32 = 0x1 | 0x2;
const HAS_FOUR_CC: u32 = 0x4;
const IS_LUMINANCE: u32 = 0x2_0000;
const IS_CUBE_OR_VOLUME: u32 = 0x200 | 0x20_0000;

enum Layout {
    Blocks(Format),
    /// Each of red, green, blue and alpha is the bits of a pixel under its mask.
    Masked {
        bytes_per_pixel: usize,
        masks: [u32; 4],
    },
}

pub(super) fn decode(bytes: &[u8]) -> Result<Image, String> {
    let (width, height) = (field(bytes, WIDTH)?, field(bytes, HEIGHT)?);
    check_size(width, height)?;
    if field(bytes, CAPS2)? & IS_CUBE_OR_VOLUME != 0 {
        return Err("it is a cube map or a volume; only two-dimensional DDS images are read".to_owned());
    }
    let (layout, start) = layout(bytes)?;
    let (columns, rows) = (width as usize, height as usize);
    let length = match layout {
        Layout::Blocks(format) => format.compressed_size(columns, rows),
        Layout::Masked { bytes_per_pixel, .. } => columns * rows * bytes_per_pixel,
    };
    let data = bytes.get(start..start + length).ok_or("the DDS data is cut short")?;
    let mut rgba = vec![0; columns * rows * 4];
    match layout {
        Layout::Blocks(format) => format.decompress(data, columns, rows, &mut rgba),
        Layout::Masked { bytes_per_pixel, masks } => {
            for (stored, pixel) in data.chunks_exact(bytes_per_pixel).zip(rgba.chunks_exact_mut(4)) {
                let bits = stored.iter().rev().fold(0, |bits, &byte| bits << 8 | u32::from(byte));
                let [red, green, blue, alpha] = masks.map(|mask| channel(bits, mask));
                pixel.copy_from_slice(&[red, green, blue, if masks[3] == 0 { 255 } else { alpha }]);
            }
        }
    }
    Ok(Image { width, height, rgba })
}

/// How pixels are stored, and where they start.
fn layout(bytes: &[u8]) -> Result<(Layout, usize), String> {
    let flags = field(bytes, PIXEL_FLAGS)?;
    if flags & HAS_FOUR_CC == 0 {
        let bits = field(bytes, BITS_PER_PIXEL)?;
        if !matches!(bits, 8 | 16 | 24 | 32) {
            return Err(format!("DDS images with {bits} bits a pixel are not read"));
        }
        let mask = |index: usize| field(bytes, MASKS + 4 * index);
        let alpha = if flags & HAS_ALPHA == 0 { 0 } else { mask(3)? };
        let [green, blue] = if flags & IS_LUMINANCE == 0 { [1, 2] } else { [0, 0] };
        let masks = [mask(0)?, mask(green)?, mask(blue)?, alpha];
        return Ok((Layout::Masked { bytes_per_pixel: bits as usize / 8, masks }, HEADER_END));
    }
    let unsupported = |name: String| format!("the DDS format {name} is not read; save as DXT1, DXT3 or DXT5");
    let four_bytes = |masks| Layout::Masked { bytes_per_pixel: 4, masks };
    match &field(bytes, FOUR_CC)?.to_le_bytes() {
        b"DXT1" => Ok((Layout::Blocks(Format::Bc1), HEADER_END)),
        b"DXT3" => Ok((Layout::Blocks(Format::Bc2), HEADER_END)),
        b"DXT5" => Ok((Layout::Blocks(Format::Bc3), HEADER_END)),
        b"DX10" => {
            let layout = match field(bytes, HEADER_END)? {
                27..=29 => four_bytes([0xff, 0xff00, 0xff_0000, 0xff00_0000]),
                70..=72 => Layout::Blocks(Format::Bc1),
                73..=75 => Layout::Blocks(Format::Bc2),
                76..=78 => Layout::Blocks(Format::Bc3),
                87 | 90 | 91 => four_bytes([0xff_0000, 0xff00, 0xff, 0xff00_0000]),
                88 | 92 | 93 => four_bytes([0xff_0000, 0xff00, 0xff, 0]),
                other => return Err(unsupported(format!("DXGI {other}"))),
            };
            Ok((layout, DX10_HEADER_END))
        }
        [number, 0, 0, 0] => Err(unsupported(number.to_string())),
        other => Err(unsupported(other.escape_ascii().to_string())),
    }
}

fn field(bytes: &[u8], offset: usize) -> Result<u32, &'static str> {
    let field = bytes.get(offset..).and_then(<[u8]>::first_chunk).ok_or("the DDS header is cut short")?;
    Ok(u32::from_le_bytes(*field))
}

fn channel(bits: u32, mask: u32) -> u8 {
    let (value, full) = (u64::from(bits & mask), u64::from(mask));
    (value * 255 + full / 2).checked_div(full).unwrap_or(0) as u8
}
