//! A scene's waters. The largest on screen shows a reflection and a refraction pass, and the others a stand-in.
//!
//! The two passes are after Riemer's XNA tutorials, series 4.

mod handover;
mod surface;
mod water_view;

use nalgebra::Point3;

use super::resources::Uploader;
use super::settings::QualityPreset;
use crate::{Error, Scene};
use surface::{Surroundings, WaterSurface};
pub(super) use water_view::WaterView;

/// What all cameras share of the waters.
pub(super) struct Water {
    /// From the highest down.
    surfaces: Vec<WaterSurface>,
    /// See `QualityPreset::water_scales`.
    scales: [f64; 2],
}

impl Water {
    /// `None` for a scene with no water.
    pub fn new(
        uploader: &mut Uploader,
        scene: &Scene,
        preset: &QualityPreset,
    ) -> Result<Option<Self>, Error> {
        let (nodes, daylight) = (&scene.description.waters, scene.daylight(0));
        let sky = scene.description.sky.as_ref().map(|sky| {
            [("horizonColor", daylight.tints.horizon), ("zenithColor", daylight.tints.zenith)]
                .map(|(name, tint)| sky.material.sky_colour(name).component_mul(&tint))
        });
        let surroundings = Surroundings { daylight, sky, has_several_waters: nodes.len() > 1 };
        let surfaces = nodes.iter().map(|node| WaterSurface::new(uploader, node, surroundings, preset));
        let mut surfaces: Vec<_> = surfaces.collect::<Result<_, _>>()?;
        surfaces.sort_by(|a, b| b.level.total_cmp(&a.level));
        Ok((!nodes.is_empty()).then_some(Self { surfaces, scales: preset.water_scales }))
    }

    pub fn highest_level(&self) -> f64 {
        self.surfaces[0].level
    }

    /// From `eye` to the nearest surface.
    pub fn clearance(&self, eye: &Point3<f64>) -> f64 {
        self.surfaces.iter().map(|surface| surface.distance(eye)).fold(f64::MAX, f64::min)
    }

    /// The water that `eye` is in.
    pub fn around(&self, eye: &Point3<f64>) -> Option<&WaterSurface> {
        self.surfaces.iter().find(|surface| surface.submerges(eye))
    }
}
