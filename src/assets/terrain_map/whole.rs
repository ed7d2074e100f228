//! Reads all of a map at one level: at the size that a scene keeps, and again for a quality that draws more.

use std::collections::BTreeMap;
use std::fmt;
use std::path::PathBuf;
use std::sync::Arc;

use super::map::TerrainMap;
use super::photo::Photo;
use super::texels::{ALPHA, Mean};
use crate::assets::image::{
    Averaging, CHANGED, FinerMap, Goal, Image, MapSource, Shrinking, Shrunk, Source, check_size,
};
use crate::elevation::{Doubt, Location};
use crate::error::{Diagnostic, Severity};
use crate::files::file::File;
use crate::process::memory;
use crate::world::geometry::rect::Window;

/// A whole map is read in bands of this many rows.
const BAND_ROWS: usize = 256;
/// A map that is past the limits of a texture is halved until it has no more texels than this. Drawing
/// them then takes under 1 GB.
const MOST_REDUCED_TEXELS: usize = 1 << 25;

/// What a scene keeps of a map.
pub(in crate::assets) struct KeptMap {
    pub image: Arc<Image>,
    pub photo: Arc<Photo>,
    /// Whether the photo lies on its own place, and is not stretched over the terrain.
    pub is_placed: bool,
    /// Why the place may be wrong.
    pub doubt: Option<Doubt>,
    /// Whether the photo covers any of the terrain.
    pub shows: bool,
    /// Notes and warnings about the photo's files.
    pub findings: Vec<Diagnostic>,
}

/// A map as the source of one texture.
struct WholeMap {
    map: TerrainMap,
    /// The finest level that a texture can hold.
    first_level: u32,
    /// The files whose faults have been reported.
    faulty_files: Vec<PathBuf>,
}

impl KeptMap {
    /// Reads a photo into about `kept_bytes`. It is placed on `land` if both have coordinates, and is otherwise stretched.
    /// `progress` hears how far the reading has come, from 0 to 1.
    pub fn read(
        photo: Arc<Photo>,
        land: Option<&Location>,
        kept_bytes: usize,
        progress: &dyn Fn(f32),
    ) -> Result<Self, Diagnostic> {
        let land = land.filter(|_| photo.is_located);
        let map = match land {
            Some(land) => TerrainMap::placed(photo.clone(), land),
            None => TerrainMap::stretched(photo.clone()),
        };
        let first_level = first_level(&map);
        let full_size = map.size_at(first_level).map(|side| side as u32);
        let halvings =
            Shrinking { goal: Goal::Bytes(kept_bytes), averaging: Averaging::Plain }.halvings(full_size);
        let FinerMap { image, warnings } = read_level(&map, first_level + halvings, progress)?;

        let shows = image.rgba.as_chunks::<4>().0.iter().any(|texel| texel[ALPHA] > 0);
        let mut findings = [&photo.findings[..], &warnings].concat();
        if first_level > 0 && shows {
            let [width, height] = map.size_at(0);
            let [drawn_width, drawn_height] = full_size;
            let message = format!(
                "the terrain spans {width} x {height} of its pixels, which are drawn as {drawn_width} x {drawn_height} at most"
            );
            findings.push(photo.note(&message));
        }
        let doubt = map.doubt();
        let faulty_files = warnings.iter().map(|warning| warning.file().to_owned()).collect();
        let source = Source::Map(Arc::new(WholeMap { map, first_level, faulty_files }));
        let image = Shrunk { image, full_size, halvings, fingerprint: 0 }.kept(Averaging::Plain, source);
        Ok(Self { image: Arc::new(image), photo, is_placed: land.is_some(), doubt, shows, findings })
    }

    /// How far the corners of `land` lie from those of the photo, as a share of the photo's side. It is NaN where the
    /// photo's system has no place for them. `None` if the two cannot be compared.
    pub fn misfit(&self, land: &Location) -> Option<f64> {
        let map = TerrainMap::placed(self.photo.clone(), land);
        let distance = |corner: [f64; 2]| {
            let [x, y] = map.on_photo(corner);
            (x - corner[0]).abs().max((y - corner[1]).abs())
        };
        let distances = [[0.0, 0.0], [1.0, 0.0], [0.0, 1.0], [1.0, 1.0]].map(distance);
        distances.into_iter().reduce(f64::max).filter(|_| self.photo.is_located)
    }
}

