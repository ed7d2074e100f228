//! What level of detail knows of a heightfield in advance: every vertex's error and every tile's range of heights.
//!
//! The quadtree needs sides that are a few times a power of two. The lattice is the smallest such grid
//! that is at least as fine as the samples; on sides such as 1025 or 4097, lattice and samples coincide.
//!
//! Points of the lattice are counted in fixed-point *steps*, of which a cell has `CELL`.

use std::ops::Range;
use std::sync::Arc;

use rayon::prelude::*;

use super::nested_errors::NestedErrors;
use super::tile::{CELL, FRACTION_BITS, Tile};
use crate::world::geometry::rect::Window;
use crate::world::grids::rows::Rows;
use crate::world::heights::heightfield::Heightfield;
use crate::world::heights::rim::Rim;
use crate::world::math::{greater, lesser};

/// The most root tiles along the terrain's longer side.
const MOST_ROOTS_PER_SIDE: usize = 4;
/// The fewest cells along a side of a root tile.
const LEAST_ROOT_CELLS: usize = 8;
/// The level of the smallest tiles whose ranges are stored. Such a tile is four cells wide.
const FINEST_STORED_LEVEL: u32 = FRACTION_BITS + 2;
/// Fewer tiles than this are not worth another thread.
const LEAST_PARALLEL_TILES: usize = 1024;

/// The lowest and the highest unit-cube height of some ground.
#[derive(Debug, Clone, Copy, PartialEq, Default)]
pub(crate) struct HeightRange {
    pub low: f32,
    pub high: f32,
}

impl HeightRange {
    const EMPTY: Self = Self { low: f32::MAX, high: f32::MIN };

    fn union(self, other: Self) -> Self {
        Self { low: lesser(self.low, other.low), high: greater(self.high, other.high) }
    }
}

#[derive(Clone)]
pub(crate) struct Lattice {
    pub field: Arc<Heightfield>,
    /// The number of lattice cells along x and z.
    pub cells: [usize; 2],
    /// The `Tile::level` of the root tiles.
    pub root_level: u32,
    /// The lowest and highest unit-cube height of the whole field.
    pub height_range: [f32; 2],
    /// The lowest unit-cube height along the four edges.
    pub rim_floor: f32,
    rim: Rim,
    /// The size of one step in the unit square, along x and z.
    unit_per_step: [f64; 2],
    errors: NestedErrors,
    /// The range of each tile. Tier 0 has the tiles of `FINEST_STORED_LEVEL`, and the last tier has the roots.
    tiers: Vec<Rows<HeightRange>>,
}

impl std::fmt::Debug for Lattice {
    fn fmt(&self, f: &mut std::fmt::Formatter<'_>) -> std::fmt::Result {
        f.debug_struct("Lattice").field("cells", &self.cells).finish_non_exhaustive()
    }
}

impl Lattice {
    pub fn new(field: Arc<Heightfield>) -> Self {
        let [columns, rows] = field.cells();
        let root_cells =
            columns.max(rows).div_ceil(MOST_ROOTS_PER_SIDE).next_power_of_two().max(LEAST_ROOT_CELLS);
        let cells = [columns, rows].map(|side| side.next_multiple_of(root_cells));
        let rim = Rim::new(&field);
        let mut lattice = Self {
            rim_floor: rim.floor(),
            rim,
            errors: NestedErrors::new(&field, cells, root_cells),
            field,
            cells,
            root_level: root_cells.ilog2() + FRACTION_BITS,
            height_range: [0.0; 2],
            unit_per_step: cells.map(|side| 1.0 / (side as f64 * f64::from(CELL))),
            tiers: Vec::new(),
        };
        for tier in 0..=(lattice.root_level - FINEST_STORED_LEVEL) as usize {
            let [columns, rows] = lattice.tiles_in_tier(tier);
            let ranges = (0..columns * rows)
                .into_par_iter()
                .with_min_len(LEAST_PARALLEL_TILES)
                .map(|index| lattice.gather_range(tier, [index % columns, index / columns]))
                .collect();
            lattice.tiers.push(Rows::new(ranges, columns));
        }
        lattice.height_range = lattice.range_of_roots();
        lattice
    }

    /// What `new` would give for `field`, which differs from this lattice's field only in the `changed` samples.
    pub fn edited(&self, field: Arc<Heightfield>, changed: Window) -> Self {
        let mut lattice = Self { field, ..self.clone() };

        // A sample moves the surface up to one of the field's cells away.
        let field_cells = lattice.field.cells().map(|cells| cells as f64);
        let moved = changed.rect(field_cells).grown(field_cells.map(f64::recip));
        let vertices = moved.window(self.cells.map(|side| side as f64), self.cells.map(|side| side + 1));
        lattice.errors.update(&lattice.field, vertices);

        // The tiles of tier 0 are four cells wide, so the window of cells is halved twice for that tier.
        let mut tiles = vertices.grown(1, self.cells).halved();
        for tier in 0..self.tiers.len() {
            tiles = tiles.halved();
            for place in tiles.places() {
                let range = lattice.gather_range(tier, place);
                // A range that stays the same is not written, so that its block stays shared and fast to read.
                if range != lattice.tiers[tier].get(place) {
                    lattice.tiers[tier].set(place, range);
                }
            }
        }
        lattice.height_range = lattice.range_of_roots();

        lattice.rim.update(&lattice.field, changed);
        lattice.rim_floor = lattice.rim.floor();
        lattice
    }

