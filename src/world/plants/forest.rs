//! Trees with fixed places: scattered by rule, or placed one by one.

use std::sync::Arc;

use nalgebra::{Matrix4, Point3, Vector3};
use rayon::prelude::*;

use super::even_points::indices_within;
pub(crate) use super::tree_bvh::Tree;
use super::tree_bvh::TreeBvh;
use crate::world::geometry::frustum::Aabb;
use crate::world::geometry::rect::Rect;
use crate::world::heights::ground::Ground;
use crate::world::heights::surround::{distance_outside, mirror};
use crate::world::layer_sampler::Habitat;
use crate::world::math::{Random, even_point, mix, ramp, smoothstep, value_noise};

/// No more places than this are tried, however wide the land.
pub(crate) const MOST_PLACES: usize = 3_000_000;
/// Forests thin out over this much of the surround, so that they end in no straight line.
const FRINGE: f64 = 0.1;
/// Trees thin out over this share of their range of heights, towards the top; and of their range of slopes.
const TREE_LINE: f32 = 0.3;
const STEEP_FADE: f32 = 0.2;
/// They thin out between these shares of their layer. A narrower range gives a harder edge.
const LAYER_FADE: [f32; 2] = [0.2, 0.6];
/// A root stands at least this share of the smallest tree's height above water.
const FREEBOARD: f64 = 0.1;
/// A cosine and a sine, so that woods do not line up with the axes.
const NOISE_TURN: [f64; 2] = [0.8, 0.6];
/// A noise this many times finer frays the woods' outlines, by the second of these weights.
const FINE_NOISE: f64 = 3.7;
const NOISE_WEIGHTS: [f32; 2] = [0.7, 0.3];
/// A smoothstep between these spreads their bell-shaped sum out until it is nearly uniform.
const NOISE_SPREAD: [f32; 2] = [0.1, 0.9];
/// The range of that over which a wood thins out into a clearing.
const WOOD_EDGE: f32 = 0.15;
/// At a wood's edge and at the tree line, only this share of the range of sizes is reached.
const STUNTED: f32 = 0.3;
const GIRTHS: [f32; 2] = [0.85, 1.2];
/// A tree counts as off the ground once it is lifted by this share of its height.
const LIFTED: f64 = 0.1;
/// A card reaches this far up, in its tree's heights.
const CARD_HEIGHT: f32 = 1.1;

/// Where trees are scattered, and where they are placed.
#[derive(Clone, PartialEq)]
pub(crate) struct Planting {
    pub habitat: Habitat,
    pub seed: i64,
    /// Per 100 x 100 units.
    pub density: f64,
    pub heights: [f32; 2],
    pub slopes: [f32; 2],
    pub clearings: f32,
    pub clearing_size: f64,
    pub sizes: [f32; 2],
    /// The share of a scattered tree's height that lies below the ground.
    pub sinking: f32,
    pub placed: Arc<[Matrix4<f64>]>,
}

impl Planting {
    fn fringe(&self) -> f64 {
        self.habitat.sampler.ground.margin().min(FRINGE)
    }

    /// How many places the density asks for.
    pub fn places(&self) -> usize {
        let size = self.habitat.sampler.ground.size * (1.0 + 2.0 * self.fringe());
        (self.density * size.x * size.z / 1e4) as usize
    }

    fn ground(&self) -> &Ground {
        &self.habitat.sampler.ground
    }

    /// The trees that stand in a rectangle, at a cost that follows its size.
    pub fn trees_in(&self, rect: &Rect) -> Vec<Tree> {
        let (count, fringe) = (self.places().min(MOST_PLACES), self.fringe());
        let share = |at: f64| ((at + fringe) / (1.0 + 2.0 * fringe)).clamp(0.0, 1.0);
        let jitter = (count.max(1) as f64).sqrt().recip();
        let indices = indices_within(
            &Rect { min: rect.min.map(|at| share(at) - jitter), max: rect.max.map(share) },
            count,
        );
        let scattered =
            indices.into_par_iter().with_min_len(4096).filter_map(|index| self.try_place(index, count));
        let mut trees: Vec<_> = scattered.collect();
        trees.extend(self.placed.iter().map(|transform| self.place(transform)));
        trees.retain(|tree| tree.is_in(rect));
        trees
    }

