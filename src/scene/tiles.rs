//! A terrain's place in its landscape.

use super::Scene;
use crate::assets::scene::TerrainNode;
use crate::world::heights::ground::Ground;
use crate::world::heights::mosaic::MosaicTile;

/// Two tiles have the same size if they differ by less than this share of it.
const SIZE_TOLERANCE: f64 = 1e-9;

impl Scene {
    /// The ground that a terrain is part of, and the terrain's number among that ground's tiles.
    pub(crate) fn tile_of(&self, terrain: usize) -> Option<(&Ground, usize)> {
        self.grounds.iter().find_map(|ground| {
            let number = ground.mosaic.tiles.iter().position(|tile| tile.terrain == terrain)?;
            Some((ground, number))
        })
    }

    /// A terrain's own tile, and the other tiles of its landscape that name the same material file.
    pub(crate) fn tiles_sharing_files(&self, terrain: usize) -> impl Iterator<Item = &MosaicTile> {
        let material = |terrain: usize| &self.description.terrains[terrain].material;
        let shares_files = move |tile: &MosaicTile| {
            let own = material(terrain);
            !own.files().is_empty() && own.has_files_of(material(tile.terrain))
        };
        let tiles = self.tile_of(terrain).into_iter().flat_map(|(ground, _)| &ground.mosaic.tiles);
        tiles.filter(move |tile| tile.terrain == terrain || shares_files(tile))
    }

    /// The first terrain of a landscape, which gives the landscape its light.
    pub(crate) fn first_node(&self, landscape: usize) -> &TerrainNode {
        &self.description.terrains[self.grounds[landscape].mosaic.tiles[0].terrain]
    }

    /// What `make` gives for each tile of a ground. Of the tiles that have the same size and material, `make` is
    /// called only for the first, and the others get clones of that result.
    pub(crate) fn for_each_material<T: Clone, E>(
        &self,
        ground: &Ground,
        mut make: impl FnMut(&MosaicTile) -> Result<T, E>,
    ) -> Result<Vec<T>, E> {
        let material = |tile: &MosaicTile| &self.description.terrains[tile.terrain].material;
        let tiles = &ground.mosaic.tiles;
        let mut results: Vec<T> = Vec::new();
        // The numbers of the tiles for which `make` was called.
        let mut originals: Vec<usize> = Vec::new();
        for (number, tile) in tiles.iter().enumerate() {
            let is_alike = |other: &MosaicTile| {
                (other.size - tile.size).norm() < tile.size.norm() * SIZE_TOLERANCE
                    && material(other).is_same_as(material(tile))
            };
            if let Some(&original) = originals.iter().find(|&&original| is_alike(&tiles[original])) {
                results.push(results[original].clone());
            } else {
                originals.push(number);
                results.push(make(tile)?);
            }
        }
        Ok(results)
    }
}
