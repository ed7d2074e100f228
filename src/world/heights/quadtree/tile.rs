//! A square of the quadtree.

use std::hash::{Hash, Hasher};

/// Lattice coordinates are fixed-point with this many fraction bits, since tiles at the viewer's feet
/// are far smaller than a cell.
pub(crate) const FRACTION_BITS: u32 = 14;
/// The width of one lattice cell, in fixed-point steps.
pub(crate) const CELL: i32 = 1 << FRACTION_BITS;

/// The square from `x`, `z` to `x + size`, `z + size` on the lattice.
#[derive(Debug, Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
pub(crate) struct Tile {
    /// The base-two logarithm of the size.
    pub level: u32,
    pub x: i32,
    pub z: i32,
}

impl Hash for Tile {
    /// No two tiles share a centre, so hashing the centre as one word is enough.
    fn hash<H: Hasher>(&self, state: &mut H) {
        let [x, z] = [self.x, self.z].map(|corner| u64::from((corner + self.size() / 2) as u32));
        state.write_u64(x << 32 | z);
    }
}

impl Tile {
    /// The tile that is the lattice's cell at the origin.
    pub const FIRST_CELL: Self = Self { level: FRACTION_BITS, x: 0, z: 0 };

    /// The tile's width, in steps of the lattice.
    pub fn size(self) -> i32 {
        1 << self.level
    }

    /// The tile at `level` that contains this tile.
    pub fn ancestor(self, level: u32) -> Self {
        Self { level, x: self.x >> level << level, z: self.z >> level << level }
    }

    pub fn parent(self) -> Self {
        self.ancestor(self.level + 1)
    }

    /// Which child of its parent this tile is, numbered as for `child`.
    pub fn quadrant(self) -> usize {
        let half_x = (self.x >> self.level) & 1;
        let half_z = (self.z >> self.level) & 1;
        (half_x | (half_z << 1)) as usize
    }

    /// Bit 0 of `quadrant` picks the half along x, and bit 1 the half along z.
    pub fn child(self, quadrant: i32) -> Self {
        let level = self.level - 1;
        Self { level, x: self.x + ((quadrant & 1) << level), z: self.z + ((quadrant >> 1) << level) }
    }
}
