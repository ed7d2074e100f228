//! A grid of heights over the unit square.

use crate::world::grids::rows::Rows;

/// No height lies further from the floor of the unit cube than this many of the cube's heights. Further away,
/// floats would be too coarse.
pub(crate) const FURTHEST_HEIGHT: f32 = 1e6;

/// Makes the light show slopes steeper than they are. A rise of the unit cube's whole height over one cell is lit
/// as if it had these gradients, along x and z.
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
    /// The shading normal's x and z for each sample, mapped from -1..1 to 0..255. With a `steepening`, the normals
    /// were made from the heights and are in local space. Otherwise they are a file's own, in world space.
    pub normals: Option<Rows<[u8; 2]>>,
    pub steepening: Option<Steepening>,
    /// Whether the samples are placed as Horde3D does. The last row and column then repeat their neighbours. A
    /// shader reads the remaining samples as a texture, whose texel centres lie half a cell past the samples.
    pub padded: bool,
}

impl Heightfield {
    /// A field with no stored normals. `heights` must be whole rows.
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

    /// The field with its hills and hollows swapped, within the same unit cube.
    pub fn inverted(&self) -> Self {
        let heights = self.heights.iter().map(|height| 1.0 - height).collect();
        let normals = self.normals.as_ref().map(|normals| {
            Rows::new(normals.iter().map(|normal| normal.map(|byte| u8::MAX - byte)).collect(), self.columns)
        });
        Self { heights: Rows::new(heights, self.columns), normals, ..*self }
    }

    /// Whether the field has a file's own normals, which are in world space.
    pub fn has_world_normals(&self) -> bool {
        self.normals.is_some() && self.steepening.is_none()
    }

    /// The number of cells along x and z.
    pub fn cells(&self) -> [usize; 2] {
        [self.columns - 1, self.rows - 1]
    }

    #[inline]
    pub fn sample(&self, column: usize, row: usize) -> f32 {
        self.heights.get([column, row])
    }

    /// The height of the full-resolution mesh at `x`, `z`, counted in cells and clamped to the grid.
    pub fn interpolate(&self, x: f64, z: f64) -> f32 {
        // `s` and `t` run from 0 to 1 across the cell, and `h10` is the height at s = 1, t = 0.
        let (column, s) = split_coordinate(x, self.columns);
        let (row, t) = split_coordinate(z, self.rows);
        let [[h00, h10], [h01, h11]] = self.heights.square([column, row]);
        if has_main_diagonal(row as i64) {
            if s > t {
                h00 + s * (h10 - h00) + t * (h11 - h10)
            } else {
                h00 + t * (h01 - h00) + s * (h11 - h01)
            }
        } else if s + t < 1.0 {
            h00 + s * (h10 - h00) + t * (h01 - h00)
        } else {
            h11 + (1.0 - s) * (h01 - h11) + (1.0 - t) * (h10 - h11)
        }
    }
}

/// Whether the cells of `row` are cut from (0, 0) to (1, 1). Rows alternate, as Horde3D's strips do.
pub(crate) fn has_main_diagonal(row: i64) -> bool {
    row & 1 == 0
}

/// The cell that holds `coordinate` on an axis of `samples` samples, and how far across that cell the coordinate
/// lies, from 0 to 1. A coordinate beyond the axis is clamped.
pub(crate) fn split_coordinate(coordinate: f64, samples: usize) -> (usize, f32) {
    let clamped = coordinate.clamp(0.0, (samples - 1) as f64);
    let cell = (clamped as usize).min(samples - 2);
    (cell, (clamped - cell as f64) as f32)
}
