//! Square blocks of a grid, in a shallow tree whose copies share every node that they have not changed.
//!
//! The tree has three levels. A *block* holds values, a *group* is a square of blocks, and a *band* is a row of
//! groups. Changing a value copies one node of each level and the list of bands. On the largest heightmap a band
//! and that list have only 33 entries each, so the cost of a change hardly depends on the grid's size.

use std::sync::Arc;

use crate::world::geometry::rect::Window;

/// The values along a side of a block.
pub(super) const BLOCK_SIDE: usize = 32;
/// The blocks along a side of a group.
const GROUP_BLOCKS: usize = 16;
/// The values along a side of a group.
const GROUP_SIDE: usize = GROUP_BLOCKS * BLOCK_SIDE;

/// Values, row by row.
pub(super) type Block<T> = [[T; BLOCK_SIDE]; BLOCK_SIDE];
/// Blocks, row by row.
type Group<T> = [[Option<Arc<Block<T>>>; GROUP_BLOCKS]; GROUP_BLOCKS];
/// Groups from west to east, up to the last that exists.
type Band<T> = [Option<Arc<Group<T>>>];

/// A block exists only once something in it has been written. All columns and rows count values, not blocks.
#[derive(Debug, Clone, Default)]
pub(super) struct BlockTree<T> {
    /// From north to south, up to the last band that has a block.
    bands: Vec<Arc<Band<T>>>,
}

impl<T: Copy + Default> BlockTree<T> {
    pub fn is_empty(&self) -> bool {
        self.bands.is_empty()
    }

    /// The blocks that `row` passes through.
    #[inline]
    pub fn row(&self, row: usize) -> BlockRow<'_, T> {
        let band: &Band<T> = match self.bands.get(row / GROUP_SIDE) {
            Some(band) => band,
            None => &[],
        };
        BlockRow { band, row }
    }

    /// The block that holds a place, unshared so that it can be changed. `create` makes a missing block.
    pub fn block_mut(
        &mut self,
        [column, row]: [usize; 2],
        create: impl FnOnce() -> Block<T>,
    ) -> &mut Block<T> {
        let band_index = row / GROUP_SIDE;
        if band_index >= self.bands.len() {
            self.bands.resize_with(band_index + 1, Arc::default);
        }
        let band = &mut self.bands[band_index];

        let group_index = column / GROUP_SIDE;
        if group_index >= band.len() {
            *band = (0..=group_index).map(|index| band.get(index).cloned().flatten()).collect();
        }
        let group = Arc::make_mut(band)[group_index].get_or_insert_with(Arc::default);

        let block = &mut Arc::make_mut(group)[index_in_group(row)][index_in_group(column)];
        Arc::make_mut(block.get_or_insert_with(|| Arc::new(create())))
    }

    /// The square of each existing block that reaches into `window`, row by row.
    pub fn squares_in(&self, window: Window) -> impl Iterator<Item = Window> {
        let [left, top] = window.start.map(block_start);
        let bottom = window.end[1].min(self.bands.len() * GROUP_SIDE);
        (top..bottom).step_by(BLOCK_SIDE).flat_map(move |row| {
            let blocks = self.row(row);
            let right = window.end[0].min(blocks.band.len() * GROUP_SIDE);
            (left..right).step_by(BLOCK_SIDE).filter(move |&column| blocks.block(column).is_some()).map(
                move |column| Window { start: [column, row], end: [column + BLOCK_SIDE, row + BLOCK_SIDE] },
            )
        })
    }
}

/// The blocks along one row of values.
#[derive(Clone, Copy)]
pub(super) struct BlockRow<'a, T> {
    band: &'a Band<T>,
    row: usize,
}

impl<'a, T> BlockRow<'a, T> {
    /// A quick test. If it is true, no block holds any of the row; if it is false, a block may.
    #[inline]
    pub fn is_surely_empty(&self) -> bool {
        self.band.is_empty()
    }

    /// The block that holds `column`, if that block exists.
    #[inline]
    pub fn block(&self, column: usize) -> Option<&'a Block<T>> {
        let group = self.band.get(column / GROUP_SIDE)?.as_deref()?;
        group[index_in_group(self.row)][index_in_group(column)].as_deref()
    }

    /// The row's values within the block that holds `column`, if that block exists.
    #[inline]
    pub fn values(&self, column: usize) -> Option<&'a [T; BLOCK_SIDE]> {
        Some(&self.block(column)?[self.row % BLOCK_SIDE])
    }
}

/// The first column, or row, of the block that holds a column or row of values.
#[inline]
pub(super) fn block_start(coordinate: usize) -> usize {
    coordinate - coordinate % BLOCK_SIDE
}

/// Which of a group's columns, or rows, of blocks holds a column or row of values.
#[inline]
fn index_in_group(coordinate: usize) -> usize {
    coordinate / BLOCK_SIDE % GROUP_BLOCKS
}
