//! Encodes the generated data and writes it under the data directory.

use std::path::PathBuf;

use glam::{Vec3, Vec4};
use image::codecs::jpeg::JpegEncoder;
use image::codecs::png::{CompressionType, FilterType, PngEncoder};
use image::{ExtendedColorType, ImageEncoder};

use crate::colour::to_srgb;
use crate::grid::Grid;
use crate::ground::Layer;
use crate::palette;
use crate::plants::obj::Model;
use crate::rocks;
use crate::terrain::HEIGHT_RANGE;

pub type Result = std::result::Result<(), Box<dyn std::error::Error>>;

const ALBEDO_QUALITY: u8 = 88;
const NORMAL_QUALITY: u8 = 82;
const GREY_QUALITY: u8 = 75;
/// Its needles hide the faults of a lower quality, and would make a large file at the usual one.
const BUSY_LAYER: &str = "litter";
const BUSY_QUALITY: u8 = 76;
/// It fills the hollows of others, and needs no height of its own.
const SMOOTH_LAYER: &str = "snow";
/// The other layers have no hollows deep enough for a map of their own.
const WITH_OCCLUSION: [&str; 2] = ["rock", "scree"];

pub struct Output {
    root: PathBuf,
}

fn bytes<T: Copy, const N: usize>(grid: &Grid<T>, channels: impl Fn(T) -> [f32; N]) -> Vec<u8> {
    grid.cells.iter().flat_map(|&cell| channels(cell).map(|value| (value * 255.0).round() as u8)).collect()
}

impl Output {
    pub fn new(root: PathBuf) -> Self {
        Self { root }
    }

    pub fn heightmap(&self, file: &str, metres: &Grid) -> Result {
        // Steep ground hides coarse steps, and they compress far better than its true low bits.
        let levels = metres.map(|x, y, height| {
            let rise = metres.gradient(x, y, crate::grid::Edge::Clamp).length();
            let doublings = [0.72, 0.95, 1.4, 2.6].into_iter().filter(|&limit| rise > limit).count();
            let step = (1 << doublings) as f32;
            ((height / HEIGHT_RANGE * 65535.0 / step).round() * step) as u16
        });
        let samples: Vec<u8> = levels.cells.iter().flat_map(|level| level.to_ne_bytes()).collect();
        self.png(file, metres, &samples, ExtendedColorType::L16)
    }

    pub fn layer(&self, name: &str, layer: &Layer) -> Result {
        let quality = if name == BUSY_LAYER { BUSY_QUALITY } else { ALBEDO_QUALITY };
        self.jpeg(name, &layer.albedo.map(|_, _, colour| to_srgb(colour)), quality)?;
        if name != SMOOTH_LAYER {
            self.grey_jpeg(&format!("{name}-height"), &layer.height)?;
        }
        if WITH_OCCLUSION.contains(&name) {
            self.grey_jpeg(&format!("{name}-ao"), &layer.occlusion)?;
        }
        self.normal_map(name, &layer.normals)
    }

    fn grey_jpeg(&self, name: &str, grid: &Grid) -> Result {
        self.jpeg(name, &grid.map(|_, _, value| Vec3::splat(value)), GREY_QUALITY)
    }

    pub fn normal_map(&self, name: &str, normals: &Grid<Vec3>) -> Result {
        self.jpeg(&format!("{name}-normal"), &normals.map(|_, _, normal| normal * 0.5 + 0.5), NORMAL_QUALITY)
    }

    pub fn grey(&self, name: &str, grid: &Grid) -> Result {
        self.png(&format!("textures/{name}.png"), grid, &bytes(grid, |value| [value]), ExtendedColorType::L8)
    }

    pub fn rgb(&self, name: &str, grid: &Grid<Vec3>) -> Result {
        self.png(&format!("textures/{name}.png"), grid, &bytes(grid, Vec3::into), ExtendedColorType::Rgb8)
    }

    pub fn atlas(&self, name: &str, grid: &Grid<Vec4>) -> Result {
        let samples = bytes(grid, |texel| to_srgb(texel.truncate()).extend(texel.w).into());
        self.png(&format!("textures/{name}.png"), grid, &samples, ExtendedColorType::Rgba8)
    }

    /// Writes an atlas as a PNG with a palette of at most `colours` entries, from 4 to 256. Fewer compress better.
    pub fn palette_atlas(&self, name: &str, grid: &Grid<Vec4>, colours: usize) -> Result {
        let samples = bytes(grid, |texel| to_srgb(texel.truncate()).extend(texel.w).into());
        let paletted = palette::reduce(samples.as_chunks().0, colours);
        let rgb: Vec<u8> = paletted.colours.iter().flat_map(|colour| &colour[..3]).copied().collect();
        let alphas: Vec<u8> = paletted.colours.iter().map(|colour| colour[3]).collect();

        let mut encoded = Vec::new();
        let mut encoder = png::Encoder::new(&mut encoded, grid.width as u32, grid.height as u32);
        encoder.set_color(png::ColorType::Indexed);
        encoder.set_palette(rgb);
        encoder.set_trns(alphas);
        encoder.set_compression(png::Compression::High);
        // Neighbouring indices are unrelated colours, so their differences compress worse than they do.
        encoder.set_filter(png::Filter::NoFilter);
        let mut writer = encoder.write_header()?;
        writer.write_image_data(&paletted.indices)?;
        writer.finish()?;
        self.write(&format!("textures/{name}.png"), &encoded)
    }

    pub fn model(&self, model: &Model) -> Result {
        if let Some(material) = model.to_mtl() {
            self.write(&format!("meshes/{}.mtl", model.name), material.as_bytes())?;
        }
        self.write(&format!("meshes/{}.obj", model.name), model.to_obj().as_bytes())
    }

    pub fn rock(&self, name: &str, levels: &[rocks::Level]) -> Result {
        self.write(&format!("meshes/{name}.mtl"), rocks::to_mtl(name).as_bytes())?;
        self.write(&format!("meshes/{name}.obj"), rocks::to_obj(name, levels).as_bytes())
    }

    fn png<T>(&self, file: &str, shape: &Grid<T>, samples: &[u8], format: ExtendedColorType) -> Result {
        let mut encoded = Vec::new();
        let encoder = PngEncoder::new_with_quality(&mut encoded, CompressionType::Best, FilterType::Paeth);
        encoder.write_image(samples, shape.width as u32, shape.height as u32, format)?;
        self.write(file, &encoded)
    }

    fn jpeg(&self, name: &str, grid: &Grid<Vec3>, quality: u8) -> Result {
        let mut encoded = Vec::new();
        let (encoder, samples) =
            (JpegEncoder::new_with_quality(&mut encoded, quality), bytes(grid, Vec3::into));
        encoder.write_image(&samples, grid.width as u32, grid.height as u32, ExtendedColorType::Rgb8)?;
        self.write(&format!("textures/{name}.jpg"), &encoded)
    }

    fn write(&self, file: &str, contents: &[u8]) -> Result {
        let path = self.root.join(file);
        std::fs::create_dir_all(path.parent().unwrap_or(&self.root))
            .and_then(|()| std::fs::write(&path, contents))
            .map_err(|error| format!("cannot write {}: {error}", path.display()))?;
        eprintln!("{:>9} bytes  {}", contents.len(), path.display());
        Ok(())
    }
}
