//! Takes any tree's mesh apart into cards, leaves, wood and closed bodies, so that it can be drawn cheaply and moved.
//!
//! | Found | By | Used to |
//! |---|---|---|
//! | Cards | A small patch whose texture cuts something out | Flutter, and shrink away between levels of detail |
//! | Leaves | A patch that is cut out, or green | Take the leaves' own colours |
//! | Closed bodies | Opaque triangles that face outwards, with a short rim or none | Draw first, without back faces |
//!
//! A *patch* is triangles that hang together in the texture too. Large cut-outs are also trimmed to their outlines,
//! with the clipping of Sutherland and Hodgman, "Reentrant Polygon Clipping" (1974).

use std::ops::Range;

use foldhash::{HashMap, HashMapExt};
use nalgebra::Vector3;

use super::texture_survey::{Findings, TextureSurvey, UvTriangle};
use super::tree_model::{MipmapLevel, TreeVertex};
use crate::world::geometry::hull::Hull;
use crate::world::geometry::islands::{islands, place_key};
use crate::world::math::Random;

/// A cut-out that reaches further than this from its middle, in the tree's heights, is no card: its shrinking would show.
const LARGEST_CARD: f32 = 0.25;
/// A cut-out of less than this area, in the tree's heights squared, is not trimmed: more triangles would cost more.
const LEAST_TRIMMED_AREA: f32 = 1e-3;
/// A cut-out is trimmed only if no more than this share of its area is left.
const MOST_AREA_LEFT: f32 = 0.75;
/// A colour counts as green if its green is this many times its red and its blue.
const GREENNESS: f32 = 1.08;
/// In a mesh with no cut-outs and no green, whatever stays above this share of the height counts as leaves.
const LOWEST_LEAVES: f32 = 0.1;
/// A body counts as closed if the length of its rims, squared, is less than this many times its area. A tube that is
/// open at both ends passes once it is eight times as long as its girth.
const MOST_RIM: f32 = 0.5;

/// A triangle, by the indices of its corners.
type Triangle = [u32; 3];

/// The triangles of a mesh that share one texture.
pub(crate) struct TexturedTriangles<'a> {
    pub triangles: &'a [Triangle],
    pub map: &'a MipmapLevel,
}

#[derive(Debug, Clone, Copy, Default)]
pub(crate) struct Card {
    pub centre: Vector3<f32>,
    /// How far the card reaches from its centre. 0 for a vertex that is in no card.
    pub radius: f32,
    /// A random number from 0 to 1. Cards of a low rank are the first to come and the last to go.
    pub rank: f32,
}

#[derive(Debug, Clone, Copy)]
pub(crate) struct PieceVertex {
    pub vertex: TreeVertex,
    pub card: Card,
}

/// Triangles for one draw call.
#[derive(Debug, Clone, PartialEq)]
pub(crate) struct Run {
    /// Which of the `TexturedTriangles` the run comes from.
    pub part: usize,
    /// Whether the run holds closed bodies, whose back faces never show.
    pub is_closed: bool,
    pub indices: Range<usize>,
}

/// One level of detail of a mesh of height 1.
#[derive(Default)]
pub(crate) struct PieceMesh {
    pub vertices: Vec<PieceVertex>,
    pub indices: Vec<u32>,
    /// Closed bodies come first, since they hide the most.
    pub runs: Vec<Run>,
}

struct Patch {
    part: usize,
    triangles: Vec<Triangle>,
    findings: Findings,
}

