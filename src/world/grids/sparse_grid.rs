//! A grid that is mostly empty. Its copies share every block that they have not changed.

use std::sync::Arc;

use crate::world::geometry::rect::Window;

const SIDE: usize = 32;

type Block<T> = Arc<[T; SIDE * SIDE]>;

/// Rows of blocks. What was never set has `T`'s default.
#[derive(Debug, Clone, Default)]
pub(crate) struct SparseGrid<T>(Vec<Arc<Vec<Option<Block<T>>>>>);

impl<T: Copy + Default> SparseGrid<T> {
    /// Whether nothing was ever set.
    pub fn is_empty(&self) -> bool {
        self.0.is_empty()
    }

    pub fn get(&self, [column, row]: [usize; 2]) -> T {
        let block = self.0.get(row / SIDE).and_then(|blocks| blocks.get(column / SIDE)?.as_ref());
        block.map_or(T::default(), |block| block[row % SIDE * SIDE + column % SIDE])
    }

    pub fn set(&mut self, [column, row]: [usize; 2], value: T) {
        self.0.resize_with(self.0.len().max(row / SIDE + 1), Arc::default);
        let blocks = Arc::make_mut(&mut self.0[row / SIDE]);
        blocks.resize(blocks.len().max(column / SIDE + 1), None);
        let block = blocks[column / SIDE].get_or_insert_with(|| Arc::new([T::default(); SIDE * SIDE]));
        Arc::make_mut(block)[row % SIDE * SIDE + column % SIDE] = value;
    }

    /// The parts of `window` in which anything was set.
    pub fn parts_in_use(&self, window: Window) -> impl Iterator<Item = Window> {
        let span = move |axis: usize| (window.start[axis] / SIDE, window.end[axis].div_ceil(SIDE));
        let ((left, right), (top, bottom)) = (span(0), span(1));
        let blocks = self.0.iter().enumerate().take(bottom).skip(top).flat_map(move |(row, blocks)| {
            let used = blocks.iter().enumerate().take(right).skip(left).filter(|(_, block)| block.is_some());
            used.map(move |(column, _)| [column * SIDE, row * SIDE])
        });
        blocks.map(move |start| Window { start, end: start.map(|at| at + SIDE) }.within(window))
    }
}

impl SparseGrid<bool> {
    /// The places of `window` that are set.
    pub fn marked(&self, window: Window) -> impl Iterator<Item = [usize; 2]> {
        self.parts_in_use(window).flat_map(Window::places).filter(|&place| self.get(place))
    }

    /// Whether `window` has places of both kinds.
    pub fn is_mixed(&self, window: Window) -> bool {
        self.marked(window).next().is_some() && window.places().any(|place| !self.get(place))
    }
}
