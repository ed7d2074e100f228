//! Decoded files, kept from one load to the next.

use std::collections::{HashMap, HashSet};
use std::sync::Arc;

use super::heightmap_files::{self, read_heightmap};
use super::image::{Averaging, Goal, Image, Shrinking, Source, SplatAlpha, TextureUsage, anchored};
use super::mesh::{self, Dependencies, Mesh, Neighbours};
use super::model_textures::ModelTextures;
use crate::elevation::{Heightmap, Options};
use crate::error::Diagnostic;
use crate::files::file::{File, Stamp};
use crate::files::listings::Listings;
use crate::process::reading::FileInHand;
use crate::process::{memory, panics};

/// A sheet of plants keeps this many files' shares of memory, since `medium` draws it larger than a layer's maps.
const CUTOUT_SHARES: usize = 2;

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
    /// A picture that is kept whole.
    Image(TextureUsage),
    /// A picture that only the GPU reads closely, and that may be halved to save memory.
    ShrinkableImage(TextureUsage, Averaging),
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
        // A built-in picture is never shrunk, so samplers that would shrink it in different ways can share it.
        let reading = match (reading, file) {
            (Reading::ShrinkableImage(usage, _), File::Embedded(_)) => Reading::Image(usage),
            (reading, _) => reading,
        };
        let stamp = if reading.is_heightmap() { heightmap_files::stamp(file) } else { file.stamp() };
        Self { file: file.identity(), stamp, reading }
    }

    /// Whether the file's pictures may be kept at less than their full size. The built-in ones are small.
    pub fn can_shrink(&self) -> bool {
        matches!(self.reading, Reading::ShrinkableImage(..) | Reading::Mesh)
            && !matches!(self.file, File::Embedded(_))
    }

    /// Decodes `file`, which is the key's file under the name that messages should use.
    /// If its pictures [can shrink](Self::can_shrink), they are kept within about `kept_bytes`.
    pub fn decode(
        &self,
        file: &File,
        kept_bytes: usize,
        listings: &Listings,
        progress: &(dyn Fn(f32) + Sync),
    ) -> Result<Asset, Diagnostic> {
        let _in_hand = FileInHand::new(&file.name());
        match &self.reading {
            Reading::Image(usage) => {
                Ok(Asset::Image(Arc::new(Image::read(file, *usage, Shrinking::NONE)?.image)))
            }
            &Reading::ShrinkableImage(usage, averaging) => {
                let shares = if averaging == Averaging::ByAlpha { CUTOUT_SHARES } else { 1 };
                let goal = Goal::Bytes(kept_bytes.saturating_mul(shares));
                let shrunk = Image::read(file, usage, Shrinking { goal, averaging })?;
                Ok(Asset::Image(Arc::new(shrunk.kept(averaging, Source::Picture(anchored(file), usage)))))
            }
            Reading::Splat => {
                let mut image = Image::read(file, TextureUsage::Data, Shrinking::NONE)?.image;
                let alpha = SplatAlpha::of(&image);
                alpha.apply(&mut image);
                Ok(Asset::Splat(Arc::new(image), alpha))
            }
            Reading::Mesh => {
                let textures = if self.can_shrink() {
                    ModelTextures::Within(kept_bytes.into())
                } else {
                    ModelTextures::Whole
                };
                let neighbours = Neighbours::of(file, textures).with_listings(listings);
                let mesh = decode_mesh(&neighbours)?;
                Ok(Asset::Mesh(Arc::new(mesh), neighbours.dependencies.take()))
            }
            Reading::Heightmap(options) => {
                Ok(Asset::Heightmap(Arc::new(read_heightmap(file, options, progress)?)))
            }
        }
    }
}

/// Decodes the model whose `neighbours` these are.
pub(super) fn decode_mesh(neighbours: &Neighbours) -> Result<Mesh, Diagnostic> {
    let bytes = neighbours.file.read(mesh::MAX_BYTES)?;
    let decode = || {
        // The reader's lists of vertices are about as large as the file, or larger.
        memory::check(bytes.len() as u64)?;
        let mesh = panics::caught(|| Mesh::decode(&bytes, neighbours)).ok_or("the file is damaged")??;
        // A model does without a texture that is damaged. A sound one must not be lost to a passing shortage.
        match mesh.warnings.iter().find(|warning| warning.contains(memory::RAN_OUT)) {
            Some(shortage) => Err(shortage.clone()),
            None => Ok(mesh),
        }
    };
    decode().map_err(|cause: String| {
        Diagnostic::error(neighbours.file.name(), format!("cannot read the mesh: {cause}"))
    })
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