    /// Holds every tree, whatever edits come.
    fn extent(&self) -> Rect {
        let land = Rect { min: [0.0; 2], max: [1.0; 2] }.grown([self.fringe() + 1e-6; 2]);
        let places = self.placed.iter().map(|transform| self.place(transform).at.map(f64::from));
        places.fold(land, |extent, at| extent.union(&Rect { min: at, max: at }))
    }

    /// Around the trees that do not stand on the ground: the box of their roots, and their greatest height and
    /// width.
    fn loose(&self) -> Option<(Aabb, [f32; 2])> {
        let loose = self.placed.iter().map(|transform| self.place(transform)).filter(|tree| {
            let [u, v] = tree.at.map(f64::from);
            distance_outside(u, v) > 0.0
                || (self.ground().point(u, v) - tree.root).norm() >= f64::from(tree.height) * LIFTED
        });
        loose
            .map(|tree| (Aabb::around([tree.root]), [tree.height, tree.height * tree.girth]))
            .reduce(|(all, [a, b]), (root, [c, d])| (all.union(&root), [a.max(c), b.max(d)]))
    }

    fn try_place(&self, index: usize, count: usize) -> Option<Tree> {
        let (ground, fringe) = (&self.habitat.sampler.ground, self.fringe());
        let mut random = Random::new(&[self.seed, index as i64]);
        let spacing = (count as f64).sqrt().recip();
        let [u, v] = even_point(index)
            .map(|t| (t + f64::from(random.unit()) * spacing).fract() * (1.0 + 2.0 * fringe) - fringe);
        let (root, luck) = (ground.point(u, v), random.unit());

        // The cheap tests come first: most places fail.
        let (height, [lowest, highest]) = (root.y as f32, self.heights);
        let relief = ground.size.y as f32;
        let vigour = ramp(highest - height, 0.0, (highest - lowest).min(relief) * TREE_LINE);
        let mut odds = vigour * (1.0 - (distance_outside(u, v) / FRINGE) as f32);
        if luck >= odds
            || height < lowest
            || !self.habitat.is_dry(&root, f64::from(self.sizes[0]) * FREEBOARD)
        {
            return None;
        }
        let (wooded, fine) = self.woodedness([u, v]);
        odds *= wooded;
        if luck >= odds {
            return None;
        }
        let (slope, [flattest, steepest]) = (ground.slope(mirror(u), mirror(v)), self.slopes);
        odds *= ramp(steepest - slope, 0.0, (steepest - flattest) * STEEP_FADE);
        if slope < flattest
            || ground.has_hole_at(u, v)
            || luck >= odds
            || luck
                >= odds * smoothstep(LAYER_FADE[0], LAYER_FADE[1], self.habitat.share([u, v], root.y, slope))
        {
            return None;
        }
        let height = mix(self.sizes[0], self.sizes[1], random.unit() * mix(STUNTED, 1.0, vigour * wooded));
        Some(Tree {
            root: root - Vector3::y() * f64::from(height * self.sinking),
            at: [u as f32, v as f32],
            height,
            girth: random.between(GIRTHS[0], GIRTHS[1]),
            turn: random.between(0.0, std::f32::consts::TAU),
            rank: random.between(1e-3, 1.0),
            shade: random.unit() + fine - 1.0,
        })
    }

    /// From 0 in a clearing to 1 in a wood; and the finer of the two noises that say so.
    fn woodedness(&self, [u, v]: [f64; 2]) -> (f32, f32) {
        let (size, [cos, sin]) = (self.ground().size, NOISE_TURN);
        let noise = |seed: i64, scale: f64| {
            let [x, z] = [u * size.x, v * size.z].map(|t| t * scale / self.clearing_size);
            value_noise(self.seed * 4 + seed, cos * x + sin * z, cos * z - sin * x)
        };
        let (broad, fine) = (noise(0, 1.0), noise(1, FINE_NOISE));
        let sum = broad * NOISE_WEIGHTS[0] + fine * NOISE_WEIGHTS[1];
        let uniform = smoothstep(NOISE_SPREAD[0], NOISE_SPREAD[1], sum);
        (ramp(uniform - self.clearings * (1.0 + WOOD_EDGE), -WOOD_EDGE, WOOD_EDGE), fine)
    }

