//! Applies what files say about a grid: voids, the unit of heights, north, and the size of cells.

use super::geo::{Ellipsoid, Placement, Plane, Projection, WGS84, units};
use super::grid::{Grid, Scale};
use super::linear::Linear;
use super::options::Options;
use super::statistics::Statistics;
use super::voids;

/// A projection that stretches the ground by less than this share is taken as true to scale.
const LEAST_STRETCH: f64 = 0.005;
/// No land has this gradient on average, so cells that would make the land so steep are not in metres.
const IMPOSSIBLE_GRADIENT: f64 = 3.0;

/// Finds the voids, then turns stored values into heights.
pub(super) fn calibrate(grid: &mut Grid, options: &Options) {
    let reference = grid.reference.clone();
    let given = options.nodata.clone().unwrap_or_default();
    // The colours of a map tile have already been decoded to metres.
    let is_packed = grid.encoding.is_some() && grid.to_metres.is_some();
    if let Some(void) = reference.void
        && !is_packed
    {
        grid.erase(&[void as f32]);
    }
    grid.erase(&given);
    let unit = if is_packed { options.height_unit } else { height_unit(grid, options) };
    if let Some(unit) = unit {
        grid.to_metres = Some(Linear { factor: unit.abs(), offset: 0.0 });
    }
    let seeks_customary_marks = options.nodata.as_ref().is_none_or(|given| !given.is_empty());
    voids::mark(grid, seeks_customary_marks);

    if let Some(calibration @ Linear { factor, offset }) = reference.calibration
        && factor.is_normal()
        && offset.is_finite()
        && calibration != Linear::IDENTITY
    {
        grid.note(format!("heights are the stored values times {factor}, plus {offset}"));
        match (grid.scale, &mut grid.to_metres) {
            // A picture's levels keep their place in the unit cube.
            (Scale::Levels { .. }, Some(to_metres)) if factor > 0.0 => {
                *to_metres = Linear { factor: to_metres.factor * factor, offset: to_metres.factor * offset }
            }
            _ => rescale(grid, factor, offset),
        }
        // A user may give a void's value as it is stored, or calibrated as `info` shows it.
        grid.erase(&given);
    }
    if unit.is_some_and(|unit| unit < 0.0) {
        grid.note("the values are depths, which count downwards");
        rescale(grid, -1.0, 0.0);
    }
}

/// Rescales the values, which are then no longer a picture's levels. A value that overflows becomes a void.
fn rescale(grid: &mut Grid, factor: f64, offset: f64) {
    grid.rescale(factor, offset);
    if let Scale::Levels { .. } = grid.scale {
        grid.scale = Scale::Free;
    }
    voids::mark(grid, false);
}

/// The unit of the values in metres, negative for depths. Returns `None` if the values are not known to be heights.
fn height_unit(grid: &mut Grid, options: &Options) -> Option<f64> {
    if options.height_unit.is_some() {
        return options.height_unit;
    }
    let reference = grid.reference.clone();
    let has_height_range = options.height_range.is_some();
    let spelt = reference.band_unit.as_deref().filter(|name| !units::says_nothing(name));
    let stated = spelt.and_then(units::named).or(reference.system.height_unit);
    let is_map = reference.placement.is_some() || grid.to_metres.is_some();
    let unit = match (stated, spelt, &reference.system.plane) {
        (Some(unit), ..) => unit,
        _ if !is_map => return None,
        (None, Some(name), _) if !has_height_range => {
            grid.warn(format!("the unit of heights, {name:?}, is no known length, and is read as metres; --height-unit gives another"));
            1.0
        }
        (None, _, Some(Plane::Projected(unit, _))) if units::is_foot(*unit) && !has_height_range => {
            grid.note("the cells are in feet, so the heights are taken to be in feet too; --height-unit m denies it");
            *unit
        }
        _ => 1.0,
    };
    Some(if reference.system.is_depth || spelt.is_some_and(units::counts_down) { -unit } else { unit })
}

/// Puts north at the top and west on the left, and adjusts the placement to the samples that the grid has kept.
pub(super) fn orient(grid: &mut Grid) {
    let Some(stored) = grid.reference.placement else { return };
    let mut placement = stored.scaled(grid.stride.map(|stride| stride as f64));
    if placement.column_step[0] < 0.0 {
        grid.flip_columns();
        placement = placement.moved([grid.width as f64, 0.0]).scaled([-1.0, 1.0]);
    }
    if placement.row_step[1] > 0.0 {
        grid.flip_rows();
        placement = placement.moved([0.0, grid.height as f64]).scaled([1.0, -1.0]);
    }
    if placement.is_turned() {
        grid.note("the grid is turned against the compass, so its top is not due north");
    }
    grid.reference.placement = Some(placement);
}

