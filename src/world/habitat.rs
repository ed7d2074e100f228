//! Where one kind of plant may stand: on which layer, under how much canopy, and how near to water.

use nalgebra::Point3;

use super::affinity::{Affinity, Surroundings};
use super::layer_sampler::LayerSampler;
use super::layers::Weights;
use super::waters::Waters;

/// Where plants may stand.
#[derive(Clone, PartialEq)]
pub(crate) struct Habitat {
    pub sampler: LayerSampler,
    /// For each of the ground's tiles, the number of the plants' layer, if the tile has that layer. With no list, any
    /// layer will do.
    pub layers: Option<Vec<Option<usize>>>,
    pub waters: Waters,
    /// What the plants themselves keep to, whatever their layer does.
    pub affinity: Affinity,
}

impl Habitat {
    /// Whether a world point is more than `margin` above any water.
    pub fn is_dry(&self, point: &Point3<f64>, margin: f64) -> bool {
        self.waters.level_at(point.x, point.z).is_none_or(|level| point.y > level + margin)
    }

    /// Like [`Self::is_dry`], but plants that keep to the shore also stand in the water, as deep as their band goes.
    pub fn can_root(&self, point: &Point3<f64>, margin: f64) -> bool {
        self.affinity.shore.is_some() || self.is_dry(point, margin)
    }

    /// How well the canopy and the water suit the plants at a place of the ground's unit square, from 0 to 1.
    pub fn suitability(&self, at: [f64; 2]) -> f32 {
        let closure = if self.affinity.canopy == 0.0 { 0.0 } else { self.sampler.closure(at) };
        let above_water = self.affinity.shore.and_then(|_| self.above_water(at));
        self.affinity.suitability(Surroundings { closure, above_water })
    }

    /// How much of the ground is the plants' layer, from 0 to 1. `at` is a place of the ground's unit square, and
    /// `height` and `slope` are the ground's there.
    pub fn share(&self, at: [f64; 2], height: f64, slope: f32) -> f32 {
        let Some(layers) = &self.layers else { return 1.0 };
        let ground = &self.sampler.ground;
        let tile = ground.mosaic.owner(at);
        let Some(layer) = layers[tile] else { return 0.0 };
        let rules = &self.sampler.rules[tile];
        // Ferns on grass would find none where litter has taken its place. So plants that seek the canopy go by the
        // layers that would lie there in the open, unless their own layer seeks the canopy too.
        let looks_past_canopy =
            self.affinity.canopy > 0.0 && rules.layers.bands[layer].affinity.canopy <= 0.0;
        self.weights(at, height, slope, !looks_past_canopy)[layer]
    }

    /// The weights of all layers, at a place as `share` takes it. Unless `sees_canopy`, they are those in the open.
    pub fn weights(&self, at: [f64; 2], height: f64, slope: f32, sees_canopy: bool) -> Weights {
        let ground = &self.sampler.ground;
        let rules = &self.sampler.rules[ground.mosaic.owner(at)];
        let around = Surroundings {
            closure: if sees_canopy && rules.layers.minds_canopy() { self.sampler.closure(at) } else { 0.0 },
            above_water: if rules.layers.minds_water() { self.above_water(at) } else { None },
        };
        rules.weights(ground, at, height as f32, slope, around)
    }

    fn above_water(&self, [u, v]: [f64; 2]) -> Option<f32> {
        self.waters.height_above(&self.sampler.ground.point(u, v))
    }
}
