//! `corrie export`: the ground as glTF, and the file's name.

use crate::glb::{Glb, area};
use crate::project::{MATERIAL, Project, SCENE};
use crate::run::assert_red_then_blue;

#[test]
fn a_ramp_is_two_triangles_that_face_up_under_its_own_colours() {
    let project = Project::ramp();
    let glb = Glb::of(&project, &format!("{SCENE} --error 0.1 --texture-size 600"));
    assert_eq!(glb.words("/indices").len(), 6);
    let [positions, normals, places] = ["POSITION", "NORMAL", "TEXCOORD_0"].map(|name| glb.floats(name));
    for ((position, normal), place) in positions.chunks(3).zip(normals.chunks(3)).zip(places.chunks(2)) {
        let wanted = [place[0] * 100.0, place[0] * 20.0, place[1] * 100.0, -0.196, 0.981, 0.0];
        assert!(
            position.iter().chain(normal).zip(wanted).all(|(found, wanted)| (found - wanted).abs() < 0.01),
            "{position:?} {normal:?}"
        );
    }
    assert_eq!(glb.texture().dimensions(), (600, 600));
    assert_red_then_blue(&glb.texture());
    assert!(glb.document.get("extensionsUsed").is_none());
}

#[test]
fn gloss_becomes_roughness_and_leaves_no_highlight() {
    let project = Project::ramp();
    let flags = format!("{SCENE} --texture-size 64");
    let export = |gloss: f32, more: &str| {
        let material = format!(
            r#"<Material><Uniform name="iceData" a="-99" b="99" c="-1" d="2"/>
            <Uniform name="iceTint" a="0.2" b="0.2" c="0.2"/>
            <Uniform name="sunDir" a="0.4" b="-1" c="0"/><Uniform name="iceGloss" a="{gloss}"/></Material>"#
        );
        project.write(MATERIAL, &material);
        Glb::of(&project, &format!("{flags} {more}"))
    };
    let roughness_of = |glb: &Glb| {
        let texture =
            glb.materials("Terrain")[0].pointer("/pbrMetallicRoughness/metallicRoughnessTexture/index")?;
        Some(glb.image(&glb.get("textures", texture)["source"]).to_rgb8()[(16, 16)][1])
    };
    assert_eq!(roughness_of(&export(0.0, "")), None);
    // Half way from 1 to 0.3.
    assert!(roughness_of(&export(0.5, "")).unwrap().abs_diff(166) <= 2);
    assert_eq!(export(1.0, "--bake-light").texture(), export(0.0, "--bake-light").texture());
}

#[test]
fn the_triangles_keep_to_their_count_and_a_missed_error_is_told() {
    let project = Project::ramp();
    let glb = Glb::of(&project, "--triangles 500 --texture-size 16 --bake-light");
    assert!((499..=500).contains(&(glb.words("/indices").len() / 3)));
    assert_eq!(glb.document["extensionsUsed"][0], "KHR_materials_unlit");
    project.run("export --triangles 50 --error 1 --texture-size 1 -o land.glb").exits(0).says(&["too few"]);
    project.run("export -o land.obj").exits(2).says(&[".glb"]);
    project.run("export --error nan -o land.glb").exits(2);
}

#[test]
fn a_region_has_its_own_cells_under_a_whole_texture() {
    let project = Project::ramp();
    // The 17 cells are then 10 wide, and the colour changes at x 85.
    project.edit(SCENE, r#"sx="100" sy="20" sz="100""#, r#"sx="170" sy="20" sz="170""#);
    let glb = Glb::of(&project, &format!("{SCENE} --region 118,40,50,-30 --texture-size 140"));
    let ground = glb.triangles("Terrain");
    assert!((area(&ground) - 70.0 * 40.0).abs() < 0.01);
    assert!(ground.as_flattened().iter().all(|corner| (49.99..120.01).contains(&corner.x)));
    assert_eq!(glb.texture().dimensions(), (140, 80));
    assert_red_then_blue(&glb.texture());
    assert!(glb.floats("TEXCOORD_0").iter().all(|&place| place == 0.0 || place == 1.0));
}

#[test]
fn a_region_must_have_an_area_on_the_land() {
    let project = Project::ramp();
    for file in ["a.glb", "a.r16"] {
        let export = |region: &str| project.run(&format!("export {SCENE} --region {region} -o {file}"));
        export("-50,0,0,100").exits(1).says(&["beyond the land", "x from 0 to 100"]);
        export("5,5,5,50").exits(2).says(&["no area"]);
        export("5,5,50").exits(2).says(&["two opposite corners"]);
        assert!(!project.path(file).exists());
    }
}

#[test]
fn the_extension_chooses_the_format_in_any_case_before_anything_is_read() {
    let project = Project::ramp();
    for (file, start) in
        [("a.GLB", &b"glTF"[..]), ("a.Png", b"\x89PNG"), ("a.TIFF", b"II*"), ("a.R16", b"\0\0\x0f\x0f")]
    {
        project.run(&format!("export {SCENE} --texture-size 1 -o {file}")).exits(0);
        assert!(std::fs::read(project.path(file)).unwrap().starts_with(start), "{file}");
    }
    for file in ["a.gltf", "a.JPG", "a.exr", "a"] {
        project.run(&format!("export missing.scene.xml -o {file}")).exits(2).says(&[".glb", ".r16"]);
    }
}
