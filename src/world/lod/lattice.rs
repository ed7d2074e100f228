//! What level of detail knows of a heightfield in advance: every vertex's error and every tile's range.
//!
//! The quadtree needs sides that are a few times a power of two. The lattice is the smallest such grid
//! that is at least as fine as the samples; on sides such as 1025 or 4097 the two are the same.
//! Errors are nested as in Lindstrom and Pascucci, "Terrain Simplification Simplified" (2002).

use std::sync::Arc;
use std::sync::atomic::{AtomicU8, Ordering::Relaxed};

use rayon::prelude::*;

use super::tile::{CELL, FRACTION_BITS, Tile};
use crate::world::heightfield::Heightfield;

const MOST_ROOTS_PER_SIDE: usize = 4;
/// Ranges are stored down to tiles of this level: four cells.
const BLOCK_LEVEL: u32 = FRACTION_BITS + 2;
const RANGE_STEPS: f32 = u16::MAX as f32;

pub(crate) struct Lattice {
    pub field: Arc<Heightfield>,
    /// Cells along x and z.
    pub cells: [usize; 2],
    pub root_level: u32,
    /// The lowest and highest unit-cube height.
    pub height_range: [f32; 2],
    /// The lowest height along the four edges.
    pub rim_floor: f32,
    unit_per_step: [f64; 2],
    /// One byte per vertex; see `encode`. Atomic only so that rows can be filled in parallel.
    errors: Vec<AtomicU8>,
    /// Lowest and highest height of each tile, one grid per level from `BLOCK_LEVEL` up.
    ranges: Vec<Vec<[u16; 2]>>,
}

impl std::fmt::Debug for Lattice {
    fn fmt(&self, f: &mut std::fmt::Formatter<'_>) -> std::fmt::Result {
        f.debug_struct("Lattice").field("cells", &self.cells).finish_non_exhaustive()
    }
}

impl Lattice {
    pub fn new(field: Arc<Heightfield>) -> Self {
        let [columns, rows] = field.cells();
        let root = columns.max(rows).div_ceil(MOST_ROOTS_PER_SIDE).next_power_of_two().max(8);
        let cells = [columns, rows].map(|side| side.next_multiple_of(root));
        let extremes = |[low, high]: [f32; 2], &height: &f32| [low.min(height), high.max(height)];
        let height_range = (field.heights.par_chunks(1 << 16))
            .map(|chunk| chunk.iter().fold([f32::MAX, f32::MIN], extremes))
            .reduce(|| [f32::MAX, f32::MIN], |a, b| [a[0].min(b[0]), a[1].max(b[1])]);
        let rim = (0..=columns)
            .flat_map(|x| [(x, 0), (x, rows)])
            .chain((0..=rows).flat_map(|z| [(0, z), (columns, z)]));
        let mut lattice = Self {
            rim_floor: rim.map(|(x, z)| field.sample(x, z)).fold(f32::MAX, f32::min),
            field,
            cells,
            root_level: root.ilog2() + FRACTION_BITS,
            height_range,
            unit_per_step: cells.map(|side| 1.0 / (side as f64 * f64::from(CELL))),
            errors: (0..(cells[0] + 1) * (cells[1] + 1)).map(|_| AtomicU8::new(0)).collect(),
            ranges: Vec::new(),
        };
        for step in (0..root.ilog2()).map(|level| 1 << level) {
            lattice.measure_edges(step);
            lattice.measure_centres(step);
        }
        lattice.ranges = lattice.measure_ranges();
        lattice
    }

    /// The root tiles along x and z, as ranges of their indices.
    pub fn root_span(&self, surrounded: bool) -> [std::ops::Range<i32>; 2] {
        self.cells.map(|side| {
            let roots = (side >> (self.root_level - FRACTION_BITS)) as i32;
            let extra = if surrounded { (roots + 1) / 2 } else { 0 };
            -extra..roots + extra
        })
    }

    /// The root tiles, row by row.
    pub fn roots(&self, surrounded: bool) -> impl Iterator<Item = Tile> + use<> {
        let ([columns, rows], level) = (self.root_span(surrounded), self.root_level);
        rows.flat_map(move |row| {
            columns.clone().map(move |column| Tile { level, x: column << level, z: row << level })
        })
    }