impl PieceMesh {
    pub fn new(vertices: &[TreeVertex], parts: &[TexturedTriangles]) -> Self {
        let patches = patches(vertices, parts);
        let mut vertices = vertices.to_vec();
        mark_leaves(&mut vertices, &patches);
        let mut mesh = Self {
            vertices: vertices.iter().map(|&vertex| PieceVertex { vertex, card: Card::default() }).collect(),
            ..Self::default()
        };
        let mut closed = vec![Vec::new(); parts.len()];
        let mut open = vec![Vec::new(); parts.len()];
        let mut opaque = vec![Vec::new(); parts.len()];
        let mut random = Random::new(&[]);
        for patch in &patches {
            if patch.findings.is_cut_out {
                open[patch.part].extend(mesh.add_cut_out(&vertices, patch, random.unit()));
            } else {
                opaque[patch.part].extend(&patch.triangles);
            }
        }
        for (part, triangles) in opaque.iter().enumerate() {
            for body in islands(triangles, |corner| position_key(&vertices[corner as usize])) {
                let list = if is_closed(&vertices, &body) { &mut closed } else { &mut open };
                list[part].extend(body);
            }
        }
        for (is_closed, lists) in [(true, closed), (false, open)] {
            for (part, triangles) in lists.iter().enumerate().filter(|(_, triangles)| !triangles.is_empty()) {
                let start = mesh.indices.len();
                mesh.indices.extend(triangles.as_flattened());
                mesh.runs.push(Run { part, is_closed, indices: start..mesh.indices.len() });
            }
        }
        mesh
    }

    /// The triangles of one of the `TexturedTriangles`.
    pub fn triangles_of(&self, part: usize) -> Vec<[TreeVertex; 3]> {
        let runs = self.runs.iter().filter(|run| run.part == part);
        let triangles = runs.flat_map(|run| self.indices[run.indices.clone()].as_chunks::<3>().0);
        triangles.map(|corners| corners.map(|corner| self.vertices[corner as usize].vertex)).collect()
    }

    /// Returns the patch's triangles, or new ones that are trimmed.
    fn add_cut_out(&mut self, vertices: &[TreeVertex], patch: &Patch, rank: f32) -> Vec<Triangle> {
        let whole =
            Vec::from_iter(patch.triangles.iter().map(|corners| corners.map(|at| vertices[at as usize])));
        let whole_area = area(&whole);
        let outline = patch.findings.outline.as_ref().filter(|_| whole_area >= LEAST_TRIMMED_AREA);
        let trimmed = outline.map(|outline| trim(&whole, outline));
        let Some(trimmed) = trimmed.filter(|trimmed| area(trimmed) <= whole_area * MOST_AREA_LEFT) else {
            let card = card_around(whole.as_flattened(), rank);
            for &corner in patch.triangles.as_flattened() {
                self.vertices[corner as usize].card = card;
            }
            return patch.triangles.clone();
        };
        let card = card_around(trimmed.as_flattened(), rank);
        let mut known = HashMap::new();
        let mut index_of = |vertex: TreeVertex| {
            *known.entry((patch_key(&vertex), place_key::<3>(vertex.normal.into()))).or_insert_with(|| {
                self.vertices.push(PieceVertex { vertex, card });
                self.vertices.len() as u32 - 1
            })
        };
        trimmed.into_iter().map(|corners| corners.map(&mut index_of)).collect()
    }
}

fn position_key(vertex: &TreeVertex) -> [u32; 3] {
    place_key(vertex.position.into())
}

/// Equal for vertices that differ in no more than their normals.
fn patch_key(TreeVertex { position, uv, colour, .. }: &TreeVertex) -> [u32; 8] {
    place_key([position.x, position.y, position.z, uv.x, uv.y, colour.x, colour.y, colour.z])
}

fn patches(vertices: &[TreeVertex], parts: &[TexturedTriangles]) -> Vec<Patch> {
    let mut patches = Vec::new();
    for (part, textured) in parts.iter().enumerate() {
        let mut survey = TextureSurvey::new(textured.map);
        for triangles in islands(textured.triangles, |corner| patch_key(&vertices[corner as usize])) {
            let uvs: Vec<UvTriangle> =
                triangles.iter().map(|corners| corners.map(|at| vertices[at as usize].uv)).collect();
            patches.push(Patch { part, triangles, findings: survey.on(&uvs) });
        }
    }
    patches
}

