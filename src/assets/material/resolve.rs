//! From what a material's files say to what its shader gets.

use std::collections::BTreeMap;
use std::sync::{Arc, LazyLock};

use super::layers::{self, MAX_LAYERS};
use super::parse::{self, Map, Sampling, Setting, Written};
use super::{Definition, Material, Parameter, Texture, check};
use crate::assets::cache::{Cache, Key, Reading};
use crate::assets::embedded::PREFIX;
use crate::assets::file::File;
use crate::assets::image::Image;
use crate::assets::loader::Loader;
use crate::assets::parameters::{Declaration, LAYER, MATERIALS, TERRAIN};
use crate::assets::report::Report;

pub(super) const HEIGHTMAP_UNIT: &str = "tex0";
/// What Horde3D's own terrain shader calls the heightmap.
const HEIGHTMAP_SAMPLER: &str = "heightNormMap";

static WHITE: LazyLock<Arc<Image>> =
    LazyLock::new(|| Arc::new(Image { width: 1, height: 1, rgba: vec![255; 4] }));

/// A material whose images are still to be decoded.
pub(in crate::assets) struct Draft {
    definition: Definition,
    values: BTreeMap<String, [f32; 4]>,
    /// A texture without a file is plain white.
    textures: BTreeMap<String, (Option<Key>, Sampling)>,
}

/// A sampler that the shader has.
struct Slot {
    name: String,
    default: Fallback,
}

enum Fallback {
    Nothing,
    White,
    File(File),
}

/// Reads the material of a node; with no `file`, the defaults. `heightmap` is the terrain's.
pub(in crate::assets) fn read(
    loader: &mut Loader,
    file: Option<&File>,
    declaration: &'static Declaration,
    heightmap: Option<&File>,
) -> Draft {
    let written = file.map(|file| parse::read(loader, file)).unwrap_or_default();
    resolve(loader, written, declaration, heightmap)
}

/// Reads a material that no node names, for the declaration that knows most of its names.
pub(in crate::assets) fn read_alone(loader: &mut Loader, file: &File) -> Draft {
    let written = parse::read(loader, file);
    let fit = |declaration: &&Declaration| {
        let uniforms = written.uniforms.iter().filter(|uniform| declaration.uniform(&uniform.name).is_some());
        let is_declared = |name: &str| declaration.samplers.iter().any(|sampler| sampler.name == name);
        let has_data =
            |layer: &&layers::Layer| written.uniforms.iter().any(|u| u.name == layer.name.clone() + "Data");
        let layers =
            if declaration.is_terrain() { layers::find(&written).iter().filter(has_data).count() } else { 0 };
        uniforms.count()
            + written.samplers.iter().filter(|sampler| is_declared(&sampler.name)).count()
            + 2 * layers
    };
    // Of equals the last one wins, which is then the terrain.
    let declaration = MATERIALS.into_iter().rev().max_by_key(fit).unwrap_or(&TERRAIN);
    resolve(loader, written, declaration, None)
}

fn resolve(
    loader: &mut Loader,
    mut written: Written,
    declaration: &'static Declaration,
    heightmap: Option<&File>,
) -> Draft {
    let definition = Definition {
        declaration,
        files: written.files.clone(),
        parameters: Vec::new(),
        origins: BTreeMap::new(),
        textures: BTreeMap::new(),
        heightmap_samplers: Vec::new(),
        heightmap_path: None,
        flags: 0,
        layers: Vec::new(),
    };
    let mut draft = Draft { definition, values: BTreeMap::new(), textures: BTreeMap::new() };
    if declaration.is_terrain() {
        for sampler in &mut written.samplers {
            sampler.name = layers::name_of_unit(&sampler.name).unwrap_or(&sampler.name).to_owned();
        }
    }
    check::keep_winners(&mut written.uniforms, &mut loader.report);
    check::keep_winners(&mut written.samplers, &mut loader.report);
    if declaration.is_terrain() {
        draft.take_heightmap(loader, &mut written, heightmap);
        let layers = layers::find(&written);
        layers::check(&layers, &written, &mut loader.report);
        draft.definition.layers = layers.into_iter().take(MAX_LAYERS).map(|layer| layer.name).collect();
    }
    let slots = draft.declare();
    let flags: Vec<_> = declaration.flags.iter().map(|flag| flag.name).collect();
    draft.definition.flags = check::flags(&written.flags, &flags, &mut loader.report);
    draft.set_uniforms(&written.uniforms, &mut loader.report);
    draft.set_samplers(loader, &written.samplers, slots);
    draft
}

impl Draft {
    pub fn heightmap(&self) -> Option<File> {
        self.definition.heightmap_path.as_deref().map(File::new)
    }

    pub fn layers(&self) -> &[String] {
        &self.definition.layers
    }

