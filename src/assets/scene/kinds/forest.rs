//! `<Forest>`: many copies of one mesh, scattered over a layer or placed by `<Tree>` nodes.

use std::sync::Arc;

use nalgebra::Matrix4;

use super::tree;
use crate::assets::material::{Audit, Material};
use crate::assets::mesh::Mesh;
use crate::assets::parameters::Affected::{Look, Planting};
use crate::assets::parameters::{
    Declaration, Flag, HEIGHTS, PLANT_CANOPY, PLANT_SHORE, SIZES, colour, number, numbers, range, sampler,
};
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

static MATERIAL: Declaration = Declaration {
    name: "Forest",
    uniforms: &[
        number!("seed", 0.0, "seed", 0.0..=1e6, "Rearranges the trees. Each whole number gives another forest.")
            .affects(&[Planting]),
        number!(
            "density",
            120.0,
            "trees",
            0.0..=1e4,
            "How thick the woods are: the trees in 100 x 100 units of ground that suits them fully. A forest \
             with `<Tree>` nodes scatters no others unless this is set."
        )
        .affects(&[Planting]),
        numbers(
            "heightRange",
            [-1e5, 1e5],
            HEIGHTS,
            "The world heights between which trees grow. The upper one is the tree line, towards which they \
             thin out.",
        )
        .affects(&[Planting]),
        numbers(
            "slopeRange",
            [0.0, 0.25],
            &[range("min slope", 0.0, 1.0), range("max slope", 0.0, 1.0)],
            "How steep the ground under trees may be. 0 is flat, 0.13 is 30 degrees, 0.29 is 45 degrees, and 1 \
             is a wall.",
        )
        .affects(&[Planting]),
        PLANT_CANOPY,
        PLANT_SHORE,
        number!(
            "clearings",
            0.4,
            "share",
            0.0..=1.0,
            "How much of the ground is left open between the woods. 0 gives unbroken forest."
        )
        .affects(&[Planting]),
        number!(
            "clearingSize",
            220.0,
            "units",
            1.0..=1e5,
            "About how wide each wood and each clearing is. Lower values give scattered groves."
        )
        .affects(&[Planting]),
        numbers(
            "treeSize",
            [11.0, 24.0],
            SIZES,
            "How tall the trees are: their least and greatest height, in world units. A `<Tree>` has the mean \
             of the two, times its scale.",
        )
        .affects(&[Planting]),
        number!(
            "slopeAlignment",
            0.0,
            "share",
            0.0..=1.0,
            "How far the trees lean with the ground. 0 stands them upright, and 1 lays rocks and logs along the slope."
        )
        .affects(&[Look]),
        number!(
            "sinking",
            0.0,
            "share",
            0.0..=1.0,
            "How deep scattered trees sit in the ground, as a share of their height. Unless this is set, \
             `_F01_Rocks` sinks them by 0.2."
        )
        .affects(&[Planting]),
        number!(
            "sway",
            0.0,
            "share",
            0.0..=0.2,
            "How far a gust of wind moves a tree's top, as a share of its height. 0.02 is a breeze."
        )
        .affects(&[Look]),
        colour("tint", [1.0; 3], "Recolours the trees by multiplying their colour, trunks included.")
            .affects(&[Look]),
        colour(
            "leafTint",
            [1.0; 3],
            "Recolours the leaves alone, by multiplying their colour. Leaves are the parts of the mesh that are cut \
             out or green.",
        )
        .affects(&[Look]),
        number!(
            "leafHue",
            0.0,
            "degrees",
            -360.0..=360.0,
            "Shifts the leaves' colours round the colour wheel, before they are tinted. Negative angles turn green \
             towards yellow and red."
        )
        .affects(&[Look]),
        number!(
            "leafSaturation",
            1.0,
            "factor",
            0.0..=4.0,
            "How vivid the leaves are. 0 is grey, and 1 leaves their colour as it is."
        )
        .affects(&[Look]),
        colour(
            "secondLeafTint",
            [1.0; 3],
            "If this is set, some trees take it in place of `leafTint`, and some take a mix of the two.",
        )
        .affects(&[Look]),
        number!("secondLeafShare", 0.5, "share", 0.0..=1.0, "How many of the trees take `secondLeafTint`, as a share.")
            .affects(&[Look]),
        number!(
            "groundMatch",
            0.0,
            "share",
            0.0..=1.0,
            "How far rocks take on the colour of the layers that they lie on. They do so most at their feet."
        )
        .affects(&[Look]),
        number!(
            "tintVariation",
            0.25,
            "strength",
            0.0..=1.0,
            "How much the trees differ from each other in colour. 0 makes them all alike."
        )
        .affects(&[Look]),
        number!(
            "canopyGrain",
            0.0,
            "strength",
            0.0..=1.0,
            "Gives distant woods, where few trees are drawn, a pattern of lit crowns and dark gaps. It needs \
             the terrain's `shadowStrength` or `occlusionStrength`."
        )
        .affects(&[Look]),
        number!(
            "meshRange",
            80.0,
            "units",
            0.0..=1e5,
            "How far trees are drawn as full models at `medium` quality. Beyond that they are flat pictures, \
             which are much faster. Unless this is set, a mesh of over 3,000 triangles gets a shorter range."
        )
        .affects(&[Look]),
        number!(
            "viewRange",
            6000.0,
            "units",
            0.0..=1e6,
            "How far from the camera trees are drawn at all. Shorten it for bushes and rocks, to save time."
        )
        .affects(&[Look]),
    ],
    samplers: &[sampler(
        "treeMap",
        Some("textures/spruce.png"),
        "One texture for the whole tree, in place of the mesh's own materials. Its transparent parts are cut \
         away. A mesh that has materials needs none.",
    )
    .holding_cutouts()],
    flags: &[Flag {
        number: ROCKS_FLAG,
        name: "_F01_Rocks",
        meaning: "For a mesh that is a rock: no light shines through it, it sits a little in the ground, and it \
                  does not colour distant land.",
    }, Flag {
        number: NO_SHADE_FLAG,
        name: "_F02_NoShade",
        meaning: "The forest casts no shadows and does not darken the ground. For rocks that lie along cliffs, since \
                  shade is worked out for things that stand upright.",
    }],
};

/// The number of the flag `_F01_Rocks`.
const ROCKS_FLAG: u8 = 1;
/// The number of the flag `_F02_NoShade`.
const NO_SHADE_FLAG: u8 = 2;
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
        MeshMaterial { mesh: &self.mesh, material: &self.material, sampler: "treeMap", can_blend: false }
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
