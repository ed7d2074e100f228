//! What one camera keeps of one sample of clumps: the cells around its focus, and their blocks.
//!
//! Both lie in grids that wrap around, and are just wider than the sample's reach. So a cell that comes into reach on
//! one side takes the slot of a cell that has left on the other.

use nalgebra::Point3;

use super::cover::{Band, Cover};
use super::cover_block::{
    BLOCK_CELLS, BLOCK_SIDE, Block, BlockMesh, CellSet, block_of, blocks_over, cells_in, place_in_block,
};
use super::cover_cell::{Card, CoverCell, Planter};
use super::cover_focus::Focus;
use crate::Error;
use crate::gl::Gpu;
use crate::render::light::Light;
use crate::render::scheduler::timing::FRAMES_TO_RENEW_BATCHES;
use crate::world::geometry::frustum::Aabb;
use crate::world::plants::cover_sample::{CellRange, each_cell};

/// Cells within this many of their own widths of the eye hold most of the pixels. Each gets a draw call of its own, so
/// that those of all blocks and samples take turns from front to back.
const SINGLE_CELLS: f64 = 1.5;

/// A square of slots that repeats over the world.
struct Wrapped<T> {
    side: i64,
    slots: Vec<T>,
}

impl<T> Wrapped<T> {
    fn new(side: i64, slot: impl FnMut() -> T) -> Self {
        Self { side, slots: std::iter::repeat_with(slot).take((side * side) as usize).collect() }
    }

    fn index(&self, place: [i64; 2]) -> usize {
        let [column, row] = place.map(|at| at.rem_euclid(self.side));
        (row * self.side + column) as usize
    }
}

struct CellSlot {
    /// The cell that the slot holds, if it holds any yet.
    place: Option<[i64; 2]>,
    is_outdated: bool,
    cell: CoverCell,
}

#[derive(Default)]
struct BlockSlot {
    /// The block that the slot holds.
    place: [i64; 2],
    /// Whether `block` has the cards of all its planted cells.
    is_filled: bool,
    block: Block,
}

/// Cells in view that share a draw call.
#[derive(Clone, Copy)]
pub(super) struct Sighting {
    /// The slot of the cells' block.
    pub slot: usize,
    pub cells: CellSet,
    /// The middle of one of the cells, in the world.
    pub middle: Point3<f64>,
    /// From the eye to the nearest of the cells.
    pub distance: f64,
}

/// What a plan needs to know of the frame.
pub(super) struct Survey<'a, F> {
    pub cover: &'a Cover,
    pub light: &'a Light,
    pub focus: Focus,
    /// The distance from the eye to a world box of roots, or `None` if its clumps cannot be seen.
    pub distance_if_seen: F,
    /// Counts the frames. Outdated cells take turns by it. With `None`, none has to wait.
    pub frame: Option<u64>,
}

pub(super) struct CoverGrid {
    cells: Wrapped<CellSlot>,
    blocks: Wrapped<BlockSlot>,
    /// The slots of the cells in view that have stones.
    stony_cells: Vec<usize>,
    /// The cells in view that have cards.
    pub sightings: Vec<Sighting>,
}

impl CoverGrid {
    pub fn new(band: &Band) -> Self {
        let side = band.sample.cells_across();
        let bare_slot = || CellSlot { place: None, is_outdated: false, cell: CoverCell::bare() };
        Self {
            cells: Wrapped::new(side, bare_slot),
            // The cells in reach may start and end within a block.
            blocks: Wrapped::new(side / BLOCK_SIDE + 2, BlockSlot::default),
            stony_cells: Vec::with_capacity((side * side) as usize),
            sightings: Vec::with_capacity((side * side) as usize),
        }
    }

    /// Has the cells whose places are `is_outdated` planted again, once they are seen.
    pub fn outdate_where(&mut self, is_outdated: impl Fn([i64; 2]) -> bool) {
        for slot in &mut self.cells.slots {
            slot.is_outdated |= slot.place.is_some_and(&is_outdated);
        }
    }

    /// Finds the cells in view, and plants their blocks where they are new. Returns whether all of them are up to date.
    pub fn plan(
        &mut self,
        band: &Band,
        survey: &Survey<impl Fn(&Aabb) -> Option<f64>>,
        planter: &mut Planter,
    ) -> bool {
        self.stony_cells.clear();
        self.sightings.clear();
        let rules = &survey.cover.rules;
        let centre = survey.focus.point;
        let span = band.span(&survey.focus);
        let is_out_of_reach = survey.focus.clearance >= span.end
            || rules.areas.as_ref().is_some_and(|areas| !areas.near(centre.x, centre.z, span.end));
        if is_out_of_reach {
            return true;
        }

        let around = band.sample.cells_around(&centre, span.end);
        let rough_bounds = |cells: &CellRange| band.sample.rough_bounds(cells, &centre, span.end);
        let is_seen = |cells: &CellRange| {
            rough_bounds(cells).is_some_and(|bounds| (survey.distance_if_seen)(&bounds).is_some())
        };
        let mut is_settled = true;
        for cells in each_cell(blocks_over(&around)).map(|block| cells_in(block, &around)).filter(is_seen) {
            let is_wanted = |place: [i64; 2]| is_seen(&place.map(|at| at..at + 1));
            if each_cell(cells.clone()).any(|place| self.lacks(place) && is_wanted(place)) {
                // Planting all that is in reach spares the block an upload in each frame of a turn.
                let is_in_reach = |place: &[i64; 2]| rough_bounds(&place.map(|at| at..at + 1)).is_some();
                for place in each_cell(cells.clone()).filter(is_in_reach) {
                    is_settled &= self.renew(place, band, survey, planter);
                }
            }
            self.sight(cells, band, survey);
        }
        is_settled
    }

