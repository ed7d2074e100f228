//! A bounding volume hierarchy over a forest.
//!
//! Nodes are halved at fixed places on the map. So the same trees always give the same hierarchy, and replanting
//! a rectangle makes only the nodes over that rectangle anew.

use std::sync::Arc;
use std::sync::atomic::{AtomicU64, Ordering};

use nalgebra::{Point3, Quaternion, UnitQuaternion, Vector3};

use crate::world::geometry::frustum::Aabb;
use crate::world::geometry::rect::Rect;
use crate::world::heights::ground::Ground;
use crate::world::heights::surround::mirror;
use crate::world::math::Random;

/// The most trees in a leaf.
const MOST_IN_LEAF: usize = 64;
/// From this depth down, trees stand too close together to be told apart by place, and are halved by number.
const DEEPEST: u32 = 36;
/// Fewer trees than this are not worth another thread.
const LEAST_PARALLEL_TREES: usize = 20_000;

#[derive(Debug, Clone, Copy, PartialEq)]
pub(crate) struct Tree {
    /// The foot of the trunk, in the world.
    pub root: Point3<f64>,
    /// The tree's place in the terrain's unit square.
    pub at: [f32; 2],
    pub height: f32,
    /// A factor on the width that the mesh would have at this height.
    pub girth: f32,
    /// The rotation about Y, in radians.
    pub turn: f32,
    /// From 0 to 1. Far away, only trees of low rank are drawn. A placed tree has rank 0.
    pub rank: f32,
    /// How the tree's colour differs from its forest's, from -1 to 1.
    pub shade: f32,
    /// Whether the tree was placed off the ground or off the terrain, where the land's bounds may not hold it.
    pub is_loose: bool,
}

impl Tree {
    pub fn is_in(&self, rect: &Rect) -> bool {
        rect.contains(self.at.map(f64::from))
    }

    /// A random number from 0 to 1, which picks the leaves' colour and the phase of the sway.
    pub fn chance(&self) -> f32 {
        Random::new(&self.at.map(|at| i64::from(at.to_bits()))).unit()
    }

    /// The world normal of the ground at the tree's place.
    pub fn ground_normal(&self, ground: &Ground) -> Vector3<f32> {
        let [u, v] = self.at.map(f64::from);
        let normal = ground.to_local.transform_vector(&ground.true_normal(mirror(u), mirror(v)));
        // The first mirror image of the land slopes the other way.
        let [sign_x, sign_z] = [u, v].map(|at| if (0.0..=1.0).contains(&at) { 1.0 } else { -1.0 });
        ground.to_world.transform_vector(&normal.component_mul(&Vector3::new(sign_x, 1.0, sign_z))).cast()
    }

    /// The unit vector along the trunk, if that leans by the share `alignment` towards the ground's normal. A tree
    /// that stands off the ground stays upright.
    pub fn up(&self, ground: &Ground, alignment: f32) -> Vector3<f32> {
        if alignment <= 0.0 || self.is_loose {
            return Vector3::y();
        }
        let leaning = Vector3::y().lerp(&self.ground_normal(ground), alignment);
        if leaning.y > 0.0 { leaning.normalize() } else { Vector3::y() }
    }

    /// The rotation of the tree's mesh, for its [`Self::up`].
    pub fn orientation(&self, up: Vector3<f32>) -> UnitQuaternion<f32> {
        orientation(self.turn, up)
    }
}

/// Turns about Y by `turn` radians, and then tilts Y onto the unit vector `up` by the shortest way.
pub(crate) fn orientation(turn: f32, up: Vector3<f32>) -> UnitQuaternion<f32> {
    let (sin, cos) = (turn / 2.0).sin_cos();
    UnitQuaternion::new_normalize(
        Quaternion::new(1.0 + up.y, up.z, 0.0, -up.x) * Quaternion::new(cos, 0.0, sin, 0.0),
    )
}

/// Bounds on some loose trees.
#[derive(Debug, Clone, Copy, PartialEq)]
pub(crate) struct LooseBounds {
    /// The box around the roots, in the world.
    pub roots: Aabb,
    /// The greatest height.
    pub tallest: f32,
    /// The greatest height times girth.
    pub widest: f32,
}

impl LooseBounds {
    fn of(tree: &Tree) -> Self {
        Self { roots: Aabb::around([tree.root]), tallest: tree.height, widest: tree.height * tree.girth }
    }

    fn union(self, other: Self) -> Self {
        Self {
            roots: self.roots.union(&other.roots),
            tallest: self.tallest.max(other.tallest),
            widest: self.widest.max(other.widest),
        }
    }
}

