//! How far a scene's textures must shrink to fit in GPU memory.

use std::sync::Arc;

use super::layer_arrays::{LAYER_ARRAYS, LayerArray};
use super::mipmaps::fitted;
use crate::assets::{Image, Material, Mesh, Surface, Texture};
use crate::files::text::Origin;
use crate::{Diagnostic, Scene, Severity};

/// Textures shrink no further than this side, even if they then exceed the budget.
const LEAST_SIDE: u32 = 64;
/// The bytes of a texel with red, green, blue and alpha.
const COLOUR_BYTES: usize = 4;

/// How large a scene's textures may be.
#[derive(Debug, Clone, Copy, PartialEq, Default)]
pub(in crate::render) struct SizeLimit {
    pub longest_side: u32,
    /// Whether all but the layers' colours are halved once more, down to half of `longest_side`. That shows less than
    /// blurred ground does.
    spares_ground: bool,
}

impl SizeLimit {
    /// The longest side for a texture of `size`.
    pub fn side_for(self, size: [u32; 2], is_layer_colour: bool) -> u32 {
        if is_layer_colour || !self.spares_ground {
            return self.longest_side;
        }
        (size[0].max(size[1]) / 2).clamp(self.longest_side / 2, self.longest_side)
    }
}

/// One texture that the GPU will hold.
struct Upload<'a> {
    size: [u32; 2],
    /// The bytes of one texel, in all the layers of an array together.
    texel_bytes: usize,
    is_layer_colour: bool,
    /// Where a file names it, if any does.
    origin: Option<&'a Origin>,
}

impl Upload<'_> {
    fn size_within(&self, limit: SizeLimit) -> [u32; 2] {
        fitted(self.size, limit.side_for(self.size, self.is_layer_colour))
    }

    /// What it takes when scaled down. The mipmaps add a third.
    fn bytes(&self, limit: SizeLimit) -> usize {
        let [width, height] = self.size_within(limit);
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

    fn add(&mut self, image: &Image, origin: Option<&'a Origin>) {
        self.all.push(Upload {
            size: image.full_size(),
            texel_bytes: COLOUR_BYTES,
            is_layer_colour: false,
            origin,
        });
    }

    fn add_samplers(&mut self, material: &'a Material) {
        for sampler in material.declaration().samplers {
            let Some(texture) = material.texture(sampler.name) else { continue };
            if !self.samplers.contains(&(sampler.name, texture)) {
                self.samplers.push((sampler.name, texture));
                self.add(&texture.image, material.origin(sampler.name));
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
            self.all.push(Upload {
                size: largest.full_size(),
                texel_bytes: array.texel_bytes * array.layer_count(material),
                is_layer_colour: array.holds_colours,
                origin: material.origin(sampler),
            });
        }
    }

    fn add_mesh(&mut self, mesh: &Arc<Mesh>, origin: &'a Origin) {
        if self.meshes.contains(&Arc::as_ptr(mesh)) {
            return;
        }
        self.meshes.push(Arc::as_ptr(mesh));
        // Levels of detail that use an image in the same way share one texture.
        let mut surfaces = Vec::new();
        let mut emission_maps = Vec::new();
        for part in std::iter::once(mesh).chain(&mesh.coarser).flat_map(|level| &level.parts) {
            let unlit = Surface { emission: None, ..part.surface.clone() };
            if let Some(map) = &part.surface.map
                && !surfaces.contains(&unlit)
            {
                surfaces.push(unlit);
                self.add(map, Some(origin));
            }
            if let Some(map) = part.surface.emission_map()
                && !emission_maps.contains(&map)
            {
                emission_maps.push(map);
                self.add(&map.image, Some(origin));
            }
        }
    }
}

/// The limit that lets all of a scene's textures fit in `budget` bytes, and a note if that shrinks any.
/// `drivers_side` is the longest side that the driver takes.
pub(in crate::render) fn size_limit(
    scene: &Scene,
    drivers_side: u32,
    budget: usize,
) -> (SizeLimit, Option<Diagnostic>) {
    let uploads = Uploads::of(scene).all;
    let fits = |limit| uploads.iter().map(|upload| upload.bytes(limit)).sum::<usize>() <= budget;
    let drivers_limit = SizeLimit { longest_side: drivers_side, spares_ground: false };
    let mut limit = drivers_limit;
    while limit.longest_side > LEAST_SIDE && !fits(limit) {
        let side = limit.longest_side;
        let halving_blurs_ground = uploads
            .iter()
            .any(|upload| upload.is_layer_colour && upload.size.iter().any(|&own| own > side / 2));
        limit = if halving_blurs_ground && !limit.spares_ground {
            SizeLimit { longest_side: side, spares_ground: true }
        } else {
            SizeLimit { longest_side: side / 2, spares_ground: false }
        };
    }
    // The built-in plants are made for `medium`, and nobody need hear that `low` halves them.
    let is_worth_a_note = |upload: &&Upload| {
        upload.size_within(limit) != upload.size
            && (upload.is_layer_colour || !upload.origin.is_some_and(Origin::is_built_in))
    };
    let noted = uploads.iter().filter(is_worth_a_note).find_map(|upload| Some((upload, upload.origin?)));
    let note = noted.map(|(upload, origin)| {
        let side = limit.side_for(upload.size, upload.is_layer_colour);
        let cause =
            if limit == drivers_limit { "the driver's limit" } else { "this quality's share of GPU memory" };
        let message =
            format!("textures are scaled down to at most {side} texels a side, to keep within {cause}");
        origin.diagnostic(Severity::Note, message)
    });
    (limit, note)
}
