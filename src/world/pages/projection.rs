//! From the ground of a tile to the texels of its page.

use std::f64::consts::FRAC_1_SQRT_2;

use nalgebra::{Point3, Vector2, Vector3, Vector4};

use super::{BORDER, LAYER_SIDE, MIPMAPS, PAGE_CONTENT, SLOT_SIDE};
use crate::world::geometry::frustum::{Aabb, Frustum};

/// The texels that a side page has above and below its tile, since the drawn mesh strays from the ground.
pub(crate) const SIDE_BORDER: f64 = 12.0;
/// A page that follows the eye serves while the cosine between its azimuth and the eye's is above this.
const LEAST_ALIGNMENT: f64 = 0.9;
/// A moving eye asks for a new page below this cosine, or outside these shares of the texels that it wants.
const CLOSE_ALIGNMENT: f64 = 0.96;
const CLOSE_DENSITIES: std::ops::Range<f64> = 0.8..1.45;
/// A page up to this many slots wide is squeezed into one.
const MOST_SQUEEZE: f64 = 1.15;
/// A page that holds only part of a tall tile is this many times as tall as the part in view.
const WINDOW_ROOM: f64 = 1.35;
/// Such a window moves in steps of this share of its height.
const WINDOW_STEP: f64 = 0.125;
/// The texels a side of a draft.
const DRAFT_SIDE: u32 = SLOT_SIDE / 4;

/// A camera, in the terrain's local space.
#[derive(Debug, Clone, Copy)]
pub(crate) struct PageView {
    pub eye: Point3<f64>,
    pub frustum: Frustum,
}

/// An oblique direction to project from, and the texels that the page gives to each unit of the ground.
#[derive(Debug, Clone, Copy, PartialEq)]
pub(crate) struct Oblique {
    /// A unit vector of x and z: what lies further this way is higher on the page.
    pub away: Vector2<f64>,
    pub per_width: f64,
    pub per_depth: f64,
    pub per_height: f64,
    /// Whether parts of the tile may hide others, so that the page is right only from one side.
    pub follows_eye: bool,
}

#[derive(Debug, Clone, Copy, PartialEq)]
pub(crate) struct Projection {
    /// From a local point to the page's x and y, in texels.
    pub rows: [Vector4<f64>; 2],
    /// In texels, with the borders.
    pub size: [u32; 2],
    /// `None` for a map.
    pub oblique: Option<Oblique>,
    /// The local heights on the page, where that is not all of the tile.
    pub(super) window: Option<[f64; 2]>,
}

impl Projection {
    pub fn from_above(bounds: &Aabb) -> Self {
        Self::map(bounds, SLOT_SIDE)
    }

    /// A map that costs a sixteenth as much to bake.
    pub fn draft(bounds: &Aabb) -> Self {
        Self::map(bounds, DRAFT_SIDE)
    }

    fn map(bounds: &Aabb, side: u32) -> Self {
        let row = |axis: usize| {
            let scale = f64::from(side - 2 * BORDER) / (bounds.max[axis] - bounds.min[axis]);
            Vector3::ith(axis, scale).push(f64::from(BORDER) - bounds.min[axis] * scale)
        };
        Self { rows: [row(0), row(2)], size: [side; 2], oblique: None, window: None }
    }

