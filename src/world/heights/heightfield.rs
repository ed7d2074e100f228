//! A grid of heights over the unit square.

use crate::world::grids::rows::Rows;

/// No height lies further from the floor of the unit cube than this. Floats would be too coarse.
pub(crate) const FURTHEST_HEIGHT: f32 = 1e6;

/// The gradients along x and z that a unit of height over one cell is lit as.
#[derive(Debug, Clone, Copy, PartialEq)]
pub(crate) struct Steepening(pub [f32; 2]);

/// Heights in the terrain's unit cube, row by row; row 0 is z = 0.
///
/// Samples span the square from corner to corner, at least two along each side.
#[derive(Debug, Clone, PartialEq)]
pub(crate) struct Heightfield {
    pub columns: usize,
    pub rows: usize,
    /// Finite, and within 0 to 1 when read from a file.
    pub heights: Rows<f32>,
    /// The shading normal's x and z for each sample, mapped from -1..1 to 0..255: a file's own, which are in
    /// world space, or local ones that `steepening` made.
    pub normals: Option<Rows<[u8; 2]>>,
    pub steepening: Option<Steepening>,
    /// Horde3D's placement: the last row and column repeat the ones before them, and a shader reads
    /// the others as a texture, whose texel centres lie half a cell further on than the samples.
    pub padded: bool,
}

impl Heightfield {
    /// With no normals of its own.
    pub fn new(heights: Vec<f32>, columns: usize) -> Self {
        let rows = heights.len() / columns;
        Self {
            columns,
            rows,
            heights: Rows::new(heights, columns),
            normals: None,
            steepening: None,
            padded: false,
        }
    }

    pub fn has_world_normals(&self) -> bool {
        self.normals.is_some() && self.steepening.is_none()
    }

    /// The number of cells along x and z.
    pub fn cells(&self) -> [usize; 2] {
        [self.columns - 1, self.rows - 1]
    }

    pub fn sample(&self, column: usize, row: usize) -> f32 {
        self.heights.row(row)[column]
    }

    /// The lowest height along the four edges.
    pub fn lowest_edge(&self) -> f32 {
        let [columns, rows] = self.cells();
        let rim = (0..=columns)
            .flat_map(|x| [(x, 0), (x, rows)])
            .chain((0..=rows).flat_map(|z| [(0, z), (columns, z)]));
        rim.map(|(x, z)| self.sample(x, z)).fold(f32::MAX, f32::min)
    }

    /// The height of the full-resolution mesh at `x`, `z`, counted in cells and clamped to the grid.
    pub fn interpolate(&self, x: f64, z: f64) -> f32 {
        let (column, s) = split_coordinate(x, self.columns);
        let (row, t) = split_coordinate(z, self.rows);
        let pair = |row: usize| [0, 1].map(|step| self.heights.row(row)[column + step]);
        let ([h00, h10], [h01, h11]) = (pair(row), pair(row + 1));
        match (has_main_diagonal(row as i64), s > t, s + t < 1.0) {
            (true, true, _) => h00 + s * (h10 - h00) + t * (h11 - h10),
            (true, false, _) => h00 + t * (h01 - h00) + s * (h11 - h01),
            (false, _, true) => h00 + s * (h10 - h00) + t * (h01 - h00),
            (false, _, false) => h11 + (1.0 - s) * (h01 - h11) + (1.0 - t) * (h10 - h11),
        }
    }
}

/// Whether the cells of `row` are cut from (0, 0) to (1, 1). Rows alternate, as Horde3D's strips do.
pub(crate) fn has_main_diagonal(row: i64) -> bool {
    row & 1 == 0
}

/// The cell that holds `coordinate` on an axis of `samples` samples, and the way across that cell.
pub(crate) fn split_coordinate(coordinate: f64, samples: usize) -> (usize, f32) {
    let clamped = coordinate.clamp(0.0, (samples - 1) as f64);
    let cell = (clamped as usize).min(samples - 2);
    (cell, (clamped - cell as f64) as f32)
}
