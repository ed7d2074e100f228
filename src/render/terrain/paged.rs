//! The tuned path: cached chunks, with one fetch a pixel from the page cache.

use std::cell::RefCell;
use std::rc::Rc;

use nalgebra::Point3;

use super::chunks::Part;
use super::pages::{Need, PAGE_CONTENT, Pages};
use super::shading::Shading;
use super::{GroundPass, TerrainInputs, ViewLod};
use crate::Error;
use crate::gl::{Gpu, Program};
use crate::render::images::Uploader;
use crate::render::shaders;
use crate::render::view::{Role, View};
use crate::world::lod::select::PageSize;
use crate::world::lod::tile::Tile;
use crate::world::screen::Footprint;

/// Pages are filtered twice, when filled and when drawn. Sharper mipmaps make up for that.
const BIAS: f32 = -0.5;
/// A tile that the eye crosses in fewer frames than this makes do with a larger tile's page.
const FRAMES_WORTH_A_PAGE: f64 = 6.0;
/// Tiles seen at a slant are larger by this share of their foreshortening.
const SLANT: f64 = 0.8;
/// How far the fades by distance may move before a page is filled again: in flight, and at rest.
const DRIFTS: [f32; 2] = [0.2, 0.01];

pub(super) struct Paged {
    shading: Shading,
    /// The main view's, in local space.
    eye: Point3<f64>,
    pages: Rc<RefCell<Pages>>,
    program: Rc<Program>,
}

impl Paged {
    pub fn new(uploader: &mut Uploader, inputs: &TerrainInputs) -> Result<Self, Error> {
        Ok(Self {
            shading: Shading::new(uploader, inputs, &shaders::BAKE, false)?,
            pages: Pages::shared(uploader.resources, inputs.preset.page_layers, inputs.preset.filter)?,
            eye: Point3::origin(),
            program: uploader.resources.program(&shaders::TERRAIN, &[("HAZE", inputs.is_hazy())])?,
        })
    }

    /// Pages that span `angle`, but no more finely than the material can fill.
    pub fn page_size(&self, angle: f64) -> PageSize {
        PageSize {
            angle,
            slant: SLANT / f64::from(self.shading.sharpness).exp2(),
            smallest: f64::from(PAGE_CONTENT) * self.shading.finest_detail,
        }
    }

    /// `speed` is how far the eye has moved since the last frame.
    pub fn request(&mut self, lod: &ViewLod, role: Role, speed: f64, complete: bool) {
        let (ground, speed) = (&self.shading.ground, if complete { 0.0 } else { speed });
        let steps = speed * FRAMES_WORTH_A_PAGE / ground.lattice_step()[0];
        if role == Role::Main {
            self.eye = lod.ranges.eye;
        }
        let need = Need {
            eye: self.eye,
            fallback_levels: match role {
                _ if complete => 0,
                Role::Main => 2,
                _ => 3,
            },
            is_main: role == Role::Main,
            finest_level: (steps.max(1.0).log2() as u32).min(ground.lattice.root_level),
            drift: DRIFTS[usize::from(speed == 0.0)],
        };
        let mut pages = self.pages.borrow_mut();
        lod.selection.pages.iter().for_each(|page| pages.request(&self.shading, page, &need));
    }

    pub fn fill_pages(&self, gpu: &Gpu) {
        self.pages.borrow_mut().fill(gpu, &self.shading, &self.eye);
    }

    /// Returns the share of the picture that borrowed a larger tile's page.
    pub fn draw(&self, pass: &GroundPass) -> f64 {
        let (pages, selection) = (self.pages.borrow(), &pass.lod.selection);
        pass.gpu.apply(pass.state);
        pass.haze.set(pass.view.bind(&self.program), pass.view);
        self.program.texture("uPages", &pages.texture).set("uBias", [BIAS - self.shading.sharpness]);
        let (chunks, mut borrowed) = (pass.bind_chunks(&self.program), 0.0);
        for wanted in &selection.pages {
            let Some(page) = pages.find(&self.shading, wanted.tile) else { continue };
            chunks.draw(&selection.chunks[wanted.chunks.clone()], Part::Ground, |block| {
                self.program.set("uPage", page.frame_of(block));
            });
            if page.tile != wanted.tile && pass.view.role == Role::Main {
                borrowed += self.share_of_picture(wanted.tile, pass.view);
            }
        }
        borrowed
    }

    /// Taking the tile as flat between its corners, with nothing in front of it.
    fn share_of_picture(&self, tile: Tile, view: &View) -> f64 {
        let ground = &self.shading.ground;
        let [[u0, v0], [u1, v1]] = tile.unit_square(ground);
        let corners =
            [[u0, v0], [u0, v1], [u1, v1], [u1, v0]].map(|[u, v]| ground.point(u, v) - view.eye.coords);
        let facing = if ground.is_mirrored() { -1.0 } else { 1.0 };
        (Footprint::of(corners, &view.view_projection).share() * facing).max(0.0)
    }
}
