//! The ground's horizon, raised by the crowns of all forests. It tells how much of a tree the nearer trees and hills hide.
//!
//! Crowns come as upright *walls*, in any order. A wall floats over the ground, so it raises the horizon only from the
//! ring on in which the ground, or other walls, close the gap under it. See `horizon.rs` for bearings, rises and rings.
//!
//! Walls are smaller than their crowns and have no trunks, so deep in a wood they leave slits that no eye would find. One
//! such slit would keep whole wedges of trees from being culled. So each wall lets the gaps in its bearings be wider.
//!
//! Places are x and z in the world, relative to the eye.

use std::ops::Range;

use nalgebra::{Matrix2, Vector2};

use super::horizon::{BEARINGS, Horizon, NOTHING_HIDDEN, RINGS, Rises, ring_code, unwrapped};
use crate::world::heights::ground::Ground;
use crate::world::math::{WHOLE_TURN, bearing, bearing_near, greater, lesser};
use crate::world::plants::crown_occlusion::Band;

/// The most walls in one frame. Any more are left out, and hide nothing.
const MOST_WALLS: usize = 4096;
/// A gap under one wall counts as closed if its rises differ by less than this.
const CLOSED_GAP: f32 = 0.002;
/// What each further wall in a bearing adds to `CLOSED_GAP`. More culls more, and shows ground in place of far trunks.
const GAP_A_WALL: f32 = 0.025;
/// The widest gap that counts as closed, however many walls stand over it.
const WIDEST_GAP: f32 = 0.08;

/// Something opaque that stands upright between two places.
pub(crate) struct Wall {
    pub ends: [Vector2<f32>; 2],
    /// Of both ends, above the eye.
    pub heights: Band,
    /// How much higher the wall is in its middle, like a gable.
    pub gable: f32,
    /// Only things that are further off than this lie behind the wall.
    pub furthest: f32,
}

/// A wall as the eye sees it.
struct SeenWall {
    ring: usize,
    bearings: Range<f32>,
    rises: Band,
    /// What the rise of the top gains in the middle.
    gable: f32,
}

pub(crate) struct CrownHorizon {
    /// Whether the ground is upright. Otherwise nothing is hidden.
    is_upright: bool,
    /// From the world's x and z to the terrain's.
    to_local: Matrix2<f32>,
    /// The `ring_code` of the first ring. `None` where nothing can be hidden.
    first_ring: Option<u32>,
    walls: Vec<SeenWall>,
    rings: Vec<Rises>,
    /// For each bearing, the lower edge of the walls that have been met so far.
    wall_feet: Box<Rises>,
    /// For each bearing, the upper edge of the walls that have been met so far.
    wall_tops: Box<Rises>,
    /// For each bearing, the widest gap that counts as closed.
    closed_gaps: Box<Rises>,
}

impl CrownHorizon {
    pub fn new() -> Self {
        Self {
            is_upright: true,
            to_local: Matrix2::identity(),
            first_ring: None,
            walls: Vec::with_capacity(MOST_WALLS),
            rings: vec![[NOTHING_HIDDEN; BEARINGS]; RINGS],
            wall_feet: Box::new([0.0; BEARINGS]),
            wall_tops: Box::new([0.0; BEARINGS]),
            closed_gaps: Box::new([0.0; BEARINGS]),
        }
    }

    /// This horizon, for a ground that may be turned in the world.
    pub fn over(self, ground: &Ground) -> Self {
        let to_local = &ground.to_local;
        let to_local = Matrix2::new(to_local.m11, to_local.m13, to_local.m31, to_local.m33).cast();
        Self { is_upright: ground.is_upright(), to_local, ..self }
    }

    /// Forgets all walls.
    pub fn reset(&mut self, ground: &Horizon) {
        self.first_ring = ground.rings().filter(|_| self.is_upright).map(|(first_ring, _)| first_ring);
        self.walls.clear();
    }

    /// Whether anything can be hidden from this view.
    pub fn is_in_use(&self) -> bool {
        self.first_ring.is_some()
    }

