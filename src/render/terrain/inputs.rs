//! What a landscape's pass is made from.

use crate::Scene;
use crate::render::camera_slots::CameraId;
use crate::render::light::Light;
use crate::render::planted_forest::PlantedForest;
use crate::render::settings::{QualityPreset, ReliefDetail};
use crate::render::{DebugView, Quality, Settings};
use crate::world::heights::ground::Ground;

/// All that goes into one landscape.
pub(in crate::render) struct TerrainInputs<'a> {
    pub scene: &'a Scene,
    pub index: usize,
    pub light: &'a Light,
    pub forests: &'a [PlantedForest],
    pub settings: &'a Settings,
    pub preset: &'a QualityPreset,
    pub camera: CameraId,
}

impl TerrainInputs<'_> {
    pub fn ground(&self) -> &Ground {
        &self.scene.grounds[self.index]
    }

    pub fn is_exact(&self) -> bool {
        self.settings.quality == Quality::Exact && self.settings.debug_view != DebugView::Wireframe
    }

    pub fn relief(&self) -> ReliefDetail {
        self.preset.relief[usize::from(!self.forests.is_empty())]
    }

    pub fn is_hazy(&self) -> bool {
        self.scene.description.sky.is_some() || !self.scene.description.waters.is_empty()
    }
}
