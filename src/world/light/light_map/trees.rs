//! The shade and the cover that trees add to a light map.
//!
//! Most crowns are smaller than a texel, so a tree is not drawn in its shape. Instead its area is spread over a
//! *tent*: a blob whose weight falls linearly to 0 along x and along z. A tree's cover is one tent at its root, and
//! its shadow is a row of tents that leads away from the sun. The areas of all trees add up to an optical depth in
//! each texel, and exp(-depth) of the light gets through. So a wood grows darker with each tree, but never black.

use std::sync::Arc;

use nalgebra::Vector3;
use rayon::prelude::*;

use super::grid::Grid;
use crate::world::geometry::rect::{Rect, Window};
use crate::world::heights::ground::Ground;
use crate::world::math::to_byte;
use crate::world::plants::forest::{Forest, Tree};
use crate::world::plants::tree_bvh::Node;

/// A shadow is cut off at this many tree heights, however low the sun.
pub(crate) const LONGEST_TREE_SHADOW: f32 = 3.0;
/// How many texels a tree's shade can spill past its true outline.
pub(super) const SPILL_TEXELS: f64 = 2.0;
/// The optical depth of a crown.
const DENSITY: f32 = 2.2;
/// The largest radius of a tent, in texels. A wider tent is smoother and slower.
const WIDEST_TENT: f32 = 64.0;
/// The most tents in one shadow. More tents are smoother and slower.
const MOST_TENTS: f32 = 12.0;
/// A shadow's radius at the root, in crown radii. The shadow narrows by one crown radius on the way to its tip.
const ROOT_WIDTH: f32 = 1.3;
/// A shadow's density at the root, as a factor on its mean density.
const ROOT_DENSITY: f32 = 1.7;
/// How much of `ROOT_DENSITY` a shadow loses on the way to its tip.
const DENSITY_LOSS: f32 = 1.4;
/// The radius of the tent for a tree's cover, in crown radii.
const COVER_WIDTH: f32 = 2.0;
/// One thread sums this many rows at a time, which stay in its cache from forest to forest. With fewer rows, more trees
/// would reach into two bands.
const BAND_ROWS: usize = 256;
/// The index of the shadows in a texel of `Splats::areas`.
const SHADOW: usize = 0;
/// The index of the cover in a texel of `Splats::areas`.
const COVER: usize = 1;

/// A forest that casts shade.
#[derive(Clone)]
pub(crate) struct Caster {
    pub forest: Arc<Forest>,
    /// How far the forest's mesh reaches from its axis, as a share of its height.
    pub radius: f32,
}

/// Bounds on how far the shade of some trees can lie from their roots, in local units.
#[derive(Clone, Copy, Default)]
pub(super) struct Reach {
    /// The height of the tallest tree.
    height: f32,
    /// The radius of the widest tent: twice the radius of the widest crown.
    aside: f32,
}

impl Reach {
    pub fn of(casters: &[Caster]) -> Self {
        let mut reach = Self::default();
        for Caster { forest, radius } in casters {
            let top = &forest.bvh.top;
            reach = reach.max(Self { height: top.tallest, aside: top.widest * radius * COVER_WIDTH });
        }
        reach
    }

    pub fn max(self, other: Self) -> Self {
        Self { height: self.height.max(other.height), aside: self.aside.max(other.aside) }
    }

    /// Stretches `rect` by the longest shadow in the local direction `along`, and widens it by the widest shade.
    ///
    /// Away from the sun, the result is where trees in `rect` can shade. Towards the sun, the result is where trees
    /// that shade `rect` can stand.
    pub fn swept(self, rect: &Rect, ground: &Ground, along: &Vector3<f64>) -> Rect {
        let size = ground.size;
        let direction = along.xz().try_normalize(0.0).unwrap_or_default();
        // The sun's elevation does not shorten this, since a near tree's own shadow is longer on falling ground.
        let shift = direction * f64::from(self.height) * f64::from(LONGEST_TREE_SHADOW);
        let shifted = |[u, v]: [f64; 2]| [u + shift.x / size.x, v + shift.y / size.z];
        let tips = Rect { min: shifted(rect.min), max: shifted(rect.max) };
        // A crown's shade spans as many texels along the terrain's longer side as along its shorter side.
        let margin = f64::from(self.aside) / size.x.min(size.z);
        rect.union(&tips).grown([margin; 2])
    }
}

/// Redoes the two channels for trees within `rect`, and returns the texels that have changed. `to_sun` is a local
/// unit vector.
pub(super) fn shade(
    texels: &mut [[u8; 4]],
    grid: Grid,
    rect: &Rect,
    ground: &Ground,
    to_sun: &Vector3<f64>,
    casters: &[Caster],
) -> Window {
    let window = grid.window(rect);
    if window.is_empty() {
        return window;
    }
    let [left, top] = window.start;
    let [right, bottom] = window.end;
    let sum_band = |first_row: usize| {
        let band = Window { start: [left, first_row], end: [right, (first_row + BAND_ROWS).min(bottom)] };
        Splats::of(casters, grid, band, ground, to_sun)
    };
    let bands: Vec<_> = (top..bottom).into_par_iter().step_by(BAND_ROWS).map(sum_band).collect();
    grid.fill(texels, window, |x, y, [past_hills, open_sky, ..]| {
        match bands[(y - top) / BAND_ROWS].at(x, y) {
            // Bare ground needs no exponentials.
            [0.0, 0.0] => [past_hills, open_sky, 255, 0],
            [shadow, cover] => {
                let past_trees = (-shadow * DENSITY).exp();
                let covered = 1.0 - (-cover * DENSITY).exp();
                [past_hills, open_sky, to_byte(past_trees), to_byte(covered)]
            }
        }
    })
}

