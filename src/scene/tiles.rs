//! A terrain's place in its landscape.

use super::Scene;
use crate::assets::scene::TerrainNode;
use crate::world::heights::ground::Ground;
use crate::world::heights::mosaic::MosaicTile;

impl Scene {
    /// The ground that a terrain is part of, and its number among that ground's tiles.
    pub(crate) fn tile_of(&self, terrain: usize) -> Option<(&Ground, usize)> {
        self.grounds.iter().find_map(|ground| {
            Some((ground, ground.mosaic.tiles.iter().position(|tile| tile.terrain == terrain)?))
        })
    }

    /// The tiles of a terrain's landscape that have its material's files, or else itself alone.
    pub(crate) fn tiles_sharing_files(&self, terrain: usize) -> impl Iterator<Item = &MosaicTile> {
        let material = |terrain: usize| &self.description.terrains[terrain].material;
        self.tile_of(terrain).into_iter().flat_map(|(ground, _)| &ground.mosaic.tiles).filter(move |tile| {
            tile.terrain == terrain
                || !material(terrain).files().is_empty()
                    && material(terrain).has_files_of(material(tile.terrain))
        })
    }

    /// The node that gives a landscape its light.
    pub(crate) fn first_node(&self, landscape: usize) -> &TerrainNode {
        &self.description.terrains[self.grounds[landscape].mosaic.tiles[0].terrain]
    }

    /// What `make` gives for each tile of a ground. Tiles of one size and material share it.
    pub(crate) fn for_each_material<T: Clone, E>(
        &self,
        ground: &Ground,
        mut make: impl FnMut(&MosaicTile) -> Result<T, E>,
    ) -> Result<Vec<T>, E> {
        let material = |tile: &MosaicTile| &self.description.terrains[tile.terrain].material;
        let (mut all, mut firsts) = (Vec::<T>::new(), Vec::<usize>::new());
        for (number, tile) in ground.mosaic.tiles.iter().enumerate() {
            let is_alike = |other: &MosaicTile| {
                (other.size - tile.size).norm() < tile.size.norm() * 1e-9
                    && material(other).is_same_as(material(tile))
            };
            let made = match firsts.iter().find(|&&first| is_alike(&ground.mosaic.tiles[first])) {
                Some(&first) => all[first].clone(),
                None => {
                    firsts.push(number);
                    make(tile)?
                }
            };
            all.push(made);
        }
        Ok(all)
    }
}
