//! Where water lies: one endless plane, and lakes that are bounded by areas.

use std::sync::Arc;

use crate::world::geometry::areas::Area;
use crate::world::geometry::frustum::Aabb;

/// One area of a lake.
#[derive(Debug, Clone, PartialEq)]
pub(crate) struct Lake {
    pub level: f64,
    pub area: Area,
}

impl Lake {
    /// The box around its water, which reaches down to `floor`.
    pub fn bounds(&self, floor: f64) -> Aabb {
        let mut bounds = self.area.bounds;
        (bounds.min.y, bounds.max.y) = (floor.min(self.level), self.level);
        bounds
    }
}

/// All heights are in world space.
#[derive(Debug, Clone, Default, PartialEq)]
pub(crate) struct Waters {
    pub endless: Option<f64>,
    pub lakes: Arc<[Lake]>,
}

impl Waters {
    /// The highest water's level, whether or not the ground there lies below it.
    pub fn level_at(&self, x: f64, z: f64) -> Option<f64> {
        let lakes = self.lakes.iter().filter(|lake| lake.area.contains(x, z));
        lakes.map(|lake| lake.level).chain(self.endless).reduce(f64::max)
    }

    pub fn highest(&self) -> Option<f64> {
        self.lakes.iter().map(|lake| lake.level).chain(self.endless).reduce(f64::max)
    }
}
