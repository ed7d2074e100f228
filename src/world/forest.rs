//! Trees with fixed places: scattered by rule, or placed one by one.

use nalgebra::{Matrix4, Point3};
use rayon::prelude::*;

use super::ground::{distance_outside, mirror};
use super::layer_sampler::Habitat;
use super::math::{Random, even_point, mix, ramp, smoothstep, value_noise};
use super::tree_bvh::TreeBvh;

/// No more places than this are tried, however wide the land.
pub(crate) const MOST_PLACES: usize = 3_000_000;
/// Forests thin out over this much of the surround, so that they end in no straight line.
const FRINGE: f64 = 0.1;

#[derive(Debug, Clone, Copy)]
pub(crate) struct Tree {
    pub root: Point3<f64>,
    /// In the terrain's unit square.
    pub at: [f32; 2],
    pub height: f32,
    /// Multiplies the mesh's own width for its height.
    pub girth: f32,
    /// About Y, in radians.
    pub turn: f32,
    /// From 0 to 1: far away, only trees of low rank are drawn. A placed tree has 0.
    pub rank: f32,
    /// From -1 to 1: how its colour differs.
    pub shade: f32,
}

/// Where trees are scattered.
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
        let vigour = ramp(highest - height, 0.0, (highest - lowest).min(relief) * 0.3);
        let mut odds = vigour * (1.0 - (distance_outside(u, v) / FRINGE) as f32);
        if luck >= odds || height < lowest || !self.habitat.is_dry(&root, f64::from(self.sizes[0]) * 0.1) {
            return None;
        }
        let noise = |seed: i64, scale: f64| {
            let [x, z] = [u * ground.size.x, v * ground.size.z].map(|t| t * scale / self.clearing_size);
            // Turned, so that woods do not line up with the axes.
            value_noise(self.seed * 4 + seed, 0.8 * x + 0.6 * z, 0.8 * z - 0.6 * x)
        };
        let (broad, fine) = (noise(0, 1.0), noise(1, 3.7));
        // The smoothstep spreads the bell-shaped sum out until it is nearly uniform.
        let wooded =
            ramp(smoothstep(0.1, 0.9, broad * 0.7 + fine * 0.3) - self.clearings * 1.15, -0.15, 0.15);
        odds *= wooded;
        if luck >= odds {
            return None;
        }
        let (slope, [flattest, steepest]) = (ground.slope(mirror(u), mirror(v)), self.slopes);
        odds *= ramp(steepest - slope, 0.0, (steepest - flattest) * 0.2);
        if slope < flattest
            || luck >= odds
            || luck >= odds * smoothstep(0.2, 0.6, self.habitat.share([u, v], root.y, slope))
        {
            return None;
        }
        Some(Tree {
            root,
            at: [u as f32, v as f32],
            height: mix(self.sizes[0], self.sizes[1], random.unit() * mix(0.3, 1.0, vigour * wooded)),
            girth: random.between(0.85, 1.2),
            turn: random.between(0.0, std::f32::consts::TAU),
            rank: random.between(1e-3, 1.0),
            shade: random.unit() + fine - 1.0,
        })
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
    /// In the order of `bvh`.
    pub trees: Vec<Tree>,
    pub bvh: TreeBvh,
    /// Those of them that do not stand on the ground.
    pub loose: Vec<Tree>,
    /// The greatest height or width of the others.
    pub headroom: f32,
}

impl Forest {
    pub fn new(planting: &Planting, placed: &[Matrix4<f64>]) -> Self {
        let (ground, count) = (&planting.habitat.sampler.ground, planting.places().min(MOST_PLACES));
        let scattered = (0..count)
            .into_par_iter()
            .with_min_len(4096)
            .filter_map(|index| planting.try_place(index, count));
        let mut trees: Vec<_> = scattered.collect();
        let (rooted, loose): (Vec<_>, Vec<_>) =
            placed.iter().map(|transform| planting.place(transform)).partition(|tree| {
                let [u, v] = tree.at.map(f64::from);
                distance_outside(u, v) == 0.0
                    && (ground.point(u, v) - tree.root).norm() < f64::from(tree.height) * 0.1
            });
        trees.extend(rooted);
        let headroom = trees.iter().map(|tree| tree.height * tree.girth.max(1.1)).fold(0.0, f32::max);
        trees.extend(&loose);
        Self { bvh: TreeBvh::new(&mut trees, &ground.to_local), trees, loose, headroom }
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::world::samples;

    fn planting() -> Planting {
        Planting {
            habitat: samples::habitat(samples::ground(129, [1000.0, 100.0], |u, _| u)),
            seed: 5,
            density: 100.0,
            heights: [-1e5, 1e5],
            slopes: [0.0, 0.5],
            clearings: 0.0,
            clearing_size: 50.0,
            sizes: [10.0, 20.0],
        }
    }

    #[test]
    fn density_is_trees_per_hectare_less_the_clearings() {
        assert_eq!(Forest::new(&planting(), &[]).trees.len(), 100 * 100);
        let half = Forest::new(&Planting { clearings: 0.5, ..planting() }, &[]).trees.len();
        assert!((4300..5700).contains(&half), "{half}");
    }

    #[test]
    fn trees_keep_to_their_heights_and_slopes() {
        let forest = Forest::new(&Planting { heights: [30.0, 60.0], ..planting() }, &[]);
        assert!(
            forest.trees.len() > 2000
                && forest.trees.iter().all(|tree| (300.0..600.0).contains(&tree.root.x))
        );
        // A rise of one in ten is a slope of 0.005.
        assert!(Forest::new(&Planting { slopes: [0.02, 0.5], ..planting() }, &[]).trees.is_empty());
    }

    #[test]
    fn the_leaves_hold_every_tree_once_and_each_box_holds_its_trees() {
        let (forest, mut next) = (Forest::new(&planting(), &[]), 0);
        forest.bvh.walk(&mut |_, node, is_leaf| {
            let holds = |tree: &Tree| node.roots.distance(&tree.root) < 1e-9 && tree.height <= node.tallest;
            assert!(forest.trees[node.trees.clone()].iter().all(holds));
            if is_leaf {
                assert_eq!(std::mem::replace(&mut next, node.trees.end), node.trees.start);
                // 48 trees at one to 100 square units fill a square 69 wide.
                assert!(node.roots.width() < 2.0 * 69.0);
            }
            true
        });
        assert_eq!(next, 100 * 100);
    }
}
