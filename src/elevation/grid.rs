//! The grid of samples that each format's reader fills, with all that is known about the samples.

use std::ops::Range;

use rayon::prelude::*;

use super::choice::Encoding;
use super::geo::Reference;
use super::input::Refusal;
use super::linear::Linear;
use crate::error::Severity;
use crate::process::memory;

/// The fewest samples along a side.
pub(super) const MIN_SIDE: usize = 2;
/// The most samples that a grid keeps along a side.
pub(super) const MAX_SIDE: usize = 16385;
/// A file may have this many samples along a side, and is thinned to [`MAX_SIDE`].
pub(super) const LONGEST_STORED_SIDE: usize = 1 << 20;
/// The lengths, in metres, that a cell or a unit of height can have in a scene.
pub(super) const USABLE_METRES: Range<f64> = 1e-9..1e9;

/// How a file's values fill the unit cube.
#[derive(Debug, Clone, Copy, PartialEq)]
pub(super) enum Scale {
    /// Levels from 0 to `top`, the highest that the sample type can hold.
    Levels { top: f64 },
    /// Numbers of no stated unit or range.
    Free,
    /// Heights above sea level, as the format itself states.
    Elevation,
}

impl Scale {
    /// The levels of an unsigned integer of so many bits.
    pub fn bits(bits: u32) -> Self {
        Self::Levels { top: f64::from(bits).exp2() - 1.0 }
    }
}

/// A message for the user about how a file was read.
#[derive(PartialEq)]
pub(super) struct Note {
    pub severity: Severity,
    pub message: String,
}

/// Values in the file's own units, row by row from the north. A void is NaN.
pub(super) struct Grid {
    pub width: usize,
    pub height: usize,
    /// The file's own width and height.
    pub stored: [usize; 2],
    /// The grid keeps one in this many of the file's columns, and of its rows.
    pub stride: [usize; 2],
    pub values: Vec<f32>,
    /// The x and z of each sample's normal, as bytes, if the file has normals.
    pub normals: Option<Vec<[u8; 2]>>,
    pub scale: Scale,
    /// Turns a value into metres above sea level, if the values are known to be heights.
    pub to_metres: Option<Linear>,
    pub reference: Reference,
    /// How colours were read, if the file had them.
    pub encoding: Option<Encoding>,
    /// The values are also indices into a palette of up to 256 colours.
    pub has_palette: bool,
    /// The grid has a scale, but shows no real place.
    pub is_synthetic: bool,
    /// The height of a terrace, where 8-bit samples have a scale that does not show it.
    pub terrace_height: Option<f32>,
    pub cell_size_m: Option<[f64; 2]>,
    /// The format's name for people, such as "PNG, 16-bit grey".
    pub format: String,
    pub notes: Vec<Note>,
}

impl Grid {
    /// Checks the size against the limits, without allocating.
    pub fn check_size(width: usize, height: usize) -> Result<(), Refusal> {
        if width.min(height) < MIN_SIDE {
            Err(format!("{width} x {height} samples is too few: the least is {MIN_SIDE} x {MIN_SIDE}").into())
        } else if width.max(height) > LONGEST_STORED_SIDE {
            let cause =
                format!("{width} x {height} samples is past the limit of {LONGEST_STORED_SIDE} along a side");
            Err(Refusal::from(cause).with_help("crop the map, or scale it down"))
        } else {
            Ok(())
        }
    }

    /// Makes a zeroed grid for a file of this size. The grid is thinned if a side is past [`MAX_SIDE`].
    pub fn new(
        width: usize,
        height: usize,
        scale: Scale,
        format: impl Into<String>,
    ) -> Result<Self, Refusal> {
        Self::check_size(width, height)?;
        let stored = [width, height];
        let stride = stored.map(|side| width.max(height).div_ceil(MAX_SIDE).min(side - 1));
        let [width, height] = [0, 1].map(|axis| stored[axis].div_ceil(stride[axis]));
        let values = buffer(width, height)?;
        let format = format.into();
        Ok(Self {
            width,
            height,
            stored,
            stride,
            values,
            normals: None,
            scale,
            to_metres: (scale == Scale::Elevation).then_some(Linear::IDENTITY),
            reference: Reference::default(),
            encoding: None,
            has_palette: false,
            is_synthetic: false,
            terrace_height: None,
            cell_size_m: None,
            format,
            notes: Vec::new(),
        })
    }

