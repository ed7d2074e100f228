//! The ways that a headerless file's bytes might be numbers, ranked by how well each explains them.
//!
//! Terrain changes little from one sample to the next, so the right reading is the one under which
//! the changes between samples take the fewest bits for each byte of the file.

use std::io;
use std::ops::Range;

use crate::elevation::binary::{Number, Sample};
use crate::elevation::input::Input;
use crate::elevation::options::ByteOrder::{Big, Little};
use crate::elevation::options::RawType::{F32, F64, I32, U8, U16, U32};
use crate::elevation::options::{ByteOrder, Options, RawType};

/// Readings are judged on up to this many windows, spread evenly through the file.
const WINDOWS: u64 = 61;
/// The bytes in a window: a multiple of every size of pixel.
const WINDOW_LENGTH: u64 = 24 * 64;
/// A reading rivals the best if its cost is at most this many times the best cost, plus [`RIVAL_BITS`].
/// A higher value admits more rivals.
const RIVAL_FACTOR: f64 = 1.25;
/// A rival's allowance on top of [`RIVAL_FACTOR`], in bits a byte.
const RIVAL_BITS: f64 = 0.02;
/// The bits that each change costs for its sign and its length. This value makes noise cost 8 bits a byte at every
/// size of sample.
const BITS_A_CHANGE: f64 = 2.3;
/// A reading cannot be judged on a window of fewer pixels than this.
const LEAST_PIXELS: usize = 4;
/// The magnitudes that heights have as floats. Other bytes, read as floats, mostly lie far outside.
const EVERYDAY_FLOATS: Range<f64> = 1e-12..1e9;
/// A float of at least this magnitude marks a void.
const VOID_FLOAT: f64 = 1e38;

/// One way to read a file's bytes as numbers.
#[derive(Debug, Clone, Copy)]
pub(super) struct Reading {
    pub kind: RawType,
    order: ByteOrder,
    /// The channels in a pixel: more than one where a paint program has saved grey as RGB or RGBA.
    pub channels: usize,
    /// The bits that the changes between samples take, for each byte of the file.
    cost: f64,
}

impl Reading {
    pub fn sample(&self) -> Sample {
        Sample::of(self.kind, self.order)
    }

    pub fn pixel_size(&self) -> u64 {
        (self.sample().size * self.channels) as u64
    }

    /// Whether this reading explains the file nearly as well as `best`.
    pub fn rivals(&self, best: &Self) -> bool {
        self.cost <= best.cost * RIVAL_FACTOR + RIVAL_BITS
    }

