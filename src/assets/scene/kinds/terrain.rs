//! `<Terrain>`: a heightmap with a material. The material's parameters are in `parameters/terrain.rs` and
//! `parameters/layer.rs`, and `scene/tiles.rs` joins adjacent terrains.

use std::sync::Arc;

use nalgebra::{Matrix4, Vector3};

use crate::assets::cache::Reading;
use crate::assets::loader::Loader;
use crate::assets::material::{self, Material};
use crate::assets::parameters::TERRAIN;
use crate::assets::scene::attribute::{ABOVE_ZERO, AttributeDeclaration, attribute, unused_tuning};
use crate::assets::scene::builder::{LoadedNode, PlacedNode, SceneBuilder};
use crate::assets::scene::kind::{BareMaterial, CountLimit, DrawnKind, FormStyle, NodeKind, Role, Stage};
use crate::assets::scene::request::{MainFile, MaterialSource, RequestedFiles};
use crate::assets::scene::{Node, Part, SceneDescription, drape, unused};
use crate::elevation::{Heightmap, Options};
use crate::files::report::Report;
use crate::files::text::Origin;
use crate::files::xml::Element;

pub(crate) static KIND: NodeKind = NodeKind {
    name: "Terrain",
    meaning: "The land, shaped by a heightmap. It starts as a cube of one unit, so `sx`, `sy` and `sz` give its \
              size. Terrains that share an edge are drawn as the tiles of one landscape.",
    role: Role::Drawn(&DRAWN),
    stage: Stage::Land,
    own_attributes: &[
        HEIGHTMAP,
        MESH_QUALITY,
        SURROUND,
        unused_tuning("skirtHeight", "the mesh has no cracks to hide"),
        unused_tuning("blockSize", "the quality sets the size of chunks"),
    ],
    borrowed_attributes: Options::ATTRIBUTES,
    own_limit: Some(CountLimit { most: 1024, plural: "terrains", counts_as_one_drawn: true }),
    check_scene,
    ..NodeKind::BASE
};

pub(crate) static DRAWN: DrawnKind = DrawnKind {
    material: &TERRAIN,
    check_material: material::check_terrain,
    main_file: MainFile::Custom(request_files),
    add,
    list: |scene| &scene.terrains,
    list_mut: |scene| &mut scene.terrains,
    part: Part::Terrain,
    form: FormStyle { is_titled_by_file: false, serves_many: true, ..FormStyle::titled("Terrain") },
    bare_material: BareMaterial::OnOwnTerrain,
};

const HEIGHTMAP: AttributeDeclaration = attribute(
    "heightmap",
    "",
    "The picture or elevation file that shapes the land. Without one, the material's texture unit 0 is used.",
);
const MESH_QUALITY: AttributeDeclaration = attribute(
    "meshQuality",
    "50",
    "How closely the mesh follows the heightmap, from 12.5 to 200. Higher values give truer outlines, and cost \
     more triangles.",
);
const SURROUND: AttributeDeclaration = attribute(
    "surround",
    "mirror",
    "What lies past the terrain's edges. Under a `Sky`, `mirror` continues the land with mirror images that sink \
     into the haze. `none` ends the land in cut sides, like a model on a table.",
);

/// The default `meshQuality`, which is also Horde3D's.
pub(crate) const USUAL_MESH_QUALITY: f32 = 50.0;
/// A terrain faces down if it leans past the vertical by this many radians, which is more than rounding does to a wall.
const LEAST_OVERHANG: f64 = 1e-9;
/// An axis has no scale if its length is within this of 1, which is more than rounding does to a turned axis.
const UNIT_TOLERANCE: f64 = 1e-9;

#[derive(Debug, Clone)]
pub(crate) struct TerrainNode {
    pub origin: Origin,
    pub material: Material,
    /// From the unit cube to the world.
    pub transform: Matrix4<f64>,
    pub heightmap: Arc<Heightmap>,
    /// Whether the heightmap's heights count down from the top of the unit cube.
    pub is_inverted: bool,
    pub mesh_quality: f32,
    pub allows_surround: bool,
    /// The attribute `surround`, if it is written.
    surround_origin: Option<Origin>,
}

impl Node for TerrainNode {
    fn origin(&self) -> &Origin {
        &self.origin
    }

    fn material(&self) -> &Material {
        &self.material
    }

    fn material_mut(&mut self) -> &mut Material {
        &mut self.material
    }
}

