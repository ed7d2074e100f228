//! The ground cover pass for one camera: swaying cards of grass and flowers, and stones.
//!
//! Clumps come from two or three samples around the eye, each with its own reach. A sample is cut into cells, which
//! are planted when they come into view, and drawn in blocks.

use std::rc::Rc;

use super::context::PlantContext;
use super::cover::{BOULDERS, Cover};
use super::cover_block::{BlockMesh, Heading, LAYOUT, Plants};
use super::cover_cell::{Card, Planter};
use super::cover_focus::Focus;
use super::cover_grid::{CoverGrid, Sighting, Survey};
use super::models::{Instance, Instances};
use super::wind;
use crate::Error;
use crate::gl::{Geometry, Gpu};
use crate::render::light::Light;
use crate::render::view::{Role, View};
use crate::world::geometry::frustum::Aabb;
use crate::world::geometry::rect::Rect;
use crate::world::math::ramp;

/// Stones shrink away over this last share of their sample's reach.
const STONE_FADE: f32 = 0.35;

struct VisibleCells {
    /// An index into `Cover::bands`.
    band: usize,
    sighting: Sighting,
    heading: Heading,
}

pub(super) struct CoverView {
    gpu: Gpu,
    cover: Rc<Cover>,
    /// One for each of `Cover::bands`.
    grids: Vec<CoverGrid>,
    planter: Planter,
    mesh: BlockMesh,
    stones: Instances,
    /// One triangle of no size, which is drawn for `View::warm_up`.
    nothing: Geometry<Card>,
    /// The main view's.
    focus: Focus,
    /// The cells that the main view shows, nearest first.
    in_view: Vec<VisibleCells>,
    /// Counts the calls of `begin_frame`.
    frame: u64,
}

impl CoverView {
    pub fn new(gpu: &Gpu, cover: &Rc<Cover>) -> Result<Self, Error> {
        let grids: Vec<_> = cover.bands.iter().map(CoverGrid::new).collect();
        Ok(Self {
            gpu: gpu.clone(),
            cover: cover.clone(),
            in_view: Vec::with_capacity(grids.iter().map(|grid| grid.sightings.capacity()).sum()),
            grids,
            planter: Planter::new(),
            mesh: BlockMesh::new(),
            stones: Instances::new(),
            nothing: Geometry::degenerate(gpu, LAYOUT)?,
            focus: Focus::default(),
            frame: 0,
        })
    }

    /// Switches to a later version of the cover that has the same samples. The cells in the `touched` rectangles of the
    /// unit square will be planted again. With `is_outdated`, all cells will.
    pub fn take_changes(&mut self, cover: &Rc<Cover>, is_outdated: bool, touched: &[Rect]) {
        self.cover = cover.clone();
        if !is_outdated && touched.is_empty() {
            return;
        }
        let ground = &cover.rules.habitat.sampler.ground;
        for (grid, band) in self.grids.iter_mut().zip(&cover.bands) {
            let is_touched = |cell| {
                let square = band.sample.square(cell).grown(cover.tallest());
                ground.rect_of(&square.transformed(&ground.to_local)).overlaps_any(touched)
            };
            grid.outdate_where(|cell| is_outdated || is_touched(cell));
        }
    }

    pub fn is_animated(&self) -> bool {
        !self.in_view.is_empty() && self.cover.material.number("sway") != 0.0
    }

    pub fn begin_frame(&mut self) {
        self.frame += 1;
    }

