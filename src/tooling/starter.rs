//! The files that `corrie new` writes.

use std::borrow::Cow;
use std::path::{Path, PathBuf};

use super::coverage_findings::layers_that_never_show;
use super::heightmaps::{self, BareHeightmap};
use crate::files::embedded;
use crate::files::file::File;
use crate::scene::fitted;
use crate::{Diagnostic, Error, Loader, assets};

/// The demo's scene, among the embedded files.
const DEMO: &str = "demo.scene.xml";

/// The files of a new project.
#[derive(Debug)]
pub struct Starter {
    /// The files to write, each as a relative path and its contents. The first file is the scene.
    pub files: Vec<(String, Cow<'static, [u8]>)>,
    /// The files to copy, each as its present path and its relative path in the project.
    pub copies: Vec<(PathBuf, PathBuf)>,
    /// What was inferred about the heightmap.
    pub notes: Vec<Diagnostic>,
}

/// The demo's scene and every file that it leads to, without the other built-in looks.
pub fn demo_starter() -> Starter {
    let mut unused = embedded::files();
    let mut files: Vec<_> = unused.extract_if(.., |(name, _)| *name == DEMO).collect();
    // Each XML, OBJ or MTL file brings in the files that it names, and those are searched in their turn.
    let mut next = 0;
    while let Some(&(name, bytes)) = files.get(next) {
        next += 1;
        if name.ends_with(".xml") {
            let text = String::from_utf8_lossy(bytes);
            files.extend(unused.extract_if(.., |(name, _)| text.contains(&format!("=\"{name}\""))));
        } else if name.ends_with(".obj") || name.ends_with(".mtl") {
            let text = String::from_utf8_lossy(bytes);
            for line in text.lines() {
                let library = line.strip_prefix("mtllib ").map(|library| format!("meshes/{library}"));
                let named = library.as_deref().or(line.strip_prefix("map_Kd ../"));
                files.extend(unused.extract_if(.., |(name, _)| Some(*name) == named));
            }
        }
    }
    let files = files.into_iter().map(|(name, bytes)| (name.to_owned(), bytes.into())).collect();
    Starter { files, copies: Vec::new(), notes: Vec::new() }
}

/// The scene that the bare heightmap `file` gets. `attributes` are the names and values of heightmap options.
pub fn heightmap_starter(
    file: &Path,
    attributes: &[(&str, &str)],
    progress: &(dyn Fn(f32) + Sync),
) -> Result<Starter, Error> {
    let BareHeightmap { mut heightmap, style } = heightmaps::read(file, attributes, progress)?;
    let file = assets::with_own_name(file);
    let mut documents = fitted::documents(&file, &mut heightmap, &style);
    let notes = heightmap.notes.clone();
    // The layers are fitted to a sample of the heights, so only the finished scene tells whether each has any ground.
    let scene = Loader::new().open_generated(&documents, &file, heightmap)?;
    for layer in layers_that_never_show(&scene) {
        fitted::switch_off(&mut documents, &layer);
    }
    let companions = assets::companions(&File::Disk(file.clone()));
    let mut copies = Vec::new();
    for path in std::iter::once(file.clone()).chain(companions.iter().map(File::name)) {
        if path.is_file()
            && let Some(folder) = file.parent()
            && let Ok(relative) = path.strip_prefix(folder)
        {
            copies.push((path.clone(), relative.to_owned()));
        }
    }
    // On a file system that ignores letter case, both spellings of a sidecar are found.
    copies.dedup_by_key(|(_, name)| name.to_string_lossy().to_lowercase());
    let files = documents.into_iter().map(|(name, text)| (name, text.into_bytes().into())).collect();
    Ok(Starter { files, copies, notes })
}