    pub fn add(&mut self, wall: &Wall) {
        let Some(first_ring) = self.first_ring else { return };
        let Some(Range { start, end }) = self.bearings_of(&wall.ends) else { return };
        let [left, right] = wall.ends;
        // A straight wall is nearest in its middle, or about so.
        let distances = [left, right, (left + right) / 2.0].map(|place| place.norm());
        let near = distances.into_iter().fold(f32::MAX, lesser);
        let far = distances.into_iter().fold(0.0, greater);
        let Band { low, high } = wall.heights;
        let rises = Band { low: greater(low / near, low / far), high: lesser(high / near, high / far) };
        let ring = ring_code(wall.furthest).saturating_sub(first_ring) as usize;
        if ring < RINGS && end > start && self.walls.len() < MOST_WALLS {
            self.walls.push(SeenWall { ring, bearings: start..end, rises, gable: wall.gable / far });
        }
    }

    /// Joins the walls with the same `ground` that `reset` was given.
    pub fn finish(&mut self, ground: &Horizon) {
        let Some((_, ground_rings)) = ground.rings().filter(|_| self.is_in_use()) else { return };
        self.walls.sort_unstable_by_key(|wall| wall.ring);
        self.wall_feet.fill(Band::EMPTY.low);
        self.wall_tops.fill(Band::EMPTY.high);
        self.closed_gaps.fill(CLOSED_GAP - GAP_A_WALL);
        let mut walls = self.walls.iter().peekable();
        let mut rises = [NOTHING_HIDDEN; BEARINGS];
        for (ring, ground_rises) in ground_rings.iter().enumerate() {
            while let Some(wall) = walls.next_if(|wall| wall.ring == ring) {
                let Range { start, end } = wall.bearings;
                let gain_a_bearing = wall.gable * 2.0 / (end - start);
                // A bearing counts as covered if its middle is, so that walls which stand side by side leave no gap.
                for bearing in (start + 0.5) as u32..(end + 0.5) as u32 {
                    let middle = bearing as f32 + 0.5;
                    let top = wall.rises.high + lesser(middle - start, end - middle) * gain_a_bearing;
                    let at = bearing as usize % BEARINGS;
                    if top <= greater(wall.rises.low, rises[at]) {
                        continue;
                    }
                    let gap = lesser(self.closed_gaps[at] + GAP_A_WALL, WIDEST_GAP);
                    self.closed_gaps[at] = gap;
                    if wall.rises.low <= rises[at] {
                        rises[at] = top;
                    } else {
                        let mut covered = Band { low: self.wall_feet[at], high: self.wall_tops[at] };
                        covered.cover(Band { low: wall.rises.low, high: top }, gap);
                        self.wall_feet[at] = covered.low;
                        self.wall_tops[at] = covered.high;
                    }
                }
            }
            // Written without a branch, this loop takes four bearings at a time.
            for (at, rise) in rises.iter_mut().enumerate() {
                let solid = greater(*rise, ground_rises[at]);
                let top = self.wall_tops[at];
                let is_closed = self.wall_feet[at] <= solid + self.closed_gaps[at];
                *rise = greater(solid, if is_closed { top } else { NOTHING_HIDDEN });
            }
            self.rings[ring] = rises;
        }
    }

    /// The rise below which everything is hidden in the convex area with these `corners`. The area comes no nearer to
    /// the eye than `nearest`. Call `finish` first.
    pub fn hidden_below(&self, corners: &[Vector2<f32>], nearest: f32) -> f32 {
        let lowest = || {
            let ring = ring_code(greater(nearest, 0.0)).checked_sub(self.first_ring? + 1)? as usize;
            let rises = &self.rings[ring.min(RINGS - 1)];
            let Range { start, end } = self.bearings_of(corners)?;
            let parts = unwrapped(start as usize..end as usize + 1);
            let [before_wrap, after_wrap] =
                parts.map(|part| rises[part].iter().copied().fold(f32::MAX, lesser));
            Some(lesser(before_wrap, after_wrap))
        };
        lowest().unwrap_or(NOTHING_HIDDEN)
    }

