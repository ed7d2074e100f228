//! The temporary files, named `.corrie-XXXXXX`, and the clearing of those that a killed process has left.
//!
//! A process holds a lock on its temporary file, and the system lifts that lock however the process ends. So a file
//! that can be locked is stale. On Windows, keeping the file open does the same job.

use std::cell::RefCell;
use std::fs::{self, File, Metadata, TryLockError};
use std::io::{self, ErrorKind};
use std::path::{Path, PathBuf};
use std::time::Duration;

use tempfile::NamedTempFile;

use super::destination::folder_of;

const PREFIX: &str = ".corrie-";
/// How many random letters and digits follow [`PREFIX`].
const RANDOM_LENGTH: usize = 6;
/// On a file system without locks, a temporary file is stale once it has not been written for this long.
const STALE_AGE: Duration = Duration::from_secs(60 * 60);

thread_local! {
    /// The file that this thread wrote last.
    static LAST_TARGET: RefCell<PathBuf> = RefCell::default();
}

/// An empty, locked file in the folder of `target`, which is deleted when it is dropped. It has the owner and the
/// permissions of the `earlier` file, or else those of any new file.
pub(super) fn beside(target: &Path, earlier: Option<&Metadata>) -> io::Result<NamedTempFile> {
    let mut options = File::options();
    options.write(true).create_new(true);
    #[cfg(unix)]
    if earlier.is_some() {
        // The earlier file may be private, so nobody else may open this one before it has the same permissions.
        std::os::unix::fs::OpenOptionsExt::mode(&mut options, 0o600);
    }
    // The builder answers this error by trying another name.
    let try_another_name = || Err(ErrorKind::AlreadyExists.into());
    let create = |path: &Path| {
        if !has_temporary_name(path) {
            return try_another_name();
        }
        let file = options.open(path)?;
        // Until the file is locked, another process may take it for stale.
        let is_lost =
            cfg!(unix) && (matches!(file.try_lock(), Err(TryLockError::WouldBlock)) || !path.exists());
        if is_lost { try_another_name() } else { Ok(file) }
    };
    let file = tempfile::Builder::new()
        .prefix(PREFIX)
        .rand_bytes(RANDOM_LENGTH)
        .make_in(folder_of(target), create)?;
    if let Some(earlier) = earlier {
        copy_permissions(earlier, file.as_file());
    }
    Ok(file)
}

/// Failures are ignored. Only the superuser may give a file away, and a memory stick has no permissions to set.
fn copy_permissions(from: &Metadata, to: &File) {
    #[cfg(unix)]
    {
        use std::os::unix::fs::{MetadataExt, fchown};
        fchown(to, None, Some(from.gid())).ok();
        fchown(to, Some(from.uid()), None).ok();
    }
    to.set_permissions(from.permissions()).ok();
}

/// Deletes the stale temporary files in the folder of `target`. Failures are ignored, since they harm no write.
///
/// Of a run of numbered files, only the first does this. Listing the folder for each would take quadratic time.
pub(super) fn clear_stale_beside(target: &Path) {
    if differ_in_number(&LAST_TARGET.replace(target.to_owned()), target) {
        return;
    }
    let Ok(entries) = folder_of(target).read_dir() else { return };
    for entry in entries.flatten() {
        let path = entry.path();
        if has_temporary_name(&path) && entry.file_type().is_ok_and(|kind| kind.is_file()) {
            delete_if_stale(&path).ok();
        }
    }
}

/// Whether two paths are in one folder, and their names differ in their digits alone.
fn differ_in_number(first: &Path, second: &Path) -> bool {
    let without_digits =
        |path: &Path| path.file_name().map(|name| name.to_string_lossy().replace(char::is_numeric, ""));
    first != second && first.parent() == second.parent() && without_digits(first) == without_digits(second)
}

/// A name that could be a word, such as `.corrie-backup` or `.corrie-Backup`, is left to the user.
fn has_temporary_name(path: &Path) -> bool {
    let name = path.file_name().and_then(|name| name.to_str());
    let Some(random) = name.and_then(|name| name.strip_prefix(PREFIX)) else { return false };
    let is_word = random.starts_with(char::is_alphabetic) && random.chars().skip(1).all(char::is_lowercase);
    random.len() == RANDOM_LENGTH && random.chars().all(|symbol| symbol.is_ascii_alphanumeric()) && !is_word
}

fn delete_if_stale(path: &Path) -> io::Result<()> {
    let mut options = File::options();
    // A network drive locks only files that are open for writing.
    options.write(true);
    #[cfg(windows)]
    {
        /// With this flag alone, opening fails while another process has the file open.
        const FILE_SHARE_DELETE: u32 = 4;
        std::os::windows::fs::OpenOptionsExt::share_mode(&mut options, FILE_SHARE_DELETE);
    }
    let file = options.open(path)?;
    let is_stale = match file.try_lock() {
        Ok(()) => true,
        Err(TryLockError::WouldBlock) => false,
        Err(TryLockError::Error(_)) => {
            file.metadata()?.modified()?.elapsed().is_ok_and(|age| age > STALE_AGE)
        }
    };
    if is_stale { fs::remove_file(path) } else { Ok(()) }
}
