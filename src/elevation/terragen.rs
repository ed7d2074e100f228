//! Terragen's `.ter`: tagged chunks, the last of which holds 16-bit heights from the south-west.

use super::binary::{RowLayout, Sample, read_rows};
use super::geo::{Placement, Plane, Projection, System};
use super::grid::{Grid, Scale, USABLE_METRES};
use super::input::{Input, Refusal};
use super::options::{ByteOrder, RawType};

const MARK: &[u8] = b"TERRAGENTERRAIN ";
/// The metres in Terragen's unit, unless the file has a `SCAL` chunk.
const USUAL_UNIT: f64 = 30.0;
/// The chunks before the heights take fewer bytes than this.
const LONGEST_HEADER: usize = 256;

/// What the chunks before the heights say. A height in units is `base + sample * height_scale / 65536`.
struct Header {
    size: [usize; 2],
    /// The metres in one unit, along x, y and the height.
    unit: [f64; 3],
    height_scale: f64,
    base: f64,
    /// The position of the first sample in the file, in bytes.
    offset: u64,
}

fn read_header(input: &Input) -> Result<Header, Refusal> {
    let head = input.peek(0, LONGEST_HEADER)?;
    let mut rest = head.strip_prefix(MARK).ok_or("this Terragen file is not a terrain, or is cut short")?;
    let mut size = [0; 2];
    let mut unit = [USUAL_UNIT; 3];
    loop {
        let (tag, after) = rest.split_at_checked(4).ok_or("the file is cut short: it has no heights")?;
        let length = if tag == b"SCAL" { 12 } else { 4 };
        let (body, after) = after.split_at_checked(length).ok_or("the file is cut short in its header")?;
        let short = |at: usize| [body[at], body[at + 1]];
        rest = after;
        match tag {
            b"SIZE" => size = [usize::from(u16::from_le_bytes(short(0))) + 1; 2],
            b"XPTS" => size[0] = u16::from_le_bytes(short(0)).into(),
            b"YPTS" => size[1] = u16::from_le_bytes(short(0)).into(),
            b"SCAL" => unit = [0, 1, 2].map(|axis| f32::from_le_bytes(body.as_chunks().0[axis]).into()),
            // The planet's radius and the curve mode do not affect the heights.
            b"CRAD" | b"CRVM" => {}
            b"ALTW" => {
                return Ok(Header {
                    size,
                    unit,
                    height_scale: i16::from_le_bytes(short(0)).into(),
                    base: i16::from_le_bytes(short(2)).into(),
                    offset: (head.len() - rest.len()) as u64,
                });
            }
            _ => {
                let cause = format!("{:?} is no known chunk", String::from_utf8_lossy(tag));
                return Err(Refusal::damaged("Terragen", cause));
            }
        }
    }
}

pub(super) fn read(input: &Input) -> Result<Grid, Refusal> {
    let Header { size: [width, height], unit, height_scale, base, offset } = read_header(input)?;
    if !unit.iter().all(|metres| USABLE_METRES.contains(metres)) {
        return Err(Refusal::damaged("Terragen", format!("its scale is {unit:?} metres")));
    }
    Grid::check_size(width, height)?;
    input.require_length(offset + 2 * width as u64 * height as u64)?;
    let mut grid = Grid::new(width, height, Scale::Elevation, "Terragen")?;
    let rows = RowLayout::packed(offset, width, Sample::of(RawType::I16, ByteOrder::Little), 1);
    read_rows(input, rows, &mut grid, |pixel| ((base + pixel[0] * height_scale / 65536.0) * unit[2]) as f32)?;
    // Rows run northward, which `georeference::orient` turns round.
    grid.reference.placement = Placement::new([0.0; 2], [unit[0], 0.0], [0.0, unit[1]]);
    grid.reference.system = System::of(Plane::Projected(1.0, Projection::default()));
    grid.is_synthetic = true;
    Ok(grid)
}
