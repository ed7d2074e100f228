//! Turns a file's decoded values into a heightfield, in the same buffer: interprets, repairs and scales them.

use std::path::Path;
use std::sync::Arc;

use rayon::prelude::*;

use super::choice::{Encoding, Voids};
use super::geo::{Georeference, Location};
use super::grid::{Grid, Scale};
use super::heightmap::{Facts, Heightmap};
use super::input::{DECODED, Progress, Refusal};
use super::linear::Linear;
use super::mask::Mask;
use super::options::Options;
use super::sea::Waters;
use super::statistics::{Extent, Statistics};
use super::{artefacts, fill, georeference, proportions, sea, shore, terraces};
use crate::error::{Diagnostic, Severity};
use crate::process::memory;
use crate::world::grids::rows::Rows;
use crate::world::grids::sparse_grid::SparseGrid;
use crate::world::heights::heightfield::Heightfield;

/// The share of the progress bar at which the voids and the sea are known.
const SURVEYED: f32 = 0.84;
/// The share of the progress bar at which the voids and the sea are filled.
const REPAIRED: f32 = 0.94;
/// What repairing a grid and measuring its relief take beside the grid, at the least.
const WORKING_BYTES_A_SAMPLE: u64 = 1;
/// A flat map gets a range of at least this share of its height, so that the two ends differ as `f32`.
const LEAST_RELATIVE_RANGE: f64 = 1e-6;

/// What [`interpret`] learns about a grid.
struct Survey {
    /// The file as it is stored, including any samples that were then erased as faults.
    facts: Facts,
    /// The extent of the samples that remain.
    extent: Extent,
    statistics: Statistics,
}

/// Makes a heightmap of a decoded grid. `name` labels the notes. Refuses a grid that has only voids.
pub(super) fn finish(
    name: &Path,
    mut grid: Grid,
    options: &Options,
    progress: &Progress,
) -> Result<Heightmap, Refusal> {
    progress.reach(DECODED);
    memory::check(grid.values.len() as u64 * WORKING_BYTES_A_SAMPLE)?;
    if options.flip_rows {
        grid.flip_rows();
    }
    let mut settled = Options { guess: false, ..options.clone() };
    let Survey { facts, extent, statistics } = interpret(&mut grid, options, &mut settled)?;
    let waters = sea::find(&mut grid, &extent, &statistics, options);
    if options.guess {
        settled.sea_level = waters.level.map(Some).or(options.sea_level);
        let has_voids = extent.count < grid.values.len();
        let sorts_voids = has_voids && (waters.flat.is_some() || waters.outside.is_some());
        settled.voids = options.voids.or(sorts_voids.then_some(Voids::Auto));
    }
    progress.reach(SURVEYED);
    repair(&mut grid, &extent, &waters, options);
    progress.reach(REPAIRED);

    let mut heightmap = assemble(name, grid, &extent, waters, facts, settled);
    if let Some(gain) = options.shading
        && gain > 1.0
        && !heightmap.shade(gain)
    {
        let message = "the shading is ignored, since true slopes are not known: --cell-size and --height-range give them";
        heightmap.notes.push(Diagnostic::new(Severity::Warning, name, message));
    }
    progress.reach(1.0);
    Ok(heightmap)
}

