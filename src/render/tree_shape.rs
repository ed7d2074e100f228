//! All that follows from a forest's mesh and its textures. Forests that have the same ones share it.

use std::sync::Arc;

use nalgebra::Vector3;
use rayon::prelude::*;

use super::images::{cutout_mipmaps, mean_colour};
use crate::assets::scene::MeshMaterial;
use crate::assets::{Image, Mesh};
use crate::world::plants::lopsidedness::lopsidedness;
use crate::world::plants::pieces::{PieceMesh, TexturedTriangles};
use crate::world::plants::solid_core::SolidCore;
use crate::world::plants::tree_model::{Framing, MipmapLevel, ONE_REPEAT, TreeModel, TreePart, TreeVertex};
use crate::world::wrap::Wrap;

/// The elevation from which a far wood is mostly seen, in radians.
const CANOPY_ELEVATION: f32 = 0.6;
/// The side of the picture that a crown's mean colour is taken from, in pixels.
const CANOPY_PIXELS: usize = 64;
/// The longest side of a texture that impostors and shadows are drawn from. They are far smaller than this.
const MODEL_TEXELS: u32 = 1024;
/// Impostors and shadows are drawn from the coarsest level of detail up to this one. A file's later levels are often
/// no more than crossed pictures.
const COARSEST_MODEL: usize = 2;

pub(super) struct TreeShape {
    /// The levels of detail, finest first.
    pub levels: Vec<Arc<PieceMesh>>,
    /// What impostors and shadows are drawn from.
    pub model: Arc<TreeModel>,
    /// How far the mesh reaches from its axis, as a share of its height.
    pub radius: f32,
    pub mean_colour: Vector3<f32>,
    /// The share of the tree that is leaves, as a far wood shows it.
    pub leaf_share: f32,
    /// See [`lopsidedness`].
    pub lopsidedness: f32,
    pub solid_core: Option<SolidCore>,
}

/// A mesh's vertices, scaled down by `height`. Unless `is_coloured`, they are white.
pub(super) fn tree_vertices(mesh: &Mesh, height: f32, is_coloured: bool) -> Vec<TreeVertex> {
    let vertex = |at: usize| TreeVertex {
        position: Vector3::from(mesh.positions[at]) / height,
        normal: mesh.normals[at].into(),
        uv: mesh.uvs[at].into(),
        colour: if is_coloured { mesh.colours[at] } else { [1.0; 3] }.into(),
        is_leaf: false,
    };
    (0..mesh.positions.len()).map(vertex).collect()
}

/// The mipmaps of each image that any level of detail shows.
struct Maps(Vec<(Arc<Image>, Arc<[MipmapLevel]>)>);

impl Maps {
    fn new(levels: &[MeshMaterial]) -> Self {
        let mut images: Vec<Arc<Image>> = Vec::new();
        for part in levels.iter().flat_map(MeshMaterial::parts) {
            if !images.iter().any(|known| Arc::ptr_eq(known, &part.texture.image)) {
                images.push(part.texture.image);
            }
        }
        Self(
            images
                .into_par_iter()
                .map(|image| (image.clone(), cutout_mipmaps(&image, MODEL_TEXELS).into()))
                .collect(),
        )
    }

    fn of(&self, image: &Arc<Image>) -> &Arc<[MipmapLevel]> {
        let (_, mipmaps) =
            self.0.iter().find(|(known, _)| Arc::ptr_eq(known, image)).expect("listed by `new`");
        mipmaps
    }
}

impl TreeShape {
    pub fn new(mesh_material: MeshMaterial) -> Self {
        let [height, radius] = mesh_material.mesh.height_and_radius();
        let sources = Vec::from_iter(mesh_material.levels());
        let maps = Maps::new(&sources);
        let levels: Vec<_> = sources.par_iter().map(|level| Arc::new(pieces(level, height, &maps))).collect();
        let modelled = COARSEST_MODEL.min(levels.len() - 1);
        let model = model(&sources[modelled], &levels[modelled], &maps);

        let framing = Framing { radius, bottom: -radius, top: 1.0 + radius };
        let seen = model.draw(CANOPY_ELEVATION, framing, [CANOPY_PIXELS; 2]);
        let fragments = || seen.iter().flatten();
        let count = fragments().count().max(1) as f32;
        let mean_colour = if mesh_material.is_own() {
            fragments().map(|fragment| fragment.albedo).sum::<Vector3<f32>>() / count
        } else {
            mean_colour(&mesh_material.parts()[0].texture.image, true)
        };
        Self {
            levels,
            radius,
            mean_colour,
            leaf_share: fragments().filter(|fragment| fragment.is_leaf).count() as f32 / count,
            lopsidedness: lopsidedness(&model, radius),
            solid_core: SolidCore::of(&model, radius),
            model: Arc::new(model),
        }
    }
}

/// For each vertex of a tree's mesh, whether it belongs to the leaves.
pub(crate) fn leaf_marks(mesh_material: MeshMaterial) -> Vec<bool> {
    let [height, _] = mesh_material.mesh.height_and_radius();
    let pieces = pieces(&mesh_material, height, &Maps::new(&[mesh_material]));
    // The vertices of trimmed cards follow the mesh's own.
    pieces.vertices[..mesh_material.mesh.positions.len()].iter().map(|piece| piece.vertex.is_leaf).collect()
}

fn pieces(level: &MeshMaterial, height: f32, maps: &Maps) -> PieceMesh {
    let parts = level.parts().into_iter().map(|part| TexturedTriangles {
        triangles: level.mesh.indices[part.indices].as_chunks().0,
        map: &maps.of(&part.texture.image)[0],
    });
    PieceMesh::new(&tree_vertices(level.mesh, height, level.is_own()), &Vec::from_iter(parts))
}

/// How a texture that asks for `wrap` is wrapped on some triangles. Bark may repeat; a sheet of cut-outs must not.
pub(super) fn needed_wrap(pieces: &PieceMesh, part: usize, wrap: [Wrap; 2]) -> [Wrap; 2] {
    let runs = pieces.runs.iter().filter(|run| run.part == part);
    let corners = runs.flat_map(|run| &pieces.indices[run.indices.clone()]);
    let mut coordinates = corners.flat_map(|&corner| &pieces.vertices[corner as usize].vertex.uv);
    if coordinates.all(|coordinate| ONE_REPEAT.contains(coordinate)) { [Wrap::Clamp; 2] } else { wrap }
}

fn model(level: &MeshMaterial, pieces: &PieceMesh, maps: &Maps) -> TreeModel {
    let parts = level.parts().into_iter().enumerate().map(|(number, part)| TreePart {
        triangles: pieces.triangles_of(number),
        mipmaps: maps.of(&part.texture.image).clone(),
        wrap: needed_wrap(pieces, number, part.wrap),
        is_nearest: !part.texture.bilinear,
    });
    TreeModel { parts: parts.collect() }
}
