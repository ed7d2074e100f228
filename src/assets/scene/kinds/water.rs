//! `<Water>`: an endless sea, or a lake within its `<Area>` nodes.

use std::sync::Arc;

use nalgebra::Matrix4;

use super::area;
use crate::assets::material::{Audit, Material};
use crate::assets::parameters::Affected::Look;
use crate::assets::parameters::{DRIFT, Declaration, colour, number, numbers, sampler};
use crate::assets::scene::builder::{LoadedNode, PlacedNode, SceneBuilder};
use crate::assets::scene::kind::{BareMaterial, ChildRule, DrawnKind, FormStyle, NodeKind, Role, Uniqueness};
use crate::assets::scene::request::MainFile;
use crate::assets::scene::{Node, Part, SceneDescription, unused};
use crate::files::report::Report;
use crate::files::text::Origin;
use crate::files::xml::Element;

pub(crate) static KIND: NodeKind = NodeKind {
    name: "Water",
    meaning: "Floods the ground up to the height `ty`. On its own it is an endless sea. With `Area` nodes inside \
              it, it is a lake that keeps within them.",
    role: Role::Drawn(&DRAWN),
    children: &[ChildRule { kind: &area::KIND, check: check_area }],
    uniqueness: Uniqueness::OneThatIs {
        adjective: "endless",
        applies: |node| node.children.is_empty(),
        help: HOW_TO_BOUND,
    },
    check_nodes: warn_of_covered_lakes,
    ..NodeKind::BASE
};

pub(crate) static DRAWN: DrawnKind = DrawnKind {
    material: &MATERIAL,
    check_material,
    main_file: MainFile::None,
    add,
    list: |scene| &scene.waters,
    list_mut: |scene| &mut scene.waters,
    part: |index| if index == 0 { Part::Water } else { Part::ExtraWater(index - 1) },
    form: FormStyle::titled("Water"),
    bare_material: BareMaterial::OnNodeOfDemo,
};

static MATERIAL: Declaration = Declaration {
    name: "Water",
    uniforms: &[
        colour(
            "shallowColor",
            [0.62, 0.86, 0.8],
            "The tint of shallow water. It multiplies the colour of the bed, so white is colourless.",
        )
        .affects(&[Look]),
        colour("deepColor", [0.04, 0.16, 0.2], "The colour of water that is too deep to show its bed.")
            .affects(&[Look]),
        number!(
            "clearDepth",
            4.0,
            "units",
            0.01..=1e4,
            "How clear the water is: at this depth, `deepColor` hides two thirds of the bed. Lower values make \
             the water murky."
        )
        .affects(&[Look]),
        number!(
            "shoreDepth",
            0.25,
            "units",
            0.001..=1e3,
            "How soft the shoreline is. The water fades in from its edge until it is this deep."
        )
        .affects(&[Look]),
        number!(
            "reflectivity",
            0.12,
            "share",
            0.0..=1.0,
            "How much the water mirrors when it is seen from straight above. At a low angle it always mirrors \
             more; 1 makes it a mirror from every side."
        )
        .affects(&[Look]),
        number!(
            "waveHeight",
            0.3,
            "strength",
            0.0..=2.0,
            "How rough the water looks; 0 is as smooth as glass. Ripples bend the reflection and the bed, but \
             the surface itself stays level."
        )
        .affects(&[Look]),
        number!(
            "waveLength",
            14.0,
            "units",
            0.01..=1e5,
            "How large the ripples are: the width of one repeat of `rippleMap`."
        )
        .affects(&[Look]),
        numbers(
            "wind",
            [0.3, 0.15],
            DRIFT,
            "How fast the ripples drift along x and z, in world units a second.",
        )
        .affects(&[Look]),
        number!("glint", 1.0, "strength", 0.0..=8.0, "How brightly the sun sparkles on the ripples. 0 is off.")
            .affects(&[Look]),
        number!(
            "gusts",
            0.0,
            "share",
            0.0..=1.0,
            "How much of the water the wind roughens, in patches that drift with `wind`. From above they blur and \
             dull the mirror, and spread the sun's glitter. 0 is off."
        )
        .affects(&[Look]),
        number!("gustSize", 150.0, "units", 0.1..=1e6, "About how wide a patch of `gusts` is.").affects(&[Look]),
        number!(
            "foam",
            0.0,
            "strength",
            0.0..=1.0,
            "How much foam laps on the shore. Try 0.3 for a lake, and 1 for surf. 0 is off."
        )
        .affects(&[Look]),
        number!(
            "foamDepth",
            0.5,
            "units",
            0.001..=1e3,
            "How far out `foam` reaches: to where the water is this deep. So a flat shore gets a wider band."
        )
        .affects(&[Look]),
    ],
    samplers: &[
        sampler("rippleMap", Some("textures/ripples.png"), "The shape of the ripples: a tiling normal map.")
            .holding_data(),
    ],
    flags: &[],
};

