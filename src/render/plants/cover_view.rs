//! The ground cover pass for one camera: cells of the wrapped sample at two ranges, as swaying cards and as stones.

use std::rc::Rc;

use nalgebra::Point3;

use super::context::PlantContext;
use super::cover::{BOULDERS, Cover};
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

/// Clumps shrink away over this share of their reach.
const FADE_SHARE: f64 = 0.35;
/// Gusts travel this far in one period of the sway, in clump heights.
const GUST_LENGTH: f64 = 30.0;
const SWAYS_PER_SECOND: f64 = 0.35;
/// The wind's direction, in x and z.
const WIND: [f64; 2] = [1.0, 0.6];
/// How far aside a clump can sway, in its heights. More would cull less.
const REACH_ASIDE: f64 = 1.2;

/// A sample's number, and one of its cells.
type CellKey = (usize, [i64; 2]);

pub(super) struct CoverView {
    cover: Rc<Cover>,
    cache: GeometryCache<CellKey, Corner, Option<CoverCell>>,
    cards: CellCards,
    stones: Instances,
    /// One triangle of no size.
    nothing: Geometry<Corner>,
    /// The cells in view, nearest first, each with its distance.
    in_view: Vec<(f64, CellKey)>,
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

    /// Takes up a later version with the same samples. The cells in the `touched` rectangles are planted again, or with
    /// `is_outdated` all of them.
    pub fn take_changes(&mut self, cover: &Rc<Cover>, is_outdated: bool, touched: &[Rect]) {
        self.cover = cover.clone();
        let ground = &cover.rules.habitat.sampler.ground;
        if is_outdated {
            self.cache.outdate();
        } else if !touched.is_empty() {
            self.cache.outdate_where(|&(sample, cell), _| {
                let square = cover.samples[sample].square(cell).transformed(&ground.to_local);
                ground.rect_of(&square).overlaps_any(touched)
            });
        }
    }

    pub fn is_animated(&self) -> bool {
        !self.in_view.is_empty() && self.cover.rules.stones < 1.0 && self.cover.material.number("sway") != 0.0
    }

    pub fn begin_frame(&mut self) {
        self.cache.begin_frame();
    }

    /// Finds the cells in view, and plants those that are new. Returns whether none is left outdated.
    pub fn plan(&mut self, view: &View, light: &Light, complete: bool) -> Result<bool, Error> {
        let (eye, frustum, margin) = (view.eye, view.frustum(), self.cover.tallest() * REACH_ASIDE);
        let is_seen = |bounds: &Aabb| {
            frustum
                .touches(&Aabb { min: bounds.min - eye.coords, max: bounds.max - eye.coords }.grown(margin))
        };
        let clearance = ray::clearance(&self.cover.rules.habitat.sampler.ground, &eye);
        let mut settled = true;
        self.in_view.clear();
        for (number, sample) in self.cover.samples.iter().enumerate() {
            let reach = sample.reach();
            if clearance >= reach
                || self.cover.rules.areas.as_ref().is_some_and(|areas| !areas.near(eye.x, eye.z, reach))
            {
                continue;
            }
            for (cell, _) in sample.cells_around(&eye).filter(|(_, bounds)| is_seen(bounds)) {
                let key = (number, cell);
                let freshness = self.cache.check(&key, complete);
                settled &= freshness != Freshness::Waiting;
                if freshness == Freshness::Due {
                    let planted =
                        self.cards.build(sample.plant(&self.cover.rules, cell), &self.cover.rules, light);
                    self.cache.store(key, &self.cards.corners, &self.cards.indices, planted)?;
                }
                let bounds = self.cache.get(&key).and_then(|entry| Some(entry.details.as_ref()?.bounds));
                if let Some(bounds) = bounds.filter(|bounds| bounds.distance(&eye) < reach && is_seen(bounds))
                {
                    self.in_view.push(((bounds.centre() - eye).norm(), key));
                }
            }
        }
        self.in_view.sort_unstable_by(|a, b| a.0.total_cmp(&b.0));
        Ok(settled)
    }

    pub fn draw(&mut self, context: &PlantContext) {
        if context.view.role == Role::Main || self.cover.material.flag(BOULDERS) {
            self.draw_stones(context);
        }
        if context.view.role == Role::Main && self.cover.rules.stones < 1.0 {
            self.draw_clumps(context);
        }
    }

    fn draw_clumps(&self, context: &PlantContext) {
        let (view, program) = (context.view, context.bind(&self.cover.program, &self.cover.material));
        let gusts =
            WIND.map(|share| share / (GUST_LENGTH * f64::from(self.cover.rules.clump_size[1].max(1e-3))));
        let phase_at =
            |at: &Point3<f64>| (at.x * gusts[0] + at.z * gusts[1] - view.time * SWAYS_PER_SECOND).fract();
        program
            .texture("uMap", &self.cover.texture)
            .set("uWind", [gusts[0] as f32, gusts[1] as f32, self.cover.material.number("sway")])
            .set("uCutoutSize", self.cover.rules.grid.map(|count| f32::from(count).recip()))
            .set("uTint", self.cover.tint)
            .set("uBrightness", self.cover.variation[0])
            .set("uDryness", self.cover.variation[1]);
        if view.warm_up {
            self.nothing.draw();
        }
        for (_, key) in &self.in_view {
            let Some(Entry { geometry, details: Some(cell), .. }) = self.cache.get(key) else { continue };
            let reach = self.cover.samples[key.0].reach();
            let ranges = [reach, (reach * FADE_SHARE).recip(), self.cover.samples[1].reach().recip()];
            program
                .set("uRanges", ranges.map(|value| value as f32))
                .set("uCell", (cell.origin - view.eye).push(phase_at(&cell.origin)).cast::<f32>());
            geometry.draw();
        }
    }

    fn draw_stones(&mut self, context: &PlantContext) {
        let (frustum, tint) = (context.view.frustum(), self.cover.material.vector("stoneTint"));
        for (_, key) in &self.in_view {
            let Some(Entry { details: Some(cell), .. }) = self.cache.get(key) else { continue };
            let (origin, reach) =
                ((cell.origin - context.view.eye).cast::<f32>(), self.cover.samples[key.0].reach() as f32);
            for stone in &cell.stones {
                let root = origin + stone.root;
                let left = ramp(reach - root.norm(), 0.0, reach * FADE_SHARE as f32);
                if left > 0.0 && frustum.touches_sphere(&root.cast().into(), stone.width.into()) {
                    self.stones.add(&Instance {
                        root,
                        height: stone.height * left,
                        width: stone.width * left,
                        turn: stone.turn,
                        tint: tint * stone.brightness,
                        sunlight: stone.sunlight,
                        fade: 1.0,
                        is_at_lens: false,
                    });
                }
            }
        }
        self.stones.flush(context, &self.cover.stones, &self.cover.material);
    }
}
