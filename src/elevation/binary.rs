//! Decodes numbers that are stored as bytes, and reads uncompressed rows of them in parallel.

use std::io::{Read, Seek, SeekFrom};

use exr::prelude::f16;
use rayon::prelude::*;

use super::grid::Grid;
use super::input::{Input, Refusal};
use super::options::{ByteOrder, RawType};

/// The kind of number that a sample holds.
#[derive(Debug, Clone, Copy, PartialEq)]
pub(super) enum Number {
    Unsigned,
    Signed,
    Float,
}

impl Number {
    /// Names the type for people, as in "16-bit signed".
    pub fn describe(self, bits: usize) -> String {
        let kind = match self {
            Self::Unsigned => "unsigned",
            Self::Signed => "signed",
            Self::Float => "float",
        };
        format!("{bits}-bit {kind}")
    }
}

/// How one number is stored.
#[derive(Debug, Clone, Copy, PartialEq)]
pub(super) struct Sample {
    pub number: Number,
    /// 1, 2, 4 or 8 bytes; a float has at least 2.
    pub size: usize,
    pub order: ByteOrder,
}

impl Sample {
    pub fn of(kind: RawType, order: ByteOrder) -> Self {
        let (number, size) = match kind {
            RawType::U8 => (Number::Unsigned, 1),
            RawType::U16 => (Number::Unsigned, 2),
            RawType::I16 => (Number::Signed, 2),
            RawType::U32 => (Number::Unsigned, 4),
            RawType::I32 => (Number::Signed, 4),
            RawType::F32 => (Number::Float, 4),
            RawType::F64 => (Number::Float, 8),
        };
        Self { number, size, order }
    }

    /// Replaces `values` with the whole samples in `bytes`.
    pub fn decode(self, bytes: &[u8], values: &mut Vec<f64>) {
        macro_rules! decode {
            ($type:ty, $widen:expr) => {{
                let samples = bytes.as_chunks().0.iter();
                match self.order {
                    ByteOrder::Little => {
                        values.extend(samples.map(|s| <$type>::from_le_bytes(*s)).map($widen))
                    }
                    ByteOrder::Big => values.extend(samples.map(|s| <$type>::from_be_bytes(*s)).map($widen)),
                }
            }};
        }
        values.clear();
        match (self.number, self.size) {
            (Number::Unsigned, 1) => decode!(u8, f64::from),
            (Number::Unsigned, 2) => decode!(u16, f64::from),
            (Number::Unsigned, 4) => decode!(u32, f64::from),
            (Number::Unsigned, _) => decode!(u64, |value| value as f64),
            (Number::Signed, 1) => decode!(i8, f64::from),
            (Number::Signed, 2) => decode!(i16, f64::from),
            (Number::Signed, 4) => decode!(i32, f64::from),
            (Number::Signed, _) => decode!(i64, |value| value as f64),
            (Number::Float, 2) => decode!(f16, f64::from),
            (Number::Float, 4) => decode!(f32, f64::from),
            (Number::Float, _) => decode!(f64, f64::from),
        }
    }
}

/// Where a file's uncompressed rows lie.
#[derive(Debug, Clone, Copy)]
pub(super) struct RowLayout {
    /// The position of the first row in the file, in bytes.
    pub offset: u64,
    /// The bytes from the start of one row to the start of the next.
    pub row_bytes: u64,
    pub sample: Sample,
    pub channels: usize,
}

impl RowLayout {
    /// The layout of rows that have no gap between them.
    pub fn packed(offset: u64, width: usize, sample: Sample, channels: usize) -> Self {
        Self { offset, row_bytes: (width * sample.size * channels) as u64, sample, channels }
    }
}

/// Fills the grid from the file's rows. `value` turns the channels of one pixel into a sample.
pub(super) fn read_rows(
    input: &Input,
    RowLayout { offset, row_bytes, sample, channels }: RowLayout,
    grid: &mut Grid,
    value: impl Fn(&[f64]) -> f32 + Sync,
) -> Result<(), Refusal> {
    const PIXELS_PER_PART: usize = 1 << 16;
    let width = grid.width;
    let [across, down] = grid.stride;
    let used_bytes = grid.stored[0] * sample.size * channels;
    let rows_per_part = PIXELS_PER_PART.div_ceil(width);
    grid.values.par_chunks_mut(rows_per_part * width).enumerate().try_for_each(|(index, part)| {
        let mut stream = input.open()?.into_inner();
        let mut bytes = vec![0; used_bytes];
        let mut samples = Vec::new();
        for (y, row) in (index * rows_per_part..).zip(part.chunks_exact_mut(width)) {
            stream.seek(SeekFrom::Start(offset + (y * down) as u64 * row_bytes))?;
            stream.read_exact(&mut bytes)?;
            sample.decode(&bytes, &mut samples);
            let pixels = samples.chunks_exact(channels).step_by(across);
            for (target, pixel) in row.iter_mut().zip(pixels) {
                *target = value(pixel);
            }
        }
        Ok(())
    })
}