/// Scales a grid with no voids into the unit cube, gives a flat sea its bed, and gathers the results.
fn assemble(
    name: &Path,
    mut grid: Grid,
    extent: &Extent,
    waters: Waters,
    facts: Facts,
    settled: Options,
) -> Heightmap {
    let min = f64::from(extent.min);
    let max = f64::from(extent.max);
    let range = match grid.scale {
        Scale::Levels { top } => [0.0, top],
        _ if max > min => [min, max],
        _ => [min, min + (min.abs() * LEAST_RELATIVE_RANGE).max(1.0)],
    };
    let low = range[0] as f32;
    let span = (range[1] - range[0]) as f32;
    let sea = waters.level.map(|level| (sea::value_of(level, &grid) - low) / span);
    grid.values.par_chunks_mut(grid.width).for_each(|row| {
        for value in row {
            *value = ((*value - low) / span).clamp(0.0, 1.0);
        }
    });
    if let Some((level, flat)) = sea.zip(waters.flat) {
        shore::shelve(&mut grid.values, grid.width, level, flat, waters.outside.as_ref());
    }
    let is_map = !grid.is_synthetic && (grid.reference.placement.is_some() || grid.scale == Scale::Elevation);
    let georeference = if grid.is_synthetic { None } else { Georeference::of(&grid.reference) };
    let of_cells = Location::of(&grid.reference, grid.size()).filter(|_| !grid.is_synthetic);
    let rows = grid.height;
    let notes = std::mem::take(&mut grid.notes);
    let field = into_field(grid);
    // The unit square starts in the middle of the first sample's cell.
    let location = of_cells.map(|Location { placement, system }| Location {
        placement: placement.moved([0.5; 2]).scaled(field.cells().map(|cells| cells as f64)),
        system,
    });
    let holes = waters.outside.map_or_else(SparseGrid::default, |outside| holes(&outside, rows, &field));
    Heightmap {
        holes: Arc::new(holes),
        field: Arc::new(field),
        facts,
        range,
        sea: sea.map(f64::from),
        setting: waters.setting,
        is_map,
        georeference,
        location,
        settled,
        notes: notes.into_iter().map(|note| Diagnostic::new(note.severity, name, note.message)).collect(),
    }
}

/// A square picture whose side is a power of two gets one more row and column, which is how Horde3D places it.
fn into_field(grid: Grid) -> Heightfield {
    let Grid { width, height, values: mut heights, mut normals, scale, .. } = grid;
    let padded = width == height && width.is_power_of_two() && scale != Scale::Elevation;
    if padded {
        repeat_edges(&mut heights, width);
        if let Some(normals) = &mut normals {
            repeat_edges(normals, width);
        }
    }
    let columns = width + usize::from(padded);
    let normals = normals.map(|normals| Rows::new(normals, columns));
    Heightfield { normals, padded, ..Heightfield::new(heights, columns) }
}

/// Decides what the values and the cells measure, and erases the artefacts that `options` allow.
/// Each guess is recorded in `settled`.
fn interpret(grid: &mut Grid, options: &Options, settled: &mut Options) -> Result<Survey, Refusal> {
    if options.nodata.as_ref().is_some_and(|marks| !marks.is_empty()) {
        artefacts::erase_halo(grid);
    }
    let stored = extent_of_heights(grid)?;
    let mut statistics = Statistics::of(grid, &stored);
    let mut extent = stored;
    let top_left = grid.values[0];
    if options.nodata.is_none() {
        let may_be_sea = matches!(options.sea_level, Some(Some(_)));
        let erased = artefacts::find(grid, &stored, &statistics, may_be_sea, options.guess);
        if !erased.is_empty() {
            extent = extent_of_heights(grid)?;
            statistics = Statistics::of(grid, &extent);
            settled.nodata = Some(erased);
        }
    }
    if matches!(grid.encoding, Some(Encoding::TerrainRgb | Encoding::Terrarium)) {
        settled.encoding = grid.encoding;
    }
    georeference::size_cells(grid, &statistics, options);
    proportions::check(grid, &extent, &statistics, options);
    if let Some([low, high]) = options.height_range {
        let factor = if extent.relief() > 0.0 { (high - low) / extent.relief() } else { 1.0 };
        grid.to_metres = Some(Linear { factor, offset: low - f64::from(extent.min) * factor });
        if options.height_unit.is_some_and(|unit| unit > 0.0) {
            grid.warn("--height-unit is ignored: --height-range is in metres, and settles the heights alone");
        }
    }
    let facts = Facts {
        width: grid.width,
        height: grid.height,
        min: stored.min.into(),
        max: stored.max.into(),
        mean: stored.mean(),
        top_left: Some(f64::from(top_left)).filter(|value| !value.is_nan()),
        nodata_count: grid.values.len() - stored.count,
        cell_size_m: grid.cell_size_m,
        format: grid.format.clone(),
        to_metres: grid.to_metres.map(|to_metres| [to_metres.factor, to_metres.offset]),
    };
    Ok(Survey { facts, extent, statistics })
}

