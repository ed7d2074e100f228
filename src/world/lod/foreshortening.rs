//! How much coarser a tile's texture may be because the tile is seen at a slant.
//!
//! On slanted ground a pixel covers a long strip of the map, and the GPU picks a mipmap for the strip's longer side.
//! Finer texels would be baked in vain. So for each of a tile's facets, a pixel is projected onto the facet's plane,
//! and the facet with the shortest footprint decides.

use nalgebra::{Point3, Vector3};

use crate::world::geometry::frustum::Aabb;
use crate::world::heights::facets::{Facets, PerFacet};

/// The greatest foreshortening that counts. Pages have too few mipmaps to be any coarser than this.
const MOST_FORESHORTENING: f32 = 8.0;

/// How many times longer a pixel's footprint on the map is than if the map were seen face-on, on the facet where
/// that factor is least. `bounds` is the tile's box. Both `bounds` and `eye` are in local space.
pub(super) fn least(facets: &Facets, bounds: &Aabb, eye: &Point3<f64>) -> f64 {
    let [xs, ys, zs] = facets.middles_from(bounds, eye);
    let squares: PerFacet = std::array::from_fn(|at| {
        squared_footprint(Vector3::new(xs[at], ys[at], zs[at]), facets.rises_x[at], facets.rises_z[at])
    });
    let least_square = squares.into_iter().fold(f32::MAX, f32::min);
    least_square.sqrt().min(MOST_FORESHORTENING).into()
}

/// The square of the longer side of a pixel's footprint on the map, in the pixel's own widths.
///
/// `ray` leads from the eye to a plane that gains `rise_x` in a unit of x and `rise_z` in a unit of z. Returns
/// `f32::MAX` if the plane faces away from the eye.
#[inline]
fn squared_footprint(ray: Vector3<f32>, rise_x: f32, rise_z: f32) -> f32 {
    let squared_run = (ray.x * ray.x + ray.z * ray.z).max(1e-30);
    let length = (squared_run + ray.y * ray.y).sqrt();
    // Steps across the picture and up the picture. Both are at right angles to the ray, and as long as its run.
    let across = [-ray.z, 0.0, ray.x];
    let up = [-ray.x * ray.y / length, squared_run / length, -ray.z * ray.y / length];

    let height_over_plane = |[x, y, z]: [f32; 3]| y - rise_x * x - rise_z * z;
    let facing = height_over_plane([ray.x, ray.y, ray.z]);
    // Slides the end of a step along the ray until it is back in the plane, and measures the step on the map.
    let squared_side = |step: [f32; 3]| {
        let slide = height_over_plane(step) / facing;
        let [x, _, z] = step;
        ((x - ray.x * slide).powi(2) + (z - ray.z * slide).powi(2)) / squared_run
    };
    let longer = squared_side(across).max(squared_side(up));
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
