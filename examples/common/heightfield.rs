//! A square grid of heights in metres.

use std::path::Path;

use corrie::nalgebra::{Point3, Vector3};
use glow::HasContext;
use image::imageops::{self, FilterType};

use super::Result;
use super::textures::read_image;

/// The land spans 0 to this many metres along x and z.
pub const LAND_SIZE: f32 = 4096.0;
/// The height of a heightmap's white, in metres. Black is at 0.
const HEIGHT_OF_WHITE: f32 = 1400.0;

pub struct Heightfield {
    /// Cells along a side: a power of two. A side has one more sample than it has cells.
    pub cells: usize,
    heights: Vec<f32>,
}

impl Heightfield {
    /// Reads a grey image whose top row is z = 0, resized to between 64 and 2048 cells a side.
    pub fn load(path: &Path) -> Result<Self> {
        let image = read_image(path)?.into_luma16();
        let cells = image.width().saturating_sub(1).next_power_of_two().clamp(64, 2048);
        let image = imageops::resize(&image, cells + 1, cells + 1, FilterType::Triangle);
        let heights = image.iter().map(|&grey| f32::from(grey) / 65535.0 * HEIGHT_OF_WHITE).collect();
        Ok(Self { cells: cells as usize, heights })
    }

    /// A copy that skips samples evenly, so that at most `cells` cells remain along a side.
    pub fn thinned(&self, cells: usize) -> Self {
        let cells = cells.min(self.cells);
        let step = self.cells / cells;
        let mut heights = Vec::with_capacity((cells + 1) * (cells + 1));
        for z in 0..=cells {
            for x in 0..=cells {
                heights.push(self.sample(x * step, z * step));
            }
        }
        Self { cells, heights }
    }

    /// The distance between neighbouring samples, in metres.
    pub fn cell_size(&self) -> f32 {
        LAND_SIZE / self.cells as f32
    }

    /// The height of the sample in column `x` and row `z`. Past the far edges, the edge's height repeats.
    pub fn sample(&self, x: usize, z: usize) -> f32 {
        self.heights[z.min(self.cells) * (self.cells + 1) + x.min(self.cells)]
    }

    /// The place in the world of the sample in column `x` and row `z`.
    pub fn point(&self, x: usize, z: usize) -> Point3<f32> {
        Point3::new(x as f32 * self.cell_size(), self.sample(x, z), z as f32 * self.cell_size())
    }

    /// The unit normal at a sample, from the heights of its four neighbours.
    pub fn normal(&self, x: usize, z: usize) -> Vector3<f32> {
        let along_x = self.sample(x + 1, z) - self.sample(x.saturating_sub(1), z);
        let along_z = self.sample(x, z + 1) - self.sample(x, z.saturating_sub(1));
        Vector3::new(-along_x, 2.0 * self.cell_size(), -along_z).normalize()
    }

    /// The height on the mesh's triangles at a place given in metres. Each cell's diagonal runs from its +x
    /// corner to its +z corner.
    pub fn height_at(&self, x: f32, z: f32) -> f32 {
        let [x, z] = [x, z].map(|metres| metres.clamp(0.0, LAND_SIZE) / self.cell_size());
        let corner = |right, down| self.sample(x as usize + right, z as usize + down);
        let u = x.fract();
        let v = z.fract();
        if u + v < 1.0 {
            corner(0, 0) * (1.0 - u - v) + corner(1, 0) * u + corner(0, 1) * v
        } else {
            corner(1, 1) * (u + v - 1.0) + corner(1, 0) * (1.0 - v) + corner(0, 1) * (1.0 - u)
        }
    }

    /// The heights as a float texture, for `texelFetch`.
    pub unsafe fn texture(&self, gl: &glow::Context) -> Result<glow::Texture> {
        let texture = gl.create_texture()?;
        let side = self.cells as i32 + 1;
        let data = glow::PixelUnpackData::Slice(Some(bytemuck::cast_slice(&self.heights)));
        gl.bind_texture(glow::TEXTURE_2D, Some(texture));
        gl.tex_image_2d(glow::TEXTURE_2D, 0, glow::R32F as i32, side, side, 0, glow::RED, glow::FLOAT, data);
        gl.tex_parameter_i32(glow::TEXTURE_2D, glow::TEXTURE_MIN_FILTER, glow::NEAREST as i32);
        gl.tex_parameter_i32(glow::TEXTURE_2D, glow::TEXTURE_MAG_FILTER, glow::NEAREST as i32);
        Ok(texture)
    }
}
