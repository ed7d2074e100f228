//! The forest pass for one camera: meshes nearby, and cached batches of impostors further off.
//!
//! Each frame cuts the forest's hierarchy into nodes that span about the same angle, and draws each node as one batch.
//! A batch is made for one viewpoint, and grows *stale* as the eye moves away. The stalest are made again first.

use std::rc::Rc;
use std::sync::Arc;

use nalgebra::Vector3;

use super::context::PlantContext;
use super::models::Instances;
use super::tree_batch::{BatchInputs, Corner, LAYOUT, MOST_TREES, TreeBatch, Viewpoint};
use super::tree_look::TreeLook;
use super::trees::Trees;
use crate::Error;
use crate::gl::{Geometry, Gpu};
use crate::render::geometry_cache::{CacheSize, Freshness, GeometryCache};
use crate::render::light::Light;
use crate::render::settings::QualityPreset;
use crate::render::view::{Role, View};
use crate::world::geometry::frustum::Aabb;
use crate::world::geometry::rect::Rect;
use crate::world::lod::horizon::Horizon;
use crate::world::plants::tree_bvh::Node;

/// The angle that a batch may span, in radians. Smaller batches cull better, and larger ones take fewer draw calls.
const BATCH_ANGLE: f64 = 0.55;
/// A batch with this `Viewpoint::staleness` is made again whatever the frame has spent.
const MOST_STALENESS: f64 = 0.12;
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
/// The lowest `Batch::hidden_below` that the shader gets. It multiplies that by a distance, which must not overflow.
const LOWEST_RISE: f32 = -1e6;

pub(super) struct TreesView {
    trees: Rc<Trees>,
    /// How many trees a view may spend on stale batches in one frame.
    refresh_budget: usize,
    /// The near trees that are about to be drawn as meshes.
    instances: Instances,
    /// One triangle of no size, which is drawn for `View::warm_up`.
    nothing: Geometry<Corner>,
    cache: GeometryCache<BatchKey, Corner, Cached>,
    builder: TreeBatch,
    /// The batches of each pass, nearest first; see `pass_index`.
    in_view: [Vec<Batch>; 2],
    /// The batches of the view being planned that are not made for its viewpoint, stalest first.
    stale: Vec<StaleBatch>,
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
}

/// A batch that a view shows.
struct Batch {
    key: BatchKey,
    node: Arc<Node>,
    /// From the eye to the box around the roots.
    distance: f64,
    /// The ground hides whatever rises less than this above the eye, for each unit of level distance.
    hidden_below: f32,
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

impl TreesView {
    pub fn new(gpu: &Gpu, trees: &Rc<Trees>, preset: &QualityPreset) -> Result<Self, Error> {
        let count = trees.planted.forest.bvh.top.count;
        let entries = (count / TREES_A_CACHED_BATCH + 2).min(CACHED_BATCHES);
        Ok(Self {
            trees: trees.clone(),
            refresh_budget: preset.tree_work,
            instances: Instances::new(),
            nothing: Geometry::degenerate(gpu, LAYOUT)?,
            cache: GeometryCache::new(gpu, LAYOUT, CacheSize { entries, bytes: preset.tree_cache_bytes }),
            builder: TreeBatch::new(count),
            in_view: [Vec::with_capacity(entries), Vec::with_capacity(entries)],
            stale: Vec::with_capacity(entries),
        })
    }

    /// Switches to a later version of the same forest. The batches in the `touched` rectangles of the unit square will
    /// be made again. With `is_outdated`, all batches will.
    pub fn take_changes(&mut self, trees: &Rc<Trees>, is_outdated: bool, touched: &[Rect]) {
        self.trees = trees.clone();
        if is_outdated {
            self.cache.outdate();
        } else if !touched.is_empty() {
            self.cache.outdate_where(|_, cached| cached.roots.overlaps_any(touched));
        }
    }

