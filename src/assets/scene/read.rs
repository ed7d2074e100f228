//! Gives each placed node its attributes, its material and its decoded files.

use std::sync::Arc;

use nalgebra::{Matrix4, Vector3};

use super::graph::{self, Placed};
use super::{
    CameraNode, EffectNode, ForestNode, GroundCoverNode, MeshMaterial, ModelNode, SceneDescription,
    TerrainNode, tiles, unused, water,
};
use crate::assets::cache::{Key, Reading};
use crate::assets::loader::Loader;
use crate::assets::material::{self, Draft, Material};
use crate::assets::parameters::Declaration;
use crate::elevation::Options;
use crate::files::number::parse_number;
use crate::files::report::Report;
use crate::files::suggest::hint;
use crate::files::text::Origin;
use crate::files::xml::Element;

/// A scene has at most one of each.
const SINGLE: [&str; 3] = ["Sky", "DistanceBlur", "Camera"];

/// Leaves out the nodes that have errors, which are in the loader's report.
pub(in crate::assets) fn read(loader: &mut Loader, root: &Arc<Element>) -> SceneDescription {
    let mut scene = SceneDescription::default();
    let mut pending = Vec::new();
    let (mut seen, mut has_endless_water) = (Vec::new(), false);
    for mut node in graph::flatten(&mut loader.files, root) {
        let name = node.declaration.name;
        if SINGLE.contains(&name) && seen.contains(&name) {
            let message = format!("a scene uses its first `<{name}>`; this one is ignored");
            loader.files.report.warning(&node.element.origin, message);
        } else if name == "Water" && node.parts.is_empty() && std::mem::replace(&mut has_endless_water, true)
        {
            let message = "a scene uses its first endless `<Water>`; this one is ignored";
            loader.files.report.warning_with_help(&node.element.origin, message, water::HOW_TO_BOUND);
        } else if let Some(declaration) = node.declaration.material {
            let (draft, asset) = request_files(loader, &mut node, declaration);
            pending.push((node, draft, asset));
        } else {
            scene.camera = Some(camera(&node, &mut loader.files.report));
        }
        seen.push(name);
    }
    if !seen.contains(&"Terrain") && !loader.files.report.has_errors() {
        let help = r#"add one, such as <Terrain heightmap="height.png" sx="2048" sy="500" sz="2048" />"#;
        loader.files.report.error_with_help(&root.origin, "the scene has no `<Terrain>`", help);
    }
    if seen.contains(&"Terrain") && loader.take_given_heights().is_some() {
        let help = "leave `heightmap` out of the `<Terrain>` that is to have them";
        loader.files.report.error_with_help(
            &root.origin,
            "no terrain is left for the program's own heights",
            help,
        );
    }
    loader.decode_requests();
    let (terrains, others): (Vec<_>, Vec<_>) =
        pending.into_iter().partition(|(node, ..)| node.declaration.name == "Terrain");
    let terrain_elements: Vec<_> = terrains.iter().map(|(node, ..)| node.element.clone()).collect();
    for (node, draft, asset) in terrains {
        let material = draft.finish(loader);
        add_terrain(&mut scene, loader, node, material, asset);
    }
    scene.landscapes = tiles::landscapes(&scene.terrains, &mut loader.files.report).into();
    // Terrains that could not be read have no layers to compare with.
    let layers =
        Some(scene.plant_layers()).filter(|layers| !layers.is_empty() || !loader.files.report.has_errors());
    for (node, draft, asset) in others {
        let material = draft.finish(loader);
        add(&mut scene, loader, node, material, asset, layers.as_deref());
    }
    water::warn_of_covered_lakes(&scene.waters, &mut loader.files.report);
    if !loader.files.report.has_errors() {
        unused::of_scene(&scene, &terrain_elements, &mut loader.files.report);
    }
    scene
}

