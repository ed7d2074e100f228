//! What the terrain pass of one landscape is made from.

use super::canopy::Canopy;
use super::layer_maps::PackedLayers;
use super::material_variants::Target;
use crate::Scene;
use crate::render::crown_cover::CrownCover;
use crate::render::light::Light;
use crate::render::planted_forest::PlantedForest;
use crate::render::settings::{QualityPreset, ReliefDetail, Setup};
use crate::render::{DebugView, Quality};
use crate::world::heights::ground::Ground;

/// The scene and the settings, as they concern one landscape.
pub(in crate::render) struct TerrainInputs<'a> {
    pub scene: &'a Scene,
    /// The number of one of the scene's grounds.
    pub landscape: usize,
    pub light: &'a Light,
    /// The forests that stand on this landscape.
    pub forests: &'a [PlantedForest],
    /// The canopy over this landscape, if anything minds it.
    pub crown_cover: Option<&'a CrownCover>,
    pub packed_layers: &'a PackedLayers,
    pub setup: Setup,
    pub preset: &'a QualityPreset,
}

impl TerrainInputs<'_> {
    pub fn ground(&self) -> &Ground {
        &self.scene.grounds[self.landscape]
    }

    /// Whether any of the ground has gloss, and gets highlights from it.
    pub(super) fn is_glossy(&self) -> bool {
        self.preset.gloss_mipmap.is_some()
            && !self.setup.shows_bare_ground()
            && self.scene.has_highlights(self.landscape)
    }

    /// Whether the ground is drawn at full resolution.
    pub fn is_exact(&self) -> bool {
        self.setup.quality == Quality::Exact && self.setup.debug_view != DebugView::Wireframe
    }

    /// Where the built-in material is evaluated. `None` where a user's shader takes its place.
    pub(super) fn target(&self) -> Option<Target> {
        let target = if self.is_exact() { Target::Exact } else { Target::Pages };
        self.setup.uses_built_in_material(self.scene, self.landscape).then_some(target)
    }

    /// How well small relief is kept. A forest takes its share of the frame, so wooded land may get less.
    pub fn relief(&self) -> ReliefDetail {
        self.preset.relief[usize::from(!self.forests.is_empty())]
    }

    /// The light map tells where the crowns are, so there is no canopy without one.
    pub(super) fn canopy(&self) -> Option<Canopy> {
        self.light.light_map.as_ref().and_then(|_| Canopy::of(self.forests, self.preset))
    }

    /// Whether the ground can lie behind the sky's haze or the water's murk.
    pub fn is_hazy(&self) -> bool {
        self.scene.description.sky.is_some() || !self.scene.description.waters.is_empty()
    }
}
