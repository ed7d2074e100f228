//! A scene's waters.
//!
//! The water that is largest on screen gets two extra passes: one draws what it mirrors, and one what shows through it.
//! All other waters get a *stand-in*, which mirrors only the sky's colours.
//!
//! The two passes are after Riemer's XNA tutorials, series 4.

mod handover;
mod patterns;
mod programs;
mod surface;
mod surroundings;
mod water_view;

use nalgebra::Point3;

use super::resources::Uploader;
use super::settings::QualityPreset;
use crate::{Error, Scene};
use surface::WaterSurface;
use surroundings::Surroundings;
pub(super) use water_view::WaterView;

/// What all cameras share of the waters.
pub(super) struct Water {
    /// From the highest down.
    surfaces: Vec<WaterSurface>,
    /// See `QualityPreset::reflection_scale`.
    reflection_scale: f64,
    /// See `QualityPreset::refraction_scale`.
    refraction_scale: f64,
}

impl Water {
    /// `None` for a scene with no water.
    pub fn new(
        uploader: &mut Uploader,
        scene: &Scene,
        preset: &QualityPreset,
    ) -> Result<Option<Self>, Error> {
        let nodes = &scene.description.waters;
        if nodes.is_empty() {
            return Ok(None);
        }
        let surroundings = Surroundings::of(scene);
        let surfaces = nodes.iter().map(|node| WaterSurface::new(uploader, node, surroundings, preset));
        let mut surfaces: Vec<_> = surfaces.collect::<Result<_, _>>()?;
        surfaces.sort_by(|a, b| b.level.total_cmp(&a.level));
        Ok(Some(Self {
            surfaces,
            reflection_scale: preset.reflection_scale,
            refraction_scale: preset.refraction_scale,
        }))
    }

    pub fn highest_level(&self) -> f64 {
        self.surfaces[0].level
    }

    /// The distance from `eye` to the nearest surface.
    pub fn clearance(&self, eye: &Point3<f64>) -> f64 {
        self.surfaces.iter().map(|surface| surface.distance(eye)).fold(f64::MAX, f64::min)
    }

    /// The height of the surface over a `point` that is under water.
    pub fn level_over(&self, point: &Point3<f64>) -> Option<f64> {
        self.around(point).map(|surface| surface.level)
    }

    /// The water that `eye` is in, if it is in any.
    pub fn around(&self, eye: &Point3<f64>) -> Option<&WaterSurface> {
        self.surfaces.iter().find(|surface| surface.submerges(eye))
    }
}
