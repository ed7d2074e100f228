//! One file of a photo: its size, its place, and the levels at which it can be read.

use std::path::PathBuf;

use crate::assets::heightmap_files;
use crate::assets::image::{Image, anchored, tiff};
use crate::elevation::{self, Location, Raster, Store};
use crate::error::Diagnostic;
use crate::files::file::{File, Stamp};

/// A level serves texels that are down to this share of its own in size. Sizes that are rounded would otherwise often
/// call for the next finer level, at four times the cost.
const LEVEL_TOLERANCE: f64 = 0.8;
/// The most pixels in a TIFF's smallest overview, or in the picture itself if it has none. All may have to be read, and
/// this many take minutes.
const MOST_PIXELS_TO_READ: u64 = 1 << 34;

pub(super) struct Picture {
    /// What messages call the file.
    pub name: PathBuf,
    /// The file under a name that holds in any working folder.
    pub file: File,
    stamp: Stamp,
    pub size: [usize; 2],
    pub location: Option<Location>,
    /// `None` for a format that can be decoded only as a whole.
    pub raster: Option<Raster>,
}

/// A picture at less than its full size: one of the file's overviews, halved some more.
#[derive(Debug, Clone, Copy, PartialEq, Eq, Hash)]
pub(super) struct Level {
    /// 0 is the picture itself.
    pub overview: usize,
    pub halvings: u32,
}

impl Picture {
    /// Reads no more than the file's header, unless GDAL has to convert it, which gives at most `converted_bytes`.
    pub fn open(
        file: &File,
        converted_bytes: u64,
        findings: &mut Vec<Diagnostic>,
    ) -> Result<Self, Diagnostic> {
        let name = file.name();
        let stamp = heightmap_files::stamp(file);
        let mut raster = tiff::open(file)?;
        let size = match &raster {
            Some(raster) => raster.size(0),
            None => match Image::size_in(file) {
                Ok(size) => size.map(|side| side as usize),
                Err(refusal) => {
                    let convert = |store| elevation::convert_picture(&name, &store, converted_bytes);
                    raster.insert(Store::of(file).and_then(convert).ok_or(refusal)??).size(0)
                }
            },
        };
        let [width, height] = raster.as_ref().map_or(size, |raster| raster.size(raster.overview_count() - 1));
        if width as u64 * height as u64 > MOST_PIXELS_TO_READ {
            let cause = format!(
                "{width} x {height} pixels with no smaller overview are past the limit of {MOST_PIXELS_TO_READ}"
            );
            return Err(Diagnostic::error(name, cause).with_help("gdaladdo -r average adds overviews"));
        }
        let location = elevation::locate_picture(file, size, raster.as_mut(), findings);
        Ok(Self { name, file: anchored(file), stamp, size, location, raster })
    }

    /// Whether the file or a sidecar has been written or removed since the picture was opened.
    pub fn has_changed(&self) -> bool {
        heightmap_files::stamp(&self.file) != self.stamp
    }

    /// The coarsest level that is sharp on texels which each span `footprint` pixels of the picture.
    pub fn level_for(&self, footprint: f64) -> Level {
        let pixel_of = |overview| self.scale_at(Level { overview, halvings: 0 }).map(f64::recip);
        let widest = footprint / LEVEL_TOLERANCE;
        let count = self.raster.as_ref().map_or(1, Raster::overview_count);
        let overview = (0..count)
            .rfind(|&overview| pixel_of(overview)[0].min(pixel_of(overview)[1]) <= widest)
            .unwrap_or(0);
        let [width, height] = self.size_at(Level { overview, halvings: 0 });
        let most_halvings = if self.raster.is_some() { width.max(height) } else { width.min(height) }.ilog2();
        Level { overview, halvings: ((widest / pixel_of(overview)[0]).log2() as u32).min(most_halvings) }
    }

    pub fn size_at(&self, Level { overview, halvings }: Level) -> [usize; 2] {
        match &self.raster {
            Some(raster) => raster.size(overview).map(|side| side.div_ceil(1 << halvings)),
            None => self.size.map(|side| side >> halvings),
        }
    }

    /// The texels of a level in one pixel of the picture, along each axis.
    pub fn scale_at(&self, level: Level) -> [f64; 2] {
        let extent = match &self.raster {
            // The last texel may reach past the edge.
            Some(raster) => {
                raster.size(level.overview).map(|side| side as f64 / f64::from(1 << level.halvings))
            }
            None => self.size_at(level).map(|side| side as f64),
        };
        [0, 1].map(|axis| extent[axis] / self.size[axis] as f64)
    }
}
