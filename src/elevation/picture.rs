//! TGA, BMP, JPEG and WebP, decoded by the `image` crate straight into the buffer of heights.

use std::io::{BufRead, Read};

use image::codecs::{bmp::BmpDecoder, jpeg::JpegDecoder, tga::TgaDecoder, webp::WebPDecoder};
use image::{ImageDecoder, ImageResult};

use super::colour;
use super::grid::{Grid, Scale};
use super::input::{Input, Refusal};
use super::options::Options;
use crate::process::memory;

#[derive(Debug, Clone, Copy, PartialEq)]
pub(super) enum Picture {
    Tga,
    Bmp,
    Jpeg,
    WebP,
}

const LOSSY_WEBP: &str = "lossy WebP";
/// The most decoded bytes of a picture that has to be thinned. The decoders need room for the whole picture.
const MOST_BYTES_TO_REDUCE: u64 = 1 << 30;

pub(super) fn read(input: &Input, kind: Picture, options: &Options) -> Result<Grid, Refusal> {
    match kind {
        Picture::Tga => {
            check_tga(input)?;
            decode(TgaDecoder::new(input.open()?), "TGA", options)
        }
        Picture::Bmp => {
            check_bmp(input)?;
            decode(BmpDecoder::new(input.open()?), "BMP", options)
        }
        Picture::Jpeg => {
            check_jpeg(input)?;
            decode(JpegDecoder::new(input.open()?), "JPEG", options)
        }
        Picture::WebP => {
            let format = if is_lossy_webp(input)? { LOSSY_WEBP } else { "WebP" };
            decode(WebPDecoder::new(input.open()?), format, options)
        }
    }
}

fn decode(decoder: ImageResult<impl ImageDecoder>, format: &str, options: &Options) -> Result<Grid, Refusal> {
    let damaged = |error| Refusal::damaged(format, error);
    let decoder = decoder.map_err(damaged)?;
    let (width, height) = decoder.dimensions();
    let channels = usize::from(decoder.color_type().channel_count());
    let mut grid = Grid::new(width as usize, height as usize, Scale::bits(8), format)?;
    let value =
        |pixel: &[u8]| if channels >= 3 { colour::pixel_as_sample(pixel) } else { f32::from(pixel[0]) };
    if grid.stride == [1, 1] {
        decode_in_place(decoder, &mut grid, value).map_err(damaged)?;
    } else if decoder.total_bytes() <= MOST_BYTES_TO_REDUCE {
        let mut bytes = memory::zeroed(decoder.total_bytes() as usize)?;
        decoder.read_image(&mut bytes).map_err(damaged)?;
        bytes.chunks_exact(channels).map(value).for_each(grid.sink());
    } else {
        let cause =
            format!("a {format} of {width} x {height} pixels is past the limit of 1 GiB when decoded");
        return Err(
            Refusal::from(cause).with_help("save it as PNG or TIFF, which are reduced as they are read")
        );
    }
    match channels {
        1 | 2 => colour::accept_grey(&mut grid, options, 8)?,
        _ => colour::unpack(&mut grid, options, ["JPEG", LOSSY_WEBP].contains(&format))?,
    }
    Ok(grid)
}

/// Decodes into the grid's own buffer. `value` turns a pixel into a sample.
fn decode_in_place(
    decoder: impl ImageDecoder,
    grid: &mut Grid,
    value: impl Fn(&[u8]) -> f32,
) -> ImageResult<()> {
    let count = grid.values.len();
    let channels = usize::from(decoder.color_type().channel_count());
    decoder.read_image(&mut bytemuck::cast_slice_mut(&mut grid.values)[..count * channels])?;
    // Pixels of under four bytes are spread out from the last row to the first, so that none is overwritten unread.
    if channels < 4 {
        let stride = grid.width * channels;
        let mut row = vec![0; stride];
        for y in (0..grid.height).rev() {
            row.copy_from_slice(&bytemuck::cast_slice(&grid.values)[y * stride..][..stride]);
            for (target, pixel) in grid.values[y * grid.width..].iter_mut().zip(row.chunks_exact(channels)) {
                *target = value(pixel);
            }
        }
    }
    Ok(())
}

/// Walks the RIFF chunks to the one that holds the picture: `VP8 ` is lossy, and `VP8L` is lossless.
fn is_lossy_webp(input: &Input) -> Result<bool, Refusal> {
    const MOST_CHUNKS: usize = 64;
    let riff_length = field(&input.peek(0, 8)?, 4, 4);
    input.require_length(riff_length + 8)?;
    let mut offset = 12;
    for _ in 0..MOST_CHUNKS {
        let head = input.peek(offset, 8)?;
        if head.len() < 8 || head.starts_with(b"VP8 ") || head.starts_with(b"VP8L") {
            return Ok(head.starts_with(b"VP8 "));
        }
        offset += 8 + field(&head, 4, 4).next_multiple_of(2);
    }
    Ok(false)
}

