//! Copies the heights, normals and holes of adjacent terrains into one grid.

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

/// The weight of a height in a tile's padding, where any other height has weight 1. In Horde3D's placement the last
/// row and column only repeat their neighbours, so the next tile's first row or column must prevail.
const WEIGHT_OF_PADDING: f32 = 1e-6;
/// A place within this many cells of a tile's last row or column counts as on that row or column.
const ROUNDING: f64 = 1e-6;

/// The land of one tile.
#[derive(Debug, Clone)]
pub(crate) struct Source {
    pub field: Arc<Heightfield>,
    pub holes: Arc<SparseGrid<bool>>,
}

/// Sources are equal only if they share their data, since comparing every sample would be slow.
impl PartialEq for Source {
    fn eq(&self, other: &Self) -> bool {
        Arc::ptr_eq(&self.field, &other.field) && Arc::ptr_eq(&self.holes, &other.holes)
    }
}

/// The greatest disagreement between two tiles about the height of their common edge.
#[derive(Debug, Clone, Copy, Default, PartialEq, PartialOrd)]
pub(crate) struct Step {
    /// The difference in height, in local units.
    pub height: f32,
    /// The index of whichever of the two tiles comes later in the layout.
    pub tile: usize,
}

/// One tile with its land.
#[derive(Clone, Copy)]
struct Piece<'a> {
    tile: &'a MosaicTile,
    source: &'a Source,
}

/// A height, or a sum of weighted heights, in the joined grid's unit cube.
#[derive(Clone, Copy, Default)]
struct Weighted {
    height: f32,
    weight: f32,
}

pub(crate) struct Stitcher<'a> {
    layout: &'a Layout,
    /// One source for each of the layout's tiles.
    sources: &'a [Source],
    /// The local size of the joined grid's unit cube.
    size: Vector3<f64>,
}

impl<'a> Stitcher<'a> {
    pub fn new(layout: &'a Layout, sources: &'a [Source]) -> Self {
        let (size, _) = split_transform(&layout.transform);
        Self { layout, sources, size }
    }

    /// The joined heightfield, and the greatest step between its tiles.
    ///
    /// Where tiles disagree about an edge, the edge gets their mean. Gaps between tiles are filled with mirror
    /// images that sink, as a surround is.
    pub fn heights(&self) -> (Heightfield, Step) {
        let [columns, rows] = self.samples();
        let floor = self.lowest_edge();
        let mut heights = vec![0.0; columns * rows];
        let step = heights
            .par_chunks_mut(columns)
            .enumerate()
            .map(|(row, row_heights)| self.fill_row(row, row_heights, floor))
            .reduce(Step::default, |a, b| if b > a { b } else { a });
        let field = Heightfield::new(heights, columns);
        if let Some(steepening) = self.steepening() {
            return (steepening.apply(field), step);
        }
        let normals = self.normals();
        let padded = normals.is_some() && self.sources.iter().all(|source| source.field.padded);
        (Heightfield { normals, padded, ..field }, step)
    }

    /// If the scene's first tile is steepened: a steepening that exaggerates the joined grid's slopes equally.
    fn steepening(&self) -> Option<Steepening> {
        let Piece { tile, source } = self.pieces().min_by_key(|piece| piece.tile.terrain)?;
        let Steepening([gradient_x, gradient_z]) = source.field.steepening?;
        let [columns, rows] = source.field.cells();
        // The tile may be turned, so the exaggeration comes from a cell's area and not from its sides.
        let cell_area = tile.size.x * tile.size.z / (columns * rows) as f64;
        let exaggeration = (f64::from(gradient_x * gradient_z) * cell_area).abs().sqrt() / tile.size.y;
        let cell = [self.size.x / self.layout.cells[0] as f64, self.size.z / self.layout.cells[1] as f64];
        Some(Steepening(cell.map(|side| (exaggeration * self.size.y / side) as f32)))
    }

    /// The tiles' own holes. With `in_gaps`, every cell that no tile covers is a hole too.
    pub fn holes(&self, in_gaps: bool) -> SparseGrid<bool> {
        let mut holes = SparseGrid::default();
        for Piece { tile, source } in self.pieces() {
            if source.holes.is_empty() {
                continue;
            }
            let [columns, rows] = source.field.cells();
            for cell in self.layout.cells_of(tile).places() {
                let centre = cell.map(|at| at as f64 + 0.5);
                let [x, z] = self.in_own_cells(tile, centre);
                if source.holes.get([(x as usize).min(columns - 1), (z as usize).min(rows - 1)]) {
                    holes.set(cell, true);
                }
            }
        }
        if in_gaps {
            self.mark_gaps(&mut holes);
        }
        holes
    }

    /// Sets every cell that no tile covers.
    fn mark_gaps(&self, holes: &mut SparseGrid<bool>) {
        let [columns, rows] = self.layout.cells;
        for row in 0..rows {
            let mut is_gap = vec![true; columns];
            for tile in &self.layout.tiles {
                let cells = self.layout.cells_of(tile);
                if cells.span(1).contains(&row) {
                    is_gap[cells.span(0)].fill(false);
                }
            }
            for column in (0..columns).filter(|&column| is_gap[column]) {
                holes.set([column, row], true);
            }
        }
    }

