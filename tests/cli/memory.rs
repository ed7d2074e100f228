//! Running out of memory is an error like any other: exit status 1, with the file, the amount and what to try.

#![cfg(target_os = "linux")]

use std::fs::{self, File};
use std::io::Write;
use std::process::Command;

use flate2::Compression;
use flate2::write::GzEncoder;

use crate::project::{MATERIAL, Project, SCENE};
use crate::run::Run;

/// The address space that the command gets, in kibibytes. The ramp loads in it.
const LIMIT: u32 = 256 << 10;

/// `corrie check FILE` within [`LIMIT`], whatever the number of cores.
fn check(project: &Project, file: &str) -> Command {
    let mut command = Command::new("sh");
    command.args(["-c", &format!(r#"ulimit -v {LIMIT} && exec "$0" check "$1""#)]);
    command.args([env!("CARGO_BIN_EXE_corrie"), file]).current_dir(project.path(""));
    command.envs([("RAYON_NUM_THREADS", "2"), ("MALLOC_ARENA_MAX", "1")]);
    command
}

#[track_caller]
fn assert_runs_out(command: &mut Command, parts: &[&str]) {
    let run = Run::of(command).exits(1).says(&["memory ran out", "close other programs"]).says(parts);
    assert!(!run.stderr.contains("panic") && !run.stderr.contains("damaged"), "{}", run.stderr);
}

/// Writes a file that has only zeros after its `header`, and takes no room on the disk.
fn write_sparse(project: &Project, name: &str, header: &[u8], zeros: u64) {
    let mut file = File::create(project.path(name)).unwrap();
    file.write_all(header).unwrap();
    file.set_len(header.len() as u64 + zeros).unwrap();
}

#[test]
fn a_heightmap_a_texture_or_a_model_that_does_not_fit_is_named() {
    let project = Project::ramp();
    write_sparse(&project, "big.pgm", b"P5 9999 9999 255\n", 9999 * 9999);
    assert_runs_out(&mut check(&project, "big.pgm"), &["big.pgm", "400 MB"]);

    write_sparse(&project, "big.glb", b"glTF", 266_000_000 - 4);
    project.write_scene(r#"<Model mesh="big.glb" />"#);
    assert_runs_out(&mut check(&project, SCENE), &["big.glb", "266 MB"]);

    write_sparse(&project, "big.ppm", b"P6 9999 9999 255\n", 9999 * 9999 * 3);
    project.write_scene("");
    project.write(MATERIAL, "<Material>\n<Sampler name='grassMap' map='big.ppm' />\n</Material>");
    assert_runs_out(&mut check(&project, SCENE), &["ramp.material.xml:2:", "big.ppm", " MB was needed"]);
}

#[test]
fn so_is_a_file_whose_size_shows_only_as_it_is_unpacked() {
    let project = Project::ramp();
    let mut packer = GzEncoder::new(Vec::new(), Compression::fast());
    let mut pack_a_mebibyte = || {
        packer.write_all(&vec![0; 1 << 20]).and_then(|()| packer.flush()).unwrap();
        std::mem::take(packer.get_mut())
    };
    let start = pack_a_mebibyte();
    // After a flush, a block that only repeats zeros can be repeated itself.
    fs::write(project.path("big.r16.gz"), [start, pack_a_mebibyte().repeat(300)].concat()).unwrap();
    assert_runs_out(&mut check(&project, "big.r16.gz"), &["big.r16.gz", " MB was needed"]);
}

#[test]
fn threads_that_cannot_start_are_no_damaged_file() {
    let project = Project::ramp();
    for file in [SCENE, "ramp.pgm"] {
        let stack_past_the_limit = (u64::from(LIMIT) << 11).to_string();
        assert_runs_out(
            check(&project, file).env("RUST_MIN_STACK", stack_past_the_limit),
            &["cannot start a thread"],
        );
    }
}
