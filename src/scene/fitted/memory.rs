//! Heights that a program holds in memory.

use std::sync::Arc;

use crate::elevation::{Facts, Heightmap, Options, Setting};
use crate::world::heights::heightfield::{FURTHEST_HEIGHT, Heightfield};

/// Makes a heightmap of world `heights` in rows of `columns`, as if a file had held them in metres.
///
/// A heightmap stores its heights within a unit cube. The cube reaches from the lowest height to the highest. With
/// `is_cube`, it starts at height 0 instead, and is as tall as the land is wide.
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
    let min = values().fold(f64::MAX, f64::min);
    let max = values().fold(f64::MIN, f64::max);
    let width = (cell_size[0] * (columns - 1) as f64).max(cell_size[1] * (rows - 1) as f64);
    // Level land still needs a cube of some height.
    let relief = if max > min { max - min } else { 1.0 };
    let floor = if is_cube { 0.0 } else { min };
    let span = if is_cube { width } else { relief };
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
        georeference: None,
        location: None,
        settled: Options::default(),
        notes: Vec::new(),
    })
}

/// Whether the ground at height 0 or less is a sea. It is if it reaches the edge, has at least 4 samples and a
/// two-hundredth of all, and leaves some land.
fn has_sea(heights: &[f32], columns: usize) -> bool {
    let wet = || (0..heights.len()).filter(|at| heights[*at] <= 0.0);
    let on_edge = |at: usize| at < columns || at + columns >= heights.len() || (at + 1) % columns < 2;
    let fewest_wet = (heights.len() / 200).max(4);
    wet().any(on_edge) && (fewest_wet..heights.len()).contains(&wet().count())
}
