//! Copies the heights of adjacent terrains into one grid.

use std::sync::Arc;

use nalgebra::Vector3;
use rayon::prelude::*;

use super::MosaicTile;
use super::layout::Layout;
use crate::world::geometry::rect::Window;
use crate::world::geometry::transform::split_transform;
use crate::world::grids::rows::Rows;
use crate::world::grids::sparse_grid::SparseGrid;
use crate::world::heights::heightfield::{Heightfield, Steepening, split_coordinate};
use crate::world::heights::rim::Rim;
use crate::world::heights::surround::SURROUND;
use crate::world::math::smoothstep;

/// In Horde3D's placement the last row and column only repeat their neighbours, so the next tile's first count.
const WEIGHT_OF_PADDING: f32 = 1e-6;

/// The land of one tile.
#[derive(Debug, Clone)]
pub(crate) struct Source {
    pub field: Arc<Heightfield>,
    pub holes: Arc<SparseGrid<bool>>,
}

impl PartialEq for Source {
    fn eq(&self, other: &Self) -> bool {
        Arc::ptr_eq(&self.field, &other.field) && Arc::ptr_eq(&self.holes, &other.holes)
    }
}

/// The place where two tiles disagree most about their common edge.
#[derive(Debug, Clone, Copy, Default, PartialEq, PartialOrd)]
pub(crate) struct Step {
    /// In local units.
    pub height: f32,
    /// The later of the two.
    pub tile: usize,
}

pub(crate) struct Stitcher<'a> {
    layout: &'a Layout,
    /// One for each tile.
    sources: &'a [Source],
    /// Of the whole unit cube.
    size: Vector3<f64>,
}

impl<'a> Stitcher<'a> {
    pub fn new(layout: &'a Layout, sources: &'a [Source]) -> Self {
        Self { layout, sources, size: split_transform(&layout.transform).0 }
    }

    /// Where tiles disagree about an edge, it takes their mean. Gaps get mirror images that sink, as a surround does.
    pub fn heights(&self) -> (Heightfield, Step) {
        let [columns, rows] = self.layout.cells.map(|cells| cells + 1);
        let (mut heights, floor) = (vec![0.0; columns * rows], self.lowest_edge());
        let steps = heights
            .par_chunks_mut(columns)
            .enumerate()
            .map(|(row, heights)| self.fill_row(row, heights, floor));
        let step = steps.reduce(Step::default, |a, b| if b > a { b } else { a });
        let field = Heightfield::new(heights, columns);
        if let Some(steepening) = self.steepening() {
            return (steepening.apply(field), step);
        }
        let normals = self.normals();
        let padded = normals.is_some() && self.sources.iter().all(|source| source.field.padded);
        (Heightfield { normals, padded, ..field }, step)
    }

    /// The first tile's, which lights the whole grid as many times steeper as it would that tile.
    fn steepening(&self) -> Option<Steepening> {
        let (tile, source) = self.tiles().min_by_key(|(tile, _)| tile.terrain)?;
        let (Steepening([x, z]), [columns, rows]) = (source.field.steepening?, source.field.cells());
        // By areas, since the tile may be turned.
        let cell_area = tile.size.x * tile.size.z / (columns * rows) as f64;
        let gain = (f64::from(x * z) * cell_area).abs().sqrt() / tile.size.y;
        let cell = [self.size.x / self.layout.cells[0] as f64, self.size.z / self.layout.cells[1] as f64];
        Some(Steepening(cell.map(|cell| (gain * self.size.y / cell) as f32)))
    }

    /// The tiles' own, and with `in_gaps` all that no tile covers.
    pub fn holes(&self, in_gaps: bool) -> SparseGrid<bool> {
        let mut holes = SparseGrid::default();
        for (tile, source) in self.tiles() {
            let cells = source.field.cells();
            for cell in self.layout.cells_of(tile).places().take_while(|_| !source.holes.is_empty()) {
                let [x, z] = self.own_cells(tile, cell.map(|at| at as f64 + 0.5));
                if source.holes.get([(x as usize).min(cells[0] - 1), (z as usize).min(cells[1] - 1)]) {
                    holes.set(cell, true);
                }
            }
        }
        for row in (0..self.layout.cells[1]).take_while(|_| in_gaps) {
            let mut is_gap = vec![true; self.layout.cells[0]];
            let windows = self.layout.tiles.iter().map(|tile| self.layout.cells_of(tile));
            windows
                .filter(|cells| cells.span(1).contains(&row))
                .for_each(|cells| is_gap[cells.span(0)].fill(false));
            (0..is_gap.len())
                .filter(|&column| is_gap[column])
                .for_each(|column| holes.set([column, row], true));
        }
        holes
    }

    fn tiles(&self) -> impl Iterator<Item = (&MosaicTile, &Source)> {
        self.layout.tiles.iter().zip(self.sources)
    }

    fn samples_of(&self, tile: &MosaicTile) -> Window {
        let cells = self.layout.cells_of(tile);
        Window { end: cells.end.map(|end| end + 1), ..cells }
    }

