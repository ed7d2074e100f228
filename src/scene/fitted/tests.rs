//! The scenes that bare heightmaps get.

use std::collections::HashMap;

use super::land::Land;
use super::*;
use crate::{Part, Scene};

/// The heights of a square grid, row by row. `height` takes coordinates from 0 to 1.
fn grid(side: usize, height: impl Fn(f32, f32) -> f32) -> Vec<f32> {
    let coordinate = |index: usize| index as f32 / (side - 1) as f32;
    (0..side * side).map(|at| height(coordinate(at % side), coordinate(at / side))).collect()
}

#[test]
fn only_low_ground_that_reaches_the_edge_is_a_sea() {
    let sea = |heights: Vec<f32>| {
        Land::measure(&heightmap_of(&heights, 65, [30.0; 2], false).unwrap(), 1.0).sea_level
    };
    assert!(sea(grid(65, |u, _| (u - 0.3) * 500.0)).is_some_and(|level| level.abs() < 1e-6));
    assert!(sea(grid(65, |u, _| (u - 0.3).max(0.0) * 500.0)).is_some_and(|level| level.abs() < 1e-6));
    assert_eq!(sea(grid(65, |u, v| ((u - 0.5).hypot(v - 0.5) - 0.2) * 500.0)), None);
    assert_eq!(sea(grid(65, |u, _| 5.0 + u * 500.0)), None);
}

#[test]
fn heights_with_no_cell_size_are_given_plausible_slopes() {
    let ridges = grid(257, |u, _| ((u * 8.0).fract() - 0.5).abs() * 1000.0);
    let mut heightmap = heightmap_of(&ridges, 257, [1.0; 2], false).unwrap();
    heightmap.facts.cell_size_m = None;
    let [width, height, _] = Land::measure(&heightmap, 1.0).size;
    // The ridges have sixteen faces in all, each as high as the land.
    assert!(
        (height - 500.0).abs() < 1e-3 && (16.0 * height / width - 0.62).abs() < 0.01,
        "{width} by {height}"
    );
}

#[test]
fn any_land_gets_a_scene_with_no_warnings_and_a_camera_above_it() {
    let shapes: [fn(f32, f32) -> f32; 5] = [
        |_, _| 0.0,
        |_, _| -40.0,
        |u, v| 4000.0 * u * v - 300.0,
        |u, v| 0.01 * (u * 9.0).sin() * v,
        |u, v| 2000.0 + 800.0 * (u * 20.0).sin() * (v * 17.0).cos(),
    ];
    for shape in shapes {
        for (side, cell) in [(2, 1.0), (33, 0.1), (65, 2000.0)] {
            let scene = Scene::from_heights(&grid(side, shape), side, [cell; 2]).unwrap();
            assert_eq!(scene.diagnostics(), []);
            assert!(
                scene.camera().eye().y > scene.bounds()[0].y && scene.uniform(Part::Sky, "haze").is_some()
            );
            let far_corner = cell * (side - 1) as f64;
            assert!(
                (scene.height_at(far_corner, far_corner).unwrap() - f64::from(shape(1.0, 1.0))).abs() < 1e-2
            );
        }
    }
}

/// The text of an ESRI ASCII grid, which counts as a map of a real place.
fn map(side: usize, cell: f64, shape: fn(f32, f32) -> f32) -> String {
    let heights: String = grid(side, shape).iter().map(|height| format!("{height} ")).collect();
    format!("ncols {side} nrows {side} xllcorner 5e5 yllcorner 4e6 cellsize {cell}\n{heights}")
}

