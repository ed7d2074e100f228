//! Saves edited uniforms into material files, and leaves every other byte as it is.

mod splice;

use std::path::{Path, PathBuf};
use std::sync::Arc;

use super::material::{self, Material};
use crate::error::{Diagnostic, Error};
use crate::files::file::File;
use crate::files::reader::FileReader;
use crate::files::text::{Origin, Text};
use crate::files::write;
use crate::files::xml::{self, Element};
use splice::Change;

/// Why values were not saved.
#[derive(Debug)]
pub enum SaveError {
    /// This file has changed since it was loaded, and nothing was written. Saving with `overwrite`
    /// puts the values into the file as it is now.
    Conflict(PathBuf),
    /// Anything else.
    Failed(Error),
}

impl From<Diagnostic> for SaveError {
    fn from(diagnostic: Diagnostic) -> Self {
        Self::Failed(diagnostic.into())
    }
}

/// Writes each value to the file that it is read from, which may be a linked file. A uniform that no file sets is added
/// to the material's own file. An earlier save of the same `material` is no conflict.
pub(crate) fn save(
    material: &Material,
    values: &[(&str, [f32; 4])],
    overwrite: bool,
) -> Result<(), SaveError> {
    let changes = checked_changes(material, values)?;
    let roots = read_again(material, overwrite)?;
    let as_loaded =
        |text: &Text| material.files().iter().find(|loaded| loaded.file.identity() == text.file.identity());
    // Of several files that set a uniform, the last in the chain of links wins.
    let deciding_file =
        |name| roots.iter().rposition(|root| splice::uniform(root, name).is_some()).unwrap_or(0);

    // Every file is checked before any is written, so that a conflict leaves all of them as they are.
    let mut writes = Vec::new();
    for (index, root) in roots.iter().enumerate() {
        let text = &root.origin.text;
        let own_changes: Vec<_> =
            changes.iter().filter(|change| deciding_file(change.name) == index).collect();
        let Some(first_change) = own_changes.first() else { continue };
        if text.path().is_none() {
            return Err(set_by_built_in(text, first_change.name).into());
        }
        if !overwrite && !as_loaded(text).is_some_and(|loaded| loaded.accounts_for(text)) {
            return Err(SaveError::Conflict(text.file.name()));
        }
        let content = splice::apply(&text.content, splice::set_uniforms(root, &own_changes));
        writes.push((text, content));
    }
    for (text, content) in writes {
        if content != text.content {
            write::replace(&text.file.name(), &text.encode(&content))?;
        }
        if let Some(loaded) = as_loaded(text) {
            loaded.note_saved(content);
        }
    }
    Ok(())
}

/// The root elements of the material's own file and of the files that it links, as they are now. Another program may
/// have moved a value or a link since the material was loaded.
fn read_again(material: &Material, overwrite: bool) -> Result<Vec<Arc<Element>>, SaveError> {
    let Some(path) = material.path() else {
        return Err(SaveError::Failed(Error::Argument("the material has no file to save to".to_owned())));
    };
    let mut reader = FileReader::default();
    let roots = material::chain(&mut reader, &File::new(path));
    let Err(error) = reader.report.finish() else { return Ok(roots) };
    if !overwrite && let Some(changed) = material.files().iter().find(|text| !text.is_current()) {
        return Err(SaveError::Conflict(changed.file.name()));
    }
    Err(SaveError::Failed(error))
}

/// Gives a node whose material is built in a file of its own, beside the scene file, and names that file
/// in the node. `node` is the node's origin. Returns the new file's path; the scene then needs a reload.
pub(crate) fn create(
    node: &Origin,
    material: &Material,
    values: &[(&str, [f32; 4])],
    overwrite: bool,
) -> Result<PathBuf, SaveError> {
    let changes = checked_changes(material, values)?;
    let Some(scene_path) = node.text.path() else {
        return Err(Diagnostic::error(node.text.file.name(), "there is no scene file to save to").into());
    };
    let scene = Arc::new(Text::read(&node.text.file)?);
    if !overwrite && !node.text.accounts_for(&scene) {
        return Err(SaveError::Conflict(scene_path.to_owned()));
    }
    let element = same_node(node, &scene)?;
    if let Some(named) = element.filled("material")
        && !splice::is_built_in(named)
    {
        return Err(named.origin.error("this node has a material file by now; reload, then save").into());
    }
    let content = new_material(material, &changes, splice::line_end(&scene.content))?;
    let folder = scene_path.parent().unwrap_or(Path::new(""));
    let name = write::create(folder, &element.name.to_lowercase(), ".material.xml", content.as_bytes())?;
    let edited = splice::apply(&scene.content, vec![splice::set_attribute(&element, "material", &name)]);
    if let Err(error) = write::replace(scene_path, &scene.encode(&edited)) {
        // A failure to remove the new file is ignored, since the scene's error is the one to report.
        std::fs::remove_file(folder.join(&name)).ok();
        return Err(error.into());
    }
    node.text.note_saved(edited);
    Ok(folder.join(name))
}

