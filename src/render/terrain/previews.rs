//! Shows a change of the material on every page at once, long before they can all be baked again.
//!
//! Each outdated page gets two tiny maps of its tile, drawn from the layers' mean colours: one with the
//! material that baked it, and one with the newest. `terrain.frag` scales the page by their ratio, so the
//! page gives the detail and the previews the colour and light.

use bytemuck::{Pod, Zeroable};
use nalgebra::Point3;

use super::shading::Shading;
use crate::Error;
use crate::gl::{Attribute, Filter, Geometry, Gpu, Program, State, Target, Texture, TextureSpec};
use crate::world::geometry::frustum::Aabb;
use crate::world::geometry::rect::Rect;
use crate::world::heights::ground::Ground;
use crate::world::heights::quadtree::tile::Tile;
use crate::world::heights::surround::in_unit_square;
use crate::world::math::to_byte;
use crate::world::pages::LAYER_SIDE;

/// In texels. The outer ones lie on the tile's edges, so that neighbours agree there.
const SIDE: u32 = 12;
const IN_A_ROW: u32 = LAYER_SIDE / SIDE;
const LAYOUT: &[Attribute] = &[Attribute::Floats(4), Attribute::Floats(4), Attribute::Floats(3)];

/// A tile's height in red and green, as a share of its bounds, and its normal's x and z.
type Samples = [[[u8; 4]; SIDE as usize]; SIDE as usize];

/// The inputs of `preview.vert`.
#[repr(C)]
#[derive(Clone, Copy, Pod, Zeroable)]
struct Corner {
    target_and_source: [f32; 4],
    ground: [f32; 4],
    eye: [f32; 3],
}

/// A page to preview.
pub(super) struct Outdated {
    /// `Place::number`.
    pub number: u32,
    pub tile: Tile,
    pub bounds: Aabb,
    /// Where the eye was when it was baked.
    pub eye: Point3<f64>,
    /// Whether it has no preview of its own material yet.
    pub is_new: bool,
}

/// What one material covers of a preview.
struct Quad {
    /// Which of the mosaic's tiles, and whether that itself or its image in the surround.
    owner: (usize, bool),
    /// The page's place among those in hand.
    at: u32,
    rect: Rect,
}

/// A quad reaches half a texel past its tile.
const MARGIN: f64 = 0.5 / (SIDE - 1) as f64;

pub(super) struct Previews {
    /// With the pages' own materials, and with the newest.
    targets: [Target; 2],
    /// For each page's number. Empty until the first change.
    samples: Vec<Samples>,
    /// The samples of the pages in hand, side by side.
    source: Texture,
    texels: Vec<[u8; 4]>,
    quads: Vec<Quad>,
    corners: Vec<Corner>,
    indices: Vec<u16>,
    geometry: Geometry<Corner>,
}

/// The first texel of a preview, in a texture that holds them in rows.
fn corner_of(number: u32) -> [u32; 2] {
    [number % IN_A_ROW * SIDE, number / IN_A_ROW * SIDE]
}

impl Previews {
    pub fn new(gpu: &Gpu, pages: usize) -> Result<Self, Error> {
        let size = [LAYER_SIDE, (pages as u32).div_ceil(IN_A_ROW) * SIDE];
        Ok(Self {
            targets: [Target::new(gpu, size, false)?, Target::new(gpu, size, false)?],
            samples: Vec::new(),
            source: Texture::new(
                gpu,
                TextureSpec { filter: Filter::Nearest, ..TextureSpec::plain([LAYER_SIDE, 3]) },
            )?,
            texels: Vec::new(),
            quads: Vec::new(),
            corners: Vec::new(),
            indices: Vec::new(),
            geometry: Geometry::degenerate(gpu, LAYOUT)?,
        })
    }

    /// Lets the driver finish compiling now, and not at the first change.
    pub fn warm_up(&self, gpu: &Gpu, shading: &Shading) {
        gpu.apply(State::FLAT);
        gpu.draw_to(self.targets[1].surface());
        gpu.scissor(Some([0; 4]));
        shading.shader(0).bind_preview(0, true).texture("uGround", &self.source);
        self.geometry.draw();
        gpu.scissor(None);
    }

    /// `previous` is the material that baked the pages which are new.
    pub fn draw(&mut self, gpu: &Gpu, pages: &[Outdated], previous: Option<&Shading>, newest: &Shading) {
        let ground = &newest.ground;
        for page in pages.iter().filter(|page| page.is_new) {
            let number = page.number as usize;
            self.samples.resize(self.samples.len().max(number + 1), Samples::zeroed());
            self.samples[number] = sample(ground, &page.bounds);
        }
        self.upload_samples(pages);
        gpu.apply(State::FLAT);
        for (target, shading) in [previous, Some(newest)].into_iter().enumerate() {
            let Some(shading) = shading else { continue };
            let mut quads = std::mem::take(&mut self.quads);
            quads.clear();
            for (at, page) in (0..).zip(pages).filter(|(_, page)| page.is_new || target == 1) {
                let [inner, outer] = [0.0, MARGIN].map(|margin| page.tile.rect(ground, margin));
                let is_inside = ground.lattice.contains(page.tile);
                let sections = shading.sections(inner, outer, [false; 2]);
                quads.extend(sections.map(|section| Quad {
                    owner: (section.tile, is_inside),
                    at,
                    rect: section.rect,
                }));
            }
            quads.sort_unstable_by_key(|quad| quad.owner);
            for alike in quads.chunk_by(|a, b| a.owner == b.owner) {
                self.corners.clear();
                self.indices.clear();
                alike.iter().for_each(|quad| self.add(ground, &pages[quad.at as usize], quad));
                let (owner, is_inside) = alike[0].owner;
                gpu.draw_to(self.targets[target].surface());
                shading.shader(owner).bind_preview(owner, is_inside).texture("uGround", &self.source);
                self.geometry.replace(&self.corners, &self.indices);
                self.geometry.draw();
            }
            self.quads = quads;
        }
    }

