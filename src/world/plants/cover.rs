//! Ground cover without storage: one small sample of clumps, repeated over the land and planted cell by cell.
//!
//! Clumps stand for many blades, as in Pelzer, "Rendering Countless Blades of Waving Grass" (2004). The sample is
//! the R2 sequence of Roberts, "The Unreasonable Effectiveness of Quasirandom Sequences" (2018), jittered.

use std::ops::Range;
use std::sync::Arc;

use nalgebra::{Point3, Vector3};

use crate::world::geometry::areas::Areas;
use crate::world::geometry::frustum::Aabb;
use crate::world::habitat::Habitat;
use crate::world::heights::surround::in_unit_square;
use crate::world::math::{Random, even_point, mix, ramp, smoothstep, value_noise};

/// Cover that follows no layer thins out over this range of `Ground::slope`, and leaves steeper ground bare.
const STEEP_FADE: Range<f32> = 0.15..0.3;
/// The most clumps in a cell. Smaller cells are culled more closely, and larger cells take fewer draw calls.
pub(crate) const MOST_IN_CELL: usize = 64;
/// The width of a patch of tall or short growth, as a multiple of the tallest clump's height.
const LUSH_WIDTH: f32 = 9.0;
/// The width of a patch of one species, as a multiple of the tallest clump's height.
const PATCH_WIDTH: f32 = 25.0;
/// The width of a drift of flowers, as a multiple of the tallest clump's height.
const DRIFT_WIDTH: f32 = 14.0;
/// A factor that gives squared noise a mean of about 1, so that drifts leave the overall share of flowers as it is.
const DRIFT_GAIN: f32 = 3.0;
/// Plants thin out as their layer's share of the ground falls through this range. A narrower range gives a harder edge.
const THINNING: Range<f32> = 0.25..0.75;
/// Plants shrink towards this factor on their size as their layer's share of the ground falls to 0.
const EDGE_SIZE_FACTOR: f32 = 0.3;
/// The range that nearly all values of `value_noise` lie in. A share of clearings is taken of this range.
const NOISE_SPREAD: Range<f32> = 0.1..0.9;
/// Cover thins out into a clearing over this much of the noise.
const CLEARING_EDGE: f32 = 0.12;
/// Towards a shore, plants get shorter over this distance, as a multiple of the tallest clump's height.
const SHORE_TAPER: f32 = 5.0;
/// The factor on the size of the plants that give way to a shore.
const SHORE_SIZE_FACTOR: f32 = 0.5;
/// Stones thin out only where their layer's share of the ground is below this, so they outlast the plants.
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
    /// In the world.
    pub root: Point3<f64>,
    /// The clump's place in the terrain's unit square.
    pub at: [f64; 2],
    /// The ground's world normal at the root.
    pub normal: Vector3<f32>,
    pub size: f32,
    /// Noise from 0 to 1, which is alike for neighbouring clumps. It picks the species and the shade.
    pub patch: f32,
    /// A random number from 0 to 1, unrelated to those of neighbouring clumps.
    pub chance: f32,
    /// How much of the ground under the clump is its layer, times how well the place suits it, from 0 to 1.
    pub layer_share: f32,
    /// `LayerSampler::variation` of the ground under the clump.
    pub variation: [f32; 3],
}

/// What grows where.
#[derive(Clone, PartialEq)]
pub(crate) struct CoverRules {
    pub habitat: Habitat,
    /// The areas that cover keeps to. With `None`, cover grows everywhere.
    pub areas: Option<Arc<Areas>>,
    pub seed: i64,
    /// The share of the plants that are flowers.
    pub flowers: f32,
    /// The share of all clumps that are stones.
    pub stones: f32,
    /// The share of the land that is left bare, in patches.
    pub clearings: f32,
    /// About how wide those patches are, in world units.
    pub clearing_size: f64,
    /// The sizes of the smallest and the largest plant.
    pub clump_size: [f32; 2],
    /// The sizes of the smallest and the largest stone.
    pub stone_size: [f32; 2],
    /// How many columns and rows of plants the cover's picture has.
    pub grid: [u8; 2],
}

/// What would grow at a place, and the probability that it does.
struct Seedling {
    kind: Kind,
    size: f32,
    odds: f32,
}

