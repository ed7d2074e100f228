//! The part of a light map that does not depend on the sun: heights, and how much of the sky each texel sees.
//!
//! The sky view factor of Dozier and Frew, "Rapid Calculation of Terrain Parameters for Radiation Modeling from
//! Digital Elevation Data" (1990), but for level ground, with sampled horizons.

use std::sync::Arc;

use super::grid::Grid;
use crate::world::geometry::rect::{Rect, Window};
use crate::world::heights::ground::Ground;
use crate::world::heights::surround::SURROUND;
use crate::world::math::to_byte;

/// Texels along a side of the map that takes in the surround.
const OUTER_SIDE: usize = 384;
/// Occlusion varies slowly, so it is measured on a grid of at most this side.
const OCCLUSION_SIDE: usize = 512;
/// The horizon is sought in these directions, at these numbers of texels.
const DIRECTIONS: [[isize; 2]; 8] = [[1, 0], [1, 1], [0, 1], [-1, 1], [-1, 0], [-1, -1], [0, -1], [1, -1]];
const STEPS: [isize; 5] = [1, 3, 7, 16, FURTHEST_STEP as isize];
const FURTHEST_STEP: usize = 40;

/// Local heights on a grid.
#[derive(Clone)]
pub(super) struct HeightRaster {
    pub grid: Grid,
    pub heights: Vec<f32>,
}

impl HeightRaster {
    fn new(grid: Grid) -> Self {
        Self { grid, heights: vec![0.0; grid.side.pow(2)] }
    }

    fn measure(&mut self, ground: &Ground, rect: &Rect) {
        let (grid, unit) = (self.grid, |texel: usize| self.grid.to_unit(texel as f64));
        grid.fill(&mut self.heights, grid.window(rect), |x, y, _| {
            ground.unit_height(unit(x), unit(y)) * ground.size.y as f32
        });
    }

    /// Measures the share of the sky that a window's texels see. Returns those that have changed.
    fn measure_openness(&self, ground: &Ground, openness: &mut [f32], window: Window) -> Window {
        let ([width, depth], side) = (self.grid.texel_size(ground), self.grid.side);
        let rays = DIRECTIONS.map(|[x, z]| {
            STEPS.map(|step| {
                (x * step, z * step, ((x as f32 * width).hypot(z as f32 * depth) * step as f32).recip())
            })
        });
        self.grid.fill(openness, window, |x, y, _| {
            let keep = |at: usize, step: isize| at.saturating_add_signed(step).min(side - 1);
            let here = self.heights[y * side + x];
            let rises = rays.iter().map(|ray| {
                let rise = |&(i, j, nearness): &(isize, isize, f32)| {
                    (self.heights[keep(y, j) * side + keep(x, i)] - here) * nearness
                };
                ray.iter().map(rise).fold(0.0, f32::max)
            });
            // Cosine-weighted, the sky above a horizon at angle a is cos(a) squared.
            rises.map(|rise| (1.0 + rise * rise).recip()).sum::<f32>() / rays.len() as f32
        })
    }
}

#[derive(Clone)]
pub(super) struct VisibilityCascade {
    pub relief: HeightRaster,
    pub openness: Vec<u8>,
    coarse: HeightRaster,
    coarse_openness: Vec<f32>,
}

impl VisibilityCascade {
    fn new(grid: Grid) -> Self {
        let (relief, coarse) = (
            HeightRaster::new(grid),
            HeightRaster::new(Grid { side: grid.side.min(OCCLUSION_SIDE), ..grid }),
        );
        Self {
            openness: vec![0; relief.heights.len()],
            coarse_openness: coarse.heights.clone(),
            relief,
            coarse,
        }
    }

    /// The coarse texels that can see a rectangle.
    fn onlookers(&self, rect: &Rect) -> Window {
        self.coarse.grid.window(rect).grown(FURTHEST_STEP, [self.coarse.grid.side; 2])
    }

    /// The texels whose openness depends on the heights in a rectangle.
    pub fn openness_near(&self, rect: &Rect) -> Window {
        self.between(self.onlookers(rect))
    }

    /// The texels that are interpolated from some coarse ones.
    fn between(&self, coarse: Window) -> Window {
        if coarse.is_empty() { coarse } else { self.relief.grid.window(&self.coarse.grid.rect(coarse)) }
    }

    fn measure(&mut self, ground: &Ground, rect: &Rect) {
        self.relief.measure(ground, rect);
        self.coarse.measure(ground, rect);
        let (grid, onlookers) = (self.relief.grid, self.onlookers(rect));
        let changed = self.coarse.measure_openness(ground, &mut self.coarse_openness, onlookers);
        let window = self.between(changed);
        grid.fill(&mut self.openness, window, |x, y, _| {
            let at = [x, y].map(|texel| grid.to_unit(texel as f64));
            to_byte(self.coarse.grid.interpolate(|at| self.coarse_openness[at], at))
        });
    }
}

#[derive(Clone)]
pub(crate) struct SkyVisibility {
    pub ground: Ground,
    /// The terrain itself, and with its surround.
    pub(super) cascades: Vec<VisibilityCascade>,
}

impl SkyVisibility {
    pub fn new(ground: &Ground, side: usize) -> Self {
        let outer = ground.surrounded.then_some(Grid { side: OUTER_SIDE, margin: SURROUND });
        let mut cascades: Vec<_> =
            [Grid { side, margin: 0.0 }].into_iter().chain(outer).map(VisibilityCascade::new).collect();
        cascades.iter_mut().for_each(|cascade| cascade.measure(ground, &Rect::EVERYWHERE));
        Self { ground: ground.clone(), cascades }
    }

    /// Takes up another version of its ground.
    pub fn follow(visibility: &mut Arc<Self>, ground: &Ground) {
        let edited = ground.edits.differences(&visibility.ground.edits);
        if edited.is_empty() {
            return;
        }
        let Self { ground: own, cascades } = Arc::make_mut(visibility);
        // Paint and holes cast no shadow.
        if !Arc::ptr_eq(&std::mem::replace(own, ground.clone()).field, &ground.field) {
            edited
                .iter()
                .for_each(|rect| cascades.iter_mut().for_each(|cascade| cascade.measure(ground, rect)));
        }
    }
}
