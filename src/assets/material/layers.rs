//! Finds a terrain's layers in the names of its samplers and uniforms.

use super::affinity::LAYER_CANOPY;
use super::parse::{Map, ParsedMaterial, Setting};
use crate::assets::parameters::{Declaration, LAYER, TERRAIN, Uniform};
use crate::files::file::File;
use crate::files::report::Report;
use crate::files::suggest::within;
use crate::files::text::Origin;
use crate::shader::UserShader;
use crate::world::layers::MOST_LAYERS;

/// One of the four layers of Horde3D's terrain shader, which come before all others.
struct ClassicLayer {
    name: &'static str,
    sampler: &'static str,
    /// What the sampler was called in 2008, after its texture unit.
    unit: &'static str,
}

const CLASSIC_LAYERS: [ClassicLayer; 4] = [
    ClassicLayer { name: "dirt", sampler: "dirtMap", unit: "tex1" },
    ClassicLayer { name: "grass", sampler: "grassMap", unit: "tex2" },
    ClassicLayer { name: "rock", sampler: "rockMap", unit: "tex3" },
    ClassicLayer { name: "snow", sampler: "snowMap", unit: "tex4" },
];

pub(super) fn is_classic(layer: &str) -> bool {
    CLASSIC_LAYERS.iter().any(|classic| classic.name == layer)
}

/// `dirtMap` for `tex1`, and so on. Any other sampler keeps its name.
pub(super) fn modern_name(sampler: &str) -> &str {
    let classic = CLASSIC_LAYERS.iter().find(|classic| classic.unit == sampler);
    classic.map_or(sampler, |classic| classic.sampler)
}

/// The second name of a classic layer's sampler: `dirtMap` for `tex1`, and `tex1` for `dirtMap`.
pub(super) fn other_name(sampler: &str) -> Option<&'static str> {
    for classic in &CLASSIC_LAYERS {
        if sampler == classic.unit {
            return Some(classic.sampler);
        }
        if sampler == classic.sampler {
            return Some(classic.unit);
        }
    }
    None
}

pub(super) struct Layer {
    pub name: String,
    /// The element of the layer's `<name>Map`, or else of its `<name>Data`.
    pub origin: Origin,
    pub has_map: bool,
    /// Whether `origin` is in a linked file.
    linked: bool,
}

impl Layer {
    pub fn has_data(&self, parsed: &ParsedMaterial) -> bool {
        parsed.has_layer_uniform(&self.name, "Data")
    }

    /// Whether this is meant as a layer in a material that has a `shader` of the user's own. A lone `Map` or `Data`
    /// may be any input of that shader, such as `noiseMap`, `waveData` or a texture unit.
    pub fn is_meant_beside(&self, shader: &UserShader, parsed: &ParsedMaterial) -> bool {
        let has_data = self.has_data(parsed);
        if self.has_map && has_data {
            return true;
        }
        let setting = format!("{}{}", self.name, if has_data { "Data" } else { "Map" });
        if is_classic(&self.name) {
            return has_data || parsed.samplers.iter().any(|sampler| sampler.name == setting);
        }
        let samplers = shader.samplers().iter().map(|sampler| sampler.name.as_str());
        let uniforms = shader.uniforms().iter().map(|uniform| uniform.name.as_str());
        let is_misspelt_input = within(1, &setting, samplers.chain(uniforms)).is_some();
        !shader.mentions(&setting) && !is_misspelt_input
    }
}

/// Whether a layer's uniform changes the layer's colour, and not where the layer lies.
pub(super) fn is_for_looks(uniform: &Uniform) -> bool {
    ["Tint", "Hue", "Saturation"].contains(&uniform.name)
}

/// Makes a layer of each `<name>Map` and each `<name>Data`. The classic layers come first, then the others of the
/// material's own file, then those of linked files.
///
/// A name that looks misspelt makes no layer, so that it is reported as unknown. `all_materials` are the
/// declarations of every kind of node.
pub(super) fn find(parsed: &ParsedMaterial, all_materials: &[&Declaration]) -> Vec<Layer> {
    let mut layers: Vec<Layer> = Vec::new();
    let mut add = |layer: Layer| {
        if !layer.name.is_empty() && layers.iter().all(|earlier| earlier.name != layer.name) {
            layers.push(layer);
        }
    };
    let mut layers_with_maps = Vec::new();
    for sampler in &parsed.samplers {
        if let Some(name) = layer_of_colour_map(sampler, parsed, all_materials) {
            let origin = sampler.origin.clone();
            add(Layer { name: name.to_owned(), origin, has_map: true, linked: sampler.linked });
            layers_with_maps.push(name);
        }
    }
    for uniform in &parsed.uniforms {
        let Some(name) = uniform.name.strip_suffix("Data") else { continue };
        let is_surely_meant = parsed.has_layer_uniform(name, "Tint") || is_classic(name);
        if is_surely_meant || !looks_misspelt(name, &layers_with_maps, parsed) {
            let origin = uniform.origin.clone();
            add(Layer { name: name.to_owned(), origin, has_map: false, linked: uniform.linked });
        }
    }
    layers.sort_by_key(|layer| {
        let classic = CLASSIC_LAYERS.iter().position(|classic| classic.name == layer.name);
        (classic.unwrap_or(CLASSIC_LAYERS.len()), layer.linked, layer.origin.offset)
    });
    layers
}

