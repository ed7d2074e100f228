//! Questions about the land and what is on it, answered from the same triangles that `exact` draws.

use nalgebra::{Point3, Vector3};

use super::{Region, Scene};
use crate::assets::scene::ForestNode;
use crate::world::geometry::frustum::Aabb;
use crate::world::heights::ground::Ground;
use crate::world::heights::ray;
use crate::{Camera, Error};

/// From the land's middle to a camera that sees all of it, in its diagonals.
const OVERVIEW: Vector3<f64> = Vector3::new(-0.2, 0.33, 0.6);

/// One tree, whether it was scattered or placed.
#[derive(Debug, Clone, Copy, PartialEq)]
#[non_exhaustive]
pub struct Tree {
    /// Its `<Forest>`, counted from 0.
    pub forest: usize,
    /// The foot of its trunk.
    pub root: Point3<f64>,
    /// From there to its top.
    pub height: f32,
    /// How far its crown reaches from the trunk.
    pub radius: f32,
    /// How its mesh is turned about Y, in radians.
    pub turn: f32,
}

impl Scene {
    /// The lowest and highest corner of the box around all terrains.
    pub fn bounds(&self) -> [Point3<f64>; 2] {
        let bounds = self.grounds.iter().fold(Aabb::EMPTY, |all, ground| all.union(&ground.bounds()));
        [bounds.min, bounds.max]
    }

    /// The scene's `<Camera>`, or else one that frames the land from the south.
    pub fn camera(&self) -> Camera {
        if let Some(node) = &self.description.camera {
            let [eye, ahead] = [0.0, -1.0].map(|z| node.transform.transform_point(&Point3::new(0.0, 0.0, z)));
            let up = node.transform.transform_vector(&Vector3::y());
            let camera = Camera::look_at(eye, ahead).with_up(up).with_fov(node.fov);
            return node
                .orthographic_height
                .map_or(camera, |height| camera.with_orthographic(height * up.norm()));
        }
        let [low, high] = self.bounds();
        let centre = nalgebra::center(&low, &high);
        Camera::look_at(centre + OVERVIEW * (high - low).norm(), centre)
    }

    /// The height of the ground at `x`, `z`, or `None` beyond the terrain or in a hole. Of several terrains, the highest counts.
    pub fn height_at(&self, x: f64, z: f64) -> Option<f64> {
        self.ground_at(x, z).map(|(.., height)| height)
    }

    /// The height of the first `<Water>`, if the scene has one.
    pub fn water_level(&self) -> Option<f64> {
        self.description.waters.first().map(|water| water.level)
    }

    /// The level of the water that stands over the ground at `x`, `z`, or `None` where that is dry. Beyond the land
    /// and in holes, that of any water whose area holds the point.
    pub fn water_level_at(&self, x: f64, z: f64) -> Option<f64> {
        let level = self.waters().level_at(x, z).filter(|_| x.is_finite() && z.is_finite())?;
        self.height_at(x, z).is_none_or(|ground| ground < level).then_some(level)
    }

    /// Each layer of the ground at `x`, `z`, with its share from 0 to 1: for the sound of a footstep, say. The shares
    /// are those drawn for someone standing there: rules, `edgeNoise`, the ledges of `reliefMap`, splat maps and paint
    /// all count. The blending by the layers' height maps, which is finer than a foot, does not.
    pub fn layer_weights_at(&self, x: f64, z: f64) -> Option<impl Iterator<Item = (&str, f32)>> {
        let (ground, [u, v], height) = self.ground_at(x, z)?;
        let tile = &ground.mosaic.tiles[ground.mosaic.owner([u, v])];
        let weights = self.layer_rules(tile).weights(ground, [u, v], height as f32, ground.slope(u, v));
        let names = self.description.terrains[tile.terrain].material.layers();
        Some(names.iter().map(String::as_str).zip(weights))
    }

    /// The trees whose roots lie in `region`: the same at every quality, though far ones are not all drawn.
    pub fn trees_in(&self, region: Region) -> Result<Vec<Tree>, Error> {
        self.grounds_in(&region)?;
        // A tree's place on the map is kept in single precision.
        let rect = region.on(&self.grounds[0]).grown([1e-6; 2]);
        let of_forest = |(forest, node): (usize, &ForestNode)| {
            let [_, radius] = node.mesh.height_and_radius();
            let trees = self.planting(forest).trees_in(&rect).into_iter();
            trees.map(move |it| Tree {
                forest,
                root: it.root,
                height: it.height,
                radius: radius * it.height * it.girth,
                turn: it.turn,
            })
        };
        let trees = self.description.forests.iter().enumerate().flat_map(of_forest);
        Ok(trees.filter(|tree| region.contains(&tree.root)).collect())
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

    /// The highest ground, the place in its unit square, and the world height.
    fn ground_at(&self, x: f64, z: f64) -> Option<(&Ground, [f64; 2], f64)> {
        let found = self.grounds.iter().filter_map(|ground| {
            let [u, v] = ground.locate(x, z).filter(|&[u, v]| !ground.has_hole_at(u, v))?;
            ground.mosaic.covers([u, v]).then(|| (ground, [u, v], ground.point(u, v).y))
        });
        found.max_by(|a, b| a.2.total_cmp(&b.2))
    }
}
