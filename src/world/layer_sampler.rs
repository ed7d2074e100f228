//! Which layers cover a point of the ground, with paint and frayed borders, as `glsl/material.glsl` has it.

use std::sync::Arc;

use nalgebra::Point3;

use super::layers::{LayerSet, Weights};
use super::math::mix;
use super::waters::Waters;
use crate::world::heights::ground::Ground;
use crate::world::heights::heightfield::split_coordinate;
use crate::world::heights::surround::mirror;

/// The fine look-up in the variation map repeats this many times as often as the broad one.
pub(crate) const FINE_VARIATION: f64 = 7.3;
/// Level ground gets this share of the noise on slopes, and steeper ground gains at the second rate. All of it would
/// scatter rock over meadows.
const LEVEL_NOISE: f32 = 0.3;
const NOISE_BY_SLOPE: f32 = 4.0;

/// An RGBA image, top row first.
pub(crate) trait Texels: Send + Sync {
    fn size(&self) -> [usize; 2];
    fn bytes(&self) -> &[u8];
}

/// Equal only to itself.
#[derive(Clone)]
pub(crate) struct Map(pub Arc<dyn Texels>);

impl PartialEq for Map {
    fn eq(&self, other: &Self) -> bool {
        Arc::ptr_eq(&self.0, &other.0)
    }
}

impl Map {
    fn sample(&self, at: [f64; 2], repeat: bool) -> [f32; 4] {
        bilinear(self.0.bytes().as_chunks().0, self.0.size(), at, repeat)
    }
}

/// Reads texels as OpenGL's linear filter does.
pub(crate) fn bilinear(texels: &[[u8; 4]], size: [usize; 2], at: [f64; 2], repeat: bool) -> [f32; 4] {
    let [(left, right, s), (top, bottom, t)] = [0, 1].map(|axis| {
        let (position, side) = (at[axis] * size[axis] as f64 - 0.5, size[axis] as i64);
        let first = position.floor();
        let index = first as i64;
        let [this, next] = if repeat {
            let this = index.rem_euclid(side);
            [this, if this + 1 == side { 0 } else { this + 1 }]
        } else {
            [index, index.saturating_add(1)].map(|index| index.clamp(0, side - 1))
        };
        (this as usize, next as usize, (position - first) as f32)
    });
    between(
        [(left, top), (right, top), (left, bottom), (right, bottom)].map(|(x, y)| texels[y * size[0] + x]),
        [s, t],
    )
}

/// From 0 to 1, between two texels of one row and two of the next.
fn between<const N: usize>([a, b, c, d]: [[u8; N]; 4], [s, t]: [f32; 2]) -> [f32; N] {
    std::array::from_fn(|at| {
        mix(mix(a[at].into(), b[at].into(), s), mix(c[at].into(), d[at].into(), s), t) / 255.0
    })
}

/// Noise on the height and slope that layers see.
#[derive(Clone, PartialEq)]
pub(crate) struct EdgeNoise {
    pub map: Map,
    /// The width of one broad repeat.
    pub size: f64,
    pub height: f32,
    pub slope: f32,
}

/// Where one material puts its layers.
#[derive(Clone, PartialEq)]
pub(crate) struct LayerRules {
    pub layers: LayerSet,
    /// Each paints four layers. The flag says whether its alpha is paint: in an opaque image it is not.
    pub splats: [Option<(Map, bool)>; 2],
    pub noise: Option<EdgeNoise>,
}

impl LayerRules {
    /// The variation map's two look-ups together, from -1 to 1: brightness, height, and slope or dryness.
    fn variation(&self, ground: &Ground, [u, v]: [f64; 2]) -> [f32; 3] {
        let Some(noise) = &self.noise else { return [0.0; 3] };
        let at = [u * ground.size.x / noise.size, v * ground.size.z / noise.size];
        let [broad, fine] = [at, at.map(|t| t * FINE_VARIATION)].map(|at| noise.map.sample(at, true));
        [0, 1, 2].map(|channel| broad[channel] + fine[(channel + 1) % 3] - 1.0)
    }

    /// The layers' weights at a place of the ground's unit square, whose world height and slope are given.
    pub fn weights(&self, ground: &Ground, at: [f64; 2], mut height: f32, mut slope: f32) -> Weights {
        if let Some(noise) = &self.noise {
            let [_, higher, steeper] = self.variation(ground, at);
            height += higher * noise.height;
            slope =
                (slope + steeper * (LEVEL_NOISE + slope * NOISE_BY_SLOPE).min(1.0) * noise.slope).max(0.0);
        }
        let mut weights = self.layers.weights(height, slope);
        if self.splats.iter().any(Option::is_some) {
            weights =
                painted_over(weights, &self.splatted(ground, at).as_flattened()[..self.layers.bands.len()]);
        }
        if ground.paint.is_empty() { weights } else { painted_over(weights, &painted(ground, at)) }
    }

    /// What the splat maps paint.
    pub fn splatted(&self, ground: &Ground, at: [f64; 2]) -> [[f32; 4]; 2] {
        let own = ground.mosaic.tiles[ground.mosaic.owner(at)].own_place(at);
        self.splats.each_ref().map(|splat| {
            let Some((map, alpha_paints)) = splat else { return [0.0; 4] };
            let [red, green, blue, alpha] = map.sample(own, false);
            [red, green, blue, if *alpha_paints { alpha } else { 0.0 }]
        })
    }
}

#[derive(Clone, PartialEq)]
pub(crate) struct LayerSampler {
    pub ground: Ground,
    /// One for each of its tiles.
    pub rules: Vec<Arc<LayerRules>>,
}

impl LayerSampler {
    pub fn variation(&self, at: [f64; 2]) -> [f32; 3] {
        self.rules[self.ground.mosaic.owner(at)].variation(&self.ground, at)
    }
}

/// What edits have painted.
fn painted(ground: &Ground, at: [f64; 2]) -> Weights {
    let (field, [x, z]) = (&ground.field, ground.to_cells(at.map(mirror)));
    let ((column, s), (row, t)) = (split_coordinate(x, field.columns), split_coordinate(z, field.rows));
    between([[0, 0], [1, 0], [0, 1], [1, 1]].map(|[i, j]| ground.paint.get([column + i, row + j])), [s, t])
}

fn painted_over(weights: Weights, painted: &[f32]) -> Weights {
    let paint: f32 = painted.iter().sum();
    std::array::from_fn(|at| {
        (weights[at] * (1.0 - paint).max(0.0) + painted.get(at).unwrap_or(&0.0)) / paint.max(1.0)
    })
}

/// Where plants may stand.
#[derive(Clone, PartialEq)]
pub(crate) struct Habitat {
    pub sampler: LayerSampler,
    /// Their layer's number on each of the ground's tiles that has it. With no list, any layer will do.
    pub layers: Option<Vec<Option<usize>>>,
    pub waters: Waters,
}

impl Habitat {
    /// Whether a world point is more than `margin` above any water.
    pub fn is_dry(&self, point: &Point3<f64>, margin: f64) -> bool {
        self.waters.level_at(point.x, point.z).is_none_or(|level| point.y > level + margin)
    }

    /// How much of the ground at a point is the plants' layer.
    pub fn share(&self, at: [f64; 2], height: f64, slope: f32) -> f32 {
        let (Some(layers), LayerSampler { ground, rules }) = (&self.layers, &self.sampler) else {
            return 1.0;
        };
        let tile = ground.mosaic.owner(at);
        layers[tile].map_or(0.0, |layer| rules[tile].weights(ground, at, height as f32, slope)[layer])
    }
}
