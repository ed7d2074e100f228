//! A bounding volume hierarchy over a forest, in which every node is one run of its trees.

use std::ops::Range;

use nalgebra::Matrix4;

use super::forest::Tree;
use super::frustum::Aabb;

/// The most trees in a leaf.
const LEAF: usize = 48;

#[derive(Debug, Clone)]
pub(crate) struct Node {
    /// Around the roots, in the terrain's local space.
    pub roots: Aabb,
    pub tallest: f32,
    /// The greatest height times girth.
    pub widest: f32,
    pub trees: Range<usize>,
}

/// The root first, and each node before its two halves.
pub(crate) struct TreeBvh(Vec<Node>);

impl TreeBvh {
    /// Puts `trees` in the hierarchy's order.
    pub fn new(trees: &mut [Tree], to_local: &Matrix4<f64>) -> Self {
        let depth = trees.len().div_ceil(LEAF).next_power_of_two().ilog2();
        Self(if trees.is_empty() { Vec::new() } else { subtree(trees, 0, depth, to_local) })
    }

    /// Calls `enter` with a node's number and whether it is a leaf; and with its halves if that returns true.
    pub fn walk(&self, enter: &mut impl FnMut(usize, &Node, bool) -> bool) {
        self.walk_within(0..self.0.len(), enter);
    }

    fn walk_within(&self, nodes: Range<usize>, enter: &mut impl FnMut(usize, &Node, bool) -> bool) {
        if !nodes.is_empty() && enter(nodes.start, &self.0[nodes.start], nodes.len() == 1) {
            let middle = nodes.start + 1 + nodes.len() / 2;
            self.walk_within(nodes.start + 1..middle, enter);
            self.walk_within(middle..nodes.end, enter);
        }
    }

    pub fn node(&self, number: usize) -> &Node {
        &self.0[number]
    }

    pub fn node_count(&self) -> usize {
        self.0.len()
    }
}

/// `first` is the number of the first of `trees` in the forest.
fn subtree(trees: &mut [Tree], first: usize, depth: u32, to_local: &Matrix4<f64>) -> Vec<Node> {
    let run = first..first + trees.len();
    if depth == 0 {
        return vec![Node {
            roots: Aabb::around(trees.iter().map(|tree| to_local.transform_point(&tree.root))),
            tallest: trees.iter().map(|tree| tree.height).fold(0.0, f32::max),
            widest: trees.iter().map(|tree| tree.height * tree.girth).fold(0.0, f32::max),
            trees: run,
        }];
    }
    let (bounds, half) = (Aabb::around(trees.iter().map(|tree| tree.root)), trees.len() / 2);
    let axis = (bounds.max - bounds.min).imax();
    trees.select_nth_unstable_by(half, |a, b| a.root[axis].total_cmp(&b.root[axis]));
    let (low, high) = trees.split_at_mut(half);
    let (low, high) = rayon::join(
        || subtree(low, first, depth - 1, to_local),
        || subtree(high, first + half, depth - 1, to_local),
    );
    let (a, b) = (&low[0], &high[0]);
    let whole = Node {
        roots: a.roots.union(&b.roots),
        tallest: a.tallest.max(b.tallest),
        widest: a.widest.max(b.widest),
        trees: run,
    };
    [vec![whole], low, high].concat()
}