/// The node's material, and its heightmap or mesh.
fn request_files(
    loader: &mut Loader,
    node: &mut Placed,
    declaration: &'static Declaration,
) -> (Draft, Option<Key>) {
    let element = &node.element.clone();
    let named_material = element.filled("material");
    let file = named_material.and_then(|path| loader.files.find("material", path));
    let named_heightmap = element.filled("heightmap").filter(|_| declaration.is_terrain());
    let heightmap = named_heightmap.and_then(|path| loader.files.find("heightmap", path));
    let options = declaration.is_terrain().then(|| heightmap_options(loader, element));
    // The heightmap takes longest to decode, so it is asked for first.
    let mut asset = heightmap
        .clone()
        .zip(options.clone())
        .map(|(file, options)| loader.request(file, Reading::Heightmap(options)));
    let draft = material::read(loader, file.as_ref(), declaration, heightmap.as_ref());
    if declaration.is_terrain()
        && named_heightmap.is_none()
        && let Some((key, unit_cube)) = loader.take_given_heights()
    {
        (asset, node.transform) = (Some(key), node.transform * unit_cube);
    } else if let Some(options) = options.filter(|_| named_heightmap.is_none()) {
        asset = draft.heightmap().map(|file| loader.request(file, Reading::Heightmap(options)));
        if asset.is_none() {
            element.required("heightmap", &mut loader.files.report);
        }
    } else if matches!(node.declaration.name, "Forest" | "Model") {
        let mesh = match element.filled("mesh") {
            Some(path) => loader.files.find("mesh", path),
            None => loader.files.find_path("mesh", node.declaration.default_of("mesh"), &element.origin),
        };
        asset = mesh.map(|file| loader.request(file, Reading::Mesh));
    }
    (draft, asset)
}

fn heightmap_options(loader: &mut Loader, element: &Element) -> Options {
    let mut options = Options::default();
    for (name, _) in Options::ATTRIBUTES {
        if let Some(attribute) = element.attribute(name) {
            attribute.parse(|value| options.set(name, value), &mut loader.files.report);
        }
    }
    for (name, value) in &loader.heightmap_options {
        if let Err(cause) = options.set(name, value) {
            loader.files.report.error(&element.origin, format!("cannot override {name}: {cause}"));
        }
    }
    options
}

/// A file that could not be read has its own error. No node is left out without one.
fn report_missing(what: &str, origin: &Origin, report: &mut Report) {
    if !report.has_errors() {
        report.error(origin, format!("the {what} was lost while the scene was read; load it again"));
    }
}

fn add_terrain(
    scene: &mut SceneDescription,
    loader: &mut Loader,
    node: Placed,
    material: Material,
    asset: Option<Key>,
) {
    let report = &mut loader.files.report;
    let quality = node.number("meshQuality", "above 0", |quality| quality > 0.0, report);
    let allows_surround = allows_surround(&node.element, report);
    let Some(heightmap) = asset.and_then(|key| loader.cache.heightmap(&key)) else {
        return report_missing("heightmap", &node.element.origin, report);
    };
    heightmap.notes.iter().for_each(|note| report.add(note.clone()));
    Arc::make_mut(&mut scene.terrains).push(TerrainNode {
        origin: node.element.origin.clone(),
        material,
        transform: node.transform * super::true_size::of(&node.element, &heightmap),
        heightmap,
        mesh_quality: quality.unwrap_or_default() as f32,
        allows_surround,
    });
}

fn add(
    scene: &mut SceneDescription,
    loader: &mut Loader,
    node: Placed,
    material: Material,
    asset: Option<Key>,
    layers: Option<&[String]>,
) {
    let (origin, transform, report) = (node.element.origin.clone(), node.transform, &mut loader.files.report);
    match node.declaration.name {
        "Water" => Arc::make_mut(&mut scene.waters).push(water::read(node, material, report)),
        "GroundCover" => {
            let layer = layer(&node.element, layers, report);
            Arc::make_mut(&mut scene.ground_covers).push(GroundCoverNode {
                origin,
                material,
                layer,
                areas: node.parts.into(),
            });
        }
        "Forest" => {
            let layer = layer(&node.element, layers, report);
            let Some(mesh) = asset.and_then(|key| loader.cache.mesh(&key)) else {
                return report_missing("mesh", &origin, report);
            };
            let forest = ForestNode { origin, material, layer, mesh, trees: node.parts.into() };
            warn_of_mesh_material(forest.mesh_material(), &forest.origin, report);
            unused::of_forest(&forest, &node.element, report);
            if forest.mesh_range() < forest.material.value("meshRange")[0] {
                let (triangles, range) = (forest.mesh.indices.len() / 3, forest.mesh_range());
                let message = format!(
                    "the mesh has {triangles} triangles, so impostors take over from a distance of {range:.0}"
                );
                report.note_with_help(
                    &forest.origin,
                    message,
                    "set `meshRange` to choose, or decimate the mesh",
                );
            }
            Arc::make_mut(&mut scene.forests).push(forest);
        }
        "Model" => {
            let Some(mesh) = asset.and_then(|key| loader.cache.mesh(&key)) else {
                return report_missing("mesh", &origin, report);
            };
            let model = ModelNode { origin, material, mesh, transform };
            warn_of_mesh_material(model.mesh_material(), &model.origin, report);
            Arc::make_mut(&mut scene.models).push(model);
        }
        "Sky" => scene.sky = Some(EffectNode { origin, material }),
        _ => scene.blur = Some(EffectNode { origin, material }),
    }
}

