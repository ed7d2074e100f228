//! Which ways the ground of a tile faces.

use std::f64::consts::TAU;
use std::sync::LazyLock;

use nalgebra::Vector2;

use crate::world::geometry::frustum::Aabb;
use crate::world::heights::ground::Ground;

/// Directions on the map are rounded to this many. Fewer keep pages longer, and more fit them better.
pub(super) const AZIMUTHS: usize = 32;
/// A tile is judged by this many facets a side.
const PARTS: usize = 8;
const FACETS: usize = PARTS * PARTS;

static DIRECTIONS: LazyLock<[Vector2<f64>; AZIMUTHS]> = LazyLock::new(|| {
    std::array::from_fn(|azimuth| {
        let (z, x) = (azimuth as f64 / AZIMUTHS as f64 * TAU).sin_cos();
        Vector2::new(x, z)
    })
});

/// A unit vector of local x and z.
pub(super) fn direction(azimuth: usize) -> Vector2<f64> {
    DIRECTIONS[azimuth % AZIMUTHS]
}

pub(super) fn azimuth_of(direction: Vector2<f64>) -> usize {
    (direction.y.atan2(direction.x) / TAU * AZIMUTHS as f64 + AZIMUTHS as f64 + 0.5) as usize % AZIMUTHS
}

#[derive(Debug, Clone, Copy)]
pub(super) struct Steepness {
    /// For each azimuth, the most that any facet rises in a unit of distance.
    pub rises: [f32; AZIMUTHS],
    /// The way in which the steep facets rise, on the whole.
    pub uphill: usize,
    /// The largest part of any facet's normal that lies across that way.
    pub sideways: f32,
}

impl Steepness {
    pub fn measure(ground: &Ground, bounds: &Aabb) -> Self {
        let (grid, step) =
            (ground.heights_over::<{ PARTS + 1 }>(bounds), (bounds.max - bounds.min) / PARTS as f64);
        let gradients: [Vector2<f32>; FACETS] = std::array::from_fn(|at| {
            let (i, j) = (at % PARTS, at / PARTS);
            let [a, b, c, d] = [grid[j][i], grid[j][i + 1], grid[j + 1][i], grid[j + 1][i + 1]];
            Vector2::new((b + d - a - c) / (2.0 * step.x as f32), (c + d - a - b) / (2.0 * step.z as f32))
        });

        let [xs, zs] = [0, 1].map(|axis| DIRECTIONS.map(|direction| direction[axis] as f32));
        let mut rises = [f32::MIN; AZIMUTHS];
        for gradient in &gradients {
            for (most, (x, z)) in rises.iter_mut().zip(xs.iter().zip(&zs)) {
                let rise = gradient.x * x + gradient.y * z;
                *most = if rise > *most { rise } else { *most };
            }
        }
        let mean: Vector2<f32> = gradients.iter().map(|gradient| gradient * gradient.norm()).sum();
        let uphill = azimuth_of(mean.cast());
        let across = direction(uphill + AZIMUTHS / 4).cast::<f32>();
        let sideways =
            |gradient: &Vector2<f32>| gradient.dot(&across).powi(2) / (1.0 + gradient.norm_squared());
        Self { rises, uphill, sideways: gradients.iter().map(sideways).fold(0.0, f32::max).sqrt() }
    }

    /// The angles of the flattest and the steepest facet on the way uphill. One that falls is negative.
    pub fn inclines(&self) -> [f64; 2] {
        [-self.rises[(self.uphill + AZIMUTHS / 2) % AZIMUTHS], self.rises[self.uphill]]
            .map(|rise| f64::from(rise.atan()))
    }
}
