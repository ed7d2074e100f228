//! Where the trees of a forest stand: some are scattered by rule, and some are placed one by one.
//!
//! Scattering tries a fixed sequence of places, and each place has its own random numbers. So any rectangle can be
//! planted alone, and gets the same trees as when the whole land is planted.

use std::ops::Range;
use std::sync::Arc;

use nalgebra::{Matrix4, Point3};
use rayon::prelude::*;

use super::even_points::indices_within;
use super::tree_bvh::Tree;
use crate::world::geometry::rect::Rect;
use crate::world::habitat::Habitat;
use crate::world::heights::ground::Ground;
use crate::world::heights::surround::{distance_outside, mirror};
use crate::world::math::{Random, even_point, mix, ramp, smoothstep, value_noise};

/// No more places than this are tried, however wide the land.
pub(crate) const MOST_PLACES: usize = 3_000_000;
/// Fewer places than this are not worth another thread.
const LEAST_PARALLEL_PLACES: usize = 4096;
/// The whole land is planted in this many bands, from north to south.
const BANDS: usize = 256;
/// The area, in square units, for which a density counts trees.
const HECTARE: f64 = 1e4;
/// A forest thins out over this distance into the surround, as a share of the terrain's side, so that it does not
/// end in a straight line.
const FRINGE: f64 = 0.1;
/// More than the rounding of a tree's place in the unit square, which is kept in single precision.
const PLACE_ROUNDING: f64 = 1e-6;
/// Trees thin out over this share of their range of heights, at the top of the range.
const TREE_LINE: f32 = 0.3;
/// Trees thin out over this share of their range of slopes, at the steep end of the range.
const STEEP_FADE: f32 = 0.2;
/// Trees thin out as their layer's share of the ground falls through this range. A narrower range gives a harder edge.
const LAYER_FADE: Range<f32> = 0.2..0.6;
/// A root stands above water by at least this share of the smallest tree's height.
const FREEBOARD: f64 = 0.1;
/// The cosine of the angle by which the noise of clearings is turned, so that woods do not line up with the axes.
const NOISE_TURN_COS: f64 = 0.8;
/// The sine of the angle by which the noise of clearings is turned.
const NOISE_TURN_SIN: f64 = 0.6;
/// The noise that frays the outlines of woods is this many times finer than the noise that makes the clearings.
const FINE_NOISE_FREQUENCY: f64 = 3.7;
/// The broad noise's share of the sum of both noises.
const BROAD_NOISE_WEIGHT: f32 = 0.7;
/// The fine noise's share of the sum of both noises.
const FINE_NOISE_WEIGHT: f32 = 0.3;
/// The sum of both noises is bell-shaped. A smoothstep over this range spreads it out until it is nearly uniform.
const NOISE_SPREAD: Range<f32> = 0.1..0.9;
/// A wood thins out into a clearing over this much of the spread noise, which runs from 0 to 1.
const WOOD_EDGE: f32 = 0.15;
/// At a wood's edge and at the tree line, trees reach only this share of their range of sizes.
const STUNTED: f32 = 0.3;
/// The range of a scattered tree's `Tree::girth`.
const GIRTHS: Range<f32> = 0.85..1.2;
/// The range of a scattered tree's `Tree::rank`. Rank 0 is left to placed trees.
const RANKS: Range<f32> = 1e-3..1.0;
/// A placed tree counts as off the ground once its root is this share of its height away from the ground.
const LIFTED: f64 = 0.1;

/// Everything that decides where a forest's trees stand.
#[derive(Clone)]
pub(crate) struct Planting {
    pub habitat: Habitat,
    pub seed: i64,
    /// The number of places that are tried on 100 x 100 units.
    pub density: f64,
    /// The lowest and highest world height at which trees are scattered.
    pub heights: [f32; 2],
    /// The least and greatest `Ground::slope` on which trees are scattered.
    pub slopes: [f32; 2],
    /// The share of the land that clearings take.
    pub clearings: f32,
    /// About how wide a clearing is, in local units.
    pub clearing_size: f64,
    /// The heights of the smallest and the largest scattered tree.
    pub sizes: [f32; 2],
    /// The share of a scattered tree's height that lies below the ground.
    pub sinking: f32,
    /// How far trees lean towards the ground's normal, from 0 to 1. They sink along their trunks.
    pub alignment: f32,
    /// The transform of each placed tree.
    pub placed: Arc<[Matrix4<f64>]>,
}

impl PartialEq for Planting {
    fn eq(&self, other: &Self) -> bool {
        // With every field named here, a new field cannot be forgotten.
        let Self {
            habitat,
            seed,
            density,
            heights,
            slopes,
            clearings,
            clearing_size,
            sizes,
            sinking,
            alignment,
            placed,
        } = self;
        *habitat == other.habitat
            && *seed == other.seed
            && *density == other.density
            && *heights == other.heights
            && *slopes == other.slopes
            && *clearings == other.clearings
            && *clearing_size == other.clearing_size
            && *sizes == other.sizes
            && *sinking == other.sinking
            && (*alignment == other.alignment || *sinking == 0.0)
            // The versions of an edited scene share one list, which may be long.
            && (Arc::ptr_eq(placed, &other.placed) || *placed == other.placed)
    }
}

