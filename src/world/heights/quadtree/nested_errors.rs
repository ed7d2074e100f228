//! For each vertex of the lattice: how far the surface moves at most if that vertex, or any vertex that depends on
//! it, is left out.
//!
//! Each vertex splits an edge of a coarser mesh. Its own error is its distance from the middle of that edge. Its
//! nested error also covers the finer vertices that cannot be in a mesh without it.
//!
//! After Lindstrom and Pascucci, "Terrain Simplification Simplified" (2002).

use std::sync::atomic::{AtomicU8, Ordering::Relaxed};

use rayon::prelude::*;

use crate::world::geometry::rect::Window;
use crate::world::grids::rows::Rows;
use crate::world::heights::heightfield::Heightfield;

/// One thread measures this many rows of a level in one go, so that it can reuse the heights between them.
const ROWS_PER_TASK: usize = 32;
/// An error's code drops this many of a float's 23 mantissa bits, and keeps three.
const DROPPED_BITS: u32 = 20;
/// The exponent and the three mantissa bits of the error that has code 0, which is 2 to the power of -30.
const FIRST_CODE: u32 = (127 - 30) << 3;

#[derive(Clone)]
pub(super) struct NestedErrors {
    /// One byte for each vertex; see `encode`.
    codes: Rows<u8>,
    /// The number of lattice cells along x and z.
    cells: [usize; 2],
    /// The number of cells along a side of a root tile.
    root_cells: usize,
}

impl NestedErrors {
    pub fn new(field: &Heightfield, cells: [usize; 2], root_cells: usize) -> Self {
        let [columns, rows] = cells.map(|side| side + 1);
        // The codes are atomic only so that rows can be filled in parallel.
        let codes: Vec<_> = (0..columns * rows).map(|_| AtomicU8::new(0)).collect();
        for level in Level::finest_first(cells, root_cells) {
            level.measure_all(field, &codes);
        }
        let codes = codes.into_iter().map(AtomicU8::into_inner).collect();
        Self { codes: Rows::new(codes, columns), cells, root_cells }
    }

    /// The nested error of a vertex, in the unit cube. `x` and `z` count cells.
    pub fn at(&self, x: usize, z: usize) -> f32 {
        decode(self.codes.get([x, z]))
    }

    /// Measures again every error that depends on the heights of the `changed` vertices.
    pub fn update(&mut self, field: &Heightfield, changed: Window) {
        let cells = self.cells;
        for level in Level::finest_first(cells, self.root_cells) {
            let spacing = level.spacing;
            // Through the finer vertices that it covers, a vertex's error depends on heights this far away.
            let reach = spacing * if level.is_centres { 3 } else { 2 };
            let affected = changed.grown(reach, cells.map(|side| side + 1));
            let places = Window {
                start: affected.start.map(|at| at.div_ceil(spacing)),
                end: affected.end.map(|at| at.div_ceil(spacing)),
            };
            for [i, j] in places.places().filter(|&place| level.has(place)) {
                let height_around = |across: usize, down: usize| {
                    let x = ((i + across).saturating_sub(1) * spacing).min(cells[0]);
                    let z = ((j + down).saturating_sub(1) * spacing).min(cells[1]);
                    vertex_height(field, cells, x, z)
                };
                let code = level.code([i, j], height_around, |x, z| self.codes.get([x, z]));
                let vertex = [i * spacing, j * spacing];
                if code != self.codes.get(vertex) {
                    self.codes.set(vertex, code);
                }
            }
        }
    }
}

/// The unit-cube height of a vertex of a lattice that has `cells`.
fn vertex_height(field: &Heightfield, cells: [usize; 2], x: usize, z: usize) -> f32 {
    if cells == field.cells() {
        return field.sample(x, z);
    }
    let scale = |axis: usize| field.cells()[axis] as f64 / cells[axis] as f64;
    field.interpolate(x as f64 * scale(0), z as f64 * scale(1))
}

/// The vertices that one round of splitting adds to squares that are `2 * spacing` cells wide: either the squares'
/// centres, or the middles of their sides.
///
/// A level's *places* `i`, `j` are lattice coordinates divided by `spacing`.
#[derive(Clone, Copy)]
struct Level {
    /// The number of lattice cells along x and z.
    cells: [usize; 2],
    /// In cells.
    spacing: usize,
    is_centres: bool,
}

/// One row of a level's heights, as `Level::read_row` gives them.
#[derive(Default)]
struct HeightRow {
    /// The row of the lattice, once one has been read.
    z: Option<usize>,
    heights: Vec<f32>,
}

impl Level {
    /// All levels, in the order in which they must be measured: a level's errors include those of the finer levels.
    fn finest_first(cells: [usize; 2], root_cells: usize) -> impl Iterator<Item = Self> {
        (0..root_cells.ilog2()).flat_map(move |power| {
            [false, true].map(|is_centres| Self { cells, spacing: 1 << power, is_centres })
        })
    }

    /// Whether a place is a vertex of this level. A centre has two odd coordinates, and the middle of a side has one.
    fn has(self, [i, j]: [usize; 2]) -> bool {
        i % 2 + j % 2 == 1 + usize::from(self.is_centres)
    }

