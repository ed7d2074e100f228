//! A grid of heights over the unit square.

/// Heights in the terrain's unit cube, row by row; row 0 is z = 0.
///
/// Samples span the square from corner to corner, at least two along each side.
#[derive(Debug, Clone, PartialEq)]
pub(crate) struct Heightfield {
    pub columns: usize,
    pub rows: usize,
    /// Finite, and within 0 to 1 when read from a file.
    pub heights: Vec<f32>,
    /// The world normal's x and z for each sample, mapped from -1..1 to 0..255, where the file has them.
    pub normals: Option<Vec<[u8; 2]>>,
    /// Horde3D's placement: the last row and column repeat the ones before them, and a shader reads
    /// the others as a texture, whose texel centres lie half a cell further on than the samples.
    pub padded: bool,
}