fn mark_leaves(vertices: &mut [TreeVertex], patches: &[Patch]) {
    let corners_of =
        |patch: &Patch| Vec::from_iter(patch.triangles.as_flattened().iter().map(|&at| at as usize));
    let is_leafy = |patch: &&Patch| {
        let vertex_colours: Vector3<f32> = corners_of(patch).into_iter().map(|at| vertices[at].colour).sum();
        let colour = patch.findings.colour.component_mul(&vertex_colours);
        patch.findings.is_cut_out || colour.y > colour.x.max(colour.z) * GREENNESS
    };
    let mut leaves: Vec<_> = patches.iter().filter(is_leafy).collect();
    if leaves.is_empty() {
        let is_aloft =
            |patch: &&Patch| corners_of(patch).into_iter().all(|at| vertices[at].position.y > LOWEST_LEAVES);
        leaves.extend(patches.iter().filter(is_aloft));
    }
    for corner in leaves.into_iter().flat_map(corners_of) {
        vertices[corner].is_leaf = true;
    }
}

/// The triangle's normal, as long as its area is large.
fn area_vector([a, b, c]: [Vector3<f32>; 3]) -> Vector3<f32> {
    (b - a).cross(&(c - a)) / 2.0
}

fn area(triangles: &[[TreeVertex; 3]]) -> f32 {
    triangles.iter().map(|corners| area_vector(corners.map(|corner| corner.position)).norm()).sum()
}

fn card_around(corners: &[TreeVertex], rank: f32) -> Card {
    let positions = corners.iter().map(|corner| corner.position);
    let centre = positions.clone().sum::<Vector3<f32>>() / corners.len().max(1) as f32;
    let radius = positions.map(|position| (position - centre).norm()).fold(0.0, f32::max);
    if radius <= LARGEST_CARD { Card { centre, radius, rank } } else { Card::default() }
}

/// The parts of `triangles` whose texture coordinates lie within `outline`.
fn trim(triangles: &[[TreeVertex; 3]], outline: &Hull) -> Vec<[TreeVertex; 3]> {
    let mut trimmed = Vec::new();
    for triangle in triangles.iter().filter(|_| !outline.corners.is_empty()) {
        let mut polygon = triangle.to_vec();
        for (from, to) in outline.corners.iter().zip(outline.corners.iter().cycle().skip(1)) {
            let depth = |vertex: &TreeVertex| (to - from).perp(&(vertex.uv - from));
            let mut clipped = Vec::new();
            for (here, next) in polygon.iter().zip(polygon.iter().cycle().skip(1)) {
                if depth(here) >= 0.0 {
                    clipped.push(*here);
                }
                if depth(here) * depth(next) < 0.0 {
                    // Going from the inner end gives two triangles the very same point on the edge that they share.
                    let [inner, outer] = if depth(here) > 0.0 { [here, next] } else { [next, here] };
                    clipped.push(inner.towards(outer, depth(inner) / (depth(inner) - depth(outer))));
                }
            }
            polygon = clipped;
        }
        trimmed.extend((2..polygon.len()).map(|last| [polygon[0], polygon[last - 1], polygon[last]]));
    }
    trimmed
}

/// Whether a body's triangles face outwards, and leave hardly any opening to look in by.
fn is_closed(vertices: &[TreeVertex], body: &[Triangle]) -> bool {
    let vertex = |at: u32| &vertices[at as usize];
    let corners = body.as_flattened();
    let middle = corners.iter().map(|&at| vertex(at).position).sum::<Vector3<f32>>() / corners.len() as f32;
    let mut area = 0.0;
    let mut volume = 0.0;
    // Each edge's length, added where a triangle runs along it one way and subtracted where one runs the other way.
    let mut balances: HashMap<[[u32; 3]; 2], f32> = HashMap::new();
    for triangle in body {
        let [a, b, c] = triangle.map(vertex);
        let face = area_vector([a.position, b.position, c.position]);
        area += face.norm();
        volume += face.dot(&(a.position - middle)) / 3.0;
        for [from, to] in [[a, b], [b, c], [c, a]] {
            let [start, end] = [from, to].map(position_key);
            let length = (to.position - from.position).norm();
            *balances.entry([start.min(end), start.max(end)]).or_default() +=
                length * start.cmp(&end) as i8 as f32;
        }
    }
    let rim: f64 = balances.values().map(|balance| f64::from(balance.abs())).sum();
    volume > 0.0 && rim.powi(2) < f64::from(MOST_RIM * area)
}

