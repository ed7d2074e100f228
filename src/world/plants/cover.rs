//! What kind of clump of ground cover grows at a place, if any does.
//!
//! Clumps stand for many blades, as in Pelzer, "Rendering Countless Blades of Waving Grass" (2004).

use std::ops::Range;
use std::sync::Arc;

use nalgebra::{Point3, Vector3};

use crate::world::geometry::areas::Areas;
use crate::world::geometry::frustum::Aabb;
use crate::world::geometry::rect::Window;
use crate::world::habitat::Habitat;
use crate::world::heights::surround::in_unit_square;
use crate::world::math::{Random, greater, lesser, mix, ramp, smoothstep, value_noise};

/// Cover that follows no layer thins out over this range of `Ground::slope`, and leaves steeper ground bare.
const STEEP_FADE: Range<f32> = 0.15..0.3;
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
/// `CoverRules::may_grow_in` reads no more samples of height than this. Trying each clump would be quicker.
const MOST_HEIGHTS_READ: usize = 256;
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
    /// False if the plants keep to a shore, and all the ground in a world `square` is too high or too deep for them.
    pub(super) fn may_grow_in(&self, square: &Aabb) -> bool {
        let Habitat { sampler, waters, affinity, .. } = &self.habitat;
        let ground = &sampler.ground;
        let Some([lowest, highest]) = affinity.shore.filter(|_| ground.is_upright()) else { return true };
        let cells = ground.cells_in(&ground.rect_of(&square.transformed(&ground.to_local)));
        let samples = Window { end: cells.end.map(|end| end + 1), ..cells };
        let [columns, rows] = samples.size();
        if cells.is_empty() || columns * rows > MOST_HEIGHTS_READ {
            return true;
        }
        let heights = samples.places().map(|[column, row]| ground.field.sample(column, row));
        let [bottom, top] = heights
            .fold([f32::MAX, f32::MIN], |[bottom, top], height| {
                [lesser(bottom, height), greater(top, height)]
            })
            .map(|height| ground.to_world.m24 + f64::from(height) * ground.size.y);

        let lakes = waters.lakes.iter().filter(|lake| lake.area.bounds.overlaps_on_map(square));
        let mut levels = lakes.map(|lake| lake.level).chain(waters.endless);
        levels.any(|level| top > level + f64::from(lowest) && bottom < level + f64::from(highest))
    }

    /// The clump that grows at world `x`, `z`, if any does. The cheapest tests come first, since a sparse cover fails
    /// them nearly everywhere.
    pub(super) fn plant(&self, x: f64, z: f64, mut random: Random) -> Option<Clump> {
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

    /// The size of the stone that `plant` gives for this `random`, if it gives anything. `None` if it gives a plant.
    pub(super) fn foreseen_stone_size(&self, mut random: Random) -> Option<f32> {
        let kind_draw = random.unit();
        self.stone_size_for(kind_draw, random.unit())
    }

    fn stone_size_for(&self, kind_draw: f32, size_draw: f32) -> Option<f32> {
        let [smallest, largest] = self.stone_size;
        // Cubing makes large stones rare.
        (kind_draw < self.stones).then(|| mix(smallest, largest, size_draw.powi(3)))
    }

    /// Chooses what would grow at a world x and z, where the cover's layer has `layer_share` of the ground.
    fn seedling(&self, position: [f64; 2], layer_share: f32, random: &mut Random) -> Seedling {
        // Low draws give stones, high draws give flowers, and those in between give grass.
        let kind_draw = random.unit();
        let size_draw = random.unit();
        if let Some(size) = self.stone_size_for(kind_draw, size_draw) {
            return Seedling { kind: Kind::Stone, size, odds: ramp(layer_share, 0.0, STONE_THINNING) };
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
