//! The forest pass for one camera: meshes nearby, and cached batches of impostors further off.
//!
//! Each frame cuts the forest's hierarchy into nodes that span about the same angle, and draws each node as one batch.
//! A batch is made for one viewpoint, and grows *stale* as the eye moves away. The stalest are made again first.

use std::rc::Rc;
use std::sync::Arc;

use nalgebra::{Point3, Vector3};

use super::context::PlantContext;
use super::models::{Instances, LOWEST_RISE};
use super::near_trees::NearTrees;
use super::tree_batch::{BatchInputs, Corner, LAYOUT, MOST_TREES, TreeBatch, Viewpoint};
use super::tree_look::TreeLook;
use super::tree_sunlight::SunGrids;
use super::trees::Trees;
use crate::Error;
use crate::gl::{Geometry, Gpu};
use crate::render::geometry_cache::{CacheSize, Freshness, GeometryCache};
use crate::render::light::Light;
use crate::render::settings::QualityPreset;
use crate::render::view::{Role, View};
use crate::world::geometry::frustum::Aabb;
use crate::world::geometry::rect::Rect;
use crate::world::lod::crown_horizon::CrownHorizon;
use crate::world::lod::horizon::{Horizon, NOTHING_HIDDEN};
use crate::world::plants::tree_bvh::Node;
use crate::world::plants::wedges::{WEDGES, Wedges};

/// The angle that a batch may span, in radians. Smaller batches cull better, and larger ones take fewer draw calls.
const BATCH_ANGLE: f64 = 0.55;
/// A batch of no more cards than this may span `SPARSE_BATCH_ANGLE`, since its draw call would cost more than its cards.
const FEW_CARDS: f32 = 150.0;
/// The angle that a batch of few cards may span, in radians.
const SPARSE_BATCH_ANGLE: f64 = 2.0;
/// The most trees under a batch's node, however few of them are kept. Each build looks at them all.
const MOST_CANDIDATES: usize = 4 * MOST_TREES;
/// A batch with this `Viewpoint::staleness` is made again whatever the frame has spent.
const MOST_STALENESS: f64 = 0.12;
/// While the eye moves, a batch serves until it is this stale. A lower value renews batches more often.
const TOLERATED_STALENESS: f64 = 0.065;
/// Takes the place of `TOLERATED_STALENESS` in the reflection, whose ripples hide more.
const TOLERATED_IN_MIRROR: f64 = 0.11;
/// The staleness of a batch that has to be made in this frame.
const UNUSABLE: f64 = f64::MAX;
/// How far a card reaches above its root, in the tree's heights.
const CARD_REACH_UP: f64 = 1.3;
/// How far a card reaches to the side, in the tree's radii.
const CARD_REACH_ASIDE: f64 = 1.5;
/// The most batches that one camera caches of a forest.
const CACHED_BATCHES: usize = 1024;
/// A small forest needs no more than one cached batch for this many trees.
const TREES_A_CACHED_BATCH: usize = 4;

pub(super) struct TreesView {
    trees: Rc<Trees>,
    /// How many trees a view may spend on stale batches in one frame.
    refresh_budget: usize,
    /// The meshes of each pass; see `pass_index`.
    near_trees: [NearTrees; 2],
    /// One list for each of the mesh's levels of detail.
    instances: Vec<Instances>,
    sun_grids: SunGrids,
    /// One triangle of no size, which is drawn for `View::warm_up`.
    nothing: Geometry<Corner>,
    cache: GeometryCache<BatchKey, Corner, Cached>,
    builder: TreeBatch,
    /// The batches of each pass, nearest first; see `pass_index`.
    in_view: [Vec<Batch>; 2],
    /// The batches of the view being planned that are not made for its viewpoint, stalest first.
    stale: Vec<StaleBatch>,
    /// Where the eye of each pass was when it was last planned.
    last_eyes: [Option<Point3<f64>>; 2],
}

#[derive(Clone, Copy, PartialEq, Eq, Hash)]
struct BatchKey {
    /// The number of the batch's node in the forest's hierarchy.
    node: u64,
    role: Role,
}

