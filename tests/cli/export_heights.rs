//! `corrie export` of the heights: 16-bit PNG, RAW and GeoTIFF.

use std::process::Command;

use serde_json::{Value, json};

use crate::project::{MATERIAL, Project, SCENE};
use crate::run::{FROM_ABOVE, Run, assert_red_then_blue};

/// 5 x 3 samples, each 100 higher than the one to its west and 1000 higher than the one to its north.
const OBLONG: &str = "P2 5 3 65535\n0 100 200 300 400\n1000 1100 1200 1300 1400\n2000 2100 2200 2300 2400\n";
/// The same heights plus 500, in cells of 30. The south-western corner is at 500000, 4000000.
const ASCII_GRID: &str = "ncols 5\nnrows 3\nxllcorner 500000\nyllcorner 4000000\ncellsize 30\n\
    500 600 700 800 900\n1500 1600 1700 1800 1900\n2500 2600 2700 2800 2900\n";

/// A scene of `OBLONG` terrains, each with these attributes. World heights are a hundredth of the file's values.
fn oblongs(terrains: &[&str]) -> Project {
    let project = Project::ramp();
    project.write("oblong.pgm", OBLONG);
    let node = |more| format!(r#"<Terrain heightmap="oblong.pgm" sx="40" sy="655.35" sz="20" {more} />"#);
    project.write(SCENE, &format!("<Group>{}</Group>", String::from_iter(terrains.iter().map(node))));
    project
}

fn export(project: &Project, flags: &str) -> Run {
    project.run(&format!("export {SCENE} {flags}"))
}

/// The samples of `a.r16`, scaled so that the highest is `top`, and rounded.
fn raw(project: &Project, top: f64) -> Vec<u32> {
    let bytes = std::fs::read(project.path("a.r16")).unwrap();
    let levels = bytes.as_chunks().0.iter().map(|&pair| f64::from(u16::from_le_bytes(pair)));
    levels.map(|level| (level / 65535.0 * top).round() as u32).collect()
}

#[track_caller]
fn assert_prints(run: &Run, parts: &[&str]) {
    parts.iter().for_each(|part| assert!(run.stdout.contains(part), "no {part:?} in {run:#?}"));
}

#[test]
fn an_oblong_map_is_written_from_the_north_west_with_the_sizes_for_each_engine() {
    let project = oblongs(&[r#"tx="7" ty="-4" tz="100""#]);
    let run = export(&project, "-o a.r16").exits(0);
    assert_eq!(raw(&project, 24.0), [0, 1, 2, 3, 4, 10, 11, 12, 13, 14, 20, 21, 22, 23, 24]);
    assert_prints(
        &run,
        &["5 x 3", "40 wide and 20 long", "R16 Range -4, 20; Vertex Spacing 10", "--resolution 33"],
    );

    let run = export(&project, "--resolution 65 -o a.r16").exits(0);
    let unity = ["Resolution 65", "Flip Vertically on", "Terrain Size 40, 24, 20; Position 7, -4, -120"];
    assert_prints(&run, &unity);
    assert_prints(&run, &["Map Scale 0.625, 1, 0.3125", "--resolution 129x65"]);
    let plane = (0..65 * 65).map(|at| at % 65 + at / 65 * 5);
    assert_eq!(raw(&project, 64.0 * 6.0), Vec::from_iter(plane));
}

#[test]
fn north_comes_first_however_the_terrain_is_turned_and_a_tilt_is_refused() {
    // A quarter turn to the left brings the eastern column to the north.
    let project = oblongs(&[r#"ry="90""#]);
    assert_prints(&export(&project, "-o a.r16").exits(0), &["3 x 5", "at x 0, z -40"]);
    assert_eq!(raw(&project, 24.0), [4, 14, 24, 3, 13, 23, 2, 12, 22, 1, 11, 21, 0, 10, 20]);
    project.edit(SCENE, r#"sz="20" ry="90""#, r#"sz="-20" ry="20""#);
    assert_prints(&export(&project, "-o a.r16").exits(0), &["by 20 degrees", "cannot turn"]);
    assert_eq!(raw(&project, 24.0)[..6], [20, 21, 22, 23, 24, 10]);
    project.edit(SCENE, "ry=", "rx=");
    export(&project, "-o a.r16").exits(1).says(&["ramp.scene.xml:1", "tilted"]);
}

#[test]
fn tiles_make_one_grid_and_separate_terrains_ask_for_a_choice() {
    let project = oblongs(&["", r#"tx="40" ty="4""#, r#"tx="500" ty="100""#]);
    export(&project, "-o a.r16").exits(1).says(&["--terrain 0 or --terrain 2"]);
    assert_prints(&export(&project, "--terrain 1 -o a.r16").exits(0), &["9 x 3", "0 to 28"]);
    assert_eq!(raw(&project, 28.0)[..10], [0, 1, 2, 3, 4, 5, 6, 7, 8, 10]);
    assert_prints(&export(&project, "--region 510,10,530,99 -o a.r16").exits(0), &["3 x 2", "111 to 123"]);
    assert_eq!(raw(&project, 12.0), [0, 1, 2, 10, 11, 12]);
    export(&project, "--terrain 3 -o a.r16").exits(1).says(&["no terrain 3"]);
}

#[test]
fn a_gap_between_tiles_is_told_of_and_has_no_data_in_a_geotiff() {
    let project = oblongs(&["", r#"tx="40" ty="4""#, r#"tz="20" ty="20""#]);
    export(&project, "-o a.png").exits(0).says(&["8 of the cells are holes, voids or gaps"]);
    export(&project, "-o a.tif").exits(0);
    assert_eq!(project.run("info a.tif --json").json()["nodata_count"], 8);
}

#[test]
fn every_format_reads_back_as_the_same_land_and_needs_no_opengl() {
    let project = Project::ramp();
    for file in ["a.png", "a.raw", "a.tif"] {
        project.write_scene("");
        let mut command = project.command(&format!("export {SCENE} --bake-light -o {file}"));
        let run = Run::of(command.env("__EGL_VENDOR_LIBRARY_FILENAMES", "none.json")).exits(0);
        let flags = run.stdout.lines().find_map(|line| line.strip_prefix("corrie")).unwrap_or_default();
        let facts = project.run(&format!("info {file} --json {flags}")).json();
        for (found, wanted) in
            [(&facts["min_m"], 0.0), (&facts["max_m"], 20.0), (&facts["cell_size_m"][1], 100.0 / 17.0)]
        {
            assert!((found.as_f64().unwrap() - wanted).abs() < 1e-4, "{file} {facts}");
        }
        let terrain = format!(r#"<Terrain heightmap="{file}" smooth="false" material="{MATERIAL}" />"#);
        project.write(SCENE, &terrain.replace("/>", r#"heightUnit="m" cellSize="5.882353" />"#));
        assert_red_then_blue(&project.render(&format!("{SCENE} {FROM_ABOVE} {flags}")));
        run.says(&["--bake-light has no effect"]);
    }
    project.run("export a.tif -o a.tif").exits(1).says(&["overwrite"]);
}

#[test]
fn a_map_in_feet_comes_back_in_metres() {
    let project = Project::ramp();
    project.write("a.asc", ASCII_GRID);
    project.write("a.prj", r#"PROJCS["a",UNIT["foot",0.3048]]"#);
    project.run("export a.asc -o a.tif").exits(0);
    let facts = project.run("info a.tif --json").json();
    for (found, feet) in
        [(&facts["min_m"], 500.0), (&facts["max_m"], 2900.0), (&facts["cell_size_m"][0], 30.0)]
    {
        assert!((found.as_f64().unwrap() - feet * 0.3048).abs() < 1e-3, "{facts}");
    }
}

#[test]
#[ignore = "needs GDAL's commands"]
fn gdal_finds_a_geotiff_where_its_source_lies() {
    let project = Project::ramp();
    let gdal = |words: &str| {
        let (program, arguments) = words.split_once(' ').unwrap();
        Run::of(Command::new(program).args(arguments.split(' ')).current_dir(project.path(""))).exits(0)
    };
    let proj = |file: &str| gdal(&format!("gdalsrsinfo -o proj4 {file}")).stdout;
    let numbers =
        |list: &Value| Vec::from_iter(list.as_array().unwrap().iter().map(|n| n.as_f64().unwrap().round()));
    project.write("plain.asc", ASCII_GRID);
    gdal("gdal_translate -a_srs EPSG:32633 plain.asc area.tif");
    gdal("gdal_translate -a_srs EPSG:32633 -mo AREA_OR_POINT=Point plain.asc point.tif");
    // This one gets a `.prj` in ESRI's words, with no code.
    gdal("gdal_translate -a_srs EPSG:32633 plain.asc esri.asc");
    for source in ["area.tif", "point.tif", "esri.asc"] {
        project.run(&format!("export {source} --region 30,30,90,60 -o out.tif")).exits(0);
        let info = gdal("gdalinfo -json -mm out.tif").json();
        assert_eq!(numbers(&info["geoTransform"]), [500030.0, 30.0, 0.0, 4000060.0, 0.0, -30.0], "{source}");
        let band = &info["bands"][0];
        assert_eq!(numbers(&json!([band["computedMin"], band["computedMax"]])), [1600.0, 2800.0]);
        assert_eq!([&band["type"], &band["unit"]], ["Float32", "metre"]);
        assert!(proj("out.tif").contains("+proj=utm +zone=33 +datum=WGS84"), "{source}");
    }
}
