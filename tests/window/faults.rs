//! Lost contexts, full memory and tiled GPUs, from `faulty_driver.c`.

use std::fs;
use std::process::Command;

use crate::desktop::{Desktop, FROM_ABOVE};
use crate::panel::{EAST, SIZE, WEST, drag_saturation, with_red_map, with_saturation};
use crate::project::{MATERIAL, Project, SCENE};
use crate::shot::{BLUE, RED, Shot};

const RESET: &str = "The graphics driver was reset";

/// The command on the faulty driver, whose faults are then files in the project's folder.
fn faulty(project: &Project, words: &str) -> Command {
    let (source, library) =
        (concat!(env!("CARGO_MANIFEST_DIR"), "/tests/window/faulty_driver.c"), project.path("faulty.so"));
    let built = Command::new("cc")
        .args(["-shared", "-fPIC", "-Wall", "-Werror", source, "-o"])
        .arg(&library)
        .status();
    assert!(built.expect("these tests need a C compiler").success());
    let mut command = project.command(words);
    command.env("LD_PRELOAD", library).env("FAULTS", project.path(""));
    command
}

/// The viewer with the panel open and one unsaved edit, which makes the west grey.
fn with_an_edit(project: &Project) -> Desktop {
    with_red_map(project);
    let words = format!("view {SCENE} --size {}x{} --target-fps 0 {FROM_ABOVE}", SIZE[0], SIZE[1]);
    drag_saturation(Desktop::start(faulty(project, &words), SIZE, 1))
}

fn strike(project: &Project, desktop: &Desktop, fault: &str) {
    project.write(fault, "");
    // Any key draws a frame.
    desktop.xdotool("key shift");
    desktop.until("the fault", || !project.path(fault).exists());
}

