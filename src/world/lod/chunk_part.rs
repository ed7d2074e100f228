//! Where one chunk lies in a mesh that holds several.

use std::ops::Range;

/// A range of a mesh's vertices or indices. Unlike a `Range`, a span is small and can be copied.
#[derive(Debug, Clone, Copy, Default)]
pub(crate) struct Span {
    start: u32,
    end: u32,
}

impl Span {
    pub fn new(range: Range<usize>) -> Self {
        Self { start: range.start as u32, end: range.end as u32 }
    }

    pub fn range(self) -> Range<usize> {
        self.start as usize..self.end as usize
    }

    pub fn is_empty(self) -> bool {
        self.start == self.end
    }
}

/// A rectangle of places on a block's grid. Both corners belong to the rectangle.
#[derive(Debug, Clone, Copy, Default)]
pub(crate) struct PlaceBounds {
    pub min: [u8; 2],
    pub max: [u8; 2],
}

/// One chunk's share of a mesh. All spans but `vertices` are of indices.
#[derive(Debug, Clone, Copy, Default)]
pub(crate) struct ChunkPart {
    /// The vertices of the ground. No other chunk uses them.
    pub vertices: Span,
    /// All triangles of the ground.
    pub ground: Span,
    /// A copy of the triangles that reach below the endless water.
    pub wet: Span,
    /// The triangles of the cut sides.
    pub sides: Span,
    /// The lines of a wireframe.
    pub edges: Span,
    /// The bounds of the `wet` triangles.
    pub wet_places: PlaceBounds,
}
