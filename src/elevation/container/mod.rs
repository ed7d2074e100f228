//! Finds the heightmaps among the files of a folder or an archive, and reads them as one terrain.

mod listing;
mod mosaic;

use std::path::Path;

use super::format::{FOREIGN, Format};
use super::grid::Grid;
use super::input::{Input, Refusal, Source};
use listing::Listing;

/// How deep containers may nest. A `.tar.gz` of zipped tiles fits.
const DEEPEST: usize = 3;
/// The most tiles that are joined into one terrain.
const MOST_TILES: usize = 4096;

/// Extensions in groups, the likeliest to hold heights first. Only files of the first group that is present are
/// tiles, since a download also has previews and notes.
const TILE_EXTENSIONS: [&[&str]; 5] = [
    &["tif", "tiff", "hgt", "asc", "bil", "bsq", "bip", "flt", "xyz", "ter", "img"],
    &["exr", "r16", "r32", "f32", "raw", "r8", "bin", "pgm", "envi"],
    &["zip", "gz", "tgz", "tar"],
    &["png", "webp", "tga", "bmp", "jpg", "jpeg"],
    &["csv", "txt", "dat"],
];
/// Products that ship masks and counts beside their heights put one of these words in the heights' names.
const HEIGHT_WORDS: [&str; 5] = ["dtm", "dem", "dsm", "height", "heightmap"];

/// A file with one of these words in its name was made from heights, and holds none.
const DERIVED_WORDS: [&str; 8] =
    ["hillshade", "shade", "shaded", "slope", "aspect", "mask", "ortho", "preview"];

/// Decodes one file of a container.
type Decode<'a> = &'a dyn Fn(&Input) -> Result<Grid, Refusal>;

/// Reads an archive of the given format, or a folder if `format` is `None`.
pub(super) fn read(input: &Input, format: Option<Format>, decode: Decode) -> Result<Grid, Refusal> {
    if input.depth >= DEEPEST {
        return Err(format!("archives lie within each other past the limit of {DEEPEST}").into());
    }
    let listing = Listing::open(input, format)?;
    let candidates =
        if format == Some(Format::Gzip) { listing.names.clone() } else { of_best_kind(&listing.names) };
    let tiles = named_as_heights(&candidates);
    let read_tile = |index: usize| {
        let name = &tiles[index];
        let path = input.name.join(name);
        let share_done = |tiles_done: usize| tiles_done as f32 / tiles.len() as f32;
        let share = share_done(index)..share_done(index + 1);
        let read = || match listing.path(name) {
            Some(file) => decode(&input.part(&path, Source::File(&file), share)?),
            None => {
                let bytes = listing.read(name)?;
                let beside = |other: &str, most_bytes| listing.beside(name, other, most_bytes);
                let mut part = input.part(&path, Source::Among(&bytes, &beside), share)?;
                part.gdal_name = listing.gdal_name(name);
                decode(&part)
            }
        };
        read().map_err(|refusal| refusal.in_file(&path))
    };
    match tiles.len() {
        0 if format.is_none() => Err("it is a folder, with no heightmap in it".into()),
        0 => Err("there is no heightmap in this archive".into()),
        1 => {
            let mut grid = read_tile(0)?;
            if format != Some(Format::Gzip) {
                grid.note(format!("the heights are those of {}", tiles[0]));
            }
            Ok(grid)
        }
        2..=MOST_TILES => {
            let mut grid = mosaic::join(&tiles, &read_tile)?;
            if let Some(other) = candidates.iter().find(|name| !tiles.contains(name)) {
                let count = candidates.len() - tiles.len();
                grid.note(format!(
                    "files that are not named as heights are passed over: {count}, such as {other}"
                ));
            }
            Ok(grid)
        }
        count => Err(format!("{count} tiles are past the limit of {MOST_TILES}").into()),
    }
}

/// The names whose extension is in the best group of [`TILE_EXTENSIONS`] that is present.
fn of_best_kind(names: &[String]) -> Vec<String> {
    let extension =
        |name: &str| Path::new(name).extension().unwrap_or_default().to_string_lossy().to_lowercase();
    let kind = |name: &str| match &extension(name)[..] {
        // An ArcInfo grid is a folder of `.adf` files, of which only the header is opened.
        "adf" => name.to_lowercase().ends_with("hdr.adf").then_some(0),
        // A virtual raster only repeats its neighbours.
        "vrt" => None,
        own if FOREIGN.iter().any(|format| format.extensions.contains(&own)) => Some(0),
        own => TILE_EXTENSIONS.iter().position(|kind| kind.contains(&own)),
    };
    // macOS adds a hidden twin of each file to an archive.
    let visible = names.iter().filter(|name| !file_name(name).starts_with('.'));
    let best = visible.clone().filter_map(|name| kind(name)).min();
    visible.filter(|name| best.is_some() && kind(name) == best).cloned().collect()
}

/// Drops the names of derived files, and keeps only those with a word for heights if any has one. Sorts the result.
fn named_as_heights(names: &[String]) -> Vec<String> {
    let says = |name: &str, word: &str| {
        let stem = file_name(name).rsplit_once('.').map_or(name, |(stem, _)| stem);
        stem.split(|letter: char| !letter.is_alphabetic()).any(|own| own.eq_ignore_ascii_case(word))
    };
    let is_derived = |name: &String| DERIVED_WORDS.iter().any(|word| says(name, word));
    let mut tiles = names.to_vec();
    if !tiles.iter().all(is_derived) {
        tiles.retain(|name| !is_derived(name));
    }
    if let Some(word) = HEIGHT_WORDS.iter().find(|word| tiles.iter().any(|name| says(name, word))) {
        tiles.retain(|name| says(name, word));
    }
    tiles.sort();
    tiles
}

fn file_name(name: &str) -> &str {
    name.rsplit('/').next().unwrap_or(name)
}
