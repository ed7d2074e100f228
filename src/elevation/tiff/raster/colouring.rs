//! How a TIFF's bands become red, green, blue and alpha.

use std::ops::Range;

use super::super::layout::Photometric;
use super::Raster;
use super::plane::Samples;
use crate::elevation::binary::Number;
use crate::world::math::to_byte;

/// The index of alpha among a texel's channels.
pub(super) const ALPHA: usize = 3;

/// How the values of a colour band become bytes.
#[derive(Clone)]
pub(crate) struct Tone {
    /// The values of black and of white. `None` stands for the whole range of an integer, and 0 to 1 for a float.
    pub range: Option<Range<f64>>,
    /// Takes 0 for black and 1 for white.
    pub encode: fn(f32) -> u8,
}

impl Tone {
    pub const AS_STORED: Self = Self { range: None, encode: to_byte };
}

/// Everything that is needed to turn samples into texels.
pub(crate) struct Colouring {
    /// Red, green and blue, and then alpha if the picture has it.
    pub(super) channels: Vec<Channel>,
    /// Whether the pixels that the file marks as having no data become transparent.
    pub(super) clears_voids: bool,
    /// A pixel has no data if all three of its colour bands have this value. It is NaN if there is no such value.
    void: f32,
}

pub(super) struct Channel {
    pub band: usize,
    levels: Levels,
}

enum Levels {
    /// The byte for each value of an unsigned integer.
    Table(Vec<u8>),
    Formula {
        range: Range<f64>,
        encode: fn(f32) -> u8,
    },
}

impl Raster {
    /// The colouring of a picture. `bands` count from 0, and the file must have them.
    pub fn colouring(&self, bands: [usize; 3], tone: &Tone) -> Colouring {
        let alpha = self.alpha.filter(|alpha| !bands.contains(alpha));
        self.colouring_with(bands, alpha, tone, true)
    }

    /// The colouring of weights, heights or normals, in which 0 is a value like any other.
    pub fn data_colouring(&self) -> Colouring {
        let layout = self.layout();
        let fourth_band = (layout.bands == 4 && layout.photometric != Photometric::Rgb).then_some(ALPHA);
        self.colouring_with(self.usual_bands(), self.alpha.or(fourth_band), &Tone::AS_STORED, false)
    }

    fn colouring_with(
        &self,
        bands: [usize; 3],
        alpha: Option<usize>,
        tone: &Tone,
        clears_voids: bool,
    ) -> Colouring {
        let layout = self.layout();
        let whole_range = match layout.sample.number {
            Number::Unsigned => 0.0..(layout.bits as f64).exp2() - 1.0,
            Number::Signed => 0.0..(layout.bits as f64 - 1.0).exp2() - 1.0,
            Number::Float => 0.0..1.0,
        };
        let mut range = tone.range.clone().unwrap_or(whole_range.clone());
        if layout.photometric == Photometric::WhiteIsZero {
            range = range.end..range.start;
        }
        let mut channels = Vec::new();
        for (channel, band) in bands.into_iter().enumerate() {
            // A palette lists all its reds, then its greens, then its blues.
            let levels = match self.palette.chunks((self.palette.len() / 3).max(1)).nth(channel) {
                Some(table) => Levels::Table(table.to_vec()),
                None => self.levels(range.clone(), tone.encode),
            };
            channels.push(Channel { band, levels });
        }
        if let Some(band) = alpha {
            // Where the colours do not fill their type's range, alpha may end at 255 too.
            let opaque = if tone.range.is_some() { whole_range.end.min(255.0) } else { whole_range.end };
            channels.push(Channel { band, levels: self.levels(0.0..opaque, to_byte) });
        }
        let void = self.void.filter(|_| clears_voids).map_or(f32::NAN, |void| void as f32);
        Colouring { channels, clears_voids, void }
    }

    fn levels(&self, range: Range<f64>, encode: fn(f32) -> u8) -> Levels {
        let layout = self.layout();
        let formula = Levels::Formula { range, encode };
        if layout.sample.number == Number::Unsigned && layout.bits <= 8 {
            Levels::Table((0..=u8::MAX).map(|value| formula.of(value.into())).collect())
        } else {
            formula
        }
    }
}

impl Levels {
    fn of(&self, value: f64) -> u8 {
        match self {
            Self::Table(table) => table.get(value as usize).copied().unwrap_or(0),
            Self::Formula { range, encode } => {
                encode(((value - range.start) / (range.end - range.start)) as f32)
            }
        }
    }
}

impl Colouring {
    /// Whether a colour band's value is data. A void's value is decimal text, which seldom has all the digits of a
    /// float, so values are compared as `f32`.
    pub(super) fn is_data(&self, value: f64) -> bool {
        value as f32 != self.void && !value.is_nan()
    }

    /// Sets one `channel` of `texels` from pixels of `stride` bands. A colour band with data sets its `has_data`.
    pub(super) fn fill(
        &self,
        channel: usize,
        samples: Samples,
        stride: usize,
        texels: &mut [[u8; 4]],
        has_data: &mut [bool],
    ) {
        let Channel { band, levels } = &self.channels[channel];
        let place = band % stride;
        let is_colour = channel != ALPHA;
        match (samples, levels) {
            // This is nearly every photo, so it has a loop of its own.
            (Samples::Bytes(bytes), Levels::Table(table)) if self.void.is_nan() => {
                for (texel, pixel) in texels.iter_mut().zip(bytes.chunks_exact(stride)) {
                    texel[channel] = table[usize::from(pixel[place])];
                }
                if is_colour {
                    has_data.fill(true);
                }
            }
            _ => {
                for (index, (texel, has_data)) in texels.iter_mut().zip(has_data).enumerate() {
                    let value = samples.get(index * stride + place);
                    texel[channel] = value.map_or(0, |value| levels.of(value));
                    *has_data |= is_colour && value.is_some_and(|value| self.is_data(value));
                }
            }
        }
    }
}

impl Samples<'_> {
    /// `None` if the samples are missing.
    pub(super) fn get(self, index: usize) -> Option<f64> {
        match self {
            Self::Bytes(bytes) => Some(bytes[index].into()),
            Self::Numbers(numbers) => Some(numbers[index]),
            Self::Missing => None,
        }
    }
}
