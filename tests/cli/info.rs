//! `info` and `completions`.

use serde_json::json;

use crate::project::{Project, SCENE};

#[test]
fn a_heightmaps_facts_leave_out_its_voids() {
    let project = Project::ramp();
    let header = "ncols 3\nnrows 2\nxllcorner 500000\nyllcorner 4000000\ncellsize 30\nNODATA_value -9999\n";
    project.write("dem.asc", &format!("{header}-9999 -5 10\n20 30 45\n"));
    let facts = project.run("info dem.asc --json").json();
    let expected = json!({
        "width": 3, "height": 2, "min": -5.0, "max": 45.0, "mean": 20.0,
        "top_left": null, "nodata_count": 1, "cell_size_m": [30.0, 30.0],
    });
    expected
        .as_object()
        .unwrap()
        .iter()
        .for_each(|(key, value)| assert_eq!(facts.get(key), Some(value), "{key}"));
    assert_eq!(project.run("info dem.asc --json --flip-rows").json()["top_left"], 20.0);
    assert!(project.run("info dem.asc").exits(0).stdout.contains("-5 to 45"));
}

#[test]
fn flags_describe_a_raw_file() {
    let project = Project::ramp();
    std::fs::write(project.path("land.raw"), [1, 2, 0, 3, 0, 4, 0, 5, 0, 6, 0, 7]).unwrap();
    let facts = project
        .run("info land.raw --json --raw-width 2 --raw-height 3 --raw-type u16 --byte-order big")
        .json();
    assert_eq!(
        (&facts["height"], &facts["top_left"], &facts["cell_size_m"]),
        (&json!(3), &json!(258.0), &json!(null))
    );
}

#[test]
fn a_scene_is_no_heightmap() {
    Project::ramp().run(&format!("info {SCENE}")).exits(1).says(&["not a heightmap", "corrie check"]);
}

#[test]
fn with_no_file_it_describes_the_driver() {
    let project = Project::ramp();
    let driver = project.run("info --json").json();
    assert_eq!(driver["corrie"], env!("CARGO_PKG_VERSION"));
    assert!(driver["limits"]["max_texture_size"].as_u64().unwrap() >= 1024);
    let text = project.run("info").exits(0).stdout;
    for key in ["vendor", "renderer", "version", "glsl_version", "system"] {
        assert!(text.contains(driver[key].as_str().unwrap()), "{key} in {text}");
    }
}

#[test]
fn completions_know_the_flags() {
    for shell in ["bash", "zsh", "fish", "powershell", "elvish"] {
        assert!(
            Project::ramp().run(&format!("completions {shell}")).exits(0).stdout.contains("to-look-at"),
            "{shell}"
        );
    }
}
