//! A tile's ground as a few flat facets, for judging how it looks from the eye.

use std::hash::BuildHasher;

use foldhash::fast::FixedState;
use nalgebra::{Point3, Vector3};

use super::ground::Ground;
use super::quadtree::tile::Tile;
use crate::world::geometry::frustum::Aabb;

/// A tile has this many facets a side.
const PARTS: usize = 4;
pub(crate) const FACETS: usize = PARTS * PARTS;
/// The size of the cache: several times the tiles of a view, so that few of them share an entry.
const ENTRIES: usize = 4096;

/// One value for each facet, row by row. Arithmetic on such arrays is vectorised.
pub(crate) type PerFacet = [f32; FACETS];

#[derive(Clone, Copy, Default)]
pub(crate) struct Facets {
    /// Of each facet's middle, above the floor of the tile's bounds.
    heights: PerFacet,
    /// The height that each facet gains in a unit of x.
    pub rises_x: PerFacet,
    /// The height that each facet gains in a unit of z.
    pub rises_z: PerFacet,
}

impl Facets {
    fn measure(ground: &Ground, bounds: &Aabb) -> Self {
        let grid = ground.heights_over::<{ PARTS + 1 }>(bounds);
        let sides = Self::sides(bounds);
        let mut facets = Self::default();
        for at in 0..FACETS {
            let column = at % PARTS;
            let north = &grid[at / PARTS][column..];
            let south = &grid[at / PARTS + 1][column..];
            facets.heights[at] = (north[0] + north[1] + south[0] + south[1]) / 4.0;
            facets.rises_x[at] = (north[1] + south[1] - north[0] - south[0]) / (2.0 * sides.x);
            facets.rises_z[at] = (south[0] + south[1] - north[0] - north[1]) / (2.0 * sides.z);
        }
        facets
    }

    /// The x and z of the result are the width and depth of one facet of the tile in `bounds`.
    pub fn sides(bounds: &Aabb) -> Vector3<f32> {
        ((bounds.max - bounds.min) / PARTS as f64).cast()
    }

    /// From `eye` to the middle of each facet: all x, all y and all z.
    pub fn middles_from(&self, bounds: &Aabb, eye: &Point3<f64>) -> [PerFacet; 3] {
        let corner = (bounds.min - eye).cast::<f32>();
        let sides = Self::sides(bounds);
        [
            std::array::from_fn(|at| corner.x + sides.x * ((at % PARTS) as f32 + 0.5)),
            self.heights.map(|height| corner.y + height),
            std::array::from_fn(|at| corner.z + sides.z * ((at / PARTS) as f32 + 0.5)),
        ]
    }
}

/// Remembers the facets of recent tiles of one ground.
pub(crate) struct FacetCache(Vec<(Option<Tile>, Facets)>);

impl Default for FacetCache {
    fn default() -> Self {
        Self(vec![Default::default(); ENTRIES])
    }
}

impl FacetCache {
    pub fn forget(&mut self, is_edited: impl Fn(Tile) -> bool) {
        self.0.iter_mut().for_each(|(known, _)| *known = known.filter(|&tile| !is_edited(tile)));
    }

    /// `bounds` are the tile's.
    pub fn get(&mut self, ground: &Ground, tile: Tile, bounds: &Aabb) -> &Facets {
        let (known, facets) = &mut self.0[FixedState::default().hash_one(tile) as usize % ENTRIES];
        if known.replace(tile) != Some(tile) {
            *facets = Facets::measure(ground, bounds);
        }
        facets
    }
}
