//! A mask with one bit for each sample of a grid, and a search for the connected regions of set bits.

use std::ops::Range;

use rayon::prelude::*;

#[derive(Clone)]
pub(super) struct Mask {
    size: [usize; 2],
    words_per_row: usize,
    /// The bits past a row's end are clear.
    words: Vec<u64>,
}

/// Some adjacent columns of a row. A grid's sides fit in 16 bits.
#[derive(Clone)]
pub(super) struct Run {
    row: u16,
    columns: Range<u16>,
}

impl Run {
    /// The column and row of each sample in the run.
    pub fn places(&self) -> impl ExactSizeIterator<Item = [usize; 2]> + use<> {
        let row = usize::from(self.row);
        self.columns.clone().map(move |column| [column.into(), row])
    }
}

impl Mask {
    pub fn new(size: [usize; 2]) -> Self {
        let words_per_row = size[0].div_ceil(64);
        Self { size, words_per_row, words: vec![0; words_per_row * size[1]] }
    }

    /// Sets the bit of each value that passes `test`.
    pub fn of(values: &[f32], width: usize, test: impl Fn(f32) -> bool + Sync) -> Self {
        let mut mask = Self::new([width, values.len() / width]);
        mask.words.par_chunks_mut(mask.words_per_row).zip(values.par_chunks(width)).for_each(
            |(words, row)| {
                for (word, part) in words.iter_mut().zip(row.chunks(64)) {
                    *word = part.iter().rev().fold(0, |bits, value| bits << 1 | u64::from(test(*value)));
                }
            },
        );
        mask
    }

    #[inline]
    pub fn get(&self, [x, y]: [usize; 2]) -> bool {
        self.words[y * self.words_per_row + x / 64] >> (x % 64) & 1 == 1
    }

    #[inline]
    pub fn set(&mut self, [x, y]: [usize; 2], bit: bool) {
        let word = &mut self.words[y * self.words_per_row + x / 64];
        *word = *word & !(1 << (x % 64)) | u64::from(bit) << (x % 64);
    }

    pub fn add(&mut self, region: &[Run]) {
        for place in region.iter().flat_map(Run::places) {
            self.set(place, true);
        }
    }

    pub fn count(&self) -> usize {
        self.words.iter().map(|word| word.count_ones() as usize).sum()
    }

    /// The columns that are set in a row.
    pub fn columns(&self, y: usize) -> impl Iterator<Item = usize> {
        let words = self.words[y * self.words_per_row..][..self.words_per_row].iter().enumerate();
        words.flat_map(|(index, &word)| {
            // Each step clears the lowest set bit.
            let rests = std::iter::successors(Some(word), |rest| Some(rest & rest.wrapping_sub(1)));
            rests.take_while(|rest| *rest != 0).map(move |rest| index * 64 + rest.trailing_zeros() as usize)
        })
    }

    pub fn touches_edge(&self) -> bool {
        let [last_column, last_row] = self.size.map(|side| side - 1);
        [0, last_row].iter().any(|y| self.columns(*y).next().is_some())
            || (0..=last_row).any(|y| self.get([0, y]) || self.get([last_column, y]))
    }

    /// Writes `value` to each sample whose bit is set.
    pub fn paint(&self, values: &mut [f32], value: f32) {
        let rows = values.par_chunks_mut(self.size[0]).enumerate();
        rows.for_each(|(y, row)| self.columns(y).for_each(|x| row[x] = value));
    }

    /// Combines two masks, a word at a time. `merge` must leave clear any bit that is clear in both masks.
    pub fn merged(mut self, other: &Self, merge: fn(u64, u64) -> u64) -> Self {
        for (own, other) in self.words.iter_mut().zip(&other.words) {
            *own = merge(*own, *other);
        }
        self
    }

    /// A copy in which the eight neighbours of each set place are also set.
    pub fn grown(&self) -> Self {
        let mut grown = self.clone();
        let count = self.words_per_row;
        grown.words.par_chunks_mut(count).enumerate().for_each(|(y, row)| {
            let rows = [y.saturating_sub(1), y, (y + 1).min(self.size[1] - 1)];
            // One word of this row, joined with the words above and below it.
            let tall = |index: usize| {
                if index < count {
                    rows.iter().fold(0, |bits, y| bits | self.words[y * count + index])
                } else {
                    0
                }
            };
            for (index, word) in row.iter_mut().enumerate() {
                let here = tall(index);
                let from_west = tall(index.wrapping_sub(1)) >> 63;
                let from_east = tall(index + 1) << 63;
                *word = here | here << 1 | here >> 1 | from_west | from_east;
            }
            row[count - 1] &= u64::MAX >> (count * 64 - self.size[0]);
        });
        grown
    }

    /// Calls `visit` with each region of set places that touch by a side or a corner.
    pub fn for_each_region(mut self, mut visit: impl FnMut(&[Run])) {
        let mut region = Vec::new();
        for index in 0..self.words.len() {
            while self.words[index] != 0 {
                let x = index % self.words_per_row * 64 + self.words[index].trailing_zeros() as usize;
                self.take_region([x, index / self.words_per_row], &mut region);
                visit(&region);
            }
        }
    }

    /// Clears the region that contains `seed`, by a flood fill of whole runs, and replaces `region` with its runs.
    fn take_region(&mut self, seed: [usize; 2], region: &mut Vec<Run>) {
        region.clear();
        region.push(self.take_run(seed));
        // The runs from `next` on have not had their neighbours searched yet.
        let mut next = 0;
        while let Some(Run { row, columns }) = region.get(next).cloned() {
            next += 1;
            let left = usize::from(columns.start.saturating_sub(1));
            let right = (usize::from(columns.end) + 1).min(self.size[0]);
            for y in [usize::from(row).wrapping_sub(1), usize::from(row) + 1] {
                for x in left..right {
                    if y < self.size[1] && self.get([x, y]) {
                        region.push(self.take_run([x, y]));
                    }
                }
            }
        }
    }

    /// Clears the run that contains a set place, and returns the run.
    fn take_run(&mut self, [x, y]: [usize; 2]) -> Run {
        let start = (0..x).rev().find(|x| !self.get([*x, y])).map_or(0, |gap| gap + 1);
        let end = (x..self.size[0]).find(|x| !self.get([*x, y])).unwrap_or(self.size[0]);
        for column in start..end {
            self.set([column, y], false);
        }
        Run { row: y as u16, columns: start as u16..end as u16 }
    }
}
