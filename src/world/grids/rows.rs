//! A full grid whose copies share everything that they have not changed.
//!
//! The values that the grid was made with stay in one buffer, row by row, and never change. Edits go into blocks
//! that lie over that buffer. So an unedited grid reads like a plain array, and an edit copies only a few blocks.

use std::ops::{Index, Range};
use std::sync::Arc;

use super::block_tree::{BLOCK_SIDE, Block, BlockRow, BlockTree, block_start};

#[derive(Debug, Clone)]
pub(crate) struct Rows<T> {
    columns: usize,
    original: Arc<Vec<T>>,
    /// Where a block exists, it hides `original`.
    changed: BlockTree<T>,
}

impl<T: Copy + Default> Rows<T> {
    /// `values` must be whole rows of `columns` values each.
    pub fn new(values: Vec<T>, columns: usize) -> Self {
        Self { columns, original: Arc::new(values), changed: BlockTree::default() }
    }

    #[inline]
    pub fn get(&self, [column, row]: [usize; 2]) -> T {
        debug_assert!(column < self.columns);
        match self.changed.row(row).values(column) {
            Some(values) => values[column % BLOCK_SIDE],
            None => self.original[row * self.columns + column],
        }
    }

    /// Two rows of two values, of which the first is at the given place. This is faster than four calls of `get`.
    #[inline]
    pub fn square(&self, [column, row]: [usize; 2]) -> [[T; 2]; 2] {
        debug_assert!(column + 1 < self.columns);
        if !self.changed.is_empty() {
            let x = column % BLOCK_SIDE;
            let z = row % BLOCK_SIDE;
            if x + 1 == BLOCK_SIDE || z + 1 == BLOCK_SIDE {
                return self.square_across_blocks([column, row]);
            }
            if let Some(block) = self.changed.row(row).block(column) {
                return [[block[z][x], block[z][x + 1]], [block[z + 1][x], block[z + 1][x + 1]]];
            }
        }
        let values = &self.original[row * self.columns + column..];
        let below = &values[self.columns..][..2];
        [[values[0], values[1]], [below[0], below[1]]]
    }

    #[cold]
    fn square_across_blocks(&self, [column, row]: [usize; 2]) -> [[T; 2]; 2] {
        [row, row + 1].map(|row| [self.get([column, row]), self.get([column + 1, row])])
    }

    #[inline]
    pub fn row(&self, row: usize) -> Row<'_, T> {
        Row { original: &self.original[row * self.columns..][..self.columns], changed: self.changed.row(row) }
    }

    /// All values, row by row.
    pub fn iter(&self) -> impl Iterator<Item = &T> {
        (0..self.original.len() / self.columns).flat_map(move |row| {
            let row = self.row(row);
            (0..self.columns).step_by(BLOCK_SIDE).flat_map(move |column| row.run(column..self.columns))
        })
    }

    pub fn set(&mut self, place: [usize; 2], value: T) {
        self.set_in_row(place, &[value]);
    }

    /// Writes `values` from the given place eastwards. They must end within the row.
    pub fn set_in_row(&mut self, [mut column, row]: [usize; 2], mut values: &[T]) {
        assert!(column + values.len() <= self.columns && row * self.columns < self.original.len());
        while !values.is_empty() {
            let place = [column, row];
            let block = self.changed.block_mut(place, || copy_block(&self.original, self.columns, place));
            let room = &mut block[row % BLOCK_SIDE][column % BLOCK_SIDE..];
            let count = room.len().min(values.len());
            room[..count].copy_from_slice(&values[..count]);
            values = &values[count..];
            column += count;
        }
    }
}

/// The block of `original` that holds `place`. Past the grid's edges the block has `T`'s default.
fn copy_block<T: Copy + Default>(original: &[T], columns: usize, place: [usize; 2]) -> Block<T> {
    let [left, top] = place.map(block_start);
    let width = BLOCK_SIDE.min(columns - left);
    let mut block = [[T::default(); BLOCK_SIDE]; BLOCK_SIDE];
    for (block_row, original_row) in block.iter_mut().zip(original[top * columns..].chunks(columns)) {
        block_row[..width].copy_from_slice(&original_row[left..][..width]);
    }
    block
}

impl<T: Copy + Default + PartialEq> PartialEq for Rows<T> {
    fn eq(&self, other: &Self) -> bool {
        self.columns == other.columns && self.iter().eq(other.iter())
    }
}

/// One row of a grid, indexed by column. After edits its values need not lie side by side in memory.
#[derive(Clone, Copy)]
pub(crate) struct Row<'a, T> {
    original: &'a [T],
    changed: BlockRow<'a, T>,
}

