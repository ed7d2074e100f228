//! What a scene remembers of a picture that it keeps at less than its full size: enough to read it again.

use std::fmt;
use std::sync::Arc;

use super::{Averaging, Image, Shrunk, TextureUsage};
use crate::error::Diagnostic;
use crate::files::file::File;

/// The cause for a file that no longer holds the picture that the scene was loaded with.
pub(in crate::assets) const CHANGED: &str = "it has changed since the scene was loaded";

#[derive(Debug, Clone, PartialEq, Eq)]
pub(in crate::assets) struct Original {
    pub size: [u32; 2],
    /// How often the picture was halved to give the image that the scene keeps.
    pub halvings: u32,
    pub averaging: Averaging,
    /// See [`Shrunk::fingerprint`]. It tells whether a file still holds the same picture, whatever its date says.
    /// A [`Source::Map`] has none, and goes by dates.
    pub fingerprint: u64,
    pub source: Source,
    /// What [`Image::with_alpha`] has made of each of the picture's alphas. `None` if they are as they were read.
    alphas: Option<Box<[u8; 256]>>,
}

impl Original {
    /// Does to a `finer` version of the picture what has been done to the image that the scene keeps.
    pub fn repeat_changes(&self, finer: &mut Image) {
        if let Some(alphas) = &self.alphas {
            finer.change_alpha(|alpha| alphas[usize::from(alpha)]);
        }
    }
}

impl Image {
    /// A copy with another alpha, which its finer versions get too.
    pub(in crate::assets) fn with_alpha(&self, new_alpha: impl Fn(u8) -> u8) -> Self {
        let mut copy = self.clone();
        copy.change_alpha(&new_alpha);
        if let Some(original) = &mut copy.original {
            let unchanged = || Box::new(std::array::from_fn(|alpha| alpha as u8));
            for alpha in original.alphas.get_or_insert_with(unchanged).iter_mut() {
                *alpha = new_alpha(*alpha);
            }
        }
        copy
    }

    pub(in crate::assets) fn change_alpha(&mut self, new_alpha: impl Fn(u8) -> u8) {
        for [_, _, _, alpha] in self.rgba.as_chunks_mut().0 {
            *alpha = new_alpha(*alpha);
        }
    }
}

/// Where a picture can be read.
#[derive(Debug, Clone, PartialEq, Eq)]
pub(in crate::assets) enum Source {
    Picture(File, TextureUsage),
    /// The picture is one of a model's textures.
    Model(File),
    /// The picture spans a terrain, and may be made from many files.
    Map(Arc<dyn MapSource>),
}

/// What can read a map that spans a terrain again.
pub(in crate::assets) trait MapSource: Send + Sync {
    /// The map's file, or its folder.
    fn file(&self) -> &File;
    /// The whole map, halved so often. The error says why it is not read.
    fn read(&self, halvings: u32) -> Result<FinerMap, String>;
}

pub(in crate::assets) struct FinerMap {
    pub image: Image,
    /// Tells of the parts that could not be read.
    pub warnings: Vec<Diagnostic>,
}

impl PartialEq for dyn MapSource {
    fn eq(&self, other: &Self) -> bool {
        std::ptr::addr_eq(self, other)
    }
}

impl Eq for dyn MapSource {}

impl fmt::Debug for dyn MapSource {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        self.file().fmt(f)
    }
}

impl Source {
    pub fn file(&self) -> &File {
        match self {
            Self::Picture(file, _) | Self::Model(file) => file,
            Self::Map(map) => map.file(),
        }
    }
}

/// The same file, under a name that holds after the program has changed its working folder.
pub(in crate::assets) fn anchored(file: &File) -> File {
    match file.disk_path().map(std::path::absolute) {
        Some(Ok(path)) => File::Disk(path),
        _ => file.clone(),
    }
}

impl Shrunk {
    /// The image for a scene to keep. `averaging` is the rule by which it was halved.
    pub fn kept(self, averaging: Averaging, source: Source) -> Image {
        let Self { image, full_size, halvings, fingerprint } = self;
        let original = Original { size: full_size, halvings, averaging, fingerprint, source, alphas: None };
        Image { original: (halvings > 0).then_some(original), ..image }
    }
}
