//! Hands a file to the reader of its format. Each file in an archive or a folder comes back through here.

use super::format::{Format, UNUSUAL_TIFF};
use super::grid::Grid;
use super::input::{Input, Refusal};
use super::options::Options;
use super::{
    colour, esri, exr, georeference, hgt, labelled, picture, png, pnm, raw, sidecars, terragen, tiff, xyz,
};

/// Reads the samples, turns them north up, and applies all that the file and its sidecars say about them.
pub(super) fn decode(input: &Input, options: &Options) -> Result<Grid, Refusal> {
    if input.is_folder() {
        return read_container(input, None, options);
    }
    let format = Format::of(input, options)?;
    if matches!(
        format,
        Format::Exr
            | Format::Esri
            | Format::Hgt
            | Format::Raw
            | Format::Labelled
            | Format::Xyz
            | Format::Terragen
    ) {
        colour::refuse_tile_encodings(options)?;
    }
    let mut grid = match format {
        Format::Png => png::read(input, options),
        Format::Picture(kind) => picture::read(input, kind, options),
        Format::Pnm => pnm::read(input, options),
        Format::Exr => exr::read(input),
        Format::Tiff => read_tiff(input, options),
        Format::Esri => esri::read(input),
        Format::Hgt => hgt::read(input, options),
        Format::Raw => raw::read(input, options),
        Format::Labelled => labelled::read(input),
        Format::Xyz => xyz::read(input),
        Format::Terragen => terragen::read(input),
        Format::Foreign(format) => read_through_gdal(input, format, options),
        Format::Zip | Format::Gzip | Format::Tar => return read_container(input, Some(format), options),
    }?;
    if options.describes_raw() && format != Format::Raw {
        grid.warn("the RAW size and type are ignored: this file states its own");
    }
    if grid.stride != [1, 1] {
        let stride = grid.stride[0].max(grid.stride[1]);
        grid.note_reduction(grid.stored, &format!("one sample in {stride} is taken along each side"));
    }
    if !matches!(format, Format::Foreign(_)) {
        sidecars::read(input, &mut grid);
    }
    georeference::calibrate(&mut grid, options);
    georeference::orient(&mut grid);
    Ok(grid)
}

/// Falls back on GDAL for a kind of TIFF that is not supported. If GDAL fails too, the first refusal is reported.
fn read_tiff(input: &Input, options: &Options) -> Result<Grid, Refusal> {
    match tiff::read(input, options) {
        Err(refusal) if refusal.gdal_may_help => {
            read_through_gdal(input, UNUSUAL_TIFF, options).map_err(|_| refusal)
        }
        result => result,
    }
}

#[cfg(feature = "gis")]
use super::gdal::read as read_through_gdal;

#[cfg(not(feature = "gis"))]
fn read_through_gdal(_: &Input, format: super::format::Foreign, _: &Options) -> Result<Grid, Refusal> {
    Err(format.needs_gdal())
}

/// Reads an archive of the given format, or a folder if `format` is `None`.
#[cfg(feature = "gis")]
fn read_container(input: &Input, format: Option<Format>, options: &Options) -> Result<Grid, Refusal> {
    super::container::read(input, format, &|part| decode(part, options))
}

#[cfg(not(feature = "gis"))]
fn read_container(_: &Input, format: Option<Format>, _: &Options) -> Result<Grid, Refusal> {
    let what = if format.is_some() { "an archive" } else { "a folder" };
    Err(Refusal::from(format!("this is {what}, which needs corrie's `gis` feature"))
        .with_help("open the heightmap inside"))
}
