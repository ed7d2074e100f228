//! Occlusion culling: how high the ground seen so far rises in each direction around the eye.
//!
//! After Downs, Möller and Séquin, "Occlusion Horizons for Driving through Urban Scenery" (2001).
//! Directions are compass bearings, not screen columns, so any pitch and roll works.

use std::ops::Range;

use nalgebra::Point3;

use crate::world::geometry::frustum::Aabb;
use crate::world::math::bearing;

const BEARINGS: usize = 1024;
/// The horizon is also kept as it stands at this many distances, four to each doubling.
const RINGS: usize = 40;

/// For each bearing, rays that rise less than this per unit of distance have met the ground.
type Rises = [f32; BEARINGS];

/// Boxes are in the terrain's local space.
pub(crate) struct Horizon {
    eye: Point3<f64>,
    rises: Box<Rises>,
    /// Nearest first. Each has the ground that ends in it or before it.
    rings: Vec<Rises>,
    /// The `ring_code` of the first ring; `None` where no rings are kept.
    first_ring: Option<u32>,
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
        Self {
            eye: Point3::origin(),
            rises: Box::new([f32::MIN; BEARINGS]),
            rings: Vec::new(),
            first_ring: None,
        }
    }
}

/// A distance's exponent and top two mantissa bits.
fn ring_code(distance: f32) -> u32 {
    distance.to_bits() >> 21
}

/// The parts of a range of bearings before and after it wraps around.
fn unwrapped(bearings: Range<usize>) -> [Range<usize>; 2] {
    let (from, to) = (bearings.start, bearings.end.max(bearings.start));
    [from.min(BEARINGS)..to.min(BEARINGS), from.saturating_sub(BEARINGS)..to.saturating_sub(BEARINGS)]
}

// Unlike `f32::max` and `f32::min`, these need not care for NaN and are one instruction each.
fn higher(a: f32, b: f32) -> f32 {
    if a > b { a } else { b }
}

fn lower(a: f32, b: f32) -> f32 {
    if a < b { a } else { b }
}

impl Horizon {
    /// With `rings_to`, the horizon within that distance is kept for `hidden_below`.
    pub fn reset(&mut self, eye: Point3<f64>, rings_to: Option<f64>) {
        self.eye = eye;
        self.rises.fill(f32::MIN);
        self.first_ring =
            rings_to.map(|furthest| ring_code(furthest as f32).saturating_sub(RINGS as u32 - 1));
        if rings_to.is_some() {
            self.rings.clear();
            self.rings.resize(RINGS, [f32::MIN; BEARINGS]);
        }
    }

    /// Records that the ground is at least as high as the bottom of `bounds` all over it.
    pub fn raise(&mut self, bounds: &Aabb) {
        let Some(sector) = self.sector(bounds) else { return };
        let height = (bounds.min.y - self.eye.y) as f32;
        let rise = height / if height > 0.0 { sector.far } else { sector.near };
        let ring = self
            .first_ring
            .and_then(|first| self.rings.get_mut(ring_code(sector.far).saturating_sub(first) as usize));
        for rises in [&mut *self.rises].into_iter().chain(ring) {
            for part in unwrapped(sector.from as usize + 1..sector.to as usize) {
                rises[part].iter_mut().for_each(|known| *known = higher(*known, rise));
            }
        }
    }

    /// Whether `bounds` lies more than the angle `margin` below the horizon. Nothing that has been
    /// recorded so far may lie behind it.
    pub fn hides(&self, bounds: &Aabb, margin: f32) -> bool {
        self.sector(bounds).is_some_and(|sector| {
            let height = (bounds.max.y - self.eye.y) as f32;
            let rise = height / if height > 0.0 { sector.near } else { sector.far };
            let top = rise + margin * (1.0 + rise * rise);
            sector.bearings().into_iter().all(|part| self.rises[part].iter().all(|&known| top < known))
        })
    }

    /// Ends the recording.
    pub fn finish(&mut self) {
        for ring in self.first_ring.map_or(0..0, |_| 1..RINGS) {
            let (nearer, further) = self.rings.split_at_mut(ring);
            further[0]
                .iter_mut()
                .zip(&nearer[ring - 1])
                .for_each(|(known, before)| *known = higher(*known, *before));
        }
    }

    /// Once finished: the rise per unit of distance below which nearer ground hides all in `bounds`, and
    /// whether that is the whole box.
    pub fn hidden_below(&self, bounds: &Aabb) -> (f32, bool) {
        let found = self.sector(bounds).zip(self.first_ring).and_then(|(sector, first)| {
            let rises = &self.rings[(ring_code(sector.near).checked_sub(first + 1)? as usize).min(RINGS - 1)];
            let lowest =
                sector.bearings().into_iter().flat_map(|part| &rises[part]).copied().fold(f32::MAX, lower);
            let height = (bounds.max.y - self.eye.y) as f32;
            Some((lowest, height / if height > 0.0 { sector.near } else { sector.far } < lowest))
        });
        found.unwrap_or((f32::MIN, false))
    }

    /// `None` where the eye is above the box.
    fn sector(&self, bounds: &Aabb) -> Option<Sector> {
        let [x0, x1] = [bounds.min.x, bounds.max.x].map(|x| (x - self.eye.x) as f32);
        let [z0, z1] = [bounds.min.z, bounds.max.z].map(|z| (z - self.eye.z) as f32);
        let length = |x: f32, z: f32| (x * x + z * z).sqrt();
        let near = length(higher(higher(x0, -x1), 0.0), higher(higher(z0, -z1), 0.0));
        if near <= 0.0 {
            return None;
        }
        // Only a box across bearing zero wraps around.
        let wraps = x0 > 0.0 && z0 < 0.0 && z1 >= 0.0;
        let corners = [(x0, z0), (x1, z0), (x0, z1), (x1, z1)].map(|(x, z)| {
            (bearing(x, z) + if wraps && z >= 0.0 { 4.0 } else { 0.0 }) * (BEARINGS / 4) as f32
        });
        Some(Sector {
            from: corners.into_iter().fold(f32::MAX, lower),
            to: corners.into_iter().fold(0.0, higher),
            near,
            far: length(higher(x1, -x0), higher(z1, -z0)),
        })
    }
}

impl Sector {
    /// All that it touches.
    fn bearings(&self) -> [Range<usize>; 2] {
        unwrapped(self.from as usize..self.to as usize + 1)
    }
}
