//! The files under `data/`, compiled into the library.

use include_dir::{Dir, include_dir};

/// What a path starts with to name an embedded file.
pub(crate) const PREFIX: &str = "builtin:";

static DATA: Dir = include_dir!("$CARGO_MANIFEST_DIR/data");

/// Every embedded file: its path under `data/`, with forward slashes, and its bytes.
pub(crate) fn files() -> Vec<(&'static str, &'static [u8])> {
    let mut files = Vec::new();
    let mut folders = vec![&DATA];
    while let Some(folder) = folders.pop() {
        folders.extend(folder.dirs());
        files.extend(folder.files().filter_map(|file| Some((file.path().to_str()?, file.contents()))));
    }
    files.sort_by_key(|&(path, _)| path);
    files
}

/// Finds the embedded file that `path` names in any letter case, and gives its path as it is really spelt.
pub(crate) fn find(path: &str) -> Option<&'static str> {
    files().into_iter().map(|(name, _)| name).find(|name| name.eq_ignore_ascii_case(path))
}

/// The content of the embedded file at exactly this path under `data/`.
pub(crate) fn bytes(path: &str) -> Option<&'static [u8]> {
    DATA.get_file(path).map(|file| file.contents())
}
