//! A bounding volume hierarchy over a forest.
//!
//! Nodes are halved at fixed places on the map. So the same trees always give the same hierarchy, and replanting
//! a rectangle makes only the nodes over it anew.

use std::sync::Arc;
use std::sync::atomic::{AtomicU64, Ordering};

use nalgebra::Point3;

use crate::world::geometry::frustum::Aabb;
use crate::world::geometry::rect::Rect;
use crate::world::heights::ground::Ground;

/// The most trees in a leaf.
const LEAF: usize = 64;
/// From here down, trees stand too close together to be told apart by place, and are halved by number.
const DEEPEST: u32 = 36;
/// Fewer trees than this are not worth another thread.
const LEAST_PARALLEL: usize = 20_000;

#[derive(Debug, Clone, Copy, PartialEq)]
pub(crate) struct Tree {
    pub root: Point3<f64>,
    /// In the terrain's unit square.
    pub at: [f32; 2],
    pub height: f32,
    /// Multiplies the mesh's own width for its height.
    pub girth: f32,
    /// About Y, in radians.
    pub turn: f32,
    /// From 0 to 1: far away, only trees of low rank are drawn. A placed tree has 0.
    pub rank: f32,
    /// From -1 to 1: how its colour differs.
    pub shade: f32,
}

impl Tree {
    pub fn is_in(&self, rect: &Rect) -> bool {
        rect.contains(self.at.map(f64::from))
    }
}

pub(crate) struct Node {
    /// No node of other trees has the same.
    pub revision: u64,
    /// Around the roots, in the terrain's local space.
    pub roots: Aabb,
    /// The first tree's root.
    pub origin: Point3<f64>,
    pub tallest: f32,
    /// The greatest height times girth.
    pub widest: f32,
    pub count: usize,
    content: Content,
}

enum Content {
    Trees(Vec<Tree>),
    Halves([Arc<Node>; 2]),
}

/// The part of the map that a node stands for.
#[derive(Clone, Copy)]
struct Cell {
    rect: Rect,
    depth: u32,
}

impl Cell {
    /// The axis along which it is the longer, and its two halves.
    fn halved(self, ground: &Ground) -> (usize, [Self; 2]) {
        let [width, depth] = self.rect.size();
        let axis = usize::from(depth * ground.size.z > width * ground.size.x);
        let middle = (self.rect.min[axis] + self.rect.max[axis]) / 2.0;
        let [mut low, mut high] = [Self { depth: self.depth + 1, ..self }; 2];
        (low.rect.max[axis], high.rect.min[axis]) = (middle, middle);
        (axis, [low, high])
    }

    fn divide(self, trees: Vec<Tree>, ground: &Ground) -> [(Vec<Tree>, Self); 2] {
        let (axis, [low, high]) = self.halved(ground);
        let (first, second) =
            trees.into_iter().partition(|tree| f64::from(tree.at[axis]) < high.rect.min[axis]);
        [(first, low), (second, high)]
    }
}

impl Node {
    fn build(mut trees: Vec<Tree>, cell: Cell, ground: &Ground) -> Arc<Self> {
        let is_large = trees.len() >= LEAST_PARALLEL;
        if trees.len() <= LEAF || cell.depth >= DEEPEST {
            trees.sort_by_key(|tree| tree.at.map(f32::to_bits));
        }
        let [(first, low), (second, high)] = match trees.len() {
            ..=LEAF => return Self::new(Content::Trees(trees), ground),
            count if cell.depth >= DEEPEST => {
                let second = trees.split_off(count / 2);
                [(trees, cell), (second, cell)]
            }
            _ => cell.divide(trees, ground),
        };
        let (first, second) = (|| Self::build(first, low, ground), || Self::build(second, high, ground));
        let halves = if is_large { rayon::join(first, second) } else { (first(), second()) };
        Self::new(Content::Halves(halves.into()), ground)
    }

