//! What one load works with. All text is read first, and then the files that the text names are decoded in parallel.

use std::collections::{BTreeSet, HashSet};
use std::mem::take;
use std::path::{Path, PathBuf};
use std::sync::Arc;

use nalgebra::Matrix4;
use rayon::prelude::*;

use super::cache::{Asset, Cache, Key, Reading};
use super::heightmap_files;
use crate::elevation::{Heightmap, Options};
use crate::error::{Diagnostic, Error};
use crate::files::file::File;
use crate::files::reader::FileReader;
use crate::files::source::Pack;
use crate::files::text::Origin;

/// The memory for the texels of a scene's pictures and models, which their files share equally. That is about twice what
/// `medium` puts on the GPU, so only higher qualities usually have to read a file again.
const KEPT_BYTES: usize = 96 << 20;

/// The state of one load. A load reports every problem that it finds, not only the first.
pub(crate) struct Loader<'a> {
    pub(super) cache: &'a mut Cache,
    pub(super) files: FileReader,
    pub(super) heightmap_overrides: &'a [HeightmapOverride],
    progress: &'a (dyn Fn(f32) + Sync),
    /// This is [`KEPT_BYTES`], but in tests.
    kept_bytes: usize,
    /// The layers that the scene's nodes name for their plants.
    pub(super) planted_layers: BTreeSet<String>,
    requests: Vec<Request>,
    /// The keys of `requests`.
    requested: HashSet<Key>,
    given_heights: Option<GivenHeights>,
}

/// A value that replaces one of the heightmap attributes of every `<Terrain>`.
#[derive(Debug)]
pub(crate) struct HeightmapOverride {
    pub attribute: String,
    pub value: String,
}

/// A file that this load needs decoded.
struct Request {
    key: Key,
    /// The file under the name that messages should use.
    file: File,
    /// The place that named the file first, if a failure is to be reported there.
    origin: Option<Origin>,
}

/// Heights that come from the program, and from no file.
struct GivenHeights {
    heightmap: Arc<Heightmap>,
    unit_cube: Matrix4<f64>,
}

/// The program's heights, once they are in the cache.
pub(super) struct CachedHeights {
    pub key: Key,
    /// The transform that gives the terrain's unit cube the size of these heights.
    pub unit_cube: Matrix4<f64>,
}

impl<'a> Loader<'a> {
    pub fn new(cache: &'a mut Cache) -> Self {
        Self {
            cache,
            files: FileReader::default(),
            heightmap_overrides: &[],
            progress: &|_| {},
            kept_bytes: KEPT_BYTES,
            planted_layers: BTreeSet::new(),
            requests: Vec::new(),
            requested: HashSet::new(),
            given_heights: None,
        }
    }

    /// `progress` hears how far the reading of a heightmap or a photo has come, from 0 to 1.
    pub fn with_progress(mut self, progress: &'a (dyn Fn(f32) + Sync)) -> Self {
        self.progress = progress;
        self
    }

    pub fn with_heightmap_overrides(mut self, overrides: &'a [HeightmapOverride]) -> Self {
        self.heightmap_overrides = overrides;
        self
    }

    /// Lets small pictures stand for large ones.
    #[cfg(test)]
    pub fn with_kept_bytes(mut self, kept_bytes: usize) -> Self {
        self.kept_bytes = kept_bytes;
        self
    }

    /// Reads from `pack`, if there is one, in place of the disk.
    pub fn with_pack(mut self, pack: Option<Arc<Pack>>) -> Self {
        self.files.pack = pack;
        self
    }

    /// Gives heights to the first `<Terrain>` that names no heightmap, in the next scene. `unit_cube` is the transform
    /// that gives that terrain's unit cube the size of the heights.
    pub fn give_heights(&mut self, heightmap: Heightmap, unit_cube: Matrix4<f64>) {
        self.given_heights = Some(GivenHeights { heightmap: Arc::new(heightmap), unit_cube });
    }

