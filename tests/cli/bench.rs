//! `bench`: what it reports, and where it flies. No test looks at how long a frame takes.

use crate::project::{Project, SCENE};
use crate::run::assert_red_then_blue;

#[test]
fn the_report_has_every_key_and_the_last_frame_is_at_the_goal() {
    let project = Project::ramp();
    // It starts far off the land, facing away.
    let flight = "--eye 50,70,400 --look-at 50,70,500 --to-eye 50,70,51 --to-look-at 50,0,50";
    let report =
        project.run(&format!("bench {SCENE} --size 64x48 --frames 3 {flight} --json -o last.png")).json();
    for key in [
        "mean_ms",
        "median_ms",
        "p95_ms",
        "max_ms",
        "cpu_ms",
        "upload_bytes",
        "first_frame_ms",
        "triangles",
        "draw_calls",
        "gpu_bytes",
    ] {
        assert!(report[key].as_f64().is_some_and(|value| value > 0.0), "{key} in {report:#}");
    }
    assert!(report["cpu_ms"].as_f64() <= report["mean_ms"].as_f64());
    assert!(report["borrowed_share"].as_f64().is_some_and(|share| (0.0..=1.0).contains(&share)));
    assert!(report["renderer"].is_string());
    assert_eq!((&report["frames"], &report["quality"]), (&3.into(), &"medium".into()));
    assert_red_then_blue(&project.picture("last.png"));
}

#[test]
fn the_report_names_the_antialiasing_that_was_drawn() {
    let project = Project::ramp();
    for (flags, drawn) in
        [("", "off"), ("--quality high", "msaa"), ("--quality high --antialias fxaa", "fxaa")]
    {
        let report = project.run(&format!("bench {SCENE} --size 32x24 --frames 1 --json {flags}")).json();
        assert_eq!(report["antialias"], drawn);
    }
}

#[test]
fn the_passes_account_for_the_triangles() {
    let project = Project::ramp();
    project.write_scene(r#"<Sky /><Water ty="8" />"#);
    let report = project.run(&format!("bench {SCENE} --size 64x48 --frames 1 --json")).json();
    let passes = report["passes"].as_array().unwrap();
    assert!(passes.iter().any(|pass| pass["name"] == "reflection"), "{report:#}");
    assert_eq!(
        report["triangles"],
        passes.iter().map(|pass| pass["triangles"].as_u64().unwrap()).sum::<u64>()
    );
}

#[test]
fn ground_that_fills_a_still_picture_shades_each_pixel_and_uploads_nothing() {
    let view = "--eye 50,70,51 --look-at 50,0,50";
    let report =
        Project::ramp().run(&format!("bench {SCENE} --size 256x256 --frames 2 {view} --json")).json();
    assert_eq!((&report["upload_bytes"], &report["borrowed_share"]), (&0.into(), &0.0.into()));
    let terrain = report["passes"].as_array().unwrap().iter().find(|pass| pass["name"] == "terrain").unwrap();
    // Drivers shade whole blocks of pixels along each edge. Those that cannot count give null.
    let fragments = terrain.get("fragments").unwrap().as_u64();
    assert!(fragments.is_none_or(|count| (1..4).contains(&(count / (256 * 256)))), "{terrain:#}");
}

#[test]
fn the_plain_report_is_a_table() {
    let run = Project::ramp().run(&format!("bench {SCENE} --size 32x24 --frames 2")).exits(0);
    for part in ["2 frames at 32x24", "median", "processor", "limited by", "uploads", "coarser pages", "pass"]
    {
        assert!(run.stdout.contains(part), "{}", run.stdout);
    }
}

#[test]
fn a_route_runs_on_any_scene_and_reports_the_detail_that_it_keeps() {
    let project = Project::ramp();
    for route in ["walk", "look-around", "low-flight"] {
        let report =
            project.run(&format!("bench {SCENE} --size 64x48 --frames 8 --route {route} --json")).json();
        assert_eq!(report["route"], route);
        assert!(
            report["detail_kept"].as_f64().is_some_and(|share| (0.8..1.5).contains(&share)),
            "{report:#}"
        );
    }
    project.run(&format!("bench {SCENE} --route walk --to-eye 1,2,3")).exits(2);
}

#[test]
fn a_camera_at_rest_keeps_all_its_detail() {
    // The land's outline is in view, so the picture has some contrast.
    let view = "--eye 50,170,51 --look-at 50,0,50";
    let report = Project::ramp().run(&format!("bench {SCENE} --size 64x48 --frames 2 {view} --json")).json();
    assert_eq!((&report["detail_kept"], &report["colour_error"]), (&1.0.into(), &0.0.into()));
}
