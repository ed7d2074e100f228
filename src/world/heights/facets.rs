//! A tile's ground as a few flat facets, for judging how it looks from the eye.

use nalgebra::{Point3, Vector3};

use super::ground::Ground;
use super::quadtree::tile::Tile;
use super::tile_cache::TileCache;
use crate::world::geometry::frustum::Aabb;

/// The number of facets along a side of a tile.
const FACETS_PER_SIDE: usize = 4;
/// The number of facets in a tile.
pub(crate) const FACETS: usize = FACETS_PER_SIDE * FACETS_PER_SIDE;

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

/// Remembers the facets of recent tiles of one ground.
pub(crate) type FacetCache = TileCache<Facets>;

impl FacetCache {
    /// The facets of `tile`, whose local box is `bounds`. They are measured unless they are remembered.
    pub fn get(&mut self, ground: &Ground, tile: Tile, bounds: &Aabb) -> &Facets {
        self.get_or(tile, || Facets::measure(ground, bounds))
    }
}
