//! Horde3D's `.material.xml`, checked against the parameters that its shader declares.
//!
//! `parse.rs` reads what the files say, and `resolve.rs` turns that into a [`Material`].

mod affinity;
mod audit;
mod check;
mod colour_map;
mod companions;
mod difference;
mod draft;
mod heightmap;
mod layers;
mod normal_maps;
mod parameter;
mod parse;
mod resolve;
mod splat_order;
mod unused;
mod user_shader;

use std::collections::BTreeMap;
use std::path::{Path, PathBuf};
use std::sync::Arc;

use nalgebra::Vector3;

use super::image::Image;
use super::parameters::Declaration;
use super::terrain_map::KeptMap;
use crate::files::file::File;
use crate::files::report::Report;
use crate::files::suggest::hint;
use crate::files::text::{Origin, Text};
use crate::shader::UserShader;
pub(crate) use affinity::{LAYER_CANOPY, LAYER_SHORE};
pub(super) use audit::Audit;
pub(super) use check::Declarations;
pub(super) use colour_map::COLOUR_MAP;
pub(super) use draft::Draft;
pub(crate) use parameter::Parameter;
pub(super) use parse::chain;
pub(super) use resolve::{read, read_alone};

/// The number of the terrain's flag `_F01_TentWeights`.
pub(crate) const TENT_WEIGHTS: u8 = 1;
/// The number of the terrain's flag `_F02_AmbientLight`.
pub(crate) const AMBIENT_LIGHT: u8 = 2;
/// The number of the terrain's flag `_F03_LinearLight`.
pub(crate) const LINEAR_LIGHT: u8 = 3;
/// The number of the terrain's flag `_F04_SplatAlphaPaints`.
const SPLAT_ALPHA_PAINTS: u8 = 4;
/// The number of the terrain's flag `_F05_PlaceColorMap`.
pub(super) const PLACE_COLOUR_MAP: u8 = 5;

/// A node's uniforms, textures and flags. A material is cheap to clone, and reading from it allocates nothing.
#[derive(Debug, Clone)]
pub(crate) struct Material {
    definition: Arc<Definition>,
    /// The uniforms that a file or [`Self::set_value`] has set. The others have their defaults.
    values: Arc<BTreeMap<String, [f32; 4]>>,
}

/// All of a material that only a reload can change.
#[derive(Debug, Clone)]
struct Definition {
    declaration: &'static Declaration,
    /// The material's own file, and then the linked ones.
    files: Vec<Arc<Text>>,
    parameters: Vec<Parameter>,
    /// The element that set each uniform, sampler and flag.
    origins: BTreeMap<String, Origin>,
    /// The texture of each sampler that has one.
    textures: BTreeMap<String, Texture>,
    /// How the texture of `colorMap` came about, unless a shader of the user's own reads it.
    colour_map: Option<Arc<KeptMap>>,
    /// The splat maps whose alpha is a fourth layer.
    painting_alphas: Vec<String>,
    /// The normal maps whose file names say that green points down.
    named_for_directx: Vec<String>,
    heightmap: heightmap::HeightmapUse,
    shader: Option<Arc<UserShader>>,
    /// Bit 0 is flag 1.
    flags: u32,
    layers: Vec<String>,
}

#[derive(Debug, Clone)]
pub(crate) struct Texture {
    pub image: Arc<Image>,
    pub mipmaps: bool,
    /// False asks for the nearest texel.
    pub bilinear: bool,
    pub repeat: bool,
}

/// A texture that a material's file names, as opposed to a sampler's default.
pub(super) struct WrittenImage<'a> {
    pub image: &'a Image,
    /// The `<Sampler>` that names the image.
    pub origin: &'a Origin,
}

/// The bit that stands for a flag in [`Material::flags`]. `number` is from 1 to 32.
fn flag_bit(number: u8) -> u32 {
    1 << (number - 1)
}

/// Warns of a terrain's settings that will not do what their author expects.
pub(super) fn check_terrain(material: &Material, report: &mut Report) {
    normal_maps::note_directx_maps(material, report);
    splat_order::note(material, &draft::SPLAT_MAPS, report);
    unused::warn(material, report);
}

impl Material {
    /// The value that was set, or else the default. `name` must be one of [`Self::parameters`].
    pub fn value(&self, name: &str) -> [f32; 4] {
        let value = self.explicit(name).or_else(|| Some(self.parameter(name)?.default));
        debug_assert!(value.is_some(), "`{name}` is not a parameter of {}", self.declaration().name);
        value.unwrap_or_default()
    }

    /// The value that was set, and never the default.
    pub fn explicit(&self, name: &str) -> Option<[f32; 4]> {
        self.values.get(name).copied()
    }

    /// The first component of a uniform.
    pub fn number(&self, name: &str) -> f32 {
        self.value(name)[0]
    }

