//! Resamples a picture into a small square of a map. Only a coarse grid of points is reprojected, and the texels between
//! them are placed by interpolation.

use super::texels::{Texels, over};
use crate::world::geometry::rect::Window;

/// The distance between the points of a grid, in texels of the map.
const SPACING: usize = 16;

/// Where every [`SPACING`]th texel of a window lies, in any coordinates. A point that has no place there is NaN.
pub(super) struct PointGrid {
    window: Window,
    columns: usize,
    points: Vec<[f64; 2]>,
}

/// The least and the greatest coordinates of some points.
#[derive(Clone, Copy)]
pub(super) struct Bounds {
    pub least: [f64; 2],
    pub most: [f64; 2],
}

impl Bounds {
    /// NaN is passed over. With no other points, `least` lies above `most`.
    pub fn of(points: impl IntoIterator<Item = [f64; 2]>) -> Self {
        let mut bounds = Self { least: [f64::MAX; 2], most: [f64::MIN; 2] };
        for point in points {
            bounds.least = [0, 1].map(|axis| bounds.least[axis].min(point[axis]));
            bounds.most = [0, 1].map(|axis| bounds.most[axis].max(point[axis]));
        }
        bounds
    }

    pub fn corners(self) -> [[f64; 2]; 4] {
        let Self { least, most } = self;
        [least, [most[0], least[1]], [least[0], most[1]], most]
    }

    /// The texels of a picture of `size` that a bilinear blend within these bounds reads.
    pub fn texels(self, size: [usize; 2]) -> Window {
        let start = self.least.map(|at| (at - 0.5) as usize);
        let end = self.most.map(|at| (at + 1.5) as usize);
        Window { start, end }.within(Window::whole(size))
    }
}

impl PointGrid {
    /// `place_of` takes a position in the map's texels, where the first texel's middle is at 0.5.
    pub fn new(window: Window, place_of: impl Fn([f64; 2]) -> [f64; 2]) -> Self {
        let counts = window.size().map(|side| side.div_ceil(SPACING) + 1);
        let position =
            |point: [usize; 2]| [0, 1].map(|axis| (window.start[axis] + point[axis] * SPACING) as f64 + 0.5);
        let points = Window::whole(counts).places().map(|point| place_of(position(point))).collect();
        Self { window, columns: counts[0], points }
    }

    /// The same points in other coordinates.
    pub fn mapped(&self, map: impl Fn([f64; 2]) -> [f64; 2]) -> Self {
        Self { points: self.points.iter().copied().map(map).collect(), ..*self }
    }

    pub fn bounds(&self) -> Bounds {
        Bounds::of(self.points.iter().copied())
    }

    /// Lays `source` over `target`, which has this grid's window. The grid's coordinates are the texels of the source's
    /// picture, which ends at `extent`.
    pub fn paint(&self, source: &Texels, extent: [f64; 2], target: &mut Texels) {
        let between = |from: [f64; 2], to: [f64; 2], step: usize| {
            let share = step as f64 / SPACING as f64;
            [from[0] + (to[0] - from[0]) * share, from[1] + (to[1] - from[1]) * share]
        };
        let rows = target.bytes.as_chunks_mut().0.chunks_exact_mut(self.window.size()[0]);
        for (y, row) in rows.enumerate() {
            let above = y / SPACING * self.columns;
            let on_row = |column: usize| {
                between(self.points[above + column], self.points[above + self.columns + column], y % SPACING)
            };
            for (column, run) in row.chunks_mut(SPACING).enumerate() {
                let left = on_row(column);
                let right = on_row(column + 1);
                for (step, texel) in run.iter_mut().enumerate() {
                    let place = between(left, right, step);
                    if (0.0..=extent[0]).contains(&place[0]) && (0.0..=extent[1]).contains(&place[1]) {
                        *texel = over(source.blend_at(place), *texel);
                    }
                }
            }
        }
    }
}