/// Reads a little-endian field of `size` bytes from a header.
fn field(head: &[u8], offset: usize, size: usize) -> u64 {
    head[offset..offset + size].iter().rev().fold(0, |sum, &byte| sum << 8 | u64::from(byte))
}

/// Refuses a file that is no TGA or is cut short, before any room is allocated for its pixels.
fn check_tga(input: &Input) -> Result<(), Refusal> {
    const HEADER_LENGTH: u64 = 18;
    input.require_length(HEADER_LENGTH)?;
    let head = input.peek(0, HEADER_LENGTH as usize)?;
    let image_type = head[2];
    let is_run_length_coded = match image_type {
        1..=3 => false,
        9..=11 => true,
        _ => return Err("this is not a TGA image, nor a heightmap in another known format".into()),
    };
    let width = field(&head, 12, 2);
    let height = field(&head, 14, 2);
    Grid::check_size(width as usize, height as usize)?;
    let id_length = field(&head, 0, 1);
    let has_palette = head[1] != 0;
    let palette_entries = if has_palette { field(&head, 5, 2) } else { 0 };
    let entry_bytes = field(&head, 7, 1).div_ceil(8);
    let pixel_bytes = field(&head, 16, 1).div_ceil(8);
    let mut offset = HEADER_LENGTH + id_length + palette_entries * entry_bytes;
    if !is_run_length_coded {
        return input.require_length(offset + width * height * pixel_bytes);
    }
    let mut reader = input.inspect()?;
    reader.seek_relative(offset as i64)?;
    let mut missing = width * height;
    while missing > 0 {
        let mut packet = [0];
        reader.read_exact(&mut packet)?;
        let count = u64::from(packet[0] & 127) + 1;
        let is_run = packet[0] >= 128;
        let length = if is_run { pixel_bytes } else { pixel_bytes * count };
        reader.seek_relative(length as i64)?;
        offset += 1 + length;
        missing = missing.saturating_sub(count);
    }
    input.require_length(offset)
}

/// Refuses a BMP that is cut short, before any room is allocated for its pixels.
fn check_bmp(input: &Input) -> Result<(), Refusal> {
    input.require_length(38)?;
    let head = input.peek(0, 38)?;
    let signed = |offset| u64::from((field(&head, offset, 4) as i32).unsigned_abs());
    // The header of OS/2 is 12 bytes long, with 16-bit sides and no compression.
    let is_os2 = field(&head, 14, 4) == 12;
    let width = if is_os2 { field(&head, 18, 2) } else { signed(18) };
    let height = if is_os2 { field(&head, 20, 2) } else { signed(22) };
    let bits = field(&head, if is_os2 { 24 } else { 28 }, 2);
    let compression = if is_os2 { 0 } else { field(&head, 30, 4) };
    Grid::check_size(width as usize, height as usize)?;
    let run_length_coded = matches!(compression, 1 | 2);
    let length =
        if run_length_coded { field(&head, 34, 4) } else { (width * bits).div_ceil(32) * 4 * height };
    let pixels_offset = field(&head, 10, 4);
    input.require_length(pixels_offset + length)
}

/// Refuses a JPEG that has no end marker, since the decoder would make up the rest of a cut-short image.
fn check_jpeg(input: &Input) -> Result<(), Refusal> {
    const END_OF_IMAGE: u8 = 0xd9;
    let mut reader = input.inspect()?;
    loop {
        reader.skip_until(0xff)?;
        let mut marker = [0xff];
        while marker == [0xff] {
            reader.read_exact(&mut marker)?;
        }
        match marker[0] {
            END_OF_IMAGE => return Ok(()),
            // Stuffed bytes, restart markers and the start of the image have no segment.
            0 | 1 | 0xd0..=0xd8 => {}
            marker => {
                let mut length = [0; 2];
                reader.read_exact(&mut length)?;
                let mut segment = vec![0; usize::from(u16::from_be_bytes(length).saturating_sub(2))];
                reader.read_exact(&mut segment)?;
                // The segment that starts a frame gives the image's size.
                if let (0xc0..=0xc2, &[_, h1, h0, w1, w0, ..]) = (marker, &segment[..]) {
                    let width = usize::from(u16::from_be_bytes([w1, w0]));
                    let height = usize::from(u16::from_be_bytes([h1, h0]));
                    Grid::check_size(width, height)?;
                    // Each block of 8 x 8 pixels takes a bit at the very least.
                    input.require_length((width * height / 512) as u64)?;
                }
            }
        }
    }
}
