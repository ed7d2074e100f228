//! `<GroundCover>`: grass, flowers and stones around the camera.

use std::sync::Arc;

use nalgebra::Matrix4;

use super::area;
use crate::assets::material::{Audit, Material};
use crate::assets::parameters::Affected::{Look, Planting};
use crate::assets::parameters::{
    Declaration, Flag, PLANT_CANOPY, PLANT_SHORE, SIZES, colour, number, numbers, range, sampler,
};
use crate::assets::scene::attribute::PLANT_LAYER;
use crate::assets::scene::builder::{LoadedNode, SceneBuilder};
use crate::assets::scene::kind::{BareMaterial, ChildRule, DrawnKind, FormStyle, NodeKind, Role};
use crate::assets::scene::request::MainFile;
use crate::assets::scene::{Node, Part, unused};
use crate::files::report::Report;
use crate::files::text::Origin;
use crate::files::xml::Element;

pub(crate) static KIND: NodeKind = NodeKind {
    name: "GroundCover",
    meaning: "Grass, flowers and stones, which are drawn only near the camera; `ranges` sets how far. They grow \
              wherever their layer lies, or only within the `Area` nodes inside this node.",
    role: Role::Drawn(&DRAWN),
    own_attributes: &[PLANT_LAYER],
    children: &[ChildRule { kind: &area::KIND, check: check_area }],
    why_transform_is_ignored: Some("it spreads over the land, unless `<Area>` nodes are inside it"),
    ..NodeKind::BASE
};

pub(crate) static DRAWN: DrawnKind = DrawnKind {
    material: &MATERIAL,
    check_material,
    main_file: MainFile::None,
    add,
    list: |scene| &scene.ground_covers,
    list_mut: |scene| &mut scene.ground_covers,
    part: Part::GroundCover,
    form: FormStyle::titled("Ground cover"),
    bare_material: BareMaterial::OnNodeOfDemo,
};

static MATERIAL: Declaration = Declaration {
    name: "GroundCover",
    uniforms: &[
        number!(
            "seed",
            0.0,
            "seed",
            0.0..=1e6,
            "Rearranges the plants. Each whole number gives another meadow."
        )
        .affects(&[Planting]),
        numbers(
            "ranges",
            [150.0, 30.0],
            &[range("far", 1.0, 2000.0), range("near", 1.0, 2000.0)],
            "How far grass is drawn. Plants are drawn out to half of `far` from the camera, and more densely \
             within half of `near`. That is at `medium` quality; lower ones draw less far. A longer range \
             spreads the same `clumps` more thinly.",
        )
        .affects(&[Planting]),
        number!(
            "outerRange",
            0.0,
            "range",
            0.0..=4000.0,
            "Carries the grass on beyond `ranges`, out to half of this from the camera, with one more set of \
             `clumps`. These show only from near the ground, and have no flowers or stones. 0 is off."
        )
        .affects(&[Planting]),
        number!(
            "clumps",
            7000.0,
            "count",
            0.0..=1e5,
            "How dense the grass is. At `medium` quality, this many clumps are spread over each of the two \
             `ranges`. Twice the range needs four times the clumps to look as dense."
        )
        .affects(&[Planting]),
        PLANT_CANOPY,
        PLANT_SHORE,
        number!(
            "clearings",
            0.0,
            "share",
            0.0..=1.0,
            "How much of the ground is left bare, in patches. Higher values gather the plants into beds."
        )
        .affects(&[Planting]),
        number!("clearingSize", 20.0, "units", 0.1..=1e4, "About how wide each bed and each bare patch is.")
            .affects(&[Planting]),
        numbers(
            "coverGrid",
            [4.0, 2.0],
            &[range("columns", 1.0, 64.0), range("rows", 1.0, 64.0)],
            "How many pictures of plants `coverMap` holds, across and down. Use 1 and 1 for a single plant.",
        )
        .affects(&[Planting]),
        numbers(
            "clumpSize",
            [0.25, 0.55],
            SIZES,
            "How tall the plants are: the least and the greatest height of a clump, in world units.",
        )
        .affects(&[Planting]),
        number!(
            "clumpWidth",
            1.2,
            "factor",
            0.1..=4.0,
            "How wide the plants are, as a multiple of their height. Set it to the shape of one picture of \
             `coverMap`, if that is far from square."
        )
        .affects(&[Look]),
        colour(
            "tint",
            [1.0; 3],
            "Recolours the plants by multiplying their colour, but for their petals. They also follow the colour \
             of the layer that they grow on, so retinting that layer retints them too.",
        )
        .affects(&[Look]),
        number!(
            "followLayer",
            1.0,
            "share",
            0.0..=1.0,
            "How far the plants take on the colour of the ground that they grow on. 0 keeps the colours of \
             `coverMap`, as for green ferns on brown litter."
        )
        .affects(&[Look]),
        colour(
            "flowerTint",
            [1.0; 3],
            "Recolours the petals by multiplying their colour. Petals are what is not green in the last row of \
             `coverMap`, and has no colour of the other rows.",
        )
        .affects(&[Look]),
        number!(
            "flowers",
            0.1,
            "share",
            0.0..=1.0,
            "How many of the clumps are flowers, as a share. Flowers come from the last row of `coverMap`."
        )
        .affects(&[Planting]),
        number!(
            "sway",
            0.12,
            "share",
            0.0..=1.0,
            "How windy the grass looks: how far its tips move, as a share of their height. Gusts run over it in \
             waves. 0 keeps it still."
        )
        .affects(&[Look]),
        number!(
            "stones",
            0.01,
            "share",
            0.0..=1.0,
            "How many of the clumps are stones, as a share. 1 gives stones and no plants."
        )
        .affects(&[Planting]),
        numbers(
            "stoneSize",
            [0.12, 0.7],
            SIZES,
            "How large the stones are: their least and greatest width, in world units.",
        )
        .affects(&[Planting]),
        colour("stoneTint", [1.0; 3], "Recolours the stones by multiplying their colour.").affects(&[Look]),
        number!(
            "slopeAlignment",
            0.0,
            "share",
            0.0..=1.0,
            "How far the stones lean with the ground. 0 keeps them level, and 1 lays them along the slope."
        )
        .affects(&[Planting]),
        number!(
            "sinking",
            0.0,
            "share",
            0.0..=1.0,
            "How much deeper the stones sit in the ground, as a share of their height. 1 buries them."
        )
        .affects(&[Planting]),
        number!(
            "groundMatch",
            0.0,
            "share",
            0.0..=1.0,
            "How far the stones take on the colour of the layers that they lie on. They do so most at their feet."
        )
        .affects(&[Planting]),
    ],
    samplers: &[
        sampler(
            "coverMap",
            Some("textures/cover.png"),
            "The pictures of the plants on a transparent background, in the columns and rows of `coverGrid`. Of \
             several rows, the last has the flowers.",
        )
        .holding_cutouts(),
        sampler("stoneMap", Some("textures/rock.jpg"), "The texture of the stones."),
    ],
    flags: &[Flag {
        number: 1,
        name: "_F01_Boulders",
        meaning: "For large stones: makes them angular blocks of 76 triangles, which also show in the water's \
                  reflection.",
    }],
};

