//! The distances at which each level of the quadtree is drawn, and over which it morphs into the next coarser level.
//!
//! A tile is divided while the eye is within `reach` of the tile's widths, so each level ends twice as far away as
//! the level before. Distance is measured on the map, with one altitude for the whole view, and not to each tile's own
//! height. So however steep the land, neighbouring chunks differ by one level at most, and the finer chunk has fully
//! morphed into the coarser level where they meet. No skirts or stitching are needed.

use std::f64::consts::SQRT_2;
use std::ops::Range;

use nalgebra::Point3;

use crate::world::geometry::frustum::Aabb;
use crate::world::heights::ground::Ground;
use crate::world::heights::ray;

/// The least `LodRanges::reach` that leaves a level room to morph: `reach` + √2 must stay below 2 `reach`.
pub(crate) const LEAST_REACH: f64 = 2.1;
/// The eye's altitude is its distance to the nearest land, in which distance on the map counts by this factor.
/// So a near wall gets detail too, however far below the eye its foot lies.
const ALTITUDE_ACROSS: f64 = 0.5;
/// A morph starts later and ends earlier by this share of the distance, so that the shader's rounding cannot open a
/// crack.
const ROUNDING_ROOM: f64 = 0.002;

/// What decides the level of every tile in one view.
#[derive(Debug, Clone, Copy, Default)]
pub(crate) struct LodRanges {
    /// In the terrain's local space.
    pub eye: Point3<f64>,
    /// The height of the eye over the land, in local units. It stands for the height over every tile.
    pub altitude: f64,
    /// A tile is divided while the eye is within this many of its widths. At least `LEAST_REACH`.
    pub reach: f64,
}

impl LodRanges {
    pub fn new(ground: &Ground, eye: Point3<f64>, reach: f64) -> Self {
        Self { eye, altitude: ray::weighted_clearance(ground, &eye, ALTITUDE_ACROSS), reach }
    }

    /// Whether the tile with these local `bounds` is too near to be drawn whole.
    pub fn divides(&self, bounds: &Aabb) -> bool {
        let nearest = self.eye.sup(&bounds.min).inf(&bounds.max);
        let gap = (nearest - self.eye).xz();
        gap.norm_squared() + self.altitude.powi(2) < (self.reach * bounds.width()).powi(2)
    }

    /// The distances at which a chunk's vertices start and end their morph, in the chunk's widths.
    pub fn morph(&self) -> Range<f64> {
        // A finer neighbour belongs to a divided tile of this chunk's size, which ends within `reach` and a diagonal.
        let start = (self.reach + SQRT_2) * (1.0 + ROUNDING_ROOM);
        // A coarser neighbour is twice as wide and undivided, so it is at least twice `reach` away.
        let end = 2.0 * self.reach * (1.0 - ROUNDING_ROOM);
        start..end
    }
}
