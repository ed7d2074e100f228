//! The meshes of models and trees, with their materials. Whatever several nodes have in common is stored once.

use std::ops::Range;
use std::rc::Rc;
use std::sync::Arc;

use foldhash::HashMap;
use nalgebra::Vector3;
use serde_json::{Value, json};

use super::glb::Glb;
use super::images::{BrightenedImage, Images};
use super::materials::{self, Sampling, to_linear};
use super::pieces::{Piece, Triangles};
use crate::Error;
use crate::assets::scene::MeshMaterial;
use crate::assets::{AlphaMode, Emission, Form, Mesh, Surface, Texture};
use crate::world::wrap::Wrap;

/// A mesh as one node of a scene draws it.
pub(super) struct Shape<'a> {
    pub name: &'a str,
    pub mesh_material: MeshMaterial<'a>,
    /// The texture of the node's material, for a mesh that is not drawn with its own.
    pub texture: Option<&'a Texture>,
    pub tint: Vector3<f32>,
    /// A tree is cut out, and neither blends nor glows. Its textures repeat only where they must, since a sheet of
    /// cut-outs would get a rim.
    pub is_tree: bool,
}

impl Shape<'_> {
    /// Each surface, after the range of the mesh's indices that it covers.
    fn surfaces(&self) -> Vec<(Range<usize>, Surface)> {
        let mesh = self.mesh_material.mesh;
        if self.mesh_material.is_own() {
            let mut surfaces = Vec::new();
            for part in &mesh.parts {
                let mut surface = part.surface.clone();
                if self.is_tree {
                    surface.alpha_mode = AlphaMode::default();
                    surface.emission = None;
                }
                // corrie draws both sides of everything but a closed body that is blended.
                let is_closed = part.pieces.iter().all(|piece| piece.form == Form::Closed);
                surface.is_one_sided = surface.is_one_sided && surface.is_blended() && is_closed;
                surfaces.push((part.indices.clone(), surface));
            }
            return surfaces;
        }
        let surface = self.texture.map_or_else(Surface::default, |texture| Surface {
            map: Some(texture.image.clone()),
            wrap: [if texture.repeat { Wrap::Repeat } else { Wrap::Clamp }; 2],
            is_nearest: !texture.bilinear,
            ..Surface::default()
        });
        vec![(0..mesh.indices.len(), surface)]
    }

    /// A piece's gamma-encoded colour under the tint.
    fn colour(&self, piece: &Piece) -> Vector3<f32> {
        piece.colour.xyz().component_mul(&self.tint)
    }

    /// A piece's image. A material's factor cannot pass 1, so the image takes the rest of a tint that brightens.
    fn image<'s>(&self, surface: &'s Surface, piece: &Piece) -> Option<BrightenedImage<'s>> {
        let image = surface.map.as_ref()?;
        Some(BrightenedImage { image, gain: self.colour(piece).map(|channel| channel.max(1.0)) })
    }
}

/// All that the pieces of a surface depend on.
#[derive(PartialEq, Eq, Hash)]
struct PiecesKey {
    mesh: *const Mesh,
    indices: Range<usize>,
    is_textured: bool,
    has_emission_map: bool,
    is_coloured: bool,
    is_blended: bool,
}

/// What the file has so far.
#[derive(Default)]
pub(super) struct Shapes {
    pieces: HashMap<PiecesKey, Rc<[Piece]>>,
    pub images: Images,
}

/// A surface, and the pieces of the mesh that it covers.
struct Covering {
    surface: Surface,
    pieces: Rc<[Piece]>,
}

