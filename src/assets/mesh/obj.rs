//! Reads Wavefront OBJ files, with the MTL files that hold their materials.

use std::borrow::Cow;
use std::cell::RefCell;
use std::collections::HashMap;
use std::path::Path;
use std::sync::Arc;

use super::neighbours::{Neighbour, Neighbours};
use super::primitive::{Primitive, check_textures};
use crate::assets::image::{Image, to_srgb};
use crate::files::file::File;
use crate::files::text::Text;

/// The colour of a mesh that has no texture coordinates, and says nothing of its colour.
const PLAIN_GREY: [f32; 3] = [0.7; 3];
/// The words, beside numbers, that can be the arguments of a texture's options: switches and channels.
const OPTION_WORDS: [&str; 8] = ["on", "off", "r", "g", "b", "m", "l", "z"];

/// The materials of one MTL file.
struct Library {
    file: File,
    materials: Vec<tobj::Material>,
}

/// The statements that give a material its texture, as they are written.
#[derive(Clone, Copy, PartialEq, Eq, Hash)]
struct MapNames<'a> {
    colour: &'a str,
    opacity: Option<&'a str>,
}

/// One primitive for each object and material of an OBJ file's `text`.
pub(super) fn read(text: &str, neighbours: &Neighbours) -> Result<Vec<Primitive>, String> {
    // For each material, the MTL file that it came from. The paths of its textures start there.
    let material_files = RefCell::new(Vec::new());
    let load_materials = |path: &Path| {
        let library = neighbours.optional("its materials", read_library(&path.to_string_lossy(), neighbours));
        let Some(Library { file, materials }) = library else { return Ok(Default::default()) };
        material_files.borrow_mut().extend(vec![file; materials.len()]);
        let numbers_by_name =
            materials.iter().enumerate().map(|(number, material)| (material.name.clone(), number)).collect();
        Ok((materials, numbers_by_name))
    };
    let text = &*with_line_feeds(text);
    let mut unread = text.as_bytes();
    let loaded = tobj::load_obj_buf(&mut unread, &tobj::GPU_LOAD_OPTIONS, load_materials);
    let (models, materials) = loaded.map_err(|cause| with_line_number(text, unread, cause))?;
    let materials = materials.unwrap_or_default();
    let material_files = material_files.take();

    let mut maps = HashMap::new();
    let mut primitives = Vec::new();
    for tobj::Model { mesh, .. } in models {
        let mut map = None;
        let mut diffuse = None;
        if let Some(number) = mesh.material_id
            && let Some(material) = materials.get(number)
            && let Some(material_file) = material_files.get(number)
        {
            diffuse = material.diffuse;
            if !mesh.texcoords.is_empty()
                && let Some(colour) = &material.diffuse_texture
            {
                let names = MapNames { colour, opacity: material.dissolve_texture.as_deref() };
                let load = || neighbours.optional("a texture", read_map(names, material_file, neighbours));
                map = maps.entry(names).or_insert_with(|| neighbours.keep(load()?)).clone();
            }
        }
        check_textures(maps.len())?;
        primitives.push(primitive(mesh, map, diffuse));
    }
    Ok(primitives)
}

/// `map` and `diffuse` are the texture and the colour of the mesh's material.
fn primitive(mesh: tobj::Mesh, map: Option<Arc<Image>>, diffuse: Option<[f32; 3]>) -> Primitive {
    let positions = mesh.positions.as_chunks().0.to_vec();
    let colours = if mesh.vertex_color.len() == mesh.positions.len() {
        mesh.vertex_color.as_chunks().0.to_vec()
    } else if map.is_none()
        && let Some(diffuse) = diffuse
    {
        // Blender writes the colour in linear light. Beside a texture it writes a colour that means nothing.
        vec![diffuse.map(to_srgb); positions.len()]
    } else if mesh.texcoords.is_empty() {
        vec![PLAIN_GREY; positions.len()]
    } else {
        Vec::new()
    };
    let normals = mesh.normals.as_chunks().0.to_vec();
    // In OBJ, v is 0 at the image's bottom row.
    let uvs = mesh.texcoords.as_chunks().0.iter().map(|&[u, v]| [u, 1.0 - v]).collect();
    Primitive { positions, indices: mesh.indices, normals, uvs, colours, map }
}

