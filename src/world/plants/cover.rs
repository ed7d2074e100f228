//! Ground cover without storage: one small sample of clumps, repeated over the land and planted cell by cell.
//!
//! Clumps stand for many blades, as in Pelzer, "Rendering Countless Blades of Waving Grass" (2004). The sample is
//! the R2 sequence of Roberts, "The Unreasonable Effectiveness of Quasirandom Sequences" (2018), jittered.

use std::sync::Arc;

use nalgebra::{Point3, Vector3};

use crate::world::geometry::areas::Areas;
use crate::world::geometry::frustum::Aabb;
use crate::world::heights::surround::in_unit_square;
use crate::world::layer_sampler::Habitat;
use crate::world::math::{Random, even_point, mix, ramp, smoothstep, value_noise};

/// Where nothing says which layer to follow, steeper ground stays bare.
const STEEPEST: f32 = 0.3;
/// Smaller cells cull better, and larger ones take fewer draw calls.
pub(crate) const MOST_IN_CELL: usize = 64;
/// In the tallest clump's heights: the widths of patches of lushness, of one species, and of flowers.
const LUSH_WIDTH: f32 = 9.0;
const PATCH_WIDTH: f32 = 25.0;
const DRIFT_WIDTH: f32 = 14.0;
/// Gives squared noise a mean of about 1, so that drifts keep the share of flowers.
const DRIFT_GAIN: f32 = 3.0;
/// Plants thin out between these shares of their layer, and shrink to the last factor. A narrower range gives a harder edge.
const THINNING: [f32; 2] = [0.25, 0.75];
const SMALLEST_AT_THE_EDGE: f32 = 0.3;
/// Stones thin out only below this share.
const STONE_THINNING: f32 = 0.1;

#[derive(Debug, Clone, Copy, PartialEq)]
pub(crate) enum Kind {
    Grass,
    Flower,
    Stone,
}

#[derive(Debug, Clone, Copy)]
pub(crate) struct Clump {
    pub kind: Kind,
    pub root: Point3<f64>,
    /// In the terrain's unit square.
    pub at: [f64; 2],
    pub normal: Vector3<f32>,
    pub size: f32,
    /// From 0 to 1, and alike for neighbours: picks the species and the shade.
    pub patch: f32,
    /// From 0 to 1, and the clump's own.
    pub chance: f32,
    /// The variation of the ground under it.
    pub variation: [f32; 3],
}

/// What grows where.
#[derive(PartialEq)]
pub(crate) struct CoverRules {
    pub habitat: Habitat,
    /// With none, cover grows everywhere.
    pub areas: Option<Arc<Areas>>,
    pub seed: i64,
    pub flowers: f32,
    pub stones: f32,
    pub clump_size: [f32; 2],
    pub stone_size: [f32; 2],
    /// The columns and rows of plants in their picture.
    pub grid: [u8; 2],
}

impl CoverRules {
    fn plant(&self, x: f64, z: f64, mut random: Random) -> Option<Clump> {
        let ground = &self.habitat.sampler.ground;
        let at = ground.locate(x, z).filter(|&[u, v]| in_unit_square(u, v) && !ground.has_hole_at(u, v))?;
        let root = ground.point(at[0], at[1]);
        if self.areas.as_ref().is_some_and(|areas| !areas.contains(x, z)) {
            return None;
        }
        let normal = ground.world_normal(at[0], at[1]).cast::<f32>();
        let share = match self.habitat.layers {
            Some(_) => self.habitat.share(at, root.y, 1.0 - normal.y),
            None => 1.0 - smoothstep(STEEPEST / 2.0, STEEPEST, 1.0 - normal.y),
        };
        if share <= 0.0 {
            return None;
        }
        let noise = |seed: i64, width: f32| {
            let width = f64::from(self.clump_size[1].max(1e-3) * width);
            value_noise(self.seed * 4 + seed, x / width, z / width)
        };
        let (lush, patch) = (noise(0, LUSH_WIDTH), noise(1, PATCH_WIDTH));
        let [pick, size, luck, chance] = [(); 4].map(|()| random.unit());
        // Stones outlast the plants where their layer thins; flowers come in drifts.
        let (kind, size, odds) = if pick < self.stones {
            (
                Kind::Stone,
                mix(self.stone_size[0], self.stone_size[1], size.powi(3)),
                ramp(share, 0.0, STONE_THINNING),
            )
        } else {
            let flowers = self.flowers * mix(DRIFT_GAIN * noise(2, DRIFT_WIDTH).powi(2), 1.0, self.flowers);
            let kind = if 1.0 - pick < flowers * (1.0 - self.stones) { Kind::Flower } else { Kind::Grass };
            (
                kind,
                mix(self.clump_size[0], self.clump_size[1], (size + lush) / 2.0)
                    * mix(SMALLEST_AT_THE_EDGE, 1.0, share),
                smoothstep(THINNING[0], THINNING[1], share),
            )
        };
        (luck < odds && self.habitat.is_dry(&root, 0.0)).then(|| Clump {
            kind,
            root,
            at,
            normal,
            size,
            patch,
            chance,
            variation: self.habitat.sampler.variation(at),
        })
    }
}

