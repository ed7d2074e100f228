//! `<Forest>`: many copies of one mesh, scattered over a layer or placed by `<Tree>` nodes.

use std::sync::Arc;

use nalgebra::Matrix4;

use super::forest_material::{MATERIAL, NO_SHADE_FLAG, ROCKS_FLAG};
use super::tree;
use crate::assets::material::{Audit, Material};
use crate::assets::mesh::Mesh;
use crate::assets::scene::attribute::{AttributeDeclaration, PLANT_LAYER, attribute};
use crate::assets::scene::builder::{LoadedNode, PlacedNode, SceneBuilder};
use crate::assets::scene::kind::{BareMaterial, ChildRule, DrawnKind, FormStyle, NodeKind, Role};
use crate::assets::scene::request::MainFile;
use crate::assets::scene::{MeshMaterial, Node, Part, SceneDescription, canopy, unused};
use crate::files::report::Report;
use crate::files::text::Origin;
use crate::files::xml::Element;

pub(crate) static KIND: NodeKind = NodeKind {
    name: "Forest",
    meaning: "Scatters trees or rocks of one kind over a layer of the terrain. `Tree` nodes inside it place \
              single ones.",
    role: Role::Drawn(&DRAWN),
    own_attributes: &[PLANT_LAYER, MESH],
    children: &[ChildRule { kind: &tree::KIND, check: tree::check }],
    why_transform_is_ignored: Some("it spreads over the land, unless `<Tree>` nodes are inside it"),
    check_scene,
    ..NodeKind::BASE
};

pub(crate) static DRAWN: DrawnKind = DrawnKind {
    material: &MATERIAL,
    check_material,
    main_file: MainFile::Mesh(MESH),
    add,
    list: |scene| &scene.forests,
    list_mut: |scene| &mut scene.forests,
    part: Part::Forest,
    form: FormStyle::titled("Forest"),
    bare_material: BareMaterial::OnNodeOfDemo,
};

const MESH: AttributeDeclaration = attribute(
    "mesh",
    "builtin:meshes/spruce.obj",
    "The model of the tree or rock: an OBJ, glTF or GLB file. It is scaled to `treeSize`.",
);

/// The share of a scattered rock's height that lies in the ground, so that no side floats over a slope.
const ROCK_SINKING: f32 = 0.2;
/// The coarsest level of detail ends at the mesh range, and each finer one at this share of where the next one ends.
pub(crate) const LEVEL_RANGE_SHARE: f32 = 0.46;
/// A mesh of more triangles than this is drawn over a smaller area, unless the material sets `meshRange`.
const USUAL_TRIANGLES: f32 = 3000.0;
/// The uniforms that apply only to scattered trees.
const SCATTERING_UNIFORMS: [&str; 9] = [
    "seed",
    "sinking",
    "heightRange",
    "slopeRange",
    "canopy",
    "shore",
    "clearings",
    "clearingSize",
    "tintVariation",
];

#[derive(Debug, Clone)]
pub(crate) struct ForestNode {
    pub origin: Origin,
    /// What an export calls the forest.
    pub name: String,
    pub material: Material,
    /// The layer of the first landscape that the trees grow on, if the node names one.
    pub layer: Option<String>,
    pub mesh: Arc<Mesh>,
    /// How far the mesh reaches from its axis, as a share of its height.
    pub crown_radius: f32,
    /// The world transform of each `<Tree>` node.
    pub trees: Arc<[Matrix4<f64>]>,
    /// The `name` of each `<Tree>` node.
    pub tree_names: Arc<[Option<String>]>,
}

impl ForestNode {
    /// The distance at which meshes give way to impostors, at medium quality.
    pub fn mesh_range(&self) -> f32 {
        let range = self.material.number("meshRange");
        if self.material.explicit("meshRange").is_some() {
            return range;
        }
        // The number of trees within a range grows with the square of that range.
        range * (USUAL_TRIANGLES / self.triangles() as f32).sqrt().min(1.0)
    }

