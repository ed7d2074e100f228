//! Finds the file that another file names.
//!
//! Horde3D's paths are relative to a content root that no file states, so the search goes outwards
//! from the naming file.

use std::collections::BTreeSet;
use std::path::{Component, Path, PathBuf};

use unicode_normalization::UnicodeNormalization;

use super::embedded;
use super::file::File;
use super::source::{PackedFile, tidied};
use super::suggest::closest;

/// The subfolders that are tried in every folder, after the folder itself. Horde3D's 2008 releases kept each kind of
/// file in its own subfolder.
const SUBFOLDERS: [&str; 5] = ["", "materials", "shaders", "textures", "models"];

/// Finds the file that the path `written`, in the file `from`, leads to. Every path on disk that is tried is added to
/// `tried`. The error is a help text that tells where the search went.
pub(crate) fn find(written: &str, from: &File, tried: &mut BTreeSet<PathBuf>) -> Result<File, String> {
    let written = written.trim().replace('\\', "/");
    match (written.strip_prefix(embedded::PREFIX), from) {
        (Some(path), _) => find_embedded(path, ""),
        (None, File::Embedded(from)) => find_embedded(&written, from),
        (None, File::Packed(from)) => find_packed(&written, from),
        (None, File::Disk(from)) => find_on_disk(Path::new(&written), from, tried),
    }
}

/// Finds a folder of tiles. There is no search: `written` is absolute, or starts from the folder of `from`.
pub(crate) fn find_folder(written: &str, from: &File) -> Option<File> {
    let path = from.disk_path()?.parent()?.join(written.trim().replace('\\', "/"));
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

fn find_packed(written: &str, from: &PackedFile) -> Result<File, String> {
    for path in candidates(written, &from.path) {
        let file = from.pack.file(path);
        if file.exists() {
            return Ok(File::Packed(file));
        }
    }
    let tried: Vec<_> = candidates(written, &from.path).collect();
    Err(format!("the program's file source has none of {}", tried.join(", ")))
}

fn find_embedded(written: &str, from: &str) -> Result<File, String> {
    for candidate in candidates(written, from) {
        if let Some(path) = embedded::find(&candidate) {
            return Ok(File::Embedded(path.to_owned()));
        }
    }
    let names: Vec<_> = embedded::files().into_iter().map(|(name, _)| name).collect();
    Err(format!("the built-in files are {}", names.join(", ")))
}

fn find_on_disk(written: &Path, from: &Path, tried: &mut BTreeSet<PathBuf>) -> Result<File, String> {
    let folders = if written.is_absolute() { vec![PathBuf::new()] } else { folders_around(from) };
    let subfolders = if written.is_absolute() { &SUBFOLDERS[..1] } else { &SUBFOLDERS[..] };
    // The folders in which the file itself was expected, nearest first.
    let mut expected_in = Vec::new();
    for folder in &folders {
        for subfolder in subfolders {
            let relative = Path::new(subfolder).join(written);
            tried.extend(std::path::absolute(folder.join(&relative)));
            if let Some(path) = find_in_any_case(folder, &relative) {
                tried.extend(std::path::absolute(&path));
                return Ok(File::Disk(path));
            }
            expected_in.extend(folder.join(relative).parent().map(Path::to_owned));
        }
    }
    Err(help_for_missing(written, &folders, &expected_in))
}

/// Names the `folders` that were searched in vain. It also suggests a similar name from the nearest of the folders
/// that the file was `expected_in`.
fn help_for_missing(written: &Path, folders: &[PathBuf], expected_in: &[PathBuf]) -> String {
    let mut help = if written.is_absolute() {
        "the path is absolute, so nowhere else was searched".to_owned()
    } else {
        let shown: Vec<_> = folders.iter().map(|folder| or_current(folder).display().to_string()).collect();
        format!("searched {} and the {}/ of each", shown.join(", "), SUBFOLDERS[1..].join("/, "))
    };
    let nearest = expected_in.iter().take(SUBFOLDERS.len());
    let names: Vec<_> = nearest.flat_map(|folder| names_in(folder)).collect();
    let wanted = written.file_name().unwrap_or_default().to_string_lossy();
    let other_names = names.iter().map(String::as_str).filter(|name| *name != wanted);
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
fn find_in_any_case(folder: &Path, relative: &Path) -> Option<PathBuf> {
    let mut path = folder.to_owned();
    for component in relative.components() {
        match component {
            Component::CurDir => {}
            Component::Normal(name) if !path.join(name).exists() => {
                let wanted = comparable(name.to_str()?);
                let real_name =
                    names_in(&path).into_iter().filter(|name| comparable(name) == wanted).min()?;
                path.push(real_name);
            }
            _ => path.push(component),
        }
    }
    path.is_file().then_some(path)
}

/// A name in lower case, and with its accents composed: macOS stores `é` as two characters where Windows stores one.
fn comparable(name: &str) -> String {
    if name.is_ascii() { name.to_ascii_lowercase() } else { name.to_lowercase().nfc().collect() }
}

/// The sorted names of a folder's entries. A folder that cannot be read has none.
fn names_in(folder: &Path) -> Vec<String> {
    let Ok(entries) = or_current(folder).read_dir() else { return Vec::new() };
    let mut names: Vec<_> =
        entries.flatten().filter_map(|entry| entry.file_name().into_string().ok()).collect();
    names.sort();
    names
}

/// Turns the empty path into `.`, since the system takes no empty path for the working directory.
fn or_current(folder: &Path) -> &Path {
    if folder.as_os_str().is_empty() { Path::new(".") } else { folder }
}
