//! The forest pass for one camera: meshes nearby, and cached batches of impostors further off.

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

/// The angle that a batch may span. Smaller ones cull better, and larger ones take fewer draw calls.
const BATCH_ANGLE: f64 = 0.55;
/// A batch this stale is made again whatever the frame has spent.
const MOST_STALENESS: f64 = 0.12;
/// How far a card reaches above its root, and to the side, in the tree's height and radius.
const CARD_REACH: [f64; 2] = [1.3, 1.5];
const CACHED_BATCHES: usize = 1024;

pub(super) struct TreesView {
    trees: Rc<Trees>,
    /// How many trees a view may spend on stale batches in one frame.
    refresh_budget: usize,
    instances: Instances,
    /// One triangle of no size.
    nothing: Geometry<Corner>,
    /// By the node's number and the pass.
    cache: GeometryCache<(u64, Role), Corner, Cached>,
    builder: TreeBatch,
    /// For the main pass and for the reflection, nearest first.
    in_view: [Vec<Batch>; 2],
    /// The staleness of batches that can wait, and their places in `in_view`.
    stale: Vec<(f64, usize)>,
}

/// What a batch in the cache was made from.
#[derive(Clone, Copy)]
struct Cached {
    viewpoint: Viewpoint,
    /// `Node::revision`.
    revision: u64,
    roots: Rect,
}

struct Batch {
    number: u64,
    node: Arc<Node>,
    /// To its nearest root.
    distance: f64,
    /// What rises less than this per unit of distance is behind the ground.
    hidden_below: f32,
    viewpoint: Viewpoint,
}

impl TreesView {
    pub fn new(gpu: &Gpu, trees: &Rc<Trees>, preset: &QualityPreset) -> Result<Self, Error> {
        let count = trees.planted.forest.bvh.top.count;
        let entries = (count / 4 + 2).min(CACHED_BATCHES);
        Ok(Self {
            trees: trees.clone(),
            refresh_budget: preset.tree_work,
            instances: Instances::new(),
            nothing: Geometry::degenerate(gpu, LAYOUT)?,
            cache: GeometryCache::new(gpu, LAYOUT, CacheSize { entries, bytes: preset.tree_cache_bytes }),
            builder: TreeBatch::new(count),
            in_view: [(); 2].map(|()| Vec::with_capacity(entries)),
            stale: Vec::with_capacity(entries),
        })
    }

    /// Takes up a later version of the same forest. The batches in the `touched` rectangles are made again, or with
    /// `is_outdated` all of them.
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

    /// Picks a view's batches, and makes those that it lacks. Returns whether none is left stale.
    pub fn plan(
        &mut self,
        view: &View,
        horizon: &Horizon,
        light: &Light,
        complete: bool,
    ) -> Result<bool, Error> {
        let (look, pass) = (self.trees.look.in_view(view), usize::from(view.role != Role::Main));
        self.select(view, horizon, &look);
        let inputs = BatchInputs {
            look: &look,
            impostors: &self.trees.impostors,
            light,
            sun_bearing: self.trees.sun_bearing,
        };
        let batches = &self.in_view[pass];
        let mut settled = true;
        self.stale.clear();
        for (at, batch) in batches.iter().enumerate() {
            let key = (batch.number, view.role);
            let freshness = self.cache.check(&key, complete);
            settled &= freshness != Freshness::Waiting;
            let cached = self.cache.get(&key).map(|entry| entry.details);
            let usable =
                cached.filter(|cached| freshness != Freshness::Due && cached.revision == batch.node.revision);
            match usable.map(|cached| cached.viewpoint) {
                Some(cached) if cached == batch.viewpoint => {}
                Some(cached) if !complete => {
                    let distance = batch.distance.max(look.mesh_range.into());
                    self.stale.push((cached.staleness(&view.eye, view.focal, distance), at));
                }
                _ => self.stale.push((f64::MAX, at)),
            }
        }
        self.stale.sort_unstable_by(|a, b| b.0.total_cmp(&a.0));
        let mut spent = 0;
        for &(staleness, at) in &self.stale {
            if spent >= self.refresh_budget && staleness < MOST_STALENESS {
                return Ok(false);
            }
            let Batch { number, ref node, viewpoint, .. } = batches[at];
            spent += self.builder.build(node, &viewpoint, &inputs);
            let cached =
                Cached { viewpoint, revision: node.revision, roots: self.trees.ground.rect_of(&node.roots) };
            self.cache.store((number, view.role), &self.builder.corners, &self.builder.indices, cached)?;
        }
        Ok(settled)
    }

