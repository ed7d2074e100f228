//! Warns of a terrain's settings that have no effect beside its other settings.

use super::audit::Audit;
use super::{AMBIENT_LIGHT, LAYER_CANOPY, LINEAR_LIGHT, Material, layers};
use crate::files::report::Report;

/// The settings that only the built-in terrain shader reads. The light and the layers' ranges are not among them,
/// since those also serve plants and water.
const OF_THE_BUILT_IN_SHADER: &[&str] = &[
    "texScale",
    "heightBlend",
    "projectionSharpness",
    "detailScale",
    "detailRange",
    "farScale",
    "farRange",
    "normalRange",
    "reliefStrength",
    "reliefSize",
    "reliefMap",
    "colorMap",
    "colorMapStrength",
    "colorMapBands",
    "colorMapRange",
    "sharpness",
    "skyDirection",
    "shadeRelief",
    "wetShore",
    "bounceColor",
    "variation",
    "treeShadowRange",
];
/// The layers that one splat map paints: one for each channel.
const LAYERS_PER_SPLAT_MAP: usize = 4;

pub(super) fn warn(material: &Material, report: &mut Report) {
    let mut audit = Audit::new(material, report);
    if let Some(shader) = material.shader() {
        for &name in OF_THE_BUILT_IN_SHADER {
            if !shader.mentions(name) {
                audit.warn(&[name], "with a shader of your own that does not read it");
            }
        }
        return;
    }
    check_effects(&mut audit);
    check_light_flags(&mut audit);
    check_set_of_layers(&mut audit);
    for layer in material.layers() {
        check_layer(&mut audit, layer);
    }
}

/// Warns of the settings of an effect that nothing switches on.
fn check_effects(audit: &mut Audit) {
    audit.warn_without(&["farRange"], &["farScale"]);
    audit.warn_without(&["reliefSize", "reliefMap"], &["reliefStrength"]);
    audit.warn_without(&["variationSize"], &["variation", "edgeNoise"]);
    if !any_layer_sets(audit, LAYER_CANOPY) {
        audit.warn_without(&["variationMap"], &["variation", "edgeNoise", "wetShore"]);
    }
    audit.warn_without(
        &["colorMapStrength", "colorMapBands", "colorMapRange", "_F05_PlaceColorMap"],
        &["colorMap"],
    );
    audit.warn_without(&["_F04_SplatAlphaPaints"], &["splatMap", "splatMap2"]);
    audit.warn_without(&["shadowSoftness", "treeShadowRange"], &["shadowStrength"]);
    if !any_layer_sets(audit, "Grain") {
        audit.warn_without(&["detailRange"], &["detailScale"]);
    }
    if !any_layer_sets(audit, "NormalMap") && !audit.is_set("reliefStrength") {
        audit.warn(&["normalRange", "shadeRelief"], "without a layer's `NormalMap`, or `reliefStrength`");
    }
    if !any_layer_sets(audit, "HeightMap") {
        audit.warn(&["heightBlend"], "without a layer's `HeightMap`");
    }
}

fn any_layer_sets(audit: &Audit, ending: &str) -> bool {
    audit.material.layers().iter().any(|layer| audit.is_set(&format!("{layer}{ending}")))
}

fn check_light_flags(audit: &mut Audit) {
    if audit.material.flag(LINEAR_LIGHT) {
        audit.warn(&["_F02_AmbientLight"], "beside `_F03_LinearLight`");
    } else if !audit.material.flag(AMBIENT_LIGHT) {
        audit.warn(&["ambient"], "without the flag `_F02_AmbientLight` or `_F03_LinearLight`");
    }
}

/// Warns of the settings that need other layers, or more layers, than the material has.
fn check_set_of_layers(audit: &mut Audit) {
    let material = audit.material;
    let layers = material.layers();
    let has_size = |layer: &String| material.number(&format!("{layer}Size")) > 0.0;
    if !layers.is_empty() && layers.iter().all(has_size) {
        audit.warn(&["texScale"], "where every layer has a `Size`");
    }
    if !layers.iter().any(|layer| layers::is_classic(layer)) {
        audit.warn(&["mapStrength"], "without a layer named grass, dirt, rock or snow");
    }
    if layers.len() < 2 {
        audit.warn(&["splatMap", "blendSharpness"], "with fewer than two layers");
    }
    if layers.len() <= LAYERS_PER_SPLAT_MAP {
        audit.warn(&["splatMap2"], "with fewer than five layers");
    }
}

fn check_layer(audit: &mut Audit, layer: &str) {
    let material = audit.material;
    let own = |ending: &str| format!("{layer}{ending}");
    audit.warn_without(&[&own("Bump"), &own("FlipGreen")], &[&own("NormalMap")]);
    audit.warn_without(&[&own("AO")], &[&own("AOMap")]);
    if material.texture(&own("Map")).is_some_and(|map| !map.repeat) {
        audit.warn(&[&own("Detile"), &own("Grain")], "on a map that does not repeat");
    }
    // A layer's other maps are sampled in the way that its colour map is.
    for sampler in ["NormalMap", "HeightMap", "AOMap", "RoughnessMap"].map(own) {
        if let Some(map) = material.texture(&sampler)
            && !(map.mipmaps && map.bilinear && map.repeat)
            && let Some(origin) = material.own_origin(&sampler)
        {
            let message = format!("`mipmaps`, `bilinear` and `repeatMode` have no effect on `{sampler}`");
            audit.report.warning(origin, message);
        }
    }
}
