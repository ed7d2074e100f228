//! Texture files to 8-bit RGBA.

mod dds;
mod exposure;
mod exr;
mod ktx2;
mod splat;

use std::fmt;
use std::io::Cursor;
use std::path::Path;
use std::sync::{Arc, LazyLock};

use image::{DynamicImage, ImageDecoder, ImageFormat, ImageReader};

use crate::world::math::to_byte;
pub(super) use splat::SplatAlpha;

const MAX_SIDE: u32 = 16384;
const MAX_PIXELS: u64 = 1 << 27;
pub(super) const MAX_BYTES: u64 = 1 << 30;

const FORMATS: &str = "PNG, JPEG, WebP, TIFF, EXR, HDR, DDS, KTX2, TGA, BMP or GIF";
/// Pictures that people have, and that the `image` crate does not know by sight: where the mark stands, and what it is.
const OTHERS: [(usize, &[u8], &str); 12] = [
    (0, b"8BPS", "a Photoshop document"),
    (0, b"gimp xcf", "a GIMP document"),
    (0, b"\xabKTX 11", "a KTX 1 texture"),
    (0, b"sB", "a Basis texture"),
    (0, b"\xff\x0a", "a JPEG XL image"),
    (4, b"JXL ", "a JPEG XL image"),
    (4, b"jP  ", "a JPEG 2000 image"),
    (4, b"ftyphei", "a HEIC image"),
    (0, b"PK\x03\x04", "a ZIP archive, or a Krita document"),
    (0, b"<svg", "an SVG drawing"),
    (0, b"<", "a web page or other XML"),
    (0, b"version https://git-lfs", "a Git LFS pointer"),
];

pub(super) static WHITE: LazyLock<Arc<Image>> =
    LazyLock::new(|| Arc::new(Image { width: 1, height: 1, rgba: vec![255; 4] }));

/// What a texture's numbers stand for. That matters only for formats of floats.
#[derive(Debug, Clone, Copy, PartialEq, Eq, Hash)]
pub(crate) enum Meaning {
    /// Floats are linear light, and are encoded as a PNG's bytes are.
    Colour,
    /// The same, but a sky that is far brighter than white is exposed as a camera would.
    Panorama,
    /// Normals, heights and weights, which are kept as they are.
    Data,
}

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
    pub fn decode(name: &Path, bytes: &[u8], meaning: Meaning) -> Result<Self, String> {
        if bytes.is_empty() {
            return Err("the file is empty".to_owned());
        }
        if bytes.starts_with(dds::SIGNATURE) {
            return dds::decode(bytes, meaning);
        } else if bytes.starts_with(ktx2::SIGNATURE) {
            return ktx2::decode(bytes, meaning);
        } else if bytes.starts_with(exr::SIGNATURE) {
            return exr::decode(bytes, meaning);
        }
        let named_tga = name.extension().is_some_and(|extension| extension.eq_ignore_ascii_case("tga"));
        let format = (image::guess_format(bytes).ok().filter(ImageFormat::reading_enabled))
            .or(named_tga.then_some(ImageFormat::Tga))
            .ok_or_else(|| refusal(bytes))?;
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
        Ok(match decoded {
            DynamicImage::ImageRgb32F(_) | DynamicImage::ImageRgba32F(_) => {
                Self::from_floats([width, height], &decoded.into_rgba32f(), meaning)
            }
            _ => Self { width, height, rgba: decoded.into_rgba8().into_raw() },
        })
    }

    fn from_floats([width, height]: [u32; 2], rgba: &[f32], meaning: Meaning) -> Self {
        let exposure = (meaning == Meaning::Panorama).then(|| exposure::of_sky(rgba)).flatten();
        let byte = |(at, &value): (usize, &f32)| match exposure {
            _ if meaning == Meaning::Data || at % 4 == 3 => to_byte(value),
            Some(exposure) => to_byte(to_srgb(exposure::rolled_off(value * exposure))),
            None => to_byte(to_srgb(value)),
        };
        let mut image = Self { width, height, rgba: rgba.iter().enumerate().map(byte).collect() };
        exposure.into_iter().for_each(|exposure| exposure::add_glare(&mut image, rgba, exposure));
        image
    }

    pub fn has_alpha(&self) -> bool {
        self.rgba.iter().skip(3).step_by(4).any(|&alpha| alpha < 255)
    }

    pub fn texel(&self, x: u32, y: u32) -> [u8; 4] {
        self.rgba.as_chunks().0[y as usize * self.width as usize + x as usize]
    }
}

pub(super) fn to_srgb(linear: f32) -> f32 {
    if linear <= 0.003_130_8 { linear * 12.92 } else { 1.055 * linear.powf(2.4f32.recip()) - 0.055 }
}

/// Names the format, if that can be told.
fn refusal(bytes: &[u8]) -> String {
    let other =
        OTHERS.iter().find(|(at, mark, _)| bytes.get(*at..).is_some_and(|rest| rest.starts_with(mark)));
    let known = image::guess_format(bytes)
        .ok()
        .map(|format| format!("in the {} format", format!("{format:?}").to_uppercase()));
    match known.or(other.map(|(.., what)| (*what).to_owned())) {
        Some(what) => format!("it is {what}, not a {FORMATS} image"),
        None => format!("it is not a {FORMATS} image"),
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