/// Where a placed tree stands on the map.
pub(super) struct Site {
    /// The world position that the tree's transform gives.
    origin: Point3<f64>,
    /// The place in the unit square of the ground under the tree, if the terrain itself is there.
    on_terrain: Option<[f64; 2]>,
    /// The tree's `Tree::at`.
    pub at: [f32; 2],
}

/// What the noise of clearings says of one place.
struct Woodland {
    /// From 0 in a clearing to 1 in a wood.
    wooded: f32,
    /// The finer of the two noises, from 0 to 1. It also gives neighbouring trees a similar shade.
    fine_noise: f32,
}

impl Planting {
    pub(super) fn ground(&self) -> &Ground {
        &self.habitat.sampler.ground
    }

    /// How far past the unit square trees are scattered.
    pub(super) fn fringe(&self) -> f64 {
        self.ground().margin().min(FRINGE)
    }

    /// No tree's height times its girth is greater than this.
    pub(super) fn widest_tree(&self) -> f32 {
        let [smallest, largest] = self.sizes;
        let width_scales =
            self.placed.iter().map(|transform| transform.fixed_view::<3, 1>(0, 0).norm() as f32);
        let widest_placed = width_scales.fold(0.0, f32::max) * (smallest + largest) / 2.0;
        widest_placed.max(smallest.max(largest) * GIRTHS.end)
    }

    /// How many places the density asks for.
    pub fn places(&self) -> usize {
        let size = self.ground().size * (1.0 + 2.0 * self.fringe());
        (self.density * size.x * size.z / HECTARE) as usize
    }

    /// The trees that stand in a rectangle: first the scattered trees, and then the placed trees in their order.
    ///
    /// The cost follows the rectangle's size, except that the site of every placed tree is tested.
    pub fn trees_in(&self, rect: &Rect) -> Vec<Tree> {
        self.trees_among(rect, 0..self.placed.len())
    }

    /// All trees, in no particular order.
    ///
    /// One place of the sequence lies far from the next, so in that order nearly every read of the heights would miss
    /// the processor's cache. The places are therefore sorted into bands of the land first.
    pub(super) fn all_trees(&self) -> Vec<Tree> {
        let count = self.places().min(MOST_PLACES);
        let mut bands = vec![Vec::new(); BANDS];
        for index in 0..count {
            let [_, v] = even_point(index);
            bands[(v * BANDS as f64) as usize].push(index);
        }
        let mut trees: Vec<_> = self.scattered_at(bands.concat(), count).collect();
        trees.extend(self.placed.iter().map(|transform| self.place(transform, &self.site(transform))));
        trees
    }

    /// Like `trees_in`, but of the placed trees it considers only the `candidates`, which are indices into `placed`.
    pub(super) fn trees_among(
        &self,
        rect: &Rect,
        candidates: impl ExactSizeIterator<Item = usize>,
    ) -> Vec<Tree> {
        let mut trees = self.scattered_in(rect);
        trees.reserve(candidates.len());
        for index in candidates {
            let transform = &self.placed[index];
            let site = self.site(transform);
            if rect.contains(site.at.map(f64::from)) {
                trees.push(self.place(transform, &site));
            }
        }
        trees
    }

    /// A rectangle that holds every scattered tree, whatever edits come.
    pub(super) fn scattered_extent(&self) -> Rect {
        Rect::UNIT.grown([self.fringe() + PLACE_ROUNDING; 2])
    }

    fn scattered_in(&self, rect: &Rect) -> Vec<Tree> {
        let count = self.places().min(MOST_PLACES);
        let fringe = self.fringe();
        // The sequence's own unit square is stretched over the terrain and its fringe.
        let in_sequence = |at: f64| ((at + fringe) / (1.0 + 2.0 * fringe)).clamp(0.0, 1.0);
        // Jitter only ever adds to a coordinate, so it can bring points in only from below the rectangle.
        let jitter = (count.max(1) as f64).sqrt().recip();
        let searched =
            Rect { min: rect.min.map(|at| in_sequence(at) - jitter), max: rect.max.map(in_sequence) };
        self.scattered_at(indices_within(&searched, count), count).filter(|tree| tree.is_in(rect)).collect()
    }

    /// The trees that grow at the places with these `indices`, of `count` places in all.
    fn scattered_at(&self, indices: Vec<usize>, count: usize) -> impl ParallelIterator<Item = Tree> {
        let places = indices.into_par_iter().with_min_len(LEAST_PARALLEL_PLACES);
        places.filter_map(move |index| self.try_place(index, count))
    }