/// The layer whose colour a sampler holds, if it holds a layer's colour.
fn layer_of_colour_map<'a>(
    sampler: &'a Setting<Map>,
    parsed: &ParsedMaterial,
    all_materials: &[&Declaration],
) -> Option<&'a str> {
    let name = modern_name(&sampler.name);
    let layer = name.strip_suffix("Map")?;
    if name.ends_with("NormalMap") {
        return None;
    }
    // With its own `Data`, even `rockHeight` is a layer.
    if parsed.has_layer_uniform(layer, "Data") {
        return Some(layer);
    }
    if is_other_map_of_a_layer(name, parsed) {
        return None;
    }
    // A declared sampler such as `splatMap` is no layer, and neither is a misspelling of one. A linked file may hold
    // the samplers of any kind of material.
    let materials = if sampler.linked { all_materials } else { &[&TERRAIN] };
    let declared = materials.iter().flat_map(|material| material.samplers).map(|sampler| sampler.name);
    if within(1, name, declared).is_some() { None } else { Some(layer) }
}

/// Whether a sampler is the normal, height, occlusion or roughness map of a layer that the material has.
fn is_other_map_of_a_layer(sampler: &str, parsed: &ParsedMaterial) -> bool {
    let is_layer = |layer: &str| {
        let mut names = parsed.samplers.iter().map(|sampler| modern_name(&sampler.name));
        parsed.has_layer_uniform(layer, "Data") || names.any(|name| name.strip_suffix("Map") == Some(layer))
    };
    let mut endings = LAYER.samplers.iter().map(|map| map.name).filter(|&ending| ending != "Map");
    endings.any(|ending| sampler.strip_suffix(ending).is_some_and(is_layer))
}

/// Whether the layer of a `<name>Data` is probably a misspelling of a layer that has a map. The name may be one
/// letter off any such layer, or two letters off a layer that still lacks its `Data`.
fn looks_misspelt(name: &str, layers_with_maps: &[&str], parsed: &ParsedMaterial) -> bool {
    let all = layers_with_maps.iter().copied();
    let lacking_data = all.clone().filter(|layer| !parsed.has_layer_uniform(layer, "Data"));
    within(2, name, lacking_data).is_some() || within(1, name, all).is_some()
}

/// A material that links a built-in one may need every place that its other layers leave. A built-in layer of the
/// forest floor then gives way, and its settings go with it.
pub(super) fn drop_surplus_built_in(layers: &mut Vec<Layer>, parsed: &mut ParsedMaterial) {
    let can_give_way = |layer: &mut Layer| {
        let is_built_in = matches!(layer.origin.text.file, File::Embedded(_));
        layer.linked && is_built_in && parsed.has_layer_uniform(&layer.name, LAYER_CANOPY)
    };
    if layers.len() > MOST_LAYERS
        && let Some(dropped) = layers.pop_if(can_give_way)
    {
        parsed.uniforms.retain(|uniform| !(uniform.linked && uniform.name.starts_with(&dropped.name)));
        parsed.samplers.retain(|sampler| !(sampler.linked && sampler.name.starts_with(&dropped.name)));
    }
}

/// Reports what the built-in shader cannot draw well: too many layers, and layers with neither a map nor a tint.
pub(super) fn check(layers: &[Layer], parsed: &ParsedMaterial, report: &mut Report) {
    if let Some(Layer { name, origin, .. }) = layers.get(MOST_LAYERS) {
        report.error(origin, format!("`{name}` is one layer too many; the limit is {MOST_LAYERS}"));
    }
    for Layer { name, origin, has_map, .. } in layers.iter().take(MOST_LAYERS) {
        if *has_map || parsed.has_layer_uniform(name, "Tint") {
            continue;
        }
        let wanted = format!("{name}Map");
        let samplers = parsed.samplers.iter().map(|sampler| sampler.name.as_str());
        let help = match within(2, &wanted, samplers) {
            Some(misspelt) => format!("there is a sampler `{misspelt}`; did you mean `{wanted}`?"),
            None => format!("add a sampler `{wanted}` or a uniform `{name}Tint`"),
        };
        report.warning_with_help(
            origin,
            format!("the layer `{name}` has no map, so it is plain white"),
            help,
        );
    }
}
