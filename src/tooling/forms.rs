//! Describes each material for the viewer's panel, and saves the panel's changes into the material's file.

use std::collections::HashSet;
use std::path::{Path, PathBuf};

use crate::assets::Material;
use crate::assets::edit::{self, SaveError};
use crate::assets::material::Parameter;
use crate::assets::parameters::{Component, Kind};
use crate::assets::scene::{Node, NodeAddress};
use crate::files::number::COMPONENTS;
use crate::files::text::Text;
use crate::{Error, Part, Scene};

/// What the panel shows of one node's material.
#[derive(Debug, Clone)]
pub struct MaterialForm {
    pub part: Part,
    /// The kind of node. Where a scene has several of a kind, the title is made from the file's name, as in
    /// "Birches", or has a number, as in "Terrain 2".
    pub title: String,
    /// The material's file, or `None` for a built-in material.
    pub file: Option<PathBuf>,
    /// Whether the material has a file, or the node has a scene file beside which a material's file can be made.
    pub can_save: bool,
    pub layers: Vec<String>,
    pub controls: Vec<Control>,
    pub flags: Vec<Flag>,
}

/// The sliders or the colour button of one uniform.
#[derive(Debug, Clone)]
pub struct Control {
    pub name: String,
    pub meaning: &'static str,
    pub default: [f32; 4],
    pub is_colour: bool,
    pub components: Vec<Component>,
    /// The layer that the uniform belongs to, as an index into [`MaterialForm::layers`].
    pub layer: Option<usize>,
}

/// One of the flags that the material can have.
#[derive(Debug, Clone, Copy)]
pub struct Flag {
    pub name: &'static str,
    pub meaning: &'static str,
    pub on: bool,
}

/// The forms that the panel shows, in the order of the kinds of node.
pub fn forms(scene: &Scene) -> Vec<MaterialForm> {
    let mut shared_forms = HashSet::new();
    let mut forms = Vec::new();
    for (part, node) in scene.description.nodes() {
        let has_form = part.address().kind.form.shows_defaults || !node.material().files().is_empty();
        if has_form && SharedForm::of(scene, part).is_none_or(|form| shared_forms.insert(form)) {
            forms.push(form(scene, part, node));
        }
    }
    forms
}

fn form(scene: &Scene, part: Part, node: &dyn Node) -> MaterialForm {
    let material = node.material();
    let has_scene_file = node.origin().text.path().is_some();
    let controls = material.parameters().iter().filter_map(|parameter| control(material, parameter));
    let flags = material.declaration().flags.iter();
    let flags =
        flags.map(|flag| Flag { name: flag.name, meaning: flag.meaning, on: material.flag(flag.number) });
    MaterialForm {
        part,
        title: title(scene, part, material),
        file: material.path().map(Path::to_owned),
        can_save: material.path().is_some() || has_scene_file,
        layers: material.layers().to_vec(),
        controls: controls.collect(),
        flags: flags.collect(),
    }
}

/// Names a form that may serve several nodes. Tiles and models come by the hundred, so those that name the same
/// material file share a form.
#[derive(PartialEq, Eq, Hash)]
struct SharedForm {
    kind: &'static str,
    file: *const Text,
}

impl SharedForm {
    /// `None` for a node that has a form of its own.
    fn of(scene: &Scene, part: Part) -> Option<Self> {
        let kind = part.address().kind;
        let file = scene.material(part)?.file_key()?;
        kind.form.serves_many.then_some(Self { kind: kind.material.name, file })
    }
}

/// As [`Scene::set_uniform`], for every node that the form of `part` serves.
pub fn set_on_form(scene: &mut Scene, part: Part, name: &str, value: [f32; 4]) -> Result<(), Error> {
    let kind = part.address().kind;
    let form = SharedForm::of(scene, part);
    for index in 0..kind.count_in(&scene.description) {
        let other = (kind.part)(index);
        if other != part && form.is_some() && SharedForm::of(scene, other) == form {
            scene.set_uniform(other, name, value)?;
        }
    }
    scene.set_uniform(part, name, value)
}

/// Whether any material names a shader that is not built in.
pub fn has_own_shader(scene: &Scene) -> bool {
    scene.materials().any(|(_, material)| material.shader().is_some())
}

/// Writes `values` to the material of `part`. A built-in material gets a new file, whose path is returned.
/// With `overwrite`, the values are written even into a file that has changed since `scene` was loaded.
pub fn save(
    scene: &Scene,
    part: Part,
    values: &[(&str, [f32; 4])],
    overwrite: bool,
) -> Result<Option<PathBuf>, SaveError> {
    let Some(node) = scene.description.node(part) else {
        return Err(SaveError::Failed(Error::Argument(format!("the scene has no {part:?}"))));
    };
    let material = node.material();
    if material.path().is_some() {
        edit::save(material, values, overwrite)?;
        Ok(None)
    } else {
        edit::create(node.origin(), material, values, overwrite).map(Some)
    }
}

/// See [`MaterialForm::title`].
fn title(scene: &Scene, part: Part, material: &Material) -> String {
    let NodeAddress { kind, index } = part.address();
    if kind.count_in(&scene.description) == 1 {
        return kind.form.title.to_owned();
    }
    if kind.form.is_titled_by_file
        && let Some(title) = material.path().and_then(title_of_file)
    {
        return title;
    }
    format!("{} {}", kind.form.title, index + 1)
}

/// "Birches" for `birches.material.xml`.
fn title_of_file(file: &Path) -> Option<String> {
    let stem = file.file_name()?.to_str()?.split('.').next()?;
    let (initial, rest) = stem.split_at_checked(1)?;
    Some(initial.to_uppercase() + rest)
}

/// Returns `None` for a uniform that the material's own shader does not read, unless the uniform lights other nodes.
fn control(material: &Material, parameter: &Parameter) -> Option<Control> {
    let name = &parameter.name;
    let mut component_count = COMPONENTS.len();
    if let Some(shader) = material.shader() {
        match shader.uniforms().iter().find(|read| read.name == *name) {
            Some(read) => component_count = read.components,
            None if name.starts_with("sun") || name.starts_with("ambient") => {}
            None => return None,
        }
    }
    let unlimited = |&label: &&'static str| Component { label, min: f32::MIN, max: f32::MAX };
    let components = match parameter.declared {
        Some(uniform) => uniform.components.to_vec(),
        None => COMPONENTS[..component_count].iter().map(unlimited).collect(),
    };
    Some(Control {
        name: name.clone(),
        meaning: parameter
            .declared
            .map_or("A uniform of the material's own shader.", |uniform| uniform.meaning),
        default: parameter.default,
        is_colour: parameter.declared.is_some_and(|uniform| uniform.kind == Kind::Colour),
        components,
        layer: parameter.layer,
    })
}
