//! Each test writes a model into a temporary folder, and decodes it.

mod faces;
mod levels;
mod materials;
mod syntax;

use std::fs;

use tempfile::TempDir;

use crate::assets::mesh::{Mesh, Neighbours};
use crate::assets::model_textures::ModelTextures;
use crate::files::file::File;

/// Eight lines: the corners of a unit square that faces +z, and their texture coordinates.
const SQUARE: &str = "v 0 0 0\nv 1 0 0\nv 1 1 0\nv 0 1 0\nvt 0 0\nvt 1 0\nvt 1 1\nvt 0 1\n";
const SQUARE_FACE: &str = "f 1/1 2/2 3/3 4/4\n";

/// The folder of a model that is named `m.obj`.
struct Folder(TempDir);

impl Folder {
    fn new() -> Self {
        Self(TempDir::new().unwrap())
    }

    fn write(&self, name: &str, content: impl AsRef<[u8]>) -> &Self {
        let path = self.0.path().join(name);
        fs::create_dir_all(path.parent().unwrap()).unwrap();
        fs::write(path, content).unwrap();
        self
    }

    /// Writes a picture of one texel.
    fn image(&self, name: &str, texel: [u8; 4]) -> &Self {
        self.write(name, "");
        image::RgbaImage::from_pixel(1, 1, texel.into()).save(self.0.path().join(name)).unwrap();
        self
    }

    fn model_file(&self) -> File {
        File::new(&self.0.path().join("m.obj"))
    }

    fn try_decode(&self, obj: &str) -> Result<Mesh, String> {
        Mesh::decode(obj.as_bytes(), &Neighbours::of(&self.model_file(), ModelTextures::Whole))
    }

    #[track_caller]
    fn decode(&self, obj: &str) -> Mesh {
        self.try_decode(obj).unwrap_or_else(|cause| panic!("{cause}\n{obj}"))
    }
}

/// Decodes a model that names no other file.
#[track_caller]
fn decode(obj: &str) -> Mesh {
    Folder::new().decode(obj)
}

/// Asserts that there is just one warning, and that it has all the `phrases`.
#[track_caller]
fn assert_warning(mesh: &Mesh, phrases: &[&str]) {
    let [warning] = &mesh.warnings[..] else { panic!("wanted one warning: {:?}", mesh.warnings) };
    assert!(phrases.iter().all(|phrase| warning.contains(phrase)), "wanted {phrases:?}: {warning}");
}

#[track_caller]
fn assert_near(found: [f32; 3], wanted: [f32; 3]) {
    assert!((0..3).all(|axis| (found[axis] - wanted[axis]).abs() < 2e-3), "{found:?} is not {wanted:?}");
}
