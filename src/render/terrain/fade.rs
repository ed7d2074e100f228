//! Fades by distance: the stretches over which one look of the material gives way to another.

use std::ops::Range;

use nalgebra::Point3;

use crate::assets::Material;
use crate::world::geometry::frustum::Aabb;
use crate::world::heights::ground::Ground;
use crate::world::math::ramp;

/// The least width of a fade that is divided by, in local units.
const LEAST_WIDTH: f32 = 1e-3;
/// A page's border reaches this share of its tile's width past the tile.
const BORDER_SHARE: f64 = 0.07;
/// The most of a page's border that counts towards its distance, in cells.
const MOST_BORDER_CELLS: f64 = 2.0;

/// A fade that runs from 0 to 1 with the distance from the eye. Distances are in local units.
#[derive(Clone, Copy, PartialEq)]
pub(super) struct Fade {
    /// The distance up to which the fade is 0.
    pub start: f32,
    /// How much further off the fade reaches 1.
    pub width: f32,
}

impl Fade {
    /// A fade that is over before the nearest ground.
    pub const ALWAYS_COMPLETE: Self = Self { start: -2.0, width: 1.0 };
    /// A fade that no ground is far enough for.
    pub const NEVER_BEGUN: Self = Self { start: 1e30, width: 1.0 };

    /// The fade that a material's uniform gives as a start and a width.
    pub fn of(material: &Material, uniform: &str) -> Self {
        let [start, width] = material.pair(uniform);
        Self { start, width }
    }

    /// The distance at which the fade reaches 1.
    pub fn end(self) -> f32 {
        self.start + self.width
    }

    /// The fade as shaders take it: the start, and the rate for each unit of distance.
    pub fn to_uniform(self) -> [f32; 2] {
        [self.start, self.width.max(LEAST_WIDTH).recip()]
    }

    /// The most that the fade can change at any point while the eye moves by `travel`, if the point stays within
    /// `distances` of the eye.
    pub fn most_change(self, distances: &Range<f32>, travel: f32) -> f32 {
        let at_nearest = ramp(distances.start, self.start, self.width);
        let at_furthest = ramp(distances.end, self.start, self.width);
        (at_furthest - at_nearest).min(travel / self.width.max(LEAST_WIDTH))
    }
}

/// The least and the greatest distance from `eye` to a tile's `bounds` and the border around them, all in local space.
pub(super) fn distances_to_tile(ground: &Ground, bounds: &Aabb, eye: &Point3<f64>) -> Range<f32> {
    let [cell_x, cell_z] = ground.cell();
    let tile_width = bounds.max.x - bounds.min.x;
    let border = (tile_width * BORDER_SHARE).min(cell_x.max(cell_z) * MOST_BORDER_CELLS);
    let with_border = bounds.grown(border);
    with_border.distance(eye) as f32..with_border.reach(eye) as f32
}