    pub fn begin_frame(&mut self) {
        self.cache.begin_frame();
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
        // The closure returns whether the walk goes on into the node's children.
        planted.forest.bvh.walk(&mut |number, node| {
            let distance = node.roots.distance(&local_eye);
            let up = f64::from(node.tallest) * CARD_REACH_UP;
            let aside = f64::from(node.widest * planted.radius) * CARD_REACH_ASIDE;
            let mut reach = node.roots.grown(up.max(aside));
            if ground.is_upright() {
                // No tree reaches far below its root, and a view from above widens with depth.
                reach.min.y = node.roots.min.y - aside;
            }
            if distance >= f64::from(look.view_range) || !frustum.touches(&reach) {
                return false;
            }
            let must_split =
                !node.is_leaf() && (node.count > MOST_TREES || node.roots.width() > distance * BATCH_ANGLE);
            if must_split {
                return true;
            }
            let crowns = Aabb {
                min: node.roots.min - Vector3::new(aside, 0.0, aside),
                max: node.roots.max + Vector3::new(aside, up, aside),
            };
            let hidden = horizon.hidden_below(&crowns);
            if !hidden.is_whole {
                let nearest_card = distance.max(look.mesh_range.into()).max(up).max(1e-6);
                batches.push(Batch {
                    key: BatchKey { node: number, role: view.role },
                    node: node.clone(),
                    distance,
                    hidden_below: hidden.below,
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
            let cached = self.cache.get(&batch.key).map(|entry| entry.details);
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
        let inputs = BatchInputs { look, impostors: &trees.impostors, light, sun_bearing: trees.sun_bearing };
        let batches = &self.in_view[pass_index(view)];
        let mut trees_spent = 0;
        for stale in &self.stale {
            if trees_spent >= self.refresh_budget && stale.staleness < MOST_STALENESS {
                return Ok(false);
            }
            let batch = &batches[stale.index];
            trees_spent += self.builder.build(&batch.node, &batch.viewpoint, &inputs);
            let cached = Cached {
                viewpoint: batch.viewpoint,
                revision: batch.node.revision,
                roots: trees.ground.rect_of(&batch.node.roots),
            };
            self.cache.store(batch.key, &self.builder.corners, &self.builder.indices, cached)?;
        }
        Ok(true)
    }

    /// Draws a view that has been planned.
    pub fn draw(&mut self, context: &PlantContext) {
        let look = self.trees.look.in_view(context.view);
        let pass = pass_index(context.view);
        let near_count =
            self.in_view[pass].partition_point(|batch| batch.distance < f64::from(look.mesh_range));
        self.draw_meshes(context, &look, near_count);
        // Only the cards of near batches can be fading into meshes.
        let (near, far) = self.in_view[pass].split_at(near_count);
        self.draw_cards(context, &look, near, true);
        self.draw_cards(context, &look, far, false);
    }

    /// Draws the trees within the mesh range, which all lie in the view's first `near_count` batches.
    fn draw_meshes(&mut self, context: &PlantContext, look: &TreeLook, near_count: usize) {
        let view = context.view;
        let frustum = view.frustum();
        let planted = &self.trees.planted;
        for batch in &self.in_view[pass_index(view)][..near_count] {
            batch.node.for_each(&mut |tree| {
                let root = tree.root - view.eye;
                let squared_distance = root.norm_squared() as f32;
                let is_a_mesh =
                    squared_distance < look.mesh_range.powi(2) && look.keeps(tree, squared_distance);
                if !is_a_mesh {
                    return;
                }
                let half_height = f64::from(tree.height / 2.0);
                let middle = root + Vector3::y() * half_height;
                let radius = planted.extent(tree.height, tree.height * tree.girth) - half_height;
                if frustum.touches_sphere(&middle.into(), radius) {
                    self.instances.add(&look.instance(tree, root.cast(), planted.radius, context.light));
                }
            });
        }
        self.instances.flush(context, &self.trees.models, &planted.node.material);
    }

    fn draw_cards(&self, context: &PlantContext, look: &TreeLook, batches: &[Batch], fades: bool) {
        let view = context.view;
        let trees = &*self.trees;
        let program =
            context.bind(trees.impostor_programs.get(view.role, fades), &trees.planted.node.material);
        look.set(program, &trees.impostors.baked_in);
        trees.impostors.set(program);
        if view.warm_up {
            self.nothing.draw();
        }
        for batch in batches {
            let Some(entry) = self.cache.get(&batch.key) else { continue };
            let origin = (batch.node.origin - view.eye).cast::<f32>();
            program.set("uBatch", origin.push(batch.hidden_below.max(LOWEST_RISE)));
            entry.geometry.draw();
        }
    }
}
