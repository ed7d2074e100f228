//! The projection from the ground of a tile to the texels of its page.
//!
//! Every page is a parallel projection, and so is two rows of a matrix: one for the page's x and one for its y. The
//! same rows bake the page and look it up, so maps and side pages share one shader. A *map* looks straight down. A
//! *side page* looks from an oblique direction, so that both distance and height move a point up the page.
//!
//! A side page is sized to hold its tile's box. If that would be taller than a layer of the cache, the page holds only
//! a window of heights around what is in view. So a side page can stop being right as the eye moves, which
//! `Projection::serves` tests. Lengths are in the terrain's local space.

use std::f64::consts::FRAC_1_SQRT_2;
use std::ops::Range;

use nalgebra::{Point3, Vector2, Vector3, Vector4};

use super::{BORDER, LAYER_SIDE, MIPMAPS, PAGE_CONTENT, SLOT_SIDE};
use crate::world::geometry::frustum::{Aabb, Frustum};

/// The texels that a side page has above and below its tile, since the drawn mesh strays from the ground.
pub(crate) const SIDE_BORDER: f64 = 12.0;
/// A page that follows the eye serves while the cosine between its azimuth and the eye's is above this.
const LEAST_ALIGNMENT: f64 = 0.9;
/// A moving eye asks for a new page when the cosine between the old and the wanted azimuth is below this.
const CLOSE_ALIGNMENT: f64 = 0.96;
/// A moving eye asks for a new page when the old density of texels, over the wanted density, leaves this range.
const CLOSE_DENSITIES: Range<f64> = 0.8..1.45;
/// A side page up to this many slots wide is squeezed into the width of one slot.
const MOST_SQUEEZE: f64 = 1.15;
/// A window of heights must be at least this many times as tall as the part of its tile that is in view.
const WINDOW_ROOM: f64 = 1.35;
/// A window of heights moves in steps of this share of its own height.
const WINDOW_STEP: f64 = 0.125;
/// The side of a draft, which is a small and cheap map, in texels.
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
    /// The texels across the page for each unit at right angles to `away`.
    pub per_width: f64,
    /// The texels up the page for each unit along `away`.
    pub per_depth: f64,
    /// The texels up the page for each unit of height.
    pub per_height: f64,
    /// Whether parts of the tile may hide others, so that the page is right only from one side.
    pub follows_eye: bool,
}

impl Oblique {
    /// The tallest box that fits one layer of the cache, if the box is `depth` long along `away`.
    fn tallest_box(&self, depth: f64) -> f64 {
        let texels_for_height = f64::from(LAYER_SIDE) - 2.0 * SIDE_BORDER - 1.0 - depth * self.per_depth;
        texels_for_height / self.per_height
    }

    /// Makes the tile in `bounds` fit the height of a layer. Returns a window around the heights that `view` sees if
    /// the whole tile does not fit. While not even those heights fit, the densities up the page are lowered.
    fn fit_to_layer(&mut self, bounds: &Aabb, view: &PageView) -> Option<HeightWindow> {
        let sides = bounds.max - bounds.min;
        let depth = sides.xz().dot(&self.away.abs());
        while self.tallest_box(depth) < sides.y {
            let height = self.tallest_box(depth);
            let seen = view.frustum.heights_within(bounds);
            if (seen.end - seen.start) * WINDOW_ROOM < height {
                // Moving in steps lets the same page serve while the view shifts a little.
                let step = height * WINDOW_STEP;
                let centred_bottom = (seen.start + seen.end - height) / 2.0;
                let above_floor = ((centred_bottom - bounds.min.y) / step).round() * step;
                let bottom = bounds.min.y + above_floor.clamp(0.0, sides.y - height);
                return Some(HeightWindow { bottom, top: bottom + height });
            }
            self.per_depth *= FRAC_1_SQRT_2;
            self.per_height *= FRAC_1_SQRT_2;
        }
        None
    }
}

/// The local heights that a side page holds.
#[derive(Debug, Clone, Copy, PartialEq)]
pub(super) struct HeightWindow {
    bottom: f64,
    top: f64,
}

/// How one page lies on the ground.
#[derive(Debug, Clone, Copy, PartialEq)]
pub(crate) struct Projection {
    /// The dot products of these rows with a local (x, y, z, 1) are the page's x and y, in texels.
    pub rows: [Vector4<f64>; 2],
    /// The page's width and height in texels, with the borders.
    pub size: [u32; 2],
    /// The direction and the densities of a side page. `None` for a map.
    pub oblique: Option<Oblique>,
    /// The heights on the page. `None` where the page holds all of its tile.
    pub(super) window: Option<HeightWindow>,
}

impl Projection {
    /// A map of the tile in `bounds`, which fills one slot.
    pub fn from_above(bounds: &Aabb) -> Self {
        Self::map(bounds, SLOT_SIDE)
    }

    /// A map that costs a sixteenth as much to bake.
    pub fn draft(bounds: &Aabb) -> Self {
        Self::map(bounds, DRAFT_SIDE)
    }

    /// A map of `side` texels a side, with the borders.
    fn map(bounds: &Aabb, side: u32) -> Self {
        let row = |axis: usize| {
            let scale = f64::from(side - 2 * BORDER) / (bounds.max[axis] - bounds.min[axis]);
            Vector3::ith(axis, scale).push(f64::from(BORDER) - bounds.min[axis] * scale)
        };
        Self { rows: [row(0), row(2)], size: [side; 2], oblique: None, window: None }
    }