    /// The indices of the root tiles along x and z. Those of the terrain itself start at 0.
    pub fn root_span(&self, surrounded: bool) -> [Range<i32>; 2] {
        self.cells.map(|side| {
            let roots = (side >> (self.root_level - FRACTION_BITS)) as i32;
            let extra = if surrounded { (roots + 1) / 2 } else { 0 };
            -extra..roots + extra
        })
    }

    /// The root tiles, row by row.
    pub fn roots(&self, surrounded: bool) -> impl Iterator<Item = Tile> + use<> {
        let [columns, rows] = self.root_span(surrounded);
        let level = self.root_level;
        rows.flat_map(move |row| {
            columns.clone().map(move |column| Tile { level, x: column << level, z: row << level })
        })
    }

    /// Where a point of the lattice lies in the unit square.
    pub fn to_unit(&self, x: i32, z: i32) -> [f64; 2] {
        [f64::from(x) * self.unit_per_step[0], f64::from(z) * self.unit_per_step[1]]
    }

    /// The terrain's width and depth, in steps.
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
        // The casts make negative coordinates too large.
        x as u32 <= width as u32 && z as u32 <= depth as u32
    }

    /// The point of the terrain itself that a point of the surround mirrors.
    pub fn fold(&self, x: i32, z: i32) -> [i32; 2] {
        let [width, depth] = self.extent();
        [width - (width - x.abs()).abs(), depth - (depth - z.abs()).abs()]
    }

    /// How far the surface moves at most, in the unit cube, if this vertex or any vertex that depends on it is left
    /// out. `None` for a point that is no corner of a cell.
    pub fn error(&self, x: i32, z: i32) -> Option<f32> {
        let [x, z] = self.fold(x, z);
        let is_corner = (x | z) & (CELL - 1) == 0;
        is_corner.then(|| self.errors.at((x >> FRACTION_BITS) as usize, (z >> FRACTION_BITS) as usize))
    }

    /// The range of heights within a tile of the terrain itself.
    pub fn range(&self, tile: Tile) -> HeightRange {
        let Some(tier) = tile.level.checked_sub(FINEST_STORED_LEVEL) else {
            return self.measure_range(tile);
        };
        self.tiers[tier as usize].get([(tile.x >> tile.level) as usize, (tile.z >> tile.level) as usize])
    }

    /// The range of a tile, from the corners of all the field's cells that the tile touches.
    fn measure_range(&self, tile: Tile) -> HeightRange {
        let [columns, rows] = self.field.cells().map(|cells| cells as f64);
        let in_field_cells = |x: i32, z: i32| {
            let [u, v] = self.to_unit(x, z);
            [u * columns, v * rows]
        };
        let [x0, z0] = in_field_cells(tile.x, tile.z);
        let [x1, z1] = in_field_cells(tile.x + tile.size(), tile.z + tile.size());
        let last_column = (x1.ceil() as usize).min(self.field.columns - 1);
        let last_row = (z1.ceil() as usize).min(self.field.rows - 1);
        let mut range = HeightRange::EMPTY;
        for row in z0 as usize..last_row + 1 {
            self.field.heights.row(row).for_each_run(x0 as usize..last_column + 1, |_, heights| {
                for &height in heights {
                    range = range.union(HeightRange { low: height, high: height });
                }
            });
        }
        if tile.size() < CELL {
            // No edge of a cell climbs more than the cell's range. That limits how far a small tile's ground can
            // lie from the height at the tile's centre.
            let climb = (range.high - range.low) * ((x1 - x0 + z1 - z0) / 2.0) as f32;
            let centre = self.field.interpolate((x0 + x1) / 2.0, (z0 + z1) / 2.0);
            range.low = range.low.max(centre - climb);
            range.high = range.high.min(centre + climb);
        }
        range
    }

    /// The number of tiles in a tier, along x and z.
    fn tiles_in_tier(&self, tier: usize) -> [usize; 2] {
        self.extent().map(|side| (side >> FINEST_STORED_LEVEL) as usize >> tier)
    }

    /// The range of one tile of a tier: from its four children in the tier below, or in tier 0 from the samples.
    fn gather_range(&self, tier: usize, [column, row]: [usize; 2]) -> HeightRange {
        if tier == 0 {
            let level = FINEST_STORED_LEVEL;
            return self.measure_range(Tile { level, x: (column << level) as i32, z: (row << level) as i32 });
        }
        let children = self.tiers[tier - 1].square([column * 2, row * 2]);
        children.as_flattened().iter().copied().fold(HeightRange::EMPTY, HeightRange::union)
    }

    /// The lowest and highest height of all root tiles.
    fn range_of_roots(&self) -> [f32; 2] {
        let roots = &self.tiers[self.tiers.len() - 1];
        let range = roots.iter().copied().fold(HeightRange::EMPTY, HeightRange::union);
        [range.low, range.high]
    }
}
