//! `<DistanceBlur>`: blurs the distant parts of the picture.

use crate::assets::material::Material;
use crate::assets::parameters::Affected::Look;
use crate::assets::parameters::{Declaration, FADE, number, numbers};
use crate::assets::scene::builder::{LoadedNode, SceneBuilder};
use crate::assets::scene::kind::{BareMaterial, DrawnKind, FormStyle, NodeKind, Role, Uniqueness};
use crate::assets::scene::request::MainFile;
use crate::assets::scene::{EffectNode, Part, SceneDescription};
use crate::files::text::Origin;

pub(crate) static KIND: NodeKind = NodeKind {
    name: "DistanceBlur",
    meaning: "Blurs what is far away, as a lens does that is focused on the foreground.",
    role: Role::Drawn(&DRAWN),
    uniqueness: Uniqueness::One,
    why_transform_is_ignored: Some("it has no place"),
    ..NodeKind::BASE
};

pub(crate) static DRAWN: DrawnKind = DrawnKind {
    material: &MATERIAL,
    check_material: |_, _| {},
    main_file: MainFile::None,
    add,
    list: |scene| &scene.blur,
    list_mut: |scene| &mut scene.blur,
    part: |_| Part::DistanceBlur,
    form: FormStyle::titled("Blur"),
    // The demo has no blur of its own.
    bare_material: BareMaterial::AddedToDemo(set_blur),
};

static MATERIAL: Declaration = Declaration {
    name: "DistanceBlur",
    uniforms: &[
        numbers(
            "blurRange",
            [300.0, 1200.0],
            FADE,
            "How far the picture stays sharp. The blur begins at the distance `start` from the camera, and is \
             full `width` further on.",
        )
        .affects(&[Look]),
        number!(
            "blurStrength",
            0.8,
            "share",
            0.0..=1.0,
            "How strong the blur is at its fullest. 0 is off; below 1, some of the sharp picture shows through."
        )
        .affects(&[Look]),
        number!(
            "blurPasses",
            1.0,
            "passes",
            1.0..=6.0,
            "How wide the blur spreads. Each further pass makes it softer, and costs a little time."
        )
        .affects(&[Look]),
    ],
    samplers: &[],
    flags: &[],
};

fn add(node: LoadedNode, builder: &mut SceneBuilder) {
    set_blur(builder.scene, node.placed.origin(), node.material);
}

fn set_blur(scene: &mut SceneDescription, origin: Origin, material: Material) {
    scene.blur = Some(EffectNode { origin, material });
}