    pub fn to_unit(&self, x: i32, z: i32) -> [f64; 2] {
        [f64::from(x) * self.unit_per_step[0], f64::from(z) * self.unit_per_step[1]]
    }

    fn extent(&self) -> [i32; 2] {
        self.cells.map(|side| side as i32 * CELL)
    }

    /// Whether `tile` is part of the terrain itself, not of its surround.
    pub fn contains(&self, tile: Tile) -> bool {
        let [width, depth] = self.extent();
        (0..width).contains(&tile.x) && (0..depth).contains(&tile.z)
    }

    /// Whether a point lies on the terrain itself, edges included.
    pub fn holds(&self, x: i32, z: i32) -> bool {
        let [width, depth] = self.extent();
        x as u32 <= width as u32 && z as u32 <= depth as u32
    }

    /// The point of the terrain itself that a point of the surround mirrors.
    pub fn fold(&self, x: i32, z: i32) -> [i32; 2] {
        let [width, depth] = self.extent();
        [width - (width - x.abs()).abs(), depth - (depth - z.abs()).abs()]
    }

    /// The most that leaving out this vertex, or any that depends on it, moves the surface.
    /// `None` between lattice points.
    pub fn error(&self, x: i32, z: i32) -> Option<f32> {
        let [x, z] = self.fold(x, z);
        let whole = |coordinate: i32| (coordinate >> FRACTION_BITS) as usize;
        ((x | z) & (CELL - 1) == 0).then(|| decode(self.code(whole(x), whole(z))))
    }

    /// The lowest and highest unit-cube height within a tile of the terrain itself.
    pub fn range(&self, tile: Tile) -> [f32; 2] {
        let Some(above_block) = tile.level.checked_sub(BLOCK_LEVEL) else {
            return self.measure_range(tile);
        };
        let columns = self.extent()[0] >> tile.level;
        let at = (tile.z >> tile.level) * columns + (tile.x >> tile.level);
        let [low, high] = self.height_range;
        self.ranges[above_block as usize][at as usize]
            .map(|step| low + f32::from(step) / RANGE_STEPS * (high - low))
    }

    fn measure_range(&self, tile: Tile) -> [f32; 2] {
        let [columns, rows] = self.field.cells().map(|cells| cells as f64);
        let [[x0, z0], [x1, z1]] = [0, tile.size()]
            .map(|step| self.to_unit(tile.x + step, tile.z + step))
            .map(|[u, v]| [u * columns, v * rows]);
        let mut range = [f32::MAX, f32::MIN];
        let mut include = |height: f32| range = [range[0].min(height), range[1].max(height)];
        let (left, right, top, bottom) = (x0 as usize, x1.ceil() as usize, z0 as usize, z1.ceil() as usize);
        let (right, bottom) = (right.min(self.field.columns - 1), bottom.min(self.field.rows - 1));
        for row in top..=bottom {
            self.field.heights[row * self.field.columns..][left..=right]
                .iter()
                .for_each(|&height| include(height));
        }
        if tile.size() < CELL {
            // No edge of these cells climbs more than their range, which bounds a tile inside them.
            let climb = (range[1] - range[0]) * ((x1 - x0 + z1 - z0) / 2.0) as f32;
            let centre = self.field.interpolate((x0 + x1) / 2.0, (z0 + z1) / 2.0);
            range = [range[0].max(centre - climb), range[1].min(centre + climb)];
        }
        range
    }

    fn measure_ranges(&self) -> Vec<Vec<[u16; 2]>> {
        let [low, high] = self.height_range;
        let steps = |height: f32| (height - low) / (high - low).max(f32::MIN_POSITIVE) * RANGE_STEPS;
        let mut levels: Vec<Vec<[u16; 2]>> = Vec::new();
        for level in BLOCK_LEVEL..=self.root_level {
            let [columns, rows] = self.extent().map(|side| (side >> level) as usize);
            let measure = |at: usize| {
                let (column, row) = (at % columns, at / columns);
                let Some(finer) = levels.last() else {
                    let tile = Tile { level, x: (column << level) as i32, z: (row << level) as i32 };
                    let [low, high] = self.measure_range(tile);
                    return [steps(low) as u16, steps(high).ceil() as u16];
                };
                let children = [0, 1, columns * 2, columns * 2 + 1]
                    .map(|step| finer[row * columns * 4 + column * 2 + step]);
                children.iter().fold([u16::MAX, 0], |all, child| [all[0].min(child[0]), all[1].max(child[1])])
            };
            levels.push((0..columns * rows).into_par_iter().with_min_len(1024).map(measure).collect());
        }
        levels
    }

