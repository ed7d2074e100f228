//! What a path that is to be written leads to.

use std::fs::{self, File, Metadata};
use std::io::{self, ErrorKind, Write};
use std::path::{self, Component, Path, PathBuf, Prefix};

/// The longest chain of links that is followed, as on Linux.
const MOST_LINKS: usize = 40;
/// The folders that show a process its own open files, by their numbers. `/dev/stdout` is a link into one of them.
const DESCRIPTOR_FOLDERS: [&str; 2] = ["/dev/fd", "/proc/self/fd"];

pub(super) enum Destination {
    Stream(Stream),
    /// Nothing is at this path yet.
    NewFile(PathBuf),
    /// A regular file that may be written. `target` is no link.
    EarlierFile {
        target: PathBuf,
        metadata: Metadata,
    },
}

/// A pipe, a device, or a file that the shell has opened for us. Renaming a file over it would not reach its reader.
pub(super) enum Stream {
    StandardOutput,
    Other(PathBuf),
}

impl Destination {
    /// Fails for a folder, and for a file that may not be written. `-` stands for standard output.
    pub fn of(path: &Path) -> io::Result<Self> {
        if path.as_os_str() == "-" {
            return Ok(Self::Stream(Stream::StandardOutput));
        }
        if is_windows_device(path) {
            return Ok(Self::Stream(Stream::Other(path.to_owned())));
        }
        // Links are followed one by one, since the last may lead to a file that does not exist yet.
        let mut target = path.to_owned();
        for _ in 0..=MOST_LINKS {
            if is_open_descriptor(&target) {
                let is_output = target.ends_with("1");
                return Ok(Self::Stream(if is_output {
                    Stream::StandardOutput
                } else {
                    Stream::Other(target)
                }));
            }
            match target.symlink_metadata() {
                Ok(metadata) if metadata.is_symlink() => {
                    target = folder_of(&target).join(fs::read_link(&target)?);
                }
                Ok(metadata) => return Self::existing(target, metadata),
                // The links under `/proc` can lead to a pipe, although their text names no file.
                Err(_) if path.metadata().is_ok_and(|metadata| !metadata.is_file()) => {
                    return Ok(Self::Stream(Stream::Other(path.to_owned())));
                }
                Err(error) if error.kind() == ErrorKind::NotFound => return Self::absent(target),
                Err(error) => return Err(error),
            }
        }
        Err(io::Error::other("its links lead round in a circle"))
    }

    fn absent(target: PathBuf) -> io::Result<Self> {
        if target.to_string_lossy().ends_with(path::is_separator) {
            return Err(io::Error::other("that is the name of a folder"));
        }
        Ok(Self::NewFile(target))
    }

    fn existing(target: PathBuf, metadata: Metadata) -> io::Result<Self> {
        if metadata.is_dir() {
            return Err(io::Error::other("it is a folder"));
        }
        if !metadata.is_file() {
            return Ok(Self::Stream(Stream::Other(target)));
        }
        // A rename would succeed even on a read-only file, or on another user's, and so get round its protection.
        if metadata.permissions().readonly() {
            return Err(io::Error::other("it is read-only"));
        }
        File::options().write(true).open(&target)?;
        Ok(Self::EarlierFile { target, metadata })
    }
}

impl Stream {
    pub fn open(&self) -> io::Result<Box<dyn Write>> {
        Ok(match self {
            // Opened anew, a redirected output would get a position of its own, and later text would overwrite ours.
            Self::StandardOutput => Box::new(io::stdout()),
            // Appending keeps what a redirected file holds already.
            Self::Other(path) => Box::new(File::options().write(true).append(cfg!(unix)).open(path)?),
        })
    }
}

/// The folder that holds `path`. For a bare name, that is the current folder.
pub(super) fn folder_of(path: &Path) -> &Path {
    path.parent().filter(|folder| !folder.as_os_str().is_empty()).unwrap_or(Path::new("."))
}

fn is_open_descriptor(path: &Path) -> bool {
    let Ok(folder) = folder_of(path).canonicalize() else { return false };
    let is_this_folder = |known: &&str| Path::new(known).canonicalize().is_ok_and(|known| known == folder);
    DESCRIPTOR_FOLDERS.iter().any(is_this_folder) && path.exists()
}

/// Whether `path` is a name such as `NUL` or `\\.\pipe\frames`, on Windows.
fn is_windows_device(path: &Path) -> bool {
    let Ok(absolute) = path::absolute(path) else { return false };
    let Some(Component::Prefix(prefix)) = absolute.components().next() else { return false };
    matches!(prefix.kind(), Prefix::DeviceNS(_))
}