    /// A tree stands on the ground, lifted by its `ty`. Off the terrain, `ty` is its world height.
    fn place(&self, transform: &Matrix4<f64>) -> Tree {
        let ground = &self.habitat.sampler.ground;
        let mut root = transform.transform_point(&Point3::origin());
        let at = ground.locate(root.x, root.z);
        root.y += at.map_or(0.0, |[u, v]| ground.point(u, v).y);
        let [width, height] = [0, 1].map(|axis| transform.fixed_view::<3, 1>(0, axis).norm() as f32);
        Tree {
            root,
            at: at.unwrap_or_else(|| ground.unit_coordinates(&root)).map(|t| t as f32),
            height: height * (self.sizes[0] + self.sizes[1]) / 2.0,
            girth: width / height.max(1e-9),
            turn: (-transform.m31).atan2(transform.m11) as f32,
            rank: 0.0,
            shade: 0.0,
        }
    }
}

pub(crate) struct Forest {
    planting: Planting,
    /// The same for all versions of one forest.
    lineage: Arc<()>,
    pub bvh: TreeBvh,
    /// See `Planting::loose`.
    pub loose: Option<(Aabb, [f32; 2])>,
}

impl Forest {
    pub fn new(planting: Planting) -> Self {
        let extent = planting.extent();
        let bvh = TreeBvh::new(planting.trees_in(&extent), extent, planting.ground());
        Self { bvh, loose: planting.loose(), lineage: Arc::default(), planting }
    }

    /// The same forest on another version of its ground.
    pub fn on(self: &Arc<Self>, ground: &Ground) -> Arc<Self> {
        let edited = ground.edits.differences(&self.planting.ground().edits);
        if edited.is_empty() {
            return self.clone();
        }
        let (mut planting, mut bvh) = (self.planting.clone(), self.bvh.clone());
        planting.habitat.sampler.ground = ground.clone();
        edited.iter().for_each(|rect| bvh.replant(rect, planting.trees_in(rect), ground));
        let loose = self.loose.and_then(|_| planting.loose());
        Arc::new(Self { bvh, loose, lineage: self.lineage.clone(), planting })
    }

    pub fn is_version_of(&self, other: &Self) -> bool {
        Arc::ptr_eq(&self.lineage, &other.lineage)
    }

    /// The greatest height or width of a tree.
    pub fn headroom(&self) -> f32 {
        self.bvh.top.widest.max(self.bvh.top.tallest * CARD_HEIGHT)
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::world::samples;

    fn planting() -> Planting {
        samples::planting(samples::ground(129, [1000.0, 100.0], |u, _| u))
    }

    #[test]
    fn density_is_trees_per_hectare_less_the_clearings() {
        assert_eq!(Forest::new(planting()).bvh.top.count, 100 * 100);
        let half = Forest::new(Planting { clearings: 0.5, ..planting() }).bvh.top.count;
        assert!((4300..5700).contains(&half), "{half}");
    }

    #[test]
    fn trees_keep_to_their_heights_and_slopes() {
        let trees = Forest::new(Planting { heights: [30.0, 60.0], ..planting() }).bvh.top.trees();
        assert!(trees.len() > 2000 && trees.iter().all(|tree| (300.0..600.0).contains(&tree.root.x)));
        // A rise of one in ten is a slope of 0.005.
        assert_eq!(Forest::new(Planting { slopes: [0.02, 0.5], ..planting() }).bvh.top.count, 0);
    }

    #[test]
    fn the_leaves_hold_every_tree_once_and_each_box_holds_its_trees() {
        let (forest, mut next) = (Forest::new(planting()), 0);
        forest.bvh.walk(&mut |_, node| {
            let holds = |tree: &Tree| node.roots.distance(&tree.root) < 1e-9 && tree.height <= node.tallest;
            assert!(node.trees().iter().all(holds));
            if node.is_leaf() {
                next += node.count;
                // 64 trees at one to 100 square units fill a square 80 wide.
                assert!(node.roots.width() < 2.0 * 80.0);
            }
            true
        });
        assert_eq!(next, 100 * 100);
    }
}
