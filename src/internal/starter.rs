//! The files that `corrie new` writes.

use std::borrow::Cow;
use std::path::Path;

use super::heightmaps;
use crate::assets::embedded;
use crate::scene::fitted;
use crate::{Diagnostic, Error};

const DEMO: &str = "demo.scene.xml";

#[derive(Debug)]
pub struct Starter {
    /// Relative paths and contents. The first is the scene.
    pub files: Vec<(String, Cow<'static, [u8]>)>,
    pub notes: Vec<Diagnostic>,
}

/// The demo's scene and every file that it leads to, without the other built-in looks.
pub fn demo_starter() -> Starter {
    let mut unused = embedded::files();
    let mut files: Vec<_> = unused.extract_if(.., |(name, _)| *name == DEMO).collect();
    let mut next = 0;
    while let Some(&(name, bytes)) = files.get(next) {
        next += 1;
        if name.ends_with(".xml") {
            let text = String::from_utf8_lossy(bytes);
            files.extend(unused.extract_if(.., |(name, _)| text.contains(&format!("=\"{name}\""))));
        }
    }
    let files = files.into_iter().map(|(name, bytes)| (name.to_owned(), bytes.into())).collect();
    Starter { files, notes: Vec::new() }
}

/// The scene that the bare heightmap `file` gets. It expects that file beside it.
pub fn heightmap_starter(
    file: &Path,
    attributes: &[(&str, &str)],
    progress: &(dyn Fn(f32) + Sync),
) -> Result<Starter, Error> {
    let (heightmap, options) = heightmaps::read(file, attributes, progress)?;
    let name = file.file_name().unwrap_or_default().to_string_lossy();
    let documents = fitted::documents(&name, &heightmap, &options);
    let files = documents.into_iter().map(|(name, text)| (name, text.into_bytes().into())).collect();
    Ok(Starter { files, notes: heightmap.notes })
}
