//! The files that `corrie new` writes.

use std::borrow::Cow;
use std::path::{Path, PathBuf};

use super::coverage_findings::layers_that_never_show;
use super::heightmaps;
use crate::files::embedded;
use crate::files::file::File;
use crate::scene::{Fitted, fitted};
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
    /// What was inferred about the heightmap and the picture.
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

/// The scene that the bare heightmap `file` gets. `attributes` are the names and values of heightmap options, and
/// `drape` is a picture to lay over it.
pub fn heightmap_starter(
    file: &Path,
    attributes: &[(&str, &str)],
    drape: Option<&Path>,
    progress: &(dyn Fn(f32) + Sync),
) -> Result<Starter, Error> {
    let heightmap = heightmaps::read(file, attributes, progress)?;
    let mut loader = Loader::new();
    for (name, value) in attributes {
        loader.heightmap_option(name, value)?;
    }
    let file = assets::with_own_name(file);
    let Fitted { scene, mut documents, drape_name } = loader.drape(drape).fit(&file, heightmap)?;
    // The layers are fitted to a sample of the heights, so only the finished scene tells whether each has any ground.
    for layer in layers_that_never_show(&scene) {
        fitted::switch_off(&mut documents, &layer);
    }
    let mut copies = copies_of(&file, Path::new(""));
    if let Some((picture, name)) = drape.zip(drape_name) {
        let folder = Path::new(&name).parent().unwrap_or(Path::new(""));
        let of_picture = copies_of(&assets::with_own_name(picture), folder);
        // A picture may share its `.prj` with the heightmap.
        copies.extend(Vec::from_iter(
            of_picture.into_iter().filter(|(_, to)| copies.iter().all(|(_, other)| other != to)),
        ));
    }
    let files = documents.into_iter().map(|(name, text)| (name, text.into_bytes().into())).collect();
    Ok(Starter { files, copies, notes: scene.diagnostics().to_vec() })
}

/// A file and its sidecars, or the files of a folder, each with its path under the project's folder `within`.
fn copies_of(file: &Path, within: &Path) -> Vec<(PathBuf, PathBuf)> {
    let companions = assets::companions(&File::Disk(file.to_owned()));
    let mut copies = Vec::new();
    for path in std::iter::once(file.to_owned()).chain(companions.iter().map(File::name)) {
        if path.is_file()
            && let Some(folder) = file.parent()
            && let Ok(relative) = path.strip_prefix(folder)
        {
            copies.push((path.clone(), within.join(relative)));
        }
    }
    // On a file system that ignores letter case, both spellings of a sidecar are found.
    copies.dedup_by_key(|(_, name)| name.to_string_lossy().to_lowercase());
    copies
}