    /// Leaves out the images that could not be decoded, which has been reported.
    pub fn finish(self, cache: &Cache) -> Material {
        let textures = self.textures.into_iter().filter_map(|(name, (key, sampling))| {
            let image = key.map_or_else(|| Some(Arc::clone(&WHITE)), |key| cache.image(&key))?;
            let Sampling { mipmaps, bilinear, repeat, srgb, allow_compression } = sampling;
            Some((name, Texture { image, mipmaps, bilinear, repeat, srgb, allow_compression }))
        });
        let definition = Definition { textures: textures.collect(), ..self.definition };
        Material { definition: Arc::new(definition), values: Arc::new(self.values) }
    }

    /// Removes the samplers that stand for the heightmap. `terrain` is the file that the node names.
    fn take_heightmap(&mut self, loader: &mut Loader, written: &mut Written, terrain: Option<&File>) {
        let is_reserved = |name: &str| name == HEIGHTMAP_UNIT || name == HEIGHTMAP_SAMPLER;
        let mut heightmap = terrain.map(File::identity);
        for Setting { name, value: map, .. } in written.samplers.iter().filter(|map| is_reserved(&map.name)) {
            let file = match terrain {
                Some(_) => loader.search(&map.path, &map.origin.text.file).ok(),
                None => loader.find_path("heightmap", &map.path, &map.origin),
            };
            if let Some(terrain) = terrain.filter(|_| file.as_ref().map(File::identity) != heightmap) {
                let message =
                    format!("`{name}` is always the terrain's heightmap, so `{}` is not read", map.path);
                let help = format!("the terrain's heightmap is {}", terrain.name().display());
                loader.report.warning_with_help(&map.origin, message, help);
            }
            heightmap = heightmap.or(file.as_ref().map(File::identity));
            self.definition.heightmap_path = file.as_ref().map(File::name);
        }
        let taken = written.samplers.extract_if(.., |Setting { name, value: map, .. }| {
            let file = loader.search(&map.path, &map.origin.text.file);
            is_reserved(name) || file.is_ok_and(|file| Some(file.identity()) == heightmap)
        });
        self.definition.heightmap_samplers = taken.map(|sampler| sampler.name).collect();
    }

    /// Lists the parameters, and returns the samplers.
    fn declare(&mut self) -> Vec<Slot> {
        let Definition { declaration, layers, parameters, .. } = &mut self.definition;
        let of_layers = layers.iter().enumerate().map(|(index, name)| (&LAYER, name.as_str(), Some(index)));
        let mut slots = Vec::new();
        for (table, prefix, layer) in [(*declaration, "", None)].into_iter().chain(of_layers) {
            parameters.extend(table.uniforms.iter().map(|uniform| Parameter {
                name: format!("{prefix}{}", uniform.name),
                default: uniform.default,
                declared: Some(uniform),
                layer,
            }));
            slots.extend(table.samplers.iter().map(|sampler| Slot {
                name: format!("{prefix}{}", sampler.name),
                default: match sampler.default {
                    Some(path) => Fallback::File(File::Embedded(path.trim_start_matches(PREFIX).to_owned())),
                    None if layer.is_some() && sampler.name == "Map" => Fallback::White,
                    None => Fallback::Nothing,
                },
            }));
        }
        slots
    }

    fn set_uniforms(&mut self, uniforms: &[Setting<[Option<f32>; 4]>], report: &mut Report) {
        let Definition { parameters, origins, .. } = &mut self.definition;
        for uniform in uniforms {
            let Some(parameter) = parameters.iter().find(|parameter| parameter.name == uniform.name) else {
                check::unknown(
                    "uniform",
                    uniform,
                    parameters.iter().map(|known| known.name.as_str()),
                    report,
                );
                continue;
            };
            let value = uniform.value.map(Option::unwrap_or_default);
            if let Err(cause) = check::usable(parameter, value) {
                report.error(&uniform.origin, cause);
            }
            if let Some(declared) = parameter.declared {
                check::components(uniform, declared, report);
            }
            self.values.insert(uniform.name.clone(), value);
            origins.insert(uniform.name.clone(), uniform.origin.clone());
        }
    }

    fn set_samplers(&mut self, loader: &mut Loader, samplers: &[Setting<Map>], slots: Vec<Slot>) {
        for sampler @ Setting { name, origin, value: map, .. } in samplers {
            if slots.iter().all(|slot| slot.name != *name) {
                let known = slots.iter().map(|slot| slot.name.as_str());
                check::unknown("sampler", sampler, known, &mut loader.report);
            } else if let Some(file) = loader.find_path("texture", &map.path, &map.origin) {
                self.textures
                    .insert(name.clone(), (Some(loader.request(file, Reading::Image)), map.sampling));
                self.definition.origins.insert(name.clone(), origin.clone());
            }
        }
        for Slot { name, default } in slots {
            let key = match default {
                _ if self.textures.contains_key(&name) => continue,
                Fallback::Nothing => continue,
                Fallback::White => None,
                Fallback::File(file) => Some(loader.request(file, Reading::Image)),
            };
            self.textures.insert(name, (key, Sampling::DEFAULT));
        }
    }
}