    pub fn mesh_material(&self) -> MeshMaterial<'_> {
        MeshMaterial { mesh: &self.mesh, material: &self.material, sampler: "treeMap", is_model: false }
    }

    /// Whether the forest has more trees than its `<Tree>` nodes.
    pub fn scatters(&self) -> bool {
        self.trees.is_empty() || self.material.explicit("density").is_some()
    }

    pub fn casts_shade(&self) -> bool {
        !self.material.flag(NO_SHADE_FLAG)
    }

    pub fn is_of_rocks(&self) -> bool {
        self.material.flag(ROCKS_FLAG)
    }

    /// The share of a scattered tree's height that lies in the ground.
    pub fn sinking(&self) -> f32 {
        match self.material.explicit("sinking") {
            None if self.is_of_rocks() => ROCK_SINKING,
            _ => self.material.number("sinking").clamp(0.0, 1.0),
        }
    }

    /// How far the trees lean from upright towards the ground's normal, from 0 to 1.
    pub fn slope_alignment(&self) -> f32 {
        self.material.number("slopeAlignment").clamp(0.0, 1.0)
    }

    /// The triangles of a tree, on average over the area in which trees are meshes.
    fn triangles(&self) -> usize {
        let finer_area = LEVEL_RANGE_SHARE.powi(2);
        let counts = self.mesh_material().levels().map(|level| (level.mesh.indices.len() / 3) as f32);
        let mean = counts.reduce(|finer, coarser| finer * finer_area + coarser * (1.0 - finer_area));
        mean.unwrap_or(0.0).round() as usize
    }
}

impl Node for ForestNode {
    fn origin(&self) -> &Origin {
        &self.origin
    }

    fn material(&self) -> &Material {
        &self.material
    }

    fn material_mut(&mut self) -> &mut Material {
        &mut self.material
    }

    fn drawn_mesh(&self) -> Option<MeshMaterial<'_>> {
        Some(self.mesh_material())
    }

    fn scatters_plants(&self) -> bool {
        self.scatters()
    }
}

fn add(node: LoadedNode, builder: &mut SceneBuilder) {
    let layer = builder.layer(&node.placed.element);
    let Some(mesh) = builder.mesh(&node) else { return };
    let LoadedNode { placed, material, .. } = node;
    let [_, crown_radius] = mesh.height_and_radius();
    let forest = ForestNode {
        origin: placed.origin(),
        name: placed.name_or_mesh(&MESH),
        material,
        layer,
        mesh,
        crown_radius,
        trees: placed.child_transforms(),
        tree_names: placed.children.iter().map(PlacedNode::name).collect(),
    };
    if !forest.scatters() {
        warn_of_scattering_settings(&forest, &placed.element, builder.report);
    }
    note_shortened_mesh_range(&forest, builder.report);
    Arc::make_mut(&mut builder.scene.forests).push(forest);
}

fn check_material(material: &Material, report: &mut Report) {
    Audit::new(material, report).warn_without(&["secondLeafShare"], &["secondLeafTint"]);
}

/// Warns of the settings that have no effect in a forest that scatters no trees.
fn warn_of_scattering_settings(forest: &ForestNode, element: &Element, report: &mut Report) {
    let reason = "this forest has only its `<Tree>` nodes, since its material sets no `density`";
    // A `layer` gets only a note: it is harmless, and scenes of version 1 have it.
    unused::note_attribute(element, PLANT_LAYER.name, reason, report);
    for name in SCATTERING_UNIFORMS {
        if let Some(origin) = forest.material.own_origin(name) {
            report.warning(origin, unused::no_effect(name, reason));
        }
    }
}

fn note_shortened_mesh_range(forest: &ForestNode, report: &mut Report) {
    let range = forest.mesh_range();
    if range < forest.material.number("meshRange") {
        let triangles = forest.triangles();
        let of_levels =
            if forest.mesh.coarser.is_empty() { "" } else { " on average over its levels of detail" };
        let message = format!(
            "the mesh has {triangles} triangles{of_levels}, so impostors take over from a distance of {range:.0}"
        );
        report.note_with_help(&forest.origin, message, "set `meshRange` to choose, or decimate the mesh");
    }
}

/// Tells of a forest's settings that need the terrain's shade, and of the terrain's that need a forest.
fn check_scene(scene: &SceneDescription, report: &mut Report) {
    canopy::check_scene(scene, report);
    let Some(terrain) = scene.terrains.first() else { return };
    let terrain = &terrain.material;
    let has_shade = terrain.number("shadowStrength") > 0.0 || terrain.number("occlusionStrength") > 0.0;
    for forest in scene.forests.iter() {
        if !has_shade && let Some(origin) = forest.material.own_origin("canopyGrain") {
            report.warning(origin, "`canopyGrain` has no effect without the terrain's `shadowStrength`");
        }
    }
    if scene.forests.is_empty()
        && let Some(origin) = terrain.own_origin("treeShadowRange")
    {
        report.note(origin, "`treeShadowRange` has no effect: the scene has no `<Forest>`");
    }
}
