//! Turns elevation files into heightfields.
//!
//! Each format's reader fills a [`Grid`](grid::Grid) with values in the file's own units, and says where the grid lies.
//! `decode` adds what the sidecar files say. `finish` then records the facts, warns of what looks wrong, finds
//! the sea, fills voids (samples with no data), smooths terraces and scales the same buffer into the unit cube.
//!
//! `photo` reads the pictures of GIS programs with the same decoders.
//!
//! A bare map is a heightmap that is opened by itself, with no scene to say how to read it.

mod artefacts;
mod binary;
mod border;
mod choice;
mod coast;
mod colour;
mod colour_guess;
#[cfg(feature = "gis")]
mod container;
mod decode;
mod esri;
mod exr;
mod fill;
mod finish;
mod format;
#[cfg(feature = "gis")]
mod gdal;
#[cfg(feature = "gis")]
mod gdal_command;
mod geo;
mod georeference;
mod grid;
mod halo;
mod heightmap;
mod hgt;
mod input;
mod labelled;
mod linear;
mod mask;
mod options;
mod photo;
mod picture;
mod png;
mod pnm;
mod proportions;
mod raw;
mod refusal;
mod sea;
mod shore;
mod sidecars;
mod spikes;
mod statistics;
mod terraces;
mod terragen;
#[cfg(test)]
pub(crate) mod tests;
mod tiff;
mod tile_name;
mod voids;
mod words;
mod xyz;

use std::path::Path;

use crate::error::Diagnostic;
use crate::process::reading::FileInHand;
use crate::process::threads;
pub(crate) use choice::Choice;
pub(crate) use format::is_tiff;
pub(crate) use geo::{Doubt, Location, System, Transform};
pub(crate) use geo::{GeoKey, GeoValue, Georeference, Placement};
pub use heightmap::Facts;
pub(crate) use heightmap::Heightmap;
pub(crate) use input::Source;
use input::{Input, Progress, Refusal};
pub(crate) use options::{Options, number};
pub(crate) use photo::{convert_picture, locate_picture, open_raster, tiff_store};
pub(crate) use sea::Setting;
pub(crate) use sidecars::names as sidecar_names;
pub(crate) use tiff::{Colouring, Fault, Raster, Store, Tone};
pub(crate) use tile_name::tile_corner;

/// Reads a heightmap of any supported format. The content decides the format, or else `name`'s extension does.
///
/// `name` also labels diagnostics. `progress` is called, from any thread, with values rising to 1.
pub(crate) fn read(
    name: &Path,
    source: Source,
    options: &Options,
    progress: &(dyn Fn(f32) + Sync),
) -> Result<Heightmap, Diagnostic> {
    let _in_hand = FileInHand::new(name);
    threads::start().map_err(|cause| Diagnostic::error(name, cause))?;
    let progress = Progress::new(progress);
    let decode = || decode::decode(&Input::new(name, source, &progress)?, options);
    Refusal::unless_it_panics(decode)
        .and_then(|grid| finish::finish(name, grid, options, &progress))
        .map_err(|refusal| refusal.about(name))
}
