//! Finds and reads the other files that a model names: its materials, buffers and textures.

use std::borrow::Cow;
use std::cell::RefCell;
use std::collections::BTreeSet;
use std::path::PathBuf;
use std::sync::Arc;

use crate::assets::image::{self, Image, TextureUsage};
use crate::assets::model_textures::ModelTextures;
use crate::files::file::{File, Stamp};
use crate::files::listings::Listings;
use crate::files::lookup;

/// The most warnings that are kept about one model.
const MAX_WARNINGS: usize = 100;

/// What a decoded model was made from, beside its own file.
#[derive(Debug, Clone, Default)]
pub(in crate::assets) struct Dependencies {
    read: Vec<StampedFile>,
    /// Whether some file was not found. It may have appeared since.
    is_incomplete: bool,
    /// Every path on disk at which a file was looked for.
    pub tried: BTreeSet<PathBuf>,
}

/// A file, with the stamp that it had when it was read.
#[derive(Debug, Clone)]
struct StampedFile {
    file: File,
    stamp: Stamp,
}

impl Dependencies {
    /// Whether every file was found, and none has changed since it was read.
    pub fn are_unchanged(&self) -> bool {
        !self.is_incomplete && self.read.iter().all(|read| read.file.stamp() == read.stamp)
    }
}

/// A file that a model names, with its content.
pub(super) struct Neighbour {
    pub file: File,
    pub bytes: Cow<'static, [u8]>,
}

/// Reads the files that one model names, and keeps a record of them.
pub(in crate::assets) struct Neighbours<'a> {
    /// The model's own file.
    pub file: &'a File,
    pub textures: ModelTextures,
    listings: Listings,
    pub dependencies: RefCell<Dependencies>,
    /// Messages about the materials and textures that could not be read.
    pub(super) warnings: RefCell<Vec<String>>,
    /// What the model holds that is not drawn, such as "animations".
    pub(super) left_out: RefCell<BTreeSet<String>>,
}

impl<'a> Neighbours<'a> {
    pub fn of(file: &'a File, textures: ModelTextures) -> Self {
        Self {
            file,
            textures,
            listings: Listings::default(),
            dependencies: RefCell::default(),
            warnings: RefCell::default(),
            left_out: RefCell::default(),
        }
    }

    /// Searches with the `listings` of a load, which may have many models in one folder.
    pub fn with_listings(self, listings: &Listings) -> Self {
        Self { listings: listings.clone(), ..self }
    }

    /// Finds and reads the file that the path `written`, in the file `from`, leads to. Exporters write the paths of
    /// their own machine, so the bare name of the file is tried too.
    pub(super) fn read(&self, written: &str, from: &File) -> Result<Neighbour, String> {
        // Windows would fetch a path that starts with two slashes from the network.
        if written.contains("://") || written.trim().replace('\\', "/").starts_with("//") {
            return Err(format!("`{written}` is a URL, and only files are read"));
        }
        let dependencies = &mut *self.dependencies.borrow_mut();
        let bare_name = written.rsplit(['/', '\\']).next().unwrap_or(written);
        let names = [written, bare_name];
        let found = names
            .into_iter()
            .find_map(|name| lookup::find(name, from, &self.listings, &mut dependencies.tried));
        dependencies.is_incomplete |= found.is_none();
        let file = found.ok_or_else(|| format!("cannot find `{written}`"))?;
        dependencies.read.push(StampedFile { file: file.clone(), stamp: file.stamp() });
        let bytes =
            file.read(image::MAX_BYTES).map_err(|failure| format!("`{written}`: {}", failure.message()))?;
        Ok(Neighbour { file, bytes })
    }

    /// Like [`Self::read`], but also decodes the file as a texture of colours.
    pub(super) fn image(&self, written: &str, from: &File) -> Result<Image, String> {
        let Neighbour { file, bytes } = self.read(written, from)?;
        Image::decode(&file.name(), &bytes, TextureUsage::Colour)
            .map_err(|cause| format!("`{written}`: {cause}"))
    }

    /// The image that the mesh is to hold for a finished texture, which may be a smaller one. Like [`Self::optional`],
    /// this turns an error into a warning.
    pub(super) fn keep(&self, texture: Image) -> Option<Arc<Image>> {
        self.optional("a texture", self.textures.keep(texture, self.file)).map(Arc::new)
    }

    /// Turns an error into a warning that the mesh lacks `what`. A model is still drawn if its materials or textures
    /// cannot be read.
    pub(super) fn optional<T>(&self, what: &str, result: Result<T, String>) -> Option<T> {
        if let Err(cause) = &result {
            self.warn(format!("the mesh lacks {what}: {cause}"));
        }
        result.ok()
    }

    /// Records a fault that does not keep the model from being drawn. Equal messages are shown once.
    pub(super) fn warn(&self, message: String) {
        let mut warnings = self.warnings.borrow_mut();
        if warnings.len() < MAX_WARNINGS && !warnings.contains(&message) {
            warnings.push(message);
        }
    }

    /// Records that the model holds something that is not drawn. `what` is an item for a list, such as "animations",
    /// "normal maps", "cameras" or "points and lines". All of a file's items make one note.
    pub(super) fn leave_out(&self, what: &str) {
        self.left_out.borrow_mut().insert(what.to_owned());
    }
}
