//! Finds black and white for a photo of 16 bits or of floats. Satellites and scanners fill little of such a type's range.

use std::ops::Range;

use crate::elevation::Raster;

/// This share of the values may be glints, clouds or faults.
const OUTLIERS: f64 = 0.02;
/// White is at most this many times as far from black as the brightest value that is no outlier.
const HIGHLIGHT_ROOM: f64 = 2.0;
/// Black is 0, unless the darkest values are over this share of the brightest. Such values have an offset.
const LEAST_OFFSET: f64 = 0.25;
/// This share of the values may be darker than black.
const BELOW_BLACK: f64 = 0.001;
/// A picture with no coordinates is stretched only if it fills less than this share of its integers' range.
const LEAST_FILL: f64 = 0.25;
/// Floats with no coordinates are linear light, unless white would be brighter than this.
const BRIGHTEST_LIGHT: f64 = 16.0;

/// Whether a TIFF has more levels than a screen shows.
pub(super) fn is_deep(raster: &Raster) -> bool {
    !raster.has_palette() && raster.top_level().is_none_or(|top| top > f64::from(u8::MAX))
}

/// The range to stretch a deep `raster` to, by `values` from all over the photo. `None` leaves it as it is stored: a
/// painted map that has no coordinates may be dark on purpose.
pub(super) fn range_for(raster: &Raster, values: Vec<f32>, is_located: bool) -> Option<Range<f64>> {
    let range = range_of(values)?;
    let is_painted = match raster.top_level() {
        Some(top) => range.end >= top * LEAST_FILL,
        None => raster.has_floats() && range.end <= BRIGHTEST_LIGHT,
    };
    (is_located || !is_painted).then_some(range)
}

/// One range serves all three bands, so that the colours keep their balance.
fn range_of(mut values: Vec<f32>) -> Option<Range<f64>> {
    // Zeros often fill the corners around a scene, and say nothing of it.
    values.retain(|value| value.is_finite() && *value != 0.0);
    let last = values.len().checked_sub(1)?;
    let mut quantile = |share: f64| {
        f64::from(*values.select_nth_unstable_by((last as f64 * share) as usize, f32::total_cmp).1)
    };
    let darkest = quantile(BELOW_BLACK);
    let bright = quantile(1.0 - OUTLIERS);
    let has_offset = darkest < bright && (darkest < 0.0 || darkest > bright * LEAST_OFFSET);
    let black = if has_offset { darkest } else { 0.0 };
    let white = quantile(1.0).min(black + (bright - black) * HIGHLIGHT_ROOM);
    (black < white).then_some(black..white)
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn the_range_starts_at_zero_or_at_an_offset_and_leaves_out_a_glint() {
        let ramp = |first: u16| (first..=first + 1000).map(f32::from).collect::<Vec<_>>();
        assert_eq!(range_of(ramp(100)), Some(0.0..1100.0));
        assert_eq!(range_of(ramp(7000)), Some(7001.0..8000.0));
        assert_eq!(range_of([vec![500.0; 1000], vec![60000.0, 0.0, f32::NAN]].concat()), Some(0.0..1000.0));
        assert_eq!(range_of(vec![0.0; 9]), None);
    }
}
