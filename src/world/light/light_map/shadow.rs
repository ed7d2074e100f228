//! The shadows that the terrain casts on itself, found in one sweep away from the sun.
//!
//! Marching a ray to the sun from every texel would cost a whole line of texels each. Instead, each texel stores the
//! *top* of the shadow over it: the height below which the sun is hidden. The grid is swept line by line, starting on
//! the sun's side. A texel looks towards the sun into the line before, takes the shadow's top or the ground there,
//! whichever is higher, and lowers that by the fall of the sun's rays from line to line. So each texel costs one
//! interpolation, however long the shadows are. Doing this for both the lower and the upper edge of the sun gives two
//! tops, with the penumbra between them.
//!
//! This is like the sweep of Timonen and Westerholm, "Scalable Height Field Self-Shadowing" (2010), but for one sun,
//! so a shadow's height takes the place of their convex hull.

use std::ops::{Range, RangeInclusive};

use nalgebra::{Point3, Vector2, Vector3};

use super::grid::Grid;
use super::visibility::HeightRaster;
use crate::world::geometry::rect::Window;
use crate::world::heights::ground::Ground;
use crate::world::math::{mix, smoothstep};

/// In `sunlight_at`, each sample of the ground is further off than the last by this share of its distance, and by
/// half a cell at least.
const STRIDE: f64 = 0.005;
/// The sun's elevation is kept within this range, in radians. The tangent of a steeper sun is too large to count with.
const ELEVATIONS: RangeInclusive<f64> = -1.5..=1.57;
/// A texel reads the line before up to this many texels to either side, so a change spreads no further in one line.
const SPREAD: usize = 2;
/// The index of the sun's lower edge, in a pair of values for both edges. This edge casts the higher shadow.
const LOWER_EDGE: usize = 0;
/// The index of the sun's upper edge, in a pair of values for both edges.
const UPPER_EDGE: usize = 1;

/// The hills' shadows over one cascade.
pub(crate) struct Shadows {
    grid: Grid,
    /// For each texel, row by row: the local heights below which the sun's lower and upper edge are hidden.
    pub tops: Vec<[f32; 2]>,
    order: SweepOrder,
    /// How many texels aside the sun's rays cross the line before, from -1 to 1.
    drift: f64,
    /// The local height by which rays from the sun's lower and upper edge fall from one line to the next.
    drops: [f32; 2],
}

/// How a sweep runs over the grid. Line 0 is nearest to the sun, and `across` counts the texels within a line.
#[derive(Clone, Copy)]
struct SweepOrder {
    /// The texels along each side of the grid.
    side: usize,
    /// The axis along which lines follow each other: 0 for x or 1 for z, whichever points more nearly to the sun.
    axis: usize,
    /// Whether line 0 lies at the far end of `axis`.
    backwards: bool,
}

impl SweepOrder {
    /// The column and row of a texel.
    fn place(self, line: usize, across: usize) -> [usize; 2] {
        let along = if self.backwards { self.side - 1 - line } else { line };
        if self.axis == 0 { [along, across] } else { [across, along] }
    }

    /// The index of a texel among values that are stored row by row.
    fn index(self, line: usize, across: usize) -> usize {
        let [column, row] = self.place(line, across);
        row * self.side + column
    }

    /// The lines that cross a window.
    fn lines_of(self, window: Window) -> Range<usize> {
        let span = window.span(self.axis);
        if self.backwards { self.side - span.end..self.side - span.start } else { span }
    }
}

/// The four strips along the grid's edges, into which shadows can fall from outside.
pub(super) fn rims(grid: Grid) -> [Window; 4] {
    let side = grid.side;
    [
        Window { start: [0, 0], end: [side, SPREAD] },
        Window { start: [0, 0], end: [SPREAD, side] },
        Window { start: [0, side - SPREAD], end: [side, side] },
        Window { start: [side - SPREAD, 0], end: [side, side] },
    ]
}

/// The direction to the sun on the map, as a unit vector of x and z. For a sun straight overhead, any will do.
fn bearing_of(to_sun: &Vector3<f64>) -> Vector2<f64> {
    to_sun.xz().try_normalize(1e-9).unwrap_or(Vector2::x())
}

impl Shadows {
    /// Shadows with nothing swept yet. `texel_size` is local, along x and z. `to_sun` is a local unit vector.
    /// `softness` is the angle between the sun's lower and upper edge, in radians.
    pub(super) fn new(grid: Grid, texel_size: [f32; 2], to_sun: &Vector3<f64>, softness: f64) -> Self {
        let bearing = bearing_of(to_sun);
        // The texels that are crossed along each axis, in one unit of distance towards the sun.
        let in_texels = [bearing.x / f64::from(texel_size[0]), bearing.y / f64::from(texel_size[1])];
        let axis = usize::from(in_texels[1].abs() > in_texels[0].abs());
        // The distance on the map that a ray covers from one line to the next.
        let run = in_texels[axis].abs().recip();
        let drop_at =
            |elevation: f64| (elevation.clamp(*ELEVATIONS.start(), *ELEVATIONS.end()).tan() * run) as f32;
        let elevation = to_sun.y.asin();
        Self {
            grid,
            tops: vec![[0.0; 2]; grid.side.pow(2)],
            order: SweepOrder { side: grid.side, axis, backwards: in_texels[axis] > 0.0 },
            drift: in_texels[1 - axis] * run,
            drops: [drop_at(elevation - 0.5 * softness), drop_at(elevation + 0.5 * softness)],
        }
    }

