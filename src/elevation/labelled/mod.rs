//! Bare samples with a `.hdr` file beside them, in ESRI's dialect (`.bil`, `.flt`) or ENVI's.

mod envi;
mod esri;
mod label;

use super::binary::{Number, read_rows};
use super::grid::{Grid, Scale};
use super::input::{Input, Refusal, Sidecar};
use label::{Description, Label};

/// Finds the header beside a file. A Radiance picture is also named `.hdr`, so the content is checked too.
fn find(input: &Input) -> Option<Sidecar> {
    let name = input.file_name();
    let stem = name.rsplit_once('.').map_or(&name[..], |(stem, _)| stem);
    let found = input.text_beside([format!("{name}.hdr"), format!("{stem}.hdr"), format!("{stem}.HDR")]);
    found.filter(|header| Label::parse(&header.text).get(&["ncols", "nrows", "samples", "lines"]).is_some())
}

pub(super) fn has_label(input: &Input) -> bool {
    find(input).is_some()
}

pub(super) fn read(input: &Input) -> Result<Grid, Refusal> {
    let Sidecar { name, text } = find(input).ok_or("its .hdr file is gone")?;
    let label = Label::parse(&text);
    let described = match label.get(&["samples", "lines"]) {
        Some(_) => envi::describe(&label),
        None => esri::describe(&label, input),
    };
    let Description { dialect, size: [width, height], bands, sample, rows, reference } =
        described.map_err(|refusal| refusal.in_file(&input.name.with_file_name(&name)))?;
    Grid::check_size(width, height)?;
    let used_bytes = (width * sample.size) as u64 * rows.channels as u64;
    if bands == 0 || rows.row_bytes < used_bytes {
        return Err(format!("{name} gives rows too short for {width} samples").into());
    }
    input.require_length(
        rows.row_bytes.saturating_mul(height as u64 - 1).saturating_add(rows.offset + used_bytes),
    )?;

    // Without its header the file would be read as RAW, and a scene may be scaled for that reading.
    let scale = match sample.number {
        Number::Unsigned if input.is_named_raw() && sample.size <= 2 => Scale::bits(sample.size as u32 * 8),
        _ if input.is_named_raw() || reference.placement.is_none() => Scale::Free,
        _ => Scale::Elevation,
    };
    let mut grid =
        Grid::new(width, height, scale, format!("{dialect}, {}", sample.number.describe(sample.size * 8)))?;
    read_rows(input, rows, &mut grid, |pixel| pixel[0] as f32)?;
    if bands > 1 {
        grid.note(format!("of {bands} bands, the first is taken as the height"));
    } else if input.length >= rows.offset + rows.row_bytes * (height as u64 + 1) {
        grid.warn(format!("the file is longer than {name} says; --raw-width and --raw-type overrule that"));
    }
    grid.reference = reference;
    grid.terrace_height = (sample.size == 1).then_some(1.0);
    Ok(grid)
}
