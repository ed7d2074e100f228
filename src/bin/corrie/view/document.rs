//! The open scene, and the values that the panel has changed but not saved.

use std::path::PathBuf;
use std::sync::Arc;

use corrie::tooling::{self, LayerCoverage, MaterialForm, SaveError};
use corrie::{Diagnostic, Error, Part, Scene};

use super::reload::Loaded;
use crate::sun_path::{SUN_PART, SUN_UNIFORM, SunPath};

pub struct Document {
    /// The scene as the files have it.
    saved: Scene,
    /// The scene with the edits on top.
    pub scene: Scene,
    pub findings: Vec<Diagnostic>,
    /// Where the layers lie, for each terrain.
    pub coverages: Arc<[LayerCoverage]>,
    /// The values that the panel can edit, for each material.
    pub forms: Arc<[MaterialForm]>,
    pub edits: Vec<Edit>,
    /// Changes whenever a value is set.
    pub revision: u64,
    /// The path that the sun was last moved along. It is kept while the sun stays on it, because one position of
    /// the sun does not determine the whole path.
    sun_path: SunPath,
}

/// A uniform whose value in the panel differs from its value in the file.
#[derive(Clone)]
pub struct Edit {
    part: Part,
    /// The material's file, or `None` for a built-in material.
    pub file: Option<PathBuf>,
    pub can_save: bool,
    pub name: String,
    value: [f32; 4],
    /// How many of the four numbers in `value` the uniform uses.
    components: usize,
    /// Whether the file has been given another value since the edit was made.
    contested: bool,
}

impl Edit {
    /// The material among the `forms` of a reloaded scene that this edit belongs to.
    fn find_form<'a>(&self, forms: &'a [MaterialForm]) -> Option<&'a MaterialForm> {
        let unchanged = forms.iter().find(|form| form.file == self.file && form.part == self.part);
        unchanged.or_else(|| match self.file {
            // Adding a node renumbers the nodes of its kind, so a material is known by its file.
            Some(_) => forms.iter().find(|form| form.file == self.file),
            // A node with a built-in material may have been given a file, as saving does.
            None => forms.iter().find(|form| form.part == self.part),
        })
    }

    /// The line that would make this edit in a material.
    pub fn xml(&self) -> String {
        let attributes = "abcd".chars().zip(self.value).take(self.components);
        let attributes: String = attributes.map(|(letter, value)| format!(" {letter}=\"{value}\"")).collect();
        format!("<Uniform name=\"{}\"{attributes} />", self.name)
    }
}

/// Why some edits were not saved.
pub enum NotSaved {
    /// Another program has changed this file too.
    Conflict(PathBuf),
    /// The remaining edits belong to built-in materials, in a scene that has no file either.
    NoFile,
    Failed(Error),
}

impl Document {
    pub fn new(Loaded { scene, findings, coverages }: Loaded) -> Self {
        let forms = tooling::forms(&scene).into();
        let sun_path = SunPath::of(&scene);
        Self {
            saved: scene.clone(),
            scene,
            findings,
            coverages,
            forms,
            edits: Vec::new(),
            revision: 0,
            sun_path,
        }
    }

    pub fn is_edited(&self, part: Part, name: &str) -> bool {
        self.edits.iter().any(|edit| edit.part == part && edit.name == name)
    }

    /// Sets a uniform of `form`'s material. Setting the file's own value again removes the edit.
    pub fn set(&mut self, form: &MaterialForm, name: &str, value: [f32; 4]) -> Result<(), Error> {
        let part = form.part;
        tooling::set_on_form(&mut self.scene, part, name, value)?;
        self.revision += 1;
        let earlier = self.edits.extract_if(.., |edit| edit.part == part && edit.name == name).last();
        if self.saved.uniform(part, name) != Some(value) {
            let control = form.controls.iter().find(|control| control.name == name);
            self.edits.push(Edit {
                part,
                file: form.file.clone(),
                can_save: form.can_save,
                name: name.to_owned(),
                value,
                components: control.map_or(4, |control| control.components.len()),
                contested: earlier.is_some_and(|edit| edit.contested),
            });
        }
        Ok(())
    }

