//! `render` with a flight, as a film. Most tests put a script in the place of ffmpeg.

#![cfg(unix)]

use std::fs;
use std::os::unix::fs::PermissionsExt;
use std::process::{Command, Stdio};

use image::RgbImage;

use crate::project::{Project, SCENE};
use crate::run::{FROM_ABOVE, Run, assert_red_then_blue};

/// The ramp, with an earlier `film.mp4`, and with an `ffmpeg` that runs `script`. In that, `$film` is the file to write.
fn project_with_ffmpeg(script: &str) -> Project {
    let project = Project::ramp();
    project.write("film.mp4", "earlier");
    project.write("ffmpeg", &format!("#!/bin/sh\nPATH=/usr/bin:/bin\nfor film; do :; done\n{script}\n"));
    fs::set_permissions(project.path("ffmpeg"), fs::Permissions::from_mode(0o755)).unwrap();
    project
}

/// `render` with the project's folder as its temporary folder and as all of `PATH`.
fn render(project: &Project, words: &str) -> Command {
    let mut command = project.command(&format!("render {SCENE} {words}"));
    command.env("PATH", project.path("")).env("TMPDIR", project.path(""));
    command
}

#[test]
fn ffmpeg_gets_every_frame_at_an_even_size_and_any_name_stays_a_name() {
    let project = project_with_ffmpeg(r#"echo "$*" >arguments; cat >"$film""#);
    let name = "-http:$x.MP4";
    let words =
        format!("--size 63x47 --eye 50,70,50 --look-at 50,0,50 --frames 3 --fps 12.5 --output={name}");
    Run::of(&mut render(&project, &words)).exits(0).says(&["drawn at 64x48"]);
    let arguments = project.read("arguments");
    assert!(arguments.contains("-s 64x48 -framerate 12.5") && !arguments.contains(name), "{arguments}");
    let frames = image::RgbaImage::from_raw(64, 48 * 3, fs::read(project.path(name)).unwrap()).unwrap();
    assert_red_then_blue(&image::DynamicImage::from(frames).into_rgb8());
}

#[test]
fn without_ffmpeg_a_film_is_an_error_that_says_what_to_do() {
    let project = Project::ramp();
    Run::of(&mut render(&project, "-o film.mp4")).exits(1).says(&["needs ffmpeg", "f%03d.png"]);
    assert!(!project.path("film.mp4").exists());
}

#[test]
fn a_failure_of_ffmpeg_leaves_the_earlier_film() {
    for (script, cause) in [
        (r#"cat >"$film"; echo 'No room' >&2; exit 3"#, "No room"),
        (r#"echo half >"$film""#, "before the last frame"),
        ("cat >/dev/null", "wrote nothing"),
    ] {
        let project = project_with_ffmpeg(script);
        let before = project.names();
        // One frame is more than a pipe holds.
        Run::of(&mut render(&project, "--size 160x120 --frames 2 -o film.mp4")).exits(1).says(&[cause]);
        assert_eq!(project.read("film.mp4"), "earlier");
        assert_eq!(project.names(), before);
    }
}

#[test]
fn a_signal_stops_the_flight_and_leaves_the_earlier_film() {
    let project = project_with_ffmpeg(r#"head -c 9 >"$film"; kill -TERM $PPID; exec cat >/dev/null"#);
    let run = Run::of(&mut render(&project, "--size 8x8 --frames 100000 -o film.mp4"));
    // Where the tests run with a signal ignored, as under `nohup`, SIGTERM ends the command with no exit code.
    assert!(matches!(run.code, Some(130) | None), "{run:?}");
    assert_eq!(project.read("film.mp4"), "earlier");
    assert!(run.code.is_none() || project.names().iter().all(|name| !name.starts_with("corrie-")));
}

#[test]
#[ignore = "needs ffmpeg"]
fn ffmpeg_reads_each_film_back_with_its_frames_and_colours() {
    let project = Project::ramp();
    for extension in ["mp4", "mov", "mkv", "webm", "avi", "ogv", "gif", "apng", "webp"] {
        let name = format!("film.{extension}");
        let flight = format!("{FROM_ABOVE} --to-eye 54,70,50 --frames 3 --fps 10");
        project.run(&format!("render {SCENE} {flight} -o {name}")).exits(0);
        let frames =
            if extension == "webp" { webp_frames(&project, &name) } else { decoded(&project, &name) };
        assert_eq!(frames.len(), 3, "{name}");
        // A wrong colour matrix would move red by over 20 levels.
        for (x, expected) in [(8, [253, 0, 0]), (56, [0, 0, 253])] {
            let found = frames[2][(x, 24)].0;
            assert!(found.iter().zip(expected).all(|(a, b)| a.abs_diff(b) <= 10), "{name}: {found:?}");
        }
    }
}

fn decoded(project: &Project, name: &str) -> Vec<RgbImage> {
    let mut command = Command::new("ffmpeg");
    command.arg("-i").arg(project.path(name)).args(["-f", "rawvideo", "-pix_fmt", "rgb24", "-"]);
    let pixels = command.stdin(Stdio::null()).output().unwrap().stdout;
    pixels.chunks(64 * 48 * 3).map(|frame| RgbImage::from_raw(64, 48, frame.to_vec()).unwrap()).collect()
}

/// ffmpeg writes an animated WebP, but does not read one.
fn webp_frames(project: &Project, name: &str) -> Vec<RgbImage> {
    let file = std::io::Cursor::new(fs::read(project.path(name)).unwrap());
    let frames = image::AnimationDecoder::into_frames(image::codecs::webp::WebPDecoder::new(file).unwrap());
    frames.map(|frame| image::DynamicImage::from(frame.unwrap().into_buffer()).into_rgb8()).collect()
}
