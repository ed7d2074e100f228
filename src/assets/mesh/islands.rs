//! Finds the triangles that hang together, by the union-find algorithm.

use foldhash::HashMap;

use super::parts::Triangle;

/// A key that all vertices at one place share. Adding 0 turns -0 into 0.
pub(super) fn place_key(position: [f32; 3]) -> [u32; 3] {
    position.map(|coordinate| (coordinate + 0.0).to_bits())
}

/// The sets of `triangles` that have corners at the same places, in the order of their first triangles.
pub(super) fn islands(triangles: &[Triangle], position_of: impl Fn(u32) -> [f32; 3]) -> Vec<Vec<Triangle>> {
    // For each triangle, an earlier one of its island, or itself if it is the first.
    let mut parents: Vec<usize> = (0..triangles.len()).collect();
    let mut first_triangle_at = HashMap::default();
    for (triangle, corners) in triangles.iter().enumerate() {
        for &corner in corners {
            let neighbour =
                *first_triangle_at.entry(place_key(position_of(corner))).or_insert(triangle as u32);
            let own_root = root(&mut parents, triangle);
            let other_root = root(&mut parents, neighbour as usize);
            parents[own_root.max(other_root)] = own_root.min(other_root);
        }
    }
    let mut islands: Vec<Vec<Triangle>> = Vec::new();
    // For each triangle that is the first of an island, that island's index.
    let mut island_of = vec![0; triangles.len()];
    for (triangle, &corners) in triangles.iter().enumerate() {
        let first = root(&mut parents, triangle);
        if first == triangle {
            island_of[first] = islands.len();
            islands.push(Vec::new());
        }
        islands[island_of[first]].push(corners);
    }
    islands
}

fn root(parents: &mut [usize], mut at: usize) -> usize {
    while parents[at] != at {
        parents[at] = parents[parents[at]];
        at = parents[at];
    }
    at
}
