//! Splits blended triangles into pieces, such as the panes of a house, which a frame can then draw from far to near.

use std::collections::HashMap;
use std::ops::Range;

use nalgebra::{Point3, Vector3};

use super::Mesh;
use crate::world::geometry::frustum::Aabb;
use crate::world::geometry::islands::{islands, place_key};

/// About the most pieces in one mesh, since each takes draw calls of its own. Past this, neighbours share a piece.
const MOST_PIECES: usize = 64;
/// A piece is closed if its faces, as vectors, sum to less than this share of its area.
const CLOSED_SHARE: f64 = 0.001;
/// A piece is flat if its faces, as vectors, sum to more than this share of its area.
const FLAT_SHARE: f64 = 0.999;

/// Blended triangles that are drawn together.
#[derive(Debug, Clone, PartialEq)]
pub(crate) struct Piece {
    /// A range of [`Mesh::indices`].
    pub indices: Range<usize>,
    pub bounds: Aabb,
    pub form: Form,
    /// The greatest opacity of any of its vertices.
    pub greatest_opacity: f32,
}

#[derive(Debug, Clone, Copy, PartialEq)]
pub(crate) enum Form {
    /// All faces look the same way.
    Flat,
    /// The faces enclose a body, so that a front face covers each back face.
    Closed,
    /// Anything else, such as a dome.
    Open,
}

impl Piece {
    /// Describes a range of a mesh's indices.
    pub fn of(mesh: &Mesh, indices: Range<usize>) -> Self {
        let corners = &mesh.indices[indices.clone()];
        let mut sum_of_faces = Vector3::zeros();
        let mut area = 0.0;
        for triangle in corners.as_chunks::<3>().0 {
            let [a, b, c] = triangle.map(|corner| position(mesh, corner));
            let face = (b - a).cross(&(c - a));
            sum_of_faces += face;
            area += face.norm();
        }
        let form = match sum_of_faces.norm() / area {
            share if share < CLOSED_SHARE && has_no_border(mesh, corners) => Form::Closed,
            share if share > FLAT_SHARE => Form::Flat,
            _ => Form::Open,
        };
        let opacities = corners.iter().map(|&corner| mesh.opacities[corner as usize]);
        let bounds = Aabb::around(corners.iter().map(|&corner| position(mesh, corner)));
        Self { indices, bounds, form, greatest_opacity: opacities.fold(0.0, f32::max) }
    }
}

fn position(mesh: &Mesh, vertex: u32) -> Point3<f64> {
    Point3::from(mesh.positions[vertex as usize]).cast()
}

/// Whether each edge is run along as often one way as the other. The faces of a tube cancel out too, but it has borders.
fn has_no_border(mesh: &Mesh, corners: &[u32]) -> bool {
    let mut balances: HashMap<[[u32; 3]; 2], i32> = HashMap::new();
    for triangle in corners.as_chunks::<3>().0 {
        let [a, b, c] = triangle.map(|corner| place_key(mesh.positions[corner as usize]));
        for [from, to] in [[a, b], [b, c], [c, a]] {
            *balances.entry([from.min(to), from.max(to)]).or_default() += from.cmp(&to) as i32;
        }
    }
    balances.values().all(|&balance| balance == 0)
}

/// Triangles that hang together.
struct Island {
    triangles: Vec<[u32; 3]>,
    centre: Point3<f64>,
}

/// Adds `triangles` to the mesh's indices, piece by piece. They are one of the mesh's `blended_parts`.
pub(super) fn append(mesh: &mut Mesh, triangles: &[[u32; 3]], blended_parts: usize) -> Vec<Piece> {
    let island = |triangles: Vec<[u32; 3]>| {
        let bounds = Aabb::around(triangles.as_flattened().iter().map(|&corner| position(mesh, corner)));
        Island { triangles, centre: bounds.centre() }
    };
    let islands = islands(triangles, |vertex| place_key(mesh.positions[vertex as usize]));
    let mut islands: Vec<_> = islands.into_iter().map(island).collect();
    let mut pieces = Vec::new();
    append_in_groups(mesh, &mut islands, (MOST_PIECES / blended_parts).max(1), &mut pieces);
    pieces
}

/// Halves the `islands` across their longest extent, until they make `most_pieces` or each stands alone.
fn append_in_groups(mesh: &mut Mesh, islands: &mut [Island], most_pieces: usize, pieces: &mut Vec<Piece>) {
    if most_pieces == 1 || islands.len() == 1 {
        let start = mesh.indices.len();
        mesh.indices.extend(islands.iter().flat_map(|island| island.triangles.as_flattened()));
        pieces.push(Piece::of(mesh, start..mesh.indices.len()));
        return;
    }
    let bounds = Aabb::around(islands.iter().map(|island| island.centre));
    let axis = (bounds.max - bounds.min).imax();
    islands.sort_by(|a, b| a.centre[axis].total_cmp(&b.centre[axis]));
    let (lower, upper) = islands.split_at_mut(islands.len() / 2);
    append_in_groups(mesh, lower, most_pieces / 2, pieces);
    append_in_groups(mesh, upper, most_pieces.div_ceil(2), pieces);
}
