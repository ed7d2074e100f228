//! Triangles in the form in which they are simplified and thinned.

use bytemuck::{Pod, Zeroable};
use foldhash::HashMap;
use nalgebra::Vector3;

use crate::assets::mesh::Mesh;
use crate::assets::mesh::parts::{Group, Triangle, assembled};

/// The floats in a [`Vertex`].
pub(super) const VERTEX_FLOATS: usize = size_of::<Vertex>() / size_of::<f32>();
/// Stands for a vertex that has no new index yet.
const UNUSED: u32 = u32::MAX;

#[repr(C)]
#[derive(Clone, Copy, Pod, Zeroable)]
pub(super) struct Vertex {
    pub position: [f32; 3],
    pub normal: [f32; 3],
    pub uv: [f32; 2],
    pub colour: [f32; 3],
    pub opacity: f32,
    pub emission_uv: [f32; 2],
    /// An index into the finest level's parts, or 0 if it has none. A triangle's corners all have the same.
    pub part: u32,
}

#[derive(Default)]
pub(super) struct Shape {
    pub vertices: Vec<Vertex>,
    pub triangles: Vec<Triangle>,
}

impl Shape {
    /// The triangles of `mesh`, part by part. Equal vertices become one, since files often repeat them for each face.
    pub fn of(mesh: &Mesh) -> Self {
        let mut shape = Self::default();
        let mut known: HashMap<[u32; VERTEX_FLOATS], u32> = HashMap::default();
        let mut new_indices = vec![UNUSED; mesh.positions.len()];
        let mut ranges: Vec<_> = mesh.parts.iter().map(|part| part.indices.clone()).collect();
        if ranges.is_empty() {
            ranges.push(0..mesh.indices.len());
        }
        for (part, range) in (0..).zip(ranges) {
            known.clear();
            let mut new_index = |old_index: u32| {
                let at = old_index as usize;
                if shape.vertices.get(new_indices[at] as usize).is_none_or(|vertex| vertex.part != part) {
                    let vertex = Vertex {
                        position: mesh.positions[at].map(|coordinate| coordinate + 0.0),
                        normal: mesh.normals[at],
                        uv: mesh.uvs[at],
                        colour: mesh.colours.get(at).copied().unwrap_or([1.0; 3]),
                        opacity: mesh.opacities.get(at).copied().unwrap_or(1.0),
                        emission_uv: mesh.emission_uvs.get(at).copied().unwrap_or_default(),
                        part,
                    };
                    new_indices[at] = *known.entry(bytemuck::cast(vertex)).or_insert_with(|| {
                        shape.vertices.push(vertex);
                        shape.vertices.len() as u32 - 1
                    });
                }
                new_indices[at]
            };
            let (triangles, _) = mesh.indices[range].as_chunks::<3>();
            shape.triangles.extend(triangles.iter().map(|triangle| triangle.map(&mut new_index)));
        }
        shape
    }

    pub fn position(&self, vertex: u32) -> Vector3<f32> {
        self.vertices[vertex as usize].position.into()
    }

    pub fn part_of(&self, triangle: Triangle) -> u32 {
        self.vertices[triangle[0] as usize].part
    }

    /// A triangle's normal, as long as the triangle's area.
    pub fn face(&self, triangle: Triangle) -> Vector3<f32> {
        let [a, b, c] = triangle.map(|corner| self.position(corner));
        (b - a).cross(&(c - a)) / 2.0
    }

    pub fn area_of(&self, triangles: &[Triangle]) -> f32 {
        triangles.iter().map(|&triangle| self.face(triangle).cast::<f64>().norm()).sum::<f64>() as f32
    }

    pub fn area(&self) -> f32 {
        self.area_of(&self.triangles)
    }

    /// A shape of other `triangles` between this one's vertices. It has only the vertices that they use.
    pub fn subset(&self, triangles: &[Triangle]) -> Self {
        let mut vertices = Vec::new();
        let mut new_indices = vec![UNUSED; self.vertices.len()];
        let mut new_index = |old_index: u32| {
            let new_index = &mut new_indices[old_index as usize];
            if *new_index == UNUSED {
                *new_index = vertices.len() as u32;
                vertices.push(self.vertices[old_index as usize]);
            }
            *new_index
        };
        let triangles = triangles.iter().map(|triangle| triangle.map(&mut new_index)).collect();
        Self { vertices, triangles }
    }

    pub fn append(&mut self, other: &Self) {
        let first_vertex = self.vertices.len() as u32;
        self.vertices.extend(&other.vertices);
        self.triangles
            .extend(other.triangles.iter().map(|triangle| triangle.map(|corner| first_vertex + corner)));
    }

    /// A mesh with the surfaces of the `finest` level.
    pub fn to_mesh(&self, finest: &Mesh) -> Mesh {
        let surface =
            |part: usize| finest.parts.get(part).map(|part| part.surface.clone()).unwrap_or_default();
        let empty_group = |part| Group { surface: surface(part), triangles: Vec::new() };
        let mut groups: Vec<_> = (0..finest.parts.len().max(1)).map(empty_group).collect();
        for &triangle in &self.triangles {
            groups[self.part_of(triangle) as usize].triangles.push(triangle);
        }
        groups.retain(|group| !group.triangles.is_empty());
        let vertices = || self.vertices.iter();
        let mesh = Mesh {
            positions: vertices().map(|vertex| vertex.position).collect(),
            normals: vertices().map(|vertex| vertex.normal).collect(),
            uvs: vertices().map(|vertex| vertex.uv).collect(),
            emission_uvs: vertices().map(|vertex| vertex.emission_uv).collect(),
            colours: vertices().map(|vertex| vertex.colour).collect(),
            opacities: vertices().map(|vertex| vertex.opacity).collect(),
            ..Mesh::default()
        };
        assembled(mesh, groups, !finest.parts.is_empty())
    }
}
