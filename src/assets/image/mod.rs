//! Texture files to 8-bit RGBA.

mod dds;

use std::fmt;
use std::io::Cursor;
use std::path::Path;

use image::{DynamicImage, ImageDecoder, ImageFormat, ImageReader};

const MAX_SIDE: u32 = 16384;
const MAX_PIXELS: u64 = 1 << 27;
pub(super) const MAX_BYTES: u64 = 1 << 30;

#[derive(Clone, PartialEq, Eq)]
pub(crate) struct Image {
    pub width: u32,
    pub height: u32,
    /// Top row first.
    pub rgba: Vec<u8>,
}

impl fmt::Debug for Image {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        write!(f, "Image({} x {})", self.width, self.height)
    }
}

impl Image {
    /// The content tells the format. Only TGA, which has no signature, goes by the `name`.
    pub fn decode(name: &Path, bytes: &[u8]) -> Result<Self, String> {
        if bytes.is_empty() {
            return Err("the file is empty".to_owned());
        }
        if bytes.starts_with(dds::SIGNATURE) {
            return dds::decode(bytes);
        }
        let named_tga = name.extension().is_some_and(|extension| extension.eq_ignore_ascii_case("tga"));
        let format = (image::guess_format(bytes).ok().filter(ImageFormat::reading_enabled))
            .or(named_tga.then_some(ImageFormat::Tga))
            .ok_or("it is not a DDS, TGA, JPEG, PNG, BMP, GIF or HDR image")?;
        if format == ImageFormat::Jpeg && jpeg_is_cut_short(bytes) {
            return Err("the JPEG data is cut short".to_owned());
        }
        let mut reader = ImageReader::with_format(Cursor::new(bytes), format);
        let mut limits = image::Limits::default();
        limits.max_alloc = Some(MAX_BYTES);
        reader.limits(limits);
        let decoder = reader.into_decoder().map_err(|error| error.to_string())?;
        let (width, height) = decoder.dimensions();
        check_size(width, height)?;
        let decoded = DynamicImage::from_decoder(decoder).map_err(|error| error.to_string())?;
        Ok(Self { width, height, rgba: decoded.into_rgba8().into_raw() })
    }
}

fn check_size(width: u32, height: u32) -> Result<(), String> {
    let pixels = u64::from(width) * u64::from(height);
    if pixels == 0 || width.max(height) > MAX_SIDE || pixels > MAX_PIXELS {
        return Err(format!(
            "it has {width} x {height} pixels; the limits are 1 to {MAX_SIDE} a side and {MAX_PIXELS} in all"
        ));
    }
    Ok(())
}

/// Whether no end marker follows the first scan. The decoder would fill what is missing with grey.
fn jpeg_is_cut_short(bytes: &[u8]) -> bool {
    const START_OF_SCAN: u8 = 0xda;
    const END_OF_IMAGE: [u8; 2] = [0xff, 0xd9];
    let mut rest = bytes.get(2..).unwrap_or_default();
    // Segments are skipped whole, because a thumbnail in one has an end marker of its own.
    while let &[0xff, marker @ 0xc0..=0xfe, high, low, ..] = rest
        && marker != START_OF_SCAN
    {
        rest = rest.get(2 + usize::from(u16::from_be_bytes([high, low]))..).unwrap_or_default();
    }
    !rest.windows(2).rev().any(|pair| pair == END_OF_IMAGE)
}