impl CoverRules {
    /// The clump that grows at world `x`, `z`, if any does. The cheapest tests come first, since a sparse cover fails
    /// them nearly everywhere.
    fn plant(&self, x: f64, z: f64, mut random: Random) -> Option<Clump> {
        let ground = &self.habitat.sampler.ground;
        let [u, v] = ground.locate(x, z)?;
        if !in_unit_square(u, v) || ground.has_hole_at(u, v) {
            return None;
        }
        if self.areas.as_ref().is_some_and(|areas| !areas.contains(x, z)) {
            return None;
        }
        let mut suitability = self.habitat.suitability([u, v]);
        if suitability > 0.0 {
            suitability *= self.outside_clearings([x, z]);
        }
        if suitability <= 0.0 {
            return None;
        }
        let root = ground.point(u, v);
        if !self.habitat.can_root(&root, 0.0) {
            return None;
        }
        let normal = ground.world_normal(u, v).cast::<f32>();
        let slope = 1.0 - normal.y;
        let layer_share = suitability
            * match self.habitat.layers {
                Some(_) => self.habitat.share([u, v], root.y, slope),
                None => 1.0 - smoothstep(STEEP_FADE.start, STEEP_FADE.end, slope),
            };
        if layer_share <= 0.0 {
            return None;
        }
        let seedling = self.seedling([x, z], layer_share, &mut random);
        if random.unit() >= seedling.odds {
            return None;
        }
        let chance = random.unit();
        let mut size = seedling.size;
        if seedling.kind != Kind::Stone && self.habitat.affinity.shore.is_none() {
            size *=
                mix(SHORE_SIZE_FACTOR, 1.0, self.share_towards_water([u, v], &root, normal, random.unit()));
        }
        Some(Clump {
            kind: seedling.kind,
            root,
            at: [u, v],
            normal,
            size,
            patch: self.noise(1, PATCH_WIDTH, [x, z]),
            chance,
            layer_share,
            variation: self.habitat.sampler.variation([u, v]),
        })
    }

    /// From 0 in a clearing to 1 outside all clearings, at a world x and z.
    fn outside_clearings(&self, [x, z]: [f64; 2]) -> f32 {
        if self.clearings == 0.0 {
            return 1.0;
        }
        let noise = value_noise(self.seed * 4 + 3, x / self.clearing_size, z / self.clearing_size);
        let border = mix(NOISE_SPREAD.start, NOISE_SPREAD.end, self.clearings);
        let is_all_bare = self.clearings == 1.0;
        if is_all_bare { 0.0 } else { ramp(noise, border - CLEARING_EDGE / 2.0, CLEARING_EDGE) }
    }

    /// The share that the plants' layer has a little downhill of a `root`, if the root is near water, and otherwise 1.
    /// `draw` picks how far downhill. A shore's border is often sharp, and tall plants along it would stand in steps.
    fn share_towards_water(&self, at: [f64; 2], root: &Point3<f64>, normal: Vector3<f32>, draw: f32) -> f32 {
        let [_, tallest] = self.clump_size;
        let Some(level) = self.habitat.waters.level_at(root.x, root.z) else { return 1.0 };
        let is_near_water = (0.0..f64::from(tallest * SHORE_TAPER)).contains(&(root.y - level));
        if !is_near_water {
            return 1.0;
        }
        let height = root.y - f64::from(normal.xz().norm() * tallest * SHORE_TAPER * draw);
        if height < level { 0.0 } else { self.habitat.share(at, height, 1.0 - normal.y) }
    }

    /// Chooses what would grow at a world x and z, where the cover's layer has `layer_share` of the ground.
    fn seedling(&self, position: [f64; 2], layer_share: f32, random: &mut Random) -> Seedling {
        // Low draws give stones, high draws give flowers, and those in between give grass.
        let kind_draw = random.unit();
        let size_draw = random.unit();
        if kind_draw < self.stones {
            let [smallest, largest] = self.stone_size;
            return Seedling {
                kind: Kind::Stone,
                // Cubing makes large stones rare.
                size: mix(smallest, largest, size_draw.powi(3)),
                odds: ramp(layer_share, 0.0, STONE_THINNING),
            };
        }
        // Flowers come in drifts, which even out as the share of flowers nears 1.
        let drift = DRIFT_GAIN * self.noise(2, DRIFT_WIDTH, position).powi(2);
        let flowers = self.flowers * mix(drift, 1.0, self.flowers);
        let is_flower = 1.0 - kind_draw < flowers * (1.0 - self.stones);

        let [smallest, largest] = self.clump_size;
        let lushness = self.noise(0, LUSH_WIDTH, position);
        let full_size = mix(smallest, largest, (size_draw + lushness) / 2.0);
        Seedling {
            kind: if is_flower { Kind::Flower } else { Kind::Grass },
            size: full_size * mix(EDGE_SIZE_FACTOR, 1.0, layer_share),
            odds: smoothstep(THINNING.start, THINNING.end, layer_share),
        }
    }

    /// Noise from 0 to 1 at a world x and z, with features that are `width` times the tallest clump's height across.
    /// Each `stream` gives unrelated noise.
    fn noise(&self, stream: i64, width: f32, [x, z]: [f64; 2]) -> f32 {
        let [_, tallest] = self.clump_size;
        let width = f64::from(tallest.max(1e-3) * width);
        value_noise(self.seed * 4 + stream, x / width, z / width)
    }
}

/// One point of the sample.
#[derive(Clone, Copy)]
struct Spot {
    /// The point's index in the sequence, which seeds its clump.
    index: usize,
    /// From 0 to 1 across the sample's square.
    place: [f64; 2],
}