/// Opens the first of `files`, which are names and texts, with these heightmap `options`.
fn open(files: &[(&'static str, &str)], options: &[(&str, &str)]) -> Scene {
    let mut loader = crate::Loader::new();
    loader.source(HashMap::<_, _>::from_iter(files.iter().map(|(name, text)| (*name, text.to_string()))));
    for (name, value) in options {
        loader.heightmap_option(name, value).unwrap();
    }
    loader.open(files[0].0).unwrap()
}

#[test]
fn every_look_of_any_map_has_sound_materials_and_true_heights() {
    let shapes: [fn(f32, f32) -> f32; 4] =
        [|_, _| 3.0, |u, v| 90.0 * u * v - 400.0, |u, v| 40.0 * u + v - 15.0, |u, v| 2000.0 * u * v + 10.0];
    for (shape, cell) in shapes.into_iter().flat_map(|shape| [(shape, 50.0), (shape, 9000.0)]) {
        for (look, factor) in [("landscape", 1.0), ("desert", 3.0), ("winter", 1.0), ("relief", 0.5)] {
            let scene = open(
                &[("a.asc", &map(17, cell, shape))],
                &[("look", look), ("exaggerate", &factor.to_string())],
            );
            assert!(
                scene.diagnostics().iter().all(|note| note.file().ends_with("a.asc")),
                "{:?}",
                scene.diagnostics()
            );
            let corner = scene.height_at(cell * 16.0, cell * 16.0).unwrap();
            assert!((corner - f64::from(shape(1.0, 1.0)) * factor).abs() < 1e-2, "{look}: {corner}");
            assert!(!scene.description.terrains[0].allows_surround);
        }
    }
}

#[test]
fn a_level_map_of_any_value_is_a_plain_that_layers_cover_and_that_can_be_sculpted() {
    let picture = |top: u32, value: u32| format!("P2 3 3 {top} {}", format!("{value} ").repeat(9));
    let files = [
        ("a.pgm", picture(255, 0)),
        ("a.pgm", picture(255, 128)),
        ("a.pgm", picture(65535, 65535)),
        // One step in the middle of the range is nearly level.
        ("a.pgm", picture(65535, 40000).replacen("40000", "39999", 1)),
        ("a.asc", map(3, 500.0, |_, _| -40.0)),
        ("a.asc", map(3, 500.0, |_, _| 3e12)),
    ];
    for (name, text) in files {
        let mut scene = open(&[(name, &text)], &[]);
        let [low, high] = scene.bounds();
        let middle = nalgebra::center(&low, &high);
        let ground = scene.height_at(middle.x, middle.z).unwrap();
        assert!(ground.abs() < 1e5 && high.y - low.y < 2.0 && scene.camera().eye().y > high.y, "{text}");
        let layers = scene.layer_rules(&scene.grounds[0].mosaic.tiles[0]).layers;
        assert!(layers.raw_weights(ground as f32, 0.0)[0] > 0.0, "{text}");
        scene.edit_heights(crate::Region::around(middle.x, middle.z, 1.0), |point| point.y + 50.0).unwrap();
        assert!((scene.height_at(middle.x, middle.z).unwrap() - ground - 50.0).abs() < 0.01, "{text}");
    }
}

#[test]
fn the_layers_of_level_land_are_ready_for_hills() {
    let scene = Scene::from_heights(&[20.0; 9], 3, [500.0; 2]).unwrap();
    let layers = scene.layer_rules(&scene.grounds[0].mosaic.tiles[0]).layers;
    assert_eq!(scene.description.terrains[0].material.layers(), ["grass", "rock"]);
    assert!(layers.weights(120.0, 0.0)[0] > 0.99 && layers.weights(120.0, 0.5)[1] > 0.99);
}

#[test]
fn attributes_size_a_terrain_that_has_no_scale() {
    let pgm = ("a.pgm", "P2 2 2 255 10 20 30 110");
    let node = |scale: &str| {
        format!(
            r#"<Terrain heightmap="a.pgm" smooth="false" cellSize="30x60" heightRange="800,1400" {scale} />"#
        )
    };
    let height = open(&[("a.xml", &node("")), pgm], &[]).height_at(30.0, 60.0).unwrap();
    assert!((height - 1400.0).abs() < 1e-2);
    let height =
        open(&[("a.xml", &node(r#"sx="2" sy="255" sz="2""#)), pgm], &[]).height_at(2.0, 2.0).unwrap();
    assert!((height - 110.0).abs() < 1e-2);
}

#[test]
fn a_changed_sidecar_is_read_again() {
    let folder = tempfile::tempdir().unwrap();
    let scene = folder.path().join("a.xml");
    let heights = folder.path().join("a.asc");
    let prj = folder.path().join("a.prj");
    std::fs::write(&scene, r#"<Terrain heightmap="a.asc" />"#).unwrap();
    std::fs::write(heights, map(3, 10.0, |u, _| u)).unwrap();
    let mut loader = crate::Loader::new();
    let mut cell = || loader.open(&scene).unwrap().description.terrains[0].heightmap.facts.cell_size_m;
    assert_eq!(cell(), Some([10.0; 2]));
    std::fs::write(&prj, r#"PROJCS["a",UNIT["km",1000]]"#).unwrap();
    assert_eq!(cell(), Some([1e4; 2]));
    assert!(loader.files().contains(&prj));
}

#[test]
fn a_map_is_seen_from_high_enough_that_its_near_side_hides_little() {
    let pitch = |shape| (-open(&[("a.asc", &map(33, 100.0, shape))], &[]).camera().forward().y).asin();
    // A ramp 3200 m long that rises by 400 m, towards the camera.
    let (sin, cos) = pitch(|_, v| 500.0 + 400.0 * v).sin_cos();
    assert!((400.0 * cos / (3200.0 * sin - 400.0 * cos) - 0.2).abs() < 0.01);
    assert!((pitch(|_, v| 900.0 - 400.0 * v).to_degrees() - 30.0).abs() < 1e-6);
}

#[test]
fn gentle_land_is_steepened_for_the_light_alone_and_stays_so_when_edited() {
    let mut scene = open(&[("a.asc", &map(33, 100.0, |u, _| 500.0 + 32.0 * u))], &[("shading", "20")]);
    let gradient = |normal: nalgebra::Vector3<f64>| -normal.x / normal.y;
    for rise in [0.01, 0.02] {
        assert!((gradient(scene.normal_at(1600.0, 1600.0).unwrap()) - rise).abs() < 1e-4);
        assert!((gradient(scene.grounds[0].world_normal(0.5, 0.5)) - rise * 20.0).abs() < 0.02);
        scene
            .edit_heights(crate::Region::new([0.0; 2], [3200.0; 2]), |point| point.y + point.x * 0.01)
            .unwrap();
    }
}

#[test]
fn steepened_light_turns_with_its_terrain_and_spans_its_tiles() {
    let ramps = [map(33, 100.0, |u, _| 32.0 * u), map(33, 100.0, |u, _| 32.0 + 32.0 * u)];
    let tile = |name: &str, place: &str| {
        format!(r#"<Terrain heightmap="{name}.asc" shading="20" sx="3200" sy="32" sz="3200" {place} />"#)
    };
    let lit_as = |nodes: String| {
        let scene = format!("<Group>{nodes}</Group>");
        let scene = open(&[("a.xml", &scene), ("a.asc", &ramps[0]), ("b.asc", &ramps[1])], &[]);
        let normal = scene.grounds[0].world_normal(0.5, 0.5);
        -normal.xz() / normal.y
    };
    // A quarter turn takes east to north.
    assert!((lit_as(tile("a", r#"ry="90""#)) - nalgebra::Vector2::new(0.0, -0.2)).norm() < 0.02);
    let joined = lit_as(tile("a", "") + &tile("b", r#"tx="3200" ty="32""#));
    assert!((joined - nalgebra::Vector2::new(0.2, 0.0)).norm() < 0.02, "{joined}");
}