    /// The tree that grows at place `index` of `count`, if any does.
    fn try_place(&self, index: usize, count: usize) -> Option<Tree> {
        let ground = self.ground();
        let fringe = self.fringe();
        let mut random = Random::new(&[self.seed, index as i64]);
        let spacing = (count as f64).sqrt().recip();
        let [u, v] = even_point(index).map(|coordinate| {
            let jittered = (coordinate + f64::from(random.unit()) * spacing).fract();
            jittered * (1.0 + 2.0 * fringe) - fringe
        });
        let root = ground.point(u, v);

        // Each rule lowers the odds, and a tree grows only if its luck stays below the odds. The cheap rules come
        // first, since most places fail.
        let luck = random.unit();
        let altitude = root.y as f32;
        let [lowest, highest] = self.heights;
        let [smallest, largest] = self.sizes;
        let tree_line_depth = (highest - lowest).min(ground.size.y as f32) * TREE_LINE;
        let vigour = ramp(highest - altitude, 0.0, tree_line_depth);
        let mut odds = vigour * (1.0 - (distance_outside(u, v) / FRINGE) as f32);
        if luck >= odds || altitude < lowest || !self.habitat.can_root(&root, f64::from(smallest) * FREEBOARD)
        {
            return None;
        }

        let woodland = self.woodland([u, v]);
        odds *= woodland.wooded * self.habitat.suitability([u, v]);
        if luck >= odds {
            return None;
        }

        let slope = ground.slope(mirror(u), mirror(v));
        let [flattest, steepest] = self.slopes;
        odds *= ramp(steepest - slope, 0.0, (steepest - flattest) * STEEP_FADE);
        if slope < flattest || ground.has_hole_at(u, v) || luck >= odds {
            return None;
        }

        let layer_share = self.habitat.share([u, v], root.y, slope);
        odds *= smoothstep(LAYER_FADE.start, LAYER_FADE.end, layer_share);
        if luck >= odds {
            return None;
        }

        let growth = mix(STUNTED, 1.0, vigour * woodland.wooded);
        let height = mix(smallest, largest, random.unit() * growth);
        let mut tree = Tree {
            root,
            at: [u as f32, v as f32],
            height,
            girth: random.between(GIRTHS.start, GIRTHS.end),
            turn: random.between(0.0, std::f32::consts::TAU),
            rank: random.between(RANKS.start, RANKS.end),
            shade: random.unit() + woodland.fine_noise - 1.0,
            is_loose: false,
        };
        if self.sinking > 0.0 {
            tree.root -= (tree.up(ground, self.alignment) * height * self.sinking).cast();
        }
        Some(tree)
    }

    fn woodland(&self, [u, v]: [f64; 2]) -> Woodland {
        let size = self.ground().size;
        let noise = |stream: i64, frequency: f64| {
            let x = u * size.x * frequency / self.clearing_size;
            let z = v * size.z * frequency / self.clearing_size;
            let turned_x = NOISE_TURN_COS * x + NOISE_TURN_SIN * z;
            let turned_z = NOISE_TURN_COS * z - NOISE_TURN_SIN * x;
            value_noise(self.seed * 4 + stream, turned_x, turned_z)
        };
        let broad_noise = noise(0, 1.0);
        let fine_noise = noise(1, FINE_NOISE_FREQUENCY);
        let sum = broad_noise * BROAD_NOISE_WEIGHT + fine_noise * FINE_NOISE_WEIGHT;
        let uniform = smoothstep(NOISE_SPREAD.start, NOISE_SPREAD.end, sum);
        let wooded = ramp(uniform - self.clearings * (1.0 + WOOD_EDGE), -WOOD_EDGE, WOOD_EDGE);
        Woodland { wooded, fine_noise }
    }

    /// Where the placed tree with this transform stands. On an upright ground, no edit changes the answer.
    #[inline]
    pub(super) fn site(&self, transform: &Matrix4<f64>) -> Site {
        let ground = self.ground();
        let origin = transform.transform_point(&Point3::origin());
        let on_terrain = ground.locate(origin.x, origin.z);
        let at = on_terrain.unwrap_or_else(|| ground.unit_coordinates(&origin));
        Site { origin, on_terrain, at: at.map(|coordinate| coordinate as f32) }
    }

    /// A placed tree stands on the ground, lifted by its `ty`. Off the terrain, `ty` is the tree's world height.
    fn place(&self, transform: &Matrix4<f64>, site: &Site) -> Tree {
        let ground = self.ground();
        let mut root = site.origin;
        root.y += site.on_terrain.map_or(0.0, |[u, v]| ground.point(u, v).y);

        let scale = |axis: usize| transform.fixed_view::<3, 1>(0, axis).norm() as f32;
        let width_scale = scale(0);
        let height_scale = scale(1);
        let [smallest, largest] = self.sizes;
        let height = height_scale * (smallest + largest) / 2.0;
        let is_loose = site.on_terrain.is_none() || site.origin.y.abs() >= f64::from(height) * LIFTED;
        Tree {
            root,
            at: site.at,
            height,
            girth: width_scale / height_scale.max(1e-9),
            turn: (-transform.m31).atan2(transform.m11) as f32,
            rank: 0.0,
            shade: 0.0,
            is_loose,
        }
    }
}
