//! Samples as a format's reader leaves them.

use super::input::Refusal;
use crate::error::Severity;

pub(super) const MIN_SIDE: usize = 2;
pub(super) const MAX_SIDE: usize = 16385;

/// What a file's values mean.
#[derive(Debug, Clone, Copy, PartialEq)]
pub(super) enum Scale {
    /// Levels between the lowest and highest that the sample type can hold.
    Levels([f64; 2]),
    /// Numbers of no stated unit or range.
    Free,
    /// Heights above sea level.
    Elevation { metres_per_unit: f64 },
}

impl Scale {
    pub const METRES: Self = Self::Elevation { metres_per_unit: 1.0 };

    pub fn bits(bits: u32) -> Self {
        Self::Levels([0.0, f64::from(bits).exp2() - 1.0])
    }
}

/// Values in the file's own units, row by row from the north. A void is NaN.
pub(super) struct Grid {
    pub width: usize,
    pub height: usize,
    pub values: Vec<f32>,
    pub normals: Option<Vec<[u8; 2]>>,
    pub scale: Scale,
    pub cell_size_m: Option<[f64; 2]>,
    pub format: String,
    pub notes: Vec<(Severity, String)>,
}

impl Grid {
    /// Checks the size against the limits, without allocating.
    pub fn check_size(width: usize, height: usize) -> Result<(), Refusal> {
        if width.min(height) < MIN_SIDE {
            Err(format!("{width} x {height} samples is too few: the least is {MIN_SIDE} x {MIN_SIDE}").into())
        } else if width.max(height) > MAX_SIDE {
            let cause = format!("{width} x {height} samples is past the limit of {MAX_SIDE} along a side");
            Err(Refusal::from(cause).with_help("crop the map, or scale it down"))
        } else {
            Ok(())
        }
    }

    pub fn new(
        width: usize,
        height: usize,
        scale: Scale,
        format: impl Into<String>,
    ) -> Result<Self, Refusal> {
        Self::check_size(width, height)?;
        let (values, format) = (buffer(width, height)?, format.into());
        Ok(Self { width, height, values, normals: None, scale, cell_size_m: None, format, notes: Vec::new() })
    }

    pub fn note(&mut self, message: impl Into<String>) {
        self.notes.push((Severity::Note, message.into()));
    }

    pub fn warn(&mut self, message: impl Into<String>) {
        self.notes.push((Severity::Warning, message.into()));
    }

    /// Swaps north and south.
    pub fn flip_rows(&mut self) {
        reverse_rows(&mut self.values, self.width);
        if let Some(normals) = &mut self.normals {
            reverse_rows(normals, self.width);
            normals.iter_mut().for_each(|[_, z]| *z = 255 - *z);
        }
    }
}

/// Zeroed samples, with room to add a row and a column without moving to a second buffer.
pub(super) fn buffer<T: bytemuck::Zeroable>(width: usize, height: usize) -> Result<Vec<T>, Refusal> {
    let mut samples = bytemuck::try_zeroed_vec((width + 1) * (height + 1))
        .map_err(|()| format!("there is not enough memory for {width} x {height} samples"))?;
    samples.truncate(width * height);
    Ok(samples)
}

fn reverse_rows<T>(samples: &mut [T], width: usize) {
    let mut rows = samples.chunks_exact_mut(width);
    while let (Some(north), Some(south)) = (rows.next(), rows.next_back()) {
        north.swap_with_slice(south);
    }
}
