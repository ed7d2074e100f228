//! A batch of *patches* for the material shader: grids of triangles on the ground, each with textures of its normals,
//! its paint and its shade.
//!
//! Only what is being shaded is ever on the GPU, so memory does not depend on the heightmap's size.
//! Every upload goes to new storage, so no upload waits for an earlier draw.

use nalgebra::{Matrix4, Point3, Vector4};

use super::material_variants::Target;
use super::patch_shade::{PatchShade, ShadeDetail, ShadePainter};
use super::patch_texture::{self, PADDING_ROWS};
use super::texture_frame::TextureFrame;
use crate::Error;
use crate::gl::{Attribute, Format, Geometry, Gpu, Texture};
use crate::render::light::Light;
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
/// The most samples of paint along a patch's side. This is more than a page has texels.
pub(super) const MOST_PAINT: usize = 144;
/// The attributes of a `PatchVertex`.
const LAYOUT: &[Attribute] = &[Attribute::Floats(4)];
/// With a side page's fringe on every edge, a grid has this many times its vertices. Its indices grow by less.
const MOST_GROWTH: usize = 7;
/// A grid has fewer than this many indices for each vertex: a cell is two triangles.
const INDICES_A_VERTEX: usize = 6;
/// The most texels along a side of a page's shade. Only a side page needs so many.
const MOST_PAGE_SHADE: usize = 129;
/// The same for a patch of the full-resolution mesh, which is wide however near it is.
const MOST_EXACT_SHADE: usize = 769;
/// The layers of a patch's texture of paint. Each holds four of the material's layers.
const PAINT_GROUPS: usize = 2;

/// What the uniforms of one patch are set from.
pub(super) struct Patch {
    pub tile: Tile,
    /// Which of the mosaic's tiles gives the patch its material.
    pub owner: usize,
    /// The local point that positions are relative to.
    pub origin: Point3<f64>,
    /// The row of a matrix that takes a position to its world Y.
    pub height_plane: Vector4<f32>,
    /// Where `PatchStorage::normals` lies.
    pub normals_frame: TextureFrame,
    /// Where `PatchStorage::paint` lies. `None` where edits have painted nothing.
    pub paint_frame: Option<TextureFrame>,
}

/// What the GPU holds of one patch.
pub(super) struct PatchStorage {
    pub normals: Texture,
    /// The paint of the first four layers, and of the last four.
    pub paint: Texture,
    pub shade: PatchShade,
    pub geometry: Geometry<PatchVertex>,
}

impl PatchStorage {
    fn new(gpu: &Gpu) -> Result<Self, Error> {
        Ok(Self {
            normals: patch_texture::new(gpu, Format::Rg8, None)?,
            paint: patch_texture::new(gpu, Format::Rgba8, Some(PAINT_GROUPS as u32))?,
            shade: PatchShade::new(gpu)?,
            geometry: Geometry::new(gpu, LAYOUT)?,
        })
    }
}

pub(super) struct Patches {
    batch: Vec<Patch>,
    /// One for each patch that the batch has room for.
    storage: Vec<PatchStorage>,
    /// Whether the ground's holes are left out of the grids. Pages cover their holes, since the chunks leave those out.
    cuts_holes: bool,
    /// One triangle of no size. Drawing it makes the driver finish compiling a program.
    pub empty_triangle: Geometry<PatchVertex>,

    // Room to build a patch in, which is kept so that a frame allocates nothing.
    vertices: Vec<PatchVertex>,
    indices: Vec<u16>,
    normal_texels: Vec<[u8; 2]>,
    paint_texels: Vec<[u8; 4]>,
    shade_painter: ShadePainter,
    side_mesh: SideMesh,
}

impl Patches {
    /// An empty batch for `target`, with room for grids of `samples` samples a side.
    pub fn new(gpu: &Gpu, samples: usize, target: Target) -> Result<Self, Error> {
        let is_for_pages = target == Target::Pages;
        let most_vertices = samples * samples * if is_for_pages { MOST_GROWTH } else { 1 };
        Ok(Self {
            batch: Vec::with_capacity(BATCH),
            storage: (0..BATCH).map(|_| PatchStorage::new(gpu)).collect::<Result<_, _>>()?,
            cuts_holes: !is_for_pages,
            empty_triangle: Geometry::degenerate(gpu, LAYOUT)?,
            vertices: Vec::with_capacity(most_vertices),
            indices: Vec::with_capacity(most_vertices * INDICES_A_VERTEX),
            normal_texels: Vec::with_capacity(MOST_NORMALS * (MOST_NORMALS + PADDING_ROWS)),
            paint_texels: Vec::new(),
            shade_painter: ShadePainter::new(if target == Target::Exact {
                MOST_EXACT_SHADE
            } else {
                MOST_PAGE_SHADE
            }),
            side_mesh: SideMesh::new(if is_for_pages { samples } else { 0 }),
        })
    }

