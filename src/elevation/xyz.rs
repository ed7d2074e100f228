//! XYZ: a line of text for each point of a regular grid, in any order. Points left out are voids.

use foldhash::HashSet;

use super::geo::{Placement, Plane, Projection, System, units};
use super::grid::{Grid, LONGEST_STORED_SIDE, Scale};
use super::input::{Input, Refusal};
use super::statistics::Extent;
use super::words::{fault, for_each_line, quote};

/// Titles and column names may take this many lines.
const MOST_HEADER_LINES: usize = 20;
/// How far a point may lie from its place on the grid, in cells: coordinates are rounded.
const SLACK: f64 = 0.2;
/// Points that fill less of their grid than this are scattered.
const LEAST_COVER: f64 = 0.01;
/// A file that is not named `.xyz` and names no columns is recognised by this many lines of three numbers.
const LEAST_POINTS_TO_RECOGNISE: usize = 4;

/// The help for points that form no grid.
const SCATTERED: &str = "make a grid of scattered points with gdal_grid or PDAL";

/// Splits a line into its fields. Where semicolons, tabs or spaces part the numbers, a comma is a decimal point.
fn fields(line: &str) -> impl Iterator<Item = &str> {
    let line = line.trim();
    let is_spaced = line.split_whitespace().filter(|word| !word.ends_with(',')).nth(2).is_some();
    let separators: &[char] = if line.contains(';') {
        &[';']
    } else if is_spaced {
        &[' ', '\t']
    } else if line.contains("\",\"") {
        &['"']
    } else {
        &[',', ' ', '\t']
    };
    let parts = line.split(separators).map(|field| field.trim().trim_matches(['"', ',']));
    parts.filter(|field| !field.is_empty())
}

fn number(field: &str) -> Option<f64> {
    field.parse().ok().or_else(|| field.replacen(',', ".", 1).parse().ok())
}

/// Reads x, y and z from the given columns of a line. Returns `None` if the line is no point.
fn point(line: &str, columns: [usize; 3]) -> Option<[f64; 3]> {
    let mut point = [None; 3];
    for (index, field) in fields(line).enumerate() {
        for axis in (0..3).filter(|axis| columns[*axis] == index) {
            point[axis] = number(field);
        }
    }
    Some([point[0]?, point[1]?, point[2]?]).filter(|[x, y, _]| x.is_finite() && y.is_finite())
}

/// What a line of column names says.
struct Header {
    /// The columns that hold x, y and z.
    columns: [usize; 3],
    system: System,
}

/// A column's title, such as "elevation_ft".
struct Title<'a> {
    name: &'a str,
    /// Whatever follows the name, which may give a unit.
    suffix: &'a str,
}

impl<'a> Title<'a> {
    fn of(field: &'a str) -> Self {
        let name_length = field.find(|letter: char| !letter.is_alphabetic()).unwrap_or(field.len());
        let (name, suffix) = field.split_at(name_length);
        Self { name, suffix }
    }
}

impl Header {
    /// Reads a line of titles. Returns `None` unless the line names x, y and z.
    fn of(line: &str) -> Option<Self> {
        let names: [&[&str]; 3] = [
            &["x", "e", "lon", "lng", "long", "longitude", "east", "easting"],
            &["y", "n", "lat", "latitude", "north", "northing"],
            &["z", "h", "height", "elevation", "elev", "alt", "altitude", "depth", "value"],
        ];
        let line = line.trim_start_matches(['#', '/']).to_lowercase();
        let titles: Vec<_> = fields(&line).map(Title::of).filter(|title| !title.name.is_empty()).collect();
        let [x, y, z] = names.map(|names| titles.iter().position(|title| names.contains(&title.name)));
        let columns = [x?, y?, z?];
        let [x_title, y_title, z_title] = columns.map(|column| &titles[column]);
        let plane = match y_title.name {
            "lat" | "latitude" => Some(Plane::Geographic(1.0)),
            _ => units::named(x_title.suffix).map(|unit| Plane::Projected(unit, Projection::default())),
        };
        let height_unit = units::named(z_title.suffix);
        let is_depth = z_title.name == "depth";
        Some(Self { columns, system: System { plane, height_unit, is_depth, ..System::default() } })
    }
}

/// Whether a file that is not named `.xyz` starts with rows of three numbers.
pub(super) fn recognises(head: &[u8]) -> bool {
    let text = String::from_utf8_lossy(head);
    let lines = text
        .split(['\n', '\r'])
        .filter(|line| fields(line).next().is_some())
        .take(MOST_HEADER_LINES + LEAST_POINTS_TO_RECOGNISE);
    let is_point = |line: &&str| fields(line).count() == 3 && point(line, [0, 1, 2]).is_some();
    lines.clone().any(|line| Header::of(line).is_some())
        || lines.filter(is_point).count() >= LEAST_POINTS_TO_RECOGNISE
}

