//! A quadtree over trees. Building the quadtree sorts the list of trees, so that each node's trees are one
//! run of the list, and one draw call can draw them.

use std::ops::Range;

use corrie::nalgebra::{Point3, Vector3};

use crate::common::{Bounds, Frustum};
use crate::forest::Tree;

/// A node with more trees than this is split. Smaller leaves cull more closely, and cost more draw calls.
const TREES_PER_LEAF: usize = 64;
/// How far a tree reaches from its middle, as a share of its height. This holds the mesh, and the billboard
/// at any tilt. With too little, trees would vanish at the edge of the screen.
const BOUNDING_RADIUS: f32 = 0.6;

pub struct Node {
    /// A box around the whole of every tree, not just the roots.
    pub bounds: Bounds,
    /// Where the node's trees are in the whole list.
    pub trees: Range<usize>,
    children: Vec<Node>,
}

impl Node {
    /// Sorts `trees`, and returns the node that holds them all. `first` is where `trees` starts in the whole list.
    pub fn build(trees: &mut [Tree], first: usize) -> Self {
        let mut bounds = Bounds::EMPTY;
        for tree in trees.iter() {
            let reach = Vector3::repeat(BOUNDING_RADIUS * tree.height);
            bounds.include(tree.middle() - reach);
            bounds.include(tree.middle() + reach);
        }

        let centre = bounds.low.lerp(&bounds.high, 0.5);
        let quarter = |tree: &Tree| [tree.middle().x < centre.x, tree.middle().z < centre.z];
        // Trees that all stand on one spot would be split for ever.
        let can_split = trees.iter().any(|tree| quarter(tree) != quarter(&trees[0]));
        let mut children = Vec::new();
        if trees.len() > TREES_PER_LEAF && can_split {
            trees.sort_by_key(quarter);
            let mut next = first;
            for run in trees.chunk_by_mut(|a, b| quarter(a) == quarter(b)) {
                children.push(Self::build(run, next));
                next += run.len();
            }
        }
        Self { bounds, trees: first..first + trees.len(), children }
    }

    /// Calls `found` with each leaf that is in view and within `reach` metres of `eye`. One failed test drops
    /// a node with all the nodes below it.
    pub fn visit(&self, frustum: &Frustum, eye: Point3<f32>, reach: f32, found: &mut impl FnMut(&Node)) {
        if self.bounds.nearest_distance(eye) > reach || !frustum.touches(&self.bounds) {
            return;
        }
        if self.children.is_empty() {
            found(self);
        }
        for child in &self.children {
            child.visit(frustum, eye, reach, found);
        }
    }
}
