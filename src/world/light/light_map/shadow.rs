//! The terrain's own shadows, in one sweep away from the sun.
//!
//! Each texel takes the top of the shadow from the line before it, lowered by the slope of the sun's
//! rays. Doing so for the sun's lower and upper edge gives the penumbra.
//!
//! Like the sweep of Timonen and Westerholm, "Scalable Height Field Self-Shadowing" (2010), but for one sun, so a
//! shadow's height takes the place of their convex hull.

use std::ops::Range;

use nalgebra::{Point3, Vector2, Vector3};

use super::grid::Grid;
use super::visibility::HeightRaster;
use crate::world::geometry::rect::Window;
use crate::world::heights::ground::Ground;
use crate::world::math::{mix, smoothstep};

/// Along the way to the sun, each look at the ground is this much further off than the last, and half a cell at
/// least.
const STRIDE: f64 = 0.005;
/// In radians. The tangent of a steeper sun is too large to count with.
const ELEVATIONS: [f64; 2] = [-1.5, 1.57];

pub(crate) struct Shadows {
    grid: Grid,
    /// The local heights below which the sun's lower and upper edge are hidden.
    pub tops: Vec<[f32; 2]>,
    /// Lines follow each other along this axis, from its far end if `backwards`.
    major: usize,
    backwards: bool,
    /// The sun's rays come from this many texels aside in the line before, and have fallen by `drops` since.
    drift: f64,
    drops: [f32; 2],
}

/// The texels into which shadows can fall from outside.
pub(super) fn rims(grid: Grid) -> [Window; 4] {
    let (side, inner) = (grid.side, grid.side - 2);
    [([0, 0], [side, 2]), ([0, 0], [2, side]), ([0, inner], [side; 2]), ([inner, 0], [side; 2])]
        .map(|(start, end)| Window { start, end })
}

fn bearing_of(to_sun: &Vector3<f64>) -> Vector2<f64> {
    to_sun.xz().try_normalize(1e-9).unwrap_or(Vector2::x())
}

impl Shadows {
    /// With nothing swept yet.
    pub(super) fn new(grid: Grid, texel: [f32; 2], to_sun: &Vector3<f64>, softness: f64) -> Self {
        let level = bearing_of(to_sun);
        let in_texels = [level.x / f64::from(texel[0]), level.y / f64::from(texel[1])];
        let major = usize::from(in_texels[1].abs() > in_texels[0].abs());
        let run = in_texels[major].abs().recip();
        let drop = |edge: f64| {
            ((to_sun.y.asin() + edge * softness).clamp(ELEVATIONS[0], ELEVATIONS[1]).tan() * run) as f32
        };
        Self {
            grid,
            tops: vec![[0.0; 2]; grid.side.pow(2)],
            major,
            backwards: in_texels[major] > 0.0,
            drift: in_texels[1 - major] * run,
            drops: [-0.5, 0.5].map(drop),
        }
    }

    /// Redoes the texels of `seed`, and those behind them for as far as anything changes. `beyond` holds the
    /// shadows that fall in from outside the grid. Returns the texels that have changed.
    pub(super) fn sweep(&mut self, relief: &HeightRaster, beyond: Option<&Self>, seed: Window) -> Window {
        let (side, major, backwards) = (self.grid.side, self.major, self.backwards);
        let place = |line: usize, across: usize| {
            let line = if backwards { side - 1 - line } else { line };
            if major == 0 { [line, across] } else { [across, line] }
        };
        let index = |line: usize, across: usize| place(line, across)[1] * side + place(line, across)[0];
        let lines =
            if backwards { side - seed.end[major]..side - seed.start[major] } else { seed.span(major) };
        let (shift, share) = (self.drift.floor() as isize, (self.drift - self.drift.floor()) as f32);
        let (mut changed, mut reached) = (Window::default(), 0..0);
        // What the line before passes on: its shadow, or its ground where that is higher.
        let mut before = vec![[0.0; 2]; side];
        for line in lines.start..side {
            let own = if lines.contains(&line) { seed.span(1 - major) } else { 0..0 };
            let span = hull(widened(reached, 2, side), own.clone());
            if span.is_empty() {
                break;
            }
            for across in widened(span.clone(), 2, side).filter(|_| line > 0) {
                let at = index(line - 1, across);
                before[across] = self.tops[at].map(|top| top.max(relief.heights[at]));
            }
            reached = own;
            for across in span {
                let at = index(line, across);
                let source = across.checked_add_signed(shift).filter(|&source| line > 0 && source + 1 < side);
                let tops = [0, 1].map(|edge| match (source, beyond) {
                    (Some(source), _) => {
                        mix(before[source][edge], before[source + 1][edge], share) - self.drops[edge]
                    }
                    (None, Some(outer)) => {
                        let unit = place(line, across).map(|texel| self.grid.to_unit(texel as f64));
                        outer.grid.interpolate(|at| outer.tops[at][edge], unit)
                    }
                    (None, None) if line > 0 => before[across][edge] - self.drops[edge],
                    (None, None) => relief.heights[at] - self.drops[edge],
                });
                if std::mem::replace(&mut self.tops[at], tops) != tops {
                    reached = hull(reached, across..across + 1);
                }
            }
            for end in [reached.clone().next(), reached.clone().next_back()].into_iter().flatten() {
                changed = changed.union(Window::at(place(line, end)));
            }
        }
        changed
    }

    /// The share of the sun that shows from `height` at a texel.
    pub(super) fn sunlight(&self, at: usize, height: f32) -> f32 {
        smoothstep(self.tops[at][1], self.tops[at][0], height)
    }
}

fn hull(a: Range<usize>, b: Range<usize>) -> Range<usize> {
    match (a.is_empty(), b.is_empty()) {
        (true, _) => b,
        (_, true) => a,
        _ => a.start.min(b.start)..a.end.max(b.end),
    }
}

fn widened(range: Range<usize>, margin: usize, side: usize) -> Range<usize> {
    if range.is_empty() { range } else { range.start.saturating_sub(margin)..(range.end + margin).min(side) }
}

/// The share of the sun that shows past the land from one world point, with no map.
pub(crate) fn sunlight_at(ground: &Ground, point: &Point3<f64>, to_sun: &Vector3<f64>, softness: f64) -> f32 {
    let (from, to_sun) =
        (ground.to_local.transform_point(point), ground.to_local.transform_vector(to_sun).normalize());
    let (bearing, land, [cell_x, cell_z]) =
        (bearing_of(&to_sun), ground.local_bounds(ground.margin()), ground.cell());
    let (least_step, end) = (cell_x.min(cell_z) / 2.0, land.reach(&from));
    let distances = std::iter::successors(Some(least_step), |at| Some(at + (at * STRIDE).max(least_step)));
    let rises = distances.take_while(|&distance| distance < end).filter_map(|distance| {
        let at = from.xz() + bearing * distance;
        let (u, v) = (at.x / ground.size.x, at.y / ground.size.z);
        let is_land = [u, v].iter().all(|t| (t - 0.5).abs() <= 0.5 + ground.margin());
        is_land.then(|| (f64::from(ground.unit_height(u, v)) * ground.size.y - from.y) / distance)
    });
    let above_horizon = to_sun.y.asin() - rises.fold(f64::MIN, f64::max).atan();
    smoothstep(-0.5, 0.5, (above_horizon / softness) as f32)
}