    /// Of a tile too tall for any page, it holds the part around what `view` sees.
    pub fn from_the_side(bounds: &Aabb, mut oblique: Oblique, view: &PageView) -> Self {
        let (sides, away) = (bounds.max - bounds.min, oblique.away);
        let width = sides.zx().dot(&away.abs()) * oblique.per_width / f64::from(PAGE_CONTENT);
        if (1.0..MOST_SQUEEZE).contains(&width) {
            oblique.per_width /= width;
        }
        let depth = sides.xz().dot(&away.abs());
        let tallest = |oblique: &Oblique| {
            (f64::from(LAYER_SIDE) - 2.0 * SIDE_BORDER - 1.0 - depth * oblique.per_depth) / oblique.per_height
        };
        let mut window = None;
        while window.is_none() && tallest(&oblique) < sides.y {
            let ([low, high], height) = (view.frustum.heights_within(bounds), tallest(&oblique));
            if (high - low) * WINDOW_ROOM < height {
                let step = height * WINDOW_STEP;
                let start = (((low + high - height) / 2.0 - bounds.min.y) / step).round() * step;
                let start = bounds.min.y + start.clamp(0.0, sides.y - height);
                window = Some([start, start + height]);
            } else {
                oblique.per_depth *= FRAC_1_SQRT_2;
                oblique.per_height *= FRAC_1_SQRT_2;
            }
        }

        let [low, high] = window.unwrap_or([bounds.min.y, bounds.max.y]);
        let centre = Vector3::new(bounds.centre().x, (low + high) / 2.0, bounds.centre().z);
        let half = Vector3::new(sides.x, high - low, sides.z) / 2.0;
        let axes = [
            (Vector3::new(-away.y, 0.0, away.x) * oblique.per_width, f64::from(BORDER)),
            (
                Vector3::new(away.x * oblique.per_depth, oblique.per_height, away.y * oblique.per_depth),
                SIDE_BORDER,
            ),
        ];
        // Whole texels in every mipmap. Rounding alone must not take another slot.
        let size = axes.map(|(axis, border)| {
            ((2.0 * (axis.abs().dot(&half) + border) - 1e-6).ceil() as u32)
                .next_multiple_of(1 << (MIPMAPS - 1))
        });
        let rows = [0, 1].map(|at| axes[at].0.push(f64::from(size[at]) / 2.0 - axes[at].0.dot(&centre)));
        Self { rows, size, oblique: Some(oblique), window }
    }

    pub fn is_from_the_side(&self) -> bool {
        self.oblique.is_some()
    }

    pub fn is_draft(&self) -> bool {
        self.oblique.is_none() && self.size[0] == DRAFT_SIDE
    }

    /// The columns and rows of slots that it fills.
    pub fn slots(&self) -> [u32; 2] {
        self.size.map(|texels| texels.div_ceil(SLOT_SIDE))
    }

    /// In slots.
    pub fn area(&self) -> f32 {
        (self.size[0] * self.size[1]) as f32 / SLOT_SIDE.pow(2) as f32
    }

    /// The same rows for positions that are relative to `origin`.
    pub fn rows_from(&self, origin: &Point3<f64>) -> [Vector4<f64>; 2] {
        self.rows.map(|row| row.xyz().push(row.dot(&origin.to_homogeneous())))
    }

    /// Whether ground that has been edited from the heights `then` to those `now` still lies on the page.
    pub fn survives(&self, then: &Aabb, now: &Aabb) -> bool {
        let growth = (then.min.y - now.min.y).max(now.max.y - then.max.y);
        self.oblique.is_none_or(|oblique| growth * oblique.per_height < SIDE_BORDER / 2.0)
    }

    /// Whether `wanted` would look so little better that a moving eye can do without it.
    pub fn is_close_to(&self, wanted: &Self) -> bool {
        self.oblique.zip(wanted.oblique).map_or(self.size == wanted.size, |(own, wanted)| {
            CLOSE_DENSITIES.contains(&(own.per_width / wanted.per_width))
                && CLOSE_DENSITIES.contains(&(own.per_height / wanted.per_height))
                && (!own.follows_eye || own.away.dot(&wanted.away) > CLOSE_ALIGNMENT)
        })
    }

    /// Whether it holds all that `view` can see of the ground in `bounds`, which is its tile or a part of that.
    pub fn serves(&self, bounds: &Aabb, view: &PageView) -> bool {
        let holds_heights = self.window.is_none_or(|[bottom, top]| {
            let ([low, high], rounding) = (view.frustum.heights_within(bounds), (top - bottom) * 1e-6);
            bottom - rounding <= low && high <= top + rounding
        });
        // What the eye sees of a heightfield shows from any steeper direction of the same azimuth too.
        let sees_no_more = |oblique: Oblique| {
            let ray = (bounds.centre() - view.eye).xz();
            ray.dot(&oblique.away) > LEAST_ALIGNMENT * ray.norm()
                && steepest_descent(bounds, &view.eye) * oblique.per_height < oblique.per_depth
        };
        holds_heights && self.oblique.filter(|oblique| oblique.follows_eye).is_none_or(sees_no_more)
    }
}

/// The most that a ray from `eye` into `bounds` falls in a unit of distance.
pub(super) fn steepest_descent(bounds: &Aabb, eye: &Point3<f64>) -> f64 {
    let nearest = (eye.sup(&bounds.min).inf(&bounds.max) - eye).xz().norm();
    if nearest > 0.0 { (eye.y - bounds.min.y).max(0.0) / nearest } else { f64::MAX }
}
