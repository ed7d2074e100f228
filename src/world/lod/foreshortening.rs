//! How much coarser a tile's texture may be because the tile is seen at a slant.

use nalgebra::{Point3, Vector3};

use crate::world::geometry::frustum::Aabb;
use crate::world::heights::facets::{Facets, PerFacet};

/// Pages have too few mipmaps to be any coarser than this.
const MOST: f32 = 8.0;

/// How many times wider than face-on a pixel's footprint on the map is, at least, across the tile in `bounds`.
/// A mipmapped texture shows no finer detail than that.
pub(super) fn least(facets: &Facets, bounds: &Aabb, eye: &Point3<f64>) -> f64 {
    let [xs, ys, zs] = facets.middles_from(bounds, eye);
    let squares: PerFacet = std::array::from_fn(|at| {
        squared_footprint(Vector3::new(xs[at], ys[at], zs[at]), facets.rises_x[at], facets.rises_z[at])
    });
    squares.into_iter().fold(f32::MAX, f32::min).sqrt().min(MOST).into()
}

/// Of a pixel whose `ray` meets a plane with these rises: the longer of its two sides on the map, squared.
#[inline]
fn squared_footprint(ray: Vector3<f32>, rise_x: f32, rise_z: f32) -> f32 {
    let (x, y, z) = (ray.x, ray.y, ray.z);
    let (level, facing) = ((x * x + z * z).max(1e-30), y - rise_x * x - rise_z * z);
    // A step across or up the picture, slid along the ray until it is back in the plane.
    let slid = |[i, j, k]: [f32; 3]| {
        let along = (j - rise_x * i - rise_z * k) / facing;
        ((i - x * along).powi(2) + (k - z * along).powi(2)) / level
    };
    let range = (level + y * y).sqrt();
    let longer = slid([-z, 0.0, x]).max(slid([-x * y / range, level / range, -z * y / range]));
    if facing < 0.0 { longer } else { f32::MAX }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn level_ground_is_stretched_by_the_inverse_sine_of_the_angle_of_view() {
        // Three down and four along.
        assert!((squared_footprint(Vector3::new(2.4, -3.0, 3.2), 0.0, 0.0).sqrt() - 5.0 / 3.0).abs() < 1e-5);
        assert_eq!(squared_footprint(Vector3::new(4.0, -3.0, 0.0), -1.0, 0.0), f32::MAX);
    }
}
