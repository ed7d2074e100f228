//! What one camera keeps of the waters: which of them has the reflection and refraction passes, and their targets.

use std::rc::Rc;

use nalgebra::Point3;

use super::Water;
use super::handover::Handover;
use super::surface::{Look, WaterSurface};
use crate::Error;
use crate::gl::{Gpu, Target};
use crate::render::haze::Haze;
use crate::render::terrain::{TerrainView, WaterCulling, WaterInView};
use crate::render::view::{Role, View, WHOLE_WINDOW};

/// How far the reflection reaches past the surface, in world units, so that shifted look-ups find no gap at the shore.
const REFLECTION_MARGIN: f64 = 0.5;
/// How far the refraction reaches above the surface, in world units, so that shifted look-ups find no gap at the shore.
const REFRACTION_MARGIN: f64 = 1.5;
/// The `View::window` of both passes in a frame that sees no water, but has `View::warm_up`.
const WARM_UP_WINDOW: [f64; 4] = [0.0, 0.0, 0.01, 0.01];
/// The passes reach this many of their pixels past the water, for the filter.
const FILTER_MARGIN: f64 = 4.0;
/// The index of the reflection in `WaterView::targets`.
const REFLECTION: usize = 0;
/// The index of the refraction in `WaterView::targets`.
const REFRACTION: usize = 1;

pub(in crate::render) struct WaterView {
    water: Rc<Water>,
    /// What each surface covers of the main view.
    seen: Vec<WaterInView>,
    handover: Handover,
    is_settled: bool,
    /// For the reflection and the refraction. Both are there once a frame has been planned.
    pub targets: [Option<Target>; 2],
}

impl WaterView {
    pub fn new(water: &Rc<Water>) -> Self {
        Self {
            water: water.clone(),
            seen: vec![WaterInView::default(); water.surfaces.len()],
            handover: Handover::default(),
            is_settled: true,
            targets: [None, None],
        }
    }

    /// Switches to a later version of the waters.
    pub fn take_changes(&mut self, water: &Rc<Water>) {
        if water.surfaces.len() == self.water.surfaces.len() {
            self.water = water.clone();
        } else {
            *self = Self::new(water);
        }
    }

    /// The water that the passes are drawn for. With no water in view, this is the lowest.
    pub fn owner(&self) -> &WaterSurface {
        let lowest = self.water.surfaces.len() - 1;
        &self.water.surfaces[self.handover.owner.unwrap_or(lowest)]
    }

    /// What the terrain has to know of the waters, to leave out the ground that they hide from `eye`.
    pub fn water_culling(&self, eye: &Point3<f64>) -> WaterCulling {
        let endless = self.water.surfaces.iter().position(WaterSurface::is_endless);
        // A stand-in is blended over its bed, which must then be drawn.
        let is_opaque =
            |&at: &usize| self.handover.share_of(at) == 1.0 || self.seen[at].coverage.window.is_none();
        WaterCulling {
            endless_level: endless.map(|at| self.water.surfaces[at].level),
            opaque_depth: endless.filter(is_opaque).map(|at| self.water.surfaces[at].shore_depth()),
            is_eye_submerged: self.water.around(eye).is_some(),
        }
    }

    /// The distance on the map from the eye within which the refraction's bed lies. `None` unless the endless water
    /// has the passes, since a lake's area may end where its bed goes on.
    pub fn bed_reach(&self) -> Option<f64> {
        let owner = self.handover.owner?;
        self.owner().is_endless().then_some(self.seen[owner].reach)
    }

    pub fn is_animated(&self) -> bool {
        self.in_view().any(|at| self.water.surfaces[at].is_animated())
    }

    /// False during a handover.
    pub fn is_settled(&self) -> bool {
        self.is_settled
    }

    /// The indices of the surfaces that the main view shows, from the highest surface down.
    fn in_view(&self) -> impl Iterator<Item = usize> {
        (0..self.water.surfaces.len()).filter(|&at| self.seen[at].coverage.window.is_some())
    }

