//! Heights that a program holds in memory.

use std::sync::Arc;

use crate::elevation::{Facts, Heightmap, Options, Setting};
use crate::world::heights::heightfield::{FURTHEST_HEIGHT, Heightfield};

/// World heights in memory, as if a file had held them in metres. The unit cube is as tall as they are, or with
/// `is_cube` as tall as the land is wide, from height 0.
pub(in crate::scene) fn heightmap_of(
    heights: &[f32],
    columns: usize,
    cell_size: [f64; 2],
    is_cube: bool,
) -> Result<Heightmap, String> {
    let rows = heights.len().checked_div(columns).unwrap_or(0);
    if rows * columns != heights.len() || [columns, rows].iter().any(|side| !(2..=16385).contains(side)) {
        return Err(format!(
            "{} heights in rows of {columns} make no grid with sides of 2 to 16385",
            heights.len()
        ));
    }
    if let Some(at) = heights.iter().position(|height| !height.is_finite()) {
        return Err(format!("height {at} is {}", heights[at]));
    }
    if !cell_size.iter().all(|size| size.is_finite() && *size > 0.0) {
        return Err(format!("the cell size {cell_size:?} is not above 0"));
    }
    let values = || heights.iter().map(|&height| f64::from(height));
    let (min, max) = (values().fold(f64::MAX, f64::min), values().fold(f64::MIN, f64::max));
    let width = (cell_size[0] * (columns - 1) as f64).max(cell_size[1] * (rows - 1) as f64);
    let (floor, span) = if is_cube { (0.0, width) } else { (min, if max > min { max - min } else { 1.0 }) };
    if is_cube && !(max.max(-min) / span <= FURTHEST_HEIGHT.into() && span < f32::MAX.into()) {
        return Err(format!("heights from {min} to {max} are out of all proportion to a width of {width}"));
    }
    let unit = values().map(|height| ((height - floor) / span) as f32).collect();
    let facts = Facts {
        width: columns,
        height: rows,
        min,
        max,
        mean: values().sum::<f64>() / heights.len() as f64,
        top_left: values().next(),
        nodata_count: 0,
        cell_size_m: Some(cell_size),
        format: "heights in memory".to_owned(),
        to_metres: Some([1.0, 0.0]),
    };
    let field = Heightfield::new(unit, columns);
    Ok(Heightmap {
        field: Arc::new(field),
        holes: Arc::default(),
        facts,
        range: [floor, floor + span],
        sea: has_sea(heights, columns).then_some(-floor / span),
        setting: Setting::Land,
        is_map: false,
        settled: Options::default(),
        notes: Vec::new(),
    })
}

/// Ground at 0 or less is a sea if there is enough of it, it reaches the edge, and there is land too.
fn has_sea(heights: &[f32], columns: usize) -> bool {
    let wet = || (0..heights.len()).filter(|at| heights[*at] <= 0.0);
    let on_edge = |at: usize| at < columns || at + columns >= heights.len() || (at + 1) % columns < 2;
    wet().any(on_edge) && ((heights.len() / 200).max(4)..heights.len()).contains(&wet().count())
}
