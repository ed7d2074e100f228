//! What a scene file says that can have no effect.

use std::sync::Arc;

use super::nodes::NodeDeclaration;
use super::{ForestNode, SceneDescription};
use crate::files::number::parse_number;
use crate::files::report::Report;
use crate::files::xml::Element;

const TRANSFORM: [&str; 9] = ["tx", "ty", "tz", "rx", "ry", "rz", "sx", "sy", "sz"];
/// Of Horde3D's attributes that have no use here, these change its picture. The others only tune its speed.
const VISIBLE_IN_HORDE3D: [&str; 3] = ["farPlane", "pipeline", "outputTex"];
const SCATTERING: [&str; 6] =
    ["seed", "heightRange", "slopeRange", "clearings", "clearingSize", "tintVariation"];

/// The value of one of the `TRANSFORM` attributes.
fn pose(element: &Element, name: &str) -> f64 {
    let written = element.attribute(name).and_then(|attribute| parse_number(&attribute.value).ok());
    written.unwrap_or(f64::from(name.starts_with('s')))
}

/// Those of `names` that move, turn or scale, as a list between backticks. Editors write them all, mostly with their
/// defaults.
pub(super) fn changed(element: &Element, names: &[&str]) -> Option<String> {
    let changed = names.iter().filter(|name| pose(element, name) != f64::from(name.starts_with('s')));
    Some(changed.copied().collect::<Vec<_>>().join("`, `")).filter(|list| !list.is_empty())
}

fn warn_of_transform(element: &Element, names: &[&str], reason: &str, report: &mut Report) {
    // Whatever lies inside a node moves with it.
    if let Some(names) = changed(element, names).filter(|_| element.children.is_empty()) {
        report.warning(&element.origin, format!("this `<{}>` ignores `{names}`: {reason}", element.name));
    }
}

fn warn_of_attribute(element: &Element, name: &str, reason: &str, report: &mut Report) {
    if let Some(attribute) = element.filled(name) {
        report.warning(&attribute.origin, format!("`{name}` has no effect: {reason}"));
    }
}

pub(super) fn of_element(declaration: &NodeDeclaration, element: &Element, report: &mut Report) {
    for (name, reason) in declaration.attributes().filter_map(|it| Some((it.name, it.why_unused()?))) {
        match element.filled(name) {
            Some(_) if VISIBLE_IN_HORDE3D.contains(&name) => warn_of_attribute(element, name, reason, report),
            Some(attribute) => report.note(&attribute.origin, format!("`{name}` has no effect: {reason}")),
            None => {}
        }
    }
    match declaration.name {
        "Sky" => warn_of_transform(
            element,
            &TRANSFORM,
            "it surrounds the eye, and `panoramaTurn` turns a panorama",
            report,
        ),
        "DistanceBlur" => warn_of_transform(element, &TRANSFORM, "it has no place", report),
        "Forest" => warn_of_transform(
            element,
            &TRANSFORM,
            "it spreads over the land, unless `<Tree>` nodes are inside it",
            report,
        ),
        "GroundCover" => warn_of_transform(
            element,
            &TRANSFORM,
            "it spreads over the land, unless `<Area>` nodes are inside it",
            report,
        ),
        "Camera" => of_camera(element, report),
        _ => {}
    }
}

fn of_camera(element: &Element, report: &mut Report) {
    let has = |name: &str| element.filled(name).is_some();
    let has_planes = has("topPlane") || has("bottomPlane");
    let is_orthographic = has_planes && element.boolean("orthographic", report) == Some(true);
    if !is_orthographic {
        warn_of_transform(element, &["sx", "sy", "sz"], "a view in perspective has no size", report);
    }
    let mut ignore = |names: &[&str], reason| {
        names.iter().for_each(|name| warn_of_attribute(element, name, reason, report))
    };
    if is_orthographic {
        ignore(&["fov"], "the camera is orthographic");
    } else if has("fov") {
        ignore(&["topPlane", "bottomPlane"], "`fov` sets the view's height");
    }
    if is_orthographic || has("fov") || !has_planes {
        ignore(&["nearPlane"], "the planes are fitted to each frame");
    }
    if has("leftPlane") != has("rightPlane")
        || !is_orthographic && pose(element, "leftPlane") != -pose(element, "rightPlane")
    {
        ignore(&["leftPlane", "rightPlane"], "only both together move a view, and only an orthographic one");
    } else if let Some(attribute) = element.filled("leftPlane").filter(|_| !is_orthographic) {
        report.note(
            &attribute.origin,
            "`leftPlane` and `rightPlane` have no effect: the picture's shape sets the view's width",
        );
    }
}

/// Of a `Tree` or an `Area`, inside its `owner`.
pub(super) fn of_part(owner: &NodeDeclaration, element: &Element, report: &mut Report) {
    match owner.name {
        "Forest" => {
            warn_of_transform(element, &["rx", "rz"], "trees stand upright; a `<Model>` can lean", report);
            if pose(element, "sz") != pose(element, "sx") {
                warn_of_transform(element, &["sz"], "`sx` sets a tree's width all round", report);
            }
        }
        "GroundCover" => warn_of_transform(element, &["ty", "sy"], "it lies on the ground", report),
        _ => warn_of_transform(element, &["sy"], "a lake reaches down to the ground", report),
    }
}

pub(super) fn of_forest(forest: &ForestNode, element: &Element, report: &mut Report) {
    let reason = "this forest has only its `<Tree>` nodes, since its material sets no `density`";
    if !forest.scatters() {
        // Only a note: it is harmless, and scenes of version 1 have it.
        if let Some(layer) = element.filled("layer") {
            report.note(&layer.origin, format!("`layer` has no effect: {reason}"));
        }
        for (name, origin) in
            SCATTERING.iter().filter_map(|name| Some((name, forest.material.own_origin(name)?)))
        {
            report.warning(origin, format!("`{name}` has no effect: {reason}"));
        }
    }
}

/// `terrains` are the elements of the scene's.
pub(super) fn of_scene(scene: &SceneDescription, terrains: &[Arc<Element>], report: &mut Report) {
    let Some(first) = scene.terrains.first() else { return };
    let surrounded = terrains.iter().zip(scene.terrains.iter()).filter(|(_, node)| node.allows_surround);
    for (reason, (element, _)) in
        scene.why_no_surround().into_iter().flat_map(|reason| surrounded.clone().map(move |it| (reason, it)))
    {
        warn_of_attribute(element, "surround", reason, report);
    }
    let scattered = scene.forests.iter().filter(|forest| forest.scatters()).map(|forest| &forest.origin);
    let mut plants = scattered.chain(scene.ground_covers.iter().map(|cover| &cover.origin));
    if let Some((apart, _)) = scene.landscapes.get(1).zip(plants.next()) {
        let message =
            "nothing grows on this terrain: plants keep to the first one and to the tiles that adjoin it";
        report.note(&scene.terrains[apart.first_terrain()].origin, message);
    }
    let has_shade = first.material.shadows().0 > 0.0 || first.material.number("occlusionStrength") > 0.0;
    for origin in scene
        .forests
        .iter()
        .filter_map(|forest| forest.material.own_origin("canopyGrain"))
        .filter(|_| !has_shade)
    {
        report.warning(origin, "`canopyGrain` has no effect without the terrain's `shadowStrength`");
    }
    if let Some(origin) = first.material.own_origin("treeShadowRange").filter(|_| scene.forests.is_empty()) {
        report.note(origin, "`treeShadowRange` has no effect: the scene has no `<Forest>`");
    }
}
