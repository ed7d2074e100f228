//! The ground cover pass: the wrapped sample at two ranges, as swaying cards and as stones.

use std::rc::Rc;
use std::sync::Arc;

use nalgebra::{Point3, Vector3};

use super::context::PlantContext;
use super::cover_cell::{CellCards, Corner, CoverCell, LAYOUT};
use super::models::{Instance, Models};
use super::stones;
use crate::assets::Material;
use crate::assets::scene::GroundCoverNode;
use crate::gl::{Geometry, Program, Texture};
use crate::render::geometry_cache::{CacheSize, Entry, Freshness, GeometryCache};
use crate::render::images::{Content, Uploader, mean_colour};
use crate::render::light::Light;
use crate::render::resource_cache::{Same, Sendable};
use crate::render::settings::QualityPreset;
use crate::render::shaders;
use crate::render::view::{Role, View};
use crate::scene::material_rules::recolouring;
use crate::world::geometry::areas::Areas;
use crate::world::geometry::frustum::Aabb;
use crate::world::geometry::rect::Rect;
use crate::world::heights::ray;
use crate::world::layer_sampler::Habitat;
use crate::world::math::ramp;
use crate::world::plants::cover::{CoverRules, WrappedSample};
use crate::{Error, Scene};

const BOULDERS: u8 = 1;
/// Clumps shrink away over this share of their reach.
const FADE_SHARE: f64 = 0.35;
/// Gusts travel this far in one period of the sway, in clump heights.
const GUST_LENGTH: f64 = 30.0;
const SWAYS_PER_SECOND: f64 = 0.35;
/// The wind's direction, in x and z.
const WIND: [f64; 2] = [1.0, 0.6];
/// The factors by which plants may move towards the ground's colour. Wider ones blend in better where the clumps thin
/// out, and keep less of the picture's own.
const COLOUR_MATCH: [f32; 2] = [0.7, 1.3];
/// Colours are divided by, so no channel counts as less.
const DARKEST: f32 = 0.01;
/// What dry ground gains in each channel, as in `material.glsl`.
const DRYING: Vector3<f32> = Vector3::new(1.2, 0.3, 0.0);
/// The ranges go by this power of the quality's share of clumps. At 0.5 the density would stay the same, and the meadow
/// end too near.
const RANGE_EXPONENT: f32 = 0.3;
/// Softens the edge of a stone's lit side.
const STONE_TRANSLUCENCY: f32 = 0.1;
/// In a clump's sizes: how high it can reach, and in those heights, how far aside as it sways. More culls less.
const REACH_UP: f64 = 1.5;
const REACH_ASIDE: f64 = 1.2;

pub(super) struct Cover {
    material: Material,
    rules: CoverRules,
    /// Keeps the rules' areas in the cache.
    _areas: Sendable<Areas>,
    samples: Rc<[WrappedSample; 2]>,
    /// The material's tint, times what brings the plants' mean colour close to their layer's.
    tint: Vector3<f32>,
    /// What the ground's brightness and dryness do to each channel, as in `material.glsl`.
    variation: [Vector3<f32>; 2],
    texture: Rc<Texture>,
    program: Rc<Program>,
    nothing: Geometry<Corner>,
    stones: Models,
    cache: GeometryCache<CellKey, Corner, Option<CoverCell>>,
    cards: CellCards,
    /// The cells in view, nearest first, each with its distance.
    in_view: Vec<(f64, CellKey)>,
}

/// A sample's number, and one of its cells.
type CellKey = (usize, [i64; 2]);