#[test]
#[ignore = "needs Xvfb and xdotool"]
fn the_picture_the_panel_and_an_edit_outlast_each_kind_of_loss() {
    let project = with_saturation();
    let desktop = with_an_edit(&project);
    // To the left of the slider, which follows a move that arrives in the same frame as the button's release.
    desktop.xdotool("mousemove 570 750");
    // The tabs' text, and the chart with its texture.
    let panel = |shot: &Shot| image::imageops::crop_imm(&shot.0, SIZE[0] - 330, 50, 320, 200).to_image();
    let before = panel(&desktop.shot());
    for (count, fault) in (1..).zip(["lose", "reset", "purge"]) {
        strike(&project, &desktop, fault);
        desktop.until("word of the reset", || desktop.output().matches(RESET).count() == count);
        // Only a frame of the new context can show the wireframe, or take it away.
        desktop.xdotool("key f");
        desktop.until("the wireframe's title", || desktop.title().contains("wireframe"));
        desktop.xdotool("key f");
        desktop.until("the plain title", || !desktop.title().contains("wireframe"));
        desktop.see("the same window", |shot| {
            shot.is(WEST, [76; 3]) && shot.is(EAST, BLUE) && panel(shot) == before
        });
    }
    desktop.xdotool("key ctrl+s");
    desktop.until("the save", || project.read(MATERIAL).contains(r#""lowSaturation" a="0""#));
}

#[test]
#[ignore = "needs Xvfb and xdotool"]
fn while_the_driver_is_down_an_edit_can_be_saved_and_afterwards_files_are_followed() {
    let project = with_saturation();
    let desktop = with_an_edit(&project);
    project.write("down", "");
    strike(&project, &desktop, "lose");
    desktop.until("the wait", || desktop.output().contains("waiting for the driver"));
    desktop.xdotool("key ctrl+s");
    desktop.until("the save", || project.read(MATERIAL).contains(r#""lowSaturation" a="0""#));
    project.edit(MATERIAL, r#"a="0" b="0" c="1""#, r#"a="1" b="0" c="0""#);
    fs::remove_file(project.path("down")).unwrap();
    desktop.see("the new picture", |shot| shot.is(WEST, [76; 3]) && shot.is(EAST, RED));
}

#[test]
#[ignore = "needs Xvfb and xdotool"]
fn without_the_memory_for_medium_the_viewer_draws_low_and_render_says_why_it_cannot() {
    let project = Project::ramp();
    project.write("full", "");
    let viewer = faulty(&project, &format!("view {SCENE} --size 320x240 --target-fps 1 {FROM_ABOVE}"));
    let desktop = Desktop::start(viewer, [320, 240], 1);
    desktop.until("the lower quality", || desktop.title().contains(" - low - "));
    assert!(desktop.output().contains("ran out of memory. Now drawing at low"), "{}", desktop.output());

    let output = faulty(&project, &format!("render {SCENE} -o ramp.png")).output().unwrap();
    assert_eq!(output.status.code(), Some(1));
    assert!(String::from_utf8_lossy(&output.stderr).contains("the GPU ran out of memory"), "{output:?}");
}

#[test]
#[ignore = "needs Xvfb and xdotool"]
fn the_viewer_learns_the_size_of_the_gpus_memory() {
    let project = Project::ramp();
    let mut viewer = project.command(&format!("view {SCENE} --size 320x240 {FROM_ABOVE}"));
    // Mesa's own setting.
    viewer.env("override_vram_size", "256").env("CORRIE_LOG", "info");
    let desktop = Desktop::start(viewer, [320, 240], 1);
    for fact in ["the GPU has 256 MiB", "24 bits of depth"] {
        assert!(desktop.output().contains(fact), "{}", desktop.output());
    }
}

#[test]
#[ignore = "needs a C compiler"]
fn nothing_that_is_invalidated_on_a_tiled_gpu_is_needed_again() {
    let project = Project::ramp();
    let view = "--size 160x120 --eye -20,25,50 --look-at 50,5,50 -o picture.png";
    let (water, blur) = (r#"<Water ty="4" /><Sky />"#, r#"<DistanceBlur material="blur.material.xml" />"#);
    project.write("blur.material.xml", r#"<Material><Uniform name="blurRange" a="30" b="50" /></Material>"#);
    for nodes in [water.to_owned(), format!("{water}{blur}")] {
        project.write_scene(&nodes);
        // `bench` keeps the frame's depth, and `render` does not.
        for words in
            ["render", "render --quality high", "render --render-scale 0.5 --gl es3", "bench --frames 2"]
        {
            let words = format!("{words} {SCENE} {view}");
            assert!(project.command(&words).output().unwrap().status.success());
            let wanted = fs::read(project.path("picture.png")).unwrap();
            project.write("tiled", "");
            let output = faulty(&project, &words).output().unwrap();
            assert!(
                output.status.success()
                    && String::from_utf8_lossy(&output.stderr).contains("destroyed depth"),
                "{output:?}"
            );
            assert!(fs::read(project.path("picture.png")).unwrap() == wanted, "{words} with {nodes}");
        }
    }
}

#[test]
#[ignore = "needs a C compiler"]
fn the_hd_3000s_own_vertex_shaders_draw_the_same_picture() {
    let project = Project::ramp();
    project.write("snb", "");
    // A flight, so that the values change.
    let words = "bench --frames 2 --quality low --size 320x180 -o picture.png";
    let pictures = [project.command(words), faulty(&project, words)].map(|mut command| {
        let output = command.env("CORRIE_LOG", "debug").output().unwrap();
        assert!(output.status.success(), "{output:?}");
        let is_rewritten = String::from_utf8_lossy(&output.stderr).contains("uniforms as attributes");
        (is_rewritten, image::open(project.path("picture.png")).unwrap().into_rgb8())
    });
    let [(false, plain), (true, rewritten)] = pictures else { panic!("only the second must be rewritten") };
    // The compiler may round in another order.
    let apart = plain.iter().zip(rewritten.iter()).filter(|(a, b)| a.abs_diff(**b) > 2).count();
    assert!(apart < plain.len() / 1000, "{apart} channels differ");
}

#[test]
#[ignore = "needs a C compiler"]
fn no_clip_distance_past_the_drivers_last_is_touched() {
    let project = Project::ramp();
    project.write("six", "");
    // A render fails on any error of OpenGL.
    let output = faulty(&project, &format!("render {SCENE} --size 64x48 -o picture.png")).output().unwrap();
    assert!(output.status.success(), "{output:?}");
}