#[derive(Debug, Clone)]
pub(crate) struct GroundCoverNode {
    pub origin: Origin,
    pub material: Material,
    /// The layer of the first landscape that the plants grow on, if the node names one.
    pub layer: Option<String>,
    /// Each area's transform, from the square of x and z in `0..=1` to the world. With no areas, there is no bound.
    pub areas: Arc<[Matrix4<f64>]>,
}

impl Node for GroundCoverNode {
    fn origin(&self) -> &Origin {
        &self.origin
    }

    fn material(&self) -> &Material {
        &self.material
    }

    fn material_mut(&mut self) -> &mut Material {
        &mut self.material
    }

    fn scatters_plants(&self) -> bool {
        true
    }
}

fn add(node: LoadedNode, builder: &mut SceneBuilder) {
    let cover = GroundCoverNode {
        origin: node.placed.origin(),
        material: node.material,
        layer: builder.layer(&node.placed.element),
        areas: node.placed.child_transforms(),
    };
    Arc::make_mut(&mut builder.scene.ground_covers).push(cover);
}

fn check_area(area: &Element, report: &mut Report) {
    unused::warn_of_transform(area, &["ty", "sy"], "it lies on the ground", report);
}

fn check_material(material: &Material, report: &mut Report) {
    // A picture that is not 2:1 probably does not have the default grid.
    if let Some(map) = material.written_image("coverMap")
        && let [width, height] = map.image.full_size()
        && width != height * 2
        && material.explicit("coverGrid").is_none()
    {
        let message =
            "`coverMap` is cut into 4 columns and 2 rows of plants, unless `coverGrid` says otherwise";
        let help = r#"for a picture of one plant, add <Uniform name="coverGrid" a="1" b="1" />"#;
        report.note_with_help(map.origin, message, help);
    }
    let [_, rows] = material.pair("coverGrid");
    let [far, _] = material.pair("ranges");
    let outer_range = material.number("outerRange");
    let mut audit = Audit::new(material, report);
    if rows.round() < 2.0 {
        audit.warn(&["flowerTint"], "where `coverGrid` has one row");
        if material.number("flowers") > 0.0 {
            audit.warn(&["flowers"], "where `coverGrid` has one row");
        }
    }
    audit.warn_without(&["clearingSize"], &["clearings"]);
    if material.number("stones") <= 0.0 {
        audit.warn(&["slopeAlignment", "sinking", "groundMatch"], "where `stones` is 0");
    }
    if material.number("stones") >= 1.0 {
        audit.warn(&["outerRange", "clumpWidth", "followLayer", "flowerTint"], "where `stones` is 1");
    } else if outer_range > 0.0 && outer_range <= far {
        audit.warn(&["outerRange"], "unless it is greater than the first number of `ranges`");
    }
}
