//! TIFF's compression schemes as streams, and its predictors.

use std::io::{self, BufRead, Read};

use weezl::decode::{Configuration, Decoder};
use weezl::{BitOrder, LzwStatus};

use super::tags::unsupported;
use crate::elevation::binary::Sample;
use crate::elevation::input::Refusal;
use crate::elevation::options::ByteOrder;

#[derive(Debug, Clone, Copy, PartialEq)]
pub(super) enum Compression {
    None,
    Lzw,
    Deflate,
    PackBits,
    Zstd,
    #[cfg(feature = "gis")]
    Lzma,
}

impl Compression {
    /// The scheme that the `Compression` tag names. An unsupported scheme is refused by name.
    pub fn from_code(code: usize) -> Result<Self, Refusal> {
        let name = match code {
            1 => return Ok(Self::None),
            5 => return Ok(Self::Lzw),
            8 | 32946 => return Ok(Self::Deflate),
            32773 => return Ok(Self::PackBits),
            50000 => return Ok(Self::Zstd),
            #[cfg(feature = "gis")]
            34925 => return Ok(Self::Lzma),
            2..=4 => "fax",
            6 => "old-style JPEG",
            34712 => "JPEG 2000",
            34887 => "LERC",
            #[cfg(not(feature = "gis"))]
            34925 => "LZMA",
            50002 | 52546 => "JPEG XL",
            _ => &format!("type {code}"),
        };
        Err(unsupported(format!("it has {name} compression")))
    }

    /// No stored byte can stand for more bytes than this.
    pub fn best_ratio(self) -> u64 {
        match self {
            Self::None => 1,
            Self::PackBits => 64,
            Self::Deflate => 1032,
            Self::Lzw => 4096,
            Self::Zstd => 1 << 16,
            #[cfg(feature = "gis")]
            Self::Lzma => 1 << 16,
        }
    }

    /// Wraps a chunk's stored bytes in a reader that decompresses them.
    pub fn expand<'a>(self, stored: impl BufRead + 'a) -> io::Result<Box<dyn Read + 'a>> {
        Ok(match self {
            Self::None => Box::new(stored),
            Self::Deflate => Box::new(flate2::bufread::ZlibDecoder::new(stored)),
            Self::PackBits => Box::new(PackBits { stored, run: [0; 128], left: 0..0 }),
            Self::Zstd => {
                Box::new(ruzstd::decoding::StreamingDecoder::new(stored).map_err(io::Error::other)?)
            }
            #[cfg(feature = "gis")]
            Self::Lzma => {
                // The decoder's memory is limited to twice what the strongest preset needs.
                const MOST_KIB: u32 = 128 << 10;
                Box::new(lzma_rust2::XzReader::new_mem_limit(stored, false, MOST_KIB))
            }
            Self::Lzw => {
                // Not every writer ends a chunk with the code for the end.
                let settings =
                    Configuration::with_tiff_size_switch(BitOrder::Msb, 8).with_yield_on_full_buffer(true);
                Box::new(Lzw { stored, decoder: settings.build() })
            }
        })
    }
}

struct Lzw<R> {
    stored: R,
    decoder: Decoder,
}

impl<R: BufRead> Read for Lzw<R> {
    fn read(&mut self, buffer: &mut [u8]) -> io::Result<usize> {
        loop {
            let step = self.decoder.decode_bytes(self.stored.fill_buf()?, buffer);
            self.stored.consume(step.consumed_in);
            let going = matches!(step.status.map_err(io::Error::other)?, LzwStatus::Ok);
            if step.consumed_out > 0 || !going {
                return Ok(step.consumed_out);
            }
        }
    }
}

struct PackBits<R> {
    stored: R,
    /// The bytes of the latest packet.
    run: [u8; 128],
    /// The part of `run` that has not been handed out yet.
    left: std::ops::Range<usize>,
}

impl<R: Read> Read for PackBits<R> {
    fn read(&mut self, buffer: &mut [u8]) -> io::Result<usize> {
        while self.left.is_empty() {
            let mut byte = [0];
            self.stored.read_exact(&mut byte)?;
            // A packet's first byte says whether it is padding, literal bytes, or one byte to repeat.
            match usize::from(byte[0]) {
                128 => {}
                last @ ..128 => {
                    self.stored.read_exact(&mut self.run[..=last])?;
                    self.left = 0..last + 1;
                }
                code => {
                    self.stored.read_exact(&mut byte)?;
                    self.run = [byte[0]; 128];
                    self.left = 0..257 - code;
                }
            }
        }
        let count = (&self.run[self.left.clone()]).read(buffer)?;
        self.left.start += count;
        Ok(count)
    }
}

#[derive(Debug, Clone, Copy, PartialEq)]
pub(super) enum Predictor {
    None,
    /// Each sample is stored as its integer difference from the sample to its left.
    Horizontal,
    /// A row holds the highest bytes of all its samples, then all their second bytes, and so on. Each byte is
    /// stored as its difference from the byte to its left.
    FloatingPoint,
}

impl Predictor {
    /// Restores a row of `bands` interleaved bands, and says how its samples are then stored.
    pub fn undo(self, row: &mut Vec<u8>, spare: &mut Vec<u8>, sample: Sample, bands: usize) -> Sample {
        match self {
            Self::None => sample,
            Self::Horizontal => {
                if sample.order == ByteOrder::Big {
                    row.chunks_exact_mut(sample.size).for_each(<[u8]>::reverse);
                }
                match sample.size {
                    1 => accumulate::<1>(row, bands),
                    2 => accumulate::<2>(row, bands),
                    4 => accumulate::<4>(row, bands),
                    _ => accumulate::<8>(row, bands),
                }
                Sample { order: ByteOrder::Little, ..sample }
            }
            Self::FloatingPoint => {
                accumulate::<1>(row, bands);
                spare.resize(row.len(), 0);
                for (place, bytes) in row.chunks_exact(row.len() / sample.size).enumerate() {
                    for (target, byte) in spare.chunks_exact_mut(sample.size).zip(bytes) {
                        target[place] = *byte;
                    }
                }
                std::mem::swap(row, spare);
                Sample { order: ByteOrder::Big, ..sample }
            }
        }
    }
}

/// Replaces little-endian integers with their running sums, band by band.
fn accumulate<const SIZE: usize>(row: &mut [u8], bands: usize) {
    let samples = row.as_chunks_mut::<SIZE>().0;
    for band in 0..bands {
        let mut sum = 0u64;
        for sample in samples[band..].iter_mut().step_by(bands) {
            let mut wide = [0; 8];
            wide[..SIZE].copy_from_slice(sample);
            sum = sum.wrapping_add(u64::from_le_bytes(wide));
            sample.copy_from_slice(&sum.to_le_bytes()[..SIZE]);
        }
    }
}
