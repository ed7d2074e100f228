//! Ground cover without storage: one small sample of clumps, wrapped around the camera.
//!
//! A clump is looked up on the ground only when it wraps, so a frame costs a few operations for each.

use nalgebra::{Point3, Vector3};

use super::areas::Areas;
use super::ground::in_unit_square;
use super::layer_sampler::Habitat;
use super::math::{Random, even_point, mix, ramp, smoothstep, value_noise};

/// Where nothing says which layer to follow, steeper ground stays bare.
const STEEPEST: f32 = 0.3;
/// Clumps shrink away over this share of the distance to the wrap edge.
const FADE_SHARE: f32 = 0.35;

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
pub(crate) struct CoverRules {
    pub habitat: Habitat,
    /// With none, cover grows everywhere.
    pub areas: Option<Areas>,
    pub seed: i64,
    pub flowers: f32,
    pub stones: f32,
    pub clump_size: [f32; 2],
    pub stone_size: [f32; 2],
}

impl CoverRules {
    fn plant(&self, x: f64, z: f64, mut random: Random) -> Option<Clump> {
        let ground = &self.habitat.sampler.ground;
        let at = ground.locate(x, z).filter(|&[u, v]| in_unit_square(u, v))?;
        let root = ground.point(at[0], at[1]);
        if self.areas.as_ref().is_some_and(|areas| !areas.contains(x, z)) {
            return None;
        }
        let normal = ground.world_normal(at[0], at[1]).cast::<f32>();
        let share = match self.habitat.layer {
            Some(_) => self.habitat.share(at, root.y, 1.0 - normal.y),
            None => 1.0 - smoothstep(STEEPEST / 2.0, STEEPEST, 1.0 - normal.y),
        };
        let noise = |seed: i64, width: f32| {
            let width = f64::from(self.clump_size[1].max(1e-3) * width);
            value_noise(self.seed * 4 + seed, x / width, z / width)
        };
        let (lush, patch) = (noise(0, 9.0), noise(1, 25.0));
        let [pick, size, luck, chance] = [(); 4].map(|()| random.unit());
        // Stones outlast the plants where their layer thins; flowers come in drifts.
        let (kind, size, odds) = if pick < self.stones {
            (Kind::Stone, mix(self.stone_size[0], self.stone_size[1], size.powi(3)), ramp(share, 0.0, 0.1))
        } else {
            let flowers = self.flowers * mix(3.0 * noise(2, 14.0).powi(2), 1.0, self.flowers);
            let kind = if 1.0 - pick < flowers * (1.0 - self.stones) { Kind::Flower } else { Kind::Grass };
            (
                kind,
                mix(self.clump_size[0], self.clump_size[1], (size + lush) / 2.0) * mix(0.3, 1.0, share),
                smoothstep(0.25, 0.75, share),
            )
        };
        (luck < odds && root.y > self.habitat.water_level).then(|| Clump {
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

struct Slot {
    /// In the unit square.
    offset: [f64; 2],
    /// Which repeat of the sample `clump` belongs to.
    repeat: Option<[i64; 2]>,
    clump: Option<Clump>,
}

/// The sample, spread over a square of side `range`.
pub(crate) struct WrappedSample {
    pub range: f64,
    slots: Vec<Slot>,
}

impl WrappedSample {
    pub fn new(count: usize, range: f64, seed: i64) -> Self {
        let (mut random, spacing) = (Random::new(&[seed]), (count as f64).sqrt().recip());
        let mut jitter = |t: f64| (t + f64::from(random.unit()) * spacing).fract();
        let slots = (0..count).map(|index| Slot {
            offset: even_point(index).map(&mut jitter),
            repeat: None,
            clump: None,
        });
        Self { range, slots: slots.collect() }
    }

    /// Calls `found` with each clump around `eye` whose offset from it in x and z is `wanted`, and the
    /// share of its size that is left at its distance.
    pub fn visit(
        &mut self,
        rules: &CoverRules,
        eye: &Point3<f64>,
        wanted: impl Fn(f64, f64) -> bool,
        mut found: impl FnMut(&Clump, f32),
    ) {
        let (range, reach) = (self.range, self.range / 2.0);
        if rules.areas.as_ref().is_some_and(|areas| !areas.near(eye.x, eye.z, reach)) {
            return;
        }
        let corner = [eye.x, eye.z].map(|t| t / range - 0.5);
        let (first, seam) = (corner.map(|t| t.floor() as i64), corner.map(|t| t - t.floor()));
        for (index, slot) in self.slots.iter_mut().enumerate() {
            let repeat =
                [0, 1].map(|axis| first[axis].saturating_add(i64::from(slot.offset[axis] < seam[axis])));
            let [x, z] = [0, 1].map(|axis| (repeat[axis] as f64 + slot.offset[axis]) * range);
            let (across, along) = (x - eye.x, z - eye.z);
            if across * across + along * along >= reach * reach || !wanted(across, along) {
                continue;
            }
            if slot.repeat.replace(repeat) != Some(repeat) {
                slot.clump =
                    rules.plant(x, z, Random::new(&[rules.seed, index as i64, repeat[0], repeat[1]]));
            }
            if let Some(clump) = &slot.clump {
                let left = ramp(1.0 - ((clump.root - eye).norm() / reach) as f32, 0.0, FADE_SHARE);
                if left > 0.0 {
                    found(clump, left);
                }
            }
        }
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::world::samples;

    fn roots(sample: &mut WrappedSample, rules: &CoverRules, eye: Point3<f64>) -> Vec<Point3<f64>> {
        let mut roots = Vec::new();
        sample.visit(rules, &eye, |_, _| true, |clump, _| roots.push(clump.root));
        roots
    }

    #[test]
    fn clumps_keep_their_places_on_the_ground_and_out_of_the_water() {
        let habitat =
            Habitat { water_level: 10.0, ..samples::habitat(samples::ground(65, [200.0, 20.0], |u, _| u)) };
        let rules = CoverRules {
            habitat,
            areas: None,
            seed: 3,
            flowers: 0.2,
            stones: 0.1,
            clump_size: [0.2, 0.4],
            stone_size: [0.2, 0.4],
        };
        let mut sample = WrappedSample::new(2000, 30.0, 3);
        let (here, there) = (Point3::new(101.0, 11.0, 88.0), Point3::new(109.3, 12.0, 94.1));
        let (before, after) = (roots(&mut sample, &rules, here), roots(&mut sample, &rules, there));
        let shared: Vec<_> = before.iter().filter(|&root| (root - there).norm() < 14.9).collect();
        assert!(shared.len() > 300 && shared.iter().all(|root| after.contains(root)));
        assert!(before.iter().all(|root| (root.y - root.x / 10.0).abs() < 1e-4 && root.y > 10.0));
    }
}
