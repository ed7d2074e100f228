//! A terrain's place in its landscape.

use std::collections::HashMap;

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
            let number = ground.mosaic.tiles.binary_search_by_key(&terrain, |tile| tile.terrain).ok()?;
            Some((ground, number))
        })
    }

    /// The tiles of each landscape, in groups that name the same material file. A tile with no file is a group of its
    /// own. The groups, and the tiles in each, are in the scene's order.
    pub(crate) fn tiles_by_file(&self) -> Vec<Vec<&MosaicTile>> {
        let mut groups = Vec::new();
        for ground in self.grounds.iter() {
            let mut by_file: HashMap<_, Vec<_>> = HashMap::new();
            for tile in &ground.mosaic.tiles {
                match self.description.terrains[tile.terrain].material.file_key() {
                    Some(file) => by_file.entry(file).or_default().push(tile),
                    None => groups.push(vec![tile]),
                }
            }
            groups.extend(by_file.into_values());
        }
        groups.sort_by_key(|tiles| tiles[0].terrain);
        groups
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
        // The numbers of the tiles for which `make` was called, by their materials' files.
        let mut originals_by_file: HashMap<_, Vec<usize>> = HashMap::new();
        for (number, tile) in tiles.iter().enumerate() {
            let originals = originals_by_file.entry(material(tile).file_key()).or_default();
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
