//! Fills the holes in a grid smoothly, as if a membrane were stretched over them.
//!
//! The known samples are averaged down into ever smaller grids until no hole is left. On the way back
//! up, each grid's holes start from the smaller grid, and then relax towards the mean of their
//! neighbours. Every filled value is a mean of known ones, so there can be no spike or pit, and the
//! work is linear in the number of samples.
//!
//! Like the pull-push of Gortler, Grzeszczuk, Szeliski and Cohen, "The Lumigraph" (1996), but with relaxation at each
//! level.

use rayon::prelude::*;

/// The least passes of relaxation over the full grid. Each smaller grid is a quarter of the work, and gets twice as
/// many passes.
const LEAST_SWEEPS: usize = 4;
/// The most passes of relaxation over a grid of any size.
const MOST_SWEEPS: usize = 128;
/// A grid with few holes gets more passes, up to this many updates of a sample in all.
const SPARE_UPDATES: usize = 1 << 22;
/// A thread relaxes at least this many samples at a time.
const SAMPLES_PER_TASK: usize = 1 << 16;
/// The bilinear weight of the farther parent: a sample lies a quarter of a coarse cell from the nearer one.
const FAR_WEIGHT: f32 = 0.25;

/// Replaces every NaN. At least one value must be known.
pub(super) fn fill(values: &mut [f32], width: usize) {
    fill_level(values, width, LEAST_SWEEPS);
}

/// Fills one grid of the pyramid, after all the smaller grids.
fn fill_level(values: &mut [f32], width: usize, sweeps: usize) {
    let holes: Vec<_> = values.par_chunks(width).map(Holes::of).collect();
    let count: usize = holes.iter().map(Holes::count).sum();
    if count == 0 || count == values.len() {
        return;
    }
    let mut small = shrink(values, width);
    let small_width = width.div_ceil(2);
    fill_level(&mut small, small_width, (sweeps * 2).min(MOST_SWEEPS));
    seed_holes(values, width, &holes, &small);
    drop(small);
    relax(values, width, &holes, (SPARE_UPDATES / count).clamp(sweeps, MOST_SWEEPS));
}

/// Gives each hole a first value, by bilinear interpolation in the `small` grid of half the size.
fn seed_holes(values: &mut [f32], width: usize, holes: &[Holes], small: &[f32]) {
    let small_width = width.div_ceil(2);
    let small_row = |y: usize| &small[y * small_width..][..small_width];
    values.par_chunks_mut(width).zip(holes).enumerate().for_each(|(y, (row, holes))| {
        let rows = Parents::of(y, small.len() / small_width);
        let near_row = small_row(rows.near);
        let far_row = small_row(rows.far);
        let between_rows = |x: usize| near_row[x] + (far_row[x] - near_row[x]) * FAR_WEIGHT;
        holes.for_each(|x| {
            let columns = Parents::of(x, small_width);
            let near = between_rows(columns.near);
            let far = between_rows(columns.far);
            row[x] = near + (far - near) * FAR_WEIGHT;
        });
    });
}

/// The nearest and the next nearest sample of the smaller grid, along one axis.
struct Parents {
    near: usize,
    far: usize,
}

impl Parents {
    fn of(index: usize, small_side: usize) -> Self {
        let near = index / 2;
        let far = if index % 2 == 1 { (near + 1).min(small_side - 1) } else { near.saturating_sub(1) };
        Self { near, far }
    }
}

/// Halves a grid: each new sample is the mean of the known values in a block of 2 x 2, or NaN if none is known.
fn shrink(values: &[f32], width: usize) -> Vec<f32> {
    let mut small = vec![0.0; width.div_ceil(2) * (values.len() / width).div_ceil(2)];
    small.par_chunks_mut(width.div_ceil(2)).zip(values.par_chunks(width * 2)).for_each(|(means, rows)| {
        let upper = &rows[..width];
        let lower = &rows[rows.len() - width..];
        for (x, mean) in means.iter_mut().enumerate() {
            let left = 2 * x;
            let right = (2 * x + 1).min(width - 1);
            let mut sum = 0.0;
            let mut count = 0.0;
            for value in [upper[left], upper[right], lower[left], lower[right]] {
                sum += if value.is_nan() { 0.0 } else { value };
                count += if value.is_nan() { 0.0 } else { 1.0 };
            }
            *mean = sum / count;
        }
    });
    small
}

/// Moves each hole to the mean of its four neighbours, by Gauss-Seidel iteration.
///
/// Even rows depend only on odd rows and the other way round, so each half runs in parallel, with a result that
/// does not depend on the number of threads.
fn relax(values: &mut [f32], width: usize, holes: &[Holes], sweeps: usize) {
    let mut halves = [Vec::new(), Vec::new()];
    for (y, row) in values.chunks_exact_mut(width).enumerate() {
        halves[y % 2].push(row);
    }
    let rows_per_task = SAMPLES_PER_TASK / width + 1;
    for parity in (0..sweeps * 2).map(|pass| pass % 2) {
        let [moving, fixed] = &mut halves;
        moving.par_iter_mut().enumerate().with_min_len(rows_per_task).for_each(|(index, row)| {
            // The grid is mirrored at its edges.
            let beside = |index: usize| fixed.get(index.min(fixed.len().saturating_sub(1)));
            let rows = beside((index + parity).saturating_sub(1)).zip(beside(index + parity));
            holes[index * 2 + parity].for_each(|x| {
                let west = row[x.abs_diff(1).min(width - 1)];
                let east = row.get(x + 1).copied().unwrap_or(west);
                row[x] = match rows {
                    Some((north, south)) => ((north[x] + south[x]) + east + west) * 0.25,
                    // The grid has only one row.
                    None => (west + east) * 0.5,
                };
            });
        });
        halves.swap(0, 1);
    }
}

/// One bit for each sample of a row, set for a hole. A row with no hole has no words.
struct Holes(Vec<u64>);

impl Holes {
    fn of(row: &[f32]) -> Self {
        let bits =
            |part: &[f32]| part.iter().rev().fold(0, |bits, value| bits << 1 | u64::from(value.is_nan()));
        let words: Vec<_> = row.chunks(64).map(bits).collect();
        Self(if words.iter().all(|word| *word == 0) { Vec::new() } else { words })
    }

    fn count(&self) -> usize {
        self.0.iter().map(|word| word.count_ones() as usize).sum()
    }

    /// Calls `visit` with the column of each hole, from the west.
    fn for_each(&self, mut visit: impl FnMut(usize)) {
        for (index, mut word) in self.0.iter().copied().enumerate() {
            while word != 0 {
                visit(index * 64 + word.trailing_zeros() as usize);
                word &= word - 1;
            }
        }
    }
}
