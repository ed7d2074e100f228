//! Each test writes a small project into a temporary folder and loads it as a user would.

mod as_saved;
mod downloads;
mod gltf;
mod images;
mod large_images;
mod many_files;
mod materials;
mod no_panic;
mod photos;
mod reference;
mod saving;
mod scenes;
mod shader_files;
mod tiffs;
mod unused;

use std::fs;
use std::path::PathBuf;
use std::sync::LazyLock;

use proptest::test_runner::{Config, RngSeed};
use tempfile::TempDir;

use super::{Cache, Loader, Material, SceneDescription};
use crate::error::{Diagnostic, Error, Severity};

#[cfg(all(feature = "platform", target_os = "linux"))]
pub(crate) use shader_files::VERTEX;

const SCENE: &str = "t.scene.xml";
const MATERIAL: &str = "t.material.xml";

/// A temporary folder. It starts with a scene of one terrain, its heightmap `h.png`, an empty material, and `red.png`.
pub(crate) struct Project(TempDir);

impl Project {
    fn new() -> Self {
        let project = Self(TempDir::new().unwrap());
        let heights = image::ImageBuffer::from_fn(3, 3, |x, y| image::Luma([(x * 9000 + y * 700) as u16]));
        heights.save(project.path("h.png")).unwrap();
        project.image("red.png", [255, 0, 0]);
        project.write(SCENE, r#"<Terrain heightmap="h.png" material="t.material.xml" />"#);
        project.write(MATERIAL, "<Material/>");
        project
    }

    /// A project whose terrain's material has `lines`, starting at line 2.
    fn with_material(lines: &str) -> Self {
        let project = Self::new();
        project.write(MATERIAL, format!("<Material>\n{lines}\n</Material>\n"));
        project
    }

    pub fn path(&self, name: &str) -> PathBuf {
        self.0.path().canonicalize().unwrap().join(name)
    }

    fn write(&self, name: &str, content: impl AsRef<[u8]>) -> &Self {
        fs::create_dir_all(self.path(name).parent().unwrap()).unwrap();
        fs::write(self.path(name), content).unwrap();
        self
    }

    /// Writes a picture of one colour, 2 pixels wide and 1 high.
    fn image(&self, name: &str, colour: [u8; 3]) -> &Self {
        self.write(name, "");
        image::RgbImage::from_pixel(2, 1, colour.into()).save(self.path(name)).unwrap();
        self
    }

    fn read(&self, name: &str) -> String {
        fs::read_to_string(self.path(name)).unwrap()
    }

    fn try_load(&self) -> Result<SceneDescription, Error> {
        // Decoding the built-in textures again for each case would take most of the time.
        static WARM: LazyLock<Cache> = LazyLock::new(|| {
            let mut cache = Cache::default();
            Loader::new(&mut cache).load_scene(&Project::new().path(SCENE)).unwrap();
            cache
        });
        Loader::new(&mut WARM.clone()).load_scene(&self.path(SCENE))
    }

    #[track_caller]
    fn load(&self) -> SceneDescription {
        self.try_load().unwrap_or_else(|error| panic!("{error}"))
    }

    #[track_caller]
    pub fn material(&self) -> Material {
        self.load().terrains[0].clone().material
    }

    /// The errors and warnings of a load. Notes are left out, since some always tell how the heightmap was read.
    fn findings(&self) -> Vec<Diagnostic> {
        let mut findings = match self.try_load() {
            Ok(scene) => scene.diagnostics.to_vec(),
            Err(Error::Input(findings)) => findings,
            Err(other) => panic!("{other}"),
        };
        findings.retain(|finding| finding.severity() > Severity::Note);
        findings
    }

    #[track_caller]
    fn assert_clean(&self) -> &Self {
        assert_eq!(self.findings(), []);
        self
    }

    /// Asserts that there is just one finding, and that it contains `words`.
    /// `place` is a file name and perhaps a line, as in `a.xml:3`.
    #[track_caller]
    fn assert_finding(&self, severity: Severity, place: &str, words: &str) {
        let findings = self.findings();
        let shown = findings.iter().map(ToString::to_string).collect::<Vec<_>>().join("\n");
        let [finding] = findings.as_slice() else { panic!("wanted one finding with `{words}`:\n{shown}") };
        let file = finding.file().file_name().unwrap().to_string_lossy();
        let found = finding.line().map_or(file.to_string(), |line| format!("{file}:{line}"));
        assert!(finding.severity() == severity && found == place, "wanted {severity:?} at {place}:\n{shown}");
        assert!(shown.contains(words), "wanted `{words}`:\n{shown}");
    }

    #[track_caller]
    fn assert_error(&self, place: &str, words: &str) {
        self.assert_finding(Severity::Error, place, words);
    }

    #[track_caller]
    fn assert_warning(&self, place: &str, words: &str) {
        self.assert_finding(Severity::Warning, place, words);
    }
}

/// The settings of a repeatable property test. The environment variable `FUZZ_CASES` asks for a longer search.
fn seeded(cases: u32) -> Config {
    let cases = std::env::var("FUZZ_CASES").map_or(cases, |count| count.parse().expect("a number of cases"));
    Config { cases, rng_seed: RngSeed::Fixed(4), failure_persistence: None, ..Config::default() }
}

/// How many encodings [`encode`] has.
const ENCODINGS: usize = 7;

/// `text` as UTF-8, UTF-16 in both byte orders, each with and without a mark, or as Windows-1252.
fn encode(text: &str, encoding: usize) -> Vec<u8> {
    let marked = if encoding % 2 == 1 { format!("\u{feff}{text}") } else { text.to_owned() };
    match encoding / 2 {
        0 => marked.into_bytes(),
        1 => marked.encode_utf16().flat_map(u16::to_le_bytes).collect(),
        2 => marked.encode_utf16().flat_map(u16::to_be_bytes).collect(),
        _ => encoding_rs::WINDOWS_1252.encode(text).0.into_owned(),
    }
}
