//! Decoded files, kept from one load to the next.

use std::collections::{HashMap, HashSet};
use std::sync::Arc;

use super::heightmap_files::{self, read_heightmap};
use super::image::{Averaging, Goal, Image, Shrinking, Source, SplatAlpha, TextureUsage, anchored};
use super::mesh::{self, Dependencies, Mesh, Neighbours};
use super::model_textures::ModelTextures;
use super::terrain_map::{KeptMap, Photo, PhotoOptions};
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
    /// The headers of a picture, or of a folder of tiles, that will span terrains.
    Photo(PhotoOptions),
    /// A photo as it lies on a terrain. Both keys have to be decoded first.
    Map {
        photo: Box<Key>,
        /// The heightmap on which the photo is placed. Without one, it is stretched.
        heights: Option<Box<Key>>,
    },
}

/// A decoded file.
#[derive(Debug, Clone)]
pub(super) enum Asset {
    Image(Arc<Image>),
    Splat(Arc<Image>, SplatAlpha),
    /// A mesh, and the other files that it was made from.
    Mesh(Arc<Mesh>, Dependencies),
    Heightmap(Arc<Heightmap>),
    Photo(Arc<Photo>),
    Map(Arc<KeptMap>),
}

impl Reading {
    /// Whether the result also depends on the file's sidecars, or on the files in its folder.
    pub fn has_companions(&self) -> bool {
        matches!(self, Self::Heightmap(_) | Self::Photo(_) | Self::Map { .. })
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
        let stamp = if reading.has_companions() { heightmap_files::stamp(file) } else { file.stamp() };
        Self { file: file.identity(), stamp, reading }
    }

    /// Whether the file's pictures may be kept at less than their full size. The built-in ones are small.
    pub fn can_shrink(&self) -> bool {
        matches!(self.reading, Reading::ShrinkableImage(..) | Reading::Mesh | Reading::Map { .. })
            && !matches!(self.file, File::Embedded(_))
    }

    /// The other keys that must be in the cache before this one is decoded.
    pub fn needs(&self) -> Vec<&Key> {
        match &self.reading {
            Reading::Map { photo, heights } => {
                [Some(&**photo), heights.as_deref()].into_iter().flatten().collect()
            }
            _ => Vec::new(),
        }
    }

    /// Decodes `file`, which is the key's file under the name that messages should use.
    /// If its pictures [can shrink](Self::can_shrink), they are kept within about `kept_bytes`.
    /// `cache` must hold all that the key [needs](Self::needs).
    pub fn decode(
        &self,
        file: &File,
        kept_bytes: usize,
        cache: &Cache,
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
            Reading::Photo(options) => Ok(Asset::Photo(Arc::new(Photo::open(file, options)?))),
            Reading::Map { photo, heights } => {
                let photo = cache.photo(photo).expect("a map's photo is opened first");
                let heights = heights.as_ref().and_then(|heights| cache.heightmap(heights));
                let land = heights.as_ref().and_then(|heights| heights.location.as_ref());
                let kept_bytes = if self.can_shrink() { kept_bytes } else { usize::MAX };
                Ok(Asset::Map(Arc::new(KeptMap::read(photo, land, kept_bytes, progress)?)))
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
            keys.iter().map(|key| ((&key.file, key.reading.has_companions()), key.stamp)).collect();
        self.assets.retain(|old, _| {
            keys.contains(old)
                || stamps
                    .get(&(&old.file, old.reading.has_companions()))
                    .is_none_or(|stamp| *stamp == old.stamp)
        });
    }

    pub(super) fn retain(&mut self, is_used: impl Fn(&Key) -> bool) {
        self.assets.retain(|key, _| is_used(key));
    }

    pub(super) fn image(&self, key: &Key) -> Option<Arc<Image>> {
        match self.assets.get(key)? {
            Asset::Image(image) | Asset::Splat(image, _) => Some(Arc::clone(image)),
            Asset::Map(map) => Some(Arc::clone(&map.image)),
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

    pub(super) fn photo(&self, key: &Key) -> Option<Arc<Photo>> {
        match self.assets.get(key)? {
            Asset::Photo(photo) => Some(Arc::clone(photo)),
            _ => None,
        }
    }

    pub(super) fn map(&self, key: &Key) -> Option<Arc<KeptMap>> {
        match self.assets.get(key)? {
            Asset::Map(map) => Some(Arc::clone(map)),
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