/// `Cover::tint` and `Cover::variation`. The first tile that has the plants' layer gives their colour.
fn colours(scene: &Scene, material: &Material, habitat: &Habitat) -> (Vector3<f32>, [Vector3<f32>; 2]) {
    let mut layers = scene.grounds[0].mosaic.tiles.iter().zip(habitat.layers.iter().flatten());
    let (terrain, layer) = layers.find_map(|(tile, layer)| Some((tile.terrain, (*layer)?))).unzip();
    let terrain = &scene.description.terrains[terrain.unwrap_or(0)].material;
    let (mut tint, mut drying) = (material.vector("tint"), Vector3::zeros());
    if let Some((layer, map)) = layer.zip(material.texture("coverMap")) {
        let (name, own) =
            (&terrain.layers()[layer], mean_colour(&map.image, true).map(|channel| channel.max(DARKEST)));
        let ground = terrain.texture(&format!("{name}Map")).map_or(own, |map| mean_colour(&map.image, true));
        let wanted =
            ground.zip_map(&own, |ground, own| ground.clamp(own * COLOUR_MATCH[0], own * COLOUR_MATCH[1]));
        tint.component_mul_assign(&(recolouring(terrain, name) * wanted).component_div(&own));
        let colour = (recolouring(terrain, name) * ground).map(|channel| channel.max(DARKEST));
        drying = (DRYING * (colour.y - colour.z)).component_div(&colour);
    }
    (tint, [Vector3::repeat(1.0), drying].map(|effect| effect * terrain.number("variation")))
}

impl Cover {
    pub fn new(
        uploader: &mut Uploader,
        scene: &Scene,
        node: &GroundCoverNode,
        preset: &QualityPreset,
    ) -> Result<Self, Error> {
        let (material, multisampled) = (&node.material, preset.samples > 0);
        let areas = uploader
            .resources
            .share(Same(node.areas.clone()), |_, _| Ok(Arc::new(Areas::new(&node.areas))))?;
        let rules = CoverRules {
            habitat: scene.habitat(node.layer.as_deref()),
            areas: (!node.areas.is_empty()).then(|| Arc::clone(&areas)),
            seed: material.number("seed") as i64,
            flowers: material.number("flowers").clamp(0.0, 1.0),
            stones: material.number("stones").clamp(0.0, 1.0),
            clump_size: material.pair("clumpSize"),
            stone_size: material.pair("stoneSize"),
            grid: material.pair("coverGrid").map(|count| count.round().clamp(1.0, 64.0) as u8),
        };
        let (tint, variation) = colours(scene, material, &rules.habitat);
        // A lower quality covers less ground as densely, which looks better than a thin meadow.
        let count = (material.number("clumps").clamp(0.0, 1e6) * preset.plants) as usize;
        let ranges = material
            .pair("ranges")
            .map(|range| f64::from(range.max(1e-3) * preset.plants.powf(RANGE_EXPONENT)));
        let stone_map = uploader.required(material, "stoneMap", Content::Colour)?;
        let stone = if material.flag(BOULDERS) { &stones::BOULDER } else { &stones::PEBBLE };
        let samples = uploader.resources.share((count, ranges, rules.seed), |_, _| {
            Ok(ranges.map(|range| WrappedSample::new(count, range, rules.seed)))
        })?;
        let entries = samples.iter().map(WrappedSample::most_cells).sum();
        Ok(Self {
            material: material.clone(),
            samples,
            rules,
            _areas: areas,
            tint,
            variation,
            texture: uploader.required(material, "coverMap", Content::Cutout)?,
            program: uploader.resources.program(&shaders::CLUMP, &[("MULTISAMPLED", multisampled)])?,
            nothing: Geometry::degenerate(&uploader.resources.gpu, LAYOUT)?,
            stones: Models::new(
                uploader.resources,
                stone,
                1.0,
                (vec![(0..stone.indices.len(), stone_map)], false),
                STONE_TRANSLUCENCY,
                multisampled,
            )?,
            cache: GeometryCache::new(
                &uploader.resources.gpu,
                LAYOUT,
                CacheSize { entries, bytes: usize::MAX },
            ),
            cards: CellCards::new(),
            in_view: Vec::with_capacity(entries),
        })
    }

    pub fn inherit(&mut self, old: Self, is_shaded_alike: bool) {
        if Rc::ptr_eq(&self.samples, &old.samples) {
            self.cache = old.cache;
            if self.rules != old.rules || !is_shaded_alike {
                self.cache.outdate();
            }
        }
    }

    pub fn tallest(&self) -> f64 {
        self.rules.clump_size.into_iter().chain(self.rules.stone_size).fold(0.0, f32::max) as f64 * REACH_UP
    }