impl<'a, T: Copy> Row<'a, T> {
    /// Passes the values of `columns` to `visit` in order, as slices, each with the column of its first value.
    #[inline]
    pub fn for_each_run(&self, columns: Range<usize>, mut visit: impl FnMut(usize, &'a [T])) {
        if self.changed.is_surely_empty() {
            visit(columns.start, &self.original[columns]);
            return;
        }
        assert!(columns.end <= self.original.len());
        let mut column = columns.start;
        while column < columns.end {
            let run = self.run(column..columns.end);
            visit(column, run);
            column += run.len();
        }
    }

    /// Fills `values` from the column `first` eastwards.
    #[inline]
    pub fn read(&self, first: usize, values: &mut [T]) {
        if self.changed.is_surely_empty() {
            values.copy_from_slice(&self.original[first..][..values.len()]);
        } else {
            self.read_through_blocks(first, values);
        }
    }

    #[cold]
    fn read_through_blocks(self, first: usize, values: &mut [T]) {
        self.for_each_run(first..first + values.len(), |column, run| {
            values[column - first..][..run.len()].copy_from_slice(run);
        });
    }

    /// Fills `values` from the given `columns`, until either ends.
    #[inline]
    pub fn gather(&self, columns: impl Iterator<Item = usize>, values: &mut [T]) {
        // The test stands outside the loop, so that an unedited row pays for it only once.
        if self.changed.is_surely_empty() {
            for (value, column) in values.iter_mut().zip(columns) {
                *value = self.original[column];
            }
        } else {
            self.gather_through_blocks(columns, values);
        }
    }

    /// Looks a block up only when a column leaves the block of the column before.
    fn gather_through_blocks(&self, columns: impl Iterator<Item = usize>, values: &mut [T]) {
        let mut run_start = 0;
        let mut run: &[T] = &[];
        for (value, column) in values.iter_mut().zip(columns) {
            if column.wrapping_sub(run_start) >= run.len() {
                run_start = block_start(column);
                run = self.run(run_start..self.original.len());
            }
            *value = run[column.wrapping_sub(run_start)];
        }
    }

    /// The first values of `columns`, as far as the end of their block.
    #[inline]
    fn run(self, columns: Range<usize>) -> &'a [T] {
        let offset = columns.start % BLOCK_SIDE;
        let count = columns.len().min(BLOCK_SIDE - offset);
        match self.changed.values(columns.start) {
            Some(values) => &values[offset..][..count],
            None => &self.original[columns.start..][..count],
        }
    }
}

impl<T> Index<usize> for Row<'_, T> {
    type Output = T;

    #[inline]
    fn index(&self, column: usize) -> &T {
        match self.changed.values(column) {
            Some(values) => &values[column % BLOCK_SIDE],
            None => &self.original[column],
        }
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::world::geometry::rect::Window;
    use crate::world::math::Random;

    #[test]
    fn every_way_of_reading_agrees_with_a_plain_array_and_copies_keep_their_values() {
        // More than one group each way, and no whole number of blocks.
        const COLUMNS: usize = 545;
        const ROWS: usize = 530;
        let mut random = Random::new(&[1]);
        let mut below = |limit: usize| (random.unit() * limit as f32) as usize;
        let mut plain: Vec<usize> = (0..COLUMNS * ROWS).collect();
        let mut grid = Rows::new(plain.clone(), COLUMNS);
        let mut versions = Vec::new();
        for writes in [0, 1, 150] {
            for _ in 0..writes {
                let column = below(COLUMNS);
                let row = below(ROWS);
                let values: Vec<_> = (column..COLUMNS).take(below(80)).map(|_| below(1000)).collect();
                grid.set_in_row([column, row], &values);
                plain[row * COLUMNS + column..][..values.len()].copy_from_slice(&values);
            }
            versions.push((grid.clone(), plain.clone()));
        }
        for (grid, plain) in versions {
            assert!(grid.iter().eq(&plain));
            for [column, row] in Window::whole([COLUMNS - 1, ROWS - 1]).places() {
                let wanted =
                    [row, row + 1].map(|row| [0, 1].map(|step| plain[row * COLUMNS + column + step]));
                assert_eq!(grid.square([column, row]), wanted);
                assert_eq!(grid.get([column, row]), wanted[0][0]);
            }
            for (row, wanted) in plain.chunks(COLUMNS).enumerate() {
                let first = below(COLUMNS);
                let mut values = vec![0; COLUMNS - first];
                grid.row(row).read(first, &mut values);
                assert_eq!(values, wanted[first..]);
                grid.row(row).gather((first..COLUMNS).rev(), &mut values);
                assert!(values.iter().eq(wanted[first..].iter().rev()));
            }
        }
    }

    #[test]
    fn a_change_copies_about_as_much_of_the_largest_grid_as_of_a_small_one() {
        let bytes_copied = |side: usize| {
            // The zeros take no memory until they are written, which they never are.
            let mut grid = Rows::new(vec![0u8; side * side], side);
            for at in (0..side).step_by(256) {
                grid.set([at, at], 1);
            }
            allocation_counter::measure(|| grid.clone().set([side - 2; 2], 2)).bytes_total
        };
        assert!(bytes_copied(16385) < 2 * bytes_copied(1025));
    }
}
