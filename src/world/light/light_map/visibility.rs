//! The part of a light map that does not depend on the sun: heights, and how much of the sky each texel sees.
//!
//! From each texel the horizon is sought in eight directions, with five samples in each, ever further apart. The
//! *openness* is the mean share of the sky's light that passes over those horizons. Openness varies slowly, so it is
//! measured on a coarse grid and interpolated.
//!
//! This is the sky view factor of Dozier and Frew, "Rapid Calculation of Terrain Parameters for Radiation Modeling
//! from Digital Elevation Data" (1990), but for level ground, with sampled horizons.

use std::sync::Arc;

use super::grid::Grid;
use crate::world::geometry::rect::{Rect, Window};
use crate::world::heights::ground::Ground;
use crate::world::heights::surround::SURROUND;
use crate::world::math::to_byte;

/// The texels along each side of the coarse cascade, which takes in the surround.
const OUTER_SIDE: usize = 384;
/// Openness is measured on a grid of at most this many texels a side.
const OCCLUSION_SIDE: usize = 512;
/// The directions in which the horizon is sought, each as a step of columns and rows.
const DIRECTIONS: [[isize; 2]; 8] = [[1, 0], [1, 1], [0, 1], [-1, 1], [-1, 0], [-1, -1], [0, -1], [1, -1]];
/// The numbers of steps at which the ground is sampled in each direction.
const STEPS: [isize; 5] = [1, 3, 7, 16, FURTHEST_STEP as isize];
/// Ground that is more than this many texels away hides no sky.
const FURTHEST_STEP: usize = 40;

/// One sample of the ground in the search for a horizon, relative to the texel that looks.
struct Probe {
    columns_away: isize,
    rows_away: isize,
    /// 1 / the local distance on the map.
    nearness: f32,
}

/// Local heights on a grid.
#[derive(Clone)]
pub(super) struct HeightRaster {
    pub grid: Grid,
    /// One for each texel, row by row.
    pub heights: Vec<f32>,
}

impl HeightRaster {
    fn new(grid: Grid) -> Self {
        Self { grid, heights: vec![0.0; grid.side.pow(2)] }
    }

    /// Samples the ground again at the texels within `rect`.
    fn measure(&mut self, ground: &Ground, rect: &Rect) {
        let grid = self.grid;
        let unit = |texel: usize| grid.to_unit(texel as f64);
        grid.fill(&mut self.heights, grid.window(rect), |x, y, _| {
            ground.unit_height(unit(x), unit(y)) * ground.size.y as f32
        });
    }

    /// Writes the share of the sky that each texel of `window` sees into `openness`. Returns the texels that have
    /// changed.
    fn measure_openness(&self, ground: &Ground, openness: &mut [f32], window: Window) -> Window {
        let [width, depth] = self.grid.texel_size(ground);
        let side = self.grid.side;
        let rays = DIRECTIONS.map(|[x, z]| {
            let step_length = (x as f32 * width).hypot(z as f32 * depth);
            STEPS.map(|steps| Probe {
                columns_away: x * steps,
                rows_away: z * steps,
                nearness: (step_length * steps as f32).recip(),
            })
        });
        let moved_within_grid = |at: usize, offset: isize| at.saturating_add_signed(offset).min(side - 1);
        self.grid.fill(openness, window, |x, y, _| {
            let own_height = self.heights[y * side + x];
            let mut sky = 0.0;
            for ray in &rays {
                let mut horizon_rise = 0.0_f32;
                for probe in ray {
                    let column = moved_within_grid(x, probe.columns_away);
                    let row = moved_within_grid(y, probe.rows_away);
                    let rise = (self.heights[row * side + column] - own_height) * probe.nearness;
                    horizon_rise = horizon_rise.max(rise);
                }
                // Weighted by the cosine, the sky above a horizon at the angle a is cos²(a) = 1 / (1 + tan²(a)).
                sky += (1.0 + horizon_rise * horizon_rise).recip();
            }
            sky / rays.len() as f32
        })
    }
}