    pub fn clear(&mut self) {
        self.batch.clear();
    }

    pub fn is_full(&self) -> bool {
        self.batch.len() == BATCH
    }

    /// Adds a patch over a `section` of a tile, with positions that are relative to the local point `origin`. Its
    /// triangles are arranged for `side_page`, if there is one. The batch must not be full.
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
            let [columns, _] = grid.count();
            self.side_mesh.arrange(projection, &origin, columns, &mut self.vertices, &mut self.indices);
        }
        self.storage[self.batch.len()].geometry.replace(&self.vertices, &self.indices);
        self.add_without_mesh(ground, tile, section, origin, detail);
    }

    /// Like `add`, but uploads only the patch's textures, for other triangles to be shaded with.
    pub fn add_without_mesh(
        &mut self,
        ground: &Ground,
        tile: Tile,
        section: Section,
        origin: Point3<f64>,
        detail: PatchDetail,
    ) -> (&Patch, &PatchStorage) {
        let number = self.batch.len();
        let storage = &mut self.storage[number];
        // The textures have to cover all cells from `min` to `max`.
        let grid = grid_over(ground, &section.rect, detail);
        let [min, max] = if grid.stride == [1; 2] {
            // At full resolution the grid's triangles may be drawn whole, past the section's corners.
            [grid.first, grid.last].map(|corner| corner.map(|at| at as f64))
        } else {
            [section.rect.min, section.rect.max].map(|corner| ground.to_cells(corner))
        };

        let shift = ground.normal_shift();
        let normals_span =
            Span::covering(min.map(|at| at - shift), max.map(|at| at - shift), detail.normals).odd();
        normals::fill(ground, &normals_span, &mut self.normal_texels);
        patch_texture::upload(&mut storage.normals, normals_span.count(), &mut self.normal_texels);
        let normals_frame = frame_of(&storage.normals, &normals_span, ground, &origin, shift);

        let paint_span = Span::covering(min, max, MOST_PAINT).odd();
        let mut paint_frame = None;
        if paint_span.is_painted(ground) {
            self.paint_texels.clear();
            for group in 0..PAINT_GROUPS {
                paint_span.add_paint(ground, group * 4, &mut self.paint_texels);
            }
            patch_texture::upload(&mut storage.paint, paint_span.count(), &mut self.paint_texels);
            paint_frame = Some(frame_of(&storage.paint, &paint_span, ground, &origin, 0.0));
        }

        storage.shade.clear();

        let to_world = ground.to_world * Matrix4::new_translation(&origin.coords);
        let height_plane = to_world.row(1).transpose().cast();
        self.batch.push(Patch {
            tile,
            owner: section.tile,
            origin,
            height_plane,
            normals_frame,
            paint_frame,
        });
        (&self.batch[number], storage)
    }

    /// Gives the latest patch the shade over a rectangle of the ground's unit square, and returns that shade.
    pub fn shade_latest(&mut self, light: &Light, rect: Rect, detail: ShadeDetail) -> &PatchShade {
        let latest = self.batch.len() - 1;
        let shade = &mut self.storage[latest].shade;
        shade.draw(&mut self.shade_painter, light, rect, &self.batch[latest].origin, detail);
        shade
    }

    /// Adds the textures of one cell, so that a program that is being warmed up has a patch to read.
    pub fn add_for_warm_up(
        &mut self,
        ground: &Ground,
        origin: Point3<f64>,
        detail: PatchDetail,
    ) -> (&Patch, &PatchStorage) {
        let tile = Tile::FIRST_CELL;
        let section = Section { rect: tile.rect(ground, 0.0), tile: 0 };
        self.add_without_mesh(ground, tile, section, origin, detail)
    }

    /// The patches of the batch, in the order in which they were added.
    pub fn iter(&self) -> impl Iterator<Item = (&Patch, &PatchStorage)> {
        self.batch.iter().zip(&self.storage)
    }
}

/// The samples that become the vertices of a patch over a rectangle of the unit square.
fn grid_over(ground: &Ground, rect: &Rect, detail: PatchDetail) -> Span {
    Span::covering(ground.to_cells(rect.min), ground.to_cells(rect.max), detail.heights)
}

/// Where a texture lies that was filled from `span`, for positions that are relative to `origin`. The texels
/// lie `shift` cells past their samples.
fn frame_of(
    texture: &Texture,
    span: &Span,
    ground: &Ground,
    origin: &Point3<f64>,
    shift: f64,
) -> TextureFrame {
    let cell = ground.cell();
    let first_texel = [0, 1].map(|axis| (span.first[axis] as f64 + shift) * cell[axis]);
    let spacing = [0, 1].map(|axis| span.stride[axis] as f64 * cell[axis]);
    patch_texture::frame(texture, first_texel, spacing, origin)
}
