//! The heights and slopes at which one kind of ground gives way to another.

use std::ops::Range;

use super::land::{Land, slope_of_gradient};
use super::writer::Placement;

/// Land gets snow only if its relief is more than this many metres.
const SNOWY_RELIEF: f64 = 900.0;
/// Land gets snow only if its top is this many times `SNOWY_RELIEF` above the sea.
const SNOWY_TOP: f64 = 1.2;
/// Rock starts at the slope that this share of the land stays under.
const ROCKY_QUANTILE: f64 = 0.8;
/// The least slope at which rock starts, which keeps meadows green.
const LEAST_ROCKY_SLOPE: f64 = 0.04;
/// The greatest slope at which rock starts, which keeps cliffs bare. Gentle land may go past this slope.
pub(super) const MOST_ROCKY_SLOPE: f64 = 0.22;
/// On gentle land, which is lit as steeper than it is, rock does not start below this true gradient.
const ROCKY_GRADIENT: f64 = 0.4;
/// On gentle land, rock starts at this slope as lit, even if the true gradient is still below `ROCKY_GRADIENT`.
const MOST_STEEPENED_SLOPE: f64 = 0.6;
/// In mountains, this share of the land lies below the last trees.
const TREE_LINE: f64 = 0.62;
/// In mountains, this share of the land lies below the last grass.
const GRASS_LINE: f64 = 0.88;
/// In mountains, this share of the land lies below the first snow.
const SNOW_LINE: f64 = 0.9;
/// The grass line and the snow line are at least this share of the relief above the lowest ground. A lone peak would
/// otherwise whiten the plain around it.
const LOWEST_SNOW: f64 = 0.55;
/// A line that must be clear of the highest or the lowest ground keeps this share of the relief away.
const MARGIN: f64 = 0.1;
/// The snow's range goes past the top by this many times the height from the snow line to the top, because a layer
/// fades towards both ends of its range.
const SNOW_OVERSHOOT: f64 = 1.5;

/// All heights are world heights, in metres.
pub(super) struct Zones {
    /// The height of the lowest dry ground.
    pub low: f64,
    /// `Land::relief`, and at least 1.
    pub relief: f64,
    /// A height well below all ground, for a range that has no lower end.
    pub below: f64,
    /// A height well above all ground, for a range that has no upper end.
    pub above: f64,
    /// The height at which trees end.
    pub tree_line: f64,
    /// The height at which grass ends.
    pub grass_line: f64,
    /// The heights of the snow layer, if the land is high enough for snow and bare ground.
    pub snow: Option<Range<f64>>,
    /// The slope at which rock starts to show. It is fitted to the data, because coarse data understates slopes.
    pub rock_slope: f64,
}

impl Zones {
    pub fn of(land: &Land) -> Self {
        let low = land.height(0.0);
        let top = land.height(1.0);
        let snowy_relief = SNOWY_RELIEF * land.exaggeration;
        let is_alpine = top - low > snowy_relief && top > SNOWY_TOP * snowy_relief;
        let relief = land.relief().max(1.0);
        let above = top + relief;
        let margin = relief * MARGIN;
        let high_line = |share: f64| land.height(share).max(low + relief * LOWEST_SNOW);
        let snow_line = high_line(SNOW_LINE).min(top - margin);
        let snow_end = top + (top - snow_line) * SNOW_OVERSHOOT;

        let mut rock_slope = land.slope(ROCKY_QUANTILE).clamp(LEAST_ROCKY_SLOPE, MOST_ROCKY_SLOPE);
        if land.is_gentle() && !is_alpine {
            let truly_steep = slope_of_gradient(ROCKY_GRADIENT * land.steepening).min(MOST_STEEPENED_SLOPE);
            rock_slope = rock_slope.max(truly_steep);
        }
        Self {
            low,
            relief,
            below: land.deepest.min(low - relief) - margin,
            above,
            tree_line: if is_alpine { land.height(TREE_LINE) } else { top + margin },
            grass_line: if is_alpine { high_line(GRASS_LINE) } else { above },
            snow: is_alpine.then_some(snow_line..snow_end),
            rock_slope,
        }
    }

    /// The ground at `heights` that is level, or has up to `reach` times the slope at which rock starts.
    pub fn level_ground(&self, heights: Range<f64>, reach: f64) -> Placement {
        // The range of slopes is centred on 0, so that the layer is strongest on level ground.
        let steepest = self.rock_slope * reach;
        Placement { heights, slopes: -steepest..steepest }
    }
}