fn warn_of_mesh_material(mesh_material: MeshMaterial, origin: &Origin, report: &mut Report) {
    mesh_material
        .mesh
        .warnings
        .iter()
        .filter(|_| !mesh_material.is_overridden())
        .for_each(|warning| report.warning(origin, warning));
}

fn allows_surround(element: &Element, report: &mut Report) -> bool {
    let parse = |text: &str| match text.trim().to_ascii_lowercase().as_str() {
        "mirror" => Ok(true),
        "none" => Ok(false),
        _ => Err(format!("`{text}` is neither `mirror` nor `none`")),
    };
    element.attribute("surround").and_then(|attribute| attribute.parse(parse, report)).unwrap_or(true)
}

fn layer(element: &Element, layers: Option<&[String]>, report: &mut Report) -> Option<String> {
    let attribute = element.filled("layer")?;
    let name = attribute.trimmed();
    if let Some(layers) = layers.filter(|layers| layers.iter().all(|layer| layer != name)) {
        let help = hint(name, layers.iter().map(String::as_str));
        report.error_with_help(&attribute.origin, format!("the terrain has no layer `{name}`"), help);
    }
    Some(name.to_owned())
}

fn camera(node: &Placed, report: &mut Report) -> CameraNode {
    const HORDE3D_NEAR_PLANE: f64 = 0.1;
    let element = &node.element;
    let near = node.number("nearPlane", "above 0", |near| near > 0.0, report);
    let far = node.number("farPlane", "above 0", |far| far > 0.0, report);
    if near.zip(far).is_some_and(|(near, far)| near >= far) {
        report.error(&element.origin, "nearPlane must be less than farPlane");
    }
    let mut fov = node.number("fov", "between 0 and 180", |fov| fov > 0.0 && fov < 180.0, report);
    let (top, bottom) = (element.number("topPlane", report), element.number("bottomPlane", report));
    let planes = top.or(bottom.map(|bottom| -bottom)).map(|top| (top, bottom.unwrap_or(-top)));
    let (mut transform, mut orthographic_height) = (node.transform, None);
    if element.boolean("orthographic", report) == Some(true) {
        if let Some((top, bottom)) = planes.filter(|(top, bottom)| top > bottom) {
            let sides = element.number("leftPlane", report).zip(element.number("rightPlane", report));
            let centre =
                Vector3::new(sides.map_or(0.0, |(left, right)| left + right), top + bottom, 0.0) / 2.0;
            (transform, orthographic_height) =
                (transform * Matrix4::new_translation(&centre), Some(top - bottom));
        } else {
            let help =
                r#"give the height of its picture in world units, as in topPlane="500" bottomPlane="-500""#;
            let message =
                "an orthographic camera with no topPlane above its bottomPlane is drawn in perspective";
            report.warning_with_help(&element.origin, message, help);
        }
    } else if let Some((top, bottom)) = planes.filter(|_| element.attribute("fov").is_none()) {
        if top <= bottom {
            report.error(&element.origin, "topPlane must be above bottomPlane");
        }
        let angle = |height: f64| height.atan2(near.unwrap_or(HORDE3D_NEAR_PLANE)).to_degrees();
        fov = Some(angle(top) - angle(bottom));
    }
    CameraNode { transform, fov: fov.unwrap_or_default(), orthographic_height }
}

impl Placed {
    /// The attribute's value, which has to keep a `rule`, or else its declared default.
    fn number(&self, name: &str, rule: &str, holds: fn(f64) -> bool, report: &mut Report) -> Option<f64> {
        let Some(attribute) = self.element.attribute(name) else {
            return parse_number(self.declaration.default_of(name)).ok();
        };
        let checked = |text: &str| match parse_number(text)? {
            value if holds(value) => Ok(value),
            value => Err(format!("{value} is not {rule}")),
        };
        attribute.parse(checked, report)
    }
}
