//! A quadtree over trees. Building it sorts them, so that each node's trees are one run of the list.

use std::ops::Range;

use corrie::nalgebra::{Point3, Vector3};

use crate::common::Frustum;

/// The root's x, y and z, then the height.
pub type Tree = [f32; 4];

/// Smaller leaves cull more closely, and cost more draw calls.
const TREES_PER_LEAF: usize = 128;

pub struct Node {
    /// The corners of a box around the whole of every tree, not just the roots.
    low: Point3<f32>,
    high: Point3<f32>,
    pub trees: Range<usize>,
    children: Vec<Node>,
}

impl Node {
    /// `first` is where `trees` starts in the whole list.
    pub fn build(trees: &mut [Tree], first: usize) -> Self {
        let (mut low, mut high) = (Point3::from([f32::MAX; 3]), Point3::from([f32::MIN; 3]));
        for &[x, y, z, height] in trees.iter() {
            let (root, crown) = (Point3::new(x, y, z), Vector3::new(0.5, 0.0, 0.5) * height);
            low = low.inf(&(root - crown));
            high = high.sup(&(root + crown + Vector3::y() * height));
        }
        let mut node = Self { low, high, trees: first..first + trees.len(), children: Vec::new() };
        let centre = low.lerp(&high, 0.5);
        let quarter = |tree: &Tree| (tree[0] < centre.x, tree[2] < centre.z);
        // Trees on one spot would never part.
        if trees.len() > TREES_PER_LEAF && trees.iter().any(|tree| quarter(tree) != quarter(&trees[0])) {
            trees.sort_by_key(quarter);
            let mut next = first;
            for run in trees.chunk_by_mut(|a, b| quarter(a) == quarter(b)) {
                node.children.push(Self::build(run, next));
                next += run.len();
            }
        }
        node
    }

    /// Calls `found` with each leaf that is in view and within reach, and its distance. One failed test
    /// drops a node with all that is below it.
    pub fn visit(&self, frustum: &Frustum, eye: Point3<f32>, reach: f32, found: &mut impl FnMut(&Node, f32)) {
        let distance = (eye.sup(&self.low).inf(&self.high) - eye).norm();
        if distance > reach || !frustum.touches(self.low, self.high) {
            return;
        }
        if self.children.is_empty() {
            found(self, distance);
        }
        for child in &self.children {
            child.visit(frustum, eye, reach, found);
        }
    }
}