    fn select(&mut self, view: &View, horizon: &Horizon, look: &TreeLook) {
        let batches = &mut self.in_view[usize::from(view.role != Role::Main)];
        let eye = self.trees.ground.to_local.transform_point(&view.eye);
        let frustum = view.frustum().seen_from(&view.local_to_eye(&self.trees.ground));
        batches.clear();
        self.trees.planted.forest.bvh.walk(&mut |number, node| {
            let distance = node.roots.distance(&eye);
            let up = f64::from(node.tallest) * CARD_REACH[0];
            let aside = f64::from(node.widest * self.trees.planted.radius) * CARD_REACH[1];
            let mut reach = node.roots.grown(up.max(aside));
            if self.trees.ground.is_upright() {
                // No tree reaches far below its root, and a view from above widens with depth.
                reach.min.y = node.roots.min.y - aside;
            }
            if distance >= f64::from(look.view_range) || !frustum.touches(&reach) {
                return false;
            }
            if !node.is_leaf() && (node.count > MOST_TREES || node.roots.width() > distance * BATCH_ANGLE) {
                return true;
            }
            let crowns = Aabb {
                min: node.roots.min - Vector3::new(aside, 0.0, aside),
                max: node.roots.max + Vector3::new(aside, up, aside),
            };
            let (hidden_below, is_hidden) = horizon.hidden_below(&crowns);
            if !is_hidden {
                let nearest_card = distance.max(look.mesh_range.into()).max(up).max(1e-6);
                let viewpoint = Viewpoint::near(&view.eye, view.focal, nearest_card, number);
                batches.push(Batch { number, node: node.clone(), distance, hidden_below, viewpoint });
            }
            false
        });
        batches.sort_unstable_by(|a, b| a.distance.total_cmp(&b.distance));
    }

    pub fn draw(&mut self, context: &PlantContext) {
        let (view, pass) = (context.view, usize::from(context.view.role != Role::Main));
        let look = self.trees.look.in_view(view);
        let near = self.in_view[pass].partition_point(|batch| batch.distance < f64::from(look.mesh_range));
        self.draw_meshes(context, &look, near);
        let (fading, far) = self.in_view[pass].split_at(near);
        for (fades, batches) in [(true, fading), (false, far)] {
            let program = context
                .bind(self.trees.impostor_programs.get(view.role, fades), &self.trees.planted.node.material);
            look.set(program, &self.trees.impostors.baked_in);
            self.trees.impostors.set(program);
            if view.warm_up {
                self.nothing.draw();
            }
            for batch in batches {
                let Some(entry) = self.cache.get(&(batch.number, view.role)) else { continue };
                // Far from the least float, which the shader multiplies by a distance.
                program.set(
                    "uBatch",
                    (batch.node.origin - view.eye).cast::<f32>().push(batch.hidden_below.max(-1e6)),
                );
                entry.geometry.draw();
            }
        }
    }

    /// Draws the near trees of the first `batches` in view.
    fn draw_meshes(&mut self, context: &PlantContext, look: &TreeLook, batches: usize) {
        let (view, frustum) = (context.view, context.view.frustum());
        for batch in &self.in_view[usize::from(view.role != Role::Main)][..batches] {
            batch.node.for_each(&mut |tree| {
                let (offset, half_height) = (tree.root - view.eye, f64::from(tree.height / 2.0));
                let (squared, middle) = (offset.norm_squared() as f32, offset + Vector3::y() * half_height);
                if squared < look.mesh_range.powi(2)
                    && look.keeps(tree, squared)
                    && frustum.touches_sphere(
                        &middle.into(),
                        self.trees.planted.extent([tree.height, tree.height * tree.girth]) - half_height,
                    )
                {
                    self.instances.add(&look.instance(
                        tree,
                        offset.cast(),
                        self.trees.planted.radius,
                        context.light,
                    ));
                }
            });
        }
        self.instances.flush(context, &self.trees.models, &self.trees.planted.node.material);
    }
}
