//! Tells a texture's format by its content, and decodes it.

use std::io::Cursor;
use std::path::Path;

use image::{ImageDecoder, ImageFormat, ImageReader};

use super::in_flight::DECODERS;
use super::input::{self, Input, Stream};
use super::shrink::texel_bytes;
use super::{Goal, Image, MAX_BYTES, Shrinking, Shrunk, TextureUsage, check_size};
use super::{dds, exr, jpeg, ktx2, png, tiff, whole};
use crate::elevation::Raster;
use crate::error::Diagnostic;
use crate::files::file::File;
use crate::process::panics;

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

impl Image {
    /// Decodes a texture file, and shrinks the picture on the way. The file's content tells its format. Only TGA, which
    /// has no signature, goes by the name.
    pub(in crate::assets) fn read(
        file: &File,
        usage: TextureUsage,
        shrinking: Shrinking,
    ) -> Result<Shrunk, Diagnostic> {
        let name = file.name();
        let by_rows =
            |raster: Raster| tiff::decode(&raster, usage, shrinking).map_err(|cause| unread(&name, &cause));
        if let Some(raster) = tiff::open(file)?.filter(|raster| tiff::goes_by_rows(raster, usage)) {
            return by_rows(raster);
        }
        let mut stream = input::open(file)?;
        decode(&name, &mut *stream, usage, shrinking).or_else(|cause| match tiff::convert(file) {
            Some(converted) => by_rows(converted?),
            None => Err(unread(&name, &cause)),
        })
    }

    /// Like [`Self::read`], for the whole picture of a file that is in memory. The error says why it is not read.
    pub fn decode(name: &Path, bytes: &[u8], usage: TextureUsage) -> Result<Self, String> {
        let raster = tiff::open_bytes(name, bytes).map_err(|failure| failure.message().to_owned())?;
        let shrunk = match raster.filter(|raster| tiff::goes_by_rows(raster, usage)) {
            Some(raster) => tiff::decode(&raster, usage, Shrinking::NONE),
            None => decode(name, &mut Cursor::new(bytes), usage, Shrinking::NONE),
        };
        Ok(shrunk?.image)
    }

    /// The width and the height of a picture that is decoded as a whole. For the common formats, only the header is read.
    pub(in crate::assets) fn size_in(file: &File) -> Result<[u32; 2], Diagnostic> {
        let name = file.name();
        let mut stream = input::open(file)?;
        let from_header = || {
            let mut input = Input::new(&mut *stream).ok()?;
            // A TIFF's header may be sound, and its compression unknown.
            let format =
                image::guess_format(&input.start).ok().filter(|format| *format != ImageFormat::Tiff)?;
            Some(open(&mut input, format).ok()?.dimensions())
        };
        if let Some(size) = panics::caught(from_header).flatten() {
            return Ok(size.into());
        }
        let smallest = Shrinking { goal: Goal::Bytes(0), ..Shrinking::NONE };
        let shrunk = decode(&name, &mut *stream, TextureUsage::Colour, smallest)
            .map_err(|cause| unread(&name, &cause));
        Ok(shrunk?.full_size)
    }
}

fn unread(name: &Path, cause: &str) -> Diagnostic {
    Diagnostic::error(name, format!("cannot read the image: {cause}"))
}

fn decode(
    name: &Path,
    stream: &mut dyn Stream,
    usage: TextureUsage,
    shrinking: Shrinking,
) -> Result<Shrunk, String> {
    let decoded = panics::caught(|| decode_any_format(name, &mut Input::new(stream)?, usage, shrinking));
    decoded.unwrap_or_else(|| Err("the file is damaged".to_owned()))
}

fn decode_any_format(
    name: &Path,
    input: &mut Input,
    usage: TextureUsage,
    shrinking: Shrinking,
) -> Result<Shrunk, String> {
    let start = &input.start;
    if start.is_empty() {
        return Err("the file is empty".to_owned());
    }
    if start.starts_with(dds::SIGNATURE) {
        let _claim = DECODERS.claim(input.length + stated_bytes(start, dds::SIDES_OFFSET))?;
        let image = dds::decode(&input.all_bytes()?, usage)?;
        return shrinking.apply(image);
    } else if start.starts_with(ktx2::SIGNATURE) {
        let _claim = DECODERS.claim(input.length + stated_bytes(start, ktx2::SIDES_OFFSET))?;
        let image = ktx2::decode(&input.all_bytes()?, usage)?;
        return shrinking.apply(image);
    } else if start.starts_with(exr::SIGNATURE) {
        return exr::decode(input, usage, shrinking);
    }
    let named_tga = name.extension().is_some_and(|extension| extension.eq_ignore_ascii_case("tga"));
    let format = match image::guess_format(start) {
        Ok(format) if format.reading_enabled() => format,
        _ if named_tga => ImageFormat::Tga,
        _ => return Err(refusal(start)),
    };
    let by_rows = match format {
        ImageFormat::Jpeg => return jpeg::decode(input, shrinking),
        ImageFormat::Png => png::decode(input, shrinking)?,
        _ => None,
    };
    if let Some(shrunk) = by_rows {
        return Ok(shrunk);
    }
    let decoder = open(input, format)?;
    // These decoders work in a whole picture of their own, and then copy it.
    let copies = if matches!(format, ImageFormat::Tiff | ImageFormat::WebP) { 2 } else { 1 };
    let _claim = DECODERS
        .claim(decoder.total_bytes() * copies + shrinking.bytes_left_of(decoder.dimensions().into()))?;
    whole::decode(decoder, usage, shrinking)
}

/// The `image` crate's decoder for a file whose size is within the limits.
fn open<'a>(input: &'a mut Input, format: ImageFormat) -> Result<Box<dyn ImageDecoder + 'a>, String> {
    let mut reader = ImageReader::with_format(input.rewound()?, format);
    let mut limits = image::Limits::default();
    limits.max_alloc = Some(MAX_BYTES);
    reader.limits(limits);
    let decoder = reader.into_decoder().map_err(|error| error.to_string())?;
    let (width, height) = decoder.dimensions();
    check_size(width, height)?;
    Ok(Box::new(decoder))
}

/// The bytes of the image whose two sides stand at `offset` of a header, in 32 bits each. It is 0 for a header that the
/// decoder is going to refuse.
fn stated_bytes(header: &[u8], offset: usize) -> u64 {
    let Some(&[first, second]) = header.get(offset..).unwrap_or_default().as_chunks().0.first_chunk() else {
        return 0;
    };
    let sides = [first, second].map(u32::from_le_bytes);
    check_size(sides[0], sides[1]).map_or(0, |()| texel_bytes(sides))
}
