//! Measures which ways the ground of a tile faces, for choosing the direction of its page.
//!
//! The tile is cut into a few flat facets. What is kept of them is small and does not depend on the eye: the steepest
//! rise in each direction, and how far the facets agree on one way uphill. An *azimuth* is the number of a direction
//! on the map, counted from +x towards +z.

use std::f64::consts::TAU;
use std::sync::LazyLock;

use nalgebra::Vector2;

use crate::world::geometry::frustum::Aabb;
use crate::world::heights::ground::Ground;
use crate::world::math::greater;

/// Directions on the map are rounded to this many. With fewer, pages stay valid longer; with more, they fit better.
pub(super) const AZIMUTHS: usize = 32;
/// A tile is judged by this many facets a side.
const PARTS: usize = 8;
/// The facets of a whole tile.
const FACETS: usize = PARTS * PARTS;

/// The unit vector of x and z for each azimuth.
static DIRECTIONS: LazyLock<[Vector2<f64>; AZIMUTHS]> = LazyLock::new(|| {
    std::array::from_fn(|azimuth| {
        let (z, x) = (azimuth as f64 / AZIMUTHS as f64 * TAU).sin_cos();
        Vector2::new(x, z)
    })
});

/// The unit vector of local x and z for an azimuth, which may be a turn or more too large.
pub(super) fn direction(azimuth: usize) -> Vector2<f64> {
    DIRECTIONS[azimuth % AZIMUTHS]
}

/// The azimuth that is nearest to a vector of local x and z.
pub(super) fn azimuth_of(direction: Vector2<f64>) -> usize {
    let turns = direction.y.atan2(direction.x) / TAU;
    // One more turn makes the number positive, and a half rounds it.
    (turns * AZIMUTHS as f64 + AZIMUTHS as f64 + 0.5) as usize % AZIMUTHS
}

#[derive(Debug, Clone, Copy)]
pub(super) struct Steepness {
    /// For each azimuth, the most that any facet rises in a unit of distance that way.
    pub rises: [f32; AZIMUTHS],
    /// The azimuth in which the steep facets rise, on the whole.
    pub uphill: usize,
    /// The largest part of any facet's unit normal that lies across `uphill`, from 0 to 1.
    pub sideways: f32,
}

impl Steepness {
    /// Measures the tile whose local box is `bounds`.
    pub fn measure(ground: &Ground, bounds: &Aabb) -> Self {
        let gradients = facet_gradients(ground, bounds);
        // Weighting each gradient by its length lets the steep facets decide.
        let weighted_sum: Vector2<f32> = gradients.iter().map(|gradient| gradient * gradient.norm()).sum();
        let uphill = azimuth_of(weighted_sum.cast());
        let across = direction(uphill + AZIMUTHS / 4).cast::<f32>();
        let squared_sideways =
            |gradient: &Vector2<f32>| gradient.dot(&across).powi(2) / (1.0 + gradient.norm_squared());
        let sideways = gradients.iter().map(squared_sideways).fold(0.0, f32::max).sqrt();
        Self { rises: greatest_rises(&gradients), uphill, sideways }
    }

    /// The angle of the flattest facet on the way uphill, in radians. Negative if that facet falls.
    pub fn flattest_incline(&self) -> f64 {
        let downhill = (self.uphill + AZIMUTHS / 2) % AZIMUTHS;
        f64::from((-self.rises[downhill]).atan())
    }

    /// The angle of the steepest facet on the way uphill, in radians.
    pub fn steepest_incline(&self) -> f64 {
        f64::from(self.rises[self.uphill].atan())
    }
}

/// For each facet, the height that it gains in a unit of x and in a unit of z.
fn facet_gradients(ground: &Ground, bounds: &Aabb) -> [Vector2<f32>; FACETS] {
    let heights = ground.heights_over::<{ PARTS + 1 }>(bounds);
    let step = (bounds.max - bounds.min) / PARTS as f64;
    std::array::from_fn(|at| {
        let column = at % PARTS;
        let row = at / PARTS;
        let north_west = heights[row][column];
        let north_east = heights[row][column + 1];
        let south_west = heights[row + 1][column];
        let south_east = heights[row + 1][column + 1];
        Vector2::new(
            (north_east + south_east - north_west - south_west) / (2.0 * step.x as f32),
            (south_west + south_east - north_west - north_east) / (2.0 * step.z as f32),
        )
    })
}

/// For each azimuth, the greatest rise of any of the gradients in that direction.
fn greatest_rises(gradients: &[Vector2<f32>; FACETS]) -> [f32; AZIMUTHS] {
    // With x and z in arrays of their own, the inner loop is vectorised.
    let xs = DIRECTIONS.map(|direction| direction.x as f32);
    let zs = DIRECTIONS.map(|direction| direction.y as f32);
    let mut rises = [f32::MIN; AZIMUTHS];
    for gradient in gradients {
        for (most, (x, z)) in rises.iter_mut().zip(xs.iter().zip(&zs)) {
            *most = greater(*most, gradient.x * x + gradient.y * z);
        }
    }
    rises
}