#[cfg(test)]
mod tests {
    use super::*;

    const SIDE: usize = 100;

    fn map(texel: impl Fn(f32, f32) -> [u8; 4]) -> MipmapLevel {
        let share = |at: usize| (at as f32 + 0.5) / SIDE as f32;
        let texels = (0..SIDE * SIDE).map(|at| texel(share(at % SIDE), share(at / SIDE))).collect();
        MipmapLevel { size: [SIDE; 2], texels }
    }

    fn vertex(position: [f32; 3], uv: [f32; 2]) -> TreeVertex {
        let colour = Vector3::repeat(1.0);
        TreeVertex { position: position.into(), normal: Vector3::y(), uv: uv.into(), colour, is_leaf: false }
    }

    fn square(map: &MipmapLevel) -> PieceMesh {
        let corners = [[0.0, 0.0], [1.0, 0.0], [1.0, 1.0], [0.0, 1.0]];
        let vertices = corners.map(|[u, v]| vertex([u * 0.3, v * 0.3, 0.0], [u, v]));
        PieceMesh::new(&vertices, &[TexturedTriangles { triangles: &[[0, 1, 2], [0, 2, 3]], map }])
    }

    /// A tetrahedron without as many of its faces as are `missing`.
    fn tetrahedron(colour: [u8; 4], missing: usize, is_inside_out: bool) -> PieceMesh {
        let corners = [[0.0, 0.0, 0.0], [1.0, 0.0, 0.0], [0.0, 1.0, 0.0], [0.0, 0.0, 1.0]];
        let faces = [[0, 2, 1], [0, 1, 3], [0, 3, 2], [1, 2, 3]];
        let faces = faces.map(|[a, b, c]| if is_inside_out { [a, c, b] } else { [a, b, c] });
        let part = TexturedTriangles { triangles: &faces[missing..], map: &map(|_, _| colour) };
        PieceMesh::new(&corners.map(|corner| vertex(corner, [0.5; 2])), &[part])
    }

    #[test]
    fn a_card_is_trimmed_to_its_picture_which_stays_in_its_place() {
        // A diamond covers half of its square. The margin adds 2 texels to its reach of 50 along x and along y.
        let mesh =
            square(&map(|u, v| [200, 0, 0, if (u - 0.5).abs() + (v - 0.5).abs() < 0.4 { 255 } else { 0 }]));
        let triangles = mesh.triangles_of(0);
        let share = area(&triangles) / 0.09;
        assert!((2.0 * 0.4 * 0.4..2.0 * 0.46 * 0.46).contains(&share), "{share}");
        for corner in triangles.as_flattened() {
            assert!((corner.position.xy() - corner.uv * 0.3).norm() < 1e-6 && corner.is_leaf);
        }
        let card = mesh.vertices[mesh.indices[0] as usize].card;
        assert!((card.centre - Vector3::new(0.15, 0.15, 0.0)).norm() < 0.04 && card.radius > 0.12);
    }

    #[test]
    fn a_full_card_stays_whole_and_a_clear_one_goes() {
        assert_eq!(square(&map(|u, v| [9, 9, 9, if u + v > 0.1 { 255 } else { 0 }])).indices.len(), 6);
        assert_eq!(square(&map(|_, _| [0; 4])).indices.len(), 0);
    }

    #[test]
    fn only_a_closed_body_that_faces_outwards_loses_its_back_faces() {
        let is_closed = |mesh: PieceMesh| mesh.runs[0].is_closed;
        assert!(is_closed(tetrahedron([255; 4], 0, false)));
        assert!(!is_closed(tetrahedron([255; 4], 1, false)));
        assert!(!is_closed(tetrahedron([255; 4], 0, true)));
        assert!(!is_closed(square(&map(|_, _| [255; 4]))));
    }

    #[test]
    fn a_solid_is_leaves_if_it_is_green() {
        let is_leaf = |colour| tetrahedron(colour, 0, false).vertices[0].vertex.is_leaf;
        assert!(is_leaf([60, 120, 40, 255]) && !is_leaf([120, 80, 40, 255]) && !is_leaf([200; 4]));
    }
}