impl SceneDescription {
    /// Why the land cannot go on past its edges, if it cannot.
    pub fn why_no_surround(&self) -> Option<&'static str> {
        if self.sky.is_none() {
            Some("only the haze of a `<Sky>` can hide where a surround ends")
        } else if self.landscapes.len() > 1 {
            Some("a surround would cover the scene's other terrains")
        } else if self.terrains.iter().any(|node| node.material.shader().is_some()) {
            Some("a shader of your own sees the terrain alone")
        } else {
            None
        }
    }
}

fn request_files(loader: &mut Loader, node: &mut PlacedNode, material: MaterialSource) -> RequestedFiles {
    let mut files = request_heights_and_material(loader, node, material);
    files.material.drape(loader, files.main_file.as_ref());
    files
}

/// A terrain's heights come from its attribute `heightmap`, or else from the program, or else from its material.
fn request_heights_and_material(
    loader: &mut Loader,
    node: &mut PlacedNode,
    material: MaterialSource,
) -> RequestedFiles {
    let element = &node.element;
    if let Some(path) = element.filled(HEIGHTMAP.name) {
        let file = loader.files.find("heightmap", path);
        let reading = Reading::Heightmap(heightmap_options(loader, element));
        // The heightmap takes longest to decode, so it is requested before the material's images.
        let main_file = file.clone().map(|file| loader.request(file, reading));
        return RequestedFiles { material: material.read(loader, file.as_ref()), main_file };
    }

    let reading = Reading::Heightmap(heightmap_options(loader, element));
    let material = material.read(loader, None);
    if let Some(given) = loader.take_given_heights() {
        node.transform *= given.unit_cube;
        return RequestedFiles { material, main_file: Some(given.key) };
    }
    let main_file = material.heightmap().map(|file| loader.request(file, reading));
    if main_file.is_none() {
        element.required(HEIGHTMAP.name, &mut loader.files.report);
    }
    RequestedFiles { material, main_file }
}

/// How to read the heightmap: as the element's attributes say, unless the loader overrides them.
fn heightmap_options(loader: &mut Loader, element: &Element) -> Options {
    let report = &mut loader.files.report;
    let mut options = Options::default();
    for (name, _) in Options::ATTRIBUTES {
        if let Some(attribute) = element.attribute(name) {
            attribute.parse(|value| options.set(name, value), report);
        }
    }
    for option in loader.heightmap_overrides {
        if let Err(cause) = options.set(&option.attribute, &option.value) {
            report.error(&element.origin, format!("cannot override {}: {cause}", option.attribute));
        }
    }
    options
}

/// Reports a scene that has too few terrains: none at all, or none to take the heights that the program gave.
/// Every terrain must have requested its files.
pub(in crate::assets::scene) fn check_count(terrains: usize, root: &Element, loader: &mut Loader) {
    if terrains == 0 && !loader.files.report.has_errors() {
        let help = r#"add one, such as <Terrain heightmap="height.png" sx="2048" sy="500" sz="2048" />"#;
        loader.files.report.error_with_help(&root.origin, "the scene has no `<Terrain>`", help);
    }
    if terrains > 0 && loader.take_given_heights().is_some() {
        let message = "no terrain is left for the program's own heights";
        let help = "leave `heightmap` out of the `<Terrain>` that is to have them";
        loader.files.report.error_with_help(&root.origin, message, help);
    }
}

fn add(node: LoadedNode, builder: &mut SceneBuilder) {
    let element = &node.placed.element;
    let mesh_quality = MESH_QUALITY.number(element, ABOVE_ZERO, builder.report);
    let allows_surround = allows_surround(element, builder.report);
    let Some(heightmap) = builder.heightmap(&node) else { return };
    for note in &heightmap.notes {
        builder.report.add(note.clone());
    }
    let mut transform = node.placed.transform * true_size(element, &heightmap);
    warn_of_unit_size(element, &heightmap, &transform, builder.report);
    // Land has only an upper side. So a negative `sy` turns the heights over, and leaves the unit cube upright.
    let faces_down = transform.m22 < -transform.column(1).norm() * LEAST_OVERHANG;
    let is_inverted = faces_down && node.placed.has_negative_sy;
    if is_inverted {
        transform *=
            Matrix4::new_nonuniform_scaling(&Vector3::new(1.0, -1.0, 1.0)).append_translation(&Vector3::y());
    } else if faces_down {
        let message = "this terrain is turned upside down, so it shows only from below";
        builder.report.note_with_help(
            &element.origin,
            message,
            "to turn hills into hollows, make `sy` negative",
        );
    }
    Arc::make_mut(&mut builder.scene.terrains).push(TerrainNode {
        origin: node.placed.origin(),
        material: node.material,
        transform,
        heightmap,
        is_inverted,
        mesh_quality: mesh_quality.unwrap_or_default() as f32,
        allows_surround,
        surround_origin: element.filled(SURROUND.name).map(|attribute| attribute.origin.clone()),
    });
}

