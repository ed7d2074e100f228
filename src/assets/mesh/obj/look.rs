//! Gives batches of triangles the colours, textures and emission of their materials.

use std::sync::Arc;

use super::batch::Batch;
use super::geometry::Geometry;
use super::material::Material;
use super::texture_map::{Channel, Picture, Placement, TextureMap};
use crate::assets::image::Image;
use crate::assets::mesh::emission::{Emission, EmissionMap};
use crate::assets::mesh::neighbours::Neighbours;
use crate::assets::mesh::primitive::{Primitive, check_textures};
use crate::assets::mesh::surface::{AlphaMode, Surface, Wrap};
use crate::files::file::File;

/// The colour of a mesh that has no texture coordinates, and says nothing of its colour.
const PLAIN_GREY: [f32; 3] = [0.7; 3];
const WHITE: [f32; 3] = [1.0; 3];
/// The shares of red, green and blue in luminance, by the sRGB standard.
const LUMINANCE: [f32; 3] = [0.2126, 0.7152, 0.0722];

/// What a texture is made from. Materials with equal recipes share one texture.
#[derive(PartialEq)]
struct Recipe<'a> {
    /// The folder that the pictures' names start from.
    folder: File,
    colour: Option<&'a Picture>,
    opacity: Option<&'a Picture>,
    /// A recipe that has this has neither of the others.
    emission: Option<&'a Picture>,
}

/// A material's texture. It is not there if none of its pictures could be read.
#[derive(Clone, Default)]
struct Texture {
    image: Option<Arc<Image>>,
    /// Whether the image has colours, and not only an opacity.
    has_colours: bool,
}

/// The textures of one model that have been made so far.
struct Textures<'a> {
    made: Vec<(Recipe<'a>, Texture)>,
    neighbours: &'a Neighbours<'a>,
}

/// One primitive for each batch.
pub(super) fn dress(
    batches: Vec<Batch>,
    geometry: &Geometry,
    materials: &[Material],
    neighbours: &Neighbours,
) -> Result<Vec<Primitive>, String> {
    let material_of = |batch: &Batch| batch.material.map(|index| &materials[index]);
    let opacity_of = |batch: &Batch| material_of(batch).map_or(1.0, Material::opacity);
    // Some exporters take `d` for transparency, and nobody means a whole model to be invisible.
    let is_invisible = batches.iter().all(|batch| opacity_of(batch) == 0.0);
    if is_invisible {
        neighbours
            .warn("every material has `d 0`, which would hide the mesh, so it is drawn opaque".to_owned());
    }
    let mut textures = Textures { made: Vec::new(), neighbours };
    let mut primitives = Vec::new();
    for batch in batches {
        let material = material_of(&batch);
        let mut texture = Texture::default();
        let mut emission = None;
        if let Some(material) = material {
            material.left_out.iter().for_each(|what| neighbours.leave_out(what));
            if !batch.uvs.is_empty() {
                texture = textures.of(material)?;
            } else if leading_map(material).is_some() || material.emission_map.is_some() {
                neighbours.leave_out("the textures of faces that have no texture coordinates");
            }
            emission = textures.emission_of(material, !batch.uvs.is_empty())?;
        }
        let opacity = if is_invisible { 1.0 } else { opacity_of(&batch) };
        let colours = colours(&batch, geometry, material, &texture);
        let map = material.and_then(leading_map).filter(|_| texture.image.is_some());
        let emission_map = material.and_then(|material| material.emission_map.as_ref());
        primitives.push(Primitive {
            uvs: placed(&batch.uvs, map.map(|map| map.placement).unwrap_or_default()),
            emission_uvs: emission_map.map(|map| placed(&batch.uvs, map.placement)).unwrap_or_default(),
            colours,
            opacities: if opacity < 1.0 { vec![opacity; batch.positions.len()] } else { Vec::new() },
            surface: Surface {
                map: texture.image,
                wrap: map.map(wrap_of).unwrap_or_default(),
                emission,
                alpha_mode: if opacity < 1.0 { AlphaMode::Blend } else { AlphaMode::default() },
                ..Surface::default()
            },
            positions: batch.positions,
            normals: batch.normals,
            indices: batch.indices,
            level: batch.level.map(|index| geometry.level_marks[index as usize].clone()),
        });
    }
    Ok(primitives)
}

