//! The shade that moves, and so cannot be baked: that of the sky's clouds, and that of a host's objects.
//!
//! A shader includes `passing_shade.glsl`, takes its options from `QualityPreset::passing_shade`, and gets its uniforms
//! from `View::set_passing_shade`.

mod cloud_shadows;
mod host_shadows;

use std::rc::Rc;

use nalgebra::Point3;

use super::settings::{QualityPreset, Setup};
use crate::gl::{Gpu, Program, ShadowMap};
use crate::{Error, Scene};
pub(super) use cloud_shadows::{CloudShadows, MOST_TEXELS as MOST_CLOUD_TEXELS};
pub(super) use host_shadows::HostShadows;

/// The options of `passing_shade.glsl`.
#[derive(Debug, Clone, Copy, PartialEq, Eq, Default)]
pub(super) struct PassingShadeOptions {
    pub clouds: bool,
    pub host: bool,
}

impl PassingShadeOptions {
    pub fn has_any(self) -> bool {
        self.clouds || self.host
    }

    /// A shader's own options with these added, as `Resources::program` takes them.
    pub fn with(self, own: &[(&'static str, bool)]) -> Vec<(&'static str, bool)> {
        [own, &[("CLOUD_SHADOWS", self.clouds), ("HOST_SHADOWS", self.host)]].concat()
    }
}

/// What a scene state keeps for passing shade. A part is absent where nothing asks for it.
#[derive(Clone, Default)]
pub(super) struct PassingShadeMaps {
    clouds: Option<Rc<CloudShadows>>,
    /// Each frame that has a shadow pass draws this anew, so all views share it.
    pub host_map: Option<Rc<ShadowMap>>,
}

impl PassingShadeMaps {
    /// The maps for another version of the scene. They share what they can with these.
    pub fn updated(
        &self,
        gpu: &Gpu,
        scene: &Scene,
        setup: Setup,
        preset: &QualityPreset,
    ) -> Result<Self, Error> {
        let mut maps = Self::default();
        if setup.shows_bare_ground() {
            return Ok(maps);
        }
        if preset.has_cloud_shadows {
            maps.clouds = CloudShadows::new(gpu, scene, self.clouds.as_deref())?.map(Rc::new);
        }
        if setup.has_host_shadows {
            let side = preset.host_shadow_side.min(gpu.limits.texture_size);
            maps.host_map = match self.host_map.as_ref().filter(|old| old.depths.spec.size == [side; 2]) {
                Some(old) => Some(old.clone()),
                None => Some(Rc::new(ShadowMap::new(gpu, side)?)),
            };
        }
        Ok(maps)
    }

    pub fn options(&self) -> PassingShadeOptions {
        PassingShadeOptions { clouds: self.clouds.is_some(), host: self.host_map.is_some() }
    }

    /// The shade at a time in seconds, before the host has cast any shadows.
    pub fn at(&self, time: f64) -> PassingShade {
        PassingShade { clouds: self.clouds.clone(), time, host: self.host_map.clone().map(HostShadows::none) }
    }
}

/// The passing shade of one frame.
#[derive(Clone, Default)]
pub(super) struct PassingShade {
    pub clouds: Option<Rc<CloudShadows>>,
    /// In seconds.
    time: f64,
    pub host: Option<HostShadows>,
}

impl PassingShade {
    /// Sets the uniforms of `passing_shade.glsl`, for positions relative to `eye`. `program` must be bound.
    pub fn set(&self, program: &Program, eye: &Point3<f64>) {
        if let Some(clouds) = &self.clouds {
            clouds.set(program, eye, self.time);
        }
        if let Some(host) = &self.host {
            host.set(program, eye);
        }
    }
}