    pub fn size(&self) -> [usize; 2] {
        [self.width, self.height]
    }

    /// The metres in one unit of the values, or 1 if that is not known.
    pub fn metres_per_unit(&self) -> f64 {
        self.to_metres.map_or(1.0, |to_metres| to_metres.factor)
    }

    /// Stores the value at this column and row of the file, and returns the value that was there.
    /// Returns `None` if the grid does not keep that sample.
    #[inline]
    pub fn store(&mut self, [x, y]: [usize; 2], value: f32) -> Option<f32> {
        let at = match self.stride {
            [1, 1] => y * self.width + x,
            [across, down] if x % across == 0 && y % down == 0 => y / down * self.width + x / across,
            _ => return None,
        };
        Some(std::mem::replace(&mut self.values[at], value))
    }

    /// Returns a function that takes the file's values one by one, row by row. Surplus values are dropped.
    pub fn sink(&mut self) -> impl FnMut(f32) {
        let mut x = 0;
        let mut y = 0;
        move |value| {
            if y < self.stored[1] {
                self.store([x, y], value);
            }
            x += 1;
            if x >= self.stored[0] {
                x = 0;
                y += 1;
            }
        }
    }

    /// Makes a void of each sample that has one of these values.
    pub fn erase(&mut self, marks: &[f32]) {
        if marks.is_empty() {
            return;
        }
        self.values.par_chunks_mut(self.width).for_each(|row| {
            for value in row {
                if marks.contains(value) {
                    *value = f32::NAN;
                }
            }
        });
    }

    /// Tells the user that a file of the given size was too large, and `how` it was reduced.
    pub fn note_reduction(&mut self, [width, height]: [usize; 2], how: &str) {
        self.note(format!(
            "{width} x {height} samples is past {MAX_SIDE} along a side, so {how}, which leaves {} x {}",
            self.width, self.height
        ));
    }

    pub fn note(&mut self, message: impl Into<String>) {
        self.notes.push(Note { severity: Severity::Note, message: message.into() });
    }

    pub fn warn(&mut self, message: impl Into<String>) {
        self.notes.push(Note { severity: Severity::Warning, message: message.into() });
    }

    /// Sets the metres between samples. A size that no scene could have is warned of and ignored.
    pub fn set_cell_size(&mut self, metres: [f64; 2]) {
        if metres.iter().all(|size| USABLE_METRES.contains(size)) {
            self.cell_size_m = Some(metres);
        } else {
            self.warn(format!(
                "a cell size of {:e} x {:e} m is ignored; --cell-size gives another",
                metres[0], metres[1]
            ));
        }
    }

    /// Multiplies each value by `factor`, then adds `offset`.
    pub fn rescale(&mut self, factor: f64, offset: f64) {
        self.values.par_chunks_mut(self.width).for_each(|row| {
            for value in row {
                *value = (f64::from(*value) * factor + offset) as f32;
            }
        });
        self.terrace_height = self.terrace_height.map(|step| step * factor.abs() as f32);
    }

    /// Swaps west and east.
    pub fn flip_columns(&mut self) {
        self.values.chunks_exact_mut(self.width).for_each(<[_]>::reverse);
        if let Some(normals) = &mut self.normals {
            normals.chunks_exact_mut(self.width).for_each(<[_]>::reverse);
            for [x, _] in normals {
                *x = 255 - *x;
            }
        }
    }

    /// Swaps north and south.
    pub fn flip_rows(&mut self) {
        reverse_rows(&mut self.values, self.width);
        if let Some(normals) = &mut self.normals {
            reverse_rows(normals, self.width);
            for [_, z] in normals {
                *z = 255 - *z;
            }
        }
    }
}

/// Zeroed samples, with room to add a row and a column without moving to a second buffer.
pub(super) fn buffer<T: bytemuck::Zeroable>(width: usize, height: usize) -> Result<Vec<T>, Refusal> {
    let mut samples = memory::zeroed((width + 1) * (height + 1))?;
    samples.truncate(width * height);
    Ok(samples)
}

fn reverse_rows<T>(samples: &mut [T], width: usize) {
    let mut rows = samples.chunks_exact_mut(width);
    while let (Some(north), Some(south)) = (rows.next(), rows.next_back()) {
        north.swap_with_slice(south);
    }
}