/// The message for an error of `tobj`, which names no line itself. The line follows from how much of `text` is still
/// `unread`, since `tobj` stops after the line at fault. It checks faces only where their object ends.
fn with_line_number(text: &str, unread: &[u8], cause: tobj::LoadError) -> String {
    let line = text[..text.len() - unread.len()].lines().count();
    let is_of_a_face =
        cause.to_string().contains("out of bounds") || cause == tobj::LoadError::InvalidPolygon;
    format!("{cause} {} line {line}", if is_of_a_face { "in the object that ends at" } else { "at" })
}

/// Reads the MTL file that the model names as `written`.
fn read_library(written: &str, neighbours: &Neighbours) -> Result<Library, String> {
    let in_this_file = |cause: &str| format!("`{written}`: {cause}");
    let Neighbour { file, bytes } = neighbours.read(written, neighbours.file)?;
    let text = Text::decode(&file, &bytes).map_err(|failure| in_this_file(failure.message()))?;
    let content =
        with_whole_colours(&with_line_feeds(&text.content)).map_err(|cause| in_this_file(&cause))?;
    let mut unread = content.as_bytes();
    let loaded = tobj::load_mtl_buf(&mut unread);
    let (materials, _) = loaded.map_err(|cause| in_this_file(&with_line_number(&content, unread, cause)))?;
    if materials.is_empty() {
        return Err(format!("`{written}` has no `newmtl`"));
    }
    Ok(Library { file, materials })
}

/// Old Mac programs end lines with a carriage return alone, which `tobj` takes for a space.
fn with_line_feeds(text: &str) -> Cow<'_, str> {
    if text.contains('\n') { text.into() } else { text.replace('\r', "\n").into() }
}

/// Gives every colour of an MTL file three numbers. MTL lets one number stand for a grey, but `tobj` panics on any
/// colour of fewer than three.
fn with_whole_colours(library: &str) -> Result<String, String> {
    let mut mended = String::new();
    for (number, line) in (1..).zip(library.lines()) {
        let words: Vec<_> = line.split_whitespace().take(4).collect();
        match words[..] {
            [key @ ("Ka" | "Kd" | "Ks" | "Ke"), grey] => mended += &format!("{key} {grey} {grey} {grey}"),
            [key @ ("Ka" | "Kd" | "Ks" | "Ke")] | [key @ ("Ka" | "Kd" | "Ks" | "Ke"), _, _] => {
                return Err(format!("`{key}` needs one number or three at line {number}"));
            }
            _ => mended += line,
        }
        mended.push('\n');
    }
    Ok(mended)
}

/// Reads a material's texture. If a separate image gives the opacity, the texture's alpha is taken from that image:
/// from its alpha if it has any, and otherwise from its red.
fn read_map(names: MapNames, material_file: &File, neighbours: &Neighbours) -> Result<Image, String> {
    let colour_name = without_options(names.colour);
    let mut map = neighbours.image(colour_name, material_file)?;
    if let Some(mask_name) = names.opacity.map(without_options)
        && mask_name != colour_name
    {
        let mask = neighbours.image(mask_name, material_file)?;
        let channel = if mask.has_alpha() { 3 } else { 0 };
        let (texels, _) = map.rgba.as_chunks_mut::<4>();
        for (index, texel) in (0..).zip(texels) {
            // The mask may have another size.
            let x = index % map.width * mask.width / map.width;
            let y = index / map.width * mask.height / map.height;
            texel[3] = mask.texel(x, y)[channel];
        }
    }
    Ok(map)
}

/// The name of the file in a texture's statement: `my leaf.png` in `-s 1 1 1 -clamp on my leaf.png`.
fn without_options(statement: &str) -> &str {
    let mut rest = statement.trim();
    while rest.starts_with('-')
        && let Some((_option, after)) = rest.split_once(char::is_whitespace)
    {
        rest = after.trim_start();
        while let Some((argument, after)) = rest.split_once(char::is_whitespace)
            && (argument.parse::<f32>().is_ok() || OPTION_WORDS.contains(&argument))
        {
            rest = after.trim_start();
        }
    }
    rest.trim_matches('"')
}

#[cfg(test)]
mod tests {
    #[test]
    fn one_number_is_a_grey_and_two_are_refused() {
        assert_eq!(super::with_whole_colours("Kd 0.5\nKs 1 0 0").unwrap(), "Kd 0.5 0.5 0.5\nKs 1 0 0\n");
        assert!(super::with_whole_colours("newmtl a\nKd 1 0").unwrap_err().ends_with("at line 2"));
    }
}
