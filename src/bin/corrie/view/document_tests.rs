//! Edits through reloads and saves.

use std::fs;

use tempfile::TempDir;

use super::*;

const TERRAIN: Part = Part::Terrain(0);
const RED: [f32; 4] = [1.0, 0.25, 0.25, 0.0];

struct Files(TempDir);

impl Files {
    /// The files of a scene whose layer `moss` has no tint, and a document of them with `mossTint` edited.
    fn with_edit() -> (Self, Document) {
        let files = Self(TempDir::new().unwrap());
        let scene = r#"<Group><Terrain heightmap="h.pgm" material="t.material.xml" /><Sky /></Group>"#;
        fs::write(files.0.path().join("t.scene.xml"), scene).unwrap();
        fs::write(files.0.path().join("h.pgm"), "P2 2 2 255 0 9 9 20\n").unwrap();
        let mut document = Document::new(files.write("moss", ""));
        document.set(&document.forms.clone()[0], "mossTint", RED).unwrap();
        (files, document)
    }

    /// Writes a material with one `layer` and some more `lines`, and loads the scene.
    fn write(&self, layer: &str, lines: &str) -> Loaded {
        let material =
            format!("<Material>\n<Sampler name=\"{layer}Map\" map=\"h.pgm\" />\n{lines}\n</Material>\n");
        fs::write(self.0.path().join("t.material.xml"), material).unwrap();
        self.load()
    }

    fn load(&self) -> Loaded {
        Loaded::new(Scene::open(self.0.path().join("t.scene.xml")).unwrap())
    }

    fn value(&self, name: &str) -> [f32; 4] {
        self.load().scene.uniform(TERRAIN, name).unwrap()
    }
}

#[test]
fn an_edit_survives_a_reload_and_is_saved_beside_the_other_change() {
    let (files, document) = Files::with_edit();
    let (mut document, remarks) =
        document.reloaded(files.write("moss", r#"<Uniform name="mossHue" a="40" />"#));
    assert!(remarks.is_empty());
    assert_eq!(document.scene.uniform(TERRAIN, "mossTint"), Some(RED));
    assert!(document.save(false).is_ok() && document.edits.is_empty());
    assert_eq!(files.value("mossTint"), RED);
    assert_eq!(files.value("mossHue")[0], 40.0);
}

#[test]
fn a_value_changed_on_both_sides_is_saved_only_with_permission() {
    let (files, document) = Files::with_edit();
    let blue = r#"<Uniform name="mossTint" a="0" b="0" c="1" />"#;
    let (document, remarks) = document.reloaded(files.write("moss", blue));
    assert!(remarks[0].contains("mossTint"));
    let (mut document, _) = document.reloaded(files.load());
    assert!(matches!(document.save(false), Err(NotSaved::Conflict(_))));
    assert_eq!(files.value("mossTint"), [0.0, 0.0, 1.0, 0.0]);
    assert!(document.save(true).is_ok());
    assert_eq!(files.value("mossTint"), RED);
}

#[test]
fn a_change_that_has_not_been_loaded_yet_is_a_conflict_and_is_kept() {
    let (files, mut document) = Files::with_edit();
    files.write("moss", r#"<Uniform name="mossHue" a="40" />"#);
    assert!(matches!(document.save(false), Err(NotSaved::Conflict(_))));
    assert!(document.save(true).is_ok());
    assert_eq!(files.value("mossTint"), RED);
    assert_eq!(files.value("mossHue")[0], 40.0);
}

#[test]
fn an_edit_whose_layer_is_gone_is_reported_in_full() {
    let (files, document) = Files::with_edit();
    let (document, remarks) = document.reloaded(files.write("peat", ""));
    assert!(document.edits.is_empty());
    assert!(remarks[0].ends_with(r#"<Uniform name="mossTint" a="1" b="0.25" c="0.25" />"#), "{remarks:?}");
}

#[test]
fn going_back_to_the_files_value_is_no_edit() {
    let (_files, mut document) = Files::with_edit();
    document.set(&document.forms.clone()[0], "mossTint", [1.0, 1.0, 1.0, 0.0]).unwrap();
    assert!(document.edits.is_empty());
}

#[test]
fn edits_to_a_built_in_material_stay_unsaved() {
    let mut document = Document::new(Loaded::new(Scene::demo().unwrap()));
    document.set(&document.forms.clone()[0], "texScale", [77.0, 0.0, 0.0, 0.0]).unwrap();
    assert!(matches!(document.save(false), Err(NotSaved::NoFile)));
    assert_eq!(document.edits.len(), 1);
}

#[test]
fn a_node_with_no_material_file_gets_one() {
    let (files, mut document) = Files::with_edit();
    document.set(&document.forms.clone()[1], "zenithColor", RED).unwrap();
    assert_eq!(document.save(false).ok(), Some(vec![files.0.path().join("sky.material.xml")]));
    assert_eq!(files.value("mossTint"), RED);

    // An edit made before the reload that follows finds its way into the new file.
    document.set(&document.forms.clone()[1], "haze", [0.5, 0.0, 0.0, 0.0]).unwrap();
    let (mut document, remarks) = document.reloaded(files.load());
    assert!(remarks.is_empty(), "{remarks:?}");
    assert_eq!(document.save(false).ok(), Some(Vec::new()));
    let scene = files.load().scene;
    assert_eq!(scene.uniform(Part::Sky, "zenithColor"), Some(RED));
    assert_eq!(scene.uniform(Part::Sky, "haze").unwrap()[0], 0.5);
}
