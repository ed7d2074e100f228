//! The cards of a square of cells in one buffer, so that one call draws them.
//!
//! Small cells are quick to plant and are culled closely, but a call for each would be too many. A block holds those
//! of its cells that have been planted, in Z-order. It is drawn from the first cell that is in view to the last.

use std::ops::Range;

use nalgebra::Point3;

use super::cover_cell::{Card, CoverCell};
use super::cover_sheet::{MOST_CORNERS, Outline};
use crate::Error;
use crate::gl::{Attribute, Geometry, Gpu, Primitive};
use crate::world::plants::cover_sample::{CellRange, MOST_IN_CELL};

/// The fields of `Card`, as the GPU reads them.
pub(super) const LAYOUT: &[Attribute] = &[
    Attribute::Floats(4),
    Attribute::Fractions,
    Attribute::Fractions,
    Attribute::Fractions,
    Attribute::Bytes,
];

/// The cells along a side of a block.
pub(super) const BLOCK_SIDE: i64 = 4;
/// For each row and column of a block's cells, the cell's place in the buffer.
const Z_ORDER: [[usize; BLOCK_SIDE as usize]; BLOCK_SIDE as usize] =
    [[0, 1, 4, 5], [2, 3, 6, 7], [8, 9, 12, 13], [10, 11, 14, 15]];
/// The cells in a block.
pub(super) const BLOCK_CELLS: usize = (BLOCK_SIDE * BLOCK_SIDE) as usize;

/// The block that a cell lies in.
pub(super) fn block_of(cell: [i64; 2]) -> [i64; 2] {
    cell.map(|at| at.div_euclid(BLOCK_SIDE))
}

/// The columns and the rows of the blocks that hold some `cells`.
pub(super) fn blocks_over(cells: &CellRange) -> CellRange {
    cells.each_ref().map(|span| span.start.div_euclid(BLOCK_SIDE)..(span.end - 1).div_euclid(BLOCK_SIDE) + 1)
}

/// Those of some `cells` that lie in a `block`.
pub(super) fn cells_in(block: [i64; 2], cells: &CellRange) -> CellRange {
    [0, 1].map(|axis| {
        let first = block[axis] * BLOCK_SIDE;
        first.max(cells[axis].start)..first.saturating_add(BLOCK_SIDE).min(cells[axis].end)
    })
}

/// A cell's place in the buffer of its block.
pub(super) fn place_in_block(cell: [i64; 2]) -> usize {
    let [column, row] = cell.map(|at| at.rem_euclid(BLOCK_SIDE) as usize);
    Z_ORDER[row][column]
}

/// A part of a block's buffer. Flowers come apart from grass, since their petals take a second texture.
#[derive(Clone, Copy, PartialEq)]
pub(super) enum Plants {
    Grass,
    Flowers,
}

/// The memory in which one block after another is put together.
pub(super) struct BlockMesh {
    corners: Vec<Card>,
    indices: Vec<u16>,
}

impl BlockMesh {
    pub fn new() -> Self {
        let cards = BLOCK_CELLS * MOST_IN_CELL;
        Self {
            corners: Vec::with_capacity(cards * MOST_CORNERS),
            indices: Vec::with_capacity(cards * (MOST_CORNERS - 2) * 3),
        }
    }

    fn add(&mut self, card: Card, outline: &Outline) {
        let first = self.corners.len() as u16;
        self.corners.extend(outline.iter().map(|&corner| {
            let mut at_corner = card;
            at_corner.corner = corner;
            at_corner
        }));
        for last in first + 2..self.corners.len() as u16 {
            self.indices.extend_from_slice(&[first, last - 1, last]);
        }
    }
}

#[derive(Default)]
pub(super) struct Block {
    /// `None` until the block first has a card.
    geometry: Option<Geometry<Card>>,
    /// The world point that the roots are relative to.
    pub origin: Point3<f64>,
    /// For each kind of `Plants`, the index at which each cell starts, and then the index at which the last ends.
    starts: [[usize; BLOCK_CELLS + 1]; 2],
}

impl Block {
    /// Replaces the cards by those of `cells`, which are in the order of `place_in_block`. `outline_of` cuts a card.
    pub fn fill<'a>(
        &mut self,
        gpu: &Gpu,
        mesh: &mut BlockMesh,
        cells: &[Option<&CoverCell>; BLOCK_CELLS],
        outline_of: impl Fn(&Card) -> Option<&'a Outline>,
    ) -> Result<(), Error> {
        mesh.corners.clear();
        mesh.indices.clear();
        if let Some(cell) = cells.iter().flatten().find(|cell| !cell.cards.is_empty()) {
            self.origin = cell.origin;
        }
        for plants in [Plants::Grass, Plants::Flowers] {
            let starts = &mut self.starts[plants as usize];
            for (start, cell) in starts.iter_mut().zip(cells) {
                *start = mesh.indices.len();
                let Some(cell) = cell else { continue };
                let offset = (cell.origin - self.origin).cast::<f32>();
                for card in cell.cards.iter().filter(|card| card.is_flower() == (plants == Plants::Flowers)) {
                    let Some(outline) = outline_of(card) else { continue };
                    let mut moved = *card;
                    moved.root = [0, 1, 2].map(|axis| card.root[axis] + offset[axis]);
                    mesh.add(moved, outline);
                }
            }
            starts[BLOCK_CELLS] = mesh.indices.len();
        }
        if mesh.indices.is_empty() {
            return Ok(());
        }
        let geometry = match &mut self.geometry {
            Some(geometry) => geometry,
            empty => empty.insert(Geometry::new(gpu, LAYOUT)?),
        };
        geometry.replace(&mesh.corners, &mesh.indices);
        Ok(())
    }

    /// Whether the buffer holds cards of the cell with this `place_in_block`.
    pub fn has_cards_at(&self, place: usize) -> bool {
        self.starts.iter().any(|starts| starts[place] < starts[place + 1])
    }

    /// Draws the `plants` of the cells whose `place_in_block` is among `places`.
    pub fn draw(&self, plants: Plants, places: &Range<usize>) {
        let starts = &self.starts[plants as usize];
        if let Some(geometry) = &self.geometry {
            geometry.draw_part(Primitive::Triangles, starts[places.start]..starts[places.end]);
        }
    }
}
