//! A terrain's `colorMap`, which is read as a [map that spans the terrain](crate::assets::terrain_map).

use std::collections::BTreeMap;

use super::parse::Map;
use crate::assets::cache::{Key, Reading};
use crate::assets::loader::Loader;
use crate::assets::terrain_map::PhotoOptions;
use crate::files::file::File;
use crate::files::report::Report;
use crate::files::text::Origin;

pub(in crate::assets) const COLOUR_MAP: &str = "colorMap";
const BANDS: &str = "colorMapBands";
const RANGE: &str = "colorMapRange";

/// A `colorMap` whose photo has been asked for. It can be read only once the terrain's heightmap is known.
pub(super) struct RequestedPhoto {
    file: File,
    /// The attribute that names the file.
    origin: Origin,
    photo: Key,
}

impl RequestedPhoto {
    /// `values` and `origins` are those of the material's uniforms. `None` if the file is missing, which is reported.
    pub fn new(
        loader: &mut Loader,
        map: &Map,
        values: &BTreeMap<String, [f32; 4]>,
        origins: &BTreeMap<String, Origin>,
    ) -> Option<Self> {
        let written =
            |name: &str| Some((*values.get(name).filter(|value| **value != [0.0; 4])?, origins.get(name)?));
        let report = &mut loader.files.report;
        let options = PhotoOptions {
            bands: written(BANDS).and_then(|(value, origin)| bands(value, origin, report)),
            range_bits: written(RANGE).and_then(|(value, origin)| range_bits(value, origin, report)),
        };
        let file = loader.files.find_file_or_folder("texture", &map.path, &map.origin)?;
        let photo = loader.request_at(file.clone(), Reading::Photo(options), Some(&map.origin));
        Some(Self { file, origin: map.origin.clone(), photo })
    }

    /// Asks for the photo as it lies on a terrain: on its place on these `heights`, or else stretched.
    pub fn request_map(self, loader: &mut Loader, heights: Option<&Key>) -> Key {
        let reading = Reading::Map { photo: Box::new(self.photo), heights: heights.cloned().map(Box::new) };
        loader.request_at(self.file, reading, Some(&self.origin))
    }
}

fn bands([red, green, blue, _]: [f32; 4], origin: &Origin, report: &mut Report) -> Option<[usize; 3]> {
    let bands = [red, green, blue];
    if bands.iter().all(|band| *band >= 1.0 && band.fract() == 0.0) {
        return Some(bands.map(|band| band as usize - 1));
    }
    report.warning(
        origin,
        format!("`{BANDS}` is ignored: it needs the whole numbers of three bands, counting from 1"),
    );
    None
}

fn range_bits([black, white, ..]: [f32; 4], origin: &Origin, report: &mut Report) -> Option<[u32; 2]> {
    if black == white {
        report.warning(origin, format!("`{RANGE}` is ignored: it gives black and white the same value"));
        return None;
    }
    Some([black, white].map(f32::to_bits))
}