    fn pieces(&self) -> impl Iterator<Item = Piece<'a>> {
        self.layout.tiles.iter().zip(self.sources).map(|(tile, source)| Piece { tile, source })
    }

    /// The joined grid's columns and rows.
    fn samples(&self) -> [usize; 2] {
        self.layout.cells.map(|cells| cells + 1)
    }

    /// The samples of the joined grid that a tile covers, including those on its edges.
    fn samples_of(&self, tile: &MosaicTile) -> Window {
        let cells = self.layout.cells_of(tile);
        Window { start: cells.start, end: cells.end.map(|end| end + 1) }
    }

    /// Converts a position from the joined grid's cells to a tile's own cells.
    fn in_own_cells(&self, tile: &MosaicTile, at: [f64; 2]) -> [f64; 2] {
        let own = tile.own_place([0, 1].map(|axis| at[axis] / self.layout.cells[axis] as f64));
        [0, 1].map(|axis| own[axis] * (tile.samples[axis] - 1) as f64)
    }

    /// Converts a height from a tile's own unit cube to the joined grid's unit cube.
    fn joined_height(&self, tile: &MosaicTile, own_height: f32) -> f32 {
        ((tile.corner.y + f64::from(own_height) * tile.size.y) / self.size.y) as f32
    }

    /// The height that one tile gives for a position in the joined grid's cells.
    fn height(&self, piece: Piece<'_>, at: [f64; 2]) -> Weighted {
        let field = &piece.source.field;
        let own = self.in_own_cells(piece.tile, at);
        let is_padding = field.padded && (0..2).any(|axis| own[axis] > field.cells()[axis] as f64 - ROUNDING);
        Weighted {
            height: self.joined_height(piece.tile, field.interpolate(own[0], own[1])),
            weight: if is_padding { WEIGHT_OF_PADDING } else { 1.0 },
        }
    }

    /// Fills one row of the joined grid, and returns that row's greatest step. Gaps sink to `floor`.
    fn fill_row(&self, row: usize, heights: &mut [f32], floor: f32) -> Step {
        let mut weights = vec![0.0; heights.len()];
        let mut step = Step::default();
        for (index, piece) in self.pieces().enumerate() {
            let samples = self.samples_of(piece.tile);
            if !samples.span(1).contains(&row) {
                continue;
            }
            for column in samples.span(0) {
                let Weighted { height, weight } = self.height(piece, [column as f64, row as f64]);
                let difference = (height - heights[column]).abs() * self.size.y as f32;
                let both_count = weight.min(weights[column]) >= 1.0;
                if both_count && difference > step.height {
                    step = Step { height: difference, tile: index };
                }
                // Each height is the running weighted mean of the tiles so far.
                weights[column] += weight;
                heights[column] += (height - heights[column]) * (weight / weights[column]);
            }
        }
        if weights.contains(&0.0) {
            self.fill_gaps(row, heights, &weights, floor);
        }
        step
    }

    /// Fills the samples of a row whose `coverage` is 0. Each nearby tile adds its mirror image, and a nearer tile
    /// counts for more.
    fn fill_gaps(&self, row: usize, heights: &mut [f32], coverage: &[f32], floor: f32) {
        let is_gap = |column: &usize| coverage[*column] == 0.0;
        let mut sums = vec![Weighted::default(); heights.len()];
        for piece in self.pieces() {
            let cells = self.layout.cells_of(piece.tile);
            let reach = cells.size().map(|side| side as f64 * SURROUND);
            let around = cells.grown(reach[0].max(reach[1]) as usize + 1, self.samples());
            if !around.span(1).contains(&row) {
                continue;
            }
            for column in around.span(0).filter(is_gap) {
                let at = [column, row];
                let on_edge = [0, 1].map(|axis| at[axis].clamp(cells.start[axis], cells.end[axis]) as f64);
                let [x, z] = [0, 1].map(|axis| (at[axis] as f64 - on_edge[axis]) / reach[axis]);
                let share_of_reach = x.hypot(z) as f32;
                if share_of_reach < 1.0 {
                    let mirrored = [0, 1].map(|axis| 2.0 * on_edge[axis] - at[axis] as f64);
                    let relief = 1.0 - smoothstep(0.0, 1.0, share_of_reach);
                    let weight = (share_of_reach.recip() - 1.0).powi(2);
                    sums[column].height += (self.height(piece, mirrored).height - floor) * relief * weight;
                    sums[column].weight += weight;
                }
            }
        }
        for column in (0..heights.len()).filter(is_gap) {
            heights[column] = floor + sums[column].height / sums[column].weight.max(f32::MIN_POSITIVE);
        }
    }

    /// The lowest height on the edges of any tile, in the joined grid's unit cube.
    fn lowest_edge(&self) -> f32 {
        self.pieces()
            .map(|piece| self.joined_height(piece.tile, Rim::new(&piece.source.field).floor()))
            .fold(f32::MAX, f32::min)
    }

    /// The normals from the tiles' files. `None` if there are gaps, or if any file has no normals.
    fn normals(&self) -> Option<Rows<[u8; 2]>> {
        if self.layout.has_gaps() || self.sources.iter().any(|source| !source.field.has_world_normals()) {
            return None;
        }
        let [columns, rows] = self.samples();
        let mut joined = vec![[0; 2]; columns * rows];
        // A tile's last row and column may be padding. In this order, the next tile overwrites that padding.
        let mut pieces: Vec<_> = self.pieces().collect();
        pieces.sort_by_key(|piece| self.layout.cells_of(piece.tile).start.iter().sum::<usize>());
        for Piece { tile, source } in pieces {
            let normals = source.field.normals.as_ref()?;
            for [column, row] in self.samples_of(tile).places() {
                let own = self.in_own_cells(tile, [column as f64, row as f64]);
                let nearest_sample = [0, 1].map(|axis| {
                    let (cell, share) = split_coordinate(own[axis], tile.samples[axis]);
                    cell + share.round() as usize
                });
                joined[row * columns + column] = normals.get(nearest_sample);
            }
        }
        Some(Rows::new(joined, columns))
    }
}
