//! The cards of a square of cells in one buffer, so that one call draws them.
//!
//! Small cells are quick to plant and are culled closely, but a call for each would be too many. A block holds those
//! of its cells that have been planted, in Z-order. It is drawn from the first cell that is in view to the last.
//!
//! Grass overlaps many times, and the depth test spares only what is drawn after its cover. So the indices list the
//! grass four times, from front to back for each of four headings.

use std::ops::Range;

use arrayvec::ArrayVec;
use nalgebra::{Point3, Vector3};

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

/// A diagonal direction in which cards are sorted. Each field tells whether the coordinate falls along the heading.
#[derive(Clone, Copy, PartialEq)]
pub(super) struct Heading {
    x_falls: bool,
    z_falls: bool,
}

impl Heading {
    /// In the order of their `number`.
    const ALL: [Self; 4] = [
        Self { x_falls: false, z_falls: false },
        Self { x_falls: true, z_falls: false },
        Self { x_falls: false, z_falls: true },
        Self { x_falls: true, z_falls: true },
    ];

    /// The heading that is nearest to a direction in the world.
    pub fn along(direction: &Vector3<f64>) -> Self {
        Self { x_falls: direction.x < 0.0, z_falls: direction.z < 0.0 }
    }

    fn number(self) -> usize {
        usize::from(self.x_falls) + 2 * usize::from(self.z_falls)
    }

    /// Turns a cell's `place_in_block` into its place from front to back, or the other way round. In Z-order the even
    /// bits are the column's and the odd bits the row's, so flipping them mirrors the block.
    fn reorder(self, place: usize) -> usize {
        place ^ (self.number() * 0b0101)
    }

    /// How far along the heading a root lies, in no particular unit.
    fn depth_of(self, [x, _, z]: [f32; 3]) -> f32 {
        (if self.x_falls { -x } else { x }) + (if self.z_falls { -z } else { z })
    }
}

/// A cell's place in the Z-order of its block.
pub(super) fn place_in_block(cell: [i64; 2]) -> usize {
    let [column, row] = cell.map(|at| at.rem_euclid(BLOCK_SIDE) as usize);
    Z_ORDER[row][column]
}

/// Which cells of a block are to be drawn, by their `place_in_block`.
#[derive(Clone, Copy, Default)]
pub(super) struct CellSet {
    /// One bit for each cell that is to be drawn.
    wanted: u16,
    /// One bit for each cell that must not be, since it has a draw call of its own.
    barred: u16,
}

impl CellSet {
    pub fn with(self, place: usize) -> Self {
        Self { wanted: self.wanted | 1 << place, ..self }
    }

    /// Bars the cells that `other` wants.
    pub fn barring(self, other: Self) -> Self {
        Self { barred: other.wanted, ..self }
    }

    /// The fewest runs along a heading that hold all wanted cells and no barred cell.
    fn runs(self, heading: Heading) -> impl Iterator<Item = Range<usize>> {
        let has = move |bits: u16, at: usize| bits >> heading.reorder(at) & 1 == 1;
        let mut next = 0;
        std::iter::from_fn(move || {
            let first = (next..BLOCK_CELLS).find(|&at| has(self.wanted, at))?;
            next = (first + 1..BLOCK_CELLS).find(|&at| has(self.barred, at)).unwrap_or(BLOCK_CELLS);
            let last = (first..next).rfind(|&at| has(self.wanted, at))?;
            Some(first..last + 1)
        })
    }
}

/// A part of a block's buffer. Flowers come apart from grass, since their petals take a second texture.
#[derive(Clone, Copy, PartialEq)]
pub(super) enum Plants {
    Grass,
    Flowers,
}

/// A card whose corners are in a `BlockMesh`.
#[derive(Clone)]
struct Fan {
    root: [f32; 3],
    corners: Range<u16>,
}

/// The memory in which one block after another is put together.
pub(super) struct BlockMesh {
    corners: Vec<Card>,
    indices: Vec<u16>,
    /// The cards of one kind of `Plants`, for each `place_in_block`.
    fans: Box<[ArrayVec<Fan, MOST_IN_CELL>; BLOCK_CELLS]>,
}

impl BlockMesh {
    pub fn new() -> Self {
        let cards = BLOCK_CELLS * MOST_IN_CELL;
        Self {
            corners: Vec::with_capacity(cards * MOST_CORNERS),
            indices: Vec::with_capacity(cards * (MOST_CORNERS - 2) * 3 * Heading::ALL.len()),
            fans: Box::default(),
        }
    }