    /// A side page for the tile in `bounds`. If the tile is too tall for any page, the page holds the part around
    /// what `view` sees. The densities of `oblique` may be lowered to make the page fit.
    pub fn from_the_side(bounds: &Aabb, mut oblique: Oblique, view: &PageView) -> Self {
        let sides = bounds.max - bounds.min;
        let away = oblique.away;
        let slots_wide = sides.zx().dot(&away.abs()) * oblique.per_width / f64::from(PAGE_CONTENT);
        if (1.0..MOST_SQUEEZE).contains(&slots_wide) {
            oblique.per_width /= slots_wide;
        }
        let window = oblique.fit_to_layer(bounds, view);

        // The box that the page holds.
        let HeightWindow { bottom, top } =
            window.unwrap_or(HeightWindow { bottom: bounds.min.y, top: bounds.max.y });
        let centre = Vector3::new(bounds.centre().x, (bottom + top) / 2.0, bounds.centre().z);
        let half_size = Vector3::new(sides.x, top - bottom, sides.z) / 2.0;

        // The texels across and up the page for each unit of x, y and z.
        let across = Vector3::new(-away.y, 0.0, away.x) * oblique.per_width;
        let up = Vector3::new(away.x * oblique.per_depth, oblique.per_height, away.y * oblique.per_depth);
        let texels_along = |axis: Vector3<f64>, border: f64| {
            // Rounding alone must not take another slot, hence the tiny amount that is taken off.
            let texels = (2.0 * (axis.abs().dot(&half_size) + border) - 1e-6).ceil() as u32;
            // The page must have whole texels in every mipmap.
            texels.next_multiple_of(1 << (MIPMAPS - 1))
        };
        let width = texels_along(across, f64::from(BORDER));
        let height = texels_along(up, SIDE_BORDER);
        let centred_row =
            |axis: Vector3<f64>, texels: u32| axis.push(f64::from(texels) / 2.0 - axis.dot(&centre));
        let rows = [centred_row(across, width), centred_row(up, height)];
        Self { rows, size: [width, height], oblique: Some(oblique), window }
    }

    pub fn is_from_the_side(&self) -> bool {
        self.oblique.is_some()
    }

    pub fn is_draft(&self) -> bool {
        self.oblique.is_none() && self.size[0] == DRAFT_SIDE
    }

    /// The columns and rows of slots that the page fills.
    pub fn slots(&self) -> [u32; 2] {
        self.size.map(|texels| texels.div_ceil(SLOT_SIDE))
    }

    /// The page's texels, in slots. Unlike `slots`, this is not rounded up.
    pub fn area(&self) -> f32 {
        (self.size[0] * self.size[1]) as f32 / SLOT_SIDE.pow(2) as f32
    }

    /// The page's `rows` for positions that are relative to `origin`.
    pub fn rows_from(&self, origin: &Point3<f64>) -> [Vector4<f64>; 2] {
        self.rows.map(|row| row.xyz().push(row.dot(&origin.to_homogeneous())))
    }

    /// Whether a tile still lies on its page after an edit has changed the tile's box from `then` to `now`.
    pub fn survives(&self, then: &Aabb, now: &Aabb) -> bool {
        let growth = (then.min.y - now.min.y).max(now.max.y - then.max.y);
        self.oblique.is_none_or(|oblique| growth * oblique.per_height < SIDE_BORDER / 2.0)
    }

    /// Whether `wanted` would look so little better than this page that a moving eye can do without it.
    pub fn is_close_to(&self, wanted: &Self) -> bool {
        match (self.oblique, wanted.oblique) {
            (Some(own), Some(wanted)) => {
                CLOSE_DENSITIES.contains(&(own.per_width / wanted.per_width))
                    && CLOSE_DENSITIES.contains(&(own.per_height / wanted.per_height))
                    && (!own.follows_eye || own.away.dot(&wanted.away) > CLOSE_ALIGNMENT)
            }
            _ => self.size == wanted.size,
        }
    }

    /// Whether the page holds all that `view` can see of the ground in `bounds`, which is the page's tile or a part
    /// of that tile.
    pub fn serves(&self, bounds: &Aabb, view: &PageView) -> bool {
        self.holds_heights_in_view(bounds, view) && self.hides_nothing_from(bounds, &view.eye)
    }

    fn holds_heights_in_view(&self, bounds: &Aabb, view: &PageView) -> bool {
        let Some(HeightWindow { bottom, top }) = self.window else { return true };
        let seen = view.frustum.heights_within(bounds);
        let rounding = (top - bottom) * 1e-6;
        bottom - rounding <= seen.start && seen.end <= top + rounding
    }

    /// Whether no ground in `bounds` that `eye` sees lies behind other ground on the page.
    fn hides_nothing_from(&self, bounds: &Aabb, eye: &Point3<f64>) -> bool {
        let Some(oblique) = self.oblique.filter(|oblique| oblique.follows_eye) else { return true };
        // What the eye sees of a heightfield shows from any steeper direction of the same azimuth too.
        let ray = (bounds.centre() - eye).xz();
        let is_aligned = ray.dot(&oblique.away) > LEAST_ALIGNMENT * ray.norm();
        is_aligned && steepest_descent(bounds, eye) * oblique.per_height < oblique.per_depth
    }
}

/// The most that a ray from `eye` into `bounds` falls in a unit of distance on the map. `f64::MAX` if the eye is over
/// the box.
pub(super) fn steepest_descent(bounds: &Aabb, eye: &Point3<f64>) -> f64 {
    let nearest = eye.sup(&bounds.min).inf(&bounds.max);
    let distance = (nearest - eye).xz().norm();
    if distance > 0.0 { (eye.y - bounds.min.y).max(0.0) / distance } else { f64::MAX }
}
