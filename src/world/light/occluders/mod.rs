//! The fixed shadows of all that stands on the land: trees, rocks and models. Positions are in the terrain's local space.
//!
//! No frame draws a shadow map. Each mesh is drawn once, on the processor, as the sun sees it. A [`Search`] finds the
//! *occluders* that may shade a region, and whatever lies there looks its light up in their pictures and keeps it.
//!
//! | Files | What they do |
//! |---|---|
//! | `sun_space.rs`, `silhouette.rs`, `shadow.rs` | Draw a mesh from the sun, and place that picture |
//! | `contact.rs` | Finds the sky that a mesh hides from the ground at its feet |
//! | `shape.rs`, `copies.rs` | Share those pictures between the copies of a mesh |
//! | `occluder.rs`, `forests.rs`, `boulders.rs`, `models.rs` | Find the occluders of a region |
//! | `planted_boulders.rs` | Spares planting one boulder again and again |
//!
//! `receivers/`, beside this folder, has all that takes their shade.

mod boulders;
mod contact;
mod copies;
mod forests;
mod models;
mod occluder;
mod planted_boulders;
mod shadow;
mod shape;
mod silhouette;
mod sun_space;

use std::sync::Arc;

use crate::world::canopy_map::CanopyMap;
use crate::world::geometry::frustum::Aabb;
use crate::world::heights::ground::Ground;
use crate::world::plants::forest::Forest;
pub(crate) use boulders::BoulderOccluders;
pub(crate) use forests::{ForestOccluders, Stuff, mirroring};
pub(crate) use models::{ModelFrame, ModelOccluder, ModelOccluders, ModelPictures, ModelSource};
pub(crate) use occluder::{ContactShade, Occluder, Search, TreeShade};
pub(crate) use shadow::Shadow;
pub(crate) use shape::Shape;
pub(crate) use silhouette::Silhouette;
pub(crate) use sun_space::SunSpace;

/// Where there are only boulders, `Occluders::usual_size` is this many times the largest.
const BOULDERS_TO_A_TREE: f64 = 8.0;

/// An edited version of a landscape, with what has been made for it already.
pub(crate) struct EditedLand {
    pub ground: Ground,
    /// Replanting starts from these versions of the forests, which may leave nothing to do.
    pub forests: Vec<Arc<Forest>>,
    pub canopy: Option<CanopyMap>,
}

/// All occluders on one version of a landscape, for one position of the sun. A clone is cheap.
#[derive(Clone)]
pub(crate) struct Occluders {
    pub ground: Ground,
    pub sun: SunSpace,
    pub forests: Vec<ForestOccluders>,
    pub boulders: Vec<BoulderOccluders>,
    pub models: Arc<ModelOccluders>,
}

impl Occluders {
    pub fn none(ground: &Ground, sun: SunSpace) -> Self {
        let models = Arc::new(ModelOccluders::new(Vec::new()));
        Self { ground: ground.clone(), sun, forests: Vec::new(), boulders: Vec::new(), models }
    }

    /// Puts the trees and rocks on an edited version of the ground.
    pub(super) fn move_onto(&mut self, land: &EditedLand) {
        self.ground = land.ground.clone();
        for ForestOccluders { forest, .. } in &mut self.forests {
            *forest = forest.latest_among(&land.forests).on(&land.ground);
        }
        for BoulderOccluders { rules, planted, .. } in &mut self.boulders {
            *planted = Arc::default();
            let sampler = &mut rules.habitat.sampler;
            sampler.ground = land.ground.clone();
            if sampler.canopy == land.canopy {
                sampler.canopy = land.canopy.clone();
            }
        }
    }

    /// The forests of trees, each with its index into `forests`.
    pub fn woods(&self) -> impl Iterator<Item = (usize, &ForestOccluders)> {
        self.forests.iter().enumerate().filter(|(_, forest)| forest.stuff == Stuff::Trees)
    }

    pub fn is_empty(&self) -> bool {
        self.forests.is_empty() && self.boulders.is_empty() && self.models.list.is_empty()
    }

    /// Calls `visit` with each occluder that may shade the search's region. This allocates nothing.
    pub fn visit<'a>(&'a self, search: &Search, mut visit: impl FnMut(&Occluder<'a>)) {
        for forest in &self.forests {
            forest.visit(&self.ground, &self.sun, search, &mut visit);
        }
        for boulders in &self.boulders {
            boulders.visit(&self.ground, &self.sun, search, &mut visit);
        }
        self.models.visit(search, &mut visit);
    }

    /// A box whose x and z hold the shade of any tree or rock that is rooted in `roots`.
    pub fn shaded_from(&self, roots: &Aabb) -> Aabb {
        let by_forests = self.forests.iter().map(|forest| forest.shaded_from(roots, &self.sun));
        let by_boulders = self.boulders.iter().map(|boulders| boulders.shaded_from(roots, &self.sun));
        by_forests.chain(by_boulders).fold(*roots, |all, more| all.union(&more))
    }

    /// Each distance at which some kind of rock ends.
    pub fn rock_ranges(&self) -> impl Iterator<Item = f32> {
        let samples = self.boulders.iter().flat_map(|boulders| boulders.samples.iter());
        self.forests
            .iter()
            .filter_map(ForestOccluders::range)
            .chain(samples.map(|sample| sample.reach() as f32))
    }

    /// The height of the tallest tree or rock of any forest, or 0.
    pub fn tallest_tree(&self) -> f32 {
        self.forests.iter().map(|forest| forest.forest.bvh.top.tallest).fold(0.0, f32::max)
    }

    /// About how large a tree or a house is. A scene's units can be anything, so ranges are measured in this.
    pub fn usual_size(&self) -> f64 {
        let by_boulders =
            self.boulders.iter().map(|boulders| f64::from(boulders.largest()) * BOULDERS_TO_A_TREE);
        by_boulders.chain(self.models.usual_size()).fold(self.tallest_tree().into(), f64::max)
    }
}
