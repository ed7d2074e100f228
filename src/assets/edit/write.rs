//! Writes files so that no reader ever sees half of one.

use std::fs;
use std::io::{self, Write};
use std::path::Path;

use crate::error::Diagnostic;

/// Swaps new content in under the file that `path` leads to, with the permissions that it had.
pub(super) fn replace(path: &Path, bytes: &[u8]) -> Result<(), Diagnostic> {
    let swap = || {
        let target = path.canonicalize()?;
        let metadata = target.metadata()?;
        // A rename would get round the protection.
        if metadata.permissions().readonly() {
            return Err(io::Error::other("it is read-only"));
        }
        let mut file =
            tempfile::NamedTempFile::with_prefix_in(".corrie-", target.parent().unwrap_or(&target))?;
        file.write_all(bytes)?;
        #[cfg(unix)]
        {
            use std::os::unix::fs::{MetadataExt, fchown};
            // Only the superuser may give a file away, so this is done as far as it is allowed.
            fchown(&file, None, Some(metadata.gid())).ok();
            fchown(&file, Some(metadata.uid()), None).ok();
        }
        file.as_file().set_permissions(metadata.permissions())?;
        file.as_file().sync_all()?;
        file.persist(&target).map(drop).map_err(|error| error.error)
    };
    swap().map_err(|error| failure(path, &error))
}

/// Writes a new file under the first free name of `stem`, `stem-2` and so on, and returns that name.
pub(super) fn create(folder: &Path, stem: &str, suffix: &str, bytes: &[u8]) -> Result<String, Diagnostic> {
    let mut name = format!("{stem}{suffix}");
    let mut number = 1;
    loop {
        let path = folder.join(&name);
        match fs::File::create_new(&path) {
            Ok(mut file) => {
                let written = file.write_all(bytes).and_then(|()| file.sync_all());
                return written.map(|()| name).map_err(|error| failure(&path, &error));
            }
            Err(error) if error.kind() == io::ErrorKind::AlreadyExists => number += 1,
            Err(error) => return Err(failure(&path, &error)),
        }
        name = format!("{stem}-{number}{suffix}");
    }
}

fn failure(path: &Path, error: &io::Error) -> Diagnostic {
    Diagnostic::error(path, format!("cannot write the file: {error}"))
}
