//! Runs the command to its end.

use std::process::Command;

use image::RgbImage;

use crate::project::Project;

/// Straight down on the middle of the ramp, with north at the top.
pub const FROM_ABOVE: &str = "--size 64x48 --eye 50,70,50 --look-at 50,0,50";

#[derive(Debug)]
pub struct Run {
    pub code: Option<i32>,
    pub stdout: String,
    pub stderr: String,
}

impl Run {
    pub fn of(command: &mut Command) -> Self {
        let output = command.output().unwrap();
        let [stdout, stderr] = [output.stdout, output.stderr].map(|bytes| String::from_utf8(bytes).unwrap());
        Self { code: output.status.code(), stdout, stderr }
    }

    #[track_caller]
    pub fn exits(self, code: i32) -> Self {
        assert_eq!(self.code, Some(code), "{self:#?}");
        self
    }

    /// Checks that stderr holds each of `parts`.
    #[track_caller]
    pub fn says(self, parts: &[&str]) -> Self {
        parts.iter().for_each(|part| assert!(self.stderr.contains(part), "no {part:?} in:\n{}", self.stderr));
        self
    }

    #[track_caller]
    pub fn json(self) -> serde_json::Value {
        serde_json::from_str(&self.exits(0).stdout).unwrap()
    }
}

impl Project {
    pub fn run(&self, words: &str) -> Run {
        Run::of(&mut self.command(words))
    }

    /// The names in the project's folder, sorted.
    #[cfg(unix)]
    pub fn names(&self) -> Vec<String> {
        let entries = self.path("").read_dir().unwrap();
        let mut names: Vec<_> =
            entries.map(|entry| entry.unwrap().file_name().into_string().unwrap()).collect();
        names.sort();
        names
    }

    pub fn picture(&self, name: &str) -> RgbImage {
        image::open(self.path(name)).unwrap().into_rgb8()
    }

    #[track_caller]
    pub fn render(&self, words: &str) -> RgbImage {
        self.run(&format!("render {words} -o out.png")).exits(0);
        self.picture("out.png")
    }
}

/// The ramp is lit by 0.5 + 0.5 cos(atan 0.2), which is 253 of 255.
#[track_caller]
pub fn assert_red_then_blue(picture: &RgbImage) {
    for (x, expected) in [(picture.width() / 4, [253, 0, 0]), (picture.width() * 3 / 4, [0, 0, 253])] {
        let found = picture.get_pixel(x, picture.height() / 2).0;
        assert!(
            found.iter().zip(expected).all(|(found, expected)| found.abs_diff(expected) <= 3),
            "{found:?} at {x}"
        );
    }
}
