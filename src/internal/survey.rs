//! Heights and slopes sampled over a terrain, and what its layers make of them.

use nalgebra::Point3;

use crate::Scene;
use crate::world::ground::Ground;
use crate::world::layer_sampler::{LayerSampler, bilinear};
use crate::world::layers::Weights;

/// Points spread evenly over a terrain.
#[derive(Debug)]
pub struct Survey {
    ground: Ground,
    /// Each with its place in the unit square, then its world height and its slope.
    points: Vec<([f64; 2], [f32; 2])>,
    heights: [f32; 2],
}

/// How a terrain's ground is divided. Every figure is from 0 to 1.
#[derive(Debug, Clone, Default)]
pub struct Shares {
    pub layers: Weights,
    /// The greatest weight that each layer has anywhere.
    pub peaks: Weights,
    pub unclaimed: f32,
}

impl Survey {
    /// Few enough to go through again whenever a slider moves.
    const POINTS: usize = 16384;

    pub fn of_each_terrain(scene: &Scene) -> Vec<Self> {
        scene.grounds.iter().map(Self::new).collect()
    }

    /// Whether these are still what `of_each_terrain` would give.
    pub fn all_fit(surveys: &[Self], scene: &Scene) -> bool {
        surveys.iter().map(|survey| &survey.ground).eq(scene.grounds.iter())
    }

    pub(super) fn new(ground: &Ground) -> Self {
        Self::with_points(ground, Self::POINTS)
    }

    pub(super) fn with_points(ground: &Ground, count: usize) -> Self {
        // A Fibonacci lattice: unlike a grid, it cannot fall into step with the heightmap's own.
        let golden = (5.0_f64.sqrt() - 1.0) / 2.0;
        let point = |index: usize| {
            let [u, v] = [(index as f64 * golden).fract(), (index as f64 + 0.5) / count as f64];
            ([u, v], [ground.point(u, v).y as f32, ground.slope(u, v)])
        };
        let points: Vec<_> = (0..count).map(point).collect();
        let widen =
            |[low, high]: [f32; 2], &(_, [height, _]): &(_, [f32; 2])| [low.min(height), high.max(height)];
        Self { heights: points.iter().fold([f32::MAX, f32::MIN], widen), points, ground: ground.clone() }
    }

    /// The lowest and highest point.
    pub fn heights(&self) -> [f32; 2] {
        self.heights
    }

    /// The height and slope of each point.
    pub fn samples(&self) -> impl Iterator<Item = [f32; 2]> {
        self.points.iter().map(|(_, sample)| *sample)
    }

    pub(super) fn unclaimed(&self, layers: &Layers) -> impl Iterator<Item = [f32; 2]> {
        self.points
            .iter()
            .filter(|(at, sample)| !layers.claims_point(*at, *sample))
            .map(|(_, sample)| *sample)
    }

    pub fn shares(&self, layers: &Layers) -> Shares {
        let (mut shares, count) = (Shares::default(), self.points.len() as f32);
        for &(at, [height, slope]) in &self.points {
            for (index, weight) in layers.0.weights(at, height, slope).into_iter().enumerate() {
                shares.layers[index] += weight / count;
                shares.peaks[index] = shares.peaks[index].max(weight);
            }
        }
        Shares { unclaimed: self.unclaimed(layers).count() as f32 / count, ..shares }
    }
}

/// Where a terrain's layers lie, as its material has it now.
#[derive(Clone, PartialEq)]
pub struct Layers(pub(super) LayerSampler);

impl Layers {
    pub fn of(scene: &Scene, terrain: usize) -> Self {
        Self(scene.layer_sampler(terrain))
    }

    /// Each layer's heights and slopes.
    pub fn ranges(&self) -> impl Iterator<Item = [[f32; 2]; 2]> {
        self.0.layers.bands.iter().map(|band| [band.heights, band.slopes])
    }

    /// Whether any layer's ranges hold this ground.
    pub fn claims(&self, height: f32, slope: f32) -> bool {
        self.0.layers.raw_weights(height, slope).iter().any(|&weight| weight > 0.0)
    }

    /// Without paint or frayed borders.
    pub fn weights(&self, height: f32, slope: f32) -> Weights {
        self.0.layers.weights(height, slope)
    }

    /// Ground that a splat map mostly covers is claimed too.
    fn claims_point(&self, at: [f64; 2], [height, slope]: [f32; 2]) -> bool {
        let paint = self.0.splats.iter().flatten().map(|(map, alpha_paints)| {
            let texel = bilinear(map.0.bytes().as_chunks().0, map.0.size(), at, false);
            texel[..3 + usize::from(*alpha_paints)].iter().sum::<f32>()
        });
        self.claims(height, slope) || paint.sum::<f32>() >= 0.5
    }
}

/// One point of the ground.
#[derive(Debug, Clone, Copy)]
pub struct Spot {
    pub terrain: usize,
    pub height: f32,
    pub slope: f32,
    /// As drawn.
    pub weights: Weights,
    pub claimed: bool,
}

impl Spot {
    /// On the terrain whose surface is nearest to `point`, above or below.
    pub fn at(scene: &Scene, point: Point3<f64>) -> Option<Self> {
        let found = scene.grounds.iter().enumerate().filter_map(|(terrain, ground)| {
            let [u, v] = ground.locate(point.x, point.z)?;
            Some((terrain, [u, v], ground.point(u, v).y))
        });
        let (terrain, at, height) =
            found.min_by(|a, b| (a.2 - point.y).abs().total_cmp(&(b.2 - point.y).abs()))?;
        let (layers, height) = (Layers::of(scene, terrain), height as f32);
        let slope = layers.0.ground.slope(at[0], at[1]);
        let (weights, claimed) =
            (layers.0.weights(at, height, slope), layers.claims_point(at, [height, slope]));
        Some(Self { terrain, height, slope, weights, claimed })
    }
}
