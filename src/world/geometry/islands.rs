//! Finds the triangles of a mesh that hang together, by the union-find algorithm.

use std::hash::Hash;

use foldhash::{HashMap, HashMapExt};

/// A key that all vertices at one place share. Adding 0 turns -0 into 0.
pub(crate) fn place_key<const N: usize>(place: [f32; N]) -> [u32; N] {
    place.map(|coordinate| (coordinate + 0.0).to_bits())
}

/// Groups `triangles` into islands, in the order of each island's first triangle. Two triangles hang together where
/// `key` is equal for a corner of each.
pub(crate) fn islands<K: Hash + Eq>(triangles: &[[u32; 3]], key: impl Fn(u32) -> K) -> Vec<Vec<[u32; 3]>> {
    // For each triangle, an earlier one of its island, or itself if it is the first.
    let mut parents: Vec<usize> = (0..triangles.len()).collect();
    let mut first_triangle_at = HashMap::with_capacity(triangles.len());
    for (triangle, corners) in triangles.iter().enumerate() {
        for &corner in corners {
            let neighbour = *first_triangle_at.entry(key(corner)).or_insert(triangle);
            let own_root = root(&mut parents, triangle);
            let other_root = root(&mut parents, neighbour);
            parents[own_root.max(other_root)] = own_root.min(other_root);
        }
    }
    let mut members = vec![Vec::new(); triangles.len()];
    for (triangle, &corners) in triangles.iter().enumerate() {
        members[root(&mut parents, triangle)].push(corners);
    }
    members.retain(|island| !island.is_empty());
    members
}

fn root(parents: &mut [usize], mut at: usize) -> usize {
    while parents[at] != at {
        parents[at] = parents[parents[at]];
        at = parents[at];
    }
    at
}
