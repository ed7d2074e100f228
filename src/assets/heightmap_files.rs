//! Finds and reads a heightmap together with its sidecars or its tiles, on disk or in a program's own source.
//! A photo has the same sidecars.

use std::hash::BuildHasher;
use std::path::{Path, PathBuf};

use crate::elevation::{self, Heightmap, Options, Source};
use crate::error::Diagnostic;
use crate::files::file::{File, Stamp};

/// The largest heightmap that is read from elsewhere than the disk, in bytes. The largest grid of floats fits.
const MOST_BYTES: u64 = 2 << 30;
/// The most entries of a folder that are looked at. This is more than a folder of tiles may have.
const MOST_FILES: usize = 1 << 17;

/// `progress` hears how far the reading has come, from 0 to 1.
pub(crate) fn read_heightmap(
    file: &File,
    options: &Options,
    progress: &(dyn Fn(f32) + Sync),
) -> Result<Heightmap, Diagnostic> {
    let read = |source: Source| elevation::read(&file.name(), source, options, progress);
    let read_sidecar = |name: &str, most_bytes| Some(file.beside(name).read(most_bytes).ok()?.into_owned());
    match file.disk_path() {
        Some(path) => read(Source::File(path)),
        None => read(Source::Among(&file.read(MOST_BYTES)?, &read_sidecar)),
    }
}

/// The other files on which a heightmap's heights may depend. Most of them do not exist.
pub(crate) fn companions(file: &File) -> Vec<File> {
    let path = file.name();
    // The heightmap may itself be a folder of tiles. An ArcInfo grid is all the files of the folder around it.
    let is_arcinfo = path.extension().is_some_and(|extension| extension.eq_ignore_ascii_case("adf"));
    let folder = if is_arcinfo { file.disk_path().and_then(Path::parent) } else { file.disk_path() };
    if let Some(Ok(entries)) = folder.map(Path::read_dir) {
        let mut paths: Vec<PathBuf> = entries.take(MOST_FILES).flatten().map(|entry| entry.path()).collect();
        paths.retain(|other| *other != path && other.is_file());
        paths.sort();
        return paths.into_iter().map(File::Disk).collect();
    }
    let sidecars = elevation::sidecar_names(&path.file_name().unwrap_or_default().to_string_lossy());
    sidecars.iter().map(|name| file.beside(name)).collect()
}

/// The absolute paths of those [`companions`] that would lie on the disk.
pub(crate) fn companions_to_watch(file: &File) -> Vec<PathBuf> {
    companions(file).iter().filter_map(|other| std::path::absolute(other.disk_path()?).ok()).collect()
}

/// A stamp that changes when the heightmap or any of its companions does.
pub(super) fn stamp(file: &File) -> Stamp {
    let (time, length) = file.stamp()?;
    let others: Vec<_> = companions(file).iter().map(File::stamp).collect();
    Some((time, foldhash::quality::FixedState::default().hash_one((length, others))))
}

/// A path to the same place that ends in a name. A scene names its heightmap by the last part of its path, which
/// `.` and `..` lack.
pub(crate) fn with_own_name(path: &Path) -> PathBuf {
    if path.file_name().is_none()
        && let Ok(resolved) = path.canonicalize()
    {
        return resolved;
    }
    path.to_owned()
}
