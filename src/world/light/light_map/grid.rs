//! A square of texels over the unit square and a margin around it.

use rayon::prelude::*;

use crate::world::geometry::rect::{Rect, Window};
use crate::world::heights::ground::Ground;
use crate::world::heights::heightfield::split_coordinate;
use crate::world::math::mix;

/// Fewer texels than this are not worth another thread.
const LEAST_PARALLEL: usize = 1 << 16;

#[derive(Debug, Clone, Copy, PartialEq)]
pub(crate) struct Grid {
    pub side: usize,
    pub margin: f64,
}

impl Grid {
    /// The scale and offset from the unit square to texture coordinates.
    pub fn frame(self) -> [f64; 2] {
        let scale = (1.0 + 2.0 * self.margin).recip();
        [scale, self.margin * scale]
    }

    pub(super) fn to_unit(self, texel: f64) -> f64 {
        (texel + 0.5) / self.side as f64 * (1.0 + 2.0 * self.margin) - self.margin
    }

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

    /// Where some texels show, when they are interpolated.
    pub fn rect(self, window: Window) -> Rect {
        Rect {
            min: window.start.map(|at| self.to_unit(at as f64 - 1.0)),
            max: window.end.map(|at| self.to_unit(at as f64)),
        }
    }

    /// Gives each texel of a window a `value` for its column, its row and what it was. Returns the least window
    /// around those that have changed.
    pub(super) fn fill<T: Send + Copy + PartialEq>(
        self,
        values: &mut [T],
        window: Window,
        value: impl Fn(usize, usize, T) -> T + Sync,
    ) -> Window {
        let rows = values[window.start[1] * self.side..window.end[1] * self.side].par_chunks_mut(self.side);
        let fill_row = |(texels, y): (&mut [T], usize)| {
            let (mut first, mut end) = (usize::MAX, 0);
            for (x, texel) in window.span(0).zip(&mut texels[window.span(0)]) {
                let new = value(x, y, *texel);
                if std::mem::replace(texel, new) != new {
                    (first, end) = (first.min(x), x + 1);
                }
            }
            Window { start: [first, y], end: [end, y + 1] }
        };
        let rows = rows.zip(window.span(1)).with_min_len(LEAST_PARALLEL / window.size()[0].max(1));
        rows.map(fill_row).reduce(Window::default, Window::union)
    }

    pub(super) fn interpolate(self, value: impl Fn(usize) -> f32, [u, v]: [f64; 2]) -> f32 {
        let [(x, s), (y, t)] = [u, v].map(|unit| split_coordinate(self.to_texel(unit), self.side));
        let along = |at: usize| mix(value(at), value(at + 1), s);
        mix(along(y * self.side + x), along((y + 1) * self.side + x), t)
    }
}
