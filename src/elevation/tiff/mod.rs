//! TIFF and GeoTIFF.
//!
//! The `tiff` crate reads the tags. Its decoder wants a buffer for each whole strip, which may be the
//! whole image, and knows no sparse tiles, so `rows` streams the rows instead. `chunks` makes heights of them, and
//! `raster` a picture.

mod chunks;
mod codec;
mod geo;
mod layout;
#[cfg(feature = "gis")]
mod lerc;
mod lossy;
mod raster;
mod rows;
mod tags;

use super::binary::Number;
use super::colour;
use super::geo::{Reference, units};
use super::grid::{Grid, MAX_SIDE, Scale};
use super::input::{Input, Refusal};
use super::linear::Linear;
use super::options::{Encoding, Options};
use layout::{Layout, Photometric};
pub(crate) use raster::{Colouring, Fault, Raster, Store, Tone};
use tags::{MASK, OVERVIEW, Tag, Tags};

/// One of the images that follow the first.
struct Image {
    index: usize,
    size: [usize; 2],
}

pub(super) fn read(input: &Input, options: &Options) -> Result<Grid, Refusal> {
    let mut tags = Tags::new(input)?;
    let full = tags.size()?;
    let mut reference = geo::reference(&mut tags, full)?;
    let void = tags.void()?;
    let is_map = reference.placement.is_some();
    let orientation = tags.integer(Tag::Orientation)?;
    let palette = tags.integers(Tag::ColorMap)?;
    tags.image = overview(&mut tags, full).unwrap_or(0);
    let layout = Layout::of_heights(input, &mut tags)?;

    let has_levels = layout.sample.number == Number::Unsigned && layout.bits <= 16;
    let scale = if has_levels { Scale::bits(layout.bits as u32) } else { Scale::Free };
    let mut grid = Grid::new(layout.width, layout.height, scale, if is_map { "GeoTIFF" } else { "TIFF" })?;
    let packed = !matches!(options.encoding, None | Some(Encoding::Grey));
    let three_bytes = layout.bands >= 3 && layout.bits == 8 && has_levels;

    if three_bytes && (layout.photometric == Photometric::Rgb || packed) {
        read_colour(input, &layout, &mut grid)?;
        colour::unpack(&mut grid, options, false)?;
    } else if layout.photometric == Photometric::Palette && !is_map {
        read_palette(input, &layout, &palette, &mut grid)?;
        colour::unpack(&mut grid, options, false)?;
    } else {
        colour::refuse_tile_encodings(options)?;
        grid.format += &format!(", {}", layout.sample.number.describe(layout.bits));
        read_first_band(input, &layout, void, &mut grid)?;
        if let Scale::Levels { top } = scale
            && layout.photometric == Photometric::WhiteIsZero
            && !is_map
        {
            grid.rescale(-1.0, top);
        }
        grid.terrace_height = (layout.bits <= 8).then_some(1.0);
        let is_grey = palette.chunks((palette.len() / 3).max(1)).all(|channel| palette.starts_with(channel));
        grid.has_palette = layout.photometric == Photometric::Palette && layout.bits <= 8 && !is_grey;
        let height_unit =
            reference.band_unit.as_deref().and_then(units::named).or(reference.system.height_unit);
        if is_map || height_unit.is_some() {
            grid.scale = Scale::Elevation;
            grid.to_metres = Some(Linear::IDENTITY);
        } else if reference.calibration.is_some() {
            grid.scale = Scale::Free;
        }
    }
    if tags.image > 0 {
        let shrunk = [0, 1].map(|axis| full[axis] as f64 / grid.stored[axis] as f64);
        reference.placement = reference.placement.map(|placement| placement.scaled(shrunk));
        grid.note_reduction(full, "its overview is read");
    }
    if let Some(mask) = images(&mut tags, MASK, MASK).into_iter().find(|mask| mask.size == grid.stored) {
        tags.image = mask.index;
        read_mask(input, &mut tags, &mut grid)?;
    }
    if !is_map {
        orient(&mut grid, orientation);
    }
    grid.reference = reference;
    Ok(grid)
}

/// What the tags of a TIFF say of where it lies, whether or not its samples can be read.
pub(super) fn reference(input: &Input) -> Result<Reference, Refusal> {
    let mut tags = Tags::new(input)?;
    let size = tags.size()?;
    geo::reference(&mut tags, size)
}

/// Reads `input` as a mask in a file of its own, and makes voids where the mask is 0.
pub(super) fn apply_mask(input: &Input, grid: &mut Grid) -> Result<(), Refusal> {
    read_mask(input, &mut Tags::new(input)?, grid)
}

