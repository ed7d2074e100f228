//! The demo's valley, around a material that the user edits.

use std::collections::HashMap;
use std::path::Path;

use corrie::{Diagnostic, Error, Loader, Part, Scene, Severity};
use wasm_bindgen::prelude::*;

use crate::files::Files;

const SCENE: &str = include_str!("../../../data/demo.scene.xml");
const GROUND: &str = include_str!("../../../data/terrain.material.xml");
/// How the demo's scene names its ground, once all its paths are built-in ones.
const GROUND_ATTRIBUTE: &str = r#"material="builtin:terrain.material.xml""#;
/// What messages call the scene. No dropped file is likely to have this name.
const SCENE_NAME: &str = "the demo's scene";

/// The demo's ground, with paths that work from anywhere.
#[wasm_bindgen(js_name = demoMaterial)]
pub fn demo_material() -> String {
    GROUND.replace(r#"map=""#, r#"map="builtin:"#)
}

/// Whether `builtin:` has the file that an XML attribute names as `path`.
#[wasm_bindgen(js_name = isBuiltIn)]
pub fn is_built_in(path: &str) -> bool {
    // Such a file is no scene, so there is an error either way. It lies in that file only if the file was found.
    let probe = format!(r#"<Reference sceneGraph="builtin:{path}" />"#);
    let opened = Loader::new().source(HashMap::from([("probe.xml", probe)])).open("probe.xml");
    let is_inside = |finding: &Diagnostic| finding.file().to_string_lossy().starts_with("builtin:");
    matches!(opened, Err(Error::Input(findings)) if findings.iter().any(is_inside))
}

/// The demo's scene, for a ground that may lack some of the layers that the demo's plants grow on.
#[derive(Default)]
pub struct Valley {
    /// The lines of the scene that are left out, counted from 1.
    left_out: Vec<usize>,
    /// A note for each layer that is missed.
    pub notes: Vec<String>,
}

impl Valley {
    /// The scene file, with every file built in but the `material` of its ground. `camera` replaces the demo's.
    pub fn text(&self, material: &str, camera: Option<&str>) -> String {
        let mut text = String::new();
        for (number, line) in (1..).zip(SCENE.lines()) {
            match camera {
                Some(camera) if line.contains("<Camera ") => text += &format!("  {camera}\n"),
                _ if self.left_out.contains(&number) => {}
                _ => text += &format!("{line}\n"),
            }
        }
        for attribute in ["heightmap", "material", "mesh"] {
            text = text.replace(&format!(r#"{attribute}=""#), &format!(r#"{attribute}="builtin:"#));
        }
        let escaped = material.replace('&', "&amp;").replace('<', "&lt;").replace('"', "&quot;");
        text.replace(GROUND_ATTRIBUTE, &format!(r#"material="{escaped}""#))
    }

    /// Leaves out the nodes that the `error` of the whole scene is about.
    fn without_refused(error: &Error) -> Self {
        let mut valley = Self::default();
        let Error::Input(findings) = error else { return valley };
        for finding in findings {
            if finding.severity() == Severity::Error && finding.file() == Path::new(SCENE_NAME) {
                valley.left_out.extend(finding.line());
                valley.notes.push(format!(
                    "note: {}, so the demo's plants or stones on it are left out",
                    finding.message()
                ));
            }
        }
        valley.notes.sort();
        valley.notes.dedup();
        valley
    }

    fn has_no_plants(&self) -> bool {
        self.left_out.len() == SCENE.matches(" layer=").count()
    }

    fn open(&self, loader: &mut Loader, files: &Files, material: &str) -> Result<Scene, Error> {
        let opened = loader.source(files.with(SCENE_NAME, &self.text(material, None))).open(SCENE_NAME);
        files.forget_found(SCENE_NAME);
        opened
    }
}

/// The demo with a user's material in it.
pub struct Dressed {
    pub scene: Scene,
    /// `None` for the material of a sky, a water or a plant. The library shows those in the demo by itself.
    pub valley: Option<Valley>,
}

/// Opens the demo with `material`, which is among the `files`.
pub fn open(loader: &mut Loader, files: &Files, material: &str) -> Result<Dressed, Error> {
    let whole = Valley::default();
    let error = match whole.open(loader, files, material) {
        Ok(scene) => return Ok(Dressed { scene, valley: Some(whole) }),
        Err(error) => error,
    };
    let valley = Valley::without_refused(&error);
    if valley.left_out.is_empty() {
        return Err(error);
    }
    // A material with none of the demo's layers may be no ground at all. A ground on its own gets no sky.
    if valley.has_no_plants()
        && let Ok(scene) = loader.source(files.clone()).open(material)
        && scene.uniform(Part::Sky, "haze").is_some()
    {
        return Ok(Dressed { scene, valley: None });
    }
    Ok(Dressed { scene: valley.open(loader, files, material)?, valley: Some(valley) })
}
