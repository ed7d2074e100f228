//! Heights and slopes sampled over a terrain, and what its layers make of them.

use std::sync::Arc;

use nalgebra::Point3;

use crate::Scene;
use crate::world::geometry::rect::Rect;
use crate::world::heights::ground::Ground;
use crate::world::layer_sampler::LayerRules;
use crate::world::layers::Weights;

/// Points spread evenly over a terrain, and over the adjacent ones that have its material's files.
#[derive(Debug, Clone)]
pub struct LayerCoverage {
    land: Land,
    /// Each with its place in the unit square, then its world height and its slope.
    points: Arc<[([f64; 2], [f32; 2])]>,
    heights: [f32; 2],
}

/// A ground, and the rectangles of it that are sampled.
#[derive(Debug, Clone, PartialEq)]
struct Land(Ground, Vec<Rect>);

impl Land {
    fn of(scene: &Scene, terrain: usize) -> Self {
        let (ground, _) = scene.tile_of(terrain).expect("every terrain has a ground");
        Self(ground.clone(), scene.tiles_sharing_files(terrain).map(|tile| tile.rect).collect())
    }
}

/// How a terrain's ground is divided. Every figure is from 0 to 1.
#[derive(Debug, Clone, Default)]
pub struct Shares {
    pub layers: Weights,
    /// The greatest weight that each layer has anywhere.
    pub peaks: Weights,
    pub unclaimed: f32,
}

impl LayerCoverage {
    /// Few enough to go through again whenever a slider moves.
    const POINTS: usize = 16384;
    /// On each tile.
    const LEAST_POINTS: usize = 256;

    pub fn of_each_terrain(scene: &Scene) -> Vec<Self> {
        let mut coverages: Vec<Self> = Vec::new();
        for terrain in 0..scene.description.terrains.len() {
            let first =
                scene.tiles_sharing_files(terrain).next().and_then(|tile| coverages.get(tile.terrain));
            coverages.push(first.cloned().unwrap_or_else(|| Self::new(scene, terrain)));
        }
        coverages
    }

    /// Whether these are still what `of_each_terrain` would give.
    pub fn all_fit(coverages: &[Self], scene: &Scene) -> bool {
        coverages.len() == scene.description.terrains.len()
            && (0..).zip(coverages).all(|(terrain, coverage)| coverage.land == Land::of(scene, terrain))
    }

    pub(super) fn new(scene: &Scene, terrain: usize) -> Self {
        Self::with_points(Land::of(scene, terrain), Self::POINTS)
    }

    /// The same land, with this many points on the whole of its ground.
    pub(super) fn refined(&self, count: usize) -> Self {
        Self::with_points(self.land.clone(), count)
    }

    fn with_points(land: Land, count: usize) -> Self {
        // A Fibonacci lattice: unlike a grid, it cannot fall into step with the heightmap's own.
        let golden = (5.0_f64.sqrt() - 1.0) / 2.0;
        let (ground, each) = (&land.0, (count / land.0.mosaic.tiles.len()).max(Self::LEAST_POINTS));
        let places = land.1.iter().flat_map(|rect| {
            let shares =
                (0..each).map(move |at| [(at as f64 * golden).fract(), (at as f64 + 0.5) / each as f64]);
            shares.map(|share| [0, 1].map(|axis| rect.min[axis] + rect.size()[axis] * share[axis]))
        });
        let points: Vec<_> =
            places.map(|[u, v]| ([u, v], [ground.point(u, v).y as f32, ground.slope(u, v)])).collect();
        let widen =
            |[low, high]: [f32; 2], &(_, [height, _]): &(_, [f32; 2])| [low.min(height), high.max(height)];
        Self { heights: points.iter().fold([f32::MAX, f32::MIN], widen), points: points.into(), land }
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
        for &(at, [height, slope]) in &*self.points {
            for (index, weight) in layers.weights_at(at, [height, slope]).into_iter().enumerate() {
                shares.layers[index] += weight / count;
                shares.peaks[index] = shares.peaks[index].max(weight);
            }
        }
        Shares { unclaimed: self.unclaimed(layers).count() as f32 / count, ..shares }
    }
}

/// Where a terrain's layers lie, as its material has it now.
#[derive(Clone, PartialEq)]
pub struct Layers {
    ground: Ground,
    pub(super) rules: LayerRules,
}

impl Layers {
    pub fn of(scene: &Scene, terrain: usize) -> Self {
        let (ground, tile) = scene.tile_of(terrain).expect("every terrain has a ground");
        Self { ground: ground.clone(), rules: scene.layer_rules(&ground.mosaic.tiles[tile]) }
    }

    /// Each layer's heights and slopes.
    pub fn ranges(&self) -> impl Iterator<Item = [[f32; 2]; 2]> {
        self.rules.layers.bands.iter().map(|band| [band.heights, band.slopes])
    }

    /// Whether any layer's ranges hold this ground.
    pub fn claims(&self, height: f32, slope: f32) -> bool {
        self.rules.layers.raw_weights(height, slope).iter().any(|&weight| weight > 0.0)
    }

    /// Without paint or frayed borders.
    pub fn weights(&self, height: f32, slope: f32) -> Weights {
        self.rules.layers.weights(height, slope)
    }

    fn weights_at(&self, at: [f64; 2], [height, slope]: [f32; 2]) -> Weights {
        self.rules.weights(&self.ground, at, height, slope)
    }

    /// Ground that a splat map mostly covers is claimed too.
    fn claims_point(&self, at: [f64; 2], [height, slope]: [f32; 2]) -> bool {
        self.claims(height, slope)
            || self.rules.splatted(&self.ground, at).as_flattened().iter().sum::<f32>() >= 0.5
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
        let found = scene.grounds.iter().filter_map(|ground| {
            let [u, v] = ground.locate(point.x, point.z)?;
            let terrain = ground.mosaic.tiles[ground.mosaic.owner([u, v])].terrain;
            Some((scene.tiles_sharing_files(terrain).next()?.terrain, [u, v], ground.point(u, v).y))
        });
        let (terrain, at, height) =
            found.min_by(|a, b| (a.2 - point.y).abs().total_cmp(&(b.2 - point.y).abs()))?;
        let (layers, height) = (Layers::of(scene, terrain), height as f32);
        let slope = layers.ground.slope(at[0], at[1]);
        let (weights, claimed) =
            (layers.weights_at(at, [height, slope]), layers.claims_point(at, [height, slope]));
        Some(Self { terrain, height, slope, weights, claimed })
    }
}
