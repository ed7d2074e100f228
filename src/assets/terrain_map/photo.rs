//! A picture, or a folder of pictures that are the tiles of one.

use std::fmt;
use std::path::{Path, PathBuf};

use rayon::prelude::*;

use super::bands::{PhotoOptions, colourings};
use super::block_cache::BlockCache;
use super::picture::Picture;
use crate::assets::image::tiff::MOST_CONVERTED_BYTES;
use crate::elevation::{Colouring, Location, Placement, System, tile_corner};
use crate::error::{Diagnostic, Severity};
use crate::files::file::File;

/// The most tiles in a folder.
const MOST_TILES: usize = 4096;
/// Extensions in groups. Only files of the first group that is present are tiles, since a download also has previews.
const TILE_EXTENSIONS: [&[&str]; 3] =
    [&["tif", "tiff"], &["jp2", "img"], &["jpg", "jpeg", "png", "webp", "tga", "bmp"]];
/// A TIFF of more pixels than this is slow to read without overviews.
const MOST_PIXELS_WITHOUT_OVERVIEWS: usize = 1 << 27;

pub(in crate::assets) struct Photo {
    /// The file or the folder.
    pub file: File,
    pub(super) tiles: Vec<Tile>,
    /// The tiles' coordinate systems, each once.
    pub(super) systems: Vec<System>,
    /// Whether the files say where they lie on a map.
    pub is_located: bool,
    /// Takes the unit square to the rectangle around the tiles, in the first of `systems`.
    pub(super) square: Placement,
    pub(super) blocks: BlockCache,
    /// Notes on how the files are read, and warnings of those that are not.
    pub findings: Vec<Diagnostic>,
}

/// A picture in its place. A lone picture is the one tile of its photo.
pub(super) struct Tile {
    pub picture: Picture,
    /// Takes pixels to coordinates. Tiles that have no coordinates share made-up ones.
    pub placement: Placement,
    /// An index into the photo's `systems`.
    pub system: usize,
    /// `None` unless the picture is a TIFF.
    pub colouring: Option<Colouring>,
}

impl Photo {
    pub fn open(file: &File, options: &PhotoOptions) -> Result<Self, Diagnostic> {
        let name = file.name();
        let mut findings = Vec::new();
        let mut pictures = match file.disk_path().filter(|path| path.is_dir()) {
            Some(folder) => open_folder(folder, &mut findings)?,
            None => vec![Picture::open(file, MOST_CONVERTED_BYTES, &mut findings)?],
        };
        let is_located = pictures.iter().any(|picture| picture.location.is_some());
        for stray in pictures.extract_if(.., |picture| is_located && picture.location.is_none()) {
            findings.push(left_out(&stray.name, "it has no coordinates, and the other tiles have"));
        }
        let colourings = colourings(&name, &pictures, options, &mut findings)?;
        findings.extend(pictures.iter().find_map(note_on_size));

        let is_lone = pictures.len() == 1;
        let mut systems = Vec::new();
        let mut tiles = Vec::new();
        for (picture, colouring) in pictures.into_iter().zip(colourings) {
            let Location { placement, system } = match &picture.location {
                Some(location) => location.clone(),
                None => made_up_location(&picture, is_lone)?,
            };
            let known = systems.iter().position(|known| *known == system);
            tiles.push(Tile { picture, placement, system: known.unwrap_or(systems.len()), colouring });
            systems.extend(known.is_none().then_some(system));
        }
        let square = square_around(&tiles);
        Ok(Self {
            file: file.clone(),
            tiles,
            systems,
            is_located,
            square,
            blocks: BlockCache::default(),
            findings,
        })
    }

    pub fn note(&self, message: &str) -> Diagnostic {
        Diagnostic::note(self.file.name(), message)
    }

    pub fn warning(&self, message: &str) -> Diagnostic {
        Diagnostic::new(Severity::Warning, self.file.name(), message)
    }

    /// Where the rectangle around the tiles lies. Its placement takes the unit square to that rectangle.
    pub fn location(&self) -> Location {
        Location { placement: self.square, system: self.systems[0].clone() }
    }
}

