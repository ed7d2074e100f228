//! Loads a whole scene or material.

use std::path::Path;
use std::sync::Arc;

use super::cache::{Asset, Key, Reading};
use super::loader::Loader;
use super::material::{self, Material};
use super::scene::{self, SceneDescription};
use crate::elevation::{Heightmap, Options};
use crate::error::{Diagnostic, Error};
use crate::files::file::File;
use crate::files::text::{self, Text};
use crate::files::xml::{self, Element};

/// What a file given on its own holds.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub(crate) enum FileKind {
    Scene,
    Material,
    /// Perhaps a heightmap.
    Other,
}

impl FileKind {
    /// Goes by the first element. XML too broken to have one goes by its name, so that loading it
    /// gives the message that helps.
    pub fn of(file: &File) -> Result<Self, Diagnostic> {
        const ENOUGH: u64 = 64 << 10;
        if let Some(Ok(entries)) = file.disk_path().map(Path::read_dir) {
            let mut names = entries.flatten().map(|entry| entry.file_name().to_string_lossy().to_lowercase());
            return match names.any(|name| name.ends_with(".scene.xml")) {
                true => {
                    Err(Diagnostic::error(file.name(), "it is a folder of scenes; name one of its files"))
                }
                false => Ok(Self::Other),
            };
        }
        let (start, path) = (file.read_start(ENOUGH)?, file.name());
        let (encoding, mark) = text::detect_encoding(&start);
        let text = encoding.decode_without_bom_handling(&start[mark..]).0;
        let name = path.file_name().unwrap_or_default().to_string_lossy().to_lowercase();
        Ok(match xml::root_name(&text) {
            Some(root) if root.eq_ignore_ascii_case("Material") => Self::Material,
            Some(root) if scene::is_node(root) => Self::Scene,
            _ if name.ends_with("material.xml") => Self::Material,
            _ if name.ends_with(".xml") => Self::Scene,
            _ => Self::Other,
        })
    }
}

impl<'a> Loader<'a> {
    /// `path` may start with `builtin:`.
    pub fn load_scene(&mut self, path: &Path) -> Result<SceneDescription, Error> {
        let root = self.files.root(&self.files.file(path));
        self.load_scene_from(root)
    }

    /// Loads `xml` as if it were the file `name`: paths are looked up from there.
    pub fn load_scene_text(&mut self, name: &Path, xml: &str) -> Result<SceneDescription, Error> {
        let mut text = Text::generated(name, xml);
        text.file = self.files.file(name);
        let root = self.files.report.accept(xml::parse(&Arc::new(text)));
        self.load_scene_from(root)
    }

    /// Loads the first of some generated `documents`, each a name and a text, as if they lay beside
    /// the file `beside`. They name that file by its last part, and get `heightmap` for it.
    pub fn load_generated(
        &mut self,
        documents: &[(String, String)],
        beside: &Path,
        heightmap: Arc<Heightmap>,
        options: Options,
    ) -> Result<SceneDescription, Error> {
        let (file, scene) = (File::new(beside), File::new(&beside.with_file_name(&documents[0].0)));
        for (name, content) in documents {
            let text = Text::generated(&beside.with_file_name(name), content);
            self.files.link(&scene, name, text.file.clone());
            self.files.supply(text);
        }
        let name = beside.file_name().unwrap_or_default().to_string_lossy();
        self.files.link(&scene, name.trim(), file.clone());
        self.cache.insert(Key::new(&file, Reading::Heightmap(options)), Asset::Heightmap(heightmap));
        let root = self.files.root(&scene);
        self.load_scene_from(root)
    }

    /// Loads a material, with its warnings, as one for the kind of node that its names fit best.
    pub fn load_material(&mut self, path: &Path) -> Result<(Material, Vec<Diagnostic>), Error> {
        let draft = material::read_alone(self, &self.files.file(path));
        self.decode_requests();
        let material = draft.finish(self);
        Ok((material, self.finish()?))
    }

    fn load_scene_from(&mut self, root: Option<Arc<Element>>) -> Result<SceneDescription, Error> {
        let scene = root.map(|root| scene::read(self, &root)).unwrap_or_default();
        Ok(SceneDescription { diagnostics: self.finish()?.into(), ..scene })
    }
}
