//! Writes a mesh's triangles as glTF's primitives.
//!
//! A loaded mesh keeps its materials' colours in its vertices. Not every importer shows such colours, so triangles of
//! one plain colour get a primitive of their own, whose material has that colour again.

use std::collections::BTreeMap;
use std::ops::RangeInclusive;

use foldhash::HashMap;
use nalgebra::{Vector3, Vector4};
use serde_json::{Value, json};

use super::glb::Glb;
use super::materials::to_linear;
use crate::assets::Mesh;

/// Triangles of more plain colours than this keep them in their vertices, since each primitive costs a draw call.
const MOST_COLOURS: usize = 32;
/// Texture coordinates within this range do not repeat, but for an exporter's rounding.
const ONE_REPEAT: RangeInclusive<f32> = -0.001..=1.001;

/// Triangles that share a texture, or have none.
pub(super) struct Triangles<'a> {
    pub mesh: &'a Mesh,
    /// Three for each triangle.
    pub indices: &'a [u32],
    pub is_textured: bool,
    /// Whether the triangles have a map of emission, which gets the last set of texture coordinates.
    pub has_emission_map: bool,
    /// Whether the colours of the mesh's vertices apply.
    pub is_coloured: bool,
    /// Whether the opacities of the mesh's vertices apply.
    pub is_blended: bool,
}

/// Triangles that are in the file, and await a material.
pub(super) struct Piece {
    /// A glTF primitive.
    pub primitive: Value,
    /// The gamma-encoded colour and the opacity that the material must have.
    pub colour: Vector4<f32>,
    /// Whether the texture coordinates leave the texture's own square.
    pub repeats: bool,
}

impl Triangles<'_> {
    pub fn write(&self, glb: &mut Glb) -> Vec<Piece> {
        let (all, _) = self.indices.as_chunks::<3>();
        // The key is the bits of a plain colour, or `None` for triangles whose corners differ.
        let mut by_colour: BTreeMap<Option<[u32; 4]>, Vec<[u32; 3]>> = BTreeMap::new();
        for corners in all {
            let [a, b, c] = corners.map(|corner| self.colour(corner));
            let plain = (a == b && b == c).then(|| a.map(f32::to_bits).into());
            by_colour.entry(plain).or_default().push(*corners);
            if by_colour.len() > MOST_COLOURS {
                return vec![self.write_piece(glb, all)];
            }
        }
        by_colour.values().map(|triangles| self.write_piece(glb, triangles)).collect()
    }

    /// A vertex's gamma-encoded colour, and its opacity.
    fn colour(&self, vertex: u32) -> Vector4<f32> {
        if !self.is_coloured {
            return Vector4::repeat(1.0);
        }
        let [red, green, blue] = self.mesh.colours[vertex as usize].map(|channel| channel.clamp(0.0, 1.0));
        let opacity = if self.is_blended { self.mesh.opacities[vertex as usize] } else { 1.0 };
        Vector4::new(red, green, blue, opacity)
    }

    fn write_piece(&self, glb: &mut Glb, triangles: &[[u32; 3]]) -> Piece {
        let mesh = self.mesh;
        // The piece's own vertices, by their numbers in the mesh.
        let mut vertices = Vec::new();
        let mut numbers = HashMap::default();
        let mut renumber = |vertex: u32| {
            *numbers.entry(vertex).or_insert_with(|| {
                vertices.push(vertex);
                vertices.len() as u32 - 1
            })
        };
        let triangles =
            Vec::from_iter(triangles.iter().map(|&corners| self.wound(corners).map(&mut renumber)));

        let mut attributes = json!({
            "POSITION": glb.add_attribute(&picked(&mesh.positions, &vertices)),
            "NORMAL": glb.add_attribute(&picked(&mesh.normals, &vertices)),
        });
        let uvs = picked(&mesh.uvs, &vertices);
        if self.is_textured {
            attributes["TEXCOORD_0"] = glb.add_attribute(&uvs).into();
        }
        if self.has_emission_map {
            let name = format!("TEXCOORD_{}", usize::from(self.is_textured));
            attributes[name] = glb.add_attribute(&picked(&mesh.emission_uvs, &vertices)).into();
        }
        let colours = Vec::from_iter(vertices.iter().map(|&vertex| self.colour(vertex)));
        // The material takes the brightest value of each channel, which leaves a tint room to brighten it.
        let brightest = colours.iter().fold(Vector4::zeros(), |brightest, colour| brightest.sup(colour));
        if colours.iter().any(|colour| *colour != brightest) {
            let scale = linear(&brightest).map(|channel| channel.max(f32::MIN_POSITIVE));
            let shares: Vec<[f32; 4]> =
                colours.iter().map(|colour| linear(colour).component_div(&scale).into()).collect();
            attributes["COLOR_0"] = glb.add_attribute(&shares).into();
        }
        Piece {
            primitive: json!({ "attributes": attributes, "indices": glb.add_indices(&triangles) }),
            colour: brightest,
            repeats: uvs.as_flattened().iter().any(|coordinate| !ONE_REPEAT.contains(coordinate)),
        }
    }

    /// A triangle's corners, counter-clockwise from the side that its normals point to. corrie lights a triangle
    /// however it is wound, but glTF takes the winding to say which side the normals are for.
    fn wound(&self, corners: [u32; 3]) -> [u32; 3] {
        let [a, b, c] = corners.map(|corner| Vector3::from(self.mesh.positions[corner as usize]));
        let normals = corners.map(|corner| Vector3::from(self.mesh.normals[corner as usize]));
        let is_reversed = (b - a).cross(&(c - a)).dot(&normals.iter().sum::<Vector3<f32>>()) < 0.0;
        if is_reversed { [corners[0], corners[2], corners[1]] } else { corners }
    }
}

fn picked<T: Copy>(values: &[T], vertices: &[u32]) -> Vec<T> {
    vertices.iter().map(|&vertex| values[vertex as usize]).collect()
}

/// Decodes a colour, and keeps its opacity.
fn linear(colour: &Vector4<f32>) -> Vector4<f32> {
    colour.xyz().map(to_linear).push(colour.w)
}
