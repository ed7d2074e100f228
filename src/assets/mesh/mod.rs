//! Decodes model files to triangles, with their own colours and textures. Start at [`Mesh::decode`].

mod gltf;
mod neighbours;
mod obj;
mod primitive;
mod surface;

use std::fmt;
use std::ops::Range;

use nalgebra::Vector3;

use crate::files::text::Text;
pub(super) use neighbours::{Dependencies, Neighbours};
use primitive::{Primitive, check_triangles};
pub(crate) use surface::{AlphaMode, Surface, Wrap};

/// The most bytes in a model's own file.
pub(super) const MAX_BYTES: u64 = 256 << 20;

/// All of a file's objects as one list of triangles. `positions`, `normals` and `uvs` are equally long.
#[derive(Clone, Default, PartialEq)]
pub(crate) struct Mesh {
    pub positions: Vec<[f32; 3]>,
    /// Each is of unit length.
    pub normals: Vec<[f32; 3]>,
    /// `v` is 0 at the image's top row.
    pub uvs: Vec<[f32; 2]>,
    /// For each vertex, a gamma-encoded factor on the texture. The list is empty if `parts` is empty.
    pub colours: Vec<[f32; 3]>,
    /// Three for each triangle.
    pub indices: Vec<u32>,
    /// One part for each texture. The list is empty if the file gives neither colours nor textures.
    pub parts: Vec<MeshPart>,
    /// Messages about the file's materials and textures that could not be read.
    pub warnings: Vec<String>,
    /// What the file holds that is not drawn, such as "animations".
    pub left_out: Vec<String>,
}

/// The triangles of a mesh that share one texture.
#[derive(Debug, Clone, PartialEq)]
pub(crate) struct MeshPart {
    /// A range of [`Mesh::indices`].
    pub indices: Range<usize>,
    pub surface: Surface,
}

impl fmt::Debug for Mesh {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        write!(f, "Mesh({} vertices, {} triangles)", self.positions.len(), self.indices.len() / 3)
    }
}

impl Mesh {
    /// Decodes a model file, whose content tells its format. The error says why the file is not read.
    pub(super) fn decode(bytes: &[u8], neighbours: &Neighbours) -> Result<Self, String> {
        let primitives = if gltf::recognises(bytes) {
            gltf::read(bytes, neighbours)?
        } else {
            let text =
                Text::decode(neighbours.file, bytes).map_err(|_| "it is not an OBJ, glTF or GLB file")?;
            obj::read(&text.content, neighbours)?
        };
        Ok(Self {
            warnings: neighbours.warnings.take(),
            left_out: Vec::from_iter(neighbours.left_out.take()),
            ..Self::joined(primitives)?
        })
    }

    /// Joins primitives into one mesh, in which those with the same texture make one part.
    fn joined(primitives: Vec<Primitive>) -> Result<Self, String> {
        check_triangles(primitives.iter().map(|primitive| primitive.indices.len() / 3).sum())?;
        let mut surfaces = Vec::new();
        for Primitive { surface, .. } in &primitives {
            if !surfaces.contains(surface) {
                surfaces.push(surface.clone());
            }
        }
        let mut mesh = Self::default();
        for surface in surfaces {
            let start = mesh.indices.len();
            for primitive in primitives.iter().filter(|primitive| primitive.surface == surface) {
                mesh.append(primitive)?;
            }
            mesh.parts.push(MeshPart { indices: start..mesh.indices.len(), surface });
        }
        let has_look = primitives
            .iter()
            .any(|primitive| primitive.surface.map.is_some() || !primitive.colours.is_empty());
        if !has_look {
            mesh.parts = Vec::new();
            mesh.colours = Vec::new();
        }
        if mesh.indices.is_empty() { Err("it has no faces".to_owned()) } else { Ok(mesh) }
    }

    /// Checks a primitive and adds it. Normals, texture coordinates and colours that it lacks are made up.
    fn append(&mut self, primitive: &Primitive) -> Result<(), String> {
        let Primitive { positions, indices, normals, uvs, colours, .. } = primitive;
        let numbers =
            [positions.as_flattened(), normals.as_flattened(), uvs.as_flattened(), colours.as_flattened()];
        if !numbers.into_iter().flatten().all(|number| number.is_finite()) {
            return Err("it holds a number that is not finite".to_owned());
        }
        if !uvs.is_empty() && uvs.len() != positions.len() {
            return Err("only some faces of an object have texture coordinates".to_owned());
        }
        if indices.iter().any(|&index| index as usize >= positions.len()) {
            return Err("a face names a vertex that is not there".to_owned());
        }
        let normals = if normals.len() == positions.len() {
            normals.iter().map(|&normal| normal.into()).collect()
        } else {
            area_weighted_normals(positions, indices)
        };
        let unit = |normal: &Vector3<f32>| -> [f32; 3] {
            normal.try_normalize(0.0).unwrap_or_else(Vector3::y).into()
        };
        let first_vertex = self.positions.len() as u32;
        // One or two indices that are left over make no triangle, and are dropped.
        let (triangles, _) = indices.as_chunks::<3>();
        self.indices.extend(triangles.as_flattened().iter().map(|index| first_vertex + index));
        self.positions.extend(positions);
        self.normals.extend(normals.iter().map(unit));
        self.uvs.extend(uvs);
        self.uvs.resize(self.positions.len(), [0.0; 2]);
        self.colours.extend(colours);
        self.colours.resize(self.positions.len(), [1.0; 3]);
        Ok(())
    }

    /// How far the mesh reaches above y = 0, and how far it reaches from the y axis as a share of that height.
    /// Neither is ever 0, so both can be divided by.
    pub fn height_and_radius(&self) -> [f32; 2] {
        let height = self.positions.iter().map(|position| position[1]).fold(1e-6, f32::max);
        let radius = self.positions.iter().map(|[x, _, z]| x.hypot(*z) / height).fold(1e-3, f32::max);
        [height, radius]
    }
}

/// For each vertex, the sum of the normals of its triangles, each as long as twice its triangle's area.
fn area_weighted_normals(positions: &[[f32; 3]], indices: &[u32]) -> Vec<Vector3<f32>> {
    let mut normals = vec![Vector3::zeros(); positions.len()];
    for triangle in indices.as_chunks::<3>().0 {
        let [a, b, c] = triangle.map(|index| Vector3::from(positions[index as usize]));
        let normal = (b - a).cross(&(c - a));
        for &index in triangle {
            normals[index as usize] += normal;
        }
    }
    normals
}