/// A node never changes, so versions of a forest can share it.
pub(crate) struct Node {
    /// Unique to this node, so that a cache can tell whether it holds this node's trees.
    pub revision: u64,
    /// The box around the roots, in the terrain's local space.
    pub roots: Aabb,
    /// The root of the node's first tree, in the world.
    pub origin: Point3<f64>,
    /// The greatest height of a tree.
    pub tallest: f32,
    /// The greatest height times girth.
    pub widest: f32,
    /// The number of trees.
    pub count: usize,
    /// Boxed, since few nodes have loose trees.
    loose: Option<Box<LooseBounds>>,
    content: Content,
}

enum Content {
    /// In the order of their ranks.
    Trees(Vec<Tree>),
    Halves([Arc<Node>; 2]),
}

impl Content {
    fn loose(&self) -> Option<LooseBounds> {
        match self {
            Self::Trees(trees) => {
                trees.iter().filter(|tree| tree.is_loose).map(LooseBounds::of).reduce(LooseBounds::union)
            }
            Self::Halves(halves) => halves.iter().filter_map(|half| half.loose()).reduce(LooseBounds::union),
        }
    }
}

/// The part of the map that a node stands for.
#[derive(Clone, Copy)]
struct Cell {
    rect: Rect,
    /// How many times the whole forest's cell was halved to give this cell.
    depth: u32,
}

/// A cell, and some trees that stand in it.
struct Plot {
    cell: Cell,
    trees: Vec<Tree>,
}

impl Plot {
    /// Cuts the plot across the middle of its longer side. The half with the lower coordinates comes first.
    fn halved_by_place(self, ground: &Ground) -> [Self; 2] {
        let rect = self.cell.rect;
        let [width, depth] = rect.size();
        let axis = if depth * ground.size.z > width * ground.size.x { 1 } else { 0 };
        let middle = (rect.min[axis] + rect.max[axis]) / 2.0;
        let mut low = Cell { rect, depth: self.cell.depth + 1 };
        let mut high = low;
        low.rect.max[axis] = middle;
        high.rect.min[axis] = middle;
        let (low_trees, high_trees) =
            self.trees.into_iter().partition(|tree| f64::from(tree.at[axis]) < middle);
        [Self { cell: low, trees: low_trees }, Self { cell: high, trees: high_trees }]
    }

    /// Two plots in the same cell, each with half of the trees.
    fn halved_by_number(mut self) -> [Self; 2] {
        let later = Self { cell: self.cell, trees: self.trees.split_off(self.trees.len() / 2) };
        [self, later]
    }
}

impl Node {
    fn build(mut plot: Plot, ground: &Ground) -> Arc<Self> {
        let count = plot.trees.len();
        let is_leaf = count <= MOST_IN_LEAF;
        let is_deepest = plot.cell.depth >= DEEPEST;
        if is_leaf || is_deepest {
            // Sorting by place too makes the node independent of the order in which its trees were replanted.
            plot.trees.sort_by_key(|tree| [tree.rank, tree.at[0], tree.at[1]].map(f32::to_bits));
        }
        if is_leaf {
            return Self::new(Content::Trees(plot.trees), ground);
        }
        let [low, high] = if is_deepest { plot.halved_by_number() } else { plot.halved_by_place(ground) };
        let halves = if count >= LEAST_PARALLEL_TREES {
            rayon::join(|| Self::build(low, ground), || Self::build(high, ground)).into()
        } else {
            [Self::build(low, ground), Self::build(high, ground)]
        };
        Self::new(Content::Halves(halves), ground)
    }

    /// Measures the bounds of `content`.
    fn new(content: Content, ground: &Ground) -> Arc<Self> {
        static NEXT_REVISION: AtomicU64 = AtomicU64::new(0);
        let mut roots = Aabb::EMPTY;
        let mut origin = None;
        let mut tallest = 0f32;
        let mut widest = 0f32;
        let mut count = 0;
        match &content {
            Content::Trees(trees) => {
                for tree in trees {
                    let local_root = ground.to_local.transform_point(&tree.root);
                    roots = roots.union(&Aabb { min: local_root, max: local_root });
                    origin.get_or_insert(tree.root);
                    tallest = tallest.max(tree.height);
                    widest = widest.max(tree.height * tree.girth);
                    count += 1;
                }
            }
            Content::Halves(halves) => {
                for half in halves.iter().filter(|half| half.count > 0) {
                    roots = roots.union(&half.roots);
                    origin.get_or_insert(half.origin);
                    tallest = tallest.max(half.tallest);
                    widest = widest.max(half.widest);
                    count += half.count;
                }
            }
        }
        Arc::new(Self {
            revision: NEXT_REVISION.fetch_add(1, Ordering::Relaxed),
            roots,
            origin: origin.unwrap_or_default(),
            tallest,
            widest,
            count,
            loose: content.loose().map(Box::new),
            content,
        })
    }

    pub fn is_leaf(&self) -> bool {
        matches!(self.content, Content::Trees(_))
    }