    /// Whether the cell at `place` is unplanted or outdated.
    fn lacks(&self, place: [i64; 2]) -> bool {
        let slot = &self.cells.slots[self.cells.index(place)];
        slot.place != Some(place) || slot.is_outdated
    }

    /// Plants the cell at `place` if it is new, or if it is outdated and has its turn. Returns whether it is up to date.
    fn renew<F>(&mut self, place: [i64; 2], band: &Band, survey: &Survey<F>, planter: &mut Planter) -> bool {
        if !self.lacks(place) {
            return true;
        }
        let index = self.cells.index(place);
        let slot = &mut self.cells.slots[index];
        let block_index = self.blocks.index(block_of(place));
        let has_its_turn = |frame: u64| (frame + block_index as u64).is_multiple_of(FRAMES_TO_RENEW_BATCHES);
        if slot.place == Some(place) && !survey.frame.is_none_or(has_its_turn) {
            return false;
        }
        let Cover { rules, stone_dressing, .. } = survey.cover;
        let clumps = band.sample.plant(rules, place);
        planter.plant(&mut slot.cell, clumps, band, rules, stone_dressing, survey.light);
        slot.place = Some(place);
        slot.is_outdated = false;
        // A bare cell can leave its block as it is, unless the block still has cards of that cell.
        let held = &mut self.blocks.slots[block_index];
        held.is_filled &= slot.cell.cards.is_empty() && !held.block.has_cards_at(place_in_block(place));
        true
    }

    /// Records which planted `cells` of one block are in view.
    fn sight(&mut self, cells: CellRange, band: &Band, survey: &Survey<impl Fn(&Aabb) -> Option<f64>>) {
        let centre = survey.focus.point;
        let span = band.span(&survey.focus);
        let mut shared: Option<Sighting> = None;
        let mut singles = CellSet::default();
        for place in each_cell(cells) {
            let index = self.cells.index(place);
            let CellSlot { place: held, cell, .. } = &self.cells.slots[index];
            let Some(bounds) = cell.bounds.as_ref().filter(|_| *held == Some(place)) else { continue };
            let is_in_span =
                bounds.distance(&centre) < span.end && survey.focus.range(bounds.reach(&centre)) > span.start;
            let Some(distance) = is_in_span.then(|| (survey.distance_if_seen)(bounds)).flatten() else {
                continue;
            };
            if !cell.stones.is_empty() {
                self.stony_cells.push(index);
            }
            if cell.cards.is_empty() {
                continue;
            }
            let slot = self.blocks.index(block_of(place));
            let block = &mut self.blocks.slots[slot];
            block.is_filled &= block.place == block_of(place);
            block.place = block_of(place);

            let cells = CellSet::default().with(place_in_block(place));
            let alone = Sighting { slot, cells, middle: bounds.centre(), distance };
            if distance < band.sample.cell_width() * SINGLE_CELLS && !band.is_outer() {
                self.sightings.push(alone);
                singles = singles.with(place_in_block(place));
            } else {
                let shared = shared.get_or_insert(alone);
                shared.cells = shared.cells.with(place_in_block(place));
                shared.distance = shared.distance.min(distance);
            }
        }
        self.sightings
            .extend(shared.map(|shared| Sighting { cells: shared.cells.barring(singles), ..shared }));
    }

    /// Uploads the blocks in view that have gained cells.
    pub fn fill_blocks(
        &mut self,
        gpu: &Gpu,
        band: &Band,
        columns: u8,
        mesh: &mut BlockMesh,
    ) -> Result<(), Error> {
        for sighting in &self.sightings {
            let slot = &mut self.blocks.slots[sighting.slot];
            if slot.is_filled {
                continue;
            }
            let mut cells = [None; BLOCK_CELLS];
            for place in each_cell(slot.place.map(|at| at * BLOCK_SIDE..(at + 1) * BLOCK_SIDE)) {
                let held = &self.cells.slots[self.cells.index(place)];
                cells[place_in_block(place)] = (held.place == Some(place)).then_some(&held.cell);
            }
            // An outdated cell may name a picture that the sheet no longer has.
            let outline_of = |card: &Card| band.outlines.get(card.picture(columns));
            slot.block.fill(gpu, mesh, &cells, outline_of)?;
            slot.is_filled = true;
        }
        Ok(())
    }

    pub fn block(&self, slot: usize) -> &Block {
        &self.blocks.slots[slot].block
    }

    /// The cells in view that have stones.
    pub fn stony_cells(&self) -> impl Iterator<Item = &CoverCell> {
        self.stony_cells.iter().map(|&index| &self.cells.slots[index].cell)
    }
}