    /// Redoes the texels of `seed`, and the texels behind them for as far as anything changes. `outer` holds the
    /// shadows that fall in from outside the grid. Returns the texels that have changed.
    pub(super) fn sweep(&mut self, relief: &HeightRaster, outer: Option<&Self>, seed: Window) -> Window {
        let order = self.order;
        let side = order.side;
        let seed_lines = order.lines_of(seed);
        let whole_drift = self.drift.floor() as isize;
        let drift_fraction = (self.drift - self.drift.floor()) as f32;

        let mut changed = Window::default();
        // The part of the latest line that belongs to the seed or has changed.
        let mut reached = 0..0;
        // What the line before passes on: its shadow's tops, or its ground where the ground is higher.
        let mut before = vec![[0.0; 2]; side];
        for line in seed_lines.start..side {
            let seeded = if seed_lines.contains(&line) { seed.span(1 - order.axis) } else { 0..0 };
            let stale = hull(widened(reached, SPREAD, side), seeded.clone());
            if stale.is_empty() {
                break;
            }
            if line > 0 {
                for across in widened(stale.clone(), SPREAD, side) {
                    let at = order.index(line - 1, across);
                    before[across] = self.tops[at].map(|top| top.max(relief.heights[at]));
                }
            }
            reached = seeded;
            for across in stale {
                let at = order.index(line, across);
                // The ray crosses the line before between the texel `source` and the next, unless it comes from
                // outside the grid.
                let source =
                    across.checked_add_signed(whole_drift).filter(|&source| line > 0 && source + 1 < side);
                let tops = [LOWER_EDGE, UPPER_EDGE].map(|edge| match (source, outer) {
                    (Some(source), _) => {
                        mix(before[source][edge], before[source + 1][edge], drift_fraction) - self.drops[edge]
                    }
                    (None, Some(outer)) => {
                        let unit = order.place(line, across).map(|texel| self.grid.to_unit(texel as f64));
                        outer.grid.interpolate(|at| outer.tops[at][edge], unit)
                    }
                    // With nothing outside, the land is taken to go on as it is at the grid's edge.
                    (None, None) if line > 0 => before[across][edge] - self.drops[edge],
                    (None, None) => relief.heights[at] - self.drops[edge],
                });
                if std::mem::replace(&mut self.tops[at], tops) != tops {
                    reached = hull(reached, across..across + 1);
                }
            }
            if !reached.is_empty() {
                changed = changed.union(Window::at(order.place(line, reached.start)));
                changed = changed.union(Window::at(order.place(line, reached.end - 1)));
            }
        }
        changed
    }

    /// The share of the sun that shows from a local `height` over the texel with the index `at`, from 0 to 1.
    pub(super) fn sunlight(&self, at: usize, height: f32) -> f32 {
        smoothstep(self.tops[at][UPPER_EDGE], self.tops[at][LOWER_EDGE], height)
    }

    /// The same over any point of the unit square.
    pub(super) fn sunlight_over(&self, unit: [f64; 2], height: f32) -> f32 {
        let top = |edge: usize| self.grid.interpolate(|at| self.tops[at][edge], unit);
        smoothstep(top(UPPER_EDGE), top(LOWER_EDGE), height)
    }
}

/// The smallest range that holds both ranges. An empty range adds nothing.
fn hull(a: Range<usize>, b: Range<usize>) -> Range<usize> {
    match (a.is_empty(), b.is_empty()) {
        (true, _) => b,
        (_, true) => a,
        _ => a.start.min(b.start)..a.end.max(b.end),
    }
}

/// The range with `margin` more at each end, within `0..side`. An empty range stays empty.
fn widened(range: Range<usize>, margin: usize, side: usize) -> Range<usize> {
    if range.is_empty() { range } else { range.start.saturating_sub(margin)..(range.end + margin).min(side) }
}

/// The share of the sun that shows past the land from one point, from 0 to 1. This needs no map: it marches towards
/// the sun and finds the horizon. `point` and `to_sun` are in world space, and `softness` is in radians.
pub(crate) fn sunlight_at(ground: &Ground, point: &Point3<f64>, to_sun: &Vector3<f64>, softness: f64) -> f32 {
    let from = ground.to_local.transform_point(point);
    let to_sun = ground.to_local.transform_vector(to_sun).normalize();
    let bearing = bearing_of(&to_sun);
    let [cell_x, cell_z] = ground.cell();
    let least_step = cell_x.min(cell_z) / 2.0;
    let furthest = ground.local_bounds(ground.margin()).reach(&from);

    let mut steepest_rise = f64::MIN;
    let mut distance = least_step;
    while distance < furthest {
        let at = from.xz() + bearing * distance;
        let u = at.x / ground.size.x;
        let v = at.y / ground.size.z;
        let is_land = [u, v].iter().all(|t| (t - 0.5).abs() <= 0.5 + ground.margin());
        if is_land {
            let height = f64::from(ground.unit_height(u, v)) * ground.size.y;
            steepest_rise = steepest_rise.max((height - from.y) / distance);
        }
        distance += (distance * STRIDE).max(least_step);
    }
    let above_horizon = to_sun.y.asin() - steepest_rise.atan();
    smoothstep(-0.5, 0.5, (above_horizon / softness) as f32)
}
