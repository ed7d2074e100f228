//! Tells a texture's format by its content, and decodes it.

use std::io::Cursor;
use std::path::Path;

use image::{DynamicImage, ImageDecoder, ImageFormat, ImageReader};

use super::{Image, MAX_BYTES, TextureUsage, check_size, dds, exr, ktx2};

/// The formats that are read, as messages list them.
const FORMATS: &str = "PNG, JPEG, WebP, TIFF, EXR, HDR, DDS, KTX2, TGA, BMP or GIF";

/// A kind of file that is not read, and how to tell it.
struct OtherFormat {
    /// Where the signature stands, in bytes from the start of the file.
    offset: usize,
    signature: &'static [u8],
    /// What a message calls such a file.
    description: &'static str,
}

/// Files that people take for textures, and that the `image` crate does not recognise. The first match counts.
const OTHER_FORMATS: [OtherFormat; 12] = [
    OtherFormat { offset: 0, signature: b"8BPS", description: "a Photoshop document" },
    OtherFormat { offset: 0, signature: b"gimp xcf", description: "a GIMP document" },
    OtherFormat { offset: 0, signature: b"\xabKTX 11", description: "a KTX 1 texture" },
    OtherFormat { offset: 0, signature: b"sB", description: "a Basis texture" },
    OtherFormat { offset: 0, signature: b"\xff\x0a", description: "a JPEG XL image" },
    OtherFormat { offset: 4, signature: b"JXL ", description: "a JPEG XL image" },
    OtherFormat { offset: 4, signature: b"jP  ", description: "a JPEG 2000 image" },
    OtherFormat { offset: 4, signature: b"ftyphei", description: "a HEIC image" },
    OtherFormat { offset: 0, signature: b"PK\x03\x04", description: "a ZIP archive, or a Krita document" },
    OtherFormat { offset: 0, signature: b"<svg", description: "an SVG drawing" },
    OtherFormat { offset: 0, signature: b"<", description: "a web page or other XML" },
    OtherFormat { offset: 0, signature: b"version https://git-lfs", description: "a Git LFS pointer" },
];

/// The message for a file in a format that is not read. It names that format, if the content tells it.
fn refusal(bytes: &[u8]) -> String {
    if let Ok(format) = image::guess_format(bytes) {
        let name = format!("{format:?}").to_uppercase();
        return format!("it is in the {name} format, not a {FORMATS} image");
    }
    for other in &OTHER_FORMATS {
        if bytes.get(other.offset..).is_some_and(|rest| rest.starts_with(other.signature)) {
            return format!("it is {}, not a {FORMATS} image", other.description);
        }
    }
    format!("it is not a {FORMATS} image")
}

/// Whether a JPEG has no end marker after its first scan. The decoder would fill what is missing with grey.
fn jpeg_is_cut_short(bytes: &[u8]) -> bool {
    const START_OF_SCAN: u8 = 0xda;
    const END_OF_IMAGE: [u8; 2] = [0xff, 0xd9];
    const MARKER_BYTES: usize = 2;
    let mut rest = bytes.get(MARKER_BYTES..).unwrap_or_default();
    // Segments are skipped whole, because a thumbnail in a segment has an end marker of its own.
    while let &[0xff, marker @ 0xc0..=0xfe, high, low, ..] = rest
        && marker != START_OF_SCAN
    {
        let segment_length = usize::from(u16::from_be_bytes([high, low]));
        rest = rest.get(MARKER_BYTES + segment_length..).unwrap_or_default();
    }
    !rest.windows(MARKER_BYTES).rev().any(|pair| pair == END_OF_IMAGE)
}

impl Image {
    /// Decodes a texture file, whose content tells its format. Only TGA, which has no signature, goes by the `name`.
    /// The error says why the file is not read.
    pub fn decode(name: &Path, bytes: &[u8], usage: TextureUsage) -> Result<Self, String> {
        if bytes.is_empty() {
            return Err("the file is empty".to_owned());
        }
        if bytes.starts_with(dds::SIGNATURE) {
            return dds::decode(bytes, usage);
        } else if bytes.starts_with(ktx2::SIGNATURE) {
            return ktx2::decode(bytes, usage);
        } else if bytes.starts_with(exr::SIGNATURE) {
            return exr::decode(bytes, usage);
        }
        let named_tga = name.extension().is_some_and(|extension| extension.eq_ignore_ascii_case("tga"));
        let format = match image::guess_format(bytes) {
            Ok(format) if format.reading_enabled() => format,
            _ if named_tga => ImageFormat::Tga,
            _ => return Err(refusal(bytes)),
        };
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
                Self::from_floats([width, height], &decoded.into_rgba32f(), usage)
            }
            _ => Self { width, height, rgba: decoded.into_rgba8().into_raw() },
        })
    }
}
