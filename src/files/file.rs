//! One way to name and read a file, whether it is on disk, built in, or supplied by the host program.

use std::borrow::Cow;
use std::hash::BuildHasher;
use std::io::Read;
use std::path::{Path, PathBuf};
use std::sync::Arc;
use std::time::SystemTime;
use std::{fs, io};

use super::embedded;
use super::source::{Pack, PackedFile, tidied};
use crate::error::Diagnostic;
use crate::process::memory;

/// Where a file is. It need not exist.
#[derive(Debug, Clone, PartialEq, Eq, Hash)]
pub(crate) enum File {
    Disk(PathBuf),
    /// A built-in file, by its path under `data/`.
    Embedded(String),
    /// A file that the host program's own source supplies.
    Packed(PackedFile),
}

/// A value that changes when a file's content does. For a file on disk it is the modification time and the length. For
/// a packed file it is a fixed time and a hash. It is `None` for a file that is built in, or that cannot be read.
pub(crate) type Stamp = Option<(SystemTime, u64)>;

/// What to read of a file that is longer than the limit.
#[derive(Clone, Copy, PartialEq)]
enum IfTooLong {
    ReadStart,
    /// The caller is going to refuse the file, so no bytes need be copied.
    Skip,
}

/// The first bytes of a file.
struct Head {
    bytes: Cow<'static, [u8]>,
    /// The length of the whole file, in bytes.
    file_length: u64,
}

impl File {
    /// The file that `path` names exactly, with no search.
    pub fn new(path: &Path) -> Self {
        match path.to_str().and_then(|path| path.strip_prefix(embedded::PREFIX)) {
            Some(inner) => Self::Embedded(inner.to_owned()),
            None => Self::Disk(path.to_owned()),
        }
    }

    /// Like [`Self::new`], but where there is a `pack`, that takes the place of the disk.
    pub fn in_pack(path: &Path, pack: Option<&Arc<Pack>>) -> Self {
        match (Self::new(path), pack) {
            (Self::Disk(path), Some(pack)) => Self::Packed(pack.file(tidied(&path.to_string_lossy()))),
            (file, _) => file,
        }
    }

    /// What messages call the file.
    pub fn name(&self) -> PathBuf {
        match self {
            Self::Disk(path) => path.clone(),
            Self::Embedded(path) => format!("{}{path}", embedded::PREFIX).into(),
            Self::Packed(file) => file.path.clone().into(),
        }
    }

    /// The file of this name in the same folder.
    pub fn beside(&self, name: &str) -> Self {
        let sibling = |path: &str| {
            let name_start = path.rfind('/').map_or(0, |slash| slash + 1);
            format!("{}{name}", &path[..name_start])
        };
        match self {
            Self::Disk(path) => Self::Disk(path.with_file_name(name)),
            Self::Embedded(path) => Self::Embedded(sibling(path)),
            Self::Packed(file) => Self::Packed(file.pack.file(sibling(&file.path))),
        }
    }

    pub fn disk_path(&self) -> Option<&Path> {
        match self {
            Self::Disk(path) => Some(path),
            Self::Embedded(_) | Self::Packed(_) => None,
        }
    }

    /// A value that is equal for all paths to one file, also through links.
    pub fn identity(&self) -> Self {
        match self.disk_path().map(Path::canonicalize) {
            Some(Ok(real_path)) => Self::Disk(real_path),
            _ => self.clone(),
        }
    }

    pub fn stamp(&self) -> Stamp {
        if let Self::Packed(file) = self {
            let hash = foldhash::quality::FixedState::default().hash_one(file.content().ok()?);
            return Some((SystemTime::UNIX_EPOCH, hash));
        }
        let metadata = self.disk_path()?.metadata().ok()?;
        Some((metadata.modified().ok()?, metadata.len()))
    }

    /// The whole file. It is an error if the file is longer than `limit` bytes.
    pub fn read(&self, limit: u64) -> Result<Cow<'static, [u8]>, Diagnostic> {
        let head = self.head(limit, IfTooLong::Skip).map_err(|error| self.unreadable(&error))?;
        if head.file_length > limit {
            let message =
                format!("the file has {} bytes; the limit is {} MiB", head.file_length, limit >> 20);
            return Err(Diagnostic::error(self.name(), message));
        }
        Ok(head.bytes)
    }

    /// At most the first `limit` bytes of the file.
    pub fn read_start(&self, limit: u64) -> Result<Cow<'static, [u8]>, Diagnostic> {
        let head = self.head(limit, IfTooLong::ReadStart).map_err(|error| self.unreadable(&error))?;
        Ok(head.bytes)
    }

    fn unreadable(&self, error: &io::Error) -> Diagnostic {
        Diagnostic::error(self.name(), format!("cannot read the file: {error}"))
    }

    /// Reads at most `limit` bytes.
    fn head(&self, limit: u64, if_too_long: IfTooLong) -> io::Result<Head> {
        let is_wanted = |file_length: u64| file_length <= limit || if_too_long == IfTooLong::ReadStart;
        match self {
            Self::Embedded(path) => {
                let bytes = embedded::bytes(path).ok_or_else(|| io::Error::other("no such built-in file"))?;
                let end = bytes.len().min(limit as usize);
                Ok(Head { bytes: bytes[..end].into(), file_length: bytes.len() as u64 })
            }
            Self::Packed(file) => {
                let bytes = file.content().map_err(io::Error::other)?;
                let file_length = bytes.len() as u64;
                let end = if is_wanted(file_length) { file_length.min(limit) as usize } else { 0 };
                let mut copy = memory::with_capacity(end)?;
                copy.extend_from_slice(&bytes[..end]);
                Ok(Head { bytes: copy.into(), file_length })
            }
            Self::Disk(path) => {
                // The kind of file is checked first, since opening a pipe would wait for ever.
                let metadata = path.metadata()?;
                if !metadata.is_file() {
                    let kind = if metadata.is_dir() { "a folder" } else { "not a regular file" };
                    return Err(io::Error::other(format!("it is {kind}")));
                }
                let file_length = metadata.len();
                let mut bytes = Vec::new();
                if is_wanted(file_length) {
                    bytes = memory::with_capacity(file_length.min(limit) as usize)?;
                    fs::File::open(path)?.take(limit).read_to_end(&mut bytes)?;
                }
                Ok(Head { bytes: bytes.into(), file_length })
            }
        }
    }
}
