//! The ground cover pass for one camera: swaying cards of grass and flowers, and stones.
//!
//! Clumps come from two samples around the eye, a far and a near one. Each sample is cut into cells. A cell is planted
//! when it comes into view, and then stays on the GPU.

use std::rc::Rc;

use nalgebra::Point3;

use super::context::PlantContext;
use super::cover::{BOULDERS, Cover, NEAR_SAMPLE};
use super::cover_cell::{CellCards, Corner, CoverCell, LAYOUT};
use super::models::{Instance, Instances};
use crate::Error;
use crate::gl::{Geometry, Gpu};
use crate::render::geometry_cache::{CacheSize, Entry, Freshness, GeometryCache};
use crate::render::light::Light;
use crate::render::view::{Role, View};
use crate::world::geometry::frustum::Aabb;
use crate::world::geometry::rect::Rect;
use crate::world::heights::ray;
use crate::world::math::ramp;
use crate::world::plants::cover::WrappedSample;

/// Clumps shrink away over this last share of their sample's reach.
const FADE_SHARE: f64 = 0.35;
/// Gusts travel this far in one period of the sway, in clump heights.
const GUST_LENGTH: f64 = 30.0;
/// The frequency of the sway.
const SWAYS_PER_SECOND: f64 = 0.35;
/// The wind's direction, in x and z.
const WIND: [f64; 2] = [1.0, 0.6];
/// How far aside a clump can sway, in its heights. More would cull less.
const REACH_ASIDE: f64 = 1.2;

#[derive(Clone, Copy, PartialEq, Eq, Hash)]
struct CellKey {
    /// An index into `Cover::samples`.
    sample: usize,
    /// The cell's place in the sample's grid.
    cell: [i64; 2],
}

struct VisibleCell {
    /// From the eye to the cell's middle.
    distance: f64,
    key: CellKey,
}

pub(super) struct CoverView {
    cover: Rc<Cover>,
    /// A cell in which nothing grows is cached too, with `None`.
    cache: GeometryCache<CellKey, Corner, Option<CoverCell>>,
    cards: CellCards,
    stones: Instances,
    /// One triangle of no size, which is drawn for `View::warm_up`.
    nothing: Geometry<Corner>,
    /// The cells that the main view shows, nearest first.
    in_view: Vec<VisibleCell>,
}

impl CoverView {
    pub fn new(gpu: &Gpu, cover: &Rc<Cover>) -> Result<Self, Error> {
        let entries = cover.samples.iter().map(WrappedSample::most_cells).sum();
        Ok(Self {
            cover: cover.clone(),
            cache: GeometryCache::new(gpu, LAYOUT, CacheSize { entries, bytes: usize::MAX }),
            cards: CellCards::new(),
            stones: Instances::new(),
            nothing: Geometry::degenerate(gpu, LAYOUT)?,
            in_view: Vec::with_capacity(entries),
        })
    }

    /// Switches to a later version of the cover that has the same samples. The cells in the `touched` rectangles of the
    /// unit square will be planted again. With `is_outdated`, all cells will.
    pub fn take_changes(&mut self, cover: &Rc<Cover>, is_outdated: bool, touched: &[Rect]) {
        self.cover = cover.clone();
        let ground = &cover.rules.habitat.sampler.ground;
        if is_outdated {
            self.cache.outdate();
        } else if !touched.is_empty() {
            self.cache.outdate_where(|&CellKey { sample, cell }, _| {
                let square = cover.samples[sample].square(cell).transformed(&ground.to_local);
                ground.rect_of(&square).overlaps_any(touched)
            });
        }
    }

    pub fn is_animated(&self) -> bool {
        !self.in_view.is_empty() && self.has_plants() && self.cover.material.number("sway") != 0.0
    }

    /// False for a cover of stones alone.
    fn has_plants(&self) -> bool {
        self.cover.rules.stones < 1.0
    }

    pub fn begin_frame(&mut self) {
        self.cache.begin_frame();
    }