    /// Bounds on the node's loose trees, if it has any.
    pub(super) fn loose(&self) -> Option<LooseBounds> {
        self.loose.as_deref().copied()
    }

    /// Calls `visit` with every tree in this node or below it.
    pub fn for_each(&self, visit: &mut impl FnMut(&Tree)) {
        match &self.content {
            Content::Trees(trees) => trees.iter().for_each(visit),
            Content::Halves([low, high]) => {
                low.for_each(visit);
                high.for_each(visit);
            }
        }
    }

    /// Like `for_each`, but only for the trees whose rank is below the `rank_limit` of their leaf. Far away that leaves
    /// out most trees, whose memory is then never read. A limit of 0 leaves out all that is below a node.
    pub fn for_each_ranked(&self, rank_limit: &impl Fn(&Self) -> f32, visit: &mut impl FnMut(&Tree)) {
        let limit = rank_limit(self);
        match &self.content {
            Content::Trees(trees) => trees.iter().take_while(|tree| tree.rank < limit).for_each(visit),
            Content::Halves(halves) if limit > 0.0 => {
                halves.iter().for_each(|half| half.for_each_ranked(rank_limit, visit));
            }
            Content::Halves(_) => {}
        }
    }

    /// Every tree in this node or below it.
    pub fn trees(&self) -> Vec<Tree> {
        let mut trees = Vec::with_capacity(self.count);
        self.for_each(&mut |tree| trees.push(*tree));
        trees
    }

    /// This node with the trees of `new` in place of its trees in `rect`. `new` has this node's cell.
    ///
    /// If no tree changes, the result is this very node, so that caches of it stay valid.
    fn replanted(self: &Arc<Self>, rect: &Rect, mut new: Plot, ground: &Ground) -> Arc<Self> {
        let cell = new.cell;
        if !cell.rect.overlaps(rect) {
            return self.clone();
        }
        match &self.content {
            Content::Halves([old_low, old_high]) if cell.depth < DEEPEST => {
                let [low_plot, high_plot] = new.halved_by_place(ground);
                let low = old_low.replanted(rect, low_plot, ground);
                let high = old_high.replanted(rect, high_plot, ground);
                if Arc::ptr_eq(&low, old_low) && Arc::ptr_eq(&high, old_high) {
                    return self.clone();
                }
                let node = Self::new(Content::Halves([low, high]), ground);
                // If few trees are left, they become one leaf, as they would in a fresh hierarchy.
                if node.count <= MOST_IN_LEAF {
                    Self::build(Plot { cell, trees: node.trees() }, ground)
                } else {
                    node
                }
            }
            _ => {
                let old_trees = self.trees();
                new.trees.extend(old_trees.iter().filter(|tree| !tree.is_in(rect)));
                let node = Self::build(new, ground);
                if node.trees() == old_trees { self.clone() } else { node }
            }
        }
    }

    /// See `TreeBvh::walk`.
    fn walk(self: &Arc<Self>, number: u64, enter: &mut impl FnMut(u64, &Arc<Self>) -> bool) {
        if self.count > 0
            && enter(number, self)
            && let Content::Halves([low, high]) = &self.content
        {
            low.walk(number * 2, enter);
            high.walk(number * 2 + 1, enter);
        }
    }
}

#[derive(Clone)]
pub(crate) struct TreeBvh {
    pub top: Arc<Node>,
    /// The cell of `top`.
    cell: Cell,
}

impl TreeBvh {
    /// `extent` must hold these trees, and all trees that are ever replanted.
    pub fn new(trees: Vec<Tree>, extent: Rect, ground: &Ground) -> Self {
        let cell = Cell { rect: extent, depth: 0 };
        Self { top: Node::build(Plot { cell, trees }, ground), cell }
    }

    /// Replaces all trees in `rect` with `trees`, which must stand in `rect`.
    pub fn replant(&mut self, rect: &Rect, trees: Vec<Tree>, ground: &Ground) {
        self.top = self.top.replanted(rect, Plot { cell: self.cell, trees }, ground);
    }

    /// Calls `enter` with the top node, and then with the halves of each node for which `enter` returns true. Nodes
    /// without trees are skipped.
    ///
    /// `enter` also gets the number of the node's position: 1 for the top, and 2n and 2n + 1 for the halves of n.
    pub fn walk(&self, enter: &mut impl FnMut(u64, &Arc<Node>) -> bool) {
        self.top.walk(1, enter);
    }

    /// Calls `visit` with each tree for which `is_wanted` accepts the tree's leaf and every node above that leaf.
    pub fn visit(&self, is_wanted: impl Fn(&Node) -> bool, mut visit: impl FnMut(&Tree)) {
        self.walk(&mut |_, node| {
            let is_wanted = is_wanted(node);
            if is_wanted && node.is_leaf() {
                node.for_each(&mut visit);
            }
            is_wanted
        });
    }
}
