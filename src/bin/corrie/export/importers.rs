//! What to type into each engine's importer of heightmaps, under the names that its dialog has.

use std::ops::RangeInclusive;
use std::path::Path;

use corrie::tooling::{ExportedHeights, HeightsFormat};

/// The sides that Unity takes, if they are also a power of two plus one.
const UNITY_SIDES: RangeInclusive<usize> = 33..=4097;
/// The sides that HTerrain takes, if they are also a power of two plus one.
const HTERRAIN_SIDES: RangeInclusive<usize> = 65..=4097;
/// HTerrain's dialog takes no height further from 0 than this.
const HTERRAIN_FURTHEST_HEIGHT: f64 = 2000.0;
/// The values that Terrain3D's Vertex Spacing takes.
const TERRAIN3D_SPACINGS: RangeInclusive<f64> = 0.25..=100.0;
/// Cells whose sides differ by less than this share count as square.
const SQUARE_SLACK: f64 = 0.005;

/// A number with no more digits than anyone would type.
pub fn typed(number: f64) -> f64 {
    // Adding 0 turns -0 into 0.
    (number * 1e6).round() / 1e6 + 0.0
}

/// The distance between columns, and between rows.
pub fn cell_size(heights: &ExportedHeights) -> [f64; 2] {
    [heights.width / (heights.columns - 1) as f64, heights.length / (heights.rows - 1) as f64]
}

pub fn is_turned(heights: &ExportedHeights) -> bool {
    typed(heights.turn) != 0.0
}

/// Rows of a table: an importer's name, and its settings. A row with no name goes on from the row above.
pub fn settings(
    heights: &ExportedHeights,
    format: HeightsFormat,
    file: &Path,
) -> Vec<(&'static str, String)> {
    let mut rows = Vec::new();
    let mut add = |name: &'static str, lines: Vec<String>| {
        rows.extend(
            lines.into_iter().enumerate().map(|(line, text)| (if line == 0 { name } else { "" }, text)),
        );
    };
    add("Unity", unity(heights));
    add("Godot, Terrain3D", terrain3d(heights));
    add("Godot, HTerrain", hterrain(heights));
    if format != HeightsFormat::Raw {
        add(
            "for these three",
            vec!["export a .raw: they read no .tif, and Godot keeps only 8 bits of a .png".into()],
        );
    } else if !file.extension().is_some_and(|extension| extension.eq_ignore_ascii_case("raw")) {
        add(
            "file name",
            vec!["Unity and HTerrain list only files that end in .raw; the bytes are the same".into()],
        );
    }
    if format != HeightsFormat::GeoTiff {
        add("corrie", vec![corrie_flags(heights, format)]);
    }
    rows
}

/// Says how to resample a grid that is not a square of a power of two plus one, within `sides`.
fn resampling(heights: &ExportedHeights, sides: RangeInclusive<usize>) -> Option<String> {
    let ExportedHeights { columns, rows, .. } = *heights;
    let side = ((columns.max(rows) - 1).next_power_of_two() + 1).clamp(*sides.start(), *sides.end());
    ([columns, rows] != [side; 2]).then(|| {
        format!(
            "takes only squares of 2^n + 1 samples, from {} to {}: add --resolution {side}",
            sides.start(),
            sides.end()
        )
    })
}

/// Unity's z points north, and its terrain starts in the south-west corner.
fn unity(heights: &ExportedHeights) -> Vec<String> {
    let ExportedHeights { columns, width, length, low, high, .. } = *heights;
    let [x, z] = heights.last_row_start;
    let advice = resampling(heights, UNITY_SIDES);
    let resolution = if advice.is_some() { String::new() } else { format!(" Resolution {columns};") };
    let file = format!("Depth 16 bit;{resolution} Byte Order Windows; Flip Vertically on");
    let size = [width, high - low, length].map(typed);
    let position = [x, low, -z].map(typed);
    let mut lines = vec![file, format!("Terrain Size {}; Position {}", vector(&size), vector(&position))];
    lines.extend(advice);
    lines.extend(is_turned(heights).then(|| "cannot turn a terrain".to_owned()));
    lines
}

fn terrain3d(heights: &ExportedHeights) -> Vec<String> {
    let ExportedHeights { columns, rows, width, length, low, high, .. } = *heights;
    let [across, down] = cell_size(heights);
    let range = vector(&[low, high].map(typed));
    let mut lines =
        vec![format!("R16 Size {columns}, {rows}; R16 Range {range}; Vertex Spacing {}", typed(across))];
    let spacing = across.min(down).clamp(*TERRAIN3D_SPACINGS.start(), *TERRAIN3D_SPACINGS.end());
    if [across, down].iter().any(|side| (side / spacing - 1.0).abs() > SQUARE_SLACK) {
        let [columns, rows] = [width, length].map(|side| (side / spacing).round().max(1.0) + 1.0);
        lines.push(format!(
            "takes only square cells, from {} to {} wide: add --resolution {columns}x{rows}",
            TERRAIN3D_SPACINGS.start(),
            TERRAIN3D_SPACINGS.end()
        ));
    }
    lines
}

fn hterrain(heights: &ExportedHeights) -> Vec<String> {
    if let Some(advice) = resampling(heights, HTERRAIN_SIDES) {
        return vec![advice];
    }
    let [across, down] = cell_size(heights);
    // Heights that the dialog would refuse are imported smaller, and scaled up again.
    let stretch = (heights.low.abs().max(heights.high.abs()) / HTERRAIN_FURTHEST_HEIGHT).ceil().max(1.0);
    let [low, high] = [heights.low, heights.high].map(|height| typed(height / stretch));
    let scale = vector(&[across, stretch, down].map(typed));
    vec![format!("Little Endian; Min Height {low}; Max Height {high}; Map Scale {scale}")]
}

/// The flags with which corrie reads the file back.
fn corrie_flags(heights: &ExportedHeights, format: HeightsFormat) -> String {
    let ExportedHeights { columns, low, high, .. } = *heights;
    let [across, down] = cell_size(heights).map(typed);
    let scale = format!("--cell-size {across}x{down} --height-range {},{}", typed(low), typed(high));
    match format {
        HeightsFormat::Raw => format!("{scale} --raw-width {columns} --raw-type u16 --byte-order little"),
        _ => scale,
    }
}

fn vector(numbers: &[f64]) -> String {
    Vec::from_iter(numbers.iter().map(f64::to_string)).join(", ")
}
