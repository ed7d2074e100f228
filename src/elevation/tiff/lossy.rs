//! JPEG and WebP, as libtiff stores them: one small picture for each strip or tile.

use std::io::{self, Cursor, Read};

use image::ImageDecoder;
use image::codecs::webp::WebPDecoder;
use zune_jpeg::JpegDecoder;
use zune_jpeg::zune_core::bytestream::ZCursor;
use zune_jpeg::zune_core::colorspace::ColorSpace;
use zune_jpeg::zune_core::options::DecoderOptions;

use super::layout::Layout;
use crate::process::memory;

/// The length of the marker that starts a JPEG, and of the one that ends it.
const MARKER_BYTES: usize = 2;
/// The longest side that a JPEG can have.
const LONGEST_JPEG_SIDE: usize = u16::MAX as usize;

/// Decodes a chunk to rows of bytes. `tables` is a JPEG with no picture, or is empty.
pub(super) fn jpeg<'a>(
    stored: impl Read,
    layout: &Layout,
    tables: &[u8],
    is_ycbcr: bool,
) -> io::Result<Box<dyn Read + 'a>> {
    let mut file = whole_blob(stored, layout)?;
    if tables.len() > MARKER_BYTES && file.len() > MARKER_BYTES {
        file.splice(..MARKER_BYTES, tables[..tables.len() - MARKER_BYTES].iter().copied());
    }
    // Unless it is strict, the decoder fills what is damaged with grey.
    let options = DecoderOptions::default()
        .set_strict_mode(true)
        .set_max_width(LONGEST_JPEG_SIDE)
        .set_max_height(LONGEST_JPEG_SIDE);
    let mut decoder = JpegDecoder::new_with_options(ZCursor::new(file), options);
    decoder.decode_headers().map_err(jpeg_error)?;
    let header = decoder.info().zip(decoder.input_colorspace());
    let (info, stored_colours) = header.ok_or_else(another_shape)?;
    check_size([info.width.into(), info.height.into()], layout)?;
    if usize::from(info.components) != layout.interleaved() {
        return Err(another_shape());
    }
    // The TIFF's tags say what the samples are. The JPEG's own markers may say anything.
    let colours = match (is_ycbcr, stored_colours) {
        (true, _) => ColorSpace::RGB,
        (false, ColorSpace::CMYK) if info.components == 3 => ColorSpace::RGB,
        (false, own) => own,
    };
    decoder.set_options(options.jpeg_set_out_colorspace(colours));
    let mut pixels = memory::zeroed(usize::from(info.height) * layout.row_length())?;
    decoder.decode_into(&mut pixels).map_err(jpeg_error)?;
    Ok(Box::new(Cursor::new(pixels)))
}

/// Decodes a chunk to rows of bytes.
pub(super) fn webp<'a>(stored: impl Read, layout: &Layout) -> io::Result<Box<dyn Read + 'a>> {
    let decoder = WebPDecoder::new(Cursor::new(whole_blob(stored, layout)?)).map_err(io::Error::other)?;
    let (width, height) = decoder.dimensions();
    check_size([width as usize, height as usize], layout)?;
    let channels = usize::from(decoder.color_type().channel_count());
    let mut pixels = memory::zeroed(decoder.total_bytes() as usize)?;
    decoder.read_image(&mut pixels).map_err(io::Error::other)?;
    let pixels = match (channels, layout.interleaved()) {
        (own, bands) if own == bands => pixels,
        // The encoder leaves out the alpha of a tile that is all opaque.
        (3, 4) => {
            pixels.as_chunks().0.iter().flat_map(|&[red, green, blue]| [red, green, blue, 255]).collect()
        }
        _ => return Err(another_shape()),
    };
    Ok(Box::new(Cursor::new(pixels)))
}

fn whole_blob(stored: impl Read, layout: &Layout) -> io::Result<Vec<u8>> {
    let mut blob = Vec::new();
    stored.take(2 * layout.row_length() as u64 * layout.most_blob_rows() as u64).read_to_end(&mut blob)?;
    Ok(blob)
}

fn check_size([width, height]: [usize; 2], layout: &Layout) -> io::Result<()> {
    if width == layout.chunk_width && height <= layout.most_blob_rows() {
        Ok(())
    } else {
        Err(another_shape())
    }
}

fn another_shape() -> io::Error {
    io::Error::other("a tile of JPEG or WebP has another shape than the image's tiles")
}

/// The decoder's messages may end in a line break.
fn jpeg_error(error: zune_jpeg::errors::DecodeErrors) -> io::Error {
    io::Error::other(error.to_string().trim().to_owned())
}