/// Gives the cells their size on the ground, at the middle of the map.
pub(super) fn size_cells(grid: &mut Grid, statistics: &Statistics, options: &Options) {
    if let Some(given) = options.cell_size {
        grid.set_cell_size([0, 1].map(|axis| given[axis] * grid.stride[axis] as f64));
    } else if let Some(placement) = grid.reference.placement {
        let metres = ground_size(grid, &placement, statistics);
        grid.set_cell_size(metres);
    }
}

/// The size of a cell in metres, along a row and along a column. Warns where the coordinates' unit is in doubt.
fn ground_size(grid: &mut Grid, placement: &Placement, statistics: &Statistics) -> [f64; 2] {
    let system = grid.reference.system.clone();
    let footprint = placement.footprint(grid.size());
    let body = system.ellipsoid.unwrap_or(WGS84);
    let cell = footprint.cell;
    let steps = [placement.column_step, placement.row_step];
    let as_degrees = |unit: f64| {
        let on_ground =
            steps.map(|step| body.cell_size(step.map(|part| part * unit), footprint.centre[1] * unit));
        on_ground.map(|[east, north]| east.hypot(north))
    };
    let rise = statistics.usual_step * grid.metres_per_unit();
    let is_too_steep = rise > cell[0] * IMPOSSIBLE_GRADIENT;
    let flag = |[across, down]: [f64; 2]| format!("--cell-size {}x{}", across as f32, down as f32);
    if let Some(code) = system.unknown_code {
        grid.warn(format!("coordinate system {code} is not known, so its unit is guessed; --cell-size gives the cells' true size"));
    }
    match system.plane {
        None if footprint.looks_like_degrees() && (is_too_steep || rise == 0.0) => {
            grid.note(
                "the file names no coordinate system; its coordinates look like degrees, and are read so",
            );
            as_degrees(1.0)
        }
        None if footprint.looks_like_degrees() => {
            let other = flag(as_degrees(1.0));
            grid.warn(format!("the coordinates are read as metres but may be degrees: {} confirms it, and {other} denies it", flag(cell)));
            cell
        }
        None => cell,
        Some(Plane::Geographic(unit)) if (footprint.centre[1] * unit).abs() < 90.0 => as_degrees(unit),
        Some(Plane::Geographic(_)) => {
            grid.warn(format!("the coordinates are tagged as degrees but lie off the globe, so are read as metres: {} confirms it", flag(cell)));
            cell
        }
        // The file's own tag is overruled only by a far steeper gradient.
        Some(Plane::Projected(..))
            if footprint.looks_like_degrees() && rise > cell[0] * IMPOSSIBLE_GRADIENT.powi(4) =>
        {
            let metres = as_degrees(1.0);
            grid.warn(format!("the coordinates are tagged as projected but look like degrees, and are read so: {} confirms it", flag(metres)));
            metres
        }
        Some(Plane::Projected(unit, projection)) => {
            unstretched_size(grid, placement, body, unit, &projection)
        }
    }
}

/// The size of a projected map's cell on the ground, in metres. `unit` is the metres in a unit of the map.
fn unstretched_size(
    grid: &mut Grid,
    placement: &Placement,
    body: Ellipsoid,
    unit: f64,
    projection: &Projection,
) -> [f64; 2] {
    let footprint = placement.footprint(grid.size());
    let steps = [placement.column_step, placement.row_step];
    let directions = [0, 1].map(|axis| steps[axis].map(|part| part / footprint.cell[axis]));
    let on_map = footprint.cell.map(|size| size * unit);
    match projection.stretch(body, footprint.centre.map(|at| at * unit), directions) {
        Some(stretch) if stretch.iter().all(|factor| (factor - 1.0).abs() < LEAST_STRETCH) => on_map,
        Some([across, down]) => {
            grid.note(format!(
                "the projection stretches the ground {across:.3} by {down:.3} times here; that is undone"
            ));
            [on_map[0] / across, on_map[1] / down]
        }
        None => {
            grid.warn("how much the projection stretches the ground here is not known; --cell-size gives the cells' true size");
            on_map
        }
    }
}
