//! Shows a change of the material on every page at once, long before the pages can all be baked again.
//!
//! Each outdated page gets two *previews*: tiny maps of its tile, drawn from the layers' mean colours. One is drawn
//! with the material that baked the page, and one with the newest material. `terrain.frag` scales the page by the ratio
//! of the two, so the page gives the detail and the previews give the colour and light.

use bytemuck::{Pod, Zeroable};
use nalgebra::Point3;

use super::shading::Shading;
use super::texture_frame::TextureFrame;
use crate::Error;
use crate::gl::{Attribute, Filter, Geometry, Gpu, Program, State, Target, Texture, TextureSpec};
use crate::world::geometry::frustum::Aabb;
use crate::world::geometry::rect::Rect;
use crate::world::heights::ground::Ground;
use crate::world::heights::quadtree::tile::Tile;
use crate::world::heights::surround::in_unit_square;
use crate::world::math::to_byte;
use crate::world::pages::LAYER_SIDE;

/// The side of a preview, in texels. The outer texels lie on the tile's edges, so that neighbours agree there.
const SIDE: u32 = 12;
/// A preview reaches half a texel past its tile, which is this share of the tile's width.
const MARGIN: f64 = 0.5 / (SIDE - 1) as f64;
/// How many previews lie side by side in a texture.
const IN_A_ROW: u32 = LAYER_SIDE / SIDE;
/// The attributes of a `Corner`.
const LAYOUT: &[Attribute] = &[Attribute::Floats(4), Attribute::Floats(4), Attribute::Floats(3)];

/// A tile's ground at each texel of a preview, row by row. Red and green hold the height, as a share of the tile's
/// range of heights. Blue and alpha hold the normal's x and z.
type Samples = [[[u8; 4]; SIDE as usize]; SIDE as usize];

/// A vertex of a `Quad`, as `preview.vert` reads it.
#[repr(C)]
#[derive(Clone, Copy, Pod, Zeroable)]
struct Corner {
    // `aCorner`
    in_clip_space: [f32; 2],
    /// Texture coordinates in `Previews::sample_texture`.
    in_samples: [f32; 2],

    // `aGround`, in local space
    x: f32,
    lowest_height: f32,
    z: f32,
    height_range: f32,

    // `aEye`
    eye: [f32; 3],
}

/// A page to preview.
pub(super) struct Outdated {
    /// The page's `Place::number`.
    pub number: u32,
    pub tile: Tile,
    /// The tile's bounds, in local space.
    pub bounds: Aabb,
    /// Where the eye was when the page was baked, in local space.
    pub eye: Point3<f64>,
    /// Whether the page has no previews yet, not even with the material that baked it.
    pub is_new: bool,
}

/// One of a page's two previews.
#[derive(Clone, Copy, PartialEq)]
enum Version {
    /// With the material that baked the page.
    Then,
    /// With the newest material.
    Now,
}

/// What the quads of one draw call have in common.
#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
struct Owner {
    /// Which of the mosaic's tiles gives the quads their material.
    mosaic_tile: usize,
    /// Whether the quads lie on the terrain itself, and not on its image in the surround.
    is_inside: bool,
}

/// What one material covers of a preview.
#[derive(Clone, Copy)]
struct Quad {
    owner: Owner,
    /// An index into the pages that are being previewed.
    page: u32,
    /// In the ground's unit square.
    rect: Rect,
}

pub(super) struct Previews {
    /// Holds each page's `Version::Then`, at the `corner_of` its number.
    then: Target,
    /// Holds each page's `Version::Now`, at the `corner_of` its number.
    now: Target,
    /// The ground of each page that has been previewed, by the page's number. This is empty until the first change.
    samples: Vec<Samples>,
    /// The samples of the pages that are being previewed, each at the `corner_of` its index among those pages.
    sample_texture: Texture,
    geometry: Geometry<Corner>,

    // Room to work in, which is kept so that a frame allocates nothing.
    texels: Vec<[u8; 4]>,
    quads: Vec<Quad>,
    corners: Vec<Corner>,
    indices: Vec<u16>,
}

/// The first texel of the square with this number, in a texture that holds squares of `SIDE` in rows.
fn corner_of(number: u32) -> [u32; 2] {
    [number % IN_A_ROW * SIDE, number / IN_A_ROW * SIDE]
}

/// The height in texels of a texture that holds this many squares of `SIDE`.
fn height_for(squares: usize) -> u32 {
    (squares as u32).div_ceil(IN_A_ROW) * SIDE
}