fn read_mask(input: &Input, tags: &mut Tags, grid: &mut Grid) -> Result<(), Refusal> {
    let layout = Layout::of_heights(input, tags)?;
    if [layout.width, layout.height] != grid.stored {
        return Err("its size is not the heightmap's".into());
    }
    chunks::read(input, &layout, &[0], 0.0, grid, |_, target, value| {
        *target = if value == 0.0 { f32::NAN } else { *target };
    })
}

/// Lists the later images whose `NewSubfileType` has exactly the bits `wanted` among the bits `tested`.
/// An image whose tags cannot be read is skipped. This changes which image `tags` points at.
fn images(tags: &mut Tags, tested: u64, wanted: u64) -> Vec<Image> {
    let mut found = Vec::new();
    for index in 1..tags.image_count() {
        tags.image = index;
        if let Ok(Some(kind)) = tags.integer(Tag::NewSubfileType)
            && kind & tested == wanted
            && let Ok(size) = tags.size()
        {
            found.push(Image { index, size });
        }
    }
    found
}

/// The index of the finest overview that fits a grid. Returns `None` if the `full` image fits, or if thinning the
/// full image would keep far more samples.
fn overview(tags: &mut Tags, full: [usize; 2]) -> Option<usize> {
    let longest = |[width, height]: [usize; 2]| width.max(height);
    if longest(full) <= MAX_SIDE {
        return None;
    }
    let is_useful = |image: &Image| (MAX_SIDE / 4..=MAX_SIDE).contains(&longest(image.size));
    let overviews = images(tags, OVERVIEW | MASK, OVERVIEW).into_iter().filter(is_useful);
    overviews.max_by_key(|image| longest(image.size)).map(|image| image.index)
}

/// Reads the first band as heights. A sample that equals `void`, or whose alpha is 0, becomes a void.
fn read_first_band(
    input: &Input,
    layout: &Layout,
    void: Option<f64>,
    grid: &mut Grid,
) -> Result<(), Refusal> {
    // The void's value is decimal text, which seldom has all the digits of a float, so floats are compared as `f32`.
    let rounded =
        |value: f64| if layout.sample.number == Number::Float { f64::from(value as f32) } else { value };
    let bands: Vec<_> = [0].into_iter().chain(layout.alpha).collect();
    if layout.bands > bands.len() {
        grid.note(format!("of {} bands, the first is taken as the height", layout.bands));
    }
    let blank = void.unwrap_or(0.0);
    let void = void.map_or(f64::NAN, rounded);
    chunks::read(input, layout, &bands, blank, grid, |band, target, value| match band {
        0 => *target = if rounded(value) == void { f32::NAN } else { value as f32 },
        _ if value == 0.0 => *target = f32::NAN,
        _ => {}
    })
}

/// Stores each RGB or RGBA pixel in the bytes of its sample, for [`colour::unpack`].
fn read_colour(input: &Input, layout: &Layout, grid: &mut Grid) -> Result<(), Refusal> {
    chunks::read(input, layout, &[0, 1, 2, 3][..layout.bands.min(4)], 0.0, grid, |band, target, value| {
        // Alpha is read last, if the image has it.
        let pixel: &mut [u8; 4] = bytemuck::cast_mut(target);
        pixel[3] = 255;
        pixel[band] = value as u8;
    })
}

/// Stores the colour of each index for [`colour::unpack`].
/// A palette lists all its reds, then its greens, then its blues, each in 16 bits.
fn read_palette(input: &Input, layout: &Layout, palette: &[u64], grid: &mut Grid) -> Result<(), Refusal> {
    if layout.bits > 16 || palette.len() != 3 << layout.bits {
        return Err(Refusal::damaged("TIFF", "its palette has the wrong size"));
    }
    chunks::read(input, layout, &[0], 0.0, grid, |_, target, index| {
        let level = |channel: usize| (palette[(channel << layout.bits) + index as usize] >> 8) as u8;
        *target = colour::pixel_as_sample(&[0, 1, 2].map(level));
    })
}

/// Applies the `Orientation` tag: 2 is mirrored, 3 is upside down, 4 is flipped, and 5 to 8 are on their side.
fn orient(grid: &mut Grid, orientation: Option<u64>) {
    if matches!(orientation, Some(2 | 3)) {
        grid.flip_columns();
    }
    match orientation {
        Some(3 | 4) => grid.flip_rows(),
        Some(5..=8) => grid
            .warn("the image is tagged as turned on its side, but is read as stored; --flip-rows mirrors it"),
        _ => {}
    }
}
