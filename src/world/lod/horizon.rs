//! Occlusion culling on the processor: skips whatever lies behind hills.
//!
//! The circle around the eye is cut into narrow *bearings*. For each bearing, the horizon holds a *rise*: the height
//! gained in one unit of distance on the map, by the steepest ray that is known to meet the ground. Tiles are visited
//! from near to far. Each is first tested against the horizon with the top of its box, and then raises the horizon
//! with the bottom of its box, so both steps err on the side of drawing.
//!
//! Trees are culled after the whole ground has been visited, when the horizon also holds the hills behind them. So
//! the horizon can also be kept in *rings*, each of which has only the ground within some distance.
//!
//! After Downs, Möller and Séquin, "Occlusion Horizons for Driving through Urban Scenery" (2001). Directions here are
//! compass bearings, not screen columns, so any pitch and roll works.

use std::ops::Range;

use nalgebra::Point3;

use crate::world::geometry::frustum::Aabb;
use crate::world::math::{WHOLE_TURN, bearing};

/// The number of directions around the eye. More directions cull more, and take longer to update.
pub(super) const BEARINGS: usize = 1024;
/// The number of rings. There are four to each doubling of the distance.
pub(super) const RINGS: usize = 40;
/// The rise in a direction in which nothing is hidden.
pub(crate) const NOTHING_HIDDEN: f32 = f32::MIN;

/// For each bearing, a rise. Rays that rise less than this in a unit of distance have met the ground.
pub(super) type Rises = [f32; BEARINGS];

/// The horizon of one view. The eye and all boxes are in the terrain's local space.
///
/// Call `reset`, then `hides` and `raise` for tiles from near to far, then `finish`, and then `hides_afterwards`.
pub(crate) struct Horizon {
    eye: Point3<f64>,
    /// The horizon of all ground that has been recorded.
    rises: Box<Rises>,
    /// Nearest first. A ring has the ground whose far end lies in that ring, and after `finish` all nearer ground too.
    rings: Vec<Rises>,
    /// The `ring_code` of the first ring; `None` where no rings are kept.
    first_ring: Option<u32>,
}

/// A box as seen from above, relative to the eye.
struct Sector {
    /// The bearing at which the box starts, from 0 to `BEARINGS`.
    from: f32,
    /// The bearing at which the box ends. This passes `BEARINGS` if the box lies across bearing 0.
    to: f32,
    /// The distance on the map to the box's nearest point. Above 0.
    near: f32,
    /// The distance on the map to the box's furthest corner.
    far: f32,
}

impl Default for Horizon {
    fn default() -> Self {
        Self {
            eye: Point3::origin(),
            rises: Box::new([NOTHING_HIDDEN; BEARINGS]),
            rings: Vec::new(),
            first_ring: None,
        }
    }
}

/// A cheap logarithm, which grows by 4 when `distance` doubles: the float's exponent and top two mantissa bits.
pub(super) fn ring_code(distance: f32) -> u32 {
    distance.to_bits() >> 21
}

/// Splits a range that may pass `BEARINGS` into the parts before and after it wraps around. Either may be empty.
pub(super) fn unwrapped(bearings: Range<usize>) -> [Range<usize>; 2] {
    let from = bearings.start;
    let to = bearings.end.max(from);
    [from.min(BEARINGS)..to.min(BEARINGS), from.saturating_sub(BEARINGS)..to.saturating_sub(BEARINGS)]
}

/// Like `f32::max`, but in one instruction, since it need not care for NaN.
fn higher(a: f32, b: f32) -> f32 {
    if a > b { a } else { b }
}

/// Like `f32::min`, but in one instruction, since it need not care for NaN.
fn lower(a: f32, b: f32) -> f32 {
    if a < b { a } else { b }
}

impl Horizon {
    /// Forgets all ground. With `rings_to`, a local distance, rings are kept out to that distance for later tests.
    pub fn reset(&mut self, eye: Point3<f64>, rings_to: Option<f64>) {
        self.eye = eye;
        self.rises.fill(NOTHING_HIDDEN);
        self.first_ring =
            rings_to.map(|furthest| ring_code(furthest as f32).saturating_sub(RINGS as u32 - 1));
        if rings_to.is_some() {
            self.rings.clear();
            self.rings.resize(RINGS, [NOTHING_HIDDEN; BEARINGS]);
        }
    }

    /// Records that the ground is at least as high as the bottom of `bounds`, all over that box.
    pub fn raise(&mut self, bounds: &Aabb) {
        let Some(sector) = self.sector(bounds) else { return };
        let rise = sector.least_rise((bounds.min.y - self.eye.y) as f32);
        for rises in self.rises_that_hold(sector.far) {
            for part in sector.covered_bearings() {
                for known in &mut rises[part] {
                    *known = higher(*known, rise);
                }
            }
        }
    }

    /// The horizon of all ground that has been recorded.
    pub(super) fn rises(&self) -> &Rises {
        &self.rises
    }

