//! A scene's waters. The largest on screen shows a reflection and a refraction pass, and the others a stand-in.
//!
//! The two passes are after Riemer's XNA tutorials, series 4.

mod handover;
mod surface;

use nalgebra::Point3;

use super::haze::Haze;
use super::images::Uploader;
use super::settings::QualityPreset;
use super::terrain::{Terrain, WaterCulling};
use super::view::{Role, View, WHOLE_WINDOW};
use crate::gl::{Gpu, Target};
use crate::world::geometry::screen::Coverage;
use crate::{Error, Scene};
use handover::Handover;
use surface::{Look, Surroundings, WaterSurface};

/// How far the reflection reaches below the surface and the refraction above it, so that shifted
/// look-ups find no gap at the shore.
const MARGINS: [f64; 2] = [0.5, 1.5];
/// What the first frame draws of both passes where it sees no water.
const WARM_UP_WINDOW: [f64; 4] = [0.0, 0.0, 0.01, 0.01];
/// The passes reach this many of their pixels past the water, for the filter.
const FILTER_MARGIN: f64 = 4.0;

pub(super) struct Water {
    /// From the highest down.
    surfaces: Vec<WaterSurface>,
    /// What each covers of the main view.
    coverages: Vec<Coverage>,
    handover: Handover,
    is_settled: bool,
    scales: [f64; 2],
    /// Reflection and refraction.
    pub targets: [Option<Target>; 2],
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
        Ok((!nodes.is_empty()).then(|| Self {
            surfaces,
            coverages: vec![Coverage::default(); nodes.len()],
            handover: Handover::default(),
            is_settled: true,
            scales: preset.water_scales,
            targets: [None, None],
        }))
    }

    /// Goes on where an earlier version of the scene has left off.
    pub fn inherit(&mut self, old: Self) {
        if old.surfaces.len() == self.surfaces.len() {
            self.handover = old.handover;
        }
        self.targets = old.targets;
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

    /// The water that the passes are drawn for.
    pub fn owner(&self) -> &WaterSurface {
        &self.surfaces[self.handover.owner.unwrap_or(self.surfaces.len() - 1)]
    }

    pub fn water_culling(&self, eye: &Point3<f64>) -> WaterCulling {
        let endless = self.surfaces.iter().position(WaterSurface::is_endless);
        // A stand-in is blended over its bed, which must then be drawn.
        let is_opaque = |&at: &usize| {
            self.handover.owner == Some(at) && self.handover.share() == 1.0
                || self.coverages[at].window.is_none()
        };
        WaterCulling {
            endless_level: endless.map(|at| self.surfaces[at].level),
            opaque_depth: endless.filter(is_opaque).map(|at| self.surfaces[at].shore_depth()),
            is_eye_submerged: self.around(eye).is_some(),
        }
    }

    pub fn is_animated(&self) -> bool {
        self.in_view().any(|at| self.surfaces[at].is_animated())
    }

    /// False during a handover.
    pub fn is_settled(&self) -> bool {
        self.is_settled
    }

    fn in_view(&self) -> impl Iterator<Item = usize> {
        (0..self.surfaces.len()).filter(|&at| self.coverages[at].window.is_some())
    }

    /// Finds the surfaces in a planned view, and moves the passes towards the largest: with `at_once`, all the way.
    pub fn choose(&mut self, view: &View, terrains: &[Terrain], at_once: bool) {
        for (coverage, surface) in self.coverages.iter_mut().zip(&self.surfaces) {
            *coverage = surface.coverage(view, terrains);
        }
        let overhead = self.in_view().find(|&at| self.surfaces[at].submerges(&view.eye));
        let largest =
            self.in_view().max_by(|&a, &b| self.coverages[a].share.total_cmp(&self.coverages[b].share));
        let (wanted, in_view) = (overhead.or(largest), self.in_view().map(|at| 1 << at).sum());
        let before = if at_once || overhead.is_some() { Handover::default() } else { self.handover };
        self.handover = before.next(wanted, in_view);
        self.is_settled = self.handover.owner == wanted && self.handover.share() == 1.0;
    }

    /// The views of the reflection and the refraction pass, where they are needed. `whole` asks for both to
    /// cover the picture, to be shown.
    pub fn plan(&mut self, gpu: &Gpu, view: &View, whole: bool) -> Result<[Option<View>; 2], Error> {
        let window = self.handover.owner.and_then(|at| self.coverages[at].window);
        let window =
            if whole { Some(WHOLE_WINDOW) } else { window.or(view.warm_up.then_some(WARM_UP_WINDOW)) };
        let (level, shift) = (self.owner().level, self.owner().greatest_shift());
        let height = view.eye.y - level;
        // The eye must stay on the near side of the planes.
        let [under, over] = MARGINS.map(|margin| margin.min(height.abs() / 2.0));
        let mut views = [None, None];
        for (pass, role) in [Role::Reflection, Role::Refraction].into_iter().enumerate() {
            let fit = f64::from(gpu.limits.texture_size) / f64::from(view.size[0].max(view.size[1]));
            let size = view.size.map(|side| ((f64::from(side) * self.scales[pass].min(fit)) as u32).max(1));
            Target::sized(&mut self.targets[pass], gpu, size, true)?.has_transient_depth = !whole;
            let Some(window) = window else { continue };
            let margin = shift * 2.0 + FILTER_MARGIN / f64::from(size[1]);
            let window =
                [0, 1, 2, 3].map(|edge| (window[edge] + WHOLE_WINDOW[edge] * margin).clamp(-1.0, 1.0));
            let reduced = view.reduced(role, size, window);
            views[pass] = match (role, height >= 0.0) {
                (Role::Reflection, true) => {
                    Some(reduced.mirrored_in(level).beyond(level, under, gpu.dialect))
                }
                (Role::Reflection, false) => Some(reduced.beyond(level, under, gpu.dialect)),
                (_, true) => Some(reduced.beyond(level, over, gpu.dialect)),
                (_, false) => None,
            };
        }
        Ok(views)
    }

    pub fn draw(&self, gpu: &Gpu, view: &View, haze: &Haze, terrains: &[Terrain]) {
        let [Some(reflection), Some(refraction)] = &self.targets else { return };
        let passes = |share| Look::Passes([reflection, refraction], share);
        if view.warm_up {
            gpu.scissor(Some([0; 4]));
            for (surface, look) in
                self.surfaces.iter().flat_map(|it| [(it, passes(1.0)), (it, Look::StandIn)])
            {
                surface.draw(gpu, view, haze, terrains, look);
            }
            gpu.scissor(None);
        }
        for at in self.in_view() {
            let share = if self.handover.owner == Some(at) { self.handover.share() } else { 0.0 };
            let looks = [(share < 1.0).then_some(Look::StandIn), (share > 0.0).then(|| passes(share))];
            looks
                .into_iter()
                .flatten()
                .for_each(|look| self.surfaces[at].draw(gpu, view, haze, terrains, look));
        }
    }
}