    pub fn is_animated(&self) -> bool {
        !self.in_view.is_empty() && self.rules.stones < 1.0 && self.material.number("sway") != 0.0
    }

    /// The ground or its shade has changed in the `edited` rectangles.
    pub fn begin_frame(&mut self, edited: &[Rect]) {
        let ground = &self.rules.habitat.sampler.ground;
        if !edited.is_empty() {
            self.cache.outdate_where(|&(sample, cell), _| {
                ground
                    .rect_of(&self.samples[sample].square(cell).transformed(&ground.to_local))
                    .overlaps_any(edited)
            });
        }
        self.cache.begin_frame();
    }

    /// Finds the cells in view, and plants those that are new. Returns whether none is left outdated.
    pub fn plan(&mut self, view: &View, light: &Light, complete: bool) -> Result<bool, Error> {
        let (eye, frustum, margin) = (view.eye, view.frustum(), self.tallest() * REACH_ASIDE);
        let is_seen = |bounds: &Aabb| {
            frustum
                .touches(&Aabb { min: bounds.min - eye.coords, max: bounds.max - eye.coords }.grown(margin))
        };
        let clearance = ray::clearance(&self.rules.habitat.sampler.ground, &eye);
        let mut settled = true;
        self.in_view.clear();
        for (number, sample) in self.samples.iter().enumerate() {
            let reach = sample.reach();
            if clearance >= reach
                || self.rules.areas.as_ref().is_some_and(|areas| !areas.near(eye.x, eye.z, reach))
            {
                continue;
            }
            for (cell, _) in sample.cells_around(&eye).filter(|(_, bounds)| is_seen(bounds)) {
                let key = (number, cell);
                let freshness = self.cache.check(&key, complete);
                settled &= freshness != Freshness::Waiting;
                if freshness == Freshness::Due {
                    let planted = self.cards.build(sample.plant(&self.rules, cell), &self.rules, light);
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
        if context.view.role == Role::Main || self.material.flag(BOULDERS) {
            self.draw_stones(context);
        }
        if context.view.role == Role::Main && self.rules.stones < 1.0 {
            self.draw_clumps(context);
        }
    }

    fn draw_clumps(&self, context: &PlantContext) {
        let (view, program) = (context.view, context.bind(&self.program));
        let gusts = WIND.map(|share| share / (GUST_LENGTH * f64::from(self.rules.clump_size[1].max(1e-3))));
        let phase_at =
            |at: &Point3<f64>| (at.x * gusts[0] + at.z * gusts[1] - view.time * SWAYS_PER_SECOND).fract();
        program
            .texture("uMap", &self.texture)
            .set("uWind", [gusts[0] as f32, gusts[1] as f32, self.material.number("sway")])
            .set("uCutoutSize", self.rules.grid.map(|count| f32::from(count).recip()))
            .set("uTint", self.tint)
            .set("uBrightness", self.variation[0])
            .set("uDryness", self.variation[1]);
        if view.warm_up {
            self.nothing.draw();
        }
        for (_, key) in &self.in_view {
            let Some(Entry { geometry, details: Some(cell), .. }) = self.cache.get(key) else { continue };
            let reach = self.samples[key.0].reach();
            let ranges = [reach, (reach * FADE_SHARE).recip(), self.samples[1].reach().recip()];
            program
                .set("uRanges", ranges.map(|value| value as f32))
                .set("uCell", (cell.origin - view.eye).push(phase_at(&cell.origin)).cast::<f32>());
            geometry.draw();
        }
    }

    fn draw_stones(&mut self, context: &PlantContext) {
        let (frustum, tint) = (context.view.frustum(), self.material.vector("stoneTint"));
        for (_, key) in &self.in_view {
            let Some(Entry { details: Some(cell), .. }) = self.cache.get(key) else { continue };
            let (origin, reach) =
                ((cell.origin - context.view.eye).cast::<f32>(), self.samples[key.0].reach() as f32);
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
        self.stones.flush(context);
    }
}
