//! Writes files so that no reader ever sees half of one, and no failure destroys an earlier one.
//!
//! The content goes into a temporary file beside the target, which is then renamed. That swaps the content in one step.

mod destination;
mod in_place;
mod temporary;
#[cfg(test)]
mod tests;

use std::fs::{File, Metadata};
use std::io::{self, Cursor, ErrorKind, Read, Seek, Write};
use std::path::{Path, PathBuf};

use tempfile::NamedTempFile;

use crate::error::Diagnostic;
use destination::{Destination, Stream, folder_of};

/// Makes `bytes` the content of the file that `path` leads to. An earlier file keeps its permissions, and a link stays
/// a link. A pipe or a device just gets the bytes.
pub fn replace(path: &Path, bytes: &[u8]) -> Result<(), Diagnostic> {
    replace_from(path, &mut Cursor::new(bytes))
}

/// Like [`replace`], for content that may not fit in memory. All of `content` is written, from its start.
pub fn replace_from(path: &Path, content: &mut (impl Read + Seek)) -> Result<(), Diagnostic> {
    let mut write = || {
        content.rewind()?;
        match Destination::of(path)? {
            Destination::Stream(stream) => {
                let mut stream = stream.open()?;
                io::copy(content, &mut stream)?;
                stream.flush()
            }
            Destination::NewFile(target) => write_and_rename(&target, None, content),
            Destination::EarlierFile { target, metadata } => {
                match write_and_rename(&target, Some(&metadata), content) {
                    Err(error) if forbids_renaming(&error) => in_place::overwrite(&target, content),
                    outcome => outcome,
                }
            }
        }
    };
    write().map_err(|error| failure(path, &error))
}

/// Fails if [`replace`] is sure to fail, so that a command can say so before it starts long work. No file is changed.
pub fn check(path: &Path) -> Result<(), Diagnostic> {
    let outcome = Destination::of(path).and_then(|destination| match destination {
        Destination::NewFile(target) => temporary::beside(&target, None).map(drop),
        // Opening a pipe would wait for its reader, and closing it again would end that reader's input.
        Destination::Stream(_) | Destination::EarlierFile { .. } => Ok(()),
    });
    outcome.map_err(|error| failure(path, &error))
}

/// Whether `path` is a pipe or a device, which can take one picture after another.
pub fn is_stream(path: &Path) -> bool {
    matches!(Destination::of(path), Ok(Destination::Stream(_)))
}

/// Whether `path` leads to this process's own standard output, where any text would become part of the content.
pub fn is_standard_output(path: &Path) -> bool {
    matches!(Destination::of(path), Ok(Destination::Stream(Stream::StandardOutput)))
}

/// Opens a path for which [`is_stream`] holds. The caller has to flush it.
pub fn open_stream(path: &Path) -> Result<Box<dyn Write>, Diagnostic> {
    let outcome = Destination::of(path).and_then(|destination| match destination {
        Destination::Stream(stream) => stream.open(),
        Destination::NewFile(_) | Destination::EarlierFile { .. } => Err(io::Error::other("it is no pipe")),
    });
    outcome.map_err(|error| failure(path, &error))
}

/// Writes a new file in `folder`, and returns its name. That is the first free name of `stem`, `stem-2` and so on,
/// followed by `suffix`.
pub(crate) fn create(folder: &Path, stem: &str, suffix: &str, bytes: &[u8]) -> Result<String, Diagnostic> {
    let later_names = (2_u64..).map(|number| folder.join(format!("{stem}-{number}{suffix}")));
    let path = create_new(&folder.join(format!("{stem}{suffix}")), later_names, &mut &*bytes)?;
    Ok(path.file_name().unwrap_or_default().to_string_lossy().into_owned())
}

/// Writes a new file, and never replaces one. If `path` is taken, the file gets the first free path of `alternatives`,
/// which must lie in the same folder. Returns the path that it got.
pub fn create_new(
    path: &Path,
    alternatives: impl IntoIterator<Item = PathBuf>,
    content: &mut impl Read,
) -> Result<PathBuf, Diagnostic> {
    let mut file = filled_temporary(path, None, content).map_err(|error| failure(path, &error))?;
    for candidate in std::iter::once(path.to_owned()).chain(alternatives) {
        match rename_if_free(file, &candidate) {
            Ok(Renaming::Done) => return Ok(candidate),
            Ok(Renaming::NameTaken(unmoved)) => file = unmoved,
            Err(error) => return Err(failure(&candidate, &error)),
        }
    }
    Err(failure(path, &io::Error::other("it already exists")))
}

/// `earlier` describes the file that is at `target` now, if there is one.
fn write_and_rename(target: &Path, earlier: Option<&Metadata>, content: &mut impl Read) -> io::Result<()> {
    filled_temporary(target, earlier, content)?.persist(target)?;
    Ok(())
}

fn filled_temporary(
    target: &Path,
    earlier: Option<&Metadata>,
    content: &mut impl Read,
) -> io::Result<NamedTempFile> {
    // Leftovers go first, since they may be what fills the disk.
    temporary::clear_stale_beside(target);
    let mut file = temporary::beside(target, earlier)?;
    io::copy(content, file.as_file_mut())?;
    // Some file systems admit only now that they are full.
    file.as_file().sync_all()?;
    Ok(file)
}

/// Whether an error may leave a file writable where it is: its folder is read-only or another user's, or the file is
/// mounted by itself, as in a container.
fn forbids_renaming(error: &io::Error) -> bool {
    matches!(
        error.kind(),
        ErrorKind::PermissionDenied | ErrorKind::ReadOnlyFilesystem | ErrorKind::ResourceBusy
    )
}

enum Renaming {
    Done,
    NameTaken(NamedTempFile),
}

fn rename_if_free(file: NamedTempFile, target: &Path) -> io::Result<Renaming> {
    let Err(refusal) = file.persist_noclobber(target) else { return Ok(Renaming::Done) };
    // Some file systems cannot rename on that condition. There, an empty file claims the name first.
    match File::create_new(target).map(drop) {
        Ok(()) => {
            refusal.file.persist(target).inspect_err(|_| drop(std::fs::remove_file(target)))?;
            Ok(Renaming::Done)
        }
        Err(error) if error.kind() == ErrorKind::AlreadyExists => Ok(Renaming::NameTaken(refusal.file)),
        Err(error) => Err(error),
    }
}

fn failure(path: &Path, error: &io::Error) -> Diagnostic {
    let folder = folder_of(path);
    let cause = if error.kind() == ErrorKind::NotFound && !folder.exists() {
        format!("the folder {} does not exist", folder.display())
    } else {
        error.to_string()
    };
    Diagnostic::error(path, format!("cannot write the file: {cause}"))
}
