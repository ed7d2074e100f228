//! A quadtree that finds things on the map by their boxes.
//!
//! Each thing belongs to the quadrant that holds its centre, and a node's box grows to hold all its things. So nothing
//! is ever split or stored twice.

use super::frustum::Aabb;

/// A node with more things than this is divided.
const MOST_IN_A_LEAF: usize = 4;
/// The tree has at most this many levels below its root, since dividing cannot part things that share a centre.
const MOST_LEVELS: u32 = 16;

/// What a `BoxTree` can hold.
pub(crate) trait Boxed {
    fn bounds(&self) -> &Aabb;
}

/// A node of the quadtree, or the whole tree.
#[derive(PartialEq)]
pub(crate) struct BoxTree<T> {
    /// The box around all things in and below this node.
    bounds: Aabb,
    /// The things of a leaf. Empty in an inner node.
    own: Vec<T>,
    /// The children that hold anything. Empty in a leaf.
    quadrants: Vec<Self>,
}

impl<T: Boxed> BoxTree<T> {
    pub fn new(things: Vec<T>) -> Self {
        Self::divide(things, MOST_LEVELS)
    }

    fn divide(things: Vec<T>, levels_left: u32) -> Self {
        let bounds = things.iter().fold(Aabb::EMPTY, |all, thing| all.union(thing.bounds()));
        if things.len() <= MOST_IN_A_LEAF || levels_left == 0 {
            return Self { bounds, own: things, quadrants: Vec::new() };
        }
        let middle = Aabb::around(things.iter().map(|thing| thing.bounds().centre())).centre();
        let mut parts: [Vec<T>; 4] = Default::default();
        for thing in things {
            let centre = thing.bounds().centre();
            let quadrant = usize::from(centre.x > middle.x) + 2 * usize::from(centre.z > middle.z);
            parts[quadrant].push(thing);
        }
        let quadrants =
            parts.into_iter().filter(|part| !part.is_empty()).map(|part| Self::divide(part, levels_left - 1));
        Self { bounds, own: Vec::new(), quadrants: quadrants.collect() }
    }

    /// Whether `test` holds for some thing whose box `is_near`. `is_near` must also hold for any box around such a box.
    pub fn any<'a>(&'a self, is_near: &impl Fn(&Aabb) -> bool, test: &mut impl FnMut(&'a T) -> bool) -> bool {
        is_near(&self.bounds)
            && (self.own.iter().any(|thing| is_near(thing.bounds()) && test(thing))
                || self.quadrants.iter().any(|quadrant| quadrant.any(is_near, test)))
    }

    /// Calls `visit` with each thing whose box overlaps `region` on the map.
    pub fn visit<'a>(&'a self, region: &Aabb, mut visit: impl FnMut(&'a T)) {
        self.any(&|bounds| bounds.overlaps_on_map(region), &mut |thing| {
            visit(thing);
            false
        });
    }
}
