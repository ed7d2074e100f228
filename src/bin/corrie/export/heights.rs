//! `corrie export -o FILE.png`, `.r16`, `.raw` or `.tif`. It needs no OpenGL.

use corrie::Error;
use corrie::tooling::{self, ExportedHeights, HeightsFormat};

use super::Args;
use super::importers::{self, cell_size, is_turned, typed};
use crate::failure::Outcome;
use crate::{console, load};

pub fn run(args: &Args, format: HeightsFormat) -> Outcome {
    for flag in args.mesh_flags() {
        console::remark(format_args!("warning: {flag} has no effect on heights, only on a .glb"));
    }
    tooling::check_writable(&args.output).map_err(Error::from)?;
    let mut loader = args.heightmap.loader(args.input.as_deref())?;
    let scene = load::scene(&mut loader, args.input.as_deref())?;
    load::Inputs::of(&loader).refuse_to_overwrite(&args.output)?;
    console::remarks(scene.diagnostics());
    let heights = ExportedHeights::new(&scene, &args.selection(), format, args.resolution)?;
    tooling::write_file(&args.output, &heights.file).map_err(Error::from)?;
    console::remarks(&heights.remarks);

    let kind = match format {
        HeightsFormat::Png => "16-bit grey",
        HeightsFormat::Raw => "16 bits, little-endian",
        HeightsFormat::GeoTiff => "32-bit floats",
    };
    let ExportedHeights { columns, rows, .. } = heights;
    let mut table = sizes(&heights, format);
    table.extend(importers::settings(&heights, format, &args.output));
    console::result_beside(
        &args.output,
        format_args!(
            "{}: {columns} x {rows} samples, {kind}, north row first\n{}",
            args.output.display(),
            console::table(&table)
        ),
    )
}

/// What any importer needs to know, as rows of a table.
fn sizes(heights: &ExportedHeights, format: HeightsFormat) -> Vec<(&'static str, String)> {
    let ExportedHeights { width, length, low, high, .. } = *heights;
    let [across, down] = cell_size(heights).map(typed);
    let [x, z] = heights.first_row_start.map(typed);
    let levels = if format == HeightsFormat::GeoTiff { "" } else { ", stored as 0 to 65535" };
    let mut rows = vec![
        ("size", format!("{} wide and {} long, in cells of {across} x {down}", typed(width), typed(length))),
        ("heights", format!("{} to {}, a range of {}{levels}", typed(low), typed(high), typed(high - low))),
        ("first sample", format!("at x {x}, z {z}")),
    ];
    if is_turned(heights) {
        rows.push(("turned", format!("by {} degrees about that sample, as `ry` turns", typed(heights.turn))));
    }
    if format == HeightsFormat::GeoTiff {
        let system =
            if heights.is_georeferenced { "those of the source" } else { "the scene's x, and -z for north" };
        rows.push(("coordinates", system.to_owned()));
    }
    rows
}