impl Shapes {
    /// The number of the glTF mesh for a shape.
    pub fn mesh(&mut self, glb: &mut Glb, shape: &Shape) -> Result<usize, Error> {
        let coverings = self.coverings(glb, shape);
        let mut images = Vec::new();
        for Covering { surface, pieces } in &coverings {
            images.extend(pieces.iter().filter_map(|piece| shape.image(surface, piece)));
            images.extend(surface.emission_map().map(|map| BrightenedImage::unchanged(&map.image)));
        }
        self.images.add(glb, shape.name, images)?;

        let mut primitives = Vec::new();
        for Covering { surface, pieces } in &coverings {
            for piece in pieces.iter() {
                let material = self.material(glb, shape, surface, piece);
                let mut primitive = piece.primitive.clone();
                primitive["material"] = glb.share("materials", shape.name, material).into();
                primitives.push(primitive);
            }
        }
        Ok(glb.share("meshes", shape.name, json!({ "primitives": primitives })))
    }

    /// Adds a shape's triangles, unless the file has them.
    fn coverings(&mut self, glb: &mut Glb, shape: &Shape) -> Vec<Covering> {
        let mesh = shape.mesh_material.mesh;
        let is_coloured = shape.mesh_material.is_own();
        let mut coverings = Vec::new();
        for (indices, surface) in shape.surfaces() {
            let is_textured = surface.map.is_some();
            let has_emission_map = surface.emission_map().is_some();
            let is_blended = surface.is_blended();
            let triangles = Triangles {
                mesh,
                indices: &mesh.indices[indices.clone()],
                is_textured,
                has_emission_map,
                is_coloured,
                is_blended,
            };
            let key = PiecesKey {
                mesh: Arc::as_ptr(mesh),
                indices,
                is_textured,
                has_emission_map,
                is_coloured,
                is_blended,
            };
            let pieces = self.pieces.entry(key).or_insert_with(|| triangles.write(glb).into()).clone();
            coverings.push(Covering { surface, pieces });
        }
        coverings
    }

    fn material(&self, glb: &mut Glb, shape: &Shape, surface: &Surface, piece: &Piece) -> Value {
        let factor = shape.colour(piece).map(to_linear).push(piece.colour.w);
        let mut base = json!({ "baseColorFactor": factor.as_slice(), "metallicFactor": 0 });
        let mut has_holes = false;
        if let Some(image) = shape.image(surface, piece) {
            let image = self.images.get(&image);
            let wrap = if shape.is_tree && !piece.repeats { [Wrap::Clamp; 2] } else { surface.wrap };
            let sampling = Sampling { wrap, is_nearest: surface.is_nearest };
            let texture = materials::add_texture(glb, shape.name, image.number, sampling);
            base["baseColorTexture"] = json!({ "index": texture });
            has_holes = image.has_alpha;
        }
        let is_double_sided = !surface.is_one_sided;
        let mut material = json!({ "pbrMetallicRoughness": base, "doubleSided": is_double_sided });
        match surface.alpha_mode {
            AlphaMode::Cutout { cutoff } if has_holes => {
                material["alphaMode"] = "MASK".into();
                material["alphaCutoff"] = cutoff.into();
            }
            AlphaMode::Blend => material["alphaMode"] = "BLEND".into(),
            _ => {}
        }
        if let Some(emission) = &surface.emission {
            self.add_emission(glb, shape, emission, usize::from(surface.map.is_some()), &mut material);
        }
        material
    }

    /// Makes a `material` glow. The emission's map reads the set of texture coordinates that has the number `uv_set`.
    fn add_emission(
        &self,
        glb: &mut Glb,
        shape: &Shape,
        emission: &Emission,
        uv_set: usize,
        material: &mut Value,
    ) {
        // A factor cannot pass 1, so an extension takes the rest.
        let strength = emission.brightness().max(1.0);
        material["emissiveFactor"] = json!(emission.factor.map(|channel| channel / strength));
        if strength > 1.0 {
            glb.extend(material, "KHR_materials_emissive_strength", json!({ "emissiveStrength": strength }));
        }
        if let Some(map) = &emission.map {
            let image = self.images.get(&BrightenedImage::unchanged(&map.image));
            let sampling = Sampling { wrap: map.wrap, is_nearest: map.is_nearest };
            let texture = materials::add_texture(glb, shape.name, image.number, sampling);
            material["emissiveTexture"] = json!({ "index": texture, "texCoord": uv_set });
        }
    }
}
