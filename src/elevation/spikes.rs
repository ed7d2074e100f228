//! Finds samples that stand far above or below all their neighbours: a bird, a cloud, a bad lidar return.

use rayon::prelude::*;

use super::grid::Grid;
use crate::world::math::{greater, lesser};

/// A spike stands beyond all its neighbours by more than this share of the land's relief.
const RELIEF_SHARE: f64 = 0.5;
/// A spike stands beyond all its neighbours by more than this many of the land's usual steps.
const STEPS: f64 = 20.0;
/// A spike one sample wide stands out by more than this many metres.
const LEAST_NARROW_METRES: f64 = 30.0;
/// A spike two samples wide stands out by more than this many metres, since a real tower may be two samples wide.
const LEAST_WIDE_METRES: f64 = 300.0;

pub(super) struct Spike {
    pub place: [usize; 2],
    pub value: f32,
    /// How far the value lies beyond all its neighbours, in the grid's units.
    excess: f64,
}

/// The possible spikes in some rows, and the range of all the other samples there.
struct Scan {
    low: f32,
    high: f32,
    spikes: Vec<Spike>,
}

impl Scan {
    const EMPTY: Self = Self { low: f32::INFINITY, high: f32::NEG_INFINITY, spikes: Vec::new() };
}

/// Returns the spikes, the worst first. `usual_step` is the usual difference between neighbours, in the grid's units.
pub(super) fn find(grid: &Grid, usual_step: f64, metres_per_unit: f64) -> Vec<Spike> {
    let least_excess = |metres: f64| (usual_step * STEPS).max(metres / metres_per_unit);
    let least_narrow = least_excess(LEAST_NARROW_METRES);
    let least_wide = least_excess(LEAST_WIDE_METRES);
    let scan_row = |y: usize| {
        let mut scan = Scan::EMPTY;
        for (x, &value) in grid.values[y * grid.width..][..grid.width].iter().enumerate() {
            let place = [x, y];
            let excess =
                beyond_ring(grid, place, 1, least_narrow).or_else(|| beyond_ring(grid, place, 2, least_wide));
            if let Some(excess) = excess {
                scan.spikes.push(Spike { place, value, excess });
            } else {
                scan.low = lesser(scan.low, value);
                scan.high = greater(scan.high, value);
            }
        }
        scan
    };
    let rows: Vec<_> = (0..grid.height).into_par_iter().map(scan_row).collect();
    let mut all = Scan::EMPTY;
    for row in rows {
        all.low = all.low.min(row.low);
        all.high = all.high.max(row.high);
        all.spikes.extend(row.spikes);
    }
    let relief = f64::from(all.high - all.low);
    let mut spikes = all.spikes;
    spikes.retain(|spike| spike.excess > relief * RELIEF_SHARE);
    spikes.sort_by(|a, b| b.excess.total_cmp(&a.excess));
    spikes.dedup_by_key(|spike| spike.value);
    spikes
}

/// How far a sample lies above or below the whole square ring at distance `reach`, if that is more than `least`.
#[inline]
fn beyond_ring(grid: &Grid, [x, y]: [usize; 2], reach: isize, least: f64) -> Option<f64> {
    let at = |[across, down]: [isize; 2]| {
        let inside =
            |from: usize, by: isize, side: usize| from.checked_add_signed(by).filter(|to| *to < side);
        Some(grid.values[inside(y, down, grid.height)? * grid.width + inside(x, across, grid.width)?])
    };
    let here = grid.values[y * grid.width + x];
    // Nearly every sample is settled by one neighbour.
    let neighbour = at([reach, 0]).or_else(|| at([-reach, 0]))?;
    let is_apart = f64::from((here - neighbour).abs()) > least;
    if !is_apart {
        return None;
    }
    let sides =
        (-reach..=reach).flat_map(|along| [[along, -reach], [along, reach], [-reach, along], [reach, along]]);
    let ring = sides.filter_map(at);
    let lowest = ring.clone().fold(f32::NAN, f32::min);
    let highest = ring.fold(f32::NAN, f32::max);
    let excess = f64::from((here - highest).max(lowest - here));
    (excess > least).then_some(excess)
}
