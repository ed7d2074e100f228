//! Measures a grid's values: [`Extent`] exactly, and [`Statistics`] from a sample of them.

use rayon::prelude::*;

use super::grid::Grid;
use super::mask::Mask;
use crate::world::math::{greater, lesser};

/// [`Statistics`] looks at about this many points along each side.
const POINTS: usize = 192;
/// This share of the steps, the greatest, is left out of the mean, since the edge of padding makes false steps.
const TRIMMED_SHARE: f64 = 0.05;

/// The range, sum and number of some samples. Voids never count.
#[derive(Debug, Clone, Copy)]
pub(super) struct Extent {
    pub min: f32,
    pub max: f32,
    pub sum: f64,
    pub count: usize,
}

impl Extent {
    const NOTHING: Self = Self { min: f32::INFINITY, max: f32::NEG_INFINITY, sum: 0.0, count: 0 };

    pub fn of(grid: &Grid) -> Self {
        Self::without(grid, f32::NAN)
    }

    /// The extent of the samples whose value is not `left_out`.
    pub fn without(grid: &Grid, left_out: f32) -> Self {
        Self::of_matching(grid, |_, value| value != left_out)
    }

    /// The extent of the samples that are not set in `left_out`.
    pub fn outside(grid: &Grid, left_out: &Mask) -> Self {
        Self::of_matching(grid, |place, _| !left_out.get(place))
    }

    fn of_matching(grid: &Grid, counts: impl Fn([usize; 2], f32) -> bool + Sync) -> Self {
        let of_row = |(y, row): (usize, &[f32])| {
            let mut extent = Self::NOTHING;
            for (x, &value) in row.iter().enumerate() {
                if !value.is_nan() && counts([x, y], value) {
                    extent = extent.join(Self { min: value, max: value, sum: value.into(), count: 1 });
                }
            }
            extent
        };
        // Rows are added in order, so that the mean does not depend on how threads shared them.
        let rows: Vec<_> = grid.values.par_chunks(grid.width).enumerate().map(of_row).collect();
        rows.into_iter().fold(Self::NOTHING, Self::join)
    }

    #[inline]
    fn join(self, other: Self) -> Self {
        Self {
            min: lesser(self.min, other.min),
            max: greater(self.max, other.max),
            sum: self.sum + other.sum,
            count: self.count + other.count,
        }
    }

    pub fn mean(&self) -> f64 {
        self.sum / self.count as f64
    }

    pub fn relief(&self) -> f64 {
        f64::from(self.max) - f64::from(self.min)
    }
}

/// Estimates from points all over a grid, in the grid's own units.
pub(super) struct Statistics {
    /// The usual difference between neighbours, on ground that is not a flat sea or flat padding.
    pub usual_step: f64,
    values: Vec<f32>,
}

impl Statistics {
    pub fn of(grid: &Grid, extent: &Extent) -> Self {
        let mut steps = Vec::new();
        let mut values = Vec::new();
        let along = |side: usize| (0..side - 1).step_by((side / POINTS) | 1);
        for at in along(grid.height).flat_map(|y| along(grid.width).map(move |x| y * grid.width + x)) {
            let here = grid.values[at];
            for next in [grid.values[at + 1], grid.values[at + grid.width]] {
                let is_floor = next == here && (here == 0.0 || here == extent.min);
                let step = (next - here).abs();
                if !is_floor && !step.is_nan() {
                    steps.push(step);
                }
            }
            values.push(here);
        }
        steps.sort_by(f32::total_cmp);
        steps.truncate((steps.len() as f64 * (1.0 - TRIMMED_SHARE)).ceil() as usize);
        Self { usual_step: mean(steps.into_iter()).unwrap_or(0.0), values }
    }

    /// The mean height over `level` of the ground that lies above `level`.
    pub fn height_above(&self, level: f32) -> f64 {
        mean(self.values.iter().filter(|value| **value > level).map(|value| value - level)).unwrap_or(0.0)
    }
}

fn mean(values: impl Iterator<Item = f32>) -> Option<f64> {
    let mut count = 0.0;
    let mut sum = 0.0;
    for value in values {
        count += 1.0;
        sum += f64::from(value);
    }
    if count > 0.0 { Some(sum / count) } else { None }
}