    fn new(content: Content, ground: &Ground) -> Arc<Self> {
        static NEXT: AtomicU64 = AtomicU64::new(0);
        let (mut roots, mut origin, mut tallest, mut widest, mut count) = (Aabb::EMPTY, None, 0f32, 0f32, 0);
        let mut include = |bounds: Aabb, first: Point3<f64>, [height, width]: [f32; 2], trees: usize| {
            (roots, origin) = (roots.union(&bounds), origin.or(Some(first).filter(|_| trees > 0)));
            (tallest, widest, count) = (tallest.max(height), widest.max(width), count + trees);
        };
        match &content {
            Content::Trees(trees) => trees.iter().for_each(|tree| {
                let root = ground.to_local.transform_point(&tree.root);
                include(Aabb { min: root, max: root }, tree.root, [tree.height, tree.height * tree.girth], 1);
            }),
            Content::Halves(halves) => halves
                .iter()
                .for_each(|half| include(half.roots, half.origin, [half.tallest, half.widest], half.count)),
        }
        let (revision, origin) = (NEXT.fetch_add(1, Ordering::Relaxed), origin.unwrap_or_default());
        Arc::new(Self { revision, roots, origin, tallest, widest, count, content })
    }

    pub fn is_leaf(&self) -> bool {
        matches!(self.content, Content::Trees(_))
    }

    pub fn for_each(&self, visit: &mut impl FnMut(&Tree)) {
        match &self.content {
            Content::Trees(trees) => trees.iter().for_each(visit),
            Content::Halves(halves) => halves.iter().for_each(|half| half.for_each(visit)),
        }
    }

    pub fn trees(&self) -> Vec<Tree> {
        let mut trees = Vec::with_capacity(self.count);
        self.for_each(&mut |tree| trees.push(*tree));
        trees
    }

    fn replanted(
        self: &Arc<Self>,
        cell: Cell,
        rect: &Rect,
        mut new: Vec<Tree>,
        ground: &Ground,
    ) -> Arc<Self> {
        match &self.content {
            _ if !cell.rect.overlaps(rect) => self.clone(),
            Content::Halves([low, high]) if cell.depth < DEEPEST => {
                let [(first, low_cell), (second, high_cell)] = cell.divide(new, ground);
                let halves = [
                    low.replanted(low_cell, rect, first, ground),
                    high.replanted(high_cell, rect, second, ground),
                ];
                if Arc::ptr_eq(&halves[0], low) && Arc::ptr_eq(&halves[1], high) {
                    return self.clone();
                }
                let node = Self::new(Content::Halves(halves), ground);
                if node.count <= LEAF { Self::build(node.trees(), cell, ground) } else { node }
            }
            _ => {
                let old = self.trees();
                new.extend(old.iter().filter(|tree| !tree.is_in(rect)));
                let node = Self::build(new, cell, ground);
                if node.trees() == old { self.clone() } else { node }
            }
        }
    }

    fn walk(self: &Arc<Self>, number: u64, enter: &mut impl FnMut(u64, &Arc<Self>) -> bool) {
        if self.count > 0
            && enter(number, self)
            && let Content::Halves(halves) = &self.content
        {
            (number * 2..).zip(halves).for_each(|(number, half)| half.walk(number, enter));
        }
    }
}

#[derive(Clone)]
pub(crate) struct TreeBvh {
    pub top: Arc<Node>,
    cell: Cell,
}

impl TreeBvh {
    /// No tree will ever stand outside `extent`.
    pub fn new(trees: Vec<Tree>, extent: Rect, ground: &Ground) -> Self {
        let cell = Cell { rect: extent, depth: 0 };
        Self { top: Node::build(trees, cell, ground), cell }
    }

    /// Puts `trees`, which stand in `rect`, in place of those that did.
    pub fn replant(&mut self, rect: &Rect, trees: Vec<Tree>, ground: &Ground) {
        self.top = self.top.replanted(self.cell, rect, trees, ground);
    }

    /// Calls `enter` with a node and the number of its place in the hierarchy; and with its halves if that
    /// returns true.
    pub fn walk(&self, enter: &mut impl FnMut(u64, &Arc<Node>) -> bool) {
        self.top.walk(1, enter);
    }

    /// Calls `visit` with the trees of every leaf that `is_wanted`, as are the nodes above it.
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
