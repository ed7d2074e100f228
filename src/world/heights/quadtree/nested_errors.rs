//! For each vertex of the lattice, the most that leaving out it or any that depends on it moves the surface.
//!
//! After Lindstrom and Pascucci, "Terrain Simplification Simplified" (2002).

use std::sync::atomic::{AtomicU8, Ordering::Relaxed};

use rayon::prelude::*;

use crate::world::geometry::rect::Window;
use crate::world::grids::rows::Rows;
use crate::world::heights::heightfield::Heightfield;

#[derive(Clone)]
pub(super) struct NestedErrors {
    /// One byte per vertex; see `encode`.
    codes: Rows<u8>,
    cells: [usize; 2],
    /// The cells along a side of a root tile.
    root: usize,
}

/// The vertices in the middles of the sides, or at the centres, of squares `2 * step` across.
#[derive(Clone, Copy)]
struct Level {
    cells: [usize; 2],
    step: usize,
    is_centres: bool,
}

impl NestedErrors {
    pub fn new(field: &Heightfield, cells: [usize; 2], root: usize) -> Self {
        // Atomic only so that rows can be filled in parallel.
        let codes: Vec<_> = (0..(cells[0] + 1) * (cells[1] + 1)).map(|_| AtomicU8::new(0)).collect();
        Level::all(cells, root).for_each(|level| level.measure_all(field, &codes));
        Self {
            codes: Rows::new(codes.into_iter().map(AtomicU8::into_inner).collect(), cells[0] + 1),
            cells,
            root,
        }
    }

    pub fn at(&self, x: usize, z: usize) -> f32 {
        decode(self.codes.row(z)[x])
    }

    /// Measures again whatever depends on the heights of the `changed` vertices.
    pub fn update(&mut self, field: &Heightfield, changed: Window) {
        let cells = self.cells;
        for level @ Level { step, .. } in Level::all(cells, self.root) {
            let near = changed.grown(step * if level.is_centres { 3 } else { 2 }, cells.map(|side| side + 1));
            let steps = Window {
                start: near.start.map(|at| at.div_ceil(step)),
                end: near.end.map(|at| at.div_ceil(step)),
            };
            for place @ [i, j] in steps.places().filter(|&place| level.has(place)) {
                let keep = |at: usize, axis: usize| (at.saturating_sub(1) * step).min(cells[axis]);
                let around = |a: usize, b: usize| height(field, cells, keep(i + a, 0), keep(j + b, 1));
                let code = level.code(place, around, |x, z| self.codes.row(z)[x]);
                if code != self.codes.row(j * step)[i * step] {
                    self.codes.row_mut(j * step)[i * step] = code;
                }
            }
        }
    }
}

fn height(field: &Heightfield, cells: [usize; 2], x: usize, z: usize) -> f32 {
    if cells == field.cells() {
        return field.sample(x, z);
    }
    let scale = |axis: usize| field.cells()[axis] as f64 / cells[axis] as f64;
    field.interpolate(x as f64 * scale(0), z as f64 * scale(1))
}

impl Level {
    /// Each after those that depend on it.
    fn all(cells: [usize; 2], root: usize) -> impl Iterator<Item = Self> {
        (0..root.ilog2()).flat_map(move |level| {
            [false, true].map(|is_centres| Self { cells, step: 1 << level, is_centres })
        })
    }

    /// Places are counted in steps.
    fn has(self, [i, j]: [usize; 2]) -> bool {
        i % 2 + j % 2 == 1 + usize::from(self.is_centres)
    }

    /// `around` gives the heights of the three by three places with this one in the middle, and `known` the
    /// codes of the finer levels.
    #[inline]
    fn code(
        self,
        [i, j]: [usize; 2],
        around: impl Fn(usize, usize) -> f32,
        known: impl Fn(usize, usize) -> u8,
    ) -> u8 {
        let (step, here) = (self.step, around(1, 1));
        let (x, z) = (i * step, j * step);
        let ends = match self.is_centres {
            true if (i / 2 + j / 2).is_multiple_of(2) => around(0, 0) + around(2, 2),
            true => around(2, 0) + around(0, 2),
            false if j.is_multiple_of(2) => around(0, 1) + around(2, 1),
            false => around(1, 0) + around(1, 2),
        };
        let others = if self.is_centres {
            [(x - step, z), (x + step, z), (x, z - step), (x, z + step)].map(|(x, z)| known(x, z))
        } else if step == 1 {
            // Each cell around may be cut along the other diagonal than the lattice's.
            let twist = |(a, b)| encode((here + around(a, b) - around(a, 1) - around(1, b)) / 2.0);
            [(0, 0), (2, 0), (0, 2), (2, 2)].map(twist)
        } else {
            let near = |at: usize, last: usize| [at.abs_diff(step / 2), last - last.abs_diff(at + step / 2)];
            let ([left, right], [top, bottom]) = (near(x, self.cells[0]), near(z, self.cells[1]));
            [known(left, top), known(right, top), known(left, bottom), known(right, bottom)]
        };
        others.into_iter().fold(encode(here - ends / 2.0), u8::max)
    }

    /// Reads each row of heights once, and keeps it for the rows beside it.
    fn measure_all(self, field: &Heightfield, codes: &[AtomicU8]) {
        let Self { cells: [columns, rows], step, .. } = self;
        let code = |x: usize, z: usize| &codes[z * (columns + 1) + x];
        let lines: Vec<_> = (0..=rows / step).filter(|j| !self.is_centres || j % 2 == 1).collect();
        lines.par_chunks(32).for_each(|lines| {
            let mut held: [(usize, Vec<f32>); 3] = std::array::from_fn(|_| (usize::MAX, Vec::new()));
            for &j in lines {
                let wanted = [j.saturating_sub(1), j, j + 1].map(|j| (j * step).min(rows));
                for (slot, z) in wanted.into_iter().enumerate() {
                    match held[slot..].iter().position(|(known, _)| *known == z) {
                        Some(offset) => held.swap(slot, slot + offset),
                        None => {
                            held[slot].0 = z;
                            self.read_row(field, z, &mut held[slot].1);
                        }
                    }
                }
                let heights = held.each_ref().map(|(_, heights)| &heights[..]);
                for i in (usize::from(!self.has([0, j]))..=columns / step).step_by(2) {
                    let measured =
                        self.code([i, j], |a, b| heights[b][i + a], |x, z| code(x, z).load(Relaxed));
                    code(i * step, j * step).store(measured, Relaxed);
                }
            }
        });
    }

    /// The heights of a row's places, with the first and the last twice.
    fn read_row(self, field: &Heightfield, z: usize, heights: &mut Vec<f32>) {
        heights.clear();
        heights.push(height(field, self.cells, 0, z));
        if self.cells == field.cells() {
            heights.extend(field.heights.row(z).iter().step_by(self.step));
        } else {
            heights.extend((0..=self.cells[0]).step_by(self.step).map(|x| height(field, self.cells, x, z)));
        }
        heights.push(heights[heights.len() - 1]);
    }
}

/// The float with this exponent and three mantissa bits is code 0.
const FIRST_CODE: u32 = (127 - 30) << 3;

/// An error's exponent and top three mantissa bits, rounded up: at most an eighth too large.
fn encode(error: f32) -> u8 {
    error.abs().to_bits().div_ceil(1 << 20).saturating_sub(FIRST_CODE).min(255) as u8
}

fn decode(code: u8) -> f32 {
    if code == 0 { 0.0 } else { f32::from_bits((u32::from(code) + FIRST_CODE) << 20) }
}