    /// The code of the nested error at a place.
    ///
    /// `height_around` gives the heights of three by three places, where (1, 1) is the place itself. `finer_code`
    /// gives the code of a vertex of a finer level, by its lattice coordinates.
    #[inline]
    fn code(
        self,
        [i, j]: [usize; 2],
        height_around: impl Fn(usize, usize) -> f32,
        finer_code: impl Fn(usize, usize) -> u8,
    ) -> u8 {
        let spacing = self.spacing;
        let x = i * spacing;
        let z = j * spacing;
        let height = height_around(1, 1);
        // The vertex splits a diagonal, which alternates from square to square, or else a side along x or z.
        let sum_of_edge_ends = match self.is_centres {
            true if (i / 2 + j / 2).is_multiple_of(2) => height_around(0, 0) + height_around(2, 2),
            true => height_around(2, 0) + height_around(0, 2),
            false if j.is_multiple_of(2) => height_around(0, 1) + height_around(2, 1),
            false => height_around(1, 0) + height_around(1, 2),
        };
        let dependent_codes = if self.is_centres {
            // The middles of the square's sides depend on its centre.
            [
                finer_code(x - spacing, z),
                finer_code(x + spacing, z),
                finer_code(x, z - spacing),
                finer_code(x, z + spacing),
            ]
        } else if spacing == 1 {
            // No vertex is finer. But the full mesh may cut each of the four cells around the vertex along the
            // other diagonal than the lattice does, which moves the cell's centre.
            let twist = |across: usize, down: usize| {
                encode(
                    (height + height_around(across, down)
                        - height_around(across, 1)
                        - height_around(1, down))
                        / 2.0,
                )
            };
            [twist(0, 0), twist(2, 0), twist(0, 2), twist(2, 2)]
        } else {
            // The centres of the four smaller squares around the vertex depend on it. At an edge they are mirrored.
            let half = spacing / 2;
            let [last_x, last_z] = self.cells;
            let left = x.abs_diff(half);
            let right = last_x - last_x.abs_diff(x + half);
            let top = z.abs_diff(half);
            let bottom = last_z - last_z.abs_diff(z + half);
            [
                finer_code(left, top),
                finer_code(right, top),
                finer_code(left, bottom),
                finer_code(right, bottom),
            ]
        };
        let own_code = encode(height - sum_of_edge_ends / 2.0);
        dependent_codes.into_iter().fold(own_code, u8::max)
    }

    /// Writes the code of each of this level's vertices into `codes`, which has the whole lattice row by row.
    fn measure_all(self, field: &Heightfield, codes: &[AtomicU8]) {
        let [columns, rows] = self.cells;
        let spacing = self.spacing;
        let code_at = |x: usize, z: usize| &codes[z * (columns + 1) + x];
        let level_rows: Vec<_> = (0..=rows / spacing).filter(|j| !self.is_centres || j % 2 == 1).collect();
        level_rows.par_chunks(ROWS_PER_TASK).for_each(|task_rows| {
            let mut rows_around: [HeightRow; 3] = Default::default();
            for &j in task_rows {
                self.read_rows_around(field, j, &mut rows_around);
                let heights = rows_around.each_ref().map(|row| &row.heights[..]);
                let first = if self.has([0, j]) { 0 } else { 1 };
                for i in (first..=columns / spacing).step_by(2) {
                    let height_around = |across: usize, down: usize| heights[down][i + across];
                    let code = self.code([i, j], height_around, |x, z| code_at(x, z).load(Relaxed));
                    code_at(i * spacing, j * spacing).store(code, Relaxed);
                }
            }
        });
    }

    /// Makes `held` the rows of places `j - 1`, `j` and `j + 1`, clamped to the lattice. A row that is held already
    /// is not read again.
    fn read_rows_around(self, field: &Heightfield, j: usize, held: &mut [HeightRow; 3]) {
        let wanted = [j.saturating_sub(1), j, j + 1].map(|j| (j * self.spacing).min(self.cells[1]));
        for (slot, z) in wanted.into_iter().enumerate() {
            match held[slot..].iter().position(|row| row.z == Some(z)) {
                Some(offset) => held.swap(slot, slot + offset),
                None => {
                    held[slot].z = Some(z);
                    self.read_row(field, z, &mut held[slot].heights);
                }
            }
        }
    }

    /// Replaces `heights` with those of the places on the lattice's row `z`. The first and the last height come
    /// twice, so that every place has two neighbours.
    fn read_row(self, field: &Heightfield, z: usize, heights: &mut Vec<f32>) {
        let count = self.cells[0] / self.spacing + 1;
        heights.resize(count + 2, 0.0);
        let columns = (0..count).map(|i| i * self.spacing);
        let inner = &mut heights[1..=count];
        if self.cells == field.cells() {
            field.heights.row(z).gather(columns, inner);
        } else {
            for (height, x) in inner.iter_mut().zip(columns) {
                *height = vertex_height(field, self.cells, x, z);
            }
        }
        heights[0] = heights[1];
        heights[count + 1] = heights[count];
    }
}

/// An error's exponent and top three mantissa bits, rounded up. The decoded error is at most an eighth too large,
/// and codes sort as their errors do.
fn encode(error: f32) -> u8 {
    error.abs().to_bits().div_ceil(1 << DROPPED_BITS).saturating_sub(FIRST_CODE).min(255) as u8
}

fn decode(code: u8) -> f32 {
    if code == 0 { 0.0 } else { f32::from_bits((u32::from(code) + FIRST_CODE) << DROPPED_BITS) }
}
