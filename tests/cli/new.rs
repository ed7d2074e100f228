//! `new`.

use std::fs;
use std::path::Path;

use crate::project::Project;

fn names_in(folder: &Path) -> Vec<String> {
    folder.read_dir().unwrap().map(|entry| entry.unwrap().file_name().into_string().unwrap()).collect()
}

/// The path of the one scene file in `folder`.
#[track_caller]
fn only_scene(project: &Project, folder: &str) -> String {
    let mut scenes = names_in(&project.path(folder));
    scenes.retain(|name| name.ends_with(".scene.xml"));
    assert_eq!(scenes.len(), 1, "{scenes:?}");
    format!("{folder}/{}", scenes[0])
}

#[test]
fn the_copy_is_one_sound_scene_that_looks_like_the_demo() {
    let project = Project::ramp();
    let run = project.run("new my/copy").exits(0);
    let scene = only_scene(&project, "my/copy");
    assert!(run.stdout.replace('\\', "/").contains(&format!("corrie view {scene}")), "{}", run.stdout);
    assert!(project.read(&scene).contains("<!--"));
    let folders = names_in(&project.path("my/copy")).into_iter().filter(|name| !name.contains('.'));
    folders.for_each(|name| assert!(["meshes", "textures"].contains(&name.as_str()), "{name}"));

    let flags = "--size 64x36 --quality low";
    let run = project.run(&format!("render {scene} {flags} -o copy.png")).exits(0);
    assert!(!run.stderr.contains("warning"), "{}", run.stderr);
    assert!(project.picture("copy.png") == project.render(flags));
}

#[test]
fn one_file_in_the_way_stops_everything() {
    for name in ["terrain.material.xml", "textures"] {
        let (project, path) = (Project::ramp(), format!("copy/{name}"));
        fs::create_dir(project.path("copy")).unwrap();
        project.write(&path, "mine");
        project.run("new copy").exits(1).says(&[name, "nothing was written"]);
        assert_eq!(project.read(&path), "mine");
        assert_eq!(names_in(&project.path("copy")), [name]);
    }
}

#[test]
fn a_heightmaps_scene_looks_as_the_bare_heightmap_does() {
    let project = Project::ramp();
    project.write("R&D.pgm", "P2 3 3 255 0 10 90 20 60 255 0 0 30\n");
    project.run("new land --heightmap R&D.pgm --flip-rows").exits(0);
    let bare = project.render("R&D.pgm --flip-rows --size 64x36");
    fs::remove_file(project.path("R&D.pgm")).unwrap();
    assert!(bare == project.render(&format!("{} --size 64x36", only_scene(&project, "land"))));
}

#[test]
fn a_heightmap_in_the_folder_is_used_where_it_lies() {
    let project = Project::ramp();
    fs::create_dir(project.path("land")).unwrap();
    fs::rename(project.path("ramp.pgm"), project.path("land/ramp.pgm")).unwrap();
    let before = project.read("land/ramp.pgm");
    project.run("new land --heightmap land/ramp.pgm").exits(0);
    assert_eq!(project.read("land/ramp.pgm"), before);
    project.run("new land --heightmap land/ramp.pgm").exits(1).says(&["already exists"]);
}

#[test]
fn a_blank_picture_is_a_start_for_every_command() {
    let project = Project::ramp();
    image::GrayImage::from_pixel(16, 16, [128].into()).save(project.path("blank.png")).unwrap();
    assert_eq!(project.run("info blank.png --json").json()["max"], 128.0);
    project.run("new land --heightmap blank.png").exits(0);
    let run = project.run("check land").exits(0).says(&["`rock` will show once there are slopes"]);
    assert!(run.stdout.contains("no problems"), "{run:?}");
    let [red, green, blue] = project.render("blank.png --size 16x16 --quality low").get_pixel(8, 15).0;
    assert!(green > red && green > blue);
}

#[test]
fn no_layer_is_written_that_never_shows() {
    let project = Project::ramp();
    project.write("level.pgm", "P2 2 2 255 9 9 9 9");
    // A dip of one step has no slope that is steep enough for rock.
    project.write("dip.pgm", &format!("P2 3 3 65535 39999{}", " 40000".repeat(8)));
    for (folder, flags) in [("a", "level.pgm --look relief"), ("b", "dip.pgm")] {
        project.run(&format!("new {folder} --heightmap {flags}")).exits(0);
        assert!(
            project.read(&format!("{folder}/terrain.material.xml")).contains("No ground suits"),
            "{flags}"
        );
        let run = project.run(&format!("check {folder}")).exits(0);
        assert!(!run.stderr.contains("never shows"), "{run:?}");
    }
}
