//! Shades tiles with the material at every pixel, where they pass the eye too fast for a page to be worth baking.

use nalgebra::Point3;

use super::chunks::Part;
use super::ground_pass::GroundPass;
use super::material_variants::Target;
use super::patches::Patches;
use super::relight;
use super::shading::Shading;
use crate::Error;
use crate::gl::Gpu;
use crate::render::view::Role;
use crate::world::heights::mosaic::Section;
use crate::world::heights::quadtree::tile::{FRACTION_BITS, Tile};
use crate::world::lod::select::PageTile;
use crate::world::pages::PAGE_CONTENT;

/// Tiles below this level, which is 8 cells wide, share one texture of normals with their neighbours.
const SHARED_LEVEL: u32 = FRACTION_BITS + 3;
/// Tiles above this level, which is 32 cells wide, have too many normals to upload in every frame.
const HIGHEST_LEVEL: u32 = FRACTION_BITS + 5;

/// The shade of rocks and models is drawn anew in every frame here, with this share of a page's texels along a side.
const SHADE_FINENESS: f64 = 0.5;
/// Rocks whose whole range the eye crosses in fewer frames than this cast no shade here. They only flash by.
const LEAST_ROCK_FRAMES: f64 = 15.0;

/// A tile that this frame shades at every pixel.
pub(super) struct ShadedTile<'a> {
    pub page: &'a PageTile,
    /// The bias in mipmaps that keeps the tile from looking sharper than its neighbours.
    pub softness: f32,
}

/// Whether a tile is small enough to be shaded at every pixel, and has only one material.
pub(super) fn can_shade(shading: &Shading, tile: Tile) -> bool {
    tile.level <= HIGHEST_LEVEL && shading.sole_owner(tile).is_some()
}

/// Ground that is drawn with one patch, and so with one set of uniforms.
#[derive(Clone, Copy, PartialEq)]
struct Region {
    tile: Tile,
    /// Which of the mosaic's tiles gives the region its material.
    owner: usize,
}

impl Region {
    /// The region that a shaded tile belongs to.
    fn around(shading: &Shading, tile: Tile) -> Self {
        let level = SHARED_LEVEL.min(shading.ground.lattice.root_level).max(tile.level);
        Self { tile: tile.ancestor(level), owner: shading.sole_owner(tile).unwrap_or_default() }
    }
}

pub(super) struct DirectShading {
    /// These patches hold only textures. The triangles are those of the cached chunks.
    patches: Patches,
    /// Where the eye was at the last call of `draw` for the picture, in local space.
    last_eye: Option<Point3<f64>>,
}

impl DirectShading {
    pub fn new(gpu: &Gpu) -> Result<Self, Error> {
        Ok(Self { patches: Patches::new(gpu, 0, Target::Chunks)?, last_eye: None })
    }

    /// Draws nothing with every variant of every material, so that the driver compiles them now and not in flight.
    pub fn warm_up(&mut self, pass: &GroundPass, shading: &Shading) {
        self.patches.clear();
        let (patch, storage) =
            self.patches.add_for_warm_up(&shading.ground, pass.lod.ranges.eye, shading.relief.side_page);
        for shader in shading.distinct_shaders() {
            for variant in shader.variants_for(Target::Chunks) {
                let program = shader.bind(variant);
                shader.set_patch(program, patch, storage);
                relight::set(program, pass.view, shading);
                // In a view that warms up, binding the chunks draws an empty triangle.
                pass.bind_chunks(program);
            }
        }
    }

    /// `can_shade` must hold for each tile. Tiles of one region that follow each other share a patch.
    pub fn draw<'a>(
        &mut self,
        pass: &GroundPass,
        shading: &Shading,
        tiles: impl Iterator<Item = ShadedTile<'a>>,
    ) {
        let ground = &shading.ground;
        let eye = pass.lod.ranges.eye;
        let last_eye = if pass.view.role == Role::Main { self.last_eye.replace(eye) } else { None };
        let travel = last_eye.map_or(0.0, |last| (eye - last).norm());
        let mut tiles = tiles.peekable();
        let mut bound_owner = None;
        let mut bound_variant = None;
        while let Some(first) = tiles.peek() {
            let region = Region::around(shading, first.page.tile);
            if self.patches.is_full() {
                self.patches.clear();
            }
            let section = Section { rect: region.tile.rect(ground, 0.0), tile: region.owner };
            let (patch, storage) =
                self.patches.add_without_mesh(ground, region.tile, section, eye, shading.relief.side_page);

            let shader = shading.shader(region.owner);
            let variant = shader.variant(Target::Chunks, patch, &eye);
            if bound_owner != Some(region.owner) || bound_variant != Some(variant) {
                bound_owner = Some(region.owner);
                bound_variant = Some(variant);
                let program = pass.view.bind(shader.bind(variant));
                pass.haze.set(program, pass.view);
                relight::set(program, pass.view, shading);
            }
            let program = shader.program(variant);
            shader.set_patch(program, patch, storage);

            let chunks = pass.bind_chunks(program);
            while let Some(tile) = tiles.next_if(|next| Region::around(shading, next.page.tile) == region) {
                let rect = tile.page.tile.rect(ground, 0.0);
                let texels =
                    f64::from(PAGE_CONTENT) * SHADE_FINENESS / f64::from(tile.softness.max(0.0).exp2());
                let mut detail = shading.shade_detail(tile.page.tile, texels, &eye);
                detail.distance = detail.distance.max(travel * LEAST_ROCK_FRAMES);
                self.patches.shade_latest(&shading.light, rect, detail).set(program, &shading.light);
                program.set("uLayerBias", [tile.softness]);
                chunks.draw_range(Part::Ground, tile.page.chunks.clone());
            }
        }
    }
}
