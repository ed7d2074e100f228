//! `check`, and the same findings from `render`.

use crate::project::{MATERIAL, Project, SCENE};
use crate::run::Run;

fn check_with(old: &str, new: &str) -> Run {
    let project = Project::ramp();
    project.edit(MATERIAL, old, new);
    project.run(&format!("check {SCENE}"))
}

fn check_with_layer(lines: &str) -> Run {
    check_with(
        "</Material>",
        &format!("{lines}\n<Uniform name=\"mossTint\" a=\"0\" b=\"1\" c=\"0\" /></Material>"),
    )
}

#[test]
fn a_sound_scene_has_no_problems() {
    let run = Project::ramp().run(&format!("check {SCENE}")).exits(0);
    assert_eq!((run.stdout.as_str(), run.stderr.as_str()), ("ramp.scene.xml: no problems\n", ""));
}

#[test]
fn a_misspelt_name_is_a_warning_with_the_likely_one() {
    let run = check_with("sunDir", "sunDri").exits(0).says(&["warning: ramp.material.xml:3:", "`sunDir`"]);
    assert_eq!(run.stdout, "ramp.scene.xml: 0 errors, 1 warning\n");
}

#[test]
fn every_error_is_reported_at_once() {
    let run = check_with_layer(
        "<Uniform name=\"ambient\" a=\"much\" />\n<Sampler name=\"mossMap\" map=\"moss.png\" />",
    );
    let run =
        run.exits(1).says(&["ramp.material.xml:8:", "much", "ramp.material.xml:9:", "moss.png", "searched"]);
    assert!(run.stdout.contains("2 errors"), "{}", run.stdout);
}

#[test]
fn a_layer_that_never_shows_is_told_why() {
    // The ramp's slope is 1 - cos(atan 0.2) = 0.019.
    let cases = [
        (r#"a="50" b="90" c="-1" d="1" />"#, "heights 50 to 90, and the ground at 0.0 to 20.0"),
        (r#"a="0" b="20" c="0.5" d="1" />"#, "slopes 0.5 to 1"),
        (r#"a="2" b="4" c="-1" d="1" /><Uniform name="mossStrength" a="0.001" />"#, "outweigh"),
    ];
    for (rest, cause) in cases {
        let run = check_with_layer(&format!("<Uniform name=\"mossData\" {rest}"));
        run.exits(0).says(&["ramp.material.xml:8:", "`moss` never shows", cause]);
    }
}

#[test]
fn a_sliver_of_a_layer_and_one_switched_off_are_no_problem() {
    for rest in [
        r#"a="19.99" b="21" c="-1" d="1" />"#,
        r#"a="0" b="20" c="-1" d="1" /><Uniform name="mossStrength" a="0" />"#,
    ] {
        assert_eq!(check_with_layer(&format!("<Uniform name=\"mossData\" {rest}")).exits(0).stderr, "");
    }
}

#[test]
fn unclaimed_ground_is_measured_by_check_and_by_render() {
    // Heights 15 to 20 are a quarter of the ramp.
    let project = Project::ramp();
    project.edit(MATERIAL, r#"b="30""#, r#"b="15""#);
    for command in ["check", "render --size 8x8 -o out.png"] {
        let run = project.run(&format!("{command} {SCENE}")).exits(0);
        run.says(&[
            "ramp.material.xml:6:",
            "no layer claims 25.0% of the ground",
            "heights 15.0 to 20.0",
            "`high`",
        ]);
    }
}

#[test]
fn ground_that_a_splat_map_paints_is_claimed() {
    let project = Project::ramp();
    project.edit(MATERIAL, r#"b="30""#, r#"b="15""#);
    project.edit(MATERIAL, "</Material>", r#"<Sampler name="splatMap" map="paint.png" /></Material>"#);
    let east = image::RgbImage::from_fn(8, 8, |x, _| [0, if x < 4 { 0 } else { 255 }, 0].into());
    east.save(project.path("paint.png")).unwrap();
    assert_eq!(project.run(&format!("check {SCENE}")).exits(0).stderr, "");
}

#[test]
fn a_fault_in_a_shader_points_into_its_file() {
    let project = Project::ramp();
    project.use_shader("vec3(0.5)");
    project.run(&format!("check {SCENE}")).exits(0);
    project.use_shader("purple");
    project.run(&format!("check {SCENE}")).exits(1).says(&["error: flat.shader:17:", "purple"]);
}

#[test]
fn a_folder_stands_for_its_only_scene() {
    let project = Project::ramp();
    assert!(project.run("check .").exits(0).stdout.contains(SCENE));
    project.write("other.scene.xml", &project.read(SCENE));
    project.run("check .").exits(1).says(&["it is a folder"]);
}

#[test]
fn a_folder_stands_for_the_scene_that_includes_all_its_others() {
    let project = Project::ramp();
    std::fs::create_dir(project.path("parts")).unwrap();
    project.write("sky.scene.xml", "<Sky />");
    project.write("parts/air.xml", r#"<Reference sceneGraph="../Sky.scene.xml" />"#);
    project.write("water.scene.xml", "<Water />");
    project.write_scene(r#"<Reference sceneGraph="parts/air.xml" /><Group><Reference sceneGraph="water.scene.xml" /></Group>"#);
    assert!(project.run("check .").exits(0).stdout.contains(SCENE));
    // In a circle, no scene is the first.
    project.write("water.scene.xml", &format!(r#"<Reference sceneGraph="{SCENE}" />"#));
    project.run("check .").exits(1).says(&["it is a folder"]);
}
