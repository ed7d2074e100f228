//! Chooses the bands of a photo's TIFFs, and their values for black and white.

use std::ops::Range;
use std::path::Path;

use rayon::prelude::*;

use super::picture::Picture;
use super::stretch;
use crate::assets::image::tiff::stored_tone;
use crate::elevation::{Colouring, Raster, Tone};
use crate::error::{Diagnostic, Severity};

/// The range of a folder's values is judged by about this many of its tiles.
const PROBED_TILES: usize = 8;
/// How a material chooses bands, and how the command does.
const CHOOSING_BANDS: &str =
    "--drape-bands 4,3,2, or a material's `colorMapBands`, chooses red, green and blue";

/// How the bands of a TIFF are to be shown.
#[derive(Debug, Clone, Default, PartialEq, Eq, Hash)]
pub(in crate::assets) struct PhotoOptions {
    /// The bands for red, green and blue, counting from 0.
    pub bands: Option<[usize; 3]>,
    /// The values of black and of white, as the bits of `f32`s.
    pub range_bits: Option<[u32; 2]>,
}

/// The colouring of each picture. All share one range of values, so that no seam shows between tiles.
pub(super) fn colourings(
    name: &Path,
    pictures: &[Picture],
    options: &PhotoOptions,
    findings: &mut Vec<Diagnostic>,
) -> Result<Vec<Option<Colouring>>, Diagnostic> {
    let rasters: Vec<_> = pictures.iter().filter_map(|picture| picture.raster.as_ref()).collect();
    let bands_of = |raster: &Raster| options.bands.unwrap_or(raster.usual_bands());
    for raster in &rasters {
        let count = raster.band_count();
        if let Some(band) = bands_of(raster).into_iter().find(|&band| band >= count) {
            return Err(Diagnostic::error(
                name,
                format!("it has no band {}: its last is band {count}", band + 1),
            ));
        }
    }
    if *options != PhotoOptions::default() && rasters.iter().all(|raster| raster.has_palette()) {
        let message = "the choice of bands and of a range has no effect: it is for a TIFF with no palette";
        findings.push(Diagnostic::new(Severity::Warning, name, message));
    }
    if let Some(raster) = rasters.iter().find(|raster| options.bands.is_none() && raster.has_unnamed_bands())
    {
        let [red, green, blue] = raster.usual_bands().map(|band| band + 1);
        let message = format!(
            "of {} bands, {red}, {green} and {blue} are shown as red, green and blue",
            raster.band_count()
        );
        findings.push(Diagnostic::note(name, message).with_help(CHOOSING_BANDS));
    }

    let given_range = options.range_bits.map(|ends| ends.map(|bits| f64::from(f32::from_bits(bits))));
    let deep: Vec<_> = rasters.iter().copied().filter(|raster| stretch::is_deep(raster)).collect();
    let mut found_range = None;
    if given_range.is_none() && !deep.is_empty() {
        let probed: Vec<_> = deep.iter().copied().step_by(deep.len().div_ceil(PROBED_TILES)).collect();
        // The values are thinned, by a step that is no multiple of the bands' number.
        let step = probed.len() / 2 * 3 + 1;
        let probe = |raster: &&Raster| raster.probe(bands_of(raster)).into_iter().step_by(step);
        let values = probed.par_iter().flat_map_iter(probe).collect();
        found_range = stretch::range_for(deep[0], values, pictures[0].location.is_some());
        findings.extend(found_range.as_ref().map(|range| note_on_stretch(name, deep[0], range)));
    }
    let colouring = |raster: &Raster| {
        let range = given_range
            .map(|[black, white]| black..white)
            .or(found_range.clone().filter(|_| stretch::is_deep(raster)));
        let tone = if range.is_some() { Tone { range, ..Tone::AS_STORED } } else { stored_tone(raster) };
        raster.colouring(bands_of(raster), &tone)
    };
    Ok(pictures.iter().map(|picture| picture.raster.as_ref().map(colouring)).collect())
}

fn note_on_stretch(name: &Path, raster: &Raster, range: &Range<f64>) -> Diagnostic {
    let [black, white] = [range.start, range.end].map(|value| value as f32);
    let message = format!(
        "its {} values are stretched, so that {black} is black and {white} is white",
        raster.sample_type()
    );
    Diagnostic::note(name, message)
        .with_help("--drape-range LOW,HIGH, or a material's `colorMapRange`, gives other values")
}
