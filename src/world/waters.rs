//! Where water lies: one endless plane, and lakes that are bounded by areas.

use std::sync::Arc;

use nalgebra::Point3;

use crate::world::geometry::areas::Area;
use crate::world::geometry::frustum::Aabb;

/// One parallelogram of a lake. A lake of any other shape is several of these at one level.
#[derive(Debug, Clone, PartialEq)]
pub(crate) struct Lake {
    /// The world height of the surface.
    pub level: f64,
    pub area: Area,
}

impl Lake {
    /// The world box around the lake's water, from the world height `floor` up to the surface.
    pub fn bounds(&self, floor: f64) -> Aabb {
        let mut bounds = self.area.bounds;
        bounds.min.y = floor.min(self.level);
        bounds.max.y = self.level;
        bounds
    }
}

/// All the water of a scene.
#[derive(Debug, Clone, Default, PartialEq)]
pub(crate) struct Waters {
    /// The world height of the endless plane, if the scene has one.
    pub endless: Option<f64>,
    pub lakes: Arc<[Lake]>,
}

impl Waters {
    /// The world height of the highest water at a world x and z, whether or not the ground there lies below it.
    pub fn level_at(&self, x: f64, z: f64) -> Option<f64> {
        let lakes = self.lakes.iter().filter(|lake| lake.area.contains(x, z));
        lakes.map(|lake| lake.level).chain(self.endless).reduce(f64::max)
    }

    /// How far a world point lies above [`Self::level_at`] its x and z. It is negative under water.
    pub fn height_above(&self, point: &Point3<f64>) -> Option<f32> {
        self.level_at(point.x, point.z).map(|level| (point.y - level) as f32)
    }

    /// The world height of the highest water anywhere.
    pub fn highest(&self) -> Option<f64> {
        self.lakes.iter().map(|lake| lake.level).chain(self.endless).reduce(f64::max)
    }
}
