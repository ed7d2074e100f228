//! `<Sky>`: the sky with its sun and clouds, and the haze that lies over everything.

use crate::assets::material::{Audit, Material};
use crate::assets::parameters::Affected::{Light, Look};
use crate::assets::parameters::{DRIFT, Declaration, colour, number, numbers, range, sampler};
use crate::assets::scene::builder::{LoadedNode, SceneBuilder};
use crate::assets::scene::kind::{BareMaterial, DrawnKind, FormStyle, NodeKind, Role, Uniqueness};
use crate::assets::scene::request::MainFile;
use crate::assets::scene::{EffectNode, Part};
use crate::files::report::Report;

pub(crate) static KIND: NodeKind = NodeKind {
    name: "Sky",
    meaning: "The sky with its sun and clouds, and the haze or mist over the land. The terrain's `sunDir` sets \
              the time of day.",
    role: Role::Drawn(&DRAWN),
    uniqueness: Uniqueness::One,
    why_transform_is_ignored: Some("it surrounds the eye, and `panoramaTurn` turns a panorama"),
    ..NodeKind::BASE
};

pub(crate) static DRAWN: DrawnKind = DrawnKind {
    material: &MATERIAL,
    check_material,
    main_file: MainFile::None,
    add,
    list: |scene| &scene.sky,
    list_mut: |scene| &mut scene.sky,
    part: |_| Part::Sky,
    form: FormStyle::titled("Sky"),
    bare_material: BareMaterial::OnNodeOfDemo,
};

static MATERIAL: Declaration = Declaration {
    name: "Sky",
    uniforms: &[
        number!(
            "dayCycle",
            0.0,
            "strength",
            0.0..=1.0,
            "Gives a low sun the colours of evening. At 1, the light and the sky redden and darken as the sun \
             sinks below 20 degrees. Once the sun is under the horizon, night falls at any value."
        )
        .affects(&[Light]),
        colour("zenithColor", [0.2, 0.4, 0.74], "The colour of the sky straight overhead.").affects(&[Look]),
        colour(
            "horizonColor",
            [0.74, 0.81, 0.88],
            "The colour of the sky at the horizon. Thick haze takes this colour too, and mist a paler one.",
        )
        .affects(&[Look]),
        colour(
            "glowColor",
            [0.25, 0.16, 0.04],
            "The glow on the sun's side, which is added to the sky and to the haze. Black gives no glow.",
        )
        .affects(&[Look]),
        number!(
            "sunSize",
            1.2,
            "degrees",
            0.0..=20.0,
            "How large the sun looks: its radius in degrees. 0 hides it. The terrain's `sunDir` places the sun."
        )
        .affects(&[Look]),
        number!(
            "haze",
            0.35,
            "depth",
            0.0..=20.0,
            "How thick the air is on the lowest ground. 0 is clear; at 1, land a whole terrain's width away is \
             two thirds hidden. Above 1, the haze starts to hide the sky too. For fog in the valleys, use `mist`."
        )
        .affects(&[Look]),
        number!(
            "hazeHeight",
            0.8,
            "share",
            0.01..=100.0,
            "How high the haze reaches, as a share of the terrain's height. Lower values keep it in the valleys. \
             This far above the lowest ground, or above an endless water, about a third of the haze is left."
        )
        .affects(&[Look]),
        colour(
            "hazeColor",
            [0.5, 0.63, 0.84],
            "The colour that thin haze gives distant hills. As haze thickens, it turns to `horizonColor`.",
        )
        .affects(&[Look]),
        numbers(
            "mist",
            [0.0, 0.0],
            &[range("top height", -1e6, 1e6), range("visibility", 0.0, 1e6)],
            "A low fog that fills the valleys: the world height of its top, and how far one sees in it, in world \
             units. At that distance a twentieth of a thing's colour is left. A visibility of 0 gives no mist.",
        )
        .affects(&[Look]),
        number!(
            "mistSoftness",
            0.4,
            "share",
            0.0..=1.0,
            "How gradually the mist thins towards its top, as a share of its depth over the lowest ground or an \
             endless water. Low values give a sea of cloud with a sharp shore."
        )
        .affects(&[Look]),
        colour(
            "mistTint",
            [1.0, 1.0, 1.0],
            "Multiplies the mist's colour, which is a paler `horizonColor` and follows the time of day.",
        )
        .affects(&[Look]),
        number!(
            "cloudCover",
            0.4,
            "share",
            0.0..=1.0,
            "How cloudy the sky is, from 0 (clear) to 1 (overcast)."
        )
        .affects(&[Look]),
        number!(
            "cloudSize",
            1.0,
            "factor",
            0.05..=20.0,
            "How large the clouds are. Higher values give fewer and larger clouds."
        )
        .affects(&[Look]),
        numbers(
            "cloudDrift",
            [1.0, 0.4],
            DRIFT,
            "How fast the clouds move along x and z. At 1, their pattern passes once in 1,000 seconds; at 0 \
             they stand still.",
        )
        .affects(&[Look]),
        colour("cloudColor", [1.0, 0.97, 0.93], "The colour of the sunlit parts of clouds.").affects(&[Look]),
        colour(
            "cloudShade",
            [0.62, 0.66, 0.75],
            "The colour of the shaded parts of clouds. Darken it for rain clouds.",
        )
        .affects(&[Look]),
        number!(
            "cloudShadow",
            0.0,
            "share",
            0.0..=1.0,
            "The share of sunlight that a cloud holds back. Above 0, the clouds cast shadows that drift over the \
             land, and they stay over their shadows as the camera moves. The quality `low` leaves the shadows out."
        )
        .affects(&[Look]),
        number!(
            "cloudHeight",
            0.0,
            "units",
            0.0..=1e6,
            "How high the clouds of `cloudShadow` count as. Higher clouds look the same, and cast larger and faster \
             shadows. 0 takes a quarter of the terrain's width, and at most 2,000."
        )
        .affects(&[Look]),
        number!(
            "panoramaTurn",
            0.0,
            "degrees",
            -360.0..=360.0,
            "Turns `panoramaMap` to the left, to line its sun up with the terrain's shadows. At 0, the middle \
             of the picture lies to the north."
        )
        .affects(&[Look]),
    ],
    samplers: &[
        sampler(
            "cloudMap",
            Some("textures/clouds.png"),
            "The shapes of the clouds: a tiling picture in which more red means thicker cloud.",
        )
        .holding_data(),
        sampler(
            "skyMap",
            None,
            "Painted clouds in place of `cloudMap`: a tiling picture that is laid overhead like a ceiling. The \
             sky shows where the picture is transparent.",
        ),
        sampler(
            "panoramaMap",
            None,
            "A photograph of a whole sky, 2:1 and equirectangular, in place of the built-in sky, sun and clouds. \
             The sky's and the haze's colours are taken from the picture, unless the material sets them.",
        )
        .holding_panorama(),
    ],
    flags: &[],
};