    /// Whether this reading explains the file just as well as `best`. Always false for a flat file.
    pub fn equals(&self, best: &Self) -> bool {
        self.cost > 0.0 && self.cost <= best.cost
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

    /// Returns this reading with its cost filled in.
    fn measure(self, windows: &[Vec<u8>]) -> Self {
        let runs: Vec<Vec<u64>> = windows.iter().map(|window| self.patterns(window).collect()).collect();
        // Heights stretched from fewer bits are multiples of a step, which costs nothing.
        let step = runs.iter().flatten().fold(0, |step, pattern| common_divisor(*pattern, step));
        let change = |pair: &[u64]| pair[0].wrapping_sub(pair[1]).min(pair[1].wrapping_sub(pair[0]));
        let changes = runs.iter().flat_map(|run| run.windows(2).map(change)).filter(|change| *change > 0);
        let bits =
            changes.fold(0.0, |bits, change| bits + (change.div_ceil(step) as f64).log2() + BITS_A_CHANGE);
        let bytes: usize = windows.iter().map(Vec::len).sum();
        Self { cost: if runs[0].len() < LEAST_PIXELS { f64::INFINITY } else { bits / bytes as f64 }, ..self }
    }

    /// Whether at least three in five of the values that are neither 0 nor void are [`EVERYDAY_FLOATS`].
    fn has_sane_floats(&self, windows: &[Vec<u8>]) -> bool {
        let values = windows.iter().flat_map(|window| self.values(window));
        let sizes: Vec<_> = values.map(f64::abs).filter(|size| *size < VOID_FLOAT).collect();
        let everyday = sizes.iter().filter(|size| EVERYDAY_FLOATS.contains(size)).count();
        let nonzero = sizes.iter().filter(|size| **size > 0.0).count();
        !sizes.is_empty() && everyday * 5 >= nonzero * 3
    }

    /// Whether the first three channels of every pixel are equal.
    fn is_grey(&self, windows: &[Vec<u8>]) -> bool {
        let size = self.sample().size;
        let mut pixels = windows.iter().flat_map(|window| window.chunks_exact(size * self.channels));
        pixels.all(|pixel| pixel[..2 * size] == pixel[size..3 * size])
    }

    /// Takes 32-bit integers as signed, unless they run through the middle of the unsigned range.
    fn with_sign(self, windows: &[Vec<u8>]) -> Self {
        let climb = |reading: Self| -> f64 {
            let runs = windows.iter().map(|window| reading.values(window));
            runs.map(|run| run.windows(2).map(|pair| (pair[0] - pair[1]).abs()).sum::<f64>()).sum()
        };
        let signed = Self { kind: I32, ..self };
        if self.kind == U32 && climb(signed) <= climb(self) { signed } else { self }
    }
}

/// The greatest common divisor, by Euclid's algorithm.
fn common_divisor(a: u64, b: u64) -> u64 {
    if b == 0 { a } else { common_divisor(b, a % b) }
}

/// Reads a window from the middle of each of up to [`WINDOWS`] equal parts of the file.
fn read_windows(input: &Input) -> io::Result<Vec<Vec<u8>>> {
    let slots = input.length.div_ceil(WINDOW_LENGTH);
    let count = slots.min(WINDOWS);
    let window = |index| {
        let slot = (2 * index + 1) * slots / (2 * count);
        input.peek(slot * WINDOW_LENGTH, WINDOW_LENGTH as usize)
    };
    (0..count).map(window).collect()
}

/// Of two readings that differ in byte order, whether `second` is the better. Sane floats count before the cost.
fn is_better(second: &Reading, first: &Reading, windows: &[Vec<u8>]) -> bool {
    let is_absurd =
        |reading: &Reading| reading.sample().number == Number::Float && !reading.has_sane_floats(windows);
    match (is_absurd(first), is_absurd(second)) {
        (true, false) => true,
        (false, true) => false,
        _ => second.cost < first.cost,
    }
}

/// The readings that the options and the extension allow, the best first. There is at least one.
pub(super) fn ranked(input: &Input, options: &Options) -> io::Result<Vec<Reading>> {
    let windows = read_windows(input)?;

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
        // Bytes that make sane floats are not tried as integers of the same size.
        if kind == U32 && readings.iter().any(|reading| reading.kind == F32) {
            continue;
        }
        let channel_counts: &[usize] = if matches!(kind, U8 | U16) { &[1, 3, 4] } else { &[1] };
        for &channels in channel_counts {
            let mut best = None;
            for order in options.byte_order.map_or(vec![Little, Big], |order| vec![order]) {
                let reading = Reading { kind, order, channels, cost: 0.0 };
                let is_possible = match reading.sample().number {
                    Number::Float => kinds.len() == 1 || reading.has_sane_floats(&windows),
                    _ => channels == 1 || reading.is_grey(&windows),
                };
                if !is_possible {
                    continue;
                }
                let reading = reading.measure(&windows);
                if best.is_none_or(|best| is_better(&reading, &best, &windows)) {
                    best = Some(reading);
                }
            }
            readings.extend(best);
        }
    }
    if options.raw_type.is_none() {
        for reading in &mut readings {
            *reading = reading.with_sign(&windows);
        }
    }
    readings.sort_by(|a, b| a.cost.total_cmp(&b.cost));
    Ok(readings)
}