/// What a batch in the cache was made from.
#[derive(Clone, Copy)]
struct Cached {
    viewpoint: Viewpoint,
    /// See `Node::revision`.
    revision: u64,
    /// Where the trees stand in the ground's unit square.
    roots: Rect,
    wedges: Wedges,
}

/// A batch that a view shows.
struct Batch {
    key: BatchKey,
    node: Arc<Node>,
    /// From the eye to the box around the roots.
    distance: f64,
    /// In each wedge, whatever rises less than this above the eye, for each unit of level distance, is hidden. `None` if
    /// all of the batch is.
    hidden_below: Option<[f32; WEDGES]>,
    /// The viewpoint that the batch should be made for.
    viewpoint: Viewpoint,
}

struct StaleBatch {
    staleness: f64,
    /// The batch's place in its pass's list.
    index: usize,
}

/// The index into `TreesView::in_view`: 0 for the main pass, and 1 for the reflection.
fn pass_index(view: &View) -> usize {
    usize::from(view.role != Role::Main)
}

/// Whether a node at `distance` is too large for one batch. Placed trees are never thinned out.
fn must_split(node: &Node, distance: f64, look: &TreeLook, has_placed_trees: bool) -> bool {
    let kept_share =
        if has_placed_trees { 1.0 } else { look.kept_share(node.tallest, distance as f32).min(1.0) };
    let most_cards = node.count as f32 * kept_share;
    let angle = if most_cards <= FEW_CARDS { SPARSE_BATCH_ANGLE } else { BATCH_ANGLE };
    let has_too_many = most_cards > MOST_TREES as f32 || node.count > MOST_CANDIDATES;
    !node.is_leaf() && (has_too_many || node.roots.width() > distance * angle)
}

impl TreesView {
    pub fn new(gpu: &Gpu, trees: &Rc<Trees>, preset: &QualityPreset) -> Result<Self, Error> {
        let count = trees.planted.forest.bvh.top.count;
        let entries = (count / TREES_A_CACHED_BATCH + 2).min(CACHED_BATCHES);
        Ok(Self {
            trees: trees.clone(),
            refresh_budget: preset.tree_work,
            near_trees: [NearTrees::new(), NearTrees::new()],
            instances: trees.levels.iter().map(|_| Instances::new()).collect(),
            sun_grids: SunGrids::new(count),
            nothing: Geometry::degenerate(gpu, LAYOUT)?,
            cache: GeometryCache::new(gpu, LAYOUT, CacheSize { entries, bytes: preset.tree_cache_bytes }),
            builder: TreeBatch::new(count),
            in_view: [Vec::with_capacity(entries), Vec::with_capacity(entries)],
            stale: Vec::with_capacity(entries),
            last_eyes: [None; 2],
        })
    }

    /// Switches to a later version of the same forest. The batches in the `touched` rectangles of the unit square will
    /// be made again. With `is_outdated`, all batches will.
    pub fn take_changes(&mut self, trees: &Rc<Trees>, is_outdated: bool, touched: &[Rect]) {
        self.trees = trees.clone();
        if is_outdated {
            self.cache.outdate();
            self.sun_grids.forget_all();
        } else if !touched.is_empty() {
            self.cache.outdate_where(|_, cached| cached.roots.overlaps_any(touched));
            self.sun_grids.forget(touched);
        }
    }

    pub fn begin_frame(&mut self) {
        self.cache.begin_frame();
        self.sun_grids.begin_frame();
    }

    /// Picks a view's batches, makes those that the cache lacks, and renews as many stale batches as the frame can
    /// afford. With `complete`, it renews them all. Returns whether all batches are up to date.
    pub fn plan(
        &mut self,
        view: &View,
        horizon: &Horizon,
        light: &Light,
        complete: bool,
    ) -> Result<bool, Error> {
        let look = self.trees.look.in_view(view);
        self.select(view, horizon, &look);
        let is_none_waiting = self.find_stale(view, &look, complete);
        let is_all_renewed = self.renew_stale(view, &look, light)?;
        Ok(is_none_waiting && is_all_renewed)
    }