    /// The bearings that some places span. The end may pass `BEARINGS`. `None` if they lie all round the eye.
    fn bearings_of(&self, places: &[Vector2<f32>]) -> Option<Range<f32>> {
        let mut places = places.iter().map(|place| self.to_local * place);
        let first = places.next().map(|local| bearing(local.x, local.y))?;
        let mut span = first..first;
        for next in places.map(|local| bearing_near(local.x, local.y, first)) {
            span = lesser(span.start, next)..greater(span.end, next);
        }
        let shift = if span.start < 0.0 { WHOLE_TURN } else { 0.0 };
        let scaled = |bearing: f32| (bearing + shift) * (BEARINGS as f32 / WHOLE_TURN);
        (span.end - span.start < WHOLE_TURN / 2.0).then(|| scaled(span.start)..scaled(span.end))
    }
}

#[cfg(test)]
mod tests {
    use nalgebra::Point3;

    use super::*;
    use crate::world::geometry::frustum::Aabb;

    /// The rise below which a post at `x`, `z` is hidden. A wall stands at an x of 50 and spans z from -10 to 10, and
    /// heights from 5 to 20. A hill of height 12 stands from an x of 100 to 110. Both lie across bearing 0.
    fn hidden_below(x: f32, z: f32) -> f32 {
        let mut ground = Horizon::default();
        ground.reset(Point3::origin(), Some(4000.0));
        ground.raise(&Aabb { min: [100.0, 12.0, -90.0].into(), max: [110.0, 12.0, 90.0].into() });
        ground.raise(&Aabb { min: [100.0, 12.0, -9.0].into(), max: [110.0, 12.0, 9.0].into() });
        ground.finish();
        let mut horizon = CrownHorizon::new();
        horizon.reset(&ground);
        let ends = [Vector2::new(50.0, -10.0), Vector2::new(50.0, 10.0)];
        horizon.add(&Wall { ends, heights: Band { low: 5.0, high: 20.0 }, gable: 0.0, furthest: 51.0 });
        horizon.finish(&ground);
        horizon.hidden_below(&[Vector2::new(x, z - 1.0), Vector2::new(x, z + 1.0)], x.hypot(z))
    }

    /// Whether some walls in a row over a level horizon hide anything above it. The same `gap` of rises is under each.
    fn is_closed(walls: usize, gap: f32) -> bool {
        let mut ground = Horizon::default();
        ground.reset(Point3::origin(), Some(4000.0));
        ground.raise(&Aabb { min: [10.0, 0.0, -9.0].into(), max: [11.0, 0.0, 9.0].into() });
        ground.finish();
        let mut horizon = CrownHorizon::new();
        horizon.reset(&ground);
        for x in (0..walls).map(|wall| 100.0 + wall as f32) {
            let ends = [Vector2::new(x, -5.0), Vector2::new(x, 5.0)];
            horizon.add(&Wall { ends, heights: Band { low: gap * x, high: 30.0 }, gable: 0.0, furthest: x });
        }
        horizon.finish(&ground);
        horizon.hidden_below(&[Vector2::new(900.0, -1.0), Vector2::new(900.0, 1.0)], 900.0) > 0.0
    }

    #[test]
    fn a_slit_under_many_crowns_is_closed_but_one_under_a_lone_crown_or_a_wide_gap_is_not() {
        let slit = CLOSED_GAP + GAP_A_WALL * 1.5;
        assert_eq!([1, 2, 3].map(|walls| is_closed(walls, slit)), [false, false, true]);
        assert!(!is_closed(50, WIDEST_GAP * 1.1));
    }

    #[test]
    fn a_wall_hides_what_is_behind_it_once_a_hill_closes_the_gap_under_it() {
        assert_eq!(hidden_below(90.0, 0.0), NOTHING_HIDDEN);
        assert_eq!(hidden_below(300.0, 0.0), 20.0 / 50f32.hypot(10.0));
        assert_eq!(hidden_below(300.0, 100.0), 12.0 / 110f32.hypot(90.0));
        assert_eq!(hidden_below(-300.0, 0.0), NOTHING_HIDDEN);
    }
}