    /// Finds the cells in view, and plants those that are new. With `complete`, no outdated cell waits for its turn.
    /// Returns whether all cells in view are up to date.
    pub fn plan(&mut self, view: &View, light: &Light, complete: bool) -> Result<bool, Error> {
        let cover = &*self.cover;
        let eye = view.eye;
        let frustum = view.frustum();
        let margin = cover.widest();
        let least_reach = cover.bands.iter().map(|band| band.sample.reach()).fold(f64::MAX, f64::min);
        self.focus = Focus::new(view, &cover.rules.habitat.sampler.ground, least_reach);
        let distance_if_seen = |bounds: &Aabb| {
            let from_eye = Aabb { min: bounds.min - eye.coords, max: bounds.max - eye.coords };
            frustum.touches(&from_eye.grown(margin)).then(|| bounds.distance(&eye))
        };
        let frame = (!complete).then_some(self.frame);
        let survey = Survey { cover, light, focus: self.focus, distance_if_seen, frame };

        let [columns, _] = cover.rules.grid;
        let forward = -view.rotation.row(2).transpose().xyz();
        let mut is_settled = true;
        self.in_view.clear();
        for (number, (grid, band)) in self.grids.iter_mut().zip(&cover.bands).enumerate() {
            is_settled &= grid.plan(band, &survey, &mut self.planter);
            grid.fill_blocks(&self.gpu, band, columns, &mut self.mesh)?;
            // Of the cell around the eye, only the part ahead shows.
            let behind_eye = eye - forward * band.sample.cell_width() / 2.0;
            self.in_view.extend(grid.sightings.iter().map(|&sighting| VisibleCells {
                band: number,
                sighting,
                heading: Heading::along(&(sighting.middle - behind_eye)),
            }));
        }
        self.in_view.sort_unstable_by(|a, b| a.sighting.distance.total_cmp(&b.sighting.distance));
        Ok(is_settled)
    }

    /// Of all ground cover, the water mirrors only boulders, and plants that keep to its shore.
    pub fn draw(&mut self, context: &PlantContext) {
        let is_main = context.view.role == Role::Main;
        if is_main || self.cover.material.flag(BOULDERS) {
            self.draw_stones(context);
        }
        self.draw_plants(context, Plants::Grass);
        self.draw_plants(context, Plants::Flowers);
    }

    fn draw_plants(&self, context: &PlantContext, plants: Plants) {
        let view = context.view;
        let cover = &*self.cover;
        if self.in_view.is_empty() && !view.warm_up {
            return;
        }
        let Some(program) = cover.program(plants, view.role) else { return };
        let program = context.bind(program, &cover.material);
        wind::set(program, view);
        self.focus.set(program, view);
        program
            .texture("uMap", &cover.texture)
            .set("uSkyGradient", context.light.lighting.sky_gradient().cast::<f32>())
            .set("uGrid", cover.rules.grid.map(f32::from))
            .set("uTint", cover.colouring.tint)
            .set("uVariationTone", cover.colouring.dryness.push(cover.colouring.brightness));
        if let Some(petals) = &cover.petals {
            program.texture("uPetals", petals);
        }
        if view.warm_up {
            self.nothing.draw();
        }
        for VisibleCells { band, sighting, heading } in &self.in_view {
            let span = cover.bands[*band].span(&self.focus);
            let block = self.grids[*band].block(sighting.slot);
            program
                .set("uRanges", [span.start, span.end, cover.near_reach().recip()].map(|value| value as f32))
                .set("uKeptShare", cover.bands[*band].kept_share)
                .set("uBlock", (block.origin - view.eye).cast::<f32>());
            block.draw(plants, sighting.cells, *heading);
        }
    }

    fn draw_stones(&mut self, context: &PlantContext) {
        let frustum = context.view.frustum();
        let tint = self.cover.material.vector("stoneTint");
        let focus = (self.focus.point - context.view.eye).cast::<f32>();
        for (grid, band) in self.grids.iter().zip(&self.cover.bands) {
            let reach = band.sample.reach() as f32;
            for cell in grid.stony_cells() {
                let origin = (cell.origin - context.view.eye).cast::<f32>();
                for stone in &cell.stones {
                    let root = origin + stone.root;
                    let range = self.focus.range((root - focus).norm().into()) as f32;
                    let size_factor = ramp(reach - range, 0.0, reach * STONE_FADE);
                    if size_factor > 0.0 && frustum.touches_sphere(&root.cast().into(), stone.width.into()) {
                        self.stones.add(&Instance {
                            root,
                            height: stone.height * size_factor,
                            width: stone.width * size_factor,
                            orientation: stone.orientation,
                            tint: tint.component_mul(&stone.tint),
                            foot_tint: stone.foot_tint,
                            sunlight: stone.sunlight,
                            sun_grid: stone.sun_grid,
                            ..Instance::PLAIN
                        });
                    }
                }
            }
        }
        self.stones.flush(context, &self.cover.stones, &self.cover.material);
    }
}
