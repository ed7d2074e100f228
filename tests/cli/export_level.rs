//! `corrie export --with`: models, trees, water and the camera.

use std::process::Command;

use corrie::nalgebra::{Point3, Vector3};
use corrie::{Region, Scene};
use serde_json::json;

use crate::glb::{Glb, area, height_at, transform};
use crate::project::{Project, SCENE};
use crate::run::{FROM_ABOVE, Run};

/// One triangle, with a corner on each axis.
const SHARD: &str = "v 1 0 0\nv 0 2 0\nv 0 0 3\nf 1 2 3\n";
/// A level square of side 2 around the origin, under one whole texture.
const SLAB: &str =
    "v -1 0 -1\nv -1 0 1\nv 1 0 1\nv 1 0 -1\nvt 0 1\nvt 0 0\nvt 1 0\nvt 1 1\nf 1/1 2/2 3/3 4/4\n";
/// One of everything, in the ways that are hardest to put into glTF.
const EVERYTHING: &str = r#"
    <Model name="Sign" mesh="slab.obj" material="sign.material.xml" tx="30" ty="25" tz="50" sx="16" sz="16" />
    <Group sx="2"><Model mesh="shard.obj" tx="40" ty="20" ry="30" sz="-1" /></Group>
    <Model mesh="painted.obj" tx="70" ty="20" tz="20" />
    <Model mesh="lamp.obj" tx="10" ty="20" tz="20" />
    <Forest><Tree name="Old spruce" tx="90" tz="90" /></Forest>
    <Water ty="2" />
    <Camera orthographic="true" topPlane="50" tx="50" tz="50" rx="-90" />"#;

/// The ramp with `nodes` on it, and the files that those may name.
fn project(nodes: &str) -> Project {
    let project = Project::ramp();
    project.write_scene(nodes);
    project.write("shard.obj", SHARD);
    project.write("slab.obj", SLAB);
    project.write("painted.obj", "v 0 0 0 1 0 0\nv 0 0 5 0 1 0\nv 5 0 0 0 0 0.5\nf 1 2 3\n");
    project.write("lamp.obj", &format!("mtllib lamp.mtl\nusemtl lit\n{SLAB}"));
    project.write("lamp.mtl", "newmtl lit\nKe 4 2 0\nmap_Kd sign.png\nmap_Ke -s 2 2 1 sign.png\n");
    // The western half is grey, and the eastern half clear.
    let sign = image::RgbaImage::from_fn(8, 8, |x, _| [100, 100, 100, if x < 4 { 255 } else { 0 }].into());
    sign.save(project.path("sign.png")).unwrap();
    let material = r#"<Sampler name="modelMap" map="sign.png" /><Uniform name="tint" a="0.5" b="2" c="0" />"#;
    project.write("sign.material.xml", &format!("<Material>{material}</Material>"));
    project
}

fn export(project: &Project, flags: &str) -> Glb {
    Glb::of(project, &format!("{SCENE} --texture-size 8 {flags}"))
}

#[track_caller]
fn assert_near(found: &[Point3<f64>], wanted: &[[f64; 3]]) {
    assert_eq!(found.len(), wanted.len());
    let is_near = |(found, wanted): (&Point3<f64>, &[f64; 3])| (found - Point3::from(*wanted)).norm() < 1e-4;
    assert!(found.iter().zip(wanted).all(is_near), "{found:?}");
}

