//! The meshes of models and trees, with their materials. Whatever several nodes have in common is stored once.

use std::ops::Range;
use std::rc::Rc;
use std::sync::Arc;

use foldhash::HashMap;
use nalgebra::Vector3;
use serde_json::{Value, json};

use super::glb::Glb;
use super::materials::{self, AddedImage, Sampling, to_linear};
use super::pieces::{Piece, Triangles};
use crate::Error;
use crate::assets::scene::MeshMaterial;
use crate::assets::{AlphaMode, Image, Mesh, Surface, Texture};
use crate::world::wrap::Wrap;

/// A mesh as one node of a scene draws it.
pub(super) struct Shape<'a> {
    pub name: &'a str,
    pub mesh_material: MeshMaterial<'a>,
    /// The texture of the node's material, for a mesh that is not drawn with its own.
    pub texture: Option<&'a Texture>,
    pub tint: Vector3<f32>,
    /// A tree is cut out and never blended. Its textures repeat only where they must, since a sheet of cut-outs
    /// would get a rim.
    pub is_tree: bool,
}

impl Shape<'_> {
    /// Each surface, after the range of the mesh's indices that it covers.
    fn surfaces(&self) -> Vec<(Range<usize>, Surface)> {
        let mesh = self.mesh_material.mesh;
        if self.mesh_material.is_own() {
            return mesh.parts.iter().map(|part| (part.indices.clone(), part.surface.clone())).collect();
        }
        let surface = self.texture.map_or_else(Surface::default, |texture| Surface {
            map: Some(texture.image.clone()),
            wrap: [if texture.repeat { Wrap::Repeat } else { Wrap::Clamp }; 2],
            is_nearest: !texture.bilinear,
            ..Surface::default()
        });
        vec![(0..mesh.indices.len(), surface)]
    }
}

/// All that the pieces of a surface depend on.
#[derive(PartialEq, Eq, Hash)]
struct PiecesKey {
    mesh: *const Mesh,
    indices: Range<usize>,
    is_textured: bool,
    is_coloured: bool,
}

#[derive(PartialEq, Eq, Hash)]
struct ImageKey {
    image: *const Image,
    gain_bits: [u32; 3],
}

/// What the file has so far.
#[derive(Default)]
pub(super) struct Shapes {
    pieces: HashMap<PiecesKey, Rc<[Piece]>>,
    images: HashMap<ImageKey, AddedImage>,
}

impl Shapes {
    /// The number of the glTF mesh for a shape.
    pub fn mesh(&mut self, glb: &mut Glb, shape: &Shape) -> Result<usize, Error> {
        let mesh = shape.mesh_material.mesh;
        let is_coloured = shape.mesh_material.is_own();
        let mut primitives = Vec::new();
        for (indices, surface) in shape.surfaces() {
            let is_textured = surface.map.is_some();
            let triangles =
                Triangles { mesh, indices: &mesh.indices[indices.clone()], is_textured, is_coloured };
            let key = PiecesKey { mesh: Arc::as_ptr(mesh), indices, is_textured, is_coloured };
            let pieces = self.pieces.entry(key).or_insert_with(|| triangles.write(glb).into()).clone();
            for piece in pieces.iter() {
                let material = self.material(glb, shape, &surface, piece)?;
                let mut primitive = piece.primitive.clone();
                primitive["material"] = glb.share("materials", shape.name, material).into();
                primitives.push(primitive);
            }
        }
        Ok(glb.share("meshes", shape.name, json!({ "primitives": primitives })))
    }

    fn material(
        &mut self,
        glb: &mut Glb,
        shape: &Shape,
        surface: &Surface,
        piece: &Piece,
    ) -> Result<Value, Error> {
        let colour = piece.colour.xyz().component_mul(&shape.tint);
        let factor = colour.map(to_linear).push(piece.colour.w);
        let mut base = json!({ "baseColorFactor": factor.as_slice(), "metallicFactor": 0 });
        let mut has_alpha = piece.has_alpha;
        if let Some(map) = &surface.map {
            // A factor cannot pass 1, so the image takes the rest of a tint that brightens.
            let image = self.image(glb, shape.name, map, colour.map(|channel| channel.max(1.0)))?;
            let wrap = if shape.is_tree && !piece.repeats { [Wrap::Clamp; 2] } else { surface.wrap };
            let sampling = Sampling { wrap, is_nearest: surface.is_nearest };
            let texture = materials::add_texture(glb, shape.name, image.number, sampling);
            base["baseColorTexture"] = json!({ "index": texture });
            has_alpha |= image.has_alpha;
        }
        // corrie draws both sides of every triangle.
        let mut material = json!({ "pbrMetallicRoughness": base, "doubleSided": true });
        let blends_as_tree = shape.is_tree && surface.alpha_mode == AlphaMode::Blend;
        match if blends_as_tree { AlphaMode::default() } else { surface.alpha_mode } {
            AlphaMode::Cutout { cutoff } if has_alpha => {
                material["alphaMode"] = "MASK".into();
                material["alphaCutoff"] = cutoff.max(0.0).into();
            }
            AlphaMode::Blend if has_alpha => material["alphaMode"] = "BLEND".into(),
            _ => {}
        }
        Ok(material)
    }

    fn image(
        &mut self,
        glb: &mut Glb,
        name: &str,
        image: &Arc<Image>,
        gain: Vector3<f32>,
    ) -> Result<AddedImage, Error> {
        let key = ImageKey { image: Arc::as_ptr(image), gain_bits: gain.map(f32::to_bits).into() };
        if let Some(&added) = self.images.get(&key) {
            return Ok(added);
        }
        let added = materials::add_image(glb, name, image, gain)?;
        self.images.insert(key, added);
        Ok(added)
    }
}
