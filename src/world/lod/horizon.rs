//! Occlusion culling: how high the ground seen so far rises in each direction around the eye.
//!
//! After Downs, Möller and Séquin, "Occlusion Horizons for Driving through Urban Scenery" (2001).
//! Directions are compass bearings, not screen columns, so any pitch and roll works.

use nalgebra::Point3;

use crate::world::frustum::Aabb;
use crate::world::math::bearing;

const BEARINGS: usize = 2048;

/// Boxes must come in front-to-back order, in the terrain's local space.
pub(crate) struct Horizon {
    eye: Point3<f64>,
    /// For each bearing, rays that rise less than this per unit of distance have met the ground.
    rise: Vec<f32>,
}

/// A box as seen from above, relative to the eye.
struct Sector {
    /// In bearings; `to` may pass `BEARINGS`.
    from: f32,
    to: f32,
    near: f32,
    far: f32,
}

impl Default for Horizon {
    fn default() -> Self {
        Self { eye: Point3::origin(), rise: vec![f32::MIN; BEARINGS] }
    }
}

impl Horizon {
    pub fn reset(&mut self, eye: Point3<f64>) {
        self.eye = eye;
        self.rise.fill(f32::MIN);
    }

    /// Records that the ground is at least as high as the bottom of `bounds` all over it.
    pub fn raise(&mut self, bounds: &Aabb) {
        let Some(sector) = self.sector(bounds) else { return };
        let height = (bounds.min.y - self.eye.y) as f32;
        let rise = height / if height > 0.0 { sector.far } else { sector.near };
        for bearing in sector.from as usize + 1..sector.to as usize {
            let known = &mut self.rise[bearing % BEARINGS];
            *known = known.max(rise);
        }
    }

    /// The rise below which everything in `bounds` is hidden by the ground recorded so far.
    pub fn lowest_rise(&self, bounds: &Aabb) -> f32 {
        self.sector(bounds).map_or(f32::MIN, |sector| self.lowest_in(&sector))
    }

    /// Whether `bounds` lies more than the angle `margin` below the horizon.
    pub fn hides(&self, bounds: &Aabb, margin: f32) -> bool {
        self.sector(bounds).is_some_and(|sector| {
            let height = (bounds.max.y - self.eye.y) as f32;
            let rise = height / if height > 0.0 { sector.near } else { sector.far };
            rise + margin * (1.0 + rise * rise) < self.lowest_in(&sector)
        })
    }

    fn lowest_in(&self, sector: &Sector) -> f32 {
        (sector.from as usize..=sector.to as usize)
            .map(|at| self.rise[at % BEARINGS])
            .fold(f32::MAX, f32::min)
    }

    /// `None` where the eye is above the box.
    fn sector(&self, bounds: &Aabb) -> Option<Sector> {
        let [x0, x1] = [bounds.min.x, bounds.max.x].map(|x| (x - self.eye.x) as f32);
        let [z0, z1] = [bounds.min.z, bounds.max.z].map(|z| (z - self.eye.z) as f32);
        let length = |x: f32, z: f32| (x * x + z * z).sqrt();
        let near = length(x0.max(-x1).max(0.0), z0.max(-z1).max(0.0));
        if near <= 0.0 {
            return None;
        }
        // Only a box across bearing zero wraps around.
        let wraps = x0 > 0.0 && z0 < 0.0 && z1 >= 0.0;
        let corners = [(x0, z0), (x1, z0), (x0, z1), (x1, z1)].map(|(x, z)| {
            (bearing(x, z) + if wraps && z >= 0.0 { 4.0 } else { 0.0 }) * (BEARINGS / 4) as f32
        });
        Some(Sector {
            from: corners.into_iter().fold(f32::MAX, f32::min),
            to: corners.into_iter().fold(0.0, f32::max),
            near,
            far: length(x1.max(-x0), z1.max(-z0)),
        })
    }
}