/// The most areas of one water. Every plant and every chunk is tested against each area.
const MOST_AREAS: usize = 64;
/// An area's height may differ from the water's level by this share of that level, through rounding.
const LEVEL_TOLERANCE: f64 = 1e-9;
/// The help for a water that is endless, but was probably meant to be a lake.
const HOW_TO_BOUND: &str =
    r#"an `Area` bounds a water, as in <Water ty="80"><Area tx="100" tz="300" sx="50" sz="40" /></Water>"#;

#[derive(Debug, Clone)]
pub(crate) struct WaterNode {
    pub origin: Origin,
    pub name: Option<String>,
    pub material: Material,
    /// The world height of the surface.
    pub level: f64,
    /// Each area's transform, from the square of x and z in `0..=1` to the world. With no areas, the water is endless.
    pub areas: Arc<[Matrix4<f64>]>,
}

impl Node for WaterNode {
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

fn check_material(material: &Material, report: &mut Report) {
    let mut audit = Audit::new(material, report);
    audit.warn_without(&["gustSize"], &["gusts"]);
    audit.warn_without(&["foamDepth"], &["foam"]);
}

fn add(node: LoadedNode, builder: &mut SceneBuilder) {
    let LoadedNode { placed, material, .. } = node;
    let level = world_height(&placed);
    warn_of_ignored_transform(&placed, builder.report);
    if placed.children.len() > MOST_AREAS {
        let message = format!("this water has too many `Area` nodes; the limit is {MOST_AREAS}");
        builder.report.error(&placed.element.origin, message);
    }
    let water = WaterNode {
        origin: placed.origin(),
        name: placed.name(),
        material,
        level,
        areas: placed.child_transforms(),
    };
    Arc::make_mut(&mut builder.scene.waters).push(water);
}

/// The y of the translation in a node's world transform.
fn world_height(node: &PlacedNode) -> f64 {
    node.transform.m24
}

fn warn_of_ignored_transform(water: &PlacedNode, report: &mut Report) {
    let element = &water.element;
    // Whatever lies inside the node moves with the node, so there the transform does have an effect.
    let is_empty = element.children.is_empty() && water.children.is_empty();
    if is_empty && let Some(names) = unused::list_of_changed(element, &["tx", "tz", "ry", "sx", "sy", "sz"]) {
        let message = format!("this water has no `Area`, so it is endless and ignores `{names}`");
        report.warning_with_help(&element.origin, message, HOW_TO_BOUND);
    }

    let level = world_height(water);
    let tolerance = LEVEL_TOLERANCE * level.abs().max(1.0);
    if let Some(names) = unused::list_of_changed(element, &["rx", "rz"]) {
        report.warning(&element.origin, format!("water is always level, so `{names}` cannot tilt it"));
    } else if water.children.iter().any(|area| (world_height(area) - level).abs() > tolerance) {
        let message = "the `ty` of an `Area` is ignored: a lake lies at the `ty` of its `Water`";
        report.warning(&element.origin, message);
    }
}

fn check_area(area: &Element, report: &mut Report) {
    unused::warn_of_transform(area, &["sy"], "a lake reaches down to the ground", report);
}

/// Warns of each lake that lies at or below the level of the endless water.
fn warn_of_covered_lakes(scene: &SceneDescription, report: &mut Report) {
    let Some(endless) = scene.waters.iter().find(|water| water.areas.is_empty()) else { return };
    for lake in scene.waters.iter().filter(|water| !water.areas.is_empty()) {
        if lake.level <= endless.level {
            let message =
                format!("the endless water at {} covers this lake at {}", endless.level, lake.level);
            let help = "raise the lake, or bound the other water with an `Area`";
            report.warning_with_help(&lake.origin, message, help);
        }
    }
}
