//! The meshes of models and trees, with their materials. Whatever several nodes have in common is stored once.

use std::ops::Range;
use std::rc::Rc;
use std::sync::Arc;

use foldhash::HashMap;
use nalgebra::{Matrix3, Vector3};
use serde_json::{Value, json};

use super::glb::Glb;
use super::images::{Images, RecolouredImage};
use super::materials::{self, Sampling, to_linear};
use super::pieces::{Piece, Triangles};
use crate::Error;
use crate::assets::scene::MeshMaterial;
use crate::assets::{AlphaMode, Emission, Form, Mesh, Surface, Texture};
use crate::world::wrap::Wrap;

/// A matrix that differs from the identity by no more than this leaves hues as they are.
const HUE_ROUNDING: f32 = 1e-4;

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
    /// `None` unless a tree's leaves take other colours than its wood.
    pub leaves: Option<Leaves<'a>>,
}

/// The colours of a tree's leaves.
#[derive(Clone, Copy)]
pub(super) struct Leaves<'a> {
    /// For each vertex of the mesh, whether it belongs to the leaves.
    pub marks: &'a [bool],
    pub hue_and_saturation: Matrix3<f32>,
    pub tint: Vector3<f32>,
}

/// What a piece's material is made from.
struct Paint<'a> {
    /// The gamma-encoded factor on the image.
    colour: Vector3<f32>,
    image: Option<RecolouredImage<'a>>,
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

    /// The paint of one of a covering's pieces. A material's factor can neither pass 1 nor turn a hue, so the image
    /// takes the rest.
    fn paint<'s>(&self, covering: &'s Covering, piece: &Piece) -> Paint<'s> {
        let own_colour = piece.colour.xyz();
        let leaves = self.leaves.filter(|_| covering.is_of_leaves);
        let tint = leaves.map_or(self.tint, |leaves| self.tint.component_mul(&leaves.tint));
        let hue = leaves.map_or(Matrix3::identity(), |leaves| leaves.hue_and_saturation);
        let Some(image) = &covering.surface.map else {
            return Paint { colour: (hue * own_colour).component_mul(&tint), image: None };
        };
        let keeps_hue = hue.is_identity(HUE_ROUNDING);
        let colour = if keeps_hue { own_colour.component_mul(&tint) } else { tint };
        let turn = if keeps_hue { Matrix3::identity() } else { hue * Matrix3::from_diagonal(&own_colour) };
        let gain = Matrix3::from_diagonal(&colour.map(|channel| channel.max(1.0))) * turn;
        Paint { colour, image: Some(RecolouredImage { image, gain }) }
    }
}

/// All that the pieces of a surface depend on.
#[derive(PartialEq, Eq, Hash)]
struct PiecesKey {
    mesh: *const Mesh,
    indices: Range<usize>,
    /// Whether the pieces are the surface's leaves, or its wood. `None` if they are all of it.
    are_leaves: Option<bool>,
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
    /// Whether the pieces take `Shape::leaves`.
    is_of_leaves: bool,
}

impl Shapes {
    /// The number of the glTF mesh for a shape.
    pub fn mesh(&mut self, glb: &mut Glb, shape: &Shape) -> Result<usize, Error> {
        let coverings = self.coverings(glb, shape);
        let mut images = Vec::new();
        for covering in &coverings {
            images.extend(covering.pieces.iter().filter_map(|piece| shape.paint(covering, piece).image));
            images.extend(covering.surface.emission_map().map(|map| RecolouredImage::unchanged(&map.image)));
        }
        self.images.add(glb, shape.name, images)?;

        let mut primitives = Vec::new();
        for covering in &coverings {
            for piece in covering.pieces.iter() {
                let material = self.material(glb, shape, covering, piece);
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
        for (range, surface) in shape.surfaces() {
            let is_textured = surface.map.is_some();
            let has_emission_map = surface.emission_map().is_some();
            let is_blended = surface.is_blended();
            let kinds: &[_] = if shape.leaves.is_some() { &[Some(false), Some(true)] } else { &[None] };
            for &are_leaves in kinds {
                let key = PiecesKey {
                    mesh: Arc::as_ptr(mesh),
                    indices: range.clone(),
                    are_leaves,
                    is_textured,
                    has_emission_map,
                    is_coloured,
                    is_blended,
                };
                let pieces = self.pieces.entry(key).or_insert_with(|| {
                    let (all, _) = mesh.indices[range.clone()].as_chunks::<3>();
                    let is_leaf = |corner: u32| shape.leaves.map(|leaves| leaves.marks[corner as usize]);
                    let chosen = all.iter().filter(|&&[corner, ..]| is_leaf(corner) == are_leaves);
                    let indices = &Vec::from_iter(chosen.flatten().copied());
                    Triangles { mesh, indices, is_textured, has_emission_map, is_coloured, is_blended }
                        .write(glb)
                        .into()
                });
                let is_of_leaves = are_leaves == Some(true);
                coverings.push(Covering { surface: surface.clone(), pieces: pieces.clone(), is_of_leaves });
            }
        }
        coverings
    }

    fn material(&self, glb: &mut Glb, shape: &Shape, covering: &Covering, piece: &Piece) -> Value {
        let surface = &covering.surface;
        let Paint { colour, image } = shape.paint(covering, piece);
        let factor = colour.map(to_linear).push(piece.colour.w);
        let mut base = json!({ "baseColorFactor": factor.as_slice(), "metallicFactor": 0 });
        let mut has_holes = false;
        if let Some(image) = image {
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
            let image = self.images.get(&RecolouredImage::unchanged(&map.image));
            let sampling = Sampling { wrap: map.wrap, is_nearest: map.is_nearest };
            let texture = materials::add_texture(glb, shape.name, image.number, sampling);
            material["emissiveTexture"] = json!({ "index": texture, "texCoord": uv_set });
        }
    }
}