/// The sample, spread over a square of side `range` and divided into cells.
pub(crate) struct WrappedSample {
    range: f64,
    /// Cells along a side.
    side: i64,
    /// Row by row: each clump's number, and its place in the unit square.
    cells: Vec<Vec<(usize, [f64; 2])>>,
}

impl WrappedSample {
    pub fn new(count: usize, range: f64, seed: i64) -> Self {
        let (mut random, spacing) = (Random::new(&[seed]), (count as f64).sqrt().recip());
        let mut jitter = |t: f64| (t + f64::from(random.unit()) * spacing).fract();
        let places: Vec<_> = (0..count).map(|index| (index, even_point(index).map(&mut jitter))).collect();
        let mut side = (count / MOST_IN_CELL).isqrt();
        loop {
            side += side / 16 + 1;
            let mut cells = vec![Vec::new(); side * side];
            for &(index, place) in &places {
                let [column, row] = place.map(|t| ((t * side as f64) as usize).min(side - 1));
                cells[row * side + column].push((index, place));
            }
            if cells.iter().all(|cell| cell.len() <= MOST_IN_CELL) {
                return Self { range, side: side as i64, cells };
            }
        }
    }

    /// How far from the eye its clumps are drawn.
    pub fn reach(&self) -> f64 {
        self.range / 2.0
    }

    /// The most that `cells_around` gives.
    pub fn most_cells(&self) -> usize {
        (self.side as usize + 2).pow(2)
    }

    /// The cells within reach of `eye`, each with a box around what of it can be.
    pub fn cells_around(&self, eye: &Point3<f64>) -> impl Iterator<Item = ([i64; 2], Aabb)> + use<> {
        let (eye, reach, width) = (*eye, self.reach(), self.range / self.side as f64);
        let span =
            move |at: f64| ((at - reach) / width).floor() as i64..=((at + reach) / width).floor() as i64;
        let cells = span(eye.z).flat_map(move |row| span(eye.x).map(move |column| [column, row]));
        cells.filter_map(move |cell| {
            let [x, z] = cell.map(|at| at as f64 * width);
            let flat = Aabb { min: Point3::new(x, eye.y, z), max: Point3::new(x + width, eye.y, z + width) };
            let squared_height = reach.powi(2) - flat.distance(&eye).powi(2);
            let height = Vector3::y() * (squared_height > 0.0).then(|| squared_height.sqrt())?;
            Some((cell, Aabb { min: flat.min - height, max: flat.max + height }))
        })
    }

    /// A cell's square in the world, at height 0.
    pub fn square(&self, cell: [i64; 2]) -> Aabb {
        let width = self.range / self.side as f64;
        let [x, z] = cell.map(|at| at as f64 * width);
        Aabb { min: Point3::new(x, 0.0, z), max: Point3::new(x + width, 0.0, z + width) }
    }

    /// What grows in a cell.
    pub fn plant(&self, rules: &CoverRules, cell: [i64; 2]) -> impl Iterator<Item = Clump> {
        let (repeat, [column, row]) =
            (cell.map(|at| at.div_euclid(self.side)), cell.map(|at| at.rem_euclid(self.side)));
        self.cells[(row * self.side + column) as usize].iter().filter_map(move |&(index, place)| {
            let [x, z] = [0, 1].map(|axis| (repeat[axis] as f64 + place[axis]) * self.range);
            rules.plant(x, z, Random::new(&[rules.seed, index as i64, repeat[0], repeat[1]]))
        })
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::world::samples;
    use crate::world::waters::Waters;

    fn roots(sample: &WrappedSample, rules: &CoverRules, eye: Point3<f64>) -> Vec<Point3<f64>> {
        sample
            .cells_around(&eye)
            .flat_map(|(cell, _)| sample.plant(rules, cell))
            .map(|clump| clump.root)
            .collect()
    }

    #[test]
    fn clumps_keep_their_places_on_the_ground_and_out_of_the_water() {
        let habitat = Habitat {
            waters: Waters { endless: Some(10.0), ..Waters::default() },
            ..samples::habitat(samples::ground(65, [200.0, 20.0], |u, _| u))
        };
        let rules = CoverRules {
            habitat,
            areas: None,
            seed: 3,
            flowers: 0.2,
            stones: 0.1,
            clump_size: [0.2, 0.4],
            stone_size: [0.2, 0.4],
            grid: [4, 2],
        };
        let sample = WrappedSample::new(2000, 30.0, 3);
        let (here, there) = (Point3::new(101.0, 11.0, 88.0), Point3::new(109.3, 12.0, 94.1));
        let (before, after) = (roots(&sample, &rules, here), roots(&sample, &rules, there));
        let shared: Vec<_> = before.iter().filter(|&root| (root - there).norm() < 14.9).collect();
        assert!(shared.len() > 300 && shared.iter().all(|root| after.contains(root)));
        assert!(before.iter().all(|root| (root.y - root.x / 10.0).abs() < 1e-4 && root.y > 10.0));
    }
}
