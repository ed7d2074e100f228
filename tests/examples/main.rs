//! Runs every example with no display, and checks what its technique does to the picture.
//!
//! Most draw land of a simple shape, so that geometry says what each pixel should show. They build the
//! examples first, which is slow, so run them with `cargo test --test examples -- --include-ignored`.

#![cfg(feature = "platform")]

mod detail_levels;
mod library;
mod materials;
mod picture;
mod run;
mod scenery;
mod shadows;
mod trees;

use std::path::Path;

#[test]
fn the_gallery_shows_every_example() {
    let folder = Path::new(env!("CARGO_MANIFEST_DIR")).join("examples");
    let gallery = std::fs::read_to_string(folder.join("README.md")).unwrap();
    for name in run::names() {
        let picture = format!("images/{name}.jpg");
        assert!(gallery.contains(&picture) && folder.join(&picture).is_file(), "{picture}");
    }
}

#[test]
#[ignore = "builds the examples"]
fn every_technique_draws_the_valley_on_off_and_inspected() {
    for name in run::names().filter(|name| !["minimal", "embed", "game"].contains(&name.as_str())) {
        let draw = |flags: &[&str]| run::screenshot(&name, &[&["--size", "160x90"], flags].concat());
        let on = draw(&[]);
        let off = draw(&["--off"]);
        let inspected = draw(&["--inspect"]);
        assert!(on.contrast() > 5.0, "{name} is blank");
        assert!(on.mean_difference(&off) > 0.2, "{name} --off");
        assert!(on.mean_difference(&inspected) > 0.2, "{name} --inspect");
    }
}

#[test]
#[ignore = "builds the examples"]
fn bad_arguments_are_refused_by_name() {
    let expect_refusal = |name: &str, flag: &str, value: &str, code: i32| {
        let folder = tempfile::tempdir().unwrap();
        let arguments = ["--screenshot", "out.png", flag, value];
        let output = run::command(name).current_dir(&folder).args(arguments).output().unwrap();
        assert_eq!(output.status.code(), Some(code), "{name} {flag}");
        assert!(String::from_utf8_lossy(&output.stderr).contains(value), "{name} {flag}");
    };
    expect_refusal("layers", "--size", "0x10", 2);
    expect_refusal("layers", "--eye", "1,2", 2);
    expect_refusal("layers", "--time", "NaN", 2);
    expect_refusal("layers", "--heightmap", "absent.png", 1);
    expect_refusal("embed", "--ball", "1,2,x", 2);
}