/// The settings that a panorama replaces.
const REPLACED_BY_PANORAMA: [&str; 8] =
    ["cloudMap", "cloudCover", "cloudSize", "cloudDrift", "cloudColor", "cloudShade", "skyMap", "sunSize"];
/// A panorama's width may differ from twice its height by one part in this many of its height.
const PANORAMA_SHAPE_TOLERANCE: u32 = 16;

fn add(node: LoadedNode, builder: &mut SceneBuilder) {
    builder.scene.sky = Some(EffectNode { origin: node.placed.origin(), material: node.material });
}

fn check_material(material: &Material, report: &mut Report) {
    check_picture_shapes(material, report);
    let mut audit = Audit::new(material, report);
    audit.warn_without(&["panoramaTurn"], &["panoramaMap"]);
    audit.warn_without(&["mistSoftness", "mistTint"], &["mist"]);
    let [top, visibility] = material.pair("mist");
    if top != 0.0 && visibility == 0.0 {
        audit.warn(&["mist"], "while `b`, how far one sees in it, is 0");
    }
    audit.warn_without(&["cloudHeight"], &["cloudShadow"]);
    if audit.is_set("panoramaMap") {
        audit.warn(
            &["cloudShadow"],
            "beside `panoramaMap`, whose clouds are part of a picture and cast no shadows",
        );
        audit.warn(&REPLACED_BY_PANORAMA, "beside `panoramaMap`, which brings its own sun and clouds");
    } else if audit.is_set("skyMap") {
        audit.warn(&["cloudMap"], "beside `skyMap`");
    }
}

/// Warns of a panorama that is not 2:1, and of a 2:1 picture that was probably meant as a panorama.
fn check_picture_shapes(material: &Material, report: &mut Report) {
    if let Some(panorama) = material.written_image("panoramaMap") {
        let [width, height] = panorama.image.full_size();
        if width.abs_diff(height * 2) > height / PANORAMA_SHAPE_TOLERANCE {
            let message = format!("`panoramaMap` is {width} x {height}, not 2:1, so it is stretched");
            report.warning(panorama.origin, message);
        }
    } else if let Some(ceiling) = material.written_image("skyMap")
        && let [width, height] = ceiling.image.full_size()
        && width == height * 2
    {
        let message = "`skyMap` is laid overhead as a ceiling, but has the 2:1 shape of a panorama";
        let help = "name the sampler `panoramaMap` to put its horizon on the horizon";
        report.warning_with_help(ceiling.origin, message, help);
    }
}
