//! Questions about the land's shape, answered from the same triangles that `exact` draws.

use nalgebra::{Point3, Vector3};

use super::Scene;
use crate::Camera;
use crate::world::frustum::Aabb;
use crate::world::ground::Ground;
use crate::world::ray;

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
            return Camera::look_at(eye, ahead)
                .with_up(node.transform.transform_vector(&Vector3::y()))
                .with_fov(node.fov);
        }
        let [low, high] = self.bounds();
        let centre = nalgebra::center(&low, &high);
        Camera::look_at(centre + Vector3::new(-0.2, 0.33, 0.6) * (high - low).norm(), centre)
    }

    /// The height of the ground at `x`, `z`, or `None` beyond the terrain. Of several terrains, the highest counts.
    pub fn height_at(&self, x: f64, z: f64) -> Option<f64> {
        self.ground_at(x, z).map(|(.., height)| height)
    }

    /// The height of the first `<Water>`, if the scene has one.
    pub fn water_level(&self) -> Option<f64> {
        self.description.waters.first().map(|water| water.level)
    }

    /// The unit normal with which the ground at `x`, `z` is lit, before normal maps.
    pub fn normal_at(&self, x: f64, z: f64) -> Option<Vector3<f64>> {
        self.ground_at(x, z).map(|(ground, [u, v], _)| ground.world_normal(u, v))
    }

    /// The first point at which a ray meets the ground, from above or below.
    pub fn cast_ray(&self, origin: Point3<f64>, direction: Vector3<f64>) -> Option<Point3<f64>> {
        let hits = self.grounds.iter().filter_map(|ground| ray::cast(ground, &origin, &direction));
        hits.min_by(f64::total_cmp).map(|along| origin + direction * along)
    }

    fn ground_at(&self, x: f64, z: f64) -> Option<(&Ground, [f64; 2], f64)> {
        let found = self
            .grounds
            .iter()
            .filter_map(|ground| ground.locate(x, z).map(|at| (ground, at, ground.point(at[0], at[1]).y)));
        found.max_by(|a, b| a.2.total_cmp(&b.2))
    }
}
