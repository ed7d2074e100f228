//! Opens the pictures that GIS programs write, with the decoders and the sidecars of heightmaps.

use std::path::Path;

use super::format::{Foreign, Format, UNUSUAL_TIFF, is_tiff};
use super::geo::{Location, Reference};
use super::input::{Input, Progress, Refusal, Source};
use super::options::Options;
use super::sidecars::{self, Ignored};
use super::tiff::{self, Raster, Store};
use crate::error::{Diagnostic, Severity};
use crate::files::file::File;

/// A TIFF is told by this many of its first bytes.
const SIGNATURE_BYTES: u64 = 4;
/// What to do with a TIFF that is not read.
const CONVERT: &str =
    "install GDAL, or convert it: gdal_translate -of COG -co COMPRESS=DEFLATE in.tif out.tif";

/// The bytes of a TIFF. `None` for any other file, and for one that cannot be read.
pub(crate) fn tiff_store(file: &File) -> Option<Store> {
    is_tiff(&file.read_start(SIGNATURE_BYTES).ok()?).then(|| Store::of(file))?
}

/// Opens a TIFF. `None` if it is sound, but needs another decoder.
///
/// `file` is where its overviews and masks are looked for, if it has any neighbours.
pub(crate) fn open_raster(
    name: &Path,
    store: &Store,
    file: Option<&File>,
) -> Result<Option<Raster>, Diagnostic> {
    let own_name = name.file_name().unwrap_or_default().to_string_lossy();
    match Raster::open(store, |ending| Store::of(&file?.beside(&format!("{own_name}{ending}")))) {
        Ok(raster) => Ok(Some(raster)),
        Err(refusal) if refusal.gdal_may_help => Ok(None),
        Err(refusal) => Err(refusal.about(name)),
    }
}

/// Has GDAL convert a picture, which is reduced to fit in about `most_bytes`. `None` if its format is not one for GDAL.
pub(crate) fn convert_picture(
    name: &Path,
    store: &Store,
    most_bytes: u64,
) -> Option<Result<Raster, Diagnostic>> {
    let converted = match store.inspect(|input| Format::of(input, &Options::default())).ok()? {
        Format::Foreign(format) => through_gdal(store, format, most_bytes),
        Format::Tiff => {
            // This refusal names what is unusual about the file, so it is the one to report.
            let own_refusal = Raster::open(store, |_| None).err()?;
            through_gdal(store, UNUSUAL_TIFF, most_bytes).map_err(|_| own_refusal.with_help(CONVERT))
        }
        _ => return None,
    };
    Some(converted.map_err(|refusal| refusal.about(name)))
}

#[cfg(feature = "gis")]
fn through_gdal(store: &Store, format: Foreign, most_bytes: u64) -> Result<Raster, Refusal> {
    let converted = store.inspect(|input| super::gdal::convert_picture(input, format, most_bytes))?;
    let mut raster = Raster::open(&Store::Memory(converted.tiff.into()), |_| None)?;
    raster.converted_from = Some(converted.full_size);
    Ok(raster)
}

#[cfg(not(feature = "gis"))]
fn through_gdal(_: &Store, format: Foreign, _: u64) -> Result<Raster, Refusal> {
    Err(format.needs_gdal())
}

/// Where a picture of `size` pixels lies, by its tags and by its sidecars. A sidecar may also give the
/// `raster` its value for "no data". What cannot be read is left out, and added to `warnings`.
pub(crate) fn locate_picture(
    file: &File,
    size: [usize; 2],
    raster: Option<&mut Raster>,
    warnings: &mut Vec<Diagnostic>,
) -> Option<Location> {
    let name = file.name();
    let mut warn = |message: String| warnings.push(Diagnostic::new(Severity::Warning, &name, message));
    let mut reference = Reference::default();
    let store = match &raster {
        Some(raster) => Some(raster.store().clone()),
        None => tiff_store(file),
    };
    match store.map(|store| store.inspect(tiff::reference)) {
        Some(Ok(tagged)) => reference = tagged,
        Some(Err(refusal)) => warn(format!("its coordinates are ignored, since {}", refusal.cause)),
        None => {}
    }
    // GDAL has read the sidecars of what it has converted.
    if raster.as_ref().is_none_or(|raster| raster.converted_from.is_none()) {
        let read_sidecar =
            |name: &str, most_bytes| Some(file.beside(name).read(most_bytes).ok()?.into_owned());
        let progress = Progress::new(&|_| {});
        let input = Input::new(&name, Source::Among(&[], &read_sidecar), &progress).ok()?;
        for Ignored { file, cause } in sidecars::describe(&input, &mut reference) {
            warn(format!("{file} is ignored, since {cause}"));
        }
    }
    if let Some(raster) = raster {
        raster.void = reference.void.or(raster.void);
    }
    Location::of(&reference, size)
}
