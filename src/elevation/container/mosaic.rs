//! Joins adjacent tiles into one grid.

use crate::elevation::geo::{Placement, Plane};
use crate::elevation::grid::{Grid, Scale};
use crate::elevation::input::Refusal;
use crate::elevation::tile_name::tile_corner;

/// Tiles are read once to learn where they lie. The samples past this many are dropped, and read again later.
const MOST_SAMPLES_KEPT: usize = 1 << 25;
/// Tiles that cover less than this share of the rectangle around them are not one piece of land.
const LEAST_COVER: f64 = 0.1;
/// How far a tile's far edge may stray, in cells, for its cells to count as the same size.
const CELL_SLACK: f64 = 0.5;

/// A tile starts at the 180th meridian if its edge is within this share of a turn, which is more than any half cell.
const SEAM_SLACK: f64 = 1e-3;

/// The help for tiles that cannot be joined.
const ONE_AT_A_TIME: &str = "open one of them, or join them with gdalwarp";

/// Joins the tiles called `names`. `read` decodes a tile by its index, and may be called twice for a tile.
pub(super) fn join(names: &[String], read: &dyn Fn(usize) -> Result<Grid, Refusal>) -> Result<Grid, Refusal> {
    let mut tiles = Vec::new();
    let mut samples = 0;
    for index in 0..names.len() {
        let mut tile = read(index)?;
        samples += tile.values.len();
        tile.normals = None;
        if samples > MOST_SAMPLES_KEPT {
            tile.values = Vec::new();
        }
        tiles.push(tile);
    }
    unwrap_longitudes(&mut tiles);
    let mut corners =
        corners(names, &tiles).map_err(|cause| Refusal::from(cause).with_help(ONE_AT_A_TIME))?;
    let least = [0, 1].map(|axis| corners.iter().map(|corner| corner[axis]).fold(f64::MAX, f64::min));
    for corner in &mut corners {
        *corner = [corner[0] - least[0], corner[1] - least[1]];
    }
    let [width, height] = [0, 1].map(|axis| {
        let ends = corners.iter().zip(&tiles).map(|(corner, tile)| corner[axis] + tile.size()[axis] as f64);
        ends.fold(0.0, f64::max)
    });
    if (samples as f64) < width * height * LEAST_COVER {
        let cause =
            format!("the {} tiles are not adjacent: they span {width} x {height} samples", names.len());
        return Err(Refusal::from(cause).with_help(ONE_AT_A_TIME));
    }

    let first = &tiles[0];
    let format = format!("{} tiles of {}", names.len(), first.format);
    let mut grid = Grid::new(width as usize, height as usize, first.scale, format)?;
    grid.values.fill(f32::NAN);
    grid.to_metres = first.to_metres;
    grid.terrace_height = first.terrace_height;
    grid.encoding = first.encoding;
    grid.reference = first.reference.clone();
    grid.reference.placement =
        first.reference.placement.map(|own| own.moved(least).scaled(grid.stride.map(|stride| stride as f64)));
    for (index, (tile, corner)) in tiles.into_iter().zip(corners).enumerate() {
        let mut tile = if tile.values.is_empty() { read(index)? } else { tile };
        reconcile_units(&mut tile, &mut grid);
        paste(&tile, corner.map(|at| at as usize), &mut grid);
        for note in tile.notes {
            if !grid.notes.contains(&note) {
                grid.notes.push(note);
            }
        }
    }
    if grid.stride != [1, 1] {
        grid.note_reduction(grid.stored, "the tiles are thinned");
    }
    Ok(grid)
}

/// Converts a tile's values to the unit of the joined grid. If the two fill the unit cube differently, the joined
/// grid's values stop being a picture's levels.
fn reconcile_units(tile: &mut Grid, grid: &mut Grid) {
    if let Some(own) = tile.to_metres
        && let Some(common) = grid.to_metres
        && own != common
    {
        tile.rescale(own.factor / common.factor, (own.offset - common.offset) / common.factor);
    }
    if tile.scale != grid.scale {
        grid.scale = if grid.to_metres.is_some() { Scale::Elevation } else { Scale::Free };
        grid.terrace_height = None;
    }
}

/// Puts tiles that lie on both sides of the 180th meridian next to each other.
fn unwrap_longitudes(tiles: &mut [Grid]) {
    let Some(Plane::Geographic(unit)) = tiles[0].reference.system.plane else { return };
    let turn = 360.0 / unit;
    let wests: Vec<_> =
        tiles.iter_mut().filter_map(|tile| Some(&mut tile.reference.placement.as_mut()?.corner[0])).collect();
    let is_far = |west: f64| west.abs() > turn / 4.0;
    let reaches_meridian = wests.iter().any(|west| (**west + turn / 2.0).abs() < turn * SEAM_SLACK);
    if reaches_meridian && wests.iter().all(|west| is_far(**west)) && wests.iter().any(|west| **west > 0.0) {
        for west in wests {
            if *west < 0.0 {
                *west += turn;
            }
        }
    }
}

/// Where each tile starts, in whole samples from the first tile's corner.
fn corners(names: &[String], tiles: &[Grid]) -> Result<Vec<[f64; 2]>, String> {
    let first = &tiles[0];
    let mut corners = Vec::new();
    for (name, tile) in names.iter().zip(tiles) {
        let differs = |how: &str| format!("{} and {name} {how}", names[0]);
        let corner = match (first.reference.placement, tile.reference.placement) {
            (Some(common), Some(own)) => {
                if let Some(common_plane) = &first.reference.system.plane
                    && let Some(own_plane) = &tile.reference.system.plane
                    && common_plane != own_plane
                {
                    return Err(differs("have different coordinate systems"));
                }
                offset(&common, &own, tile.size()).ok_or_else(|| differs("have cells of different sizes"))?
            }
            (None, None) if tile.size() != first.size() => return Err(differs("have different sizes")),
            (None, None) => tile_corner(name, tile.size()).ok_or_else(|| {
                format!(
                    "{name} has no coordinates, and no name such as land_x0_y1 that places it among the rest"
                )
            })?,
            _ => return Err(differs("do not both have coordinates")),
        };
        if let Some(other) = corners.iter().position(|other| *other == corner) {
            return Err(format!("{} and {name} cover the same ground", names[other]));
        }
        corners.push(corner);
    }
    Ok(corners)
}

/// Where a tile of `samples` starts, in whole cells of the `common` placement.
/// Returns `None` if the tile's cells have another size or direction.
fn offset(common: &Placement, own: &Placement, samples: [usize; 2]) -> Option<[f64; 2]> {
    let size = samples.map(|count| count as f64);
    let near = common.cells_at(own.corner);
    let far = common.cells_at(own.point(size));
    let fits = (0..2).all(|axis| (far[axis] - near[axis] - size[axis]).abs() < CELL_SLACK);
    fits.then(|| near.map(f64::round))
}

/// Copies a tile into the grid. Voids are skipped, so that they do not cover an overlapping tile's heights.
fn paste(tile: &Grid, [left, top]: [usize; 2], grid: &mut Grid) {
    for (y, row) in tile.values.chunks_exact(tile.width).enumerate() {
        for (x, value) in row.iter().enumerate().filter(|(_, value)| !value.is_nan()) {
            grid.store([left + x, top + y], *value);
        }
    }
}
