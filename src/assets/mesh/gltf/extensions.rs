//! What becomes of each glTF extension, and of the other things that a file holds beside its meshes.

use super::document::Document;
use crate::assets::mesh::Neighbours;

/// The extensions that are read, and those that hold nothing to draw.
const UNDERSTOOD: [&str; 19] = [
    "EXT_mesh_gpu_instancing",
    "EXT_mesh_manifold",
    "EXT_meshopt_compression",
    "EXT_texture_avif",
    "EXT_texture_webp",
    "GODOT_single_root",
    "KHR_draco_mesh_compression",
    "KHR_materials_emissive_strength",
    "KHR_materials_pbrSpecularGlossiness",
    "KHR_materials_transmission",
    "KHR_mesh_quantization",
    "KHR_meshopt_compression",
    "KHR_node_visibility",
    "KHR_texture_basisu",
    "KHR_texture_transform",
    "KHR_xmp",
    "KHR_xmp_json_ld",
    "MSFT_lod",
    "MSFT_texture_dds",
];

/// An extension with one of these words in its name changes looks, behaviour or data about the model. The shape of the
/// model is right without it, so a file may even require it.
const HARMLESS_WORDS: [&str; 20] = [
    "animation",
    "audio",
    "collision",
    "features",
    "interactivity",
    "lights",
    "lod",
    "materials",
    "metadata",
    "node",
    "outline",
    "packing",
    "physics",
    "RTC",
    "shapes",
    "splatting",
    "technique",
    "techniques",
    "texture",
    "visibility",
];

/// The most extensions that the note about a model names.
const MOST_NAMED: usize = 20;

/// Refuses a file whose shape may depend on an extension that is not read.
pub(super) fn check_required(document: &Document) -> Result<(), String> {
    for name in &document.extensions_required {
        let is_harmless = name.split('_').any(|word| HARMLESS_WORDS.contains(&word));
        if !is_harmless && !UNDERSTOOD.contains(&name.as_str()) {
            let name = name.escape_debug();
            return Err(format!("it needs the glTF extension {name}, which is not read; export it without"));
        }
    }
    Ok(())
}

/// Records what the file as a whole holds that is not drawn. Materials and meshes record their own.
pub(super) fn record_left_out(document: &Document, neighbours: &Neighbours) {
    if !document.animations.is_empty() {
        neighbours.leave_out("animations");
    }
    if !document.cameras.is_empty() {
        neighbours.leave_out("cameras");
    }
    let names = document.extensions_used.iter().chain(&document.extensions_required);
    for name in names.filter(|name| !UNDERSTOOD.contains(&name.as_str())).take(MOST_NAMED) {
        match name.as_str() {
            "KHR_animation_pointer" => neighbours.leave_out("animations"),
            "KHR_lights_punctual" => neighbours.leave_out("lights"),
            other => neighbours.leave_out(&other.escape_debug().to_string()),
        }
    }
}
