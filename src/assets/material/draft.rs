//! A material while it is being loaded: its settings are filled in, its images are requested, and then it is finished.

use std::collections::BTreeMap;
use std::sync::Arc;

use super::affinity::is_affinity;
use super::check::{self, Declarations};
use super::colour_map::{COLOUR_MAP, RequestedPhoto};
use super::heightmap::HeightmapUse;
use super::parse::{Map, ParsedMaterial, Sampling, Setting, WrittenComponents};
use super::{
    Definition, Material, PLACE_COLOUR_MAP, Parameter, SPLAT_ALPHA_PAINTS, Texture, flag_bit, layers,
    normal_maps, user_shader,
};
use crate::assets::cache::{Key, Reading};
use crate::assets::image::{Averaging, SplatAlpha, TextureUsage, WHITE};
use crate::assets::loader::Loader;
use crate::assets::parameters::{Declaration, LAYER};
use crate::files::embedded::PREFIX;
use crate::files::file::File;
use crate::files::report::Report;
use crate::files::text::{Origin, Text};
use crate::shader::flag::flag_number;
use crate::shader::{ShaderSampler, UserShader};

/// The samplers that paint a terrain's layers.
pub(super) const SPLAT_MAPS: [&str; 2] = ["splatMap", "splatMap2"];

/// A material whose images are still to be decoded.
pub(in crate::assets) struct Draft {
    pub(super) definition: Definition,
    declarations: Declarations,
    values: BTreeMap<String, [f32; 4]>,
    textures: BTreeMap<String, RequestedTexture>,
    /// The photo of `colorMap`, until [`Self::drape`] has asked for its texture.
    photo: Option<RequestedPhoto>,
}

struct RequestedTexture {
    /// Where the cache will have the image. Without a key, the texture is plain white.
    key: Option<Key>,
    sampling: Sampling,
}

/// A sampler that the shader has, and that a material can fill.
pub(super) struct Slot {
    name: String,
    fallback: Fallback,
}

impl Slot {
    fn of_user_shader(sampler: &ShaderSampler) -> Self {
        Self { name: sampler.name.clone(), fallback: Fallback::WhiteWithWarning(sampler.origin.clone()) }
    }
}

/// What a sampler gets if the material does not fill it.
enum Fallback {
    Nothing,
    White,
    /// White, with a warning at the place where the user's shader declares the sampler.
    WhiteWithWarning(Origin),
    File(File),
}

impl Draft {
    pub(super) fn new(
        declarations: Declarations,
        files: Vec<Arc<Text>>,
        shader: Option<Arc<UserShader>>,
    ) -> Self {
        let definition = Definition {
            declaration: declarations.own,
            files,
            parameters: Vec::new(),
            origins: BTreeMap::new(),
            textures: BTreeMap::new(),
            colour_map: None,
            painting_alphas: Vec::new(),
            named_for_directx: Vec::new(),
            heightmap: HeightmapUse::default(),
            shader,
            flags: 0,
            layers: Vec::new(),
        };
        Self { definition, declarations, values: BTreeMap::new(), textures: BTreeMap::new(), photo: None }
    }

