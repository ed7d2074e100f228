//! What one camera keeps of one sample of clumps: the cells around its focus, and their blocks.
//!
//! Both lie in grids that wrap around, and are just wider than the sample's reach. So a cell that comes into reach on
//! one side takes the slot of a cell that has left on the other.

use std::ops::Range;

use super::cover::{Band, Cover};
use super::cover_block::{
    BLOCK_CELLS, BLOCK_SIDE, Block, BlockMesh, block_of, blocks_over, cells_in, place_in_block,
};
use super::cover_cell::{Card, CoverCell, Planter};
use super::cover_focus::Focus;
use crate::Error;
use crate::gl::Gpu;
use crate::render::light::Light;
use crate::render::scheduler::timing::FRAMES_TO_RENEW_BATCHES;
use crate::world::geometry::frustum::Aabb;
use crate::world::plants::cover_sample::{CellRange, each_cell};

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
    /// What the last plan has seen of the block, if anything.
    sighting: Option<Sighting>,
}

/// The part of a block that is in view.
pub(super) struct Sighting {
    /// From the first cell in view to the last, as `place_in_block` counts them.
    pub places: Range<usize>,
    /// From the eye to the nearest of those cells.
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
        }
    }

    /// The most blocks that can be in view.
    pub fn most_blocks(&self) -> usize {
        self.blocks.slots.len()
    }

    /// Has the cells whose places are `is_outdated` planted again, once they are seen.
    pub fn outdate_where(&mut self, is_outdated: impl Fn([i64; 2]) -> bool) {
        for slot in &mut self.cells.slots {
            slot.is_outdated |= slot.place.is_some_and(&is_outdated);
        }
    }

    /// Finds the cells in view, and plants those that are new. Returns whether all of them are up to date.
    pub fn plan(
        &mut self,
        band: &Band,
        survey: &Survey<impl Fn(&Aabb) -> Option<f64>>,
        planter: &mut Planter,
    ) -> bool {
        self.stony_cells.clear();
        for slot in &mut self.blocks.slots {
            slot.sighting = None;
        }
        let rules = &survey.cover.rules;
        let centre = survey.focus.point;
        let span = band.span(&survey.focus);
        let is_out_of_reach = survey.focus.clearance >= span.end
            || rules.areas.as_ref().is_some_and(|areas| !areas.near(centre.x, centre.z, span.end));
        if is_out_of_reach {
            return true;
        }

        let around = band.sample.cells_around(&centre, span.end);
        let is_seen = |cells: &CellRange| {
            let rough_bounds = band.sample.rough_bounds(cells, &centre, span.end);
            rough_bounds.is_some_and(|bounds| (survey.distance_if_seen)(&bounds).is_some())
        };
        let mut is_settled = true;
        for cells in each_cell(blocks_over(&around)).map(|block| cells_in(block, &around)).filter(is_seen) {
            for place in each_cell(cells) {
                let index = self.cells.index(place);
                let slot = &mut self.cells.slots[index];
                let is_new = slot.place != Some(place);
                if (is_new || slot.is_outdated) && is_seen(&place.map(|at| at..at + 1)) {
                    let has_its_turn =
                        |frame: u64| (frame + index as u64).is_multiple_of(FRAMES_TO_RENEW_BATCHES);
                    if is_new || survey.frame.is_none_or(has_its_turn) {
                        let clumps = band.sample.plant(rules, place);
                        planter.plant(
                            &mut slot.cell,
                            clumps,
                            band.is_outer(),
                            rules,
                            &survey.cover.stone_dressing,
                            survey.light,
                        );
                        slot.place = Some(place);
                        slot.is_outdated = false;
                        // A bare cell can leave its block as it is, unless the block still has cards of that cell.
                        let block_index = self.blocks.index(block_of(place));
                        let held = &mut self.blocks.slots[block_index];
                        held.is_filled &=
                            slot.cell.cards.is_empty() && !held.block.has_cards_at(place_in_block(place));
                    } else {
                        is_settled = false;
                    }
                }
                // A planted cell has a much tighter box.
                if slot.place == Some(place)
                    && let Some(bounds) = &slot.cell.bounds
                    && bounds.distance(&centre) < span.end
                    && survey.focus.range(bounds.reach(&centre)) > span.start
                    && let Some(distance) = (survey.distance_if_seen)(bounds)
                {
                    self.sight(place, distance);
                }
            }
        }
        is_settled
    }

    /// Records that the planted cell at `place` is in view.
    fn sight(&mut self, place: [i64; 2], distance: f64) {
        let index = self.cells.index(place);
        let cell = &self.cells.slots[index].cell;
        if !cell.stones.is_empty() {
            self.stony_cells.push(index);
        }
        if cell.cards.is_empty() {
            return;
        }
        let block_place = block_of(place);
        let block_index = self.blocks.index(block_place);
        let slot = &mut self.blocks.slots[block_index];
        slot.is_filled &= slot.place == block_place;
        slot.place = block_place;
        let at = place_in_block(place);
        let sighting = slot.sighting.get_or_insert(Sighting { places: at..at, distance });
        sighting.places = sighting.places.start.min(at)..sighting.places.end.max(at + 1);
        sighting.distance = sighting.distance.min(distance);
    }

    /// Uploads the blocks in view that have gained cells.
    pub fn fill_blocks(
        &mut self,
        gpu: &Gpu,
        band: &Band,
        columns: u8,
        mesh: &mut BlockMesh,
    ) -> Result<(), Error> {
        for slot in self.blocks.slots.iter_mut().filter(|slot| slot.sighting.is_some() && !slot.is_filled) {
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

    /// The slots of the blocks in view, with the part of each that is seen.
    pub fn blocks_in_view(&self) -> impl Iterator<Item = (usize, &Sighting)> {
        self.blocks
            .slots
            .iter()
            .enumerate()
            .filter_map(|(index, slot)| Some((index, slot.sighting.as_ref()?)))
    }

    pub fn block(&self, slot: usize) -> &Block {
        &self.blocks.slots[slot].block
    }

    /// The cells in view that have stones.
    pub fn stony_cells(&self) -> impl Iterator<Item = &CoverCell> {
        self.stony_cells.iter().map(|&index| &self.cells.slots[index].cell)
    }
}
