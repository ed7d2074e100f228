//! Heights and slopes sampled over a terrain, and what its layers make of them.

use std::collections::BTreeMap;
use std::sync::Arc;

use nalgebra::Point3;

use crate::Scene;
use crate::world::affinity::Surroundings;
use crate::world::canopy_map::CanopyMap;
use crate::world::geometry::rect::Rect;
use crate::world::heights::ground::Ground;
use crate::world::heights::mosaic::MosaicTile;
use crate::world::layer_sampler::LayerRules;
use crate::world::layers::Weights;
use crate::world::waters::Waters;

/// The usual number of points on a landscape. They are few enough to go through again whenever a slider moves.
const POINTS: usize = 16384;
/// The least number of points on each tile.
const LEAST_POINTS_PER_TILE: usize = 256;
/// Ground counts as claimed where splat maps paint at least this share of it.
const MOSTLY_PAINTED: f32 = 0.5;

/// Points spread evenly over a terrain, and over the adjacent terrains that name the same material file.
#[derive(Debug, Clone)]
pub struct LayerCoverage {
    land: Land,
    /// The canopy as it was when the points were made. It is too slow to make again whenever a slider moves.
    canopy: Option<CanopyMap>,
    points: Arc<[GroundPoint]>,
    /// The world height of the lowest point.
    lowest: f32,
    /// The world height of the highest point.
    highest: f32,
}

/// What the layers' rules need to know about one point of the ground.
#[derive(Debug, Clone, Copy)]
pub(super) struct GroundPoint {
    /// In the landscape's unit square.
    place: [f64; 2],
    /// In world units.
    pub height: f32,
    /// From 0 (flat) to 1 (a wall).
    pub slope: f32,
}

impl GroundPoint {
    fn new(ground: &Ground, place: [f64; 2]) -> Self {
        let [u, v] = place;
        Self { place, height: ground.point(u, v).y as f32, slope: ground.slope(u, v) }
    }
}

/// The part of a landscape that is sampled.
#[derive(Debug, Clone, PartialEq)]
struct Land {
    ground: Ground,
    /// Each sampled tile's rectangle in the ground's unit square.
    tiles: Arc<[Rect]>,
}

impl Land {
    /// `tiles` are a group of `Scene::tiles_by_file`.
    fn of(scene: &Scene, tiles: &[&MosaicTile]) -> Self {
        let (ground, _) = scene.tile_of(tiles[0].terrain).expect("every terrain has a ground");
        Self { ground: ground.clone(), tiles: tiles.iter().map(|tile| tile.rect).collect() }
    }
}

/// How a terrain's ground is divided. Every figure is from 0 to 1.
#[derive(Debug, Clone, Default)]
pub struct Shares {
    /// The share of the ground that each layer covers.
    pub layers: Weights,
    /// The greatest weight that each layer has anywhere.
    pub peaks: Weights,
    /// The share of the ground that lies outside the ranges of every layer.
    pub unclaimed: f32,
}

impl LayerCoverage {
    /// One coverage for each terrain. Tiles that share a material file share their points too.
    pub fn of_each_terrain(scene: &Scene) -> Vec<Self> {
        let mut by_terrain = BTreeMap::new();
        for tiles in scene.tiles_by_file() {
            let coverage = Self::new(scene, &tiles);
            by_terrain.extend(tiles.iter().map(|tile| (tile.terrain, coverage.clone())));
        }
        by_terrain.into_values().collect()
    }

    /// Whether `coverages` are still what [`Self::of_each_terrain`] would give.
    pub fn all_fit(coverages: &[Self], scene: &Scene) -> bool {
        let fits = |tiles: &Vec<&MosaicTile>| {
            let first = &coverages[tiles[0].terrain];
            first.land == Land::of(scene, tiles)
                && tiles.iter().all(|tile| Arc::ptr_eq(&coverages[tile.terrain].points, &first.points))
        };
        coverages.len() == scene.description.terrains.len() && scene.tiles_by_file().iter().all(fits)
    }

    /// `tiles` are a group of `Scene::tiles_by_file`.
    pub(super) fn new(scene: &Scene, tiles: &[&MosaicTile]) -> Self {
        let land = Land::of(scene, tiles);
        let forests = scene.layer_rules(tiles[0]).layers.minds_canopy().then(|| scene.canopy_forests());
        Self::with_points(land, forests.flatten().map(|forests| forests.map()), POINTS)
    }

    /// The same land, sampled as densely as if its whole landscape had `count` points.
    pub(super) fn refined(&self, count: usize) -> Self {
        Self::with_points(self.land.clone(), self.canopy.clone(), count)
    }

    fn with_points(land: Land, canopy: Option<CanopyMap>, count: usize) -> Self {
        // The points form a Fibonacci lattice. Unlike a grid, it cannot fall into step with the heightmap's samples.
        let golden_ratio = (5.0_f64.sqrt() - 1.0) / 2.0;
        let points_per_tile = (count / land.ground.mosaic.tiles.len()).max(LEAST_POINTS_PER_TILE);
        let mut points = Vec::with_capacity(points_per_tile * land.tiles.len());
        for rect in land.tiles.iter() {
            let [width, depth] = rect.size();
            for index in 0..points_per_tile {
                let across = (index as f64 * golden_ratio).fract();
                let along = (index as f64 + 0.5) / points_per_tile as f64;
                let place = [rect.min[0] + width * across, rect.min[1] + depth * along];
                points.push(GroundPoint::new(&land.ground, place));
            }
        }
        let lowest = points.iter().map(|point| point.height).fold(f32::MAX, f32::min);
        let highest = points.iter().map(|point| point.height).fold(f32::MIN, f32::max);
        Self { land, canopy, points: points.into(), lowest, highest }
    }

