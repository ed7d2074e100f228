//! Finds the file that another file names.
//!
//! Horde3D's paths are relative to a content root that no file states, so the search goes outwards
//! from the naming file.

use std::collections::BTreeSet;
use std::path::{Component, Path, PathBuf};

use super::embedded;
use super::file::File;
use super::listings::Listings;
use super::source::{PackedFile, tidied};
use super::suggest::closest;

/// The subfolders that are tried in every folder, after the folder itself. Horde3D's 2008 releases kept each kind of
/// file in its own subfolder.
const SUBFOLDERS: [&str; 5] = ["", "materials", "shaders", "textures", "models"];

/// Finds the file that the path `written`, in the file `from`, leads to. Every path on disk that is tried is added to
/// `tried`.
pub(crate) fn find(
    written: &str,
    from: &File,
    listings: &Listings,
    tried: &mut BTreeSet<PathBuf>,
) -> Option<File> {
    let written = with_forward_slashes(written);
    match (written.strip_prefix(embedded::PREFIX), from) {
        (Some(path), _) => find_embedded(path, ""),
        (None, File::Embedded(from)) => find_embedded(&written, from),
        (None, File::Packed(from)) => find_packed(&written, from),
        (None, File::Disk(from)) => find_on_disk(Path::new(&written), from, listings, tried),
    }
}

/// A help text that tells where [`find`] has searched in vain. This takes longer than the search.
pub(crate) fn help_for_missing(written: &str, from: &File, listings: &Listings) -> String {
    let written = with_forward_slashes(written);
    match (written.starts_with(embedded::PREFIX), from) {
        (true, _) | (false, File::Embedded(_)) => {
            let names: Vec<_> = embedded::files().into_iter().map(|(name, _)| name).collect();
            format!("the built-in files are {}", names.join(", "))
        }
        (false, File::Packed(from)) => {
            let tried: Vec<_> = candidates(&written, &from.path).collect();
            format!("the program's file source has none of {}", tried.join(", "))
        }
        (false, File::Disk(from)) => help_on_disk(Path::new(&written), from, listings),
    }
}

fn with_forward_slashes(written: &str) -> String {
    written.trim().replace('\\', "/")
}

/// Finds a folder of tiles. There is no search: `written` is absolute, or starts from the folder of `from`.
pub(crate) fn find_folder(written: &str, from: &File) -> Option<File> {
    let path = from.disk_path()?.parent()?.join(with_forward_slashes(written));
    path.is_dir().then_some(File::Disk(path))
}

/// The paths that `written` may stand for among built-in or packed files, which have one root. The nearest to the
/// naming file `from` comes first.
fn candidates(written: &str, from: &str) -> impl Iterator<Item = String> {
    let folders = from.rmatch_indices('/').map(|(end, _)| &from[..end]).chain([""]);
    folders.flat_map(move |folder| {
        SUBFOLDERS.map(|subfolder| tidied(&format!("{folder}/{subfolder}/{written}")))
    })
}

fn find_packed(written: &str, from: &PackedFile) -> Option<File> {
    let mut files = candidates(written, &from.path).map(|path| from.pack.file(path));
    files.find(PackedFile::exists).map(File::Packed)
}

fn find_embedded(written: &str, from: &str) -> Option<File> {
    let path = candidates(written, from).find_map(|candidate| embedded::find(&candidate))?;
    Some(File::Embedded(path.to_owned()))
}

fn find_on_disk(
    written: &Path,
    from: &Path,
    listings: &Listings,
    tried: &mut BTreeSet<PathBuf>,
) -> Option<File> {
    let folders = if written.is_absolute() { vec![PathBuf::new()] } else { folders_around(from) };
    for folder in &folders {
        for relative in in_subfolders(written) {
            tried.extend(std::path::absolute(folder.join(&relative)));
            if let Some(path) = find_in_any_case(folder, &relative, listings) {
                tried.extend(std::path::absolute(&path));
                return Some(File::Disk(path));
            }
        }
    }
    None
}

/// The paths that are tried from each folder. An absolute path stands only for itself.
fn in_subfolders(written: &Path) -> impl Iterator<Item = PathBuf> {
    let subfolders = if written.is_absolute() { &SUBFOLDERS[..1] } else { &SUBFOLDERS[..] };
    subfolders.iter().map(move |subfolder| Path::new(subfolder).join(written))
}

/// Names the folders that were searched, and suggests a similar name from the places that are nearest to `from`.
fn help_on_disk(written: &Path, from: &Path, listings: &Listings) -> String {
    let folders = folders_around(from);
    let mut help = if written.is_absolute() {
        "the path is absolute, so nowhere else was searched".to_owned()
    } else {
        let shown: Vec<_> = folders.iter().map(|folder| or_current(folder).display().to_string()).collect();
        format!("searched {} and the {}/ of each", shown.join(", "), SUBFOLDERS[1..].join("/, "))
    };
    let listing_around = |relative| Some(listings.of(or_current(folders[0].join(relative).parent()?)));
    let nearest: Vec<_> = in_subfolders(written).filter_map(listing_around).collect();
    let wanted = written.file_name().unwrap_or_default().to_string_lossy();
    let other_names = nearest.iter().flat_map(|listing| listing.names()).filter(|name| *name != wanted);
    if let Some(name) = closest(&wanted, other_names) {
        help += &format!("; did you mean `{name}`?");
    }
    help
}

/// The folder of `file`, and then each parent of that folder. If `file` is relative, so are the parents that lie
/// inside the working directory.
fn folders_around(file: &Path) -> Vec<PathBuf> {
    let folder = file.parent().unwrap_or(file);
    let real_folder = or_current(folder).canonicalize().unwrap_or_default();
    let base = if file.is_relative() { std::env::current_dir().unwrap_or_default() } else { PathBuf::new() };
    let mut folders = vec![folder.to_owned()];
    for parent in real_folder.ancestors().skip(1) {
        folders.push(parent.strip_prefix(&base).unwrap_or(parent).to_owned());
    }
    folders
}

/// Follows `relative` from `folder` to a file. A name that is not there as written may match in another letter case.
fn find_in_any_case(folder: &Path, relative: &Path, listings: &Listings) -> Option<PathBuf> {
    let mut path = folder.to_owned();
    for component in relative.components() {
        match component {
            Component::CurDir => {}
            Component::Normal(name) if !path.join(name).exists() => {
                let listing = listings.of(or_current(&path));
                path.push(listing.real_name(name.to_str()?)?);
            }
            _ => path.push(component),
        }
    }
    path.is_file().then_some(path)
}

/// Turns the empty path into `.`, since the system takes no empty path for the working directory.
fn or_current(folder: &Path) -> &Path {
    if folder.as_os_str().is_empty() { Path::new(".") } else { folder }
}
