//! `--drape`: a picture over a bare heightmap.

use std::process::Command;

use image::RgbImage;

use crate::project::{Project, SCENE};
use crate::run::Run;

/// Straight down on the whole ridge, with north at the top.
const FROM_ABOVE: &str = "--size 64x64 --eye 500,1500,500 --look-at 500,0,500";
const ORANGE: [u8; 3] = [200, 110, 30];

/// A square kilometre with a ridge from north to south, and an orange photo of its northern half.
fn ridge() -> Project {
    let project = Project::ramp();
    let row: String = (0..21).map(|column: i32| format!("{} ", 300 - 25 * (column - 10).abs())).collect();
    let header = "ncols 21\nnrows 21\nxllcenter 500000\nyllcenter 4000000\ncellsize 50\n";
    project.write("dem.asc", &format!("{header}{}", row.repeat(21)));
    project.write("dem.prj", "EPSG:32632");
    RgbImage::from_pixel(120, 60, ORANGE.into()).save(project.path("photo.png")).unwrap();
    project.write("photo.pgw", "10\n0\n0\n-10\n499905\n4001095");
    project.write("photo.prj", "EPSG:32632");
    project
}

/// Whether a pixel has the photo's colour, within the light and the haze that a drape gets.
fn is_orange(picture: &RgbImage, x: u32, y: u32) -> bool {
    picture.get_pixel(x, y).0.iter().zip(ORANGE).all(|(found, wanted)| found.abs_diff(wanted) <= 30)
}

#[track_caller]
fn assert_north_is_draped(picture: &RgbImage) {
    let found = [[22, 22], [42, 22], [22, 42], [42, 42]].map(|[x, y]| is_orange(picture, x, y));
    assert_eq!(found, [true, true, false, false]);
}

#[test]
fn a_photo_lies_on_its_place_with_its_own_light_on_both_slopes() {
    let project = ridge();
    assert_north_is_draped(&project.render(&format!("dem.asc --drape photo.png {FROM_ABOVE}")));
    assert!(project.run("check dem.asc --drape photo.png").exits(0).stdout.contains("no problems"));
}

#[test]
fn new_writes_the_same_scene_with_plants_only_for_a_look() {
    let project = ridge();
    project.run("new bare --heightmap dem.asc --drape photo.png").exits(0);
    let picture = project.render(&format!("dem.asc --drape photo.png {FROM_ABOVE}"));
    assert!(picture == project.render(&format!("bare {FROM_ABOVE}")));
    project.run("new green --heightmap dem.asc --drape photo.png --look landscape").exits(0);
    assert!(project.run("check green").exits(0).stdout.contains("no problems"));
    for node in ["<Forest", "<GroundCover"] {
        assert!(!project.read("bare/landscape.scene.xml").contains(node));
        assert!(project.read("green/landscape.scene.xml").contains(node));
    }
}

#[test]
fn new_keeps_apart_a_photo_and_a_heightmap_of_one_name() {
    let project = ridge();
    std::fs::create_dir(project.path("ortho")).unwrap();
    for extension in ["png", "pgw", "prj"] {
        std::fs::rename(
            project.path(format!("photo.{extension}")),
            project.path(format!("ortho/dem.{extension}")),
        )
        .unwrap();
    }
    project.run("new out --heightmap dem.asc --drape ortho/dem.png").exits(0);
    assert!(project.path("out/drape/dem.prj").exists());
    assert_north_is_draped(&project.render(&format!("out {FROM_ABOVE}")));
}

#[test]
fn a_drape_that_has_no_effect_or_no_file_is_reported() {
    let project = ridge();
    project.run("check dem.asc --drape gone.png").exits(1).says(&["gone.png", "cannot read"]);
    project.run("check dem.asc --drape photo.png --drape-bands 0,1,2").exits(2).says(&["counting from 1"]);
    project.run("check dem.asc --drape photo.png --drape-range 0,9").exits(0).says(&["no effect"]);
    project.run(&format!("check {SCENE} --drape photo.png")).exits(0).says(&["warning", "`colorMap`"]);
    project.run("render --drape photo.png -o a.png").exits(2).says(&["needs a heightmap"]);
    project.run("render dem.asc --drape photo.png -o photo.png").exits(1).says(&["overwrite this input"]);
}

#[test]
fn check_says_what_render_does_of_reduced_textures() {
    let project = ridge();
    RgbImage::new(2048, 4).save(project.path("wide.png")).unwrap();
    let words = "ramp.pgm --drape wide.png --minimum-limits --quality low";
    let rendered = project.run(&format!("render {words} --size 8x8 -o a.png")).exits(0).stderr;
    let note = rendered.lines().find(|line| line.contains("scaled down")).unwrap();
    project.run(&format!("check {words}")).exits(0).says(&[note]);
}

#[test]
#[ignore = "needs GDAL's commands"]
fn what_gdal_warps_and_converts_lies_on_the_same_place() {
    let project = ridge();
    for (name, flags) in [
        ("degrees.tif", "-t_srs EPSG:4326 -dstalpha -of COG -co COMPRESS=JPEG"),
        ("web.tif", "-t_srs EPSG:3857 -dstnodata 0 -co COMPRESS=ZSTD"),
        ("swiss.jp2", "-t_srs EPSG:2056 -dstalpha -of JP2OpenJPEG"),
    ] {
        let mut warp = Command::new("gdalwarp");
        warp.args(["-s_srs", "EPSG:32632"]).args(flags.split(' '));
        Run::of(warp.args([project.path("photo.png"), project.path(name)])).exits(0);
        assert_north_is_draped(&project.render(&format!("dem.asc --drape {name} {FROM_ABOVE}")));
    }
}
