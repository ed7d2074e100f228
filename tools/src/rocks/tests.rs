//! What the renderer relies on in the outcrop.

use std::collections::HashMap;
use std::f32::consts::PI;

use glam::Vec3;

use super::isosurface::Surface;
use super::{TRIANGLES, outcrop};

/// The volume inside some triangles. Fails unless every edge is run along as often one way as the other.
fn closed_volume(triangles: impl Iterator<Item = [Vec3; 3]>) -> f32 {
    let mut balances = HashMap::new();
    let mut volume = 0.0;
    for [a, b, c] in triangles {
        volume += a.dot(b.cross(c)) / 6.0;
        for edge in [[a, b], [b, c], [c, a]] {
            let [from, to] = edge.map(|end| end.to_array().map(f32::to_bits));
            *balances.entry([from, to]).or_insert(0) += 1;
            *balances.entry([to, from]).or_insert(0) -= 1;
        }
    }
    assert!(balances.values().all(|&balance| balance == 0), "the surface has a rim");
    volume
}

#[test]
fn the_surface_of_a_ball_holds_the_balls_volume() {
    let ball = Surface::new(|point| point.length() - 1.0, Vec3::splat(1.2), 0.1);
    let volume = closed_volume(ball.triangles.iter().map(|corners| corners.map(|at| ball.positions[at])));
    assert!((volume / (4.0 / 3.0 * PI) - 1.0).abs() < 0.01, "{volume}");
}

#[test]
fn every_level_of_the_outcrop_is_closed_and_about_as_large_as_the_finest() {
    let mut finest = None;
    for (level, most_triangles) in outcrop().iter().zip(TRIANGLES) {
        assert!(level.triangles.len() <= most_triangles);
        let corners = level.triangles.iter().map(|corners| corners.each_ref().map(|corner| corner.position));
        let volume = closed_volume(corners);
        assert!(volume > 0.0 && (volume / *finest.get_or_insert(volume) - 1.0).abs() < 0.2, "{volume}");
    }
}
