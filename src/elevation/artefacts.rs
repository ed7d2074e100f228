//! Finds values that pass for heights but probably are not:
//!
//! - a collar: zeros that pad a clipped map out to a rectangle;
//! - an untagged mark: a value such as -9999 that stands for "no data", though the file does not say so;
//! - a halo: samples that resampling has blended with such a mark;
//! - a spike: a lone sample far above or below its neighbours.

use super::coast::{Coast, LEAST_SHARE};
use super::grid::Grid;
use super::mask::Mask;
use super::options::{MOST_NODATA_VALUES, list};
use super::statistics::{Extent, Statistics};
use super::{halo, spikes, voids};

/// A repeated highest value below this is taken for a plateau, not for a mark.
const LEAST_HIGH_MARK: f32 = 999.0;
/// A grid with a side shorter than this has too few samples to say what is usual.
pub(super) const LEAST_SIDE: usize = 16;
/// A mark lies more than this many of the land's usual steps from all other values.
const MARK_GAP_STEPS: f64 = 10.0;
/// The gap between a mark and all other values is more than this share of their range.
const MARK_GAP_SHARE: f64 = 0.25;
/// The gap between a mark and all other values is more than this many metres, since lidar surveys flatten water
/// a little below its banks.
const LEAST_MARK_GAP_METRES: f64 = 5.0;
/// A customary mark needs no gap if it has this share of the samples, which no true depth has.
const CUSTOMARY_SHARE: f64 = 0.02;
/// A region of zeros is no sea if less than this share of its rim is shore.
const MOST_SHORE_OF_A_COLLAR: f64 = 0.1;
/// The most spikes that are reported. The other values that `--nodata` takes are left for marks and a halo.
const MOST_SPIKES: usize = MOST_NODATA_VALUES - 3;

/// Some values that are probably not heights.
struct Suspects {
    /// What is wrong with the values, for the warning.
    reason: String,
    values: Vec<f32>,
}

/// Warns of each artefact. With `guess`, also turns the artefacts into voids. Returns the values that were erased.
pub(super) fn find(
    grid: &mut Grid,
    extent: &Extent,
    statistics: &Statistics,
    may_be_sea: bool,
    guess: bool,
) -> Vec<f32> {
    let mut erased = Vec::new();
    let Some(to_metres) = grid.to_metres else { return erased };
    if grid.width.min(grid.height) < LEAST_SIDE {
        return erased;
    }
    let mut report = |grid: &mut Grid, Suspects { reason, values }| {
        let outcome = if guess { "so are taken as voids" } else { "but are drawn" };
        let listed = list(&values);
        grid.warn(format!("{reason}, {outcome}: settle it with --nodata {listed} or --nodata none"));
        if guess {
            grid.erase(&values);
            erased.extend(values);
        }
    };
    if let Some(suspects) = untagged_voids(grid, extent, statistics, may_be_sea) {
        report(grid, suspects);
        if guess {
            erase_halo(grid);
        }
    }
    let mut spikes = spikes::find(grid, statistics.usual_step, to_metres.factor);
    spikes.truncate(MOST_SPIKES);
    if let Some(worst) = spikes.first() {
        let [column, row] = worst.place;
        let reason =
            format!("lone samples, as at column {column} of row {row}, stand far from their neighbours");
        let values = spikes.iter().map(|spike| spike.value).collect();
        report(grid, Suspects { reason, values });
    }
    erased
}

/// Turns a halo into voids. A user who names a mark also means the samples that were blended with the mark.
pub(super) fn erase_halo(grid: &mut Grid) {
    if let Some(halo) = halo::find(grid, &Extent::of(grid)) {
        halo.samples.paint(&mut grid.values, f32::NAN);
    }
}

/// Looks for a mark, a halo, a collar and stray zeros, in that order, and returns the first that is found.
fn untagged_voids(
    grid: &Grid,
    extent: &Extent,
    statistics: &Statistics,
    may_be_sea: bool,
) -> Option<Suspects> {
    let is_mark = |value: &f32| {
        let is_likely = *value < 0.0 || (*value == extent.max && *value >= LEAST_HIGH_MARK);
        is_likely && stands_apart(grid, *value, extent, statistics)
    };
    let mut marks: Vec<_> = [extent.min, extent.max].into_iter().filter(is_mark).collect();
    let may_be_zero_filled =
        !may_be_sea && grid.to_metres?.offset == 0.0 && (extent.min..=extent.max).contains(&0.0);
    if marks.is_empty() {
        marks.extend(widespread_mark(grid, extent));
    }
    let suspect =
        |reason: &str, value: f32| Some(Suspects { reason: reason.to_owned(), values: vec![value] });
    if !marks.is_empty() {
        Some(Suspects {
            reason: format!("the samples of {} are far from the land's", list(&marks)),
            values: marks,
        })
    } else if let Some(halo) = halo::find(grid, extent) {
        suspect("the samples beside the voids look blended with their mark", halo.worst)
    } else if may_be_zero_filled && has_collar(grid, statistics) {
        suspect("the zeros along the edge are too far below the land to be a sea", 0.0)
    } else if may_be_zero_filled && stands_apart(grid, 0.0, extent, statistics) {
        suspect("the samples of 0 are far from the land's", 0.0)
    } else {
        None
    }
}

/// Whether a value is repeated, and lies far below or above all others.
fn stands_apart(grid: &Grid, value: f32, extent: &Extent, statistics: &Statistics) -> bool {
    if value != extent.min && value != extent.max {
        return false;
    }
    let rest = Extent::without(grid, value);
    let gap = f64::from((rest.min - value).max(value - rest.max));
    let least_gap = (statistics.usual_step * MARK_GAP_STEPS)
        .max(rest.relief() * MARK_GAP_SHARE)
        .max(LEAST_MARK_GAP_METRES / grid.metres_per_unit());
    let is_repeated = extent.count - rest.count > 1;
    is_repeated && rest.relief() > 0.0 && gap > least_gap
}

/// Finds a customary mark by how often it occurs, for maps where a halo has filled the gap to the land.
fn widespread_mark(grid: &Grid, extent: &Extent) -> Option<f32> {
    let share = |mark: f32| 1.0 - Extent::without(grid, mark).count as f64 / extent.count as f64;
    voids::LOW_MARKS.into_iter().find(|mark| *mark >= extent.min && share(*mark) >= CUSTOMARY_SHARE)
}

/// Whether the map's zeros are mostly padding along its edge, rather than a sea.
fn has_collar(grid: &Grid, statistics: &Statistics) -> bool {
    let zeros = Mask::of(&grid.values, grid.width, |value| value == 0.0);
    let coast = Coast::at(0.0, grid, statistics);
    if !zeros.touches_edge() || statistics.usual_step == 0.0 {
        return false;
    }
    let mut collar_area = 0;
    let mut sea_area = 0;
    zeros.for_each_region(|region| {
        let rim = coast.rim(grid, region, |value| value == 0.0);
        if rim.shore_share >= MOST_SHORE_OF_A_COLLAR {
            sea_area += rim.area;
        } else if rim.reaches_edge {
            collar_area += rim.area;
        }
    });
    collar_area > sea_area && collar_area as f64 >= grid.values.len() as f64 * LEAST_SHARE
}
