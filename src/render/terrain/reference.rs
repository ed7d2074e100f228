//! The reference path, for the quality `exact`: every sample of the heightmap becomes a vertex, and the material runs
//! at every pixel. Nothing is cached.

use std::rc::Rc;

use super::ground_pass::GroundPass;
use super::material_variants::Target;
use super::patch_shade::ShadeDetail;
use super::patches::Patches;
use super::relight;
use super::shading::Shading;
use crate::Error;
use crate::gl::{Gpu, State};
use crate::render::view::Role;
use crate::world::geometry::rect::Rect;
use crate::world::heights::ground::Ground;
use crate::world::heights::quadtree::tile::{CELL, Tile};
use crate::world::lod::lod_view::{LodView, PageSize};
use crate::world::lod::ranges::LodRanges;
use crate::world::lod::select::Selection;
use crate::world::pages::patch::PatchDetail;

/// A tile of up to this many cells a side is small enough to cull, and is not divided. The half allows for rounding.
const NARROWEST_TILE: f64 = 16.5;
/// A tile of more than this many cells a side would not fit one patch, and is always divided.
const WIDEST_TILE: f64 = 128.5;
/// Between `NARROWEST_TILE` and `WIDEST_TILE`, a tile is divided while the eye is within this many of its widths.
const REACH: f64 = 4.0;
/// With this detail, a patch over the widest tile skips no sample.
const EVERY_SAMPLE: PatchDetail = PatchDetail { heights: 144, normals: 144 };

/// The tiles that are drawn at full resolution.
#[derive(Default)]
pub(super) struct ExactTiles {
    /// One for each `Role`.
    pub selections: [Selection; 3],
}

impl ExactTiles {
    /// Picks the tiles that the view with this role can see.
    pub fn choose(&mut self, ground: &Ground, role: Role, view: &LodView) {
        let [step_x, step_z] = ground.lattice_step();
        let local_width = |cells: f64| cells * f64::from(CELL) * step_x.max(step_z);
        let view = LodView {
            ranges: LodRanges { reach: REACH, ..view.ranges },
            narrowest_chunk: local_width(NARROWEST_TILE),
            widest_chunk: local_width(WIDEST_TILE),
            pages: PageSize::ANY,
            keep_horizon: false,
            ..*view
        };
        self.selections[role as usize].update(ground, &view);
    }

    /// The tiles that were last chosen for a role, but for those that water hides.
    pub fn of(&self, role: Role) -> impl Iterator<Item = Tile> {
        let chunks = &self.selections[role as usize].chunks;
        chunks.iter().filter(|chunk| !chunk.hidden_by_water).map(|chunk| chunk.tile)
    }
}

/// Draws the built-in material at full resolution for one camera.
pub(super) struct ReferencePath {
    pub shading: Rc<Shading>,
    patches: Patches,
}

impl ReferencePath {
    pub fn new(gpu: &Gpu, shading: Rc<Shading>) -> Result<Self, Error> {
        Ok(Self { shading, patches: Patches::new(gpu, EVERY_SAMPLE.heights, Target::Exact)? })
    }

    pub fn draw(&mut self, pass: &GroundPass, tiles: impl Iterator<Item = Tile>) {
        let shading = &*self.shading;
        let ground = &shading.ground;
        pass.gpu.apply(State { recessed: false, ..pass.state });
        self.patches.clear();
        for tile in tiles {
            let [min, max] = tile.inner_square(ground);
            let rect = Rect { min, max };
            for section in shading.sections(rect, rect, [false; 2]) {
                if self.patches.is_full() {
                    draw_batch(pass, shading, &self.patches);
                    self.patches.clear();
                }
                self.patches.add(ground, tile, section, pass.lod.ranges.eye, EVERY_SAMPLE, None);
                let eye = pass.lod.ranges.eye;
                let distance = tile.bounds(ground).distance(&eye);
                let detail = ShadeDetail { texel_width: distance / pass.view.focal, distance, eye };
                self.patches.shade_latest(&shading.light, section.rect, detail);
            }
        }
        draw_batch(pass, shading, &self.patches);
    }
}

fn draw_batch(pass: &GroundPass, shading: &Shading, patches: &Patches) {
    let mut bound_owner = None;
    let mut bound_variant = None;
    for (patch, storage) in patches.iter() {
        let shader = shading.shader(patch.owner);
        let variant = shader.variant(Target::Exact, patch, &pass.lod.ranges.eye);
        if bound_owner != Some(patch.owner) || bound_variant != Some(variant) {
            bound_owner = Some(patch.owner);
            bound_variant = Some(variant);
            let program = pass.view.bind(shader.bind(variant));
            program.set_matrix("uToWorld", &shading.ground.to_world);
            pass.haze.set(program, pass.view);
            relight::set(program, pass.view, shading);
        }
        shader.set_patch(shader.program(variant), patch, storage);
        storage.geometry.draw();
    }
}
