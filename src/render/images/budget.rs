//! How far a scene's textures must shrink to fit in GPU memory.

use std::sync::Arc;

use super::layer_arrays::{LAYER_ARRAYS, LayerArray};
use super::mipmaps::fitted;
use crate::assets::{Image, Material, Mesh, Texture};
use crate::files::text::Origin;
use crate::gl::Gpu;
use crate::{Diagnostic, Scene, Severity};

/// Textures shrink no further than this side, even if they then exceed the budget.
const LEAST_SIDE: u32 = 64;
/// The bytes of a texel with red, green, blue and alpha.
const COLOUR_BYTES: usize = 4;

/// One texture that the GPU will hold.
struct Upload<'a> {
    size: [u32; 2],
    /// The bytes of one texel, in all the layers of an array together.
    texel_bytes: usize,
    /// Where a file names it, if any does.
    origin: Option<&'a Origin>,
}

impl Upload<'_> {
    /// What it takes when scaled down to `longest_side`. The mipmaps add a third.
    fn bytes(&self, longest_side: u32) -> usize {
        let [width, height] = fitted(self.size, longest_side);
        width as usize * height as usize * self.texel_bytes * 4 / 3
    }
}

/// A scene's textures. Nodes that use an image in the same way share one.
#[derive(Default)]
struct Uploads<'a> {
    all: Vec<Upload<'a>>,
    /// The name and the texture of each sampler that has been counted.
    samplers: Vec<(&'static str, &'a Texture)>,
    /// The addresses of the images of each array that has been counted.
    arrays: Vec<Vec<Option<*const Image>>>,
    meshes: Vec<*const Mesh>,
}

impl<'a> Uploads<'a> {
    fn of(scene: &'a Scene) -> Self {
        let mut uploads = Self::default();
        for (_, material) in scene.materials() {
            uploads.add_samplers(material);
            for array in &LAYER_ARRAYS {
                uploads.add_layer_array(material, array);
            }
        }
        for (mesh_material, origin) in scene.description.meshes() {
            if mesh_material.is_own() {
                uploads.add_mesh(mesh_material.mesh, origin);
            }
        }
        uploads
    }

    fn add(&mut self, image: &Image, texel_bytes: usize, origin: Option<&'a Origin>) {
        self.all.push(Upload { size: image.full_size(), texel_bytes, origin });
    }

    fn add_samplers(&mut self, material: &'a Material) {
        for sampler in material.declaration().samplers {
            let Some(texture) = material.texture(sampler.name) else { continue };
            if !self.samplers.contains(&(sampler.name, texture)) {
                self.samplers.push((sampler.name, texture));
                self.add(&texture.image, COLOUR_BYTES, material.origin(sampler.name));
            }
        }
    }

    /// Adds one of the arrays of the layers' maps. It has the size of the largest.
    fn add_layer_array(&mut self, material: &'a Material, array: &LayerArray) {
        let maps = array.maps(material);
        let addresses: Vec<_> = maps.iter().map(|map| map.image.map(Arc::as_ptr)).collect();
        if self.arrays.contains(&addresses) {
            return;
        }
        self.arrays.push(addresses);
        let present = maps.iter().filter_map(|map| Some((&map.sampler, map.image?)));
        if let Some((sampler, largest)) = present.max_by_key(|(_, image)| image.full_size().into_iter().max())
        {
            self.add(largest, array.texel_bytes * material.layers().len(), material.origin(sampler));
        }
    }

    fn add_mesh(&mut self, mesh: &Arc<Mesh>, origin: &'a Origin) {
        if self.meshes.contains(&Arc::as_ptr(mesh)) {
            return;
        }
        self.meshes.push(Arc::as_ptr(mesh));
        // Levels of detail that use an image in the same way share one texture.
        let mut surfaces = Vec::new();
        for part in std::iter::once(mesh).chain(&mesh.coarser).flat_map(|level| &level.parts) {
            if let Some(map) = &part.surface.map
                && !surfaces.contains(&&part.surface)
            {
                surfaces.push(&part.surface);
                self.add(map, COLOUR_BYTES, Some(origin));
            }
        }
    }
}

/// The longest side that lets all of a scene's textures fit in `budget` bytes, and a note if that shrinks any.
pub(in crate::render) fn longest_side(scene: &Scene, gpu: &Gpu, budget: usize) -> (u32, Option<Diagnostic>) {
    let uploads = Uploads::of(scene).all;
    let limit = gpu.limits.texture_size;
    let mut side = limit;
    while side > LEAST_SIDE && uploads.iter().map(|upload| upload.bytes(side)).sum::<usize>() > budget {
        side /= 2;
    }
    let mut shrunk = uploads.iter().filter(|upload| fitted(upload.size, side) != upload.size);
    let cause = if side == limit { "the driver's limit" } else { "this quality's share of GPU memory" };
    let message = format!("textures are scaled down to at most {side} texels a side, to keep within {cause}");
    (side, shrunk.find_map(|upload| upload.origin).map(|origin| origin.diagnostic(Severity::Note, message)))
}
