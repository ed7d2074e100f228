//! `render` with a flight, as numbered pictures.

use image::RgbImage;

use crate::project::{Project, SCENE};

/// The mean difference between two pictures, in levels of 255.
fn difference(first: &RgbImage, second: &RgbImage) -> f64 {
    assert_eq!(first.dimensions(), second.dimensions());
    let sum: f64 = first.iter().zip(second.iter()).map(|(a, b)| f64::from(a.abs_diff(*b))).sum();
    sum / first.len() as f64
}

/// Checks that a frame shows what `render` draws by itself with `flags`.
#[track_caller]
fn assert_is_still(project: &Project, frame: &str, flags: &str) {
    let apart = difference(&project.picture(frame), &project.render(&format!("{SCENE} {flags}")));
    assert!(apart < 0.05, "{frame}: {apart}");
}

/// The column at which red gives way to blue, in the middle row.
fn border(picture: &RgbImage) -> u32 {
    let is_blue = |&x: &u32| picture[(x, picture.height() / 2)][2] > picture[(x, picture.height() / 2)][0];
    (0..picture.width()).find(is_blue).unwrap()
}

#[test]
fn each_frame_of_a_straight_flight_is_the_still_of_its_place_and_time() {
    let project = Project::ramp();
    project.write_scene(r#"<Sky /><Water ty="8" />"#);
    let flight = "--eye 5,12,50 --look-at 50,8,50 --to-eye 15,20,70 --to-look-at 50,8,30";
    let run = project
        .run(&format!("render {SCENE} --size 64x36 {flight} --frames 3 --fps 0.5 --time 1 -o f%02d.png"));
    assert_eq!(run.exits(0).stderr, "");
    assert_is_still(&project, "f01.png", "--size 64x36 --eye 10,16,60 --look-at 50,8,40 --time 3");
    assert_is_still(&project, "f02.png", "--size 64x36 --eye 15,20,70 --look-at 50,8,30 --time 5");
    assert!(project.path("f00.png").exists() && !project.path("f03.png").exists());
}

#[test]
fn waves_clouds_and_grass_each_follow_the_clock() {
    let project = Project::ramp();
    for nodes in ["<Sky />", r#"<Water ty="4.5" />"#, "<GroundCover />"] {
        project.write_scene(nodes);
        let view = "--size 64x36 --eye 30,7,50 --look-at 0,6,50";
        project.run(&format!("render {SCENE} {view} --frames 2 --fps 0.3125 -o f%d.png")).exits(0);
        assert!(project.picture("f0.png") != project.picture("f1.png"), "{nodes}");
        assert!(
            project.picture("f1.png") == project.render(&format!("{SCENE} {view} --time 3.2")),
            "{nodes}"
        );
    }
}

#[test]
fn a_flight_passes_the_scenes_cameras_at_an_even_speed() {
    let project = Project::ramp();
    let lens = r#"ty="70" tz="50" rx="-90" orthographic="true" topPlane="5""#;
    project.write_scene(&[30, 40, 70].map(|x| format!(r#"<Camera tx="{x}" {lens} />"#)).concat());
    let run = project.run(&format!("render {SCENE} --size 100x10 --frames 5 -o f%d.png")).exits(0);
    assert_eq!(run.stderr, "");
    // A pixel is one unit wide, and the layers meet at x = 50. The camera moves 10 in each frame.
    for (number, column) in [70, 60, 50, 40, 30].into_iter().enumerate() {
        let found = border(&project.picture(&format!("f{number}.png")));
        assert!(found.abs_diff(column) <= 1, "{found} in frame {number}");
    }
}

#[test]
fn above_ground_counts_from_the_ground_or_the_water_under_the_eye() {
    let project = Project::ramp();
    project.write_scene(r#"<Water ty="8" />"#);
    let view = "--size 64x36 --look-at 90,18,20";
    // The ground is a fifth of x high. At x = 40 it comes out of the water.
    let flight = "--eye 10,3,50 --to-eye 70,5,50 --to-look-at 90,18,20 --above-ground --frames 5 --fps 1";
    project.run(&format!("render {SCENE} {view} {flight} -o f%d.png")).exits(0);
    assert_is_still(&project, "f1.png", &format!("{view} --eye 25,11.5,50 --time 1"));
    assert_is_still(&project, "f3.png", &format!("{view} --eye 55,15.5,50 --time 3"));
    assert_is_still(&project, "f3.png", &format!("{view} --eye 55,4.5,50 --above-ground --time 3"));
}

#[test]
fn a_flight_warns_of_the_ground_in_its_way_and_of_frames_that_are_left_over() {
    let project = Project::ramp();
    project.write("f3.png", "of an earlier flight");
    let run = project
        .run(&format!("render {SCENE} --size 8x8 --eye 10,9,50 --to-eye 90,9,50 --frames 3 -o f%d.png"));
    run.exits(0).says(&["under the ground in 2 frames, first in frame 1", "f3.png follows"]);
}

#[test]
fn no_frame_replaces_an_input() {
    let project = Project::ramp();
    project.write("tile2.pgm", &project.read("ramp.pgm"));
    project.run("render tile2.pgm --frames 3 -o tile%d.pgm").exits(1).says(&["tile2.pgm", "would overwrite"]);
    assert!(!project.path("tile0.pgm").exists());
}