    /// Finds the cells in view, and plants those that are new. With `complete`, no outdated cell waits for its turn.
    /// Returns whether all cells in view are up to date.
    pub fn plan(&mut self, view: &View, light: &Light, complete: bool) -> Result<bool, Error> {
        let rules = &self.cover.rules;
        let eye = view.eye;
        let frustum = view.frustum();
        let margin = self.cover.tallest() * REACH_ASIDE;
        let is_seen = |bounds: &Aabb| {
            let from_eye = Aabb { min: bounds.min - eye.coords, max: bounds.max - eye.coords };
            frustum.touches(&from_eye.grown(margin))
        };
        let distance_to_ground = ray::clearance(&rules.habitat.sampler.ground, &eye);

        let mut is_settled = true;
        self.in_view.clear();
        for (number, sample) in self.cover.samples.iter().enumerate() {
            let reach = sample.reach();
            let is_out_of_reach = distance_to_ground >= reach
                || rules.areas.as_ref().is_some_and(|areas| !areas.near(eye.x, eye.z, reach));
            if is_out_of_reach {
                continue;
            }
            for (cell, rough_bounds) in sample.cells_around(&eye) {
                if !is_seen(&rough_bounds) {
                    continue;
                }
                let key = CellKey { sample: number, cell };
                match self.cache.check(&key, complete) {
                    Freshness::Fresh => {}
                    Freshness::Waiting => is_settled = false,
                    Freshness::Due => {
                        let planted = self.cards.build(sample.plant(rules, cell), rules, light);
                        self.cache.store(key, &self.cards.corners, &self.cards.indices, planted)?;
                    }
                }
                // A planted cell has a much tighter box.
                let Some(Entry { details: Some(planted), .. }) = self.cache.get(&key) else { continue };
                let bounds = &planted.bounds;
                if bounds.distance(&eye) < reach && is_seen(bounds) {
                    self.in_view.push(VisibleCell { distance: (bounds.centre() - eye).norm(), key });
                }
            }
        }
        self.in_view.sort_unstable_by(|a, b| a.distance.total_cmp(&b.distance));
        Ok(is_settled)
    }

    /// Of all ground cover, the water mirrors only boulders.
    pub fn draw(&mut self, context: &PlantContext) {
        let is_main = context.view.role == Role::Main;
        if is_main || self.cover.material.flag(BOULDERS) {
            self.draw_stones(context);
        }
        if is_main && self.has_plants() {
            self.draw_plants(context);
        }
    }

    fn draw_plants(&self, context: &PlantContext) {
        let view = context.view;
        let cover = &*self.cover;
        let [_, largest_clump] = cover.rules.clump_size;
        let gust_length = GUST_LENGTH * f64::from(largest_clump.max(1e-3));
        // How fast the sway's phase changes along x and z, in periods for each world unit.
        let [rate_x, rate_z] = WIND.map(|share| share / gust_length);
        let phase_at =
            |at: &Point3<f64>| (at.x * rate_x + at.z * rate_z - view.time * SWAYS_PER_SECOND).fract();

        let program = context.bind(&cover.program, &cover.material);
        program
            .texture("uMap", &cover.texture)
            .set("uWind", [rate_x as f32, rate_z as f32, cover.material.number("sway")])
            .set("uCutoutSize", cover.rules.grid.map(|count| f32::from(count).recip()))
            .set("uTint", cover.colouring.tint)
            .set("uBrightness", cover.colouring.brightness)
            .set("uDryness", cover.colouring.dryness);
        if view.warm_up {
            self.nothing.draw();
        }
        let near_reach = cover.samples[NEAR_SAMPLE].reach();
        for VisibleCell { key, .. } in &self.in_view {
            let Some(Entry { geometry, details: Some(cell), .. }) = self.cache.get(key) else { continue };
            let reach = cover.samples[key.sample].reach();
            let fade_width = reach * FADE_SHARE;
            program
                .set("uRanges", [reach, fade_width.recip(), near_reach.recip()].map(|value| value as f32))
                .set("uCell", (cell.origin - view.eye).push(phase_at(&cell.origin)).cast::<f32>());
            geometry.draw();
        }
    }

    fn draw_stones(&mut self, context: &PlantContext) {
        let frustum = context.view.frustum();
        let tint = self.cover.material.vector("stoneTint");
        for VisibleCell { key, .. } in &self.in_view {
            let Some(Entry { details: Some(cell), .. }) = self.cache.get(key) else { continue };
            let origin = (cell.origin - context.view.eye).cast::<f32>();
            let reach = self.cover.samples[key.sample].reach() as f32;
            for stone in &cell.stones {
                let root = origin + stone.root;
                let size_factor = ramp(reach - root.norm(), 0.0, reach * FADE_SHARE as f32);
                if size_factor > 0.0 && frustum.touches_sphere(&root.cast().into(), stone.width.into()) {
                    self.stones.add(&Instance {
                        root,
                        height: stone.height * size_factor,
                        width: stone.width * size_factor,
                        turn: stone.turn,
                        tint: tint * stone.brightness,
                        sunlight: stone.sunlight,
                        opacity: 1.0,
                        is_at_lens: false,
                    });
                }
            }
        }
        self.stones.flush(context, &self.cover.stones, &self.cover.material);
    }
}
