//! Writes files so that no reader ever sees half of one.

use std::fs;
use std::io::{self, Write};
use std::path::Path;

use crate::error::Diagnostic;

/// Replaces the content of the file that `path` leads to, and keeps the file's permissions.
pub fn replace(path: &Path, bytes: &[u8]) -> Result<(), Diagnostic> {
    write_and_rename(path, bytes).map_err(|error| failure(path, &error))
}

/// Writes a temporary file beside the target, and renames it over the target. That swaps the content in one step.
fn write_and_rename(path: &Path, bytes: &[u8]) -> io::Result<()> {
    // If `path` is a link, the file behind it is replaced, and the link stays.
    let Ok(target) = path.canonicalize() else { return fs::write(path, bytes) };
    let metadata = target.metadata()?;
    // A rename would succeed even on a read-only file, and so get round its protection.
    if metadata.permissions().readonly() {
        return Err(io::Error::other("it is read-only"));
    }
    let folder = target.parent().unwrap_or(&target);
    let mut file = tempfile::NamedTempFile::with_prefix_in(".corrie-", folder)?;
    file.write_all(bytes)?;
    #[cfg(unix)]
    {
        use std::os::unix::fs::{MetadataExt, fchown};
        // Only the superuser may give a file away, so the group and the owner are each kept as far as is allowed.
        fchown(&file, None, Some(metadata.gid())).ok();
        fchown(&file, Some(metadata.uid()), None).ok();
    }
    file.as_file().set_permissions(metadata.permissions())?;
    file.as_file().sync_all()?;
    file.persist(&target).map_err(|failed| failed.error)?;
    Ok(())
}

/// Writes a new file in `folder`, and returns its name. That is the first free name of `stem`, `stem-2` and so on,
/// followed by `suffix`.
pub(crate) fn create(folder: &Path, stem: &str, suffix: &str, bytes: &[u8]) -> Result<String, Diagnostic> {
    let mut number = 1;
    loop {
        let name = if number == 1 { format!("{stem}{suffix}") } else { format!("{stem}-{number}{suffix}") };
        let path = folder.join(&name);
        match fs::File::create_new(&path) {
            Ok(mut file) => {
                file.write_all(bytes)
                    .and_then(|()| file.sync_all())
                    .map_err(|error| failure(&path, &error))?;
                return Ok(name);
            }
            Err(error) if error.kind() == io::ErrorKind::AlreadyExists => number += 1,
            Err(error) => return Err(failure(&path, &error)),
        }
    }
}

fn failure(path: &Path, error: &io::Error) -> Diagnostic {
    Diagnostic::error(path, format!("cannot write the file: {error}"))
}
