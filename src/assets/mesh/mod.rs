//! Decodes model files to triangles, with their own colours and textures. Start at [`Mesh::decode`].

mod alpha;
mod emission;
mod file_levels;
mod gltf;
mod join;
mod level_mark;
mod made_levels;
mod neighbours;
mod obj;
mod parts;
mod pieces;
mod primitive;
mod surface;

use std::fmt;
use std::ops::Range;
use std::sync::Arc;

use nalgebra::Point3;

use crate::files::text::Text;
use crate::world::geometry::frustum::Aabb;
pub(crate) use emission::Emission;
pub(super) use neighbours::{Dependencies, Neighbours};
pub(crate) use pieces::{Form, Piece};
pub(crate) use surface::{AlphaMode, Surface};

/// The most bytes in a model's own file.
pub(super) const MAX_BYTES: u64 = 256 << 20;

/// All of a file's objects, at one level of detail, as one list of triangles. `positions`, `normals` and `uvs` are
/// equally long.
#[derive(Clone, Default, PartialEq)]
pub(crate) struct Mesh {
    pub positions: Vec<[f32; 3]>,
    /// Each is of unit length.
    pub normals: Vec<[f32; 3]>,
    /// `v` is 0 at the image's top row.
    pub uvs: Vec<[f32; 2]>,
    /// Like `uvs`, for the maps of emission. The list is empty if no part has such a map.
    pub emission_uvs: Vec<[f32; 2]>,
    /// For each vertex, a gamma-encoded factor on the texture. The list is empty if `parts` is empty.
    pub colours: Vec<[f32; 3]>,
    /// For each vertex, a factor on the alpha of blended parts. The list is empty if no part is blended.
    pub opacities: Vec<f32>,
    /// Three for each triangle.
    pub indices: Vec<u32>,
    /// One part for each surface. The list is empty if the file gives neither colours nor textures.
    pub parts: Vec<MeshPart>,
    /// Messages about the file's materials and textures that could not be read.
    pub warnings: Vec<String>,
    /// What the file holds that is not drawn, such as "animations".
    pub left_out: Vec<String>,
    /// Levels of detail for further off, each coarser than the one before. They have no `coarser` of their own.
    /// They share this mesh's textures, and have `parts` if this mesh has.
    pub coarser: Vec<Arc<Mesh>>,
    /// Made levels that follow `coarser`, for sizes at which a forest draws impostors. Only a `<Model>` uses them.
    pub distant: Vec<Arc<Mesh>>,
    /// About how far a coarser level strays from the finest, in the mesh's own units. It is 0 for the finest.
    pub error: f32,
    /// The file wants a coarser level once the model covers less than this share of the screen.
    pub coverage: Option<f32>,
}

/// The triangles of a mesh that share one surface.
#[derive(Debug, Clone, PartialEq)]
pub(crate) struct MeshPart {
    /// A range of [`Mesh::indices`].
    pub indices: Range<usize>,
    /// It is either blended, or cut away where its texture's alpha is below one half.
    pub surface: Surface,
    /// The same triangles, in pieces that can be sorted. The list is empty unless the surface is blended.
    pub pieces: Vec<Piece>,
}

impl fmt::Debug for Mesh {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        write!(f, "Mesh({} vertices, {} triangles)", self.positions.len(), self.triangle_count())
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
        let mut mesh = join::joined(primitives, neighbours)?;
        if mesh.coarser.is_empty() && neighbours.textures.is_model_kept() {
            mesh.coarser = made_levels::make(&mesh);
            mesh.distant = mesh.coarser.split_off(made_levels::FOREST_LEVELS.min(mesh.coarser.len()));
        }
        let left_out = Vec::from_iter(neighbours.left_out.take());
        Ok(Self { warnings: neighbours.warnings.take(), left_out, ..mesh })
    }

    pub fn triangle_count(&self) -> usize {
        self.indices.len() / 3
    }

    /// The box around this level's vertices.
    pub fn bounds(&self) -> Aabb {
        Aabb::around(self.positions.iter().map(|&position| Point3::from(position).cast()))
    }

    /// How far the mesh reaches above y = 0, and how far it reaches from the y axis as a share of that height.
    /// Neither is ever 0, so both can be divided by.
    pub fn height_and_radius(&self) -> [f32; 2] {
        let height = self.positions.iter().map(|position| position[1]).fold(1e-6, f32::max);
        let radius = self.positions.iter().map(|[x, _, z]| x.hypot(*z) / height).fold(1e-3, f32::max);
        [height, radius]
    }
}
