//! Decodes a TIFF a row at a time, with the decoders in `elevation/`.

use std::path::Path;

use super::exposure::encoded;
use super::in_flight::DECODERS;
use super::shrink::Shrinker;
use super::{Shrinking, Shrunk, TextureUsage, check_size};
use crate::elevation::{self, Raster, Store, Tone};
use crate::error::Diagnostic;
use crate::files::file::File;
use crate::world::geometry::rect::Window;

/// GDAL reduces a picture that it converts until its samples fit in this many bytes.
pub(in crate::assets) const MOST_CONVERTED_BYTES: u64 = 256 << 20;

/// Reads a TIFF's tags. `None` for any other file, and for a TIFF that needs another decoder.
pub(in crate::assets) fn open(file: &File) -> Result<Option<Raster>, Diagnostic> {
    let Some(store) = elevation::tiff_store(file) else { return Ok(None) };
    elevation::open_raster(&file.name(), &store, Some(file))
}

/// Has GDAL convert a TIFF that no decoder here reads. `None` for any other file.
pub(super) fn convert(file: &File) -> Option<Result<Raster, Diagnostic>> {
    elevation::convert_picture(&file.name(), &elevation::tiff_store(file)?, MOST_CONVERTED_BYTES)
}

/// Like [`open`], for a file that is in memory.
pub(super) fn open_bytes(name: &Path, bytes: &[u8]) -> Result<Option<Raster>, Diagnostic> {
    if !elevation::is_tiff(bytes) {
        return Ok(None);
    }
    elevation::open_raster(name, &Store::Memory(bytes.to_vec().into()), None)
}

/// The tone that shows a TIFF's colours as they are stored. Floats are linear light.
pub(in crate::assets) fn stored_tone(raster: &Raster) -> Tone {
    if raster.has_floats() {
        Tone { range: None, encode: |light| encoded(light, TextureUsage::Colour) }
    } else {
        Tone::AS_STORED
    }
}

/// Whether [`decode`] will do. A sky of floats has to be at hand as a whole, to be exposed.
pub(super) fn goes_by_rows(raster: &Raster, usage: TextureUsage) -> bool {
    usage != TextureUsage::Panorama || !raster.has_floats()
}

pub(super) fn decode(raster: &Raster, usage: TextureUsage, shrinking: Shrinking) -> Result<Shrunk, String> {
    let size = raster.size(0).map(|side| side as u32);
    check_size(size[0], size[1])?;
    let _claim = DECODERS.claim(shrinking.bytes_left_of(size))?;
    let colouring = match usage {
        TextureUsage::Data => raster.data_colouring(),
        _ => raster.colouring(raster.usual_bands(), &stored_tone(raster)),
    };
    let mut shrinker = Shrinker::new(size, shrinking)?;
    let faults = raster.read(0, Window::whole(raster.size(0)), &colouring, |row| shrinker.push(row));
    match faults.into_iter().next() {
        Some(fault) => Err(fault.cause),
        None => shrinker.finish(),
    }
}
