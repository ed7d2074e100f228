//! The distances at which each level of the quadtree is drawn, and over which it morphs into the next.
//!
//! Distance is measured on the map, with one altitude for the whole view. However steep the land,
//! neighbouring chunks then differ by one level at most, and the finer has become the coarser where they meet.

use std::f64::consts::SQRT_2;

use nalgebra::Point3;

use crate::world::geometry::frustum::Aabb;
use crate::world::heights::ground::Ground;
use crate::world::heights::ray;

/// The least `LodRanges::reach` that leaves a level room to morph.
pub(crate) const LEAST_REACH: f64 = 2.1;
/// Land beside the eye lowers its altitude by this share of its distance: a near wall needs detail too.
const ALTITUDE_ACROSS: f64 = 0.5;
/// A morph keeps this share clear of the range's ends, so that the shader's rounding cannot open a crack.
const ROUNDING_ROOM: f64 = 0.002;

#[derive(Debug, Clone, Copy, Default)]
pub(crate) struct LodRanges {
    /// In local space.
    pub eye: Point3<f64>,
    pub altitude: f64,
    /// A tile is divided within this many of its widths.
    pub reach: f64,
}

impl LodRanges {
    pub fn new(ground: &Ground, eye: Point3<f64>, reach: f64) -> Self {
        Self { eye, altitude: ray::weighted_clearance(ground, &eye, ALTITUDE_ACROSS), reach }
    }

    pub fn divides(&self, bounds: &Aabb) -> bool {
        let gap = (self.eye.sup(&bounds.min).inf(&bounds.max) - self.eye).xz();
        gap.norm_squared() + self.altitude.powi(2) < (self.reach * bounds.width()).powi(2)
    }

    /// The distances at which a chunk starts and ends its morph, in its own widths: from past its
    /// furthest finer neighbour to short of its nearest coarser one.
    pub fn morph(&self) -> [f64; 2] {
        [(self.reach + SQRT_2) * (1.0 + ROUNDING_ROOM), 2.0 * self.reach * (1.0 - ROUNDING_ROOM)]
    }
}