/// The grid's extent. Refuses a grid that has only voids.
fn extent_of_heights(grid: &Grid) -> Result<Extent, Refusal> {
    let extent = Extent::of(grid);
    if extent.count == 0 {
        return Err("the file has no heights: every sample is a void".into());
    }
    Ok(extent)
}

/// Levels a flat sea, fills every void, and smooths the terraces of 8-bit heights.
fn repair(grid: &mut Grid, extent: &Extent, waters: &Waters, options: &Options) {
    let smooth = options.smooth && options.encoding != Some(Encoding::Horde3d) && extent.max > extent.min;
    let step = if smooth { terrace_height(grid) } else { None };
    if let Some((level, flat)) = waters.level.zip(waters.flat.as_ref()) {
        let level = sea::value_of(level, grid).clamp(extent.min, extent.max);
        flat.paint(&mut grid.values, level);
    }
    let total = grid.values.len();
    let outside = waters.outside.as_ref().map_or(0, Mask::count);
    let voids =
        if extent.count < total { Mask::of(&grid.values, grid.width, f32::is_nan).count() } else { 0 };
    let amount =
        |count: usize| format!("{count}, or {:.1}% of the samples", count as f64 / total as f64 * 100.0);
    if outside > 0 {
        grid.note(format!(
            "voids outside the map's outline, which are not drawn: {}; --voids fill or sea draws them",
            amount(outside)
        ));
    }
    if voids > outside {
        grid.note(format!("voids filled from the ground around them: {}", amount(voids - outside)));
    }
    if voids > 0 {
        fill::fill(&mut grid.values, grid.width);
    }
    if let Some(step) = step {
        terraces::smooth(&mut grid.values, grid.width, extent.min..=extent.max, step);
    }
}

/// Marks each of the field's cells that has a corner in `outside`.
/// The mask has `rows` rows, which may be fewer than the field's.
fn holes(outside: &Mask, rows: usize, field: &Heightfield) -> SparseGrid<bool> {
    let mut holes = SparseGrid::default();
    let [across, down] = field.cells();
    let mut is_hole = vec![false; across + 1];
    for row in 0..down {
        is_hole.fill(false);
        for x in outside.columns(row).chain(outside.columns((row + 1).min(rows - 1))) {
            is_hole[x.saturating_sub(1)..=x].fill(true);
        }
        for (column, _) in is_hole[..across].iter().enumerate().filter(|(_, is_hole)| **is_hole) {
            holes.set([column, row], true);
        }
    }
    holes
}

/// The distance between levels, if the heights have 8 bits or fewer. Heights that were stretched to 16 bits count too.
fn terrace_height(grid: &Grid) -> Option<f32> {
    let stretched = |step: &u16| {
        let on_level = |value: &f32| (*value as u16).is_multiple_of(*step);
        grid.values.par_chunks(grid.width).all(|row| row.iter().all(on_level))
    };
    match grid.scale {
        Scale::Levels { top: ..=255.0 } => Some(1.0),
        Scale::Levels { top: 65535.0 } if grid.normals.is_none() => {
            // Programs widen a byte by repeating it, or by shifting it.
            [257, 256].into_iter().find(stretched).map(f32::from)
        }
        _ => grid.terrace_height,
    }
}

/// Grows a square by a copy of its last column and row.
fn repeat_edges<T: Copy>(samples: &mut Vec<T>, side: usize) {
    samples.resize((side + 1) * (side + 1), samples[0]);
    // Rows move from the last to the first, so that none is overwritten before it has moved.
    for row in (0..=side).rev() {
        let from = row.min(side - 1) * side;
        let to = row * (side + 1);
        samples.copy_within(from..from + side, to);
        samples[to + side] = samples[to + side - 1];
    }
}
