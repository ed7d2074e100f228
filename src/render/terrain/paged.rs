//! The tuned path: cached chunks, with one fetch a pixel from the page cache.

use std::cell::RefCell;
use std::rc::Rc;

use nalgebra::{Point3, Vector4};

use super::chunks::Part;
use super::pages::{Need, Pages};
use super::shading::{Shading, Target};
use super::{GroundPass, TerrainInputs, ViewLod};
use crate::Error;
use crate::gl::{Gpu, Program};
use crate::render::images::Uploader;
use crate::render::shaders;
use crate::render::view::{Role, View};
use crate::world::frustum::Aabb;
use crate::world::lod::select::PageSize;
use crate::world::lod::tile::Tile;
use crate::world::pages::layout::PageLayouts;
use crate::world::pages::projection::{PageView, Projection};
use crate::world::pages::{LAYER_SIDE, PAGE_CONTENT};
use crate::world::screen::Footprint;

/// Pages are filtered twice, when filled and when drawn. Sharper mipmaps make up for that.
const BIAS: f32 = -0.5;
/// A tile that the eye crosses in fewer frames than this makes do with a larger tile's page: for a map, and
/// for a side page, which stays in view for longer as the eye goes by.
const FRAMES_WORTH_A_PAGE: [f64; 2] = [6.0, 1.5];
/// Tiles seen at a slant are larger by this share of their foreshortening.
const SLANT: f64 = 0.8;
/// How many levels up an ancestor may be, to stand in for a page that waits: in the main view, and in the water's.
const FALLBACK_LEVELS: [u32; 2] = [2, 3];

pub(super) struct Paged {
    shading: Shading,
    /// The main view's, in local space.
    eye: Point3<f64>,
    pages: Rc<RefCell<Pages>>,
    program: Rc<Program>,
    layouts: PageLayouts,
    /// For each page of the main view. The water's views have only maps, since ripples hide what those lack.
    projections: Vec<Projection>,
    /// Whether the driver has met every version of the material.
    is_warm: bool,
}

impl Paged {
    pub fn new(uploader: &mut Uploader, inputs: &TerrainInputs) -> Result<Self, Error> {
        let shading = Shading::new(uploader, inputs, Target::Pages)?;
        let pages = Pages::shared(uploader.resources, inputs.preset.page_layers, inputs.preset.filter)?;
        let capacity = pages.borrow().capacity();
        Ok(Self {
            layouts: PageLayouts::new(shading.wall_detail),
            projections: Vec::with_capacity(capacity),
            is_warm: false,
            shading,
            pages,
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
    pub fn request(&mut self, lod: &ViewLod, role: Role, speed: f64, most_slots: usize, complete: bool) {
        let Some(lod_view) = &lod.view else { return };
        let (ground, speed) = (&self.shading.ground, if complete { 0.0 } else { speed });
        let steps = FRAMES_WORTH_A_PAGE.map(|frames| speed * frames / ground.lattice_step()[0]);
        if role == Role::Main {
            self.eye = lod.ranges.eye;
        }
        let need = Need {
            view: PageView { eye: lod.ranges.eye, frustum: lod_view.frustum },
            eye: self.eye,
            fallback_levels: if complete { 0 } else { FALLBACK_LEVELS[usize::from(role != Role::Main)] },
            is_main: role == Role::Main,
            finest_levels: steps.map(|steps| (steps.max(1.0).log2() as u32).min(ground.lattice.root_level)),
            is_still: speed == 0.0,
        };
        let mut pages = self.pages.borrow_mut();
        if need.is_main {
            let view = (&need.view, &lod_view.pages);
            self.layouts.choose_all(ground, &lod.selection.pages, view, most_slots, &mut self.projections);
        }
        let mut layout = |tile, bounds: &Aabb| match need.is_main {
            true => self.layouts.choose(ground, tile, bounds, &need.view, &lod_view.pages),
            false => Projection::from_above(bounds),
        };
        for (at, page) in lod.selection.pages.iter().enumerate() {
            let projection =
                if need.is_main { self.projections[at] } else { layout(page.tile, &page.bounds) };
            pages.request(&self.shading, (page, projection), &need, &mut layout);
        }
    }

    pub fn fill_pages(&mut self, gpu: &Gpu) {
        self.pages.borrow_mut().fill(gpu, &self.shading, &self.eye, &mut self.is_warm);
    }

    /// Returns the share of the picture that borrowed a coarser page.
    pub fn draw(&self, pass: &GroundPass) -> f64 {
        let Some(lod_view) = &pass.lod.view else { return 0.0 };
        let view = PageView { eye: pass.lod.ranges.eye, frustum: lod_view.frustum };
        let (pages, selection) = (self.pages.borrow(), &pass.lod.selection);
        pass.gpu.apply(pass.state);
        pass.haze.set(pass.view.bind(&self.program), pass.view);
        self.program.texture("uPages", &pages.texture).set("uBias", [BIAS - self.shading.sharpness]);
        let (chunks, mut borrowed) = (pass.bind_chunks(&self.program), 0.0);
        for (at, wanted) in selection.pages.iter().enumerate() {
            let is_main = pass.view.role == Role::Main;
            let is_side = is_main && self.projections[at].is_from_the_side();
            let Some(found) = pages.find(&self.shading, wanted, is_side, &view) else { continue };
            let ([x, y, layer], rows) = (found.place.corner(), found.page.projection.rows_from(&view.eye));
            let [mut u, v] = [(rows[0], x), (rows[1], y)].map(|(row, corner)| {
                ((row + Vector4::w() * f64::from(corner)) / f64::from(LAYER_SIDE)).cast::<f32>()
            });
            u.y = layer as f32;
            self.program.set("uPageU", u).set("uPageV", v);
            chunks.draw(&selection.chunks[wanted.chunks.clone()], Part::Ground);
            if is_main && (found.key.tile != wanted.tile || is_side && !found.key.is_side) {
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
