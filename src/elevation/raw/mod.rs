//! Headerless files. Whatever the options leave open is inferred: the kind of sample from how smoothly
//! the values run, and the shape from the file's length and from how its rows line up.

mod reading;
mod rows;
mod sign;

use super::binary::{Number, RowLayout, read_rows};
use super::grid::{Grid, MAX_SIDE, MIN_SIDE, Scale};
use super::input::{Input, Refusal};
use super::options::{Choice, Options, RawType};
use reading::Reading;
use rows::Rows;

/// Below this many bytes, a file says too little about itself to overrule a square shape.
const SMALL: u64 = 4096;

const HELP: &str = "give the layout with --raw-width, --raw-height, --raw-type and --byte-order, \
                    or with rawWidth, rawHeight, rawType and byteOrder on the Terrain";

pub(super) fn read(input: &Input, options: &Options) -> Result<Grid, Refusal> {
    let readings = reading::ranked(input, options)?;
    let Layout { mut reading, size: [width, height] } = match (options.raw_width, options.raw_height) {
        (None, None) => infer_shape(input, &readings),
        (width, height) => fit_shape(input.length, &readings, [width, height]),
    }?;

    // A square that has lost whole rows looks like a wide rectangle. At the widths that engines use, a cut-short
    // square is the likelier of the two.
    let doubtful = width > height && options.raw_width.or(options.raw_height).is_none();
    let confirm = format!("if that shape is right, pass --raw-width {width}, or set rawWidth=\"{width}\"");
    let doubt = format!("its {} bytes are {height} rows of {width} samples", input.length);
    if doubtful && (width.is_power_of_two() || (width - 1).is_power_of_two()) {
        return Err(Refusal::from(format!("the file seems cut short: {doubt}")).with_help(confirm));
    }

    let sample = reading.sample();
    let has_levels = sample.number == Number::Unsigned && sample.size <= 2;
    let scale = if has_levels { Scale::bits(sample.size as u32 * 8) } else { Scale::Free };
    let mut grid = Grid::new(width, height, scale, "RAW")?;
    read_rows(input, RowLayout::packed(0, width, sample, reading.channels), &mut grid, |pixel| {
        pixel[0] as f32
    })?;
    if options.raw_type.is_none() && reading.kind == RawType::U16 && sign::restore(&mut grid) {
        reading.kind = RawType::I16;
    }
    grid.format += &format!(", {}", reading.sample().number.describe(sample.size * 8));
    if sample.size > 1 {
        grid.format += &format!(", {}-endian", sample.order.word());
    }

    note_inferences(&mut grid, input.length, reading, options);
    if doubtful {
        grid.warn(format!("the file may be cut short: {doubt}; {confirm}"));
    }
    Ok(grid)
}

/// Tells the user about each part of the layout that the options did not give.
fn note_inferences(grid: &mut Grid, length: u64, reading: Reading, options: &Options) {
    let [width, height] = grid.stored;
    let sample = reading.sample();
    let mut inferred = Vec::new();
    if options.raw_width.is_none() || options.raw_height.is_none() {
        inferred.push(format!("{width} x {height} samples"));
    }
    if options.raw_type.is_none() {
        inferred.push(format!("type {}", reading.kind.word()));
    }
    if options.byte_order.is_none() && sample.size > 1 {
        inferred.push(format!("{}-endian", sample.order.word()));
    }
    if reading.channels > 1 {
        inferred.push(format!("grey in {} channels", reading.channels));
    }
    if !inferred.is_empty() {
        grid.note(format!("inferred from {length} bytes: {}", inferred.join(", ")));
    }
}

/// How a file's bytes form a grid.
#[derive(Clone, Copy)]
struct Layout {
    reading: Reading,
    size: [usize; 2],
}

