//! Horde3D's `.material.xml`, checked against the parameters that its shader declares.

mod check;
mod companions;
mod difference;
mod heightmap;
mod hints;
mod layers;
mod parameter;
mod parse;
mod resolve;
mod unused;
mod user_shader;

use std::collections::BTreeMap;
use std::path::{Path, PathBuf};
use std::sync::Arc;

use super::image::Image;
use super::parameters::Declaration;
use crate::files::file::File;
use crate::files::suggest::hint;
use crate::files::text::{Origin, Text};
use crate::shader::UserShader;
pub(crate) use parameter::Parameter;
pub(super) use parse::chain;
pub(super) use resolve::{Draft, read, read_alone};

/// The numbers of a terrain's flags.
pub(crate) const TENT_WEIGHTS: u8 = 1;
pub(crate) const AMBIENT_LIGHT: u8 = 2;
pub(crate) const LINEAR_LIGHT: u8 = 3;
const SPLAT_ALPHA_PAINTS: u8 = 4;

/// Cheap to clone. Reading from it allocates nothing.
#[derive(Debug, Clone)]
pub(crate) struct Material {
    definition: Arc<Definition>,
    /// Those set by a file or by [`Self::set_value`].
    values: Arc<BTreeMap<String, [f32; 4]>>,
}

#[derive(Debug, Clone)]
struct Definition {
    declaration: &'static Declaration,
    files: Vec<Arc<Text>>,
    parameters: Vec<Parameter>,
    origins: BTreeMap<String, Origin>,
    textures: BTreeMap<String, Texture>,
    /// The splat maps whose alpha is a fourth layer.
    painting_alphas: Vec<String>,
    /// The normal maps whose file names say that green points down.
    named_for_directx: Vec<String>,
    heightmap: heightmap::HeightmapUse,
    shader: Option<Arc<UserShader>>,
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

impl Material {
    /// The value that was set, or else the default. `name` must be one of [`Self::parameters`].
    pub fn value(&self, name: &str) -> [f32; 4] {
        let value = self.explicit(name).or_else(|| Some(self.parameter(name)?.default));
        debug_assert!(value.is_some(), "`{name}` is not a parameter of {}", self.declaration().name);
        value.unwrap_or_default()
    }

    pub fn explicit(&self, name: &str) -> Option<[f32; 4]> {
        self.values.get(name).copied()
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

    /// Whether a splat map's alpha is paint, and not transparency.
    pub fn alpha_paints(&self, sampler: &str) -> bool {
        self.definition.painting_alphas.iter().any(|name| name == sampler)
    }

    /// Whether the sampler stands for the terrain's heightmap.
    pub fn is_heightmap(&self, sampler: &str) -> bool {
        self.definition.heightmap.samplers.iter().any(|name| name == sampler)
    }

    /// The heightmap that the material itself names. A `Terrain` without `heightmap` takes this one.
    pub fn heightmap_path(&self) -> Option<PathBuf> {
        self.definition.heightmap.file.as_ref().map(File::name)
    }

    /// Whether one of the declaration's flags is set. `number` is from 1 to 32.
    pub fn flag(&self, number: u8) -> bool {
        (1..=32).contains(&number) && self.flags() >> (number - 1) & 1 == 1
    }

    /// Bit 0 is flag 1.
    pub fn flags(&self) -> u32 {
        self.definition.flags
    }

    /// Those of a terrain's that choose how light adds up.
    pub fn light_flags(&self) -> u32 {
        self.flags() & (1 << (AMBIENT_LIGHT - 1) | 1 << (LINEAR_LIGHT - 1))
    }

    /// Whether both were read from the same files in one load.
    pub fn has_files_of(&self, other: &Self) -> bool {
        self.files().iter().map(Arc::as_ptr).eq(other.files().iter().map(Arc::as_ptr))
    }

    /// Whether they have the same values too.
    pub fn is_same_as(&self, other: &Self) -> bool {
        self.has_files_of(other) && self.values == other.values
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

    /// The same, unless it is in a linked or a built-in file, which other materials may need it in.
    pub fn own_origin(&self, name: &str) -> Option<&Origin> {
        let own = self.files().first().filter(|file| !matches!(file.file, File::Embedded(_)))?;
        self.origin(name).filter(|origin| Arc::ptr_eq(&origin.text, own))
    }

    /// A terrain's layers: dirt, grass, rock and snow as far as it has them, then the others in file order.
    pub fn layers(&self) -> &[String] {
        &self.definition.layers
    }
}