    /// Finds the surfaces in a view whose terrains are planned, and takes the handover one frame towards the surface
    /// that should have the passes. With `at_once`, that surface gets them with no fade.
    pub fn choose(&mut self, view: &View, terrains: &[TerrainView], at_once: bool) {
        for (seen, surface) in self.seen.iter_mut().zip(&self.water.surfaces) {
            *seen = surface.coverage(view, terrains);
        }
        let overhead = self.in_view().find(|&at| self.water.surfaces[at].submerges(&view.eye));
        let largest = self
            .in_view()
            .max_by(|&a, &b| self.seen[a].coverage.share.total_cmp(&self.seen[b].coverage.share));
        let wanted = overhead.or(largest);
        let bits_in_view = self.in_view().map(|at| 1 << at).sum();
        // A stand-in has no view from below, so the surface over a submerged eye cannot wait for a fade.
        let before = if at_once || overhead.is_some() { Handover::default() } else { self.handover };
        self.handover = before.next(wanted, bits_in_view);
        self.is_settled = self.handover.owner == wanted && self.handover.share() == 1.0;
    }

    /// Sizes the targets, and returns the views of the reflection and the refraction, where they are needed. With
    /// `whole`, both views cover all of the picture, so that a debug view can show them.
    pub fn plan(&mut self, gpu: &Gpu, view: &View, whole: bool) -> Result<[Option<View>; 2], Error> {
        let reflection_size = pass_size(gpu, view, self.water.reflection_scale);
        let refraction_size = pass_size(gpu, view, self.water.refraction_scale);
        Target::sized(&mut self.targets[REFLECTION], gpu, reflection_size, true)?.has_transient_depth =
            !whole;
        Target::sized(&mut self.targets[REFRACTION], gpu, refraction_size, true)?.has_transient_depth =
            !whole;

        let covered = self.handover.owner.and_then(|at| self.seen[at].coverage.window);
        let window = match covered {
            _ if whole => WHOLE_WINDOW,
            Some(covered) => covered,
            None if view.warm_up => WARM_UP_WINDOW,
            None => return Ok([None, None]),
        };
        let level = self.owner().level_in(view);
        let shift = self.owner().greatest_shift();
        let reduced = |role: Role, size: [u32; 2]| {
            // A window spans the picture in 2 units, and the shift is a share of the picture.
            let margin = shift * 2.0 + FILTER_MARGIN / f64::from(size[1]);
            view.reduced(role, size, grown_window(window, margin))
        };
        let eye_height = view.eye.y - level;
        let is_eye_above = eye_height >= 0.0;
        // The eye must stay on the near side of the clipping planes.
        let widest_margin = eye_height.abs() / 2.0;

        // From below, the reflection's target holds the world above the surface, and there is no refraction.
        let mut reflection = reduced(Role::Reflection, reflection_size);
        if is_eye_above {
            reflection = reflection.mirrored_in(level);
        }
        let reflection = reflection.beyond(level, REFLECTION_MARGIN.min(widest_margin), gpu.dialect);
        let refraction = is_eye_above.then(|| {
            let margin = REFRACTION_MARGIN.min(widest_margin);
            reduced(Role::Refraction, refraction_size).beyond(level, margin, gpu.dialect)
        });
        Ok([Some(reflection), refraction])
    }

    /// Draws the surfaces into the main view, once the passes have been drawn into `targets`.
    pub fn draw(&self, gpu: &Gpu, view: &View, haze: &Haze, terrains: &[TerrainView]) {
        let [Some(reflection), Some(refraction)] = &self.targets else { return };
        let passes = |opacity| Look::Passes { reflection, refraction, opacity };
        if view.warm_up {
            // With an empty scissor box the driver finishes compiling, and no pixel changes.
            gpu.scissor(Some([0; 4]));
            for surface in &self.water.surfaces {
                surface.warm_up(gpu, view, haze, terrains, passes(1.0));
            }
            gpu.scissor(None);
        }
        for at in self.in_view() {
            let surface = &self.water.surfaces[at];
            let share = self.handover.share_of(at);
            if share < 1.0 {
                surface.draw(gpu, view, haze, terrains, Look::StandIn);
            }
            if share > 0.0 {
                surface.draw(gpu, view, haze, terrains, passes(share));
            }
        }
    }
}

/// The size of a pass that has `scale` times the size of the main `view`, or less if no texture can be that large.
fn pass_size(gpu: &Gpu, view: &View, scale: f64) -> [u32; 2] {
    let [width, height] = view.size;
    let greatest_scale = f64::from(gpu.limits.texture_size) / f64::from(width.max(height));
    view.size.map(|side| ((f64::from(side) * scale.min(greatest_scale)) as u32).max(1))
}

/// Moves each edge of a `View::window` outwards by `margin`, but not out of the picture.
fn grown_window(window: [f64; 4], margin: f64) -> [f64; 4] {
    let [left, bottom, right, top] = window;
    [left - margin, bottom - margin, right + margin, top + margin].map(|edge| edge.clamp(-1.0, 1.0))
}
