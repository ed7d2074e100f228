//! PNG, read a row at a time. Gamma and colour profiles are ignored: the samples are not colours.

use std::io::Read;

use png::{BitDepth, Decoder, Transformations};

use super::colour;
use super::colour_guess::is_grey;
use super::grid::{Grid, Scale};
use super::input::{Input, Refusal};
use super::options::{Encoding, Options};
use super::voids::Transparency;

/// The pixels of one interlacing pass.
struct Pass {
    left: usize,
    top: usize,
    /// The columns from one pixel of the pass to the next.
    across: usize,
    /// The rows from one pixel of the pass to the next.
    down: usize,
}

/// The passes of an interlaced image.
const ADAM7: [Pass; 7] = [
    Pass { left: 0, top: 0, across: 8, down: 8 },
    Pass { left: 4, top: 0, across: 8, down: 8 },
    Pass { left: 0, top: 4, across: 4, down: 8 },
    Pass { left: 2, top: 0, across: 4, down: 4 },
    Pass { left: 0, top: 2, across: 2, down: 4 },
    Pass { left: 1, top: 0, across: 2, down: 2 },
    Pass { left: 0, top: 1, across: 1, down: 2 },
];
/// The one pass of an image that is not interlaced.
const SINGLE_PASS: [Pass; 1] = [Pass { left: 0, top: 0, across: 1, down: 1 }];

/// Deflate cannot expand one byte to more bytes than this.
const BEST_RATIO: u64 = 1032;
/// The bytes of the signature and the header chunk.
const HEADER_LENGTH: u64 = 33;
/// The bytes of a chunk besides its data: a length, a type and a checksum.
const CHUNK_OVERHEAD: u64 = 12;

pub(super) fn read(input: &Input, options: &Options) -> Result<Grid, Refusal> {
    let damaged = |error| Refusal::damaged("PNG", error);
    input.require_length(HEADER_LENGTH)?;
    let mut decoder = Decoder::new(input.open()?);
    decoder.set_transformations(Transformations::EXPAND);
    decoder.set_ignore_iccp_chunk(true);
    decoder.set_ignore_text_chunk(true);
    let header = decoder.read_header_info().map_err(damaged)?;
    let width = header.width as usize;
    let height = header.height as usize;
    let interlaced = header.interlaced;
    Grid::check_size(width, height)?;
    if compressed_length(input)? * BEST_RATIO < header.raw_bytes() as u64 {
        return Err(
            format!("the file is cut short: it has too little data for {width} x {height} pixels").into()
        );
    }

    let mut reader = decoder.read_info().map_err(damaged)?;
    let (colour_type, depth) = reader.output_color_type();
    let channels = colour_type.samples();
    let is_16_bit = depth == BitDepth::Sixteen;
    let packed = channels >= 3 && !matches!(options.encoding, None | Some(Encoding::Grey));
    let mut grid = Grid::new(width, height, Scale::bits(if is_16_bit { 16 } else { 8 }), "PNG")?;
    let mut coloured_pixels = 0;
    let mut alpha = Transparency::new(&grid);
    let sample_size = if is_16_bit { 2 } else { 1 };
    let has_alpha = channels % 2 == 0;
    let passes = if interlaced { &ADAM7[..] } else { &SINGLE_PASS };
    for &Pass { left, top, across, down } in passes.iter().filter(|pass| pass.left < width) {
        for y in (top..height).step_by(down) {
            let row = reader.next_row().map_err(damaged)?.ok_or("the file is cut short: rows are missing")?;
            let pixels = (left..).step_by(across).zip(row.data().chunks_exact(channels * sample_size));
            for (x, pixel) in pixels {
                let value = match (is_16_bit, channels) {
                    (false, 1 | 2) => f32::from(pixel[0]),
                    (false, _) => colour::pixel_as_sample(pixel),
                    // A packing has 8 bits a channel, so only the high bytes count.
                    (true, _) if packed => colour::pixel_as_sample(&[
                        pixel[0],
                        pixel[2],
                        pixel[4],
                        pixel.get(6).copied().unwrap_or(255),
                    ]),
                    (true, _) => {
                        coloured_pixels +=
                            usize::from(channels >= 3 && !is_grey([pixel[0], pixel[2], pixel[4]]));
                        f32::from(u16::from_be_bytes([pixel[0], pixel[1]]))
                    }
                };
                if grid.store([x, y], value).is_some() && has_alpha {
                    alpha.add([x / grid.stride[0], y / grid.stride[1]], pixel[pixel.len() - sample_size]);
                }
            }
        }
    }
    if channels >= 3 && (packed || !is_16_bit) {
        colour::unpack(&mut grid, options, false)?;
    } else {
        colour::accept_grey(&mut grid, options, if is_16_bit { 16 } else { 8 })?;
        alpha.apply(&mut grid);
        let is_in_colour = coloured_pixels * 100 > width * height;
        if is_in_colour && options.encoding.is_none() {
            grid.warn("this 16-bit image is in colour; its red channel is taken as the height, as --encoding grey asks");
        }
    }
    Ok(grid)
}

/// The bytes of compressed image data. Walks all the chunks, so that a cut-short file is refused before decoding.
fn compressed_length(input: &Input) -> Result<u64, Refusal> {
    let mut reader = input.inspect()?;
    reader.seek_relative(8)?;
    let mut offset = 8;
    let mut total = 0;
    loop {
        input.require_length(offset + CHUNK_OVERHEAD)?;
        let mut head = [0; 8];
        reader.read_exact(&mut head)?;
        let length = u32::from_be_bytes([head[0], head[1], head[2], head[3]]);
        match &head[4..] {
            b"IEND" => return Ok(total),
            b"IDAT" => total += u64::from(length),
            _ => {}
        }
        offset += CHUNK_OVERHEAD + u64::from(length);
        reader.seek_relative(i64::from(length) + 4)?;
    }
}