impl Previews {
    /// With room for the pages of a cache that has this many slots.
    pub fn new(gpu: &Gpu, slots: usize) -> Result<Self, Error> {
        let size = [LAYER_SIDE, height_for(slots)];
        let sample_spec = TextureSpec { filter: Filter::Nearest, ..TextureSpec::plain([LAYER_SIDE, 3]) };
        Ok(Self {
            then: Target::new(gpu, size, false)?,
            now: Target::new(gpu, size, false)?,
            samples: Vec::new(),
            sample_texture: Texture::new(gpu, sample_spec)?,
            geometry: Geometry::degenerate(gpu, LAYOUT)?,
            texels: Vec::new(),
            quads: Vec::new(),
            corners: Vec::new(),
            indices: Vec::new(),
        })
    }

    /// Lets the driver finish compiling now, and not at the first change.
    pub fn warm_up(&self, gpu: &Gpu, shading: &Shading) {
        gpu.apply(State::FLAT);
        gpu.draw_to(self.now.surface());
        gpu.scissor(Some([0; 4]));
        shading.shader(0).bind_preview(0, true).texture("uGround", &self.sample_texture);
        self.geometry.draw();
        gpu.scissor(None);
    }

    /// Brings the previews of `pages` up to the `newest` shading. `previous` is the shading that baked the new pages.
    pub fn draw(&mut self, gpu: &Gpu, pages: &[Outdated], previous: Option<&Shading>, newest: &Shading) {
        let ground = &newest.ground;
        for page in pages.iter().filter(|page| page.is_new) {
            let number = page.number as usize;
            if self.samples.len() <= number {
                self.samples.resize(number + 1, Samples::zeroed());
            }
            self.samples[number] = sample(ground, &page.bounds);
        }
        self.upload_samples(pages);
        gpu.apply(State::FLAT);
        if let Some(previous) = previous {
            self.draw_version(gpu, Version::Then, pages, previous, ground);
        }
        self.draw_version(gpu, Version::Now, pages, newest, ground);
    }

    /// Draws one of the two previews of each page that needs it, with one draw call for each `Owner`.
    fn draw_version(
        &mut self,
        gpu: &Gpu,
        version: Version,
        pages: &[Outdated],
        shading: &Shading,
        ground: &Ground,
    ) {
        let mut quads = std::mem::take(&mut self.quads);
        quads.clear();
        for (index, page) in (0..).zip(pages) {
            if version == Version::Then && !page.is_new {
                continue;
            }
            let is_inside = ground.lattice.contains(page.tile);
            let without_margin = page.tile.rect(ground, 0.0);
            let with_margin = page.tile.rect(ground, MARGIN);
            for section in shading.sections(without_margin, with_margin, [false; 2]) {
                let owner = Owner { mosaic_tile: section.tile, is_inside };
                quads.push(Quad { owner, page: index, rect: section.rect });
            }
        }
        quads.sort_unstable_by_key(|quad| quad.owner);
        for alike in quads.chunk_by(|a, b| a.owner == b.owner) {
            self.corners.clear();
            self.indices.clear();
            for quad in alike {
                self.add_quad(ground, &pages[quad.page as usize], quad);
            }
            let target = match version {
                Version::Then => &self.then,
                Version::Now => &self.now,
            };
            gpu.draw_to(target.surface());
            let owner = alike[0].owner;
            let program = shading.shader(owner.mosaic_tile).bind_preview(owner.mosaic_tile, owner.is_inside);
            program.texture("uGround", &self.sample_texture);
            self.geometry.replace(&self.corners, &self.indices);
            self.geometry.draw();
        }
        self.quads = quads;
    }

    /// Fills `sample_texture` for `pages`.
    fn upload_samples(&mut self, pages: &[Outdated]) {
        // With the extra row, the height is never a power of two, for which some drivers compile the shader again.
        let mut height = height_for(pages.len()) + 1;
        // Only a new size gets new storage, which no earlier draw can hold up.
        if [LAYER_SIDE, height] == self.sample_texture.spec.size {
            height += 1;
        }
        self.texels.resize((LAYER_SIDE * height) as usize, [0; 4]);
        for (index, page) in (0..).zip(pages) {
            let [left, top] = corner_of(index);
            for (y, row) in (top..).zip(&self.samples[page.number as usize]) {
                let start = (y * LAYER_SIDE + left) as usize;
                self.texels[start..start + SIDE as usize].copy_from_slice(row);
            }
        }
        self.sample_texture.replace([LAYER_SIDE, height], self.texels.as_flattened());
    }

