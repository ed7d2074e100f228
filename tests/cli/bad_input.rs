//! Bad files exit 1 and bad usage exits 2, each with its cause.

use crate::project::{MATERIAL, Project, RED_AND_BLUE, SCENE};

const READERS: [&str; 4] = ["render -o out.png", "bench", "view", "check"];

#[test]
fn a_missing_file_is_named() {
    let project = Project::ramp();
    for command in READERS.iter().chain(&["info", "new copy --heightmap"]) {
        project.run(&format!("{command} absent.png")).exits(1).says(&["error: absent.png", "cannot read"]);
    }
    assert!(!project.path("copy").exists());
}

#[test]
fn broken_xml_is_shown_with_its_line() {
    let project = Project::ramp();
    project.edit(MATERIAL, r#"name="lowTint""#, "name=lowTint");
    for command in READERS {
        project.run(&format!("{command} {SCENE}")).exits(1).says(&["ramp.material.xml:5:", "name=lowTint"]);
    }
    assert!(!project.path("out.png").exists());
}

#[test]
fn a_broken_heightmap_is_named() {
    let project = Project::ramp();
    project.write("ramp.pgm", "P2 18 18 65535\n1 2 3");
    project.run(&format!("render {SCENE} -o out.png")).exits(1).says(&["error: ramp.pgm"]);
}

#[test]
fn a_picture_that_cannot_be_written_is_an_error() {
    Project::ramp()
        .run(&format!("render {SCENE} --size 8x8 -o absent/out.png"))
        .exits(1)
        .says(&["absent/out.png"]);
}

#[test]
fn a_picture_never_replaces_an_input() {
    let project = Project::ramp();
    for command in ["render", "bench"] {
        project.run(&format!("{command} {SCENE} -o ./{MATERIAL}")).exits(1).says(&["would overwrite"]);
        project
            .run(&format!("{command} {SCENE} -o ./ramp.pgm"))
            .exits(1)
            .says(&["would overwrite this input"]);
    }
    assert_eq!(project.read(MATERIAL), RED_AND_BLUE);
}

#[test]
fn bad_usage_says_what_would_do() {
    let project = Project::ramp();
    let cases = [
        ("render", "--output"),
        ("render -o out.png --size 640", "WIDTHxHEIGHT"),
        ("render -o out.png --size 0x10", "from 1 to"),
        ("render -o out.png --eye 1,2", "X,Y,Z"),
        ("render -o out.png --fov 180", "to 179"),
        ("render -o out.png --time nan", "not a number"),
        ("render -o out.png --quality best", "exact"),
        ("render -o out.png --encoding sepia", "terrain-rgb"),
        ("render -o out.png --gl 2.1", "es3"),
        ("render ramp.scene.xml -o out.png --eye 1,2,3 --look-at 1,2,3", "no direction"),
        ("render --frames 0 -o f%d.png", "--frames"),
        ("render --frames 2 -o out.png", "f%03d.png"),
        ("render --frames 2 -o f%d%d.png", "%%"),
        ("render --fps 0 -o film.mp4", "from 0.1"),
        ("render --frames 2 -o f%03d.mp4", "a film is one file"),
        ("render --fps 60 -o film.gif", "--fps 50"),
        ("bench --frames 0", "--frames"),
        ("check", "<INPUT>"),
        ("new copy --flip-rows", "--heightmap"),
        ("completions dos", "bash"),
        ("rendr", "render"),
        ("rendr -o out.png", "render"),
    ];
    for (words, hint) in cases {
        assert_eq!(project.run(words).exits(2).says(&[hint]).stdout, "", "{words}");
    }
}
