//! Finds the samplers that stand for a terrain's heightmap.

use super::parse::{Map, ParsedMaterial};
use crate::assets::loader::Loader;
use crate::files::file::File;

/// What Horde3D's own terrain shaders call the heightmap: `tex0` in 2008, and `heightNormMap` since.
pub(super) const NAMES: [&str; 2] = ["tex0", "heightNormMap"];

/// What a terrain's material says about the heightmap.
#[derive(Debug, Clone, Default)]
pub(super) struct HeightmapUse {
    /// The samplers that get the heightmap.
    pub samplers: Vec<String>,
    /// The heightmap's file, if the material itself names it.
    pub file: Option<File>,
}

/// Takes the heightmap's samplers out of `parsed`. `node_heightmap` is the file that the `<Terrain>` names.
///
/// With a shader of the user's own, the usual names may hold any other texture, and any name may hold the heightmap.
pub(super) fn take(
    loader: &mut Loader,
    parsed: &mut ParsedMaterial,
    node_heightmap: Option<&File>,
    has_shader: bool,
) -> HeightmapUse {
    let mut found = HeightmapUse::default();
    // The node's file is the heightmap. Without that, the first file under one of the usual names is.
    let mut heightmap = node_heightmap.map(File::identity);
    for name in NAMES {
        if let Some(sampler) = parsed.samplers.iter().find(|sampler| sampler.name == name) {
            let map = &sampler.value;
            // A missing file is an error only if the terrain depends on it.
            let file = match node_heightmap {
                Some(_) => search(loader, map),
                None => loader.files.find_path("heightmap", &map.path, &map.origin),
            };
            let identity = file.as_ref().map(File::identity);
            heightmap = heightmap.or(identity.clone());
            let is_other_file = identity != heightmap;
            if is_other_file && file.is_some() && has_shader {
                continue;
            }
            if is_other_file && let Some(node_heightmap) = node_heightmap {
                let message = format!("`{name}` is the terrain's heightmap, so `{}` is not read", map.path);
                let help = format!("the terrain's heightmap is {}", node_heightmap.name().display());
                loader.files.report.warning_with_help(&map.origin, message, help);
            }
            found.file = found.file.or(file);
        }
        found.samplers.push(name.to_owned());
    }
    // The built-in shader has no use for packed heights, so under another name it takes the same file as a picture.
    if has_shader {
        for sampler in &parsed.samplers {
            if !found.samplers.contains(&sampler.name)
                && search(loader, &sampler.value).is_some_and(|file| Some(file.identity()) == heightmap)
            {
                found.samplers.push(sampler.name.clone());
            }
        }
    }
    parsed.samplers.retain(|sampler| !found.samplers.contains(&sampler.name));
    found
}

/// Looks for a map's file, and reports nothing if it is missing.
fn search(loader: &mut Loader, map: &Map) -> Option<File> {
    loader.files.search(&map.path, &map.origin.text.file)
}