    /// The rises in which to record ground that ends at the distance `far`: the whole horizon's, and its ring's.
    pub(super) fn rises_that_hold(&mut self, far: f32) -> impl Iterator<Item = &mut Rises> {
        let ring = self.first_ring.map(|first| ring_code(far).saturating_sub(first) as usize);
        [&mut *self.rises].into_iter().chain(ring.and_then(|ring| self.rings.get_mut(ring)))
    }

    /// Whether all of `bounds` lies more than `margin` radians below the horizon. No ground that has been recorded
    /// so far may lie behind the box.
    pub fn hides(&self, bounds: &Aabb, margin: f32) -> bool {
        let Some(sector) = self.sector(bounds) else { return false };
        let rise = sector.greatest_rise((bounds.max.y - self.eye.y) as f32);
        // A rise is a tangent, which grows by 1 + tan² for each radian.
        let top = rise + margin * (1.0 + rise * rise);
        sector.touched_bearings().into_iter().all(|part| self.rises[part].iter().all(|&known| top < known))
    }

    /// Ends the recording: each ring takes in the ground of all nearer rings.
    pub fn finish(&mut self) {
        if self.first_ring.is_none() {
            return;
        }
        for ring in 1..RINGS {
            let (nearer, further) = self.rings.split_at_mut(ring);
            for (known, nearer_rise) in further[0].iter_mut().zip(&nearer[ring - 1]) {
                *known = higher(*known, *nearer_rise);
            }
        }
    }

    /// Whether nearer ground hides all of `bounds`. Call `finish` first. Where no rings are kept, nothing is hidden.
    pub fn hides_afterwards(&self, bounds: &Aabb) -> bool {
        let Some(sector) = self.sector(bounds) else { return false };
        let Some(rises) = self.ring_before(sector.near) else { return false };
        let top = sector.greatest_rise((bounds.max.y - self.eye.y) as f32);
        sector.touched_bearings().into_iter().all(|part| rises[part].iter().all(|&known| top < known))
    }

    /// The `ring_code` of the first ring, and all rings. `None` where no rings are kept.
    pub(super) fn rings(&self) -> Option<(u32, &[Rises])> {
        Some((self.first_ring?, &self.rings))
    }

    /// The furthest ring whose ground is all nearer than `distance`, if there is such a ring.
    fn ring_before(&self, distance: f32) -> Option<&Rises> {
        let ring = ring_code(distance).checked_sub(self.first_ring? + 1)? as usize;
        Some(&self.rings[ring.min(RINGS - 1)])
    }

    /// Where a box lies around the eye. `None` if the eye is over, in or under the box.
    fn sector(&self, bounds: &Aabb) -> Option<Sector> {
        let min_x = (bounds.min.x - self.eye.x) as f32;
        let max_x = (bounds.max.x - self.eye.x) as f32;
        let min_z = (bounds.min.z - self.eye.z) as f32;
        let max_z = (bounds.max.z - self.eye.z) as f32;
        let length = |x: f32, z: f32| (x * x + z * z).sqrt();
        let gap_x = higher(higher(min_x, -max_x), 0.0);
        let gap_z = higher(higher(min_z, -max_z), 0.0);
        let near = length(gap_x, gap_z);
        if near <= 0.0 {
            return None;
        }
        // Bearing 0 runs along +x. Of a box that lies across it, the corners just past it count a whole turn more.
        let wraps = min_x > 0.0 && min_z < 0.0 && max_z >= 0.0;
        let corner = |x: f32, z: f32| {
            let extra = if wraps && z >= 0.0 { WHOLE_TURN } else { 0.0 };
            (bearing(x, z) + extra) * (BEARINGS as f32 / WHOLE_TURN)
        };
        let bearings =
            [corner(min_x, min_z), corner(max_x, min_z), corner(min_x, max_z), corner(max_x, max_z)];
        Some(Sector {
            from: bearings.into_iter().fold(f32::MAX, lower),
            to: bearings.into_iter().fold(0.0, higher),
            near,
            far: length(higher(max_x, -min_x), higher(max_z, -min_z)),
        })
    }
}

impl Sector {
    /// The bearings that the sector touches at all.
    fn touched_bearings(&self) -> [Range<usize>; 2] {
        unwrapped(self.from as usize..self.to as usize + 1)
    }

    /// The bearings that the sector covers in their whole width.
    fn covered_bearings(&self) -> [Range<usize>; 2] {
        unwrapped(self.from as usize + 1..self.to as usize)
    }

    /// The least rise from the eye to any point of the sector that is `height` above the eye.
    fn least_rise(&self, height: f32) -> f32 {
        height / if height > 0.0 { self.far } else { self.near }
    }

    /// The greatest rise from the eye to any point of the sector that is `height` above the eye.
    fn greatest_rise(&self, height: f32) -> f32 {
        height / if height > 0.0 { self.near } else { self.far }
    }
}