/// Calls `visit` with each point, and returns the system that the header describes.
/// A refusal from `visit` is reported at the point's line.
fn for_each_point(
    input: &Input,
    mut visit: impl FnMut([f64; 3]) -> Result<(), Refusal>,
) -> Result<System, Refusal> {
    let mut header = Header { columns: [0, 1, 2], system: System::default() };
    let mut header_lines = 0;
    for_each_line(input, |offset, bytes| {
        let line = String::from_utf8_lossy(bytes);
        let outcome = match point(&line, header.columns) {
            Some(point) => {
                // No title may follow a point.
                header_lines = MOST_HEADER_LINES;
                visit(point)
            }
            None if fields(line.trim_matches('\x1a')).next().is_none() => Ok(()),
            // A line that starts with two coordinates is a faulty point, and no title.
            None if header_lines < MOST_HEADER_LINES && point(&line, [0, 1, 1]).is_none() => {
                header_lines += 1;
                if let Some(names) = Header::of(&line) {
                    header = names;
                }
                Ok(())
            }
            None if line.starts_with('#') => Ok(()),
            None => Err(format!("{} is not three numbers", quote(bytes)).into()),
        };
        outcome.map_err(|refusal| refusal.placed_as(fault(input, offset, String::new())))
    })?;
    Ok(header.system)
}

/// Reads the file twice: first to find the grid that the points lie on, then to store their heights.
pub(super) fn read(input: &Input) -> Result<Grid, Refusal> {
    let mut seen = [HashSet::default(), HashSet::default()];
    let mut count = 0u64;
    for_each_point(input, |point| {
        count += 1;
        for (seen, coordinate) in seen.iter_mut().zip(point) {
            // Adding 0 turns -0 into 0, so that both have the same bits.
            seen.insert((coordinate + 0.0).to_bits());
        }
        if seen.iter().any(|seen| seen.len() > LONGEST_STORED_SIDE) {
            return Err(Refusal::from("the points do not lie on a grid").with_help(SCATTERED));
        }
        Ok(())
    })?;
    let [Some(x), Some(y)] = seen.map(Axis::through) else {
        return Err(format!("{count} points of x, y and z are too few for a grid of 2 x 2").into());
    };
    if (count as f64) < x.count as f64 * y.count as f64 * LEAST_COVER {
        return Err(Refusal::from("the points do not lie on a grid").with_help(SCATTERED));
    }

    let mut grid = Grid::new(x.count, y.count, Scale::Elevation, "XYZ")?;
    grid.values.fill(f32::NAN);
    let mut system = for_each_point(input, |[east, north, height]| {
        let (column, row) = x.index(east).zip(y.index(north)).ok_or_else(|| {
            Refusal::from(format!("this point is off the grid of {} x {} cells", x.step, y.step))
                .with_help(SCATTERED)
        })?;
        match grid.store([column, y.count - 1 - row], height as f32) {
            Some(other) if !other.is_nan() && other != height as f32 => {
                Err(format!("an earlier line gives this point a height of {other}").into())
            }
            _ => Ok(()),
        }
    })?;
    // Some files have negative heights in a column named "depth".
    system.is_depth &= Extent::of(&grid).mean() > 0.0;
    grid.reference.system = system;
    let corner = [x.first - x.step / 2.0, y.first + y.step * (y.count as f64 - 0.5)];
    grid.reference.placement = Placement::north_up(corner, [x.step, y.step]);
    Ok(grid)
}

/// Evenly spaced coordinates.
struct Axis {
    first: f64,
    step: f64,
    count: usize,
}

impl Axis {
    /// Fits an axis to distinct coordinates, given as the bits of `f64`s. Returns `None` for fewer than two.
    fn through(coordinates: HashSet<u64>) -> Option<Self> {
        let mut sorted: Vec<_> = coordinates.into_iter().map(f64::from_bits).collect();
        sorted.sort_by(f64::total_cmp);
        let mut gaps: Vec<_> = sorted.windows(2).map(|pair| pair[1] - pair[0]).collect();
        gaps.sort_by(f64::total_cmp);
        let median_gap = *gaps.get(gaps.len().checked_sub(1)? / 2)?;
        // Cells are counted gap by gap, so that the rounding error of the median does not add up along the axis.
        let cells: f64 = gaps.iter().map(|gap| (gap / median_gap).round()).sum();
        let step = (sorted[sorted.len() - 1] - sorted[0]) / cells;
        Some(Self { first: sorted[0], step, count: (cells as usize).saturating_add(1) })
    }

    /// The index of the grid line at `coordinate`, or `None` if the coordinate lies between lines.
    fn index(&self, coordinate: f64) -> Option<usize> {
        let cells = (coordinate - self.first) / self.step;
        ((cells - cells.round()).abs() <= SLACK).then(|| (cells.round() as usize).min(self.count - 1))
    }
}
