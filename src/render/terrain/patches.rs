//! A batch of ground for the material shader: grids of triangles, each with a texture of its normals.
//!
//! Only what is being shaded is ever on the GPU, so memory does not depend on the heightmap's size.
//! Every upload goes to new storage, so none waits for an earlier draw.

use nalgebra::{Matrix4, Point3, Vector4};

use crate::Error;
use crate::gl::{Attribute, Format, Geometry, Gpu, Texture, TextureSpec};
use crate::world::geometry::rect::Rect;
use crate::world::heights::ground::Ground;
use crate::world::heights::mosaic::Section;
use crate::world::heights::quadtree::tile::Tile;
use crate::world::pages::normals;
use crate::world::pages::patch::{MOST_NORMALS, PatchDetail, PatchVertex, Span};
use crate::world::pages::projection::Projection;
use crate::world::pages::side_mesh::SideMesh;

/// The most patches in a batch.
pub(super) const BATCH: usize = 32;
/// The most samples of paint along a side: more than a page has texels.
const MOST_PAINT: usize = 144;
const LAYOUT: &[Attribute] = &[Attribute::Floats(4)];
/// With a fringe on every edge, a grid has this many times its vertices, and less than that of its indices.
const MOST_GROWTH: usize = 7;

pub(super) struct Patch {
    pub tile: Tile,
    /// Which of the mosaic's tiles gives it its material.
    pub owner: usize,
    /// The local point that positions are relative to.
    pub origin: Point3<f64>,
    /// From a position to its world Y.
    pub height_plane: Vector4<f32>,
    /// From a position's x and z to the normals' texture: scale, then offset.
    pub normals_frame: [f32; 4],
    /// Whether edits have painted on it, and the frame of that paint.
    pub is_painted: bool,
    pub paint_frame: [f32; 4],
}

pub(super) struct PatchStorage {
    pub normals: Texture,
    /// Four layers each.
    pub paint: [Texture; 2],
    pub geometry: Geometry<PatchVertex>,
}

pub(super) struct Patches {
    list: Vec<Patch>,
    storage: Vec<PatchStorage>,
    vertices: Vec<PatchVertex>,
    indices: Vec<u16>,
    texels: Vec<[u8; 2]>,
    paint: Vec<[u8; 4]>,
    /// Pages cover their holes, since the chunks leave those out.
    cuts_holes: bool,
    side_mesh: SideMesh,
    pub nothing: Geometry<PatchVertex>,
}

impl Patches {
    /// With room for grids of this many samples a side.
    pub fn new(gpu: &Gpu, samples: usize, for_pages: bool) -> Result<Self, Error> {
        let room = samples * samples * if for_pages { MOST_GROWTH } else { 1 };
        let texture = |format| Texture::new(gpu, TextureSpec { format, ..TextureSpec::plain([3; 2]) });
        let storage = |_| {
            Ok(PatchStorage {
                normals: texture(Format::Rg8)?,
                paint: [texture(Format::Rgba8)?, texture(Format::Rgba8)?],
                geometry: Geometry::new(gpu, LAYOUT)?,
            })
        };
        Ok(Self {
            list: Vec::with_capacity(BATCH),
            storage: (0..BATCH).map(storage).collect::<Result<_, Error>>()?,
            vertices: Vec::with_capacity(room),
            indices: Vec::with_capacity(room * 6),
            texels: Vec::with_capacity(MOST_NORMALS * (MOST_NORMALS + 2)),
            paint: Vec::new(),
            cuts_holes: !for_pages,
            side_mesh: SideMesh::new(if for_pages { samples } else { 0 }),
            nothing: Geometry::degenerate(gpu, LAYOUT)?,
        })
    }

    pub fn clear(&mut self) {
        self.list.clear();
    }

    pub fn is_full(&self) -> bool {
        self.list.len() == BATCH
    }

