//! A tile's ground as a few flat facets, for judging how it looks from the eye.

use std::hash::BuildHasher;

use foldhash::fast::FixedState;
use nalgebra::{Point3, Vector3};

use super::ground::Ground;
use super::quadtree::tile::Tile;
use crate::world::geometry::frustum::Aabb;

/// The number of facets along a side of a tile.
const FACETS_PER_SIDE: usize = 4;
/// The number of facets in a tile.
pub(crate) const FACETS: usize = FACETS_PER_SIDE * FACETS_PER_SIDE;
/// The number of entries in the cache. This is several times the tiles of a view, so that few tiles share an entry.
const ENTRIES: usize = 4096;

/// One value for each facet, row by row. Arithmetic on such arrays is vectorised.
pub(crate) type PerFacet = [f32; FACETS];

#[derive(Clone, Copy, Default)]
pub(crate) struct Facets {
    /// The local height of each facet's middle, above the floor of the tile's bounds.
    heights: PerFacet,
    /// The height that each facet gains in a unit of x.
    pub rises_x: PerFacet,
    /// The height that each facet gains in a unit of z.
    pub rises_z: PerFacet,
}

impl Facets {
    /// The facets of the tile whose local box is `bounds`.
    fn measure(ground: &Ground, bounds: &Aabb) -> Self {
        let grid = ground.heights_over::<{ FACETS_PER_SIDE + 1 }>(bounds);
        let sides = Self::sides(bounds);
        let mut facets = Self::default();
        for at in 0..FACETS {
            let column = at % FACETS_PER_SIDE;
            // Each of these slices starts with the facet's western and eastern corner.
            let north = &grid[at / FACETS_PER_SIDE][column..];
            let south = &grid[at / FACETS_PER_SIDE + 1][column..];
            facets.heights[at] = (north[0] + north[1] + south[0] + south[1]) / 4.0;
            facets.rises_x[at] = (north[1] + south[1] - north[0] - south[0]) / (2.0 * sides.x);
            facets.rises_z[at] = (south[0] + south[1] - north[0] - north[1]) / (2.0 * sides.z);
        }
        facets
    }

    /// The x and z of the result are the width and depth of one facet of the tile in `bounds`.
    pub fn sides(bounds: &Aabb) -> Vector3<f32> {
        ((bounds.max - bounds.min) / FACETS_PER_SIDE as f64).cast()
    }

    /// The vectors from the local point `eye` to the middles of the facets, as one array each for x, y and z.
    pub fn middles_from(&self, bounds: &Aabb, eye: &Point3<f64>) -> [PerFacet; 3] {
        let corner = (bounds.min - eye).cast::<f32>();
        let sides = Self::sides(bounds);
        [
            std::array::from_fn(|at| corner.x + sides.x * ((at % FACETS_PER_SIDE) as f32 + 0.5)),
            self.heights.map(|height| corner.y + height),
            std::array::from_fn(|at| corner.z + sides.z * ((at / FACETS_PER_SIDE) as f32 + 0.5)),
        ]
    }
}

/// Remembers the facets of recent tiles of one ground. Each tile can be in only one entry, which its hash picks.
pub(crate) struct FacetCache {
    entries: Vec<Entry>,
}

#[derive(Clone, Default)]
struct Entry {
    /// The tile that `facets` belong to, if any.
    tile: Option<Tile>,
    facets: Facets,
}

impl Default for FacetCache {
    fn default() -> Self {
        Self { entries: vec![Entry::default(); ENTRIES] }
    }
}

impl FacetCache {
    /// Forgets each tile for which `is_edited` is true.
    pub fn forget(&mut self, is_edited: impl Fn(Tile) -> bool) {
        for entry in &mut self.entries {
            if entry.tile.is_some_and(&is_edited) {
                entry.tile = None;
            }
        }
    }

    /// The facets of `tile`, whose local box is `bounds`. They are measured unless they are remembered.
    pub fn get(&mut self, ground: &Ground, tile: Tile, bounds: &Aabb) -> &Facets {
        let entry = &mut self.entries[FixedState::default().hash_one(tile) as usize % ENTRIES];
        if entry.tile != Some(tile) {
            entry.tile = Some(tile);
            entry.facets = Facets::measure(ground, bounds);
        }
        &entry.facets
    }
}
