//! PGM and PPM, as text or binary. Values are kept as stored, not stretched to 8 or 16 bits.

use super::binary::{RowLayout, Sample, read_rows};
use super::colour;
use super::grid::{Grid, Scale};
use super::input::{Input, Refusal};
use super::options::{ByteOrder, Options, RawType};
use super::words::{Body, fault, head, quote, words};

struct Header {
    width: usize,
    height: usize,
    /// The greatest value that a sample may have.
    top: usize,
    channels: usize,
    binary: bool,
    /// The offset just after the header's last number.
    end: usize,
}

pub(super) fn read(input: &Input, options: &Options) -> Result<Grid, Refusal> {
    let head = head(input)?;
    let Header { width, height, top, channels, binary, end } = header(input, &head)?;
    let count = width * height * channels;
    let in_colour = channels == 3 && top <= 255;
    let format = if channels == 3 { "PPM" } else { "PGM" };
    let new_grid = || Grid::new(width, height, Scale::Levels { top: top as f64 }, format);
    let value = |pixel: &[f64]| match *pixel {
        [r, g, b] if in_colour => {
            colour::pixel_as_sample(&[r, g, b].map(|level| (level * 255.0 / top as f64).round() as u8))
        }
        _ => pixel[0] as f32,
    };

    let mut grid;
    if binary {
        let sample = Sample::of(if top > 255 { RawType::U16 } else { RawType::U8 }, ByteOrder::Big);
        let length = (count * sample.size) as u64;
        // One character ends the header, but some writers on Windows put two.
        let ends_in_crlf = head[end..].starts_with(b"\r\n") && input.length >= end as u64 + 2 + length;
        let start = end as u64 + 1 + u64::from(ends_in_crlf);
        input.require_length(start + length)?;
        grid = new_grid()?;
        read_rows(input, RowLayout::packed(start, width, sample, channels), &mut grid, value)?;
        if !in_colour && let Some(found) = grid.values.iter().find(|value| **value > top as f32) {
            return Err(format!("a sample of {found} is above the header's maximum of {top}").into());
        }
    } else {
        let body = Body::new(input, end, count)?;
        grid = new_grid()?;
        let mut sink = grid.sink();
        let mut pixel = Vec::new();
        let level = |word: &[u8]| whole_number(word).filter(|level| *level <= top).map(|level| level as f32);
        body.read(&format!("a whole number from 0 to {top}"), level, move |levels| {
            for level in levels {
                pixel.push(f64::from(level));
                if pixel.len() == channels {
                    sink(value(&pixel));
                    pixel.clear();
                }
            }
        })?;
    }
    if in_colour {
        colour::unpack(&mut grid, options, false)?;
    } else {
        colour::accept_grey(&mut grid, options, top.ilog2() + 1)?;
        if channels == 3 {
            grid.note("of the three channels, red is taken as the height");
        }
    }
    Ok(grid)
}

fn whole_number(word: &[u8]) -> Option<usize> {
    str::from_utf8(word).ok()?.parse().ok()
}

fn header(input: &Input, head: &[u8]) -> Result<Header, Refusal> {
    let mut words = words(head);
    let magic = words.next().map_or(&[][..], |word| word.text);
    let mut end = 0;
    let mut number = |what: &str| {
        let word = words.next().ok_or(format!("the file is cut short: its header has no {what}"))?;
        end = word.end();
        whole_number(word.text)
            .ok_or_else(|| fault(input, word.offset as u64, format!("{} is not a {what}", quote(word.text))))
    };
    let width = number("width")?;
    let height = number("height")?;
    let top = number("maximum value")?;
    Grid::check_size(width, height)?;
    if !(1..=65535).contains(&top) {
        return Err(format!("the header's maximum value is {top}, not one from 1 to 65535").into());
    }
    // A comment may follow the last number directly.
    if head.get(end) == Some(&b'#') {
        end += head[end..].iter().take_while(|byte| !b"\r\n".contains(byte)).count();
    }
    let channels = if matches!(magic, b"P3" | b"P6") { 3 } else { 1 };
    Ok(Header { width, height, top, channels, binary: matches!(magic, b"P5" | b"P6"), end })
}
