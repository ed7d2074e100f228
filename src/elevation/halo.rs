//! Finds a halo: the rim that resampling leaves around voids when it takes their mark for a height. The samples
//! of a halo are blends of land and, say, -9999.

use super::grid::Grid;
use super::mask::Mask;
use super::statistics::Extent;

/// The widest halo, in samples: a cubic filter's reach on a map that was enlarged several times.
const WIDEST: usize = 8;
/// A halo's worst sample lies beyond the land's range by at least this many metres, and by the land's whole relief.
const LEAST_DEPTH: f64 = 1000.0;
/// A halo ends where the remaining samples exceed the land's range by no more than this share of its relief.
const SLACK: f64 = 0.25;

pub(super) struct Halo {
    /// The halo's samples, together with the voids that they surround.
    pub samples: Mask,
    /// The value that is farthest from the land's range.
    pub worst: f32,
}

/// Finds the halo around the grid's voids, if there is one. `whole` is the extent of the whole grid.
pub(super) fn find(grid: &Grid, whole: &Extent) -> Option<Halo> {
    let least_depth = LEAST_DEPTH / grid.to_metres?.factor;
    if whole.count == grid.values.len() || whole.relief() < least_depth {
        return None;
    }
    let voids = Mask::of(&grid.values, grid.width, f32::is_nan);
    let widening = || std::iter::successors(Some(voids.grown()), |rim| Some(rim.grown())).take(WIDEST);
    // Samples farther from a void than the widest halo are surely land.
    let land = Extent::outside(grid, &widening().last()?);
    let beyond = |extent: &Extent| f64::from((land.min - extent.min).max(extent.max - land.max));
    if land.count < whole.count / 2 || beyond(whole) < least_depth.max(land.relief()) {
        return None;
    }
    let samples = widening().find(|rim| beyond(&Extent::outside(grid, rim)) <= land.relief() * SLACK)?;
    Some(Halo {
        samples,
        worst: if land.min - whole.min > whole.max - land.max { whole.min } else { whole.max },
    })
}
