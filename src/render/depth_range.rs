//! Fits the near and far planes to the scene, which leaves the depth buffer as precise as it can be.

use nalgebra::Point3;

use super::water::Water;
use crate::world::heights::ground::Ground;
use crate::world::heights::ray;
use crate::world::view::lens::Lens;

/// Among plants and objects, what is nearer than this is cut off. Less would cost far hills their precision.
const LEAST_CLEARANCE: f64 = 0.3;
/// The planes leave this much room, since a mesh strays from the ground that it stands for.
const NEAR_SHARE: f64 = 0.7;
const FAR_FACTOR: f64 = 1.05;
/// The near plane comes no closer than this share of the far one, which 24 bits can just resolve.
const LEAST_NEAR_SHARE: f64 = 1e-7;
/// Nor closer than this many units; in a tiny world, than this share of the far plane.
const LEAST_NEAR: f64 = 0.01;
const LEAST_NEAR_IN_A_TINY_WORLD: f64 = 1e-4;

/// How near to the eye, and how far from it, anything can be.
pub(super) struct DepthRange {
    clearance: f64,
    reach: f64,
}

impl DepthRange {
    /// With plants that are up to `tallest` high on it.
    pub fn of_land(grounds: &[Ground], eye: &Point3<f64>, tallest: f64, water: Option<&Water>) -> Self {
        let (mut clearance, mut reach) = (f64::MAX, 0.0f64);
        for ground in grounds {
            let mut bounds = ground.local_bounds(ground.margin());
            if ground.cut_outline.is_some() {
                bounds.min.y = ground.base();
            }
            let [u, v] = ground.unit_coordinates(eye);
            if ground.is_cut_away(u, v) {
                clearance = clearance.min(bounds.distance(&ground.to_local.transform_point(eye)));
            }
            let mut bounds = bounds.transformed(&ground.to_world);
            bounds.max.y = water.map_or(bounds.max.y, |water| water.highest_level().max(bounds.max.y));
            reach = reach.max(bounds.grown(tallest).reach(eye));
            clearance = clearance.min(ray::clearance(ground, eye));
        }
        Self { clearance: (clearance - tallest).max(clearance.min(LEAST_CLEARANCE)), reach }
    }

    /// Takes in objects that lie between these distances.
    pub fn include(&mut self, [nearest, furthest]: [f64; 2]) {
        self.clearance = self.clearance.min(nearest.max(LEAST_CLEARANCE));
        self.reach = self.reach.max(furthest);
    }

    /// Near and far. `to_water` is the distance to the nearest surface.
    pub fn planes(&self, to_water: Option<f64>, lens: &Lens, aspect: f64) -> [f64; 2] {
        let clearance = self.clearance.min(to_water.unwrap_or(f64::MAX));
        let least =
            (self.reach * LEAST_NEAR_SHARE).max(LEAST_NEAR.min(self.reach * LEAST_NEAR_IN_A_TINY_WORLD));
        let near = (clearance * NEAR_SHARE / lens.diagonal(aspect)).max(least);
        [if lens.is_orthographic() { 0.0 } else { near }, self.reach * FAR_FACTOR]
    }
}
