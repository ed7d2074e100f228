//! Files that change while the window is open.

use std::fs;

use crate::desktop::{Desktop, FROM_ABOVE};
use crate::project::{MATERIAL, Project, RED_AND_BLUE};
use crate::shot::{BLUE, Colour, GREEN, RED};

/// The frame around an error.
const ERROR: Colour = [255, 130, 120];
const WARNING: Colour = [240, 190, 90];
const WEST: [u32; 2] = [160, 300];
const EAST: [u32; 2] = [480, 300];

#[test]
#[ignore = "needs Xvfb and xdotool"]
fn a_saved_edit_shows_and_a_broken_one_keeps_the_picture() {
    let project = Project::ramp();
    let desktop = Desktop::open(&project, [640, 480], FROM_ABOVE);
    project.edit(MATERIAL, r#"a="1" b="0" c="0""#, r#"a="0" b="1" c="0""#);
    desktop.see("the new tint", |shot| shot.is(WEST, GREEN) && shot.is(EAST, BLUE));

    project.edit(MATERIAL, r#"name="highTint""#, "name=highTint");
    let shot = desktop.see("the error", |shot| shot.count(ERROR) > 200);
    assert!(shot.is(WEST, GREEN) && shot.is(EAST, BLUE));
    desktop.until("the error's line", || desktop.output().contains("ramp.material.xml:7:"));

    // Twice, since the first rename would end a watch on the file itself.
    for (text, east) in
        [(RED_AND_BLUE.to_owned(), BLUE), (RED_AND_BLUE.replace(r#"b="0" c="1""#, r#"b="1" c="0""#), GREEN)]
    {
        project.write("draft~", &text);
        fs::rename(project.path("draft~"), project.path(MATERIAL)).unwrap();
        desktop.see("a save by rename", |shot| {
            shot.is(WEST, RED) && shot.is(EAST, east) && shot.count(ERROR) == 0
        });
    }
}

#[test]
#[ignore = "needs Xvfb and xdotool"]
fn heightmaps_and_files_that_appear_later_are_followed() {
    let project = Project::ramp();
    let desktop = Desktop::open(&project, [640, 480], FROM_ABOVE);
    project.write("ramp.pgm", &format!("P2 3 3 65535 {}", "65535 32768 0\n".repeat(3)));
    desktop.see("the ramp turned round", |shot| shot.is(WEST, BLUE) && shot.is(EAST, RED));

    project.edit(
        MATERIAL,
        r#"<Uniform name="lowTint" a="1" b="0" c="0" />"#,
        r#"<Sampler name="lowMap" map="art/low.png" />"#,
    );
    desktop.see("the missing texture's error", |shot| shot.count(ERROR) > 200);
    fs::create_dir(project.path("art")).unwrap();
    for (texel, seen) in [([0, 255, 0], GREEN), ([255, 0, 0], RED)] {
        image::RgbImage::from_pixel(4, 4, texel.into()).save(project.path("art/low.png")).unwrap();
        desktop.see("the texture", |shot| shot.is(EAST, seen) && shot.count(ERROR) == 0);
    }
}

#[test]
#[ignore = "needs Xvfb and xdotool"]
fn a_shader_that_does_not_compile_leaves_the_last_one_running() {
    let project = Project::ramp();
    project.use_shader("1.0, 0.0, 0.0");
    let desktop = Desktop::open(&project, [640, 480], FROM_ABOVE);
    project.edit("flat.shader", "1.0, 0.0, 0.0", "purple");
    assert!(desktop.see("the shader's error", |shot| shot.count(ERROR) > 200).is(EAST, RED));
    project.edit("flat.shader", "purple", "0.0, 1.0, 0.0");
    desktop.see("the mended shader", |shot| shot.is(EAST, GREEN) && shot.count(ERROR) == 0);
}

#[test]
#[ignore = "needs Xvfb and xdotool"]
fn a_misspelt_name_shows_with_the_panel_closed_until_it_is_mended() {
    let project = Project::ramp();
    let desktop = Desktop::open(&project, [640, 480], FROM_ABOVE);
    assert_eq!(desktop.shot().count(WARNING), 0);
    project.edit(MATERIAL, "highTint", "highTnit");
    desktop.see("the warning", |shot| shot.count(WARNING) > 20);
    project.edit(MATERIAL, "highTnit", "highTint");
    desktop.see("no warning", |shot| shot.count(WARNING) == 0 && shot.is(EAST, BLUE));
}
