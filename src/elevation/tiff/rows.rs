//! Decodes one chunk (a strip or a tile) of a TIFF, a row at a time.

use std::io::{self, BufRead, Read};

use super::codec::Compression;
use super::layout::{Blob, Layout};
use super::lossy;
use crate::elevation::binary::{Number, Sample};
use crate::elevation::input::Refusal;
use crate::elevation::options::{ByteOrder, RawType};

/// The rows of one chunk.
pub(super) struct Rows<'a> {
    layout: &'a Layout,
    /// The chunk's bytes, decompressed.
    expanded: Box<dyn Read + 'a>,
    /// Whether `expanded` holds little-endian doubles, whatever the samples' own type.
    has_doubles: bool,
    row: Vec<u8>,
    /// Room for the floating-point predictor to reorder a row's bytes.
    spare: Vec<u8>,
}

impl<'a> Rows<'a> {
    /// `stored` gives the chunk's bytes as the file has them, and no more.
    pub fn new(layout: &'a Layout, stored: impl BufRead + 'a) -> io::Result<Self> {
        let expanded = layout.compression.expand(stored)?;
        let (expanded, has_doubles) = match &layout.blob {
            None => (expanded, false),
            Some(Blob::Jpeg { tables, is_ycbcr }) => {
                (lossy::jpeg(expanded, layout, tables, *is_ycbcr)?, false)
            }
            Some(Blob::WebP) => (lossy::webp(expanded, layout)?, false),
            #[cfg(feature = "gis")]
            Some(Blob::Lerc) => (super::lerc::expand(expanded, layout)?, true),
        };
        let row_length = if has_doubles {
            layout.chunk_width * layout.interleaved() * size_of::<f64>()
        } else {
            layout.row_length()
        };
        Ok(Self { layout, expanded, has_doubles, row: vec![0; row_length], spare: Vec::new() })
    }

    /// Decodes the next row into `values`, which must be exactly one row long.
    pub fn next(&mut self, values: &mut Vec<f64>) -> io::Result<()> {
        let Layout { bits, predictor, sample, .. } = *self.layout;
        self.skip()?;
        if self.has_doubles {
            Sample::of(RawType::F64, ByteOrder::Little).decode(&self.row, values);
        } else if bits % 8 == 0 {
            let sample = predictor.undo(&mut self.row, &mut self.spare, sample, self.layout.interleaved());
            sample.decode(&self.row, values);
        } else {
            // Samples are packed across bytes, the highest bit first. A sample touches at most three bytes.
            for (index, value) in values.iter_mut().enumerate() {
                let byte = |ahead| self.row.get(index * bits / 8 + ahead).copied().unwrap_or(0);
                let window = u32::from_be_bytes([byte(0), byte(1), byte(2), 0]);
                *value = f64::from(window << (index * bits % 8) >> (32 - bits));
            }
        }
        Ok(())
    }

    /// Whether each sample is an unsigned byte, so that [`Self::next_bytes`] can be used.
    pub fn has_bytes(&self) -> bool {
        self.layout.bits == 8 && self.layout.sample.number == Number::Unsigned && !self.has_doubles
    }

    /// Like [`Self::next`], but much faster.
    pub fn next_bytes(&mut self) -> io::Result<&[u8]> {
        let Layout { predictor, sample, .. } = *self.layout;
        self.skip()?;
        predictor.undo(&mut self.row, &mut self.spare, sample, self.layout.interleaved());
        Ok(&self.row)
    }

    /// Passes over the next row.
    pub fn skip(&mut self) -> io::Result<()> {
        self.expanded.read_exact(&mut self.row)
    }

    /// After the chunk's last row, has Deflate compare its checksum. Damage may show in no other way.
    pub fn finish(&mut self) -> io::Result<()> {
        if self.layout.compression == Compression::Deflate {
            let most_bytes = self.row.len() as u64 * self.layout.most_blob_rows() as u64;
            io::copy(&mut self.expanded.by_ref().take(most_bytes), &mut io::sink())?;
        }
        Ok(())
    }
}

/// Says why a chunk's rows cannot be read.
pub(super) fn refusal(error: io::Error) -> Refusal {
    match error.kind() {
        io::ErrorKind::UnexpectedEof => Refusal::damaged("TIFF", "a strip or tile ends too soon"),
        io::ErrorKind::OutOfMemory => error.into(),
        _ => Refusal::damaged("TIFF", error),
    }
}
