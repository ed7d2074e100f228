//! Shades tiles at every pixel, where they pass too fast for a page to pay.

use super::chunks::Part;
use super::ground_pass::GroundPass;
use super::material_variants::Target;
use super::patches::Patches;
use super::shading::Shading;
use crate::Error;
use crate::gl::Gpu;
use crate::world::heights::mosaic::Section;
use crate::world::heights::quadtree::tile::{FRACTION_BITS, Tile};
use crate::world::lod::select::PageTile;

/// Tiles below this level, which is 8 cells wide, share one texture of normals with their neighbours.
const SHARED_LEVEL: u32 = FRACTION_BITS + 3;
/// Tiles above this level, which is 32 cells wide, have too many normals to upload in every frame.
const HIGHEST_LEVEL: u32 = FRACTION_BITS + 5;
pub(super) struct ShadedTile<'a> {
    pub page: &'a PageTile,
    /// The bias in mipmaps that keeps it from looking sharper than its neighbours.
    pub softness: f32,
}

pub(super) fn can_shade(shading: &Shading, tile: Tile) -> bool {
    tile.level <= HIGHEST_LEVEL && shading.sole_owner(tile).is_some()
}

/// Ground that is drawn with one set of uniforms.
#[derive(Clone, Copy, PartialEq)]
struct Region {
    tile: Tile,
    /// Which of the mosaic's tiles gives it its material.
    owner: usize,
}

impl Region {
    fn around(shading: &Shading, tile: Tile) -> Self {
        let level = SHARED_LEVEL.min(shading.ground.lattice.root_level).max(tile.level);
        Self { tile: tile.ancestor(level), owner: shading.sole_owner(tile).unwrap_or_default() }
    }
}

pub(super) struct DirectShading {
    patches: Patches,
}

impl DirectShading {
    pub fn new(gpu: &Gpu) -> Result<Self, Error> {
        Ok(Self { patches: Patches::new(gpu, 0, false)? })
    }

    /// Draws nothing with every version of every material, so that the driver compiles them now and not in flight.
    pub fn warm_up(&mut self, pass: &GroundPass, shading: &Shading) {
        let tile = Tile::FIRST_CELL;
        let section = Section { rect: tile.rect(&shading.ground, 0.0), tile: 0 };
        self.patches.clear();
        let (patch, storage) = self.patches.add_without_mesh(
            &shading.ground,
            tile,
            section,
            pass.lod.ranges.eye,
            shading.relief.side_page,
        );
        for shader in shading.distinct_shaders() {
            for variant in shader.variants().filter(|variant| variant.target == Target::Chunks) {
                let program = shader.bind(variant);
                shader.set_patch(program, patch, storage);
                pass.bind_chunks(program);
            }
        }
    }

    /// `can_shade` must hold for each tile.
    pub fn draw<'a>(
        &mut self,
        pass: &GroundPass,
        shading: &Shading,
        tiles: impl Iterator<Item = ShadedTile<'a>>,
    ) {
        let ground = &shading.ground;
        let eye = pass.lod.ranges.eye;
        let mut tiles = tiles.peekable();
        let mut bound = None;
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
            if bound.replace((region.owner, variant)) != Some((region.owner, variant)) {
                pass.haze.set(pass.view.bind(shader.bind(variant)), pass.view);
            }
            let program = shader.program(variant);
            shader.set_patch(program, patch, storage);
            let chunks = pass.bind_chunks(program);
            while let Some(tile) = tiles.next_if(|next| Region::around(shading, next.page.tile) == region) {
                program.set("uLayerBias", [tile.softness]);
                chunks.draw(&pass.lod.selection.chunks[tile.page.chunks.clone()], Part::Ground);
            }
        }
    }
}
