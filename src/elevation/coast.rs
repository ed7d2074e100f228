//! Tells a coast from the outline of a clipped map. Land slopes down to a coast, whereas an outline cuts through
//! land at any height.

use super::grid::Grid;
use super::mask::Run;
use super::statistics::Statistics;

/// Ground is shore if it lies within this many of the land's usual steps above the water.
const STEPS_TO_THE_SEA: f64 = 3.0;
/// Ground within this many metres of the water is also shore, to allow for the tide and the datum.
const TIDE: f64 = 3.0;
/// On a coast of cliffs, ground is shore up to this share of the land's mean height.
const CLIFF_SHARE: f64 = 0.15;
/// Land is low if its mean height is less than this many tides.
const LOWLAND_IN_TIDES: f64 = 5.0;
/// An outline that crosses a stored sea is judged by its dry part alone, if at least this share of it is dry.
const LEAST_DRY_SHARE: f64 = 0.2;
/// A region has to cover this share of a map to count as a sea, or to be cut out of the map.
pub(super) const LEAST_SHARE: f64 = 0.005;

/// The heights by which ground is judged to be shore, in the grid's own units.
pub(super) struct Coast {
    /// The height of the water.
    level: f32,
    /// Ground up to this height is shore.
    shore: f32,
    /// A true coast comes down to this height somewhere.
    landing: f32,
    /// Whether the land is so low that any of its edges may be a coast.
    pub is_lowland: bool,
}

/// The known ground around a region.
pub(super) struct Rim {
    /// The number of samples in the region.
    pub area: usize,
    /// Whether the region touches the map's edge.
    pub reaches_edge: bool,
    /// The share of the rim that is shore, or 0 if the rim never comes down to the water.
    pub shore_share: f64,
}

impl Coast {
    /// The thresholds for water at `level`.
    pub fn at(level: f32, grid: &Grid, statistics: &Statistics) -> Self {
        let tide = grid.to_metres.map_or(0.0, |to_metres| TIDE / to_metres.factor);
        let mean = statistics.height_above(level);
        // On land that is all low, only the lower part is shore.
        let lower_land = mean.max(tide) / 2.0;
        let above_water = |height: f64| level + height.max(tide).min(lower_land) as f32;
        Self {
            level,
            shore: above_water((statistics.usual_step * STEPS_TO_THE_SEA).max(mean * CLIFF_SHARE)),
            landing: above_water(statistics.usual_step),
            is_lowland: mean < tide * LOWLAND_IN_TIDES,
        }
    }

    pub fn is_shore(&self, value: f32) -> bool {
        value <= self.shore
    }

    /// Measures the ground around `region`. `is_inside` says whether a value belongs to the region itself.
    pub fn rim(&self, grid: &Grid, region: &[Run], is_inside: impl Fn(f32) -> bool) -> Rim {
        // The rim's length and its parts are counted in samples.
        let mut length = 0.0;
        let mut shore = 0.0;
        let mut wet = 0.0;
        let mut reaches_water = false;
        for Neighbour { value, .. } in neighbours(grid, region) {
            if is_inside(value) {
                continue;
            }
            length += 1.0;
            shore += f64::from(self.is_shore(value));
            wet += f64::from(value <= self.level);
            reaches_water |= value <= self.landing;
        }
        let dry = length - wet;
        let shore_share = if length == 0.0 {
            1.0
        } else if !reaches_water {
            0.0
        } else if dry >= length * LEAST_DRY_SHARE {
            (shore - wet) / dry
        } else {
            shore / length
        };
        let is_on_edge = |[x, y]: [usize; 2]| x == 0 || y == 0 || x + 1 == grid.width || y + 1 == grid.height;
        Rim {
            area: region.iter().map(|run| run.places().len()).sum(),
            reaches_edge: region.iter().flat_map(Run::places).any(is_on_edge),
            shore_share,
        }
    }
}

/// A sample that shares a side with a sample of a region.
pub(super) struct Neighbour {
    pub place: [usize; 2],
    pub value: f32,
}

/// The four neighbours of each sample in `region`, except for voids. A sample may be given more than once.
pub(super) fn neighbours<'a>(grid: &'a Grid, region: &'a [Run]) -> impl Iterator<Item = Neighbour> + 'a {
    let beside =
        |[x, y]: [usize; 2]| [[x.wrapping_sub(1), y], [x + 1, y], [x, y.wrapping_sub(1)], [x, y + 1]];
    let places = region.iter().flat_map(Run::places).flat_map(beside);
    places
        .filter(|&[x, y]| x < grid.width && y < grid.height)
        .map(|[x, y]| Neighbour { place: [x, y], value: grid.values[y * grid.width + x] })
        .filter(|neighbour| !neighbour.value.is_nan())
}
