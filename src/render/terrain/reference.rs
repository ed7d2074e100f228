//! The reference path: every sample becomes a vertex, and the material runs at every pixel.

use std::rc::Rc;

use super::ground_pass::GroundPass;
use super::material_variants::Target;
use super::patches::{BATCH, Patches};
use super::shading::Shading;
use crate::Error;
use crate::gl::{Gpu, State};
use crate::render::view::Role;
use crate::world::geometry::rect::Rect;
use crate::world::heights::ground::Ground;
use crate::world::heights::quadtree::tile::{CELL, Tile};
use crate::world::lod::ranges::LodRanges;
use crate::world::lod::select::{LodView, PageSize, Selection};
use crate::world::pages::patch::PatchDetail;

/// Tiles of 16 to 128 cells are small enough to cull, and fit one patch.
const TILE_CELLS: [f64; 2] = [16.5, 128.5];
const EVERY_SAMPLE: PatchDetail = PatchDetail { heights: 144, normals: 144 };
/// Between those sizes, a tile is divided within this many of its widths.
const REACH: f64 = 4.0;

/// The tiles of each pass, to be drawn at full resolution.
#[derive(Default)]
pub(super) struct ExactTiles([Selection; 3]);

impl ExactTiles {
    pub fn choose(&mut self, ground: &Ground, role: Role, view: &LodView) {
        let [step_x, step_z] = ground.lattice_step();
        let view = LodView {
            ranges: LodRanges { reach: REACH, ..view.ranges },
            chunk_widths: TILE_CELLS.map(|cells| cells * f64::from(CELL) * step_x.max(step_z)),
            pages: PageSize::ANY,
            keep_horizon: false,
            ..*view
        };
        self.0[role as usize].update(ground, &view);
    }

    pub fn selections(&mut self) -> &mut [Selection] {
        &mut self.0
    }

    pub fn of(&self, role: Role) -> impl Iterator<Item = Tile> {
        self.0[role as usize].chunks.iter().filter(|chunk| !chunk.hidden_by_water).map(|chunk| chunk.tile)
    }
}

pub(super) struct ReferencePath {
    pub shading: Rc<Shading>,
    patches: Patches,
}

impl ReferencePath {
    pub fn new(gpu: &Gpu, shading: Rc<Shading>) -> Result<Self, Error> {
        Ok(Self { shading, patches: Patches::new(gpu, EVERY_SAMPLE.heights, false)? })
    }

    pub fn draw(&mut self, pass: &GroundPass, tiles: impl Iterator<Item = Tile>) {
        let (ground, view, eye) = (&self.shading.ground, pass.view, pass.lod.ranges.eye);
        pass.gpu.apply(State { recessed: false, ..pass.state });
        let sections = |tile: Tile| {
            let [min, max] = tile.inner_square(ground);
            self.shading
                .sections(Rect { min, max }, Rect { min, max }, [false; 2])
                .map(move |section| (tile, section))
        };
        let mut sections = tiles.flat_map(sections).peekable();
        while sections.peek().is_some() {
            self.patches.clear();
            for (tile, section) in sections.by_ref().take(BATCH) {
                self.patches.add(ground, tile, section, eye, EVERY_SAMPLE, None);
            }
            let mut bound = None;
            for (patch, storage) in self.patches.iter() {
                let shader = self.shading.shader(patch.owner);
                let variant = shader.variant(Target::Exact, patch, &eye);
                if bound.replace((patch.owner, variant)) != Some((patch.owner, variant)) {
                    pass.haze
                        .set(view.bind(shader.bind(variant)).set_matrix("uToWorld", &ground.to_world), view);
                }
                shader.set_patch(shader.program(variant), patch, storage);
                storage.geometry.draw();
            }
        }
    }
}
