//! Rectangles on the map, and on a grid.

use std::ops::Range;

/// In a terrain's unit square, or around it. Its edges belong to it.
#[derive(Debug, Clone, Copy, PartialEq)]
pub(crate) struct Rect {
    pub min: [f64; 2],
    pub max: [f64; 2],
}

impl Rect {
    pub const UNIT: Self = Self { min: [0.0; 2], max: [1.0; 2] };
    pub const EVERYWHERE: Self = Self { min: [-1e9; 2], max: [1e9; 2] };

    pub fn contains(&self, at: [f64; 2]) -> bool {
        self.overlaps(&Self { min: at, max: at })
    }

    pub fn distance(&self, at: [f64; 2]) -> f64 {
        let [x, z] = [0, 1].map(|axis| at[axis] - at[axis].clamp(self.min[axis], self.max[axis]));
        x.hypot(z)
    }

    pub fn overlaps(&self, other: &Self) -> bool {
        (0..2).all(|axis| self.min[axis] <= other.max[axis] && other.min[axis] <= self.max[axis])
    }

    pub fn overlaps_any(&self, others: &[Self]) -> bool {
        others.iter().any(|other| self.overlaps(other))
    }

    pub fn union(&self, other: &Self) -> Self {
        Self {
            min: [0, 1].map(|axis| self.min[axis].min(other.min[axis])),
            max: [0, 1].map(|axis| self.max[axis].max(other.max[axis])),
        }
    }

    pub fn grown(&self, margins: [f64; 2]) -> Self {
        Self {
            min: [0, 1].map(|axis| self.min[axis] - margins[axis]),
            max: [0, 1].map(|axis| self.max[axis] + margins[axis]),
        }
    }

    /// Up to four strips that cover what of it lies outside `hole`.
    pub fn without(&self, hole: &Self) -> impl Iterator<Item = Self> {
        let mut rest = *self;
        let strips = [0, 1].map(|axis| {
            let (mut before, mut after) = (rest, rest);
            (before.max[axis], after.min[axis]) =
                (rest.max[axis].min(hole.min[axis]), rest.min[axis].max(hole.max[axis]));
            (rest.min[axis], rest.max[axis]) =
                (rest.min[axis].max(hole.min[axis]), rest.max[axis].min(hole.max[axis]));
            [before, after]
        });
        strips.into_iter().flatten().filter(|strip| strip.size().iter().all(|&side| side > 0.0))
    }

    pub fn size(&self) -> [f64; 2] {
        [0, 1].map(|axis| self.max[axis] - self.min[axis])
    }

    /// The places within it, of a grid whose `places` stand at 0, 1 / `scale` and so on.
    pub fn window(&self, scale: [f64; 2], places: [usize; 2]) -> Window {
        let start = [0, 1].map(|axis| (self.min[axis] * scale[axis]).ceil() as usize);
        let end = [0, 1].map(|axis| (self.max[axis] * scale[axis] + 1.0) as usize);
        Window { start, end }.within(Window::whole(places))
    }
}

/// Columns and rows of a grid, from `start` up to `end` and without that.
#[derive(Debug, Clone, Copy, PartialEq, Eq, Default)]
pub(crate) struct Window {
    pub start: [usize; 2],
    pub end: [usize; 2],
}

impl Window {
    pub fn whole(size: [usize; 2]) -> Self {
        Self { start: [0; 2], end: size }
    }

    pub fn at(place: [usize; 2]) -> Self {
        Self { start: place, end: place.map(|at| at + 1) }
    }

    pub fn span(self, axis: usize) -> Range<usize> {
        self.start[axis]..self.end[axis]
    }

    pub fn size(self) -> [usize; 2] {
        [0, 1].map(|axis| self.span(axis).len())
    }

    pub fn is_empty(self) -> bool {
        self.size().contains(&0)
    }

    /// Row by row.
    pub fn places(self) -> impl Iterator<Item = [usize; 2]> {
        self.span(1).flat_map(move |row| self.span(0).map(move |column| [column, row]))
    }

    pub fn within(self, other: Self) -> Self {
        let keep =
            |place: [usize; 2]| [0, 1].map(|axis| place[axis].clamp(other.start[axis], other.end[axis]));
        let (start, end) = (keep(self.start), keep(self.end));
        Self { start, end: [0, 1].map(|axis| end[axis].max(start[axis])) }
    }

    pub fn union(self, other: Self) -> Self {
        match (self.is_empty(), other.is_empty()) {
            (true, true) => Self::default(),
            (true, false) => other,
            (false, true) => self,
            _ => Self {
                start: [0, 1].map(|axis| self.start[axis].min(other.start[axis])),
                end: [0, 1].map(|axis| self.end[axis].max(other.end[axis])),
            },
        }
    }

    /// Wider by `margin` on each side, as far as a grid of `size` goes. An empty one stays empty.
    pub fn grown(self, margin: usize, size: [usize; 2]) -> Self {
        let start = self.start.map(|at| at.saturating_sub(margin));
        let grown = Self { start, end: self.end.map(|at| at.saturating_add(margin)) };
        if self.is_empty() { Self::default() } else { grown.within(Self::whole(size)) }
    }

    /// The places of a grid half as fine that hold any of these.
    pub fn halved(self) -> Self {
        Self { start: self.start.map(|at| at / 2), end: self.end.map(|at| at.div_ceil(2)) }
    }

    /// From its first place to its last, where they stand at 0, 1 / `scale` and so on.
    pub fn rect(self, scale: [f64; 2]) -> Rect {
        Rect {
            min: [0, 1].map(|axis| self.start[axis] as f64 / scale[axis]),
            max: [0, 1].map(|axis| (self.end[axis] as f64 - 1.0) / scale[axis]),
        }
    }
}

impl FromIterator<Self> for Window {
    /// The least that holds them all.
    fn from_iter<I: IntoIterator<Item = Self>>(windows: I) -> Self {
        windows.into_iter().fold(Self::default(), Self::union)
    }
}
