//! Texture sets and paintings, named and saved as people have them.

use image::{RgbImage, RgbaImage};

use super::Project;
use crate::assets::Material;

/// One `<Sampler>` line for each name.
fn samplers(names: &[&str]) -> String {
    names.iter().map(|name| format!("<Sampler name='{name}' map='red.png'/>\n")).collect()
}

/// The terrain's material, and the text of all warnings and notes.
fn load(project: &Project) -> (Material, String) {
    let scene = project.try_load().unwrap();
    (scene.terrains[0].material.clone(), scene.diagnostics.iter().map(ToString::to_string).collect())
}

#[test]
fn the_maps_of_a_set_belong_to_their_layer() {
    let names = [
        "grassMap",
        "grassRoughnessMap",
        "grassDisplacementMap",
        "grassARMMap",
        "rockBaseColorMap",
        "rock_metallicMap",
        "charmMap",
    ];
    let (material, said) = load(&Project::with_material(&samplers(&names)));
    assert_eq!(material.layers(), ["grass", "rock", "charm"]);
    assert!(["grassHeightMap", "grassAOMap"].iter().all(|name| material.texture(name).is_some()));
    assert_eq!(material.texture("rockMap").unwrap().image.texel(0, 0), [255, 0, 0, 255]);
    assert!(
        said.contains("`grassRoughnessMap` is set aside") && said.matches("set aside").count() == 2,
        "{said}"
    );

    let with_gloss = samplers(&["grassMap", "grassRoughMap"]) + "<Uniform name='grassGloss' a='0.5'/>";
    let (material, said) = load(&Project::with_material(&with_gloss));
    assert!(material.layers() == ["grass"] && material.texture("grassRoughnessMap").is_some(), "{said}");

    let own_range = samplers(&names[..2]) + "<Uniform name='grassRoughnessData' a='0' b='1' c='0' d='1'/>";
    assert_eq!(load(&Project::with_material(&own_range)).0.layers(), ["grass", "grassRoughness"]);
}

#[test]
fn a_directx_normal_map_is_known_by_its_name_or_by_its_slopes() {
    let is_noted = |file: &str, green_up: f32, uniform: &str| {
        let project = Project::with_material(&format!(
            "{}<Sampler name='aNormalMap' map='{file}'/>{uniform}",
            samplers(&["aMap"])
        ));
        // The normals of sin(x) sin(y), where y runs down the picture.
        let texel = |x: u32, y: u32| {
            let x = x as f32 / 3.0;
            let y = y as f32 / 3.0;
            [-x.cos() * y.sin(), x.sin() * y.cos() * green_up, 1.0]
                .map(|part| (128.0 + 60.0 * part) as u8)
                .into()
        };
        RgbImage::from_fn(64, 64, texel).save(project.path(file)).unwrap();
        load(&project).1.contains("aFlipGreen")
    };
    assert!(is_noted("n.png", -1.0, ""));
    assert!(is_noted("Rock_NormalDX.png", 0.0, ""));
    assert!(is_noted("a_nor_dx_1k.png", 0.0, ""));
    assert!(!is_noted("sandx_gl.png", 1.0, ""));
    assert!(!is_noted("n_dx.png", -1.0, "<Uniform name='aFlipGreen' a='0'/>"));
}

#[test]
fn a_splat_maps_alpha_paints_only_where_it_is_a_weight() {
    let read = |flag: &str, texel: fn(u32) -> [u8; 4]| {
        let project = Project::with_material(&format!("<Sampler name='splatMap' map='splat.png'/>{flag}"));
        RgbaImage::from_fn(16, 16, |x, y| texel(y * 16 + x).into()).save(project.path("splat.png")).unwrap();
        let (material, said) = load(&project);
        (
            material.alpha_paints("splatMap"),
            material.texture("splatMap").unwrap().image.texel(15, 15),
            said.contains("alpha"),
        )
    };
    assert_eq!(read("", |at| [0, 0, 0, 255 - u8::from(at == 9)]), (false, [0, 0, 0, 255], false));
    assert_eq!(read("", |at| [255 - at as u8, 0, 0, at as u8]), (true, [0, 0, 0, 255], false));
    // White is what many programs leave under transparent pixels.
    let strokes = |at| if at < 99 { [0, 255, 0, 255] } else { [255, 255, 255, 0] };
    assert_eq!(read("", strokes), (false, [0, 0, 0, 255], true));
    assert_eq!(
        read("<ShaderFlag name='_F04_SplatAlphaPaints'/>", strokes),
        (true, [255, 255, 255, 0], false)
    );
}

#[test]
fn a_colour_given_as_r_g_b_is_explained() {
    let (_, said) = load(&Project::with_material("<Uniform name='sunColor' r='1' g='0.7' b='0.4'/>"));
    assert!(
        said.contains("red, green and blue are `a`, `b` and `c`") && !said.contains("did you mean"),
        "{said}"
    );
}

#[test]
fn a_model_that_cannot_be_read_says_why_and_where() {
    for (content, words) in [
        ("v 0 0 0\nv 1 0 0\nv 0 one 0\nf 1 2 3\n", "at line 3"),
        ("v 0 0 0\nf 1 2 3\no next\nv 0 0 0\n", "at line 2, a face names vertex 3"),
        (r#"{ "asset": { "version": "1.0" }, "nodes": { "a": {} } }"#, "glTF 1.0"),
    ] {
        let project = Project::new();
        project
            .write(super::SCENE, "<Group><Terrain heightmap='h.png' /><Model mesh='m' /></Group>")
            .write("m", content);
        assert!(project.try_load().unwrap_err().to_string().contains(words), "{words}");
    }
}