/// A square of evenly spread points that repeats over the world, divided into cells.
///
/// Cells are numbered by column and row from the world's origin, through all repeats.
pub(crate) struct WrappedSample {
    /// The side of the square, in world units.
    range: f64,
    /// The number of cells along a side of the square.
    side: i64,
    /// The points of each of the square's cells, row by row.
    cells: Vec<Vec<Spot>>,
}

impl WrappedSample {
    /// Spreads `count` points over a square of side `range`.
    pub fn new(count: usize, range: f64, seed: i64) -> Self {
        let mut random = Random::new(&[seed]);
        let spacing = (count as f64).sqrt().recip();
        let mut jittered = |coordinate: f64| (coordinate + f64::from(random.unit()) * spacing).fract();
        let spots: Vec<_> =
            (0..count).map(|index| Spot { index, place: even_point(index).map(&mut jittered) }).collect();
        // Ever finer divisions are tried, until no cell is too full.
        let mut side = (count / MOST_IN_CELL).isqrt();
        loop {
            side += side / 16 + 1;
            let mut cells = vec![Vec::new(); side * side];
            for &spot in &spots {
                let [column, row] = spot.place.map(|at| ((at * side as f64) as usize).min(side - 1));
                cells[row * side + column].push(spot);
            }
            if cells.iter().all(|cell| cell.len() <= MOST_IN_CELL) {
                return Self { range, side: side as i64, cells };
            }
        }
    }

    /// How far from the eye the sample's clumps are drawn.
    pub fn reach(&self) -> f64 {
        self.range / 2.0
    }

    /// The most columns, and the most rows, of cells that `cells_around` can give.
    pub fn cells_across(&self) -> i64 {
        self.side + 2
    }

    fn cell_width(&self) -> f64 {
        self.range / self.side as f64
    }

    /// The cells within `reach` of `eye`, which must not exceed the sample's own. Each comes with a world box over its
    /// square, which holds all heights that are within reach there.
    pub fn cells_around(
        &self,
        eye: &Point3<f64>,
        reach: f64,
    ) -> impl Iterator<Item = ([i64; 2], Aabb)> + use<> {
        let eye = *eye;
        let width = self.cell_width();
        let span =
            move |at: f64| ((at - reach) / width).floor() as i64..=((at + reach) / width).floor() as i64;
        let cells = span(eye.z).flat_map(move |row| span(eye.x).map(move |column| [column, row]));
        cells.filter_map(move |cell| {
            let square = level_square(cell, width, eye.y);
            let squared_half_height = reach.powi(2) - square.distance(&eye).powi(2);
            if squared_half_height > 0.0 {
                let half_height = Vector3::y() * squared_half_height.sqrt();
                Some((cell, Aabb { min: square.min - half_height, max: square.max + half_height }))
            } else {
                None
            }
        })
    }

    /// A cell's square in the world, at height 0.
    pub fn square(&self, cell: [i64; 2]) -> Aabb {
        level_square(cell, self.cell_width(), 0.0)
    }

    /// The clumps that grow in a cell.
    pub fn plant(&self, rules: &CoverRules, cell: [i64; 2]) -> impl Iterator<Item = Clump> {
        let repeat = cell.map(|at| at.div_euclid(self.side));
        let [column, row] = cell.map(|at| at.rem_euclid(self.side));
        self.cells[(row * self.side + column) as usize].iter().filter_map(move |spot| {
            let [x, z] = [0, 1].map(|axis| (repeat[axis] as f64 + spot.place[axis]) * self.range);
            rules.plant(x, z, Random::new(&[rules.seed, spot.index as i64, repeat[0], repeat[1]]))
        })
    }
}

/// The world square of a cell that is `width` wide, as a flat box at height `y`.
fn level_square(cell: [i64; 2], width: f64, y: f64) -> Aabb {
    let [x, z] = cell.map(|at| at as f64 * width);
    Aabb { min: Point3::new(x, y, z), max: Point3::new(x + width, y, z + width) }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::world::samples;
    use crate::world::waters::Waters;

    fn roots(sample: &WrappedSample, rules: &CoverRules, eye: Point3<f64>) -> Vec<Point3<f64>> {
        sample
            .cells_around(&eye, sample.reach())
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
            clearings: 0.0,
            clearing_size: 1.0,
            clump_size: [0.2, 0.4],
            stone_size: [0.2, 0.4],
            grid: [4, 2],
        };
        let sample = WrappedSample::new(2000, 30.0, 3);
        let here = Point3::new(101.0, 11.0, 88.0);
        let there = Point3::new(109.3, 12.0, 94.1);
        let before = roots(&sample, &rules, here);
        let after = roots(&sample, &rules, there);
        let shared: Vec<_> = before.iter().filter(|&root| (root - there).norm() < 14.9).collect();
        assert!(shared.len() > 300 && shared.iter().all(|root| after.contains(root)));
        assert!(before.iter().all(|root| (root.y - root.x / 10.0).abs() < 1e-4 && root.y > 10.0));
    }
}
