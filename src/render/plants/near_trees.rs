//! The trees of one forest that are large in one pass. Each hides what is behind its crown. The nearest are meshes.

use nalgebra::{Point3, Vector2, Vector3};

use super::context::PlantContext;
use super::models::{Instance, Instances};
use super::tree_look::{TreeLook, TreeSize};
use super::tree_sunlight::{ShadedTree, SunGrids};
use super::trees::Trees;
use crate::render::view::View;
use crate::world::geometry::frustum::Frustum;
use crate::world::light::receivers::instance::PackedSunGrid;
use crate::world::lod::crown_horizon::{CrownHorizon, Wall};
use crate::world::lod::horizon::NOTHING_HIDDEN;
use crate::world::plants::crown_occlusion::Band;
use crate::world::plants::forest::Tree;
use crate::world::plants::solid_core::SolidCore;
use crate::world::plants::tree_bvh::Node;

/// The trees that the list has room for before it has to grow.
const RESERVED_TREES: usize = 512;
/// An eye that is nearer to a trunk than this many half widths of its solid core is within the crown.
const NEAREST_WALL: f32 = 1.5;
/// A card hides other batches by itself if its tree is at least this many pixels high.
const LEAST_WALL_PIXELS: f32 = 130.0;

struct NearTree {
    tree: Tree,
    /// Relative to the eye.
    root: Vector3<f32>,
    size: TreeSize,
    /// Whatever rises less than this from the eye, for each unit of level distance, is hidden.
    hidden_below: f32,
}

impl NearTree {
    /// The level unit vector that points across the line of sight.
    fn across(&self) -> Vector2<f32> {
        Vector2::new(-self.root.z, self.root.x) / self.root.xz().norm().max(1e-6)
    }

    /// `None` from within the crown, where one looks past half of it.
    fn wall(&self, core: &SolidCore, forest: &Trees) -> Option<Wall> {
        let TreeSize { height, width } = self.size;
        let place = self.root.xz();
        let Band { low, high } = core.heights;
        let half_width = core.half_width * width - forest.sway * height * high * high;
        (half_width > 0.0 && place.norm() > half_width * NEAREST_WALL).then(|| Wall {
            ends: [-half_width, half_width].map(|aside| place + self.across() * aside),
            heights: Band { low: self.root.y + low * height, high: self.root.y + high * height },
            gable: core.gable * height,
            furthest: place.norm() + half_width,
        })
    }
}

pub(super) struct NearTrees {
    /// The meshes.
    trees: Vec<NearTree>,
    /// One for each tree that has a solid core, through its trunk and facing the eye.
    walls: Vec<Wall>,
}

impl NearTrees {
    pub fn new() -> Self {
        Self { trees: Vec::with_capacity(RESERVED_TREES), walls: Vec::with_capacity(RESERVED_TREES) }
    }

    pub fn clear(&mut self) {
        self.trees.clear();
        self.walls.clear();
    }

    /// Adds the large trees under `node` that touch the view's `frustum`. `local_eye` is in the terrain's space.
    pub fn gather(
        &mut self,
        node: &Node,
        local_eye: &Point3<f64>,
        forest: &Trees,
        look: &TreeLook,
        view: &View,
        frustum: &Frustum,
    ) {
        let core = forest.solid_core().filter(|_| view.sees_from_its_eye);
        // A tree gets a wall within this many of its own heights.
        let wall_range = if core.is_some() { view.focal as f32 / LEAST_WALL_PIXELS } else { 0.0 };
        let rank_limit = |node: &Node| {
            let range = look.mesh_range.max(node.tallest * wall_range);
            if node.roots.distance(local_eye) < range.into() { f32::MAX } else { 0.0 }
        };
        node.for_each_ranked(&rank_limit, &mut |tree| {
            let root = tree.root - view.eye;
            let squared_distance = root.norm_squared() as f32;
            let range = look.mesh_range.max(tree.height * wall_range);
            if squared_distance >= range.powi(2) || !look.keeps(tree, squared_distance) {
                return;
            }
            let half_height = f64::from(tree.height / 2.0);
            let extent = forest.planted.extent(tree.height, tree.height * tree.girth);
            let is_in_view = if forest.leans() {
                frustum.touches_sphere(&root.into(), extent)
            } else {
                frustum.touches_sphere(&(root + Vector3::y() * half_height).into(), extent - half_height)
            };
            if !is_in_view {
                return;
            }
            let size = look.size(tree, squared_distance.sqrt());
            let near = NearTree { tree: *tree, root: root.cast(), size, hidden_below: NOTHING_HIDDEN };
            if self.walls.len() < self.walls.capacity() {
                self.walls.extend(core.and_then(|core| near.wall(&core, forest)));
            }
            if squared_distance < look.mesh_range.powi(2) {
                self.trees.push(near);
            }
        });
    }

    pub fn raise(&self, horizon: &mut CrownHorizon) {
        self.walls.iter().for_each(|wall| horizon.add(wall));
    }

    /// Finds how much of each tree is hidden, and drops the trees that are hidden whole.
    pub fn cull(&mut self, horizon: &CrownHorizon, forest: &Trees) {
        self.trees.retain_mut(|near| {
            let TreeSize { height, width } = near.size;
            let upright_radius = forest.planted.shape.radius * width + forest.sway * height;
            let radius = if forest.leans() { upright_radius + height } else { upright_radius };
            let place = near.root.xz();
            let distance = place.norm();
            let nearest = distance - radius;
            if nearest <= 0.0 {
                return true;
            }
            // These are where the tangents to the crown cross the line through its trunk.
            let aside = near.across() * radius * distance / (nearest * (distance + radius)).sqrt();
            near.hidden_below = horizon.hidden_below(&[place - aside, place + aside], nearest);
            let top = near.root.y + if forest.leans() { radius } else { height };
            (top / nearest).max(top / (distance + radius)) > near.hidden_below
        });
    }

    /// `levels` has an empty list for each of the mesh's levels of detail.
    pub fn draw(
        &self,
        context: &PlantContext,
        forest: &Trees,
        look: &TreeLook,
        levels: &mut [Instances],
        sun_grids: &mut SunGrids,
    ) {
        let occluders = context.light.occluders();
        for near in &self.trees {
            let distance = near.root.norm();
            let dressed = forest.dressing.dress(&near.tree, &forest.ground, context.light);
            let shaded = ShadedTree { tree: &near.tree, up: dressed.up, radius: forest.planted.shape.radius };
            let sun_grid = occluders
                .as_ref()
                .filter(|_| context.light.has_sun(dressed.sunlight))
                .map(|occluders| sun_grids.of(&shaded, occluders));
            let instance = Instance {
                root: near.root,
                height: near.size.height,
                width: near.size.width,
                orientation: near.tree.orientation(dressed.up),
                tint: forest.tint.component_mul(&dressed.tint),
                foot_tint: dressed.foot_tint,
                sunlight: dressed.sunlight,
                sun_grid: sun_grid.unwrap_or(PackedSunGrid::UNSHADED),
                opacity: look.mesh_opacity(distance),
                presence: 1.0,
                hidden_below: near.hidden_below,
                chance: near.tree.chance(),
            };
            for (level, instances) in levels.iter_mut().enumerate() {
                let presence = look.presence(level, distance);
                if presence > 0.0 {
                    instances.add(&Instance { presence, ..instance });
                }
            }
        }
        for (instances, models) in levels.iter_mut().zip(&forest.levels) {
            instances.flush(context, models, &forest.planted.node.material);
        }
    }
}
