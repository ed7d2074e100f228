//! Keys, the mouse and the window itself.

use std::time::Duration;

use crate::desktop::{Desktop, FROM_ABOVE};
use crate::project::{Project, SCENE};
use crate::shot::{BLUE, RED, Shot};

/// From 200 up, the ramp's halves reach 50 to each side at distances 200 and 180.
const FROM_AFAR: &str = "--eye 50,200,50 --look-at 50,0,50";

fn shows_whole_ramp(shot: &Shot) -> bool {
    let focal_length = f64::from(shot.0.height()) / 2.0 / 22.5_f64.to_radians().tan();
    let fits =
        |colour, distance: f64| (f64::from(shot.across(colour)) - focal_length * 50.0 / distance).abs() < 4.0;
    let [middle, row] = [shot.0.width() / 2, shot.0.height() / 2];
    fits(RED, 200.0)
        && fits(BLUE, 180.0)
        && shot.is([middle - 5, row], RED)
        && shot.is([middle + 5, row], BLUE)
}

#[test]
#[ignore = "needs Xvfb and xdotool"]
fn the_picture_follows_the_keys_and_the_windows_size() {
    let project = Project::ramp();
    let mut desktop = Desktop::open(&project, [320, 240], FROM_AFAR);
    desktop.see("the whole ramp", shows_whole_ramp);
    desktop.until("the frame time", || desktop.title().contains(" ms"));

    desktop.xdotool("keydown shift keydown d");
    desktop.see("blue in the middle", |shot| shot.is([150, 120], BLUE));
    desktop.xdotool("keyup d keyup shift key r");
    desktop.see("the start again", shows_whole_ramp);

    desktop.resize([700, 400]);
    desktop.see("a larger ramp", shows_whole_ramp);

    desktop.xdotool("key f");
    desktop.until("the wireframe's title", || desktop.title().contains("wireframe"));
    desktop.see("pale lines", |shot| shot.0.pixels().filter(|pixel| pixel[1] > 100).count() > 1000);
    desktop.xdotool("key f key p");
    desktop.until("the screenshot", || desktop.output().contains("corrie-001.png"));
    let screenshot = Shot(image::open(project.path("corrie-001.png")).unwrap().into_rgb8());
    assert!(screenshot.0.dimensions() == (700, 400) && shows_whole_ramp(&screenshot));

    desktop.xdotool("key Escape");
    assert_eq!(desktop.exit_code(), Some(0));
}

#[test]
#[ignore = "needs Xvfb and xdotool"]
fn the_mouse_turns_the_camera_and_the_ground_stops_it() {
    let project = Project::ramp();
    let desktop = Desktop::open(&project, [320, 240], "--eye 50,30,90 --look-at 50,10,50");
    desktop.xdotool("mousemove 100 100 mousedown 1 mousemove_relative 60 0 mouseup 1");
    desktop.until("a turn to the east", || desktop.camera()[1][0] > 52.0);

    // The ground is 10 high there.
    desktop.xdotool("click --repeat 12 4 keydown z");
    desktop.until("the ground", || desktop.camera()[0][1] < 10.1);
    for _ in 0..3 {
        let [x, y, z] = desktop.camera()[0];
        assert!((x, z) == (50.0, 90.0) && y > 10.0, "{x} {y} {z}");
    }
    desktop.xdotool("keyup z keydown q");
    desktop.until("a climb", || desktop.camera()[0][1] > 40.0);
}

#[test]
#[ignore = "needs Xvfb and xdotool"]
fn a_still_picture_is_not_drawn_again() {
    let project = Project::ramp();
    let desktop = Desktop::open(&project, [320, 240], FROM_ABOVE);
    desktop.until("rest", || {
        let before = desktop.naps();
        std::thread::sleep(Duration::from_secs(2));
        desktop.naps() == before
    });
}

#[test]
#[ignore = "needs Xvfb and xdotool"]
fn a_frame_rate_out_of_reach_lowers_the_scale_until_the_view_rests() {
    let project = Project::ramp();
    project.write_scene(r#"<Water ty="4" />"#);
    let mut command = project.command(&format!("view {SCENE} --size 1000x780 --target-fps 500 {FROM_ABOVE}"));
    // On one thread, no processor fills this window in 2 ms.
    command.env("LP_NUM_THREADS", "1");
    let desktop = Desktop::start(command, [1000, 780], 1);
    desktop.xdotool("mousedown 1");
    desktop.until("a smaller scale", || {
        desktop.xdotool("mousemove_relative 1 0 sleep 0.1 mousemove_relative -- -1 0");
        desktop.title().contains('%')
    });
    desktop.see("a picture that still fills the window", |shot| shot.is([995, 5], BLUE));
    desktop.until("the full scale", || !desktop.title().contains('%'));
}

#[test]
#[ignore = "needs Xvfb and xdotool"]
fn the_title_names_a_chosen_antialiasing() {
    let project = Project::ramp();
    let command = project.command(&format!("view {SCENE} --size 320x240 --antialias fxaa {FROM_AFAR}"));
    let desktop = Desktop::start(command, [320, 240], 1);
    desktop.see("the whole ramp", shows_whole_ramp);
    desktop.until("the title", || desktop.title().contains("fxaa"));
}

#[test]
#[ignore = "needs Xvfb and xdotool"]
fn the_window_has_a_class_for_the_desktop_to_know_it_by() {
    let project = Project::ramp();
    let desktop = Desktop::open(&project, [320, 240], FROM_ABOVE);
    assert_eq!(desktop.xdotool("search --onlyvisible --class ^corrie$").lines().count(), 1);
}

#[test]
#[ignore = "needs Xvfb and xdotool"]
fn the_window_works_on_older_versions_of_opengl() {
    for version in ["3.1", "es3"] {
        let project = Project::ramp();
        let desktop = Desktop::open(&project, [320, 240], &format!("{FROM_AFAR} --gl {version}"));
        desktop.see("the ramp on an older version", shows_whole_ramp);
        desktop.xdotool("key Tab");
        desktop.see("the panel on an older version", |shot| shot.is([318, 2], crate::panel::BACKGROUND));
    }
}
