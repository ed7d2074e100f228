//! Tests a chunk against the horizon, and raises the horizon, by the chunk's relief in place of its box.
//!
//! A chunk is hidden if each of its quarters is, with its corners raised by how far the ground may stray. A chunk that
//! shows raises the horizon by the far side of its outline, lowered as much. A straight piece of that outline and the
//! eye span a plane, which gives the rise in each bearing. So the horizon follows a slope, where boxes leave steps.

use std::sync::LazyLock;

use nalgebra::Point3;

use super::chunk_relief::ChunkRelief;
use super::horizon::{BEARINGS, Horizon, NOTHING_HIDDEN, unwrapped};
use crate::world::geometry::frustum::Aabb;
use crate::world::math::{WHOLE_TURN, bearing, direction};

/// A whole turn, in the horizon's bearings.
const TURN: f32 = BEARINGS as f32;
/// The angle of the widest bearing, in radians.
const WIDEST_BEARING: f32 = 8.0 / TURN;
/// A quarter that spans more than this angle, in radians, is too near to be judged by its corners.
const WIDEST_QUARTER: f32 = 1.0;
/// Two pieces of outline meet if they leave a gap of less than this share of a bearing, which is only rounding.
const JOINT_GAP: f32 = 1e-3;
/// The rows and columns of a chunk's outline in `ChunkRelief::heights`. Along the far side, bearings grow.
const OUTLINE: [[usize; 2]; 9] = [[0, 0], [0, 1], [0, 2], [1, 2], [2, 2], [2, 1], [2, 0], [1, 0], [0, 0]];

/// The unit vectors on the map at which the bearings start. The last is where the last bearing ends.
struct Directions {
    x: [f32; BEARINGS + 1],
    z: [f32; BEARINGS + 1],
}

static DIRECTIONS: LazyLock<Directions> = LazyLock::new(|| {
    let start_of = |at: usize| direction(at as f32 / TURN * WHOLE_TURN);
    Directions { x: std::array::from_fn(|at| start_of(at).x), z: std::array::from_fn(|at| start_of(at).y) }
});

/// A point of the ground, relative to the eye.
#[derive(Clone, Copy, Default)]
struct Sighting {
    x: f32,
    y: f32,
    z: f32,
    /// The distance on the map.
    distance: f32,
    /// From 0 to `BEARINGS`, or a whole turn more in a chunk that lies across bearing 0.
    bearing: f32,
}

/// A chunk's relief as seen from the eye, in local units.
pub(super) struct SeenChunk {
    /// See `ChunkRelief::heights`.
    points: [[Sighting; 3]; 3],
    /// See `ChunkRelief::strays`.
    strays: [[f32; 2]; 2],
}

impl SeenChunk {
    /// `bounds` is the chunk's local box, and `height` the local size of a unit height. `None` if the eye is over or
    /// under the chunk.
    pub fn new(relief: &ChunkRelief, bounds: &Aabb, height: f64, eye: &Point3<f64>) -> Option<Self> {
        let across = |axis: usize| {
            let min = bounds.min[axis] - eye[axis];
            let max = bounds.max[axis] - eye[axis];
            [min as f32, ((min + max) / 2.0) as f32, max as f32]
        };
        let xs = across(0);
        let zs = across(2);
        if xs[0] <= 0.0 && xs[2] >= 0.0 && zs[0] <= 0.0 && zs[2] >= 0.0 {
            return None;
        }
        let wraps = xs[0] > 0.0 && zs[0] < 0.0 && zs[2] >= 0.0;
        let mut points = [[Sighting::default(); 3]; 3];
        for (row, z) in zs.into_iter().enumerate() {
            let extra = if wraps && z >= 0.0 { TURN } else { 0.0 };
            for (column, x) in xs.into_iter().enumerate() {
                points[row][column] = Sighting {
                    x,
                    y: (f64::from(relief.heights[row][column]) * height - eye.y) as f32,
                    z,
                    distance: (x * x + z * z).sqrt(),
                    bearing: bearing(x, z) * (TURN / WHOLE_TURN) + extra,
                };
            }
        }
        Some(Self { points, strays: relief.strays.map(|row| row.map(|stray| stray * height as f32)) })
    }

    /// How far the ground may lie from the relief, in any quarter.
    pub fn greatest_stray(&self) -> f32 {
        self.strays.as_flattened().iter().copied().fold(0.0, f32::max)
    }

    /// Whether the ground, and water up to `water` above the eye, lie more than `margin` radians below the horizon.
    pub fn is_hidden(&self, horizon: &Horizon, water: f32, margin: f32) -> bool {
        [[0, 0], [0, 1], [1, 0], [1, 1]].into_iter().all(|[row, column]| {
            let mut from = f32::MAX;
            let mut to = 0.0f32;
            let mut rise = f32::MIN;
            for [down, right] in [[0, 0], [0, 1], [1, 0], [1, 1]] {
                let corner = &self.points[row + down][column + right];
                from = from.min(corner.bearing);
                to = to.max(corner.bearing);
                rise = rise.max((corner.y + self.strays[row][column]).max(water) / corner.distance);
            }
            // The middle of a side is nearer than its ends, by the cosine of half the angle between them.
            let angle = (to - from) * WIDEST_BEARING;
            rise += rise.max(0.0) * angle * angle / 6.0;
            // A rise is a tangent, which grows by 1 + tan² for each radian.
            let top = rise + margin * (1.0 + rise * rise);
            let touched = unwrapped(from as usize..to as usize + 1);
            angle < WIDEST_QUARTER
                && touched.into_iter().all(|part| horizon.rises()[part].iter().all(|&known| top < known))
        })
    }

