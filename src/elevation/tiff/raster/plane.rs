//! Reads a window of one plane of a TIFF's image, row by row. A plane is all the bands that share their chunks.

use std::io;
use std::ops::Range;

use super::super::codec::Compression;
use super::super::layout::Layout;
use super::super::rows::{Rows, refusal};
use super::store::Store;
use crate::elevation::input::Refusal;
use crate::world::geometry::rect::Window;

/// One of the images in a file: the picture, an overview or a mask.
pub(super) struct StoredImage {
    pub store: Store,
    pub layout: Layout,
}

/// A strip or a tile that cannot be read.
pub(crate) struct Fault {
    /// The pixels that were asked of it. Those of its rows that did arrive may be wrong.
    pub window: Window,
    pub cause: String,
}

/// One chunk's part of a row. The bands of each pixel follow each other.
#[derive(Clone, Copy)]
pub(super) enum Samples<'a> {
    Bytes(&'a [u8]),
    Numbers(&'a [f64]),
    /// The file leaves the chunk out, or it cannot be read.
    Missing,
}

pub(super) struct PlaneRows<'a> {
    image: &'a StoredImage,
    pub plane: usize,
    window: Window,
    next_row: usize,
    /// The decoders of the chunks that the next row crosses. `None` for a chunk that is missing.
    decoders: Vec<Option<Rows<'a>>>,
    numbers: Vec<f64>,
    pub faults: Vec<Fault>,
}

impl<'a> PlaneRows<'a> {
    /// `window` must lie within the image.
    pub fn new(image: &'a StoredImage, plane: usize, window: Window) -> Self {
        let numbers = vec![0.0; image.layout.chunk_width * image.layout.interleaved()];
        Self {
            image,
            plane,
            window,
            next_row: window.start[1],
            decoders: Vec::new(),
            numbers,
            faults: Vec::new(),
        }
    }

    /// Calls `take` for each chunk's part of the next row, with that part's columns within the window.
    pub fn next(&mut self, mut take: impl FnMut(Range<usize>, Samples)) {
        let layout = &self.image.layout;
        let Self { window, next_row: row, .. } = *self;
        let is_new_chunk = self.decoders.is_empty() || row % layout.chunk_height == 0;
        let chunks = window.start[0] / layout.chunk_width..window.end[0].div_ceil(layout.chunk_width);
        self.decoders.resize_with(chunks.len(), || None);
        for (across, decoder) in chunks.zip(&mut self.decoders) {
            let start = [across * layout.chunk_width, row - row % layout.chunk_height];
            let end = [start[0] + layout.chunk_width, (start[1] + layout.chunk_height).min(layout.height)];
            let part = Window { start, end }.within(window);
            let columns = part.start[0] - window.start[0]..part.end[0] - window.start[0];
            let [first, last] = [part.start[0], part.end[0]].map(|x| (x - start[0]) * layout.interleaved());
            let mut read = || -> io::Result<()> {
                if is_new_chunk {
                    *decoder = open(self.image, self.plane, across, row)?;
                }
                let Some(rows) = decoder else { return Ok(()) };
                if rows.has_bytes() {
                    take(columns.clone(), Samples::Bytes(&rows.next_bytes()?[first..last]));
                } else {
                    rows.next(&mut self.numbers)?;
                    take(columns.clone(), Samples::Numbers(&self.numbers[first..last]));
                }
                if row + 1 == end[1] { rows.finish() } else { Ok(()) }
            };
            if let Err(refusal) = Refusal::unless_it_panics(|| read().map_err(refusal)) {
                self.faults.push(Fault { window: part, cause: refusal.cause });
                *decoder = None;
            }
            if decoder.is_none() {
                take(columns, Samples::Missing);
            }
        }
        self.next_row += 1;
    }
}

/// A decoder whose next row is the image's `row`. `None` if the file leaves the chunk out.
fn open(image: &StoredImage, plane: usize, across: usize, row: usize) -> io::Result<Option<Rows<'_>>> {
    let layout = &image.layout;
    let mut chunk = layout.chunk(plane, row / layout.chunk_height, across);
    if chunk.is_blank() {
        return Ok(None);
    }
    let mut rows_above = row % layout.chunk_height;
    if layout.compression == Compression::None && layout.blob.is_none() {
        let bytes_above = std::mem::take(&mut rows_above) as u64 * layout.row_length() as u64;
        chunk.offset = chunk.offset.saturating_add(bytes_above);
        chunk.length = chunk.length.saturating_sub(bytes_above);
    }
    let mut rows = Rows::new(layout, image.store.chunk(chunk)?)?;
    for _ in 0..rows_above {
        rows.skip()?;
    }
    Ok(Some(rows))
}
