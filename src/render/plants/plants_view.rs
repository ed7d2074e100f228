//! All of a scene's plants together, and what one camera caches of them.

use std::ops::Range;
use std::rc::Rc;

use nalgebra::Point3;

use super::context::PlantContext;
use super::cover::Cover;
use super::cover_view::CoverView;
use super::trees::Trees;
use super::trees_view::TreesView;
use crate::Error;
use crate::gl::{Cull, Gpu, State};
use crate::render::haze::Haze;
use crate::render::light::Light;
use crate::render::settings::QualityPreset;
use crate::render::view::{Role, View};
use crate::scene::Part;
use crate::scene::changes::{Affected, Changes, Place};
use crate::world::geometry::frustum::Aabb;
use crate::world::lod::crown_horizon::CrownHorizon;
use crate::world::lod::horizon::Horizon;

/// What all cameras share. Each list has one entry for each node, or is empty where a debug view leaves plants out.
#[derive(Clone, Default)]
pub(in crate::render) struct Plants {
    pub covers: Vec<Rc<Cover>>,
    pub forests: Vec<Rc<Trees>>,
}

/// What one camera caches of each of the `Plants`.
#[derive(Default)]
pub(in crate::render) struct PlantsView {
    covers: Vec<CoverView>,
    forests: Vec<TreesView>,
    /// `None` without forests.
    crown_horizon: Option<CrownHorizon>,
    is_multisampled: bool,
    /// See [`Self::tallest`].
    tallest: f64,
    /// The world box around the trees that stand off the ground.
    loose: Option<Aabb>,
}

impl PlantsView {
    /// Switches to the newest version of the plants, and marks the batches that the changes have made wrong.
    pub fn take_changes(
        &mut self,
        gpu: &Gpu,
        plants: &Plants,
        preset: &QualityPreset,
        changes: &Changes,
    ) -> Result<(), Error> {
        let touched = changes.rects(&[Affected::Shape, Affected::Paint, Affected::Shade], 0);
        let has_new_shade = changes.has(Affected::Shade, Place::FIRST_LANDSCAPE);
        let is_outdated = |place| has_new_shade || changes.has(Affected::Batches, place);

        self.covers.truncate(plants.covers.len());
        for (at, cover) in plants.covers.iter().enumerate() {
            let place = Place::Node(Part::GroundCover(at));
            match self.covers.get_mut(at) {
                None => self.covers.push(CoverView::new(gpu, cover)?),
                Some(view) if changes.has(Affected::All, place) => *view = CoverView::new(gpu, cover)?,
                Some(view) => view.take_changes(cover, is_outdated(place), &touched),
            }
        }
        self.forests.truncate(plants.forests.len());
        for (at, trees) in plants.forests.iter().enumerate() {
            let place = Place::Node(Part::Forest(at));
            match self.forests.get_mut(at) {
                None => self.forests.push(TreesView::new(gpu, trees, preset)?),
                Some(view) if changes.has(Affected::Trees, place) => {
                    *view = TreesView::new(gpu, trees, preset)?
                }
                Some(view) => view.take_changes(trees, is_outdated(place), &touched),
            }
        }

        self.crown_horizon = plants
            .forests
            .first()
            .map(|trees| self.crown_horizon.take().unwrap_or_else(CrownHorizon::new).over(&trees.ground));

        let cover_heights = plants.covers.iter().map(|cover| cover.tallest());
        let tree_heights = plants.forests.iter().map(|trees| trees.tallest());
        self.tallest = cover_heights.chain(tree_heights).fold(0.0, f64::max);
        let loose_boxes = plants.forests.iter().filter_map(|trees| trees.loose());
        self.loose = loose_boxes.reduce(|all, more| all.union(&more));
        self.is_multisampled = preset.samples > 0;
        Ok(())
    }

    /// How far any plant or stone reaches above the ground that it stands on, in world units.
    pub fn tallest(&self) -> f64 {
        self.tallest
    }

    /// How near to `eye` and how far from it the trees that stand off the ground can be, if there are any.
    pub fn loose_distances(&self, eye: &Point3<f64>) -> Option<Range<f64>> {
        self.loose.map(|bounds| bounds.distance(eye)..bounds.reach(eye))
    }

    pub fn is_animated(&self) -> bool {
        self.covers.iter().any(CoverView::is_animated) || self.forests.iter().any(TreesView::is_animated)
    }

    pub fn begin_frame(&mut self) {
        for cover in &mut self.covers {
            cover.begin_frame();
        }
        for trees in &mut self.forests {
            trees.begin_frame();
        }
    }

    /// Picks the plants that a view sees past `horizon`, and makes the batches that the caches lack. With `complete`,
    /// no batch is left for a later frame. Returns whether the same view would look the same again.
    pub fn plan(
        &mut self,
        view: &View,
        horizon: &Horizon,
        light: &Light,
        complete: bool,
    ) -> Result<bool, Error> {
        let mut is_settled = true;
        if view.role == Role::Main {
            for cover in &mut self.covers {
                is_settled &= cover.plan(view, light, complete)?;
            }
        }
        if view.role != Role::Refraction {
            for trees in &mut self.forests {
                is_settled &= trees.plan(view, horizon, light, complete)?;
            }
            self.cull_trees(view, horizon);
        }
        Ok(is_settled)
    }

    /// Leaves out what hills and the nearer crowns of all forests hide.
    fn cull_trees(&mut self, view: &View, ground_horizon: &Horizon) {
        let Some(horizon) = &mut self.crown_horizon else { return };
        horizon.reset(ground_horizon);
        if horizon.is_in_use() {
            self.forests.iter().for_each(|trees| trees.raise(view, horizon));
            horizon.finish(ground_horizon);
            self.forests.iter_mut().for_each(|trees| trees.cull(view, horizon));
        }
    }

    /// Draws the ground cover and then the forests, and calls `lap` with the name of each of these passes.
    pub fn draw(
        &mut self,
        gpu: &Gpu,
        view: &View,
        haze: &Haze,
        light: &Light,
        lap: &mut dyn FnMut(&'static str),
    ) {
        let has_no_plants = self.covers.is_empty() && self.forests.is_empty();
        if view.role == Role::Refraction || has_no_plants {
            return;
        }
        let state = State {
            cull: Cull::Nothing,
            alpha_to_coverage: self.is_multisampled && view.role == Role::Main,
            ..view.opaque_state()
        };
        let context = PlantContext { gpu, state, view, haze, light };
        gpu.apply(state);
        if !self.covers.is_empty() {
            for cover in &mut self.covers {
                cover.draw(&context);
            }
            lap("ground cover");
        }
        if !self.forests.is_empty() {
            // Near things go first, so that the depth test spares what they hide.
            self.forests.iter_mut().for_each(|trees| trees.draw_meshes(&context));
            self.forests.iter().for_each(|trees| trees.draw_cards(&context));
            lap("forest");
        }
    }
}