    /// Fills the view's list in `in_view`.
    fn select(&mut self, view: &View, horizon: &Horizon, look: &TreeLook) {
        let ground = &self.trees.ground;
        let planted = &self.trees.planted;
        let local_eye = ground.to_local.transform_point(&view.eye);
        let frustum = view.frustum().seen_from(&view.local_to_eye(ground));
        let batches = &mut self.in_view[pass_index(view)];
        batches.clear();
        let near_trees = &mut self.near_trees[pass_index(view)];
        near_trees.clear();
        let world_frustum = view.frustum();
        // The closure returns whether the walk goes on into the node's children.
        planted.forest.bvh.walk(&mut |number, node| {
            let distance = node.roots.distance(&local_eye);
            let up = f64::from(node.tallest) * CARD_REACH_UP;
            let upright_reach = f64::from(node.widest * planted.shape.radius) * CARD_REACH_ASIDE;
            let lean = if self.trees.leans() { 1.0 } else { self.trees.sway };
            let aside = upright_reach + f64::from(node.tallest * lean);
            let mut reach = node.roots.grown(up.max(aside));
            if ground.is_upright() {
                // No tree reaches far below its root, and a view from above widens with depth.
                reach.min.y = node.roots.min.y - aside;
            }
            if distance >= f64::from(look.view_range) || !frustum.touches(&reach) {
                return false;
            }
            if must_split(node, distance, look, !planted.node.trees.is_empty()) {
                return true;
            }
            let crowns = Aabb {
                min: node.roots.min - Vector3::new(aside, 0.0, aside),
                max: node.roots.max + Vector3::new(aside, up.max(aside), aside),
            };
            if !horizon.hides_afterwards(&crowns) {
                near_trees.gather(node, &local_eye, &self.trees, look, view, &world_frustum);
                let nearest_card = distance.max(look.mesh_range.into()).max(up).max(1e-6);
                batches.push(Batch {
                    key: BatchKey { node: number, role: view.role },
                    node: node.clone(),
                    distance,
                    hidden_below: Some([NOTHING_HIDDEN; WEDGES]),
                    viewpoint: Viewpoint::near(&view.eye, view.focal, nearest_card, number),
                });
            }
            false
        });
        batches.sort_unstable_by(|a, b| a.distance.total_cmp(&b.distance));
    }

    /// Fills `stale`. Returns false if any batch is outdated by a change to the scene, and has to wait for its turn.
    fn find_stale(&mut self, view: &View, look: &TreeLook, complete: bool) -> bool {
        let mut is_none_waiting = true;
        self.stale.clear();
        for (index, batch) in self.in_view[pass_index(view)].iter().enumerate() {
            let freshness = self.cache.check(&batch.key, complete);
            is_none_waiting &= freshness != Freshness::Waiting;
            let cached = self.cache.get(&batch.key).map(|entry| &entry.details);
            let usable =
                cached.filter(|cached| freshness != Freshness::Due && cached.revision == batch.node.revision);
            let staleness = match usable {
                Some(cached) if cached.viewpoint == batch.viewpoint => continue,
                Some(cached) if !complete => {
                    let nearest_card = batch.distance.max(look.mesh_range.into());
                    cached.viewpoint.staleness(&view.eye, view.focal, nearest_card)
                }
                _ => UNUSABLE,
            };
            self.stale.push(StaleBatch { staleness, index });
        }
        self.stale.sort_unstable_by(|a, b| b.staleness.total_cmp(&a.staleness));
        is_none_waiting
    }

