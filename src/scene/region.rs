//! The part of the map that a question or an edit is about.

use nalgebra::Point3;

use super::Scene;
use crate::Error;
use crate::world::geometry::frustum::Aabb;
use crate::world::geometry::rect::Rect;
use crate::world::heights::ground::Ground;

/// Keeps the samples that rounding would put a hair outside, as a share of a coordinate.
const ROUNDING: f64 = 1e-12;

/// A rectangle of world x and z, edges included.
///
/// It may reach past the land. One that is not finite, has no area or misses every terrain gives an [`Error`]
/// where it is used.
#[derive(Debug, Clone, Copy, PartialEq)]
pub struct Region(Rect);

impl Region {
    /// From the least x and z to the greatest.
    pub fn new(min: [f64; 2], max: [f64; 2]) -> Self {
        Self(Rect { min, max })
    }

    /// The square that reaches `radius` to each side of `x`, `z`.
    pub fn around(x: f64, z: f64, radius: f64) -> Self {
        Self::new([x - radius, z - radius], [x + radius, z + radius])
    }

    pub(super) fn contains(&self, point: &Point3<f64>) -> bool {
        self.0.grown([(point.x.abs() + point.z.abs() + 1.0) * ROUNDING; 2]).contains([point.x, point.z])
    }

    /// A rectangle of a terrain's unit square, or around that, with all of its ground that the region holds.
    pub(super) fn on(&self, ground: &Ground) -> Rect {
        let Rect { min, max } = self.0;
        let [low, high] =
            if ground.is_upright() { [0.0; 2] } else { [ground.bounds().min.y, ground.bounds().max.y] };
        // Far enough for any land, and safe to transform.
        let corner = |[x, z]: [f64; 2], y: f64| Point3::new(x.clamp(-1e15, 1e15), y, z.clamp(-1e15, 1e15));
        ground.rect_of(&Aabb { min: corner(min, low), max: corner(max, high) }.transformed(&ground.to_local))
    }
}

impl Scene {
    /// The grounds that a region touches, by number, and its rectangle on each.
    pub(super) fn grounds_in(&self, region: &Region) -> Result<Vec<(usize, Rect)>, Error> {
        let Rect { min, max } = region.0;
        let refusal = |cause| Err(Error::Argument(format!("the region from {min:?} to {max:?} {cause}")));
        if !min.iter().chain(&max).all(|at| at.is_finite()) {
            return refusal("is not finite");
        }
        if min[0] >= max[0] || min[1] >= max[1] {
            return refusal("is empty");
        }
        let rects = self.grounds.iter().map(|ground| region.on(ground)).enumerate();
        let touched: Vec<_> = rects.filter(|(_, rect)| rect.overlaps(&Rect::UNIT)).collect();
        if touched.is_empty() { refusal("lies beyond the land") } else { Ok(touched) }
    }
}
