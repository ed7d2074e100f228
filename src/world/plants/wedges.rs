//! Divides a batch of cards into wedges, side by side as its viewpoint sees them.
//!
//! A batch is cached, and knows nothing of the batches in front of it. So each frame puts every wedge's crowns into the
//! `CrownHorizon`, and then asks that how much of each wedge is hidden.

use std::ops::Range;

use nalgebra::{Vector2, Vector3};

use super::crown_occlusion::{Band, CrownOcclusion};
use crate::world::lod::crown_horizon::{CrownHorizon, Wall};
use crate::world::lod::horizon::NOTHING_HIDDEN;
use crate::world::math::{bearing, bearing_near, direction, greater, lesser};
use crate::world::shader_constants::shader_constant;

/// The wedges of a batch.
pub(crate) const WEDGES: usize = shader_constant!("impostor.vert", WEDGES: usize);
/// The most by which `math::bearing` grows in one radian.
const STEEPEST_BEARING: f32 = 1.0;
/// A wedge that spans more of `math::bearing` than this is too wide to hide or be hidden.
const WIDEST: f32 = 0.7;

/// Places and heights are relative to the batch's viewpoint.
#[derive(Clone, Copy)]
struct Wedge {
    /// The bearings that the cards span.
    bearings: Band,
    /// The level distances of the nearest and the furthest card.
    distances: Band,
    /// The height of the highest card's top.
    top: f32,
    /// The directions of both ends of `bearings`.
    sides: [Vector2<f32>; 2],
    /// The ends of a wall that hides about what the wedge's crowns hide.
    wall_ends: [Vector2<f32>; 2],
    wall_heights: Band,
}

#[derive(Clone, Copy)]
pub(crate) struct Wedges {
    /// The bearing at which the first wedge starts.
    start: f32,
    /// The bearings in one wedge.
    width: f32,
    wedges: [Wedge; WEDGES],
}

impl Wedges {
    /// Empty wedges that together span some places.
    pub fn around(mut places: impl Iterator<Item = Vector2<f32>>) -> Self {
        let first = places.next().map_or(0.0, |place| bearing(place.x, place.y));
        let mut span = Range { start: 0.0, end: 0.0 };
        for place in places {
            let offset = bearing_near(place.x, place.y, first) - first;
            span = lesser(span.start, offset)..greater(span.end, offset);
        }
        let empty = Wedge {
            bearings: Band::EMPTY,
            distances: Band::EMPTY,
            top: f32::MIN,
            sides: [Vector2::zeros(); 2],
            wall_ends: [Vector2::zeros(); 2],
            wall_heights: Band::EMPTY,
        };
        let width = ((span.end - span.start) / WEDGES as f32).max(1e-6);
        Self { start: first + span.start, width, wedges: [empty; WEDGES] }
    }

    /// Adds a card that reaches `radius` to each side of its `root` and `height` up. Returns the number of its wedge.
    pub fn add(&mut self, root: Vector3<f32>, radius: f32, height: f32) -> u8 {
        let middle = self.start + self.width * WEDGES as f32 / 2.0;
        let own_bearing = bearing_near(root.x, root.z, middle);
        let number = (((own_bearing - self.start) / self.width) as usize).min(WEDGES - 1);
        let distance = root.xz().norm().max(1e-6);
        let half_width = radius / distance * STEEPEST_BEARING;
        let wedge = &mut self.wedges[number];
        wedge.bearings =
            wedge.bearings.union(Band { low: own_bearing - half_width, high: own_bearing + half_width });
        wedge.distances = wedge.distances.union(Band { low: distance - radius, high: distance + radius });
        wedge.top = greater(wedge.top, root.y + height);
        number as u8
    }

    /// Ends the adding of cards. `occlusion` holds their crowns.
    pub fn finish(&mut self, occlusion: &CrownOcclusion) {
        for (number, wedge) in self.wedges.iter_mut().enumerate().filter(|(_, wedge)| wedge.is_narrow()) {
            wedge.sides = [wedge.bearings.low, wedge.bearings.high].map(direction);
            let start = self.start + self.width * number as f32;
            let end = start + self.width;
            let covered = occlusion.covered_between(start..end);
            if covered.has_length() {
                let distance = (wedge.distances.low + wedge.distances.high) / 2.0;
                wedge.wall_ends = [start, end].map(|bearing| direction(bearing) * distance);
                wedge.wall_heights = Band { low: covered.low * distance, high: covered.high * distance };
            }
        }
    }

    /// `viewpoint` is relative to the eye.
    pub fn raise(&self, horizon: &mut CrownHorizon, viewpoint: Vector3<f32>) {
        for wedge in self.wedges.iter().filter(|wedge| wedge.wall_heights.has_length()) {
            let Band { low, high } = wedge.wall_heights;
            horizon.add(&Wall {
                ends: wedge.wall_ends.map(|end| end + viewpoint.xz()),
                heights: Band { low: low + viewpoint.y, high: high + viewpoint.y },
                gable: 0.0,
                furthest: wedge.distances.high + viewpoint.xz().norm(),
            });
        }
    }

    /// For each wedge, the rise below which it is hidden. `None` if all are wholly hidden. `viewpoint` is relative to
    /// the eye.
    pub fn hidden_below(&self, horizon: &CrownHorizon, viewpoint: Vector3<f32>) -> Option<[f32; WEDGES]> {
        let moved = viewpoint.xz().norm();
        let mut rises = [NOTHING_HIDDEN; WEDGES];
        let mut shows = false;
        for (wedge, rise) in self.wedges.iter().zip(&mut rises).filter(|(wedge, _)| wedge.top > f32::MIN) {
            let Band { low: near, high: far } = wedge.distances;
            let nearest = near - moved;
            if wedge.is_narrow() && nearest > moved {
                let [left, right] = wedge.sides;
                let corners = [left * near, right * near, left * far, right * far];
                *rise = horizon.hidden_below(&corners.map(|corner| corner + viewpoint.xz()), nearest);
                let top = wedge.top + viewpoint.y;
                shows |= greater(top / nearest, top / (far + moved)) > *rise;
            } else {
                shows = true;
            }
        }
        shows.then_some(rises)
    }
}

impl Wedge {
    fn is_narrow(&self) -> bool {
        self.bearings.has_length() && self.bearings.length() < WIDEST
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_row_of_cards_across_the_first_bearing_fills_the_wedges_in_order() {
        let roots = Vec::from_iter((0..WEDGES).map(|at| Vector3::new(500.0, 0.0, at as f32 - 7.5)));
        let mut wedges = Wedges::around(roots.iter().rev().map(|root| root.xz()));
        assert!(roots.iter().map(|&root| usize::from(wedges.add(root, 1.0, 5.0))).eq(0..WEDGES));
    }
}
