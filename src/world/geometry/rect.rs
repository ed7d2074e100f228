//! Rectangles on the map and on a grid, which say where an edit lies and what has to be redone.
//!
//! A `Rect` is continuous, and a `Window` counts whole columns and rows. In both, axis 0 is x and axis 1 is z.

use std::ops::Range;

/// A rectangle in a terrain's unit square, or around that square. The edges belong to the rectangle.
#[derive(Debug, Clone, Copy, PartialEq)]
pub(crate) struct Rect {
    pub min: [f64; 2],
    pub max: [f64; 2],
}

impl Rect {
    /// The whole terrain, without its surround.
    pub const UNIT: Self = Self { min: [0.0; 2], max: [1.0; 2] };
    /// Far more than any terrain and its surround, yet finite, so that arithmetic stays sound.
    pub const EVERYWHERE: Self = Self { min: [-1e9; 2], max: [1e9; 2] };

    pub fn contains(&self, at: [f64; 2]) -> bool {
        self.overlaps(&Self { min: at, max: at })
    }

    /// The distance from `at` to the nearest point of the rectangle: 0 inside.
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

    /// The rectangle with a margin added at both ends of each axis. A negative margin shrinks it.
    pub fn grown(&self, margins: [f64; 2]) -> Self {
        Self {
            min: [0, 1].map(|axis| self.min[axis] - margins[axis]),
            max: [0, 1].map(|axis| self.max[axis] + margins[axis]),
        }
    }

    /// Up to four strips that cover the part of this rectangle that lies outside `hole`.
    pub fn without(&self, hole: &Self) -> impl Iterator<Item = Self> {
        let mut rest = *self;
        // Along each axis in turn, cut off what lies before the hole and what lies after it.
        let strips = [0, 1].map(|axis| {
            let mut before = rest;
            let mut after = rest;
            before.max[axis] = rest.max[axis].min(hole.min[axis]);
            after.min[axis] = rest.min[axis].max(hole.max[axis]);
            rest.min[axis] = rest.min[axis].max(hole.min[axis]);
            rest.max[axis] = rest.max[axis].min(hole.max[axis]);
            [before, after]
        });
        strips.into_iter().flatten().filter(|strip| strip.size().iter().all(|&side| side > 0.0))
    }

    pub fn size(&self) -> [f64; 2] {
        [0, 1].map(|axis| self.max[axis] - self.min[axis])
    }

    /// The points of a grid that lie within the rectangle. The grid has `places` columns and rows, which stand at
    /// 0, 1 / `scale`, 2 / `scale` and so on.
    pub fn window(&self, scale: [f64; 2], places: [usize; 2]) -> Window {
        let start = [0, 1].map(|axis| (self.min[axis] * scale[axis]).ceil() as usize);
        let end = [0, 1].map(|axis| (self.max[axis] * scale[axis] + 1.0) as usize);
        Window { start, end }.within(Window::whole(places))
    }
}

/// A rectangle of places on a grid. A place is a column and a row. `start` is included, and `end` is not.
#[derive(Debug, Clone, Copy, PartialEq, Eq, Default)]
pub(crate) struct Window {
    pub start: [usize; 2],
    pub end: [usize; 2],
}

impl Window {
    /// All places of a grid of `size` columns and rows.
    pub fn whole(size: [usize; 2]) -> Self {
        Self { start: [0; 2], end: size }
    }

    /// The window that holds just `place`.
    pub fn at(place: [usize; 2]) -> Self {
        Self { start: place, end: place.map(|at| at + 1) }
    }

    /// The columns for axis 0, or the rows for axis 1.
    pub fn span(self, axis: usize) -> Range<usize> {
        self.start[axis]..self.end[axis]
    }

    pub fn size(self) -> [usize; 2] {
        [0, 1].map(|axis| self.span(axis).len())
    }

    pub fn is_empty(self) -> bool {
        self.size().contains(&0)
    }

    /// Every place of the window, row by row.
    pub fn places(self) -> impl Iterator<Item = [usize; 2]> {
        self.span(1).flat_map(move |row| self.span(0).map(move |column| [column, row]))
    }

    /// The part of this window that lies in `other`.
    pub fn within(self, other: Self) -> Self {
        let keep =
            |place: [usize; 2]| [0, 1].map(|axis| place[axis].clamp(other.start[axis], other.end[axis]));
        let start = keep(self.start);
        let end = keep(self.end);
        Self { start, end: [0, 1].map(|axis| end[axis].max(start[axis])) }
    }

    /// The smallest window that holds both windows. An empty window adds nothing, wherever it lies.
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

    /// The window with `margin` more places on each side, as far as a grid of `size` goes. An empty window stays
    /// empty.
    pub fn grown(self, margin: usize, size: [usize; 2]) -> Self {
        if self.is_empty() {
            return Self::default();
        }
        let start = self.start.map(|at| at.saturating_sub(margin));
        let end = self.end.map(|at| at.saturating_add(margin));
        Self { start, end }.within(Self::whole(size))
    }

    /// On a grid half as fine, the places that cover this window.
    pub fn halved(self) -> Self {
        Self { start: self.start.map(|at| at / 2), end: self.end.map(|at| at.div_ceil(2)) }
    }

    /// On a grid of blocks that each have `size` places, the blocks that cover this window.
    pub fn in_blocks_of(self, size: [usize; 2]) -> Self {
        Self {
            start: [0, 1].map(|axis| self.start[axis] / size[axis]),
            end: [0, 1].map(|axis| self.end[axis].div_ceil(size[axis])),
        }
    }

    /// The rectangle from the window's first place to its last, where places stand at 0, 1 / `scale` and so on.
    pub fn rect(self, scale: [f64; 2]) -> Rect {
        Rect {
            min: [0, 1].map(|axis| self.start[axis] as f64 / scale[axis]),
            max: [0, 1].map(|axis| (self.end[axis] as f64 - 1.0) / scale[axis]),
        }
    }
}

impl FromIterator<Self> for Window {
    /// The smallest window that holds all `windows`.
    fn from_iter<I: IntoIterator<Item = Self>>(windows: I) -> Self {
        windows.into_iter().fold(Self::default(), Self::union)
    }
}