    /// What the material's kind of node can set.
    pub fn declaration(&self) -> &'static Declaration {
        self.declarations.own
    }

    /// The heightmap that the material itself names.
    pub fn heightmap(&self) -> Option<File> {
        self.definition.heightmap.file.clone()
    }

    /// Lists the uniforms that the material can set, and returns the samplers that it can fill. The layers and the
    /// heightmap's samplers must be known by then.
    pub(super) fn declare(&mut self, parsed: &ParsedMaterial, report: &mut Report) -> Vec<Slot> {
        let mut slots = Vec::new();
        // The samplers of the user's shader come first, so that their fallbacks win.
        if let Some(shader) = &self.definition.shader {
            for sampler in shader.samplers() {
                if !self.definition.heightmap.samplers.contains(&sampler.name) {
                    slots.push(Slot::of_user_shader(sampler));
                }
            }
        }
        self.declare_table(self.declarations.own, None, &mut slots);
        for layer in 0..self.definition.layers.len() {
            self.declare_table(&LAYER, Some(layer), &mut slots);
        }
        if let Some(shader) = &self.definition.shader {
            user_shader::declare(shader, parsed, &mut self.definition.parameters, report);
        }
        slots
    }

    /// Adds a table's uniforms to the parameters and its samplers to `slots`. The name of a `layer` goes in front.
    fn declare_table(&mut self, table: &'static Declaration, layer: Option<usize>, slots: &mut Vec<Slot>) {
        let prefix = layer.map_or("", |layer| &self.definition.layers[layer]);
        for uniform in table.uniforms {
            let name = format!("{prefix}{}", uniform.name);
            let parameter = Parameter { name, default: uniform.default, declared: Some(uniform), layer };
            self.definition.parameters.push(parameter);
        }
        for sampler in table.samplers {
            let fallback = match sampler.default {
                Some(path) => Fallback::File(File::Embedded(path.trim_start_matches(PREFIX).to_owned())),
                None if layer.is_some() && sampler.name == "Map" => Fallback::White,
                None => Fallback::Nothing,
            };
            slots.push(Slot { name: format!("{prefix}{}", sampler.name), fallback });
        }
    }

    pub(super) fn set_flags(&mut self, flags: &[Setting<()>], report: &mut Report) {
        let declared = self.declarations.own.flags;
        let known: Vec<_> = declared.iter().map(|flag| flag.name).collect();
        self.definition.flags = check::flags(flags, &known, self.declarations, report);
        for flag in flags {
            let number = flag_number(&flag.name);
            if let Some(meant) = declared.iter().find(|declared| Some(declared.number) == number) {
                self.definition.origins.insert(meant.name.to_owned(), flag.origin.clone());
            }
        }
    }

    pub(super) fn set_uniforms(&mut self, uniforms: &[Setting<WrittenComponents>], report: &mut Report) {
        for uniform in uniforms {
            let parameters = &self.definition.parameters;
            let Some(parameter) = parameters.iter().find(|parameter| parameter.name == uniform.name) else {
                if !self.shader_mentions(&uniform.name) {
                    let known = parameters.iter().map(|parameter| parameter.name.as_str());
                    check::unknown("uniform", uniform, known, self.declarations, report);
                }
                continue;
            };
            let value = uniform.value.map(Option::unwrap_or_default);
            if let Err(cause) = check::usable(parameter, value) {
                report.error(&uniform.origin, cause);
            }
            self.check_against_declaration(uniform, parameter, report);
            self.values.insert(uniform.name.clone(), value);
            self.definition.origins.insert(uniform.name.clone(), uniform.origin.clone());
        }
    }

    fn check_against_declaration(
        &self,
        uniform: &Setting<WrittenComponents>,
        parameter: &Parameter,
        report: &mut Report,
    ) {
        let Some(declared) = parameter.declared else { return };
        let name = &uniform.name;
        if let Some(shader) = &self.definition.shader {
            // The user's shader may give a uniform any meaning, so the declared ranges do not apply.
            if shader.uniforms().iter().any(|read| read.name == *name) {
                return;
            }
            if parameter.layer.is_some() && (layers::is_for_looks(declared) || is_affinity(declared)) {
                report.warning(&uniform.origin, format!("the material's own shader does not read `{name}`"));
                return;
            }
        }
        check::components(uniform, declared, report);
    }

    /// Requests the image of each sampler that fills one of the `slots`, and warns of the other samplers.
    pub(super) fn set_samplers(&mut self, loader: &mut Loader, samplers: &[Setting<Map>], slots: &[Slot]) {
        for sampler in samplers {
            let Setting { name, origin, value: map, .. } = sampler;
            if !slots.iter().any(|slot| self.is_same_sampler(&slot.name, name)) {
                if !self.shader_mentions(name) {
                    let known = slots.iter().map(|slot| slot.name.as_str());
                    check::unknown("sampler", sampler, known, self.declarations, &mut loader.files.report);
                }
                continue;
            }
            let key = if self.spans_terrain(name) {
                self.photo = RequestedPhoto::new(loader, map, &self.values, &self.definition.origins);
                None
            } else {
                let file = loader.files.find_path("texture", &map.path, &map.origin);
                file.map(|file| loader.request_at(file, self.reading(name), Some(&map.origin)))
            };
            if name.ends_with("NormalMap") && normal_maps::is_named_for_directx(&map.path) {
                self.definition.named_for_directx.push(name.clone());
            }
            self.textures.insert(name.clone(), RequestedTexture { key, sampling: map.sampling });
            self.definition.origins.insert(name.clone(), origin.clone());
        }
    }

    /// Whether a sampler is the built-in shader's `colorMap`, and not the map of a layer called `color`.
    fn spans_terrain(&self, sampler: &str) -> bool {
        let Definition { declaration, shader, layers, .. } = &self.definition;
        sampler == COLOUR_MAP
            && declaration.is_terrain()
            && shader.is_none()
            && !layers.iter().any(|layer| layer == "color")
    }

    /// Requests the texture of a terrain's `colorMap`, which may depend on where its `heights` lie.
    pub fn drape(&mut self, loader: &mut Loader, heights: Option<&Key>) {
        if let Some(photo) = self.photo.take()
            && let Some(texture) = self.textures.get_mut(COLOUR_MAP)
        {
            let is_placed = self.definition.flags & flag_bit(PLACE_COLOUR_MAP) != 0;
            texture.key = Some(photo.request_map(loader, heights.filter(|_| is_placed)));
        }
    }

    /// Gives each slot that is still empty its fallback.
    pub(super) fn set_default_textures(&mut self, loader: &mut Loader, slots: Vec<Slot>) {
        for Slot { name, fallback } in slots {
            if self.textures.keys().any(|filled| self.is_same_sampler(filled, &name)) {
                continue;
            }
            let key = match fallback {
                Fallback::Nothing => continue,
                Fallback::White => None,
                Fallback::WhiteWithWarning(origin) => {
                    let message = format!("`{name}` has no texture, so it is white");
                    let help = format!("add <Sampler name=\"{name}\" map=\"...\" /> to the material");
                    loader.files.report.warning_with_help(&origin, message, help);
                    None
                }
                Fallback::File(file) => Some(loader.request(file, self.reading(&name))),
            };
            self.textures.insert(name, RequestedTexture { key, sampling: Sampling::DEFAULT });
        }
    }

    fn shader_mentions(&self, name: &str) -> bool {
        self.definition.shader.as_ref().is_some_and(|shader| shader.mentions(name))
    }

    /// On a terrain, the sampler of a classic layer has two names.
    fn is_same_sampler(&self, name: &str, other: &str) -> bool {
        name == other || (self.declarations.own.is_terrain() && layers::other_name(name) == Some(other))
    }

    /// How the image of a sampler is to be decoded.
    fn reading(&self, sampler: &str) -> Reading {
        let Definition { declaration, shader, layers, flags, .. } = &self.definition;
        // A layer's colour is looked for first, since a layer may be called `rockHeight` or `relief`.
        let of_a_layer = LAYER.samplers.iter().find(|map| {
            sampler.strip_suffix(map.name).is_some_and(|name| layers.iter().any(|layer| layer == name))
        });
        let declared = of_a_layer.or_else(|| declaration.sampler(sampler));
        let usage = declared.map_or(TextureUsage::Colour, |declared| declared.usage);
        let averaging = declared.map_or(Some(Averaging::RoundedUp), |declared| declared.averaging);
        match averaging {
            // A user's shader gets the file's own numbers and the driver's kind of mipmaps, as in Horde3D.
            Some(_) if shader.is_some() => Reading::ShrinkableImage(TextureUsage::Data, Averaging::RoundedUp),
            None if shader.is_some() => Reading::Image(TextureUsage::Data),
            Some(averaging) => Reading::ShrinkableImage(usage, averaging),
            None if SPLAT_MAPS.contains(&sampler) && flags & flag_bit(SPLAT_ALPHA_PAINTS) == 0 => {
                Reading::Splat
            }
            None => Reading::Image(usage),
        }
    }

    /// Takes the decoded images from the loader's cache. An image that could not be decoded has been reported, and
    /// is left out.
    pub fn finish(self, loader: &mut Loader) -> Material {
        let painting_alphas = self.painting_alphas(loader);
        let colour_map =
            self.textures.get(COLOUR_MAP).and_then(|texture| loader.cache.map(texture.key.as_ref()?));
        for finding in colour_map.iter().flat_map(|map| &map.findings) {
            loader.files.report.add(finding.clone());
        }
        let mut textures = BTreeMap::new();
        for (name, RequestedTexture { key, sampling }) in self.textures {
            let image = match key {
                Some(key) => loader.cache.image(&key),
                None => Some(Arc::clone(&WHITE)),
            };
            if let Some(image) = image {
                let Sampling { mipmaps, bilinear, repeat } = sampling;
                textures.insert(name, Texture { image, mipmaps, bilinear, repeat });
            }
        }
        let definition = Definition { textures, colour_map, painting_alphas, ..self.definition };
        Material { definition: Arc::new(definition), values: Arc::new(self.values) }
    }

    /// The splat maps whose alpha paints a layer. A map whose alpha is taken as transparency gets a note.
    fn painting_alphas(&self, loader: &mut Loader) -> Vec<String> {
        let mut painting = Vec::new();
        for name in SPLAT_MAPS {
            let Some(RequestedTexture { key: Some(key), .. }) = self.textures.get(name) else { continue };
            let paints = match loader.cache.splat_alpha(key) {
                Some(SplatAlpha::Paint) => true,
                Some(SplatAlpha::Opaque) => false,
                Some(SplatAlpha::Transparency) => {
                    let message =
                        format!("the alpha of `{name}` is taken as transparency, and paints no layer");
                    let help = "if it is a layer's weight, add the flag `_F04_SplatAlphaPaints`";
                    loader.files.report.note_with_help(&self.definition.origins[name], message, help);
                    false
                }
                // The meaning of the alpha was not guessed, so any alpha that the image has paints.
                None => loader.cache.image(key).is_some_and(|image| image.has_alpha()),
            };
            if paints {
                painting.push(name.to_owned());
            }
        }
        painting
    }
}
