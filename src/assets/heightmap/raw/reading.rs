//! The ways that a headerless file's bytes might be numbers, ranked by how well each explains them.
//!
//! Terrain changes little from one sample to the next, so the right reading is the one under which
//! those changes take the fewest bits for each byte of the file.

use std::io;

use crate::assets::heightmap::binary::{Number, Sample};
use crate::assets::heightmap::input::Input;
use crate::assets::heightmap::options::ByteOrder::{Big, Little};
use crate::assets::heightmap::options::RawType::{F32, F64, I16, I32, U8, U16, U32};
use crate::assets::heightmap::options::{ByteOrder, Options, RawType};

const WINDOWS: u64 = 61;
/// A multiple of every size of pixel.
const WINDOW_LENGTH: u64 = 24 * 64;

#[derive(Debug, Clone, Copy)]
pub(super) struct Reading {
    pub kind: RawType,
    order: ByteOrder,
    /// More than one where a paint program has saved grey as RGB or RGBA.
    pub channels: usize,
    /// Bits for each byte of the file.
    cost: f64,
}

impl Reading {
    pub fn sample(&self) -> Sample {
        Sample::of(self.kind, self.order)
    }

    pub fn pixel_size(&self) -> u64 {
        (self.sample().size * self.channels) as u64
    }

    /// Whether this explains the file nearly as well as `best`.
    pub fn rivals(&self, best: &Self) -> bool {
        self.cost <= best.cost * 1.25 + 0.02
    }

    /// The first channel of each pixel.
    pub fn values(&self, bytes: &[u8]) -> Vec<f64> {
        let mut values = Vec::new();
        self.sample().decode(bytes, &mut values);
        values.into_iter().step_by(self.channels).collect()
    }

    /// Each pixel's first sample as an integer, in the highest bits, so that differences wrap.
    fn patterns<'a>(&self, bytes: &'a [u8]) -> impl Iterator<Item = u64> + 'a {
        let Sample { size, order, .. } = self.sample();
        bytes.chunks_exact(size * self.channels).map(move |pixel| {
            let mut wide = [0; 8];
            wide[..size].copy_from_slice(&pixel[..size]);
            if order == Little {
                wide[..size].reverse();
            }
            u64::from_be_bytes(wide)
        })
    }

    fn measure(self, windows: &[Vec<u8>]) -> Self {
        let mut changes = Vec::new();
        for window in windows {
            let pairs = self.patterns(window).zip(self.patterns(window).skip(1));
            changes.extend(pairs.map(|(a, b)| a.wrapping_sub(b).min(b.wrapping_sub(a))));
        }
        // Heights stretched from fewer bits move in multiples of a step, which costs nothing.
        let least = 1 << (64 - 8 * self.sample().size);
        let step = changes.iter().fold(0, |step, change| common_divisor(*change, step));
        let step = if changes.iter().any(|change| ![0, step].contains(change)) { step } else { least };
        // With the sign and the length of each change, noise comes to 8 bits a byte at every size.
        let bits =
            changes.iter().filter(|change| **change > 0).map(|change| ((change / step) as f64).log2() + 2.3);
        let bytes = changes.len() as f64 * self.pixel_size() as f64;
        Self { cost: if changes.is_empty() { f64::MAX } else { bits.sum::<f64>().abs() / bytes }, ..self }
    }

    /// Whether most of what is not blank is a float of an everyday size.
    fn has_sane_floats(&self, windows: &[Vec<u8>]) -> bool {
        let values = windows.iter().flat_map(|window| self.values(window));
        let sizes: Vec<_> = values.map(f64::abs).filter(|size| *size > 0.0 && *size < 1e38).collect();
        sizes.iter().filter(|size| (1e-12..1e9).contains(*size)).count() * 5 >= sizes.len() * 3
    }

    fn is_grey(&self, windows: &[Vec<u8>]) -> bool {
        let size = self.sample().size;
        let mut pixels = windows.iter().flat_map(|window| window.chunks_exact(size * self.channels));
        pixels.all(|pixel| pixel[..2 * size] == pixel[size..3 * size])
    }

    /// Switches to signed integers if the values cross zero, or are metres with SRTM's mark for voids.
    fn with_sign(self, windows: &[Vec<u8>]) -> Self {
        let signed = match self.kind {
            U16 => Self { kind: I16, ..self },
            U32 => Self { kind: I32, ..self },
            _ => return self,
        };
        let values = |reading: Self| windows.iter().map(move |window| reading.values(window));
        let climb = |reading| -> f64 {
            values(reading).map(|run| run.windows(2).map(|pair| (pair[0] - pair[1]).abs()).sum::<f64>()).sum()
        };
        let (voids, heights): (Vec<_>, Vec<_>) =
            values(signed).flatten().partition(|value| *value == -32768.0);
        let earthly =
            heights.iter().all(|height| height.abs() < 12000.0) && heights.iter().any(|h| *h != heights[0]);
        if climb(signed) * 2.0 < climb(self) || (earthly && !voids.is_empty()) { signed } else { self }
    }
}

fn common_divisor(a: u64, b: u64) -> u64 {
    if b == 0 { a } else { common_divisor(b, a % b) }
}

/// The readings that the options and the extension allow, the best first. There is at least one.
pub(super) fn ranked(input: &Input, options: &Options) -> io::Result<Vec<Reading>> {
    let slots = input.length.div_ceil(WINDOW_LENGTH);
    let count = slots.min(WINDOWS);
    let window =
        |index| input.peek((2 * index + 1) * slots / (2 * count) * WINDOW_LENGTH, WINDOW_LENGTH as usize);
    let windows = (0..count).map(window).collect::<io::Result<Vec<_>>>()?;

    // Where nothing tells two readings apart, the earlier wins.
    let kinds = match (options.raw_type, &input.extension()[..]) {
        (Some(kind), _) => vec![kind],
        (_, "r8") => vec![U8],
        (_, "r16") => vec![U16],
        (_, "r32") => vec![F32, U32],
        (_, "f32" | "flt") => vec![F32],
        _ => vec![U16, F32, U8, U32, F64],
    };
    let mut readings: Vec<Reading> = Vec::new();
    for &kind in &kinds {
        if kind == U32 && readings.iter().any(|reading| reading.kind == F32) {
            continue;
        }
        for channels in if matches!(kind, U8 | U16) { &[1, 3, 4][..] } else { &[1] } {
            let orders = options.byte_order.map_or(vec![Little, Big], |order| vec![order]);
            let both =
                orders.into_iter().map(|order| Reading { kind, order, channels: *channels, cost: 0.0 });
            let possible = both.filter(|reading| match reading.sample().number {
                Number::Float => kinds.len() == 1 || reading.has_sane_floats(&windows),
                _ => *channels == 1 || reading.is_grey(&windows),
            });
            let merit = |reading: &Reading| {
                (reading.sample().number == Number::Float && !reading.has_sane_floats(&windows), reading.cost)
            };
            let measured = possible.map(|reading| reading.measure(&windows));
            readings.extend(
                measured.reduce(|first, second| if merit(&second) < merit(&first) { second } else { first }),
            );
        }
    }
    if options.raw_type.is_none() {
        readings.iter_mut().for_each(|reading| *reading = reading.with_sign(&windows));
    }
    readings.sort_by(|a, b| a.cost.total_cmp(&b.cost));
    Ok(readings)
}
