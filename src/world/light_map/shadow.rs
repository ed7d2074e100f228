//! The terrain's own shadows, in one sweep away from the sun.
//!
//! Each texel takes the top of the shadow from the line before it, lowered by the slope of the sun's
//! rays. Doing so for the sun's lower and upper edge gives the penumbra.

use nalgebra::Vector3;

use super::{Grid, Relief};
use crate::world::math::{mix, smoothstep};

/// The local heights below which the sun's lower and upper edge are hidden.
pub(super) struct Shadows {
    grid: Grid,
    tops: [Vec<f32>; 2],
}

impl Shadows {
    /// `beyond` holds the shadows that fall in from outside the grid.
    pub fn sweep(
        relief: &Relief,
        texel: [f32; 2],
        to_sun: &Vector3<f64>,
        softness: f64,
        beyond: Option<&Self>,
    ) -> Self {
        let (grid, side) = (relief.grid, relief.grid.side);
        let level = to_sun.xz().try_normalize(1e-9).unwrap_or([1.0, 0.0].into());
        let in_texels = [level.x / f64::from(texel[0]), level.y / f64::from(texel[1])];
        let major = usize::from(in_texels[1].abs() > in_texels[0].abs());
        let run = in_texels[major].abs().recip();
        let (drift, backwards) = (in_texels[1 - major] * run, in_texels[major] > 0.0);
        let place = |line: usize, across: usize| {
            let line = if backwards { side - 1 - line } else { line };
            if major == 0 { [line, across] } else { [across, line] }
        };
        let sweep = |edge: usize| {
            let elevation = to_sun.y.asin() + (edge as f64 - 0.5) * softness;
            let drop = (elevation.clamp(-1.5, 1.57).tan() * run) as f32;
            let (mut tops, mut before, mut here) = (vec![0.0; side * side], vec![0.0; side], vec![0.0; side]);
            let (shift, share) = (drift.floor() as isize, (drift - drift.floor()) as f32);
            for line in 0..side {
                for (across, carried) in here.iter_mut().enumerate() {
                    let [x, y] = place(line, across);
                    let source =
                        across.checked_add_signed(shift).filter(|&source| line > 0 && source + 1 < side);
                    let top = match (source, beyond) {
                        (Some(source), _) => mix(before[source], before[source + 1], share) - drop,
                        (None, Some(outer)) => {
                            outer.grid.interpolate(&outer.tops[edge], [x, y].map(|t| grid.to_unit(t as f64)))
                        }
                        (None, None) if line > 0 => before[across] - drop,
                        (None, None) => relief.heights[y * side + x] - drop,
                    };
                    tops[y * side + x] = top;
                    *carried = top.max(relief.heights[y * side + x]);
                }
                std::mem::swap(&mut before, &mut here);
            }
            tops
        };
        Self { grid, tops: rayon::join(|| sweep(0), || sweep(1)).into() }
    }

    /// The share of the sun that shows from `height` at a texel.
    pub fn sunlight(&self, at: usize, height: f32) -> f32 {
        smoothstep(self.tops[1][at], self.tops[0][at], height)
    }
}
