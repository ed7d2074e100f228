//! Fits the near and far planes to the scene, which leaves the depth buffer as precise as it can be.

use std::ops::Range;

use nalgebra::Point3;

use super::water::Water;
use crate::world::heights::ground::Ground;
use crate::world::heights::ray;
use crate::world::view::lens::Lens;

/// An eye among plants or objects is taken to be this many world units from them, and what is nearer is cut off. Less
/// would cost far hills their precision.
const LEAST_CLEARANCE: f64 = 0.3;
/// The share of the clearance that the near plane may take, since a mesh strays from the ground that it stands for.
const NEAR_SHARE: f64 = 0.7;
/// The factor on the reach that gives the far plane, since a mesh strays from the ground that it stands for.
const FAR_FACTOR: f64 = 1.05;
/// The near plane comes no closer than this share of the reach, which 24 bits of depth can just resolve.
const LEAST_NEAR_SHARE: f64 = 1e-7;
/// The near plane comes no closer than this many world units, unless the world is tiny.
const LEAST_NEAR: f64 = 0.01;
/// In a tiny world, this share of the reach takes the place of `LEAST_NEAR`.
const LEAST_NEAR_IN_A_TINY_WORLD: f64 = 1e-4;

/// How near to the eye, and how far from it, anything can be.
pub(super) struct DepthRange {
    /// The distance to the nearest thing.
    clearance: f64,
    /// The distance to the furthest thing.
    reach: f64,
}

impl DepthRange {
    /// The range of the land, with plants on it that are up to `tallest` high. The water counts towards the reach.
    pub fn of_land(grounds: &[Ground], eye: &Point3<f64>, tallest: f64, water: Option<&Water>) -> Self {
        let mut to_ground = f64::MAX;
        let mut reach = 0.0f64;
        for ground in grounds {
            let mut local_bounds = ground.local_bounds(ground.margin());
            if ground.cut_outline.is_some() {
                local_bounds.min.y = ground.base();
            }
            let [u, v] = ground.unit_coordinates(eye);
            if ground.is_cut_away(u, v) {
                // The eye may be next to a cut side, which the distance to the surface does not take in.
                to_ground = to_ground.min(local_bounds.distance(&ground.to_local.transform_point(eye)));
            }
            to_ground = to_ground.min(ray::clearance(ground, eye));

            let mut world_bounds = local_bounds.transformed(&ground.to_world);
            if let Some(water) = water {
                world_bounds.max.y = water.highest_level().max(world_bounds.max.y);
            }
            reach = reach.max(world_bounds.grown(tallest).reach(eye));
        }
        let to_plants = to_ground - tallest;
        Self { clearance: to_plants.max(to_ground.min(LEAST_CLEARANCE)), reach }
    }

    /// Takes in objects that lie between these distances from the eye.
    pub fn include(&mut self, distances: Range<f64>) {
        self.clearance = self.clearance.min(distances.start.max(LEAST_CLEARANCE));
        self.reach = self.reach.max(distances.end);
    }

    /// The distances of the near and the far plane. `to_water` is the distance to the nearest water's surface.
    pub fn planes(&self, to_water: Option<f64>, lens: &Lens, aspect: f64) -> [f64; 2] {
        let far = self.reach * FAR_FACTOR;
        if lens.is_orthographic() {
            return [0.0, far];
        }
        let clearance = self.clearance.min(to_water.unwrap_or(f64::MAX));
        let least_in_units = LEAST_NEAR.min(self.reach * LEAST_NEAR_IN_A_TINY_WORLD);
        let least_near = (self.reach * LEAST_NEAR_SHARE).max(least_in_units);
        // The near plane's corners are further from the eye than its middle, and must stay clear too.
        let near = (clearance * NEAR_SHARE / lens.diagonal(aspect)).max(least_near);
        [near, far]
    }
}
