//! A heightmap on its own, with no scene around it.

use std::path::Path;

use crate::assets::FileKind;
use crate::elevation::{self, Facts, Heightmap, Source};
use crate::files::file::File;
use crate::scene::fitted::BareHeightmapOptions;
use crate::{Diagnostic, Error};

/// Reads a heightmap with `attributes`, which are names and values as on a `<Terrain>`. Returns the facts about the
/// heightmap; the sea level of the scene that it gets, in metres; and notes on what was inferred.
pub fn heightmap_facts(
    file: &Path,
    attributes: &[(&str, &str)],
    progress: &(dyn Fn(f32) + Sync),
) -> Result<(Facts, Option<f64>, Vec<Diagnostic>), Error> {
    let Heightmap { facts, notes, settled, .. } = read(file, attributes, progress)?;
    // A sea level means nothing unless the heights are known in metres.
    let sea_level = if facts.range_m().is_some() { settled.sea_level.flatten() } else { None };
    Ok((facts, sea_level, notes))
}

/// Reads a heightmap, and refuses a scene or a material.
pub(super) fn read(
    file: &Path,
    attributes: &[(&str, &str)],
    progress: &(dyn Fn(f32) + Sync),
) -> Result<Heightmap, Error> {
    if FileKind::of(&File::new(file))? != FileKind::Other {
        let error = Diagnostic::error(file, "this is a scene or a material, not a heightmap");
        return Err(error.with_help("`corrie check` and `corrie view` take such files").into());
    }
    let mut bare_options = BareHeightmapOptions::default();
    for (name, value) in attributes {
        bare_options.set(name, value).map_err(Error::Argument)?;
    }
    Ok(elevation::read(file, Source::File(file), &bare_options.reading, progress)?)
}
