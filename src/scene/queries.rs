//! Questions about the land and what is on it, answered from the same triangles that `exact` draws.

use nalgebra::{Point3, Vector3};

use super::{Region, Scene};
use crate::world::geometry::frustum::Aabb;
use crate::world::heights::ground::Ground;
use crate::world::heights::ray;
use crate::{Camera, Error};

/// The offset from the land's middle to a camera that sees all the land, in diagonals of the land's box.
const OVERVIEW: Vector3<f64> = Vector3::new(-0.2, 0.33, 0.6);

/// Trees are looked for this far outside a region, as a share of the landscape's side. A tree's place on the map is
/// kept in single precision, so it may be rounded.
const TREE_MARGIN: f64 = 1e-6;

/// One tree, whether it was scattered or placed.
#[derive(Debug, Clone, Copy, PartialEq)]
#[non_exhaustive]
pub struct Tree {
    /// The tree's `<Forest>`, counted from 0.
    pub forest: usize,
    /// The foot of the trunk.
    pub root: Point3<f64>,
    /// The tree's height, from its root to its top.
    pub height: f32,
    /// How far the crown reaches from the trunk.
    pub radius: f32,
    /// How the tree's mesh is turned about Y, in radians.
    pub turn: f32,
}

impl Scene {
    /// The lowest and highest corner of the box around all terrains.
    pub fn bounds(&self) -> [Point3<f64>; 2] {
        let bounds = self.grounds.iter().fold(Aabb::EMPTY, |all, ground| all.union(&ground.bounds()));
        [bounds.min, bounds.max]
    }

    /// The scene's first `<Camera>`, or else a camera that frames the land from the south.
    pub fn camera(&self) -> Camera {
        if let Some(node) = &self.description.camera {
            return node.camera();
        }
        let [low, high] = self.bounds();
        let centre = nalgebra::center(&low, &high);
        Camera::look_at(centre + OVERVIEW * (high - low).norm(), centre)
    }

    /// The height of the ground at `x`, `z`, or `None` beyond the terrain or in a hole. Of several terrains, the
    /// highest counts.
    pub fn height_at(&self, x: f64, z: f64) -> Option<f64> {
        self.ground_at(x, z).map(|(.., height)| height)
    }

    /// The height of the first `<Water>`, if the scene has one.
    pub fn water_level(&self) -> Option<f64> {
        self.description.waters.first().map(|water| water.level)
    }

    /// The level of the water that stands over the ground at `x`, `z`, or `None` where that is dry. Beyond the land
    /// and in holes, it is the level of any water whose area holds the point.
    pub fn water_level_at(&self, x: f64, z: f64) -> Option<f64> {
        if !x.is_finite() || !z.is_finite() {
            return None;
        }
        let level = self.waters().level_at(x, z)?;
        self.height_at(x, z).is_none_or(|ground| ground < level).then_some(level)
    }

    /// Each layer of the ground at `x`, `z`, with its share from 0 to 1: for the sound of a footstep, say. The shares
    /// are those drawn for someone standing there: rules, `edgeNoise`, the ledges of `reliefMap`, the canopy, the
    /// shore, splat maps and paint all count. The blending by the layers' height maps, which is finer than a foot,
    /// does not.
    pub fn layer_weights_at(&self, x: f64, z: f64) -> Option<impl Iterator<Item = (&str, f32)>> {
        let (ground, [u, v], height) = self.ground_at(x, z)?;
        let tile = &ground.mosaic.tiles[ground.mosaic.owner([u, v])];
        let rules = self.layer_rules(tile);
        let around = self.surroundings_at(ground, &rules, [u, v]);
        let weights = rules.weights(ground, [u, v], height as f32, ground.slope(u, v), around);
        let names = self.description.terrains[tile.terrain].material.layers();
        Some(names.iter().map(String::as_str).zip(weights))
    }

    /// The trees whose roots lie in `region`. They are the same at every quality, though not all far trees are drawn.
    pub fn trees_in(&self, region: Region) -> Result<Vec<Tree>, Error> {
        // This refuses a region that is empty or misses the land.
        self.grounds_in(&region)?;
        let rect = region.on(&self.grounds[0]).grown([TREE_MARGIN; 2]);
        let mut trees = Vec::new();
        let plantings = self.ready_to_plant(&rect).plantings();
        for (forest, (node, planting)) in self.description.forests.iter().zip(plantings).enumerate() {
            let [_, mesh_radius] = node.mesh.height_and_radius();
            for tree in planting.trees_in(&rect) {
                if region.contains(&tree.root) {
                    let radius = mesh_radius * tree.height * tree.girth;
                    trees.push(Tree {
                        forest,
                        root: tree.root,
                        height: tree.height,
                        radius,
                        turn: tree.turn,
                    });
                }
            }
        }
        Ok(trees)
    }

    /// The unit normal with which the ground at `x`, `z` is lit, before normal maps and any `shading`.
    pub fn normal_at(&self, x: f64, z: f64) -> Option<Vector3<f64>> {
        self.ground_at(x, z).map(|(ground, [u, v], _)| ground.true_normal(u, v))
    }

    /// The first point at which a ray meets the ground, from above or below.
    pub fn cast_ray(&self, origin: Point3<f64>, direction: Vector3<f64>) -> Option<Point3<f64>> {
        let hits = self.grounds.iter().filter_map(|ground| ray::cast(ground, &origin, &direction));
        hits.min_by(f64::total_cmp).map(|along| origin + direction * along)
    }

    /// The highest ground at `x`, `z`; the place in that ground's unit square; and the world height there.
    fn ground_at(&self, x: f64, z: f64) -> Option<(&Ground, [f64; 2], f64)> {
        let found = self.grounds.iter().filter_map(|ground| {
            let [u, v] = ground.locate(x, z).filter(|&[u, v]| !ground.has_hole_at(u, v))?;
            ground.mosaic.covers([u, v]).then(|| (ground, [u, v], ground.point(u, v).y))
        });
        found.max_by(|(.., height), (.., other_height)| height.total_cmp(other_height))
    }
}
