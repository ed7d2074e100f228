//! The other maps of a downloaded texture set, such as `grassRoughnessMap`. They belong to their layer, and must not
//! be taken for layers of their own.

use super::parse::ParsedMaterial;
use crate::files::report::Report;

/// One kind of map in a texture set.
struct MapKind {
    /// What may stand between a layer's name and `Map`, in any letter case.
    names: &'static [&'static str],
    /// The ending of the layer's sampler that takes such a map, if the layer has a use for it.
    sampler: Option<&'static str>,
}

/// The ending of the sampler that only a layer with a `Gloss` has a use for.
const ROUGHNESS_MAP: &str = "RoughnessMap";

const MAP_KINDS: [MapKind; 6] = [
    MapKind {
        names: &["Albedo", "BaseColor", "BaseColour", "Color", "Colour", "Diffuse", "Diff"],
        sampler: Some("Map"),
    },
    MapKind {
        names: &["Normal", "Normals", "NormalGL", "NormalDX", "Nor", "NorGL", "NorDX", "Norm"],
        sampler: Some("NormalMap"),
    },
    MapKind { names: &["Height", "Displacement", "Disp", "Bump"], sampler: Some("HeightMap") },
    // ARM and ORM pack three maps into one picture, with the occlusion in red.
    MapKind { names: &["AO", "AmbientOcclusion", "Occlusion", "ARM", "ORM"], sampler: Some("AOMap") },
    MapKind { names: &["Roughness", "Rough"], sampler: Some(ROUGHNESS_MAP) },
    MapKind {
        names: &[
            "Gloss",
            "Glossiness",
            "Smoothness",
            "Specular",
            "Spec",
            "Metallic",
            "Metalness",
            "Metal",
            "MetallicRoughness",
            "Opacity",
            "Alpha",
            "Mask",
            "Emission",
            "Emissive",
            "Cavity",
            "Curvature",
            "Translucency",
        ],
        sampler: None,
    },
];

/// A sampler's name, read as one map of a layer's texture set.
struct Companion<'a> {
    layer: &'a str,
    /// See [`MapKind::sampler`].
    sampler: Option<&'static str>,
}

/// Each way to read a sampler's name as a layer and a kind of map. The shortest layer comes first.
fn readings(sampler: &str) -> impl Iterator<Item = Companion<'_>> {
    let stem = sampler.strip_suffix("Map").unwrap_or_default();
    stem.char_indices().skip(1).filter_map(move |(split, letter)| {
        let (front, back) = stem.split_at(split);
        let starts_a_word = letter.is_ascii_uppercase() || front.ends_with('_');
        if !starts_a_word {
            return None;
        }
        let kind =
            MAP_KINDS.iter().find(|kind| kind.names.iter().any(|name| name.eq_ignore_ascii_case(back)))?;
        Some(Companion { layer: front.trim_end_matches('_'), sampler: kind.sampler })
    })
}

/// Whether the material has a layer of this name. Its `Data` or its `Map` shows that, and so does a set of several
/// maps with a colour among them.
fn is_layer(layer: &str, parsed: &ParsedMaterial) -> bool {
    let names = || parsed.samplers.iter().map(|sampler| sampler.name.as_str());
    if parsed.has_layer_uniform(layer, "Data") || names().any(|name| name.strip_suffix("Map") == Some(layer))
    {
        return true;
    }
    let set: Vec<_> = names().filter_map(|name| readings(name).find(|map| map.layer == layer)).collect();
    set.len() > 1 && set.iter().any(|map| map.sampler == Some("Map"))
}

/// The layer that a sampler belongs to, if it is one map of a set. A sampler with its own `Data` is a layer itself.
fn companion<'a>(sampler: &'a str, parsed: &ParsedMaterial) -> Option<Companion<'a>> {
    if sampler.strip_suffix("Map").is_some_and(|layer| parsed.has_layer_uniform(layer, "Data")) {
        return None;
    }
    readings(sampler).find(|map| is_layer(map.layer, parsed))
}

/// Gives each map of a set the name by which its layer reads it. A map that its layer cannot use is taken out, with
/// a note.
pub(super) fn adopt(parsed: &mut ParsedMaterial, report: &mut Report) {
    let written_names: Vec<_> = parsed.samplers.iter().map(|sampler| sampler.name.clone()).collect();
    let companions: Vec<_> = written_names.iter().map(|name| companion(name, parsed)).collect();
    let mut taken_names = written_names.clone();
    for (mut sampler, companion) in std::mem::take(&mut parsed.samplers).into_iter().zip(companions) {
        let Some(Companion { layer, sampler: ending }) = companion else {
            parsed.samplers.push(sampler);
            continue;
        };
        let name = &sampler.name;
        let lacks_gloss = ending == Some(ROUGHNESS_MAP) && !parsed.has_layer_uniform(layer, "Gloss");
        let message = match ending.map(|ending| format!("{layer}{ending}")) {
            Some(_) if lacks_gloss => {
                format!(
                    "`{name}` is set aside: the layer `{layer}` is drawn matt, since it has no `{layer}Gloss`"
                )
            }
            Some(wanted) if wanted == *name || !taken_names.contains(&wanted) => {
                taken_names.push(wanted.clone());
                sampler.name = wanted;
                parsed.samplers.push(sampler);
                continue;
            }
            Some(wanted) => {
                format!("`{name}` is set aside, since the layer `{layer}` has `{wanted}` already")
            }
            None => format!("`{name}` is set aside: the layer `{layer}` has no use for such a map"),
        };
        let own_layer = name.trim_end_matches("Map");
        let help = format!("to make it a layer of its own, give it a range with `{own_layer}Data`");
        report.note_with_help(&sampler.origin, message, help);
    }
}