#[test]
fn models_share_a_mesh_and_keep_their_places_even_if_mirrored_or_sheared() {
    let project = project(
        r#"<Model mesh="shard.obj" tx="10" ty="20" tz="30" ry="90" sy="2" />
           <Model mesh="shard.obj" sz="-1" />
           <Group name="stretch" sx="2"><Model name="Bent &quot;one&quot;" mesh="shard.obj" tx="5" ry="45" /></Group>"#,
    );
    let glb = export(&project, "--with models");
    assert_eq!(glb.list("meshes").len(), 2);
    assert_near(&glb.triangles("shard")[0], &[[10.0, 20.0, 29.0], [10.0, 24.0, 30.0], [13.0, 20.0, 30.0]]);
    assert_near(&glb.triangles("shard 2")[0], &[[1.0, 0.0, 0.0], [0.0, 2.0, 0.0], [0.0, 0.0, -3.0]]);
    let cos = 0.5f64.sqrt();
    let sheared = [[10.0 + 2.0 * cos, 0.0, -cos], [10.0, 2.0, 0.0], [10.0 + 6.0 * cos, 0.0, 3.0 * cos]];
    assert_near(&glb.triangles(r#"Bent "one""#)[0], &sheared);
}

#[test]
fn a_tint_becomes_a_linear_factor_and_what_passes_1_goes_into_the_cut_out() {
    let glb = export(&project(EVERYTHING), "--with models");
    let material = glb.materials("Sign")[0];
    assert_eq!([&material["alphaMode"], &material["doubleSided"]], [&json!("MASK"), &json!(true)]);
    let base = &material["pbrMetallicRoughness"];
    // In sRGB, 0.5 stands for 0.214.
    for (channel, wanted) in [0.214, 1.0, 0.0, 1.0].into_iter().enumerate() {
        assert!((base["baseColorFactor"][channel].as_f64().unwrap() - wanted).abs() < 1e-3, "{base}");
    }
    let image = glb.image(&glb.get("textures", &base["baseColorTexture"]["index"])["source"]).into_rgba8();
    assert_eq!([image[(0, 0)].0, image[(7, 0)].0], [[100, 200, 100, 255], [100, 200, 100, 0]]);
}

#[test]
fn leaves_take_their_hue_and_one_of_their_tints_and_wood_takes_neither() {
    let trees = String::from_iter((1..20).map(|at| format!(r#"<Tree name="t{at}" tx="{at}" tz="9" />"#)));
    let project = project(&format!(r#"<Forest mesh="sapling.obj" material="autumn.xml">{trees}</Forest>"#));
    let red_stem = "v 0 0 0 1 0 0\nv 1 0 0 1 0 0\nv 0 2 0 1 0 0\nf 1 2 3\n";
    let green_leaf = "v 0 3 0 0 1 0\nv 1 3 0 0 1 0\nv 0 4 0 0 1 0\nf 4 5 6\n";
    project.write("sapling.obj", &format!("{red_stem}{green_leaf}"));
    // A third of a turn takes green to blue.
    let uniforms = r#"<Uniform name="leafHue" a="120" /><Uniform name="secondLeafShare" a="0.5" />
                      <Uniform name="secondLeafTint" a="0.5" b="0.5" c="0.5" />"#;
    project.write("autumn.xml", &format!("<Material>{uniforms}</Material>"));
    let glb = export(&project, "--with trees");
    let percentages = |material: &&serde_json::Value| {
        let factor = &material["pbrMetallicRoughness"]["baseColorFactor"];
        [0, 1, 2].map(|channel| (factor[channel].as_f64().unwrap() * 100.0).round() as i32)
    };
    let colours_of = |at| Vec::from_iter(glb.materials(&format!("t{at}")).iter().map(percentages));
    let kinds = std::collections::BTreeSet::from_iter((1..20).map(colours_of));
    // In sRGB, 0.5 stands for 0.214.
    assert_eq!(Vec::from_iter(kinds), [[[100, 0, 0], [0, 0, 21]], [[100, 0, 0], [0, 0, 100]]]);
}

#[test]
fn a_see_through_model_keeps_its_opacity_and_its_wrapping() {
    let project = project(r#"<Model mesh="pane.obj" />"#);
    project.write("pane.obj", &format!("mtllib pane.mtl\nusemtl glass\n{SLAB}"));
    project.write("pane.mtl", "newmtl glass\nd 0.25\nmap_Kd -clamp on sign.png\n");
    let glb = export(&project, "--with models");
    let material = glb.materials("pane")[0];
    let base = &material["pbrMetallicRoughness"];
    assert_eq!(material["alphaMode"], "BLEND");
    assert_eq!(base["baseColorFactor"][3], 0.25);
    let texture = glb.get("textures", &base["baseColorTexture"]["index"]);
    // The specification's number for CLAMP_TO_EDGE.
    assert_eq!(glb.get("samplers", &texture["sampler"])["wrapS"], 33071);
}

#[test]
fn a_model_keeps_its_emission_and_an_extension_takes_what_passes_1() {
    let project = project(r#"<Model mesh="lamp.obj" />"#);
    let glb = export(&project, "--with all");
    let material = glb.materials("lamp")[0];
    assert_eq!(material["emissiveFactor"], json!([1.0, 0.5, 0.0]));
    assert_eq!(material["extensions"]["KHR_materials_emissive_strength"]["emissiveStrength"], 4.0);
    assert_eq!(material["emissiveTexture"]["texCoord"], 1);
}

#[test]
fn a_level_that_is_loaded_as_a_model_looks_like_its_scene() {
    let project = project(EVERYTHING);
    let original = project.render(&format!("{SCENE} {FROM_ABOVE} --fov 45"));
    Glb::of(&project, &format!("{SCENE} --with models --texture-size 64"));
    project.write_scene(r#"<Model mesh="land.glb" />"#);
    project.edit(SCENE, "<Terrain", r#"<Terrain ty="-50""#);
    let loaded = project.render(&format!("{SCENE} {FROM_ABOVE} --fov 45"));
    // The sign's green half, red ground through its clear half, and blue ground.
    for (x, brightest) in [(3, 1), (20, 0), (55, 2)] {
        let [wanted, found] = [&original, &loaded].map(|picture| picture[(x, 24)].0);
        assert!(found[brightest] > 150, "{found:?} at {x}");
        assert!(
            found.iter().zip(wanted).all(|(found, wanted)| found.abs_diff(wanted) <= 6),
            "{found:?} {wanted:?}"
        );
    }
}

#[test]
fn the_ground_is_exact_under_a_model_and_has_no_gap_around_it() {
    let project = project(r#"<Model mesh="slab.obj" tx="40" ty="9" tz="55" ry="45" sx="25" sz="3" />"#);
    let bumps = (0..18 * 18).map(|at: u32| format!("{} ", at * at * 7919 % 65536));
    project.write("ramp.pgm", &format!("P2 18 18 65535\n{}", String::from_iter(bumps)));
    let scene = Scene::open(project.path(SCENE)).unwrap();
    let ground = export(&project, "--with models --triangles 150").triangles("Terrain");
    assert!(ground.len() <= 150 && (area(&ground) - 1e4).abs() < 0.01, "{}", ground.len());
    let error_at =
        |x: f64, z: f64| (height_at(&ground, x, z).unwrap() - scene.height_at(x, z).unwrap()).abs();
    for along in -25..=25 {
        for across in -3..=3 {
            let [x, z] = [across + along, across - along].map(|steps| f64::from(steps) * 0.5f64.sqrt());
            assert!(error_at(40.0 + x, 55.0 + z) < 1e-3, "{x} {z}");
        }
    }
    assert!((0..100).any(|x| error_at(x.into(), 90.0) > 1.0));
    let few = format!("export {SCENE} --with models --triangles 10 --texture-size 1 -o a.glb");
    project.run(&few).exits(0).says(&["too few for the ground under the models"]);
}

#[test]
fn trees_are_nodes_of_one_mesh_where_the_library_has_them() {
    let tree = r#"<Tree name="Oak" tx="20" ty="1" tz="30" ry="90" sx="2" sz="2" />"#;
    let project =
        project(&format!(r#"<Forest mesh="shard.obj" material="wood.material.xml">{tree}</Forest>"#));
    let uniforms = r#"<Uniform name="density" a="3000" /><Uniform name="clearings" a="0" />
        <Uniform name="treeSize" a="4" b="8" />"#;
    project.write("wood.material.xml", &format!("<Material>{uniforms}</Material>"));
    let scene = Scene::open(project.path(SCENE)).unwrap();
    let trees = scene.trees_in(Region::new([0.0, 10.0], [60.0, 100.0])).unwrap();
    let glb = export(&project, "--with trees --region 0,10,60,100");
    let nodes = Vec::from_iter(glb.list("nodes").iter().filter(|node| node["mesh"] == 1));
    assert_eq!(
        [glb.list("meshes").len(), nodes.len(), glb.triangles("shard").len()],
        [2, trees.len(), trees.len()]
    );
    assert!(glb.node("shard stand 4").is_some());
    let tops =
        Vec::from_iter(nodes.iter().map(|node| transform(node).transform_point(&Point3::new(0.0, 2.0, 0.0))));
    for tree in trees {
        assert!(
            tops.iter().any(|top| (tree.root + Vector3::y() * f64::from(tree.height) - top).norm() < 1e-4)
        );
    }
    // The mesh is 2 high and the tree 6, so it is scaled by 3, and by twice that in width.
    assert_near(&glb.triangles("Oak")[0], &[[20.0, 5.0, 24.0], [20.0, 11.0, 30.0], [38.0, 5.0, 30.0]]);

    let thinned = export(&project, "--with trees --trees 50");
    assert!(thinned.triangles("shard").len() == 50 && thinned.node("Oak").is_some());
}

#[test]
fn water_covers_once_what_lies_below_it_within_its_areas() {
    let project = project(
        r#"<Water name="Sea" ty="4" />
           <Water name="Lake" ty="10"><Area tx="10" sx="80" sz="20" /><Area tx="30" tz="10" sx="10" sz="30" /></Water>
           <Water name="Dry" ty="5"><Area tx="60" tz="60" sx="9" sz="9" /></Water>"#,
    );
    let glb = export(&project, "--with water");
    // The ramp passes height 4 at x 20, and height 10 at x 50.
    for (name, level, wanted) in
        [("Sea", 4.0, 20.0 * 100.0 - 10.0 * 20.0), ("Lake", 10.0, 40.0 * 20.0 + 10.0 * 20.0)]
    {
        let surface = glb.triangles(name);
        assert!((area(&surface) - wanted).abs() < 0.01, "{name} {}", area(&surface));
        assert!(surface.as_flattened().iter().all(|corner| corner.y == level));
        assert_eq!(glb.materials(name)[0]["alphaMode"], "BLEND");
    }
    assert!(glb.node("Dry").is_none());
}

#[test]
fn the_camera_keeps_its_place_and_lens_and_a_region_drops_what_is_outside() {
    let project = project(
        r#"<Camera name="Start" tx="1" ty="30" tz="3" rx="-30" ry="90" fov="60" /><Camera name="End" tx="9" />
           <Model name="In" mesh="shard.obj" tx="70" tz="20" /><Model name="Out" mesh="shard.obj" tx="20" tz="20" />
           <Water ty="4" />"#,
    );
    let glb = export(&project, "--with camera,water --with models --region 50,0,100,50");
    assert!(glb.node("In").is_some() && glb.node("Out").is_none() && glb.node("Water").is_none());
    assert_eq!(glb.node("End").unwrap()["translation"][0], 9.0);
    let camera = glb.node("Start").unwrap();
    let ahead = transform(camera).transform_point(&Point3::new(0.0, 0.0, -2.0));
    assert_near(&[ahead], &[[1.0 - 3f64.sqrt(), 29.0, 3.0]]);
    let fov = glb.get("cameras", &camera["camera"])["perspective"]["yfov"].as_f64().unwrap();
    assert!((fov.to_degrees() - 60.0).abs() < 1e-9);
}

#[test]
fn a_note_names_only_what_the_scene_has_and_the_file_lacks() {
    let project = project(r#"<Model mesh="shard.obj" /><Water ty="4" />"#);
    let export = |flags: &str| project.run(&format!("export {SCENE} --texture-size 1 -o a.glb {flags}"));
    export("").exits(0).says(&["left out models and water, which --with all adds"]);
    assert_eq!(export("--with all").exits(0).stderr, "");
    export("--with grass").exits(2).says(&["all, models, trees, water, camera"]);
    project.write_scene("");
    assert_eq!(export("").exits(0).stderr, "");
}

#[test]
#[ignore = "needs Node, and npm's gltf-validator on NODE_PATH"]
fn khronos_finds_no_fault() {
    const VALIDATE: &str =
        "require('gltf-validator').validateBytes(require('fs').readFileSync(process.argv[1]))
        .then(report => console.log(JSON.stringify(report.issues)))";
    let project = project(EVERYTHING);
    let demo = "--region 400,3000,700,3300 --texture-size 64 --with all --bake-light";
    for flags in [&format!("{SCENE} --texture-size 8 --with all"), demo] {
        Glb::of(&project, flags);
        let issues =
            Run::of(Command::new("node").args(["-e", VALIDATE]).arg(project.path("land.glb"))).json();
        assert!(issues["numErrors"] == 0 && issues["numWarnings"] == 0, "{issues:#}");
    }
}

#[test]
fn a_texture_that_the_scene_keeps_small_is_exported_whole_and_is_cut_where_its_file_says() {
    let project = project(r#"<Model name="Sheet" mesh="sheet.gltf" />"#);
    // Its 32 MiB are more than a model's first texture may keep, and halving would blur its stripes.
    let stripes = image::GrayAlphaImage::from_fn(4096, 2048, |x, _| [(x % 2 * 255) as u8, 100].into());
    stripes.save(project.path("stripes.png")).unwrap();
    let numbers = [0f32, 0.0, 0.0, 1.0, 0.0, 0.0, 0.0, 1.0, 0.0];
    std::fs::write(project.path("sheet.bin"), numbers.map(f32::to_le_bytes).as_flattened()).unwrap();
    let accessor = |kind| json!({ "bufferView": 0, "componentType": 5126, "count": 3, "type": kind });
    let textured = json!({ "baseColorTexture": { "index": 0 } });
    let sheet = json!({
        "asset": { "version": "2.0" },
        "scenes": [{ "nodes": [0] }],
        "nodes": [{ "mesh": 0 }],
        "meshes": [{ "primitives": [{ "attributes": { "POSITION": 0, "TEXCOORD_0": 1 }, "material": 0 }] }],
        "materials": [{ "pbrMetallicRoughness": textured, "alphaMode": "MASK", "alphaCutoff": 0.25 }],
        "textures": [{ "source": 0 }],
        "images": [{ "uri": "stripes.png" }],
        "accessors": [accessor("VEC3"), accessor("VEC2")],
        "bufferViews": [{ "buffer": 0, "byteLength": 36 }],
        "buffers": [{ "uri": "sheet.bin", "byteLength": 36 }],
    });
    project.write("sheet.gltf", &sheet.to_string());

    let glb = export(&project, "--with models");
    let material = glb.materials("Sheet")[0];
    let texture = glb.get("textures", &material["pbrMetallicRoughness"]["baseColorTexture"]["index"]);
    let image = glb.image(&texture["source"]).into_rgba8();
    assert_eq!(image.dimensions(), (4096, 2048));
    assert_eq!([image[(0, 0)][0], image[(1, 0)][0]], [0, 255]);
    // An alpha of 100 is above the file's cutoff, and below the default one.
    let cutoff = material["alphaCutoff"].as_f64().unwrap();
    assert!(f64::from(image[(0, 0)][3]) / 255.0 >= cutoff);
}