    /// Adds a patch with its grid of triangles, which is arranged for a side page if there is one.
    pub fn add(
        &mut self,
        ground: &Ground,
        tile: Tile,
        section: Section,
        origin: Point3<f64>,
        detail: PatchDetail,
        side_page: Option<&Projection>,
    ) {
        let grid = grid_over(ground, &section.rect, detail);
        grid.positions(ground, &origin, &mut self.vertices);
        grid.triangles(&mut self.indices);
        if self.cuts_holes {
            grid.cut_holes(ground, &mut self.indices);
        }
        if let Some(projection) = side_page {
            let columns = grid.count()[0];
            self.side_mesh.arrange(projection, &origin, columns, &mut self.vertices, &mut self.indices);
        }
        self.storage[self.list.len()].geometry.replace(&self.vertices, &self.indices);
        self.add_without_mesh(ground, tile, section, origin, detail);
    }

    /// Adds only the textures of a patch, for other triangles to be shaded with.
    pub fn add_without_mesh(
        &mut self,
        ground: &Ground,
        tile: Tile,
        Section { rect, tile: owner }: Section,
        origin: Point3<f64>,
        detail: PatchDetail,
    ) -> (&Patch, &PatchStorage) {
        let number = self.list.len();
        let storage = &mut self.storage[number];
        let grid = grid_over(ground, &rect, detail);
        // At full resolution the triangles may be drawn whole, past the corners.
        let [min, max] = if grid.stride == [1; 2] {
            [grid.first, grid.last].map(|end| end.map(|at| at as f64))
        } else {
            [rect.min, rect.max].map(|corner| ground.to_cells(corner))
        };
        let shift = ground.normal_shift();
        let span = Span::covering(min.map(|at| at - shift), max.map(|at| at - shift), detail.normals).odd();
        normals::fill(ground, &span, &mut self.texels);
        upload(&mut storage.normals, &span, &mut self.texels);
        let normals_frame = frame_of(&storage.normals, &span, ground, &origin, shift);

        let span = Span::covering(min, max, MOST_PAINT).odd();
        let is_painted = span.is_painted(ground);
        for (texture, first) in storage.paint.iter_mut().zip([0, 4]).filter(|_| is_painted) {
            span.paint(ground, first, &mut self.paint);
            upload(texture, &span, &mut self.paint);
        }
        self.list.push(Patch {
            tile,
            owner,
            origin,
            height_plane: (ground.to_world * Matrix4::new_translation(&origin.coords))
                .row(1)
                .transpose()
                .cast(),
            normals_frame,
            is_painted,
            paint_frame: frame_of(&storage.paint[0], &span, ground, &origin, 0.0),
        });
        (&self.list[number], storage)
    }

    pub fn iter(&self) -> impl Iterator<Item = (&Patch, &PatchStorage)> {
        self.list.iter().zip(&self.storage)
    }
}

fn grid_over(ground: &Ground, rect: &Rect, detail: PatchDetail) -> Span {
    Span::covering(ground.to_cells(rect.min), ground.to_cells(rect.max), detail.heights)
}

/// Gives a texture one texel for each sample of a span. Both sides should be odd: some drivers compile the shader
/// again for a side that is a power of two.
fn upload<const N: usize>(texture: &mut Texture, span: &Span, texels: &mut Vec<[u8; N]>) {
    let mut size = span.count().map(|side| side as u32);
    // Only a new size gets new storage.
    if size == texture.spec.size {
        for _ in 0..2 {
            texels.extend_from_within(texels.len() - size[0] as usize..);
            size[1] += 1;
        }
    }
    texture.replace(size, texels.as_flattened());
}

/// From the x and z of a position to such a texture: scale, then offset. Its texels lie `shift` cells past their
/// samples.
fn frame_of(texture: &Texture, span: &Span, ground: &Ground, origin: &Point3<f64>, shift: f64) -> [f32; 4] {
    let [[scale_x, offset_x], [scale_z, offset_z]] = [(0, origin.x), (1, origin.z)].map(|(axis, origin)| {
        let (cell, stride) = (ground.cell()[axis], span.stride[axis] as f64);
        let texel = (origin / cell - shift - span.first[axis] as f64) / stride + 0.5;
        [(cell * stride).recip(), texel].map(|texels| (texels / f64::from(texture.spec.size[axis])) as f32)
    });
    [scale_x, scale_z, offset_x, offset_z]
}
