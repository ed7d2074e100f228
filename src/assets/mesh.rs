//! Wavefront OBJ files to triangles.

use std::fmt;

use nalgebra::Vector3;

pub(super) const MAX_BYTES: u64 = 64 << 20;

/// All of a file's objects as one list of triangles. The three vertex lists are equally long.
#[derive(Clone, Default, PartialEq)]
pub(crate) struct Mesh {
    pub positions: Vec<[f32; 3]>,
    /// Of unit length.
    pub normals: Vec<[f32; 3]>,
    /// `v` is 0 at the image's top row.
    pub uvs: Vec<[f32; 2]>,
    pub indices: Vec<u32>,
}

impl fmt::Debug for Mesh {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        write!(f, "Mesh({} vertices, {} triangles)", self.positions.len(), self.indices.len() / 3)
    }
}

impl Mesh {
    /// How tall it stands, and how far it reaches from its axis as a share of that.
    pub fn height_and_radius(&self) -> [f32; 2] {
        let height = self.positions.iter().map(|position| position[1]).fold(1e-6, f32::max);
        [height, self.positions.iter().map(|[x, _, z]| x.hypot(*z) / height).fold(1e-3, f32::max)]
    }

    pub fn from_obj(text: &str) -> Result<Self, String> {
        let no_materials = |_: &_| Ok(Default::default());
        let (models, _) = tobj::load_obj_buf(&mut text.as_bytes(), &tobj::GPU_LOAD_OPTIONS, no_materials)
            .map_err(|error| error.to_string())?;
        let mut mesh = Self::default();
        for tobj::Model { mesh: part, .. } in &models {
            if !part.positions.iter().chain(&part.normals).chain(&part.texcoords).all(|x| x.is_finite()) {
                return Err("it holds a number that is not finite".to_owned());
            }
            mesh.append(part)?;
        }
        if mesh.indices.is_empty() { Err("it has no faces".to_owned()) } else { Ok(mesh) }
    }

    fn append(&mut self, part: &tobj::Mesh) -> Result<(), String> {
        let positions = part.positions.as_chunks::<3>().0;
        let (given_normals, uvs) = (part.normals.as_chunks::<3>().0, part.texcoords.as_chunks::<2>().0);
        if !uvs.is_empty() && uvs.len() != positions.len() {
            return Err("only some faces of an object have texture coordinates".to_owned());
        }
        let normals = if given_normals.len() == positions.len() {
            given_normals.iter().map(|&normal| normal.into()).collect()
        } else {
            area_weighted_normals(positions, &part.indices)
        };
        let unit = |normal: &Vector3<f32>| normal.try_normalize(0.0).unwrap_or_else(Vector3::y).into();
        let first = self.positions.len() as u32;
        self.indices.extend(part.indices.iter().map(|index| first + index));
        self.positions.extend(positions);
        self.normals.extend(normals.iter().map::<[f32; 3], _>(unit));
        self.uvs.extend(uvs.iter().map(|&[u, v]| [u, 1.0 - v]));
        self.uvs.resize(self.positions.len(), [0.0; 2]);
        Ok(())
    }
}

fn area_weighted_normals(positions: &[[f32; 3]], indices: &[u32]) -> Vec<Vector3<f32>> {
    let mut normals = vec![Vector3::zeros(); positions.len()];
    for triangle in indices.as_chunks::<3>().0 {
        let [a, b, c] = triangle.map(|index| Vector3::from(positions[index as usize]));
        let normal = (b - a).cross(&(c - a));
        triangle.iter().for_each(|&index| normals[index as usize] += normal);
    }
    normals
}