    fn sun_dir(&self) -> [f32; 4] {
        self.scene.uniform(SUN_PART, SUN_UNIFORM).unwrap_or_default()
    }

    /// The remembered path if the sun is still on it, and otherwise a new path through the sun.
    fn current_sun_path(&self) -> SunPath {
        if self.sun_path.passes(self.sun_dir()) { self.sun_path } else { SunPath::of(&self.scene) }
    }

    /// The time of day, from 0 to 24.
    pub fn hour(&self) -> f64 {
        self.current_sun_path().hour_of(self.sun_dir())
    }

    /// Moves the sun along its path, which is an edit like any other.
    pub fn set_hour(&mut self, hour: f64) -> Result<(), Error> {
        self.sun_path = self.current_sun_path();
        let forms = self.forms.clone();
        let Some(terrain) = forms.iter().find(|form| form.part == SUN_PART) else { return Ok(()) };
        self.set(terrain, SUN_UNIFORM, self.sun_path.sun_dir(hour))
    }

    pub fn saved_value(&self, part: Part, name: &str) -> Option<[f32; 4]> {
        self.saved.uniform(part, name)
    }

    pub fn revert(&mut self) {
        self.scene = self.saved.clone();
        self.revision += 1;
        self.edits.clear();
    }

    /// A document of the newly loaded files with the same edits on top. Also returns a remark for each edit that
    /// is lost, or that conflicts with the new files.
    pub fn reloaded(&self, loaded: Loaded) -> (Self, Vec<String>) {
        let mut next = Self::new(loaded);
        next.sun_path = self.sun_path;
        let forms = next.forms.clone();
        let mut remarks = Vec::new();
        for edit in &self.edits {
            let new_index = next.edits.len();
            let form = match edit.find_form(&forms) {
                Some(form) if next.set(form, &edit.name, edit.value).is_ok() => form,
                _ => {
                    remarks.push(format!("The scene no longer has a place for the unsaved {}", edit.xml()));
                    continue;
                }
            };
            let changed = next.saved_value(form.part, &edit.name) != self.saved_value(edit.part, &edit.name);
            // If the file now holds the edited value, `set` has added no edit.
            if let Some(kept) = next.edits.get_mut(new_index) {
                kept.contested = edit.contested || changed;
                if changed {
                    remarks.push(format!(
                        "{} has changed in the file too. The panel's value is shown; Revert takes the file's.",
                        edit.name
                    ));
                }
            }
        }
        (next, remarks)
    }

    /// Writes every edit that can be saved, one material at a time. Edits that are not written remain.
    /// Returns the files that were made for built-in materials.
    pub fn save(&mut self, overwrite: bool) -> Result<Vec<PathBuf>, NotSaved> {
        let mut created = Vec::new();
        while let Some(part) = self.edits.iter().find(|edit| edit.can_save).map(|edit| edit.part) {
            created.extend(self.save_part(part, overwrite)?);
        }
        if self.edits.is_empty() { Ok(created) } else { Err(NotSaved::NoFile) }
    }

    /// Writes the edits of one material. Returns the file that was made, if the material was built in.
    fn save_part(&mut self, part: Part, overwrite: bool) -> Result<Option<PathBuf>, NotSaved> {
        let edits = || self.edits.iter().filter(|edit| edit.part == part);
        if !overwrite
            && let Some(file) = edits().filter(|edit| edit.contested).find_map(|edit| edit.file.clone())
        {
            return Err(NotSaved::Conflict(file));
        }
        let values: Vec<_> = edits().map(|edit| (edit.name.as_str(), edit.value)).collect();
        let created = tooling::save(&self.saved, part, &values, overwrite).map_err(|error| match error {
            SaveError::Conflict(file) => NotSaved::Conflict(file),
            SaveError::Failed(error) => NotSaved::Failed(error),
        })?;
        for edit in self.edits.extract_if(.., |edit| edit.part == part) {
            tooling::set_on_form(&mut self.saved, part, &edit.name, edit.value).map_err(NotSaved::Failed)?;
        }
        Ok(created)
    }
}

#[cfg(test)]
#[path = "document_tests.rs"]
mod tests;
