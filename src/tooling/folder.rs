//! Finds the scene that a folder stands for.

use std::collections::HashSet;
use std::path::{Path, PathBuf};

use crate::assets::scene::referenced_files;
use crate::files::file::File;
use crate::files::reader::FileReader;

/// The one `.scene.xml` in `folder` that no other scene there includes, directly or through further files.
/// `None` if there are several such scenes or none, or if `folder` is no folder.
pub fn main_scene(folder: &Path) -> Option<PathBuf> {
    let paths = folder.read_dir().ok()?.flatten().map(|entry| entry.path());
    let mut scenes: Vec<_> =
        paths.filter(|path| path.to_string_lossy().to_lowercase().ends_with(".scene.xml")).collect();
    if scenes.len() > 1 {
        let included = included_by(&scenes);
        scenes.retain(|scene| !included.contains(&File::new(scene).identity().name()));
    }
    if scenes.len() == 1 { scenes.pop() } else { None }
}

/// The real path of every file that a chain of references leads to from any of `scenes`. What is wrong with the files
/// is left for the load to report.
fn included_by(scenes: &[PathBuf]) -> HashSet<PathBuf> {
    let mut reader = FileReader::default();
    let mut included = HashSet::new();
    let mut unread: Vec<_> = scenes.iter().map(|scene| File::new(scene)).collect();
    while let Some(scene) = unread.pop() {
        let Some(root) = reader.root(&scene) else { continue };
        for file in referenced_files(&mut reader, &root) {
            if included.insert(file.identity().name()) {
                unread.push(file);
            }
        }
    }
    included
}