/// Chooses the first reading that fills the file exactly, where the user gives one side or both.
fn fit_shape(length: u64, readings: &[Reading], sides: [Option<usize>; 2]) -> Result<Layout, Refusal> {
    let given: u64 = sides.iter().flatten().map(|side| *side as u64).product();
    let complete = sides.iter().all(Option::is_some);
    // With a side open, a file cut short would fit some smaller type.
    let believed =
        readings.iter().filter(|reading| complete || length < SMALL || reading.rivals(&readings[0]));
    for reading in believed {
        let unit = given * reading.pixel_size();
        if length.is_multiple_of(unit) && (!complete || length == unit) {
            return Ok(Layout {
                reading: *reading,
                size: sides.map(|side| side.unwrap_or((length / unit) as usize)),
            });
        }
    }
    let kind = readings[0].kind.word();
    let unit = given * readings[0].pixel_size();
    let cause = match sides {
        [Some(width), Some(height)] => {
            let fault = if length < unit { "cut short" } else { "too long" };
            format!(
                "the file is {fault}: it has {length} bytes, and {width} x {height} samples of {kind} take {unit}"
            )
        }
        _ => format!(
            "the file is cut short, or no side is {given}: its {length} bytes are no multiple of {given} samples of {kind}"
        ),
    };
    Err(Refusal::from(cause).with_help(HELP))
}

/// Infers both sides: a square if the rows bear that out, or else the width at which the rows line up.
fn infer_shape(input: &Input, readings: &[Reading]) -> Result<Layout, Refusal> {
    let length = input.length;
    let best = readings[0];
    let square = |reading: &Reading| {
        let side = (length / reading.pixel_size()).isqrt();
        let fills_file = side >= MIN_SIDE as u64 && side * side * reading.pixel_size() == length;
        fills_file.then_some(Layout { reading: *reading, size: [side as usize; 2] })
    };
    let believed = readings.iter().filter(|reading| length < SMALL || reading.rivals(&best));
    let squares: Vec<_> = believed.filter_map(square).collect();
    for &Layout { reading, size: [side, _] } in &squares {
        let rows = Rows::new(input, reading)?;
        if side <= MAX_SIDE && rows.line_up(side) {
            let width = rows.narrower(side).unwrap_or(side);
            return Ok(Layout { reading, size: [width, side * side / width] });
        }
    }

    // Bytes in equal threes are more likely grey pixels than a map stretched to three times its width.
    let best = *readings.iter().find(|other| other.channels > 1 && other.equals(&best)).unwrap_or(&best);
    let rows = Rows::new(input, best)?;
    let divides_file = |width: &usize| length.is_multiple_of(*width as u64 * best.pixel_size());
    let shaped = |width: usize| {
        Ok(Layout { reading: best, size: [width, (length / best.pixel_size()) as usize / width] })
    };
    let widths: Vec<_> = (MIN_SIDE..=MAX_SIDE).filter(divides_file).collect();
    if let Some(width) = rows.first_with_seam(&widths) {
        return shaped(width);
    }
    let too_large = squares.first().is_some_and(|square| square.size[0] > MAX_SIDE);
    let likeliest_width = if too_large { None } else { rows.likeliest_width() };
    let cause = match (likeliest_width, squares.first()) {
        (Some(width), _) if divides_file(&width) => return shaped(width),
        (Some(width), _) if length >= SMALL || squares.is_empty() => format!(
            "the file is cut short, or has a header: its rows seem to be {width} samples of {}, \
             and {length} bytes is no whole number of them",
            best.kind.word()
        ),
        (_, Some(square)) => return Ok(*square),
        _ if length / best.pixel_size() > (MAX_SIDE * MAX_SIDE) as u64 => {
            format!(
                "{length} bytes of {} is past the limit of {MAX_SIDE} samples along a side for inferring a shape",
                best.kind.word()
            )
        }
        _ => format!(
            "the file is cut short, or its shape cannot be inferred: {length} bytes is no square of {} samples",
            best.kind.word()
        ),
    };
    Err(Refusal::from(cause).with_help(HELP))
}
