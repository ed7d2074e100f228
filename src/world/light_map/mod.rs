//! Shadows and ambient occlusion, computed once for the whole land.

mod shadow;
#[cfg(test)]
mod tests;
mod trees;

use nalgebra::Vector3;
use rayon::prelude::*;

use super::forest::Tree;
use super::ground::{Ground, SURROUND, in_unit_square};
use super::layer_sampler::bilinear;
use super::math::{mix, to_byte};
use shadow::Shadows;
pub(crate) use trees::LONGEST_TREE_SHADOW;

/// Texels along a side of the map that takes in the surround.
const OUTER_SIDE: usize = 384;
/// Occlusion varies slowly, so it is measured on a grid of at most this side.
const OCCLUSION_SIDE: usize = 512;

/// A square of texels over the unit square and a margin around it.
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

    fn to_unit(self, texel: f64) -> f64 {
        (texel + 0.5) / self.side as f64 * (1.0 + 2.0 * self.margin) - self.margin
    }

    fn to_texel(self, unit: f64) -> f64 {
        (unit + self.margin) / (1.0 + 2.0 * self.margin) * self.side as f64 - 0.5
    }

    /// The local size of a texel along x and z.
    fn texel_size(self, ground: &Ground) -> [f32; 2] {
        [ground.size.x, ground.size.z]
            .map(|size| (size * (1.0 + 2.0 * self.margin) / self.side as f64) as f32)
    }

    fn fill<T: Send + Default + Clone>(self, value: impl Fn(usize, usize) -> T + Sync) -> Vec<T> {
        let mut values = vec![T::default(); self.side * self.side];
        values.par_chunks_mut(self.side).enumerate().for_each(|(y, row)| {
            row.iter_mut().enumerate().for_each(|(x, texel)| *texel = value(x, y));
        });
        values
    }

    fn interpolate(self, values: &[f32], [u, v]: [f64; 2]) -> f32 {
        let [(x, s), (y, t)] =
            [u, v].map(|unit| super::heightfield::split_coordinate(self.to_texel(unit), self.side));
        let along = |at: usize| mix(values[at], values[at + 1], s);
        mix(along(y * self.side + x), along((y + 1) * self.side + x), t)
    }
}

/// Local heights on a grid.
struct Relief {
    grid: Grid,
    heights: Vec<f32>,
}

impl Relief {
    fn new(ground: &Ground, grid: Grid) -> Self {
        let unit = |texel: usize| grid.to_unit(texel as f64);
        Self { grid, heights: grid.fill(|x, y| ground.unit_height(unit(x), unit(y)) * ground.size.y as f32) }
    }

    /// The share of the sky that each texel sees, from the horizon in eight directions.
    fn openness(&self, ground: &Ground) -> Vec<f32> {
        const DIRECTIONS: [[isize; 2]; 8] =
            [[1, 0], [1, 1], [0, 1], [-1, 1], [-1, 0], [-1, -1], [0, -1], [1, -1]];
        const STEPS: [isize; 5] = [1, 3, 7, 16, 40];
        let ([width, depth], side) = (self.grid.texel_size(ground), self.grid.side);
        let rays = DIRECTIONS.map(|[x, z]| {
            STEPS.map(|step| {
                (x * step, z * step, ((x as f32 * width).hypot(z as f32 * depth) * step as f32).recip())
            })
        });
        self.grid.fill(|x, y| {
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

/// The part of a light map that does not depend on the sun.
pub(crate) struct Survey {
    ground: Ground,
    /// The terrain itself, and with its surround; each with how open its texels are.
    reliefs: Vec<(Relief, Vec<u8>)>,
}

impl Survey {
    pub fn new(ground: &Ground, side: usize) -> Self {
        let outer = ground.surrounded.then_some(Grid { side: OUTER_SIDE, margin: SURROUND });
        let relief = |grid: Grid| {
            let coarse = Relief::new(ground, Grid { side: grid.side.min(OCCLUSION_SIDE), ..grid });
            let (openness, unit) = (coarse.openness(ground), |texel: usize| grid.to_unit(texel as f64));
            (
                Relief::new(ground, grid),
                grid.fill(|x, y| to_byte(coarse.grid.interpolate(&openness, [unit(x), unit(y)]))),
            )
        };
        Self {
            ground: ground.clone(),
            reliefs: [Grid { side, margin: 0.0 }].into_iter().chain(outer).map(relief).collect(),
        }
    }
}

/// Each texel holds: sun past hills, open sky, sun past trees, tree cover.
pub(crate) struct LightSheet {
    pub grid: Grid,
    pub texels: Vec<[u8; 4]>,
}

/// A fine sheet for the terrain itself, then a coarse one for its surround if it has one.
pub(crate) struct LightMap(pub Vec<LightSheet>);

impl LightMap {
    /// `softness` is the angle over which shadows fade, in radians. Each tree comes with the radius of
    /// its crown.
    pub fn new<'a>(
        survey: &Survey,
        to_sun: &Vector3<f64>,
        softness: f64,
        trees: impl Iterator<Item = (&'a Tree, f32)> + Clone,
    ) -> Self {
        let (ground, mut beyond, mut sheets) = (&survey.ground, None, Vec::new());
        let to_sun = ground.to_local.transform_vector(to_sun).normalize();
        for (relief, openness) in survey.reliefs.iter().rev() {
            let shadows =
                Shadows::sweep(relief, relief.grid.texel_size(ground), &to_sun, softness, beyond.as_ref());
            let texel = |at: usize| [to_byte(shadows.sunlight(at, relief.heights[at])), openness[at], 255, 0];
            let mut sheet = LightSheet {
                grid: relief.grid,
                texels: relief.grid.fill(|x, y| texel(y * relief.grid.side + x)),
            };
            trees::shade(&mut sheet, ground, &to_sun, trees.clone());
            sheets.insert(0, sheet);
            beyond = Some(shadows);
        }
        Self(sheets)
    }

    pub fn sample(&self, [u, v]: [f64; 2]) -> [f32; 4] {
        let sheet = &self.0[if in_unit_square(u, v) { 0 } else { self.0.len() - 1 }];
        let [scale, offset] = sheet.grid.frame();
        bilinear(&sheet.texels, [sheet.grid.side; 2], [u, v].map(|t| t * scale + offset), false)
    }
}