/// Checks that the material takes all `values`. Where a name occurs more than once, only its last value is kept.
fn checked_changes<'a>(
    material: &'a Material,
    values: &[(&'a str, [f32; 4])],
) -> Result<Vec<Change<'a>>, SaveError> {
    let mut trial = material.clone();
    let mut changes: Vec<Change> = Vec::new();
    for &(name, value) in values {
        trial.set_value(name, value).map_err(|cause| SaveError::Failed(Error::Argument(cause)))?;
        let parameter = material.parameter(name);
        let declared = parameter.and_then(|parameter| parameter.declared);
        let components = declared.map_or(1, |uniform| uniform.components.len());
        let layer = parameter.and_then(|parameter| Some(material.layers()[parameter.layer?].as_str()));
        changes.retain(|earlier| earlier.name != name);
        changes.push(Change { name, value, components, layer });
    }
    Ok(changes)
}

/// The error for a uniform that cannot be saved, because the linked built-in material `text` would override it.
fn set_by_built_in(text: &Text, name: &str) -> Diagnostic {
    let message = format!("cannot save `{name}`: this built-in material is linked and sets it, so it wins");
    Diagnostic::error(text.file.name(), message).with_help("link a copy instead; `corrie new` writes one")
}

/// The text of a new material file with the `changes` made. It is a copy of the built-in material if the node had
/// one, and otherwise starts empty.
fn new_material(material: &Material, changes: &[Change], line_end: &str) -> Result<String, Diagnostic> {
    let changes: Vec<_> = changes.iter().collect();
    let empty = Arc::new(Text::generated(Path::new(""), "<Material>\n</Material>\n"));
    for linked in material.files().iter().skip(1) {
        let root = xml::parse(linked)?;
        if let Some(change) = changes.iter().find(|change| splice::uniform(&root, change.name).is_some()) {
            return Err(set_by_built_in(linked, change.name));
        }
    }
    let text = material.files().first().unwrap_or(&empty);
    let root = xml::parse(text)?;
    let mut splices = splice::set_uniforms(&root, &changes);
    splices.extend(splice::pin_paths(&root));
    let content = splice::apply(&text.content, splices);
    Ok(content.replace("\r\n", "\n").replace('\n', line_end))
}

/// Finds a node again in `scene`, a later reading of the node's file. The node is taken to have kept its number among
/// the elements of its kind.
fn same_node(node: &Origin, scene: &Arc<Text>) -> Result<Arc<Element>, Diagnostic> {
    let kind = xml::root_name(&node.text.content[node.offset..]).unwrap_or_default();
    let as_loaded = elements_named(kind, &xml::parse(&node.text)?);
    let mut current = elements_named(kind, &xml::parse(scene)?);
    match as_loaded.iter().position(|element| element.origin.offset == node.offset) {
        Some(index) if as_loaded.len() == current.len() => Ok(current.swap_remove(index)),
        _ => {
            let message = format!("`<{kind}>` nodes have been added or removed; reload, then save");
            Err(Diagnostic::error(scene.file.name(), message))
        }
    }
}

/// The elements with this `name` among `root` and all that is inside it, in the order of the file.
fn elements_named(name: &str, root: &Arc<Element>) -> Vec<Arc<Element>> {
    let mut found = Vec::new();
    if root.is(name) {
        found.push(Arc::clone(root));
    }
    for child in &root.children {
        found.extend(elements_named(name, child));
    }
    found
}
