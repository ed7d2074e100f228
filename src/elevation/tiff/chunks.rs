//! Streams a TIFF's chunks (strips or tiles) into the grid, one row of samples at a time.
//! Rows of chunks are decoded in parallel.

use std::io::{self, BufReader, Read, Seek, SeekFrom};

use rayon::prelude::*;

use super::layout::{Chunk, Layout};
use super::rows::{Rows, refusal};
use crate::elevation::grid::Grid;
use crate::elevation::input::{Input, Refusal};

/// Calls `store(band, sample, value)` for each of `bands` in turn, at every sample of the grid.
/// Chunks that the file leaves out have the value `blank`.
pub(super) fn read(
    input: &Input,
    layout: &Layout,
    bands: &[usize],
    blank: f64,
    grid: &mut Grid,
    store: impl Fn(usize, &mut f32, f64) + Sync,
) -> Result<(), Refusal> {
    let interleaved = layout.interleaved();
    let width = grid.width;
    let [every_column, every_row] = grid.stride;
    let read_chunk = |rows: &mut [f32], bands: &[usize], down: usize, across: usize| -> io::Result<()> {
        let top = down * layout.chunk_height;
        let left = across * layout.chunk_width;
        let chunk = layout.chunk(bands[0] / interleaved, down, across);
        let mut decoder = if chunk.is_blank() { None } else { Some(open(input, layout, chunk)?) };
        let mut values = vec![blank; layout.chunk_width * interleaved];
        // A thinned grid keeps only some rows, but the rows between them still have to be decoded.
        let mut rows_to_next = top.next_multiple_of(every_row) - top + 1;
        for row in rows.chunks_exact_mut(width) {
            if let Some(decoder) = &mut decoder {
                for _ in 0..rows_to_next {
                    decoder.next(&mut values)?;
                }
            }
            rows_to_next = every_row;
            for &band in bands {
                let pixels =
                    values.chunks_exact(interleaved).skip(left.next_multiple_of(every_column) - left);
                let pairs = row[left.div_ceil(every_column)..].iter_mut().zip(pixels.step_by(every_column));
                let place = band % interleaved;
                pairs.for_each(|(target, pixel)| store(band, target, pixel[place]));
            }
        }
        Ok(())
    };
    // Each row of chunks gets the rows of the grid that it fills.
    let mut rows_of_chunks = Vec::new();
    let mut rest = &mut grid.values[..];
    for top in (0..layout.height).step_by(layout.chunk_height) {
        let kept =
            (top + layout.chunk_height).min(layout.height).div_ceil(every_row) - top.div_ceil(every_row);
        rows_of_chunks.extend(rest.split_off_mut(..kept * width));
    }
    let wanted = rows_of_chunks.into_par_iter().enumerate().filter(|(_, rows)| !rows.is_empty());
    wanted.try_for_each(|(down, rows)| {
        for bands in bands.chunks(interleaved) {
            for across in 0..layout.chunks_across() {
                Refusal::unless_it_panics(|| read_chunk(rows, bands, down, across).map_err(refusal))?;
            }
        }
        Ok(())
    })
}

fn open<'a>(input: &'a Input, layout: &'a Layout, Chunk { offset, length }: Chunk) -> io::Result<Rows<'a>> {
    let mut stream = input.open()?.into_inner();
    stream.seek(SeekFrom::Start(offset))?;
    Rows::new(layout, BufReader::with_capacity(length.min(1 << 16) as usize, stream.take(length)))
}