/// The file's texture coordinates, as a map with this `placement` reads them.
fn placed(uvs: &[[f32; 2]], Placement { scale, offset }: Placement) -> Vec<[f32; 2]> {
    // In OBJ, v is 0 at the image's bottom row.
    uvs.iter().map(|&[u, v]| [u * scale[0] + offset[0], 1.0 - (v * scale[1] + offset[1])]).collect()
}

fn wrap_of(map: &TextureMap) -> [Wrap; 2] {
    [if map.is_clamped { Wrap::Clamp } else { Wrap::Repeat }; 2]
}

/// The map whose options say how a material's texture lies on the faces.
fn leading_map(material: &Material) -> Option<&TextureMap> {
    material.colour_map.as_ref().or(material.opacity_map.as_ref())
}

/// The colour of each vertex: its own, or else its material's. The list is empty if neither has one.
fn colours(
    batch: &Batch,
    geometry: &Geometry,
    material: Option<&Material>,
    texture: &Texture,
) -> Vec<[f32; 3]> {
    // Beside a texture, exporters write a `Kd` that means nothing: Blender's is grey, and Maya's is black.
    let of_material = material.and_then(|material| material.colour).filter(|_| !texture.has_colours);
    let of_batch = of_material.or(batch.uvs.is_empty().then_some(PLAIN_GREY));
    let of_vertex = |&origin: &u32| {
        // ZBrush makes its texture from the polypaint, so both together would be too dark.
        let polypaint = geometry.polypaint.get(origin as usize).filter(|_| !texture.has_colours);
        geometry.colours.get(origin as usize).copied().flatten().or(polypaint.copied())
    };
    let is_see_through = material.is_some_and(|material| material.opacity() < 1.0);
    if of_batch.is_none() && !is_see_through && batch.origins.iter().all(|origin| of_vertex(origin).is_none())
    {
        return Vec::new();
    }
    batch.origins.iter().map(|origin| of_vertex(origin).or(of_batch).unwrap_or(WHITE)).collect()
}

impl<'a> Textures<'a> {
    fn of(&mut self, material: &'a Material) -> Result<Texture, String> {
        let Material { colour_map, opacity_map, file, .. } = material;
        match (colour_map, opacity_map) {
            (None, None) => return Ok(Texture::default()),
            (Some(colour), Some(opacity)) if colour.placement != opacity.placement => {
                self.neighbours.leave_out("an `-s` or `-o` of `map_d` that differs from that of `map_Kd`");
            }
            _ => {}
        }
        let recipe = Recipe {
            folder: file.beside(""),
            colour: colour_map.as_ref().map(|map| &map.picture),
            opacity: opacity_map.as_ref().map(|map| &map.picture),
            emission: None,
        };
        self.share(recipe, |textures| textures.make(material))
    }

    /// `None` also where a `map_Ke` cannot be used, since `Ke` alone would light up a whole house for its windows.
    fn emission_of(&mut self, material: &'a Material, has_uvs: bool) -> Result<Option<Emission>, String> {
        let plain = material.emission.and_then(|colour| Emission::new(colour, 1.0));
        let Some(map) = &material.emission_map else { return Ok(plain) };
        if !has_uvs {
            return Ok(None);
        }
        let recipe = Recipe {
            folder: material.file.beside(""),
            colour: None,
            opacity: None,
            emission: Some(&map.picture),
        };
        let texture = self.share(recipe, |textures| {
            let image = textures.read(map, material).and_then(|mut image| {
                image.change_alpha(|_| u8::MAX);
                textures.neighbours.keep(with_range(image, &map.picture))
            });
            Texture { image, has_colours: true }
        })?;
        Ok(texture.image.map(|image| Emission {
            // Beside a map, exporters leave `Ke` black or out.
            factor: plain.map_or(WHITE, |plain| plain.factor),
            map: Some(EmissionMap { image, wrap: wrap_of(map), is_nearest: false }),
        }))
    }

