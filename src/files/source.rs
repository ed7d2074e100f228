//! Files that a program supplies itself, from memory or from an asset pack.

use std::borrow::{Borrow, Cow};
use std::collections::HashMap;
use std::hash::{BuildHasher, Hash, Hasher};
use std::sync::{Arc, Mutex, PoisonError};
use std::{fmt, io};

/// Where a [`Loader`](crate::Loader) reads scenes, materials, shaders, textures, meshes and heightmaps, in place of
/// the disk. A `HashMap` from paths to bytes is one.
///
/// ```
/// use std::collections::HashMap;
///
/// let material = r#"<Material><Sampler name="grassMap" map="builtin:textures/grass.jpg" /></Material>"#;
/// let mut loader = corrie::Loader::new();
/// loader.source(HashMap::from([("lawn.xml", material)]));
/// let scene = loader.open_on_heights("lawn.xml", &[1.0, 2.0, 3.0, 4.0], 2, [10.0, 10.0])?;
/// assert_eq!(scene.height_at(10.0, 10.0).map(f64::round), Some(4.0));
/// # Ok::<(), corrie::Error>(())
/// ```
pub trait FileSource: Send + Sync {
    /// The whole of a file. `path` is relative, with `/` between its parts and no `.` or `..` among them.
    ///
    /// A name is looked for in several folders, so an error of the kind `NotFound` is usual. Any other is reported.
    /// A renderer may ask for a large texture or its model again, on any thread, to draw it at a high quality.
    fn read(&self, path: &str) -> io::Result<Cow<'_, [u8]>>;
}

impl<K, V, S> FileSource for HashMap<K, V, S>
where
    K: Borrow<str> + Eq + Hash + Send + Sync,
    V: AsRef<[u8]> + Send + Sync,
    S: BuildHasher + Send + Sync,
{
    fn read(&self, path: &str) -> io::Result<Cow<'_, [u8]>> {
        self.get(path).map(|bytes| bytes.as_ref().into()).ok_or_else(|| io::ErrorKind::NotFound.into())
    }
}

/// What a source gave for one path.
type Content = Result<Arc<[u8]>, Arc<io::Error>>;

/// A source, and what the current load has read from it. A load asks the source for each file only once.
pub(crate) struct Pack {
    source: Box<dyn FileSource>,
    contents: Mutex<HashMap<String, Content>>,
}

impl Pack {
    pub fn new(source: impl FileSource + 'static) -> Arc<Self> {
        Arc::new(Self { source: Box::new(source), contents: Mutex::default() })
    }

    /// Ends a load, so that the next load asks the source again.
    pub fn forget(&self) {
        self.contents.lock().unwrap_or_else(PoisonError::into_inner).clear();
    }

    /// The file at a `path` that is already [`tidied`]. The file need not exist.
    pub fn file(self: &Arc<Self>, path: String) -> PackedFile {
        PackedFile { path, pack: self.clone() }
    }
}

/// A path in a host program's source of files.
#[derive(Clone)]
pub(crate) struct PackedFile {
    pub path: String,
    pub pack: Arc<Pack>,
}

impl PackedFile {
    pub fn content(&self) -> Content {
        let mut contents = self.pack.contents.lock().unwrap_or_else(PoisonError::into_inner);
        let read = || self.pack.source.read(&self.path).map(Arc::from).map_err(Arc::new);
        contents.entry(self.path.clone()).or_insert_with(read).clone()
    }

    /// A file that the source fails to read also counts as existing, so that its error gets reported.
    pub fn exists(&self) -> bool {
        !self.content().is_err_and(|error| error.kind() == io::ErrorKind::NotFound)
    }
}

/// Only the paths are compared. A loader has one source at a time, and tells versions of a file apart by their content.
impl PartialEq for PackedFile {
    fn eq(&self, other: &Self) -> bool {
        self.path == other.path
    }
}

impl Eq for PackedFile {}

impl Hash for PackedFile {
    fn hash<H: Hasher>(&self, state: &mut H) {
        self.path.hash(state);
    }
}

impl fmt::Debug for PackedFile {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        self.path.fmt(f)
    }
}

/// `path` as a [`FileSource`] takes it: relative, with forward slashes between its parts, and with no `.` or `..`.
pub(crate) fn tidied(path: &str) -> String {
    let mut parts = Vec::new();
    for part in path.split(['/', '\\']) {
        match part {
            "" | "." => {}
            ".." => drop(parts.pop()),
            _ => parts.push(part),
        }
    }
    parts.join("/")
}