    fn upload_samples(&mut self, pages: &[Outdated]) {
        let mut size = [LAYER_SIDE, (pages.len() as u32).div_ceil(IN_A_ROW) * SIDE + 1];
        // Only a new size gets new storage, which no earlier draw can hold up. None is a power of two, for which
        // some drivers compile the shader again.
        size[1] += u32::from(size == self.source.spec.size);
        self.texels.resize((size[0] * size[1]) as usize, [0; 4]);
        for (at, page) in (0..).zip(pages) {
            let [x, y] = corner_of(at);
            for (row, samples) in (y..).zip(&self.samples[page.number as usize]) {
                self.texels[(row * LAYER_SIDE + x) as usize..][..SIDE as usize].copy_from_slice(samples);
            }
        }
        self.source.replace(size, self.texels.as_flattened());
    }

    fn add(&mut self, ground: &Ground, page: &Outdated, &Quad { at, rect, .. }: &Quad) {
        let (Aabb { min, max }, first) = (page.bounds, self.corners.len() as u16);
        let (sizes, whole) =
            ([self.targets[0].colour.spec.size, self.source.spec.size], page.tile.rect(ground, MARGIN));
        self.corners.extend([[0, 0], [1, 0], [1, 1], [0, 1]].map(|corner: [usize; 2]| {
            let place = [0, 1].map(|axis| [rect.min, rect.max][corner[axis]][axis]);
            let share = |number, size: [u32; 2]| {
                [0, 1].map(|axis| {
                    let texel = (place[axis] - whole.min[axis]) / whole.size()[axis] * f64::from(SIDE);
                    (corner_of(number)[axis] as f32 + texel as f32) / size[axis] as f32
                })
            };
            let ([x, y], [u, v]) = (share(page.number, sizes[0]), share(at, sizes[1]));
            let ground = [place[0] * ground.size.x, min.y, place[1] * ground.size.z, max.y - min.y];
            Corner {
                target_and_source: [x * 2.0 - 1.0, y * 2.0 - 1.0, u, v],
                ground: ground.map(|value| value as f32),
                eye: page.eye.cast().into(),
            }
        }));
        self.indices.extend([0, 1, 2, 0, 2, 3].map(|corner| first + corner));
    }

    pub fn set_textures(&self, program: &Program) {
        program
            .texture("uPreviewsThen", &self.targets[0].colour)
            .texture("uPreviewsNow", &self.targets[1].colour);
    }

    /// From a local x and z that are relative to `eye` to a page's previews: scale, then offset.
    pub fn frame(&self, number: u32, bounds: &Aabb, eye: &Point3<f64>) -> [f32; 4] {
        let [[scale_x, offset_x], [scale_z, offset_z]] = [(0, 0), (1, 2)].map(|(across, axis)| {
            let texels = f64::from(SIDE - 1) / (bounds.max[axis] - bounds.min[axis]);
            let offset = f64::from(corner_of(number)[across]) + 0.5 + (eye[axis] - bounds.min[axis]) * texels;
            [texels, offset]
                .map(|texels| (texels / f64::from(self.targets[0].colour.spec.size[across])) as f32)
        });
        [scale_x, scale_z, offset_x, offset_z]
    }
}

fn sample(ground: &Ground, bounds: &Aabb) -> Samples {
    let (step, [cell_x, cell_z]) = ((bounds.max - bounds.min) / f64::from(SIDE - 1), ground.cell());
    // Normals are averaged over a texel, or single crags would blotch the picture.
    let reach = (step.x / cell_x).min(step.z / cell_z) / 2.0;
    std::array::from_fn(|row| {
        std::array::from_fn(|column| {
            let (x, z) = (bounds.min.x + step.x * column as f64, bounds.min.z + step.z * row as f64);
            let (u, v) = (x / ground.size.x, z / ground.size.z);
            let above = f64::from(ground.unit_height(u, v)) * ground.size.y - bounds.min.y;
            let [high, low] = ((above / (bounds.max.y - bounds.min.y) * 65535.0) as u16).to_be_bytes();
            let [normal_x, normal_z] = if reach < 0.5 && in_unit_square(u, v) {
                let normal = ground.shading_normal(u, v);
                [normal.x, normal.z].map(|part| to_byte(part * 0.5 + 0.5))
            } else {
                let [column, row] = ground.to_cells([u, v]).map(|at| at.round() as i64);
                ground.packed_normal(column, row, (reach.round() as i64).max(1))
            };
            [high, low, normal_x, normal_z]
        })
    })
}