    /// Adds the corners of the `plants` in `cells`, with their roots relative to `origin`, and lists them in `fans`.
    fn add_corners<'a>(
        &mut self,
        plants: Plants,
        cells: &[Option<&CoverCell>; BLOCK_CELLS],
        origin: &Point3<f64>,
        outline_of: impl Fn(&Card) -> Option<&'a Outline>,
    ) {
        for (fans, cell) in self.fans.iter_mut().zip(cells) {
            fans.clear();
            let Some(cell) = cell else { continue };
            let offset = (cell.origin - origin).cast::<f32>();
            for card in cell.cards.iter().filter(|card| card.is_flower() == (plants == Plants::Flowers)) {
                let Some(outline) = outline_of(card) else { continue };
                let mut moved = *card;
                moved.root = [0, 1, 2].map(|axis| card.root[axis] + offset[axis]);
                let first = self.corners.len() as u16;
                self.corners.extend(outline.iter().map(|&corner| {
                    moved.corner = corner;
                    moved
                }));
                fans.push(Fan { root: moved.root, corners: first..self.corners.len() as u16 });
            }
        }
    }

    /// Adds the triangles of `fans`, from front to back along a heading.
    fn add_triangles(&mut self, heading: Heading) -> CellStarts {
        let mut starts = [0; BLOCK_CELLS + 1];
        for (at, start) in starts[..BLOCK_CELLS].iter_mut().enumerate() {
            *start = self.indices.len();
            let fans = &mut self.fans[heading.reorder(at)];
            fans.sort_unstable_by(|a, b| heading.depth_of(a.root).total_cmp(&heading.depth_of(b.root)));
            for Fan { corners, .. } in fans.iter() {
                for last in corners.start + 2..corners.end {
                    self.indices.extend_from_slice(&[corners.start, last - 1, last]);
                }
            }
        }
        starts[BLOCK_CELLS] = self.indices.len();
        starts
    }
}

/// The index at which each cell starts, in the order of one heading, and then the index at which the last ends.
type CellStarts = [usize; BLOCK_CELLS + 1];

#[derive(Default)]
pub(super) struct Block {
    /// `None` until the block first has a card.
    geometry: Option<Geometry<Card>>,
    /// The world point that the roots are relative to.
    pub origin: Point3<f64>,
    /// One for each heading.
    grass_starts: [CellStarts; Heading::ALL.len()],
    /// Flowers are too few to hide each other, and are listed along the first heading alone.
    flower_starts: CellStarts,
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
        mesh.add_corners(Plants::Grass, cells, &self.origin, &outline_of);
        self.grass_starts = Heading::ALL.map(|heading| mesh.add_triangles(heading));
        mesh.add_corners(Plants::Flowers, cells, &self.origin, &outline_of);
        self.flower_starts = mesh.add_triangles(Heading::ALL[0]);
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
        [&self.grass_starts[0], &self.flower_starts].iter().any(|starts| starts[place] < starts[place + 1])
    }

    /// Draws the `plants` of some `cells`, and of those that lie between them, from front to back along a heading.
    pub fn draw(&self, plants: Plants, cells: CellSet, heading: Heading) {
        let Some(geometry) = &self.geometry else { return };
        let (starts, heading) = match plants {
            Plants::Grass => (&self.grass_starts[heading.number()], heading),
            Plants::Flowers => (&self.flower_starts, Heading::ALL[0]),
        };
        for run in cells.runs(heading) {
            geometry.draw_part(Primitive::Triangles, starts[run.start]..starts[run.end]);
        }
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::world::plants::cover_sample::each_cell;

    #[test]
    fn a_run_passes_over_unwanted_cells_but_ends_at_a_barred_one() {
        let set_of = |places: &[usize]| places.iter().fold(CellSet::default(), |set, &place| set.with(place));
        let cells = set_of(&[1, 4, 9, 15]).barring(set_of(&[0, 6]));
        assert_eq!(Vec::from_iter(cells.runs(Heading::ALL[0])), [1..5, 9..16]);
    }

    #[test]
    fn along_each_heading_no_cell_comes_before_a_neighbour_that_lies_in_front_of_it() {
        for [x, z] in [[1, 1], [-1, 1], [1, -1], [-1, -1]] {
            let heading = Heading::along(&Vector3::new(x, 0, z).cast());
            let turn_of =
                |cell| CellSet::default().with(place_in_block(cell)).runs(heading).next().unwrap().start;
            for [column, row] in each_cell([0..BLOCK_SIDE, 0..BLOCK_SIDE]) {
                let behind = [[column + x, row], [column, row + z]];
                for cell in behind.into_iter().filter(|&cell| block_of(cell) == [0, 0]) {
                    assert!(turn_of([column, row]) < turn_of(cell), "{cell:?} along {x}, {z}");
                }
            }
        }
    }
}
