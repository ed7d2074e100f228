//! Finds the length of a headerless file's rows, by two signs:
//!
//! - a dip: slopes repeat one row further on, so their mismatch is lower at the true width than at nearby widths;
//! - a seam: heights jump where a row ends, so the ground breaks in the same column of most rows.

use std::io;

use rayon::prelude::*;

use super::reading::Reading;
use crate::elevation::grid::MAX_SIDE;
use crate::elevation::input::Input;

/// Up to this many runs of samples are read, spread evenly through the file.
const RUNS: u64 = 4;
/// The samples in a run: four rows of the widest grid.
const RUN_LENGTH: u64 = 4 * MAX_SIDE as u64;
/// A width is compared with the widths this many samples to either side.
const ASIDE: usize = 3;
/// Rows of fewer samples than this cannot be told from neighbours within a row.
const NARROWEST: usize = 8;
/// A seam cannot be judged on fewer rows than this.
const LEAST_ROWS: usize = 8;
/// A row of a supposed square may really be up to this many rows.
const MOST_PARTS: usize = 8;
/// A seam in more than this share of the rows is clear. Half the true width would score 0.5.
const CLEAR_SEAM: f64 = 0.65;
/// A seam in this share of the rows needs no other sign.
const CERTAIN_SEAM: f64 = 0.95;
/// A divisor of a clear width is taken if its seam has this share of the clear width's strength.
const DIVISOR_SEAM: f64 = 0.7;
/// A part of a square's side is taken if its seams have this share of the strength of the square's own seam.
/// A lower value would halve widths by chance.
const PART_SEAM: f64 = 0.6;
/// The seams of a part of a square's side must also show in more than this share of the rows.
const WEAKEST_SEAM: f64 = 0.15;
/// The likeliest width must have less than this share of the usual mismatch.
const MATCH: f64 = 0.85;
/// A width shows a dip if it has less than this share of the mismatch of nearby widths.
const DIP: f64 = 0.95;
/// The ground breaks where a slope is out of line by this many times the usual amount.
const BREAK: f32 = 3.0;
/// A rise of this size or more leads to or from a void's mark, and is ignored.
const HUGE_RISE: f32 = 1e20;
/// The rough look at every width compares about this many slopes.
const PROBES: usize = 1024;
/// This many of the best widths of the rough look get a close look.
const SHORTLIST: usize = 16;

/// Runs of samples from across the file.
pub(super) struct Rows {
    runs: Vec<Run>,
}

/// A possible width, with how badly the slopes differ at that distance.
struct Candidate {
    width: usize,
    mismatch: f64,
}

struct Run {
    /// Which sample of the file the first slope leads to.
    start: u64,
    /// The signed square root of the rise from each sample to the next.
    slopes: Vec<f32>,
    /// Whether the ground breaks at each slope.
    breaks: Vec<bool>,
}

impl Rows {
    pub fn new(input: &Input, reading: Reading) -> io::Result<Self> {
        let size = reading.pixel_size();
        let samples = input.length / reading.pixel_size();
        let count = (samples / RUN_LENGTH).clamp(1, RUNS);
        let run = |index: u64| {
            let first = ((2 * index + 1) * samples / (2 * count)).saturating_sub(RUN_LENGTH / 2);
            let values = reading.values(&input.peek(first * size, (RUN_LENGTH * size) as usize)?);
            // The root keeps cliffs and the edges of voids from drowning out the rest.
            let slope = |pair: &[f64]| match (pair[1] - pair[0]) as f32 {
                rise if rise.abs() < HUGE_RISE => rise.abs().sqrt().copysign(rise),
                _ => 0.0,
            };
            let slopes: Vec<_> = values.windows(2).map(slope).collect();
            Ok(Run { start: first + 1, breaks: breaks(&slopes), slopes })
        };
        let runs = (0..count).map(run).collect::<io::Result<_>>()?;
        Ok(Self { runs })
    }

    /// Whether the file shows a dip or a clear seam at `width`.
    pub fn line_up(&self, width: usize) -> bool {
        self.dips_at(width) || self.seam(width, 0) > CLEAR_SEAM
    }

    /// The first of the rising `widths` that shows both a dip and a seam, or a seam in nearly every row.
    pub fn first_with_seam(&self, widths: &[usize]) -> Option<usize> {
        let shows = |width: usize, least: f64| {
            let seam = self.seam(width, 0);
            seam > CERTAIN_SEAM || (seam > least && self.dips_at(width))
        };
        let clear = *widths.iter().find(|width| shows(**width, CLEAR_SEAM))?;
        // A multiple of the true width has a seam too, and may show the seam better by chance.
        let least = self.seam(clear, 0) * DIVISOR_SEAM;
        widths.iter().copied().find(|part| clear.is_multiple_of(*part) && shows(*part, least))
    }