    /// The heights of the lowest and of the highest point.
    pub fn heights(&self) -> [f32; 2] {
        [self.lowest, self.highest]
    }

    /// The height and the slope of each point.
    pub fn samples(&self) -> impl Iterator<Item = [f32; 2]> {
        self.points.iter().map(|point| [point.height, point.slope])
    }

    pub(super) fn points(&self) -> &[GroundPoint] {
        &self.points
    }

    /// The points that no layer claims.
    pub(super) fn unclaimed(&self, layers: &Layers) -> impl Iterator<Item = &GroundPoint> {
        self.points.iter().filter(|point| !layers.claims_point(point, self.surroundings(layers, point)))
    }

    fn surroundings(&self, layers: &Layers, point: &GroundPoint) -> Surroundings {
        let Layers { ground, rules, waters } = layers;
        let [u, v] = point.place;
        Surroundings {
            closure: self.canopy.as_ref().map_or(0.0, |canopy| rules.closure(ground, canopy, point.place)),
            above_water: if rules.layers.minds_water() {
                waters.height_above(&ground.point(u, v))
            } else {
                None
            },
        }
    }

    /// How `layers` divide the points among themselves.
    pub fn shares(&self, layers: &Layers) -> Shares {
        let count = self.points.len() as f32;
        let mut shares = Shares::default();
        for point in self.points() {
            let weights = layers.weights_at(point, self.surroundings(layers, point));
            for (layer, weight) in weights.into_iter().enumerate() {
                shares.layers[layer] += weight / count;
                shares.peaks[layer] = shares.peaks[layer].max(weight);
            }
        }
        shares.unclaimed = self.unclaimed(layers).count() as f32 / count;
        shares
    }
}

/// Where a terrain's layers lie, by the present values of its material.
#[derive(Clone, PartialEq)]
pub struct Layers {
    ground: Ground,
    pub(super) rules: LayerRules,
    waters: Waters,
}

impl Layers {
    pub fn of(scene: &Scene, terrain: usize) -> Self {
        let (ground, tile) = scene.tile_of(terrain).expect("every terrain has a ground");
        Self {
            ground: ground.clone(),
            rules: scene.layer_rules(&ground.mosaic.tiles[tile]),
            waters: scene.waters(),
        }
    }

    /// For each layer, its range of heights and then its range of slopes.
    pub fn ranges(&self) -> impl Iterator<Item = [[f32; 2]; 2]> {
        self.rules.layers.bands.iter().map(|band| [band.heights, band.slopes])
    }

    /// Whether any layer's ranges hold ground of this height and slope.
    pub fn claims(&self, height: f32, slope: f32) -> bool {
        self.rules.layers.raw_weights(height, slope).iter().any(|&weight| weight > 0.0)
    }

    /// The layers' weights by height and slope alone, without paint or frayed borders.
    pub fn weights(&self, height: f32, slope: f32) -> Weights {
        self.rules.layers.weights(height, slope)
    }

    /// The layers' weights as they are drawn.
    fn weights_at(&self, point: &GroundPoint, around: Surroundings) -> Weights {
        self.rules.weights(&self.ground, point.place, point.height, point.slope, around)
    }

    /// Whether a layer's ranges hold the point, or splat maps mostly cover it.
    fn claims_point(&self, point: &GroundPoint, around: Surroundings) -> bool {
        if self
            .rules
            .layers
            .raw_weights_in(point.height, point.slope, around)
            .iter()
            .any(|&weight| weight > 0.0)
        {
            return true;
        }
        let painted: f32 = self.rules.splatted(&self.ground, point.place).as_flattened().iter().sum();
        painted >= MOSTLY_PAINTED
    }
}

/// One point of the ground, and the layers on it.
#[derive(Debug, Clone, Copy)]
pub struct Spot {
    /// The first of the tiles that share the material file of the terrain at this point.
    pub terrain: usize,
    pub height: f32,
    pub slope: f32,
    /// The layers' weights as they are drawn.
    pub weights: Weights,
    /// Whether any layer claims the point. If none does, the nearest layer fills in.
    pub claimed: bool,
}

impl Spot {
    /// The spot straight above or below `point`, on the terrain whose surface is nearest to it.
    pub fn at(scene: &Scene, point: Point3<f64>) -> Option<Self> {
        struct Candidate {
            terrain: usize,
            place: [f64; 2],
            distance: f64,
        }
        let candidates = scene.grounds.iter().filter_map(|ground| {
            let [u, v] = ground.locate(point.x, point.z)?;
            let tile = &ground.mosaic.tiles[ground.mosaic.owner([u, v])];
            let file_of = |tile: &MosaicTile| scene.description.terrains[tile.terrain].material.file_key();
            let shares_file =
                |other: &&MosaicTile| file_of(tile).is_some() && file_of(other) == file_of(tile);
            let terrain = ground.mosaic.tiles.iter().find(shares_file).unwrap_or(tile).terrain;
            Some(Candidate { terrain, place: [u, v], distance: (ground.point(u, v).y - point.y).abs() })
        });
        let nearest = candidates.min_by(|a, b| a.distance.total_cmp(&b.distance))?;
        let layers = Layers::of(scene, nearest.terrain);
        let point = GroundPoint::new(&layers.ground, nearest.place);
        let around = scene.surroundings_at(&layers.ground, &layers.rules, point.place);
        Some(Self {
            terrain: nearest.terrain,
            height: point.height,
            slope: point.slope,
            weights: layers.weights_at(&point, around),
            claimed: layers.claims_point(&point, around),
        })
    }
}
