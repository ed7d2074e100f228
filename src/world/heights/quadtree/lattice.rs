//! What level of detail knows of a heightfield in advance: every vertex's error and every tile's range.
//!
//! The quadtree needs sides that are a few times a power of two. The lattice is the smallest such grid
//! that is at least as fine as the samples; on sides such as 1025 or 4097 the two are the same.

use std::sync::Arc;

use rayon::prelude::*;

use super::nested_errors::NestedErrors;
use super::tile::{CELL, FRACTION_BITS, Tile};
use crate::world::geometry::rect::Window;
use crate::world::grids::rows::Rows;
use crate::world::heights::heightfield::Heightfield;
use crate::world::math::{greater, lesser};

const MOST_ROOTS_PER_SIDE: usize = 4;
/// Ranges are stored down to tiles of this level: four cells.
const BLOCK_LEVEL: u32 = FRACTION_BITS + 2;
const NO_RANGE: [f32; 2] = [f32::MAX, f32::MIN];

#[derive(Clone)]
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
    errors: NestedErrors,
    /// Lowest and highest height of each tile, one grid per level from `BLOCK_LEVEL` up.
    ranges: Vec<Rows<[f32; 2]>>,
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
        let mut lattice = Self {
            rim_floor: field.lowest_edge(),
            errors: NestedErrors::new(&field, cells, root),
            field,
            cells,
            root_level: root.ilog2() + FRACTION_BITS,
            height_range: NO_RANGE,
            unit_per_step: cells.map(|side| 1.0 / (side as f64 * f64::from(CELL))),
            ranges: Vec::new(),
        };
        for above_block in 0..=(lattice.root_level - BLOCK_LEVEL) as usize {
            let [columns, rows] = lattice.tiles(above_block);
            let tiles = (0..columns * rows).into_par_iter().with_min_len(1024);
            let ranges =
                tiles.map(|at| lattice.gather_range(above_block, [at % columns, at / columns])).collect();
            lattice.ranges.push(Rows::new(ranges, columns));
        }
        Self { height_range: lattice.measure_height_range(), ..lattice }
    }

    /// The same as `new`, for a `field` that differs from its own in the `changed` samples alone.
    pub fn edited(&self, field: Arc<Heightfield>, changed: Window) -> Self {
        let (samples, mut lattice) = ([field.columns, field.rows], Self { field, ..self.clone() });
        let cells = lattice.field.cells().map(|cells| cells as f64);
        let vertices = changed.rect(cells).grown(cells.map(f64::recip));
        let vertices = vertices.window(self.cells.map(|side| side as f64), self.cells.map(|side| side + 1));
        lattice.errors.update(&lattice.field, vertices);
        let mut tiles = vertices.grown(1, self.cells).halved();
        for above_block in 0..self.ranges.len() {
            tiles = tiles.halved();
            for [column, row] in tiles.places() {
                lattice.ranges[above_block].row_mut(row)[column] =
                    lattice.gather_range(above_block, [column, row]);
            }
        }
        if changed.start.contains(&0) || (0..2).any(|axis| changed.end[axis] == samples[axis]) {
            lattice.rim_floor = lattice.field.lowest_edge();
        }
        Self { height_range: lattice.measure_height_range(), ..lattice }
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
        ((x | z) & (CELL - 1) == 0).then(|| self.errors.at(whole(x), whole(z)))
    }

    /// The lowest and highest unit-cube height within a tile of the terrain itself.
    pub fn range(&self, tile: Tile) -> [f32; 2] {
        let Some(above_block) = tile.level.checked_sub(BLOCK_LEVEL) else {
            return self.measure_range(tile);
        };
        self.ranges[above_block as usize].row((tile.z >> tile.level) as usize)
            [(tile.x >> tile.level) as usize]
    }

    fn measure_range(&self, tile: Tile) -> [f32; 2] {
        let [columns, rows] = self.field.cells().map(|cells| cells as f64);
        let [[x0, z0], [x1, z1]] = [0, tile.size()]
            .map(|step| self.to_unit(tile.x + step, tile.z + step))
            .map(|[u, v]| [u * columns, v * rows]);
        let (left, right, top, bottom) = (x0 as usize, x1.ceil() as usize, z0 as usize, z1.ceil() as usize);
        let (right, bottom) = (right.min(self.field.columns - 1), bottom.min(self.field.rows - 1));
        let mut range = NO_RANGE;
        for row in top..=bottom {
            let heights = self.field.heights.row(row)[left..=right].iter();
            range = heights.fold(range, |range, &height| widened(range, [height; 2]));
        }
        if tile.size() < CELL {
            // No edge of these cells climbs more than their range, which bounds a tile inside them.
            let climb = (range[1] - range[0]) * ((x1 - x0 + z1 - z0) / 2.0) as f32;
            let centre = self.field.interpolate((x0 + x1) / 2.0, (z0 + z1) / 2.0);
            range = [range[0].max(centre - climb), range[1].min(centre + climb)];
        }
        range
    }

    /// The columns and rows of tiles in one of `ranges`.
    fn tiles(&self, above_block: usize) -> [usize; 2] {
        self.extent().map(|side| (side >> BLOCK_LEVEL) as usize >> above_block)
    }

    /// The range of a tile of `ranges`, from the level below.
    fn gather_range(&self, above_block: usize, [column, row]: [usize; 2]) -> [f32; 2] {
        let Some(finer) = above_block.checked_sub(1).map(|below| &self.ranges[below]) else {
            let [x, z] = [column, row].map(|at| (at << BLOCK_LEVEL) as i32);
            return self.measure_range(Tile { level: BLOCK_LEVEL, x, z });
        };
        let children = (0..2).flat_map(|step| &finer.row(row * 2 + step)[column * 2..][..2]);
        children.copied().fold(NO_RANGE, widened)
    }

    fn measure_height_range(&self) -> [f32; 2] {
        self.ranges[self.ranges.len() - 1].iter().copied().fold(NO_RANGE, widened)
    }
}

fn widened(range: [f32; 2], other: [f32; 2]) -> [f32; 2] {
    [lesser(range[0], other[0]), greater(range[1], other[1])]
}