impl fmt::Debug for KeptMap {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        write!(f, "KeptMap({:?})", self.photo)
    }
}

impl MapSource for WholeMap {
    fn file(&self) -> &File {
        &self.map.photo.file
    }

    fn read(&self, halvings: u32) -> Result<FinerMap, String> {
        if self.map.photo.tiles.iter().any(|tile| tile.picture.has_changed()) {
            return Err(CHANGED.to_owned());
        }
        let finer = read_level(&self.map, self.first_level + halvings, &|_| {});
        let mut finer = finer.map_err(|failure| failure.message().to_owned())?;
        finer.warnings.retain(|warning| !self.faulty_files.iter().any(|file| file == warning.file()));
        Ok(finer)
    }
}

fn first_level(map: &TerrainMap) -> u32 {
    let fits = |&level: &u32| {
        let [width, height] = map.size_at(level);
        check_size(width as u32, height as u32).is_ok()
            && (level == 0 || width * height <= MOST_REDUCED_TEXELS)
    };
    (0..u32::BITS).find(fits).unwrap_or(0)
}

/// Gives one warning for each file that has faults. It is an error if nothing else could be read.
fn read_level(map: &TerrainMap, level: u32, progress: &dyn Fn(f32)) -> Result<FinerMap, Diagnostic> {
    let refusal =
        |cause: String| Diagnostic::error(map.photo.file.name(), format!("cannot read the image: {cause}"));
    let [width, height] = map.size_at(level);
    let mut rgba = memory::with_capacity(width * height * 4).map_err(|shortage| refusal(shortage.into()))?;
    // For each picture, the fault of its first block that has one. Blocks come in no order.
    let mut faults = BTreeMap::new();
    let mut is_all_lost = true;
    for top in (0..height).step_by(BAND_ROWS) {
        let band = Window { start: [0, top], end: [width, height.min(top + BAND_ROWS)] };
        let reading = map.read(level, band).map_err(refusal)?;
        rgba.extend_from_slice(&reading.texels.bytes);
        let mut blocks = Vec::from_iter(&reading.blocks);
        blocks.sort_by_key(|(key, _)| key.place);
        for (key, block) in blocks {
            is_all_lost = is_all_lost && block.is_lost();
            if let Some(cause) = &block.fault {
                faults.entry(key.picture).or_insert_with(|| cause.clone());
            }
        }
        progress(band.end[1] as f32 / height as f32);
    }
    // Nothing reads the same level again soon.
    map.photo.blocks.clear();

    let mut warnings = Vec::new();
    for (index, cause) in faults {
        let picture = &map.photo.tiles[index].picture;
        let message = match picture.raster {
            _ if is_all_lost => return Err(Diagnostic::error(&picture.name, cause)),
            Some(_) => format!("a part of it is damaged, and is drawn coarser or left out: {cause}"),
            None => format!("this tile is left out: {cause}"),
        };
        warnings.push(Diagnostic::new(Severity::Warning, &picture.name, message));
    }
    spread_colours(rgba.as_chunks_mut().0, width);
    Ok(FinerMap { image: Image::new([width as u32, height as u32], rgba), warnings })
}

/// Gives each transparent texel the colour of the nearest texels that show. Filtering and mipmaps would otherwise
/// darken the photo's edges.
fn spread_colours(texels: &mut [[u8; 4]], width: usize) {
    if texels.len() == 1 || texels.iter().all(|texel| texel[ALPHA] > 0) {
        return;
    }
    let half_width = width.div_ceil(2);
    let mut halved = Vec::new();
    for rows in texels.chunks(2 * width) {
        let mut means = vec![Mean::default(); half_width];
        for row in rows.chunks(width) {
            row.iter().enumerate().for_each(|(x, &texel)| means[x / 2].add(texel, 1));
        }
        halved.extend(means.into_iter().map(Mean::opaque));
    }
    spread_colours(&mut halved, half_width);
    for (y, row) in texels.chunks_mut(width).enumerate() {
        for (x, texel) in row.iter_mut().enumerate().filter(|(_, texel)| texel[ALPHA] == 0) {
            let [red, green, blue, _] = halved[y / 2 * half_width + x / 2];
            *texel = [red, green, blue, 0];
        }
    }
}
