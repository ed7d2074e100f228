//! The reference path: every sample becomes a vertex, and the material runs at every pixel.

use super::patches::{Patches, SLOTS};
use super::shading::Shading;
use super::{TerrainInputs, ViewLod};
use crate::Error;
use crate::gl::Gpu;
use crate::render::haze::Haze;
use crate::render::images::Uploader;
use crate::render::shaders;
use crate::render::view::View;
use crate::world::ground::Ground;
use crate::world::lod::select::TileSize;
use crate::world::lod::tile::CELL;
use crate::world::patch::MOST_NORMALS;

pub(super) struct Exact {
    shading: Shading,
    patches: Patches,
}

/// Tiles of 16 to 128 cells: small enough to cull and to leave layers out, and to fit one patch.
pub(super) fn tile_size(ground: &Ground) -> TileSize {
    let [u, v] = ground.lattice.to_unit(CELL, CELL);
    let cell = (u * ground.size.x).max(v * ground.size.z);
    TileSize { angle: 0.25, slant: 0.0, smallest: cell * 16.5, largest: cell * 128.5 }
}

impl Exact {
    pub fn new(uploader: &mut Uploader, inputs: &TerrainInputs) -> Result<Self, Error> {
        Ok(Self {
            shading: Shading::new(uploader, inputs, &shaders::EXACT, inputs.is_hazy())?,
            patches: Patches::new(&uploader.resources.gpu)?,
        })
    }

    pub fn draw(&mut self, gpu: &Gpu, view: &View, haze: &Haze, cut: &ViewLod) {
        let ground = &self.shading.ground;
        let eye = ground.to_local.transform_point(&view.eye);
        gpu.apply(view.solid(ground.is_mirrored()));
        for batch in cut.drawn.chunks(SLOTS) {
            self.patches.clear();
            for &(_, tile) in batch {
                self.patches.add(ground, tile, tile.inner_square(ground), eye, MOST_NORMALS);
            }
            let program = self.shading.bind(&mut self.patches);
            haze.set(view.bind(program).set_matrix("uToWorld", &ground.to_world), view);
            for patch in self.patches.list() {
                self.shading.set_patch(patch, &eye);
                self.patches.draw(patch);
            }
        }
    }
}
