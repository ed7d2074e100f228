//! A rectangle of samples, top row first.

use std::ops::{Add, Mul};

use glam::{Vec2, vec2};
use rayon::prelude::*;

#[derive(Clone, PartialEq)]
pub struct Grid<T = f32> {
    pub width: usize,
    pub height: usize,
    pub cells: Vec<T>,
}

/// What lies beyond a grid's border.
#[derive(Clone, Copy)]
pub enum Edge {
    Wrap,
    Clamp,
}

impl<T: Copy + Send + Sync> Grid<T> {
    pub fn filled(width: usize, height: usize, value: T) -> Self {
        Self { width, height, cells: vec![value; width * height] }
    }

    /// Every cell is computed on its own, so the thread count cannot change the result.
    pub fn from_fn(width: usize, height: usize, value: impl Fn(i32, i32) -> T + Sync) -> Self {
        let mut grid = Self::filled(width, height, value(0, 0));
        grid.cells.par_chunks_mut(width).enumerate().for_each(|(y, row)| {
            for (x, cell) in row.iter_mut().enumerate() {
                *cell = value(x as i32, y as i32);
            }
        });
        grid
    }

    /// Samples a function of the unit square at the cells' centres.
    pub fn tile(size: usize, value: impl Fn(Vec2) -> T + Sync) -> Self {
        Self::from_fn(size, size, |x, y| value((vec2(x as f32, y as f32) + 0.5) / size as f32))
    }

    pub fn map<U: Copy + Send + Sync>(&self, value: impl Fn(i32, i32, T) -> U + Sync) -> Grid<U> {
        Grid::from_fn(self.width, self.height, |x, y| value(x, y, self.at(x, y)))
    }

    pub fn index(&self, x: i32, y: i32, edge: Edge) -> usize {
        let fold = |at: i32, size: usize| match edge {
            Edge::Wrap => at.rem_euclid(size as i32) as usize,
            Edge::Clamp => at.max(0).min(size as i32 - 1) as usize,
        };
        fold(y, self.height) * self.width + fold(x, self.width)
    }

    pub fn get(&self, x: i32, y: i32, edge: Edge) -> T {
        self.cells[self.index(x, y, edge)]
    }

    pub fn at(&self, x: i32, y: i32) -> T {
        self.get(x, y, Edge::Clamp)
    }
}

impl<T: Copy + Send + Sync + Default + Add<Output = T> + Mul<f32, Output = T>> Grid<T> {
    /// Close to a Gaussian whose deviation is `radius` + 0.5 cells: three box filters each way.
    pub fn blurred(&self, radius: i32, edge: Edge) -> Self {
        self.blur_and_transpose(radius, edge).blur_and_transpose(radius, edge)
    }

    fn blur_and_transpose(&self, radius: i32, edge: Edge) -> Self {
        let mut rows = self.clone();
        rows.cells.par_chunks_mut(self.width).for_each(|row| {
            for _ in 0..3 {
                let line = Grid { width: row.len(), height: 1, cells: row.to_vec() };
                let mut sum = (-radius..=radius).fold(T::default(), |sum, x| sum + line.get(x, 0, edge));
                for (x, cell) in (0..).zip(row.iter_mut()) {
                    *cell = sum * ((2 * radius + 1) as f32).recip();
                    sum = sum + (line.get(x + radius + 1, 0, edge) + line.get(x - radius, 0, edge) * -1.0);
                }
            }
        });
        Self::from_fn(self.height, self.width, |x, y| rows.at(y, x))
    }

    /// The mean of each `factor` by `factor` block.
    pub fn shrunk(&self, factor: usize) -> Self {
        let n = factor as i32;
        Self::from_fn(self.width / factor, self.height / factor, |x, y| {
            let block = (0..n * n).map(|i| self.at(x * n + i % n, y * n + i / n));
            block.fold(T::default(), Add::add) * ((n * n) as f32).recip()
        })
    }

    /// Halves the spacing of a grid of corner samples, with Catmull-Rom interpolation.
    pub fn refined(&self) -> Self {
        let widen = |grid: &Self| {
            Self::from_fn(grid.height, grid.width * 2 - 1, |row, fine| {
                let at = |step: i32| grid.at(fine / 2 + step, row);
                if fine % 2 == 0 { at(0) } else { (at(0) + at(1)) * 0.5625 + (at(-1) + at(2)) * -0.0625 }
            })
        };
        widen(&widen(self))
    }

    /// Interpolates linearly between the cells around a point given in cells.
    pub fn sample(&self, point: Vec2) -> T {
        let (cell, f) = (point.floor().as_ivec2(), point - point.floor());
        let row = |y| self.at(cell.x, y) * (1.0 - f.x) + self.at(cell.x + 1, y) * f.x;
        row(cell.y) * (1.0 - f.y) + row(cell.y + 1) * f.y
    }

    pub fn mean(&self) -> T {
        let mean =
            |cells: &[T]| cells.iter().fold(T::default(), |a, &b| a + b) * (cells.len() as f32).recip();
        mean(&self.cells.chunks(self.width).map(mean).collect::<Vec<_>>())
    }
}

impl Grid {
    /// The rise per cell, rightward and downward.
    pub fn gradient(&self, x: i32, y: i32, edge: Edge) -> Vec2 {
        let at = |dx, dy| self.get(x + dx, y + dy, edge);
        vec2(at(1, 0) - at(-1, 0), at(0, 1) - at(0, -1)) * 0.5
    }

    /// Cell indices from the lowest value to the highest.
    pub fn ascending(&self) -> Vec<usize> {
        let key = |value: f32| if value < 0.0 { !value.to_bits() } else { value.to_bits() | 1 << 31 };
        let mut keys: Vec<u64> = (0..).zip(&self.cells).map(|(i, &v)| u64::from(key(v)) << 32 | i).collect();
        keys.par_sort_unstable();
        keys.into_iter().map(|key| key as u32 as usize).collect()
    }
}
