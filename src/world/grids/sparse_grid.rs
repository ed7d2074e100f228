//! A grid that is mostly empty. Its copies share every block that they have not changed.

use super::block_tree::{BLOCK_SIDE, BlockTree};
use crate::world::geometry::rect::Window;

/// The grid has no fixed size. A place that was never set has `T`'s default.
#[derive(Debug, Clone, Default)]
pub(crate) struct SparseGrid<T> {
    blocks: BlockTree<T>,
}

impl<T: Copy + Default> SparseGrid<T> {
    /// Whether nothing was ever set.
    pub fn is_empty(&self) -> bool {
        self.blocks.is_empty()
    }

    pub fn get(&self, [column, row]: [usize; 2]) -> T {
        match self.blocks.row(row).values(column) {
            Some(values) => values[column % BLOCK_SIDE],
            None => T::default(),
        }
    }

    pub fn set(&mut self, [column, row]: [usize; 2], value: T) {
        let block = self.blocks.block_mut([column, row], || [[T::default(); BLOCK_SIDE]; BLOCK_SIDE]);
        block[row % BLOCK_SIDE][column % BLOCK_SIDE] = value;
    }

    /// The parts of `window` that lie in blocks in which anything was ever set.
    pub fn parts_in_use(&self, window: Window) -> impl Iterator<Item = Window> {
        self.blocks.squares_in(window).map(move |square| square.within(window))
    }
}

impl SparseGrid<bool> {
    /// The places of `window` that are true.
    pub fn marked(&self, window: Window) -> impl Iterator<Item = [usize; 2]> {
        self.parts_in_use(window).flat_map(Window::places).filter(|&place| self.get(place))
    }

    /// Whether `window` has both true and false places.
    pub fn is_mixed(&self, window: Window) -> bool {
        self.marked(window).next().is_some() && window.places().any(|place| !self.get(place))
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn marks_are_found_across_blocks_and_groups_and_a_copy_keeps_its_own() {
        let places = [[31, 0], [32, 5], [2000, 511], [3, 512], [700, 1600]];
        let mut grid = SparseGrid::default();
        for place in places {
            grid.set(place, true);
        }
        let copy = grid.clone();
        grid.set([32, 5], false);
        assert_eq!(Vec::from_iter(copy.marked(Window::whole([usize::MAX; 2]))), places);
        let window = Window { start: [32, 0], end: [2001, 1600] };
        assert_eq!(Vec::from_iter(grid.marked(window)), [[2000, 511]]);
    }
}
