//! The part of the map that a question or an edit is about.

use nalgebra::Point3;

use super::Scene;
use crate::Error;
use crate::world::geometry::frustum::Aabb;
use crate::world::geometry::rect::Rect;
use crate::world::heights::ground::Ground;

/// A point counts as inside if rounding has put it outside by this share of the size of its coordinates.
const ROUNDING: f64 = 1e-12;
/// A region is cut off this far from the origin, in world units. That holds any land, and is safe to transform.
const FURTHEST_CORNER: f64 = 1e15;

/// A rectangle of world x and z, edges included.
///
/// A region may reach past the land. A region that is not finite, has no area or misses every terrain gives an
/// [`Error`] where it is used.
#[derive(Debug, Clone, Copy, PartialEq)]
pub struct Region(Rect);

impl Region {
    /// The rectangle from the least x and z to the greatest.
    pub fn new(min: [f64; 2], max: [f64; 2]) -> Self {
        Self(Rect { min, max })
    }

    /// The square that reaches `radius` to each side of `x`, `z`.
    pub fn around(x: f64, z: f64, radius: f64) -> Self {
        Self::new([x - radius, z - radius], [x + radius, z + radius])
    }

    /// Whether the x and z of a point lie in the region, allowing for rounding.
    pub(crate) fn contains(&self, point: &Point3<f64>) -> bool {
        let margin = (point.x.abs() + point.z.abs() + 1.0) * ROUNDING;
        self.0.grown([margin; 2]).contains([point.x, point.z])
    }

    /// Whether a world box reaches into the region, when seen from above.
    pub(crate) fn overlaps(&self, bounds: &Aabb) -> bool {
        self.0.overlaps(&Rect { min: bounds.min.xz().into(), max: bounds.max.xz().into() })
    }

    /// A rectangle in the coordinates of a ground's unit square, which holds all of that ground that lies in the
    /// region. The rectangle may reach past the unit square.
    pub(crate) fn on(&self, ground: &Ground) -> Rect {
        let corner = |[x, z]: [f64; 2]| {
            Point3::new(
                x.clamp(-FURTHEST_CORNER, FURTHEST_CORNER),
                0.0,
                z.clamp(-FURTHEST_CORNER, FURTHEST_CORNER),
            )
        };
        let mut world_box = Aabb { min: corner(self.0.min), max: corner(self.0.max) };
        // On a tilted ground, a point's place in the unit square depends on its height too.
        if !ground.is_upright() {
            let bounds = ground.bounds();
            world_box.min.y = bounds.min.y;
            world_box.max.y = bounds.max.y;
        }
        ground.rect_of(&world_box.transformed(&ground.to_local))
    }
}

/// The part of a region that lies on one landscape.
pub(super) struct RegionPart {
    pub landscape: usize,
    /// In the coordinates of the landscape's unit square.
    pub rect: Rect,
}

impl Scene {
    /// Where a region lies on each ground that it touches. A region that touches none is an error.
    pub(super) fn grounds_in(&self, region: &Region) -> Result<Vec<RegionPart>, Error> {
        let Rect { min, max } = region.0;
        let refusal = |cause| Err(Error::Argument(format!("the region from {min:?} to {max:?} {cause}")));
        if !min.iter().chain(&max).all(|coordinate| coordinate.is_finite()) {
            return refusal("is not finite");
        }
        if min[0] >= max[0] || min[1] >= max[1] {
            return refusal("is empty");
        }
        let mut parts = Vec::new();
        for (landscape, ground) in self.grounds.iter().enumerate() {
            let rect = region.on(ground);
            if rect.overlaps(&Rect::UNIT) {
                parts.push(RegionPart { landscape, rect });
            }
        }
        if parts.is_empty() { refusal("lies beyond the land") } else { Ok(parts) }
    }
}
