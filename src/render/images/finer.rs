//! The texels that a quality draws and the scene does not keep.
//!
//! They are read once, on other threads, and held for as long as they are drawn. So a slider can make a texture again
//! without decoding a file.

use std::borrow::Cow;
use std::collections::BTreeMap;
use std::sync::Arc;

use super::layer_arrays::{LAYER_ARRAYS, array_size};
use super::mipmaps::fitted;
use crate::assets::finer::{self, Answer, Wish};
use crate::assets::{Image, Material};
use crate::{Diagnostic, Scene};

/// Red, green, blue and alpha.
const ALL_CHANNELS: usize = 4;

/// What tells images apart: their place in memory. Whatever is stored under it also keeps the image alive.
type Address = usize;

fn address(image: &Image) -> Address {
    std::ptr::from_ref(image).addr()
}

/// Cheap to clone.
#[derive(Clone, Default)]
pub(in crate::render) struct FinerImages {
    answers: Arc<BTreeMap<Address, Arc<Answer>>>,
    /// The wishes that are still to be read, if there are any.
    missing: Option<Arc<Vec<Wish>>>,
}

impl FinerImages {
    /// Asks for all that a scene needs to be drawn with textures of up to `longest_side`, and lets go of the rest.
    pub fn want(&mut self, scene: &Scene, longest_side: u32) {
        let mut answers = BTreeMap::new();
        let mut missing = Vec::new();
        for (address, wish) in Wishes::of(scene, longest_side).all {
            match self.answers.get(&address).filter(|answer| answer.wish.covers(&wish)) {
                Some(answer) => _ = answers.insert(address, answer.clone()),
                None => missing.push(wish),
            }
        }
        self.answers = Arc::new(answers);
        self.missing = (!missing.is_empty()).then(|| Arc::new(missing));
    }

    pub fn is_complete(&self) -> bool {
        self.missing.is_none()
    }

    /// The work of reading what is missing, for any thread. It stops early once nothing waits for it.
    pub fn reading(&self) -> impl FnOnce() -> Vec<Answer> + Send + use<> {
        let wishes = self.missing.as_deref().cloned().unwrap_or_default();
        let waiting = self.missing.as_ref().map(Arc::downgrade).unwrap_or_default();
        move || finer::read(wishes, || waiting.strong_count() > 0)
    }

    /// Takes the result of [`Self::reading`], and returns a warning for each file that could not be read.
    pub fn receive(&mut self, answers: Vec<Answer>) -> Vec<Diagnostic> {
        let failures =
            answers.iter().flat_map(|answer| answer.warnings.iter().chain(answer.finer.as_ref().err()));
        let mut warnings: Vec<_> = failures.cloned().collect();
        warnings.dedup();
        let by_address = answers.into_iter().map(|answer| (address(&answer.wish.image), Arc::new(answer)));
        Arc::make_mut(&mut self.answers).extend(by_address);
        self.missing = None;
        warnings
    }

    /// Whether more of an image's texels are at hand than it has itself.
    pub fn has_finer(&self, image: &Image) -> bool {
        self.answers.get(&address(image)).is_some_and(|answer| answer.finer.is_ok())
    }

    /// The finest version of an image that is at hand.
    pub fn finest<'a>(&self, image: &'a Image) -> Cow<'a, Image> {
        match self.answers.get(&address(image)).map(|answer| &answer.finer) {
            Some(Ok(finer)) => Cow::Owned(finer.to_image()),
            _ => Cow::Borrowed(image),
        }
    }
}

/// One wish for each image that a scene keeps too small.
struct Wishes {
    all: BTreeMap<Address, Wish>,
    longest_side: u32,
}

impl Wishes {
    fn of(scene: &Scene, longest_side: u32) -> Self {
        let mut wishes = Self { all: BTreeMap::new(), longest_side };
        for (_, material) in scene.materials() {
            wishes.add_material(material);
        }
        for (mesh_material, _) in scene.description.meshes() {
            for part in mesh_material.parts() {
                wishes.add_texture(&part.texture.image);
                if let Some(emission) = &part.emission {
                    wishes.add_texture(&emission.texture.image);
                }
            }
        }
        wishes
    }

    fn add_material(&mut self, material: &Material) {
        let declared = material.declaration().samplers.iter().map(|sampler| material.texture(sampler.name));
        let of_own_shader = material.shader_samplers().map(|sampler| sampler.texture);
        for texture in declared.chain(of_own_shader).flatten() {
            self.add_texture(&texture.image);
        }
        for array in &LAYER_ARRAYS {
            let maps = array.maps(material);
            let sizes = maps.iter().filter_map(|map| Some(map.image?.full_size()));
            let size = array_size(sizes, self.longest_side);
            for map in &maps {
                if let Some(image) = map.image {
                    self.add(image, size, map.channels);
                }
            }
        }
    }

    fn add_texture(&mut self, image: &Arc<Image>) {
        self.add(image, fitted(image.full_size(), self.longest_side), ALL_CHANNELS);
    }

    fn add(&mut self, image: &Arc<Image>, size: [u32; 2], channels: usize) {
        if let Some(wish) = Wish::new(image, size, channels) {
            self.all.entry(address(image)).and_modify(|known| known.extend(&wish)).or_insert(wish);
        }
    }
}
