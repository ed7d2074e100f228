//! Outputs: full disks, pipes, and names that ask for another kind of file.

use crate::project::{Project, SCENE};

#[test]
fn a_wrong_output_is_refused_before_the_input_is_read() {
    let project = Project::ramp();
    for (words, hint) in [
        ("render -o absent/out.png", "the folder absent does not exist"),
        ("render --frames 2 -o absent/f%d.png", "the folder absent does not exist"),
        ("bench -o absent/out.png", "the folder absent does not exist"),
        ("render -o .", "it is a folder"),
        ("render -o out.EXR", ".png"),
        ("render -o out.glb", "`corrie export`"),
        ("render -o out.wmv", ".mp4"),
        ("render --frames 2 -o f%d.pdf", ".png"),
        ("bench -o out.mp4", "`corrie render`"),
    ] {
        project.run(&format!("{words} missing.scene.xml")).exits(1).says(&[hint]);
    }
}

#[test]
fn the_extension_chooses_the_format_in_any_letter_case() {
    let project = Project::ramp();
    for (name, signature) in [("out.WebP", &b"RIFF"[..]), ("out.frame", b"\x89PNG")] {
        project.run(&format!("render {SCENE} --size 8x8 -o {name}")).exits(0);
        assert!(std::fs::read(project.path(name)).unwrap().starts_with(signature), "{name}");
    }
}

#[cfg(target_os = "linux")]
mod in_a_shell {
    use std::fs;
    use std::process::Command;

    use crate::project::{Project, SCENE};
    use crate::run::{FROM_ABOVE, Run, assert_red_then_blue};

    /// Runs a script in which `corrie` is the command.
    fn shell(project: &Project, script: &str) -> Run {
        let mut command = Command::new("bash");
        command.arg("-c").arg(format!("corrie() {{ \"$0\" \"$@\"; }}; {script}"));
        command.arg(env!("CARGO_BIN_EXE_corrie")).current_dir(project.path(""));
        Run::of(command.env_remove("DISPLAY").env_remove("WAYLAND_DISPLAY"))
    }

    #[test]
    fn a_write_without_room_fails_and_leaves_the_earlier_file() {
        let project = Project::ramp();
        project.write("out.bmp", "earlier");
        let before = project.names();
        // Files may hold 1,024 bytes. The picture is a little larger, but fits in any writer's buffer.
        let limit = "export MESA_SHADER_CACHE_DISABLE=true; trap '' XFSZ; ulimit -f 1";
        for words in ["render", "bench --frames 1"] {
            let script = format!("{limit}; corrie {words} {SCENE} --size 20x20 -o out.bmp");
            shell(&project, &script).exits(1).says(&["out.bmp: cannot write"]);
        }
        assert_eq!(project.read("out.bmp"), "earlier");
        assert_eq!(project.names(), before);

        shell(&project, &format!("{limit}; corrie new .")).exits(1).says(&["cannot write"]);
        assert!(project.names().iter().all(|name| before.contains(name) || project.path(name).is_dir()));
    }

    #[test]
    fn a_full_device_is_an_error() {
        let project = Project::ramp();
        for words in [
            format!("render {SCENE} --size 8x8 -o /dev/full"),
            format!("render {SCENE} --size 8x8 -o /dev/stdout >/dev/full"),
            "info ramp.pgm --json >/dev/full".to_owned(),
        ] {
            shell(&project, &format!("corrie {words}")).exits(1).says(&["No space left"]);
        }
    }

    #[test]
    fn no_text_gets_into_a_file_on_standard_output() {
        let project = Project::ramp();
        let script = format!(
            "set -e -o pipefail
             corrie export {SCENE} --texture-size 8 --with all -o /dev/stdout | cat >piped.glb
             ln -s /dev/stdout link.r16; corrie export {SCENE} --resolution 5 -o link.r16 | cat >piped.r16
             corrie bench {SCENE} --size 8x8 --frames 1 -o /dev/stdout | cat >piped.png"
        );
        shell(&project, &script).exits(0).says(&["of the ground", "5 x 5 samples", "median"]);
        let read = |name: &str| fs::read(project.path(name)).unwrap();
        // A GLB's header gives its whole length, and a PNG ends with its IEND chunk and that chunk's checksum.
        let mesh = read("piped.glb");
        assert!(mesh.starts_with(b"glTF") && mesh[8..12] == (mesh.len() as u32).to_le_bytes());
        assert_eq!(read("piped.r16").len(), 5 * 5 * 2);
        assert!(read("piped.png").ends_with(b"IEND\xae\x42\x60\x82"));
    }

    #[test]
    fn a_pipe_or_a_redirected_output_gets_the_picture() {
        let project = Project::ramp();
        let render = format!("corrie render {SCENE} {FROM_ABOVE}");
        let script = format!(
            "set -e -o pipefail
             {render} -o /dev/stdout | cat >piped.png
             {render} -o - | cat >dash.png
             {render} -o >(cat >substituted.png); wait $!
             mkfifo fifo; timeout 60 cat fifo >named.png & {render} --frames 2 -o fifo; wait; test -p fifo
             {{ printf before; {render} -o /dev/stdout; printf after; }} >framed"
        );
        shell(&project, &script).exits(0);
        assert_red_then_blue(&project.picture("piped.png"));
        let read = |name: &str| fs::read(project.path(name)).unwrap();
        let picture = read("piped.png");
        assert!(read("dash.png") == picture);
        assert!(read("substituted.png") == picture);
        assert!(read("named.png") == picture.repeat(2));
        assert!(read("framed") == [b"before", &picture[..], b"after"].concat());
    }
}
