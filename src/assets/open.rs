//! Loads a whole scene or material.

use std::path::Path;
use std::sync::Arc;

use super::cache::{Asset, Key, Reading};
use super::loader::Loader;
use super::material::{self, Material};
use super::scene::{self, SceneDescription};
use super::terrain_map::PhotoOptions;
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
    /// Anything else, which may be a heightmap.
    Other,
}

/// A picture that generated materials name.
pub(crate) struct LinkedPicture<'a> {
    /// The path as the materials write it.
    pub name: &'a str,
    pub file: &'a Path,
}

/// The first element of a file is looked for within this many bytes.
const START_BYTES: u64 = 64 << 10;

impl FileKind {
    /// Tells a file's kind by its first element. XML that is too broken to have an element goes by the file's name,
    /// so that loading it gives the message that helps.
    pub fn of(file: &File) -> Result<Self, Diagnostic> {
        if let Some(Ok(entries)) = file.disk_path().map(Path::read_dir) {
            let mut names = entries.flatten().map(|entry| entry.file_name().to_string_lossy().to_lowercase());
            if names.any(|name| name.ends_with(".scene.xml")) {
                return Err(Diagnostic::error(
                    file.name(),
                    "it is a folder of scenes; name one of its files",
                ));
            }
            // Any other folder may hold the tiles of a heightmap.
            return Ok(Self::Other);
        }
        let start = file.read_start(START_BYTES)?;
        let (encoding, mark_length) = text::detect_encoding(&start);
        let (text, _) = encoding.decode_without_bom_handling(&start[mark_length..]);
        let path = file.name();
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

impl Loader<'_> {
    /// Loads a scene file. `path` may start with `builtin:`.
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

    /// Loads the scene that was generated for the heightmap file `beside`, as if it lay beside that file.
    ///
    /// Each of the `documents` is a file's name and its text, and the first is the scene. They name the heightmap by
    /// the last part of its path. `heightmap` is that file as it was decoded with `options`, so it is not read again.
    pub fn load_generated(
        &mut self,
        documents: &[(String, String)],
        beside: &Path,
        heightmap: Arc<Heightmap>,
        options: Options,
        picture: Option<LinkedPicture>,
    ) -> Result<SceneDescription, Error> {
        let (scene_name, _) = &documents[0];
        let scene = File::new(&beside.with_file_name(scene_name));
        for (name, content) in documents {
            let text = Text::generated(&beside.with_file_name(name), content);
            self.files.link(&scene, name, text.file.clone());
            if let Some(LinkedPicture { name, file }) = picture {
                self.files.link(&text.file, name.trim(), self.files.file(file));
            }
            self.files.supply(text);
        }
        let heightmap_file = File::new(beside);
        let heightmap_name = beside.file_name().unwrap_or_default().to_string_lossy();
        self.files.link(&scene, heightmap_name.trim(), heightmap_file.clone());
        self.cache
            .insert(Key::new(&heightmap_file, Reading::Heightmap(options)), Asset::Heightmap(heightmap));
        let root = self.files.root(&scene);
        self.load_scene_from(root)
    }

    /// Opens a photo ahead of the scene that will name it, and tells whether it has coordinates.
    /// `bands` count from 1, and `range` holds the values of black and white.
    pub fn is_photo_located(
        &mut self,
        path: &Path,
        bands: Option<[u16; 3]>,
        range: Option<[f32; 2]>,
    ) -> Result<bool, Error> {
        let options = PhotoOptions {
            bands: bands.map(|bands| bands.map(|band| usize::from(band) - 1)),
            range_bits: range.map(|ends| ends.map(f32::to_bits)),
        };
        let key = self.request(self.files.file(path), Reading::Photo(options));
        self.decode_requests();
        self.finish_keeping_cache()?;
        Ok(self.cache.photo(&key).is_some_and(|photo| photo.is_located))
    }

    /// Loads a material for the kind of node that its names fit best. Also returns the material's warnings.
    pub fn load_material(&mut self, path: &Path) -> Result<(Material, Vec<Diagnostic>), Error> {
        let draft = material::read_alone(self, &self.files.file(path), &scene::MATERIALS);
        self.decode_requests();
        let material = scene::kind_of_material(draft.declaration()).finish_material(draft, self);
        Ok((material, self.finish_keeping_cache()?))
    }

    /// `root` is `None` if the file could not be read, which has been reported.
    fn load_scene_from(&mut self, root: Option<Arc<Element>>) -> Result<SceneDescription, Error> {
        let scene = root.map(|root| scene::read(self, &root)).unwrap_or_default();
        Ok(SceneDescription { diagnostics: self.finish()?.into(), ..scene })
    }
}
