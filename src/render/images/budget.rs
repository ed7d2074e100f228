//! How far a scene's textures must shrink to fit in GPU memory.

use std::sync::Arc;

use super::mipmaps::fitted;
use crate::gl::Gpu;
use crate::render::resources::Same;
use crate::{Diagnostic, Scene};

/// Textures shrink no further than this, even if they then exceed the budget.
const LEAST_SIDE: u32 = 64;

/// The longest side that lets all of a scene's textures fit, and a note if that shrinks any.
pub(in crate::render) fn longest_side(scene: &Scene, gpu: &Gpu, budget: usize) -> (u32, Option<Diagnostic>) {
    // Each is a size, the bytes of one texel in all its layers, and where it was named.
    let (mut textures, mut counted, mut counted_arrays) = (Vec::new(), Vec::new(), Vec::new());
    for (_, material) in scene.materials() {
        let mut add = |names: Vec<String>, texel_bytes: usize| {
            let found =
                names.iter().filter_map(|name| Some((&material.texture(name)?.image, material.origin(name))));
            let largest = found.max_by_key(|(image, _)| image.width.max(image.height));
            textures
                .extend(largest.map(|(image, origin)| ([image.width, image.height], texel_bytes, origin)));
        };
        for sampler in material.declaration().samplers {
            // Nodes that use an image in the same way share one texture.
            let usage = material.texture(sampler.name).map(|texture| {
                (sampler.name, Same(texture.image.clone()), texture.mipmaps, texture.bilinear, texture.repeat)
            });
            if !counted.contains(&usage) {
                counted.push(usage);
                add(vec![sampler.name.to_owned()], 4);
            }
        }
        // Height and occlusion are packed into the colour.
        for (maps, texel_bytes) in [(&["Map", "HeightMap", "AOMap"][..], 4), (&["NormalMap"], 2)] {
            let layers = material.layers().iter();
            let names: Vec<_> =
                layers.flat_map(|layer| maps.iter().map(move |map| format!("{layer}{map}"))).collect();
            let images: Vec<_> =
                names.iter().map(|name| Some(Same(material.texture(name)?.image.clone()))).collect();
            if !counted_arrays.contains(&images) {
                counted_arrays.push(images);
                add(names, texel_bytes * material.layers().len());
            }
        }
    }
    let mut counted_meshes = Vec::new();
    for (mesh_material, origin) in scene.description.meshes() {
        if mesh_material.is_own() && !counted_meshes.contains(&Arc::as_ptr(mesh_material.mesh)) {
            counted_meshes.push(Arc::as_ptr(mesh_material.mesh));
            let maps = mesh_material.mesh.parts.iter().filter_map(|part| part.map.as_ref());
            textures.extend(maps.map(|map| ([map.width, map.height], 4, Some(origin))));
        }
    }
    let bytes = |side: u32| {
        let texels = |size| fitted(size, side).iter().map(|&side| side as usize).product::<usize>();
        textures.iter().map(|&(size, texel_bytes, _)| texels(size) * texel_bytes * 4 / 3).sum::<usize>()
    };
    let limit = gpu.limits.texture_size;
    let side = (0..)
        .map(|halvings| limit >> halvings)
        .find(|&side| side <= LEAST_SIDE || bytes(side) <= budget)
        .unwrap_or(limit);
    let shrunk =
        textures.iter().filter(|(size, ..)| fitted(*size, side) != *size).find_map(|&(.., origin)| origin);
    let cause = if side == limit { "the driver's limit" } else { "this quality's share of GPU memory" };
    let message = format!("textures are scaled down to at most {side} texels a side, to keep within {cause}");
    (side, shrunk.map(|origin| origin.diagnostic(crate::Severity::Note, message)))
}