/// Opens the tiles of a folder, in the order of their names. A tile that cannot be opened is warned of.
fn open_folder(folder: &Path, findings: &mut Vec<Diagnostic>) -> Result<Vec<Picture>, Diagnostic> {
    let refusal = |cause: String| Diagnostic::error(folder, cause);
    let entries = folder.read_dir().map_err(|cause| refusal(format!("cannot read the folder: {cause}")))?;
    let kind = |path: &PathBuf| {
        let extension = path.extension()?.to_string_lossy().to_lowercase();
        let is_hidden = path.file_name()?.as_encoded_bytes().starts_with(b".");
        TILE_EXTENSIONS.iter().position(|kind| !is_hidden && kind.contains(&&extension[..]))
    };
    let mut paths: Vec<_> =
        entries.flatten().map(|entry| entry.path()).filter(|path| path.is_file()).collect();
    let best = paths
        .iter()
        .filter_map(kind)
        .min()
        .ok_or_else(|| refusal("it is a folder, with no picture in it".into()))?;
    paths.retain(|path| kind(path) == Some(best));
    paths.sort();
    if paths.len() > MOST_TILES {
        let cause = format!("{} tiles are past the limit of {MOST_TILES}", paths.len());
        return Err(refusal(cause).with_help("join them with gdalwarp -of COG"));
    }

    let converted_bytes = MOST_CONVERTED_BYTES / paths.len() as u64;
    let open = |path: PathBuf| {
        let mut findings = Vec::new();
        (Picture::open(&File::Disk(path), converted_bytes, &mut findings), findings)
    };
    let mut pictures = Vec::new();
    let mut first_failure = None;
    for (opened, own_findings) in paths.into_par_iter().map(open).collect::<Vec<_>>() {
        findings.extend(own_findings);
        match opened {
            Ok(picture) => pictures.push(picture),
            Err(failure) => {
                findings.push(left_out(failure.file(), failure.message()));
                first_failure.get_or_insert(failure);
            }
        }
    }
    first_failure.filter(|_| pictures.is_empty()).map_or(Ok(pictures), Err)
}

fn left_out(tile: &Path, cause: &str) -> Diagnostic {
    Diagnostic::new(Severity::Warning, tile, format!("this tile is left out: {cause}"))
}

/// A place for a picture that has no coordinates. Among others, it goes by its name.
fn made_up_location(picture: &Picture, is_lone: bool) -> Result<Location, Diagnostic> {
    let name = picture.name.file_name().unwrap_or_default().to_string_lossy();
    let corner = if is_lone { Some([0.0; 2]) } else { tile_corner(&name, picture.size) };
    let [x, y] = corner.ok_or_else(|| {
        let cause =
            "it has no coordinates, and no name such as photo_x0_y1 that places it among the other tiles";
        Diagnostic::error(&picture.name, cause).with_help("name one picture, or give each a world file")
    })?;
    let placement = Placement { corner: [x, -y], column_step: [1.0, 0.0], row_step: [0.0, -1.0] };
    Ok(Location { placement, system: System::default() })
}

/// The rectangle around the tiles of the first system, with its sides along those of the first tile.
fn square_around(tiles: &[Tile]) -> Placement {
    let axes = tiles[0].placement;
    let mut least = [f64::MAX; 2];
    let mut most = [f64::MIN; 2];
    for tile in tiles.iter().filter(|tile| tile.system == 0) {
        let [width, height] = tile.picture.size.map(|side| side as f64);
        for corner in [[0.0, 0.0], [width, 0.0], [0.0, height], [width, height]] {
            let cells = axes.cells_at(tile.placement.point(corner));
            least = [0, 1].map(|axis| least[axis].min(cells[axis]));
            most = [0, 1].map(|axis| most[axis].max(cells[axis]));
        }
    }
    axes.moved(least).scaled([0, 1].map(|axis| most[axis] - least[axis]))
}

/// Tells of a picture that is slow to read, or that GDAL has reduced.
fn note_on_size(picture: &Picture) -> Option<Diagnostic> {
    let raster = picture.raster.as_ref()?;
    let [width, height] = picture.size;
    let (message, help) = match raster.converted_from {
        Some(full @ [full_width, full_height]) if full != picture.size => (
            format!(
                "GDAL converts it, and reduces its {full_width} x {full_height} pixels to {width} x {height}"
            ),
            "to keep them all, convert it once: gdal_translate -of COG in out.tif",
        ),
        None if raster.overview_count() == 1 && width * height > MOST_PIXELS_WITHOUT_OVERVIEWS => (
            format!("it has no overviews, so up to {width} x {height} pixels are read each time"),
            "gdaladdo -r average adds overviews, with which it opens in seconds",
        ),
        _ => return None,
    };
    Some(Diagnostic::note(&picture.name, message).with_help(help))
}

impl fmt::Debug for Photo {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        write!(f, "Photo({:?}, {} tiles)", self.file, self.tiles.len())
    }
}