fn allows_surround(element: &Element, report: &mut Report) -> bool {
    let parse = |text: &str| match text.trim().to_ascii_lowercase().as_str() {
        "mirror" => Ok(true),
        "none" => Ok(false),
        _ => Err(format!("`{text}` is neither `mirror` nor `none`")),
    };
    element.attribute(SURROUND.name).and_then(|attribute| attribute.parse(parse, report)).unwrap_or(true)
}

/// Sizes a terrain in metres, as its heightmap attributes say, along the axes that it gives no scale. The result
/// applies before the node's own transform.
fn true_size(element: &Element, heightmap: &Heightmap) -> Matrix4<f64> {
    let has = |name: &str| element.attribute(name).is_some();
    let is_sized_by_cells = has("cellSize") && !has("sx") && !has("sz");
    let is_sized_by_heights = (has("heightRange") || has("heightUnit")) && !has("sy");
    let [width, depth] = match heightmap.plan_m() {
        Some(plan) if is_sized_by_cells => plan,
        _ => [1.0, 1.0],
    };
    let [lowest, highest] = match heightmap.range_m() {
        Some(range) if is_sized_by_heights => range,
        _ => [0.0, 1.0],
    };
    Matrix4::new_nonuniform_scaling(&Vector3::new(width, highest - lowest, depth))
        .append_translation(&(Vector3::y() * lowest))
}

/// Says how to give a map its true size, along the axes that nothing has sized.
fn warn_of_unit_size(
    element: &Element,
    heightmap: &Heightmap,
    transform: &Matrix4<f64>,
    report: &mut Report,
) {
    let is_unsized = |axis: usize, sizing: &[&str]| {
        (transform.column(axis).norm() - 1.0).abs() < UNIT_TOLERANCE
            && sizing.iter().all(|name| element.attribute(name).is_none())
    };
    let mut faults = Vec::new();
    let mut attributes = Vec::new();
    if let Some([width, depth]) = heightmap.plan_m()
        && [0, 2].into_iter().all(|axis| is_unsized(axis, &["sx", "sz", "cellSize"]))
    {
        faults.push("wide");
        attributes.push(format!(r#"sx="{}" sz="{}""#, width as f32, depth as f32));
    }
    if let Some([lowest, highest]) = heightmap.range_m()
        && is_unsized(1, &["sy", "heightRange", "heightUnit"])
    {
        faults.push("high");
        attributes.push(format!(r#"sy="{}" ty="{}""#, (highest - lowest) as f32, lowest as f32));
    }
    if heightmap.location.is_some() && !faults.is_empty() {
        let message = format!(
            "this terrain is 1 unit {}, although its heightmap has a size in metres",
            faults.join(" and ")
        );
        report.warning_with_help(
            &element.origin,
            message,
            format!("for its true size, add {}", attributes.join(" ")),
        );
    }
}

/// Tells of a picture that is out of place, of a surround that cannot be drawn, and of a landscape that the scene's
/// plants do not reach.
fn check_scene(scene: &SceneDescription, report: &mut Report) {
    drape::check(&scene.terrains, report);
    if let Some(reason) = scene.why_no_surround() {
        for terrain in scene.terrains.iter().filter(|terrain| terrain.allows_surround) {
            if let Some(origin) = &terrain.surround_origin {
                report.warning(origin, unused::no_effect(SURROUND.name, reason));
            }
        }
    }
    if let Some(second_landscape) = scene.landscapes.get(1)
        && scene.nodes().any(|(_, node)| node.scatters_plants())
    {
        let message =
            "nothing grows on this terrain: plants keep to the first one and to the tiles that adjoin it";
        report.note(&scene.terrains[second_landscape.first_terrain()].origin, message);
    }
}