    /// From the cells of the whole grid to those of a tile.
    fn own_cells(&self, tile: &MosaicTile, at: [f64; 2]) -> [f64; 2] {
        let own = tile.own_place([0, 1].map(|axis| at[axis] / self.layout.cells[axis] as f64));
        [0, 1].map(|axis| own[axis] * (tile.samples[axis] - 1) as f64)
    }

    /// In the whole unit cube, with how much it counts.
    fn height(&self, (tile, source): (&MosaicTile, &Source), at: [f64; 2]) -> (f32, f32) {
        let (field, own) = (&source.field, self.own_cells(tile, at));
        let is_padding = field.padded && (0..2).any(|axis| own[axis] > field.cells()[axis] as f64 - 1e-6);
        let local = tile.corner.y + f64::from(field.interpolate(own[0], own[1])) * tile.size.y;
        ((local / self.size.y) as f32, if is_padding { WEIGHT_OF_PADDING } else { 1.0 })
    }

    fn fill_row(&self, row: usize, heights: &mut [f32], floor: f32) -> Step {
        let (mut weights, mut step) = (vec![0.0; heights.len()], Step::default());
        for (number, tile) in self.tiles().enumerate() {
            let samples = self.samples_of(tile.0);
            for column in samples.span(0).take_while(|_| samples.span(1).contains(&row)) {
                let (height, weight) = self.height(tile, [column as f64, row as f64]);
                let apart = (height - heights[column]).abs() * self.size.y as f32;
                if weight.min(weights[column]) >= 1.0 && apart > step.height {
                    step = Step { height: apart, tile: number };
                }
                weights[column] += weight;
                heights[column] += (height - heights[column]) * (weight / weights[column]);
            }
        }
        if weights.contains(&0.0) {
            self.fill_gaps(row, heights, &weights, floor);
        }
        step
    }

    /// Each tile nearby lends its mirror image, and the nearer it is the more that counts.
    fn fill_gaps(&self, row: usize, heights: &mut [f32], covered: &[f32], floor: f32) {
        let (mut sums, cells) = (vec![[0.0; 2]; heights.len()], self.layout.cells.map(|cells| cells as f64));
        for tile in self.tiles() {
            let own = self.layout.cells_of(tile.0);
            let reach = own.size().map(|side| side as f64 * SURROUND);
            let around =
                own.grown(reach[0].max(reach[1]) as usize + 1, [heights.len(), cells[1] as usize + 1]);
            let columns = around.span(0).take_while(|_| around.span(1).contains(&row));
            for column in columns.filter(|&column| covered[column] == 0.0) {
                let at = [column, row];
                let edge = [0, 1].map(|axis| at[axis].clamp(own.start[axis], own.end[axis]) as f64);
                let [x, z] = [0, 1].map(|axis| (at[axis] as f64 - edge[axis]) / reach[axis]);
                let away = x.hypot(z) as f32;
                if away < 1.0 {
                    let (image, _) = self.height(tile, [0, 1].map(|axis| 2.0 * edge[axis] - at[axis] as f64));
                    let (relief, weight) = (1.0 - smoothstep(0.0, 1.0, away), (away.recip() - 1.0).powi(2));
                    sums[column] =
                        [sums[column][0] + (image - floor) * relief * weight, sums[column][1] + weight];
                }
            }
        }
        for (column, [sum, weight]) in sums.into_iter().enumerate().filter(|&(at, _)| covered[at] == 0.0) {
            heights[column] = floor + sum / weight.max(f32::MIN_POSITIVE);
        }
    }

    fn lowest_edge(&self) -> f32 {
        let lowest = |(tile, source): (&MosaicTile, &Source)| {
            ((tile.corner.y + f64::from(Rim::new(&source.field).floor()) * tile.size.y) / self.size.y) as f32
        };
        self.tiles().map(lowest).fold(f32::MAX, f32::min)
    }

    /// The files' own, where all ground has them.
    fn normals(&self) -> Option<Rows<[u8; 2]>> {
        if self.layout.has_gaps() || self.sources.iter().any(|source| !source.field.has_world_normals()) {
            return None;
        }
        let [columns, rows] = self.layout.cells.map(|cells| cells + 1);
        let mut all = vec![[0; 2]; columns * rows];
        // Each tile's first row and column replace the last of the tile before, which may be padding.
        let mut tiles: Vec<_> = self.tiles().collect();
        tiles.sort_by_key(|(tile, _)| self.layout.cells_of(tile).start.iter().sum::<usize>());
        for (tile, source) in tiles {
            let normals = source.field.normals.as_ref()?;
            for [column, row] in self.samples_of(tile).places() {
                let own = self.own_cells(tile, [column as f64, row as f64]);
                let [x, z] = [0, 1].map(|axis| {
                    let (cell, share) = split_coordinate(own[axis], tile.samples[axis]);
                    cell + share.round() as usize
                });
                all[row * columns + column] = normals.row(z)[x];
            }
        }
        Some(Rows::new(all, columns))
    }
}
