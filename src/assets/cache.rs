//! Decoded files, kept from one load to the next.

use std::collections::{HashMap, HashSet};
use std::panic::{AssertUnwindSafe, catch_unwind};
use std::sync::Arc;

use super::heightmap_files::{self, read_heightmap};
use super::image::{self, Image, SplatAlpha, TextureUsage};
use super::mesh::{self, Dependencies, Mesh, Neighbours};
use crate::elevation::{Heightmap, Options};
use crate::error::Diagnostic;
use crate::files::file::{File, Stamp};
use crate::files::listings::Listings;

/// Makes a reload return the very same `Arc` for each image, heightmap and mesh that did not change.
/// The cache holds what the last successful load used.
#[derive(Debug, Clone, Default)]
pub(crate) struct Cache {
    assets: HashMap<Key, Asset>,
}

/// One version of a file, read in one way.
#[derive(Debug, Clone, PartialEq, Eq, Hash)]
pub(super) struct Key {
    file: File,
    stamp: Stamp,
    reading: Reading,
}

/// How a file is to be decoded.
#[derive(Debug, Clone, PartialEq, Eq, Hash)]
pub(super) enum Reading {
    Image(TextureUsage),
    /// A splat map, for which the decoder guesses whether its alpha is paint or transparency.
    Splat,
    Mesh,
    Heightmap(Options),
}

/// A decoded file.
#[derive(Debug, Clone)]
pub(super) enum Asset {
    Image(Arc<Image>),
    Splat(Arc<Image>, SplatAlpha),
    /// A mesh, and the other files that it was made from.
    Mesh(Arc<Mesh>, Dependencies),
    Heightmap(Arc<Heightmap>),
}

impl Reading {
    pub fn is_heightmap(&self) -> bool {
        matches!(self, Self::Heightmap(_))
    }
}

impl Key {
    /// The key of the file as it is at present.
    pub fn new(file: &File, reading: Reading) -> Self {
        let stamp = if reading.is_heightmap() { heightmap_files::stamp(file) } else { file.stamp() };
        Self { file: file.identity(), stamp, reading }
    }

    /// Decodes `file`, which is the key's file under the name that messages should use.
    pub fn decode(
        &self,
        file: &File,
        listings: &Listings,
        progress: &(dyn Fn(f32) + Sync),
    ) -> Result<Asset, Diagnostic> {
        let name = file.name();
        let refusal = |what, cause| Diagnostic::error(&name, format!("cannot read the {what}: {cause}"));
        let decode_image = |usage| {
            let bytes = file.read(image::MAX_BYTES)?;
            without_panic(|| Image::decode(&name, &bytes, usage)).map_err(|cause| refusal("image", cause))
        };
        match &self.reading {
            Reading::Image(usage) => Ok(Asset::Image(Arc::new(decode_image(*usage)?))),
            Reading::Splat => {
                let mut image = decode_image(TextureUsage::Data)?;
                let alpha = SplatAlpha::of(&image);
                alpha.apply(&mut image);
                Ok(Asset::Splat(Arc::new(image), alpha))
            }
            Reading::Mesh => {
                let bytes = file.read(mesh::MAX_BYTES)?;
                let neighbours = Neighbours::of(file).with_listings(listings);
                let mesh = without_panic(|| Mesh::decode(&bytes, &neighbours))
                    .map_err(|cause| refusal("mesh", cause))?;
                Ok(Asset::Mesh(Arc::new(mesh), neighbours.dependencies.take()))
            }
            Reading::Heightmap(options) => {
                Ok(Asset::Heightmap(Arc::new(read_heightmap(file, options, progress)?)))
            }
        }
    }
}

/// Turns a decoder's panic into an error. Other crates' decoders are not all proof against damaged files.
fn without_panic<T>(decode: impl FnOnce() -> Result<T, String>) -> Result<T, String> {
    catch_unwind(AssertUnwindSafe(decode)).unwrap_or_else(|_| Err("the file is damaged".to_owned()))
}

impl Cache {
    /// Whether the asset is there, and none of the other files that it was made from has changed.
    pub(super) fn contains(&self, key: &Key) -> bool {
        self.assets.contains_key(key) && self.dependencies(key).is_none_or(Dependencies::are_unchanged)
    }

    pub(super) fn insert(&mut self, key: Key, asset: Asset) {
        self.assets.insert(key, asset);
    }

    /// Forgets the earlier versions of the files of `keys`, which would pile up while loads keep failing.
    #[expect(clippy::mutable_key_type, reason = "a packed file is hashed by its path alone")]
    pub(super) fn forget_versions_before(&mut self, keys: &HashSet<Key>) {
        // A heightmap's stamp covers its sidecars, so it differs from the stamp of the same file as a texture.
        let stamps: HashMap<_, _> =
            keys.iter().map(|key| ((&key.file, key.reading.is_heightmap()), key.stamp)).collect();
        self.assets.retain(|old, _| {
            keys.contains(old)
                || stamps
                    .get(&(&old.file, old.reading.is_heightmap()))
                    .is_none_or(|stamp| *stamp == old.stamp)
        });
    }

    pub(super) fn retain(&mut self, is_used: impl Fn(&Key) -> bool) {
        self.assets.retain(|key, _| is_used(key));
    }

    pub(super) fn image(&self, key: &Key) -> Option<Arc<Image>> {
        match self.assets.get(key)? {
            Asset::Image(image) | Asset::Splat(image, _) => Some(Arc::clone(image)),
            _ => None,
        }
    }

    /// What a splat map's alpha was taken to mean. `None` for an image that was not read as a splat map.
    pub(super) fn splat_alpha(&self, key: &Key) -> Option<SplatAlpha> {
        match self.assets.get(key)? {
            Asset::Splat(_, alpha) => Some(*alpha),
            _ => None,
        }
    }

    pub(super) fn mesh(&self, key: &Key) -> Option<Arc<Mesh>> {
        match self.assets.get(key)? {
            Asset::Mesh(mesh, _) => Some(Arc::clone(mesh)),
            _ => None,
        }
    }

    /// The other files that a mesh was made from.
    pub(super) fn dependencies(&self, key: &Key) -> Option<&Dependencies> {
        match self.assets.get(key)? {
            Asset::Mesh(_, dependencies) => Some(dependencies),
            _ => None,
        }
    }

    pub(super) fn heightmap(&self, key: &Key) -> Option<Arc<Heightmap>> {
        match self.assets.get(key)? {
            Asset::Heightmap(heightmap) => Some(Arc::clone(heightmap)),
            _ => None,
        }
    }
}