/// The heights and the openness for one cascade of a light map.
#[derive(Clone)]
pub(super) struct VisibilityCascade {
    /// The heights at the cascade's own texels.
    pub relief: HeightRaster,
    /// The share of the sky that each texel of `relief` sees, from 0 to 255.
    pub openness: Vec<u8>,
    /// The heights on the grid on which openness is measured.
    coarse: HeightRaster,
    /// The share of the sky that each texel of `coarse` sees, from 0 to 1.
    coarse_openness: Vec<f32>,
}

impl VisibilityCascade {
    /// A cascade with nothing measured yet.
    fn new(grid: Grid) -> Self {
        let relief = HeightRaster::new(grid);
        let coarse = HeightRaster::new(Grid { side: grid.side.min(OCCLUSION_SIDE), ..grid });
        Self {
            openness: vec![0; relief.heights.len()],
            coarse_openness: vec![0.0; coarse.heights.len()],
            relief,
            coarse,
        }
    }

    /// The coarse texels whose horizon may lie in a rectangle.
    fn coarse_texels_near(&self, rect: &Rect) -> Window {
        self.coarse.grid.window(rect).grown(FURTHEST_STEP, [self.coarse.grid.side; 2])
    }

    /// The texels whose openness depends on the heights in a rectangle.
    pub fn openness_near(&self, rect: &Rect) -> Window {
        self.interpolated_from(self.coarse_texels_near(rect))
    }

    /// The cascade's own texels whose openness is interpolated from a window of coarse texels.
    fn interpolated_from(&self, coarse: Window) -> Window {
        if coarse.is_empty() { coarse } else { self.relief.grid.window(&self.coarse.grid.rect(coarse)) }
    }

    /// Redoes all that depends on the ground in `rect`.
    fn measure(&mut self, ground: &Ground, rect: &Rect) {
        self.relief.measure(ground, rect);
        self.coarse.measure(ground, rect);
        let stale_coarse = self.coarse_texels_near(rect);
        let changed_coarse = self.coarse.measure_openness(ground, &mut self.coarse_openness, stale_coarse);
        let stale = self.interpolated_from(changed_coarse);
        let grid = self.relief.grid;
        grid.fill(&mut self.openness, stale, |x, y, _| {
            let unit = [x, y].map(|texel| grid.to_unit(texel as f64));
            to_byte(self.coarse.grid.interpolate(|at| self.coarse_openness[at], unit))
        });
    }
}

/// The heights and the openness of one version of a ground. Moving the sun leaves them valid.
#[derive(Clone)]
pub(crate) struct SkyVisibility {
    pub ground: Ground,
    /// The fine cascade for the terrain itself, then the coarse cascade if the terrain has a surround.
    pub(super) cascades: Vec<VisibilityCascade>,
}

impl SkyVisibility {
    /// Measures the whole ground. The fine cascade gets `side` texels along each side.
    pub fn new(ground: &Ground, side: usize) -> Self {
        let mut cascades = vec![VisibilityCascade::new(Grid { side, margin: 0.0 })];
        if ground.surrounded {
            cascades.push(VisibilityCascade::new(Grid { side: OUTER_SIDE, margin: SURROUND }));
        }
        for cascade in &mut cascades {
            cascade.measure(ground, &Rect::EVERYWHERE);
        }
        Self { ground: ground.clone(), cascades }
    }

    /// Takes up an edited version of the ground. Whoever else shares `visibility` keeps the old version.
    pub fn follow(visibility: &mut Arc<Self>, ground: &Ground) {
        let edited = ground.edits.differences(&visibility.ground.edits);
        if edited.is_empty() {
            return;
        }
        let visibility = Arc::make_mut(visibility);
        let has_same_heights = Arc::ptr_eq(&visibility.ground.field, &ground.field);
        visibility.ground = ground.clone();
        // Edits of paint and of holes hide no sky and cast no shadow.
        if has_same_heights {
            return;
        }
        for rect in &edited {
            for cascade in &mut visibility.cascades {
                cascade.measure(ground, rect);
            }
        }
    }
}