/// What turns the local size of a tree into the texels of its shade.
struct SunOnGrid {
    grid: Grid,
    /// The local side of a square that has a texel's area.
    texel_width: f32,
    /// The sine of the sun's elevation, raised where shadows would be too long.
    sin_elevation: f32,
    /// The texels along x and z that a sun ray crosses in one local unit of its length.
    away: [f32; 2],
    /// The length of `away`.
    slant: f32,
}

impl SunOnGrid {
    fn new(grid: Grid, ground: &Ground, to_sun: &Vector3<f64>) -> Self {
        let [texel_x, texel_z] = grid.texel_size(ground);
        let to_sun = to_sun.cast::<f32>();
        let away = [-to_sun.x / texel_x, -to_sun.z / texel_z];
        Self {
            grid,
            texel_width: (texel_x * texel_z).sqrt(),
            sin_elevation: to_sun.y.max(LONGEST_TREE_SHADOW.recip()),
            away,
            slant: away[0].hypot(away[1]),
        }
    }
}

/// The sums of all tents over a window of the grid.
struct Splats {
    window: Window,
    /// The width of `window`.
    columns: usize,
    /// For each texel of `window`, row by row: the area of shadow and the area of cover on it, in texels.
    areas: Vec<[f32; 2]>,
}

impl Splats {
    /// Sums the tents of all trees that reach into `window`.
    fn of(casters: &[Caster], grid: Grid, window: Window, ground: &Ground, to_sun: &Vector3<f64>) -> Self {
        let shaded = grid.rect(window).grown([grid.texel_share() * SPILL_TEXELS; 2]);
        let sources = Reach::of(casters).swept(&shaded, ground, to_sun);
        let sun = SunOnGrid::new(grid, ground, to_sun);
        let [columns, rows] = window.size();
        let mut splats = Self { window, columns, areas: vec![[0.0; 2]; columns * rows] };
        for Caster { forest, radius } in casters {
            let is_near = |node: &Node| ground.rect_of(&node.roots).overlaps(&sources);
            forest.bvh.visit(is_near, |tree| splats.add_tree(&sun, tree, radius * tree.height * tree.girth));
        }
        splats
    }

    /// The area of shadow and the area of cover at a column and a row of the whole grid.
    fn at(&self, column: usize, row: usize) -> [f32; 2] {
        self.areas[self.index(column, row)]
    }

    /// The index into `areas` for a column and a row of the whole grid.
    fn index(&self, column: usize, row: usize) -> usize {
        let [left, top] = self.window.start;
        (row - top) * self.columns + column - left
    }

    /// Adds the cover and the shadow of one tree, whose crown has the local radius `crown_radius`.
    #[inline]
    fn add_tree(&mut self, sun: &SunOnGrid, tree: &Tree, crown_radius: f32) {
        let root = tree.at.map(|unit| sun.grid.to_texel(unit.into()) as f32);
        let radius = crown_radius / sun.texel_width;
        self.add_tent(COVER, root, radius * COVER_WIDTH, radius * radius * 4.0);

        // The local length of the ray from the tree's top to the ground.
        let ray_length = tree.height / sun.sin_elevation;
        let tents = (ray_length * sun.slant / radius.max(1.0)).ceil().clamp(1.0, MOST_TENTS);
        // The shadow is a triangle as wide as the crown. Under a high sun, the crown still shades its own ground.
        let area = (radius * ray_length * sun.slant).max(radius * radius * 2.0);
        for tent in 0..tents as usize {
            // From 0 at the root to 1 at the tip.
            let along = (tent as f32 + 0.5) / tents;
            let centre = [0, 1].map(|axis| root[axis] + sun.away[axis] * ray_length * along);
            let tent_area = area * (ROOT_DENSITY - DENSITY_LOSS * along) / tents;
            self.add_tent(SHADOW, centre, radius * (ROOT_WIDTH - along), tent_area);
        }
    }

    /// Adds `area` to one channel, spread over a tent around `x`, `y`. All are in texels. A `radius` below 1 counts
    /// as 1.
    fn add_tent(&mut self, channel: usize, [x, y]: [f32; 2], radius: f32, area: f32) {
        let [left, top] = self.window.start;
        let [right, bottom] = self.window.end;
        let column = x as usize;
        let row = y as usize;
        // Most crowns are smaller than a texel. Their tent covers the four nearest texels, which is worth a short cut.
        let is_inside = x >= left as f32 && y >= top as f32 && column + 1 < right && row + 1 < bottom;
        if radius <= 1.0 && is_inside {
            let share_x = x - column as f32;
            let share_y = y - row as f32;
            let in_this_row = self.index(column, row);
            let in_next_row = in_this_row + self.columns;
            let areas = self.areas.as_mut_slice();
            areas[in_this_row][channel] += area * (1.0 - share_y) * (1.0 - share_x);
            areas[in_this_row + 1][channel] += area * (1.0 - share_y) * share_x;
            areas[in_next_row][channel] += area * share_y * (1.0 - share_x);
            areas[in_next_row + 1][channel] += area * share_y * share_x;
            return;
        }
        let radius = radius.clamp(1.0, WIDEST_TENT);
        let first_under = |centre: f32| (centre - radius).ceil() as usize;
        let first_past = |centre: f32| (centre + radius + 1.0) as usize;
        let weight =
            |texel: usize, centre: f32| (1.0 - (texel as f32 - centre).abs() / radius).max(0.0) / radius;
        for row in first_under(y).max(top)..first_past(y).min(bottom) {
            let row_area = area * weight(row, y);
            for column in first_under(x).max(left)..first_past(x).min(right) {
                let at = self.index(column, row);
                self.areas[at][channel] += row_area * weight(column, x);
            }
        }
    }
}
