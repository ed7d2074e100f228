//! Decodes heights from 8-bit colour: grey, Horde3D packing, terrain-RGB and Terrarium.
//!
//! Readers store each RGBA pixel in the four bytes of its sample, so decoding needs no second buffer.

use rayon::prelude::*;

use super::colour_guess::{Pixel, PixelSurvey, is_grey};
use super::grid::{Grid, Scale, buffer};
use super::input::Refusal;
use super::linear::Linear;
use super::options::{ByteOrder, Choice, Encoding, Options};
use super::voids::Transparency;

/// A picture is grey with this share of grey pixels, which leaves room for a logo or a tinted sea.
const GREY_SHARE: f64 = 0.95;

/// The metres in one count of terrain-RGB, and the height of count 0.
const TERRAIN_RGB: Linear = Linear { factor: 0.1, offset: -10000.0 };
/// The metres in one count of Terrarium, and the height of count 0.
const TERRARIUM: Linear = Linear { factor: 1.0 / 256.0, offset: -32768.0 };

/// Stores an RGB or RGBA pixel in the bytes of a sample. The result is no height until [`unpack`] has run.
pub(super) fn pixel_as_sample(pixel: &[u8]) -> f32 {
    f32::from_ne_bytes([pixel[0], pixel[1], pixel[2], pixel.get(3).copied().unwrap_or(255)])
}

/// Refuses the encodings of map tiles, which need 8-bit colour. Readers call this for every other kind of file.
pub(super) fn refuse_tile_encodings(options: &Options) -> Result<(), Refusal> {
    match options.encoding {
        Some(encoding @ (Encoding::TerrainRgb | Encoding::Terrarium)) => {
            Err(format!("the {} encoding needs an 8-bit colour image, and this is not one", encoding.word())
                .into())
        }
        _ => Ok(()),
    }
}

/// Labels a grid read from one channel.
pub(super) fn accept_grey(grid: &mut Grid, options: &Options, bits: u32) -> Result<(), Refusal> {
    refuse_tile_encodings(options)?;
    grid.format += &format!(", {bits}-bit grey");
    Ok(())
}

/// Turns the grid's stored pixels into values. A `lossy` format would have ruined any packing, so is taken as grey.
pub(super) fn unpack(grid: &mut Grid, options: &Options, lossy: bool) -> Result<(), Refusal> {
    let survey = PixelSurvey::of(grid);
    let green_first = options.byte_order == Some(ByteOrder::Little);
    let packed = move |[r, g, ..]: Pixel| {
        f32::from(if green_first { u16::from_le_bytes([r, g]) } else { u16::from_be_bytes([r, g]) })
    };
    let has_normals = survey.has_normals(packed);
    let red_is_green = survey.share(|[r, g, ..]| r == g) == 1.0;
    let grey = red_is_green || survey.share(|[r, g, b, _]| is_grey([r, g, b])) >= GREY_SHARE;
    let inferred = if lossy || (grey && !has_normals) { Encoding::Grey } else { Encoding::Horde3d };
    let is_ambiguous = inferred == Encoding::Horde3d && !has_normals && options.encoding.is_none();
    let mut encoding = options.encoding.unwrap_or(inferred);
    if is_ambiguous && options.byte_order.is_none() {
        encoding = choose_encoding(grid, &survey, options.guess);
    }
    let is_tile = matches!(encoding, Encoding::TerrainRgb | Encoding::Terrarium);
    if is_tile && lossy {
        grid.warn(
            "this image's compression is lossy, which ruins the heights of --encoding; get a lossless one",
        );
    }
    let alpha = if is_tile || has_normals { None } else { Some(transparency(grid)) };

    let (scale, label) = match encoding {
        Encoding::Grey if grey => {
            convert(grid, |[r, ..]| f32::from(r));
            (Scale::bits(8), "8-bit grey")
        }
        Encoding::Grey => {
            convert(grid, brightness);
            if options.encoding.is_none() {
                grid.warn(
                    "this image is in colour; its brightness is taken as the height, as --encoding grey asks",
                );
            }
            (Scale::bits(8), "8-bit colour read as grey")
        }
        Encoding::Horde3d => {
            if has_normals {
                grid.normals = Some(normals(grid)?);
            }
            convert(grid, packed);
            (Scale::bits(16), if has_normals { "Horde3D packing with normals" } else { "Horde3D packing" })
        }
        Encoding::TerrainRgb => {
            convert(grid, |pixel| tile_elevation(pixel, TERRAIN_RGB));
            (Scale::Elevation, "terrain-RGB")
        }
        Encoding::Terrarium => {
            convert(grid, |pixel| tile_elevation(pixel, TERRARIUM));
            (Scale::Elevation, "Terrarium")
        }
    };
    if let Some(alpha) = alpha {
        alpha.apply(grid);
    }
    grid.scale = scale;
    grid.encoding = Some(encoding);
    grid.to_metres = is_tile.then_some(Linear::IDENTITY);
    grid.format += &format!(", {label}");
    Ok(())
}

/// Chooses an encoding for colours that are neither grey nor packed with normals, and reports the choice.
/// Scenes rely on Horde3D's packing as the default, so only a bare map may `guess` another encoding.
fn choose_encoding(grid: &mut Grid, survey: &PixelSurvey, guess: bool) -> Encoding {
    let Some(doubt) = survey.doubt() else {
        grid.note("colour read as Horde3D packing: height is red * 256 + green");
        return Encoding::Horde3d;
    };
    match doubt.likelier {
        Some(encoding) if guess => {
            let word = encoding.word();
            grid.warn(format!("this looks like {word} and is read so: --encoding {word} confirms it, and --encoding horde3d denies it"));
            encoding
        }
        _ => {
            grid.warn(format!("read as Horde3D packing, but {}", doubt.advice));
            Encoding::Horde3d
        }
    }
}

/// Copies out the x and z of the normals, which Horde3D keeps in blue and alpha.
fn normals(grid: &Grid) -> Result<Vec<[u8; 2]>, Refusal> {
    let mut normals = buffer(grid.width, grid.height)?;
    let pixels: &[Pixel] = bytemuck::cast_slice(&grid.values);
    for (normal, &[_, _, x, z]) in normals.iter_mut().zip(pixels) {
        *normal = [x, z];
    }
    Ok(normals)
}

fn transparency(grid: &Grid) -> Transparency {
    let mut alpha = Transparency::new(grid);
    for (y, row) in bytemuck::cast_slice::<_, Pixel>(&grid.values).chunks_exact(grid.width).enumerate() {
        for (x, pixel) in row.iter().enumerate() {
            alpha.add([x, y], pixel[3]);
        }
    }
    alpha
}

/// Replaces each stored pixel with its height, in place.
fn convert(grid: &mut Grid, height: impl Fn(Pixel) -> f32 + Sync) {
    grid.values.par_chunks_mut(1 << 16).for_each(|part| {
        for pixel in bytemuck::cast_slice_mut::<_, Pixel>(part) {
            *pixel = height(*pixel).to_ne_bytes();
        }
    });
}

/// A pixel's luma, by the weights of Rec. 601.
fn brightness([r, g, b, _]: Pixel) -> f32 {
    (0.299 * f32::from(r) + 0.587 * f32::from(g) + 0.114 * f32::from(b)).round()
}

/// Both map-tile encodings hold a count in 24 bits. Tiles are black or transparent where they have no data.
fn tile_elevation([r, g, b, a]: Pixel, to_metres: Linear) -> f32 {
    let count = u32::from_be_bytes([0, r, g, b]);
    if count == 0 || a == 0 { f32::NAN } else { to_metres.apply(f64::from(count)) as f32 }
}