    /// The first two components of a uniform.
    pub fn pair(&self, name: &str) -> [f32; 2] {
        let [a, b, ..] = self.value(name);
        [a, b]
    }

    /// The first three components of a uniform.
    pub fn vector(&self, name: &str) -> Vector3<f32> {
        let [a, b, c, _] = self.value(name);
        Vector3::new(a, b, c)
    }

    /// Changes a value in this copy of the material, and in no file.
    pub fn set_value(&mut self, name: &str, value: [f32; 4]) -> Result<(), String> {
        let Some(parameter) = self.parameter(name) else {
            let known = self.parameters().iter().map(|parameter| parameter.name.as_str());
            return Err(format!("unknown uniform `{name}`; {}", hint(name, known)));
        };
        check::usable(parameter, value)?;
        Arc::make_mut(&mut self.values).insert(name.to_owned(), value);
        Ok(())
    }

    /// Every uniform that can be set: the declaration's, each layer's, then those of the user's shader.
    pub fn parameters(&self) -> &[Parameter] {
        &self.definition.parameters
    }

    pub fn parameter(&self, name: &str) -> Option<&Parameter> {
        self.parameters().iter().find(|parameter| parameter.name == name)
    }

    /// The sampler's texture, or else its default. Every layer has a `<name>Map`. The heightmap is no
    /// texture: see [`Self::is_heightmap`].
    pub fn texture(&self, name: &str) -> Option<&Texture> {
        let textures = &self.definition.textures;
        textures.get(name).or_else(|| textures.get(layers::other_name(name)?))
    }

    /// The sampler's image, if a file names one.
    pub(super) fn written_image(&self, sampler: &str) -> Option<WrittenImage<'_>> {
        Some(WrittenImage { image: &self.texture(sampler)?.image, origin: self.origin(sampler)? })
    }

    pub(super) fn colour_map(&self) -> Option<&KeptMap> {
        self.definition.colour_map.as_deref()
    }

    /// Whether a splat map's alpha is paint, and not transparency.
    pub fn alpha_paints(&self, sampler: &str) -> bool {
        self.definition.painting_alphas.iter().any(|name| name == sampler)
    }

    /// Whether the sampler stands for the terrain's heightmap.
    pub fn is_heightmap(&self, sampler: &str) -> bool {
        self.definition.heightmap.samplers.iter().any(|name| name == sampler)
    }

    /// The heightmap that the material itself names. A `Terrain` without `heightmap` takes its heights from there.
    pub fn heightmap_path(&self) -> Option<PathBuf> {
        self.definition.heightmap.file.as_ref().map(File::name)
    }

    /// Whether one of the declaration's flags is set. `number` is from 1 to 32.
    pub fn flag(&self, number: u8) -> bool {
        (1..=32).contains(&number) && self.flags() & flag_bit(number) != 0
    }

    /// The flags that are set. Bit 0 is flag 1.
    pub fn flags(&self) -> u32 {
        self.definition.flags
    }

    /// The bits of a terrain's flags that choose how light adds up.
    pub fn light_flags(&self) -> u32 {
        self.flags() & (flag_bit(AMBIENT_LIGHT) | flag_bit(LINEAR_LIGHT))
    }

    /// A key that is equal for materials that were read from the same file in one load. `None` without a file.
    pub fn file_key(&self) -> Option<*const Text> {
        self.files().first().map(Arc::as_ptr)
    }

    /// Whether both materials were read from the same file in one load, and still have the same values. One file may
    /// still give each terrain its own part of a photo.
    pub fn is_same_as(&self, other: &Self) -> bool {
        let colour_map = |material: &Self| material.definition.colour_map.as_ref().map(Arc::as_ptr);
        self.file_key() == other.file_key()
            && self.values == other.values
            && colour_map(self) == colour_map(other)
    }

    pub fn declaration(&self) -> &'static Declaration {
        self.definition.declaration
    }

    /// The material's file, unless it is embedded or the node has none.
    pub fn path(&self) -> Option<&Path> {
        self.files().first()?.path()
    }

    /// The material's file and then the linked ones, as they were loaded.
    pub fn files(&self) -> &[Arc<Text>] {
        &self.definition.files
    }

    /// The element that gave a uniform its value or a sampler its texture. It may be in a linked file.
    pub fn origin(&self, name: &str) -> Option<&Origin> {
        self.definition.origins.get(name)
    }

    /// As [`Self::origin`], but `None` for an element in a linked or a built-in file. Such a file may serve other
    /// materials too, so its settings get no warning for having no effect here.
    pub fn own_origin(&self, name: &str) -> Option<&Origin> {
        let own_file = self.files().first().filter(|file| !matches!(file.file, File::Embedded(_)))?;
        self.origin(name).filter(|origin| Arc::ptr_eq(&origin.text, own_file))
    }

    /// A terrain's layers: dirt, grass, rock and snow as far as it has them, then the others in file order.
    pub fn layers(&self) -> &[String] {
        &self.definition.layers
    }
}
