//! SRTM tiles: one degree each way, big-endian metres, placed by a name such as `N42E001.hgt`.

use super::binary::{RowLayout, Sample, read_rows};
use super::geo::{Definition, Placement, Plane, System};
use super::grid::{Grid, Scale};
use super::input::{Input, Refusal};
use super::options::{ByteOrder, Options, RawType};

/// The south-west corner, in degrees, that is assumed for a tile whose name gives none. The tile straddles the equator.
const UNNAMED_CORNER: [f64; 2] = [0.0, -0.5];

pub(super) fn read(input: &Input, options: &Options) -> Result<Grid, Refusal> {
    let [width, height] = shape(input.length).ok_or_else(|| {
        let cause = format!("the file is cut short, or is no SRTM tile: it has {} bytes", input.length);
        Refusal::from(cause).with_help("tiles of 1201 and 3601 samples have 2884802 and 25934402 bytes")
    })?;
    let mut grid = Grid::new(width, height, Scale::Elevation, "SRTM, 16-bit signed")?;
    let rows = RowLayout::packed(0, width, Sample::of(RawType::I16, ByteOrder::Big), 1);
    read_rows(input, rows, &mut grid, |pixel| pixel[0] as f32)?;

    let corner = south_west(&input.file_name());
    grid.is_synthetic = corner.is_none();
    let [west, south] = corner.unwrap_or(UNNAMED_CORNER);
    if grid.is_synthetic && options.cell_size.is_none() {
        grid.warn(
            "the name gives no latitude, as N42E001.hgt does, so cells are sized as at the equator; \
             --cell-size gives their true size",
        );
    }
    let cell = [width, height].map(|side| 1.0 / (side - 1) as f64);
    // The outermost samples lie on whole degrees, so their cells reach half a cell beyond.
    grid.reference.placement = Placement::north_up([west, south + 1.0], cell).map(|own| own.moved([-0.5; 2]));
    grid.reference.system =
        System { definition: Some(Definition::WGS84), ..System::of(Plane::Geographic(1.0)) };
    Ok(grid)
}

/// The width and height of a tile of `length` bytes.
///
/// Samples lie a whole number of arc seconds apart, or a whole number of samples fit in three seconds. That rule
/// tells a tile from a cut-short file that happens to be square. Towards the poles, tiles may have half the columns.
fn shape(length: u64) -> Option<[usize; 2]> {
    let cells = (1..=3600).filter(|cells| 3600 % cells == 0).chain((1200..=36000).step_by(1200));
    let mut shapes = cells.map(|cells| [cells + 1; 2]).chain([[1801, 3601], [601, 1201]]);
    shapes.find(|[width, height]| 2 * (*width as u64) * (*height as u64) == length)
}

/// The longitude and latitude of a tile's south-west corner, from `N42E001`, or `n42_e001` as the USGS writes it.
fn south_west(name: &str) -> Option<[f64; 2]> {
    let name: Vec<_> = name.to_ascii_uppercase().bytes().filter(|letter| !b"_- ".contains(letter)).collect();
    let signed = |digits: &[u8], is_positive: bool| {
        let digits = digits.iter().take(3).take_while(|digit| digit.is_ascii_digit());
        let degrees = digits.fold(0.0, |sum, digit| sum * 10.0 + f64::from(digit - b'0'));
        if is_positive { degrees } else { -degrees }
    };
    (0..name.len()).find_map(|at| match name[at..] {
        [pole @ (b'N' | b'S'), b'0'..=b'9', b'0'..=b'9', side @ (b'E' | b'W'), b'0'..=b'9', ..] => {
            let south = signed(&name[at + 1..], pole == b'N');
            (-90.0..90.0).contains(&south).then(|| [signed(&name[at + 4..], side == b'E'), south])
        }
        _ => None,
    })
}