    /// Raises the horizon by the far side of the outline.
    pub fn raise(&self, horizon: &mut Horizon, joints: &mut Joints) {
        for piece in OUTLINE.windows(2) {
            let [from_row, from_column] = piece[0];
            let [to_row, to_column] = piece[1];
            let from = self.points[from_row][from_column];
            let to = self.points[to_row][to_column];
            // This leaves out the near side too, along which bearings fall.
            if to.bearing - from.bearing >= 1.0 {
                let stray = self.strays[(from_row + to_row) / 3][(from_column + to_column) / 3];
                let lowered = |end: Sighting| Sighting { y: end.y - stray, ..end };
                raise_between(lowered(from), lowered(to), horizon, joints);
            }
        }
    }
}

/// Records that the ground is at least as high as the straight line between two points, a bearing or more apart.
fn raise_between(from: Sighting, to: Sighting, horizon: &mut Horizon, joints: &mut Joints) {
    // The plane through the eye and both points.
    let area = from.x * to.z - to.x * from.z;
    let rise_x = (from.y * to.z - to.y * from.z) / area;
    let rise_z = (to.y * from.x - from.y * to.x) / area;
    let directions = &*DIRECTIONS;
    let rise_at = |edge: usize| rise_x * directions.x[edge] + rise_z * directions.z[edge];

    let far = from.distance.max(to.distance);
    let covered = from.bearing as usize + 1..to.bearing as usize;
    for rises in horizon.rises_that_hold(far) {
        for part in unwrapped(covered.clone()) {
            for (at, known) in part.clone().zip(&mut rises[part]) {
                let start = rise_at(at);
                let end = rise_at(at + 1);
                // Unlike `f32::min` and `f32::max`, these comparisons take one instruction each.
                let rise = if start < end { start } else { end };
                *known = if *known > rise { *known } else { rise };
            }
        }
    }

    let loose_end = |end: Sighting, edge: usize| LooseEnd {
        share: end.bearing - (end.bearing as usize) as f32,
        rise: (end.y / end.distance).min(rise_at(edge % BEARINGS)),
        far,
    };
    joints.add_start(from.bearing as usize % BEARINGS, loose_end(from, covered.start), horizon);
    joints.add_end(to.bearing as usize % BEARINGS, loose_end(to, covered.end), horizon);
}

/// Where a piece of outline starts or ends, within a bearing that the piece covers only in part.
#[derive(Clone, Copy)]
struct LooseEnd {
    /// How far across the bearing the piece starts or ends, from 0 to 1.
    share: f32,
    /// The least rise of the piece within the bearing.
    rise: f32,
    /// The distance on the map to the piece's furthest point.
    far: f32,
}

impl LooseEnd {
    const NONE: Self = Self { share: 0.0, rise: NOTHING_HIDDEN, far: 0.0 };

    fn keep_higher(&mut self, other: Self) {
        if other.rise > self.rise {
            *self = other;
        }
    }
}

/// The highest loose ends in each bearing. Where one piece ends and another starts, the two cover the bearing together.
/// Without that, the horizon would have a gap at every joint.
pub(super) struct Joints {
    starts: Vec<LooseEnd>,
    ends: Vec<LooseEnd>,
}

impl Default for Joints {
    fn default() -> Self {
        Self { starts: vec![LooseEnd::NONE; BEARINGS], ends: vec![LooseEnd::NONE; BEARINGS] }
    }
}

impl Joints {
    pub fn clear(&mut self) {
        self.starts.fill(LooseEnd::NONE);
        self.ends.fill(LooseEnd::NONE);
    }

    fn add_start(&mut self, at: usize, start: LooseEnd, horizon: &mut Horizon) {
        join(at, self.ends[at], start, horizon);
        self.starts[at].keep_higher(start);
    }

    fn add_end(&mut self, at: usize, end: LooseEnd, horizon: &mut Horizon) {
        join(at, end, self.starts[at], horizon);
        self.ends[at].keep_higher(end);
    }
}

/// Raises the bearing `at`, if a piece that ends in it and a piece that starts in it leave no gap.
fn join(at: usize, end: LooseEnd, start: LooseEnd, horizon: &mut Horizon) {
    let rise = end.rise.min(start.rise);
    if start.share <= end.share + JOINT_GAP && rise > NOTHING_HIDDEN {
        for rises in horizon.rises_that_hold(end.far.max(start.far)) {
            rises[at] = rises[at].max(rise);
        }
    }
}
