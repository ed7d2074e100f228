//! Checks whether a map's values can be the heights that the file says they are.

use std::ops::RangeInclusive;

use super::artefacts::LEAST_SIDE;
use super::choice::Encoding;
use super::grid::{Grid, Scale};
use super::options::Options;
use super::statistics::{Extent, Statistics};
use crate::error::Severity;

/// The lowest height on Earth, in metres: below the Challenger Deep.
const LOWEST_ON_EARTH: f64 = -11_500.0;
/// The greatest height on Earth, in metres: above Everest.
const HIGHEST_ON_EARTH: f64 = 9000.0;
/// A level map that lies further from 0 than this many metres was filled with an arbitrary value.
const HIGHEST_LEVEL_LAND: f64 = 9e4;
/// The usual gradient of any land is far less than this.
const STEEPEST: f64 = 3.0;
/// A map of more than this many metres across is too wide to be flat.
const WIDE: f64 = 500e3;
/// The least relief of a map that is wider than [`WIDE`], in metres.
const LEAST_RELIEF_IF_WIDE: f64 = 30.0;
/// A map with less relief than this, in metres, is level on purpose.
const LEVEL_RELIEF: f64 = 1e-9;
/// In a hill shading, neighbours differ by more than this share of the range.
const SHADING_ROUGHNESS: f64 = 0.04;
/// The brightest shade of a hill shading is above this level, of 255.
const SHADING_BRIGHTNESS: f64 = 180.0;
/// The mean shade of a gentle hill shading: that of level ground under the usual sun, 45 degrees high.
const LEVEL_SHADES: RangeInclusive<f64> = 174.0..=186.0;
/// In a map of tree tops, neighbours differ by more than this share of the relief.
const CANOPY_ROUGHNESS: f64 = 0.1;
/// A map of tree tops has less relief than this, in metres.
const TALLEST_CANOPY: f64 = 150.0;
/// Values that were stretched to fill a range start below this share of the range.
const STRETCHED_FROM: f64 = 0.01;
/// Values that were stretched to fill a range end above this share of the range.
const STRETCHED_TO: f64 = 0.99;
/// Values from 0 to 1 with steps larger than this are a mask or a plain in whole metres, not stretched heights.
const LARGEST_UNIT_STEP: f64 = 0.1;

/// Warns if the heights are implausible. Values that cannot be heights at all lose their unit, and are then fitted
/// as a picture's are.
pub(super) fn check(grid: &mut Grid, extent: &Extent, statistics: &Statistics, options: &Options) {
    let Some(to_metres) = grid.to_metres else { return };
    if options.height_range.is_some() || options.height_unit.is_some() {
        return;
    }
    let low = to_metres.apply(extent.min.into());
    let high = to_metres.apply(extent.max.into());
    let is_large = grid.width.min(grid.height) >= LEAST_SIDE;
    // A cell size that the user gave is not questioned.
    let cell = if options.cell_size.is_none() && is_large { grid.cell_size_m } else { None };
    let is_earth = !grid.is_synthetic && grid.reference.system.ellipsoid.is_none_or(|body| body.is_earth());
    let span = format!("{} to {}", low as f32, high as f32);

    let is_canopy = high - low < TALLEST_CANOPY && statistics.usual_step > extent.relief() * CANOPY_ROUGHNESS;
    let is_steep = !is_canopy
        && cell
            .is_some_and(|cell| statistics.usual_step * to_metres.factor > STEEPEST * cell[0].max(cell[1]));
    if grid.encoding == Some(Encoding::Horde3d)
        && grid.notes.iter().any(|note| note.severity == Severity::Warning)
    {
        // The user has already been warned about the colours.
        grid.to_metres = None;
    } else if let Some(what) = sign_of_picture(grid, extent, statistics, low..=high) {
        grid.warn(format!("{what}: --height-range LOW,HIGH gives its true heights"));
        grid.to_metres = None;
    } else if low == high
        && low.abs() > HIGHEST_LEVEL_LAND
        && grid.reference.system.ellipsoid.is_none_or(|body| body.is_earth())
    {
        grid.note(format!(
            "every sample is {}, which is no height in metres: --height-range LOW,HIGH gives one",
            low as f32
        ));
        grid.to_metres = None;
    } else if is_earth && is_large && (low < LOWEST_ON_EARTH || high > HIGHEST_ON_EARTH) {
        grid.warn(format!("no land on Earth has heights of {span} m: --height-unit or --height-range LOW,HIGH gives the true ones"));
        if is_steep {
            grid.to_metres = None;
        }
    } else if is_steep && let Some([across, down]) = cell {
        grid.warn(format!(
            "heights of {span} m on cells of {} x {} m are steeper than any land: --cell-size or --height-unit settles it",
            across as f32, down as f32
        ));
        grid.to_metres = None;
    } else if let Some(width) = cell.map(|cell| cell[0] * grid.width as f64)
        && width > WIDE
        && (LEVEL_RELIEF..LEAST_RELIEF_IF_WIDE).contains(&(high - low))
    {
        grid.warn(format!(
            "heights of {span} m over {:.0} km are flatter than any land: --cell-size or --height-unit settles it",
            width / 1000.0
        ));
    }
}

/// Says why the values look like a picture's shades, if they do. `metres` is their range, read as heights.
fn sign_of_picture(
    grid: &Grid,
    extent: &Extent,
    statistics: &Statistics,
    metres: RangeInclusive<f64>,
) -> Option<String> {
    if grid.reference.calibration.is_some() || grid.to_metres?.factor != 1.0 {
        return None;
    }
    let (low, high) = metres.into_inner();
    let is_large = grid.width.min(grid.height) >= LEAST_SIDE;
    let is_bytes = grid.terrace_height.is_some() || grid.scale == Scale::bits(8);
    let fills =
        |top: f64| low <= top * STRETCHED_FROM && low >= 0.0 && (top * STRETCHED_TO..=top).contains(&high);
    let is_coloured = grid.has_palette || matches!(grid.encoding, Some(Encoding::Grey | Encoding::Horde3d));
    let is_rough = statistics.usual_step > extent.relief() * SHADING_ROUGHNESS;
    let is_shaded =
        is_large && high > SHADING_BRIGHTNESS && (is_rough || LEVEL_SHADES.contains(&extent.mean()));
    let fills_unit_range = low == 0.0 && high == 1.0 && statistics.usual_step < LARGEST_UNIT_STEP;
    if is_coloured || (is_bytes && (fills(255.0) || is_shaded)) {
        Some("this looks like a rendered picture, whose shades are not metres".to_owned())
    } else if is_large && (fills(u16::MAX.into()) || fills(i16::MAX.into()) || fills_unit_range) {
        Some(format!(
            "the values look stretched to {} to {}, so are not read as metres",
            low as f32, high as f32
        ))
    } else {
        None
    }
}
