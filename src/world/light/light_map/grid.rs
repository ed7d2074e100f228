//! Where the texels of a light map's cascade lie: a square over the terrain's unit square and a margin around it.
//!
//! Texel coordinates are whole numbers at the texels' centres. The values themselves are kept elsewhere, row by row.

use rayon::prelude::*;

use crate::world::geometry::rect::{Rect, Window};
use crate::world::heights::ground::Ground;
use crate::world::heights::heightfield::split_coordinate;
use crate::world::math::mix;

/// Fewer texels than this are not worth another thread.
const LEAST_PARALLEL: usize = 1 << 16;

#[derive(Debug, Clone, Copy, PartialEq)]
pub(crate) struct Grid {
    /// The texels along each side.
    pub side: usize,
    /// How far the grid reaches past each edge of the terrain, as a share of the terrain's side.
    pub margin: f64,
}

impl Grid {
    /// The scale and offset from the unit square to texture coordinates.
    pub fn frame(self) -> [f64; 2] {
        let scale = (1.0 + 2.0 * self.margin).recip();
        [scale, self.margin * scale]
    }

    /// From a texel coordinate to a coordinate of the unit square, along either axis.
    pub(super) fn to_unit(self, texel: f64) -> f64 {
        (texel + 0.5) / self.side as f64 * (1.0 + 2.0 * self.margin) - self.margin
    }

    /// The inverse of `to_unit`.
    pub(super) fn to_texel(self, unit: f64) -> f64 {
        (unit + self.margin) / (1.0 + 2.0 * self.margin) * self.side as f64 - 0.5
    }

    /// The local size of a texel along x and z.
    pub(super) fn texel_size(self, ground: &Ground) -> [f32; 2] {
        [ground.size.x, ground.size.z]
            .map(|size| (size * (1.0 + 2.0 * self.margin) / self.side as f64) as f32)
    }

    /// The width of a texel in the unit square.
    pub(super) fn texel_share(self) -> f64 {
        (1.0 + 2.0 * self.margin) / self.side as f64
    }

    pub fn whole(self) -> Window {
        Window::whole([self.side; 2])
    }

    /// The texels whose centres lie in a rectangle.
    pub(super) fn window(self, rect: &Rect) -> Window {
        let [min, max] = [rect.min, rect.max].map(|corner| corner.map(|at| self.to_texel(at)));
        Rect { min, max }.window([1.0; 2], [self.side; 2])
    }

    /// The part of the unit square that a window's texels affect. Interpolation carries them to the next texels'
    /// centres.
    pub fn rect(self, window: Window) -> Rect {
        Rect {
            min: window.start.map(|at| self.to_unit(at as f64 - 1.0)),
            max: window.end.map(|at| self.to_unit(at as f64)),
        }
    }

    /// Sets each texel of a window to `value(column, row, old value)`, on several threads if the window is large.
    /// Returns the smallest window around the texels that have changed.
    pub(super) fn fill<T: Send + Copy + PartialEq>(
        self,
        values: &mut [T],
        window: Window,
        value: impl Fn(usize, usize, T) -> T + Sync,
    ) -> Window {
        let rows = values[window.start[1] * self.side..window.end[1] * self.side].par_chunks_mut(self.side);
        let fill_row = |(texels, y): (&mut [T], usize)| {
            let mut changed_start = usize::MAX;
            let mut changed_end = 0;
            for (x, texel) in window.span(0).zip(&mut texels[window.span(0)]) {
                let new = value(x, y, *texel);
                if std::mem::replace(texel, new) != new {
                    changed_start = changed_start.min(x);
                    changed_end = x + 1;
                }
            }
            Window { start: [changed_start, y], end: [changed_end, y + 1] }
        };
        let least_rows_a_thread = LEAST_PARALLEL / window.size()[0].max(1);
        let rows = rows.zip(window.span(1)).with_min_len(least_rows_a_thread);
        rows.map(fill_row).reduce(Window::default, Window::union)
    }

    /// Interpolates bilinearly at a point of the unit square. `value` gives a texel's value for its index.
    pub(super) fn interpolate(self, value: impl Fn(usize) -> f32, [u, v]: [f64; 2]) -> f32 {
        let (column, share_x) = split_coordinate(self.to_texel(u), self.side);
        let (row, share_z) = split_coordinate(self.to_texel(v), self.side);
        let along_row = |at: usize| mix(value(at), value(at + 1), share_x);
        mix(along_row(row * self.side + column), along_row((row + 1) * self.side + column), share_z)
    }
}