    /// The true width, where each supposed row of `side` is really several.
    pub fn narrower(&self, side: usize) -> Option<usize> {
        let like_the_edge = (self.seam(side, 0) * PART_SEAM).max(WEAKEST_SEAM);
        let widths =
            (2..=MOST_PARTS).rev().filter(|parts| side.is_multiple_of(*parts)).map(|parts| side / parts);
        widths.filter(|width| *width >= NARROWEST && side * side / width <= MAX_SIDE).find(|&width| {
            (width..side).step_by(width).all(|column| self.seam(side, column) > like_the_edge)
                && self.dips_at(width)
                && self.mismatch(width) < self.mismatch(side)
                && !self.is_tiled(side, width)
        })
    }

    /// Whether each row of `side` repeats exactly after `tile` samples.
    fn is_tiled(&self, side: usize, tile: usize) -> bool {
        self.runs.iter().all(|Run { start, slopes, .. }| {
            let mut pairs = (*start..).zip(slopes.iter().zip(slopes.iter().skip(tile)));
            pairs.all(|(at, (a, b))| a == b || !(1..side - tile).contains(&((at % side as u64) as usize)))
        })
    }

    /// The distance at which slopes repeat best, if one stands out.
    pub fn likeliest_width(&self) -> Option<usize> {
        let longest = MAX_SIDE.min(self.runs[0].slopes.len().div_ceil(2));
        // A rough look at every width, from probes on sloping ground, and then a close look at the best.
        let mut probes = Vec::new();
        for Run { slopes, .. } in &self.runs {
            let sloping: Vec<_> =
                (0..slopes.len().saturating_sub(longest)).filter(|at| slopes[*at] != 0.0).collect();
            let spacing = (sloping.len() * self.runs.len() / PROBES) | 1;
            probes.extend(sloping.into_iter().step_by(spacing).map(|at| &slopes[at..]));
        }
        let rough_look = |width: usize| {
            let mismatch: f32 = probes.iter().map(|ahead| (ahead[width] - ahead[0]).abs()).sum();
            Candidate { width, mismatch: mismatch.into() }
        };
        let mut candidates: Vec<_> = (NARROWEST..=longest).into_par_iter().map(rough_look).collect();
        candidates.sort_by(|a, b| a.mismatch.total_cmp(&b.mismatch));
        let usual = self.mismatch(candidates.get(candidates.len() / 2)?.width);
        let shortlist = candidates.iter().take(SHORTLIST).map(|candidate| candidate.width);
        let close_look = |width: usize| Candidate { width, mismatch: self.mismatch(width) };
        let best = shortlist
            .filter(|width| self.dips_at(*width))
            .map(close_look)
            .min_by(|a, b| a.mismatch.total_cmp(&b.mismatch))?;
        (best.mismatch < usual * MATCH).then_some(best.width)
    }

    /// The mean difference between slopes that lie `distance` apart.
    fn mismatch(&self, distance: usize) -> f64 {
        let mut sum = 0.0;
        let mut count = 0;
        for Run { slopes, .. } in &self.runs {
            let ahead = slopes.get(distance..).unwrap_or_default();
            sum += slopes.iter().zip(ahead).map(|(a, b)| f64::from((a - b).abs())).sum::<f64>();
            count += ahead.len();
        }
        sum / count as f64
    }

    /// Whether slopes match clearly better at `width` than at nearby widths.
    fn dips_at(&self, width: usize) -> bool {
        let aside = || self.mismatch(width - ASIDE).min(self.mismatch(width + ASIDE));
        width >= NARROWEST && self.mismatch(width) < aside() * DIP
    }

    /// The share of rows of `width` in which the ground breaks just before `column`.
    fn seam(&self, width: usize, column: usize) -> f64 {
        let mut broken = 0;
        let mut rows = 0;
        for Run { start, breaks, .. } in &self.runs {
            let first = (column + width - (start % width as u64) as usize) % width;
            let crossings = breaks.iter().skip(first).step_by(width);
            rows += crossings.len();
            broken += crossings.filter(|broken| **broken).count();
        }
        if rows < LEAST_ROWS { 0.0 } else { broken as f64 / rows as f64 }
    }
}

/// Marks each slope that is far out of line with its two neighbours.
fn breaks(slopes: &[f32]) -> Vec<bool> {
    let kinks = || slopes.windows(3).map(|three| (three[1] - (three[0] + three[2]) / 2.0).abs());
    let usual = kinks().sum::<f32>() / slopes.len() as f32;
    [false].into_iter().chain(kinks().map(|kink| kink > usual * BREAK)).collect()
}
