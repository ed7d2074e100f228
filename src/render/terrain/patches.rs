//! A batch of ground for the material shader: grids of triangles, and their normals in one texture.
//!
//! Only what is being shaded is ever on the GPU, so memory does not depend on the heightmap's size.

use std::ops::Range;

use nalgebra::Point3;

use crate::Error;
use crate::gl::{Attribute, Format, Geometry, Gpu, Texture, TextureSpec};
use crate::world::ground::Ground;
use crate::world::lod::tile::Tile;
use crate::world::patch::{MOST_NORMALS, NormalRange, Span};

const SHEET: usize = 1024;
const PER_ROW: usize = SHEET / MOST_NORMALS;
/// The most patches in a batch.
pub(super) const SLOTS: usize = PER_ROW * PER_ROW;

pub(super) struct Patch {
    pub tile: Tile,
    /// The local point that positions are relative to.
    pub origin: Point3<f64>,
    /// The lowest and highest world Y.
    pub heights: [f32; 2],
    pub normals: NormalRange,
    /// From a position's x and z to the normals' texture: scale, then offset.
    pub normals_frame: [f32; 4],
    indices: Range<usize>,
}

pub(super) struct Patches {
    normals: Texture,
    geometry: Geometry<[f32; 3]>,
    list: Vec<Patch>,
    vertices: Vec<[f32; 3]>,
    indices: Vec<u32>,
    texels: Vec<[u8; 2]>,
}

impl Patches {
    pub fn new(gpu: &Gpu) -> Result<Self, Error> {
        Ok(Self {
            normals: Texture::new(
                gpu,
                TextureSpec { format: Format::Rg8, ..TextureSpec::plain([SHEET as u32; 2]) },
            )?,
            geometry: Geometry::new(gpu, &[Attribute::Floats(3)])?,
            list: Vec::with_capacity(SLOTS),
            vertices: Vec::new(),
            indices: Vec::new(),
            texels: Vec::with_capacity(MOST_NORMALS * MOST_NORMALS),
        })
    }

    pub fn clear(&mut self) {
        self.list.clear();
        self.vertices.clear();
        self.indices.clear();
    }

    /// Adds the ground between two corners of the unit square, as a grid of at most `samples` a side.
    pub fn add(
        &mut self,
        ground: &Ground,
        tile: Tile,
        corners: [[f64; 2]; 2],
        origin: Point3<f64>,
        samples: usize,
    ) {
        let ([min, max], shift) = (corners.map(|corner| ground.to_cells(corner)), ground.normal_shift());
        let (grid, first_index) = (Span::covering(min, max, samples), self.indices.len());
        let heights = grid.mesh(ground, &origin, &mut self.vertices, &mut self.indices);

        // At full resolution the triangles may be drawn whole, past the corners.
        let [min, max] = if grid.stride == [1; 2] {
            [grid.first, grid.last].map(|end| end.map(|at| at as f64))
        } else {
            [min, max]
        };
        let span = Span::covering(min.map(|at| at - shift), max.map(|at| at - shift), MOST_NORMALS);
        let normals = span.normals(ground, &mut self.texels);
        let slot = [self.list.len() % PER_ROW, self.list.len() / PER_ROW].map(|at| at * MOST_NORMALS);
        self.normals.upload_part(
            0,
            [slot[0] as u32, slot[1] as u32, 0],
            span.count().map(|side| side as u32),
            self.texels.as_flattened(),
        );
        let [[scale_x, offset_x], [scale_z, offset_z]] =
            [(0, origin.x), (1, origin.z)].map(|(axis, origin)| {
                let (cell, stride) = (ground.cell()[axis], span.stride[axis] as f64);
                let texel =
                    (origin / cell - shift - span.first[axis] as f64) / stride + 0.5 + slot[axis] as f64;
                [(cell * stride).recip(), texel].map(|texels| (texels / SHEET as f64) as f32)
            });
        let normals_frame = [scale_x, scale_z, offset_x, offset_z];
        self.list.push(Patch {
            tile,
            origin,
            heights,
            normals,
            normals_frame,
            indices: first_index..self.indices.len(),
        });
    }

    /// Sends the triangles to the GPU, and returns the normals.
    pub fn commit(&mut self) -> &Texture {
        self.geometry.stream(&self.vertices, &self.indices);
        &self.normals
    }

    pub fn list(&self) -> &[Patch] {
        &self.list
    }

    pub fn draw(&self, patch: &Patch) {
        self.geometry.draw_part(patch.indices.clone());
    }
}