    /// Makes the `stale` batches again until the frame's budget is spent. Returns whether it has made them all.
    fn renew_stale(&mut self, view: &View, look: &TreeLook, light: &Light) -> Result<bool, Error> {
        let trees = &*self.trees;
        let inputs = BatchInputs { trees, look, light };
        let batches = &self.in_view[pass_index(view)];
        let has_moved = self.last_eyes[pass_index(view)].replace(view.eye) != Some(view.eye);
        let tolerated = match view.role {
            _ if !has_moved => 0.0,
            Role::Main => TOLERATED_STALENESS,
            Role::Reflection | Role::Refraction => TOLERATED_IN_MIRROR,
        };
        let mut trees_spent = 0;
        for stale in &self.stale {
            let is_over_budget = trees_spent >= self.refresh_budget && stale.staleness < MOST_STALENESS;
            if is_over_budget || stale.staleness < tolerated {
                return Ok(false);
            }
            let batch = &batches[stale.index];
            let wedges = self.builder.build(&batch.node, &batch.viewpoint, &inputs);
            trees_spent += self.builder.work();
            let cached = Cached {
                viewpoint: batch.viewpoint,
                revision: batch.node.revision,
                roots: trees.ground.rect_of(&batch.node.roots),
                wedges,
            };
            self.cache.store(batch.key, &self.builder.corners, &self.builder.indices, cached)?;
        }
        Ok(true)
    }

    /// Adds the crowns of a view that has been planned to `horizon`.
    pub fn raise(&self, view: &View, horizon: &mut CrownHorizon) {
        self.near_trees[pass_index(view)].raise(horizon);
        for batch in &self.in_view[pass_index(view)] {
            let Some(Cached { wedges, viewpoint, .. }) =
                self.cache.get(&batch.key).map(|entry| &entry.details)
            else {
                continue;
            };
            wedges.raise(horizon, (viewpoint.eye - view.eye).cast());
        }
    }

    /// Leaves out what lies under the finished `horizon`.
    pub fn cull(&mut self, view: &View, horizon: &CrownHorizon) {
        self.near_trees[pass_index(view)].cull(horizon, &self.trees);
        for batch in &mut self.in_view[pass_index(view)] {
            let Some(Cached { wedges, viewpoint, .. }) =
                self.cache.get(&batch.key).map(|entry| &entry.details)
            else {
                continue;
            };
            batch.hidden_below = wedges.hidden_below(horizon, (viewpoint.eye - view.eye).cast());
            if self.trees.leans() {
                // The shader can crop only upright cards.
                batch.hidden_below = batch.hidden_below.map(|_| [NOTHING_HIDDEN; WEDGES]);
            }
        }
    }

    pub fn is_animated(&self) -> bool {
        self.trees.sway > 0.0 && !self.in_view[0].is_empty()
    }

    /// Draws the near trees of a view that has been planned.
    pub fn draw_meshes(&mut self, context: &PlantContext) {
        let look = self.trees.look.in_view(context.view);
        self.near_trees[pass_index(context.view)].draw(
            context,
            &self.trees,
            &look,
            &mut self.instances,
            &mut self.sun_grids,
        );
    }

    /// Draws the far trees of a view that has been planned.
    pub fn draw_cards(&self, context: &PlantContext) {
        let look = self.trees.look.in_view(context.view);
        let batches = &self.in_view[pass_index(context.view)];
        // Only the cards of near batches can be fading into meshes.
        let (near, far) =
            batches.split_at(batches.partition_point(|batch| batch.distance < f64::from(look.mesh_range)));
        self.draw_batches(context, &look, near, true);
        self.draw_batches(context, &look, far, false);
    }

    fn draw_batches(&self, context: &PlantContext, look: &TreeLook, batches: &[Batch], fades: bool) {
        let view = context.view;
        if batches.is_empty() && !view.warm_up {
            return;
        }
        let trees = &*self.trees;
        let program = trees.impostor_programs.bind(context, &trees.planted.node.material, fades);
        look.set(program);
        trees.impostors.set(program, trees.tint);
        program.set("uTranslucency", [trees.planted.translucency()]);
        if view.warm_up {
            self.nothing.draw();
        }
        for batch in batches {
            let (Some(entry), Some(rises)) = (self.cache.get(&batch.key), batch.hidden_below) else {
                continue;
            };
            program
                .set("uBatch", (batch.node.origin - view.eye).cast::<f32>())
                .set_array("uHiddenBelow", rises.map(|rise| rise.max(LOWEST_RISE)).as_chunks().0);
            entry.geometry.draw();
        }
    }
}
