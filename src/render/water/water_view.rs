//! What one camera keeps of the waters: which of them has the reflection and refraction passes, and their targets.

use std::rc::Rc;

use nalgebra::Point3;

use super::Water;
use super::handover::Handover;
use super::surface::{Look, WaterSurface};
use crate::Error;
use crate::gl::{Gpu, Target};
use crate::render::haze::Haze;
use crate::render::terrain::{TerrainView, WaterCulling};
use crate::render::view::{Role, View, WHOLE_WINDOW};
use crate::world::geometry::screen::Coverage;

/// How far the reflection reaches below the surface and the refraction above it, so that shifted
/// look-ups find no gap at the shore.
const MARGINS: [f64; 2] = [0.5, 1.5];
/// What the first frame draws of both passes where it sees no water.
const WARM_UP_WINDOW: [f64; 4] = [0.0, 0.0, 0.01, 0.01];
/// The passes reach this many of their pixels past the water, for the filter.
const FILTER_MARGIN: f64 = 4.0;

pub(in crate::render) struct WaterView {
    water: Rc<Water>,
    /// What each surface covers of the main view.
    coverages: Vec<Coverage>,
    handover: Handover,
    is_settled: bool,
    /// For the reflection and the refraction.
    pub targets: [Option<Target>; 2],
}

impl WaterView {
    pub fn new(water: &Rc<Water>) -> Self {
        Self {
            water: water.clone(),
            coverages: vec![Coverage::default(); water.surfaces.len()],
            handover: Handover::default(),
            is_settled: true,
            targets: [None, None],
        }
    }

    /// Takes up a later version of the waters.
    pub fn take_changes(&mut self, water: &Rc<Water>) {
        if water.surfaces.len() == self.water.surfaces.len() {
            self.water = water.clone();
        } else {
            *self = Self::new(water);
        }
    }

    /// The water that the passes are drawn for.
    pub fn owner(&self) -> &WaterSurface {
        &self.water.surfaces[self.handover.owner.unwrap_or(self.water.surfaces.len() - 1)]
    }

    pub fn water_culling(&self, eye: &Point3<f64>) -> WaterCulling {
        let endless = self.water.surfaces.iter().position(WaterSurface::is_endless);
        // A stand-in is blended over its bed, which must then be drawn.
        let is_opaque = |&at: &usize| {
            self.handover.owner == Some(at) && self.handover.share() == 1.0
                || self.coverages[at].window.is_none()
        };
        WaterCulling {
            endless_level: endless.map(|at| self.water.surfaces[at].level),
            opaque_depth: endless.filter(is_opaque).map(|at| self.water.surfaces[at].shore_depth()),
            is_eye_submerged: self.water.around(eye).is_some(),
        }
    }

    pub fn is_animated(&self) -> bool {
        self.in_view().any(|at| self.water.surfaces[at].is_animated())
    }

    /// False during a handover.
    pub fn is_settled(&self) -> bool {
        self.is_settled
    }

    fn in_view(&self) -> impl Iterator<Item = usize> {
        (0..self.water.surfaces.len()).filter(|&at| self.coverages[at].window.is_some())
    }

    /// Finds the surfaces in a planned view, and moves the passes towards the largest: with `at_once`, all the way.
    pub fn choose(&mut self, view: &View, terrains: &[TerrainView], at_once: bool) {
        for (coverage, surface) in self.coverages.iter_mut().zip(&self.water.surfaces) {
            *coverage = surface.coverage(view, terrains);
        }
        let overhead = self.in_view().find(|&at| self.water.surfaces[at].submerges(&view.eye));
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
            let size =
                view.size.map(|side| ((f64::from(side) * self.water.scales[pass].min(fit)) as u32).max(1));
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

    pub fn draw(&self, gpu: &Gpu, view: &View, haze: &Haze, terrains: &[TerrainView]) {
        let [Some(reflection), Some(refraction)] = &self.targets else { return };
        let passes = |share| Look::Passes([reflection, refraction], share);
        if view.warm_up {
            gpu.scissor(Some([0; 4]));
            for (surface, look) in
                self.water.surfaces.iter().flat_map(|it| [(it, passes(1.0)), (it, Look::StandIn)])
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
                .for_each(|look| self.water.surfaces[at].draw(gpu, view, haze, terrains, look));
        }
    }
}
