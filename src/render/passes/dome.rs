//! The sky's mesh: a sphere of radius 1 around the eye, in *segments* that each reach from the nadir to the zenith.

use std::f32::consts::{FRAC_PI_2, TAU};
use std::f64::consts::PI;
use std::ops::Range;

use nalgebra::{Vector2, Vector3};

use crate::Error;
use crate::gl::{Attribute, Geometry, Gpu, Primitive};

/// The segments around the dome.
const SEGMENTS: usize = 40;
/// The rings above the horizon.
const RINGS: usize = 16;
/// A ring's elevation goes by this power of its number, so rings crowd at the horizon, where the gradient is steepest.
const RING_CROWDING: f32 = 1.7;
/// The elevations of the rings that close the dome below the horizon, in radians.
const LOW_RINGS: [f32; 4] = [-FRAC_PI_2, -0.9, -0.5, -0.2];
/// The quads of one segment.
const SEGMENT_QUADS: usize = LOW_RINGS.len() + RINGS;
/// The indices of one segment.
const SEGMENT_INDICES: usize = SEGMENT_QUADS * 6;
/// Rays count as this many radians further apart than they are, to allow for rounding.
const SPARE_ANGLE: f64 = 0.005;

/// Its vertices are unit vectors from the eye.
pub(super) struct Dome(Geometry<[f32; 3]>);

impl Dome {
    pub fn new(gpu: &Gpu) -> Result<Self, Error> {
        let high_rings = (0..=RINGS).map(|ring| (ring as f32 / RINGS as f32).powf(RING_CROWDING) * FRAC_PI_2);
        let mut vertices = Vec::new();
        for elevation in LOW_RINGS.into_iter().chain(high_rings) {
            let radius = elevation.cos();
            let height = elevation.sin();
            for segment in 0..SEGMENTS {
                let turn = segment as f32 / SEGMENTS as f32 * TAU;
                vertices.push([turn.cos() * radius, height, turn.sin() * radius]);
            }
        }
        // The indices go round twice, so that any run of segments is one range.
        let mut indices = Vec::new();
        for segment in 0..2 * SEGMENTS {
            for ring in 0..SEGMENT_QUADS {
                let here = ring * SEGMENTS + segment % SEGMENTS;
                let next = ring * SEGMENTS + (segment + 1) % SEGMENTS;
                let quad = [here, next, here + SEGMENTS, next, next + SEGMENTS, here + SEGMENTS];
                indices.extend(quad.map(|index| index as u16));
            }
        }
        Ok(Self(Geometry::fixed(gpu, &[Attribute::Floats(3)], &vertices, &indices)?))
    }

    /// Draws one triangle, which makes the driver finish compiling the bound program.
    pub fn warm_up(&self) {
        self.0.draw_part(Primitive::Triangles, 0..3);
    }

    /// Draws the segments that show between the rays through the four corners of a window.
    pub fn draw_between(&self, rays: [Vector3<f64>; 4]) {
        let segments = segments_between(rays);
        self.0.draw_part(
            Primitive::Triangles,
            segments.start * SEGMENT_INDICES..segments.end * SEGMENT_INDICES,
        );
    }
}

/// The segments that any ray between four others can meet. The range may go on into the second round.
fn segments_between(rays: [Vector3<f64>; 4]) -> Range<usize> {
    let on_map = rays.map(|ray| ray.xz());
    let first = on_map[0];
    let turn_from_first = |ray: Vector2<f64>| first.perp(&ray).atan2(first.dot(&ray));
    let turns = on_map.map(turn_from_first);
    let least = turns.into_iter().fold(0.0, f64::min) - SPARE_ANGLE;
    let most = turns.into_iter().fold(0.0, f64::max) + SPARE_ANGLE;
    let holds_a_pole = most - least >= PI || first == Vector2::zeros();
    if holds_a_pole {
        return 0..SEGMENTS;
    }
    let segment_at = |turn: f64| ((first.y.atan2(first.x) + turn) / (2.0 * PI) * SEGMENTS as f64).floor();
    let start = segment_at(least).rem_euclid(SEGMENTS as f64) as usize;
    let count = (segment_at(most) - segment_at(least)) as usize + 1;
    start..start + count
}

#[cfg(test)]
mod tests {
    use super::*;

    fn rays(degrees: [f64; 4]) -> [Vector3<f64>; 4] {
        degrees.map(f64::to_radians).map(|turn| Vector3::new(turn.cos(), 0.5, turn.sin()))
    }

    #[test]
    fn a_window_gets_the_segments_of_nine_degrees_that_it_touches() {
        assert_eq!(segments_between(rays([20.0, 10.0, 30.0, 28.0])), 1..4);
        assert_eq!(segments_between(rays([10.0, -10.0, 5.0, -5.0])), 38..42);
        assert_eq!(segments_between(rays([175.0, 185.0, 175.0, 185.0])), 19..21);
        assert_eq!(segments_between(rays([10.0, 100.0, 200.0, 280.0])), 0..SEGMENTS);
    }
}