    fn code(&self, x: usize, z: usize) -> u8 {
        self.errors[z * (self.cells[0] + 1) + x].load(Relaxed)
    }

    /// Calls `measure` with each of the given rows, and the heights of every `step`th vertex of the row
    /// before, that row and the row after. `measure` gets a place to put each code.
    fn for_rows(
        &self,
        step: usize,
        rows: &[usize],
        measure: impl Fn(usize, [&[f32]; 3], &[AtomicU8]) + Sync,
    ) {
        let scale = [0, 1].map(|axis| self.field.cells()[axis] as f64 / self.cells[axis] as f64);
        let read = |z: usize, heights: &mut Vec<f32>| {
            heights.clear();
            if self.cells == self.field.cells() {
                heights.extend(
                    self.field.heights[z * self.field.columns..][..self.field.columns].iter().step_by(step),
                );
            } else {
                let height = |x: usize| self.field.interpolate(x as f64 * scale[0], z as f64 * scale[1]);
                heights.extend((0..=self.cells[0]).step_by(step).map(height));
            }
        };
        rows.par_chunks(32).for_each(|rows| {
            let mut window: [(usize, Vec<f32>); 3] = std::array::from_fn(|_| (usize::MAX, Vec::new()));
            for &z in rows {
                let wanted = [z.saturating_sub(step), z, (z + step).min(self.cells[1])];
                for (slot, row) in wanted.into_iter().enumerate() {
                    match window[slot..].iter().position(|(held, _)| *held == row) {
                        Some(offset) => window.swap(slot, slot + offset),
                        None => {
                            window[slot].0 = row;
                            read(row, &mut window[slot].1);
                        }
                    }
                }
                let codes = &self.errors[z * (self.cells[0] + 1)..];
                measure(z, [&window[0].1, &window[1].1, &window[2].1], codes);
            }
        });
    }

    /// Vertices in the middle of the sides of squares `2 * step` across.
    fn measure_edges(&self, step: usize) {
        let rows: Vec<usize> = (0..=self.cells[1]).step_by(step).collect();
        self.for_rows(step, &rows, |z, [before, here, after], codes| {
            let along_x = (z / step).is_multiple_of(2);
            for i in (usize::from(along_x)..here.len()).step_by(2) {
                let ends = if along_x { here[i - 1] + here[i + 1] } else { before[i] + after[i] };
                let mut code = encode(here[i] - ends / 2.0);
                if step == 1 {
                    // Each cell around may be cut along the other diagonal than the lattice's.
                    for side in [i.saturating_sub(1), (i + 1).min(here.len() - 1)] {
                        let twist = |row: &[f32]| encode((here[i] + row[side] - here[side] - row[i]) / 2.0);
                        code = code.max(twist(before)).max(twist(after));
                    }
                } else {
                    let near =
                        |at: usize, last: usize| [at.abs_diff(step / 2), last - last.abs_diff(at + step / 2)];
                    for x in near(i * step, self.cells[0]) {
                        code = near(z, self.cells[1]).iter().fold(code, |code, &z| code.max(self.code(x, z)));
                    }
                }
                codes[i * step].store(code, Relaxed);
            }
        });
    }

    /// Vertices at the centres of squares `2 * step` across.
    fn measure_centres(&self, step: usize) {
        let rows: Vec<usize> = (step..self.cells[1]).step_by(2 * step).collect();
        self.for_rows(step, &rows, |z, [before, here, after], codes| {
            for i in (1..here.len()).step_by(2) {
                let main_diagonal = (i / 2 + z / step / 2).is_multiple_of(2);
                let ends =
                    if main_diagonal { before[i - 1] + after[i + 1] } else { before[i + 1] + after[i - 1] };
                let x = i * step;
                let sides = [(x - step, z), (x + step, z), (x, z - step), (x, z + step)];
                let code = sides
                    .iter()
                    .fold(encode(here[i] - ends / 2.0), |code, &(x, z)| code.max(self.code(x, z)));
                codes[x].store(code, Relaxed);
            }
        });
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