    /// Adds the two triangles of a quad to `corners` and `indices`.
    fn add_quad(&mut self, ground: &Ground, page: &Outdated, quad: &Quad) {
        let preview = page.tile.rect(ground, MARGIN);
        // The texture coordinates of a place in the unit square, if the page has the square `number` of `texture`.
        let coordinates = |place: [f64; 2], number: u32, texture: &Texture| {
            [0, 1].map(|axis| {
                let texel = (place[axis] - preview.min[axis]) / preview.size()[axis] * f64::from(SIDE);
                (corner_of(number)[axis] as f32 + texel as f32) / texture.spec.size[axis] as f32
            })
        };
        let first_corner = self.corners.len() as u16;
        let [min_u, min_v] = quad.rect.min;
        let [max_u, max_v] = quad.rect.max;
        for [u, v] in [[min_u, min_v], [max_u, min_v], [max_u, max_v], [min_u, max_v]] {
            let in_target = coordinates([u, v], page.number, &self.then.colour);
            self.corners.push(Corner {
                in_clip_space: in_target.map(|share| share * 2.0 - 1.0),
                in_samples: coordinates([u, v], quad.page, &self.sample_texture),
                x: (u * ground.size.x) as f32,
                lowest_height: page.bounds.min.y as f32,
                z: (v * ground.size.z) as f32,
                height_range: (page.bounds.max.y - page.bounds.min.y) as f32,
                eye: page.eye.cast().into(),
            });
        }
        self.indices.extend([0, 1, 2, 0, 2, 3].map(|corner| first_corner + corner));
    }

    /// Gives the previews to `terrain.frag`.
    pub fn set_textures(&self, program: &Program) {
        program.texture("uPreviewsThen", &self.then.colour).texture("uPreviewsNow", &self.now.colour);
    }

    /// Where the previews of the page with this `Place::number` lie, for local positions that are relative to `eye`.
    /// `bounds` are those of the page's tile.
    pub fn frame(&self, number: u32, bounds: &Aabb, eye: &Point3<f64>) -> TextureFrame {
        let corner = corner_of(number);
        let tile_size = (bounds.max - bounds.min).xz();
        let eye_in_tile = (eye - bounds.min).xz();
        let mut frame = TextureFrame::default();
        for (axis, side) in self.then.colour.spec.size.into_iter().enumerate() {
            let texels_per_unit = f64::from(SIDE - 1) / tile_size[axis];
            let texel_of_eye = f64::from(corner[axis]) + 0.5 + eye_in_tile[axis] * texels_per_unit;
            frame.scale[axis] = texels_per_unit / f64::from(side);
            frame.offset[axis] = texel_of_eye / f64::from(side);
        }
        frame
    }
}

/// Samples the ground of a tile with these local `bounds`.
fn sample(ground: &Ground, bounds: &Aabb) -> Samples {
    let step = (bounds.max - bounds.min) / f64::from(SIDE - 1);
    let [cell_x, cell_z] = ground.cell();
    // Normals are averaged over a texel, or single crags would blotch the picture.
    let reach_in_cells = (step.x / cell_x).min(step.z / cell_z) / 2.0;
    std::array::from_fn(|row| {
        std::array::from_fn(|column| {
            let u = (bounds.min.x + step.x * column as f64) / ground.size.x;
            let v = (bounds.min.z + step.z * row as f64) / ground.size.z;
            let above_lowest = f64::from(ground.unit_height(u, v)) * ground.size.y - bounds.min.y;
            let height_share = above_lowest / (bounds.max.y - bounds.min.y);
            let [high_byte, low_byte] = ((height_share * f64::from(u16::MAX)) as u16).to_be_bytes();
            let [normal_x, normal_z] = packed_normal(ground, [u, v], reach_in_cells);
            [high_byte, low_byte, normal_x, normal_z]
        })
    })
}

/// The x and z of the ground's normal as bytes, averaged within a reach around a place in the unit square.
fn packed_normal(ground: &Ground, [u, v]: [f64; 2], reach_in_cells: f64) -> [u8; 2] {
    if reach_in_cells < 0.5 && in_unit_square(u, v) {
        let normal = ground.shading_normal(u, v);
        [normal.x, normal.z].map(|component| to_byte(component * 0.5 + 0.5))
    } else {
        let [column, row] = ground.to_cells([u, v]).map(|at| at.round() as i64);
        ground.packed_normal(column, row, (reach_in_cells.round() as i64).max(1))
    }
}
