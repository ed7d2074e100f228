//! The canopy and the water, as far as layers and plants follow them.

use std::sync::Arc;

use super::Scene;
use crate::assets::SceneDescription;
use crate::assets::scene::ForestNode;
use crate::world::affinity::{Affinity, Surroundings};
use crate::world::canopy_map::CanopyMap;
use crate::world::geometry::rect::Rect;
use crate::world::heights::ground::Ground;
use crate::world::heights::mosaic::MosaicTile;
use crate::world::layer_sampler::LayerRules;
use crate::world::layers::Band;
use crate::world::plants::canopy::{CanopyForests, Stand};

impl Scene {
    /// This scene with the map of its canopy, which [`Self::layer_sampler`] hands on to plants.
    pub(crate) fn under(&self, canopy_map: Option<CanopyMap>) -> Self {
        Self { canopy_map, ..self.clone() }
    }

    /// A scene that draws nothing but one landscape. Its layers still follow this scene's trees and water.
    pub(crate) fn landscape_alone(&self, landscape: usize) -> Self {
        let terrains = self.description.terrains.clone();
        Self {
            description: Arc::new(SceneDescription { terrains, ..Default::default() }),
            grounds: Arc::new([self.grounds[landscape].clone()]),
            canopy_map: None,
            cut_from: Some(Arc::new(self.clone())),
        }
    }

    /// The scene whose trees and water this scene's layers follow.
    pub(crate) fn whole(&self) -> &Self {
        self.cut_from.as_deref().unwrap_or(self)
    }

    /// What any of a landscape's layers keeps to.
    pub(crate) fn layer_affinities(&self, landscape: usize) -> impl Iterator<Item = Affinity> {
        self.terrain_materials(landscape)
            .flat_map(|material| material.layers().iter().map(|layer| material.layer_affinity(layer)))
    }

    /// The forests that make the canopy over the first landscape. `None` if there are none, or if no layer and no plant
    /// minds them.
    pub(crate) fn canopy_forests(&self) -> Option<CanopyForests> {
        let whole = self.whole();
        let nodes = &whole.description;
        if nodes.forests.is_empty() || whole.grounds[0] != self.grounds[0] {
            return None;
        }
        let of_plants = self.description.plant_materials().map(|material| material.plant_affinity());
        if self.layer_affinities(0).chain(of_plants).all(|affinity| affinity.canopy == 0.0) {
            return None;
        }
        let sampler = whole.layer_sampler();
        let stand = |(number, node): (usize, &ForestNode)| Stand {
            planting: whole.planting(number, &sampler),
            radius: node.crown_radius,
        };
        let forests = nodes.forests.iter().enumerate().filter(|(_, node)| nodes.makes_canopy(node));
        CanopyForests::new(forests.map(stand).collect())
    }

    /// This scene with as much of its canopy as its forests need to be planted within `rect` of the first landscape.
    pub(crate) fn ready_to_plant(&self, rect: &Rect) -> Self {
        let nodes = &self.description;
        let has_understorey = nodes.forests.iter().any(|node| nodes.is_understorey(node));
        let forests = if has_understorey { self.canopy_forests() } else { None };
        self.under(forests.map(|forests| forests.map_within(rect)))
    }

    /// The surroundings of a place of a ground's unit square, as far as the `rules` for that place mind them.
    pub(crate) fn surroundings_at(&self, ground: &Ground, rules: &LayerRules, at: [f64; 2]) -> Surroundings {
        let mut around = Surroundings::default();
        if rules.layers.minds_canopy()
            && let Some(forests) = self.canopy_forests()
        {
            around.closure = rules.closure(ground, &forests.map_within(&Rect { min: at, max: at }), at);
        }
        if rules.layers.minds_water() {
            around.above_water = self.waters().height_above(&ground.point(at[0], at[1]));
        }
        around
    }

    /// Where a tile has no canopy or the scene no water, what a band keeps to suits it equally everywhere. That goes
    /// into the band's strength, so that it costs nothing.
    pub(super) fn without_idle_affinity(&self, mut band: Band, tile: &MosaicTile) -> Band {
        let whole = self.whole();
        let nodes = &whole.description;
        let has_canopy = || {
            whole.grounds[0].mosaic.tiles.iter().any(|planted| planted.terrain == tile.terrain)
                && nodes.forests.iter().any(|node| nodes.makes_canopy(node))
        };
        let mut idle = Affinity::default();
        if band.affinity.canopy != 0.0 && !has_canopy() {
            idle.canopy = std::mem::take(&mut band.affinity.canopy);
        }
        if nodes.waters.is_empty() {
            idle.shore = band.affinity.shore.take();
        }
        band.strength *= idle.suitability(Surroundings::default());
        band
    }
}