    /// Moves the heights of [`Self::give_heights`] into the cache, if no terrain has taken them yet.
    pub(super) fn take_given_heights(&mut self) -> Option<CachedHeights> {
        let GivenHeights { heightmap, unit_cube } = self.given_heights.take()?;
        // No real file has an empty name.
        let key = Key::new(&File::Embedded(String::new()), Reading::Heightmap(Options::default()));
        self.cache.insert(key.clone(), Asset::Heightmap(heightmap));
        Some(CachedHeights { key, unit_cube })
    }

    /// The files on disk that this load has read or looked for. A change to any of them calls for a reload.
    pub fn watched(&self) -> &BTreeSet<PathBuf> {
        &self.files.watched
    }

    /// Ends the load, and returns its warnings and notes. Only a load without errors drops what it did not use from
    /// the cache.
    #[expect(clippy::mutable_key_type, reason = "a packed file is hashed by its path alone")]
    pub fn finish(&mut self) -> Result<Vec<Diagnostic>, Error> {
        self.requests.clear();
        let requested = take(&mut self.requested);
        let diagnostics = self.files.finish()?;
        self.cache.retain(|key| requested.contains(key));
        Ok(diagnostics)
    }

    /// Like [`Self::finish`], but drops nothing from the cache. This is for a load that a scene's load will follow.
    pub(super) fn finish_keeping_cache(&mut self) -> Result<Vec<Diagnostic>, Error> {
        self.requests.clear();
        self.requested.clear();
        self.files.finish()
    }

    /// Asks for a file to be in the cache after [`Self::decode_requests`].
    pub(super) fn request(&mut self, file: File, reading: Reading) -> Key {
        self.request_at(file, reading, None)
    }

    /// As [`Self::request`], but a failure to decode the file is reported at `origin`, if there is one.
    pub(super) fn request_at(&mut self, file: File, reading: Reading, origin: Option<&Origin>) -> Key {
        if reading.has_companions() {
            self.files.watched.extend(heightmap_files::companions_to_watch(&file));
        }
        let key = Key::new(&file, reading);
        if self.requested.insert(key.clone()) {
            self.files.watched.extend(file.identity().disk_path().map(Path::to_owned));
            self.requests.push(Request { key: key.clone(), file, origin: origin.cloned() });
        }
        key
    }

    /// Decodes, in parallel, each requested file that the cache lacks. Failures go into the report.
    pub(super) fn decode_requests(&mut self) {
        self.cache.forget_versions_before(&self.requested);
        self.decode_missing(|key| key.needs().is_empty());
        self.decode_missing(|key| !key.needs().is_empty());
        for request in &self.requests {
            if let Some(dependencies) = self.cache.dependencies(&request.key) {
                self.files.watched.extend(dependencies.tried.iter().cloned());
            }
        }
    }

    /// Decodes the requests that are due. A request is passed over if what it needs has failed.
    fn decode_missing(&mut self, is_due: impl Fn(&Key) -> bool) {
        let cache = &*self.cache;
        let is_missing =
            |key: &Key| !cache.contains(key) && key.needs().iter().all(|needed| cache.contains(needed));
        let missing: Vec<_> =
            self.requests.iter().filter(|request| is_due(&request.key) && is_missing(&request.key)).collect();
        let progress = self.progress;
        let sharers = self.requests.iter().filter(|request| request.key.can_shrink()).count();
        let share = self.kept_bytes / sharers.max(1);
        let listings = &self.files.listings;
        // Files differ greatly in size, so each file is a job of its own.
        let jobs = missing.par_iter().with_max_len(1);
        let results: Vec<_> =
            jobs.map(|request| request.key.decode(&request.file, share, cache, listings, progress)).collect();
        for (request, result) in missing.into_iter().zip(results) {
            match (result, &request.origin) {
                (Ok(asset), _) => self.cache.insert(request.key.clone(), asset),
                (Err(failure), Some(origin)) => {
                    let message = format!("{}: {}", failure.file().display(), failure.message());
                    match failure.help() {
                        Some(help) => self.files.report.error_with_help(origin, message, help),
                        None => self.files.report.error(origin, message),
                    }
                }
                (Err(failure), None) => self.files.report.add(failure),
            }
        }
    }
}
