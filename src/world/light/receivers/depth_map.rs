//! A shadow map of all occluders within a ball, for objects whose places are not known beforehand. `glsl/shadows_for_host.glsl`
//! reads it. The map is put together from silhouettes, so no mesh is drawn for it.

use nalgebra::{Point3, Vector2};

use crate::world::geometry::frustum::Aabb;
use crate::world::light::occluders::{Occluders, Search, SunSpace};
use crate::world::shader_constants::shader_constant;

/// The texels along a side of a map.
pub(crate) const SIDE: usize = shader_constant!("shadows_for_host.glsl", MAP_SIDE: usize);
/// A texel through which the sun's ray meets nothing.
const CLEAR: DepthTexel = [-1e30, 1.0];

/// The nearness at which the sun's ray first meets an occluder, and the share of the sun that passes all occluders.
pub(crate) type DepthTexel = [f32; 2];

/// The part of space that a map serves.
#[derive(Debug, Clone, Copy, PartialEq)]
pub(crate) struct Ball {
    /// In local space. The map's middle shows this point, and its nearness counts from it.
    pub centre: Point3<f64>,
    pub radius: f64,
}

impl Ball {
    pub fn texel_width(&self) -> f64 {
        2.0 * self.radius / SIDE as f64
    }

    /// A ball whose centre is within a texel of `point`. The texels of all such balls of one radius line up, so no
    /// shadow shifts when one map takes the place of another.
    pub fn near(point: &Point3<f64>, radius: f64, sun: &SunSpace) -> Self {
        let step = Self { centre: *point, radius }.texel_width();
        let snapped = (sun.rotation * point).map(|at| (at / step).round() * step);
        Self { centre: sun.rotation.transpose() * snapped, radius }
    }
}

/// Replaces `texels` with the map of a ball, bottom row first.
pub(crate) fn draw(occluders: &Occluders, ball: &Ball, texels: &mut Vec<DepthTexel>) {
    texels.clear();
    texels.resize(SIDE * SIDE, CLEAR);
    let texel_width = ball.texel_width() as f32;
    let corner = Vector2::repeat(-ball.radius as f32);
    let search = Search {
        least_size: texel_width / 2.0,
        distance: ball.radius as f32,
        ..Search::all_over(Aabb::around([ball.centre]).grown(ball.radius))
    };
    occluders.visit(&search, |occluder| {
        let Some(shadow) = occluder.shadow(&search, &occluders.sun) else { return };
        let first = (shadow.min - corner) / texel_width;
        let last = (shadow.max - corner) / texel_width;
        for row in first.y.round() as usize..(last.y.round() as usize).min(SIDE) {
            for column in first.x.round() as usize..(last.x.round() as usize).min(SIDE) {
                let place = corner + Vector2::new(column as f32 + 0.5, row as f32 + 0.5) * texel_width;
                if let Some(met) = shadow.met_at(place) {
                    let [nearness, sunlight] = &mut texels[row * SIDE + column];
                    *nearness = nearness.max(met.nearness);
                    *sunlight *= 1.0 - met.opacity;
                }
            }
        }
    });
}
