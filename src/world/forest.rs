//! Trees with fixed places, sorted along the quadtree's Z curve so that every tile is one run of them.

use nalgebra::{Matrix4, Point3};
use rayon::prelude::*;

use super::ground::{Ground, distance_outside, mirror};
use super::layer_sampler::Habitat;
use super::lod::tile::{CELL, Tile};
use super::math::{Random, even_point, mix, ramp, smoothstep, value_noise};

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
        if luck >= odds
            || height < lowest
            || root.y < self.habitat.water_level + f64::from(self.sizes[0]) * 0.1
        {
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
    /// Those in the quadtree, then the loose ones.
    pub trees: Vec<Tree>,
    codes: Vec<u64>,
    /// The greatest height or width of a tree in the quadtree.
    pub headroom: f32,
}

impl Forest {
    pub fn new(planting: &Planting, placed: &[Matrix4<f64>]) -> Self {
        let (ground, count) = (&planting.habitat.sampler.ground, planting.places().min(MOST_PLACES));
        let scattered = (0..count)
            .into_par_iter()
            .with_min_len(4096)
            .filter_map(|index| planting.try_place(index, count));
        let mut coded: Vec<_> = scattered.map(|tree| (code_at(ground, tree.at), tree)).collect();
        for tree in placed.iter().map(|transform| planting.place(transform)) {
            // A tile's box cannot vouch for a tree that does not stand on its ground.
            let [u, v] = tree.at.map(f64::from);
            let rooted = distance_outside(u, v) == 0.0
                && (ground.point(u, v) - tree.root).norm() < f64::from(tree.height) * 0.1;
            coded.push((if rooted { code_at(ground, tree.at) } else { u64::MAX }, tree));
        }
        coded.par_sort_by_key(|&(code, _)| code);
        let (mut codes, trees): (Vec<_>, Vec<_>) = coded.into_iter().unzip();
        codes.truncate(codes.partition_point(|&code| code < u64::MAX));
        let headroom =
            trees[..codes.len()].iter().map(|tree| tree.height * tree.girth.max(1.1)).fold(0.0, f32::max);
        Self { trees, codes, headroom }
    }

    pub fn in_tile(&self, tile: Tile) -> &[Tree] {
        let first = code(tile.x, tile.z);
        let [from, to] = [first, first + (1 << (2 * tile.level))]
            .map(|end| self.codes.partition_point(|&code| code < end));
        &self.trees[from..to]
    }

    /// The trees that no tile holds.
    pub fn loose(&self) -> &[Tree] {
        &self.trees[self.codes.len()..]
    }
}

fn code_at(ground: &Ground, at: [f32; 2]) -> u64 {
    let [x, z] = [0, 1].map(|axis| {
        let extent = ground.lattice.cells[axis] as i32 * CELL;
        let step = (f64::from(at[axis]) * f64::from(extent)).floor() as i32;
        if step == extent { step - 1 } else { step }
    });
    code(x, z)
}

/// Interleaves the bits of two lattice coordinates, shifted so that the surround's are positive.
fn code(x: i32, z: i32) -> u64 {
    let spread = |coordinate: i32| {
        let masks = [
            0xffff_0000_ffff,
            0xff_00ff_00ff_00ff,
            0x0f0f_0f0f_0f0f_0f0f,
            0x3333_3333_3333_3333,
            0x5555_5555_5555_5555,
        ];
        [16, 8, 4, 2, 1]
            .into_iter()
            .zip(masks)
            .fold((coordinate + (1 << 29)) as u64, |bits, (shift, mask)| (bits | bits << shift) & mask)
    };
    spread(x) | spread(z) << 1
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
    fn a_tile_holds_exactly_the_trees_on_its_ground() {
        let planting = planting();
        let (forest, ground) = (Forest::new(&planting, &[]), &planting.habitat.sampler.ground);
        for tile in ground.lattice.roots(false).flat_map(|root| [root, root.child(1), root.child(2).child(3)])
        {
            let [min, max] = tile.unit_square(ground);
            let inside =
                |tree: &&Tree| (0..2).all(|axis| (min[axis]..max[axis]).contains(&tree.at[axis].into()));
            assert_eq!(forest.in_tile(tile).iter().filter(inside).count(), forest.in_tile(tile).len());
            assert_eq!(forest.trees.iter().filter(inside).count(), forest.in_tile(tile).len());
        }
    }
}