    /// The texture of a `recipe`. It is made only once.
    fn share(&mut self, recipe: Recipe<'a>, make: impl FnOnce(&Self) -> Texture) -> Result<Texture, String> {
        if let Some((_, texture)) = self.made.iter().find(|(known, _)| *known == recipe) {
            return Ok(texture.clone());
        }
        check_textures(self.made.len() + 1)?;
        let texture = make(self);
        self.made.push((recipe, texture.clone()));
        Ok(texture)
    }

    fn read(&self, map: &TextureMap, material: &Material) -> Option<Image> {
        let image = self.neighbours.image(&map.picture.name, &material.file);
        self.neighbours
            .optional("a texture", image.map_err(|cause| format!("{cause}, named at {}", map.place)))
    }

    /// Reads a material's `map_Kd`, and gives it the alpha of its `map_d`.
    fn make(&self, material: &Material) -> Texture {
        let read = |map: &TextureMap| self.read(map, material);
        let colour_map = material.colour_map.as_ref();
        let mut image = colour_map.and_then(|map| Some(with_range(read(map)?, &map.picture)));
        let has_colours = image.is_some();
        // Blender names the colours' file again, to say that its alpha counts. It does anyway.
        let is_separate = |mask: &&TextureMap| {
            mask.picture.channel.is_some()
                || colour_map.is_none_or(|map| map.picture.name != mask.picture.name)
        };
        if let Some(map) = material.opacity_map.as_ref().filter(is_separate)
            && let Some(mask) = read(map)
        {
            let white = || Image::new([mask.width, mask.height], vec![255; mask.rgba.len()]);
            apply_mask(image.get_or_insert_with(white), &mask, &map.picture);
        }
        // Some programs leave the fourth channel of a TGA or a DDS at 0.
        if let Some(map) = colour_map.filter(|_| material.opacity_map.is_none())
            && image
                .as_ref()
                .is_some_and(|image| image.rgba.iter().skip(3).step_by(4).all(|&alpha| alpha == 0))
        {
            self.neighbours.warn(format!(
                "`{}`, named at {}, is wholly transparent, so nothing shows of its faces; save it without alpha",
                map.picture.name, map.place
            ));
        }
        Texture { image: image.and_then(|image| self.neighbours.keep(image)), has_colours }
    }
}

/// What a picture's `-mm` makes of each value.
fn range_table(picture: &Picture) -> [u8; 256] {
    std::array::from_fn(|value| (picture.base * 255.0 + picture.gain * value as f32).round() as u8)
}

/// The image of a `picture`, with its `-mm` applied to the colours.
fn with_range(mut image: Image, picture: &Picture) -> Image {
    if picture.base != 0.0 || picture.gain != 1.0 {
        let table = range_table(picture);
        for [colour @ .., _] in image.rgba.as_chunks_mut::<4>().0 {
            *colour = colour.map(|value| table[usize::from(value)]);
        }
    }
    image
}

/// Replaces an image's alpha by one channel of `mask`, which is the image of `picture`. Unless the picture names a
/// channel, that is the mask's alpha if it has any, and otherwise its red.
fn apply_mask(image: &mut Image, mask: &Image, picture: &Picture) {
    let channel =
        picture.channel.unwrap_or_else(|| if mask.has_alpha() { Channel::Alpha } else { Channel::Red });
    let table = range_table(picture);
    let (texels, _) = image.rgba.as_chunks_mut::<4>();
    for (index, texel) in (0..).zip(texels) {
        // The mask may have another size.
        let x = index % image.width * mask.width / image.width;
        let y = index / image.width * mask.height / image.height;
        let [red, green, blue, alpha] = mask.texel(x, y);
        let value = match channel {
            Channel::Red => red,
            Channel::Green => green,
            Channel::Blue => blue,
            Channel::Alpha => alpha,
            Channel::Luminance => {
                let parts = [red, green, blue].into_iter().zip(LUMINANCE);
                parts.map(|(value, share)| f32::from(value) * share).sum::<f32>().round() as u8
            }
        };
        texel[3] = table[usize::from(value)];
    }
}
