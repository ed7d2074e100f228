//! Which landscapes have gloss.

use super::Scene;
use crate::assets::Material;

impl Scene {
    /// Whether a landscape's ground is wet along any water.
    pub(crate) fn has_wet_shore(&self, landscape: usize) -> bool {
        self.waters().highest().is_some()
            && self.terrain_materials(landscape).any(|material| material.number("wetShore") > 0.0)
    }

    /// Whether any of a landscape's ground can have gloss.
    pub(crate) fn has_gloss(&self, landscape: usize) -> bool {
        let has_glossy_layer = |material: &Material| {
            material.layers().iter().any(|layer| material.number(&format!("{layer}Gloss")) > 0.0)
        };
        self.has_wet_shore(landscape) || self.terrain_materials(landscape).any(has_glossy_layer)
    }

    /// Whether a landscape's gloss catches the sun. A scene from `landscape_alone` is drawn into a texture that has to
    /// suit every eye, so it has no highlights.
    pub(crate) fn has_highlights(&self, landscape: usize) -> bool {
        self.cut_from.is_none() && self.has_gloss(landscape)
    }

    /// The material of each of a landscape's tiles.
    pub(super) fn terrain_materials(&self, landscape: usize) -> impl Iterator<Item = &Material> {
        self.grounds[landscape]
            .mosaic
            .tiles
            .iter()
            .map(|tile| &self.description.terrains[tile.terrain].material)
    }
}
